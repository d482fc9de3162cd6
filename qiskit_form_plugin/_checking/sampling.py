"""Choose the inputs that matter: solutions, near misses of each constraint, and boundaries.

Almost no random input is a solution, and an empty circuit is right on all the others.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from .._logic.planes import first_index, planes_of, random_inputs, unpack
from .._problem.condition import Condition, Inputs, conjuncts
from .._problem.output import Output
from .._problem.plurals import counted
from .._problem.problem import Problem
from .._progress import progress
from .boundaries import (
    Row,
    deciding_quantities,
    last_and_next,
    numbers_in,
    on_an_edge,
    unseen_digits,
)

if TYPE_CHECKING:
    from .sat import Finder

_SOLUTIONS = 32
_RANDOM = 2048
_BISECTED_SOLUTIONS, _BISECTION_SECONDS = 4, 1.0
_MAX_BITS = 1 << 24  # In one batch of candidate inputs.


class Sample:
    """The inputs to try, most telling first, and notes on what they cover."""

    def __init__(
        self,
        problem: Problem,
        in_place: bool,
        known: Sequence[Row],
        seconds: float,
        rng: np.random.Generator,
    ) -> None:
        self._problem, self._in_place, self._n = problem, in_place, problem.num_inputs
        self._conditions = list(conjuncts(problem.conditions))
        self.solutions: dict[Row, None] = {}
        self._near_misses: dict[int, Row] = {}
        self._redundant: set[int] = set()
        # Any input tells something about a value, so all that are given are tried.
        self._edges = [*known, (0,) * self._n, (1,) * self._n] if problem.value else []
        self.is_unsatisfiable = False
        self.notes: list[str] = []
        gates = max(
            (len(c.netlist.gates) for c in self._conditions if isinstance(c, Output)), default=0
        )
        most = max(_MAX_BITS // max(self._n, len(self._conditions), gates // 32, 1), 16)
        self._harvest_rows(known)
        self._harvest(random_inputs(self._n, min(most, 1 << 16), rng), min(most, 1 << 16))
        self._search(time.monotonic() + seconds)
        self._bisect(time.monotonic() + _BISECTION_SECONDS)
        neighbours = [
            (*row[:bit], 1 - row[bit], *row[bit + 1 :])
            for row in list(self.solutions)[: max(4096 // max(self._n, 1), 1)]
            for bit in rng.permutation(self._n)[:most].tolist()
        ]
        self._harvest_rows(neighbours)
        count = min(most, _RANDOM)
        randoms = np.array([unpack(plane, count) for plane in random_inputs(self._n, count, rng)])
        solutions, misses = list(self.solutions), list(self._near_misses.values())
        others = map(tuple, randoms.T.astype(int).tolist())
        telling = [*solutions[:1], *misses[:1], *self._edges, *solutions, *misses]
        self.rows = list(dict.fromkeys([*telling, *neighbours, *others]))
        self._summarise()

    def _search(self, deadline: float) -> None:
        try:
            from .sat import Finder
        except ImportError:
            self.notes.append("Install python-sat (the 'sat' extra) to find telling inputs.")
            return
        finder = Finder(self._n, self._conditions)
        with progress("Looking for telling inputs") as report:
            with suppress(TimeoutError):
                if not self.solutions:
                    row = finder.find(None, deadline)
                    self.is_unsatisfiable = row is None
                    self._harvest_rows([row] if row else [])
                self._search_near_misses(finder, deadline, report)
                self._search_edges(finder, deadline, self._comparisons(), "edge of a comparison")
                self._search_solutions(finder, deadline)
            digits = unseen_digits(self._problem, self._in_place, list(self.solutions))
            questions = ((len(self._conditions), digit) for digit in digits)
            self._search_edges(finder, deadline, questions, "rare digit of the value")

    def _search_near_misses(
        self, finder: Finder, deadline: float, report: Callable[[str], None]
    ) -> None:
        count = len(self._conditions)
        # A quick round first, so that one hard question does not use up all the time.
        for share in (0.5 / max(count, 1), 1):
            found = []
            for index in range(count):
                if index in self._near_misses or index in self._redundant:
                    continue
                report(f"constraint {index + 1} of {count}")
                if (now := time.monotonic()) > deadline:
                    break
                with suppress(TimeoutError):
                    limit = min(deadline, now + share * (deadline - now) + 1e-3)
                    if row := finder.find(index, limit):
                        found.append(row)
                    else:
                        self._redundant.add(index)
            self._harvest_rows(found)

    def _comparisons(self) -> Iterator[tuple[int, Condition]]:
        for index, quantity in deciding_quantities(self._problem, self._conditions):
            yield from ((index, edge) for edge in on_an_edge(quantity))

    def _search_edges(
        self, finder: Finder, deadline: float, questions: Iterable[tuple[int, Condition]], what: str
    ) -> None:
        """Each question is a condition to meet, in place of the constraint with that index."""
        is_complete = True
        for index, condition in questions:
            if (now := time.monotonic()) > deadline:
                is_complete = False
                break
            try:
                if row := finder.find_instead(index, condition, now + (deadline - now) / 8):
                    self._edges.append(row)
            except TimeoutError:
                is_complete = False
        if not is_complete:
            self.notes.append(f"Time ran out before every {what} was tried.")

    def _search_solutions(self, finder: Finder, deadline: float) -> None:
        found = []
        with suppress(TimeoutError):
            for _ in range(0 if self.is_unsatisfiable else _SOLUTIONS - len(self.solutions)):
                if not (row := finder.find(None, min(deadline, time.monotonic() + 0.2))):
                    break
                found.append(row)
                finder.exclude(row)
        self._harvest_rows(found)

    def _bisect(self, deadline: float) -> None:
        numbers = numbers_in(self._problem)
        for solution in list(self.solutions)[:_BISECTED_SOLUTIONS]:
            for number in numbers:
                if time.monotonic() > deadline:
                    return
                self._edges += last_and_next(self._problem, solution, number)

    def _harvest_rows(self, rows: Sequence[Row]) -> None:
        if rows:
            self._harvest(planes_of(rows, self._n), len(rows))

    def _harvest(self, planes: Sequence[int], count: int) -> None:
        """Keep the solutions among these inputs, and one near miss for each constraint."""

        def row(mask: int) -> Row:
            index = first_index(mask)
            return tuple(plane >> index & 1 for plane in planes)

        inputs = Inputs(planes, count)
        failing = [condition.holds(inputs) ^ inputs.ones for condition in self._conditions]
        once = twice = 0
        for mask in failing:
            once, twice = once | mask, twice | once & mask
        for index, mask in enumerate(failing):
            if index not in self._near_misses and mask & ~twice:
                self._near_misses[index] = row(mask & ~twice)
        solutions = once ^ inputs.ones
        while solutions and len(self.solutions) < _SOLUTIONS:
            self.solutions[row(solutions)] = None
            solutions &= solutions - 1

    def _summarise(self) -> None:
        if self.is_unsatisfiable:
            self.notes.append("There is no solution to try: the constraints are unsatisfiable.")
        elif not self.solutions:
            self.notes.append(
                "No solution was found to try, so an empty circuit would also have passed. Give a "
                "known solution, or a longer time limit."
            )
        if self._problem.value and not self._conditions:
            return
        total, isolated = len(self._conditions), len(self._near_misses)
        self.notes.append(
            f"Of {counted(total, 'constraint')}, "
            f"{counted(isolated, 'was broken on its own', 'were broken on their own')}, "
            f"{len(self._redundant):,} cannot be, and for "
            f"{total - isolated - len(self._redundant):,} no such input was found."
        )
