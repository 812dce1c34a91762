"""Room for a result. Linux grants more than it has, and then kills the process that uses it."""

import contextlib
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._errors import OutOfMemoryError
from ._library import c


def room_for(count: int, dtype: DTypeLike, what: str, advice: str = "") -> NDArray[Any]:
    """An array with room for one more than `count`, so that a cursor sees its end."""
    size = (count + 1) * np.dtype(dtype).itemsize
    if size < 1 << 26 or size < c.opsq_available_memory():
        with contextlib.suppress(MemoryError):
            return np.empty(count + 1, dtype)
    raise OutOfMemoryError(
        f"{count:,} {what} need {size / 2**30:,.1f} GiB, which is more memory than there is. "
        + advice
    )
