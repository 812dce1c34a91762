"""Gets one column out of whatever holds it, with its gaps, and without rounding any value."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ._arrow import read_column
from ._arrow_interface import exports_arrow
from ._column import Column, several_columns
from ._errors import ArgumentError
from ._time_index import warn_of_disorder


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
    warn_of_disorder(index_of(values), whose)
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
    if is_dna(values):
        raise TypeError("values must be numbers; for DNA text use Sequence.from_dna")
    values = unwrapped(values)
    if isinstance(values, np.ma.MaskedArray):
        return Column(np.asarray(values.data), np.ma.getmaskarray(values))
    if is_pandas(values):
        return _read_pandas(values)
    if exports_arrow(values):
        return read_column(values)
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


def is_dna(values: object) -> bool:
    """Whether it is text, or one of Biopython's sequences."""
    return isinstance(values, str) or hasattr(type(values), "reverse_complement")


def _read_pandas(values: Any) -> Column:
    """pandas would turn nullable integers into floats. It needs pyarrow to export Arrow."""
    if values.ndim == 2:
        if values.shape[1] != 1:
            raise several_columns(values.shape[1])
        values = values.iloc[:, 0]
    if isinstance(values.dtype, np.dtype):
        return Column(np.asarray(values))
    array = getattr(values, "array", values)
    if hasattr(array.dtype, "pyarrow_dtype"):
        return read_column(array.__arrow_array__())
    gaps = np.asarray(array.isna())
    if getattr(array, "ordered", False):
        return Column(array.codes, gaps, is_coded=True)
    if hasattr(array, "categories"):
        return read(array.categories).take(array.codes, gaps)
    if getattr(array, "tz", None) is not None:
        return Column(np.asarray(array.tz_convert(None)))
    if hasattr(array, "asi8"):
        return Column(array.asi8, gaps, is_coded=True)
    plain = getattr(array.dtype, "numpy_dtype", None)
    if plain is not None and plain.kind in "biuf":
        return Column(array.to_numpy(dtype=plain, na_value=plain.type(0)), gaps)
    return Column(np.asarray(array.astype(object)), gaps)
