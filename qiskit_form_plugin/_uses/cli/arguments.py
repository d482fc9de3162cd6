"""The arguments of the ``qiskit-form`` command."""

from __future__ import annotations

import argparse

from ... import __version__


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit()):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 0 or more")
    return int(text)


def make_parser() -> argparse.ArgumentParser:
    reading = argparse.ArgumentParser(add_help=False)
    add = reading.add_argument
    add(
        "--outputs",
        metavar="BITS",
        help="a netlist's wanted outputs, first output first: 0, 1 or x (any) each, or numbers in "
        "hexadecimal such as 0x3f, lowest bit first, with commas between; default all 1",
    )
    add("--inputs", metavar="BITS", help="fixes inputs likewise, as in x,0x3f or x*8,0x3f")
    add("-e", "--expression", action="store_true", help="FILE is itself an expression")
    add("--top", metavar="MODEL", help="a BLIF file's main model; default: the one none uses")
    problem = argparse.ArgumentParser(add_help=False, parents=[reading])
    problem.add_argument("file", metavar="FILE", help="a problem's file, or an expression")
    report = argparse.ArgumentParser(add_help=False)
    report.add_argument("--json", action="store_true", help="print the result as JSON")

    kind = argparse.ArgumentParser(add_help=False)
    add = kind.add_argument
    add("--kind", default="phase", help="phase (default), xor or shift")
    add("--targets", type=_count, metavar="N", help="the width of a shift's register")

    budget = argparse.ArgumentParser(add_help=False)
    add = budget.add_argument
    add("--ancillas", type=_count, metavar="K", help="clean ancillas; default: the few that pay")
    add("--dirty", type=_count, default=0, metavar="D", help="dirty ancillas; default 0")

    method = argparse.ArgumentParser(add_help=False)
    add = method.add_argument
    add("--method", metavar="M", help="default, shallow_grow, balanced or w_cycle")
    add("--objective", metavar="O", help="cx (default), t, toffoli or depth")
    add("--uncompute", default="unitary", metavar="U", help="unitary (default) or measurement")
    add(
        "--no-truth-table",
        dest="truth_table",
        action="store_false",
        help="never build a small oracle from its truth table",
    )
    add("--leaf-layer", default="auto", metavar="L", help="auto (default), direct, lhrs, pebbling")
    add("--batch", type=_count, metavar="B", help="netlist outputs to compute together")

    checking = argparse.ArgumentParser(add_help=False)
    add = checking.add_argument
    add(
        "--time-limit", type=_count, default=20, metavar="S", help="seconds to look for test inputs"
    )
    add("--solution", action="append", default=[], metavar="BITS", help="a known solution to try")

    parser = argparse.ArgumentParser(
        prog="qiskit-form", description="Compile constraints into exact Grover oracles."
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(
        name: str, summary: str, *parents: argparse.ArgumentParser
    ) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, parents=parents)

    compiling = problem, kind, budget, method, report
    add = command(
        "compile", "Build an oracle and print its cost.", *compiling, checking
    ).add_argument
    add("-o", "--output", metavar="OUT", help="write .qasm (OpenQASM 2), .qasm3 or .qpy")
    add("--verify", action="store_true", help="check the oracle, and write it only if it passes")
    command("estimate", "Count an oracle without building it.", *compiling)
    summary = "Count a whole Grover search, diffusers included."
    add = command("estimate-search", summary, problem, budget, method, report).add_argument
    add("--solutions", type=_count, default=1, metavar="S", help="how many there are; default 1")
    searching = argparse.ArgumentParser(add_help=False, parents=[problem, report])
    add = searching.add_argument
    add("--seed", type=_count, help="makes the search repeatable")
    add("--aer", action="store_true", help="run the whole circuit on Aer, which is far slower")
    add = command("solve", "Find a solution by a simulated Grover search.", searching).add_argument
    add("--histogram", action="store_true", help="print the likeliest outcomes")
    add("--plot", metavar="OUT", help="draw them in a .png, .svg or .pdf file")
    command("optimize", "Find the best solution for the problem's goal.", searching)
    summary = "Check that a circuit is a problem's oracle."
    add = command("verify", summary, problem, kind, checking, report).add_argument
    add("circuit", metavar="CIRCUIT", help="an OpenQASM 2, OpenQASM 3 or QPY file")
    add("--dirty", type=_count, metavar="D", help="the last D qubits may start in any state")
    add = command("plot", "Plot an oracle's cost against its budget.", problem, kind).add_argument
    add("-o", "--output", required=True, metavar="OUT", help="a .png, .svg or .pdf file")
    add("--objective", default="cx", metavar="O", help="cx (default), t, toffoli or depth")
    add("--methods", nargs="+", default=["default", "shallow_grow"], metavar="M")
    add("--ancillas", nargs="+", type=_count, metavar="K", help="the budgets to try")
    picture = argparse.ArgumentParser(add_help=False)
    picture.add_argument(
        "-o", "--output", metavar="OUT", help="a .png, .svg or .pdf file; default: print it"
    )
    summary = "Print or draw an oracle as labelled boxes."
    command("outline", summary, problem, kind, budget, method, picture)
    summary = "Print or draw the tree of a file's oracle, or the paper's tree for M constraints."
    add = command("tree", summary, reading, budget, method, picture).add_argument
    add("file", metavar="FILE|M")
    add("size", nargs="?", type=_count, metavar="K", help="the ancillas, as with --ancillas")
    return parser
