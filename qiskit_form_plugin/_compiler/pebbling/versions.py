"""Pebble the rewritten netlist, and fall back on the one that was given.

Rewriting saves ANDs by reading values that exist anyway, and so keeps those alive for longer. Where
most of the cost is recomputing, the narrower netlist may win although it has more gates.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..._effort import GATES_PEBBLED_BOTH_WAYS
from ..._logic.rewriting import with_fewer_ands
from ..._problem.output import Output, one_netlist
from ..gate_sets.objectives import Metric
from .compiler import Choice, OutputCompiler


class Versions:
    """A leaf layer that the user names takes the netlist as it was given."""

    def __init__(
        self, outputs: Sequence[Output], metric: Metric, layer: str, batch: int | None
    ) -> None:
        netlist, signals = one_netlist(outputs)
        self._is_tiny = len(netlist.gates) <= GATES_PEBBLED_BOTH_WAYS
        self._compilers = [OutputCompiler(outputs, metric, layer, batch)]
        better, moved = with_fewer_ands(netlist, signals) if layer == "auto" else (netlist, signals)
        if better is not netlist:
            rewritten = [Output(better, signal) for signal in moved]
            self._compilers.insert(0, OutputCompiler(rewritten, metric, layer, batch))

    def choose(self, workspace: int) -> Choice | None:
        """The cheapest choice that fits."""
        compilers = self._compilers
        if self._is_tiny:
            choices = filter(None, (compiler.choose(workspace) for compiler in compilers))
            return min(choices, key=lambda choice: choice.cost, default=None)
        if len(compilers) > 1 and compilers[0].recomputes_heavily(workspace):
            compilers = sorted(compilers, key=lambda compiler: compiler.rough_rank(workspace))
        return next(filter(None, (compiler.choose(workspace) for compiler in compilers)), None)

    def least_workspace(self) -> int:
        """About the smallest workspace for which :meth:`choose` finds something."""
        return min(compiler.least_workspace() for compiler in self._compilers)
