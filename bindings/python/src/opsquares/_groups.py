"""Long frames of id, time and value, once pandas or polars has grouped them by id."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _containers
from ._errors import ArgumentError


def is_grouped(values: Any) -> bool:
    return type(values).__name__.endswith("GroupBy") and hasattr(values, "__iter__")


def sorted_by_group(groups: Any) -> tuple[list[Any], NDArray[np.intp], Any] | None:
    """The names and the lengths of the groups of a pandas Series, and its values in their order.

    Taking them one by one would cost more than the search.
    """
    values = getattr(groups, "obj", None)
    if not _containers.is_pandas(values) or getattr(values, "ndim", 0) != 1:
        return None
    sizes = groups.size()
    if sizes.ndim != 1:
        return None
    # A row whose id is missing has no group, and an unused category has no rows.
    sizes, numbers = sizes[sizes > 0], groups.ngroup().fillna(-1).to_numpy(np.intp)
    order = np.argsort(numbers, kind="stable")[np.count_nonzero(numbers < 0) :]
    return list(sizes.index), sizes.to_numpy(np.intp), groups.obj.iloc[order]


def one_by_one(groups: Any) -> tuple[list[Any], list[Any]]:
    """The names of the groups, and the one column of each that is not its key."""
    names, parts = [], []
    for key, part in groups:
        names.append(key[0] if isinstance(key, tuple) and len(key) == 1 else key)
        if hasattr(type(part), "columns"):
            keys = _keys_of(groups)
            columns = [name for name in part.columns if name not in keys]
            if len(columns) != 1:
                raise ArgumentError(
                    f"the groups have the columns {columns}; choose one, as in "
                    'frame.groupby("id")["value"], or in polars frame.group_by("id").agg("value")'
                )
            parts.append(part[columns[0]])
        else:
            parts.append(part)
    return names, parts


def _keys_of(groups: Any) -> list[str]:
    """The names of the columns that a frame is grouped by."""
    given = [getattr(groups, "keys", None), *getattr(groups, "by", ())]
    flat = [key for keys in given for key in (keys if isinstance(keys, list | tuple) else [keys])]
    return [key for key in flat if isinstance(key, str | int)]  # type: ignore[misc]
