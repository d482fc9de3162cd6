"""Random code that changes containers through aliases, with Python as the reference."""

import random

import pytest

from tests.reading.functions.agreement import is_followed

VARIABLES = {"a": range(4), "b": range(8)}
HEAD = """
class Box:
    def __init__(self, row):
        self.row, self.count = row, 0
def put(row, value):
    if value == 2:
        return row
    row[value & 1] += value
    return [row[1], 5]
def f(a, b):
    p, q = [1, 2], [a, 4]
    rows, box, named = [p, [b, 6], q], Box(q), {0: p, 1: [7, 8]}
    other = Box([3, 3])
"""
CHOICES = {
    "{L}": [
        *("p", "q", "rows[1]", "rows[b % 3]", "rows[a]", "box.row", "named[a & 1]", "[{N}, 9]"),
        *("(p if {C} else q)", "put({L}, {N})", "{L}[:]", "max(rows)", "sorted(rows)[0]"),
        *("{B}.row", "list({L})", "named.get(b, q)", "(rows[::-1] if {C} else rows)[0]"),
    ],
    "{B}": ["box", "other", "(box if {C} else other)", "[box, other][b & 1]"],
    "{C}": ["a > 1", "b & 1", "a == b", "b > 4", "p[0] > q[0]", "p[1] & 1"],
    "{N}": ["a", "b", "3", "p[0]", "q[b & 1]", "box.count"],
}
CHANGES = [
    *("{L}[0] = {N}", "{L}[b & 1] += {N}", "p = {L}", "q = {L}", "p, q = q, {L}", "put({L}, {N})"),
    *("rows[b % 3] = {L}", "rows[0] = {L}", "box.row = {L}", "{B}.count += 1", "{L}.reverse()"),
    *("named[a & 1] = {L}", "{L}[:] = {L}", "rows.reverse()", "box = Box({L})", "other = {B}"),
    *("rows = [{L}, q, {L}]", "rows[0], rows[a & 1] = rows[a & 1], rows[0]", "{L}.sort()"),
]


def random_source(rng):
    lines = []
    for _ in range(rng.randint(2, 5)):
        first, second, third = rng.choices(CHANGES, k=3)
        lines += rng.choice(
            [
                [first],
                [f"if {{C}}: {first}; {second}"],
                [f"if {{C}}: {first}", f"else: {second}; {third}"],
                ["for _ in range(2):", f"    {first}", "    if {C}: break", f"    {second}"],
                ["for p in rows:", "    if {C}: continue", f"    {first}"],
            ]
        )
    lines.append("items = [*p, *q, *sum(rows, []), *box.row, *named[0], *named[1], box.count]")
    lines.append(f"return sum(at * x for at, x in enumerate(items, 1)) % 7 < {rng.randint(2, 4)}")
    source = "".join(f"    {line}\n" for line in lines)
    while marks := [mark for mark in CHOICES if mark in source]:
        source = source.replace(marks[0], rng.choice(CHOICES[marks[0]]), 1)
    return HEAD + source


@pytest.mark.slow
def test_random_code_agrees_with_python(tmp_path):
    sources = (random_source(random.Random(seed)) for seed in range(60))
    followed = [
        is_followed(own, VARIABLES, tmp_path / f"{at}.py") for at, own in enumerate(sources)
    ]
    assert sum(followed) > len(followed) // 2
