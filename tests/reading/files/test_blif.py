import pytest

from qiskit_form_plugin import OracleError
from qiskit_form_plugin._uses.cli import main
from tests.reading.files.saving import WAYS, assert_refused, every_way, read, solutions

BOTH = ".model both\n.inputs p q\n.outputs r\n.names p q r\n11 1\n.end\n"
# a AND b AND NOT c, through two levels of models.
HIERARCHY = (
    f"{BOTH}.model top\n.inputs a b c\n.outputs y\n.names c n\n0 1\n"
    ".subckt three z=w i=a j=b k=n\n.conn w y\n.end\n"
    ".model three\n.inputs i j k\n.outputs z\n.subckt both p=i q=j r=w\n"
    ".subckt both p=w q=k r=z\n.end\n"
)
FLAT = ".model flat\n.inputs a b\n.outputs y\n.names a b y\n10 1\n"


@every_way
def test_the_main_model_is_the_one_that_no_other_uses(tmp_path, way):
    assert solutions(read(tmp_path, WAYS[way](HIERARCHY))) == ["110"]


def test_top_chooses_among_several(tmp_path, capsys):
    text = f"{BOTH}{FLAT}.end\n.model state\n.inputs d\n.outputs q\n.latch d q\n.end\n"
    assert_refused(tmp_path, text, 7, "'both', 'flat', 'state'", "top=", "--top")
    assert solutions(read(tmp_path, text, top="flat")) == ["10"]
    assert main(["solve", str(tmp_path / "problem"), "--top", "flat"]) == 0
    assert "a=1 b=0" in capsys.readouterr().out
    with pytest.raises(OracleError, match="no model 'flta'; choose from 'both'"):
        read(tmp_path, text, top="flta")
    with pytest.raises(OracleError, match="model of a BLIF file"):
        read(tmp_path, "p cnf 1 0\n", top="flat")


def test_dont_cares_change_nothing(tmp_path):
    text = FLAT + ".exdc\n.inputs a b\n.outputs y\n.names a b y\n0- 1\n.end\n"
    assert solutions(read(tmp_path, text)) == ["10"]


def test_a_missing_end_warns(tmp_path):
    with pytest.warns(UserWarning, match=r"line 5.*\.end"):
        assert solutions(read(tmp_path, FLAT)) == ["10"]


@pytest.mark.parametrize(
    ("text", "line", "fragments"),
    [
        (FLAT + ".end\n.names a z\n", 7, ["follows '.end'"]),
        (BOTH + BOTH, 7, ["'both'", "twice"]),
        (FLAT + ".subckt flat a=a b=b y=z\n.end\n", 1, ["'flat' contains itself"]),
        (BOTH + FLAT + ".subckt both s=a\n.end\n", 12, ["no port 's'"]),
        (HIERARCHY.replace(" k=n", ""), 19, ["'k'", "undefined"]),
        (FLAT + ".subckt $and A=a\n.end\n", 6, ["'synth'"]),
        (FLAT + ".subckt box\n.end\n.model box\n.blackbox\n.end\n", 6, ["no logic", "'box'"]),
        (FLAT + ".gate nand2 a=a\n.end\n", 6, ["library cell"]),
        (FLAT + ".names a \\", 6, ["backslash"]),
    ],
)
def test_refusals(tmp_path, text, line, fragments):
    assert_refused(tmp_path, text, line, *fragments)


def chain(levels, copies):
    """Each model is ``copies`` of the one before it, in a row, and the first is a NOT."""
    text = ".model m0\n.inputs s0\n.outputs z\n.names s0 z\n0 1\n.end\n"
    for level in range(levels):
        uses = "".join(f".subckt m{level} s0=s{i} z=s{i + 1}\n" for i in range(copies))
        text += f".model m{level + 1}\n.inputs s0\n.outputs z\n{uses}.conn s{copies} z\n.end\n"
    return text


def test_deep_hierarchies_are_read_and_huge_ones_are_not_expanded(tmp_path):
    assert solutions(read(tmp_path, chain(3000, 1))) == ["0"]
    assert solutions(read(tmp_path, chain(4, 2))) == ["1"]
    with pytest.raises(OracleError, match="expands to more than the limit"):
        read(tmp_path, chain(200, 2))


def test_implicit_constants_and_text_after_the_end(tmp_path):
    text = ".inputs a\n.outputs y\n.names a $true $false y\n110 1\n.end\nRegards\n"
    with pytest.warns(UserWarning, match="line 6.*skipped"):
        assert solutions(read(tmp_path, text)) == ["1"]
