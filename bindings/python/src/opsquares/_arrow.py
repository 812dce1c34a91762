"""Reads the Arrow C data interface, which polars, pyarrow and others export, with no package."""

import ctypes
import itertools
from ctypes import CFUNCTYPE, POINTER, Structure, byref, c_char_p, c_int, c_int64, c_void_p
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._column import Column, Mask, concatenate, either, no_order, several_columns
from ._errors import ArgumentError

_Release = CFUNCTYPE(None, c_void_p)
_ORDERED = 1


class _Schema(Structure):
    pass


class _Array(Structure):
    pass


class _Stream(Structure):
    _fields_ = (
        ("get_schema", CFUNCTYPE(c_int, c_void_p, c_void_p)),
        ("get_next", CFUNCTYPE(c_int, c_void_p, c_void_p)),
        ("get_last_error", CFUNCTYPE(c_char_p, c_void_p)),
    )


_Schema._fields_ = (
    *[(name, c_char_p) for name in ("format", "name", "metadata")],
    *[(name, c_int64) for name in ("flags", "n_children")],
    ("children", POINTER(POINTER(_Schema))),
    ("dictionary", POINTER(_Schema)),
    ("release", _Release),
    ("private_data", c_void_p),
)
_Array._fields_ = (
    *[(name, c_int64) for name in ("length", "null_count", "offset", "n_buffers", "n_children")],
    ("buffers", POINTER(c_void_p)),
    ("children", POINTER(POINTER(_Array))),
    ("dictionary", POINTER(_Array)),
    ("release", _Release),
    ("private_data", c_void_p),
)

_capsule_pointer = ctypes.PYFUNCTYPE(c_void_p, ctypes.py_object, c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)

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


class _Chunk(NamedTuple):
    column: Column
    # The categories in order, if the column holds their codes.
    labels: list[Any] | None = None
    # The length of each list, if the column holds the items of lists.
    lengths: NDArray[Any] | None = None

    def take(self, indices: NDArray[Any], gaps: Mask) -> "_Chunk":
        return self._replace(column=self.column.take(indices, gaps))


def exports_arrow(values: object) -> bool:
    return hasattr(values, "__arrow_c_stream__") or hasattr(values, "__arrow_c_array__")


def read_column(values: Any) -> Column:
    chunks = _read_chunks(values)
    for chunk in chunks:
        if chunk.lengths is not None and np.any(chunk.lengths != 1):
            raise ArgumentError("values must have one dimension; for lists, use a Collection")
    return _join(chunks)


def read_lists(values: Any) -> tuple[Column, NDArray[np.intp]]:
    """The items of a column of lists, and the length of each list."""
    chunks = _read_chunks(values)
    lengths = [chunk.lengths for chunk in chunks if chunk.lengths is not None]
    if len(lengths) < len(chunks):
        raise ArgumentError("a Collection takes a column of lists, or values with offsets")
    return _join(chunks), np.concatenate([np.empty(0, np.intp), *lengths], dtype=np.intp)


def _read_chunks(values: Any) -> list[_Chunk]:
    """Each chunk is a copy. A capsule releases what it holds when it is collected."""
    if not hasattr(values, "__arrow_c_stream__"):
        described, held = values.__arrow_c_array__()
        schema = _Schema.from_address(_capsule_pointer(described, b"arrow_schema"))
        return [_read(schema, _Array.from_address(_capsule_pointer(held, b"arrow_array")))]
    capsule = values.__arrow_c_stream__()
    stream = _Stream.from_address(_capsule_pointer(capsule, b"arrow_array_stream"))

    def fetch(function: Any, out: Structure) -> bool:
        if function(byref(stream), byref(out)) != 0:
            reason = (stream.get_last_error(byref(stream)) or b"").decode(errors="replace")
            raise OSError(f"the Arrow stream failed: {reason}")
        return bool(out.release)

    schema, chunks = _Schema(), []
    fetch(stream.get_schema, schema)
    try:
        while fetch(stream.get_next, array := _Array()):
            try:
                chunks.append(_read(schema, array))
            finally:
                array.release(byref(array))
    finally:
        schema.release(byref(schema))
    return chunks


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


def _buffer(array: _Array, index: int, dtype: DTypeLike, start: int, count: int) -> NDArray[Any]:
    size = np.dtype(dtype).itemsize
    if count == 0:
        return np.empty(0, dtype)
    memory = (ctypes.c_char * (count * size)).from_address(array.buffers[index] + start * size)
    return np.frombuffer(memoryview(memory), dtype).copy()


def _bits(array: _Array, index: int) -> NDArray[np.bool_]:
    skipped, length = array.offset % 8, array.length
    packed = _buffer(
        array, index, np.uint8, array.offset // 8, length and (skipped + length + 7) // 8
    )
    return np.unpackbits(packed, bitorder="little")[skipped : skipped + length].view(bool)


