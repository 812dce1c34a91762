"""Finds order-preserving squares: two adjacent windows of a series whose values rank alike.

>>> import opsquares
>>> opsquares.find([67, 67, 67, 63, 65, 65, 65, 62], min_arm=3).tolist()
[(0, 4)]

Ties count. Positions start at 0. NaN, None and masked values are gaps, which no square covers.
For noisy data, such as a season, a heartbeat or DNA, start with `find_repeats`, and for a table
with dates with `seasons`.
"""

import importlib
from types import ModuleType

from ._collection import Collection
from ._errors import (
    ArgumentError,
    CancelledError,
    Error,
    InvalidDNAError,
    OutOfMemoryError,
    OutOfRangeError,
)
from ._frame import to_frame
from ._index import Index, borders, count_matches, matches, order_code, periods
from ._library import __version__, backend
from ._options import Options, RepeatOptions, RunOptions
from ._results import (
    CODE_DTYPE,
    MOTIF_DTYPE,
    REPEAT_DTYPE,
    RUN_DTYPE,
    SERIES_REPEAT_DTYPE,
    SERIES_RUN_DTYPE,
    SERIES_SQUARE_DTYPE,
    SPAN_DTYPE,
    SPECTRUM_DTYPE,
    SQUARE_DTYPE,
    Code,
    Kind,
    Run,
    Span,
    Square,
)
from ._search import (
    count,
    count_by_arm,
    find,
    find_repeats,
    find_runs,
    find_spans,
    iter_batches,
    iter_runs,
    iter_spans,
    iter_squares,
    longest,
)
from ._seasons import seasons
from ._sequence import Sequence
from ._spectrum import spectrum
from ._stream import Stream
from ._watch import WatchOptions

__all__ = [
    "CODE_DTYPE",
    "MOTIF_DTYPE",
    "REPEAT_DTYPE",
    "RUN_DTYPE",
    "SERIES_REPEAT_DTYPE",
    "SERIES_RUN_DTYPE",
    "SERIES_SQUARE_DTYPE",
    "SPAN_DTYPE",
    "SPECTRUM_DTYPE",
    "SQUARE_DTYPE",
    "ArgumentError",
    "CancelledError",
    "Code",
    "Collection",
    "Error",
    "Index",
    "InvalidDNAError",
    "Kind",
    "Options",
    "OutOfMemoryError",
    "OutOfRangeError",
    "RepeatOptions",
    "Run",
    "RunOptions",
    "Sequence",
    "Span",
    "Square",
    "Stream",
    "WatchOptions",
    "__version__",
    "backend",
    "borders",
    "count",
    "count_by_arm",
    "count_matches",
    "find",
    "find_repeats",
    "find_runs",
    "find_spans",
    "iter_batches",
    "iter_runs",
    "iter_spans",
    "iter_squares",
    "longest",
    "matches",
    "order_code",
    "periods",
    "seasons",
    "spectrum",
    "to_frame",
]


def __getattr__(name: str) -> ModuleType:
    """`plot` and `dask` are loaded at their first use, since each needs another package."""
    if name not in ("dask", "plot"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return importlib.import_module(f".{name}", __name__)
