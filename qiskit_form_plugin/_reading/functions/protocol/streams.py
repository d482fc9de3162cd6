"""Iterators, random generators and hashes: values that a mere use changes.

Their state is Python's own, so it cannot be joined after a branch. A use is followed only if every
input that gets to it has made all the earlier uses too.
"""

from __future__ import annotations

import gc
import itertools
import random
from collections import OrderedDict, deque
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from ...._problem.arithmetic import ZERO, Sum
from ..stand_ins.reach import ATOMS
from ..stand_ins.varying import Filtered
from ..tracing.trace import Trace, Untraceable

_STREAMS = (Iterator, random.Random, np.random.Generator, np.random.RandomState)
_HASH_MODULES = {"_hashlib", "_blake2", "_md5", "_sha1", "_sha2", "_sha256", "_sha512", "_sha3"}

_SAMPLES: list[Any] = [[], (), set(), deque(), range(0), "", b"", bytearray()]
_SAMPLES += [view for own in ({0: 0}, OrderedDict()) for view in (own, own.values(), own.items())]
# These hold their items themselves.
_OF_CONTAINERS = {type(iter(own)) for own in _SAMPLES}
_OF_CONTAINERS |= {type(reversed(own)) for own in _SAMPLES if hasattr(own, "__reversed__")}
_OF_CONTAINERS |= {itertools.product, itertools.permutations, itertools.combinations}
_OF_CONTAINERS |= {itertools.combinations_with_replacement, itertools.repeat}
_OF_ITERATORS = {enumerate, zip, itertools.islice, itertools.pairwise, itertools.zip_longest}
_OF_ITERATORS |= {itertools.cycle}
_CONTAINERS = set(map(type, _SAMPLES))
_OF_SEQUENCES = {type(iter([0])), type(iter((0,)))}


def only_moves_items(iterator: Any, just_once: bool = False) -> bool:
    """Whether it is sure to run no code as it is read, whatever its items are.

    A chain may take its parts from a list that changes, so that is known only for the next item.
    """
    if type(iterator) is itertools.chain:
        return just_once and _chains_only_containers(iterator)
    if type(iterator) is reversed:
        return all(type(own) is tuple for own in gc.get_referents(iterator))
    if type(iterator) not in _OF_ITERATORS:
        return type(iterator) in _OF_CONTAINERS
    held = _with_items(gc.get_referents(iterator))
    return all(only_moves_items(own, just_once) for own in held if isinstance(own, Iterator))


def _chains_only_containers(chain: Any) -> bool:
    held = [own for own in gc.get_referents(chain) if own is not itertools.chain]
    if not held:  # It has ended.
        return True
    source, *present = held
    if type(source) not in _OF_SEQUENCES:
        return False
    parts = [*present, *_with_items(gc.get_referents(source))]
    return all(type(own) in _CONTAINERS or only_moves_items(own, just_once=True) for own in parts)


def is_stream(value: Any) -> bool:
    if type(value) in ATOMS:
        return False
    kind: Any = type(value)
    return value.is_lazy if kind is Filtered else _is_a_streams(kind)


def may_be_endless(collection: Any) -> bool:
    return is_stream(collection) and type(collection) not in _OF_CONTAINERS - {itertools.repeat}


@lru_cache(maxsize=256)
def _is_a_streams(kind: Any) -> bool:
    return issubclass(kind, _STREAMS) or kind.__module__ in _HASH_MODULES


def _with_items(arguments: Iterable[Any]) -> Iterator[Any]:
    """A stream may be handed over in a list, as to ``chain.from_iterable``."""
    for argument in arguments:
        yield from argument if type(argument) in (list, tuple) else [argument]


class Streams:
    def __init__(self, trace: Trace) -> None:
        self._trace = trace
        # By id. Each entry holds its object too, so that the id is not used again.
        self._sources: dict[int, tuple[Any, list[Any]]] = {}
        self._last_readers: dict[int, tuple[Any, tuple[Sum, ...]]] = {}

    def made(self, value: Any, arguments: Iterable[Any]) -> Any:
        """Note a result, which may be a new stream that reads from some of the arguments."""
        if is_stream(value) and id(value) not in self._sources:
            sources = [own for own in _with_items(arguments) if is_stream(own) and own is not value]
            self._sources[id(value)] = value, sources
        return value

    def use(self, value: Any) -> Any:
        """Note that the inputs which get here may read from it."""
        if is_stream(value):
            readers = self._trace.holding()
            if not all(
                self._trace.implies(readers, earlier) for earlier in self._earlier_readers(value)
            ):
                raise Untraceable(
                    "how much of this iterator, generator or hash is used up depends on a "
                    "variable. Put what it gives in a list first"
                )
            self._note(value, readers)
        return value

    def read_on(self, value: Any) -> None:
        """As ``use``, for the next turn of a loop. One that nothing else has used needs no note."""
        if self._earlier_readers(value):
            self.use(value)

    def stop_early(self, value: Any) -> None:
        """Note that some inputs may have read less of it than others."""
        self._note(value, (ZERO,))

    def _earlier_readers(self, value: Any) -> list[tuple[Sum, ...]]:
        notes = (self._last_readers.get(id(own)) for own in self._with_sources(value))
        return [note[1] for note in notes if note]

    def _note(self, value: Any, readers: tuple[Sum, ...]) -> None:
        self._last_readers.update((id(own), (own, readers)) for own in self._with_sources(value))

    def _with_sources(self, value: Any) -> Iterator[Any]:
        if is_stream(value):
            yield value
            for source in self._sources.get(id(value), (None, []))[1]:
                yield from self._with_sources(source)
