import itertools
import sys

import pytest

from qiskit_form_plugin import MultiOracleGate, OracleError
from tests.reading.files.saving import WAYS, every_way, read

LP = """\\ é
Maximize
 obj: 3 x + 2.5 y + [ 2 x * y + 4 y^2 ] / 2 + 4
Subject To
 c1: 2 x + y - z <= 4
 c2: 0.1 x + 0.2 y >= 0.3
Bounds
 -1 <= x <= 3
 y <= 5
General
 x y
Binary
 z
End
"""
MPS = """* é
NAME example
OBJSENSE
    MAX
ROWS
 N obj
 L c1
 G c2
COLUMNS
    m 'MARKER' 'INTORG'
    x obj 3 c1 2
    x c2 0.1
    y obj 2.5 c1 1
    y c2 0.2
    z c1 -1
    m 'MARKER' 'INTEND'
RHS
    rhs c1 4 c2 0.3
    rhs obj -4
BOUNDS
 LO b x -1
 UP b x 3
 UP b y 5
 BV b z
QUADOBJ
    x y 1
    y y 4
ENDATA
"""


@every_way
@pytest.mark.parametrize("text", [LP, MPS], ids=["lp", "mps"])
def test_however_it_is_saved(tmp_path, text, way):
    pytest.importorskip("highspy")
    gate = read(tmp_path, WAYS[way](text))
    names = "XYZ" if way == "upper case" else "xyz"
    for x, y, z in itertools.product(range(-1, 4), range(6), range(2)):
        bits = gate.bitstring(dict(zip(names, (x, y, z), strict=True)))
        assert gate.evaluate_bitstring(bits) == (2 * x + y - z <= 4 and x + 2 * y >= 3)
        assert gate.value(bits) == 3 * x + 2.5 * y + x * y + 2 * y * y + 4


def test_a_range_and_an_equation(tmp_path):
    pytest.importorskip("highspy")
    text = MPS.replace("BOUNDS", "RANGES\n    r c1 1\nBOUNDS").replace("G c2", "E c2")
    gate = read(tmp_path, text)
    for x, y, z in itertools.product(range(-1, 4), range(6), range(2)):
        holds = 3 <= 2 * x + y - z <= 4 and x + 2 * y == 3
        assert gate.evaluate_bitstring(gate.bitstring({"x": x, "y": y, "z": z})) == holds


@pytest.mark.parametrize(
    ("text", "fragment"),
    [
        (LP.replace("End", ""), "cut short"),
        (MPS.replace("ENDATA", ""), "cut short"),
        (LP.replace(" x y\n", " x\n"), "'y' is no plain integer"),
        (LP.replace(" y <= 5\n", ""), "'y' is unbounded"),
        (LP.replace("- z", "- 1e-13 z"), "cannot read all"),
        (LP.replace("<= 4", "<= 1e17"), "over the limit"),
        (LP.replace("- z", "+ [ x * y ]"), "cannot read all"),
        (MPS.replace("x c2", "x c9"), "cannot read all"),
    ],
)
def test_refusals(tmp_path, text, fragment):
    pytest.importorskip("highspy")
    with pytest.raises(OracleError, match=f"problem.*{fragment}"):
        read(tmp_path, text)


def test_the_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    with pytest.raises(OracleError, match=r"\[lp\]"):
        read(tmp_path, LP)


@pytest.mark.filterwarnings("ignore:.*same name")
def test_a_column_in_two_places_is_refused(tmp_path):
    pytest.importorskip("highspy")
    lines = ["NAME split", "ROWS", " N obj", " L c1", " L c2", "COLUMNS", " m 'MARKER' 'INTORG'"]
    lines += [" x c1 1", " y c1 1", " x c2 1", " m 'MARKER' 'INTEND'", "RHS", " r c1 1", "ENDATA"]
    (path := tmp_path / "split.mps").write_text("\n".join(lines))
    with pytest.raises(OracleError, match=r"split\.mps: .*two places"):
        MultiOracleGate.from_file(path)
