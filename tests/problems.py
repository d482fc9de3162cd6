"""Seeded problems, each with a reference that shares no code with the package."""

import math
import operator
import random
import runpy
from functools import reduce
from itertools import combinations, product
from pathlib import Path

import pytest
from qiskit import QuantumCircuit

from qiskit_form_plugin import Constraint, MultiOracleGate

SHARED = Path(__file__).resolve().parents[2] / "shared"


def shared_file(name):
    if not (SHARED / name).exists():
        pytest.skip(f"the file {name} is not in ../shared")
    return SHARED / name


def public_file(name):
    return shared_file(f"data/{name}")


def floor(m):
    return math.ceil(math.log2(m)) + 1


def satisfies(clauses):
    return lambda x: all(any(x[abs(lit) - 1] == (lit > 0) for lit in clause) for clause in clauses)


def solves(polynomials):
    return lambda x: all(sum(all(x[v] for v in term) for term in p) % 2 == 0 for p in polynomials)


def random_clauses(n, m, seed, widths=(3,), planted=True):
    """With ``planted``, one hidden input satisfies all, so an empty circuit is never right."""
    rng = random.Random(seed)
    hidden = [rng.randrange(2) for _ in range(n)]
    clauses = []
    while len(clauses) < m:
        variables = rng.sample(range(1, n + 1), rng.choice(widths))
        clause = [variable * rng.choice((1, -1)) for variable in variables]
        if not planted or satisfies([clause])(hidden):
            clauses.append(clause)
    return clauses


def random_polynomials(n, m, seed, degree=2, density=0.5):
    rng = random.Random(seed)
    hidden = [rng.randrange(2) for _ in range(n)]
    terms = [term for size in range(1, degree + 1) for term in combinations(range(n), size)]
    polynomials = [[term for term in terms if rng.random() < density] for _ in range(m)]
    return [p if solves([p])(hidden) else [*p, ()] for p in polynomials]


def opaque_clause(clause):
    """A clause as a circuit of non-classical gates, which cannot be looked into."""
    width = len(clause)
    circuit = QuantumCircuit(width + 1)
    positive = [index for index, literal in enumerate(clause) if literal > 0]
    for index in positive:
        circuit.x(index)
    circuit.h(width)
    circuit.mcp(math.pi, list(range(width)), width)
    circuit.z(width)
    circuit.h(width)
    for index in positive:
        circuit.x(index)
    return Constraint(circuit, [abs(literal) - 1 for literal in clause])


def read_clauses(path):
    """Just enough DIMACS for SATLIB's files."""
    text = path.read_text().partition("%")[0]
    words = [w for line in text.splitlines() if line[:1] not in "cp" for w in line.split()]
    clauses = " ".join([*words, ""]).split(" 0 ")
    return [[int(word) for word in clause.split()] for clause in clauses if clause.strip()]


def random_netlist(n, gates, outputs, seed):
    """BENCH text, and a function from input bits to output bits."""
    rng = random.Random(seed)
    kinds = {
        "AND": all,
        "OR": any,
        "NAND": lambda bits: not all(bits),
        "NOR": lambda bits: not any(bits),
        "XOR": lambda bits: sum(bits) % 2,
        "XNOR": lambda bits: 1 - sum(bits) % 2,
    }
    rows = [
        (rng.choice(list(kinds)), rng.sample(range(max(0, at - 2 * n), at), rng.choice((2, 2, 3))))
        for at in range(n, n + gates)
    ]
    chosen = [n + gates - 1, *rng.sample(range(n + gates - 1), outputs - 1)]
    lines = [f"INPUT(s{index})" for index in range(n)] + [f"OUTPUT(s{at})" for at in chosen]
    for at, (kind, fanins) in enumerate(rows, n):
        lines.append(f"s{at} = {kind}({', '.join(f's{fanin}' for fanin in fanins)})")

    def simulate(bits):
        values = list(bits)
        for kind, fanins in rows:
            values.append(int(kinds[kind]([values[fanin] for fanin in fanins])))
        return [values[at] for at in chosen]

    return "\n".join(lines), simulate


def different_colours(first, second):
    """Two vertices of two bits each differ. It takes two qubits of workspace."""
    differences = QuantumCircuit(7)
    for bit in (0, 1):
        differences.cx(bit, 5 + bit)
        differences.cx(2 + bit, 5 + bit)
    circuit = differences.copy()
    circuit.ccx(5, 6, 4, ctrl_state=0)
    circuit.x(4)
    circuit.compose(differences.inverse(), inplace=True)
    return Constraint(circuit, [2 * first, 2 * first + 1, 2 * second, 2 * second + 1])


