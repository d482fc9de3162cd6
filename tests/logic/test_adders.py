"""Sums agree with Python twice over: by their definition, and as logic."""

import operator
import random

import pytest

from qiskit_form_plugin._logic.netlist import NetlistBuilder
from qiskit_form_plugin._logic.planes import all_inputs
from qiskit_form_plugin._problem.arithmetic import Arithmetic, Sum, added
from qiskit_form_plugin._problem.condition import Inputs
from qiskit_form_plugin._problem.output import Output
from qiskit_form_plugin._problem.relation import Relation

RELATIONS = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, ">=": operator.ge}


@pytest.mark.parametrize("scale", [1, 7, 60, 1 << 70])
def test_weighted_sums(scale):
    rng = random.Random(scale)
    for _ in range(150):
        weights = [rng.randint(-scale, scale) for _ in range(rng.randrange(1, 8))]
        n, (symbol, test) = len(weights), rng.choice(list(RELATIONS.items()))
        totals = [sum(w * (x >> i & 1) for i, w in enumerate(weights)) for x in range(1 << n)]
        limit, terms = rng.choice(totals) + rng.choice([0, 0, 1]), Arithmetic()
        total = added((weight, terms.bit(i)) for i, weight in enumerate(weights))
        relation = Relation(terms.quantity(terms.compare(total, symbol, Sum(limit))))
        signal = relation.to_signal(builder := NetlistBuilder(n))
        expected = sum(test(value, limit) << x for x, value in enumerate(totals))
        for condition in (relation, Output(builder.build(), signal)):
            assert condition.holds(Inputs(*next(all_inputs(n, n)))) == expected
