"""The searches."""

import operator
import threading
from collections.abc import Callable, Iterator
from ctypes import byref, c_size_t, c_uint64
from typing import Literal

import numpy as np
from typing_extensions import Unpack

from ._errors import ArgumentError
from ._library import SIZE_MAX, Handle, c, check
from ._memory import room_for_squares
from ._results import SPAN_DTYPE, SQUARE_DTYPE, Kind, Records, Span, Square
from ._sequence import Series, as_sequence
from ._watch import Watch, WatchOptions


class Options(WatchOptions, total=False):
    """The keyword options of any search, as `find` describes them."""

    min_arm: int
    max_arm: int | None
    kinds: Literal["order", "exact", "both"]
    distinct: Literal["none", "words", "shapes"] | None
    engine: Literal["auto", "tree", "paper"]
    threads: int


def _size(name: str, value: int) -> int:
    if operator.index(value) < 0:
        raise ArgumentError(f"{name} cannot be negative")
    return min(operator.index(value), SIZE_MAX)


def _choice(name: str, value: str, **choices: int) -> int:
    if value not in choices:
        raise ArgumentError(f"{name} is {value!r}, not one of {list(choices)}")
    return choices[value]


class _Search(Watch):
    def __init__(
        self,
        values: Series,
        *,
        min_arm: int = 1,
        max_arm: int | None = None,
        kinds: str = "order",
        distinct: str | None = None,
        engine: str = "auto",
        threads: int = 1,
        progress: bool | Callable[[float], object] | None = None,
        cancel: threading.Event | None = None,
    ) -> None:
        super().__init__(progress, cancel)
        query = Handle(c.opsq_query_free)
        check(c.opsq_query_new(query.out))
        longest_arm = SIZE_MAX if max_arm is None else _size("max_arm", max_arm)
        check(c.opsq_query_set_arms(query, _size("min_arm", min_arm), longest_arm))
        check(c.opsq_query_set_kinds(query, _choice("kinds", kinds, order=1, exact=2, both=3)))
        check(
            c.opsq_query_set_distinct(
                query, _choice("distinct", distinct or "none", none=0, words=1, shapes=2)
            )
        )
        check(c.opsq_query_set_engine(query, _choice("engine", engine, auto=0, tree=1, paper=2)))
        check(c.opsq_query_set_threads(query, _size("threads", threads)))
        check(c.opsq_query_set_monitor(query, self.monitor))
        sequence = as_sequence(values)
        self.subject = (sequence._handle, query)
        # The paper's engine can be quadratic.
        self.size = len(sequence) * (10 if engine == "paper" else 1)

    def open(self, name: str) -> Handle:
        cursor = Handle(getattr(c, f"opsq_{name}_free"))
        check(getattr(c, f"opsq_{name}_new")(*self.subject, cursor.out))
        return cursor

    def read(self, name: str, cursor: Handle, buffer: Records) -> Records:
        filled, size = c_size_t(), max(self.size, len(buffer) // 100)
        self.run(
            size, getattr(c, f"opsq_{name}_next"), cursor, buffer.ctypes, len(buffer), byref(filled)
        )
        return buffer[: filled.value]

    def batches(self, name: str, dtype: np.dtype[np.void], size: int) -> Iterator[Records]:
        """Opens the cursor at once, so that a bad query is an error before the first step."""
        cursor = self.open(name)

        def generate() -> Iterator[Records]:
            with self:
                while len(batch := self.read(name, cursor, np.empty(size, dtype))) == size:
                    yield batch
                if len(batch):
                    yield batch.copy()

        return generate()

    def collect(self, name: str, dtype: np.dtype[np.void]) -> Records:
        batches = self.batches(name, dtype, 1 << 16)
        return np.concatenate([np.empty(0, dtype), *batches], dtype=dtype)

    def rows(self, name: str, dtype: np.dtype[np.void]) -> Iterator[tuple[int, ...]]:
        return (row for batch in self.batches(name, dtype, 4096) for row in batch.tolist())


def find(values: Series, **options: Unpack[Options]) -> Records:
    """Every square, in order, as a structured array with the fields `start` and `arm`.

    `values` is a Sequence, or anything that makes one. Every search takes these options:

    min_arm, max_arm: the inclusive range of arms; by default 1 and no limit.
    kinds: "order" (default) if the arms differ, "exact" if they are equal, or "both".
    distinct: "words" or "shapes" keeps only the leftmost square of each.
    engine: "auto" (default), "tree" or "paper". All give the same results.
    threads: the most threads to use; 1 by default, and 0 is one for each processor.
    progress: True for a tqdm bar, or a function that gets a fraction now and then.
    cancel: a threading.Event that ends the search with CancelledError.

    Repetitive input can have about n²/4 squares. If they cannot fit, that is an OutOfMemoryError.
    """
    with _Search(values, **options) as search:
        cursor, total = search.open("cursor"), c_uint64()
        search.run(search.size, c.opsq_cursor_remaining, cursor, byref(total))
        return search.read("cursor", cursor, room_for_squares(total.value))


def find_spans(values: Series, **options: Unpack[Options]) -> Records:
    """The squares joined into maximal rows, with the fields `start`, `arm`, `count` and `kind`.

    A ramp of n values has only n/2 of them. The options are those of `find`.
    """
    return _Search(values, **options).collect("span_cursor", SPAN_DTYPE)


def iter_batches(
    values: Series, size: int = 1 << 16, **options: Unpack[Options]
) -> Iterator[Records]:
    """Finds the squares as it goes, in arrays of up to `size`. The options are those of `find`."""
    if size < 1:
        raise ArgumentError("size must be 1 or more")
    return _Search(values, **options).batches("cursor", SQUARE_DTYPE, size)


def iter_squares(values: Series, **options: Unpack[Options]) -> Iterator[Square]:
    """Finds the squares as it goes, one by one. The options are those of `find`."""
    return (Square._make(row) for row in _Search(values, **options).rows("cursor", SQUARE_DTYPE))


def iter_spans(values: Series, **options: Unpack[Options]) -> Iterator[Span]:
    """Finds the spans as it goes, one by one. The options are those of `find`."""
    rows = _Search(values, **options).rows("span_cursor", SPAN_DTYPE)
    return (Span(start, arm, size, Kind(kind)) for start, arm, size, kind in rows)


def count(values: Series, **options: Unpack[Options]) -> int:
    """The number of squares. The options are those of `find`."""
    with _Search(values, **options) as search:
        total = c_uint64()
        search.run(search.size, c.opsq_count, *search.subject, byref(total))
        return total.value


def longest(values: Series, **options: Unpack[Options]) -> Square | None:
    """The leftmost square of greatest arm, if there is any. The options are those of `find`."""
    with _Search(values, **options) as search:
        fields = (c_size_t * 2)()
        search.run(search.size, c.opsq_longest, *search.subject, fields)
        return Square(*fields) if fields[1] else None
