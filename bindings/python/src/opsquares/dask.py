"""Searches a chunked Dask array, for series beyond one machine. Needs the extra `opsquares[dask]`.

Each task searches one chunk together with the `2 * max_arm` values after it, and keeps what starts
in the chunk. A run that goes on from there is searched again as a whole, so the longest must fit on
one worker. The results are exactly those of one search of the whole. There is no `distinct`, since
that is judged over the whole series.

Nor are there repeats, which are learnt from the whole series. For many series, map
`opsquares.find_repeats` over them, as the README shows.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from . import _search
from ._column import several_columns
from ._errors import ArgumentError, missing_extra
from ._library import SIZE_MAX
from ._options import KINDS, Kinds, Options, RunOptions, arms_of, size
from ._results import RUN_DTYPE, SQUARE_DTYPE, Records, without_stray_bytes

try:
    import dask.array as da
    from dask.delayed import Delayed, delayed
except ImportError as error:
    raise missing_extra("dask", "Dask") from error

__all__ = ["count", "count_by_arm", "find", "find_runs"]

Array = NDArray[Any]


def find(
    values: da.Array,
    *,
    max_arm: SupportsIndex,
    min_arm: SupportsIndex = 1,
    kinds: Kinds = "order",
    threads: SupportsIndex = 1,
) -> da.Array:
    """Every square, as a lazy array like the result of `opsquares.find`."""
    options = Options(min_arm=min_arm, max_arm=max_arm, kinds=kinds, threads=threads)
    parts = [delayed(_find)(*piece, options) for piece in _pieces(values, options)]
    return _lazy_records(parts, SQUARE_DTYPE)


def count(
    values: da.Array,
    *,
    max_arm: SupportsIndex,
    min_arm: SupportsIndex = 1,
    kinds: Kinds = "order",
    threads: SupportsIndex = 1,
) -> Delayed:
    """The number of squares, lazily and without listing them."""
    counts = count_by_arm(values, max_arm=max_arm, min_arm=min_arm, kinds=kinds, threads=threads)
    total: Delayed = delayed(int)(counts.sum())
    return total


def count_by_arm(
    values: da.Array,
    *,
    max_arm: SupportsIndex,
    min_arm: SupportsIndex = 1,
    kinds: Kinds = "order",
    threads: SupportsIndex = 1,
) -> Delayed:
    """The result of `opsquares.count_by_arm`, lazily."""
    options = Options(min_arm=min_arm, max_arm=max_arm, kinds=kinds, threads=threads)
    parts = [delayed(_count)(*piece, options) for piece in _pieces(values, options)]
    counts: Delayed = delayed(_add)(parts)
    return counts


def find_runs(
    values: da.Array,
    *,
    max_period: SupportsIndex | None = None,
    min_period: SupportsIndex | None = None,
    max_arm: SupportsIndex | None = None,
    min_arm: SupportsIndex | None = None,
    kinds: Kinds = "both",
    min_copies: SupportsIndex = 2,
    min_length: SupportsIndex = 0,
    threads: SupportsIndex = 1,
) -> da.Array:
    """Every run with a period of up to `max_period`, as a lazy array like `opsquares.find_runs`."""
    if max_period is None and max_arm is None:
        raise ArgumentError("max_period, or max_arm, is needed: it bounds what chunks share")
    given = {
        "min_period": min_period,
        "max_period": max_period,
        "min_arm": min_arm,
        "max_arm": max_arm,
    }
    low, high = arms_of({name: value for name, value in given.items() if value is not None})
    options = RunOptions(min_arm=low, max_arm=high, kinds=kinds, threads=threads)
    options["min_copies"], options["min_length"] = min_copies, min_length
    parts, before, held = [], None, None
    for chunk, heads, offset in _pieces(values, options):
        runs, edges = delayed(_runs_within, nout=2)(before, chunk, heads, offset, options)
        parts += [delayed(_runs_across)(held, edges, options), runs]
        before, held = delayed(_last_value)(before, chunk), delayed(_hold)(held, edges)
    return _lazy_records(parts, RUN_DTYPE)


class _LazyRecords(da.Array):
    """Dask joins chunks field by field, which leaves the padding between fields as it finds it."""

    def __dask_postcompute__(self) -> tuple[Any, tuple[Any, ...]]:
        return _join_records, ()


def _join_records(chunks: list[Records]) -> Records:
    return np.concatenate([_bytes_of(chunk) for chunk in chunks]).view(chunks[0].dtype)


def _bytes_of(records: Records) -> NDArray[np.uint8]:
    return without_stray_bytes(np.require(records, requirements=["C", "W"])).view(np.uint8)


def _lazy_records(parts: list[Delayed], dtype: np.dtype[np.void]) -> da.Array:
    arrays = [da.from_delayed(part, (np.nan,), meta=np.empty(0, dtype)) for part in parts]
    found = da.concatenate(arrays, allow_unknown_chunksizes=True)
    array: type[Any] = _LazyRecords
    records: da.Array = array(found.dask, found.name, found.chunks, meta=np.empty(0, dtype))
    return records


def _reach(options: Options) -> int:
    if options["max_arm"] is None:
        raise ArgumentError("max_arm is needed, since it bounds what neighbouring chunks share")
    return 2 * size("max_arm", options["max_arm"])


def _pieces(values: da.Array, options: Options) -> Iterator[tuple[Delayed, list[Delayed], int]]:
    """Each chunk, the parts of later chunks that it can reach, and its offset."""
    values = getattr(values, "data", values)
    if not isinstance(values, da.Array):
        raise TypeError(f"values must be a Dask array, not a {type(values).__name__}")
    if values.ndim == 2 and values.shape[1] != 1:
        raise several_columns(values.shape[1])
    if values.ndim not in (1, 2):
        raise ArgumentError(f"values must have one dimension, not {values.ndim}")
    if np.isnan(values.shape[0]):
        raise ArgumentError("the chunks' sizes are unknown; call compute_chunk_sizes() first")
    # Bad options are an error here rather than on a worker.
    reach, _ = _reach(options), _search.find_runs([], **options)
    values = values[:, 0] if values.ndim == 2 else values
    chunks, sizes, offset = values.to_delayed(), values.chunks[0], 0
    for index, chunk in enumerate(chunks):
        heads, missing = [], reach
        for later in range(index + 1, len(chunks)):
            if missing <= 0:
                break
            heads.append(chunks[later][: min(missing, int(sizes[later]))])
            missing -= int(sizes[later])
        yield chunk, heads, offset
        offset += int(sizes[index])


def _join(parts: list[Array]) -> Array:
    masked = any(isinstance(part, np.ma.MaskedArray) for part in parts)
    joined: Array = np.ma.concatenate(parts) if masked else np.concatenate(parts)
    return joined


def _starting(found: Records, first: int, end: int, offset: int) -> Records:
    """Those that start from `first` to before `end`, moved by `offset`."""
    found = found[slice(*np.searchsorted(found["start"], [first, end]))]
    found["start"] += offset
    return found


def _find(chunk: Array, heads: list[Array], offset: int, options: Options) -> Records:
    return _starting(_search.find(_join([chunk, *heads]), **options), 0, len(chunk), offset)


def _count(chunk: Array, heads: list[Array], _: int, options: Options) -> Array:
    joined = _join([chunk, *heads])
    later = _search.count_by_arm(joined[len(chunk) :], **options)
    return _add([_search.count_by_arm(joined, **options), -later])


def _add(parts: list[Array]) -> Array:
    counts = np.zeros(max(map(len, parts)), np.int64)
    for part in parts:
        counts[: len(part)] += part
    return np.trim_zeros(counts, "b")


class _Edges(NamedTuple):
    """What a chunk leaves to the runs that cross its ends."""

    offset: int
    # Its values as far as an earlier run can go, or None if one may pass through all of them.
    head: Array | None
    # Its values from the first start of a run that may go on, and the value before those.
    tail: list[Array]
    tail_start: int


class _Held(NamedTuple):
    """Values from `start` on whose runs are not settled. The first part is the value before."""

    start: int
    parts: list[Array]


def _last_value(before: Array | None, chunk: Array) -> Array | None:
    return chunk[-1:].copy() if len(chunk) else before


def _runs_within(
    before: Array | None, chunk: Array, heads: list[Array], offset: int, options: RunOptions
) -> tuple[Records, _Edges]:
    """A run that touches neither end of the window is a run of the whole series.

    Of one that goes past an end, at least two periods lie inside. They are then part of a run of
    the window, whose kind and period may differ, so the filters come last.
    """
    window = _join([chunk[:0] if before is None else before, chunk, *heads])
    first, reach = int(before is not None), _reach(options)
    end = first + len(chunk)
    runs = _search.find_runs(
        window, max_arm=options["max_arm"], kinds="both", threads=options["threads"]
    )
    starts, ends = runs["start"], runs["start"] + runs["length"]
    # A window that is short of its full reach ends with the series.
    may_go_on = (ends == end + reach) & (starts < end) if reach < SIZE_MAX // 2 else ends < 0
    unsettled = int(starts[may_go_on].min(initial=end))
    furthest = max(int(ends[starts == 0].max(initial=0)), reach)
    head = None if unsettled < first else window[first : furthest + 1].copy()
    unsettled = max(unsettled, first)
    tail = [window[max(unsettled - 1, 0) : unsettled].copy(), window[unsettled:end].copy()]

    low, copies = size("min_arm", options["min_arm"]), size("min_copies", options["min_copies"])
    length = size("min_length", options["min_length"])
    is_wanted = (runs["kind"] & KINDS[options["kinds"] or "both"] != 0) & (runs["period"] >= low)
    is_wanted &= (runs["length"] // runs["period"] >= copies) & (runs["length"] >= length)
    settled = _starting(without_stray_bytes(runs[is_wanted]), first, unsettled, offset - first)
    return settled, _Edges(offset, head, tail, offset - first + unsettled)


def _hold(held: _Held | None, edges: _Edges) -> _Held | None:
    if held is not None and edges.head is None:
        return _Held(held.start, [*held.parts, edges.tail[1]])
    return _Held(edges.tail_start, edges.tail) if len(edges.tail[1]) else None


def _runs_across(held: _Held | None, edges: _Edges, options: RunOptions) -> Records:
    if held is None or edges.head is None:
        return np.empty(0, RUN_DTYPE)
    runs, first = _search.find_runs(_join([*held.parts, edges.head]), **options), len(held.parts[0])
    return _starting(runs, first, first + edges.offset - held.start, held.start - first)
