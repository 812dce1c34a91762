"""Draws squares, runs and spectra. Needs matplotlib: the extra `opsquares[plot]`."""

import heapq
from collections.abc import Iterable
from typing import Any

import matplotlib.dates
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import NDArray

from . import _containers
from ._errors import OutOfRangeError
from ._results import Kind, Records
from ._sequence import Values
from ._values import to_floats

__all__ = ["plot_runs", "plot_spectrum", "plot_squares"]

_BLUE, _ORANGE = "#0072b2", "#d55e00"
# Up to this many values get a dot each, squares a line each, and runs a label each.
_FEW = 100
_FEW_LABELS = 25

Integers = NDArray[np.intp]


def plot_squares(values: Values, squares: Iterable[Any], ax: Axes | None = None) -> Axes:
    """Plots `values`, colours the arms of `squares`, and marks each with a bar under the series.

    `squares` is what `find` returns, or any pairs of start and arm. Bars that would overlap go on
    separate lines. A pandas Series' index labels the axis.
    """
    starts, arms = _fields(squares, 2)
    ax, heights = _draw_series(values, starts, 2 * arms, "square", ax)
    levels, width = _bar_levels(heights, starts, starts + 2 * arms)
    for firsts, colour in [(starts, _BLUE), (starts + arms, _ORANGE)]:
        ax.add_collection(_bars(firsts, firsts + arms, levels, colour, width))
        _highlight(ax, heights, firsts, firsts + arms, colour)
    return _finish(ax, {"left arm": _BLUE, "right arm": _ORANGE})


