"""What every integer operation offers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, TypeAlias

import numpy as np

from ..._logic.adders import Number
from ..._logic.encodings import Signal
from ..._logic.netlist import NetlistBuilder
from ..._logic.planes import unpack
from ..condition import Inputs
from .polynomials import OutOfReach, Polynomial

if TYPE_CHECKING:
    from ..storage import Archive

Bounds: TypeAlias = tuple[int, int]  # The least and the greatest value.
Values: TypeAlias = np.ndarray  # One integer for each input of a batch.


def width_of(bounds: Bounds) -> int:
    """The binary digits that such a value needs, besides its sign."""
    return max(~bounds[0], bounds[1], 0).bit_length()


class Batch(NamedTuple):
    """Some inputs, and a NumPy type that holds every value on the way exactly."""

    inputs: Inputs
    dtype: Any

    def of_plane(self, plane: int) -> Values:
        return self.of_truths(unpack(plane, self.inputs.count))

    def of_truths(self, truths: np.ndarray) -> Values:
        return truths.astype(bool, copy=False).view(np.int8).astype(self.dtype)


@dataclass(frozen=True, slots=True)
class Term(ABC):
    """One operation in a list of terms.

    ``value`` and ``logic`` must agree, and share nothing: the checker trusts the one to judge the
    circuit that is made from the other.

    Attributes:
        operands: The positions of the earlier terms that it reads.
        data: What else it needs. Each class says what that is.
    """

    operands: tuple[int, ...] = ()
    data: Any = None

    tag: ClassVar[str]  # Names the operation in a saved gate.

    @abstractmethod
    def bounds(self, operands: Sequence[Bounds]) -> Bounds:
        """The range of its values, or a wider one."""

    @abstractmethod
    def value(self, operands: Iterator[Values], batch: Batch) -> Values:
        """Its value for each input, by plain arithmetic."""

    @abstractmethod
    def logic(self, builder: NetlistBuilder, operands: Sequence[Number]) -> Number:
        """Add the gates that compute it."""

    def polynomial(self, of_operand: Callable[[int], Polynomial]) -> Polynomial:
        """It as a sum of products of truth values, for an accumulator to add up."""
        raise OutOfReach

    def summed_bits(self, widths: Sequence[int]) -> int:
        """About the size of its logic for operands of so many bits, which is held to a limit."""
        return 0

    @property
    def largest_constant(self) -> int:
        """The greatest magnitude that ``value`` meets, besides its operands and its result."""
        return 0

    @property
    def span(self) -> int:
        """The number of inputs that it needs, apart from what its operands need."""
        return 0

    @property
    def is_formula(self) -> bool:
        """Whether it holds no circuit of the user's own."""
        return True

    def moved(self, wires: Sequence[int], shared: dict[int, Any]) -> Term:
        """The same term with input v on ``wires[v]``."""
        return self

    def reading(self, operands: tuple[int, ...]) -> Term:
        """The same operation on other operands."""
        return type(self)(operands, self.data)

    def stored(self, archive: Archive) -> Any:
        """``data`` as JSON values."""
        return self.data

    @classmethod
    def restored(cls, archive: Archive, operands: tuple[int, ...], stored: Any) -> Term:
        return cls(operands, tuple(stored) if isinstance(stored, list) else stored)


class Truth(Term):
    """A term that is 0 or 1, and whose logic is one signal."""

    __slots__ = ()

    # For a comparison, the values of its operand next to where its verdict changes.
    edges: ClassVar[tuple[int, ...]] = ()

    @abstractmethod
    def signal(self, builder: NetlistBuilder, operands: Sequence[Number]) -> Signal:
        """Add the gates that compute it."""

    def bounds(self, operands: Sequence[Bounds]) -> Bounds:
        return 0, 1

    def logic(self, builder: NetlistBuilder, operands: Sequence[Number]) -> Number:
        return Number.of(0, [(self.signal(builder, operands), 1)])

    def polynomial(self, of_operand: Callable[[int], Polynomial]) -> Polynomial:
        return {frozenset([self]): 1}
