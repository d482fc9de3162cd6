"""The tokens of an expression, and errors that point into it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..._errors import OracleError, quoted, warn
from ..._problem.variables import MAX_INTEGER_BITS
from ..._problem.wording import shortened

_TOKEN = re.compile(
    r"#[^\r\n]*|(?P<name>[^\W\d]\w*(?:\[\d+\])*)|[0-9]+\.[0-9]+|\w+"
    r"|<?[-=]>|[=!<>]=|\.\.|\*\*|//|<<|>>|\S"
)
KEYWORDS = ("not", "and", "or", "xor")
_INFIX_WORDS = ("if", "else", "in")  # Anywhere but after an operand, these are names.
_FUNCTIONS = ("abs", "all_different", "max", "min", "pow", "sum")
_NUMBER = re.compile(
    r"[0-9]+(?:_[0-9]+)*|0[xX](?:_?[0-9a-fA-F])+|0[bB](?:_?[01])+|0[oO](?:_?[0-7])+"
)
_DECIMAL = re.compile(r"[0-9]+\.[0-9]+")
_BASES = {"0x": 16, "0b": 2, "0o": 8}
_CONSTANTS = {"False": "0", "True": "1"}
_STARTS_OPERAND = ("(", "[", "~", "not", "-", "+")
_ENDS_OPERAND = ("name", "number", "decimal", ")", "]", "}")
_GOALS = ("minimize", "maximize")


class Token(NamedTuple):
    """``kind`` is ``"name"``, ``"number"``, ``"decimal"``, ``"call"``, or the symbol itself."""

    kind: str
    text: str
    position: int
    end: int

    @property
    def depth_change(self) -> int:
        """1 if it opens a bracket, and -1 if it closes one."""
        return (self.kind in ("(", "[", "{", "call")) - (self.kind in (")", "]", "}"))


class Text:
    """``place`` says where the text is from, in messages."""

    def __init__(self, text: str, place: str = "Expression") -> None:
        self.text, self._place = text, place

    def statements(self) -> Iterator[list[Token]]:
        tokens: list[Token] = []
        for match in _TOKEN.finditer(self.text):
            word = _CONSTANTS.get(match[0], match[0])
            if word == ";" and tokens:
                yield tokens
                tokens = []
            elif not word.startswith(("#", ";")):
                kind = "name" if match["name"] else word if len(word) <= 3 else "other"
                kind = "number" if _NUMBER.fullmatch(word) else kind
                kind = "decimal" if _DECIMAL.fullmatch(word) else kind
                _append(tokens, Token(kind, word, *match.span()))
        if tokens:
            yield tokens

    def number(self, token: Token) -> int:
        base = _BASES.get(token.text[:2].lower(), 10)
        digits = token.text[0 if base == 10 else 2 :].replace("_", "").lstrip("0") or "0"
        if len(digits) > MAX_INTEGER_BITS or int(digits, base).bit_length() > MAX_INTEGER_BITS:
            raise self.error(
                token.position, f"this number is over the limit of {MAX_INTEGER_BITS:,} bits"
            )
        return int(digits, base)

    def decimal(self, token: Token) -> tuple[int, int]:
        """Its digits as a whole number, and the power of ten that divides that."""
        whole, _, places = token.text.partition(".")
        scale = self.number(token._replace(text="1" + "0" * len(places)))
        return self.number(token._replace(text=whole + places)), scale

    def wording(self, start: int, end: int) -> str:
        """A part of the text, without its comments."""
        return shortened(re.sub(r"#[^\r\n]*", "", self.text[start : min(end, start + 5_000)]))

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

    def warn(self, position: int, message: str) -> None:
        warn(self.located(position, message))

    def unexpected(self, token: Token, expected: str) -> OracleError:
        hints = {
            "=": "; write == to compare",
            "/": "; write // to round down, multiply the other side, or multiply by a decimal",
            ".": "; a decimal has digits on both sides of its point, as in 0.5",
            ":": "; a table has no slices",
            "..": "; a range stands in a declaration of its own, as in 'x in 0..9'",
            "<->": "; write a <-> b as (a) == (b)",
            "<=>": "; write a <=> b as (a) == (b)",
            "->": "; write a -> b as ~a | b, with brackets around each side",
            "=>": "; write a => b as ~a | b, with brackets around each side",
            "!": "; write ~ or not",
            "(": f"; the functions are {', '.join(_FUNCTIONS)}, and a product needs *",
            "&": "; write one &, or the word and",
            "|": "; write one |, or the word or",
        }
        hint = "; put ';' between statements" if token.kind in ("name", "call") else ""
        message = f"expected {expected}, not {quoted(token.text)}{hints.get(token.kind, hint)}"
        return self.error(token.position, message)


def _append(tokens: list[Token], token: Token) -> None:
    """Words get their kind from what stands before them, and some join it."""
    word, last = token.text.lower(), tokens[-1] if tokens else None
    if word == "(" and last and last.kind == "name" and last.text.lower() in _FUNCTIONS:
        tokens[-1] = Token("call", last.text.lower(), last.position, token.end)
    elif word == "in" and last and last.kind == "not" and _ends_operand(tokens[-3:-1]):
        tokens[-1] = Token("not in", "not in", last.position, token.end)
    elif word in KEYWORDS or (word in _INFIX_WORDS and _ends_operand(tokens[-2:])):
        tokens.append(token._replace(kind=word))
    else:
        tokens.append(token)


def _ends_operand(last: list[Token]) -> bool:
    """Of the last two tokens, or the only one."""
    is_goal_word = len(last) == 1 and last[0].text.lower() in _GOALS
    return bool(last) and last[-1].kind in _ENDS_OPERAND and not is_goal_word


def is_goal(tokens: list[Token]) -> bool:
    """A variable may have one of these names too. Then an operator follows it, or nothing."""
    starts = ("name", "number", "decimal", "call", *_STARTS_OPERAND)
    return tokens[0].text.lower() in _GOALS and any(t.kind in starts for t in tokens[1:2])