def random_formula(rng, depth, n=6):
    if not depth:
        index = rng.randrange(n)
        return f"v{index}", lambda x: x[index]
    parts = [random_formula(rng, rng.randrange(depth), n) for _ in range(rng.choice((2, 2, 3)))]
    symbols, operation = rng.choice(
        [(("&", "and"), operator.and_), (("|", "or"), operator.or_), (("^", "xor"), operator.xor)]
    )
    negated = rng.randrange(2)
    text = "(" + f" {rng.choice(symbols)} ".join(text for text, _ in parts) + ")"
    return "~" * negated + text, lambda x: reduce(operation, [f(x) for _, f in parts]) ^ negated


def random_integer_problem(rng, bits=7):
    """An expression, each variable's range, and Python's own verdict on an assignment."""
    ranges = {}
    while (room := bits - sum((hi - lo).bit_length() for lo, hi in ranges.values())) > 0:
        low, width = rng.randrange(-6, 5), rng.randint(1, min(room, 3))
        ranges[f"n{len(ranges)}"] = low, low + rng.randrange(1 << width - 1, 1 << width)

    def number(depth):
        if not depth:
            return rng.choice([*ranges, *ranges, str(rng.randrange(-9, 10))])
        a, b = number(depth - 1), number(rng.randrange(depth))
        forms = [
            f"({a} + {b})",
            f"{a} - ({b})",
            f"({a}) * ({b})",
            f"abs({a})",
            f"{rng.randrange(2, 9)}*({a})",
        ]
        return rng.choice([*forms, f"({a} + ({truth(depth - 1)}))"])

    def truth(depth):
        a, b, c = (number(rng.randrange(depth + 1)) for _ in range(3))
        first, second = rng.choices(["==", "!=", "<", "<=", ">", ">="], k=2)
        forms = [f"{a} {first} {b}"] * 3 + [
            f"{a} {first} {b} {second} {c}",
            f"all_different({a}, {b}, {c})",
        ]
        if depth and rng.random() < 0.3:
            p, q = truth(depth - 1), truth(depth - 1)
            forms = [f"({p}) | ({q})", f"({p}) ^ ({q})", f"not ({p} and {q})"]
        return rng.choice(forms)

    tests = [truth(rng.randrange(3)) for _ in range(rng.choice([1, 1, 2, 3]))]
    text = "; ".join([*(f"{name} in {lo}..{hi}" for name, (lo, hi) in ranges.items()), *tests])
    code = compile(" and ".join(f"({test})" for test in tests), "problem", "eval")
    helpers = {"all_different": lambda *values: len(set(values)) == len(values)}
    return text, ranges, lambda values: bool(eval(code, helpers, values))


def on_bits(ranges, holds):
    """A reference on bits from one on values. A code outside its range is never a solution."""

    def reference(bits):
        values, bits = {}, list(bits)
        for name, (low, high) in ranges.items():
            values[name] = low + sum(bits.pop(0) << i for i in range((high - low).bit_length()))
        return all(values[name] <= high for name, (_, high) in ranges.items()) and holds(values)

    return reference


WEIGHTS, VALUES = (3, 34, 4, 12, 5, 2, 27, 19), (7, 20, 5, 9, 11, 3, 16, 14)


def weighted(weights):
    return " + ".join(f"{weight}*x{index}" for index, weight in enumerate(weights))


# Each problem, and the qubits of the narrowest circuit that another tool made for it.
SUMS = {
    "subset sum": (f"{weighted(WEIGHTS)} == 41", 16),
    "knapsack": (f"{weighted(WEIGHTS)} <= 50; {weighted(VALUES)} >= 45", 22),
    "a * b = 143": ("a, b in 0..15; a * b == 143", 17),
    "a * b = 143, from 2": ("a, b in 2..15; a * b == 143", 17),
    "4 of 16": (f"{weighted([1] * 16)} == 4", 22),
    "all different": ("a, b, c, d in 0..3; all_different(a, b, c, d)", 12),
}


def random_goal(kind, n, rng):
    """An expression with a goal, and the best value by brute force."""
    names = [f"x{index}" for index in range(n)]
    rows = list(product((0, 1), repeat=n))
    if kind == "knapsack":
        weights, values = ([rng.randint(1, 30) for _ in names] for _ in "wv")
        room = sum(weights) // 2
        text = f"{weighted(weights)} <= {room}; maximize {weighted(values)}"
        fitting = (x for x in rows if sum(map(operator.mul, weights, x)) <= room)
        return text, max(sum(map(operator.mul, values, x)) for x in fitting)
    if kind == "max-cut":
        edges = rng.sample(list(combinations(range(n), 2)), 2 * n)
        text = "maximize " + " + ".join(f"(x{a} ^ x{b})" for a, b in edges)
        return text, max(sum(x[a] ^ x[b] for a, b in edges) for x in rows)
    clauses = random_clauses(n, 5 * n, rng.random(), (2, 3), planted=False)
    terms = (" | ".join(f"{'~' * (x < 0)}x{abs(x) - 1}" for x in clause) for clause in clauses)
    tests = [satisfies([clause]) for clause in clauses]
    return f"maximize ({') + ('.join(terms)})", max(sum(test(x) for test in tests) for x in rows)


