"""Leaf compilers: each turns one kind of constraint into blocks that toggle a flag."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from .._constraints.condition import conjuncts
from .._constraints.formulas import Clause, Equation
from .._constraints.netlist import FALSE, TRUE, Output
from .._constraints.problem import Problem
from .._constraints.subcircuit import Subcircuit
from .._logic.cubes import Cube as Cube
from .._logic.cubes import by_frequency as by_frequency
from .._logic.cubes import localise as localise
from .._logic.cubes import outside as outside
from .._logic.cubes import set_bits as set_bits
from .._logic.leaf import Leaf, strict_cube_leaf
from .._logic.statements import Helpers as Helpers
from .._logic.statements import Toggle as Toggle
from .._logic.statements import exact_flip as exact_flip
from .._logic.statements import stated as stated
from .._logic.statements import strict_x as strict_x
from .._logic.statements import toggle as toggle
from .._lowering.clifford_t import CLIFFORD_T as CLIFFORD_T
from .._lowering.objectives import BY_CX as BY_CX
from .._lowering.objectives import BY_T as BY_T
from .._lowering.objectives import OBJECTIVES as OBJECTIVES
from .._lowering.objectives import Metric
from .._lowering.objectives import price_of_count as price_of_count
from .._netlist.formula import formula_leaf
from .clauses import ClauseGroup, clause_groups, group_leaf
from .equations import equation_leaf
from .subcircuits import subcircuit_leaf

# What one leaf of a tree tests.
Atom: TypeAlias = Subcircuit | ClauseGroup | Equation | Output


def atoms_of(problem: Problem, metric: Metric, largest_group: int = 64) -> list[Atom]:
    """The problem's atoms, with those that need the most workspace first."""
    key = "atoms", metric, largest_group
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
        groups = clause_groups(clauses, metric, largest_group)
        needed = [atom for atom in dict.fromkeys(others) if not _always_holds(atom)]
        problem.memo[key] = [*circuits, *groups, *needed]
    atoms: list[Atom] = problem.memo[key]
    return atoms


def independent_leaves(atoms: Sequence[Atom], metric: Metric) -> list[Leaf]:
    """Leaves that may run in any order, for atoms other than a netlist's outputs."""
    leaves = []
    for atom in atoms:
        if isinstance(atom, ClauseGroup):
            leaves.append(group_leaf(atom, metric))
        elif isinstance(atom, Equation):
            leaves.append(equation_leaf(atom, metric))
        elif isinstance(atom, Subcircuit):
            leaves.append(subcircuit_leaf(atom))
    return leaves


def strict_leaf(atom: Atom, metric: Metric, leaf_layer: str) -> Leaf | None:
    """A leaf whose phases do not depend on its flag, if the atom has one."""
    if isinstance(atom, ClauseGroup):
        return strict_cube_leaf(atom.cubes, atom.size)
    if isinstance(atom, Equation):
        return equation_leaf(atom, metric, strict=True)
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
