"""Get and set attributes by Python's own protocol, so that a class's methods are followed."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial
from types import (
    FunctionType,
    MemberDescriptorType,
    MethodDescriptorType,
    MethodType,
    ModuleType,
    WrapperDescriptorType,
)
from typing import Any

import numpy as np

from ..stand_ins import kinds
from ..stand_ins.arrays import TracedArray
from ..stand_ins.enums import TracedFlag
from ..stand_ins.heap import Heap
from ..stand_ins.reach import StandIn, attributes_of, reaches_stand_in, users_type
from ..stand_ins.traced import Traced, traced
from ..stand_ins.varying import UNBOUND, Filtered, PartlyBound
from ..tracing.trace import Untraceable
from .scopes import Closure

METHODS = (FunctionType, MethodDescriptorType, WrapperDescriptorType)


def member_of(kind: type, name: str) -> Any:
    """As a class or one of its bases defines it, or else ``None``."""
    return next((vars(base)[name] for base in kind.__mro__ if name in vars(base)), None)


def is_compiled(member: Any) -> bool:
    return isinstance(member, MethodDescriptorType | WrapperDescriptorType)


class Objects:
    def __init__(self, heap: Heap, call: Callable[..., Any]) -> None:
        self._heap, self._trace, self._call = heap, heap.trace, call

    def special(self, owner: Any, name: str) -> Any:
        """The method that Python would call for an operator, bound to its owner, or ``None``."""
        member = member_of(users_type(owner), name)
        return None if member is None else self._bound(member, owner)

    def attribute(self, owner: Any, name: str) -> Any:
        return self._heap.each_way(self._attribute, owner, name)

    def attribute_or(self, owner: Any, name: str, default: Any) -> Any:
        def read(own: Any) -> Any:
            if isinstance(own, Traced):
                kind_has_it = (hasattr(kind, name) for kind in kinds.members_of(own.kind))
                return self._attribute(own, name) if kinds.same_for_all(kind_has_it) else default
            return self._or_else(lambda: self._attribute(own, name), lambda: default)

        return self._heap.each_way(read, owner)

    def plain_attribute(self, owner: Any, name: str) -> Any:
        """As ``object.__getattribute__``."""
        member, attributes = member_of(type(owner), name), attributes_of(owner) or {}
        # A descriptor that only takes assignments, as networkx has, leaves reading to the object.
        if name in attributes and not (
            _takes_assignments(member) and hasattr(type(member), "__get__")
        ):
            return attributes[name]
        if member is None and not any(name in vars(base) for base in type(owner).__mro__):
            raise self._missing(type(owner), name)
        if type(member) is cached_property and reaches_stand_in([owner]):
            self._heap.store(attributes_of(owner), name, value := self._call(member.func, owner))
            return value
        return self._bound(member, owner)

    def set_attribute(self, owner: Any, name: str, value: Any) -> None:
        def write(own: Any) -> None:
            if type(own) is Closure and _is_free_on_a_function(name):
                self._heap.store(own.attributes, name, value)
            elif isinstance(own, StandIn | type):
                raise Untraceable("only a plain object's attribute can be set; use an instance")
            else:
                self._call(self.special(own, "__setattr__"), name, value)

        self._heap.each_way(write, owner)

    def set_plain_attribute(self, owner: Any, name: str, value: Any) -> None:
        """As ``object.__setattr__``."""
        member, attributes = member_of(type(owner), name), attributes_of(owner)
        if type(member) is property and member.fset:
            self._call(member.fset, owner, value)
        elif type(member) is MemberDescriptorType and "__slots__" in vars(member.__objclass__):
            self._heap.store(owner, member, value)
        elif _takes_assignments(member):
            self._call(self.special(member, "__set__"), owner, value)
        elif attributes is None:
            raise AttributeError(f"{type(owner).__name__!r} object has no attribute {name!r}")
        else:
            self._heap.store(attributes, name, value)

    def _attribute(self, owner: Any, name: str) -> Any:
        if type(owner) is ModuleType or isinstance(owner, type):
            return getattr(owner, name)
        if isinstance(owner, StandIn):
            return self._of_a_stand_in(owner, name)
        if type(owner) is super:
            return self._of_a_base(owner, name)
        if not (fallback := self.special(owner, "__getattr__")):
            return self._by_its_class(owner, name)
        return self._or_else(
            lambda: self._by_its_class(owner, name), lambda: self._call(fallback, name)
        )

    def _by_its_class(self, owner: Any, name: str) -> Any:
        if not is_compiled(member_of(type(owner), "__getattribute__")):
            return self._call(self.special(owner, "__getattribute__"), name)
        if member_of(type(owner), name) is None and name not in (attributes_of(owner) or ()):
            # A compiled class may pass the question on, as a bound method does to its function.
            try:
                return member_of(type(owner), "__getattribute__")(owner, name)
            except AttributeError as error:
                raise self._trace.real(error) from None
        return self.plain_attribute(owner, name)

    def _missing(self, kind: type, name: str) -> BaseException:
        return self._trace.real(
            AttributeError(f"{kind.__name__!r} object has no attribute {name!r}")
        )

    def _or_else(self, read: Callable[[], Any], fallback: Callable[[], Any]) -> Any:
        is_missing, value = self._heap.attempt(AttributeError, read)
        return self._heap.branched(is_missing, fallback, lambda: self._heap.existing(value))

    def _of_a_stand_in(self, owner: StandIn, name: str) -> Any:
        if isinstance(owner, TracedArray):
            return owner.attribute(name)
        if isinstance(owner, Closure) and _is_free_on_a_function(name):
            return self._of_a_closure(owner, name)
        if isinstance(owner, TracedFlag) and name != "__class__":
            if name == "_value_":
                return owner.value
            if (member := member_of(owner.kind, name)) is None or name in ("name", "_name_"):
                raise Untraceable(f"{name!r} of a flag that depends on a variable is not followed")
            return self._bound(member, owner)
        if isinstance(owner, Traced):
            members = kinds.members_of(owner.kind)
            if name == "__class__":
                return kinds.same_for_all(members)
            if name in ("real", "numerator") and members <= {int, bool}:
                return traced(self._trace, owner.number)
        if name == "__class__" and not (isinstance(owner, Filtered) and owner.is_lazy):
            return owner.users_type
        if is_compiled(member := member_of(owner.users_type, name)):
            return MethodType(member, owner)
        if member is None and not callable(owner):
            raise self._missing(owner.users_type, name)
        raise Untraceable(f"{name!r} of a value that depends on a variable is not followed")

    def _of_a_closure(self, owner: Closure, name: str) -> Any:
        if (value := owner.attributes.get(name, UNBOUND)) is UNBOUND:
            raise AttributeError(f"'function' object has no attribute {name!r}")
        if type(value) is PartlyBound:
            self._trace.require(value.test, AttributeError)
            return value.value
        return value

    def _of_a_base(self, proxy: Any, name: str) -> Any:
        owner, bases = proxy.__self__, proxy.__self_class__.__mro__
        for base in bases[bases.index(proxy.__thisclass__) + 1 :]:
            if name in vars(base) and not isinstance(owner, type):
                return self._bound(vars(base)[name], owner)
        return getattr(proxy, name)

    def _bound(self, member: Any, owner: Any) -> Any:
        if type(member) in METHODS and type(owner) not in (np.ndarray, np.ufunc):
            return partial(member, None) if owner is None else MethodType(member, owner)
        if type(member) is property and member.fget:
            return self._call(member.fget, owner)
        if (getter := member_of(type(member), "__get__")) is None:
            return member
        if is_compiled(getter) and not isinstance(member, property):
            return getter(member, owner, users_type(owner))  # It reads a slot, or binds a method.
        return self._call(getter, member, owner, users_type(owner))


def _is_free_on_a_function(name: str) -> bool:
    """Python gives it no meaning, as it does ``__defaults__``."""
    return member_of(FunctionType, name) is None


def _takes_assignments(member: Any) -> bool:
    return hasattr(type(member), "__set__") or hasattr(type(member), "__delete__")
