"""Many series in one call."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping, Set
from typing import TYPE_CHECKING, Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from . import _containers
from ._arrow import exports_arrow, read_lists
from ._column import Column, concatenate
from ._cursor import Search
from ._errors import ArgumentError, InvalidDNAError
from ._library import Handle, c, check
from ._memory import room_for
from ._options import Options, RunOptions
from ._options import size as _size
from ._results import SERIES_RUN_DTYPE, SERIES_SQUARE_DTYPE, Records
from ._sequence import DNA, Sequence, Series, Values, as_sequence, invalid_dna, letters_of
from ._values import all_gaps, to_native

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Collection:
    """An immutable copy of many series, which are searched in one call.

    `series` is a list of series, a matrix with a series in each row, or an Arrow column of lists.
    With `offsets` it is one series, cut into `series[offsets[i]:offsets[i + 1]]`; they rise from 0
    to its length. Each result has the number of its `series`, and a `start` within it. Distinctness
    is judged within each series.
    """

    def __init__(self, series: Series | Iterable[Values], offsets: Values | None = None) -> None:
        if offsets is None:
            values, lengths = _flatten(series)
            sequence, bounds = Sequence(values), np.concatenate([[0], np.cumsum(lengths)])
        else:
            sequence, (bounds, gaps, _) = as_sequence(series), _containers.read(offsets)
            if bounds.dtype.kind not in "iu" or (gaps is not None and gaps.any()):
                raise ArgumentError("offsets must be integers, from 0 to the number of values")
        # A negative offset turns into a huge one, which the library refuses.
        bounds = np.array(bounds).astype(np.uintp)
        self._handle, self._len = Handle(c.opsq_collection_free), len(bounds) - 1
        self._size = len(sequence) + self._len
        pointer = bounds.ctypes if len(bounds) else None
        check(c.opsq_collection_new(sequence._handle, pointer, self._len, self._handle.out))

    @classmethod
    def from_dna(cls, texts: Iterable[DNA]) -> Collection:
        """Reads each text as `Sequence.from_dna` does."""
        if isinstance(texts, str | bytes):
            raise TypeError("texts must be a list of texts; for one, use Sequence.from_dna")
        reads = list(texts)
        letters = [letters_of(text) for text in reads]
        offsets = np.cumsum([0, *map(len, letters)])
        try:
            return cls(Sequence.from_dna(b"".join(letters)), offsets)
        except InvalidDNAError as error:
            number = int(np.searchsorted(offsets, error.position, "right")) - 1
            position = error.position - int(offsets[number])
            raise invalid_dna(reads[number], position, f" of series {number}") from None

    def __len__(self) -> int:
        return self._len

    def __repr__(self) -> str:
        return f"<opsquares.Collection of {self._len} series>"

    def counts(self, **options: Unpack[Options]) -> NDArray[np.int64]:
        """The number of squares in each series. The options are those of `opsquares.find`."""
        with Search(self._handle, self._size, options) as search:
            return search.listed(
                search.size, np.int64, self._len, c.opsq_collection_counts, *search.subject
            )

    def find(self, **options: Unpack[Options]) -> Records:
        """Every square, in order, with the fields `series`, `start` and `arm`."""
        search = Search(self._handle, self._size, options)
        # Counting distinct squares first would double the time, and they are few.
        if options.get("distinct") in ("words", "shapes"):
            return search.collect("series_cursor", SERIES_SQUARE_DTYPE)
        quiet: Options = {**options, "progress": None}
        total = int(self.counts(**quiet).sum())
        room = room_for(total, SERIES_SQUARE_DTYPE, "squares", "Use find_runs, or iter_batches.")
        with search:
            return search.read("series_cursor", search.open("series_cursor"), room)

    def iter_batches(
        self, size: SupportsIndex = 1 << 16, **options: Unpack[Options]
    ) -> Iterator[Records]:
        """Finds the squares as it goes, in arrays of up to `size`."""
        search = Search(self._handle, self._size, options)
        return search.batches("series_cursor", SERIES_SQUARE_DTYPE, _size("size", size, 1))

    def find_runs(self, **options: Unpack[RunOptions]) -> Records:
        """Every run, in order, with the fields `series`, `start`, `period`, `length` and `kind`."""
        search = Search(self._handle, self._size, options, for_runs=True)
        return search.collect("series_run_cursor", SERIES_RUN_DTYPE)


def _flatten(series: Any) -> tuple[Column, NDArray[Any]]:
    """The values of all series, and the length of each."""
    series = _containers.unwrapped(series)
    if isinstance(series, Sequence | str | bytes | Set | Mapping):
        raise TypeError(f"a {type(series).__name__} is no list of series")
    if _containers.is_pandas(series) and series.ndim == 2:
        # Columns of different types would meet as floats.
        is_plain = series.dtypes.nunique() == 1 and isinstance(series.dtypes.iloc[0], np.dtype)
        if any(getattr(dtype, "ordered", False) for dtype in series.dtypes):
            raise TypeError("categories have an order within a column only; pass their codes")
        series = series.to_numpy() if is_plain else series.astype(object).to_numpy()
    if isinstance(series, np.ndarray) and series.ndim == 2:
        array, gaps, _ = _containers.read_any_shape(series)
        flat = Column(array.reshape(-1), None if gaps is None else gaps.reshape(-1))
        return flat, np.full(len(array), array.shape[1])
    if exports_arrow(series) and not _containers.is_pandas(series):
        return read_lists(series)

    parts = list(series)
    types = set(map(type, parts))
    if types <= {list, tuple}:
        values = _containers.read(list(itertools.chain.from_iterable(parts)))
        return values, np.fromiter(map(len, parts), np.intp, len(parts))
    if types == {np.ndarray} and len({(part.dtype, part.ndim) for part in parts}) == 1:
        values = _containers.read(np.concatenate(parts))
        return values, np.fromiter(map(len, parts), np.intp, len(parts))
    columns = [_native(part, number) for number, part in enumerate(parts)]
    if len({column.array.dtype for column in columns}) > 1:
        columns = [
            Column(np.unique(column.array, return_inverse=True)[1], all_gaps(column))
            for column in columns
        ]
    return concatenate(columns), np.array([len(column.array) for column in columns])


def _native(part: Any, number: int) -> Column:
    try:
        return to_native(_containers.read(part))
    except (TypeError, ArgumentError) as error:
        raise type(error)(f"in series {number}: {error}") from None
