"""The layouts in which many series come, each read into one flat column."""

import itertools
from collections.abc import Iterable, Mapping, Set
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _containers, _groups
from ._column import Column, concatenate
from ._errors import ArgumentError
from ._items import Items
from ._sequence import Sequence, as_column
from ._time_index import refuse_disorder, refuse_times_down_the_rows, times_in
from ._values import all_gaps, to_native


class Many(NamedTuple):
    flat: Column | Sequence
    lengths: NDArray[Any]
    names: list[Any] | None = None
    # For each series, the labels of its positions or None.
    indexes: list[Any] | None = None
    # The values of each series, or of all in one, if `flat` has only stand-ins for them.
    items: list[Items] | Items | None = None


def by_rows(series: Any) -> Many:
    if isinstance(series, Mapping) and not hasattr(type(series), "data_vars"):
        return _one_by_one(list(series.values()), list(series))
    if _groups.is_grouped(series):
        return _grouped(series)
    if hasattr(type(series), "dims") and len(series.dims) == 2:
        refuse_times_down_the_rows(*(series.indexes.get(name) for name in series.dims))
    series = _containers.unwrapped(series)
    if not _containers.is_pandas(series) and (columns := _containers.columns_of(series)):
        return _named_lists([column for _, column in columns])
    if isinstance(series, Sequence | str | bytes | Set):
        raise TypeError(f"a {type(series).__name__} is no list of series")
    if _containers.is_pandas(series) and series.ndim == 2:
        refuse_times_down_the_rows(series.index, series.columns)
        refuse_disorder(series.columns, "the columns")
        # Columns of different types would meet as floats.
        is_plain = series.dtypes.nunique() == 1 and isinstance(series.dtypes.iloc[0], np.dtype)
        if any(getattr(dtype, "ordered", False) for dtype in series.dtypes):
            raise TypeError(
                "categories have an order within a column only; "
                "use Collection.from_columns, or pass their codes"
            )
        matrix = _matrix(series.to_numpy() if is_plain else series.astype(object).to_numpy())
        return matrix._replace(names=list(series.index), indexes=[series.columns] * len(series))
    if isinstance(series, np.ndarray) and series.ndim == 3:
        if series.shape[1] != 1:
            raise ArgumentError(
                f"the shape {series.shape} is not (cases, 1, times); choose one channel"
            )
        return _matrix(series[:, 0])
    if isinstance(series, np.ndarray) and series.ndim == 2:
        return _matrix(series)
    if _containers.is_pandas(series):
        index = _containers.index_of(series)
        return _pandas_lists(series)._replace(names=None if index is None else list(index))
    return _lists(series) if _containers.is_tabular(series) else _listed(list(series))


def _lists(column: Any) -> Many:
    items, lengths = _containers.read_tabular(column)
    if lengths is None:
        raise ArgumentError(
            "a Collection takes a column of lists, or values with offsets; "
            "for a series in each column of a frame, use Collection.from_columns"
        )
    return Many(items, lengths)


def _named_lists(columns: list[Any]) -> Many:
    """Of a frame with one column of lists. The rest of each row is the name of its list."""
    lists = [column for column in columns if _is_lists(column)]
    if len(lists) != 1:
        raise ArgumentError(
            f"this frame has {len(lists)} columns of lists, and a Collection takes one. For a "
            "series in each column use Collection.from_columns(frame), and for ids and values "
            'Collection(frame.group_by("id", maintain_order=True).agg("value"))'
        )
    keys = [_containers.items_of(column) or [] for column in columns if column is not lists[0]]
    names = [row[0] if len(row) == 1 else row for row in zip(*keys, strict=True)]
    return _lists(lists[0])._replace(names=names if keys else None)


def _is_lists(column: Any) -> bool:
    kind = str(getattr(column, "type", None) or column.dtype).lower()
    return kind.startswith(("list", "large_list", "fixed_size_list", "array"))


def _pandas_lists(series: Any) -> Many:
    """A missing list is an empty series, as it is in Arrow."""
    if hasattr(series.dtype, "pyarrow_dtype"):
        return _lists(series)
    parts = zip(series, np.asarray(series.isna()), strict=True)
    return _listed([[] if is_missing else part for part, is_missing in parts])


def _grouped(groups: Any) -> Many:
    if (sorted_groups := _groups.sorted_by_group(groups)) is None:
        names, parts = _groups.one_by_one(groups)
        return _one_by_one(parts, names)
    names, lengths, values = sorted_groups
    ends = np.cumsum(lengths).tolist()
    indexes = [values.index[start:end] for start, end in itertools.pairwise([0, *ends])]
    for name, index in (
        zip(names, indexes, strict=True) if times_in(values.index) is not None else ()
    ):
        refuse_disorder(index, f"series {name!r}")
    return Many(_containers.read(values), lengths, names, indexes, Items(values))


