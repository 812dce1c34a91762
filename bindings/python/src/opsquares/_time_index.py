"""Indexes of times: whether they are in order, and how long their steps are."""

import datetime
import sys
import warnings
from typing import Any

import numpy as np

from ._errors import LayoutWarning

_TIMES = (datetime.date, datetime.timedelta, np.datetime64, np.timedelta64)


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


def is_in_order(index: Any) -> bool:
    """Whether it only rises or only falls. Equal neighbours and missing labels are ordinary."""
    known = index.dropna() if index.hasnans else index
    if hasattr(known, "categories"):
        known = known.astype(known.categories.dtype)
    return bool(known.is_monotonic_increasing or known.is_monotonic_decreasing)


def warn(message: str) -> None:
    """Blames the first caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, LayoutWarning, stacklevel=level)


def warn_of_disorder(index: Any, whose: str = "the index") -> None:
    """Values are searched in the order in which they stand, whatever their index says."""
    if index is None:
        return
    levels = [index.get_level_values(level) for level in range(getattr(index, "nlevels", 0))]
    times = [level for level in levels if is_times(level)]
    others = [level for level in levels if times and not is_times(level) and level.nunique() > 1]
    if others and all(level.has_duplicates for level in times):
        name = "" if others[0].name is None else f" {others[0].name!r}"
        warn(
            f"{whose} has the same times under several labels of its level{name}, so several "
            "series are searched as one; choose one, or use Collection.from_columns(values."
            "unstack()) or Collection(values.groupby(level=...))"
        )
    elif times and not any(map(is_in_order, times)):
        warn(
            f"the times of {whose} neither rise nor fall, and the values are searched as they "
            "stand; use sort_index(), or for several series Collection(frame.groupby(...)[...])"
        )


def warn_of_times_down_the_rows(rows: Any, columns: Any) -> None:
    if is_times(rows) and not is_times(columns):
        warn(
            "the times run down the rows, but Collection(frame) takes each row as a series; "
            "for a series in each column, use Collection.from_columns(frame)"
        )


def is_regular(index: Any) -> bool:
    """Whether it is times at even steps, or at those of a calendar, such as months or weekdays."""
    if not is_times(index) or len(index) < 3 or index.hasnans or not is_in_order(index):
        return False
    if hasattr(index, "to_timestamp"):
        index = index.to_timestamp()
    steps = index[1:] - index[:-1]
    is_even = bool((steps == steps[0]).all()) and index[0] != index[1]
    if is_even or getattr(index, "freq", None):
        return True
    with warnings.catch_warnings():
        # pandas means to change the type of this, which does not matter here.
        warnings.filterwarnings("ignore", message=".*inferred_freq")
        return bool(getattr(index, "inferred_freq", None))


def as_pandas_times(index: Any) -> Any:
    """Dates that are objects or Arrow's as pandas' own, which know their calendar."""
    if not is_times(index) or hasattr(index, "freq"):
        return index
    import pandas as pd

    own = pd.Index(list(index))
    is_days = len(own) > 0 and type(own[0]) is datetime.date
    return pd.DatetimeIndex(own) if is_days else own


def duration(index: Any, start: int, end: int, period: float) -> Any:
    """How long `period` steps of a regular index last, on average from `start` to `end`."""
    import pandas as pd

    times, steps = index[start:end], min(round(period), end - start - 1)
    times = times.to_timestamp() if hasattr(times, "to_timestamp") else times
    mean = abs(pd.TimedeltaIndex(times[steps:] - times[:-steps]).mean()).as_unit("ns")
    exact = mean * (period / steps)
    return exact.round("s") if exact > pd.Timedelta(hours=1) else exact
