"""Draws the copies of one repeat over each other, by their columns."""

import warnings
from typing import Any

import matplotlib.dates
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from . import _containers
from ._canvas import Floats, as_drawn, step_of
from ._durations import in_words, unit_for
from ._errors import OutOfRangeError
from ._rows import Fields
from ._sequence import Sequence, Series, as_column
from ._time_index import as_pandas_times, times_in
from ._values import to_floats

# More copies than this are drawn as an even sample.
_MOST_COPIES = 100
_BASES = {"A": "#009e73", "C": "#0072b2", "G": "#e69f00", "T": "#d55e00"}
# Up to this many letters across and down, each is written out.
_MOST_LETTERS = (80, 24)
# For the periods that keep step with the calendar, what names a time in one, and where ticks go.
_CALENDAR = {
    "1 day": ("%H:%M", lambda: matplotlib.dates.HourLocator(range(0, 24, 3))),
    "1 week": ("%a", matplotlib.dates.DayLocator),
    "1 year": ("%b", matplotlib.dates.MonthLocator),
}


def draw_copies(ax: Axes, values: Series, row: Fields, colours: tuple[str, str]) -> None:
    """`row` has the fields of one repeat, and `colours` are for the median and the odd copy."""
    values = as_drawn(values)
    heights, bounds, columns = (
        to_floats(as_column(values)),
        np.asarray(row["bounds"]),
        np.asarray(row["columns"]),
    )
    if bounds[0] < 0 or bounds[-1] > len(heights):
        raise OutOfRangeError("a repeat lies outside the values")
    copies = np.repeat(np.arange(len(bounds) - 1), np.diff(bounds))
    table = np.full((len(bounds) - 1, max(round(float(row["period"])), columns.max() + 1)), np.nan)
    table[copies[columns >= 0], columns[columns >= 0]] = heights[bounds[0] : bounds[-1]][
        columns >= 0
    ]
    if isinstance(values, Sequence) and values._is_text:
        _draw_letters(ax, table, values._is_dna)
        return
    index = _containers.index_of(values)
    x = _axis(ax, index, int(bounds[0]), float(row["period"]), table.shape[1])
    counts = np.isfinite(table).sum(axis=1)
    odd = int(np.argmin(np.where(counts > np.median(counts) / 2, row["identities"], np.inf)))
    start = f"position {bounds[odd]}" if index is None else str(index[bounds[odd]])
    start = start.removesuffix(" 00:00:00").removeprefix("0 days ")
    _draw_lines(ax, x, table, (odd, "least typical, from " + start.replace("$", r"\$")), colours)


def _axis(ax: Axes, index: Any, start: int, period: float, width: int) -> Floats:
    """Labels the axis in the series' own time, and returns the place of each column on it."""
    seconds = step_of(index) * period
    if np.isnan(seconds):
        ax.set_xlabel("position in the copy")
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
        return np.linspace(0, period, width, endpoint=False)
    times, since = as_pandas_times(times_in(index)), np.arange(width) * seconds / width
    times = times.to_timestamp() if hasattr(times, "to_timestamp") else times
    if (calendar := _CALENDAR.get(in_words(seconds))) and times.dtype.kind == "M":
        ax.xaxis.set_major_formatter(matplotlib.dates.DateFormatter(calendar[0]))
        ax.xaxis.set_major_locator(calendar[1]())  # type: ignore[operator]
        way = -1 if times[-1] < times[0] else 1
        first: float = matplotlib.dates.date2num(times[start].tz_localize(None))
        return np.asarray(first + way * since / 86400)
    name, length = unit_for(seconds)
    ax.set_xlabel(f"{name}s into the copy")
    return since / length


def _draw_lines(
    ax: Axes, x: Floats, table: Floats, odd: tuple[int, str], colours: tuple[str, str]
) -> None:
    table[np.isinf(table)] = np.nan
    with warnings.catch_warnings():
        # A column or a copy with only gaps has no median, and is not drawn.
        warnings.simplefilter("ignore", RuntimeWarning)
        rough = np.nanmedian(table - np.nanmedian(table, axis=1, keepdims=True), axis=0)
        table -= np.nanmedian(table - rough, axis=1, keepdims=True)
        low, median, high = np.nanpercentile(table, [10, 50, 90], axis=0)
    # A short copy skips columns, but a time that no copy has is a hole.
    shown = np.isfinite(table) | np.isnan(median)
    sample = range(0, len(table), 1 + (len(table) - 1) // _MOST_COPIES)
    lines = [np.column_stack([x, table[copy]])[shown[copy]] for copy in sample]
    alpha = min(0.6, max(0.1, 6 / len(lines)))
    ax.add_collection(LineCollection(lines, colors="0.35", linewidths=0.7, alpha=alpha))
    ax.plot(x, median, color=colours[0], linewidth=2, label="median", zorder=3)
    ax.plot(
        x[shown[odd[0]]],
        table[odd[0], shown[odd[0]]],
        color=colours[1],
        linewidth=1.2,
        label=odd[1],
    )
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), frameon=False, ncol=2, fontsize="small")
    ax.set_ylabel("value less the copy's level")
    # One huge spike leaves the plot, so that it does not flatten the rest.
    least, most = np.nanmin(low), np.nanmax(high)
    room = (most - least) or 1.0
    ax.set_ylim(
        max(np.nanmin(table), least - room) - room / 20,
        min(np.nanmax(table), most + room) + room / 20,
    )


def _draw_letters(ax: Axes, table: Floats, is_dna: bool) -> None:
    every = 1 + (len(table) - 1) // (3 * _MOST_COPIES)
    table = table[::every]
    extent = (-0.5, table.shape[1] - 0.5, every * (len(table) - 0.5), -0.5 * every)
    colours = ListedColormap(list(_BASES.values())) if is_dna else matplotlib.colormaps["tab20b"]
    ax.imshow(
        table % colours.N,
        colours,
        vmin=-0.5,
        vmax=colours.N - 0.5,
        aspect="auto",
        extent=extent,
        interpolation="none",
    )
    if table.shape[1] <= _MOST_LETTERS[0] and len(table) <= _MOST_LETTERS[1]:
        for row, column in zip(*np.nonzero(~np.isnan(table)), strict=True):
            code = int(table[row, column])
            letter = "ACGT"[code] if is_dna else chr(code)
            ax.text(column, row, letter, color="white", ha="center", va="center", size="x-small")
    if is_dna:
        keys = [Patch(color=colour, label=base) for base, colour in _BASES.items()]
        ax.legend(handles=keys, loc="lower right", bbox_to_anchor=(1, 1), ncol=4, frameon=False)
    ax.set(xlabel="column of the unit", ylabel="copy")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))
