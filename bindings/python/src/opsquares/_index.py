"""The index, and the tools that describe a whole series."""

import operator
from collections.abc import Callable
from ctypes import byref, c_bool, c_size_t, c_uint64
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray
from typing_extensions import Unpack

from ._library import SIZE_MAX, Handle, c, check
from ._results import CODE_DTYPE, Code, Records
from ._sequence import Sequence, Series, as_sequence
from ._watch import Watch, WatchOptions


def _sizes(*numbers: int) -> list[int]:
    """ctypes would wrap a number that does not fit. SIZE_MAX is out of range too."""
    return [
        number if 0 <= number < SIZE_MAX else SIZE_MAX for number in map(operator.index, numbers)
    ]


class Index:
    """The order-preserving suffix tree of a series. Any number of threads may use it at once."""

    def __init__(self, values: Series, **options: Unpack[WatchOptions]) -> None:
        sequence = as_sequence(values)
        self._handle, self._len = Handle(c.opsq_index_free), len(sequence)
        with Watch(**options) as watch:
            watch.run(
                self._len, c.opsq_index_new, sequence._handle, watch.monitor, self._handle.out
            )

    def __len__(self) -> int:
        return self._len

    def __repr__(self) -> str:
        return f"<opsquares.Index of {self._len} values>"

    def lce(self, first: int, second: int) -> int:
        """The length of the longest order-isomorphic windows at two positions, in constant time."""
        length = c_size_t()
        check(c.opsq_index_lce(self._handle, *_sizes(first, second), byref(length)))
        return length.value

    def isomorphic(self, first: int, second: int, length: int) -> bool:
        """Whether two windows are order-isomorphic and free of gaps, in constant time."""
        alike = c_bool()
        check(c.opsq_index_isomorphic(self._handle, *_sizes(first, second, length), byref(alike)))
        return alike.value

    def fingerprint(self, start: int, level: int) -> int:
        """A name for the shape of the `2**level` values at `start`.

        Within one index and level, two windows have the same name exactly when they are
        order-isomorphic.
        """
        name = c_uint64()
        start, level = _sizes(start, level)
        check(c.opsq_index_fingerprint(self._handle, start, min(level, 64), byref(name)))
        return name.value

    def code(self, start: int, offset: int) -> Code:
        """How the value at `start + offset` stands among the `offset` values from `start`."""
        fields = (c_size_t * 2)()
        check(c.opsq_index_code(self._handle, *_sizes(start, offset), fields))
        return Code(*fields)

    def find(self, pattern: Series, **options: Unpack[WatchOptions]) -> NDArray[np.intp]:
        """The starts of the windows that are order-isomorphic to `pattern`, ascending."""
        shape = as_sequence(pattern)
        starts = np.empty(self.count(shape, cancel=options.get("cancel")), np.intp)
        self._find(shape, starts, options)
        return starts

    def count(self, pattern: Series, **options: Unpack[WatchOptions]) -> int:
        """The number of windows that `find` returns, without listing them."""
        return self._find(as_sequence(pattern), np.empty(0, np.intp), options)

    def _find(self, shape: Sequence, starts: NDArray[np.intp], options: WatchOptions) -> int:
        total = c_size_t()
        with Watch(**options) as watch:
            subject = (self._handle, shape._handle, watch.monitor)
            watch.run(
                len(shape) + len(starts),
                c.opsq_index_find,
                *subject,
                starts.ctypes,
                len(starts),
                byref(total),
            )
        return total.value


def _describe(
    tool: Callable[..., int], dtype: DTypeLike, values: Series, options: WatchOptions
) -> NDArray[Any]:
    sequence = as_sequence(values)
    items, total = np.empty(len(sequence), dtype), c_size_t()
    with Watch(**options) as watch:
        watch.run(
            len(items),
            tool,
            sequence._handle,
            watch.monitor,
            items.ctypes,
            len(items),
            byref(total),
        )
    return items if total.value == len(items) else items[: total.value].copy()


def order_code(values: Series, **options: Unpack[WatchOptions]) -> Records:
    """For each value, how many earlier ones are `less` and how many `equal`. A gap is an error.

    Two series have the same code exactly when they are order-isomorphic.
    """
    return _describe(c.opsq_order_code, CODE_DTYPE, values, options)


def borders(values: Series, **options: Unpack[WatchOptions]) -> NDArray[np.intp]:
    """Each length, short of the whole, at which the prefix and the suffix are order-isomorphic.

    A gap is an error.
    """
    return _describe(c.opsq_borders, np.intp, values, options)


def periods(values: Series, **options: Unpack[WatchOptions]) -> NDArray[np.intp]:
    """Each length that cuts the series, from its start, into order-isomorphic blocks.

    A short last block must match their prefix. A gap is an error.
    """
    return _describe(c.opsq_periods, np.intp, values, options)
