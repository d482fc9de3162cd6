import random

import pytest

from qiskit_form_plugin._logic.netlist import NetlistBuilder
from qiskit_form_plugin._logic.planes import all_inputs
from qiskit_form_plugin._logic.rewriting import count_ands
from qiskit_form_plugin._logic.tables import looked_up, padded


def ands_of(entries, saves_qubits=False):
    """Check the table's logic on every index, and count its ANDs."""
    width = (len(entries) - 1).bit_length()
    builder = NetlistBuilder(width, saves_qubits)
    bits = looked_up(builder, tuple(entries), [builder.input(v) for v in range(width)])
    netlist = builder.build()
    planes = netlist.values(*next(all_inputs(width, width)))
    for index, entry in enumerate(entries):
        digits = [(planes[bit >> 1] >> index ^ bit) & 1 for bit in bits]
        assert sum(digit << place for place, digit in enumerate(digits)) == entry
    return count_ands(netlist, bits)


@pytest.mark.parametrize("saves_qubits", [False, True])
@pytest.mark.parametrize("size", [2, 3, 7, 16, 33, 64, 200])
def test_random_tables(size, saves_qubits):
    rng = random.Random(size)
    for width in (1, 5, 70):
        entries = [rng.getrandbits(width) for _ in range(size)]
        assert list(padded(entries)[:size]) == entries
        assert ands_of(padded(entries), saves_qubits) <= len(padded(entries))


def test_a_four_bit_s_box_takes_at_most_five_ands():
    rng = random.Random(1)
    assert max(ands_of(rng.sample(range(16), 16)) for _ in range(100)) == 5


def test_256_bytes_take_81_ands():
    assert ands_of(list(random.Random(1).randbytes(256))) == 81
