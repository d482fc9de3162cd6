"""Verilog designs, written out by Yosys and ABC with default options, keep their meaning."""

import itertools
import shutil
import subprocess

import pytest

from qiskit_form_plugin import MultiOracleGate

ABC = shutil.which("berkeley-abc") or shutil.which("yosys-abc") or shutil.which("abc")
pytestmark = pytest.mark.skipif(
    not (shutil.which("yosys") and ABC), reason="Yosys and ABC are not installed"
)

HEAD = "module top(input [2:0] a, input [2:0] b, output [2:0] y);"
# The Verilog, and y as a function of a and b.
DESIGNS = {
    "product": (f"{HEAD} assign y = a * b + 3'd1; endmodule", lambda a, b: a * b + 1),
    "constants and wires": (
        f"{HEAD} assign y = {{1'b1, a[1], a < b}}; endmodule",
        lambda a, b: 4 + (a & 2) + (a < b),
    ),
    "hierarchy": (
        "module add(input [2:0] p, q, output [2:0] s); assign s = p + q; endmodule\n"
        "module twice(input [2:0] p, output [2:0] s); add u(p, p, s); endmodule\n"
        f"{HEAD} wire [2:0] t; twice u(a, t); add v(t, b[0] ? b : ~b, y); endmodule",
        lambda a, b: 2 * a + (b if b & 1 else ~b),
    ),
}
YOSYS = {
    "plain.blif": "synth; write_blif",
    "conn.blif": "synth -top top; write_blif -conn",
    "flat.blif": "synth -flatten -top top; write_blif",
    "yosys.aig": "synth -flatten -top top; aigmap; write_aiger -symbols",
    "yosys.aag": "synth -flatten -top top; aigmap; write_aiger -ascii -symbols",
}
FROM_ABC = {
    "abc.blif": "write_blif",
    "abc.bench": "strash; write_bench",
    "mapped.bench": "strash; if -K 4; write_bench",
    "gates.bench": "strash; write_bench -l",
    "abc.pla": "collapse; write_pla",
    "abc.aig": "strash; write_aiger -s",
}


@pytest.mark.parametrize("design", DESIGNS)
def test_every_format_agrees_with_the_verilog(tmp_path, design):
    verilog, function = DESIGNS[design]
    (tmp_path / "design.v").write_text(verilog)
    commands = [["yosys", "-p", f"read_verilog design.v; {s} {name}"] for name, s in YOSYS.items()]
    commands += [[ABC, "-c", f"read flat.blif; {s} {name}"] for name, s in FROM_ABC.items()]
    for command in commands:
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    for name, y in itertools.product([*YOSYS, *FROM_ABC], range(8)):
        gate = MultiOracleGate.from_file(tmp_path / name, outputs=[y >> i & 1 for i in range(3)])
        for a, b in itertools.product(range(8), repeat=2):
            values = {f"{v}[{i}]": x >> i & 1 for v, x in (("a", a), ("b", b)) for i in range(3)}
            bits = "".join(str(values[variable]) for variable in reversed(gate.variables))
            assert gate.evaluate_bitstring(bits) == (function(a, b) % 8 == y), (name, a, b)
