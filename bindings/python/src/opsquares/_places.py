"""Where the values of a series lie on axes that may already show something."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from ._time_index import as_pandas_times, is_in_order, is_times

Floats = NDArray[np.float64]


def as_axis(index: Any) -> Any:
    """The index as matplotlib takes it, if it is dates or numbers in order and no plain count."""
    if index is None or index.nlevels > 1 or len(index) == 0 or index.hasnans:
        return None
    index = as_pandas_times(index)
    index = index.to_timestamp() if hasattr(index, "to_timestamp") else index
    if getattr(index.dtype, "kind", "O") not in "iufM" or not is_in_order(index):
        return None
    if index.dtype.kind == "M":
        return index
    # A float could not tell the labels of huge integers apart.
    numbers = np.asarray(index, np.int64 if index.dtype.kind in "iu" else np.float64)
    is_count = np.array_equal(numbers, np.arange(len(numbers)))
    return None if is_count or np.abs(numbers).max() > 2**52 else numbers


def places_on(ax: Axes, heights: Floats, index: Any) -> Floats | None:
    """pandas draws dates as days or as the numbers of periods, so its own line is the guide."""
    if len(heights) == 0:
        return None
    for line in ax.lines:
        x, y = np.asarray(line.get_xydata(), np.float64).T
        if (places := _on_line(x, y, heights, index)) is not None:
            is_plain = np.array_equal(places, np.arange(len(x))) and not ax.xaxis.have_units()
            return None if is_plain and as_axis(index) is None else places
    # Another series is there over times.
    index = as_pandas_times(index)
    is_dated = hasattr(index, "to_period") or hasattr(index, "to_timestamp")
    return _among_dates(ax, index) if is_dated and ax.xaxis.have_units() else None


def _on_line(x: Floats, y: Floats, heights: Floats, index: Any) -> Floats | None:
    """The places of the series on a line, if it is that line or a part of it."""
    choices: list[Any] = [np.arange(len(y))]
    if index is not None and index.nlevels == 1 and getattr(index.dtype, "kind", "O") in "iuf":
        labels = np.asarray(index, np.float64)
        # The labels are the line's own x, or else the numbers of the rows that it was drawn from.
        order = np.argsort(x, kind="stable")
        if len(x) and np.isin(labels, x).all():
            choices.append(order[np.searchsorted(x[order], labels)])
        if np.isin(labels, np.arange(len(y))).all():
            choices.append(labels.astype(np.intp))
    choices.append(np.flatnonzero(~np.isnan(y)))
    if not is_times(index) and len(heights) < len(y):
        choices += [start + np.arange(len(heights)) for start in _starts(y, heights)]
    for points in (points for points in choices if len(points) == len(heights)):
        if np.allclose(y[points], heights, rtol=1e-6, atol=0, equal_nan=True):
            found: Floats = x.take(points)
            return found
    return None


def _starts(y: Floats, heights: Floats) -> list[int]:
    """The one place from which `y` could go on as `heights` does, if there is just one."""
    starts = np.arange(len(y) - len(heights) + 1)
    for offset, height in enumerate(heights[:64]):
        starts = starts[np.isclose(y[starts + offset], height, rtol=1e-6, atol=0, equal_nan=True)]
    return starts.tolist() if len(starts) == 1 else []


def _among_dates(ax: Axes, index: Any) -> Floats:
    times = index.to_timestamp() if hasattr(index, "to_timestamp") else index
    if not hasattr(ax, "freq"):
        return np.asarray(ax.xaxis.convert_units(times), np.float64)  # type: ignore[no-untyped-call]
    # The axis counts pandas' periods, and a series that is finer lies between their numbers.
    numbers = np.asarray(ax.xaxis.convert_units(index), np.float64)  # type: ignore[no-untyped-call]
    if len(np.unique(numbers)) == len(numbers):
        return numbers
    clock = times.tz_localize(None)
    is_weekdays = str(getattr(ax.freq, "freqstr", ax.freq)) == "B"
    periods = clock.to_period("D" if is_weekdays else ax.freq)
    within = (clock - periods.start_time) / (periods.end_time - periods.start_time)
    return numbers + np.asarray(within, np.float64)
