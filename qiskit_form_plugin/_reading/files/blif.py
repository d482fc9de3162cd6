"""Combinational BLIF: the models of a file, as it states them."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ..._errors import quoted
from .cover import Cover
from .hierarchy import BlifModel, Instance, flattened
from .named_logic import Circuit, copied, refuse_latch
from .source import Source

_ANY_COMMAND = re.compile(r"^[^\S\n]*\.(model|inputs|outputs|names)\b", re.IGNORECASE | re.M)
# Timing, area and naming annotations, which do not change the logic.
_ANNOTATIONS = (
    *(".area", ".delay", ".wire", ".input_", ".output_", ".default_", ".max_input_load"),
    *(".attr", ".param", ".cname", ".clock", ".cycle"),
)
_WAYS_OUT = {
    ".gate": "It names a library cell; write the design unmapped, as with ABC's 'unmap'.",
    ".search": "It names another file; put all the models in this one.",
}


def looks_like_blif(source: Source) -> bool:
    return bool(_ANY_COMMAND.search(source.text))


def read_blif(source: Source, top: str | None = None) -> Circuit:
    models: dict[str, BlifModel] = {}
    model: BlifModel | None = None
    cover: Cover | None = None
    in_dont_cares = False
    for number, words in _logical_lines(source):
        command = words[0].lower()
        if command == ".model" or not models:
            name = " ".join(words[1:]) if command == ".model" else ""
            if name in models:
                raise source.error(
                    number, f"the model {quoted(name)} is defined twice; rename one."
                )
            model = models[name] = BlifModel(name, number)
            cover, in_dont_cares = None, False
        if command == ".end":
            model = None
        elif model is None and not command.startswith("."):
            source.warn(number, f"{quoted(' '.join(words))} follows '.end', and is skipped.")
        elif model is None:
            raise source.error(
                number,
                f"{quoted(words[0])} follows '.end'. Start a '.model', or remove one of them.",
            )
        elif command == ".exdc" or in_dont_cares:
            in_dont_cares = True  # They only permit changes to the network, which is itself exact.
        elif cover is not None and not command.startswith("."):
            _add_row(source, number, words, cover)
        elif command != ".model":
            cover = _add_command(source, number, words, model)
    for each in models.values():
        _add_constants(each)
    circuit = flattened(source, models, top)
    if model is not None:
        # A table that lost its last rows is still a table, so only the marker shows a whole file.
        source.warn(
            source.last_line, "there is no '.end'. Check that the file is whole, and add that line."
        )
    return circuit


def _add_command(source: Source, number: int, words: list[str], model: BlifModel) -> Cover | None:
    """Return the table that the next rows belong to, if this line starts one."""
    command, names = words[0].lower(), words[1:]
    if command == ".inputs":
        model.inputs += [(number, name) for name in names]
    elif command == ".outputs":
        model.outputs += [(number, name) for name in names]
    elif command == ".names" and names:
        cover = Cover(len(names) - 1)
        model.gates.append((number, names[-1], names[:-1], cover))
        return cover
    elif command in (".conn", ".barbuf") and len(names) == 2:
        model.gates.append((number, names[1], names[:1], copied))
    elif command == ".subckt" and names and all("=" in pin for pin in names[1:]):
        pins = [pin.partition("=")[::2] for pin in names[1:]]
        model.instances.append(Instance(number, names[0], pins))
    elif command == ".blackbox":
        model.is_black_box = True
    elif command in (".latch", ".mlatch"):
        model.fault = model.fault or refuse_latch(source, number, quoted(" ".join(words)))
    elif command in _WAYS_OUT:
        message = f"cannot use {quoted(command)}. {_WAYS_OUT[command]}"
        model.fault = model.fault or source.error(number, message)
    elif not command.startswith(_ANNOTATIONS):
        raise source.malformed(
            number,
            f"cannot read {quoted(' '.join(words))}; expected .inputs, .outputs, .names with its "
            "signals and then its rows, '.conn FROM TO' or '.subckt MODEL PORT=SIGNAL ...'.",
        )
    return None


def _add_constants(model: BlifModel) -> None:
    """Yosys may leave these undefined."""
    defined = {gate[1] for gate in model.gates}.union(name for _, name in model.inputs)
    for name, rows in (("$false", []), ("$true", [""])):
        if name not in defined:
            model.gates.append((model.line, name, [], Cover(0, rows)))


def _add_row(source: Source, number: int, words: list[str], cover: Cover) -> None:
    *parts, value = words
    row = "".join(parts)
    if len(row) != cover.width or row.strip("01-") or value not in ("0", "1"):
        raise source.malformed(
            number,
            f"{quoted(' '.join(words))} is not a row of {cover.width} of 0, 1 or -, then 0 or 1.",
        )
    if cover.rows and int(value) != cover.value:
        raise source.error(number, "a table mixes rows for 0 and for 1; keep one of the two.")
    cover.rows.append(row)
    cover.value = int(value)


def _logical_lines(source: Source) -> Iterator[tuple[int, list[str]]]:
    """The words of each line, with comments dropped and continued lines joined."""
    words: list[str] = []
    start = 0
    for number, line in source.lines():
        line = line.partition("#")[0].rstrip()
        start = start if words else number
        words += line.removesuffix("\\").split()
        if words and not line.endswith("\\"):
            yield start, words
            words = []
    if words:
        raise source.error(start, "the last line ends in a backslash; the file may be cut short.")
