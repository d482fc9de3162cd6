"""A file is read in its own format, whatever its variables are called."""

import pytest

from qiskit_form_plugin import MultiOracleGate, OracleError
from tests.reading.files.saving import read, solutions


@pytest.mark.parametrize(
    "text",
    [
        "c in 0..7; c == 5;\nx0",
        "x0;\nc or x1",
        "x0;\nc & x1",
        "c ==\nx0",
        "cost in 0..7; cost > 0 ;\ncost ==\n5",
        "aig in 0..3; aig > 1",
        "aag & b",
        "g, h in 0..3; g +\nh -1\n== 2",
        "1 or a >= 1 ;",
    ],
)
def test_an_expression_is_no_other_format(tmp_path, text):
    assert read(tmp_path, text) == MultiOracleGate.from_expression(text)


def test_a_slip_does_not_turn_an_expression_into_polynomials(tmp_path):
    with pytest.raises(OracleError, match="column"):
        read(tmp_path, "c in 0..7; c === 5;\nx0")


@pytest.mark.parametrize(
    "comment", ["c x0 == x1 is wanted", "c ==== keys ====", "c this & that", "c a <b> c"]
)
@pytest.mark.filterwarnings("ignore:.*(no header|skipped as a comment)")
def test_a_comment_with_signs_stays_a_comment(tmp_path, comment):
    assert solutions(read(tmp_path, f"{comment}\nx0 + x1\n")) == ["00", "11"]
    assert solutions(read(tmp_path, f"{comment}\n1 2 0\n-1 0\n")) == ["01"]


def test_a_polynomial_may_name_its_variables_like_ports(tmp_path):
    assert solutions(read(tmp_path, "input(0)*input(1) + 1\n")) == ["11"]
