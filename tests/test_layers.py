"""Imports point one way."""

import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "qiskit_form_plugin"
WITHOUT_QISKIT = ["_simulation", "_constraints", "_readers", "_models", "_trees"]
ORDER = [
    *WITHOUT_QISKIT,
    "_plan",
    "_logic",
    "_lowering",
    "_netlist",
    "_and_graph",
    "_leaves",
    "_methods",
    "_gate",
    "_synthesis",
]
ORDER += ["_outline", "_transpiler", "_checking", "_search", "_pictures", "_cli"]


def imports_of(layer):
    for path in (PACKAGE / layer).rglob("*.py"):
        depth = len(path.relative_to(PACKAGE).parts)
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module and node.level in (0, depth):
                yield node.module.split(".")[0]
            elif isinstance(node, ast.Import):
                yield from (alias.name.split(".")[0] for alias in node.names)


def test_every_folder_has_a_place():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(ORDER)


@pytest.mark.parametrize("layer", ORDER)
def test_a_layer_imports_only_earlier_ones(layer):
    forbidden = ORDER[ORDER.index(layer) + 1 :] + ["qiskit"] * (layer in WITHOUT_QISKIT)
    assert not set(imports_of(layer)) & set(forbidden)
