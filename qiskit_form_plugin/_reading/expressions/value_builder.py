"""What each operator of an expression makes of its operands."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from ..._logic.netlist import Netlist, NetlistBuilder
from ..._problem.arithmetic import (
    COMPARISONS,
    MAX_VALUE_BITS,
    ONE,
    Sum,
    TooLarge,
    added,
    content,
    divided_exactly,
    opposite,
)
from ..._problem.operations.inputs import Bit
from ..._problem.operators import Operators, complement
from ..._problem.output import Output
from ..._problem.variables import Variable
from .text import Text, Token
from .value import TextSpan, Value

TESTS = (*COMPARISONS, "in", "not in")
MAX_TABLE_LEVELS = 20

# Stands for the expression's netlist, which is whole only once every statement is read.
_UNFINISHED = Netlist(0, ())

_LOGIC = {"or": "any_of", "xor": "parity", "and": "all_of"}
_LOGIC |= {"|": "any_of", "^": "parity", "&": "all_of"}
_LIKE_A_POWER = re.compile(r"\^[2-9](?!\w)|\^\s+[23](?!\w)|(?<=\b2)\^")


class ValueBuilder:
    """Builds values, and notes what may show a name that should have been declared.

    Attributes:
        spans: Where each signal that is an operand of an AND stands in the text.
        counted_bits: The qubits of bits that were used as numbers.
        settled: Comparisons that no input can change, each with the bits in it.
    """

    def __init__(self, text: Text, variables: Sequence[Variable], num_inputs: int) -> None:
        self._text, self._variables = text, {variable.name: variable for variable in variables}
        self.logic, self.arithmetic = NetlistBuilder(num_inputs), Operators()
        self.spans: dict[int | None, TextSpan] = {}
        self.counted_bits: dict[int, None] = {}
        self.settled: list[tuple[Token, list[int]]] = []

    def operand(self, token: Token) -> Value:
        if token.kind == "number":
            number = self._text.number(token)
            return Value(number, as_word=number) if number <= 1 else Value(None, Sum(number), False)
        if token.kind == "decimal":
            digits, scale = self._text.decimal(token)
            return self._made(Sum(digits), [], scale=scale)
        variable = self._variables[token.text]
        if variable.is_bit:
            return Value(self.logic.input(variable.start))
        return Value(None, variable.value(self.arithmetic), False)

    def scaled(self, values: Sequence[Value], as_words: bool = False) -> tuple[list[Sum], int]:
        """Their numbers, times the least scale that makes them all whole, and that scale."""
        for value in values:
            if not as_words and (value.as_word or 0) < 0:
                truth, word = value.signal, value.as_word
                message = f"this counts as the truth value {truth}, where Python has {word}"
                self._text.warn(value.span[0], f"{message}. Write the number that you mean")
        read = self._word if as_words else self.number
        if (scale := math.lcm(*(value.scale for value in values))) == 1:
            return list(map(read, values)), 1
        pairs = ((Sum(scale // own.scale), read(replace(own, scale=1))) for own in values)
        return [self.arithmetic.product(*pair) for pair in pairs], scale

    def number(self, value: Value) -> Sum:
        if value.scale != 1:
            raise self._text.error(
                value.span[0],
                "a whole number is needed here, but this has decimals, which can only be added, "
                "multiplied and compared; scale it",
            )
        if value.items is not None:
            raise self._text.error(
                value.span[0], "this is a table, not a number; pick an entry, as in [7, 1, 8][i]"
            )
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

    def flattened(self, values: Sequence[Value]) -> Iterator[Value]:
        """These values, with tables opened up."""
        for value in values:
            if value.is_set:
                raise self._text.error(value.span[0], "a set has no order; write a table, in [ ]")
            yield from self.flattened(value.items) if value.items else [value]

    def prefixed(self, operator: Token, value: Value) -> Value:
        if operator.kind in ("-", "+"):
            sign = -1 if operator.kind == "-" else 1
            (number,), scale = self.scaled([value])
            return self._made(added([(sign, number)]), [value], scale=scale)
        if operator.kind == "~" and not value.is_truth:
            return self._made(complement(self.number(value)), [value])
        if value.signal is None:
            return self._made(opposite(self._truth(value)), [value], is_truth=True)
        is_word = operator.kind == "~" and value.as_word is not None
        return Value(value.signal ^ 1, as_word=~(value.as_word or 0) if is_word else None)

    def listed(self, opening: Token, values: Sequence[Value]) -> Value:
        levels, first = 1, values[0]
        while first.items:
            levels, first = levels + 1, first.items[0]
        if levels > MAX_TABLE_LEVELS:
            raise TooLarge(f"tables nest over the limit of {MAX_TABLE_LEVELS}")
        is_defined = self._all_defined(values)
        return Value(None, None, False, values, is_defined, is_set=opening.kind == "{")

    def indexed(self, opening: Token, table: Value, index: Value) -> Value:
        if table.items is None or table.is_set:
            raise self._text.error(
                opening.position,
                "only a table takes an index; list its entries, as in [a, b, c][i]",
            )
        entry = self._entry(table.items, self._word(index))
        return replace(entry, is_defined=self._all_defined([table, index, entry]))

    def called(self, function: Token, values: Sequence[Value]) -> Value:
        name, terms = function.text, self.arithmetic
        items = values[0].items if len(values) == 1 and name not in ("abs", "pow") else None
        if items and values[0].is_set and name in ("sum", "all_different"):
            raise self._text.error(function.position, "a set drops repeats; write a table, in [ ]")
        numbers, scale = self.scaled(items or values)
        if name == "all_different":
            bits = [bit for own in numbers if len(own.weights) == 1 for bit in self._bits_in(own)]
            if len(bits) > 2:
                self.settled.append((function, bits))
            return self._made(terms.all_different(numbers), values, is_truth=True)
        if name == "sum":
            return self._made(added((1, number) for number in numbers), values, scale=scale)
        if name in ("min", "max"):
            best = terms.extreme(numbers, "<" if name == "min" else ">")
            return self._made(best, values, scale=scale)
        if name == "abs" and len(numbers) == 1:
            return self._made(terms.absolute(numbers[0]), values, scale=scale)
        if name == "pow" and len(numbers) in (2, 3):
            numbers = list(map(self.number, values))
            return self._made(terms.power(*numbers), values, map(terms.truth, numbers[2:]))
        count = "one value" if name == "abs" else "a base, an exponent and perhaps a modulus"
        raise self._text.error(function.position, f"{name} takes {count}")

    def joined(self, operators: Sequence[Token], values: Sequence[Value]) -> Value:
        """The operators all bind equally tightly."""
        kind = operators[0].kind
        if kind in ("if", "else"):
            return self._conditional(operators, values)
        if kind in TESTS:
            return self._chain(operators, values)
        if kind in _LOGIC and all(value.is_truth for value in values):
            return self._logic(operators[0], values)
        if kind in ("and", "or"):
            return self._first_that_decides(kind, values)
        if kind == "xor":
            raise self._text.error(
                operators[0].position, "xor takes truth values; for words, use ^"
            )
        return self._arithmetic(operators, values)

    def _arithmetic(self, operators: Sequence[Token], values: Sequence[Value]) -> Value:
        terms, first = self.arithmetic, operators[0]
        # A sum or a product of truth values counts ~1 as 0, and does not take it as a word.
        is_plain = all(operator.kind in ("+", "-", "*") for operator in operators)
        if is_plain and first.kind == "*":
            numbers = [self.scaled([value])[0][0] for value in values]
            scale = math.prod(value.scale for value in values)
        else:
            numbers, scale = self.scaled(values) if is_plain else (list(map(self._word, values)), 1)
        if first.kind in ("+", "-") and not any(map(terms.count_words, numbers)):
            signs = [1, *(-1 if operator.kind == "-" else 1 for operator in operators)]
            return self._made(added(zip(signs, numbers, strict=True)), values, scale=scale)
        is_power, guards = first.kind == "**", []
        result = numbers.pop(-1 if is_power else 0)
        for operator, number in zip(operators, numbers[::-1] if is_power else numbers, strict=True):
            operands = (number, result) if is_power else (result, number)
            if operator.kind == "*" and scale > 1:
                result = terms.narrow_product(*operands)
                continue
            result, is_defined = terms.apply(operator.kind, *operands)
            guards.append(is_defined)
            if operator.kind == "^" and _LIKE_A_POWER.match(self._text.text, operator.position):
                message = "^ is the XOR of two integers. For a power, write **"
                self._text.warn(operator.position, message)
        value = self._made(result, values, guards, scale=scale)
        if first.kind in _LOGIC:
            value.bare = first
            value.joins_truths = any(own.is_truth and own.as_word is None for own in values)
        return value

    def _logic(self, operator: Token, values: Sequence[Value]) -> Value:
        operation, bare = _LOGIC[operator.kind], None if operator.kind.isalpha() else operator
        if all(value.signal is not None for value in values):
            signal = getattr(self.logic, operation)([value.signal for value in values])
            if operation == "all_of":
                self.spans.update((value.signal, value.inside) for value in values)
            return Value(signal, bare=bare, joins_truths=True)
        numbers = list(map(self.number, values))
        if operator.kind in ("and", "or"):
            goes_on = numbers if operator.kind == "and" else list(map(opposite, numbers))
            is_defined = self._defined_in_turn([value.is_defined for value in values], goes_on)
        else:
            is_defined = self._all_defined(values)
        number = getattr(self.arithmetic, operation)(numbers)
        parts = values if operation == "all_of" else ()
        return Value(None, number, True, None, is_defined, parts, bare, joins_truths=True)

    def _first_that_decides(self, kind: str, values: Sequence[Value]) -> Value:
        """``and`` or ``or`` on integers, which gives one of them."""
        result = values[-1]
        for value in reversed(values[:-1]):
            arms = (result, value) if kind == "and" else (value, result)
            result = self._choice(value, *arms)
        return result

    def _conditional(self, operators: Sequence[Token], values: Sequence[Value]) -> Value:
        for index, operator in enumerate(operators):
            is_last_if = index == len(operators) - 1 and operator.kind == "if"
            if operator.kind != ("if", "else")[index % 2] or is_last_if:
                raise self._text.error(operator.position, "a choice is written 'x if test else y'")
        result = values[-1]
        for at in reversed(range(0, len(values) - 1, 2)):
            result = self._choice(values[at + 1], values[at], result)
        return result

    def _choice(self, test: Value, if_true: Value, if_false: Value) -> Value:
        terms, truth = self.arithmetic, self._truth(test)
        arms, scale = self.scaled([if_true, if_false], as_words=True)
        number = terms.select(truth, arms[0], arms[1])
        is_defined = terms.select(truth, if_true.is_defined, if_false.is_defined)
        is_truth = if_true.is_truth and if_false.is_truth and terms.is_truth(number)
        return self._made(number, [test], [is_defined], is_truth, scale)

    def _chain(self, operators: Sequence[Token], values: Sequence[Value]) -> Value:
        terms, are_truths = self.arithmetic, all(value.is_truth for value in values)
        for value in values:
            if value.bare and (len(values) > 2 or (value.joins_truths and not are_truths)):
                raise self._text.error(value.bare.position, _needs_brackets(value.bare))
        truths = []
        for operator, (left, right) in zip(operators, pairwise(values), strict=True):
            if operator.kind in COMPARISONS:
                (number, other), _ = self.scaled([left, right])
                truths.append(terms.compare(number, operator.kind, other))
                number = added([(1, number), (-1, other)])
            elif right.items is None:
                raise self._text.error(right.span[0], "list the members, as in x in {2, 3, 5}")
            else:
                sought = replace(left, as_word=None)
                (number, *members), _ = self.scaled([sought, *right.items], as_words=True)
                truth = terms.is_among(number, members)
                truths.append(truth if operator.kind == "in" else opposite(truth))
            if not truths[-1].weights:
                self.settled.append((operator, self._bits_in(number)))
        defined = [value.is_defined for value in values]
        is_defined = self._defined_in_turn(defined, [ONE, *truths])
        return Value(None, terms.all_of(truths), is_defined=is_defined)

    def _entry(self, items: Sequence[Value], index: Sum) -> Value:
        """Among tables, it is the table of the entries that the index picks from each column."""
        if items[0].items is None:
            entries, scale = self.scaled(items, as_words=True)
            number, is_defined = self.arithmetic.indexed(entries, index)
            if is_truth := all(own.is_truth and (own.as_word or 0) >= 0 for own in items):
                number = self.arithmetic.truth(number)
            return Value(None, number, is_truth, is_defined=is_defined, scale=scale)
        for item in items:
            if item.items is None or item.is_set or len(item.items) != len(items[0].items):
                raise self._text.error(item.span[0], "make each row as long as the first, in [ ]")
        columns = zip(*(item.items or () for item in items), strict=True)
        row = [self._entry(column, index).at(*items[0].span) for column in columns]
        return Value(None, None, False, row, row[0].is_defined)

    def _defined_in_turn(self, defined: Sequence[Sum], goes_on: Sequence[Sum]) -> Sum:
        """Python looks at an operand only if it went on after each earlier one."""
        terms, result = self.arithmetic, ONE
        for own, is_followed in reversed(list(zip(defined, goes_on, strict=True))):
            if result != ONE:
                result = terms.any_of([opposite(is_followed), result])
            result = terms.all_of([own, result])
        return result

    def _made(
        self,
        number: Sum,
        operands: Sequence[Value],
        guards: Iterable[Sum] = (),
        is_truth: bool = False,
        scale: int = 1,
    ) -> Value:
        if scale > 1:
            if scale.bit_length() > MAX_VALUE_BITS:
                raise TooLarge(f"decimals pass the limit of {MAX_VALUE_BITS:,} bits")
            factor = math.gcd(scale, content(number))
            number, scale = divided_exactly(number, factor), scale // factor
        is_defined = self.arithmetic.all_of([self._all_defined(operands), *guards])
        return Value(None, number, is_truth, is_defined=is_defined, scale=scale)

    def _all_defined(self, values: Sequence[Value]) -> Sum:
        return self.arithmetic.all_of(value.is_defined for value in values)

    def _word(self, value: Value) -> Sum:
        return self.number(value) if value.as_word is None else Sum(value.as_word)

    def _truth(self, value: Value) -> Sum:
        return self.arithmetic.truth(self.scaled([value])[0][0])

    def _bits_in(self, number: Sum) -> list[int]:
        terms = self.arithmetic.quantity(number).terms
        return [t.data for t in terms if isinstance(t, Bit) and t.data in self.counted_bits]


def _needs_brackets(operator: Token) -> str:
    advice = ". For a power, write **" if operator.kind == "^" else ""
    return (
        f"{operator.text} binds tighter than a comparison, so write brackets, as in "
        f"(a != b) {operator.text} (c != d){advice}"
    )
