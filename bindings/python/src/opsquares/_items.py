"""The values of a series as its owner knows them, for showing a row's unit."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _containers
from ._sequence import Sequence

Positions = slice | NDArray[np.intp]


class Items:
    """Letters for DNA and text, names for categories, times in their zone, and None in each gap."""

    def __init__(self, values: Any) -> None:
        values = Sequence.from_text(values) if _containers.is_text(values) else values
        self._is_text = (
            isinstance(values, bytes | bytearray) or getattr(values, "_is_text", None) is True
        )
        column = values._column() if isinstance(values, Sequence) else _containers.read(values)
        self._array, self._gaps = column.array, column.gaps
        self._owned = _owned(values, column.is_coded or self._array.dtype.kind in "mM")

    def __len__(self) -> int:
        return len(self._array)

    def at(self, positions: Positions) -> str | tuple[Any, ...]:
        array = self._array[positions]
        gaps = np.zeros(len(array), bool) if self._gaps is None else self._gaps[positions]
        if self._is_text:
            return (
                np.where(gaps, ord("N"), array)
                .astype("<u4")
                .tobytes()
                .decode("utf-32-le", "surrogatepass")
            )
        if self._owned is not None:
            items = list(self._owned[positions])
        else:
            items = list(array) if array.dtype.kind in "mM" else array.tolist()
        return tuple(None if gap else item for item, gap in zip(items, gaps, strict=True))

    def frozen(self) -> "Items":
        """Keeps a copy, since the owner may change its values."""
        self._array = self._array.copy()
        self._gaps = None if self._gaps is None else self._gaps.copy()
        self._owned = None if self._owned is None else self._owned.copy()
        return self


def _owned(values: Any, stands_in: bool) -> Any:
    """The owner's own items, if the column has only stand-ins for them."""
    if not stands_in:
        return None
    if _containers.is_pandas(values):
        values = values.iloc[:, 0] if values.ndim == 2 else values
        return None if isinstance(values.dtype, np.dtype) else getattr(values, "array", values)
    listed = _containers.items_of(values)
    return None if listed is None else np.fromiter(listed, object, len(listed))
