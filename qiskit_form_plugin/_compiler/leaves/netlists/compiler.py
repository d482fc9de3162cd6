"""Leaves for the outputs of a netlist, on a given workspace.

There are three ways, and the cheapest that fits is taken.

1. Formulas need no workspace at all, but grow exponentially with the depth.
2. Pebble the rewritten netlist, which has the fewest ANDs.
3. Pebble the netlist as it was given. Rewriting saves ANDs by reading values that exist anyway, and
   so keeps those alive for longer. Where most of the cost is recomputing, the given one may win.

A leaf layer that the user names is only the last of these.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

from ...._logic.encodings import Signal
from ...._logic.netlist import Netlist
from ...._logic.rewriting import MOST_REWRITTEN, count_ands, with_fewer_ands
from ...._problem.output import Output, one_netlist
from ...gate_sets.objectives import Metric
from ...plan.block import Block, conjugated
from ...schedule.cells.batching import LeafLayer
from ...schedule.cells.functions import function_count
from ...schedule.cells.mapping import Style
from ...schedule.cells.order import Copying
from ...search import Memo
from ...statements.leaf import Leaf
from .choice import Choice
from .formula import formula_leaf
from .pebbler import ROOMY, Pebbler

_CHEAP, _LARGE = Style(4, 1.5), Style(6, 300)
LEAF_LAYERS: dict[str, tuple[LeafLayer, ...]] = {
    "auto": (
        LeafLayer(_CHEAP, True),
        LeafLayer(_CHEAP, True, Copying(1, 10)),
        LeafLayer(_LARGE, True, Copying(1, 10)),
        LeafLayer(_LARGE, True, Copying(6, 5)),
        ROOMY,
    ),
    "direct": (LeafLayer(None, False),),
    "lhrs": (LeafLayer(Style(4, 12), False),),
    "pebbling": (LeafLayer(None, True),),
}
_PLAIN = (
    LeafLayer(None, True, searches_orders=False),
)  # It searches for nothing, and so is quick.

# In gates. Tiny logic is pebbled in both versions, large logic only after a quick look at its
# width, and huge logic in the plain layer.
_TINY, _LARGE_LOGIC, _HUGE = 150, 2_000, 40_000
_LEAST_ANDS = 0.7  # Of the rewriter's.
_HEAVY_RECOMPUTING = 5  # Times the cost with room.
# The other layers seldom take less than the plain one's workspace over this. They gain more where
# each XOR is spelt out in three ANDs.
_MOST_SAVED, _MOST_SAVED_IN_ANDS = 3, 8


@dataclass(frozen=True, eq=False)
class OutputCompiler:
    """The ``outputs`` may be some ``among`` a larger set, whose rewriting and cells they share."""

    outputs: tuple[Output, ...]
    metric: Metric
    memo: Memo
    layer: str = "auto"
    batch: int | None = None
    exact: bool = False
    among: tuple[Output, ...] = ()

    def choose(self, workspace: int, to_beat: float = inf) -> Choice | None:
        """The cheapest choice that fits, if it costs less than ``to_beat``."""
        if self._least_cost >= to_beat:
            return None
        best = self.formulas if self.formulas.cost < to_beat else None
        to_beat = min(to_beat, self.formulas.cost)
        if workspace >= self.workspace_floor:
            for pebbler in self._pebblers(workspace, to_beat):
                if choice := pebbler.choose(workspace, to_beat):
                    best, to_beat = choice, choice.cost
        return best

    def least_workspace(self) -> int:
        """About the smallest workspace for which :meth:`choose` finds something."""
        if self.formulas.cost < inf:
            return 0
        least = min(pebbler.least_workspace() for pebbler in self._pebblers(0, inf))
        return max(least, self.workspace_floor)

    @cached_property
    def _least_cost(self) -> float:
        """Cells and formulas do with hardly fewer ANDs than the rewriter."""
        version = self._versions[0]
        if self.layer != "auto" or len(version.netlist.gates) > MOST_REWRITTEN:
            return 0
        ands = count_ands(version.netlist, version.signals)
        return _LEAST_ANDS * ands * function_count(0b1000, 2, self.metric, self.exact)

    @cached_property
    def workspace_floor(self) -> int:
        """A quick bound. Below it, no time goes into cells that would not fit."""
        netlist = self._given.netlist
        if self.layer != "auto" or len(netlist.gates) <= _LARGE_LOGIC:
            return 0
        deepest = (max(self._given.signals, key=_depths(netlist).__getitem__),)
        alone = replace(self._given, covered=deepest, signals=deepest, layers=_PLAIN, memo=Memo())
        saved = _MOST_SAVED if netlist.states_its_xors else _MOST_SAVED_IN_ANDS
        return alone.least_workspace() // saved

    def _pebblers(self, workspace: int, to_beat: float) -> Sequence[Pebbler]:
        """The versions of the netlist that are worth trying."""
        versions = self._versions
        if len(versions) == 1 or len(self._given.netlist.gates) <= _TINY:
            return versions
        rewritten = versions[0]
        heavy = _HEAVY_RECOMPUTING * rewritten.yardstick
        if to_beat <= heavy or rewritten.rough_rank(workspace)[0] <= heavy:
            return [rewritten]
        ranked = sorted(versions, key=lambda pebbler: pebbler.rough_rank(workspace))
        # In large logic the first layer says little about whether large cells will fit.
        is_open = to_beat == inf and len(self._given.netlist.gates) > _LARGE_LOGIC
        return ranked if is_open and ranked[0].rough_rank(workspace)[0] == inf else ranked[:1]

    @cached_property
    def _given(self) -> Pebbler:
        among = self.among or self.outputs
        netlist, covered = self.memo.once(one_netlist, among)
        signals = tuple(map(dict(zip(among, covered, strict=True)).__getitem__, self.outputs))
        layers = _PLAIN if self.layer == "auto" and is_plain(netlist) else LEAF_LAYERS[self.layer]
        options = layers, self.batch, self.metric, self.exact, self.memo
        return Pebbler(netlist, tuple(covered), signals, *options)

    @cached_property
    def _versions(self) -> tuple[Pebbler, ...]:
        """The rewritten netlist, if there is one, and then the given one."""
        given = self._given
        if self.layer != "auto":
            return (given,)
        netlist, covered = with_fewer_ands(given.netlist, given.covered)
        if netlist is given.netlist:
            return (given,)
        new = dict(zip(given.covered, covered, strict=True))
        signals = tuple(new[signal] for signal in given.signals)
        return replace(given, netlist=netlist, covered=tuple(covered), signals=signals), given

    @cached_property
    def formulas(self) -> Choice:
        """Its cost is infinite if some output has none."""
        if self.layer != "auto":
            return Choice(inf)
        return min(map(self._as_formulas, self._versions), key=lambda choice: choice.cost)

    def _as_formulas(self, version: Pebbler) -> Choice:
        leaves = []
        for signal in version.signals:
            leaf = self.memo.once(formula_leaf, Output(version.netlist, signal), self.metric)
            if leaf is None:
                return Choice(inf)
            leaves.append(leaf)
        cost = sum(self.metric.count(leaf.block) for leaf in leaves)
        return Choice(cost, formulas=tuple(leaves), order=tuple(range(len(leaves))))


def is_plain(netlist: Netlist) -> bool:
    """Whether it is huge, and states its XORs. Cells would take minutes, and find few more."""
    return len(netlist.gates) > _HUGE and netlist.states_its_xors


def _depths(netlist: Netlist) -> list[int]:
    """Of each signal."""
    depths: list[Signal] = [0] * 2 * (1 + netlist.num_inputs)
    for _, left, right in netlist.gates:
        depths += [1 + max(depths[left], depths[right])] * 2
    return depths


def clean_leaf(output: Output, metric: Metric) -> Leaf:
    """A leaf for one output that leaves its workspace clean, on about twice the least of it."""
    compiler = OutputCompiler((output,), metric, Memo(), "pebbling")
    first = output.netlist.num_inputs
    choice = compiler.choose(2 * compiler.least_workspace())
    assert choice is not None
    (leaf,), _ = choice.leaves(first)
    *logic, test = leaf.block
    inputs = tuple(qubit for qubit in leaf.reads if qubit < first)
    return Leaf(Block(conjugated(logic, [test]), 1), inputs, len(leaf.reads) - len(inputs))
