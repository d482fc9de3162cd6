"""The circuits of Li et al.: each node computes its children, merges them, and uncomputes them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from ..._errors import BudgetError
from ..._logic.cubes import Cube, localise, outside
from ..._problem.condition import Condition, conjuncts
from ..leaves.atom import ExactForm
from ..leaves.kinds import exact_form
from ..leaves.netlists.compiler import OutputCompiler
from ..plan.block import Block, Label, Step, X, conjugated, labelled
from ..plan.mirror import LONGEST_CANCELLED, mirror_stop, safe_to_repeat
from ..plan.plan import Plan
from ..plan.schedule import interleaved
from ..request import Request
from ..search import Memo
from ..statements.leaf import Leaf
from ..statements.statements import Helpers, exact_flip
from ..trees import form_tree
from ..trees.form import FormNode
from ..trees.shape import ancilla_floor


def plan_paper(request: Request, method: str) -> Plan:
    conditions = list(conjuncts(request.problem.conditions))
    forms = list(map(exact_form, conditions))
    outputs = [form.output for form in forms if form.output]
    width = request.batch or 1
    batches = [outputs[start : start + width] for start in range(0, len(outputs), width)]
    functions = [form for form in forms if not form.output]
    floor = ancilla_floor(len(functions) + len(batches))
    layer = "direct" if request.leaf_layer == "auto" else request.leaf_layer
    room = request.clean - floor
    compilers = [
        OutputCompiler(tuple(batch), request.metric, Memo(), layer, len(batch), exact=True)
        for batch in batches
    ]
    flags = [len(batch) if len(batch) > 1 else 0 for batch in batches]
    needs = [function.leaf.workspace for function in functions if function.leaf]
    choices = [
        c.choose(room - f) if room >= f else None for c, f in zip(compilers, flags, strict=True)
    ]
    if max(needs, default=0) > room or not all(choices):
        needs += [c.least_workspace() + f for c, f in zip(compilers, flags, strict=True)]
        raise _too_few(request, method, floor, max(needs, default=0))
    first = request.first_ancilla
    workspace = max(needs, default=0)
    for choice, count in zip(choices, flags, strict=True):
        assert choice is not None
        leaves, used = choice.leaves(first + count)
        functions.append(ExactForm(leaf=_batch_leaf(leaves, first, count + used)))
        workspace = max(workspace, count + used)
    in_batches = tuple(c for c, form in zip(conditions, forms, strict=True) if form.output)
    tests = [(c,) for c, form in zip(conditions, forms, strict=True) if not form.output]
    batched = [in_batches[start : start + width] for start in range(0, len(outputs), width)]
    return _Builder(request, functions, [*tests, *batched], workspace).plan(method)


def _batch_leaf(leaves: Sequence[Leaf], first: int, workspace: int) -> Leaf:
    """Compute a batch's logic, test its outputs together, and uncompute the logic."""
    flag = first + workspace
    if len(leaves) == 1:
        *logic, test = leaves[0].block
        body = Block(conjugated(logic, [test]), evaluations=1)
        steps: list[Step] = [(body, (flag, *leaves[0].reads))]
    else:
        tests = [leaf.step(first + index, 0) for index, leaf in enumerate(leaves)]
        all_good = tuple(-first - 1 - index for index in range(len(leaves)))
        merge = exact_flip(all_good, flag, Helpers(borrowable=range(flag)))
        steps = [*conjugated(tests, merge), (X, (flag,))]
    flag_first = (*range(1, flag + 1), 0)
    return Leaf(Block([(Block(steps), flag_first)]), tuple(range(first)), workspace)


def _too_few(request: Request, method: str, floor: int, workspace: int) -> BudgetError:
    share = f" ({floor} for the tree and {workspace} of workspace)" if workspace else ""
    return BudgetError(
        f"{method} needs {floor + workspace} clean ancillas{share}, but has {request.clean}. "
        "Give it that many, or use the default method, which needs fewer.",
        floor + workspace,
    )


def _two_qubit_gates(request: Request, block: Block) -> int:
    counts = request.metric.gate_set.counts(block)
    return counts.cx + counts.toffoli


