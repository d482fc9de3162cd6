import copy
import math
import pickle

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.library import RXGate
from qiskit.quantum_info import Operator

from qiskit_form_plugin import MultiOracleGate, OracleError
from tests.battery import assert_acts_as, check, estimate, holding, synth_multi_oracle
from tests.problems.formulas import random_clauses, satisfies
from tests.problems.subcircuits import different_colours

CLAUSES = random_clauses(4, 7, 1)
REFERENCE = satisfies(CLAUSES)
KINDS = [{}, {"angle": 0.9}, {"kind": "xor"}, {"kind": "shift", "num_targets": 3}]


def small(**options):
    return MultiOracleGate.from_clauses(CLAUSES, 4, **options)


def action_of(options):
    renamed = {"num_targets": "targets"}
    return {renamed.get(key, key): value for key, value in options.items()}


def test_what_it_says_of_itself():
    gate = MultiOracleGate.from_clauses([[1, -2]], 3, kind="xor")
    assert (gate.name, gate.num_qubits, gate.num_inputs) == ("multi_oracle", 4, 3)
    assert gate.evaluate_bitstring("001") is True and gate.evaluate_bitstring("010") is False
    assert gate.assignment("001") == {"x1": 1, "x2": 0, "x3": 0}
    assert "XOR oracle[1]" in str(holding(gate).draw())


@pytest.mark.parametrize("options", KINDS)
@pytest.mark.parametrize("clauses", [CLAUSES, CLAUSES[:1], [[1], [2], [-3], [4]], [], [[]]])
def test_the_definition_is_exact_and_has_no_ancilla(options, clauses):
    gate = MultiOracleGate.from_clauses(clauses, 4, **options).control(ctrl_state=0)
    assert gate.definition.num_qubits == gate.num_qubits
    assert "mcx" not in gate.definition.count_ops()
    action = action_of(options) | {"controls": (0,)}
    assert_acts_as(gate.definition, gate.num_qubits, satisfies(clauses), 4, **action)


@pytest.mark.parametrize("options", KINDS)
@pytest.mark.parametrize("method", ["default", "w_cycle"])
@pytest.mark.parametrize("controls", [(), (1,), (0, 1, 1)])
def test_kinds_and_controls(options, method, controls):
    gate = small(**options)
    for value in reversed(controls):
        gate = gate.control(ctrl_state=value)
    check(gate, REFERENCE, 4, action=action_of(options) | {"controls": controls}, method=method)


@pytest.mark.parametrize("options", KINDS)
@pytest.mark.parametrize("exponent", [-1, 0, 2, 3, 7, -2])
def test_powers_and_the_inverse(options, exponent):
    gate = small(**options)
    power = gate.inverse(annotated=True) if exponent == -1 else gate.power(exponent, annotated=True)
    assert type(power) is MultiOracleGate
    action = {"angle": options.get("angle", math.pi) * exponent, "add": exponent}
    assert check(power, REFERENCE, 4, action=action).evaluations <= 14
    assert Operator(power) == Operator(gate).power(exponent)


@pytest.mark.parametrize("kind", ["phase", "xor"])
def test_a_square_root(kind):
    root = small(kind=kind).power(0.5)
    check(root, REFERENCE, 4, action={"angle": math.pi / 2})
    assert Operator(root).power(2) == Operator(small(kind=kind))


@pytest.mark.parametrize("kind", ["phase", "xor"])
@pytest.mark.parametrize(("m", "k"), [(7, 4), (91, 7), (91, 8), (91, 30), (400, 9)])
def test_a_control_changes_only_the_root(m, k, kind):
    gate = MultiOracleGate.from_clauses(random_clauses(30, m, m), kind=kind)
    plain, controlled = estimate(gate, k), estimate(gate.control(annotated=True), k)
    assert controlled.evaluations == plain.evaluations and controlled.cx <= plain.cx + 24


