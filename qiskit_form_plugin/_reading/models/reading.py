"""Tell which library a model is from."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from ..._errors import OracleError, quoted
from ..._problem.arithmetic import TooLarge
from ..._problem.problem import Problem

_READERS = {
    ("cpmpy", "Model"): "from_cpmpy",
    ("qiskit_optimization", "QuadraticProgram"): "from_program",
}


def read_model(model: Any) -> Problem:
    for kind in type(model).__mro__:
        if reader := _READERS.get((kind.__module__.partition(".")[0], kind.__name__)):
            try:
                problem: Problem = import_module(f"{__package__}.{reader}").read(model)
            except RecursionError:
                raise OracleError(
                    "This model is nested too deeply for its library to decompose; flatten it."
                ) from None
            except TooLarge as error:
                raise OracleError(f"In this model, {error}; make it smaller.") from None
            return problem
    raise TypeError(f"Expected a CPMpy Model or a QuadraticProgram, not {quoted(model)}.")