def bits_of(number, width):
    return [number >> place & 1 for place in range(width)]


# The key, plaintext and ciphertext of FIPS 197, appendix C.1.
AES = (
    0x000102030405060708090A0B0C0D0E0F,
    0x00112233445566778899AABBCCDDEEFF,
    0x69C4E0D86A7B0430D8CDB78070B4C55A,
)


def random_python(rng, names, depth, is_test=False):
    """The text of an integer or a truth value, which means the same to us and to Python."""

    def number():
        return random_python(rng, names, depth - 1)

    def test():
        return random_python(rng, names, depth - 1, True)

    def several(make, least=1):
        return ", ".join(make() for _ in range(rng.randrange(least, 6)))

    def constant():
        return rng.choice([str, str, hex, bin])(rng.choice([2, 3, 4, 5, 7, 8, 12, 15, 255]))

    def relation():
        return rng.choice(["==", "!=", "<", "<=", ">", ">="])

    if depth <= 0 and not is_test:
        return rng.choice([*names, *names, constant(), f"(-{constant()})"])
    tests = [
        lambda: f"{number()} {relation()} {number()}",
        lambda: f"{number()} {relation()} {number()}",
        lambda: f"{number()} {relation()} {number()} {relation()} {number()}",
        lambda: f"{number()} {rng.choice(['in', 'not in'])} {{{several(constant)}}}",
        lambda: f"{number()} in [{several(number)}]",
        lambda: f"not {number()}",
    ]
    if depth > 0:
        tests += [
            lambda: f"{test()} {rng.choice(['and', 'or', '&', '|', '^'])} {test()}",
            lambda: f"{test()} if {test()} else {test()}",
        ]
    numbers = [
        lambda: f"{number()} {rng.choice(['+', '-', '*', '//', '%', '&', '|', '^'])} {number()}",
        lambda: f"{number()} {rng.choice(['+', '//', '%', '&', '>>', 'and', 'or'])} {number()}",
        lambda: f"{number()} + {number()} * {number()} >> 1 ^ {number()} & {constant()}",
        lambda: f"{number()} << {rng.choice([*names, '3'])}",
        lambda: f"{number()} ** ({number()} & 3)",
        lambda: f"pow({number()}, abs({rng.choice(names)}), {number()})",
        lambda: f"{rng.choice('-~')}{number()}",
        lambda: f"{rng.choice(['min', 'max'])}({several(number, 2)})",
        lambda: f"sum([{several(number)}]) + {test()}",
        lambda: f"{number()} if {test()} else {number()}",
        lambda: f"[{several(rng.choice([constant, number]))}][{number()}]",
        lambda: f"[[0, 3, 9], [3, -4, {number()}]][{number()}][{number()}]",
    ]
    return f"({rng.choice(tests if is_test else numbers)()})"


def outcome(function, *arguments):
    """A truth value, or None where Python raises."""
    try:
        return bool(function(*arguments))
    except (ArithmeticError, LookupError, ValueError, AssertionError, UnboundLocalError):
        return None


