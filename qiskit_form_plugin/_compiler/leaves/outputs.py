"""Atoms for the outputs of a netlist. The netlist compiler makes their leaves."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..._logic.encodings import Signal
from ..._logic.netlist import FALSE, TRUE, NetlistBuilder
from ..._logic.rewriting import with_fewer_ands
from ..._problem.condition import Condition
from ..._problem.output import Output, one_netlist
from ..gate_sets.objectives import Metric
from ..search import Memo
from ..statements.leaf import Leaf
from .atom import Atom, ExactForm, Wishes
from .netlists.formula import formula_leaf


@dataclass(frozen=True)
class OutputAtom(Atom):
    """``source`` is the constraint that the output is, or is a part of."""

    source: Condition
    output: Output = field(kw_only=True)

    @property
    def tests(self) -> tuple[Condition, ...]:
        return (self.source,)

    @property
    def never_holds(self) -> bool:
        return self.output.signal == FALSE

    def leaf(self, metric: Metric) -> Leaf | None:
        return formula_leaf(self.output, metric)

    def strict_leaf(self, metric: Metric, leaf_layer: str) -> Leaf | None:
        return formula_leaf(self.output, metric, strict=True) if leaf_layer == "auto" else None


def atoms(outputs: Sequence[Output], wishes: Wishes) -> list[OutputAtom]:
    return [OutputAtom(o, output=o) for o in dict.fromkeys(outputs) if o.signal != TRUE]


def signals(outputs: Sequence[Output], builder: NetlistBuilder, memo: Memo) -> list[Signal]:
    netlist, found = with_fewer_ands(*one_netlist(outputs))
    return [builder.copy_of(netlist, signal) for signal in found]


def exact(output: Output) -> ExactForm:
    return ExactForm(output=output)
