import json
from unittest import mock

import pytest

from qiskit_form_plugin._uses.cli import main
from qiskit_form_plugin._uses.search import machines

PUZZLE = "a, b in 1..4; a * b == 6; maximize a"


@pytest.mark.parametrize(
    ("flags", "name"), [([], "run once on every input"), (["--aer"], "Aer, on")]
)
def test_solve_says_where_it_ran_and_shows_decoded_values(tmp_path, capsys, flags, name):
    picture = tmp_path / "counts.svg"
    assert (
        main(["solve", PUZZLE, "--seed", "1", "--histogram", "--plot", str(picture), *flags]) == 0
    )
    text = capsys.readouterr().out
    assert name in text and "* a=2 b=3" in text and "* a=3 b=2" in text
    assert "a=3 b=2" in picture.read_text()


def test_a_histogram_does_not_run_the_oracle_again():
    with mock.patch.object(machines, "Marks", wraps=machines.Marks) as marks:
        assert main(["solve", PUZZLE, "--histogram"]) == 0
    assert marks.call_count == 1


def test_solve_says_what_it_made_of_the_problem(tmp_path, capsys):
    assert main(["solve", PUZZLE]) == 0
    text = capsys.readouterr().out
    assert "use optimize" in text and "modulo" not in text
    (path := tmp_path / "system.txt").write_text("a + b + c = 1\na*b = 1\n")
    assert main(["solve", str(path)]) == 0
    text = capsys.readouterr().out
    assert "modulo 2" in text and "optimize" not in text


def test_optimize(capsys):
    assert main(["optimize", PUZZLE, "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["assignment"], report["value"]) == ({"a": 3, "b": 2}, 3)
    assert report["miss_chance"] < 1e-6
    assert main(["optimize", PUZZLE]) == 0 and "would miss it" in capsys.readouterr().out
    assert main(["optimize", "a | b"]) == 2


def test_solve_counts_the_constraints_as_estimate_does(capsys):
    text = "a, b in 2..6; a*b == 15; a < b"
    assert main(["solve", text]) == 0 and "all 2 constraints" in capsys.readouterr().out
    assert main(["estimate", text]) == 0 and "constraints     2" in capsys.readouterr().out
