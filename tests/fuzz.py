"""``python -m tests.fuzz [SECONDS]``: feed each parser mutated input, with time and memory capped.

Only the package's own errors may come out.
"""

import bz2
import gzip
import itertools
import lzma
import random
import resource
import signal
import sys
import time
import warnings
from multiprocessing import Pool

from qiskit_form_plugin import OracleError
from qiskit_form_plugin._reading.expressions.statements import parse_expression
from qiskit_form_plugin._reading.files import read_source
from qiskit_form_plugin._reading.files.source import Source
from qiskit_form_plugin._reading.files.unpack import unpacked
from tests.reading.files import (
    test_blif,
    test_bristol,
    test_dimacs,
    test_linear_programs,
    test_netlists,
    test_polynomials,
    test_weighted,
)

SAMPLES = {
    "dimacs": (test_dimacs.TEXT.replace("4 3", "4 4") + "x1 -4 0\n%\n0\n").encode(),
    "mq": test_polynomials.MQ.encode(),
    "anf": test_polynomials.ANF.encode(),
    **{name: text.encode() for name, text in test_netlists.TEXTS.items()},
    "aig": test_netlists.BINARY,
    "hierarchy": test_blif.HIERARCHY.encode(),
    "named polynomials": test_polynomials.NAMED.encode(),
    "list of polynomials": b"[K[0]*(s[1, 2] + c0),\n c0 + x(1)^2 + 1]\n",
    "bare clauses": b"1 -2 0\nx2 3 0\n-3 0\n",
    "bad states": b"aag 3 2 0 0 1 1 1\n2\n4\n6\n3\n6 2 5\nb0 bad\nc0 safe\n",
    "gzip": gzip.compress(test_dimacs.TEXT.encode(), mtime=0),
    "bzip2": bz2.compress(test_dimacs.TEXT.encode()),
    "xz": lzma.compress(test_dimacs.TEXT.encode(), preset=0),
    "bristol": test_bristol.TEXT.encode(),
    "opb": test_weighted.OPB.encode(),
    "old wcnf": test_weighted.OLD.encode(),
    "new wcnf": test_weighted.NEW.encode(),
    "lp": test_linear_programs.LP.encode(),
    "mps": test_linear_programs.MPS.encode(),
    "words": b"a in -3..12; b in {2, 3, 0x5}; [[7, 1], [8, a]][b & 1][a % 2] << b == "
    b"(pow(a, b, 7) // 0b10 if min(a, b) > 0 else sum([~a, a ** 2 >> 1, a ^ b]))",
    "integers": b"a, b in -2..9; abs(a - b) * 2 > (c | d); all_different(a, b); minimize a*b",
    "expression": b"(a | ~b[1]) & not (c xor d) and (e ^ 1 | (f & True))",
}
SPLICES = [
    *(bytes([byte]) for byte in b"\0\n\r\t -+*();,=.[]^#%\\~x0129\x80\xff"),
    b"\xff\xfe",
    b"9" * 30,
]
SPLICES += [b"9" * 5000, b"4999999", b"-1", b"(" * 2000, b" " * 9000, "²٣\u2028\x85".encode()]
MEMORY_CAP, SECONDS_CAP = 3 << 30, 10


def mutated(data, rng):
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        start = rng.randrange(len(data) + 1)
        end = min(len(data), start + rng.choice([0, 1, 1, 2, 10, 1000]))
        other = rng.choice([data, rng.choice(list(SAMPLES.values()))])
        at = rng.randrange(len(other) + 1)
        new = rng.choice(
            [b"", rng.choice(SPLICES), rng.randbytes(1), other[at : at + rng.randrange(30)]]
        )
        data = data[:start] + new + data[end:]
    return data


def try_one(name, seed):
    """Whether the input was read. Any error but ours escapes."""
    data = mutated(SAMPLES[name], random.Random(seed))
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "mutant|Expression", UserWarning)
            if name == "expression":
                problem = parse_expression(data.decode(errors="replace"))
            else:
                problem = read_source(Source("mutant", unpacked("mutant", data, 1 << 24)))
    except OracleError as error:
        assert len(str(error)) < 600 and ("mutant" in str(error) or "column" in str(error))
        return False
    assert all(condition.span <= problem.num_inputs for condition in problem.conditions)
    return True


def fuzz(name, seconds):
    def give_up(*_):
        raise TimeoutError

    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))
    signal.signal(signal.SIGPROF, give_up)
    deadline, read, faults = time.monotonic() + seconds, 0, 0
    for seed in itertools.count():
        if time.monotonic() > deadline or faults == 5:
            print(f"{name}: {seed:,} inputs, {read:,} read, {faults} faults", flush=True)
            return faults
        signal.setitimer(signal.ITIMER_PROF, SECONDS_CAP)  # A busy machine is no fault.
        try:
            read += try_one(name, seed)
        except Exception as error:
            print(f"{name}, seed {seed}: {error!r:.200}", flush=True)
            faults += 1
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)


def main(seconds=120):
    with Pool() as pool:
        return int(any(pool.starmap(fuzz, [(name, seconds) for name in SAMPLES], 1)))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
