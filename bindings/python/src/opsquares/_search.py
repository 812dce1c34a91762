"""The searches."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from ctypes import byref, c_size_t, c_uint64
from typing import TYPE_CHECKING, Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from . import _repeats, _timeline
from ._cursor import Search
from ._library import c
from ._memory import room_for
from ._options import Options, RepeatOptions, RunOptions
from ._options import size as _size
from ._results import (
    REPEAT_DTYPE,
    RUN_DTYPE,
    SPAN_DTYPE,
    SQUARE_DTYPE,
    Kind,
    Records,
    Run,
    Span,
    Square,
)
from ._sequence import Series, as_sequence

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _search(values: Series, options: Mapping[str, Any], sort: type = Options) -> Search:
    sequence = as_sequence(values, options.get("threads", 1), options.get("cancel"))
    return Search(sequence._handle, len(sequence), options, sort)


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
    with _search(values, options) as search:
        cursor, total = search.open("cursor"), c_uint64()
        search.run(search.size, c.opsq_cursor_remaining, cursor, byref(total))
        advice = "Use find_runs or find_spans for fewer rows, or iter_batches to stream them."
        return search.read("cursor", cursor, room_for(total.value, SQUARE_DTYPE, "squares", advice))


def find_spans(values: Series, **options: Unpack[Options]) -> Records:
    """The squares joined into spans, with the fields `start`, `arm`, `count` and `kind`.

    A ramp of n values has only n/2 of them. The options are those of `find`.
    """
    return _search(values, options).collect("span_cursor", SPAN_DTYPE)


def find_runs(values: Series, **options: Unpack[RunOptions]) -> Records:
    """The flawless stretches, in order, with the fields `start`, `period`, `length` and `kind`.

    min_period, max_period: the inclusive range of periods; by default 1 and no limit.
    min_copies: keeps the runs of at least this many whole periods; every run has 2.
    min_length: keeps the runs of at least this many values.
    kinds: "both" (default), "order" if the copies differ, or "exact" if they are equal.

    The other options are those of `find`, with no `distinct`.
    """
    return _search(values, options, RunOptions).collect("run_cursor", RUN_DTYPE)


def find_repeats(values: Series, **options: Unpack[RepeatOptions]) -> Records:
    """The stretches that repeat a unit, through flaws, gaps and copies of differing lengths.

    Start here for measurements and DNA. The result is a structured array with one row for each
    repeat, in order. Rows are estimates, which a release may improve.

    start, length: where the repeat lies.
    period: the mean length of a copy, such as 365.25, or for "exact" the unit's length.
    copies: how many times the unit comes. The last copy may be a part.
    identity: the share of it that agrees with the unit, from 0 to 1.
    score: the bits that the unit saves beyond chance and the better rows.
    bounds: an array of where each copy begins, and then the repeat's end.
    unit: an array of positions: the most typical copy, or for "exact" those of the consensus.
    identities: an array with the identity of each copy.
    columns: for each value from `start` its place in the unit, or -1 if it is inserted.

    Values with an index of times are placed by them, and an absent time is a gap. `period` and
    `columns` then count steps of time, while positions still index the values.

    The defaults need no tuning. Besides `threads`, `progress` and `cancel`, the options are:

    kinds: "order" if the copies rise and fall alike, or "exact" if they are equal. The default is
        "exact" for DNA, text and bytes, and else "order".
    min_period, max_period: remove rows with other periods.
    min_score: removes rows that score less; 10 or more. It is 10 for "order" and 22 for "exact".
    min_copies, min_length: remove rows with fewer copies or values.
    """
    sequence = as_sequence(values, options.get("threads", 1), options.get("cancel"))
    bounds = np.array([0, len(sequence)])
    if (
        timeline := _timeline.of_indexes([sequence._index], bounds, lambda _: "the series")
    ) is None:
        rows = _repeats.search(sequence._handle, c.opsq_repeats_new, sequence, options)
    else:
        rows = _repeats.search_on(timeline, sequence._column(), bounds, options)
    return rows[list(REPEAT_DTYPE.names or ())].astype(REPEAT_DTYPE)


def iter_batches(
    values: Series, size: SupportsIndex = 1 << 16, **options: Unpack[Options]
) -> Iterator[Records]:
    """Finds the squares as it goes, in arrays of up to `size`. The options are those of `find`."""
    return _search(values, options).batches("cursor", SQUARE_DTYPE, _size("size", size, 1))


def iter_squares(values: Series, **options: Unpack[Options]) -> Iterator[Square]:
    """Finds the squares as it goes, one by one. The options are those of `find`."""
    return (Square._make(row) for row in _search(values, options).rows("cursor", SQUARE_DTYPE))


def iter_spans(values: Series, **options: Unpack[Options]) -> Iterator[Span]:
    """Finds the spans as it goes, one by one. The options are those of `find`."""
    rows = _search(values, options).rows("span_cursor", SPAN_DTYPE)
    return (Span(start, arm, size, Kind(kind)) for start, arm, size, kind in rows)


def iter_runs(values: Series, **options: Unpack[RunOptions]) -> Iterator[Run]:
    """Finds the runs as it goes, one by one. The options are those of `find_runs`."""
    rows = _search(values, options, RunOptions).rows("run_cursor", RUN_DTYPE)
    return (Run(start, period, length, Kind(kind)) for start, period, length, kind in rows)


def count_by_arm(values: Series, **options: Unpack[Options]) -> NDArray[np.int64]:
    """The number of squares of each arm, from arm 0 to the greatest that has one.

    The options are those of `find`.
    """
    with _search(values, options) as search:
        guess = min(search.size // 2 + 1, 1 << 22)
        return search.listed(search.size, np.int64, guess, c.opsq_count_by_arm, *search.subject)


def count(values: Series, **options: Unpack[Options]) -> int:
    """The number of squares. The options are those of `find`."""
    with _search(values, options) as search:
        total = c_uint64()
        search.run(search.size, c.opsq_count, *search.subject, byref(total))
        return total.value


def longest(values: Series, **options: Unpack[Options]) -> Square | None:
    """The leftmost square of greatest arm, if there is any. The options are those of `find`."""
    with _search(values, options) as search:
        fields = (c_size_t * 2)()
        search.run(search.size, c.opsq_longest, *search.subject, fields)
        return Square(*fields) if fields[1] else None
