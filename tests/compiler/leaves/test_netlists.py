import random

import pytest

from qiskit_form_plugin import BudgetError, MultiOracleGate, OracleError
from tests.battery import check, cx_count, estimate, relative_sign, synth_multi_oracle, t_count
from tests.problems.netlists import random_netlist
from tests.problems.shared import public_file
from tests.reading.files.saving import read


def netlist_gate(tmp_path, seed, n=5, gates=14, outputs=3):
    text, simulate = random_netlist(n, gates, outputs, seed)
    wanted = simulate([seed >> bit & 1 for bit in range(n)])
    return read(tmp_path, text, outputs=wanted), lambda x: simulate(x) == wanted


def smallest_budget(gate, **options):
    try:
        return estimate(gate, 1, **options).clean_ancillas
    except BudgetError as error:
        assert f"{error.needed} clean" in str(error)
        return error.needed


@pytest.mark.mostly_slow
@pytest.mark.parametrize("layer", ["auto", "direct", "lhrs", "pebbling"])
@pytest.mark.parametrize("seed", range(12))
def test_every_leaf_layer_is_exact(tmp_path, layer, seed):
    gate, reference = netlist_gate(tmp_path, seed, 4, 8)
    options = {"leaf_layer": layer, "batch": (None, 1, 2)[seed % 3]}
    options["method"] = ("default", "default", "default", "shallow_grow")[seed % 4]
    options["objective"] = ("cx", "t", "t", "depth", "cx")[seed % 5]
    check(gate, reference, smallest_budget(gate, **options) + seed // 6 * 3, **options)


@pytest.mark.mostly_slow
@pytest.mark.parametrize("seed", range(6))
def test_deep_recomputation_is_exact(tmp_path, seed):
    gate, reference = netlist_gate(tmp_path, seed, 3, 40, 2)
    budget = smallest_budget(gate, leaf_layer="pebbling")
    tight = check(gate, reference, budget, leaf_layer="pebbling")
    assert tight.cx > estimate(gate, 200, leaf_layer="pebbling").cx


def test_direct_mapping_is_one_toffoli_for_each_and(tmp_path):
    text = "INPUT(a)\nINPUT(b)\nINPUT(c)\nINPUT(d)\nOUTPUT(y)\nu=or(a,b)\nv=xor(c,u)\ny=nand(v,d)"
    gate = read(tmp_path, text)
    assert estimate(gate, 9, leaf_layer="direct").t == 2 * 2 * 4
    assert estimate(gate, 9, method="shallow_grow").t == 2 * (2 + 1) * 7


def test_xors_and_multiplexers_are_recovered(tmp_path):
    text = "INPUT(a)\nINPUT(b)\nINPUT(s)\nOUTPUT(y)\nn=nand(a,b)\nu=nand(a,n)\nv=nand(b,n)\n"
    assert estimate(read(tmp_path, text + "y=nand(u,v)"), 9, objective="t").t == 0
    mux = "x=nand(u,v)\nt=not(s)\np=and(s,x)\nq=and(t,a)\ny=or(p,q)"
    assert estimate(read(tmp_path, text + mux), 9, objective="t").t == 2 * 4


@pytest.mark.slow
def test_spare_qubits_buy_a_cover_with_fewer_cx(tmp_path, monkeypatch):
    def counts():
        return [estimate(netlist_gate(tmp_path, seed, 8, 60)[0], 60).cx for seed in range(50, 58)]

    check(*netlist_gate(tmp_path, 60, 5, 20), 30)
    roomy = counts()
    monkeypatch.setattr("qiskit_form_plugin._compiler.leaves.netlists.pebbler._MANY_CELLS", 0)
    assert sum(roomy) < sum(counts())


def test_batches_share_their_logic():
    gate = MultiOracleGate.from_file(public_file("iscas85/c499.bench"))
    alone, together = (estimate(gate, 400, method="shallow_grow", batch=b).t for b in (1, 32))
    assert 5 * together < alone


@pytest.mark.mostly_slow
@pytest.mark.parametrize("objective", ["cx", "t"])
@pytest.mark.parametrize(("seed", "outputs"), [(3, 6), (2, 5), (4, 5), (7, 5)])
def test_more_ancillas_never_cost_more(tmp_path, objective, seed, outputs):
    gate, _ = netlist_gate(tmp_path, seed, 8, 60, outputs)
    budgets = range(smallest_budget(gate), 60)
    costs = [getattr(estimate(gate, k, objective=objective), objective) for k in budgets]
    assert costs == sorted(costs, reverse=True)


def bench_simulator(path):
    lines = [line.replace(" ", "") for line in path.read_text().splitlines() if line[:1] != "#"]
    inputs, outputs = (
        [x[len(k) : -1] for x in lines if x.startswith(k)] for k in ("INPUT(", "OUTPUT(")
    )
    gates = dict(line[:-1].split("=") for line in lines if "=" in line)
    kinds = {"and": all, "buf": all, "or": any, "xor": lambda bits: sum(bits) % 2}
    negations = {"nand": "and", "not": "buf", "nor": "or"}

    def simulate(bits):
        values = dict(zip(inputs, bits, strict=True))

        def value(name):
            if name not in values:
                kind, fanins = gates[name].lower().split("(")[0], gates[name].split("(")[1]
                result = kinds[negations.get(kind, kind)]([value(x) for x in fanins.split(",")])
                values[name] = int(result) ^ (kind in negations)
            return values[name]

        return [value(name) for name in outputs]

    return len(inputs), simulate


@pytest.mark.slow
@pytest.mark.parametrize(("name", "k"), [("c17", 3), ("c432", 60), ("c499", 70), ("c880", 300)])
def test_iscas_netlists_on_aer(name, k):
    path = public_file(f"iscas85/{name}.bench")
    n, simulate = bench_simulator(path)
    rng = random.Random(1)
    solution = [rng.randrange(2) for _ in range(n)]
    gate = MultiOracleGate.from_file(path, outputs=simulate(solution))
    circuit, resources = synth_multi_oracle(gate, k), estimate(gate, k)
    assert circuit.num_qubits == resources.qubits <= n + k
    assert (resources.cx, resources.t) == (cx_count(circuit, 0), t_count(circuit, 0))
    neighbours = [[bit ^ (at == flip) for at, bit in enumerate(solution)] for flip in range(n)]
    misses = [x for x in neighbours if simulate(x) != simulate(solution)]
    for miss in misses[:3]:
        assert relative_sign(circuit, solution, miss) == -1
    for other in [x for x in neighbours if x not in misses][:1]:
        assert relative_sign(circuit, solution, other) == 1


def test_too_many_gates_are_counted_but_not_built():
    gate = MultiOracleGate.from_file(public_file("iscas85/c6288.bench"))
    assert estimate(gate, 2500, method="w_cycle").gates > 1e5
    clauses = [[v % 50 + 1, (v * 7 + 1) % 49 + 51, v // 50 + 100] for v in range(3000)]
    wide = MultiOracleGate.from_clauses(clauses)
    assert estimate(wide, 0, 1).gates > 2e7
    with pytest.raises(OracleError, match="qiskit-form estimate"):
        synth_multi_oracle(wide, 0, 1)
