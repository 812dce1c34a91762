"""Tells the kinds of result apart, in whatever form a caller has kept them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._results import Kind

Fields = dict[str, NDArray[Any]]

# For each kind, the fields that tell it. The first that fits is meant.
_KINDS = {
    "approximate runs": {"start", "period", "length", "score"},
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
        return {name: np.atleast_1d(rows[name]) for name in rows.dtype.names}
    if hasattr(type(rows), "columns"):
        return {name: np.asarray(rows[name]) for name in rows.columns}
    listed = [rows] if hasattr(rows, "_fields") else [] if rows is None else list(rows)
    names = {_names_of(row) for row in listed}
    if len(names - {None}) > 1:
        raise TypeError("the rows are of several kinds")
    if not (known := names - {None}):
        return listed
    columns = zip(*map(tuple, listed), strict=True)
    return dict(zip(known.pop() or (), map(np.array, columns), strict=True))


def _names_of(row: Any) -> tuple[str, ...] | None:
    return getattr(row, "_fields", None) or getattr(getattr(row, "dtype", None), "names", None)


def kind_of(fields: Fields) -> str | None:
    return next((kind for kind, telling in _KINDS.items() if telling <= fields.keys()), None)


def is_exact(kinds: NDArray[Any]) -> NDArray[np.bool_]:
    """Of the field `kind`, as numbers or as words."""
    exact: NDArray[np.bool_] = kinds == (Kind.EXACT if kinds.dtype.kind in "iuf" else "exact")
    return exact
