"""The axes on which a series is drawn, and where each of its positions lies on them."""

from typing import Any

import matplotlib.dates
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import ArrayLike, NDArray

from . import _containers
from ._errors import OutOfRangeError
from ._sequence import Sequence, Series, as_column
from ._values import to_floats

# Up to this many values get a dot each, and windows a line each.
FEW = 100

Integers = NDArray[np.intp]
Floats = NDArray[np.float64]


def new_axes() -> Axes:
    return plt.subplots(figsize=(8, 2.8), layout="constrained")[1]


class Canvas:
    """Draws the series, unless `ax` has an axis of its own for it, such as one of dates."""

    def __init__(
        self, values: Series, starts: Integers, ends: Integers, what: str, ax: Axes | None
    ) -> None:
        column, index = as_column(values), _containers.index_of(values)
        self.heights = to_floats(column)
        if np.any((starts < 0) | (ends > len(self.heights))):
            raise OutOfRangeError(f"a {what} lies outside the values")
        self.ax = ax = ax or new_axes()
        if column.array.dtype.kind == "M":
            dates = matplotlib.dates.date2num(column.array)
            self.heights = np.where(np.isnan(self.heights), np.nan, dates)
            ax.yaxis_date()
        self._places = _places_on(ax, self.heights, index)
        self.is_joined = self._places is not None
        if self.is_joined:
            return
        marker = "o" if len(self.heights) <= FEW else ""
        ax.plot(self.heights, color="0.7", linewidth=1, marker=marker, markersize=4)
        ax.set(xlabel="position", ylabel="value")
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
        if index is not None:
            _label_by(ax, index)
        if isinstance(values, Sequence) and values._is_dna:
            ax.set_yticks(range(4), list("ACGT"))
            ax.set_ylabel("base")

    def x(self, positions: ArrayLike) -> Floats:
        """Where positions lie, which need not be whole."""
        wanted = np.asarray(positions, np.float64)
        if self._places is None:
            return wanted
        return np.asarray(np.interp(wanted, np.arange(len(self._places)), self._places))


def _places_on(ax: Axes, heights: Floats, index: Any) -> Floats | None:
    """pandas draws dates as days or as the numbers of periods, so its own line is the guide."""
    if len(heights) == 0:
        return None
    for line in ax.lines:
        x, y = np.asarray(line.get_xydata(), np.float64).T
        if len(y) == len(heights) and np.allclose(y, heights, rtol=1e-6, atol=0, equal_nan=True):
            is_counted = np.array_equal(x, np.arange(len(x))) and not ax.xaxis.have_units()
            return None if is_counted else x
    # Another series, or a part of this one, is there over dates.
    is_dated = hasattr(index, "to_period") or hasattr(index, "to_timestamp")
    if not is_dated or not ax.xaxis.have_units():
        return None
    if hasattr(index, "to_timestamp") and not hasattr(ax, "freq"):
        index = index.to_timestamp()
    return np.asarray(ax.xaxis.convert_units(index), np.float64)  # type: ignore[no-untyped-call]


def _label_by(ax: Axes, index: Any) -> None:
    """The axis still counts positions, as squares do, so any index will serve."""
    if index.name is None and np.array_equal(index, np.arange(len(index))):
        return
    is_daily = hasattr(index, "normalize") and index.equals(index.normalize())

    def label(position: float, _: int | None) -> str:
        if not 0 <= position < len(index) or position != int(position):
            return ""
        key = index[int(position)]
        text = str(key.date() if is_daily and hasattr(key, "date") else key)
        return f"{key:g}" if isinstance(key, float) else _as_text(text)

    widest = max(len(label(at, None)) for at in (0, len(index) // 2, len(index) - 1))
    ax.xaxis.set_major_locator(MaxNLocator(max(2, min(9, 64 // (widest + 2))), integer=True))
    ax.xaxis.set_major_formatter(FuncFormatter(label))
    ax.set_xlabel("index" if index.name is None else _as_text(str(index.name)))


def _as_text(text: str) -> str:
    """matplotlib reads what stands between dollar signs as mathematics."""
    return text.replace("$", r"\$")
