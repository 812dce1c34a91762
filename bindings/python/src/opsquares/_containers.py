"""Gets one column out of whatever holds it, with its gaps, and without rounding any value."""

import importlib
import sys
from collections.abc import Mapping
from types import ModuleType
from typing import Any

import numpy as np

from ._column import Column, Lists, several_columns
from ._errors import ArgumentError
from ._time_index import refuse_disorder


def read(values: Any) -> Column:
    if isinstance(values, Column):
        return values
    array, gaps, is_coded = read_any_shape(values)
    if array.ndim == 2 and array.shape[1] != 1:
        raise several_columns(array.shape[1])
    if array.ndim not in (1, 2):
        raise ArgumentError(f"values must have one dimension, not {array.ndim}")
    return Column(array.reshape(-1), None if gaps is None else gaps.reshape(-1), is_coded)


def read_series(values: Any, whose: str = "the index") -> Column:
    """The same for values that are to be searched, whose labels may show a wrong layout."""
    values = computed(values)
    column = read(values)
    refuse_disorder(index_of(values), whose)
    return column


def computed(values: Any) -> Any:
    """What a lazy container holds, with its labels."""
    is_lazy = hasattr(type(values), "__dask_graph__") and values.__dask_graph__() is not None
    return values.compute() if is_lazy else values


def unwrapped(values: Any) -> Any:
    """What a lazy or a labelled container holds. Their own conversions lose masks."""
    # A frame has an attribute for each column, so only its type can be asked.
    if hasattr(type(values), "data_vars"):
        if len(values.data_vars) != 1:
            raise several_columns(len(values.data_vars))
        (values,) = values.data_vars.values()
    if hasattr(type(values), "dims") and hasattr(type(values), "data"):
        values = values.data
    return values.compute() if hasattr(type(values), "__dask_graph__") else values


def is_pandas(values: object) -> bool:
    return hasattr(type(values), "isna")


def read_any_shape(values: Any) -> Column:
    if type(values) is np.ndarray:
        return Column(values)
    if is_text(values):
        raise TypeError(
            "values must be numbers; for text use Sequence.from_dna or Sequence.from_text"
        )
    values = unwrapped(values)
    if isinstance(values, np.ma.MaskedArray):
        return Column(np.asarray(values.data), np.ma.getmaskarray(values))
    if is_tabular(values):
        column, lengths = read_tabular(values)
        if lengths is not None and np.any(lengths != 1):
            raise ArgumentError("values must have one dimension; for lists, use a Collection")
        return column
    if isinstance(values, bytes):
        return Column(np.frombuffer(values, np.uint8))
    if hasattr(values, "__array__") or not hasattr(values, "__iter__"):
        return Column(np.asarray(values))
    if isinstance(values, set | frozenset | Mapping):
        raise TypeError(f"values must be a series, not a {type(values).__name__}")
    items = values if hasattr(values, "__getitem__") else list(values)
    try:
        array = np.asarray(items)
    except OverflowError:
        return _objects(items)
    except ValueError as error:
        raise ArgumentError("values must have one dimension; for many, use a Collection") from error
    if array.ndim == 2 and array.shape[1] == 1 and not isinstance(items, memoryview):
        return read([row[0] for row in items])
    # NumPy makes floats of integers that stand beside a float, or that no one type holds.
    if array.dtype == np.float64 and np.any(np.abs(array) >= 2**53):
        array = np.array(items, dtype=object)
    # It also gives all times the finest of their units, in which some may overflow.
    is_times = array.ndim == 1 and array.dtype.kind in "mM"
    if is_times and any(getattr(item, "dtype", None) != array.dtype for item in items):
        return _objects(items)
    return Column(array)


def _objects(items: Any) -> Column:
    return Column(np.fromiter(items, object, len(items)))


def index_of(values: Any) -> Any:
    """The labels of a pandas or xarray series, or None."""
    if is_pandas(values):
        return getattr(values, "index", None)
    is_labelled = hasattr(type(values), "indexes") and len(values.dims) == 1
    return values.indexes.get(next(iter(values.dims))) if is_labelled else None


def is_text(values: object) -> bool:
    """Whether it is text, or one of Biopython's sequences."""
    return isinstance(values, str) or hasattr(type(values), "reverse_complement")


def is_tabular(values: object) -> bool:
    """Whether it comes from a library of frames. Nothing else needs narwhals or pyarrow."""
    ways = ("isna", "__arrow_c_stream__", "__arrow_c_array__")
    return any(hasattr(type(values), way) for way in ways)


def read_tabular(values: Any) -> Lists:
    if is_pandas(values):
        if values.ndim == 2 and values.shape[1] != 1:
            raise several_columns(values.shape[1])
        values = values.iloc[:, 0] if values.ndim == 2 else values
        if isinstance(values.dtype, np.dtype):
            return Lists(Column(np.asarray(values)))
        # An index or a bare array is no series to narwhals.
        values = sys.modules["pandas"].Series(getattr(values, "array", values))
    column: Lists = _reader(values).read(values)
    return column


def columns_of(frame: Any) -> list[tuple[Any, Any]] | None:
    """The name and the values of each column, if this is a frame."""
    return _reader(frame).columns_of(frame) if is_tabular(frame) else None


def items_of(values: Any) -> list[Any] | None:
    """The items of a column as its library gives them, such as the names of categories."""
    return _reader(values).items_of(values) if is_tabular(values) else None


def _reader(values: Any) -> ModuleType:
    """Each is loaded at its first use."""
    tables = importlib.import_module("._tables", __package__)
    return tables if tables.knows(values) else importlib.import_module("._arrow", __package__)
