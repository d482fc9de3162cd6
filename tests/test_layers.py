"""Imports point one way, at the top of the package and inside each of its rooms."""

import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "qiskit_form_plugin"
WITHOUT_QISKIT = [
    "_logic",
    "_simulation",
    "_problem",
    "_reading.expressions",
    "_reading.functions",
    "_reading.models",
    "_reading.files",
    "_compiler.trees",
]
ORDER = [
    *WITHOUT_QISKIT,
    "_compiler.plan",
    "_compiler.statements",
    "_compiler.gate_sets",
    "_compiler.boxes",
    "_compiler.schedule",
    "_compiler.leaves",
    "_compiler.predicates",
    "_compiler.values",
    "_compiler.methods",
    "_qiskit.gate",
    "_qiskit.synthesis",
    "_qiskit.transpiler",
    "_checking",
    "_uses.outline",
    "_uses.search",
    "_uses.pictures",
    "_uses.cli",
]


def imports_of(layer):
    for path in PACKAGE.joinpath(*layer.split(".")).rglob("*.py"):
        folders = path.relative_to(PACKAGE).parts[:-1]
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                start = folders[: len(folders) + 1 - node.level] if node.level else ()
                for alias in node.names:
                    yield ".".join(filter(None, [*start, node.module, alias.name]))
            elif isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)


def test_every_folder_has_a_place_and_its_tests():
    rooms = {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
    assert rooms == {layer.partition(".")[0] for layer in ORDER} and len(rooms) <= 8
    assert {f"_{path.name}" for path in Path(__file__).parent.glob("[a-z]*/")} >= rooms
    for path in PACKAGE.glob("*/*/__init__.py"):
        room, folder = path.parts[-3:-1]
        assert room in ORDER or f"{room}.{folder}" in ORDER


@pytest.mark.parametrize("layer", ORDER)
def test_a_layer_imports_only_earlier_ones(layer):
    forbidden = ORDER[ORDER.index(layer) + 1 :] + ["qiskit"] * (layer in WITHOUT_QISKIT)
    starts = tuple(f"{name}." for name in forbidden)
    assert [name for name in imports_of(layer) if f"{name}.".startswith(starts)] == []
