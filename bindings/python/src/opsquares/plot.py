"""Draws a series with its squares. Needs matplotlib: the extra `opsquares[plot]`."""

import heapq
from collections.abc import Iterable
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from ._errors import OutOfRangeError
from ._sequence import Values
from ._values import to_floats

__all__ = ["plot_squares"]

_COLOURS = ["#0072b2", "#d55e00"]


def plot_squares(values: Values, squares: Iterable[Any], ax: Axes | None = None) -> Axes:
    """Plots `values`, colours the arms of `squares`, and marks each with a bar under the series.

    `squares` is what `find` returns, or any pairs of start and arm. Bars that would overlap go on
    separate lines, so choose a few dozen squares at most.
    """
    heights = to_floats(values)
    pairs = sorted((int(start), int(arm)) for start, arm in squares)
    if any(start < 0 or start + 2 * arm > len(heights) for start, arm in pairs):
        raise OutOfRangeError("a square lies outside the values")
    if ax is None:
        ax = plt.subplots(figsize=(8, 2.8), layout="constrained")[1]
    positions, marker = np.arange(len(heights)), "o" if len(heights) <= 100 else ""
    ax.plot(positions, heights, color="0.7", linewidth=1, marker=marker, markersize=4)

    lanes, finite = _lanes(pairs), heights[np.isfinite(heights)]
    low, high = (finite.min(), finite.max()) if len(finite) else (0.0, 0.0)
    depth = max(lanes, default=0) + 1
    spacing = (high - low or 1.0) * min(0.08, 0.6 / depth)
    for side, colour in enumerate(_COLOURS):
        windows = [slice(start + side * arm, start + (side + 1) * arm) for start, arm in pairs]
        for window in windows:
            ax.plot(
                positions[window],
                heights[window],
                color=colour,
                linewidth=2,
                marker=marker,
                markersize=5,
            )
        bars = [
            [(x, low - (lane + 2) * spacing) for x in (window.start - 0.4, window.stop - 0.6)]
            for window, lane in zip(windows, lanes, strict=True)
        ]
        ax.add_collection(LineCollection(bars, colors=colour, linewidths=min(4, 40 / depth)))

    keys = [Line2D([], [], color=colour, linewidth=3) for colour in _COLOURS]
    ax.legend(
        keys,
        ["left arm", "right arm"],
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncol=2,
        frameon=False,
    )
    ax.set(xlabel="position", ylabel="value")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.margins(y=0.1)
    return ax


def _lanes(pairs: list[tuple[int, int]]) -> list[int]:
    """For each square, a line on which it overlaps no other."""
    lanes: list[int] = []
    ends: list[tuple[int, int]] = []
    for start, arm in pairs:
        lanes.append(heapq.heappop(ends)[1] if ends and ends[0][0] <= start else len(ends))
        heapq.heappush(ends, (start + 2 * arm, lanes[-1]))
    return lanes
