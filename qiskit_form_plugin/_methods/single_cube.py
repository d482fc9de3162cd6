"""Problems that need no flags: a list of unit clauses, or one clause."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from .._gadgets.exact import Helpers
from .._leaves import Atom
from .._leaves.clauses import ClauseGroup
from .._plan.block import Block, inverted
from .._plan.plan import Plan
from .request import Request


def single_cube_plans(request: Request, atoms: Sequence[Atom]) -> Iterator[Plan]:
    """Yield plans in which the inputs control the action themselves, if the problem allows it."""
    failures = [a.cubes[0] for a in atoms if isinstance(a, ClauseGroup) and len(a.cubes) == 1]
    are_units = all(len(cube) == 1 for cube in failures)
    if len(failures) < len(atoms) or not (are_units or len(failures) == 1):
        return
    cube = tuple(-literal for (literal,) in failures) if are_units else failures[0]
    if len(set(map(abs, cube))) < len(cube) or (atoms and not request.clean + request.dirty):
        return
    first = request.first_ancilla
    for clean, dirty in ((0, 0), (1, 0), (0, 1)):
        if clean <= request.clean and dirty <= request.dirty:
            helpers = Helpers(first if clean else None, range(first + dirty))
            steps = request.action.steps(cube, helpers)
            if not are_units:  # Act on every input, then take it back where the clause fails.
                steps = [*request.action.steps((), helpers), *inverted(steps)]
            yield Plan(Block(steps, evaluations=len(atoms)), clean, dirty)
