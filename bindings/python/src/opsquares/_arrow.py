"""Reads Arrow's arrays, and whatever else exports them, through pyarrow."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._column import Column, Lists, Mask, concatenate, no_order, several_columns
from ._errors import ArgumentError

try:
    import pyarrow as pa
except ImportError as error:
    raise ImportError('Arrow\'s arrays need pyarrow: pip install "opsquares[arrow]"') from error

_LISTS = pa.ListType | pa.LargeListType | pa.FixedSizeListType
_LISTS |= pa.ListViewType | pa.LargeListViewType


class _Chunk(NamedTuple):
    column: Column
    # The categories in order, if the column holds their codes.
    labels: list[Any] | None = None
    # The length of each list, if the column holds the items of lists.
    lengths: NDArray[Any] | None = None

    def take(self, rows: NDArray[Any], gaps: Mask) -> "_Chunk":
        """These rows, which mean nothing under `gaps`. A missing list is empty."""
        if self.lengths is None:
            return self._replace(column=self.column.take(rows, gaps))
        rows = rows if gaps is None else np.where(gaps, len(self.lengths), rows)
        lengths = np.append(self.lengths, 0)
        ends, lengths = np.cumsum(lengths)[rows], lengths[rows]
        items = np.arange(lengths.sum()) + np.repeat(ends - np.cumsum(lengths), lengths)
        return _Chunk(self.column.take(items, None), self.labels, lengths)


def read(values: Any) -> Lists:
    whole = _import(values)
    chunks = [_read(chunk) for chunk in whole.chunks or [pa.nulls(0, whole.type)]]
    lengths = [chunk.lengths for chunk in chunks if chunk.lengths is not None]
    return Lists(_join(chunks), np.concatenate(lengths, dtype=np.intp) if lengths else None)


def columns_of(frame: Any) -> list[tuple[Any, Any]] | None:
    """The name and the values of each column, if this is a frame."""
    if not isinstance(frame, pa.Table):
        if not pa.types.is_struct((rows := _import(frame)).type):
            return None
        frame = pa.Table.from_struct_array(rows)
    return list(zip(frame.column_names, frame.columns, strict=True))


def items_of(values: Any) -> list[Any]:
    columns = columns_of(values)
    items: list[Any] = (columns[0][1] if columns else _import(values)).to_pylist()
    return items


def _import(values: Any) -> Any:
    if isinstance(values, pa.ChunkedArray):
        return values
    is_stream = hasattr(values, "__arrow_c_stream__")
    return pa.chunked_array(values if is_stream else [pa.array(values)])


def _read(array: Any) -> _Chunk:
    kind = array.type
    if isinstance(kind, pa.BaseExtensionType):
        return _read(_stored(array))
    if pa.types.is_run_end_encoded(kind):
        ends = array.run_ends.to_numpy()
        # With rows of another type, NumPy would convert all the ends.
        rows = np.arange(array.offset, array.offset + len(array), dtype=ends.dtype)
        return _read(array.values).take(np.searchsorted(ends, rows, "right"), None)
    if pa.types.is_dictionary(kind):
        is_coded = kind.ordered and not isinstance(kind.value_type, _LISTS)
        entries = _codes(array.dictionary) if is_coded else _read(array.dictionary)
        return entries.take(array.indices.fill_null(0).to_numpy(), _nulls(array.indices))
    if pa.types.is_struct(kind):
        if kind.num_fields != 1:
            raise several_columns(kind.num_fields)
        return _read(array.field(0)).take(np.arange(len(array)), _nulls(array))
    if isinstance(kind, _LISTS):
        if (items := _read(array.flatten())).lengths is not None:
            raise ArgumentError("values must have one dimension, not lists of lists")
        return items._replace(lengths=array.value_lengths().fill_null(0).to_numpy())
    if pa.types.is_decimal(kind) or pa.types.is_union(kind):
        listed = array.to_pylist()
        gaps = np.array([item is None for item in listed], bool)
        return _Chunk(Column(np.fromiter(listed, object, len(listed)), gaps))
    return _Chunk(Column.around(_numbers(array.drop_null()), _nulls(array)))


def _nulls(array: Any) -> Mask:
    return array.is_null().to_numpy(zero_copy_only=False) if array.null_count else None


def _stored(array: Any) -> Any:
    """Most extension types are read as they are stored, but some must not be."""
    if isinstance(array.type, pa.OpaqueType):
        raise no_order("opaque Arrow values")
    if sum(size != 1 for size in getattr(array.type, "shape", ())) > 1:
        raise ArgumentError(f"values must have one dimension, not the shape {array.type.shape}")
    return array.storage.cast(pa.bool_()) if array.type == pa.bool8() else array.storage


def _numbers(array: Any) -> NDArray[Any]:
    kind = array.type
    if pa.types.is_null(kind):
        return np.empty(0, np.uint8)
    if pa.types.is_time(kind):
        return np.asarray(array.view(f"int{kind.bit_width}")).astype(f"m8[{kind.unit}]")
    if not pa.types.is_primitive(kind) or pa.types.is_interval(kind):
        raise no_order("strings" if "string" in str(kind) else f"values of the type {kind}")
    return np.asarray(array)


def _codes(categories: Any) -> _Chunk:
    missing = categories.is_null(nan_is_null=True).to_numpy(zero_copy_only=False)
    return _Chunk(Column(np.cumsum(~missing) - 1, missing), categories.filter(~missing).to_pylist())


def _join(chunks: list[_Chunk]) -> Column:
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