def random_word_problem(rng, n, depth=2):
    """An expression on n qubits, the ranges of its variables, and the same test in Python."""
    ranges = {}
    for name, width in zip("ab", (n // 2, n - n // 2), strict=True):
        low = rng.choice([0, 0, 1, -1, -3])
        ranges[name] = (low, low + (1 << width) - 1 - (rng.random() < 0.3 and width > 1))
    text = random_python(rng, list(ranges), depth, True)
    declared = "".join(f"{name} in {low}..{high}; " for name, (low, high) in ranges.items())
    return declared + text, ranges, eval(f"lambda a, b: {text}")


def random_program(rng):
    """The source of f(a, b), with branches, loops, exits and a list that it changes."""
    names = ["a", "b", "c"]

    def number():
        return f"{random_python(rng, names, 1)} % 11 - 2"

    def test():
        return random_python(rng, names, rng.randrange(2), True)

    def block(depth, in_loop):
        lines = []
        for _ in range(rng.randrange(1, 4)):
            kind = rng.choice(["set", "set", "store", "load", *["if", "if", "for"] * (depth > 0)])
            if kind == "if":
                lines += [f"if {test()}:", *block(depth - 1, in_loop)]
                exits = [f"return {test()}", *["break", "continue"] * in_loop]
                lines += [f"    {rng.choice(exits)}"] if rng.random() < 0.5 else []
            elif kind == "for":
                lines += ["for i in range(2):", *block(depth - 1, True)]
            if kind in ("if", "for") and rng.random() < 0.4:
                lines += ["else:", *block(depth - 1, in_loop)]
            name, index = rng.choice(names), rng.choice(["0", "-1", "b % 3", "c"])
            lines += {
                "set": [f"{name} = {number()}"],
                "store": [f"row[{index}] {rng.choice(['=', '^='])} {name}"],
                "load": [rng.choice([f"{name} = row[{index}]", "row, old = old, row[::-1]"])],
            }.get(kind, [])
        return [f"    {line}" for line in lines]

    start = ["def f(a, b):", "    c, row = 1, [a, 2, b]", "    old = row"]
    return "\n".join([*start, *block(3, False), "    return (a + b + c + row[0] + old[1]) % 3 > 0"])


def function_in(path, source):
    """The function f of a source that is saved to a file."""
    path.write_text(source)
    return runpy.run_path(str(path))["f"]


def aes_key_search(path):
    """The gate, and its solution."""
    key, plain, cipher = AES
    inputs = [None] * 128 + bits_of(plain, 128)
    return MultiOracleGate.from_file(
        path, inputs=inputs, outputs=bits_of(cipher, 128)
    ), f"{key:0128b}"


def feistel_cipher(half, rounds, seed):
    """BENCH text of a toy cipher with three-bit S-boxes and a linear layer, and its function."""
    rng = random.Random(seed)
    left, right = ([f"{side}{i}" for i in range(half)] for side in "lr")
    inputs, rows = left + right, []

    def gate(kind, *fanins):
        rows.append((f"g{len(rows)}", kind, fanins))
        return rows[-1][0]

    for _ in range(rounds):
        mixed, boxed = [gate("XOR", *rng.sample(right, 3)) for _ in right], []
        for a, b, c in zip(mixed[::3], mixed[1::3], mixed[2::3], strict=True):
            p = gate("XOR", gate("AND", a, b), c)
            q = gate("XOR", gate("AND", p, gate("XOR", a, c)), b)
            r = gate("AND", gate("XOR", gate("AND", q, c), a), gate("XOR", p, b))
            boxed += [gate("XOR", r, gate("AND", q, a)), gate("XOR", r, p), gate("XOR", r, c)]
        left, right = right, [gate("XOR", x, y) for x, y in zip(left, boxed, strict=True)]

    def simulate(bits):
        values = dict(zip(inputs, bits, strict=True))
        for name, kind, fanins in rows:
            own = [values[fanin] for fanin in fanins]
            values[name] = sum(own) % 2 if kind == "XOR" else min(own)
        return [values[name] for name in left + right]

    lines = [f"INPUT({name})" for name in inputs] + [f"OUTPUT({name})" for name in left + right]
    return "\n".join(lines + [f"{n} = {k}({', '.join(f)})" for n, k, f in rows]), simulate


def shuffled_bristol(gate, seed):
    """A gate's logic as a Bristol file, with its gates in a random order."""
    from qiskit_form_plugin._compiler.leaves.kinds import narrow_logic_of

    rng, (netlist, outputs) = random.Random(seed), narrow_logic_of(gate._problem)
    wires = {2 * node: node - 1 for node in range(1, netlist.num_inputs + 1)}
    times, rows = dict.fromkeys(wires, 0), []

    def add(kind, *signals):
        for signal in signals:
            if signal not in wires:
                wires[signal], times[signal] = add("INV", signal ^ 1)
        time = max(times[signal] for signal in signals) + rng.expovariate(1)
        wire, read = netlist.num_inputs + len(rows), " ".join(str(wires[s]) for s in signals)
        rows.append((time, f"{len(signals)} 1 {read} {wire} {kind}"))
        return wire, time

    for node in netlist.cone(outputs):
        is_xor, *operands = netlist.gate(node)
        wires[2 * node], times[2 * node] = add("XOR" if is_xor else "AND", *operands)
    for signal in outputs:
        add("EQW", signal)  # Makes the negated ones, so that the copies below come last.
    for signal in outputs:
        add("EQW", signal)
    head = f"{len(rows)} {netlist.num_inputs + len(rows)}\n1 {netlist.num_inputs}\n1 {len(outputs)}"
    return "\n".join([head, "", *(row for _, row in sorted(rows)), ""])


def as_text(clauses):
    terms = (" | ".join(f"{'~' * (x < 0)}v{abs(x)}" for x in clause) for clause in clauses)
    return f"({') & ('.join(terms)})"
