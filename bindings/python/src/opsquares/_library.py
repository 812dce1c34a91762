"""The C library: loading it, its statuses and its handles. ctypes releases the GIL in each call."""

import ctypes
import sys
from collections.abc import Callable
from ctypes import c_char_p, c_double, c_int32, c_size_t, c_uint32, c_void_p
from pathlib import Path
from typing import Any, NoReturn

from ._errors import ArgumentError, CancelledError, Error, OutOfMemoryError, OutOfRangeError

_FILE = {"win32": "opsquares.dll", "darwin": "libopsquares.dylib"}.get(
    sys.platform, "libopsquares.so"
)
c = ctypes.CDLL(str(Path(__file__).with_name(_FILE)))

_HANDLES = ["sequence", "query", "monitor", "cursor", "span_cursor", "run_cursor", "index"]
_HANDLES += ["repeats", "collection", "series_cursor", "series_run_cursor", "stream"]
_CURSORS = [name for name in _HANDLES if name.endswith("cursor")]
_INPUTS = ["f64", "f32", "i8", "u8", "i16", "u16", "i32", "u32", "i64", "u64"]
VALUE_TYPES = {name: code for code, name in enumerate(_INPUTS, 1)}
# The result's type and then each parameter's, as letters.
_TYPES = {
    "s": c_int32,
    "p": c_void_p,
    "z": c_size_t,
    "u": c_uint32,
    "d": c_double,
    "t": c_char_p,
    "-": None,
}
_SIGNATURES = {
    "t": "version backend",
    "ts": "status_message",
    "sp": "query_new monitor_new",
    "-p": "monitor_cancel " + " ".join(f"{handle}_free" for handle in _HANDLES),
    "z": "available_memory",
    "zp": "sequence_len",
    "dp": "monitor_progress",
    "spuzppp": "sequence_new",
    "spzpp": "sequence_from_dna",
    "sppzpp": " ".join(f"stream_push_{t}" for t in _INPUTS),
    "spzzupp": "sequence_values",
    "spd": "query_set_min_score",
    "spzz": "query_set_arms",
    "spu": "query_set_kinds query_set_distinct query_set_engine",
    "spz": "query_set_threads query_set_min_copies query_set_min_length",
    "spp": "query_set_monitor cursor_remaining stream_new",
    "sppp": "count longest index_new repeats_new series_repeats_new "
    + " ".join(f"{cursor}_new" for cursor in _CURSORS),
    "sppzp": "collection_new stream_next repeats_rows repeats_series "
    + " ".join(f"{cursor}_next" for cursor in _CURSORS),
    "spzpzp": "repeats_bounds repeats_unit repeats_identities repeats_columns",
    "spzzp": "index_lce index_code",
    "spzzzp": "index_isomorphic",
    "spzup": "index_fingerprint",
    "sppppzp": "index_find match",
    "spzuppzp": "index_motifs",
    "spppzp": "order_code borders periods count_by_arm collection_counts",
}
for _letters, _names in _SIGNATURES.items():
    for _name in _names.split():
        _function = getattr(c, f"opsq_{_name}")
        _function.restype, *_function.argtypes = (_TYPES[letter] for letter in _letters)

__version__: str = c.opsq_version().decode()

INVALID_DNA = 6
SIZE_MAX: int = c_size_t(-1).value
_EXCEPTIONS: dict[int, type[Error]] = {
    1: OutOfMemoryError,
    2: CancelledError,
    3: Error,
    12: OutOfRangeError,
}


def backend() -> str:
    """The vector instructions in use, such as "avx2"."""
    return str(c.opsq_backend().decode())


def check(status: int) -> None:
    if status != 0:
        raise _EXCEPTIONS.get(status, ArgumentError)(c.opsq_status_message(status).decode())


class Handle:
    """Owns a C object. A call that has it as an argument keeps it alive.

    It starts empty, so that the object has an owner from the moment that the library writes `out`.
    """

    def __init__(self, free: Callable[[c_void_p], Any]) -> None:
        self._free = free
        self._as_parameter_ = c_void_p()
        self.out = ctypes.byref(self._as_parameter_)

    def __del__(self) -> None:
        self._free(self._as_parameter_)

    def __reduce__(self) -> NoReturn:
        raise TypeError(
            "the library's objects cannot be pickled or deep-copied; pass its values instead"
        )
