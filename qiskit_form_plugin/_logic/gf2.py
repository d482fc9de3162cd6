"""Linear algebra over GF(2), on vectors that are held as the bits of an integer.

>>> span = Span()
>>> span.add(0b011, tag=1), span.add(0b110, tag=2), span.add(0b101)
(True, True, False)
>>> span.remainder(0b101)  # Nothing remains, and the tags say which two vectors make it.
(0, 3)
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np


def set_bits(mask: int) -> Iterator[int]:
    """The positions of the ones in ``mask``, lowest first."""
    while mask:
        low = mask & -mask
        yield low.bit_length() - 1
        mask ^= low


class Span:
    """The XORs of some vectors. Each vector carries a tag, and tags are XORed along with them.

    Of the ``vectors`` that it starts with, number i has the tag with just bit i set.
    """

    def __init__(self, vectors: Iterable[int] = ()) -> None:
        # Gaussian elimination leaves each member with a top bit that no other has as its own.
        self._by_length: dict[int, tuple[int, int]] = {}
        self._top_bits = 0
        for index, vector in enumerate(vectors):
            self.add(vector, 1 << index)

    def __len__(self) -> int:
        return len(self._by_length)

    def add(self, vector: int, tag: int = 0) -> bool:
        """Return whether the span grew."""
        while member := self._by_length.get(vector.bit_length()):
            vector, tag = vector ^ member[0], tag ^ member[1]
        if vector:
            self._by_length[vector.bit_length()] = vector, tag
            self._top_bits |= 1 << vector.bit_length() - 1
        return bool(vector)

    def remainder(self, vector: int, ignored: int = 0) -> tuple[int, int]:
        """What is left once members have cleared all that they can, and the XOR of their tags.

        Two vectors with the same remainder differ by a member of the span. The ``ignored`` lowest
        bits are not cleared.
        """
        tag = 0
        while (length := (vector & self._top_bits).bit_length()) > ignored:
            member, own_tag = self._by_length[length]
            vector, tag = vector ^ member, tag ^ own_tag
        return vector, tag

    def remainders(self, vectors: np.ndarray) -> np.ndarray:
        """What :meth:`remainder` leaves of each, for an array of unsigned 64-bit vectors."""
        for _, (member, _) in sorted(self._by_length.items(), reverse=True):
            # Adding a member makes a vector smaller just if that clears the member's top bit.
            vectors = np.minimum(vectors, vectors ^ np.uint64(member))
        return vectors

    def basis(self) -> dict[int, int]:
        """The members by the position of their top bit, which then is set in no other."""
        members = {}
        for length, (vector, _) in self._by_length.items():
            top = 1 << length - 1
            members[length - 1] = top | self.remainder(vector ^ top)[0]
        return members
