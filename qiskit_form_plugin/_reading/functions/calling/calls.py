"""Call a function: follow its source, use our model of it, or let Python run it.

Python runs it only if it can reach no stand-in, or else in a shelter, if it is Python code with no
source. A call that fails in all these ways is left to ``fallbacks.py``.
"""

from __future__ import annotations

import inspect
from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Callable, Mapping, Sequence
from functools import WRAPPER_ASSIGNMENTS, WRAPPER_UPDATES, partial, update_wrapper
from types import (
    BuiltinFunctionType,
    CodeType,
    FunctionType,
    MethodDescriptorType,
    MethodType,
    MethodWrapperType,
    ModuleType,
)
from typing import Any

from ..models.growth import MAKERS, Growth
from ..models.library import SILENCED, Library
from ..models.numpy_calls import NumPyCalls, is_numpys
from ..models.records import compare, compared_fields
from ..models.text_cases import cases_of
from ..protocol.dispatch import Dispatcher
from ..protocol.native import NativeCalls
from ..protocol.objects import METHODS, is_compiled, member_of
from ..protocol.scopes import Closure, Scope, signature_of
from ..protocol.streams import Streams
from ..source import Definition, definition_of, is_installed, is_ours
from ..stand_ins.heap import Heap
from ..stand_ins.reach import CACHED_FUNCTION, holds_stand_in, names_in, users_type
from ..stand_ins.varying import Either, Filtered, PartlyBound
from ..tracing.trace import Untraceable
from .fallbacks import Fallbacks
from .retries import Way
from .sheltered import InnerFunction, run_sheltered
from .shortcuts import LOOKUPS, is_short

Named = Mapping[str, Any]
OnFollow = Callable[[Definition], None] | None

_ASYNCHRONOUS = inspect.CO_COROUTINE | inspect.CO_ASYNC_GENERATOR
_CONSTRUCT = vars(type)["__call__"]
# These are compiled, yet call a subclass's own methods, where those could not be followed.
_ASK_THE_SUBCLASS: set[Any] = {deque.__add__, deque.__mul__, deque.__rmul__, deque.__imul__}
_ASK_THE_SUBCLASS |= {deque.__getitem__, deque.__setitem__, deque.copy, defaultdict.copy}
_ASK_THE_SUBCLASS |= {OrderedDict.copy, OrderedDict.pop, OrderedDict.popitem}
_ASK_THE_SUBCLASS |= {OrderedDict.setdefault}
_FEW_METHODS = (
    "{} is not followed for a dictionary whose keys depend on a variable. Make it with all its "
    "keys from the start"
)
_HAVE_MODELS = (*METHODS, BuiltinFunctionType, type)


