"""Finds order-preserving squares: two adjacent windows of a series whose values rank alike.

>>> import opsquares
>>> opsquares.find([67, 67, 67, 63, 65, 65, 65, 62], min_arm=3).tolist()
[(0, 4)]

Ties count. Positions start at 0. NaN, None and masked values are gaps, which no square covers.
"""

from ._errors import (
    ArgumentError,
    CancelledError,
    Error,
    InvalidDNAError,
    OutOfMemoryError,
    OutOfRangeError,
)
from ._index import Index, borders, order_code, periods
from ._library import __version__, backend
from ._results import CODE_DTYPE, SPAN_DTYPE, SQUARE_DTYPE, Code, Kind, Span, Square
from ._search import (
    Options,
    count,
    find,
    find_spans,
    iter_batches,
    iter_spans,
    iter_squares,
    longest,
)
from ._sequence import Sequence
from ._watch import WatchOptions

__all__ = [
    "CODE_DTYPE",
    "SPAN_DTYPE",
    "SQUARE_DTYPE",
    "ArgumentError",
    "CancelledError",
    "Code",
    "Error",
    "Index",
    "InvalidDNAError",
    "Kind",
    "Options",
    "OutOfMemoryError",
    "OutOfRangeError",
    "Sequence",
    "Span",
    "Square",
    "WatchOptions",
    "__version__",
    "backend",
    "borders",
    "count",
    "find",
    "find_spans",
    "iter_batches",
    "iter_spans",
    "iter_squares",
    "longest",
    "order_code",
    "periods",
]
