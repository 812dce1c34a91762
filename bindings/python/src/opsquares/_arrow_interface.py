"""The structures of the Arrow C data interface, and the capsules that hold them."""

import ctypes
import functools
import struct
from collections.abc import Callable
from ctypes import CFUNCTYPE, POINTER, Structure, byref, c_char_p, c_int, c_int64, c_void_p
from typing import Any, TypeVar

_Result = TypeVar("_Result")
_Release = CFUNCTYPE(None, c_void_p)


class Schema(Structure):
    pass


class Array(Structure):
    pass


class _Stream(Structure):
    _fields_ = (
        ("get_schema", CFUNCTYPE(c_int, c_void_p, c_void_p)),
        ("get_next", CFUNCTYPE(c_int, c_void_p, c_void_p)),
        ("get_last_error", CFUNCTYPE(c_char_p, c_void_p)),
    )


Schema._fields_ = (
    *[(name, c_char_p) for name in ("format", "name")],
    ("metadata", c_void_p),
    *[(name, c_int64) for name in ("flags", "n_children")],
    ("children", POINTER(POINTER(Schema))),
    ("dictionary", POINTER(Schema)),
    ("release", _Release),
    ("private_data", c_void_p),
)
Array._fields_ = (
    *[(name, c_int64) for name in ("length", "null_count", "offset", "n_buffers", "n_children")],
    ("buffers", POINTER(c_void_p)),
    ("children", POINTER(POINTER(Array))),
    ("dictionary", POINTER(Array)),
    ("release", _Release),
    ("private_data", c_void_p),
)


def exports_arrow(values: object) -> bool:
    return hasattr(values, "__arrow_c_stream__") or hasattr(values, "__arrow_c_array__")


@functools.cache
def _capsule_reader() -> Callable[[object, bytes], int]:
    if not hasattr(ctypes, "pythonapi"):
        raise TypeError("this Python cannot open Arrow's capsules; pass a NumPy array or a list")
    signature = ctypes.PYFUNCTYPE(c_void_p, ctypes.py_object, c_char_p)
    return signature(("PyCapsule_GetPointer", ctypes.pythonapi))


def each_array(
    values: Any, read: Callable[[Schema, Array], _Result]
) -> tuple[list[str], list[_Result]]:
    """The names of the schema's children, and what `read` makes of each chunk, which it must copy.

    A capsule releases what it holds when it is collected.
    """
    pointer_in = _capsule_reader()
    if not hasattr(values, "__arrow_c_stream__"):
        described, held = values.__arrow_c_array__()
        schema = Schema.from_address(pointer_in(described, b"arrow_schema"))
        return _names(schema), [read(schema, Array.from_address(pointer_in(held, b"arrow_array")))]
    capsule = values.__arrow_c_stream__()
    stream = _Stream.from_address(pointer_in(capsule, b"arrow_array_stream"))

    def fetch(function: Any, out: Structure) -> bool:
        if function(byref(stream), byref(out)) != 0:
            reason = (stream.get_last_error(byref(stream)) or b"").decode(errors="replace")
            raise OSError(f"the Arrow stream failed: {reason}")
        return bool(out.release)

    schema, results = Schema(), []
    fetch(stream.get_schema, schema)
    try:
        while fetch(stream.get_next, array := Array()):
            try:
                results.append(read(schema, array))
            finally:
                array.release(byref(array))
        return _names(schema), results
    finally:
        schema.release(byref(schema))


def _names(schema: Schema) -> list[str]:
    return [(child[0].name or b"").decode() for child in schema.children[: schema.n_children]]


def metadata(schema: Schema) -> dict[bytes, bytes]:
    """A count of pairs, and then each key and value after its length."""
    if not (at := schema.metadata):
        return {}
    (pairs,), texts = struct.unpack("i", ctypes.string_at(at, 4)), []
    for _ in range(2 * pairs):
        (length,) = struct.unpack("i", ctypes.string_at(at + 4, 4))
        texts.append(ctypes.string_at(at + 8, length))
        at += 4 + length
    return dict(zip(texts[::2], texts[1::2], strict=True))
