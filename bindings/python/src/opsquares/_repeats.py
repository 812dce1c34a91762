"""Searches for repeats, on the grid of the values' times if they have any, and reads their rows."""

from collections.abc import Mapping
from ctypes import byref, c_size_t
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._column import Column
from ._cursor import Search
from ._library import Handle, c, check
from ._memory import room_for
from ._options import RepeatOptions
from ._results import C_REPEAT_DTYPE, SERIES_REPEAT_DTYPE, Records
from ._sequence import Sequence
from ._timeline import Integers, Timeline

# A search for repeats takes about as long as one for squares in this many times the values.
_SLOWER = 30


def search(
    source: Handle,
    function: Any,
    sequence: Sequence,
    options: Mapping[str, Any],
    with_parts: bool = True,
) -> Records:
    """Runs `function` on `source`, which holds `sequence`. The rows have the field `series`."""
    if sequence._is_text and options.get("kinds") is None:
        options = {**options, "kinds": "exact"}
    found = Handle(c.opsq_repeats_free)
    with Search(source, len(sequence), options, RepeatOptions) as job:
        job.run(_SLOWER * job.size, function, *job.subject, found.out)
        plain = job.listed(0, C_REPEAT_DTYPE, 0, c.opsq_repeats_rows, found)
        rows = room_for(len(plain), SERIES_REPEAT_DTYPE, "repeats")[:-1]
        for name in C_REPEAT_DTYPE.names or ():
            rows[name] = plain[name]
        rows["series"] = job.listed(0, np.intp, len(rows), c.opsq_repeats_series, found)
    if with_parts:
        rows["bounds"] = _parts(c.opsq_repeats_bounds, found, plain["copies"] + 3, np.intp)
        rows["unit"] = _parts(c.opsq_repeats_unit, found, plain["period"] + 2, np.intp)
        rows["identities"] = _parts(c.opsq_repeats_identities, found, plain["copies"] + 2, float)
        rows["columns"] = _parts(c.opsq_repeats_columns, found, plain["length"], np.intp)
    return rows


def _parts(
    function: Any, found: Handle, guesses: NDArray[Any], dtype: DTypeLike
) -> NDArray[np.object_]:
    """An array for each row, from a call that lists. They share a buffer while the guesses hold."""
    arrays, count = np.empty(len(guesses), object), c_size_t()
    room, out, handle = np.empty(0, dtype), byref(count), found._as_parameter_
    address, used, free, size = 0, 0, 0, room.itemsize
    for row in range(len(guesses)):
        check(function(handle, row, address + used * size, free, out))
        if count.value > free:
            free = max(count.value, int(guesses[row:].sum()))
            room = room_for(free, dtype, "parts of a repeat")
            address, used = room.ctypes.data, 0
            check(function(handle, row, address, free, out))
        arrays[row] = room[used : used + count.value]
        used, free = used + count.value, free - count.value
    return arrays


def search_on(
    timeline: Timeline,
    column: Column,
    bounds: Integers,
    options: Mapping[str, Any],
    with_parts: bool = True,
) -> Records:
    """The rows of the series between `bounds`. Positions count in those, not on the grid."""
    positions, slots, offsets, owners, _ = timeline
    if not len(column.array) == len(positions) == offsets[-1]:
        sources = np.full(offsets[-1], -1)
        sources[slots] = positions
        column = column.take(sources, sources < 0)
    sequence, pieces = Sequence(column), Handle(c.opsq_collection_free)
    check(c.opsq_collection_new(sequence._handle, offsets.ctypes, len(owners), pieces.out))
    rows = search(pieces, c.opsq_series_repeats_new, sequence, options, with_parts)
    origins, rows["series"] = offsets[rows["series"]], owners[rows["series"]]
    firsts, ends = (
        slots.searchsorted(origins + rows["start"] + more) for more in (0, rows["length"])
    )
    for number, row in enumerate(rows) if with_parts else ():
        own = slice(firsts[number], ends[number])
        _move_parts(row, slots[own] - origins[number], positions[own] - bounds[row["series"]])
    rows["start"] = positions[firsts] - bounds[rows["series"]]
    rows["length"] = positions[ends - 1] + 1 - positions[firsts]
    return rows


def _move_parts(row: Any, slots: Integers, positions: Integers) -> None:
    """From the slots of a row's values to their positions. A copy with no value is left out."""
    places = slots.searchsorted(row["bounds"])
    row["identities"] = row["identities"][np.diff(places) > 0]
    row["bounds"] = np.append(positions, positions[-1] + 1)[np.unique(places)]
    places = slots.searchsorted(row["unit"])
    row["unit"] = positions[places[slots[places] == row["unit"]]]
    columns = np.full(positions[-1] + 1 - positions[0], -1)
    columns[positions - positions[0]] = row["columns"][slots - row["start"]]
    row["columns"] = columns