def test_a_parameter_binds_before_or_after_synthesis():
    theta = Parameter("theta")
    gate = small(angle=theta).power(2).inverse()
    assert gate.definition.parameters == {theta}
    late = synth_multi_oracle(gate, 4).assign_parameters([0.3])
    early = holding(gate).assign_parameters([0.3]).data[0].operation
    for circuit in (late, synth_multi_oracle(early, 4), early.definition):
        assert_acts_as(circuit, 4, REFERENCE, 4, angle=-0.6)
    assert gate.angle.parameters == {theta}


def test_conversion_between_kinds():
    shift = small().with_kind("shift", num_targets=2)
    assert shift == small(kind="shift", num_targets=2)
    assert shift.with_kind("xor").with_kind("phase", angle=0.9) == small(angle=0.9)


def test_equality_is_by_value():
    assert small() == small(label="other") == small(angle=-math.pi) == small().inverse()
    assert MultiOracleGate([different_colours(0, 1)]) == MultiOracleGate([different_colours(0, 1)])
    different = [
        *(small(**options) for options in KINDS),
        *(small().control(ctrl_state=state) for state in (0, 1)),
        MultiOracleGate.from_clauses(CLAUSES[1:], 4),
        MultiOracleGate.from_clauses(CLAUSES, 5),
        *(MultiOracleGate([different_colours(*pair)]) for pair in ((0, 1), (1, 0))),
    ]
    assert [[a == b for a in different] for b in different] == np.eye(len(different)).tolist()


def test_it_pickles_and_copies_after_use():
    gate = MultiOracleGate([different_colours(0, 1), *small().constraints], angle=0.2)
    built, size = synth_multi_oracle(gate, 6), len(pickle.dumps(gate))
    assert gate.definition.size() and len(pickle.dumps(gate)) == size
    for twin in (pickle.loads(pickle.dumps(gate)), copy.deepcopy(gate), gate.copy()):
        assert twin == gate and synth_multi_oracle(twin, 6) == built


def test_later_changes_to_the_users_objects_do_not_reach_it():
    clauses, circuit = [[1, 2]], QuantumCircuit(2)
    circuit.cx(0, 1)
    first, second = MultiOracleGate.from_clauses(clauses), MultiOracleGate([circuit])
    clauses[0].clear()
    circuit.x(1)
    assert first.evaluate_bitstring("01") and second.evaluate_bitstring("1")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: MultiOracleGate.from_clauses([[1, 0]]), "Clause 0.*literal 0"),
        (lambda: MultiOracleGate.from_clauses([1, 2]), "Clause 0 is 1"),
        (lambda: MultiOracleGate.from_clauses([[1], [1.5]]), "Clause 1 holds 1.5"),
        (lambda: MultiOracleGate.from_clauses([[1], [5]], 4), "Constraint 1 needs 5"),
        (lambda: MultiOracleGate.from_polynomials([[(0, -1)]]), "polynomial 0 holds -1"),
        (lambda: small(kind="flip"), "phase, xor, shift"),
        (lambda: small(kind="shift"), "num_targets"),
        (lambda: small(kind="xor", angle=1), "angle= applies"),
        (lambda: small(angle=math.nan), "real number"),
        (lambda: small(angle=10**400), "real number"),
        (lambda: MultiOracleGate([RXGate(math.nan)]), "Constraint 0.*finite"),
        (lambda: MultiOracleGate.from_expression("a", 5), "var_order is 5"),
        (lambda: small().control(2, ctrl_state=4), "ctrl_state"),
        (lambda: small(kind="shift", num_targets=2).power(0.5), "whole powers"),
        (lambda: small().evaluate_bitstring("012"), "4 zeros and ones"),
        (lambda: estimate(small(), -1), "num_clean_ancillas"),
        (lambda: estimate(small(), 4, objective="speed"), "cx, t, depth"),
        (lambda: estimate(small(), 4, method="best"), "default, shallow_grow"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(OracleError, match=message):
        call()
