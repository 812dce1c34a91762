"""Long frames of id, time and value, once pandas, polars or Arrow has grouped them by id."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _containers
from ._arrow_interface import exports_arrow
from ._errors import ArgumentError
from ._time_index import is_times


def is_grouped(values: Any) -> bool:
    return type(values).__name__.endswith("GroupBy") and hasattr(values, "__iter__")


def has_times(index: Any) -> bool:
    return any(is_times(index.get_level_values(level)) for level in range(index.nlevels))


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


def is_arrow_frame(values: Any) -> bool:
    is_frame = hasattr(type(values), "columns") and hasattr(type(values), "schema")
    return is_frame and exports_arrow(values) and not _containers.is_pandas(values)


def names_and_lists(frame: Any) -> tuple[list[Any] | None, Any]:
    """Of a frame with one column of lists, the rest of each row, and that column."""
    columns = {name: frame[name] for name in getattr(frame, "column_names", frame.columns)}
    lists = [name for name, column in columns.items() if _is_lists(column)]
    if len(lists) != 1:
        raise ArgumentError(
            f"this frame has {len(lists)} columns of lists, and a Collection takes one. For a "
            "series in each column use Collection.from_columns(frame), and for ids and values "
            'Collection(frame.group_by("id", maintain_order=True).agg("value"))'
        )
    values = columns.pop(lists[0])
    keys = [getattr(key, "to_pylist", None) or key.to_list for key in columns.values()]
    names = [row[0] if len(row) == 1 else row for row in zip(*(key() for key in keys), strict=True)]
    return names if keys else None, values


def _is_lists(column: Any) -> bool:
    kind = str(getattr(column, "type", None) or column.dtype).lower()
    return kind.startswith(("list", "large_list", "fixed_size_list", "array"))