def plot_runs(values: Values, runs: Iterable[Any], ax: Axes | None = None) -> Axes:
    """Plots `values`, and marks each run with a bar under the series, notched at each period.

    `runs` is what `find_runs` returns, or any rows of start, period, length and kind. If they are
    few, each is labelled with its period times its copies.
    """
    starts, periods, lengths, kinds = _fields(runs, 4)
    ax, heights = _draw_series(values, starts, lengths, "run", ax)
    ends, is_labelled = starts + lengths, len(starts) <= _FEW_LABELS
    # A label needs room beside its bar.
    room = len(heights) // 8 if is_labelled else 0
    levels, width = _bar_levels(heights, starts, ends + room)
    for kind, colour in [(Kind.ORDER, _BLUE), (Kind.EXACT, _ORANGE)]:
        own = kinds == kind
        ax.add_collection(_bars(starts[own], ends[own], levels[own], colour, width))
        _highlight(ax, heights, starts[own], ends[own], colour)
    notches = [
        (start - 0.5, level)
        for first, period, end, level in zip(starts, periods, ends, levels, strict=True)
        if period * 150 >= len(heights)
        for start in range(first + period, end, period)
    ]
    if notches:
        x, y = np.transpose(notches)
        ax.scatter(x, y, s=(width + 1) ** 2, c="white", marker="|", zorder=3)
    if is_labelled:
        for end, period, length, level in zip(ends, periods, lengths, levels, strict=True):
            ax.update_datalim([(end + room // 2, level)])
            text = f" {period} \N{MULTIPLICATION SIGN} {length / period:.3g}"
            ax.text(end - 0.5, level, text, va="center", fontsize="x-small")
    return _finish(ax, {"same shape": _BLUE, "same values": _ORANGE})


def plot_spectrum(spectrum: Records, ax: Axes | None = None) -> Axes:
    """Plots what `spectrum` returns: the count of each arm over the band that chance gives."""
    ax, arms = ax or _new_axes(), spectrum["arm"]
    band = (spectrum["low"], spectrum["high"])
    ax.fill_between(arms, *band, color="0.85", step="mid", label="surrogates' band")
    ax.plot(arms, spectrum["mean"], color="0.45", drawstyle="steps-mid", label="their mean")
    marks = {"marker": "o", "markersize": 4 if len(arms) <= _FEW else 1, "linestyle": ""}
    ax.plot(arms, spectrum["count"], color=_BLUE, label="the series", **marks)  # type: ignore[arg-type]
    ax.set_yscale("symlog", linthresh=1, linscale=0.5)
    ax.set(xlabel="arm", ylabel="squares", ylim=(-0.3, None))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncol=3, frameon=False)
    return ax


def _new_axes() -> Axes:
    return plt.subplots(figsize=(8, 2.8), layout="constrained")[1]


def _fields(rows: Iterable[Any], count: int) -> Integers:
    listed = rows.tolist() if isinstance(rows, np.ndarray) else rows
    return np.array(sorted(map(tuple, listed)), np.intp).reshape(-1, count).T


def _draw_series(
    values: Values, starts: Integers, lengths: Integers, what: str, ax: Axes | None
) -> tuple[Axes, NDArray[np.float64]]:
    column = _containers.read(values)
    heights = to_floats(column)
    if np.any((starts < 0) | (starts + lengths > len(heights))):
        raise OutOfRangeError(f"a {what} lies outside the values")
    ax = ax or _new_axes()
    if column.array.dtype.kind == "M":
        heights = np.where(np.isnan(heights), np.nan, matplotlib.dates.date2num(column.array))
        ax.yaxis_date()
    marker = "o" if len(heights) <= _FEW else ""
    ax.plot(np.arange(len(heights)), heights, color="0.7", linewidth=1, marker=marker, markersize=4)
    ax.set(xlabel="position", ylabel="value")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    if _containers.is_pandas(values) and hasattr(values, "index"):
        _label_by(ax, values.index)
    return ax, heights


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


def _highlight(
    ax: Axes, heights: NDArray[np.float64], firsts: Integers, ends: Integers, colour: str
) -> None:
    points = np.column_stack([np.arange(len(heights)), heights])
    if len(firsts) <= _FEW:
        marker = "o" if len(heights) <= _FEW else ""
        for first, end in zip(firsts, ends, strict=True):
            ax.plot(*points[first:end].T, color=colour, linewidth=2, marker=marker, markersize=5)
        return
    # Windows that overlap are drawn as one.
    changes = np.bincount(firsts, minlength=len(heights)) - np.bincount(
        ends - 1, minlength=len(heights)
    )
    bounds = np.flatnonzero(np.diff(np.cumsum(changes) > 0, prepend=False)).reshape(-1, 2)
    stretches = [points[first : last + 1] for first, last in bounds]
    ax.add_collection(LineCollection(stretches, colors=colour, linewidths=1.2, zorder=2.5))


def _bar_levels(
    heights: NDArray[np.float64], starts: Integers, ends: Integers
) -> tuple[NDArray[np.float64], float]:
    """For each bar a height under the series at which it overlaps no other, and their thickness."""
    lanes: list[int] = []
    busy: list[tuple[int, int]] = []
    for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
        lanes.append(heapq.heappop(busy)[1] if busy and busy[0][0] <= start else len(busy))
        heapq.heappush(busy, (end, lanes[-1]))
    finite, depth = heights[np.isfinite(heights)], max(lanes, default=0) + 1
    low, high = (finite.min(), finite.max()) if len(finite) else (0.0, 0.0)
    spacing = (high - low or 1.0) * min(0.1, 0.6 / depth)
    return low - (np.array(lanes, np.float64) + 2) * spacing, max(0.2, min(4, 40 / depth))


def _bars(
    firsts: Integers, ends: Integers, levels: NDArray[np.float64], colour: str, width: float
) -> LineCollection:
    segments = np.column_stack([firsts - 0.4, levels, ends - 0.6, levels]).reshape(-1, 2, 2)
    return LineCollection(list(segments), colors=colour, linewidths=width)


def _finish(ax: Axes, legend: dict[str, str]) -> Axes:
    keys = [Line2D([], [], color=colour, linewidth=3) for colour in legend.values()]
    ax.legend(keys, list(legend), loc="lower right", bbox_to_anchor=(1, 1), ncol=2, frameon=False)
    ax.margins(y=0.1)
    return ax
