"""Atoms for relations: adder networks, or an accumulator for each comparison."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf

from ..._errors import OracleError
from ..._logic.encodings import Signal
from ..._logic.gf2 import set_bits
from ..._logic.netlist import NetlistBuilder
from ..._problem.condition import Condition
from ..._problem.formulas import Clause
from ..._problem.operations.inputs import Bit
from ..._problem.operations.polynomials import OutOfReach
from ..._problem.operations.sums import Total
from ..._problem.operations.term import width_of
from ..._problem.operations.truths import AllTrue, IsNonNegative, IsZero
from ..._problem.output import Output
from ..._problem.quantity import part_of
from ..._problem.relation import Relation
from ..._problem.shapes import and_terms, clause_of
from ..gate_sets.objectives import BY_CX, Metric
from ..plan.block import Block, Step, X
from ..search import Effort, Memo, OutOfEffort
from ..statements.digits import Weights
from ..statements.leaf import Leaf
from . import clauses, outputs
from .accumulating import Accumulator, Register
from .atom import KINDS, Atom, ExactForm, Wishes
from .netlists.compiler import clean_leaf
from .outputs import OutputAtom

_TINY = 40  # A relation of so few terms may be cheapest as a formula.
_LONGEST_FORMULA = 2_000
_DIGIT_TERMS = 5_000_000  # Of an equality, times its digits.
# The products that one relation may multiply out to: a few, and more for each bit that its adders
# would sum. With more than that, an accumulator takes far more gates than the adders.
_PRODUCTS, _PRODUCTS_A_BIT = 1_000, 8


class EqualityAtom(Atom):
    """A polynomial in the inputs ``reads``, whose lowest ``width`` digits must be 0.

    It has no leaf of its own. ``predicates/digits.py`` gives it one for each digit.
    """

    def __init__(self, source: Condition, weights: Weights, reads: tuple[int, ...], width: int):
        self._source, self.weights, self.reads, self.width = source, weights, reads, width

    @property
    def tests(self) -> tuple[Condition]:
        return (self._source,)

    def leaf(self, metric: Metric) -> None:
        return None


class SumAtom(Atom):
    """One part of the relation ``source``, with an accumulator."""

    def __init__(self, source: Condition, part: Relation, accumulator: Accumulator) -> None:
        quantity = part.quantity
        position, is_negated = quantity.without_negation(len(quantity.terms) - 1)
        term = quantity.terms[position]
        plain = accumulator.leaf(term)
        steps: list[Step] = [(plain.block, None)]
        if is_negated:
            steps.append((X, (0,)))
        self._leaf = Leaf(Block(steps, int(part.is_formula)), plain.reads, plain.workspace)
        self._source, self.workspace = source, plain.workspace
        is_comparison = isinstance(term, IsZero | IsNonNegative) and not is_negated
        self._register = accumulator.register(term) if is_comparison else None

    @property
    def tests(self) -> tuple[Condition]:
        return (self._source,)

    def register(self) -> Register | None:
        return self._register

    def leaf(self, metric: Metric) -> Leaf:
        return self._leaf


class _Clauses(clauses.ClauseGroup):
    """Clauses that relations came down to."""

    def __init__(self, group: clauses.ClauseGroup, sources: dict[object, Condition]) -> None:
        super().__init__(group.failures, group.cubes)
        self._sources = tuple(sources[clause.identity] for clause in group.tests)

    @property
    def tests(self) -> tuple[Condition, ...]:
        return self._sources


def atoms(relations: Sequence[Relation], wishes: Wishes) -> list[Atom]:
    found: list[Atom] = []
    as_logic: list[tuple[Condition, Condition]] = []
    for source in dict.fromkeys(relations):
        if wishes.sums == "adders" and source.is_formula:
            as_logic.append((source, source))
            continue
        parts = wishes.memo.once(_accumulated, source, wishes)
        found += [part for part in parts if isinstance(part, Atom)]
        as_logic += [(source, part) for part in parts if isinstance(part, Relation)]
    if not found:  # Then it is the very netlist of the adders, and shares all the work on that.
        as_logic = [(source, source) for source in dict.fromkeys(relations)]
    return found + _logic_atoms(as_logic, wishes)


def _accumulated(source: Relation, wishes: Wishes) -> tuple[Atom | Relation, ...]:
    """Each part of a relation as an atom, or as it is where logic serves better."""
    effort = Effort(_allowed_products(source))
    try:
        return tuple(
            _equality_atom(source, part, wishes, effort)
            or _sum_atom(source, part, wishes, effort)
            or part
            for part in _parts(source, effort)
        )
    except OutOfEffort:
        return (source,)


def _allowed_products(relation: Relation) -> float:
    """A user's own circuit must run, so it has no other way than an accumulator."""
    if not relation.is_formula:
        return inf
    quantity = relation.quantity
    widths = [width_of(bounds) for bounds in quantity.bounds]
    summed = sum(term.summed_bits([widths[at] for at in term.operands]) for term in quantity.terms)
    return _PRODUCTS + _PRODUCTS_A_BIT * (summed + len(quantity.terms))


