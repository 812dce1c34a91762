"""Sorts a long frame into its series, searches them, and makes a frame of the rows."""

from collections.abc import Mapping
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np
from numpy.typing import NDArray

from . import _containers, _repeats, _timeline
from ._errors import ArgumentError
from ._time_index import Ticks, is_times, ticks_of, times_in
from ._timeline import Integers

Frame = nw.DataFrame[Any]

_FOUND = ("first", "last", "period", "duration", "copies", "identity", "score")


def seasons(
    data: Any, time: str | None, value: str | None, by: list[str], options: Mapping[str, Any]
) -> Any:
    frame, time, value = _named(data, time, value, by)
    ticks = _ticks(frame, time)
    order, bounds = _sorted(frame, by, ticks)

    def name(series: int) -> str:
        return (
            f"the series {frame.select(by).row(int(order[bounds[series]]))}" if by else "the series"
        )

    timeline = _timeline.place(ticks.numbers[order], ticks.known[order], bounds, name)
    column = _containers.read(frame[value].to_native()).take(order, None)
    rows = _repeats.search_on(timeline, column, bounds, options, with_parts=False)
    rows = rows[np.lexsort([-rows["score"], rows["series"]])]
    starts = bounds[rows["series"]] + rows["start"]
    firsts, lasts = order[starts], order[starts + rows["length"] - 1]
    lengths = rows["period"] * timeline.steps[rows["series"]]
    found = {name: rows[name] for name in ("period", "copies", "identity", "score")}
    found["duration"] = (
        lengths if ticks.seconds is None else _timeline.as_durations(lengths * ticks.seconds)
    )
    columns = {name: _rows(frame, name, firsts) for name in by}
    if time is None:
        found |= {"first": firsts, "last": lasts}
    else:
        columns |= {"first": _rows(frame, time, firsts), "last": _rows(frame, time, lasts)}
    columns |= {
        name: nw.new_series(name, array, backend=frame.implementation)
        for name, array in found.items()
    }
    return nw.from_dict({name: columns[name] for name in [*by, *_FOUND]}).to_native()


def _rows(frame: Frame, name: str, rows: Integers) -> nw.Series[Any]:
    return nw.maybe_reset_index(frame.get_column(name)[rows])


def _named(
    data: Any, time: str | None, value: str | None, by: list[str]
) -> tuple[Frame, str | None, str]:
    """The data as a frame, and its columns of times and of values."""
    known = nw.from_native(data, eager_only=True, allow_series=True, pass_through=True)
    if not isinstance(known, nw.Series | nw.DataFrame):
        raise TypeError(
            f"seasons takes a Series or a frame of pandas or polars, not a {type(data).__name__}; "
            "collect a lazy frame, map this over Dask's partitions, or use find_repeats"
        )
    frame = (
        known.alias(value := value or "value").to_frame() if isinstance(known, nw.Series) else known
    )
    if (index := nw.maybe_get_index(frame)) is not None:
        table = frame.to_native().copy(deep=False)
        for name in {time, *by} & set(index.names) - {None, *frame.columns}:
            table[name] = index.get_level_values(name)
        if time is None and (times := times_in(index)) is not None:
            table[time := "\0time"] = times
        frame = nw.from_native(table, eager_only=True)
    for name in [
        name for name in (time, value, *by) if name is not None and name not in frame.columns
    ]:
        there = known.columns if isinstance(known, nw.DataFrame) else []
        raise ArgumentError(f"there is no column {name!r}, only {there}")
    for name in set(by) & set(_FOUND):
        raise ArgumentError(f"the result has a column {name!r} of its own; rename the one in `by`")
    others = [name for name in frame.columns if name not in (time, value, *by)]
    if time is None:
        time = _only("time", [name for name in others if _holds_times(frame.get_column(name))])
    numbers = [name for name in others if name != time and frame.schema[name].is_numeric()]
    if value is None and (value := _only("value", numbers)) is None:
        raise ArgumentError(
            f"none of the columns {others} holds numbers; convert one, or name it in value="
        )
    for name in [name for name in others if name != value] if time is None else ():
        raise ArgumentError(
            f"no column holds times, and {name!r} is unused; convert the dates and name them in "
            "time=, or leave the other columns out to take the values in turn"
        )
    return frame, time, value


def _only(role: str, names: list[str]) -> str | None:
    if names[1:]:
        raise ArgumentError(f"any of the columns {names} could be the {role}; name one in {role}=")
    return next(iter(names), None)


def _holds_times(column: nw.Series[Any]) -> bool:
    if column.implementation.is_pandas():
        return is_times(column.__native_namespace__().Index(column.to_native()))
    return isinstance(column.dtype, nw.Date | nw.Datetime | nw.Duration)


def _ticks(frame: Frame, time: str | None) -> Ticks:
    if time is None:
        return ticks_of(np.arange(len(frame)))
    column = frame.get_column(time)
    if len(column) and not column.dtype.is_numeric() and not _holds_times(column):
        raise ArgumentError(
            f"the column {time!r} holds {column.dtype}, not times; convert it, as to_datetime does"
        )
    if column.implementation.is_pandas() and _holds_times(column):
        return ticks_of(column.__native_namespace__().Index(column.to_native()))
    array, gaps, _ = _containers.read(column.to_native())
    ticks = ticks_of(array)
    return ticks if gaps is None else ticks._replace(known=ticks.known & ~gaps)


def _sorted(frame: Frame, by: list[str], ticks: Ticks) -> tuple[Integers, Integers]:
    """The rows by series and time, and where each series begins among them and then their end."""
    series = _numbered(frame.select(by)) if by and len(frame) else np.zeros(len(frame), np.uint8)
    bounds = np.append(0, np.cumsum(np.bincount(series, minlength=1)))
    order = _roughly_sorted(series, ticks)
    times = ticks.numbers[order]
    if not np.isin(np.flatnonzero(~(times[1:] >= times[:-1])) + 1, bounds).all():
        order = np.lexsort([ticks.numbers, series])
    return order, bounds


def _roughly_sorted(series: NDArray[np.unsignedinteger], ticks: Ticks) -> Integers:
    """Packs the series, the time's first bits and the row in a word. Words sort far faster."""
    row_bits, series_bits = len(series).bit_length(), 8 * series.itemsize
    time_bits = min(52, 64 - series_bits - row_bits)
    if time_bits < 1 or len(series) == 0 or not (ticks.known & np.isfinite(ticks.numbers)).all():
        return np.argsort(series, kind="stable")
    since = np.subtract(ticks.numbers, ticks.numbers.min(), dtype=np.float64)
    since *= (2**time_bits - 2) / (since.max() or 1)
    words = series.astype(np.uint64) << time_bits
    words |= since.astype(np.uint64)
    words <<= row_bits
    words |= np.arange(len(series), dtype=np.uint64)
    words.sort()
    words &= 2**row_bits - 1
    return words.astype(np.intp)


def _numbered(keys: Frame) -> NDArray[np.unsignedinteger]:
    """The rank of each row's key, in the least type that holds it. None is a key too."""
    numbered, row = nw.maybe_reset_index(keys).with_row_index("\0row"), nw.col("\0row")
    firsts = numbered.select(row.min().over(keys.columns)).get_column("\0row").to_numpy()
    heads = numbered[np.flatnonzero(firsts == np.arange(len(keys)))]
    ranks = np.empty(len(keys), np.min_scalar_type(len(heads)))
    ranks[heads.sort(keys.columns, nulls_last=True)["\0row"].to_numpy()] = np.arange(len(heads))
    return ranks[firsts]
