"""Draws the copies of one repeat over each other."""

import itertools

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from ._canvas import Floats, Integers, as_drawn
from ._errors import OutOfRangeError
from ._sequence import Sequence, Series, as_column
from ._values import to_floats

# More copies than this are drawn as an even sample.
_MOST_COPIES = 300
_BASES = {"A": "#009e73", "C": "#0072b2", "G": "#e69f00", "T": "#d55e00"}
# Up to this many bases across and down, each is written out.
_MOST_LETTERS = (80, 24)


def draw_copies(ax: Axes, values: Series, bounds: Integers, period: float, colour: str) -> None:
    values = as_drawn(values)
    heights = to_floats(as_column(values))
    if bounds[0] < 0 or bounds[-1] > len(heights):
        raise OutOfRangeError("a repeat lies outside the values")
    every = 1 + (len(bounds) - 1) // _MOST_COPIES
    copies = [heights[start:end] for start, end in list(itertools.pairwise(bounds))[::every]]
    ax.set_xlabel("position in the copy")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    if isinstance(values, Sequence) and values._is_dna:
        _draw_bases(ax, copies, every)
    else:
        _draw_lines(ax, copies, period, colour)


def _draw_lines(ax: Axes, copies: list[Floats], period: float, colour: str) -> None:
    # A last copy that is only a part would be stretched, and has no mean to compare.
    whole = copies[:-1] if len(copies[-1]) < round(period) and len(copies) > 1 else copies
    lines = [
        np.column_stack([np.arange(len(copy)) * period / len(copy), copy - copy[known].mean()])
        for copy in whole
        if (known := np.isfinite(copy)).any()
    ]
    alpha = min(0.6, max(0.08, 6 / max(len(lines), 1)))
    ax.add_collection(LineCollection(lines, colors="0.35", linewidths=0.7, alpha=alpha))
    grid = np.arange(max(2, round(period)))
    resampled = np.ma.masked_invalid([np.interp(grid, *line.T) for line in lines])
    if lines:
        ax.plot(grid, np.ma.median(resampled, axis=0), color=colour, linewidth=2, label="median")
        ax.legend(loc="lower right", bbox_to_anchor=(1, 1), frameon=False)
    ax.set_ylabel("value less the copy's mean")
    ax.autoscale_view()


def _draw_bases(ax: Axes, copies: list[Floats], every: int) -> None:
    table = np.full((len(copies), max(map(len, copies))), np.nan)
    for row, copy in zip(table, copies, strict=True):
        row[: len(copy)] = copy
    extent = (-0.5, table.shape[1] - 0.5, every * (len(table) - 0.5), -0.5 * every)
    colours = ListedColormap(list(_BASES.values()))
    ax.imshow(
        table, colours, vmin=-0.5, vmax=3.5, aspect="auto", extent=extent, interpolation="none"
    )
    if table.shape[1] <= _MOST_LETTERS[0] and len(table) <= _MOST_LETTERS[1]:
        for row, column in zip(*np.nonzero(~np.isnan(table)), strict=True):
            letter = "ACGT"[int(table[row, column])]
            ax.text(column, row, letter, color="white", ha="center", va="center", size="x-small")
    keys = [Patch(color=colour, label=base) for base, colour in _BASES.items()]
    ax.legend(handles=keys, loc="lower right", bbox_to_anchor=(1, 1), ncol=4, frameon=False)
    ax.set_ylabel("copy")
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
