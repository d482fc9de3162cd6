"""Draw a tree of constraints."""

from __future__ import annotations

from typing import Any

from ..._compiler.trees.branch import Branch
from ..._compiler.trees.form import FormNode, as_branch
from ..._errors import quoted
from . import axes_or_new

_LABELLED_LEAVES = 40
_MERGE, _LEAF = "#f2b56b", "#8ec1e8"


def draw_tree(root: FormNode, *, ax: Any = None) -> Any:
    """Draw a tree from :func:`form_tree`, and return the matplotlib figure.

    Up to 40 leaves, each node shows its size and each leaf its constraint.
    """
    if not isinstance(root, FormNode):
        raise TypeError(f"Expected a tree from form_tree(m, k), not {quoted(root)}.")
    leaves = root.covered_leaves
    title = f"{leaves} constraints, {root.size} ancillas, {root.evaluations} evaluations"
    if leaves <= _LABELLED_LEAVES:
        title += "; numbers are node sizes"
    return draw_branches(as_branch(root), title, ax)


def draw_branches(root: Branch, title: str, ax: Any = None) -> Any:
    nodes: list[tuple[Branch, float, int]] = []
    xs: list[float] = []
    ys: list[float] = []
    leaves = 0

    def place(node: Branch, depth: int) -> float:
        nonlocal leaves
        columns = [place(child, depth + 1) for child in node.children]
        column = (columns[0] + columns[-1]) / 2 if columns else leaves
        leaves += not columns
        for below in columns:
            xs.extend([column, below, float("nan")])
            ys.extend([depth, depth + 1, float("nan")])
        nodes.append((node, column, depth))
        return column

    place(root, 0)
    height, is_labelled = max(depth for *_, depth in nodes), leaves <= _LABELLED_LEAVES
    is_wordy = is_labelled and any(len(node.note) > 3 for node, *_ in nodes)
    width = min(max(2 + 0.33 * leaves, 6.5), 15)
    axes = axes_or_new(ax, width, 1.8 + 0.6 * height + is_wordy)
    axes.plot(xs, ys, color="0.6", linewidth=1 if is_labelled else 0.4, zorder=1)
    area = 260 if is_labelled else max(min(4000 / leaves, 60), 3)
    for label, colour, marker in (("merge", _MERGE, "o"), ("constraint", _LEAF, "s")):
        shown = [
            at for node, *at in nodes if bool(node.note and not node.children) == (marker == "s")
        ]
        places = [column for column, _ in shown], [depth for _, depth in shown]
        axes.scatter(*places, s=area, c=colour, marker=marker, label=label, zorder=2)
    if is_labelled:
        for node, column, depth in nodes:
            _annotate(axes, node, (column, depth), rotation=90 if is_wordy else 0)
    axes.set_title(title, fontsize=10)
    limits = height + 0.7 + is_wordy, -0.4
    axes.set(xticks=[], yticks=range(height + 1), ylim=limits, ylabel="depth")
    axes.spines[["top", "right", "bottom"]].set_visible(False)
    axes.legend(loc="upper left", frameon=False, markerscale=(60 / area) ** 0.5, fontsize=9)
    return axes.figure


def _annotate(axes: Any, node: Branch, place: tuple[float, int], rotation: int) -> None:
    mark = node.mark.removeprefix("flag")
    axes.annotate(mark, place, ha="center", va="center", fontsize=9 if len(mark) < 3 else 6)
    if not node.children:
        below = {"xytext": (0, -11), "textcoords": "offset points", "rotation": rotation}
        axes.annotate(node.note, place, ha="center", va="top", fontsize=8, **below)
