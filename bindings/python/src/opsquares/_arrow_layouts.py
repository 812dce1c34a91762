"""Reads chosen rows of an Arrow array of any layout.

A slice shares its children with the whole array, so only the rows that are needed are ever touched.
"""

import ctypes
import json
import sys
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._arrow_interface import Array, Schema, metadata
from ._column import Column, Mask, either, no_order, several_columns
from ._errors import ArgumentError

Rows = slice | NDArray[np.intp]

_ORDERED = 1
_UNITS = {"s": "s", "m": "ms", "u": "us", "n": "ns"}
# For each format, how it is stored and what it means.
_FIXED: dict[str, tuple[str, str]] = {
    **{
        letter: (dtype, dtype)
        for letter, dtype in zip(
            "cCsSiIlLefg",
            ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f2", "f4", "f8"],
            strict=True,
        )
    },
    "tdD": ("i4", "M8[D]"),
    "tdm": ("i8", "M8[ms]"),
    "tiM": ("i4", "m8[M]"),
    **{f"ts{letter}": ("i8", f"M8[{unit}]") for letter, unit in _UNITS.items()},
    **{f"tD{letter}": ("i8", f"m8[{unit}]") for letter, unit in _UNITS.items()},
    **{f"tt{u}": ("i4" if u in "sm" else "i8", f"m8[{unit}]") for u, unit in _UNITS.items()},
}
_TEXTS = ("u", "U", "z", "Z", "vu", "vz")


class Chunk(NamedTuple):
    column: Column
    # The categories in order, if the column holds their codes.
    labels: list[Any] | None = None
    # The length of each list, if the column holds the items of lists.
    lengths: NDArray[Any] | None = None

    def hiding(self, gaps: Mask) -> "Chunk":
        """With gaps in these rows. The items of a missing list, if it has any, are gaps."""
        if gaps is not None and self.lengths is not None:
            gaps = np.repeat(gaps, self.lengths)
        return self._replace(column=self.column._replace(gaps=either(self.column.gaps, gaps)))

    def spread(self, gaps: Mask) -> "Chunk":
        """With a missing row put in wherever `gaps` is true."""
        if gaps is None:
            return self
        if self.lengths is None:
            return self._replace(column=self.column.take(np.cumsum(~gaps) - 1, gaps))
        lengths = np.zeros(len(gaps), np.intp)
        lengths[~gaps] = self.lengths
        return self._replace(lengths=lengths)


def read_all(schema: Schema, array: Array, is_label: bool = False) -> Chunk:
    return _read(schema, array, slice(0, array.length), is_label)


def read_children(schema: Schema, array: Array) -> list[Chunk]:
    """The columns of a frame."""
    if schema.format != b"+s":
        raise ArgumentError("this is one column, not a frame; for lists, use a Collection")
    rows, chunks = _moved(slice(0, array.length), array.offset), []
    for index in range(schema.n_children):
        try:
            chunks.append(_child(schema, array, index, rows).hiding(_nulls(array, rows)))
        except (TypeError, ArgumentError) as error:
            name = (schema.children[index][0].name or b"").decode()
            raise type(error)(f"in series {name!r}: {error}") from None
    return chunks


def _moved(rows: Rows, offset: int) -> Rows:
    if isinstance(rows, slice):
        return slice(rows.start + offset, rows.stop + offset)
    return rows + offset


def _listed(rows: Rows) -> NDArray[np.intp]:
    return np.arange(rows.start, rows.stop) if isinstance(rows, slice) else rows


def _view(array: Array, index: int, dtype: DTypeLike, count: int) -> NDArray[Any]:
    """The first items of a buffer, in place. An empty array need not have any."""
    if count == 0 or not array.buffers[index]:
        return np.empty(0, dtype)
    size = count * np.dtype(dtype).itemsize
    return np.frombuffer(
        memoryview((ctypes.c_char * size).from_address(array.buffers[index])), dtype
    )


def _items(array: Array, index: int, dtype: DTypeLike, rows: Rows) -> NDArray[Any]:
    if isinstance(rows, slice):
        return _view(array, index, dtype, rows.stop if rows.stop > rows.start else 0)[rows].copy()
    return _view(array, index, dtype, int(rows.max(initial=-1)) + 1)[rows]


