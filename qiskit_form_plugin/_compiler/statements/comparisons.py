"""Compare two binary words in place, on one or two clean qubits.

With y negated bit by bit, x >= y says that x + y + 1 carries out of the top. The carries ripple
through the qubits of x, and are undone again (Cuccaro et al., arXiv:quant-ph/0410184). A further
constant is added to x first.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..._logic.adders import signed_digits
from ..._logic.cubes import Cube
from ..._logic.encodings import Literal
from ..plan.block import CX, Step, X, conjugated
from .digits import Weights
from .statements import toggle

_FLAG = 0


def compared_in_place(weights: Weights, first_free: int) -> tuple[list[Step], int] | None:
    """Steps that flip qubit 0 where the sum is negative, and the clean qubits that they take.

    ``None`` unless the sum is a constant and at most two binary words.
    """
    least = -weights.get((), 0)
    words: list[list[Literal]] = [[], []]
    for product, weight in sorted(weights.items(), key=lambda item: (abs(item[1]), item[0])):
        if not product:
            continue
        word = next((word for word in words if abs(weight) == 1 << len(word)), None)
        if len(product) > 1 or word is None:
            return None
        word.append(product[0] + 1 if weight > 0 else -product[0] - 1)
        least -= min(weight, 0)
    x, y = words
    if not 0 < least <= (1 << len(x)) + (1 << len(y)) - 2:
        return None
    if not y:
        return [toggle(_cubes_below(x, least), _FLAG)], 0
    padding = range(first_free, first_free + len(x) - len(y))
    y += [qubit + 1 for qubit in padding]
    steps, end = _two_words(x, y, (1 << len(x)) - least, padding.stop)
    return steps, end - first_free


def _cubes_below(word: Sequence[Literal], bound: int) -> list[Cube]:
    """Disjoint cubes for the values below the bound, or 1 and those for the others if fewer."""

    def cubes(literals: Sequence[Literal], bound: int) -> list[Cube]:
        found, agreeing = [], list[Literal]()
        for place, literal in reversed(list(enumerate(literals))):
            if bound >> place & 1:
                found.append((*agreeing, -literal))
            agreeing.append(literal if bound >> place & 1 else -literal)
        return found

    others = [*cubes([-literal for literal in word], (1 << len(word)) - bound), ()]
    return min(cubes(word, bound), others, key=lambda own: sum(map(len, own)))


def _two_words(
    x: Sequence[Literal], y: Sequence[Literal], extra: int, carry_in: int
) -> tuple[list[Step], int]:
    """It fails unless x + y + ``extra`` reaches 2^n. Also return the end of the clean qubits."""
    is_opposite = extra < 0
    if is_opposite:
        x, y, extra = [-bit for bit in x], [-bit for bit in y], 1 - extra
    compute: list[Step] = [(X, (-literal - 1,)) for literal in (*x, *y) if literal < 0]
    left, right = ([abs(literal) - 1 for literal in word] for word in (x, y))
    added = min((extra, max(extra - 1, 0)), key=lambda own: len(list(signed_digits(own))))
    if added < extra:
        compute.append((X, (carry_in,)))
    overflow = [carry_in + 1] if added else []
    for place, sign in signed_digits(added):
        bits = [qubit + 1 for qubit in (*left, *overflow)][place:]
        for top in reversed(range(len(bits))):
            compute.append(toggle([tuple(sign * bit for bit in bits[:top])], bits[top] - 1))
    carry = carry_in
    for one, other in zip(left, right, strict=True):
        compute += [(CX, (one, other)), (CX, (one, carry)), toggle([(carry + 1, other + 1)], one)]
        carry = one
    falls_short = tuple(-qubit - 1 for qubit in (carry, *overflow))
    test = toggle([falls_short, ()] if is_opposite else [falls_short], _FLAG)
    return conjugated(compute, [test]), carry_in + 1 + len(overflow)
