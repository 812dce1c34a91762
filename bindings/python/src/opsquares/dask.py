"""Searches a chunked Dask array, for series beyond one machine. Needs the extra `opsquares[dask]`.

Each task searches one chunk together with the `2 * max_arm - 1` values after it, and keeps the
squares that start in the chunk. So the results are exactly those of one search of the whole.
"""

from collections.abc import Iterator
from typing import Any, Literal

import dask.array as da
import numpy as np
from dask.delayed import Delayed, delayed
from numpy.typing import NDArray

from . import _search
from ._errors import ArgumentError
from ._results import SQUARE_DTYPE, Records
from ._search import Options

__all__ = ["count", "find"]

Kinds = Literal["order", "exact", "both"]


def find(
    values: da.Array, *, max_arm: int, min_arm: int = 1, kinds: Kinds = "order", threads: int = 1
) -> da.Array:
    """Every square, as a lazy array like the result of `opsquares.find`.

    There is no `distinct`, since that is judged over the whole series.
    """
    options = Options(min_arm=min_arm, max_arm=max_arm, kinds=kinds, threads=threads)
    parts = [
        da.from_delayed(
            delayed(_find)(chunk, heads, offset, options), (np.nan,), meta=np.empty(0, SQUARE_DTYPE)
        )
        for chunk, heads, offset in _pieces(values, options)
    ]
    found: da.Array = da.concatenate(parts, allow_unknown_chunksizes=True)
    return found


def count(
    values: da.Array, *, max_arm: int, min_arm: int = 1, kinds: Kinds = "order", threads: int = 1
) -> Delayed:
    """The number of squares, lazily and without listing them."""
    options = Options(min_arm=min_arm, max_arm=max_arm, kinds=kinds, threads=threads)
    total: Delayed = delayed(sum)(
        [delayed(_count)(chunk, heads, options) for chunk, heads, _ in _pieces(values, options)]
    )
    return total


def _pieces(values: da.Array, options: Options) -> Iterator[tuple[Delayed, list[Delayed], int]]:
    """Each chunk, the parts of later chunks that its squares can reach, and its offset."""
    if values.ndim != 1:
        raise ArgumentError(f"values must have one dimension, not {values.ndim}")
    if np.isnan(values.shape[0]):
        raise ArgumentError("the chunks' sizes are unknown; call compute_chunk_sizes() first")
    if options["max_arm"] is None:
        raise ArgumentError("max_arm is needed, since it bounds what neighbouring chunks share")
    # Bad options are an error here rather than on a worker.
    _search.count([], **options)
    chunks, sizes, offset = values.to_delayed(), values.chunks[0], 0
    for index, chunk in enumerate(chunks):
        heads, missing = [], 2 * options["max_arm"] - 1
        for later in range(index + 1, len(chunks)):
            if missing <= 0:
                break
            heads.append(chunks[later][: min(missing, sizes[later])])
            missing -= sizes[later]
        yield chunk, heads, offset
        offset += sizes[index]


def _join(parts: list[NDArray[Any]]) -> NDArray[Any]:
    masked = any(isinstance(part, np.ma.MaskedArray) for part in parts)
    joined: NDArray[Any] = np.ma.concatenate(parts) if masked else np.concatenate(parts)
    return joined


def _find(chunk: NDArray[Any], heads: list[NDArray[Any]], offset: int, options: Options) -> Records:
    found = _search.find(_join([chunk, *heads]), **options)
    found = found[: np.searchsorted(found["start"], len(chunk))]
    found["start"] += offset
    return found


def _count(chunk: NDArray[Any], heads: list[NDArray[Any]], options: Options) -> int:
    joined = _join([chunk, *heads])
    return _search.count(joined, **options) - _search.count(joined[len(chunk) :], **options)
