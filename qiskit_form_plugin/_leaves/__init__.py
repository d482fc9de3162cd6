"""Leaf compilers: each turns one kind of constraint into blocks that toggle a flag."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from .._constraints.condition import conjuncts
from .._constraints.formulas import Clause, Equation
from .._constraints.netlist import FALSE, TRUE, Output
from .._constraints.problem import Problem
from .._constraints.subcircuit import Subcircuit
from .._gadgets.leaf import Leaf, strict_cube_leaf
from .._netlist.formula import formula_leaf
from .clauses import ClauseGroup, clause_groups, group_leaf
from .equations import equation_leaf
from .subcircuits import subcircuit_leaf

# What one leaf of a tree tests.
Atom: TypeAlias = Subcircuit | ClauseGroup | Equation | Output


def atoms_of(problem: Problem, objective: str, largest_group: int = 64) -> list[Atom]:
    """The problem's atoms, with those that need the most workspace first."""
    key = "atoms", objective, largest_group
    if key not in problem.memo:
        clauses: list[Clause] = []
        circuits: list[Subcircuit] = []
        others: list[Atom] = []
        for condition in conjuncts(problem.conditions):
            if isinstance(condition, Clause):
                clauses.append(condition)
            elif isinstance(condition, Subcircuit):
                circuits.append(condition)
            elif isinstance(condition, Equation | Output):
                others.append(condition)
        circuits.sort(key=lambda circuit: -circuit.workspace)
        groups = clause_groups(clauses, objective, largest_group)
        needed = [atom for atom in dict.fromkeys(others) if not _always_holds(atom)]
        problem.memo[key] = [*circuits, *groups, *needed]
    atoms: list[Atom] = problem.memo[key]
    return atoms


def independent_leaves(atoms: Sequence[Atom], objective: str) -> list[Leaf]:
    """Leaves that may run in any order, for atoms other than a netlist's outputs."""
    leaves = []
    for atom in atoms:
        if isinstance(atom, ClauseGroup):
            leaves.append(group_leaf(atom, objective))
        elif isinstance(atom, Equation):
            leaves.append(equation_leaf(atom, objective))
        elif isinstance(atom, Subcircuit):
            leaves.append(subcircuit_leaf(atom))
    return leaves


def strict_leaf(atom: Atom, objective: str, leaf_layer: str) -> Leaf | None:
    """A leaf whose phases do not depend on its flag, if the atom has one."""
    if isinstance(atom, ClauseGroup):
        return strict_cube_leaf(atom.cubes, atom.size)
    if isinstance(atom, Equation):
        return equation_leaf(atom, objective, strict=True)
    if isinstance(atom, Output):
        return formula_leaf(atom, strict=True) if leaf_layer == "auto" else None
    return subcircuit_leaf(atom, "strict") if atom.strict else None


def outputs_among(atoms: Sequence[Atom]) -> list[Output]:
    return [atom for atom in atoms if isinstance(atom, Output)]


def never_holds(atom: Atom) -> bool:
    """Whether the atom is the constant 0, as an empty clause is."""
    if isinstance(atom, ClauseGroup):
        return atom.cubes == ((),)
    return atom == Equation(((),)) or (isinstance(atom, Output) and atom.signal == FALSE)


def _always_holds(atom: Atom) -> bool:
    return atom == Equation(()) or (isinstance(atom, Output) and atom.signal == TRUE)
