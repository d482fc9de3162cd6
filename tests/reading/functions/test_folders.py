"""Imports point one way among the reader's folders."""

import pytest

from tests.test_layers import imports_of

ORDER = ["tracing", "stand_ins", "protocol", "models", "calling", "interpreter", "self_check"]


@pytest.mark.parametrize("folder", ORDER)
def test_a_folder_imports_only_earlier_ones(folder):
    later = tuple(f"_reading.functions.{own}." for own in ORDER[ORDER.index(folder) + 1 :])
    names = list(imports_of(f"_reading.functions.{folder}"))
    assert names and [own for own in names if own.startswith(later)] == []