class _Builder:
    """The workspace comes first among the ancillas, and the tree after it."""

    def __init__(
        self,
        request: Request,
        functions: list[ExactForm],
        tests: list[tuple[Condition, ...]],
        workspace: int,
    ) -> None:
        self._request, self._functions, self._workspace = request, functions, workspace
        self._tests = tests
        self._top = self._first = request.first_ancilla + workspace
        self._gates: dict[tuple[Cube, bool], Block] = {}
        # Leaves that share logic end and start with mirror images, as do a leaf and its inverse.
        is_long = any(
            f.leaf and _two_qubit_gates(request, f.leaf.block) > LONGEST_CANCELLED
            for f in functions
        )
        self._leaf_stop = mirror_stop(range(request.first_ancilla, self._first) if is_long else ())

    def plan(self, method: str) -> Plan:
        request, metric = self._request, self._request.metric
        self._borrowable = range(self._first + min(len(self._functions), 2))
        costs = [
            metric.count(Block(self._leaf_steps(function, self._first)))
            for function in self._functions
        ]

        def merge_cost(width: int) -> int:
            cube = tuple(range(self._first + 2, self._first + 2 + width))
            return metric.count(self._flip(cube, self._first)[0])

        budget = request.clean - self._workspace
        root = form_tree(len(costs), budget, method, costs=costs, merge_cost=merge_cost)
        steps = self._merged(root, self._first, request.act)
        first = request.first_ancilla
        plan = replace(request.plan(steps, self._top - first), construction=method)
        return safe_to_repeat(next(request.variants(plan)), first)

    def _merged(
        self, node: FormNode, first: int, merge: Callable[[Cube], list[Step]]
    ) -> list[Step]:
        compute, condition = self._children(node, first)
        middle = [*merge(condition), *self._leaf_stop]
        if node.children and node.children[-1].children:
            # The last child uncomputes its own children just before the merge, and redoes them
            # just after it.
            middle += mirror_stop(range(first + node.out_degree, self._top))
        return conjugated([(compute, None)], middle)

    def _children(self, node: FormNode, first: int) -> tuple[Block, Cube]:
        """Compute a node's children onto the qubits from ``first`` on."""
        steps: list[Step] = []
        siblings: list[list[Step]] = []

        def interleave() -> None:
            steps.extend(interleaved(siblings, lambda step: step[1] or ()))
            siblings.clear()

        for flag, child in enumerate(node.children, first):
            if self._leaf_stop and flag > first:
                interleave()
                steps += self._leaf_stop
            if child.constraint is not None:
                leaf = list(self._leaf_steps(self._functions[child.constraint], flag))
                if self._request.labelled:
                    steps.append(labelled(leaf, Label("test", flag, self._tests[child.constraint])))
                else:
                    siblings.append(leaf)
                continue
            interleave()
            node_steps = self._merged(child, flag + 1, partial(self._merge_onto, flag))
            steps.append(labelled(node_steps, Label("group", flag)))
        interleave()
        self._top = max(self._top, first + node.out_degree)
        all_hold = tuple(range(first + 1, first + 1 + node.out_degree))
        return Block(steps, label=Label("group")), all_hold

    def _merge_onto(self, flag: int, condition: Cube) -> list[Step]:
        return [labelled([self._flip(condition, flag)], Label("merge", flag))]

    def _leaf_steps(self, function: ExactForm, flag: int) -> Iterator[Step]:
        if function.leaf is not None:
            yield function.leaf.step(flag, self._request.first_ancilla)
            yield X, (flag,)
        else:
            yield _ONE_EVALUATION, None
            yield from (self._flip(cube, flag) for cube in function.cubes)

    def _flip(self, cube: Cube, target: int) -> Step:
        """An exact multi-controlled X, which borrows a qubit if there is one."""
        (pattern,), reads = localise([cube])
        borrowed = Helpers(borrowable=self._borrowable).outside((*cube, target + 1))
        extra = () if borrowed is None else (borrowed,)
        key = pattern, bool(extra)
        if key not in self._gates:
            helpers = Helpers(borrowable=range(1 + len(reads), 1 + len(reads) + len(extra)))
            self._gates[key] = Block(exact_flip(outside(pattern), 0, helpers))
        return self._gates[key], (target, *reads, *extra)


_ONE_EVALUATION = Block([], evaluations=1)
