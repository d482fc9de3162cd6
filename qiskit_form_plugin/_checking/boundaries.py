"""Inputs on both sides of each boundary, where an off-by-one shows.

A circuit for ``a <= b`` passes for ``a < b`` on every input but those with ``a == b``, and random
inputs never have that. Three ways lead to such inputs: a question for the SAT solver about each
comparison, bisection of a number between two verdicts, and a sweep over an integer's low bits.
A digit of a value that is nearly always the same is such a boundary too.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from .._logic.planes import all_inputs, planes_of
from .._problem.arithmetic import Arithmetic, Sum
from .._problem.condition import Condition, Inputs
from .._problem.operations.sums import Total
from .._problem.operations.term import Truth, width_of
from .._problem.operations.words import Digit
from .._problem.problem import Problem
from .._problem.quantity import Quantity, part_of
from .._problem.relation import Relation
from .meaning import digits_of

Row = tuple[int, ...]  # The value of each input, qubit 0 first.


def deciding_quantities(
    problem: Problem, conditions: Sequence[Condition]
) -> Iterator[tuple[int, Quantity]]:
    """Those of the constraints, each with its index, and the value's, with the index after all."""
    for index, condition in enumerate(conditions):
        if isinstance(condition, Relation):
            yield index, condition.quantity
    for word in problem.value.words if problem.value else ():
        yield len(conditions), word


def on_an_edge(quantity: Quantity) -> Iterator[Condition]:
    """Conditions that each say: a comparison is at its edge, and it decides this quantity."""
    for position, term in enumerate(quantity.terms):
        if not isinstance(term, Truth):
            continue
        for edge in term.edges:
            terms = Arithmetic()
            operand = terms.include(part_of(quantity.terms, term.operands[0]))
            verdicts = [terms.include(_with_constant(quantity, position, v)) for v in (0, 1)]
            is_decisive = terms.compare(verdicts[0], "!=", verdicts[1])
            is_at_edge = terms.compare(operand, "==", Sum(edge))
            yield Relation(terms.quantity(terms.all_of([is_at_edge, is_decisive])))


def _with_constant(quantity: Quantity, position: int, value: int) -> Quantity:
    terms = list(quantity.terms)
    terms[position] = Total((), (value,))
    return Quantity(tuple(terms))


def unseen_digits(problem: Problem, in_place: bool, rows: Sequence[Row]) -> Iterator[Condition]:
    """For each digit of the value that is the same in all rows, a condition that says it is not.

    In place, a digit counts as 1 where it changes its qubit.
    """
    if problem.value is None or not rows:
        return
    planes, first_qubit = planes_of(rows, problem.num_inputs), 0
    inputs = Inputs(planes, len(rows))
    words = problem.value.words
    widths = problem.value.widths or [width_of(word.bounds[-1]) + 1 for word in words]
    for word, width in zip(words, widths, strict=True):
        for place, plane in enumerate(digits_of(word, inputs, width)):
            plane ^= planes[first_qubit + place] if in_place else 0
            if plane in (0, inputs.ones):
                terms = Arithmetic()
                digit = Quantity((*word.terms, Digit((len(word.terms) - 1,), place)))
                old = terms.bit(first_qubit + place) if in_place else Sum(0)
                unusual = terms.parity([terms.include(digit), old, Sum(plane & 1)])
                yield Relation(terms.quantity(unusual))
        first_qubit += width


def numbers_in(problem: Problem) -> list[list[int]]:
    """The qubits of each number: of an integer, or of a netlist's inputs a[0], a[1], ..."""
    by_stem: dict[str, list[int]] = {}
    for qubit, name in enumerate(problem.variables):
        if name.endswith("]"):
            by_stem.setdefault(name.rpartition("[")[0], []).append(qubit)
    return [qubits for qubits in by_stem.values() if len(qubits) > 1]


def last_and_next(problem: Problem, solution: Row, number: Sequence[int]) -> Iterator[Row]:
    """Move one number of a solution up, and down: a last solution, and the input beyond it."""

    def with_code(code: int) -> Row:
        row = list(solution)
        for place, qubit in enumerate(number):
            row[qubit] = code >> place & 1
        return tuple(row)

    start = sum(solution[qubit] << place for place, qubit in enumerate(number))
    for direction, outside in ((-1, -1), (1, 1 << len(number))):
        inside = start
        if not problem.marked(with_code(start + direction), 1):
            outside = start + direction
        while abs(outside - inside) > 1:
            middle = (inside + outside) // 2
            if problem.marked(with_code(middle), 1):
                inside = middle
            else:
                outside = middle
        yield with_code(inside)
        yield with_code(outside)


def swept(solution: Row, qubits: Sequence[int]) -> tuple[list[int], int]:
    """The bit planes of a solution with every value on some qubits, and how many inputs that is."""
    ((counting, count),) = all_inputs(len(qubits), len(qubits))
    planes = [bit * ((1 << count) - 1) for bit in solution]
    for qubit, plane in zip(qubits, counting, strict=True):
        planes[qubit] = plane
    return planes, count
