"""The table of the kinds of constraint, and a problem's atoms."""

from __future__ import annotations

from ..._logic.netlist import Netlist, NetlistBuilder
from ..._problem.condition import Condition, conjuncts
from ..._problem.formulas import Clause, Equation
from ..._problem.output import Output
from ..._problem.problem import Problem
from ..._problem.relation import Relation
from ..._problem.shapes import and_terms
from ..._problem.subcircuit import Subcircuit
from ..search import search_of
from . import clauses, equations, outputs, relations, subcircuits
from .atom import KINDS, Atom, ExactForm, Kind, Wishes

_TABLE: dict[type[Condition], Kind] = {
    Subcircuit: Kind(subcircuits.atoms, subcircuits.exact),
    Clause: Kind(clauses.atoms, clauses.exact, clauses.signals),
    Equation: Kind(equations.atoms, equations.exact, equations.signals),
    Output: Kind(outputs.atoms, outputs.exact, outputs.signals),
    Relation: Kind(relations.atoms, relations.exact, relations.signals),
}
KINDS.update(_TABLE)


def atoms_of(problem: Problem, wishes: Wishes) -> list[Atom]:
    """The problem's atoms, with those that need the most workspace first."""
    return search_of(problem).cached(_atoms, wishes)


def _atoms(problem: Problem, wishes: Wishes) -> list[Atom]:
    if not problem.num_inputs:
        return []  # Every constraint is a constant.
    atoms = [atom for kind, own in _by_kind(problem) for atom in kind.atoms(own, wishes)]
    return sorted(atoms, key=lambda atom: -atom.workspace)


def logic_of(problem: Problem) -> tuple[Netlist, list[int]]:
    """One netlist for a problem of formulas, and its signals that must be 1."""
    return search_of(problem).cached(_logic)


def terms_of(problem: Problem, builder: NetlistBuilder) -> list[int]:
    """Add the problem to a builder, and return the signals that must be 1."""
    roots = [condition.to_signal(builder) for condition in problem.conditions]
    netlist = builder.build()
    return [signal for root in roots for signal in and_terms(netlist, root)]


def _logic(problem: Problem) -> tuple[Netlist, list[int]]:
    builder, memo = NetlistBuilder(problem.num_inputs), search_of(problem).memo
    signals = [s for kind, alike in _by_kind(problem) for s in kind.signals(alike, builder, memo)]
    return builder.build(), signals


def _by_kind(problem: Problem) -> list[tuple[Kind, list[Condition]]]:
    found: dict[type[Condition], list[Condition]] = {kind: [] for kind in KINDS}
    for condition in conjuncts(problem.conditions):
        found[type(condition)].append(condition)
    return [(KINDS[kind], own) for kind, own in found.items() if own]


def exact_form(condition: Condition) -> ExactForm:
    return KINDS[type(condition)].exact(condition)
