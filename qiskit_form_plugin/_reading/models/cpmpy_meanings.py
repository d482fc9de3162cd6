"""What each of CPMpy's operators and global constraints says about the user's own variables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import combinations, pairwise
from typing import Any

from ..._problem.arithmetic import COMPARISONS, ONE, ZERO, Sum, added, opposite
from ..._problem.operators import Operators, negative

_ORDERS = {
    "allequal": "==",
    "increasing": "<=",
    "strictly_increasing": "<",
    "decreasing": ">=",
    "strictly_decreasing": ">",
}


def _total(values: Iterable[Sum]) -> Sum:
    return added((1, value) for value in values)


class Meanings:
    """``values`` turns nested lists of expressions into lists of their values."""

    def __init__(self, terms: Operators, values: Callable[[Any], Any]) -> None:
        self._terms, self._values = terms, values
        # These take the values of the expression's arguments.
        self._by_values: dict[str, Any] = {
            "and": lambda *truths: terms.all_of(truths),
            "or": lambda *truths: terms.any_of(truths),
            "xor": lambda *truths: terms.parity(truths),
            "not": opposite,
            "->": self._implies,
            "ite": lambda test, yes, no: terms.all_of(
                [self._implies(test, yes), terms.any_of([test, no])]
            ),
            "sum": lambda *values: _total(values),
            "wsum": lambda weights, values: _total(map(terms.product, weights, values)),
            "sub": lambda first, second: added([(1, first), (-1, second)]),
            "-": negative,
            "abs": terms.absolute,
            "mul": terms.product,
            "div": lambda first, second: self._toward_zero(first, second)[0],
            "mod": lambda first, second: self._toward_zero(first, second)[1],
            "pow": terms.power,
            "min": lambda *values: terms.extreme(values, "<"),
            "max": lambda *values: terms.extreme(values, ">"),
            "count": self._count,
            "among": lambda values, among: _total(terms.is_among(value, among) for value in values),
            "nvalue": lambda *values: self._distinct(values, []),
            "nvalue_except": lambda values, excepted: self._distinct(values, [excepted]),
            "indomain": terms.is_among,
            "alldifferent": lambda *values: terms.all_different(values),
            "alldifferent_except_n": lambda values, but: self._all_pairs(values, "!=", but),
            "allequal_except_n": lambda values, but: self._all_pairs(values, "==", but),
            "circuit": lambda *successors: self._is_one_cycle(successors),
            "inverse": self._are_inverses,
            "precedence": self._come_in_order,
            "lex_less": lambda *rows: self._in_lexical_order(rows, "<"),
            "lex_lesseq": lambda *rows: self._in_lexical_order(rows, "<="),
            "lex_chain_less": lambda *rows: self._in_lexical_order(rows, "<"),
            "lex_chain_lesseq": lambda *rows: self._in_lexical_order(rows, "<="),
            "reservoir": self._reservoir,
            "reservoir_optional": self._reservoir,
        }
        # These take the expression, since it holds more than numbers.
        self._by_expression: dict[str, Callable[[Any], Sum]] = {
            "table": self._is_a_row,
            "short_table": self._is_a_row,
            "negative_table": lambda item: opposite(self._is_a_row(item)),
            "regular": self._regular,
            "mdd": lambda item: terms.any_of(
                self._states_after(item.args[0], item.root_node, item.mapping).values()
            ),
            "gcc": self._cardinalities,
            "cumulative": self._cumulative,
            "cumulative_optional": self._cumulative,
            "no_overlap": self._no_overlap,
            "no_overlap_optional": self._no_overlap,
        }

    def of(self, item: Any) -> Sum | None:
        """The value of an expression where its operands are defined, if its name is known."""
        terms, name = self._terms, item.name
        if name in COMPARISONS or name in _ORDERS:
            pairs = pairwise(self._values(item.args))
            return terms.all_of(terms.compare(a, _ORDERS.get(name, name), b) for a, b in pairs)
        if name in self._by_values:
            value: Sum = self._by_values[name](*self._values(item.args))
            return value
        return self._by_expression[name](item) if name in self._by_expression else None

    def _implies(self, test: Sum, consequence: Sum) -> Sum:
        return self._terms.any_of([opposite(test), consequence])

    def _equal(self, first: Sum, second: Sum) -> Sum:
        return self._terms.compare(first, "==", second)

    def _count(self, values: Sequence[Sum], wanted: Sum) -> Sum:
        return _total(self._equal(value, wanted) for value in values)

    def _toward_zero(self, dividend: Sum, divisor: Sum) -> tuple[Sum, Sum]:
        """The quotient and the remainder. CPMpy rounds toward zero, where Python rounds down."""
        terms = self._terms
        magnitudes = terms.absolute(dividend), terms.absolute(divisor)
        quotient, rest = terms.divided(*magnitudes, True), terms.divided(*magnitudes, False)
        signs = [terms.compare(value, "<", ZERO) for value in (dividend, divisor)]
        return (
            terms.select(terms.parity(signs), negative(quotient), quotient),
            terms.select(signs[0], negative(rest), rest),
        )

    def _distinct(self, values: Sequence[Sum], excepted: list[Sum]) -> Sum:
        """Each value counts where it first occurs."""
        terms = self._terms
        return _total(
            terms.all_of(terms.compare(value, "!=", other) for other in [*excepted, *values[:at]])
            for at, value in enumerate(values)
        )

    def _all_pairs(self, values: Sequence[Sum], relation: str, excepted: Sequence[Sum]) -> Sum:
        terms = self._terms
        marked = [(value, terms.is_among(value, excepted)) for value in values]
        return terms.all_of(
            terms.any_of([a_is_free, b_is_free, terms.compare(a, relation, b)])
            for (a, a_is_free), (b, b_is_free) in combinations(marked, 2)
        )

    def _is_one_cycle(self, successors: Sequence[Sum]) -> Sum:
        """A walk from node 0 that first comes back after n steps has seen all n nodes."""
        terms, last = self._terms, len(successors) - 1
        tests = [terms.between(successor, 0, last) for successor in successors]
        node = successors[0]
        for _ in range(last):
            tests.append(terms.compare(node, "!=", ZERO))
            node = terms.chosen(node, successors)
        return terms.all_of([*tests, self._equal(node, ZERO)])

    def _are_inverses(self, forward: Sequence[Sum], backward: Sequence[Sum]) -> Sum:
        terms = self._terms
        tests = [terms.between(value, 0, len(backward) - 1) for value in forward]
        tests += [terms.between(value, 0, len(forward) - 1) for value in backward]
        for place, value in enumerate(forward):
            tests.append(self._equal(terms.chosen(value, backward), Sum(place)))
        return terms.all_of(tests)

    def _come_in_order(self, values: Sequence[Sum], order: Sequence[Sum]) -> Sum:
        terms, tests = self._terms, []
        for earlier, later in pairwise(order):
            has_come = ZERO
            for value in values:
                tests.append(self._implies(self._equal(value, later), has_come))
                has_come = terms.any_of([has_come, self._equal(value, earlier)])
        return terms.all_of(tests)

    def _in_lexical_order(self, rows: Sequence[Sequence[Sum]], relation: str) -> Sum:
        terms, tests = self._terms, []
        for first, second in pairwise(rows):
            holds = ONE if relation == "<=" else ZERO  # For the rest of the rows, from the end.
            for a, b in reversed(list(zip(first, second, strict=True))):
                holds = terms.compare(a, "<", added([(1, b), (1, holds)]))
            tests.append(holds)
        return terms.all_of(tests)

    def _is_a_row(self, item: Any) -> Sum:
        """In a short table, a star matches any value."""
        terms, values = self._terms, self._values(item.args[0])
        return terms.any_of(
            terms.all_of(
                self._equal(value, self._values(entry))
                for value, entry in zip(values, row, strict=True)
                if str(entry) != "*"
            )
            for row in item.args[1]
        )

    def _regular(self, item: Any) -> Sum:
        word, _, start, accepting = item.args
        moves: dict[Any, dict[int, Any]] = defaultdict(dict)
        for (state, symbol), following in item.trans_dict.items():
            moves[state][symbol] = following
        is_in = self._states_after(word, start, moves)
        return self._terms.any_of(is_in.get(state, ZERO) for state in accepting)

    def _states_after(
        self, word: Any, start: Any, moves: Mapping[Any, Mapping[int, Any]]
    ) -> dict[Any, Sum]:
        """For each state of an automaton, whether the word leads there."""
        terms, is_in = self._terms, {start: ONE}
        for letter in self._values(word):
            ways: dict[Any, list[Sum]] = defaultdict(list)
            for state, is_here in is_in.items():
                for symbol, following in moves.get(state, {}).items():
                    is_read = self._equal(letter, Sum(int(symbol)))
                    ways[following].append(terms.all_of([is_here, is_read]))
            # At most one way is taken, so an XOR, which costs no AND, serves for their OR.
            is_in = {state: terms.parity(own) for state, own in ways.items()}
        return is_in

    def _cardinalities(self, item: Any) -> Sum:
        values, counted, counts = self._values(item.args)
        pairs = zip(counted, counts, strict=True)
        tests = [self._equal(self._count(values, wanted), count) for wanted, count in pairs]
        if item.closed:
            tests += [self._terms.is_among(value, counted) for value in values]
        return self._terms.all_of(tests)

    def _tasks(self, item: Any, others: int) -> tuple[list[tuple[Sum, ...]], list[Sum], list[Any]]:
        """Each task's start, end and presence, what they must meet, and the other arguments."""
        terms = self._terms
        starts, durations, *rest = self._values(item.args)
        present = rest.pop() if item.name.endswith("_optional") else [ONE] * len(starts)
        ends = [_total(pair) for pair in zip(starts, durations, strict=True)]
        given_ends = rest.pop(0) if len(rest) > others else ends
        tests = []
        for duration, end, given, is_present in zip(
            durations, ends, given_ends, present, strict=True
        ):
            is_sound = terms.all_of([terms.compare(duration, ">=", ZERO), self._equal(end, given)])
            tests.append(self._implies(is_present, is_sound))
        return list(zip(starts, ends, present, strict=True)), tests, rest

    def _no_overlap(self, item: Any) -> Sum:
        terms = self._terms
        tasks, tests, _ = self._tasks(item, 0)
        for (start, end, is_present), (begin, finish, is_there) in combinations(tasks, 2):
            orders = (start, end), (begin, finish), (start, finish), (begin, end)
            overlap = [is_present, is_there, *(terms.compare(a, "<", b) for a, b in orders)]
            tests.append(opposite(terms.all_of(overlap)))
        return terms.all_of(tests)

    def _cumulative(self, item: Any) -> Sum:
        """The load only rises when a task starts, so those are the moments to test."""
        terms = self._terms
        tasks, tests, (demands, capacity) = self._tasks(item, 2)
        tests.append(terms.compare(capacity, ">=", ZERO))
        for (moment, _, is_counted), own_demand in zip(tasks, demands, strict=True):
            loads = []
            for (start, end, is_present), demand in zip(tasks, demands, strict=True):
                runs = [terms.compare(start, "<=", moment), terms.compare(moment, "<", end)]
                loads.append(terms.product(terms.all_of([is_present, *runs]), demand))
            tests.append(terms.compare(_total(loads), "<=", capacity))
            tests.append(self._implies(is_counted, terms.compare(own_demand, ">=", ZERO)))
        return terms.all_of(tests)

    def _reservoir(
        self,
        times: Sequence[Sum],
        changes: Sequence[Sum],
        least: Sum,
        most: Sum,
        present: Sequence[Sum] = (),
    ) -> Sum:
        terms, tests = self._terms, []
        events = list(zip(times, changes, present or [ONE] * len(times), strict=True))
        for moment, _, is_counted in events:
            level = _total(
                terms.product(terms.all_of([is_present, terms.compare(time, "<=", moment)]), change)
                for time, change, is_present in events
            )
            fits = [terms.compare(least, "<=", level), terms.compare(level, "<=", most)]
            tests.append(self._implies(is_counted, terms.all_of(fits)))
        return terms.all_of(tests)