def _bits(array: Array, index: int, rows: Rows) -> NDArray[np.bool_]:
    if not isinstance(rows, slice):
        return np.asarray(_items(array, index, np.uint8, rows // 8) >> rows % 8 & 1, bool)
    packed = _items(array, index, np.uint8, slice(rows.start // 8, (rows.stop + 7) // 8))
    bits = np.unpackbits(packed, bitorder="little")
    return bits[rows.start % 8 :][: rows.stop - rows.start].view(bool)


def _nulls(array: Array, rows: Rows) -> Mask:
    has_nulls = array.null_count != 0 and array.n_buffers > 0 and array.buffers[0]
    return ~_bits(array, 0, rows) if has_nulls else None


def _child(schema: Schema, array: Array, index: int, rows: Rows, is_label: bool = False) -> Chunk:
    return _read(schema.children[index][0], array.children[index][0], rows, is_label)


def _read(schema: Schema, array: Array, rows: Rows, is_label: bool = False) -> Chunk:
    kind, _, parameters = schema.format.decode().partition(":")
    rows, extension = _moved(rows, array.offset), _extension(schema)
    if kind == "n":
        count = len(_listed(rows))
        return Chunk(Column(np.zeros(count, np.uint8), np.ones(count, bool)))
    # These two have no nulls of their own, and the first buffer of a union is not for them.
    if kind == "+r":
        return _child(schema, array, 1, _runs_of(schema, array, _listed(rows)), is_label)
    if kind in ("+us", "+ud"):
        return _read_union(schema, array, parameters, rows, is_dense=kind == "+ud")
    gaps = _nulls(array, rows)
    if kind == "+s":
        if schema.n_children != 1:
            raise several_columns(schema.n_children)
        return _child(schema, array, 0, rows).hiding(gaps)
    if kind in ("+l", "+L", "+w", "+vl", "+vL"):
        return _read_lists(schema, array, *_bounds(array, kind, parameters, rows, gaps)).hiding(
            gaps
        )
    if kind in _TEXTS and is_label:
        return Chunk(Column(np.array(_texts(array, kind, _listed(rows), gaps), object), gaps))
    values = _values(array, kind, parameters, rows)
    if schema.dictionary:
        return _look_up(schema, array, values, gaps)
    return Chunk(Column(values != 0 if extension == b"arrow.bool8" else values, gaps))


def _extension(schema: Schema) -> bytes | None:
    """The name of an extension type. Most are read as they are stored, but some must not be."""
    entries = metadata(schema)
    name = entries.get(b"ARROW:extension:name")
    if name == b"arrow.opaque":
        raise no_order("opaque Arrow values")
    if name == b"arrow.fixed_shape_tensor":
        shape = json.loads(entries[b"ARROW:extension:metadata"])["shape"]
        if sum(size != 1 for size in shape) > 1:
            raise ArgumentError(f"values must have one dimension, not the shape {shape}")
    return name


def _values(array: Array, kind: str, parameters: str, rows: Rows) -> NDArray[Any]:
    if kind == "b":
        return _bits(array, 1, rows)
    if kind in ("d", "_pli128", "_plu128"):
        bits = int([*parameters.split(","), "128"][2]) if kind == "d" else 128
        items = _items(array, 1, f"V{bits // 8}", rows).tolist()
        whole = [int.from_bytes(item, sys.byteorder, signed=kind != "_plu128") for item in items]
        scale = Fraction(10) ** -int(parameters.split(",")[1]) if kind == "d" else 1
        return np.array([number * scale for number in whole], object)
    if kind not in _FIXED:
        raise no_order("strings" if kind in _TEXTS else f"values of the Arrow format {kind!r}")
    stored, meant = _FIXED[kind]
    return _items(array, 1, stored, rows).astype(meant, copy=False)


def _look_up(schema: Schema, array: Array, codes: NDArray[Any], gaps: Mask) -> Chunk:
    dictionary = (schema.dictionary[0], array.dictionary[0])
    if not schema.flags & _ORDERED or schema.dictionary[0].format[:2] in (
        b"+l",
        b"+L",
        b"+w",
        b"+v",
    ):
        # The code under a null may be any.
        known = codes if gaps is None else codes[~gaps]
        return _read(*dictionary, known.astype(np.intp)).spread(gaps)
    labels, missing, _ = read_all(*dictionary, is_label=True).column
    if labels.dtype.kind == "f":
        missing = either(missing, np.isnan(labels))
    present = np.ones(len(labels), bool) if missing is None else ~missing
    return Chunk(
        Column(np.cumsum(present) - 1, missing).take(codes, gaps), labels[present].tolist()
    )


def _runs_of(schema: Schema, array: Array, rows: NDArray[np.intp]) -> NDArray[np.intp]:
    ends, dtype = array.children[0][0], _FIXED[schema.children[0][0].format.decode()][0]
    # With rows of another type, NumPy would convert all the ends.
    view = _view(ends, 1, dtype, ends.offset + ends.length)[ends.offset :]
    return np.searchsorted(view, rows.astype(dtype), "right")


def _bounds(
    array: Array, kind: str, parameters: str, rows: Rows, gaps: Mask
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Where each list or text starts, and its length."""
    if kind == "+w":
        starts = _listed(rows) * int(parameters)
        return starts, np.full(len(starts), int(parameters), np.intp)
    width = "i4" if kind[-1].islower() else "i8"
    starts = _items(array, 1, width, rows).astype(np.intp)
    if not kind.startswith("+v"):
        return starts, _items(array, 1, width, _moved(rows, 1)) - starts
    lengths = _items(array, 2, width, rows).astype(np.intp)
    return starts, lengths if gaps is None else np.where(gaps, 0, lengths)


def _read_lists(
    schema: Schema, array: Array, starts: NDArray[np.intp], lengths: NDArray[np.intp]
) -> Chunk:
    ends = starts + lengths
    items: Rows
    if len(starts) and np.array_equal(starts[1:], ends[:-1]):
        items = slice(int(starts[0]), int(ends[-1]))
    else:
        items = np.arange(lengths.sum()) + np.repeat(ends - np.cumsum(lengths), lengths)
    if (inner := _child(schema, array, 0, items)).lengths is not None:
        raise ArgumentError("values must have one dimension, not lists of lists")
    return inner._replace(lengths=lengths)


def _read_union(schema: Schema, array: Array, ids: str, rows: Rows, is_dense: bool) -> Chunk:
    """As objects, which keep each value exact."""
    types = _items(array, 0, "i1", rows)
    places = _items(array, 1, "i4", rows).astype(np.intp) if is_dense else _listed(rows)
    values, gaps = np.zeros(len(types), object), np.zeros(len(types), bool)
    for index, code in enumerate(filter(None, ids.split(","))):
        if (own := types == int(code)).any():
            column, labels, lengths = _child(schema, array, index, places[own])
            if labels is not None or lengths is not None:
                raise no_order("unions of lists or of categories")
            values[own] = np.fromiter(column.array, object, len(column.array))
            gaps[own] = False if column.gaps is None else column.gaps
    return Chunk(Column(values, gaps))


def _texts(array: Array, kind: str, rows: NDArray[np.intp], gaps: Mask) -> list[bytes]:
    def text(buffer: int, start: int, length: int) -> bytes:
        return _items(array, buffer, np.uint8, slice(start, start + length)).tobytes()

    if not kind.startswith("v"):
        starts, lengths = _bounds(array, kind, "", rows, gaps)
        return [text(2, *bounds) for bounds in zip(starts.tolist(), lengths.tolist(), strict=True)]
    views = _items(array, 1, "V16", rows).view("i4").reshape(-1, 4)
    if gaps is not None:
        views[gaps] = 0
    # A view holds up to 12 bytes itself, and else says where they lie.
    return [
        view[1:].tobytes()[: view[0]]
        if view[0] <= 12
        else text(2 + view[2], *view[[3, 0]].tolist())
        for view in views
    ]
