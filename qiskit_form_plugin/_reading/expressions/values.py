"""What each operator of an expression makes of its operands."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ..._errors import quoted
from ..._logic.netlist import Netlist, NetlistBuilder
from ..._problem.arithmetic import COMPARISONS, Arithmetic, Sum, added, opposite
from ..._problem.operations.inputs import Bit
from ..._problem.output import Output
from ..._problem.variables import Variable
from .text import Text, Token

# Stands for the expression's netlist, which is whole only once every statement is read.
_UNFINISHED = Netlist(0, ())

_LOGIC = {"or": "any_of", "xor": "parity", "and": "all_of", "|": "any_of", "^": "parity"}
_LOGIC |= {"&": "all_of"}


@dataclass(slots=True)
class Value:
    """A formula of bits alone is a ``signal``, and anything else is a ``number``.

    Attributes:
        terms: The operands, if it is an AND.
        bare: The operator &, | or ^, if that made it and no bracket is around it.
        span: Where it starts and ends in the text, with any brackets around it.
        inside: The same without those brackets.
    """

    signal: int | None = None
    number: Sum | None = None
    is_truth: bool = True
    terms: Sequence[Value] = ()
    bare: Token | None = None
    span: tuple[int, int] = (0, 0)
    inside: tuple[int, int] = (0, 0)

    def at(self, start: int, end: int) -> Value:
        self.span = self.inside = start, end
        return self


class Values:
    """Builds values, and notes what may show a name that should have been declared.

    Attributes:
        spans: Where each signal that is an operand of an AND stands in the text.
        counted_bits: The qubits of bits that were used as numbers.
        settled: Comparisons that no input can change, each with the bits in it.
    """

    def __init__(self, text: Text, variables: Sequence[Variable], num_inputs: int) -> None:
        self._text, self._variables = text, {variable.name: variable for variable in variables}
        self.logic, self.arithmetic = NetlistBuilder(num_inputs), Arithmetic()
        self.spans: dict[int | None, tuple[int, int]] = {}
        self.counted_bits: dict[int, None] = {}
        self.settled: list[tuple[Token, list[int]]] = []

    def operand(self, token: Token) -> Value:
        if token.kind == "number":
            number = self._text.number(token)
            return Value(number) if number <= 1 else Value(None, Sum(number), False)
        variable = self._variables[token.text]
        if variable.is_bit:
            return Value(self.logic.input(variable.start))
        return Value(None, variable.value(self.arithmetic), False)

    def number(self, value: Value) -> Sum:
        if value.signal is None:
            assert value.number is not None
            return value.number
        node, negated = divmod(value.signal, 2)
        if not node:
            return Sum(negated)
        if node > self.logic.num_inputs:
            return self.arithmetic.holds(Output(_UNFINISHED, value.signal))
        self.counted_bits[node - 1] = None
        bit = self.arithmetic.bit(node - 1)
        return opposite(bit) if negated else bit

    def prefixed(self, operator: Token, value: Value) -> Value:
        if operator.kind in ("-", "+"):
            return Value(
                None, added([(-1 if operator.kind == "-" else 1, self.number(value))]), False
            )
        self._require_truth(operator, [value])
        if value.signal is None:
            return Value(None, opposite(self.number(value)))
        return Value(value.signal ^ 1)

    def called(self, function: Token, values: Sequence[Value]) -> Value:
        numbers = list(map(self.number, values))
        if function.text == "all_different":
            if (
                len(bits := [b for n in numbers if len(n.weights) == 1 for b in self._bits_in(n)])
                > 2
            ):
                self.settled.append((function, bits))
            return Value(None, self.arithmetic.all_different(numbers))
        if len(numbers) != 1:
            raise self._text.error(function.position, "abs takes one value")
        return Value(None, self.arithmetic.absolute(numbers[0]), False)

    def joined(self, operators: Sequence[Token], values: Sequence[Value]) -> Value:
        """The operators all bind equally tightly."""
        first = operators[0]
        if first.kind in _LOGIC:
            return self._logic(first, values)
        if first.kind in COMPARISONS:
            return self._chain(operators, values)
        numbers = list(map(self.number, values))
        if first.kind == "*":
            result = numbers[0]
            for number in numbers[1:]:
                result = self.arithmetic.product(result, number)
        else:
            signs = [1, *(-1 if operator.kind == "-" else 1 for operator in operators)]
            result = added(zip(signs, numbers, strict=True))
        return Value(None, result, False)

    def _logic(self, operator: Token, values: Sequence[Value]) -> Value:
        self._require_truth(operator, values)
        operation, bare = _LOGIC[operator.kind], None if operator.kind.isalpha() else operator
        if all(value.signal is not None for value in values):
            signal = getattr(self.logic, operation)([value.signal for value in values])
            if operation == "all_of":
                self.spans.update((value.signal, value.inside) for value in values)
            return Value(signal, bare=bare)
        number = getattr(self.arithmetic, operation)(list(map(self.number, values)))
        return Value(None, number, True, values if operation == "all_of" else (), bare)

    def _chain(self, operators: Sequence[Token], values: Sequence[Value]) -> Value:
        for value in values:
            if value.bare and (len(values) > 2 or not all(other.is_truth for other in values)):
                raise self._text.error(value.bare.position, _needs_brackets(value.bare))
        truths = []
        for operator, (left, right) in zip(
            operators, pairwise(map(self.number, values)), strict=True
        ):
            truths.append(self.arithmetic.compare(left, operator.kind, right))
            if not truths[-1].weights:
                self.settled.append((operator, self._bits_in(added([(1, left), (-1, right)]))))
        return Value(None, self.arithmetic.all_of(truths))

    def _bits_in(self, number: Sum) -> list[int]:
        terms = self.arithmetic.quantity(number).terms
        return [t.data for t in terms if isinstance(t, Bit) and t.data in self.counted_bits]

    def _require_truth(self, operator: Token, values: Sequence[Value]) -> None:
        if not all(value.is_truth for value in values):
            advice = "compare them, as in (a != 0)"
            advice += f". Also, {_needs_brackets(operator)}" * (operator.kind in "&|^")
            if operator.kind == "^":
                advice = "for a power write a product, as in x*x"
            raise self._text.error(
                operator.position,
                f"{quoted(operator.text)} takes truth values, not integers; {advice}",
            )


def _needs_brackets(operator: Token) -> str:
    return (
        f"{operator.text} binds tighter than a comparison, so write brackets, as in "
        f"(a != b) {operator.text} (c != d)"
    )
