"""Draw a FORM tree."""

from __future__ import annotations

from typing import Any

from .._errors import quoted
from .._trees.form import FormNode
from . import axes_or_new

_LABELLED_LEAVES = 40
_MERGE, _LEAF = "#f2b56b", "#8ec1e8"


def draw_tree(root: FormNode, *, ax: Any = None) -> Any:
    """Draw a tree from :func:`form_tree`, and return the matplotlib figure.

    Up to 40 leaves, each node shows its size and each leaf its constraint.
    """
    if not isinstance(root, FormNode):
        raise TypeError(f"Expected a tree from form_tree(m, k), not {quoted(root)}.")
    columns = {id(leaf): float(index) for index, leaf in enumerate(root.leaves())}
    nodes = list(root.nodes())
    for node in reversed(nodes):
        if node.children:
            columns[id(node)] = (columns[id(node.children[0])] + columns[id(node.children[-1])]) / 2
    columns.setdefault(id(root), 0.0)
    leaves, height = root.covered_leaves, max(node.depth for node in nodes)
    is_labelled = leaves <= _LABELLED_LEAVES
    axes = axes_or_new(ax, min(max(2 + 0.33 * leaves, 6.5), 14), 1.8 + 0.6 * height)

    xs: list[float] = []
    ys: list[float] = []
    for node in nodes:
        for child in node.children:
            xs += [columns[id(node)], columns[id(child)], float("nan")]
            ys += [node.depth, child.depth, float("nan")]
    axes.plot(xs, ys, color="0.6", linewidth=1 if is_labelled else 0.4, zorder=1)
    area = 260 if is_labelled else max(min(4000 / leaves, 60), 3)
    for label, colour, marker in (("merge", _MERGE, "o"), ("constraint", _LEAF, "s")):
        shown = [node for node in nodes if (node.constraint is None) == (label == "merge")]
        places = [columns[id(node)] for node in shown], [node.depth for node in shown]
        axes.scatter(*places, s=area, c=colour, marker=marker, label=label, zorder=2)
    for node in nodes if is_labelled else ():
        place = columns[id(node)], node.depth
        axes.annotate(str(node.size), place, ha="center", va="center", fontsize=9)
        if node.constraint is not None:
            below = {"xytext": (0, -19), "textcoords": "offset points"}
            axes.annotate(f"f{node.constraint}", place, ha="center", fontsize=8, **below)

    sizes = "; numbers are node sizes" if is_labelled else ""
    axes.set_title(
        f"{leaves} constraints, {root.size} ancillas, {root.evaluations} evaluations{sizes}",
        fontsize=10,
    )
    axes.set(xticks=[], yticks=range(height + 1), ylim=(height + 0.7, -0.4), ylabel="depth")
    axes.spines[["top", "right", "bottom"]].set_visible(False)
    axes.legend(loc="upper left", frameon=False, markerscale=(60 / area) ** 0.5, fontsize=9)
    return axes.figure
