"""Seeded netlists as the text of files, with references in plain Python."""

import random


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
    from qiskit_form_plugin._compiler.leaves.kinds import terms_of
    from qiskit_form_plugin._logic.netlist import NetlistBuilder

    builder = NetlistBuilder(gate._problem.num_inputs, saves_qubits=True)
    outputs = terms_of(gate._problem, builder)
    rng, netlist = random.Random(seed), builder.build()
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
