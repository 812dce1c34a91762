"""Many series in one call."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from . import _containers, _layouts, _repeats
from ._cursor import Search
from ._errors import ArgumentError, InvalidDNAError
from ._items import Items
from ._library import Handle, c, check
from ._memory import room_for
from ._options import Options, RepeatOptions, RunOptions
from ._options import size as _size
from ._results import (
    SERIES_RUN_DTYPE,
    SERIES_SQUARE_DTYPE,
    Records,
)
from ._sequence import DNA, Sequence, Series, Values, as_sequence, invalid_dna, letters_of
from ._timeline import Timeline, of_indexes

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Collection:
    """An immutable copy of many series, which are searched in one call.

    `series` is one of these. For a series in each column of a frame, use `from_columns`.

    - A list of series, or a mapping of named ones.
    - A long frame by id: `frame.groupby("id")["value"]`, or in polars
      `frame.group_by("id", maintain_order=True).agg("value")`. The ids become the names.
    - A matrix or pandas frame with a series in each row, or an array of shape (cases, 1, times).
    - A column of lists.
    - With `offsets`, one series, which is cut into `series[offsets[i]:offsets[i + 1]]`. They rise
      from 0 to its length.

    Each result has the number of its `series`, and a `start` within it. `names` has the name of
    each series, or is None. Distinctness and chance are judged within each series.
    """

    def __init__(
        self,
        series: Series | Iterable[Values] | Mapping[Any, Series],
        offsets: Values | None = None,
    ) -> None:
        self.names: tuple[Any, ...] | None = None
        self._indexes: list[Any] | None = None
        self._items: list[Items] | Items | None = None
        if offsets is None:
            many = series if isinstance(series, _layouts.Many) else _layouts.by_rows(series)
            sequence, bounds = (
                as_sequence(many.flat),
                np.concatenate([[0], np.cumsum(many.lengths)]),
            )
            self.names = None if many.names is None else tuple(many.names)
            self._indexes, self._items = many.indexes, many.items
        else:
            # The times of several series one after another are not meant to be in order.
            flat = series if isinstance(series, Sequence) else _containers.read(series)
            sequence, (bounds, gaps, _) = as_sequence(flat), _containers.read(offsets)
            if bounds.dtype.kind not in "iu" or (gaps is not None and gaps.any()):
                raise ArgumentError("offsets must be integers, from 0 to the number of values")
        # A negative offset turns into a huge one, which the library refuses.
        bounds = np.array(bounds).astype(np.uintp)
        self._handle, self._len = Handle(c.opsq_collection_free), len(bounds) - 1
        self._size = len(sequence) + self._len
        pointer = bounds.ctypes if len(bounds) else None
        check(c.opsq_collection_new(sequence._handle, pointer, self._len, self._handle.out))
        # `to_frame` reads the units from these.
        self._sequence, self._bounds = sequence, bounds.astype(np.intp)

    @classmethod
    def from_columns(cls, frame: Any) -> Collection:
        """Takes each column of a pandas, polars or Arrow frame, or of a matrix, as a series.

        The columns may differ in type. Their names become `names`.
        """
        return cls(_layouts.by_columns(frame))

    @classmethod
    def from_dna(cls, texts: Iterable[DNA] | Mapping[Any, DNA]) -> Collection:
        """Reads each text as `Sequence.from_dna` does. Keys, or records' ids, become `names`."""
        reads, names = _named_texts(texts, "from_dna")
        letters = [letters_of(text) for text in reads]
        offsets = np.cumsum([0, *map(len, letters)])
        try:
            collection = cls(Sequence.from_dna(b"".join(letters)), offsets)
        except InvalidDNAError as error:
            number = int(np.searchsorted(offsets, error.position, "right")) - 1
            position = error.position - int(offsets[number])
            raise invalid_dna(reads[number], position, f" of series {number}") from None
        collection.names = names
        return collection

    @classmethod
    def from_text(cls, texts: Iterable[DNA] | Mapping[Any, DNA]) -> Collection:
        """The same for proteins or other texts, as `Sequence.from_text` reads them."""
        reads, names = _named_texts(texts, "from_text")
        parts = [
            text if isinstance(text, str) else letters_of(text).decode("latin-1") for text in reads
        ]
        collection = cls(Sequence.from_text("".join(parts)), np.cumsum([0, *map(len, parts)]))
        collection.names = names
        return collection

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
        search = Search(self._handle, self._size, options, RunOptions)
        return search.collect("series_run_cursor", SERIES_RUN_DTYPE)

    def find_repeats(self, **options: Unpack[RepeatOptions]) -> Records:
        """The rows of `opsquares.find_repeats` for each series, after the field `series`.

        `to_frame(rows, collection)` adds the name of each row's series.
        """
        if (timeline := self._timeline) is not None:
            return _repeats.search_on(timeline, self._sequence._column(), self._bounds, options)
        return _repeats.search(self._handle, c.opsq_series_repeats_new, self._sequence, options)

    @functools.cached_property
    def _timeline(self) -> Timeline | None:
        names = self.names or range(self._len)
        return of_indexes(self._indexes or [], self._bounds, lambda at: f"series {names[at]!r}")


def _named_texts(texts: Any, call: str) -> tuple[list[Any], tuple[Any, ...] | None]:
    if _containers.is_text(texts) or isinstance(texts, bytes | bytearray | memoryview):
        raise TypeError(f"texts must be a list of texts; for one, use Sequence.{call}")
    if hasattr(type(texts), "columns"):
        raise TypeError("texts must be a list of texts, not a frame; choose its column")
    if isinstance(texts, Mapping):
        return list(texts.values()), tuple(texts)
    reads, index = list(texts), _containers.index_of(texts)
    if index is None and reads and all(hasattr(read, "id") for read in reads):
        index = [read.id for read in reads]
    return reads, None if index is None else tuple(index)
