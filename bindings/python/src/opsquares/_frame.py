"""Results as pandas frames."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _containers
from ._collection import Collection
from ._errors import ArgumentError, OutOfRangeError
from ._rows import Fields, is_exact, kind_of, named_fields
from ._sequence import Sequence, as_column

if TYPE_CHECKING:
    import pandas as pd

Integers = NDArray[np.intp]


def to_frame(rows: Any, values: Any = None) -> pd.DataFrame:
    """Any result as a pandas frame, with the columns that a reader looks for.

    Beside the result's own fields come `end`, which is exclusive, and `copies`. A `kind` is "order"
    or "exact". A result that is plain numbers, such as that of `matches`, is one column `value`.

    values: what was searched. It adds `unit`, the values of the first period or arm, as a tuple or
        as letters for DNA. An index adds `first` and `last`, the labels of the first and last
        value. A Collection with names adds the `name` of each series.
    """
    try:
        import pandas as pd
    except ImportError as error:
        raise ImportError("to_frame needs pandas: pip install pandas") from error
    fields = named_fields([rows] if isinstance(rows, int) else rows)
    if isinstance(fields, list):
        if any(np.ndim(row) for row in fields):
            raise TypeError("plain tuples do not say what they are; pass the result as it came")
        return pd.DataFrame({"value": fields})
    columns: dict[str, Any] = dict(fields)
    if "kind" in fields:
        columns["kind"] = np.where(is_exact(fields["kind"]), "exact", "order")
    if kind_of(fields) not in (None, "a spectrum"):
        starts, (lengths, units) = fields["start"], _sizes(fields)
        columns["end"] = starts + lengths
        if kind_of(fields) != "motifs":
            columns["copies"] = lengths / units
        if values is not None:
            describe = _in_collection if "series" in fields else _in_series
            columns |= describe(values, fields, starts + lengths, starts + units)
    leading = [name for name in ("series", "name", "start", "end") if name in columns]
    return pd.DataFrame({name: columns[name] for name in [*leading, *columns]})


def _sizes(fields: Fields) -> tuple[Integers, Integers]:
    """The length of each row, and of its unit."""
    if "arm" in fields:
        return 2 * fields["arm"] + fields.get("count", 1) - 1, fields["arm"]
    return fields["length"], fields.get("period", fields["length"])


def _in_series(values: Any, fields: Fields, ends: Integers, unit_ends: Integers) -> dict[str, Any]:
    if isinstance(values, Collection):
        raise ArgumentError("these rows have no `series`, so they are not of a Collection")
    starts, items = fields["start"], _items(values)
    _check_inside(starts, ends, len(items))
    columns = {}
    if (index := _containers.index_of(values)) is not None:
        columns = {"first": index[starts].to_flat_index(), "last": index[ends - 1].to_flat_index()}
    return columns | {"unit": _objects(_unit(items[a:b]) for a, b in _pairs(starts, unit_ends))}


def _in_collection(
    many: Any, fields: Fields, ends: Integers, unit_ends: Integers
) -> dict[str, Any]:
    if not isinstance(many, Collection):
        raise TypeError("these rows are of many series, so values must be their Collection")
    series, starts = fields["series"], fields["start"]
    _check_inside(series, series + 1, len(many))
    _check_inside(starts, ends, np.diff(many._bounds)[series])
    columns: dict[str, Any] = {}
    if many.names is not None:
        columns["name"] = [many.names[number] for number in series]
    if many._indexes is not None and any(index is not None for index in many._indexes):
        columns["first"] = _labels(many._indexes, series, starts)
        columns["last"] = _labels(many._indexes, series, ends - 1)
    if many._unranked is not None:
        bounds = zip(series, _pairs(starts, unit_ends), strict=True)
        units = (many._unranked[number][a:b] for number, (a, b) in bounds)
    else:
        items, origins = _items(many._sequence), many._bounds[series]
        units = (items[a:b] for a, b in _pairs(origins + starts, origins + unit_ends))
    return columns | {"unit": _objects(map(_unit, units))}


def _labels(indexes: list[Any], series: Integers, positions: Integers) -> list[Any]:
    return [
        at if indexes[one] is None else indexes[one][at] for one, at in _pairs(series, positions)
    ]


def _items(values: Any) -> Any:
    """Something to slice units from."""
    values = Sequence.from_dna(values) if _containers.is_dna(values) else values
    if isinstance(values, Sequence) and values._is_dna:
        return values._column().array.tobytes().decode("ascii")
    # This keeps the names of categories, and the zones of times.
    is_plain = not _containers.is_pandas(values) or isinstance(
        getattr(values, "dtype", np.dtype("O")), np.dtype
    )
    return as_column(values).array if is_plain else getattr(values, "array", values)


def _unit(items: Any) -> str | tuple[Any, ...]:
    if isinstance(items, str):
        return items
    is_numbers = isinstance(items, np.ndarray) and items.dtype.kind not in "mM"
    return tuple(items.tolist() if is_numbers else items)


def _pairs(first: Integers, second: Integers) -> Iterable[tuple[int, int]]:
    return zip(first.tolist(), second.tolist(), strict=True)


def _objects(items: Iterable[Any]) -> NDArray[np.object_]:
    return np.fromiter(items, object)


def _check_inside(starts: Integers, ends: Integers, lengths: Any) -> None:
    if np.any((starts < 0) | (ends > lengths)):
        raise OutOfRangeError("a row lies outside the values")
