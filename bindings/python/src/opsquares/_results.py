"""What calls return. The library writes in place, so the dtypes have the layouts of C's types."""

import enum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Records = NDArray[np.void]

SQUARE_DTYPE = np.dtype([("start", np.intp), ("arm", np.intp)])
SPAN_DTYPE = np.dtype(
    [("start", np.intp), ("arm", np.intp), ("count", np.intp), ("kind", np.uint32)], align=True
)
RUN_DTYPE = np.dtype(
    [("start", np.intp), ("period", np.intp), ("length", np.intp), ("kind", np.uint32)], align=True
)
SERIES_SQUARE_DTYPE = np.dtype([("series", np.intp), ("start", np.intp), ("arm", np.intp)])
SERIES_RUN_DTYPE = np.dtype(
    [(name, np.intp) for name in ("series", "start", "period", "length")] + [("kind", np.uint32)],
    align=True,
)
C_REPEAT_DTYPE = np.dtype(
    [("start", np.intp), ("length", np.intp)]
    + [(name, np.float64) for name in ("period", "copies", "identity", "score")]
)
REPEAT_DTYPE = np.dtype(
    C_REPEAT_DTYPE.descr + [(name, "O") for name in ("bounds", "unit", "identities", "columns")]
)
SERIES_REPEAT_DTYPE = np.dtype([("series", np.intp), *REPEAT_DTYPE.descr])
MOTIF_DTYPE = np.dtype([("start", np.intp), ("length", np.intp), ("count", np.intp)])
SPECTRUM_DTYPE = np.dtype(
    [("arm", np.intp), ("count", np.int64)]
    + [(name, np.float64) for name in ("mean", "low", "high", "p_value")]
)
CODE_DTYPE = np.dtype([("less", np.intp), ("equal", np.intp)])


def without_stray_bytes(records: Records) -> Records:
    """Clears the padding of records, which `tobytes` and `np.save` would write out."""
    is_padding = np.ones(records.itemsize, bool)
    for field, offset, *_ in (records.dtype.fields or {}).values():
        is_padding[offset : offset + field.itemsize] = False
    for word in np.flatnonzero(is_padding[::4]):
        records.view(np.uint32)[word :: records.itemsize // 4] = 0
    return records


class Kind(enum.IntEnum):
    """The `kind` of a span or a run: whether the copies differ, or are equal."""

    ORDER = 1
    EXACT = 2


class Square(NamedTuple):
    """Two adjacent order-isomorphic windows: `values[square.left]` and `values[square.right]`."""

    start: int
    arm: int

    @property
    def left(self) -> slice:
        return slice(self.start, self.start + self.arm)

    @property
    def right(self) -> slice:
        return slice(self.start + self.arm, self.start + 2 * self.arm)


class Span(NamedTuple):
    """A maximal line of `count` squares of one arm and kind, at consecutive starts."""

    start: int
    arm: int
    count: int  # type: ignore[assignment]  # It hides tuple.count.
    kind: Kind


class Run(NamedTuple):
    """A flawless stretch: `values[run.extent]` is `run.copies` units like `values[run.unit]`."""

    start: int
    period: int
    length: int
    kind: Kind

    @property
    def extent(self) -> slice:
        return slice(self.start, self.start + self.length)

    @property
    def unit(self) -> slice:
        return slice(self.start, self.start + self.period)

    @property
    def copies(self) -> float:
        return self.length / self.period


class Code(NamedTuple):
    """How many earlier values are less than a value, and how many equal it."""

    less: int
    equal: int
