"""Group cubes that exclude one another, so that each group can share one flag.

Cubes with opposite literals never hold together, so their OR is their XOR. What a group costs
depends on the order of each cube's literals (see the toggle gadget). A seeded local search moves
one cube at a time to its best group and order.
"""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Sequence
from itertools import permutations
from operator import mul

from ..._effort import GROUPED_CLAUSES, GROUPING_MOVES, GROUPING_NEIGHBOURS, GROUPING_SWEEPS
from ..._logic.cubes import Cube
from ..._progress import progress
from ..gate_sets.objectives import Metric

# The (CX, T, Toffoli) cost of each thing that a group contains.
_MERGE, _RUN, _SIDE, _STAR, _LEFTOVER = (3, 6, 1), (2, 2, 2), (0, 2, 0), (2, 2, 1), (1, 0, 0)
_WEIGHTS = {"cx": (8, 1, 0), "t": (2, 7, 0), "toffoli": (0, 0, 16)}

_NOISE = 35


def group_cubes(cubes: Sequence[Cube], metric: Metric, largest: int) -> list[list[Cube]]:
    """Partition distinct cubes into groups of at most ``largest`` that exclude one another."""
    if largest == 1 or len(cubes) < 2:
        return [[cube] for cube in cubes]
    search = _Search(cubes, _WEIGHTS[metric.name], largest)
    search.sweep(noise=0, only_singles=True)
    if len(cubes) <= GROUPED_CLAUSES:
        sweeps = min(1 + GROUPING_MOVES // len(cubes), GROUPING_SWEEPS)
        for left in reversed(range(sweeps)):
            search.sweep(noise=1 + _NOISE * left / sweeps)
        search.sweep(noise=0, only_singles=True)
    return search.groups()


class _Search:
    def __init__(self, cubes: Sequence[Cube], weights: tuple[int, ...], largest: int) -> None:
        self._cubes = list(cubes)
        self._largest = largest
        self._merge, self._run, self._side, self._star, self._leftover = (
            sum(map(mul, weights, cost)) for cost in (_MERGE, _RUN, _SIDE, _STAR, _LEFTOVER)
        )
        self._group_of = [[index] for index in range(len(cubes))]
        self._holders: dict[int, list[int]] = defaultdict(list)
        for index, cube in enumerate(cubes):
            for literal in cube:
                self._holders[literal].append(index)
        self._pairs: dict[tuple[int, int], tuple[int, Cube, Cube]] = {}
        self._random = random.Random(0).random

    def groups(self) -> list[list[Cube]]:
        return [
            [self._cubes[member] for member in group]
            for index, group in enumerate(self._group_of)
            if group[0] == index
        ]

    def sweep(self, noise: float, only_singles: bool = False) -> None:
        with progress("Grouping clauses") as report:
            for index in range(len(self._cubes)):
                if not only_singles or len(self._group_of[index]) == 1:
                    self._move(index, noise)
                if not index % 4096:
                    report(f"{index:,} of {len(self._cubes):,}")

    def _move(self, index: int, noise: float) -> None:
        cubes, group_of = self._cubes, self._group_of
        old = group_of[index]
        old.remove(index)
        excluded = self._excluded_by(cubes[index])
        excluded.update(old)
        best: tuple[float, list[int], Cube, Cube | None] = (0, [], cubes[index], None)
        for other in excluded:
            group = group_of[other]
            if group[0] != other or len(group) >= self._largest or not excluded.issuperset(group):
                continue
            partner = None
            if len(group) == 1:
                saving, order, partner = self._pair(index, other)
            else:
                saving, order = self._best_order(cubes[index], [cubes[i] for i in group])
            score = self._merge + saving + noise * self._random()
            if score > best[0]:
                best = score, group, order, partner
        _, group, cubes[index], partner = best
        if partner is not None:
            cubes[group[0]] = partner
        group.append(index)
        group_of[index] = group

    def _excluded_by(self, cube: Cube) -> set[int]:
        found: set[int] = set()
        for literal in cube:
            holders = self._holders.get(-literal, [])
            if (spare := len(holders) - GROUPING_NEIGHBOURS) > 0:
                start = int(self._random() * (spare + 1))
                holders = holders[start : start + GROUPING_NEIGHBOURS]
            found.update(holders)
        return found

    def _pair(self, index: int, other: int) -> tuple[int, Cube, Cube]:
        """The saving when two cubes form a group, and the order of each."""
        mine, theirs = self._cubes[index], self._cubes[other]
        shared = [x for x in theirs if x in mine or -x in mine]
        if len(shared) == 1 and len(mine) > 2 and len(theirs) > 2:
            return self._run, _first(mine, -shared[0]), _first(theirs, shared[0])
        if (index, other) not in self._pairs:
            options = [(*self._best_order(mine, [order]), order) for order in _orders(theirs)]
            self._pairs[index, other] = max(options, key=lambda option: option[0])
        return self._pairs[index, other]

    def _best_order(self, cube: Cube, members: list[Cube]) -> tuple[int, Cube]:
        """The order of a cube that shares most with a group, and what that saves."""
        sides: set[int] = set()
        stars = set()
        leftovers: set[int] = set()
        for member in members:
            if len(member) > 2:
                sides.add(member[0])
            if len(member) == 3:
                stars.add((member[0], abs(member[1])))
                leftovers ^= {abs(member[2])}
            elif len(member) == 2:
                stars.add((0, abs(member[0])))
        best, most = cube, -1
        for order in _orders(cube):
            saving = 0
            if len(order) > 2:
                if order[0] in sides:
                    saving = self._run + (self._side if len(order) == 3 else 0)
                elif -order[0] in sides:
                    saving = self._run
            if len(order) == 3:
                if (order[0], abs(order[1])) in stars:
                    saving += self._star
                if abs(order[2]) in leftovers:
                    saving += 2 * self._leftover
            elif len(order) == 2 and (0, abs(order[0])) in stars:
                saving = self._star + self._side
            # Ties go to the later order, which keeps unshared literals moving between places.
            if saving >= most:
                best, most = order, saving
        return most, best


def _orders(cube: Cube) -> Sequence[Cube]:
    if len(cube) <= 3:
        return tuple(permutations(cube))
    return [_first(cube, literal) for literal in cube[:16]]


def _first(cube: Cube, literal: int) -> Cube:
    at = cube.index(literal)
    return cube[at:] + cube[:at]
