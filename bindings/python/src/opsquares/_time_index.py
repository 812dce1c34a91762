"""Indexes of times: which ones are, whether they are in order, and their times as numbers."""

import datetime
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._errors import ArgumentError

_TIMES = (datetime.date, datetime.timedelta, np.datetime64, np.timedelta64)
_HOUR = 3600


class Ticks(NamedTuple):
    """Times as numbers. Those that are not `known` mean nothing."""

    numbers: NDArray[Any]
    known: NDArray[np.bool_]
    # The length of one tick, unless the times are plain numbers.
    seconds: float | None


def is_times(index: Any) -> bool:
    """Whether it is a pandas index of dates, periods or durations, however it stores them."""
    if index is None or getattr(index, "nlevels", 0) != 1:
        return False
    if hasattr(index, "categories"):
        return is_times(index.categories)
    if getattr(index.dtype, "kind", "O") != "O":
        return bool(index.dtype.kind in "mM")
    first = next(iter(index[:100].dropna()), None)
    # The last two are pandas' periods and the calendars of xarray.
    return isinstance(first, _TIMES) or hasattr(first, "ordinal") or hasattr(first, "toordinal")


def _levels(index: Any) -> list[Any]:
    return [index.get_level_values(level) for level in range(getattr(index, "nlevels", 0))]


def times_in(index: Any) -> Any:
    """The index if it is times, or else its level with the most different times, or None."""
    times = [level for level in _levels(index) if is_times(level)]
    return max(times, key=lambda level: level.nunique()) if times[1:] else next(iter(times), None)


def ticks_of(times: Any) -> Ticks:
    """Of an index of times, or of an array of times or numbers."""
    if not isinstance(times, np.ndarray):
        times = as_pandas_times(times)
        times = times.to_timestamp() if hasattr(times, "to_timestamp") else times
        times = np.asarray(times.tz_convert(None) if getattr(times, "tz", None) else times)
    if times.dtype == object:
        times = np.array([time - times[0] for time in times], "m8[us]")
    if times.dtype.kind not in "mM":
        return Ticks(
            times if times.dtype.kind == "f" else times.astype(np.int64), ~np.isnan(times), None
        )
    unit, multiple = np.datetime_data(times.dtype)
    seconds = np.timedelta64(multiple, unit) / np.timedelta64(1, "s")  # type: ignore[call-overload]
    return Ticks(times.view(np.int64), ~np.isnat(times), float(seconds))


def is_in_order(index: Any) -> bool:
    """Whether it only rises or only falls. Equal neighbours and missing labels are ordinary."""
    known = index.dropna() if index.hasnans else index
    if hasattr(known, "categories"):
        known = known.astype(known.categories.dtype)
    return bool(known.is_monotonic_increasing or known.is_monotonic_decreasing)


def _is_in_order_but_for_summer_time(times: Any) -> bool:
    """Local times with no zone go back by an hour each autumn."""
    numbers, known, seconds = ticks_of(times)
    steps = np.diff(numbers[known]) * (seconds or 0)
    steps *= np.sign(np.median(steps))
    back = np.flatnonzero(steps < 0)
    is_hour = np.isclose(steps[back - 1] - steps[back], _HOUR)
    return 0 < len(back) <= 1 + steps.sum() / (300 * 24 * _HOUR) and bool(is_hour.all())


def refuse_disorder(index: Any, whose: str = "the index") -> None:
    """Values are searched in the order in which they stand, so their labels must agree with it."""
    levels = _levels(index)
    times = [level for level in levels if is_times(level)]
    others = [level for level in levels if times and not is_times(level) and level.nunique() > 1]
    if others and all(level.has_duplicates for level in times):
        name = "" if others[0].name is None else f" {others[0].name!r}"
        raise ArgumentError(
            f"{whose} has the same times under several labels of its level{name}, so it holds "
            "several series; choose one, or use Collection.from_columns(values.unstack()) or "
            "Collection(values.groupby(level=...))"
        )
    if (
        times
        and not any(map(is_in_order, times))
        and not _is_in_order_but_for_summer_time(times[0])
    ):
        raise ArgumentError(
            f"the times of {whose} neither rise nor fall; use sort_index(), or for several series "
            "Collection(frame.groupby(...)[...]), or to_numpy() to search the values as they stand"
        )


def refuse_times_down_the_rows(rows: Any, columns: Any) -> None:
    if is_times(rows) and not is_times(columns):
        raise ArgumentError(
            "the times run down the rows, but Collection(frame) takes each row as a series; for a "
            "series in each column use Collection.from_columns(frame), and else frame.to_numpy()"
        )


def as_pandas_times(index: Any) -> Any:
    """Dates that are objects or Arrow's as pandas' own, which know their calendar."""
    if not is_times(index) or hasattr(index, "freq"):
        return index
    import pandas as pd

    own = pd.Index(list(index))
    is_days = len(own) > 0 and type(own[0]) is datetime.date
    return pd.DatetimeIndex(own) if is_days else own
