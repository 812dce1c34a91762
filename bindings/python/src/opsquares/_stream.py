"""Searching values as they arrive."""

import decimal
import operator
import threading
from ctypes import byref, c_size_t
from fractions import Fraction
from typing import Any, NoReturn, SupportsIndex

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

_WAYS_TO_MANY = ("__iter__", "__array__", "__getitem__")
_TYPES = {"b": np.int64, "i": np.int64, "u": np.int64, "f": np.float64}


class Stream:
    """Takes numbers as they arrive, and reports each square as soon as its last value is in.

    Its memory is fixed by `max_arm`, which is at most 16,384. It holds its values as `dtype`:
    float64, int64 or uint64. By default it moves among those as the values need.
    """

    def __init__(
        self,
        *,
        max_arm: SupportsIndex,
        min_arm: SupportsIndex = 1,
        kinds: Kinds = "order",
        dtype: DTypeLike | None = None,
    ) -> None:
        self._query = make_query({"min_arm": min_arm, "max_arm": max_arm, "kinds": kinds})
        self._dtype = None if dtype is None else _widened(np.dtype(dtype))
        self._handle, self._turn = self._open(), threading.Lock()
        self._batch = np.empty(1 << 14, SQUARE_DTYPE)
        self._room = (self._batch.ctypes.data, len(self._batch))
        # A change of type takes a new stream, which is told the values that a square can reach.
        self._recent = None if dtype is not None else _Recent(2 * operator.index(max_arm))
        self._origin = 0

    def __reduce__(self) -> NoReturn:
        raise TypeError("a stream cannot be copied or pickled; make a new one")

    def push(self, values: Values | float | None) -> Records:
        """Takes one value or a series of them, and returns the squares that they complete.

        Those come in ascending `(start + 2 * arm, arm)`, and positions count from the stream's
        first value. If a value would be rounded, none is taken. A Decimal counts as the float that
        is written with the same digits, which any of up to 15 digits has.
        """
        is_many = _containers.is_tabular(values) or any(
            hasattr(values, way) for way in _WAYS_TO_MANY
        )
        is_many &= getattr(values, "ndim", None) != 0
        column = _containers.read_series(values if is_many else [values])
        present, gaps = _numbers(column)
        with self._turn:
            array = self._held(present, gaps)
            found = self._feed(self._handle, array, gaps)
            if self._recent is not None:
                self._recent.add(array, gaps)
            if self._origin:
                found["start"] += self._origin
        return found

    def _open(self) -> Handle:
        handle = Handle(c.opsq_stream_free)
        check(c.opsq_stream_new(self._query, handle.out))
        return handle

    def _feed(self, handle: Handle, array: NDArray[Any], gaps: NDArray[np.bool_]) -> Records:
        push = getattr(c, f"opsq_stream_push_{array.dtype.kind}64")
        found, done, count = [], 0, c_size_t()
        while done < len(array):
            rest = (array[done:].ctypes, len(array) - done, gaps[done:].ctypes)
            check(push(handle, *rest, byref(count)))
            done, count.value = done + count.value, len(self._batch)
            while count.value == len(self._batch):
                check(c.opsq_stream_next(handle, *self._room, byref(count)))
                found.append(self._batch[: count.value].tobytes())
        return np.frombuffer(bytearray().join(found), SQUARE_DTYPE)

    def _held(self, present: NDArray[Any], gaps: NDArray[np.bool_]) -> NDArray[Any]:
        """The values in the stream's type, which changes if it must and may."""
        if len(present) == 0:
            return np.zeros(len(gaps), self._dtype or np.uint64)
        usual = self._dtype or _widened(
            np.dtype(float) if present.dtype == object else present.dtype
        )
        if (array := _exactly(present, gaps, usual)) is not None:
            self._dtype = usual
            return array
        if self._recent is not None:
            old, old_gaps = self._recent.values()
            for dtype in map(np.dtype, ["f8", "i8", "u8"]):
                array, past = (
                    _exactly(present, gaps, dtype),
                    _exactly(old[~old_gaps], old_gaps, dtype),
                )
                if array is not None and past is not None:
                    self._feed(handle := self._open(), past, old_gaps)
                    self._handle, self._dtype = handle, dtype
                    self._origin = self._recent.replace(past, old_gaps)
                    return array
        others = "" if self._recent is None else ", nor can another hold them and those before"
        raise ArgumentError(f"the stream's dtype {usual} cannot hold these values exactly{others}")


class _Recent:
    """At least the last `size` values of a stream."""

    def __init__(self, size: int) -> None:
        self._size, self._total = size, 0
        self.replace(np.empty(0), np.empty(0, bool))

    def add(self, array: NDArray[Any], gaps: NDArray[np.bool_]) -> None:
        self._parts.append((array[-self._size :].copy(), gaps[-self._size :].copy()))
        self._total += len(array)
        self._count += len(array) + 1
        if self._count > 2 * self._size + 64 or len(self._parts) > 256:
            self.replace(*self.values())

    def values(self) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        # Parts of nothing but gaps may have another type.
        dtype = next((array.dtype for array, gaps in self._parts if not gaps.all()), np.float64)
        array = np.concatenate([array.astype(dtype, copy=False) for array, _ in self._parts])
        return array[-self._size :], np.concatenate([gaps for _, gaps in self._parts])[
            -self._size :
        ]

    def replace(self, array: NDArray[Any], gaps: NDArray[np.bool_]) -> int:
        """Holds these in place of the last values. Returns the position of the first."""
        self._parts, self._count = [(array, gaps)], len(array)
        return self._total - len(array)


def _numbers(column: Column) -> tuple[NDArray[Any], NDArray[np.bool_]]:
    """The values that are no gaps, and where the gaps are."""
    gaps = all_gaps(to_native(column))
    present = column.array[~gaps]
    if present.dtype == object:
        present = np.array([_as_written(item) for item in plain_items(present, None)], object)
    is_real = (
        all(map(is_number, present)) if present.dtype == object else present.dtype.kind not in "mM"
    )
    if column.is_coded or not is_real:
        raise TypeError("a stream takes real numbers, not times or categories")
    return present, gaps


def _as_written(item: Any) -> Any:
    """A decimal as the float that is written alike, if there is one. Those keep order and ties."""
    if not isinstance(item, decimal.Decimal | Fraction) or item == 0 or not -(2**53) < item < 2**53:
        return item
    return float(item) if Fraction(repr(float(item))) == Fraction(item) else item


def _exactly(
    present: NDArray[Any], gaps: NDArray[np.bool_], dtype: np.dtype[Any]
) -> NDArray[Any] | None:
    held = np.zeros(len(gaps), dtype)
    try:
        with np.errstate(invalid="ignore", over="ignore"):
            held[~gaps] = present
    except OverflowError:
        return None
    # Python compares an integer with a float exactly, and NumPy does not.
    is_safe = present.dtype.kind == dtype.kind and present.itemsize <= 8
    return held if is_safe or held[~gaps].tolist() == present.tolist() else None


def _widened(dtype: np.dtype[Any]) -> np.dtype[Any]:
    if dtype.kind not in _TYPES:
        raise ArgumentError(f"dtype is {dtype}, not a type of integers or floats")
    return np.dtype(np.uint64 if dtype.kind == "u" and dtype.itemsize == 8 else _TYPES[dtype.kind])
