"""Reads the frames and series of pandas, polars and their kin, through narwhals."""

from typing import Any

import narwhals.stable.v2 as nw
import numpy as np

from ._column import Column, Lists, no_order, several_columns
from ._errors import ArgumentError


def knows(values: Any) -> bool:
    """Whether it is of such a library. Arrow's arrays have more layouts than narwhals names."""
    if hasattr(getattr(values, "dtype", None), "pyarrow_dtype"):
        return False
    known = nw.from_native(values, pass_through=True, allow_series=True)
    return isinstance(known, nw.Series | nw.DataFrame) and not known.implementation.is_pyarrow()


def columns_of(frame: Any) -> list[tuple[Any, Any]] | None:
    if not isinstance(known := nw.from_native(frame, allow_series=True), nw.DataFrame):
        return None
    return [(column.name, column.to_native()) for column in known.iter_columns()]


def items_of(values: Any) -> list[Any]:
    return _series(values).to_list()


def _series(values: Any) -> nw.Series[Any]:
    known: nw.Series[Any] | nw.DataFrame[Any] = nw.from_native(values, allow_series=True)
    if isinstance(known, nw.DataFrame) and len(known.columns) != 1:
        raise several_columns(len(known.columns))
    return known[:, 0] if isinstance(known, nw.DataFrame) else known


def read(values: Any) -> Lists:
    known = _series(values)
    if not isinstance(known.dtype, nw.List | nw.Array):
        return Lists(_column(known))
    lists = known.cast(nw.List(known.dtype.inner)).alias("items")
    lengths = lists.list.len().fill_null(0)
    items = lists.filter(lengths > 0).to_frame().explode("items")["items"]
    return Lists(_column(items), lengths.to_numpy().astype(np.intp))


def _column(series: nw.Series[Any]) -> Column:
    """The gaps are taken out first, since with them integers would come as floats."""
    kind, present = series.dtype, series.drop_nulls()
    if isinstance(kind, nw.List | nw.Array):
        raise ArgumentError("values must have one dimension, not lists of lists")
    if isinstance(kind, nw.Struct):
        if len(kind.fields) != 1:
            raise several_columns(len(kind.fields))
        return _column(series.struct.field(kind.fields[0].name))
    if isinstance(kind, nw.Enum):
        codes = list(range(len(kind.categories)))
        array = present.replace_strict(kind.categories, codes, return_dtype=nw.Int64).to_numpy()
    elif isinstance(kind, nw.Datetime) and kind.time_zone is not None:
        array = present.dt.convert_time_zone("UTC").dt.replace_time_zone(None).to_numpy()
    elif isinstance(kind, nw.Time):
        array = present.cast(nw.Int64).to_numpy().view("m8[ns]")
    elif isinstance(kind, nw.Int128 | nw.UInt128):
        array = np.array(present.to_list(), object)
    else:
        array = present.to_numpy()
    if isinstance(next(iter(array), None), str):
        raise no_order("strings")
    gaps = series.is_null().to_numpy() if len(present) < len(series) else None
    return Column.around(array, gaps)._replace(is_coded=isinstance(kind, nw.Enum))
