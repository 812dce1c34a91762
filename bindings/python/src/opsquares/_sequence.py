"""The library's copy of a series."""

from collections.abc import Iterable
from ctypes import byref, c_size_t
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._errors import ArgumentError, InvalidDNAError
from ._library import INVALID_DNA, Handle, c, check
from ._values import either, to_array

Values = ArrayLike | Iterable[Any]


class Sequence:
    """An immutable copy of a series, for several searches from any number of threads.

    `values` is a list, a NumPy array, a pandas Series or any other series of real numbers. NaN,
    None, NA, masked values and the positions where `gaps` is true are gaps. No value is rounded.
    """

    def __init__(self, values: Values, gaps: ArrayLike | None = None) -> None:
        array, mask = to_array(values)
        if gaps is not None:
            given = np.asarray(gaps, dtype=bool)
            if given.shape != array.shape:
                raise ArgumentError(f"gaps has the shape {given.shape}, and values {array.shape}")
            mask = either(mask, given)
        flags = None if mask is None else np.ascontiguousarray(mask).ctypes
        copy = getattr(c, f"opsq_sequence_from_{array.dtype.kind}{8 * array.dtype.itemsize}")
        self._handle = Handle(c.opsq_sequence_free)
        check(copy(array.ctypes, len(array), flags, self._handle.out))

    @classmethod
    def from_dna(cls, text: str | bytes | bytearray | memoryview) -> "Sequence":
        """Reads DNA, where A < C < G < T.

        Case is folded, U is T, and the other IUPAC nucleotide letters are gaps. Anything else is an
        InvalidDNAError, with its `position`.
        """
        letters = (
            text.encode("ascii", "replace") if isinstance(text, str) else bytes(memoryview(text))
        )
        sequence, bad = cls.__new__(cls), c_size_t()
        sequence._handle = Handle(c.opsq_sequence_free)
        status = c.opsq_sequence_from_dna(letters, len(letters), byref(bad), sequence._handle.out)
        if status == INVALID_DNA:
            shown = (text if isinstance(text, str) else letters)[bad.value : bad.value + 1]
            error = InvalidDNAError(
                f"{shown!r} at position {bad.value} is not an IUPAC nucleotide letter"
            )
            error.position = bad.value
            raise error
        check(status)
        return sequence

    def __len__(self) -> int:
        return int(c.opsq_sequence_len(self._handle))

    def __repr__(self) -> str:
        return f"<opsquares.Sequence of {len(self)} values>"


Series = Sequence | Values


def as_sequence(values: Series) -> Sequence:
    return values if isinstance(values, Sequence) else Sequence(values)
