import pytest

from qiskit_form_plugin._checking import verify
from qiskit_form_plugin._checking.proofs.forms import NoProof


@pytest.fixture
def without_symbols(monkeypatch):
    """Leave wide circuits to the sampler."""

    def give_up(*arguments):
        raise NoProof("this test turns it off")

    monkeypatch.setattr(verify, "counterexample", give_up)
