"""Searching values as they arrive."""

import threading
from ctypes import byref, c_size_t
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _containers
from ._column import Column
from ._errors import ArgumentError
from ._library import Handle, c, check
from ._options import Kinds, make_query
from ._results import SQUARE_DTYPE, Records
from ._sequence import Values
from ._values import all_gaps, is_number, plain_items, to_native

_TYPES = {"b": np.int64, "i": np.int64, "u": np.int64, "f": np.float64}


class Stream:
    """Takes numbers as they arrive, and reports each square as soon as its last value is in.

    Its memory is fixed by `max_arm`, which is at most 16,384. It holds its values as `dtype`:
    float64, int64 or uint64. By default that is whichever suits the first values.
    """

    def __init__(
        self,
        *,
        max_arm: SupportsIndex,
        min_arm: SupportsIndex = 1,
        kinds: Kinds = "order",
        dtype: DTypeLike | None = None,
    ) -> None:
        query = make_query({"min_arm": min_arm, "max_arm": max_arm, "kinds": kinds})
        self._dtype = None if dtype is None else _widened(np.dtype(dtype))
        self._handle, self._turn = Handle(c.opsq_stream_free), threading.Lock()
        self._batch = np.empty(1 << 14, SQUARE_DTYPE)
        self._room = (self._batch.ctypes.data, len(self._batch))
        check(c.opsq_stream_new(query, self._handle.out))

    def push(self, values: Values | float | None) -> Records:
        """Takes one value or a series of them, and returns the squares that they complete.

        Those come in ascending `(start + 2 * arm, arm)`, and positions count from the stream's
        first value. If the stream's type cannot hold a value exactly, none is taken.
        """
        is_one = values is None or (np.ndim(values) == 0 and not hasattr(values, "__next__"))  # type: ignore[arg-type]
        column = _containers.read([values] if is_one else values)
        with self._turn:
            array, gaps = self._exactly(column)
            push = getattr(c, f"opsq_stream_push_{array.dtype.kind}64")
            found, done, count = [], 0, c_size_t()
            while done < len(array):
                rest = (array[done:].ctypes, len(array) - done, gaps[done:].ctypes)
                check(push(self._handle, *rest, byref(count)))
                done, count.value = done + count.value, len(self._batch)
                while count.value == len(self._batch):
                    check(c.opsq_stream_next(self._handle, *self._room, byref(count)))
                    found.append(self._batch[: count.value].tobytes())
        return np.frombuffer(bytearray().join(found), SQUARE_DTYPE)

    def _exactly(self, column: Column) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        array, gaps = column.array, all_gaps(to_native(column))
        if column.is_coded or array.dtype.kind in "mM":
            raise TypeError("a stream takes real numbers, not times or categories")
        present = array[~gaps]
        if array.dtype == object:
            items = plain_items(present, None)
            if not all(map(is_number, items)):
                raise TypeError("a stream takes real numbers, not times or categories")
            present, own = np.array(items, object), np.array(items).dtype
        else:
            own = array.dtype
        if len(present) == 0:
            return np.zeros(len(array)), gaps
        dtype = self._dtype or _widened(np.dtype(float) if own.kind == "O" else own)
        held = np.zeros(len(array), dtype)
        try:
            with np.errstate(invalid="ignore", over="ignore"):
                held[~gaps] = present
            # Python compares an integer with a float exactly, and NumPy does not.
            is_safe = present.dtype.kind == dtype.kind and present.itemsize <= 8
            is_exact = is_safe or held[~gaps].tolist() == present.tolist()
        except OverflowError:
            is_exact = False
        if not is_exact:
            raise ArgumentError(f"the stream's dtype {dtype} cannot hold these values exactly")
        self._dtype = dtype
        return held, gaps


def _widened(dtype: np.dtype[Any]) -> np.dtype[Any]:
    if dtype.kind not in _TYPES:
        raise ArgumentError(f"dtype is {dtype}, not a type of integers or floats")
    return np.dtype(np.uint64 if dtype.kind == "u" and dtype.itemsize == 8 else _TYPES[dtype.kind])
