"""The paper's three plots."""

from __future__ import annotations

from pathlib import Path
from statistics import mean

from matplotlib.figure import Figure

from qiskit_form_plugin import form_tree
from qiskit_form_plugin._compiler.trees.shape import ancilla_floor
from qiskit_form_plugin._compiler.trees.w_cycle import level_capacity

from .costs import oracle_depth, published_leaf
from .netlists import cones


def save_all(data: Path, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, figure in (
        ("node-depth", _node_depth()),
        ("depth-against-budget", _depth_against_budget(data)),
        ("t-staircase", _t_staircase(data)),
    ):
        figure.savefig(folder / f"paper-{name}.png", dpi=80)


def _node_depth() -> Figure:
    figure = Figure((7, 4), layout="constrained")
    axes = figure.subplots()
    for k in range(6, 11):
        counts = range(1, 2 ** (k - 1) + 1)
        depths = [mean(leaf.depth for leaf in form_tree(m, k).leaves()) for m in counts]
        axes.plot(counts, depths, label=f"k = {k}")
    axes.set(xlabel="constraints, m", ylabel="average leaf depth", title="ShallowGrow trees")
    axes.set_xscale("log", base=2)
    axes.legend()
    return figure


def _depth_against_budget(data: Path) -> Figure:
    figure = Figure((10, 6.5), layout="constrained")
    names = "adder", "multiplier", "c880", "c6288"
    for axes, name in zip(figure.subplots(2, 2).flat, names, strict=True):
        leaves = cones(data, name).leaf_depths()
        m = len(leaves)
        budgets = range(ancilla_floor(m), m + 1)
        axes.plot(
            budgets, [oracle_depth(leaves, k, "shallow_grow") for k in budgets], label="ShallowGrow"
        )
        for level in (2, 3):
            fitting = [k for k in budgets if level_capacity(k, level) >= m]
            depths = [oracle_depth(leaves, k, "w_cycle", level) for k in fitting]
            axes.plot(fitting, depths, "--", label=f"W-cycle, level {level}")
        tight = [k for k in budgets if level_capacity(k, 3) < m]
        depths = [oracle_depth(leaves, k, "w_cycle") for k in tight]
        axes.plot(tight, depths, "x", label="W-cycle, higher levels")
        axes.set(title=name, xlabel="ancillas, k", ylabel="circuit depth", yscale="log")
    figure.legend(handles=figure.axes[0].lines, loc="outside lower center", ncols=4)
    return figure


def _t_staircase(data: Path) -> Figure:
    figure = Figure((10, 4), layout="constrained")
    for axes, name in zip(figure.subplots(1, 2), ("sin", "multiplier"), strict=True):
        leaf = published_leaf(data, name, "Zhang")
        m = leaf.netlist.num_outputs
        budgets = range(ancilla_floor(m), m)
        for label, method, widths in (
            ("ShallowGrow, batched", "shallow_grow", None),
            ("W-cycle, batched", "w_cycle", None),
            ("W-cycle, as published", "w_cycle", [1]),
        ):
            counts = [leaf.best(k, method, widths)[0] for k in budgets]
            axes.step(budgets, counts, where="post", label=label)
        axes.axhline(leaf.leaf_only, color="grey", linestyle=":")
        axes.plot([m - 1], [leaf.leaf_only], "kx", label="leaf only")
        axes.set(
            title=f"{name}, on Zhang's leaf", xlabel="ancillas, k", ylabel="T count", yscale="log"
        )
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure
