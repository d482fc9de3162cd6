"""Decode a file as people save it, and point at places in it."""

from __future__ import annotations

import codecs
import os
import re
import warnings
from collections.abc import Iterator
from functools import cached_property

from ..._errors import OracleError, quoted
from .unpack import unpacked

MAX_FILE_BYTES = 1 << 30

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What editors and word processors put in place of plain characters.
_LOOKALIKES = {0xFEFF: None, 0x200B: None, 0xA0: " ", 0x2212: "-", 0x2013: "-"}
_INTEGER = re.compile(r"[+-]?[0-9]{1,18}")


class Source:
    """The bytes of a file, and its name for messages."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name = name
        self.data = data

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Source:
        name = os.fspath(path)
        with open(name, "rb") as file:
            too_large = os.fstat(file.fileno()).st_size > MAX_FILE_BYTES
            chunks: list[bytes] = []
            # A pipe reports no size, so count as it is read.
            while not too_large and (chunk := file.read(1 << 24)):
                chunks.append(chunk)
                too_large = sum(map(len, chunks)) > MAX_FILE_BYTES
        if too_large:
            raise OracleError(f"{name}: the file is over the limit of {MAX_FILE_BYTES:,} bytes.")
        return cls(name, unpacked(name, b"".join(chunks), MAX_FILE_BYTES))

    @cached_property
    def text(self) -> str:
        text = _decode(self.data).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        return (text if text.isascii() else text.translate(_LOOKALIKES)).rstrip("\x1a\0")

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield each line that is not blank, stripped, with its number."""
        for number, match in enumerate(re.finditer(r"^.*$", self.text, re.MULTILINE), 1):
            if line := match[0].strip():
                yield number, line

    @cached_property
    def last_line(self) -> int:
        return self.text.rstrip().count("\n") + 1

    def error(self, line: int, message: str) -> OracleError:
        return OracleError(f"{self.name}, line {line}: {message}")

    def malformed(self, line: int, message: str) -> OracleError:
        """An error that a cut could cause. It says so only if the file stops inside that line."""
        is_cut = line == self.last_line and not self.text.rstrip(" \t").endswith("\n")
        hint = " The file stops in this line, so it may be cut short." if is_cut else ""
        return self.error(line, message + hint)

    def warn(self, line: int, message: str) -> None:
        warnings.warn(f"{self.name}, line {line}: {message}", stacklevel=2)

    def check_count(self, declared: int | None, found: int, things: str) -> None:
        """Fewer than the header declares are an error, and more get a warning."""
        if declared is None or declared == found:
            return
        message = f"the header declares {declared} {things}, but there are {found}."
        if declared > found:
            raise self.error(self.last_line, f"{message} The file may be cut short.")
        self.warn(1, f"{message} All are read; correct the header.")

    def integer(self, line: int, word: str, meaning: str) -> int:
        if not _INTEGER.fullmatch(word):
            raise self.error(line, f"{quoted(word)} is not {meaning}; expected an integer.")
        return int(word)

    def count(self, line: int, word: str, things: str, limit: int) -> int:
        """A number from a header, which must be between 0 and ``limit``."""
        if re.fullmatch(r"[0-9]{19,}", word):
            value = limit + 1
        else:
            value = self.integer(line, word, f"a number of {things}")
        if not 0 <= value <= limit:
            shown = word if len(word) < 40 else quoted(word)
            raise self.error(
                line, f"the header declares {shown} {things}; it must be from 0 to {limit:,}."
            )
        return value


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    head = data[:400]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros and zeros.count(0) > 0.6 * len(zeros):
            return data.decode(encoding, errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Every format's syntax is ASCII. Latin-1 keeps different names different.
        return data.removeprefix(codecs.BOM_UTF8).decode("latin-1")
