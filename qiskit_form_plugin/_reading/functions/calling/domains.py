"""All the values that the arguments of a call can take, where those are few.

A table is indexed by the integers in the arguments, or else by the input bits that those are
computed from, if they are fewer.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any

from ...._problem.arithmetic import ONE, Sum, added, opposite
from ...._problem.condition import Inputs
from ...._problem.operations.inputs import Bit
from ..stand_ins import storage
from ..stand_ins.heap import shape_of
from ..stand_ins.kinds import KINDS
from ..stand_ins.reach import ATOMS, StandIn, attributes_of, holds_stand_in
from ..stand_ins.text import Text
from ..stand_ins.traced import Bytes, Traced
from ..stand_ins.varying import Either
from ..tracing.trace import Trace
from .purity import NoTable, Run

MAX_BITS = 12

Row = tuple[int, ...]  # A value for each of the numbers.
Copies = dict[int, Any]  # By the id of the user's container.
Builder = Callable[[Row, Copies], Any]


class Domain:
    """Raises ``NoTable`` if they are too many.

    Attributes:
        numbers: The distinct integers that depend on the variables.
        bits: The inputs that those depend on, if they are few.
        constants: The other parts of the arguments.
        shape: Equal for two calls whose arguments are put together alike.
    """

    def __init__(
        self,
        trace: Trace,
        given: Sequence[Any],
        named: Mapping[str, Any],
        most_bits: int = MAX_BITS,
    ) -> None:
        self._terms = trace.terms
        self.numbers: dict[Sum, int] = {}
        self.constants: list[Any] = []
        self.shape: list[Any] = [len(given), *named]
        self._open: set[int] = set()
        self._containers: dict[int, int] = {}
        self._given = list(map(self._builder, given))
        self._named = {name: self._builder(value) for name, value in named.items()}
        self._ranges = [trace.declared.get(own) or trace.terms.bounds(own) for own in self.numbers]
        self._widths = [(high - low).bit_length() for low, high in self._ranges]
        self.bits = self._input_bits(most_bits)
        if self.bits is None and sum(self._widths) > most_bits:
            raise NoTable(
                f"its variables have {sum(self._widths):,} bits, over the limit of {most_bits}. "
                "Narrow them, or write this step in plain Python"
            )

    def rows(self) -> tuple[Sum, dict[int, Row]]:
        """The index, and what the numbers are at each value that it can take."""
        if self.bits is not None and len(self.bits) < sum(self._widths):
            return self._by_bits(self.bits)
        shifts = [sum(self._widths[:at]) for at in range(len(self._widths))]
        lows = [low for low, _ in self._ranges]
        start = sum(low << shift for low, shift in zip(lows, shifts, strict=True))
        index = added(zip((1 << own for own in shifts), self.numbers, strict=True), -start)
        rows = product(*(range(low, high + 1) for low, high in self._ranges))
        return index, {sum(map(int.__lshift__, row, shifts)) - start: row for row in rows}

    def run(self, row: Row) -> Run:
        copies: Copies = {}
        given = [build(row, copies) for build in self._given]
        named = {name: build(row, copies) for name, build in self._named.items()}
        return Run(given, named, list(copies.values()))

    def _by_bits(self, bits: list[int]) -> tuple[Sum, dict[int, Row]]:
        count, planes = 1 << len(bits), [0] * (max(bits, default=0) + 1)
        for place, bit in enumerate(bits):
            planes[bit] = sum(1 << at for at in range(count) if at >> place & 1)
        columns = [
            self._terms.quantity(own).values(Inputs(planes, count)).tolist() for own in self.numbers
        ]
        index = added((1 << place, self._terms.bit(bit)) for place, bit in enumerate(bits))
        return index, dict(enumerate(zip(*columns, strict=True)))

    def _input_bits(self, most: int) -> list[int] | None:
        """``None`` if there are too many."""
        seen = {at for number in self.numbers for at, _ in number.weights}
        waiting, bits = list(seen), list[int]()
        while waiting and len(bits) <= most:
            if isinstance(term := self._terms.terms[waiting.pop()], Bit):
                bits.append(term.data)
            waiting += (new := set(term.operands) - seen)
            seen |= new
        return sorted(bits) if len(bits) <= most else None

    def _builder(self, value: Any) -> Builder:
        kind = type(value)
        if not holds_stand_in(value):
            self.constants.append(value)
            self.shape.append((kind, value) if kind in (*KINDS, str) else id(value))
            return lambda row, copies: value
        if kind is Traced:
            if value.kind not in KINDS:
                raise NoTable("the type of an argument differs from input to input; take int()")
            return self._integer(value.number, value.kind)
        if kind is Text:
            places = {own: self._integer(own, int) for own in value.numbers()}
            self.shape.append(object())  # No other call has this shape.
            return lambda row, copies: value.spelt(
                lambda own: places[own](row, copies) if own.weights else own.constant
            )
        if kind is Either:
            tests, sides = zip(*self._sides(value, ONE), strict=True)
            choice = self._integer(self._terms.one_hot(tests, range(len(sides))), int)
            self.shape.append((Either, len(sides)))
            options = list(map(self._builder, sides))
            # Its bounds may be wider than the number of sides.
            return lambda row, copies: options[choice(row, copies) % len(options)](row, copies)
        if id(value) in self._open:
            raise NoTable("an argument holds itself; pass plain integers")
        self._open.add(id(value))
        parts, join = _taken_apart(value)
        names = value if kind is dict else attributes_of(value) or ()
        first_use = self._containers.setdefault(id(value), len(self._containers))
        self.shape += [(kind, len(parts), first_use), *((type(own), own) for own in names)]
        builders = list(map(self._builder, parts))
        self._open.remove(id(value))

        def build(row: Row, copies: Copies) -> Any:
            if id(value) in copies:
                return copies[id(value)]
            made = join([own(row, copies) for own in builders])
            if not isinstance(made, tuple | slice) and type(made) not in ATOMS:
                copies[id(value)] = made
                if (attributes := attributes_of(made)) is not None:
                    copies[id(attributes)] = attributes
            return made

        return build

    def _integer(self, number: Sum, kind: type) -> Builder:
        at = self.numbers.setdefault(number, len(self.numbers))
        self.shape.append((Traced, kind, at))
        return lambda row, copies: kind(row[at]) if kind in (int, bool) else _wrapped(kind, row[at])

    def _sides(self, value: Any, test: Sum) -> Iterator[tuple[Sum, Any]]:
        if type(value) is not Either:
            yield test, value
            return
        yield from self._sides(value.if_true, self._terms.all_of([test, value.test]))
        yield from self._sides(value.if_false, self._terms.all_of([test, opposite(value.test)]))


def _wrapped(kind: type, value: int) -> Any:
    try:
        return kind(value)
    except OverflowError:  # The bounds are wider than the type, so no input gives this.
        return kind(0)


def _taken_apart(value: Any) -> tuple[list[Any], Callable[[list[Any]], Any]]:
    """Its parts, and how to make the real thing of those."""
    kind: Any = type(value)
    if isinstance(value, Bytes):
        return list(value), lambda parts: value.users_type(own & 0xFF for own in parts)
    if kind is list:
        return value, list
    if isinstance(value, tuple) and shape_of(value):
        return storage.items_of(value), partial(tuple.__new__, kind)
    if kind is dict and not holds_stand_in(list(value)):
        return list(value.values()), lambda parts: dict(zip(value, parts, strict=True))
    attributes = attributes_of(value)
    is_plain = kind.__new__ is object.__new__ and not storage.content_of(value)
    if attributes is None or not is_plain or isinstance(value, StandIn) or hasattr(kind, "__del__"):
        raise NoTable("an argument has no fixed form; pass integers, or lists of one length")

    def join(parts: list[Any]) -> Any:
        made = object.__new__(kind)
        vars(made).update(zip(attributes, parts, strict=True))
        return made

    if kind.__hash__ is object.__hash__:  # A copy would be another key.
        raise NoTable(f"it takes a {kind.__name__} that holds a variable; pass the integers")
    return list(attributes.values()), join
