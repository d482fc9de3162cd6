"""Compare texts, and look for one in another."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ...._problem.arithmetic import ONE, ZERO, Sum, added, opposite
from ..stand_ins.text import Character, Numeral, truth_at
from ..tracing.trace import Trace
from .text_cases import MOST_CASES, optional_run

Characters = Sequence[Character]


def are_equal(trace: Trace, first: Characters, second: Characters) -> Sum:
    """For texts of one length each."""
    if len(first) != len(second):
        return ZERO
    trace.step(len(first) // 4)
    truths, wanted = [], []
    for one, other in zip(first, second, strict=True):
        one, other = (other, one) if one.is_constant else (one, other)
        if other.is_constant:
            wanted.append((one, _places_of(one, other.constant)))
        else:
            truths.append(_are_the_same(trace, one, other))
    return trace.terms.all_of([*truths, _have_places(trace, wanted)])


def equals_a_constant(trace: Trace, characters: Characters, text: str) -> Sum | None:
    """With one numeral of no fixed width, the constant says how many zeros are left out."""
    start, end = optional_run(characters)
    if any(own.is_optional for own in characters[end:]):
        return None
    stop = start + len(characters) - len(text)
    if not start <= stop <= end:
        return ZERO
    kept = zip([*characters[:start], *characters[stop:]], text, strict=True)
    wanted = [(own, _places_of(own, ord(letter))) for own, letter in kept]
    if stop < end:
        wanted[start] = characters[stop], [at for at in wanted[start][1] if at]
    return _have_places(trace, wanted + [(own, [0]) for own in characters[start:stop]])


def matches(trace: Trace, text: Characters, sought: Characters) -> list[Sum]:
    """Whether it starts at each place where it has room."""
    size = len(sought)
    return [are_equal(trace, text[at : at + size], sought) for at in range(len(text) - size + 1)]


def apart(trace: Trace, found: list[Sum], size: int) -> list[Sum]:
    """The matches that Python counts, which do not overlap."""
    taken: list[Sum] = []
    for at, truth in enumerate(found):
        earlier = taken[max(at - size + 1, 0) :]
        taken.append(trace.terms.all_of([truth, *map(opposite, earlier)]))
    return taken


def misses_before(trace: Trace, found: Iterable[Sum]) -> Sum:
    """The place of the first that holds, or else their number."""
    not_yet = [ONE]
    for truth in found:
        not_yet.append(trace.terms.all_of([not_yet[-1], opposite(truth)]))
    return added((1, truth) for truth in not_yet[1:])


def _places_of(character: Character, code: int) -> list[int]:
    codes = character.codes
    if type(codes) is range:
        return [codes.index(code)] if code in codes else []
    return [at for at, own in enumerate(codes) if own == code]


def _have_places(trace: Trace, wanted: list[tuple[Character, list[int]]]) -> Sum:
    """Where all the digits of a number are given, the number itself is compared."""
    if not all(places for _, places in wanted):
        return ZERO
    digits: dict[Numeral, dict[int, int]] = defaultdict(dict)
    for own, (first, *others) in wanted:
        is_a_digit = own.numeral and not others
        if own.numeral and is_a_digit and digits[own.numeral].setdefault(own.place, first) != first:
            return ZERO
    wholes = {own: known for own, known in digits.items() if len(known) == own.length}
    truths = []
    for (number, base, _), known in wholes.items():
        value = sum(digit * base**place for place, digit in known.items())
        truths.append(trace.terms.compare(number, "==", Sum(value)))
    for own, places in wanted:
        if own.numeral in wholes and len(places) == 1:
            continue
        if len(own.codes) > MOST_CASES:
            truths.append(trace.terms.is_in(own.at, places))
        else:
            truths.append(truth_at(trace, own.at, [at in places for at in range(len(own.codes))]))
    return trace.terms.all_of(truths)


def _are_the_same(trace: Trace, first: Character, second: Character) -> Sum:
    terms, codes = trace.terms, first.codes
    if codes != second.codes or (type(codes) is not range and len(set(codes)) < len(codes)):
        return terms.compare(first.code(trace), "==", second.code(trace))
    if terms.is_truth(first.at) and terms.is_truth(second.at):
        return opposite(terms.parity([first.at, second.at]))
    return terms.compare(first.at, "==", second.at)