def by_columns(frame: Any) -> Many:
    if isinstance(frame, Mapping):
        return _one_by_one(list(frame.values()), list(frame))
    frame = _containers.unwrapped(frame)
    if _containers.is_pandas(frame) and frame.ndim == 2:
        refuse_disorder(frame.index)
        columns = [frame.iloc[:, at].reset_index(drop=True) for at in range(frame.shape[1])]
        return _one_by_one(columns, list(frame.columns))._replace(
            indexes=[frame.index] * len(columns)
        )
    if _containers.is_tabular(frame):
        if (named := _containers.columns_of(frame)) is None:
            raise ArgumentError("this is one column, not a frame; for lists, use a Collection")
        return _one_by_one([column for _, column in named], [name for name, _ in named])
    if isinstance(frame, np.ndarray) and frame.dtype.names and frame.ndim == 1:
        return _one_by_one([frame[name] for name in frame.dtype.names], list(frame.dtype.names))
    if isinstance(frame, list | tuple) and all(isinstance(row, Iterable) for row in frame):
        if len(set(map(len, frame))) > 1:
            raise ArgumentError("the rows of a matrix must have one length")
        return _listed(list(zip(*frame, strict=True)))
    if not isinstance(frame, np.ndarray) or frame.ndim != 2:
        raise ArgumentError("from_columns takes a frame or a matrix, with a series in each column")
    return _matrix(frame.T)


def _matrix(rows: NDArray[Any]) -> Many:
    array, gaps, _ = _containers.read_any_shape(rows)
    flat = Column(array.reshape(-1), None if gaps is None else gaps.reshape(-1))
    return Many(flat, np.full(len(array), array.shape[1]))


def _listed(parts: list[Any]) -> Many:
    types = set(map(type, parts))
    if types <= {list, tuple}:
        values = _containers.read(list(itertools.chain.from_iterable(parts)))
        return Many(values, np.fromiter(map(len, parts), np.intp, len(parts)))
    # aeon holds cases of unequal lengths as arrays of the shape (1, times).
    if types == {np.ndarray} and all(part.ndim == 2 and len(part) == 1 for part in parts):
        parts = [part[0] for part in parts]
    if types == {np.ndarray} and len({(part.dtype, part.ndim) for part in parts}) == 1:
        values = _containers.read(np.concatenate(parts))
        return Many(values, np.fromiter(map(len, parts), np.intp, len(parts)))
    return _one_by_one(parts, None)


def _one_by_one(parts: list[Any], names: list[Any] | None) -> Many:
    is_dna = [isinstance(part, Sequence) and part._is_dna for part in parts]
    if any(is_dna):
        if not all(is_dna):
            raise TypeError("DNA and numbers have different defaults; give each its own Collection")
        letters = b"".join(part.to_numpy().filled(ord("N")).tobytes() for part in parts)
        return Many(Sequence.from_dna(letters), np.array([*map(len, parts)], np.intp), names)
    is_text = [
        isinstance(part, bytes | bytearray) or getattr(part, "_is_text", None) is True
        for part in parts
    ]
    if any(is_text):
        if not all(is_text):
            raise TypeError(
                "text and numbers have different defaults; give each its own Collection"
            )
        flat = Sequence(concatenate([as_column(part) for part in parts]))
        flat._is_text = True
        return Many(flat, np.array([*map(len, parts)], np.intp), names)
    columns, natives, parts = [], [], list(map(_containers.computed, parts))
    for name, part in zip(names or range(len(parts)), parts, strict=True):
        try:
            columns.append(as_column(part, f"series {name!r}"))
            natives.append(to_native(columns[-1]))
        except (TypeError, ArgumentError) as error:
            raise type(error)(f"in series {name!r}: {error}") from None
    lengths = np.array([len(column.array) for column in columns], np.intp)
    indexes = [
        part._index if isinstance(part, Sequence) else _containers.index_of(part) for part in parts
    ]
    is_alike = len({column.array.dtype for column in columns}) == 1
    is_plain = is_alike and not any(c.is_coded or c.array.dtype.kind in "OmM" for c in columns)
    items = None if is_plain else [Items(part).frozen() for part in parts]
    if is_alike and columns[0].array.dtype != object:
        return Many(concatenate(columns), lengths, names, indexes, items)
    ranks = [
        Column(np.unique(native.array, return_inverse=True)[1], all_gaps(native))
        for native in natives
    ]
    return Many(concatenate(ranks or [Column(np.empty(0))]), lengths, names, indexes, items)