class Calls:
    """``run`` follows a closure's body in a scope.

    Attributes:
        shortcuts: Whether calls on constants may be followed to save time, and whether one was.
    """

    def __init__(self, heap: Heap, streams: Streams, run: Callable[[Closure, Scope], Any]) -> None:
        self._trace, self._heap, self._run = heap.trace, heap, run
        self._native = NativeCalls(heap, streams)
        self.operators = Dispatcher(heap, self._native, streams, self.call, self._update_array)
        self.library = Library(self.operators, self._native)
        self._numpy = NumPyCalls(self.operators, self._native)
        self._closures: dict[tuple[FunctionType, CodeType], Closure | None] = {}
        self._skips_prints, self.shortcuts = False, Way()
        self._growth = Growth(self.operators, self.library.mappings)
        self.fallbacks = Fallbacks(self.operators, self._growth, lambda: self.shortcuts)
        heap.as_needed = self._as_needed

    @property
    def prints(self) -> bool:
        """Whether a call of ``print``, or of a logger, has been skipped."""
        return self._skips_prints or self.fallbacks.tables.prints

    def call(self, function: Any, /, *given: Any, **named: Any) -> Any:
        return self.apply(function, given, named)

    def apply(
        self, function: Any, given: Sequence[Any], named: Named, on_follow: OnFollow = None
    ) -> Any:
        """``on_follow`` learns the source that is followed, if it is this very function's."""
        kind = type(function)
        if kind is MethodType:
            return self.apply(function.__func__, (function.__self__, *given), named, on_follow)
        if kind is Closure:
            return self._follow(function, given, named, on_follow)
        if kind is Either:
            return self._heap.each_way(lambda own: self.apply(own, given, named), function)
        if kind is partial:
            return self.apply(
                function.func, (*function.args, *given), {**function.keywords, **named}
            )
        if kind is InnerFunction:
            return function(*given, **named)
        if function is update_wrapper and given and type(given[0]) in (Closure, InnerFunction):
            return self._wrapping(*given, **named)
        if is_numpys(function):
            work = partial(self._each_way, partial(self._numpy.call, function), given, named)
            return self.fallbacks.call(work, function, given, named)
        function, given = _unbound(function, given)
        work = partial(self._applied, function, given, named, on_follow)
        result = self.fallbacks.call(work, function, given, named)
        if kind is type and function in MAKERS and type(result) is function:
            return self._heap.displayed(result, (function, self._trace.place))
        return result

    def _as_needed(self, container: Any, origin: Any) -> Any:
        return self._growth.growing(container) if origin in self.shortcuts.changes else container

    def _applied(
        self, function: Any, given: Sequence[Any], named: Named, on_follow: OnFollow
    ) -> Any:
        kind = type(function)
        if given and type(given[0]) is Filtered and is_compiled(function):
            if self._growth.is_for(function):
                return self._growth.call(function, given, named)
            if function.__objclass__ in (dict, defaultdict):
                raise Untraceable(_FEW_METHODS.format(function.__name__))
        if function is Counter and len(given) == 1 and not named and holds_stand_in(given[0]):
            return self._growth.counted(given[0])
        model = self.library.models.get(function) if type(function) in _HAVE_MODELS else None
        if model and function in self.library.for_constants_too:
            return self._modelled(function, model, given, named)
        method = None if kind is FunctionType else member_of(users_type(function), "__call__")
        if method is not None and not is_compiled(method) and not model:
            return self.apply(self.operators.objects.special(function, "__call__"), given, named)
        handed = [*given, *named.values(), function]
        sees_one = self.shortcuts.must_follow(handed, partial(self._is_quick, function))
        if model and sees_one:
            return self._modelled(function, model, given, named)
        if kind is FunctionType:
            return self._of_python(function, given, named, sees_one, on_follow)
        if sees_one and kind is CACHED_FUNCTION:
            return self.apply(function.__wrapped__, given, named)
        if method is _CONSTRUCT and sees_one and not _is_built_in(function):
            return self._construct(function, given, named)
        if method is not None and (
            not is_compiled(method) or (sees_one and method in self.library.models)
        ):
            return self.apply(self.operators.objects.special(function, "__call__"), given, named)
        if function is _CONSTRUCT and sees_one:  # From a metaclass's own __call__.
            return self._construct(given[0], given[1:], named)
        given = [cases_of(self._heap, own) for own in given]
        return self._each_way(
            lambda *own, **names: self._native.call(function, own, names), given, named
        )

    def _wrapping(
        self,
        wrapper: Any,
        wrapped: Any,
        assigned: Any = WRAPPER_ASSIGNMENTS,
        updated: Any = WRAPPER_UPDATES,
    ) -> Any:
        """As ``update_wrapper``. A stand-in's name and the like cannot be read, so are not set."""
        is_plain = assigned is WRAPPER_ASSIGNMENTS and updated is WRAPPER_UPDATES
        if not is_plain or type(wrapped) not in (Closure, InnerFunction, FunctionType):
            raise Untraceable("wraps is followed only for a function, with no options; drop it")
        if type(wrapper) is InnerFunction:  # None of its attributes can be read.
            return wrapper
        if type(wrapped) is InnerFunction:
            raise Untraceable(
                "wraps needs the function's source; define it in a file or a notebook"
            )
        attributes = wrapped.attributes if type(wrapped) is Closure else vars(wrapped)
        for name, value in {**attributes, "__wrapped__": wrapped}.items():
            if type(value) is PartlyBound:
                raise Untraceable(f"just some inputs set {name!r}; set it before the branch")
            self.operators.objects.set_attribute(wrapper, name, value)
        return wrapper

    def _is_quick(self, function: Any) -> bool:
        """Whether to follow it takes few steps of its own, or it would be followed anyway."""
        if type(function) is FunctionType:
            closure = self._closure(function)
            return closure is not None and (
                is_short(closure.node) or self._is_better_followed(function.__code__)
            )
        if type(function) is type and member_of(function, "__new__") is object.__new__:
            return self._is_quick(member_of(function, "__init__"))  # As for a view of a graph.
        return is_compiled(function) and function in LOOKUPS

    def _is_better_followed(self, code: CodeType) -> bool:
        # Under a branch, following even a call on constants keeps what it changes to those inputs.
        # Python runs a generator, whose own variables may then change whoever reads from it.
        is_in_a_branch = bool(self._trace.holding()) and not code.co_flags & inspect.CO_GENERATOR
        return not is_installed(code.co_filename) and (is_in_a_branch or "print" in names_in(code))

    def _follow(
        self, closure: Closure, given: Sequence[Any], named: Named, on_follow: OnFollow
    ) -> Any:
        scope = closure.entered(given, named)
        if on_follow:
            on_follow(closure.node)
            scope.is_watched = True
        return self._deeper(self._run, closure, scope)

    def _deeper(self, read: Callable[..., Any], *given: Any) -> Any:
        self.fallbacks.depth += 1
        try:
            return read(*given)
        finally:
            self.fallbacks.depth -= 1

    def _of_python(
        self, function: Any, given: Sequence[Any], named: Named, sees_one: bool, on_follow: OnFollow
    ) -> Any:
        code = function.__code__
        if (sees_one or self._is_better_followed(code)) and (closure := self._closure(function)):
            return self._follow(closure, given, named, on_follow)
        if sees_one and not code.co_flags & _ASYNCHRONOUS and not is_ours(code.co_filename):
            if len(given) == 2 and (fields := compared_fields(function, given[0])) is not None:
                return compare(self.operators, function, fields, *given)
            return self._deeper(run_sheltered, self.operators, function, given, named)
        return self._native.call(function, given, named)

    def _modelled(self, function: Any, model: Any, given: Sequence[Any], named: Named) -> Any:
        self._skips_prints |= function in SILENCED
        if is_compiled(function) and given:
            if type(given[0]) is Either:
                return self._heap.each_way(
                    lambda own: self._modelled(function, model, (own, *given[1:]), named), given[0]
                )
            _require_an_owner(function, given[0])
        if function in self.library.keep_either:
            return model(*given, **named)
        return self._each_way(model, given, named)

    def _each_way(self, work: Callable[..., Any], given: Sequence[Any], named: Named) -> Any:
        def with_names(*values: Any) -> Any:
            names = dict(zip(named, values[len(given) :], strict=True))
            return work(*values[: len(given)], **names)

        return self._heap.each_way(with_names, *given, *named.values())

    def _construct(self, kind: Any, given: Sequence[Any], named: Named) -> Any:
        is_plain = kind.__new__ is object.__new__
        if is_plain and kind.__init__ is object.__init__ and (given or named):
            raise TypeError(f"{kind.__name__}() takes no arguments")
        new = (
            self.library.models.get(kind.__new__) if is_plain else partial(self.call, kind.__new__)
        )

        def initialised(made: Any) -> Any:
            if issubclass(users_type(made), kind):
                self.apply(self.operators.objects.special(made, "__init__"), given, named)
            return made

        return self._heap.each_way(initialised, new(kind, *given, **named))  # type: ignore[misc]

    def _update_array(self, *given: Any) -> Any:
        return self._numpy.update(*given)

    def _closure(self, function: FunctionType) -> Closure | None:
        code = function.__code__  # A library's function may replace it on its first call.
        if (key := (function, code)) not in self._closures:
            self._closures[key] = None
            is_native = code.co_flags & _ASYNCHRONOUS or is_ours(code.co_filename)
            if not is_native and (node := definition_of(function)):
                # A library may give a function more defaults than it has arguments.
                defaults = (function.__defaults__ or ())[::-1][: code.co_argcount][::-1]
                signature = signature_of(node.args, defaults, function.__kwdefaults__ or {})
                self._closures[key] = Closure(node, Scope.around(function), signature, self._run)
        return self._closures[key]


