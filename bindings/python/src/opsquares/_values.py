"""Turns whatever holds numbers into a plain array and a mask, without rounding any of them."""

import decimal
import numbers
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import ArgumentError

Mask = NDArray[np.bool_] | None


def to_array(values: Any) -> tuple[NDArray[Any], Mask]:
    """A contiguous array of a type that the library takes, and the gaps that are not NaNs in it."""
    if isinstance(values, str):
        raise TypeError("values must be numbers; for DNA text use Sequence.from_dna")
    array, gaps = _unwrap(values)
    if array.ndim != 1:
        raise ArgumentError(f"values must have one dimension, not {array.ndim}")
    kind, size = array.dtype.kind, array.dtype.itemsize
    if kind == "O":
        return _ranks(array, gaps)
    if kind in "mM":
        array, gaps = array.astype(np.int64), either(gaps, np.isnat(array))
    elif kind == "b":
        array = array.astype(np.uint8)
    elif kind == "f" and size < 4:
        array = array.astype(np.float32)
    elif kind == "f" and size > 8:
        array, gaps = np.unique(array, return_inverse=True)[1], either(gaps, np.isnan(array))
    elif kind not in "iuf":
        raise TypeError(f"values must be real numbers, not {array.dtype}")
    return np.require(array, array.dtype.newbyteorder("="), ["C", "A"]), gaps


def to_floats(values: Any) -> NDArray[np.float64]:
    """The values to draw, with a NaN at each gap."""
    array, gaps = _unwrap(values)
    if array.dtype == object:
        gaps = _ranks(array, gaps)[1]
    return (array if gaps is None else np.where(gaps, np.nan, array)).astype(np.float64)


def either(first: Mask, second: NDArray[np.bool_]) -> NDArray[np.bool_]:
    return second if first is None else first | second


def _unwrap(values: Any) -> tuple[NDArray[Any], Mask]:
    if isinstance(values, np.ma.MaskedArray):
        return np.asarray(values.data), np.ma.getmaskarray(values)
    if hasattr(values, "isna") and not isinstance(
        getattr(values, "dtype", np.dtype(int)), np.dtype
    ):
        return _unwrap_pandas(getattr(values, "array", values))
    if isinstance(values, bytes):
        return np.frombuffer(values, np.uint8), None
    if hasattr(values, "__array__") or not hasattr(values, "__iter__"):
        return np.asarray(values), None
    if isinstance(values, set | frozenset | dict):
        raise TypeError(f"values must be a series, not a {type(values).__name__}")
    items = values if hasattr(values, "__len__") else list(values)
    array = np.asarray(items)
    # NumPy makes floats of integers that stand beside a float, or that no one type holds.
    if array.dtype == np.float64 and np.any(np.abs(array) >= 2**53):
        array = np.array(items, dtype=object)
    return array, None


def _unwrap_pandas(array: Any) -> tuple[NDArray[Any], Mask]:
    """pandas would turn nullable integers into floats."""
    gaps = np.asarray(array.isna())
    if getattr(array, "ordered", False):
        return array.codes, gaps
    plain = getattr(array.dtype, "numpy_dtype", None)
    if plain is not None and plain.kind in "biuf":
        return array.to_numpy(dtype=plain, na_value=plain.type(0)), gaps
    return np.asarray(array.astype(object)), gaps


def _ranks(objects: NDArray[np.object_], gaps: Mask) -> tuple[NDArray[np.intp], Mask]:
    """Python compares any two of its numbers exactly, and ranks keep that order."""
    items = [
        None if gaps is not None and gaps[at] else _number(item, at)
        for at, item in enumerate(objects)
    ]
    ranks = {
        item: rank for rank, item in enumerate(sorted({item for item in items if item is not None}))
    }
    array = np.array([ranks.get(item, -1) for item in items], dtype=np.intp)
    return array, array < 0


def _number(item: Any, position: int) -> Any:
    """A Python number, or None for a gap."""
    if (
        item is None
        or item is np.ma.masked
        or item is getattr(sys.modules.get("pandas"), "NA", None)
    ):
        return None
    number = item.item() if isinstance(item, np.generic) else item
    if not isinstance(number, numbers.Real | decimal.Decimal):
        raise TypeError(f"{item!r} at position {position} is not a real number")
    # Only a NaN differs from itself, and math.isnan overflows on huge integers.
    return None if number != number else number  # noqa: PLR0124
