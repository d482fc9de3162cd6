"""LP and MPS files of bounded integers. HiGHS parses them, and solves nothing."""

from __future__ import annotations

import math
import re
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..._errors import OracleError, quoted
from ..._problem.arithmetic import ONE, ZERO, Sum, TooLarge
from ..._problem.problem import Problem
from ..._problem.variables import Goal
from ..models.model import Model, intended, scaled, sum_text
from .source import Source

MAX_NUMBER = 10**15  # HiGHS holds floats, which are not exact much beyond it.

_FLAGS = re.IGNORECASE | re.MULTILINE
_SENSE = re.compile(r"m(?:in|ax)(?:imi[sz]e|imum)?(?:\s|$)", re.IGNORECASE)
_LP_SECTION = re.compile(
    r"^\s*(?:(?:subject\s+to|such\s+that|s\.t\.)\s|"
    r"(?:st|bounds?|bin|binary|binaries|gen|generals?|end)\s*$)",
    _FLAGS,
)
_MPS_START = re.compile(r"(?:NAME|ROWS|OBJSENSE)(?:\s|$)", re.IGNORECASE)
_MPS_SECTION = re.compile(r"^\s*ROWS\s*$", _FLAGS)
_MPS_HEADS = re.compile(
    r"^[ \t]+(?=(?:ROWS|COLUMNS|RHS|RANGES|BOUNDS|OBJSENSE|QUADOBJ|QMATRIX|ENDATA)[ \t]*$)", _FLAGS
)

WeightedProduct = tuple[float, tuple[int, ...]]  # A weight, and the columns that it multiplies.


def looks_like_lp(source: Source) -> bool:
    return bool(_SENSE.match(_first_line(source, "\\")) and _LP_SECTION.search(source.text))


def looks_like_mps(source: Source) -> bool:
    return bool(_MPS_START.match(_first_line(source, "*")) and _MPS_SECTION.search(source.text))


def read_lp(source: Source) -> Problem:
    return _read(source, source.text, "lp", "End")


def read_mps(source: Source) -> Problem:
    return _read(source, _MPS_HEADS.sub("", source.text.lstrip()), "mps", "ENDATA")


def _first_line(source: Source, comment: str) -> str:
    return next((line for _, line in source.lines() if not line.startswith(comment)), "")


def _read(source: Source, text: str, suffix: str, last_word: str) -> Problem:
    if not re.search(rf"^\s*{last_word}\b", text, _FLAGS):
        raise source.error(source.last_line, f"no {last_word!r} closes it, so it may be cut short.")
    try:
        return _problem(_parsed(text, suffix, source.name))
    except TooLarge as error:
        raise OracleError(f"{source.name}: {error}; make the problem smaller.") from None
    except OracleError as error:
        raise OracleError(f"{source.name}: {error}") from None


def _parsed(text: str, suffix: str, name: str) -> Any:
    try:
        import highspy
    except ImportError:
        raise OracleError('LP and MPS files need highspy: pip install ".[lp]".') from None
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("small_matrix_value", 1e-12)
    with tempfile.TemporaryDirectory() as folder:
        path, log = Path(folder) / f"problem.{suffix}", Path(folder) / "log"
        path.write_text(text + "\n", "utf-8")
        highs.setOptionValue("log_file", str(log))
        has_failed = highs.readModel(str(path)) == highspy.HighsStatus.kError
        highs.setOptionValue("log_file", "")
        said = log.read_text("utf-8", "replace")
    line = re.search(rf"--> {re.escape(str(path))}:(\d+)", said)
    remarks = re.findall(r"^(?:WARNING|ERROR):\s*(.*)", said.replace(str(path), "it"), re.MULTILINE)
    skipped = [remark for remark in remarks if "ignor" in remark.lower()]
    if has_failed or skipped:
        place = f"line {line[1]}: " if line else ""
        reason = quoted(next(iter(skipped or remarks), "no reason"), 200)
        raise OracleError(f"{place}HiGHS cannot read all of this: {reason}. Correct the file.")
    for remark in remarks:
        warnings.warn(f"{name}: HiGHS says {quoted(remark, 200)}.", stacklevel=2)
    return highs.getModel()


