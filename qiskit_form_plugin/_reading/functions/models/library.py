"""Every built-in function and method that may meet a stand-in, with our model of it.

The table is keyed by the very function, such as ``list.count``. So a subclass's own method never
finds its base's model, and whatever is not listed is refused.
"""

from __future__ import annotations

import io
import logging
import sys
from collections import OrderedDict, deque
from functools import partial
from typing import Any

from ..protocol.dispatch import Dispatcher, Models
from ..protocol.native import NativeCalls
from ..stand_ins.text import Text
from ..tracing.trace import Untraceable
from .binary_data import BinaryData
from .copies import Copies
from .integers import Integers
from .mappings import Mappings
from .members import Comparisons
from .movers import Movers
from .numerals import Numerals
from .protocols import SETTERS, Protocols
from .range_methods import range_models
from .reductions import Reductions
from .sequences import Sequences
from .text_bytes import Encodings
from .text_cases import cases_of
from .text_methods import TextMethods

_TAKE_A_FIXED_KEY: list[Any] = [getattr, hasattr, setattr, OrderedDict.move_to_end]
_TAKE_A_FIXED_KEY += [
    getattr(kind, name)
    for kind in (dict, OrderedDict)
    for name in ("__setitem__", "pop", "setdefault")
]
_LOGGING = ("debug", "info", "warning", "error", "critical", "log")
SILENCED = frozenset(
    [print, *(getattr(owner, name) for owner in (logging, logging.Logger) for name in _LOGGING)]
)


class Library:
    """Holds the models of all the other files.

    Attributes:
        models: By the function that each replaces.
        for_constants_too: Those that are needed even where the call can reach no stand-in.
        keep_either: Those that only store an argument, so that it need not be of one type.
    """

    def __init__(self, operators: Dispatcher, native: NativeCalls) -> None:
        self._heap = operators.heap
        self.mappings, self.movers = Mappings(operators, native), Movers(operators, native)
        self.reductions = Reductions(operators)
        sequences = Sequences(operators, native, self.mappings)
        data = BinaryData(operators, native, sequences)
        self.models: Models = {}
        self.for_constants_too: Models = dict.fromkeys(SILENCED, _skipped)
        for part in (Protocols(operators), self.mappings, self.movers, sequences, data):
            self.for_constants_too |= part.models_for_constants_too()
            self.models |= part.models()
        self.models |= Copies(operators).models()
        self.models |= Integers(operators).models() | Comparisons(operators).models()
        self.models |= self.reductions.models()
        self.models |= range_models(operators.trace, operators.call, self.models)
        self.models |= self.for_constants_too
        text = TextMethods(operators, native, sequences)
        self.numerals = Numerals(operators, native, text)
        self.models |= text.models() | self.numerals.models(self.models[int])
        self.models |= Encodings(operators, native, text, self.numerals).models()
        self.models |= {own: partial(self._by_key, self.models[own]) for own in _TAKE_A_FIXED_KEY}
        self.keep_either = {*SETTERS, *SILENCED, list.append, deque.append, setattr}
        self.keep_either |= {own.__setitem__ for own in (list, deque, dict, OrderedDict)}

    def _by_key(self, model: Any, /, *given: Any, **named: Any) -> Any:
        if len(given) < 2 or type(given[1]) is not Text:
            return model(*given, **named)
        owner, key, *others = given
        return self._heap.each_way(
            lambda own: model(owner, own, *others, **named), cases_of(self._heap, key)
        )


def _skipped(*given: Any, file: Any = None, **named: Any) -> None:
    if isinstance(file, io.StringIO) and file not in (sys.stdout, sys.stderr):
        raise Untraceable("print is skipped, so this text could not be read back; use a list")
