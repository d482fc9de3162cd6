"""The ways in which people save a text file."""

import codecs

import pytest

from qiskit_form_plugin import MultiOracleGate, OracleError

WAYS = {
    "bom": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16 big-endian without a mark": lambda text: text.encode("utf-16-be"),
    "utf32": lambda text: text.encode("utf-32"),
    "code page": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "hard spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "upper case": lambda text: text.upper().encode(),
    "padding": lambda text: ("\n" + text.replace("\n", " \n\n  ")).encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "end-of-file mark": lambda text: text.encode() + b"\x1a",
}

every_way = pytest.mark.parametrize("way", WAYS)


def read(tmp_path, content, **options):
    path = tmp_path / "problem"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return MultiOracleGate.from_file(path, **options)


def assert_refused(tmp_path, content, line, *fragments):
    with pytest.raises(OracleError) as caught:
        read(tmp_path, content)
    message = str(caught.value)
    assert f"problem, line {line}:" in message
    assert all(fragment in message for fragment in fragments), message


def solutions(gate):
    """Each solution as a string with qubit 0 first, as the files list their variables."""
    n = gate.num_inputs
    rows = (format(x, f"0{n}b") for x in range(1 << n))
    return [row for row in rows if gate.evaluate_bitstring(row[::-1])]
