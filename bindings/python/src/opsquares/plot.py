"""Draws repeats, runs, squares and spectra. Needs matplotlib: the extra `opsquares[plot]`."""

import heapq
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _containers
from ._durations import in_words
from ._errors import missing_extra
from ._results import REPEAT_DTYPE, Records
from ._rows import Fields, is_exact, kind_of, named_fields
from ._sequence import Series

try:
    from matplotlib.axes import Axes
    from matplotlib.collections import LineCollection
    from matplotlib.lines import Line2D
    from matplotlib.text import Text
    from matplotlib.ticker import MaxNLocator
    from matplotlib.transforms import Bbox
except ImportError as error:
    raise missing_extra("plot", "matplotlib") from error

from ._canvas import FEW, Canvas, Integers, new_axes, step_of
from ._copies import draw_copies

__all__ = ["plot_copies", "plot_repeats", "plot_runs", "plot_spectrum", "plot_squares"]

_BLUE, _ORANGE = "#0072b2", "#d55e00"
# Up to this many runs get a label each.
_FEW_LABELS = 25
# Closer notches than this many across the plot would merge.
_MOST_NOTCHES = 150


def plot_repeats(values: Series, repeats: Iterable[Any], ax: Axes | None = None) -> Axes:
    """Plots `values`, and marks each repeat with a bar under the series, notched between copies.

    `repeats` is what `find_repeats` returns, or some of its rows. The best are labelled with their
    periods, in the series' own time if it has one, and their copies and scores. Where there is
    room, the bounds of the copies also run up through the series. `ax` is as for `plot_squares`.
    """
    fields = _fields(repeats, "repeats", REPEAT_DTYPE.names or ())
    starts, ends = fields["start"], fields["start"] + fields["length"]
    canvas = Canvas(values, starts, ends, "repeat", ax)
    count = len(canvas.heights)
    room = count // 5 if len(starts) <= _FEW_LABELS else 0
    levels, width = _bar_levels(canvas.heights, starts, np.maximum(ends, starts + room), 0.22)
    _mark(canvas, starts, ends, levels, _BLUE, width)
    top = np.nanmax(canvas.heights[np.isfinite(canvas.heights)], initial=-np.inf)
    for row, (bounds, level) in enumerate(zip(fields["bounds"], levels, strict=True)):
        if (ends[row] - starts[row]) * _MOST_NOTCHES >= count * (len(bounds) - 1):
            x = canvas.x(np.asarray(bounds[1:-1]) - 0.5)
            # Of rows that nest, only the slowest has lines through the series.
            slower = (
                (fields["period"] > fields["period"][row])
                & (starts < ends[row])
                & (ends > starts[row])
            )
            if not np.any(slower & (2 * (ends - starts) > ends[row] - starts[row])):
                canvas.ax.vlines(x, level, top, color=_ORANGE, linewidth=0.5, alpha=0.6, zorder=1)
            _notch(canvas, x, np.full(len(x), level), width)
    labels = _labels(fields, step_of(canvas.index)).items()
    texts = [
        _label_above(canvas, (starts[row], ends[row]), levels[row], text, width)
        for row, text in labels
    ]
    ax = _finish(canvas, {"repeat": _BLUE, "bound of a copy": _ORANGE})
    _remove_collisions(ax, texts)
    return ax


def plot_copies(values: Series, repeat: Any, ax: Axes | None = None) -> Axes:
    """Lays the copies of one repeat over each other, with their median and the least typical.

    `repeat` is one row of `find_repeats`. Each value is drawn in its column, over an axis of time
    if the series has one. Each copy is drawn about its own level. DNA and text are drawn as one
    line of letters for each copy.
    """
    fields = _fields(repeat, "repeats", REPEAT_DTYPE.names or (), "plot_copies")
    if len(fields["start"]) != 1:
        raise TypeError(f"plot_copies draws one repeat, not {len(fields['start'])}; choose a row")
    ax = ax or new_axes()
    draw_copies(ax, values, {name: column[0] for name, column in fields.items()}, (_BLUE, _ORANGE))
    title = _labels(fields, step_of(_containers.index_of(_containers.computed(values))))[0]
    ax.set_title(title.strip(), fontsize="small", loc="left")
    return ax


def plot_squares(values: Series, squares: Iterable[Any], ax: Axes | None = None) -> Axes:
    """Plots `values`, colours the arms of `squares`, and marks each with a bar under the series.

    `squares` is what `find` returns, or any pairs of start and arm. Bars that would overlap go on
    separate lines. A pandas Series' index labels the axis. If `ax` shows the series already, over
    dates or any other index, the marks join that plot.
    """
    fields = _fields(squares, "squares", ("start", "arm"))
    starts, arms = fields["start"], fields["arm"]
    canvas = Canvas(values, starts, starts + 2 * arms, "square", ax)
    levels, width = _bar_levels(canvas.heights, starts, starts + 2 * arms)
    for firsts, colour in [(starts, _BLUE), (starts + arms, _ORANGE)]:
        _mark(canvas, firsts, firsts + arms, levels, colour, width)
    return _finish(canvas, {"left arm": _BLUE, "right arm": _ORANGE})


