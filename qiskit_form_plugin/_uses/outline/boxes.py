"""Sort a plan's steps into nested boxes, by their labels."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from ..._compiler.plan.block import Block, Label, Part, Step
from ..._problem.condition import Condition

MOST_BOXES = 25


@dataclass(frozen=True, eq=False)
class Box:
    """Steps on the oracle's own qubits. One with no label holds gates between other boxes.

    Attributes:
        label: Its target is one of the oracle's qubits too.
        undoes: The box runs backwards.
    """

    steps: Sequence[Step]
    label: Label | None = None
    undoes: bool = False

    @cached_property
    def children(self) -> list[Box]:
        """The boxes inside, if any of them has a label."""
        if self.label is None or self.label.role not in ("group", "run"):
            return []
        found: list[Box] = []
        for is_box, items in groupby(_opened(self.steps), lambda item: isinstance(item, Box)):
            own = list(items)
            found += own if is_box else [Box(own)]  # type: ignore[arg-type]
        return found if any(box.label for box in found) else []

    @cached_property
    def tests(self) -> tuple[Condition, ...]:
        own = self.label.tests if self.label else ()
        inside = {id(test): test for child in self.children for test in child.tests}
        return own or tuple(inside.values())


def overview(box: Box) -> list[Box]:
    """What a box holds, opened level by level for as long as that leaves few enough."""
    shown = box.children
    while any(inner.children for inner in shown):
        opened = [part for inner in shown for part in inner.children or [inner]]
        if len(opened) > MOST_BOXES:
            break
        shown = opened
    if len(shown) <= MOST_BOXES:
        return shown
    size = -(-len(shown) // MOST_BOXES)
    return [_run(shown[start : start + size], box.undoes) for start in range(0, len(shown), size)]


def _run(boxes: list[Box], undoes: bool) -> Box:
    run = Box([step for box in boxes for step in box.steps], Label("run"), undoes)
    vars(run)["children"] = boxes
    return run if len(boxes) > 1 else boxes[0]


def _opened(steps: Sequence[Step]) -> Iterator[Box | Step]:
    for part, wires in steps:
        if not (isinstance(part, Block) and _holds_label(part)):
            yield part, wires
            continue
        inner = [(step, _through(local, wires)) for step, local in part]
        if (label := part.label) is None:
            yield from _opened(inner)
        else:
            target = label.target if wires is None or label.target is None else wires[label.target]
            yield Box(inner, label._replace(target=target), part.backwards)


def _through(local: Sequence[int] | None, wires: Sequence[int] | None) -> Sequence[int] | None:
    if local is None or wires is None:
        return wires if local is None else local
    return [wires[index] for index in local]


def _holds_label(part: Part) -> bool:
    if not isinstance(part, Block):
        return False
    if _holds_label not in part.known:
        part.known[_holds_label] = bool(part.label) or any(_holds_label(step) for step, _ in part)
    return bool(part.known[_holds_label])