def _read(schema: _Schema, array: _Array, is_label: bool = False) -> _Chunk:
    kind, _, parameters = schema.format.decode().partition(":")
    start, length = array.offset, array.length
    if kind == "n":
        return _Chunk(Column(np.zeros(length, np.uint8), np.ones(length, bool)))
    has_nulls = array.null_count != 0 and array.n_buffers > 0 and array.buffers[0]
    gaps = ~_bits(array, 0) if has_nulls else None
    if kind.startswith("+"):
        return _read_nested(kind, parameters, schema, array, gaps)
    if kind == "b":
        return _Chunk(Column(_bits(array, 1), gaps))
    if kind in ("d", "_pli128", "_plu128"):
        bits = int([*parameters.split(","), "128"][2]) if kind == "d" else 128
        items = _buffer(array, 1, f"V{bits // 8}", start, length).tolist()
        whole = [int.from_bytes(item, "little", signed=kind != "_plu128") for item in items]
        scale = Fraction(10) ** -int(parameters.split(",")[1]) if kind == "d" else 1
        return _Chunk(Column(np.array([number * scale for number in whole], object), gaps))
    if kind in _TEXTS and is_label:
        return _Chunk(Column(np.array(_texts(kind, array, gaps), object), gaps))
    if kind not in _FIXED:
        raise no_order("strings" if kind in _TEXTS else f"values of the Arrow format {kind!r}")
    stored, meant = _FIXED[kind]
    values = _buffer(array, 1, stored, start, length).astype(meant, copy=False)
    if not schema.dictionary:
        return _Chunk(Column(values, gaps))
    is_ordered = bool(schema.flags & _ORDERED)
    entries = _read(schema.dictionary[0], array.dictionary[0], is_ordered)
    if not is_ordered:
        return entries.take(values, gaps)
    labels, missing, _ = entries.column
    if labels.dtype.kind == "f":
        missing = either(missing, np.isnan(labels))
    present = np.ones(len(labels), bool) if missing is None else ~missing
    codes = Column(np.cumsum(present) - 1, missing).take(values, gaps)
    return _Chunk(codes, labels[present].tolist())


def _read_nested(kind: str, parameters: str, schema: _Schema, array: _Array, gaps: Mask) -> _Chunk:
    def child(index: int) -> _Chunk:
        return _read(schema.children[index][0], array.children[index][0])

    positions = np.arange(array.offset, array.offset + array.length)
    if kind == "+s" and schema.n_children != 1:
        raise several_columns(schema.n_children)
    if kind == "+s":
        inner = child(0)
        if inner.lengths is None:
            return inner.take(positions, gaps)
        lengths = inner.lengths[positions]
        starts = np.cumsum(inner.lengths)[positions] - lengths
    elif kind == "+r":
        return child(1).take(np.searchsorted(child(0).column.array, positions, "right"), None)
    elif kind in ("+l", "+L", "+w"):
        if (inner := child(0)).lengths is not None:
            raise ArgumentError("values must have one dimension, not lists of lists")
        if kind == "+w":
            starts, lengths = positions * int(parameters), np.full(array.length, int(parameters))
        else:
            width, count = "i4" if kind == "+l" else "i8", array.length and array.length + 1
            bounds = _buffer(array, 1, width, array.offset, count).astype(np.intp)
            starts, lengths = bounds[:-1], np.diff(bounds)
    else:
        raise no_order(f"values of the Arrow format {kind!r}")
    # The items of a missing list, if it has any, are gaps.
    items = np.arange(lengths.sum()) + np.repeat(starts - np.cumsum(lengths) + lengths, lengths)
    inner = inner.take(items, None if gaps is None else np.repeat(gaps, lengths))
    return inner._replace(lengths=lengths)


def _texts(kind: str, array: _Array, gaps: Mask) -> list[bytes]:
    def text(buffer: int, start: int, length: int) -> bytes:
        return _buffer(array, buffer, np.uint8, start, length).tobytes()

    if array.length == 0:
        return []
    if not kind.startswith("v"):
        width = "i4" if kind.islower() else "i8"
        bounds = _buffer(array, 1, width, array.offset, array.length + 1).tolist()
        return [text(2, start, end - start) for start, end in itertools.pairwise(bounds)]
    views = _buffer(array, 1, "i4", 4 * array.offset, 4 * array.length).reshape(-1, 4)
    if gaps is not None:
        views[gaps] = 0
    # A view holds up to 12 bytes itself, and else says where they lie.
    return [
        view[1:].tobytes()[: view[0]]
        if view[0] <= 12
        else text(2 + view[2], *view[[3, 0]].tolist())
        for view in views
    ]
