import pytest

from qiskit_form_plugin import MultiOracleGate
from tests.problems.shared import shared_file
from tests.reading.files.saving import WAYS, assert_refused, every_way, read, solutions

OPB = "* #variable= 4 #constraint= 2\n* é\nmin: -2 x1 x2 +1 ~x3 ;\n"
OPB += "+3 x1 +5 x2\n +2 x3 >= 5;\n1 x1 ~x2 -1 x4 = 0 ;\n"
OLD = "c é\np wcnf 3 4 9\n9 1 2 0\n9 -1 3 0\n2 1 0\n5 -2 -3 0\n"
NEW = "c é\n2 1 0\nh 1 2 0\nh -1 3 0\n5 -2 -3 0\n"


def values(gate):
    return {row: gate.value(row[::-1]) for row in solutions(gate)}


@every_way
def test_opb(tmp_path, way):
    expected = {"0100": 1, "0110": 0, "1011": 0, "1100": -1, "1110": -2}
    assert values(read(tmp_path, WAYS[way](OPB))) == expected


def test_opb_with_a_long_run_of_spaces(tmp_path):
    padded = OPB.replace("+5 x2", "+5" + " " * 1_000_000 + "x2")
    assert values(read(tmp_path, padded)) == values(read(tmp_path, OPB))


@every_way
@pytest.mark.parametrize("text", [OLD, NEW])
def test_wcnf(tmp_path, text, way):
    assert values(read(tmp_path, WAYS[way](text))) == {"010": 2, "011": 7, "101": 0, "111": 5}


def test_soft_clauses_alone_are_told_by_the_files_name(tmp_path):
    (path := tmp_path / "soft.wcnf").write_text("2 1 0\n3 -1 0\n")
    assert values(MultiOracleGate.from_file(path)) == {"0": 2, "1": 3}


@pytest.mark.parametrize(
    ("text", "line", "fragments"),
    [
        (OPB[:-4], 6, ["';'", "cut short"]),
        (OPB.replace("= 2\n", "= 3\n"), 6, ["declares 3"]),
        (OPB.replace("x4", "x5"), 6, ["x5"]),
        (OPB.replace("+3", "+3.5"), 4, ["'+3.5'"]),
        (OPB.replace("5;", "5"), 5, ["'>='"]),
        ("soft: 3 ;\n[2] +1 x1 >= 1 ;\n", 1, ["WBO"]),
        (OLD[:-3], 6, ["closing 0"]),
        (OLD.replace("3 4", "3 5"), 6, ["declares 5"]),
        (OLD.replace("2 1 0", "2 4 0"), 5, ["variable 4"]),
        (NEW.replace("5 -2", "0,5 -2"), 5, ["weight"]),
    ],
)
def test_refusals(tmp_path, text, line, fragments):
    assert_refused(tmp_path, text, line, *fragments)


def test_the_shared_cases():
    subset = MultiOracleGate.from_file(shared_file("cases/opb_subset_sum.opb"))
    assert solutions(subset) == ["010", "101"]
    for name in ("old", "new_hard_first", "new_soft_first"):
        gate = MultiOracleGate.from_file(shared_file(f"cases/wcnf_{name}.wcnf"))
        assert values(gate) == {"010": 2, "101": 0}


@pytest.mark.parametrize(
    ("text", "variables", "marked"),
    [
        ("* one\n1 up 1 Up 1 p[2] = 1 ;\n1 ~up >= 1 ;", ["up", "Up", "p[2]"], ["001", "010"]),
        ("2 x0 1 x2 >= 3 ;", ["x0", "x1", "x2"], ["101", "111"]),
        ("* #variable= 2 #constraint= 1\n+1 x0-1 x1 >= 1 ;", ["x0", "x1"], ["10"]),
        ("min: 1 b ;\n-1 a-1 +2 b x1 >= 2;", ["b", "a-1", "x1"], ["101"]),
    ],
)
def test_opb_with_other_names(tmp_path, text, variables, marked):
    gate = read(tmp_path, text)
    assert (gate.variables, solutions(gate)) == (variables, marked)


def test_decimal_and_negative_weights(tmp_path):
    assert values(read(tmp_path, "0.1 1 0\n2E-1 1 0\n-1.5 -1 0\n")) == {"0": 0.3, "1": -1.5}
    assert values(read(tmp_path, "p wcnf 1 2 2.5\n2.5 1 0\n-2 -1 0\n")) == {"1": -2}


def test_the_shared_cases_of_other_writers():
    def gate(name):
        return MultiOracleGate.from_file(shared_file(f"cases/{name}"))

    assert solutions(gate("opb_named_variables.opb")) == ["011", "101"]
    assert solutions(gate("opb_from_x0.opb")) == ["101", "110", "111"]
    assert min(values(gate("wcnf_decimal_weights.wcnf")).values()) == 0.4
    assert min(values(gate("wcnf_negative_weight.wcnf")).values()) == -1
