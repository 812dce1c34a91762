"""One column of values, as every container is read."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._errors import ArgumentError

Mask = NDArray[np.bool_] | None


class Column(NamedTuple):
    array: NDArray[Any]
    gaps: Mask = None
    # Whether the array holds stand-ins that keep only the order, as the codes of categories do.
    is_coded: bool = False

    @staticmethod
    def around(present: NDArray[Any], gaps: Mask) -> "Column":
        """These values, with a gap put in wherever `gaps` is true."""
        return Column(present) if gaps is None else Column(present).take(np.cumsum(~gaps) - 1, gaps)

    def take(self, indices: NDArray[Any], gaps: Mask) -> "Column":
        """The values at `indices`, which mean nothing under `gaps`."""
        if gaps is not None:
            indices = np.where(gaps, 0, indices)
        if len(self.array) == 0:
            return Column(np.zeros(len(indices), np.uint8), np.ones(len(indices), bool))
        own = None if self.gaps is None else self.gaps[indices]
        return Column(self.array[indices], either(own, gaps), self.is_coded)


class Lists(NamedTuple):
    """A column of a frame. If it holds lists, these are their items and their lengths."""

    items: Column
    lengths: NDArray[np.intp] | None = None


def either(first: Mask, second: Mask) -> Mask:
    if first is None or second is None:
        return second if first is None else first
    return first | second


def concatenate(columns: list[Column]) -> Column:
    """Joins columns of one type."""
    if len(columns) == 1:
        return columns[0]
    array = np.concatenate([column.array for column in columns])
    if all(column.gaps is None for column in columns):
        return Column(array, None, columns[0].is_coded)
    gaps = [np.zeros(len(array), bool) if gaps is None else gaps for array, gaps, _ in columns]
    return Column(array, np.concatenate(gaps), columns[0].is_coded)


def several_columns(count: int) -> ArgumentError:
    return ArgumentError(
        f"values must have one dimension, but there are {count} columns; "
        "choose one, or use Collection.from_columns for a series in each column, "
        "or a Collection for one in each row"
    )


def no_order(what: str) -> TypeError:
    return TypeError(
        f"values must be real numbers, times or ordered categories; {what} have no order here"
    )