def plot_runs(values: Series, runs: Iterable[Any], ax: Axes | None = None) -> Axes:
    """Plots `values`, and marks each run with a bar under the series, notched at each period.

    `runs` is what `find_runs` returns, or any rows with its fields. If they are few, each is
    labelled with its period times its copies. `ax` is as for `plot_squares`.
    """
    fields = _fields(runs, "runs", ("start", "period", "length", "kind"))
    starts, periods, ends = fields["start"], fields["period"], fields["start"] + fields["length"]
    canvas = Canvas(values, starts, ends, "run", ax)
    labels = _labels(fields)
    # A label needs room beside its bar, unless it stands above it.
    is_above = not canvas.counts_positions
    room = len(canvas.heights) // 8 if labels else 0
    levels, width = _bar_levels(
        canvas.heights, starts, np.maximum(ends, starts + room) if is_above else ends + room
    )
    exact = is_exact(fields.get("kind", np.ones(len(starts))))
    for chosen, colour in [(~exact, _BLUE), (exact, _ORANGE)]:
        _mark(canvas, starts[chosen], ends[chosen], levels[chosen], colour, width)
    notches = [
        (start - 0.5, level)
        for first, period, end, level in zip(starts, periods, ends, levels, strict=True)
        if period * _MOST_NOTCHES >= len(canvas.heights)
        for start in range(first + period, end, period)
    ]
    if notches:
        x, y = np.transpose(notches)
        _notch(canvas, canvas.x(x), y, width)
    for row, text in labels.items():
        if is_above:
            _label_above(canvas, (starts[row], ends[row]), levels[row], text, width)
        else:
            canvas.ax.update_datalim([(ends[row] + room // 2, levels[row])])
            canvas.ax.text(ends[row] - 0.5, levels[row], text, va="center", fontsize="x-small")
    return _finish(canvas, {"same shape": _BLUE, "same values": _ORANGE})


def plot_spectrum(spectrum: Records, ax: Axes | None = None) -> Axes:
    """Plots what `spectrum` returns: the count of each arm over the band that chance gives."""
    fields = named_fields(spectrum)
    if isinstance(fields, list) or kind_of(fields) != "a spectrum":
        raise TypeError("plot_spectrum draws what `spectrum` returns")
    ax, arms = ax or new_axes(), spectrum["arm"]
    band = (spectrum["low"], spectrum["high"])
    ax.fill_between(arms, *band, color="0.85", step="mid", label="surrogates' band")
    ax.plot(arms, spectrum["mean"], color="0.45", drawstyle="steps-mid", label="their mean")
    marks = {"marker": "o", "markersize": 4 if len(arms) <= FEW else 1, "linestyle": ""}
    ax.plot(arms, spectrum["count"], color=_BLUE, label="the series", **marks)  # type: ignore[arg-type]
    ax.set_yscale("symlog", linthresh=1, linscale=0.5)
    ax.set(xlabel="arm", ylabel="squares", ylim=(-0.3, None))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncol=3, frameon=False)
    return ax


def _fields(rows: Any, wanted: str, names: tuple[str, ...], plot: str = "") -> Fields:
    """The rows' fields in order, if they are of the `wanted` kind. Plain tuples get `names`."""
    fields, plot = named_fields(rows), plot or f"plot_{wanted}"
    if isinstance(fields, list):
        for width in {len(row) for row in fields} - {len(names)}:
            raise TypeError(f"{plot} draws {wanted}, not rows of {width} numbers")
        table = np.array(fields, object if "bounds" in names else None).reshape(-1, len(names))
        fields = dict(zip(names, table.T, strict=True))
    if kind_of(fields) != wanted:
        raise TypeError(f"{plot} draws {wanted}, not {kind_of(fields) or 'these rows'}")
    if len(set(fields.get("series", ()))) > 1 or ("series" in fields and "bounds" not in fields):
        raise TypeError(f"{plot} draws one series; choose its rows, and drop the field `series`")
    sizes = [name for name in ("length", "period", "arm", "start") if name in fields]
    kinds = {"period": np.float64} if "identity" in fields else {}
    fields |= {name: fields[name].astype(kinds.get(name, np.intp)) for name in sizes}
    order = np.lexsort([fields[name] for name in sizes])
    return {name: column[order] for name, column in fields.items()}


def _labels(runs: Fields, step: float = np.nan) -> dict[int, str]:
    """By the number of the row, best first. A period of 1 lasts `step` seconds."""
    count, labels = len(runs["start"]), {}
    best = np.argsort(-runs["score"], kind="stable") if "score" in runs else np.arange(count)
    for row in best[:_FEW_LABELS] if "score" in runs or count <= _FEW_LABELS else ():
        period, length = runs["period"][row], runs["length"][row]
        copies = runs["copies"][row] if "identity" in runs else length / period
        shown = f"{copies:.3g}" if copies < 999 else f"{copies:.0f}"
        name = f"{round(period, 2):.10g}" if np.isnan(step) else in_words(period * step)
        labels[row] = f" {name} \N{MULTIPLICATION SIGN} {shown}"
        labels[row] += f", {runs['score'][row]:.0f} bits" if "score" in runs else ""
    return labels


def _notch(canvas: Canvas, x: NDArray[Any], y: NDArray[Any], width: float) -> None:
    canvas.ax.scatter(x, y, s=(width + 1) ** 2, c="white", marker="|", zorder=3)


def _label_above(
    canvas: Canvas, bar: tuple[int, int], level: float, text: str, width: float
) -> Text:
    """From the left end of the bar, or up to its right end where that is near the edge."""
    (left, right), (first, last) = (
        sorted(canvas.x([bar[0], bar[1] - 1])),
        sorted(canvas.x([0, len(canvas.heights)])),
    )
    place, side = (right, "right") if left > last - (last - first) / 5 else (left, "left")
    offset = (0, width / 2 + 1)
    return canvas.ax.annotate(
        text, (place, level), offset, textcoords="offset points", fontsize="x-small", ha=side
    )


def _remove_collisions(ax: Axes, texts: list[Text]) -> None:
    """A label gives way to those before it."""
    if texts[1:] and (figure := ax.get_figure()) is not None:
        figure.figure.draw_without_rendering()
        boxes: list[Bbox] = []
        for text in texts:
            if (box := text.get_window_extent().padded(1)).count_overlaps(boxes):
                text.remove()
            else:
                boxes.append(box)


def _mark(
    canvas: Canvas,
    firsts: Integers,
    ends: Integers,
    levels: NDArray[np.float64],
    colour: str,
    width: float,
) -> None:
    """Draws a bar for each window, and colours its values."""
    bars = np.column_stack([canvas.x(firsts - 0.4), levels, canvas.x(ends - 0.6), levels])
    ax, count = canvas.ax, len(canvas.heights)
    ax.add_collection(LineCollection(list(bars.reshape(-1, 2, 2)), colors=colour, linewidths=width))
    points = np.column_stack([canvas.x(np.arange(count)), canvas.heights])
    if len(firsts) <= FEW:
        marker, thickness = ("o", 2) if count <= FEW else ("", 1.2)
        for first, end in zip(firsts, ends, strict=True):
            ax.plot(*points[first:end].T, color=colour, lw=thickness, marker=marker, markersize=5)
        return
    # Windows that overlap are drawn as one.
    changes = np.bincount(firsts, minlength=count) - np.bincount(ends - 1, minlength=count)
    bounds = np.flatnonzero(np.diff(np.cumsum(changes) > 0, prepend=False)).reshape(-1, 2)
    stretches = [points[first : last + 1] for first, last in bounds]
    ax.add_collection(LineCollection(stretches, colors=colour, linewidths=1.2, zorder=2.5))


def _bar_levels(
    heights: NDArray[np.float64], starts: Integers, ends: Integers, apart: float = 0.1
) -> tuple[NDArray[np.float64], float]:
    """For each bar a height under the series at which it overlaps no other, and their thickness."""
    lanes: list[int] = []
    busy: list[tuple[int, int]] = []
    for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
        lanes.append(heapq.heappop(busy)[1] if busy and busy[0][0] <= start else len(busy))
        heapq.heappush(busy, (end, lanes[-1]))
    finite, depth = heights[np.isfinite(heights)], max(lanes, default=0) + 1
    low, high = (finite.min(), finite.max()) if len(finite) else (0.0, 0.0)
    spacing = (high - low or 1.0) * min(apart, 6 * apart / depth)
    return low - (np.array(lanes, np.float64) + 0.2 / apart) * spacing, max(0.2, min(4, 40 / depth))


def _finish(canvas: Canvas, legend: dict[str, str]) -> Axes:
    ax, keys = canvas.ax, [Line2D([], [], color=colour, linewidth=3) for colour in legend.values()]
    if canvas.is_joined and (own := ax.get_legend()) is not None:
        ax.add_artist(own)
    ax.legend(keys, list(legend), loc="lower right", bbox_to_anchor=(1, 1), ncol=2, frameon=False)
    ax.margins(y=0.1)
    return ax
