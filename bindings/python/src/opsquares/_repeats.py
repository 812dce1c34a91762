"""Reads repeats, with their bounds and units, out of the library."""

from ctypes import byref, c_size_t
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._cursor import Search
from ._library import Handle, c, check
from ._memory import room_for
from ._results import C_REPEAT_DTYPE, Records

# A search for repeats takes about as long as one for squares in this many times the values.
_SLOWER = 10


def read_repeats(search: Search, function: Any, dtype: np.dtype[np.void]) -> Records:
    """Runs `function`, which makes the library's repeats, and returns them as `dtype`."""
    found = Handle(c.opsq_repeats_free)
    with search:
        search.run(_SLOWER * search.size, function, *search.subject, found.out)
        plain = search.listed(0, C_REPEAT_DTYPE, 0, c.opsq_repeats_rows, found)
        rows = room_for(len(plain), dtype, "repeats")[:-1]
        for name in C_REPEAT_DTYPE.names or ():
            rows[name] = plain[name]
        if "series" in (dtype.names or ()):
            rows["series"] = search.listed(0, np.intp, len(rows), c.opsq_repeats_series, found)
    # A row has at most two bounds more than copies.
    rows["bounds"] = _positions(c.opsq_repeats_bounds, found, plain["copies"] + 3)
    rows["unit"] = _positions(c.opsq_repeats_unit, found, plain["period"] + 2)
    return rows


def _positions(function: Any, found: Handle, guesses: NDArray[np.float64]) -> NDArray[np.object_]:
    """An array for each row, from a call that lists."""
    arrays, total = np.empty(len(guesses), object), c_size_t()
    for row, guess in enumerate(guesses.astype(np.intp).tolist()):
        total.value, room = guess, None
        while room is None or total.value > len(room):
            room = room_for(total.value, np.intp, "positions")
            check(function(found, row, room.ctypes.data, len(room), byref(total)))
        room.resize(total.value, refcheck=False)
        arrays[row] = room
    return arrays
