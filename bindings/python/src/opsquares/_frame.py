"""Results as pandas frames."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _containers, _timeline
from ._collection import Collection
from ._errors import ArgumentError, OutOfRangeError
from ._items import Items, Positions
from ._rows import Fields, is_exact, kind_of, named_fields, objects

if TYPE_CHECKING:
    import pandas as pd

Integers = NDArray[np.intp]


def to_frame(rows: Any, values: Any = None, *, by_copy: bool = False) -> pd.DataFrame:
    """Any result as a pandas frame, with the columns that a reader looks for.

    Beside the result's own fields come `end`, which is exclusive, and `copies`. A `kind` is "order"
    or "exact". A result that is plain numbers, such as that of `matches`, is one column `value`.

    values: what was searched. It adds `unit`, the values of a repeat's unit or else of the first
        period or arm, as a tuple or as letters for DNA and text. An index adds `first` and `last`,
        the labels of the first and last value. For repeats, an index of times adds `duration`,
        the period as a length of time. A Collection with names adds the `name` of each series.
    by_copy: gives a line for each copy of each repeat, such as every heartbeat or year. It has the
        numbers of its `repeat` and `copy`, its `start`, `end`, `length` and `identity`, and
        `is_whole`, which is false for a last copy that is only a part.
    """
    try:
        import pandas as pd
    except ImportError as error:
        raise ImportError("to_frame needs pandas: pip install pandas") from error
    fields = named_fields([rows] if isinstance(rows, int) else rows)
    if by_copy:
        columns = _copies(fields)
    elif isinstance(fields, list):
        if any(np.ndim(row) for row in fields):
            raise TypeError("plain tuples do not say what they are; pass the result as it came")
        return pd.DataFrame({"value": fields})
    else:
        columns = _rows(fields)
    if values is not None and "end" in columns:
        describe = _in_collection if "series" in columns else _in_series
        columns |= describe(_containers.computed(values), columns)
    leading = ("series", "name", "repeat", "copy", "start", "end")
    names = [*(name for name in leading if name in columns), *columns]
    return pd.DataFrame({name: columns[name] for name in names})


def _rows(fields: Fields) -> Fields:
    columns, kind = dict(fields), kind_of(fields)
    if "kind" in fields:
        columns["kind"] = np.where(is_exact(fields["kind"]), "exact", "order")
    if kind not in (None, "a spectrum"):
        lengths, units = _sizes(fields)
        columns["end"] = fields["start"] + lengths
        if kind not in ("motifs", "repeats"):
            columns["copies"] = lengths / units
    return columns


def _copies(fields: Fields | list[Any]) -> Fields:
    if isinstance(fields, list) or "bounds" not in fields:
        raise TypeError("by_copy takes the rows of find_repeats, which know where each copy begins")
    bounds, none = fields["bounds"], np.empty(0, np.intp)
    counts = np.array([len(each) - 1 for each in bounds], np.intp)
    starts = np.concatenate([none, *(each[:-1] for each in bounds)])
    ends = np.concatenate([none, *(each[1:] for each in bounds)])
    repeat = np.repeat(np.arange(len(bounds)), counts)
    copy = np.arange(len(repeat)) - (np.cumsum(counts) - counts)[repeat]
    # A mean period that is not whole can leave the last copy a fraction of a value short.
    ends_whole = np.ceil(fields["copies"] - 1e-9) <= fields["copies"] + 0.5 / fields["period"]
    is_whole = (copy + 1 < counts[repeat]) | ends_whole[repeat]
    identities = np.concatenate([np.empty(0), *fields["identities"]])
    columns = {"series": fields["series"][repeat]} if "series" in fields else {}
    columns |= {"repeat": repeat, "copy": copy, "start": starts, "end": ends}
    return columns | {"length": ends - starts, "identity": identities, "is_whole": is_whole}


def _sizes(fields: Fields) -> tuple[Integers, Integers]:
    """The length of each row, and of its unit."""
    if "arm" in fields:
        return 2 * fields["arm"] + fields.get("count", 1) - 1, fields["arm"]
    return fields["length"], fields.get("period", fields["length"])


def _units(columns: Fields, origins: Any = 0) -> Iterable[Positions] | None:
    """The positions of each row's unit, from the origin of its series. Copies have none."""
    starts = columns["start"] + origins
    if "copy" in columns:
        return None
    if kind_of(columns) != "repeats":
        return map(slice, starts.tolist(), (starts + _sizes(columns)[1]).tolist())
    # A frame that was made with values has those in the place of the positions.
    if "unit" not in columns or any(isinstance(unit, tuple | str) for unit in columns["unit"]):
        return None
    moves = (starts - columns["start"]).tolist()
    return (np.asarray(unit) + move for unit, move in zip(columns["unit"], moves, strict=True))


def _in_series(values: Any, columns: Fields) -> dict[str, Any]:
    if isinstance(values, Collection):
        raise ArgumentError("these rows have no `series`, so they are not of a Collection")
    starts, ends, items = columns["start"], columns["end"], Items(values)
    _check_inside(starts, ends, len(items))
    added = {}
    if (index := _containers.index_of(values)) is not None:
        added = {"first": index[starts].to_flat_index(), "last": index[ends - 1].to_flat_index()}
        if kind_of(columns) == "repeats":
            timeline = _timeline.of_indexes(
                [index], np.array([0, len(index)]), lambda _: "the series"
            )
            added |= _durations(timeline, 0, columns)
    if (units := _units(columns)) is not None:
        added["unit"] = objects(map(items.at, units))
    return added


def _in_collection(many: Any, columns: Fields) -> dict[str, Any]:
    if not isinstance(many, Collection):
        raise TypeError("these rows are of many series, so values must be their Collection")
    series, starts, ends = columns["series"], columns["start"], columns["end"]
    _check_inside(series, series + 1, len(many))
    _check_inside(starts, ends, np.diff(many._bounds)[series])
    added: dict[str, Any] = {}
    if many.names is not None:
        added["name"] = [many.names[number] for number in series]
    if many._indexes is not None and any(index is not None for index in many._indexes):
        added["first"] = _labels(many._indexes, series, starts)
        added["last"] = _labels(many._indexes, series, ends - 1)
        added |= (
            _durations(many._timeline, series, columns) if kind_of(columns) == "repeats" else {}
        )
    if isinstance(many._items, list):
        owners, units = [many._items[number] for number in series], _units(columns)
    else:
        items = Items(many._sequence) if many._items is None else many._items
        owners, units = [items] * len(series), _units(columns, many._bounds[series])
    if units is not None:
        added["unit"] = objects(map(Items.at, owners, units))
    return added


def _durations(timeline: _timeline.Timeline | None, series: Any, columns: Fields) -> dict[str, Any]:
    """For repeats over an index of times, how long a copy lasts."""
    if timeline is None:
        return {}
    return {"duration": _timeline.as_durations(columns["period"] * timeline.steps[series])}


def _labels(indexes: list[Any], series: Integers, positions: Integers) -> list[Any]:
    pairs = zip(series.tolist(), positions.tolist(), strict=True)
    return [at if indexes[one] is None else indexes[one][at] for one, at in pairs]


def _check_inside(starts: Integers, ends: Integers, lengths: Any) -> None:
    if np.any((starts < 0) | (ends > lengths)):
        raise OutOfRangeError("a row lies outside the values")