def _is_built_in(kind: type) -> bool:
    """Whether it is written in C. Only other classes can be given new attributes."""
    return bool(kind.__flags__ & 1 << 8) or not kind.__flags__ & 1 << 9


def _unbound(function: Any, given: Sequence[Any]) -> tuple[Any, Sequence[Any]]:
    """A compiled method as its class has it, with its owner as the first argument."""
    if type(function) is MethodWrapperType:
        return getattr(function.__objclass__, function.__name__), (function.__self__, *given)
    owner = function.__self__ if type(function) is BuiltinFunctionType else None
    if owner is not None and not isinstance(owner, ModuleType | type):
        for base in type(owner).__mro__:
            member = vars(base).get(function.__name__)
            if type(member) is MethodDescriptorType and member.__get__(owner) == function:
                return member, (owner, *given)
    return function, given


def _require_an_owner(method: Any, owner: Any) -> None:
    is_known = issubclass(users_type(owner), method.__objclass__)
    if not is_known:
        raise TypeError(f"{method.__qualname__} does not apply to a {users_type(owner).__name__!r}")
    if method in _ASK_THE_SUBCLASS and _has_own_special_methods(users_type(owner)):
        raise Untraceable(
            f"{method.__qualname__} is not followed for a subclass with special methods of its "
            "own; use a list or a dict"
        )


def _has_own_special_methods(kind: type) -> bool:
    members = (item for base in kind.__mro__ for item in vars(base).items())
    return any(name.startswith("__") and type(own) is FunctionType for name, own in members)
