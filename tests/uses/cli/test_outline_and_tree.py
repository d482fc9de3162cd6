import pytest

from qiskit_form_plugin._uses.cli import main

SMALL = "examples/small.cnf"


def test_the_tree_of_a_file_holds_every_constraint_once(capsys):
    assert main(["tree", SMALL, "--ancillas", "4"]) == 0
    root, *lines = capsys.readouterr().out.splitlines()
    assert root == "root (tree)"
    top = " ".join(line for line in lines if line[1] == "-")
    assert all(top.count(f"#{index} ") == 1 for index in range(10))


def test_the_outline_is_printed(capsys):
    assert main(["outline", SMALL, "--ancillas", "4", "--no-truth-table"]) == 0
    text = capsys.readouterr().out
    assert all(word in text for word in ("x6:", "flag0", "root: mark by phase", "undo"))


@pytest.mark.parametrize("command", ["outline", "tree"])
@pytest.mark.parametrize("budget", ["1", "9"])
def test_names_stay_text_in_pictures(tmp_path, command, budget):
    (path := tmp_path / "odd.bench").write_text(
        "INPUT($\\frac$)\nINPUT(b)\nOUTPUT(y)\ny = or($\\frac$, b)"
    )
    picture = tmp_path / "out.png"
    assert main([command, str(path), "--ancillas", budget, "-o", str(picture)]) == 0
    assert picture.read_bytes().startswith(b"\x89PNG")
