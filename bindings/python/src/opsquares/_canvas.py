"""The axes on which a series is drawn, and where each of its positions lies on them."""

from typing import Any

import matplotlib.dates
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import ArrayLike, NDArray

from . import _containers, _timeline
from ._errors import InvalidDNAError, OutOfRangeError
from ._places import as_axis, places_on
from ._sequence import Sequence, Series, as_column
from ._values import to_floats

# Up to this many values get a dot each, and windows a line each.
FEW = 100

Integers = NDArray[np.intp]
Floats = NDArray[np.float64]


def new_axes() -> Axes:
    return plt.subplots(figsize=(8, 2.8), layout="constrained")[1]


def as_drawn(values: Any) -> Any:
    """Text as a Sequence, which is DNA if it can be, and a lazy series as its values."""
    if not _containers.is_text(values) and not isinstance(values, bytes | bytearray):
        return _containers.computed(values)
    try:
        return Sequence.from_dna(values)
    except InvalidDNAError:
        return Sequence.from_text(values)


def step_of(index: Any) -> float:
    """The seconds that a period of 1 lasts, or NaN if the index has no times."""
    bounds = np.array([0, 0 if index is None else len(index)])
    timeline = _timeline.of_indexes([index], bounds, lambda _: "the series")
    return np.nan if timeline is None else float(timeline.steps[0])


class Canvas:
    """Draws the series, unless `ax` shows it already or has an axis of times for it."""

    def __init__(
        self, values: Series, starts: Integers, ends: Integers, what: str, ax: Axes | None
    ) -> None:
        values = as_drawn(values)
        column, index = as_column(values), _containers.index_of(values)
        self.heights, self.index = to_floats(column), index
        if np.any((starts < 0) | (ends > len(self.heights))):
            raise OutOfRangeError(f"a {what} lies outside the values")
        self.ax = ax = ax or new_axes()
        if column.array.dtype.kind == "M":
            dates = matplotlib.dates.date2num(column.array)
            self.heights = np.where(np.isnan(self.heights), np.nan, dates)
            ax.yaxis_date()
        self._places = places_on(ax, self.heights, index)
        self.is_joined = self._places is not None
        if not self.is_joined:
            self._draw(index)
        if isinstance(values, Sequence) and values._is_dna and not self.is_joined:
            ax.set_yticks(range(4), list("ACGT"))
            ax.set_ylabel("base")
        self.counts_positions = self._places is None

    def _draw(self, index: Any) -> None:
        """Over the index if that can be an axis, so that what pandas draws later lines up."""
        ax, count, axis = self.ax, len(self.heights), as_axis(index)
        style = {"marker": "o" if count <= FEW else "", "markersize": 4, "color": "0.7", "lw": 1}
        (line,) = ax.plot(np.arange(count) if axis is None else axis, self.heights, **style)  # type: ignore[arg-type]
        is_counted = index is None or (index.name is None and axis is None and _counts(index))
        name = "index" if is_counted or index.name is None else _as_text(str(index.name))
        ax.set(xlabel="position" if is_counted else name, ylabel="value")
        if axis is not None:
            self._places = np.asarray(line.get_xydata(), np.float64)[:, 0]
        if axis is None or axis.dtype.kind in "iu":
            ax.xaxis.set_major_locator(MaxNLocator(integer=True))
        if axis is None and not is_counted:
            _label_by(ax, index)
        elif axis is not None and axis.dtype.kind == "M":
            _label_dates(ax, getattr(axis, "tz", None))

    def x(self, positions: ArrayLike) -> Floats:
        """Where positions lie, which need not be whole."""
        wanted = np.asarray(positions, np.float64)
        if self._places is None:
            return wanted
        return np.asarray(np.interp(wanted, np.arange(len(self._places)), self._places))


def _counts(index: Any) -> bool:
    return np.array_equal(index, np.arange(len(index)))


def _label_dates(ax: Axes, zone: Any) -> None:
    ticks = matplotlib.dates.AutoDateLocator(zone)
    ax.xaxis.set_major_locator(ticks)
    ax.xaxis.set_major_formatter(matplotlib.dates.ConciseDateFormatter(ticks, zone))


def _label_by(ax: Axes, index: Any) -> None:
    """The axis still counts positions, as squares do, so any index will serve."""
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


def _as_text(text: str) -> str:
    """matplotlib reads what stands between dollar signs as mathematics."""
    return text.replace("$", r"\$")
