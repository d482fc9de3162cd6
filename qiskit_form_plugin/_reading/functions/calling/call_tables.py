"""Make a table of a call that cannot be followed, by running it on all values of its arguments."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Iterator, Sequence
from functools import cached_property
from types import FunctionType
from typing import Any, NamedTuple

from ...._problem.arithmetic import MAX_VALUE_BITS, Sum
from ...._problem.operations.inputs import Bit
from ..protocol.dispatch import Dispatcher
from ..protocol.streams import is_stream
from ..stand_ins.reach import ATOMS, reachable
from ..stand_ins.storage import pairs_of
from ..stand_ins.text import text_at
from ..stand_ins.traced import Bytes, is_integer
from ..stand_ins.varying import Filtered
from ..tracing.trace import Unreached
from .domains import Domain, Row
from .purity import NoTable, PureCall, Raised

MAX_OBJECTS = 256  # Different results that are no integers. Each later use is followed for each.

_SLIPS = (TypeError, AttributeError, NameError, ImportError)
_SHORT_ITERATORS = {type(iter(own)) for own in ((0,), {0: 0}, {0}, range(1))}


class _Table(NamedTuple):
    call: PureCall
    constants: list[Any]  # They are known by their ids, which must not be used again.
    outcomes: dict[Row, Any]


class CallTables:
    def __init__(self, operators: Dispatcher) -> None:
        self._trace, self._terms, self._heap = operators.trace, operators.terms, operators.heap
        self._iteration = operators.iteration
        self._known: dict[Any, _Table] = {}
        self._sizes: dict[str, int] = {}
        self._whole: set[str] = set()  # Those that read every variable.
        self.prints = False

    @cached_property
    def _input_count(self) -> int:
        return sum(type(term) is Bit for term in self._terms.terms)

    def notes(self) -> Iterator[str]:
        for name, size in self._sizes.items():
            note = f"{name} was run on all {size:,} values of its arguments, and became a table"
            whole = "; it reads every variable, so Python did that work, and not the circuit"
            yield note + whole * (name in self._whole)

    def call(self, function: Any, domain: Domain, is_a_question: bool = False) -> Any:
        """A question could be followed instead, and must give a truth value."""
        index, rows = domain.rows()
        found = self._outcomes(function, domain, list(dict.fromkeys(rows.values())), is_a_question)
        outcomes = {at: found[row] for at, row in rows.items()}
        results = {at: own for at, own in outcomes.items() if type(own) is not Raised}
        errors = {type(own.error): own.error for own in found.values() if type(own) is Raised}
        for kind, error in errors.items():
            if issubclass(kind, _SLIPS) and self._trace.catcher_of(kind) is None:
                raise NoTable(f"it raises {error!r:.100}; mend that")
        size = max(rows) + 1
        kinds = {at: type(own.error) for at, own in outcomes.items() if type(own) is Raised}
        result = self._result(index, results, size) if results else None
        for kind, error in errors.items():
            if not results and len(errors) == 1:
                raise self._trace.failed(error)
            has_it = [kinds.get(at) is kind for at in range(size)]
            with self._trace.assuming(self._terms.truth(self._numbers(index, has_it))):
                self._trace.note_failure(error)
        if not results:
            raise Unreached
        self._note(name_of(function), len(found), domain)
        return result

    def _note(self, name: str, size: int, domain: Domain) -> None:
        if domain.bits is not None and len(domain.bits) == self._input_count:
            self._whole.add(name)
        self._sizes[name] = max(size, self._sizes.get(name, 0))

    def _outcomes(
        self, function: Any, domain: Domain, rows: list[Row], is_a_question: bool
    ) -> dict[Row, Any]:
        self._trace.step(len(rows) // 16)
        key = id(function), is_a_question, *domain.shape, *rows
        if (known := self._known.get(key)) and known.call.snapshot.is_current():
            return known.outcomes
        self._trace.step(len(rows))
        call, runs = PureCall(function, domain.constants), list(map(domain.run, rows))
        if is_a_question and call.reaches_buffers:  # A change to one could not be undone.
            raise NoTable
        for some in (runs[:1], runs) if is_a_question else (runs,):
            found = call.outcomes(some)
            if is_a_question and any(type(own) is not bool for own in found):
                raise NoTable
        outcomes = dict(zip(rows, found, strict=True))
        self.prints |= call.prints
        results = [own for own in outcomes.values() if type(own) is not Raised]
        if all(type(own) in _SHORT_ITERATORS for own in results):  # As for a node's neighbours.
            outcomes = {row: _read_out(own) for row, own in outcomes.items()}
            results = [own for own in outcomes.values() if type(own) is not Raised]
        held = list(reachable(results, through_code=False))
        copies, older = {id(own) for run in runs for own in run.copies}, set(map(id, call.reached))
        if any(id(own) in copies or is_stream(own) or _is_new_code(own, older) for own in held):
            raise NoTable("it gives an iterator, a function or its own argument; return plain data")
        if any(map(_is_spoilt, held)):
            raise NoTable("it spoils an OrderedDict with a method of dict; call its own")
        if all(type(own) in (tuple, _Items) or id(own) in older for own in held):
            self._known[key] = _Table(call, domain.constants, outcomes)
        return outcomes

    def _result(self, index: Sum, results: dict[int, Any], size: int) -> Any:
        """Where the call raises, or no input leads, any of its results will do."""
        spare = next(iter(results.values()))
        options = [results.get(at, spare) for at in range(size)]
        if type(spare) is not _Items:
            return self._chosen(index, options)
        items = self._chosen(index, [own.items for own in options])
        return Filtered(iter(list(self._iteration.entries(items))))

    def _chosen(self, index: Sum, options: Sequence[Any]) -> Any:
        first = options[0]
        if all(map(is_integer, options)):
            if max(abs(int(own)) for own in options).bit_length() > MAX_VALUE_BITS:
                raise NoTable(f"a result has over {MAX_VALUE_BITS:,} bits; narrow its arguments")
            return self._heap.chosen(index, options)
        kind = type(first)
        if kind in (tuple, str, bytes) and all(
            type(own) is kind and len(own) == len(first) for own in options
        ):
            if kind is str:
                return text_at(self._trace, index, list(options))
            items = [self._chosen(index, own) for own in zip(*options, strict=True)]
            return tuple(items) if kind is tuple else Bytes(items)
        distinct = {_key_of(own): own for own in options}
        if len(distinct) > MAX_OBJECTS:
            raise NoTable(f"it has over {MAX_OBJECTS} results that are no integers; give integers")
        places = {key: place for place, key in enumerate(distinct)}
        place = self._numbers(index, [places[_key_of(own)] for own in options])
        return self._heap.chosen(place, list(distinct.values()))

    def _numbers(self, index: Sum, entries: Sequence[int]) -> Sum:
        return self._terms.chosen(index, [Sum(int(own)) for own in entries])


class _Items(NamedTuple):
    """What an iterator would give."""

    items: tuple[Any, ...]


def name_of(function: Any) -> str:
    name = getattr(function, "__qualname__", None) or type(function).__name__
    return str(name).rpartition("<locals>.")[2]


def _read_out(outcome: Any) -> Any:
    return outcome if type(outcome) is Raised else _Items(tuple(outcome))


def _is_spoilt(value: Any) -> bool:
    try:
        return isinstance(value, OrderedDict) and len(pairs_of(value)) != dict.__len__(value)
    except KeyError:
        return True


def _is_new_code(value: Any, older: set[int]) -> bool:
    """It may have kept an argument, where that is not seen."""
    return type(value) is FunctionType and id(value) not in older


def _key_of(value: Any) -> Any:
    """Equal where one value can stand for the other."""
    if type(value) is tuple:
        return tuple(map(_key_of, value))
    if type(value) in (float, complex, range):
        return repr(value)
    return (type(value), value) if type(value) in ATOMS else id(value)
