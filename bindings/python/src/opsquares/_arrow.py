"""Reads what polars, pyarrow and others export as Arrow, with no package."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrow_interface import each_array
from ._arrow_layouts import Chunk, read_all, read_children
from ._column import Column, concatenate
from ._errors import ArgumentError


def read_column(values: Any) -> Column:
    return _as_column(each_array(values, read_all)[1])


def read_columns(frame: Any) -> tuple[list[str], list[Column]]:
    """The names of a frame's columns, and their values."""
    names, batches = each_array(frame, read_children)
    return names, [_as_column([batch[at] for batch in batches]) for at in range(len(names))]


def read_lists(values: Any) -> tuple[Column, NDArray[np.intp]]:
    """The items of a column of lists, and the length of each list."""
    chunks = each_array(values, read_all)[1]
    lengths = [chunk.lengths for chunk in chunks if chunk.lengths is not None]
    if len(lengths) < len(chunks):
        raise ArgumentError(
            "a Collection takes a column of lists, or values with offsets; "
            "for a series in each column of a frame, use Collection.from_columns"
        )
    return _join(chunks), np.concatenate([np.empty(0, np.intp), *lengths], dtype=np.intp)


def _as_column(chunks: list[Chunk]) -> Column:
    for chunk in chunks:
        if chunk.lengths is not None and np.any(chunk.lengths != 1):
            raise ArgumentError("values must have one dimension; for lists, use a Collection")
    return _join(chunks)


def _join(chunks: list[Chunk]) -> Column:
    labels = max((chunk.labels or [] for chunk in chunks), key=len, default=[])
    ranks = {label: rank for rank, label in enumerate(dict.fromkeys(labels))}
    columns = []
    for column, own, _ in chunks:
        if own is not None:
            order = np.array([ranks.get(label, -1) for label in dict.fromkeys(own)], np.intp)
            if np.any(np.diff(order, prepend=-1) <= 0):
                raise ArgumentError("the chunks' categories have no order in common")
            codes = Column(np.array([ranks[label] for label in own], np.intp))
            column = codes.take(column.array, column.gaps)._replace(is_coded=True)
        columns += [column] if len(column.array) else []
    # A chunk of nothing but gaps may have no type.
    typed = [column.array for column in columns if column.gaps is None or not column.gaps.all()]
    for index, (array, gaps, _) in enumerate(columns):
        if typed and array.dtype != typed[0].dtype:
            columns[index] = Column(np.zeros(len(array), typed[0].dtype), gaps)
    return concatenate(columns or [Column(np.empty(0))])
