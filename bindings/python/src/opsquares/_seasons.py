"""From a table with dates to its seasons, in one call."""

from __future__ import annotations

import importlib
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ._options import RepeatOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack


def seasons(
    data: Any,
    time: str | None = None,
    value: str | None = None,
    by: str | Iterable[str] | None = None,
    **options: Unpack[RepeatOptions],
) -> Any:
    """The seasons of a Series, or of each series in a long frame, from pandas or polars.

    The rows may come in any order, and an absent time is a gap.

    time: the column of times or numbers. By default it is an index of times, or else the one column
        of times. With neither, the values are taken in turn.
    value: the column to search, unless only one other holds numbers.
    by: the column or columns that tell the series apart.

    The result is a frame of the same library, best first within each series. It has the columns of
    `by`, and then these:

    first, last: the times of a season's first and last value.
    period, duration: the length of a copy in steps of the series, and as a length of time.
    copies, identity, score: as from `find_repeats`, whose options this takes too.
    """
    keys = [] if by is None else [by] if isinstance(by, str) else list(by)
    # It imports narwhals, which lists and arrays do without.
    return importlib.import_module("._long_frame", __package__).seasons(
        data, time, value, keys, options
    )
