"""The index, matching, and the tools that describe a whole series."""

from __future__ import annotations

import operator
from collections.abc import Callable
from ctypes import byref, c_bool, c_size_t, c_uint64
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._library import SIZE_MAX, Handle, c, check
from ._options import choice, size
from ._results import CODE_DTYPE, MOTIF_DTYPE, Code, Records
from ._sequence import Sequence, Series, as_sequence
from ._watch import Watch, WatchOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack


Function = Callable[..., int]
# A scan takes about this many values in the time that a search takes for one.
_SCAN_SPEED = 100


def _sizes(*numbers: SupportsIndex) -> list[int]:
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

    def lce(self, first: SupportsIndex, second: SupportsIndex) -> int:
        """The length of the longest order-isomorphic windows at two positions, in constant time."""
        length = c_size_t()
        check(c.opsq_index_lce(self._handle, *_sizes(first, second), byref(length)))
        return length.value

    def isomorphic(
        self, first: SupportsIndex, second: SupportsIndex, length: SupportsIndex
    ) -> bool:
        """Whether two windows are order-isomorphic and free of gaps, in constant time."""
        alike = c_bool()
        check(c.opsq_index_isomorphic(self._handle, *_sizes(first, second, length), byref(alike)))
        return alike.value

    def fingerprint(self, start: SupportsIndex, level: SupportsIndex) -> int:
        """A name for the shape of the `2**level` values at `start`.

        Within one index and level, two windows have the same name exactly when they are
        order-isomorphic.
        """
        name = c_uint64()
        start, level = _sizes(start, level)
        check(c.opsq_index_fingerprint(self._handle, start, min(level, 64), byref(name)))
        return name.value

    def code(self, start: SupportsIndex, offset: SupportsIndex) -> Code:
        """How the value at `start + offset` stands among the `offset` values from `start`."""
        fields = (c_size_t * 2)()
        check(c.opsq_index_code(self._handle, *_sizes(start, offset), fields))
        return Code(*fields)

    def find(self, pattern: Series, **options: Unpack[WatchOptions]) -> NDArray[np.intp]:
        """The starts of the windows that are order-isomorphic to `pattern`, ascending."""
        shape = as_sequence(pattern)
        total = self.count(shape, cancel=options.get("cancel"))
        return _starts(c.opsq_index_find, self._handle, shape, len(shape) + total, total, options)

    def count(self, pattern: Series, **options: Unpack[WatchOptions]) -> int:
        """The number of windows that `find` returns, without listing them."""
        shape = as_sequence(pattern)
        return _count(c.opsq_index_find, self._handle, shape, len(shape), options)

    def motifs(
        self,
        min_count: SupportsIndex,
        which: Literal["maximal", "closed"] = "maximal",
        **options: Unpack[WatchOptions],
    ) -> Records:
        """The shapes that occur at least `min_count` times, wherever they stand, in order.

        The fields are the `start` of the leftmost occurrence, the `length` and the `count`. A
        "maximal" motif has no frequent extension by one value, and a "closed" one has none that
        occurs as often as it does.
        """
        wanted = (size("min_count", min_count, 2), choice("which", which, maximal=0, closed=1))
        with Watch(**options) as watch:
            subject = (self._handle, *wanted, watch.monitor)
            return watch.listed(self._len, MOTIF_DTYPE, self._len, c.opsq_index_motifs, *subject)


def matches(values: Series, pattern: Series, **options: Unpack[WatchOptions]) -> NDArray[np.intp]:
    """The starts of the windows that are order-isomorphic to `pattern`, by one scan."""
    sequence, shape = as_sequence(values), as_sequence(pattern)
    work, guess = len(sequence) // _SCAN_SPEED + len(shape), min(len(sequence), 1 << 13)
    return _starts(c.opsq_match, sequence._handle, shape, work, guess, options)


def count_matches(values: Series, pattern: Series, **options: Unpack[WatchOptions]) -> int:
    """The number of windows that `matches` returns, without listing them."""
    sequence, shape = as_sequence(values), as_sequence(pattern)
    work = len(sequence) // _SCAN_SPEED + len(shape)
    return _count(c.opsq_match, sequence._handle, shape, work, options)


def _starts(
    find: Function, source: Handle, shape: Sequence, work: int, guess: int, options: WatchOptions
) -> NDArray[np.intp]:
    with Watch(**options) as watch:
        return watch.listed(work, np.intp, guess, find, source, shape._handle, watch.monitor)


def _count(
    find: Function, source: Handle, shape: Sequence, work: int, options: WatchOptions
) -> int:
    total = c_size_t()
    with Watch(**options) as watch:
        watch.run(work, find, source, shape._handle, watch.monitor, None, 0, byref(total))
    return total.value


def _describe(
    tool: Function, dtype: DTypeLike, values: Series, options: WatchOptions
) -> NDArray[Any]:
    sequence = as_sequence(values)
    with Watch(**options) as watch:
        subject = (sequence._handle, watch.monitor)
        return watch.listed(len(sequence), dtype, len(sequence), tool, *subject)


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
