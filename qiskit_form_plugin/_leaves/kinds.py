"""The table of the kinds of constraint, and a problem's atoms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from .._constraints.condition import Condition, conjuncts
from .._constraints.formulas import Clause, Equation
from .._constraints.netlist import Output
from .._constraints.problem import Problem
from .._constraints.subcircuit import Subcircuit
from . import clauses, equations, outputs, subcircuits
from .atom import Atom, ExactForm, Wishes


class Kind(NamedTuple):
    """``atoms`` takes all of a problem's constraints of the kind, and ``exact`` takes one."""

    atoms: Callable[[Sequence[Any], Wishes], Sequence[Atom]]
    exact: Callable[[Any], ExactForm]


KINDS: dict[type[Condition], Kind] = {
    Subcircuit: Kind(subcircuits.atoms, subcircuits.exact),
    Clause: Kind(clauses.atoms, clauses.exact),
    Equation: Kind(equations.atoms, equations.exact),
    Output: Kind(outputs.atoms, outputs.exact),
}


def atoms_of(problem: Problem, wishes: Wishes) -> list[Atom]:
    """The problem's atoms, with those that need the most workspace first."""
    return problem.cached(_atoms, wishes)


def _atoms(problem: Problem, wishes: Wishes) -> list[Atom]:
    if not problem.num_inputs:
        return []  # Every constraint is a constant.
    by_kind: dict[type[Condition], list[Condition]] = {kind: [] for kind in KINDS}
    for condition in conjuncts(problem.conditions):
        by_kind[type(condition)].append(condition)
    atoms = [
        atom for kind, own in by_kind.items() if own for atom in KINDS[kind].atoms(own, wishes)
    ]
    return sorted(atoms, key=lambda atom: -atom.workspace)


def exact_form(condition: Condition) -> ExactForm:
    return KINDS[type(condition)].exact(condition)
