"""Turns a column into numbers of a type that the library takes, in the same order."""

import datetime
import decimal
import itertools
import numbers
import sys
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._column import Column, Mask, either, no_order
from ._times import exact_time

_TIMES = (datetime.date, datetime.time, datetime.timedelta, np.datetime64, np.timedelta64)


def to_native(column: Column) -> Column:
    """A contiguous array, and the gaps that are not NaNs in it."""
    array, gaps, is_coded = column
    kind, size = array.dtype.kind, array.dtype.itemsize
    if kind == "O":
        return _ranks(plain_items(array, gaps))
    if kind in "mM":
        array, gaps = array.astype(np.int64), either(gaps, np.isnat(array))
    elif kind == "b":
        # Any byte but 0 is true.
        array = (array.view(np.uint8) != 0).view(np.uint8)
    elif kind == "f" and size < 4:
        array = array.astype(np.float32)
    elif kind == "f" and size > 8:
        ranks = np.unique(array, return_inverse=True)[1]
        array, gaps, is_coded = ranks, either(gaps, np.isnan(array)), True
    elif kind not in "iuf":
        raise no_order("strings" if kind in "SUT" else f"values of the type {array.dtype}")
    return Column(np.require(array, array.dtype.newbyteorder("="), ["C", "A"]), gaps, is_coded)


def all_gaps(native: Column) -> NDArray[np.bool_]:
    gaps: NDArray[np.bool_] = np.isnan(native.array)
    return gaps if native.gaps is None else gaps | native.gaps


def to_floats(column: Column) -> NDArray[np.float64]:
    """The values to draw, with a NaN at each gap. Times that are objects become their ranks."""
    native, array = to_native(column), column.array
    if array.dtype == object:
        items = plain_items(array, column.gaps)
        is_real = all(item is None or is_number(item) for item in items)
        array = np.array(items, np.float64) if is_real else native.array
    return np.where(all_gaps(native), np.nan, array.astype(np.float64))


def is_number(item: object) -> bool:
    return isinstance(item, numbers.Real | decimal.Decimal) and not isinstance(item, _TIMES)


def plain_items(objects: NDArray[Any], gaps: Mask) -> list[Any]:
    """Python's own numbers and times, which it compares exactly, and None for each gap."""
    hidden = [False] * len(objects) if gaps is None else gaps.tolist()
    items = [None if hidden[at] else _plain(item, at) for at, item in enumerate(objects)]
    if any(isinstance(item, np.datetime64 | np.timedelta64) for item in items):
        return [exact_time(item) for item in items]
    return items


def _ranks(items: list[Any]) -> Column:
    try:
        order = sorted(
            (at for at, item in enumerate(items) if item is not None), key=items.__getitem__
        )
    except TypeError as error:
        raise TypeError(f"the values have no order in common: {error}") from error
    ranks = np.full(len(items), -1, np.intp)
    ranks[order] = np.cumsum([False] + [items[a] < items[b] for a, b in itertools.pairwise(order)])
    return Column(ranks, ranks < 0, is_coded=True)


def _plain(item: Any, position: int) -> Any:
    pandas = sys.modules.get("pandas")
    if item is None or item is np.ma.masked or item is getattr(pandas, "NA", None):
        return None
    # The last two are pandas' periods and the calendars of xarray.
    is_time = isinstance(item, _TIMES) or hasattr(item, "ordinal") or hasattr(item, "toordinal")
    if isinstance(item, np.generic) and not is_time:
        is_wide = isinstance(item, np.longdouble) and np.isfinite(item)
        item = Fraction(*item.as_integer_ratio()) if is_wide else item.item()  # type: ignore[attr-defined]
    if not is_time and not is_number(item):
        raise TypeError(f"{item!r} at position {position} is not a real number or a time")
    # Only a NaN or a NaT differs from itself, and math.isnan overflows on huge integers.
    if item != item:  # noqa: PLR0124
        return None
    # Within one zone Python compares clock times, which repeat when the clocks go back.
    is_zoned = isinstance(item, datetime.datetime) and item.tzinfo is not None
    return item.astimezone(datetime.timezone.utc) if is_zoned else item
