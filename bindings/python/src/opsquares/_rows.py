"""Tells the kinds of result apart, in whatever form a caller has kept them."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._results import Kind

Fields = dict[str, NDArray[Any]]

# For each kind, the fields that tell it. The first that fits is meant.
_KINDS = {
    "repeats": {"start", "period", "length", "identity"},
    "runs": {"start", "period", "length"},
    "spans": {"start", "arm", "count"},
    "squares": {"start", "arm"},
    "motifs": {"start", "length", "count"},
    "a spectrum": {"arm", "count", "p_value"},
}


def named_fields(rows: Any) -> Fields | list[Any]:
    """The fields of records, a frame or named tuples. Rows without names come as a list."""
    if hasattr(type(rows), "__dask_graph__"):
        rows = rows.compute()
    if getattr(getattr(rows, "dtype", None), "names", None):
        # A lone row's bounds are one item, though they are an array.
        rows = np.array([rows], rows.dtype) if isinstance(rows, np.void) else np.atleast_1d(rows)
        return {name: rows[name] for name in rows.dtype.names}
    if hasattr(type(rows), "columns"):
        return {
            name: np.asarray(rows[name]) for name in getattr(rows, "column_names", rows.columns)
        }
    listed = [rows] if hasattr(rows, "_fields") else [] if rows is None else list(rows)
    names = {_names_of(row) for row in listed}
    if len(names - {None}) > 1:
        raise TypeError("the rows are of several kinds")
    if not (known := names - {None}):
        return listed
    columns = zip(*map(tuple, listed), strict=True)
    return dict(zip(known.pop() or (), map(_column, columns), strict=True))


def _column(items: tuple[Any, ...]) -> NDArray[Any]:
    return objects(items) if np.ndim(items[0]) else np.array(items)


def objects(items: Iterable[Any]) -> NDArray[np.object_]:
    """One item each, even if they are arrays or tuples of one length."""
    return np.fromiter(items, object)


def _names_of(row: Any) -> tuple[str, ...] | None:
    return getattr(row, "_fields", None) or getattr(getattr(row, "dtype", None), "names", None)


def kind_of(fields: Fields) -> str | None:
    return next((kind for kind, telling in _KINDS.items() if telling <= fields.keys()), None)


def is_exact(kinds: NDArray[Any]) -> NDArray[np.bool_]:
    """Of the field `kind`, as numbers or as words."""
    exact: NDArray[np.bool_] = kinds == (Kind.EXACT if kinds.dtype.kind in "iuf" else "exact")
    return exact
