"""Containers that grow by a variable or under a branch, in seeded programs against Python."""

import random

import pytest

from qiskit_form_plugin import MultiOracleGate, OracleError, estimate
from tests.reading.functions.agreement import assert_read, is_followed

KEYS = ["a", "b", "a % 2", "(a + b) % 3", "1", "2", "(a, 1)", "a > 1"]
TESTS = ["True", "a < b", "a % 2", "b != 2", "{k} in c", "len(c) < 2"]
ANY = ["len(c) == 2", "{k} in c", "bool(c) == (a > b)", "any(x == {k} for x in c)"]
WRITES = ["c[{k}] = b", "c[{k}] = c.get({k}, 0) + 1", "c[{k}] += a", "c.setdefault({k}, 3)"]
READS = ["c[{k}] > 1", "sum(c.values()) % 2 == 1", "c.get({k}) is None", "{k} in c.keys()"]
READS += ["sum(v for k, v in c.items() if k != 1) > 1"]
ADDS = ["c.add({k})"] * 3 + ["c.discard({k})", "c.remove({k})", "c.update([{k}, 0])"]
KINDS = {
    "set()": (ADDS, ["c == {{1, 2}}", "c <= {{0, 1, 2}}"]),
    "{1, a}": (ADDS, ["c == {{1, 2}}"]),
    "[]": (["c.append({k})", "c.extend([{k}, 2])", "c += [{k}]"], ["c.count(1) == 1"]),
    "{1: 2}": (WRITES, READS),
    "defaultdict(int)": (WRITES, READS),
    "Counter([a, b, 1])": (WRITES, READS),
}


def program(rng, start):
    changes, reads = KINDS[start]
    lines = [f"c = {start}", "same = c"]
    for _ in range(4):
        change = rng.choice([*changes, *changes, "return a == 1"])
        test = rng.choice(TESTS[change.startswith("return") :])
        lines += [
            f"if {test}:".format(k=rng.choice(KEYS)),
            "    " + change.format(k=rng.choice(KEYS)),
        ]
    lines += ["c = same", "return " + rng.choice(ANY + reads).format(k=rng.choice(KEYS))]
    head = "from collections import Counter, defaultdict\ndef f(a, b):\n"
    return head + "".join(f"    {line}\n" for line in lines)


@pytest.mark.parametrize("start", KINDS)
def test_programs_agree_with_python(start, tmp_path):
    rng, variables = random.Random(start), {"a": range(4), "b": range(4)}
    followed = [
        is_followed(program(rng, start), variables, tmp_path / f"p{at}.py") for at in range(12)
    ]
    assert sum(followed) >= 10


def all_differ(row):
    seen = set()
    for x in row:
        if x in seen:
            return False
        seen.add(x)
    return True


def test_a_set_of_what_was_seen_costs_one_test_for_each_pair():
    def pairs(row):
        return all(x != y for at, x in enumerate(row) for y in row[:at])

    variables = {"row": [range(64)] * 5}
    gates = (MultiOracleGate.from_function(own, variables) for own in (all_differ, pairs))
    first, second = (estimate(gate, truth_table=False).t for gate in gates)
    assert first == second


def test_one_of_several_lists_grows():
    def function(a, b):
        groups = [[] for _ in range(3)]
        for item, group in enumerate([a, b, 1], 1):
            groups[group % 3].append(item)
        return len(groups[1]) == 2 and sum(groups[0]) < 2

    assert_read(function)


def test_a_dictionary_may_not_grow_while_it_is_gone_through():
    def grows(a):
        table = {}
        table[a] = 1
        for key in table:
            table[key * key] = 2
        return True

    with pytest.raises(OracleError, match="loop over a copy"):
        MultiOracleGate.from_function(grows, {"a": range(4)})
