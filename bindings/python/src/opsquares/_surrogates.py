"""Seeded, shuffled copies of a series, which show what chance alone gives."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, Literal, SupportsIndex

import numpy as np

from ._column import Column
from ._errors import ArgumentError
from ._grid import on_its_grid
from ._options import choice, size
from ._sequence import Sequence, Series, as_column
from ._values import all_gaps, to_floats, to_native
from ._watch import Watch

Shuffle = Literal["auto", "values", "steps"]
_Make = Callable[["np.random.Generator"], Column]


class Surrogates:
    """Gaps stay in place."""

    def __init__(
        self, values: Series, shuffle: Shuffle, count: SupportsIndex, seed: SupportsIndex
    ) -> None:
        way = [_by_memory, _by_values, _by_steps][
            choice("shuffle", shuffle, auto=0, values=1, steps=2)
        ]
        self.count, self._seed = size("surrogates", count, 1), size("seed", seed)
        # The series as the surrogates are made from it: on its grid, if it has one.
        self.series, self._make = way(as_column(values))

    def each(self, progress: Any) -> Iterator[Sequence]:
        random = np.random.default_rng(self._seed)
        with Watch(progress) as watch:
            for done in range(self.count):
                watch.report(done / self.count)
                yield Sequence(self._make(random))
            watch.report(1.0)


def _by_memory(column: Column) -> tuple[Column, _Make]:
    """Shuffles what each value adds to a share of the one before: 0 for noise, and 1 for a walk."""
    native = to_native(column)
    gaps = all_gaps(native)
    levels = to_floats(column)[~gaps]
    if column.is_coded or len(levels) < 3 or not np.isfinite(levels).all() or np.ptp(levels) == 0:
        return _by_values(column)
    levels = levels / np.abs(levels).max()
    levels -= levels.mean()
    share = 1 - np.mean(np.diff(levels) ** 2) / (2 * np.mean(levels**2))
    if abs(share) * np.sqrt(len(levels)) < 2:
        return _by_values(column)
    # The share of a true walk falls this short of 1 once in a few hundred times.
    if (1 - share) * len(levels) < 25:
        return _by_steps(column)
    ascending, size = np.sort(native.array[~gaps]), 2 * len(levels)
    added = np.append(levels[0], levels[1:] - share * levels[:-1])
    echo = np.fft.rfft(share ** np.arange(len(levels)), size)

    def make(random: np.random.Generator) -> Column:
        made = np.fft.irfft(np.fft.rfft(random.permutation(added), size) * echo, size)[
            : len(levels)
        ]
        # It takes the series' own values, so that it has as many ties.
        array = np.zeros_like(native.array)
        array[np.flatnonzero(~gaps)[np.argsort(made)]] = ascending
        return Column(array, gaps)

    return native, make


def _by_values(column: Column) -> tuple[Column, _Make]:
    native = to_native(column)
    gaps = all_gaps(native)
    present = native.array[~gaps]

    def make(random: np.random.Generator) -> Column:
        array = np.zeros_like(native.array)
        array[~gaps] = random.permutation(present)
        return Column(array, gaps)

    return native, make


def _by_steps(column: Column) -> tuple[Column, _Make]:
    """Only the order within each stretch between gaps decides a square, so they share one sum."""
    series = to_native(column)
    gaps = all_gaps(series)
    is_exact = column.array.dtype.kind in "biumM"
    levels = np.where(gaps, 0, series.array if is_exact else to_floats(column))
    if not np.isfinite(levels).all():
        raise ArgumentError('an infinite value has no steps; use shuffle="values"')
    if not is_exact and (whole := on_its_grid(levels[~gaps], column.array.dtype)) is not None:
        levels = np.zeros(len(gaps), np.int64)
        levels[~gaps] = whole
        series = Column(levels, gaps)
    if levels.dtype.kind != "f":
        # Python's integers take over where a sum of steps might overflow.
        spread = int(levels[~gaps].max()) - int(levels[~gaps].min()) if not gaps.all() else 0
        levels = levels.astype(np.int64 if spread * len(levels) < 2**63 else object)
    has_step = np.concatenate([[False], ~gaps[1:] & ~gaps[:-1]])[: len(gaps)]
    steps = np.diff(levels)[has_step[1:]]

    def make(random: np.random.Generator) -> Column:
        moves = np.zeros_like(levels)
        moves[has_step] = random.permutation(steps)
        return Column(np.cumsum(moves), gaps)

    return series, make
