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
CODE_DTYPE = np.dtype([("less", np.intp), ("equal", np.intp)])


class Kind(enum.IntEnum):
    """The `kind` of a span: whether the arms differ, or are equal."""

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
    """A maximal row of `count` squares of one arm and kind, at consecutive starts."""

    start: int
    arm: int
    count: int  # type: ignore[assignment]  # It hides tuple.count.
    kind: Kind


class Code(NamedTuple):
    """How many earlier values are less than a value, and how many equal it."""

    less: int
    equal: int
