"""The words of an expression, its statements, and errors that point into it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..._errors import OracleError, quoted
from ..._problem.variables import MAX_INTEGER_BITS
from ..._problem.wording import shortened

_TOKEN = re.compile(
    r"#[^\n]*|(?P<name>[^\W\d]\w*(?:\[\d+\])*)|[0-9]+\.[0-9]+|\w+"
    r"|<?[-=]>|[=!<>]=|\.\.|\*\*|//|\S"
)
_KEYWORDS = ("not", "and", "or", "xor")
_FUNCTIONS = ("abs", "all_different")
_CONSTANTS = {"False": "0", "True": "1"}
_STARTS_OPERAND = ("(", "~", "not", "-", "+")


class Token(NamedTuple):
    """``kind`` is ``"name"``, ``"number"``, ``"call"``, or the operator or bracket itself."""

    kind: str
    text: str
    position: int
    end: int


class Declaration(NamedTuple):
    names: list[Token]
    low: int
    high: int


class Text:
    """``place`` says where the text is from, in messages."""

    def __init__(self, text: str, place: str = "Expression") -> None:
        self.text, self._place = text, place

    def statements(self) -> Iterator[list[Token]]:
        tokens: list[Token] = []
        for match in _TOKEN.finditer(self.text):
            word = _CONSTANTS.get(match[0], match[0])
            if word == ";":
                yield from [tokens] if tokens else []
                tokens = []
            elif not word.startswith("#"):
                kind = "name" if match["name"] else word if len(word) <= 3 else "other"
                kind = "number" if word.isascii() and word.isdigit() else kind
                if (
                    word == "("
                    and tokens
                    and tokens[-1].kind == "name"
                    and tokens[-1].text.lower() in _FUNCTIONS
                ):
                    tokens[-1] = Token(
                        "call", tokens[-1].text.lower(), tokens[-1].position, match.end()
                    )
                else:
                    kind = word.lower() if word.lower() in _KEYWORDS else kind
                    tokens.append(Token(kind, word, *match.span()))
        yield from [tokens] if tokens else []

    def declaration(self, tokens: list[Token]) -> Declaration | None:
        """A statement such as ``a, b in -2..15``."""
        at = 1
        while [token.kind for token in tokens[at : at + 2]] == [",", "name"]:
            at += 2
        if tokens[0].kind != "name" or [token.text.lower() for token in tokens[at : at + 1]] != [
            "in"
        ]:
            return None
        if is_goal(tokens) and not any(token.kind == ".." for token in tokens):
            return None
        rest = tokens[at + 1 :]
        shape = " ".join(token.kind for token in rest)
        if not re.fullmatch(r"(?:[-+] )?number \.\. (?:[-+] )?number", shape):
            raise self.error(
                tokens[at].position,
                "a declaration is 'a, b in 2..15', with two whole numbers, and ends in ';'",
            )
        low, high = (
            self.number(token) * (-1 if index and rest[index - 1].kind == "-" else 1)
            for index, token in enumerate(rest)
            if token.kind == "number"
        )
        if low > high:
            raise self.error(rest[0].position, "this range is empty; put its lower end first")
        return Declaration(tokens[:at:2], low, high)

    def number(self, token: Token) -> int:
        digits = token.text.lstrip("0") or "0"
        if len(digits) > MAX_INTEGER_BITS // 3 or int(digits).bit_length() > MAX_INTEGER_BITS:
            raise self.error(
                token.position, f"this number is over the limit of {MAX_INTEGER_BITS:,} bits"
            )
        return int(digits)

    def wording(self, start: int, end: int) -> str:
        """A part of the text, without its comments."""
        return shortened(re.sub(r"#[^\n]*", "", self.text[start : min(end, start + 5_000)]))

    def located(self, position: int, message: str) -> str:
        text = self.text
        start = text.rfind("\n", 0, position) + 1
        line = f"line {text.count(chr(10), 0, position) + 1}, " if "\n" in text.strip() else ""
        left = max(start, position - 30)
        excerpt = text[left : position + 30].partition("\n")[0]
        excerpt = "".join(char if char.isprintable() else " " for char in excerpt)
        return (
            f"{self._place}, {line}column {position - start + 1}: {message}.\n"
            f"  {excerpt}\n  {' ' * (position - left)}^"
        )

    def error(self, position: int, message: str) -> OracleError:
        return OracleError(self.located(position, message))

    def unexpected(self, token: Token, expected: str) -> OracleError:
        hints = {
            "=": "; write == to compare",
            "**": "; write a power as a product",
            "/": "; multiply the other side instead",
            "//": "; write x // 3 == y as 3*y <= x < 3*y + 3",
            "<->": "; write a <-> b as (a) == (b)",
            "<=>": "; write a <=> b as (a) == (b)",
            "->": "; write a -> b as ~a | b, with brackets around each side",
            "=>": "; write a => b as ~a | b, with brackets around each side",
            "%": "; write x % 3 == 1 as x == 3*q + 1, with an integer q",
            "!": "; write ~ or not",
            "(": f"; the functions are {' and '.join(_FUNCTIONS)}, and a product needs *",
            "&": "; write one &, or the word and",
            "|": "; write one |, or the word or",
        }
        hint = "; put ';' between statements" if token.kind in ("name", "call") else ""
        if re.fullmatch(r"[0-9]+\.[0-9]+", token.text):
            hint = "; scale decimals to whole numbers"
        message = f"expected {expected}, not {quoted(token.text)}{hints.get(token.kind, hint)}"
        return self.error(token.position, message)


def is_goal(tokens: list[Token]) -> bool:
    """A variable may have one of these names too. Then an operator follows it, or nothing."""
    starts = ("name", "number", "call", *_STARTS_OPERAND)
    return tokens[0].text.lower() in ("minimize", "maximize") and any(
        t.kind in starts for t in tokens[1:2]
    )