def exact(relation: Relation) -> ExactForm:
    if not relation.is_formula and (
        atom := _sum_atom(relation, relation, Wishes(BY_CX), Effort(inf))
    ):
        return ExactForm(leaf=atom.leaf(BY_CX))
    signal = relation.to_signal(builder := NetlistBuilder(relation.span))
    return ExactForm(output=Output(builder.build(), signal))


def _parts(relation: Relation, effort: Effort) -> Iterator[Relation]:
    """The operands of an AND at the top, or else the relation itself."""
    terms = relation.quantity.terms
    if not isinstance(terms[-1], AllTrue):
        yield relation
        return
    for position in terms[-1].operands:
        part = part_of(terms, position)
        effort.spend(len(part.terms))  # Parts that share most of their terms repeat them all.
        yield Relation(part)


def _accumulator(part: Relation, wishes: Wishes, effort: Effort) -> Accumulator:
    by_phases = wishes.sums == "phases"
    return Accumulator(part.quantity, lambda inner: _leaf_of(inner, wishes), by_phases, effort)


def _equality_atom(
    source: Relation, part: Relation, wishes: Wishes, effort: Effort
) -> EqualityAtom | None:
    """``None`` for an equality of just two words too, whose digits are plain logic."""
    term = part.quantity.terms[-1]
    if wishes.sums != "digits" or not isinstance(term, IsZero):
        return None
    try:
        found = _accumulator(part, wishes, effort).weights(term)
    except OutOfReach:
        return None
    if found is None:
        return None
    weights, low_and_high = found[0], part.quantity.bounds[term.operands[0]]
    width = max(map(abs, low_and_high)).bit_length()
    heights = Counter(
        at for product in weights if product for at in set_bits(abs(weights[product]))
    )
    has_carries = max(heights.values(), default=0) > 2 or max(map(len, weights), default=0) > 1
    is_within_reach = 0 < len(weights) * width <= _DIGIT_TERMS
    return EqualityAtom(source, *found, width) if has_carries and is_within_reach else None


def _sum_atom(source: Relation, part: Relation, wishes: Wishes, effort: Effort) -> SumAtom | None:
    """``None`` where logic serves better. A user's own circuit must run, so it is never logic."""
    quantity = part.quantity
    position, _ = quantity.without_negation(len(quantity.terms) - 1)
    if isinstance(quantity.terms[position], Bit | Total):
        return None
    try:
        atom = SumAtom(source, part, _accumulator(part, wishes, effort))
    except OutOfReach:
        if part.is_formula:
            return None
        raise OracleError(
            "Your own circuits are nested too deeply under |, ~ and at_least. Use fewer levels."
        ) from None
    if part.is_formula and len(quantity.terms) <= _TINY:
        leaves = [logic.leaf(wishes.metric) for logic in _logic_atoms([(source, part)], wishes)]
        prices = [wishes.metric.price(leaf.block) for leaf in leaves if leaf]
        own_price = wishes.metric.price(atom.leaf(wishes.metric).block)
        if len(prices) == len(leaves) and 2 * sum(prices) <= own_price:
            return None
    return atom


def signals(relations: Sequence[Relation], builder: NetlistBuilder, memo: Memo) -> list[Signal]:
    parts = memo.once(_as_logic, tuple((whole, whole) for whole in dict.fromkeys(relations)))
    found = [part.to_signal(builder) for _, part in parts if isinstance(part, Clause)]
    wide = [part for _, part in parts if isinstance(part, Output)]
    return found + (outputs.signals(wide, builder, memo) if wide else [])


def _logic_atoms(parts: Sequence[tuple[Condition, Condition]], wishes: Wishes) -> list[Atom]:
    """The outputs that are clauses are grouped as clauses."""
    output_atoms: dict[int, Atom] = {}
    sources: dict[object, Condition] = {}
    found = []
    for source, part in wishes.memo.once(_as_logic, tuple(parts)):
        if isinstance(part, Clause):
            sources.setdefault(part.identity, source)
            found.append(part)
        else:
            output_atoms.setdefault(part.signal, OutputAtom(source, output=part))
    return [
        *(_Clauses(group, sources) for group in clauses.atoms(found, wishes)),
        *output_atoms.values(),
    ]


def _as_logic(
    parts: tuple[tuple[Condition, Condition], ...],
) -> list[tuple[Condition, Clause | Output]]:
    """Each source with what must hold for its part: clauses, and outputs of one netlist."""
    builder = NetlistBuilder(max((part.span for _, part in parts), default=0))
    roots = [(source, part.to_signal(builder)) for source, part in parts]
    netlist = builder.build()
    return [
        (source, clause_of(netlist, term) or Output(netlist, term))
        for source, root in roots
        for term in and_terms(netlist, root)
    ]


def _leaf_of(condition: Condition, wishes: Wishes) -> Leaf:
    """The leaf of a constraint that a relation counts."""
    wishes = replace(wishes, sums="counter") if wishes.sums == "digits" else wishes
    for atom in KINDS[type(condition)].atoms([condition], wishes):
        leaf = atom.leaf(wishes.metric)
        if atom.output and not (leaf and wishes.metric.count(leaf.block) <= _LONGEST_FORMULA):
            return clean_leaf(atom.output, wishes.metric)
        if leaf:
            return leaf
    return Leaf(Block(), ())
