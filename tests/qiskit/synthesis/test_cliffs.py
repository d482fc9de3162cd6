import re
import warnings

import pytest
from qiskit import transpile
from qiskit.transpiler import PassManager

from qiskit_form_plugin import MultiOracleGate, MultiOracleSynthesis, estimate
from qiskit_form_plugin._uses.cli import main
from tests.battery import holding

TEXT = "a, b in 0..127; a*b == 2021"
GATE = MultiOracleGate.from_expression(TEXT)


def test_the_pass_names_the_least_budget_that_cuts_the_cost_tenfold():
    with pytest.warns(UserWarning, match="would cut its cost") as caught:
        PassManager([MultiOracleSynthesis(max_ancillas=4)]).run(holding(GATE))
    named = int(re.search(r"budget of (\d+)", str(caught[0].message))[1])
    assert 10 * estimate(GATE, named).cx <= estimate(GATE, 4).cx < 10 * estimate(GATE, named - 1).cx
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        PassManager([MultiOracleSynthesis(max_ancillas=named)]).run(holding(GATE))


def test_the_plugin_and_the_command_say_so_too(capsys):
    with pytest.warns(UserWarning, match="would cut its cost"):
        transpile(holding(GATE, 4), basis_gates=["u", "cx"], optimization_level=0)
    assert main(["estimate", TEXT, "--ancillas", "4"]) == 0
    assert "A budget of 5 would cut" in capsys.readouterr().err
