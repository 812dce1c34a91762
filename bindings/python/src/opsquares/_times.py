"""Times of any unit as whole numbers. NumPy compares two in the finer unit, which can overflow."""

import datetime
from dataclasses import dataclass
from typing import Any

import numpy as np

_ATTOSECONDS = {
    **{unit: 1000**power for power, unit in enumerate(["as", "fs", "ps", "ns", "us", "ms", "s"])},
    **{unit: seconds * 10**18 for unit, seconds in [("m", 60), ("h", 3600), ("D", 86400)]},
    "W": 7 * 86400 * 10**18,
}
_MONTHS = {"M": 1, "Y": 12}
# The calendar repeats after 400 years.
_ERA_MONTHS, _ERA_DAYS = 4800, 146097


@dataclass(order=True, frozen=True)
class Date:
    attoseconds: int


@dataclass(order=True, frozen=True)
class Duration:
    attoseconds: int


@dataclass(order=True, frozen=True)
class Months:
    """They have no fixed length, and so no order among other durations."""

    count: int


def exact_time(item: Any) -> Any:
    """A date or a duration as one of the types above. Anything else stays as it is."""
    if isinstance(item, datetime.date) and getattr(item, "tzinfo", None) is None:
        item = item.to_datetime64() if hasattr(item, "to_datetime64") else np.datetime64(item)
    elif isinstance(item, datetime.timedelta):
        microseconds = (item.days * 86400 + item.seconds) * 10**6 + item.microseconds
        return Duration((1000 * microseconds + getattr(item, "nanoseconds", 0)) * 10**9)
    if not isinstance(item, np.datetime64 | np.timedelta64):
        return item
    unit, multiple = np.datetime_data(item.dtype)
    count, is_date = int(item.astype(np.int64)) * multiple, isinstance(item, np.datetime64)
    if unit in _MONTHS and is_date:
        eras, months = divmod(count * _MONTHS[unit], _ERA_MONTHS)
        days = int(np.datetime64(months, "M").astype("M8[D]").astype(np.int64))
        count, unit = eras * _ERA_DAYS + days, "D"
    if unit not in _ATTOSECONDS:
        return Months(count * _MONTHS[unit]) if unit in _MONTHS else count
    return (Date if is_date else Duration)(count * _ATTOSECONDS[unit])
