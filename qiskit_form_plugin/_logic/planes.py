"""Bit planes: one Python integer for each qubit, whose bit i belongs to the i-th input."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from .encodings import Plane


def all_inputs(num_bits: int, chunk_bits: int) -> Iterator[tuple[list[int], int]]:
    """Yield ``(planes, count)`` for every assignment of the bits, 2^chunk_bits at a time."""
    low = min(num_bits, chunk_bits)
    index = np.arange(1 << low)
    counting = [pack((index >> bit & 1).astype(np.uint8)) for bit in range(low)]
    ones = (1 << (1 << low)) - 1
    for high in range(1 << (num_bits - low)):
        yield counting + [ones * (high >> bit & 1) for bit in range(num_bits - low)], 1 << low


def random_inputs(num_bits: int, count: int, rng: np.random.Generator) -> list[Plane]:
    """Planes of random inputs. Half are nearly all 0 or all 1, where carries and ANDs live."""
    density = np.where(rng.random(count) < 0.5, 0.5, rng.beta(0.3, 0.3, count))
    return [pack(rng.random(count) < density) for _ in range(num_bits)]


def planes_of(rows: Sequence[Sequence[int]], num_bits: int) -> list[Plane]:
    """Planes from one row of bits for each input."""
    table = np.array(rows, dtype=np.uint8).reshape(len(rows), num_bits)
    return [pack(column) for column in table.T]


def pack(bits: NDArray[np.uint8] | NDArray[np.bool_]) -> Plane:
    return int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")


def unpack(plane: Plane, count: int) -> NDArray[np.bool_]:
    data = np.frombuffer(plane.to_bytes((count + 7) // 8, "little"), dtype=np.uint8)
    return np.unpackbits(data, count=count, bitorder="little").view(np.bool_)


def first_index(plane: Plane) -> int:
    return (plane & -plane).bit_length() - 1


def bitstring(planes: Sequence[Plane], index: int) -> str:
    """One input as Qiskit prints it, qubit 0 rightmost."""
    return "".join(str(plane >> index & 1) for plane in reversed(planes))