def _problem(parsed: Any) -> Problem:
    model, program = Model(), parsed.lp_
    names = list(program.col_names_)
    if len(names) != program.num_col_:  # HiGHS drops all names if one repeats.
        raise OracleError("a variable stands in two places of COLUMNS; put its lines together.")
    kinds = [kind.name for kind in program.integrality_] or ["kContinuous"] * len(names)
    columns = zip(names, kinds, program.col_lower_, program.col_upper_, strict=True)
    values = [_variable(model, *column) for column in columns]

    def value_of(terms: list[WeightedProduct], place: str) -> tuple[Sum, int]:
        parts = []
        for weight, own in terms:
            factors = [values[column] for column in own] or [ONE]
            product = model.terms.product(*factors) if len(factors) == 2 else factors[0]
            parts.append((_exact(weight, place), product))
        return scaled(parts, place)

    def text_of(terms: list[WeightedProduct]) -> str:
        return sum_text((weight, (names[column] for column in own)) for weight, own in terms)

    rows: list[list[WeightedProduct]] = [[] for _ in range(program.num_row_)]
    for column, row, weight in _entries(program.a_matrix_):
        rows[row].append((weight, (column,)))
    limits = zip(program.row_lower_, program.row_upper_, strict=True)
    for number, (terms, (low, high)) in enumerate(zip(rows, limits, strict=True), 1):
        place = f"Constraint {number}"
        total, scale = value_of(terms, place)
        least, most = model.terms.bounds(total)
        text = text_of(terms)
        if low != -math.inf:
            least = math.ceil(intended(_exact(low, place), place) * scale)
            text = f"{low:.12g} <= {text}"
        if high != math.inf:
            most = math.floor(intended(_exact(high, place), place) * scale)
            text = f"{text_of(terms)} == {high:.12g}" if low == high else f"{text} <= {high:.12g}"
        model.require(model.terms.between(total, least, most), text)
    goal = [term for term in _goal_terms(parsed) if term[0]]
    value, scale = value_of(goal, "The objective")
    if value != ZERO:
        model.goal = Goal(model.terms.quantity(value), program.sense_.name == "kMaximize", scale)
        model.goal_text = text_of(goal)
    return model.problem()


def _variable(model: Model, name: str, kind: str, low: float, high: float) -> Sum:
    if kind != "kInteger" and not (kind == "kContinuous" and low == high == round(low)):
        raise OracleError(f"the variable {quoted(name)} is no plain integer; declare it as one.")
    if math.isinf(low) or math.isinf(high):
        raise OracleError(f"the variable {quoted(name)} is unbounded; give it both bounds.")
    least, most = math.ceil(_exact(low, quoted(name))), math.floor(_exact(high, quoted(name)))
    return model.variable(name, least, most, (least, most) == (0, 1))


def _exact(number: float, place: str) -> float:
    if not abs(number) <= MAX_NUMBER:
        raise OracleError(f"{place} has {number:g}, over the limit of {MAX_NUMBER:g}; scale it.")
    return float(number)


def _entries(matrix: Any) -> Iterator[tuple[int, int, float]]:
    """The column, the row and the value of each entry of a sparse matrix."""
    starts, rows, weights = list(matrix.start_), list(matrix.index_), list(matrix.value_)
    for column in range(len(starts) - 1):
        for at in range(starts[column], starts[column + 1]):
            yield column, rows[at], weights[at]


def _goal_terms(parsed: Any) -> Iterator[WeightedProduct]:
    """The quadratic part is half of x'Qx, and HiGHS holds one triangle of Q."""
    yield from ((weight, (column,)) for column, weight in enumerate(parsed.lp_.col_cost_))
    for column, row, weight in _entries(parsed.hessian_):
        yield weight / 2 if row == column else weight, (column, row)
    yield parsed.lp_.offset_, ()
