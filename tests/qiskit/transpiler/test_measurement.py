from importlib.metadata import version

import pytest
from qiskit import ClassicalRegister, QuantumCircuit, qasm3, transpile
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap, PassManager, TranspilerError
from qiskit.transpiler.passes import HLSConfig
from qiskit_aer import AerSimulator
from qiskit_aer.primitives import SamplerV2

from qiskit_form_plugin import (
    MultiOracleGate,
    MultiOracleSynthesis,
    OracleError,
    grover_circuit,
    verify,
)
from qiskit_form_plugin._uses.cli import main
from tests.battery import CLIFFORD_T, holding

GATE = MultiOracleGate.from_expression("(a | b) & (~a | c) & (b ^ c) & (a ^ ~d) & (c | d)")


def config():
    return HLSConfig(multi_oracle=[("default", {"uncompute": "measurement", "truth_table": False})])


def test_a_search_keeps_the_users_registers_to_themselves():
    search = grover_circuit(GATE, 3, num_ancillas=0)
    search.add_register(ClassicalRegister(1, "oracle_bits"))
    result = PassManager([MultiOracleSynthesis(uncompute="measurement", truth_table=False)]).run(
        search
    )
    assert [register.name for register in result.cregs] == ["meas", "oracle_bits", "oracle_bits1"]
    data = SamplerV2(seed=1).run([transpile(result, AerSimulator())], shots=100).result()[0].data
    assert data.meas.get_counts()["1101"] > 85 and data.oracle_bits.get_counts() == {"0": 100}
    assert "if (oracle_bits1[" in qasm3.dumps(result)


@pytest.mark.parametrize(
    "target",
    [
        {"basis_gates": CLIFFORD_T},
        {"basis_gates": [*CLIFFORD_T, "measure", "if_else"]},
        {"backend": GenericBackendV2(12, control_flow=True)},
    ],
)
def test_the_stage(target):
    if "basis_gates" in target and version("qiskit") == "2.6.0":
        pytest.skip("This release takes no if_else in a Clifford+T basis.")
    result = transpile(holding(GATE), init_method="form", hls_config=config(), **target)
    assert result.count_ops()["if_else"] and verify(GATE, result).proof


def test_in_a_loop_that_may_break():
    circuit = QuantumCircuit(5, 1)
    circuit.x([0, 2, 3])
    with circuit.for_loop(range(3)):
        circuit.append(GATE.with_kind("xor"), range(5))
        circuit.measure(4, 0)
        with circuit.if_test((0, 0)):
            circuit.break_loop()
    result = PassManager([MultiOracleSynthesis(uncompute="measurement", truth_table=False)]).run(
        circuit
    )
    counts = AerSimulator().run(result, shots=20).result().get_counts()
    assert result.num_clbits > 1 and {key[-1] for key in counts} == {"0"}


def test_where_it_cannot_apply():
    with pytest.raises(TranspilerError, match='init_method="form"'):
        transpile(holding(GATE, 6), basis_gates=CLIFFORD_T, hls_config=config())
    with pytest.raises(TranspilerError, match="no if_else"):
        transpile(holding(GATE), GenericBackendV2(12), init_method="form", hls_config=config())


def test_the_command(tmp_path):
    options = [
        "examples/small.cnf",
        "--uncompute",
        "measurement",
        "--ancillas",
        "30",
        "--no-truth-table",
        "-o",
    ]
    assert main(["compile", *options, path := str(tmp_path / "oracle.qasm3"), "--verify"]) == 0
    assert main(["verify", "examples/small.cnf", path]) == 0
    assert main(["compile", *options, str(tmp_path / "oracle.qasm")]) == 2


@pytest.mark.parametrize("option", [{"routing_method": "basic"}, {"scheduling_method": "alap"}])
def test_a_method_that_takes_no_control_flow_is_refused(option):
    backend = GenericBackendV2(12, coupling_map=CouplingMap.from_line(12), control_flow=True)
    with pytest.raises(TranspilerError, match=f"Leave {next(iter(option))} out"):
        transpile(holding(GATE), backend, init_method="form", hls_config=config(), **option)


def test_a_device_gets_no_branch_inside_a_branch():
    circuit = QuantumCircuit(5, 1)
    circuit.h(range(5))
    circuit.append(GATE, range(4))
    circuit.measure(4, 0)
    with circuit.if_test((0, 1)):
        circuit.append(GATE, range(4))
    backend = GenericBackendV2(14, control_flow=True)
    with pytest.warns(UserWarning, match="inside a branch"):
        result = transpile(circuit, backend, init_method="form", hls_config=config())
    branches = [item.operation.blocks[0].count_ops() for item in result.get_instructions("if_else")]
    assert len(branches) > 1 and not any({"if_else", "measure"} & set(own) for own in branches)


def test_the_keys_of_a_measured_run():
    aer = AerSimulator(seed_simulator=1)
    search = grover_circuit(GATE, 3, num_ancillas=0)
    circuit = PassManager([MultiOracleSynthesis(uncompute="measurement", truth_table=False)]).run(
        search
    )
    key = next(iter(aer.run(transpile(circuit, aer), shots=1).result().get_counts()))
    assert " " in key and GATE.evaluate_bitstring(key)
    assert GATE.assignment(key) == {"a": 1, "b": 0, "c": 1, "d": 1}
    with pytest.raises(OracleError, match=r"oracle_bits.*key\.split"):
        GATE.assignment("0000 1101")
