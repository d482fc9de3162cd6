"""Pictures, drawn with the optional matplotlib."""

from __future__ import annotations

from typing import Any

from ..._errors import OracleError


def axes_or_new(axes: Any, width: float, height: float) -> Any:
    """The caller's axes, or those of a new figure that a notebook shows exactly once."""
    if axes is not None:
        return axes
    try:
        from matplotlib import pyplot
    except ImportError:
        raise OracleError("Pictures need matplotlib; install it, or the 'plot' extra.") from None
    figure, axes = pyplot.subplots(figsize=(width, height), layout="constrained")
    pyplot.close(figure)
    return axes
