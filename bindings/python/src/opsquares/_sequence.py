"""The library's copy of a series."""

import threading
from collections.abc import Iterable
from ctypes import byref, c_size_t
from typing import Any, Protocol, SupportsBytes, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike

from . import _containers
from ._column import Column, either
from ._errors import ArgumentError, InvalidDNAError
from ._library import INVALID_DNA, VALUE_TYPES, Handle, c, check
from ._memory import room_for
from ._options import make_query, size
from ._values import to_native
from ._watch import Watch

# Fewer values are copied too soon to be shared among threads, or interrupted.
_QUICK_COPY = 1 << 17


class _ArrowStream(Protocol):
    def __arrow_c_stream__(self) -> object: ...


class _Record(Protocol):
    @property
    def seq(self) -> Any: ...


Values = ArrayLike | Iterable[Any] | _ArrowStream
DNA = str | bytes | bytearray | memoryview | SupportsBytes | _Record


class Sequence:
    """An immutable copy of a series, for several searches from any number of threads.

    `values` is a list, or any one column of numbers, times or ordered categories from NumPy,
    pandas, polars, Arrow, xarray or Dask. NaN, NaT, None, nulls, masked values and the positions
    where `gaps` is true are gaps. No value is rounded. `threads` and `cancel` apply to making
    the copy, and mean what they do for `find`. Bytes are text, as for `from_text`.
    """

    def __init__(
        self,
        values: Values,
        gaps: Values | None = None,
        *,
        threads: SupportsIndex = 1,
        cancel: threading.Event | None = None,
    ) -> None:
        values = _containers.computed(values)
        column, self._index = _containers.read_series(values), _containers.index_of(values)
        self._is_text = isinstance(values, bytes | bytearray)
        array, mask, self._is_coded = to_native(column)
        self._is_dna, self._stored, self._meant = False, array.dtype, column.array.dtype
        # Of these the library holds only the ranks.
        is_ranked = self._meant.kind == "O" or self._meant.itemsize > 8
        self._ranked = column.array.copy() if is_ranked else None
        if gaps is not None:
            given, unknown, _ = _containers.read(gaps)
            if given.shape != array.shape:
                raise ArgumentError(f"gaps has the shape {given.shape}, and values {array.shape}")
            mask = either(either(mask, unknown), given.astype(bool))
        flags = None if mask is None else np.ascontiguousarray(mask).ctypes
        source = (array.ctypes, _value_type(array.dtype), len(array), flags)
        self._handle = Handle(c.opsq_sequence_free)
        if len(array) < _QUICK_COPY and size("threads", threads) == 1 and cancel is None:
            check(c.opsq_sequence_new(*source, None, self._handle.out))
            return
        watch, query = Watch(cancel=cancel), make_query({"threads": threads})
        check(c.opsq_query_set_monitor(query, watch.monitor))
        # A copy is far quicker than the slowest search.
        watch.run(len(array) // 500, c.opsq_sequence_new, *source, query, self._handle.out)

    @classmethod
    def from_dna(cls, text: DNA) -> "Sequence":
        """Reads DNA from a string, bytes, or Biopython's Seq or SeqRecord, where A < C < G < T.

        Case is folded, U is T, and the other IUPAC nucleotide letters are gaps. Anything else is an
        InvalidDNAError, with its `position`.
        """
        letters = letters_of(text)
        sequence, bad = cls.__new__(cls), c_size_t()
        sequence._handle = Handle(c.opsq_sequence_free)
        sequence._is_dna, sequence._is_coded, sequence._ranked = True, True, None
        sequence._is_text, sequence._index = True, None
        sequence._stored = sequence._meant = np.dtype(np.uint8)
        status = c.opsq_sequence_from_dna(letters, len(letters), byref(bad), sequence._handle.out)
        if status == INVALID_DNA:
            raise invalid_dna(text, bad.value)
        check(status)
        return sequence

    @classmethod
    def from_text(cls, text: DNA) -> "Sequence":
        """Reads a protein, or any other text, from what `from_dna` takes.

        Each character is a letter as it stands, and its repeats are "exact" by default.
        """
        if isinstance(text, str) and not text.isascii():
            sequence = cls(np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4"))
        else:
            sequence = cls(letters_of(text))
        sequence._is_text = sequence._is_coded = True
        return sequence

    def to_numpy(self) -> "np.ma.MaskedArray[Any, Any]":
        """The values again, with the gaps masked.

        DNA comes as the bytes of the letters ACGT, text as code points, and ordered categories as
        their codes.
        """
        array, gaps, _ = self._column()
        return np.ma.MaskedArray(array, False if gaps is None else gaps, copy=array is self._ranked)

    def _column(self) -> Column:
        size = len(self)
        array, gaps = (room_for(size, dtype, "values")[:size] for dtype in (self._stored, bool))
        target = (_value_type(self._stored), array.ctypes, gaps.ctypes)
        check(c.opsq_sequence_values(self._handle, 0, size, *target))
        if self._ranked is not None:
            return Column(self._ranked, gaps)
        return Column(array.astype(self._meant, copy=False), gaps, self._is_coded)

    def __len__(self) -> int:
        return int(c.opsq_sequence_len(self._handle))

    def __repr__(self) -> str:
        return f"<opsquares.Sequence of {len(self)} values>"


def _value_type(dtype: np.dtype[Any]) -> int:
    return VALUE_TYPES[f"{dtype.kind}{8 * dtype.itemsize}"]


def letters_of(text: Any) -> bytes:
    if isinstance(text, str):
        return text.encode("ascii", "replace")
    text = getattr(text, "seq", text)
    try:
        return bytes(text if hasattr(text, "__bytes__") else memoryview(text))
    except TypeError:
        raise TypeError(f"letters must be text or bytes, not a {type(text).__name__}") from None


def invalid_dna(text: DNA, position: int, where: str = "") -> InvalidDNAError:
    shown = (text if isinstance(text, str) else letters_of(text))[position : position + 1]
    error = InvalidDNAError(
        f"{shown!r} at position {position}{where} is not an IUPAC nucleotide letter"
    )
    error.position = position
    return error


Series = Sequence | Values


def as_sequence(
    values: Series, threads: SupportsIndex = 1, cancel: threading.Event | None = None
) -> Sequence:
    if isinstance(values, Sequence):
        return values
    return Sequence(values, threads=threads, cancel=cancel)


def as_column(values: Series, whose: str = "the index") -> Column:
    """The values as numbers. DNA is 0 to 3, so that its steps are even."""
    if not isinstance(values, Sequence):
        return _containers.read_series(values, whose)
    column = values._column()
    if values._is_dna:
        bases = np.searchsorted(np.frombuffer(b"ACGT", np.uint8), column.array)
        return column._replace(array=bases.astype(np.uint8))
    return column
