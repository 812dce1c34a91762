"""Room for a result. Linux grants more than it has, and then kills the process that uses it."""

import contextlib
import re
import sys
from pathlib import Path

import numpy as np

from ._errors import OutOfMemoryError
from ._results import SQUARE_DTYPE, Records


def _available_bytes() -> int:
    limits = [sys.maxsize]
    with contextlib.suppress(OSError):
        sizes = re.findall(
            r"(?:MemAvailable|SwapFree): +(\d+) kB", Path("/proc/meminfo").read_text()
        )
        limits += [1024 * sum(map(int, sizes))] if len(sizes) == 2 else []
    with contextlib.suppress(OSError, ValueError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return min(limits)


def room_for_squares(count: int) -> Records:
    """An array with room for one more than `count`, so that a cursor sees its end."""
    size = (count + 1) * SQUARE_DTYPE.itemsize
    if size < 1 << 26 or size < _available_bytes():
        with contextlib.suppress(MemoryError):
            return np.empty(count + 1, SQUARE_DTYPE)
    raise OutOfMemoryError(
        f"{count:,} squares need {size / 2**30:,.1f} GiB, which is more memory than there is. "
        "Use find_spans for the same squares in rows, or iter_batches to stream them."
    )
