"""One search, and the reading of any kind of result from it."""

from collections.abc import Iterator, Mapping
from ctypes import byref, c_size_t
from typing import Any

import numpy as np

from ._library import Handle, c, check
from ._memory import room_for
from ._options import Options, make_query
from ._results import Records, without_stray_bytes
from ._watch import Watch


class Search(Watch):
    """Searches a sequence or a collection, which has `size` values."""

    def __init__(
        self, source: Handle, size: int, options: Mapping[str, Any], sort: type = Options
    ) -> None:
        super().__init__(options.get("progress"), options.get("cancel"))
        query = make_query(options, sort)
        check(c.opsq_query_set_monitor(query, self.monitor))
        self.subject = (source, query)
        # The paper's engine can be quadratic.
        self.size = size * (10 if options.get("engine") == "paper" else 1)

    def open(self, name: str) -> Handle:
        cursor = Handle(getattr(c, f"opsq_{name}_free"))
        check(getattr(c, f"opsq_{name}_new")(*self.subject, cursor.out))
        return cursor

    def read(self, name: str, cursor: Handle, buffer: Records) -> Records:
        filled, size = c_size_t(), max(self.size, len(buffer) // 100)
        function = getattr(c, f"opsq_{name}_next")
        self.run(size, function, cursor, buffer.ctypes, len(buffer), byref(filled))
        return without_stray_bytes(buffer[: filled.value])

    def batches(self, name: str, dtype: np.dtype[np.void], size: int) -> Iterator[Records]:
        """Opens the cursor at once, so that a bad query is an error before the first step."""
        cursor = self.open(name)

        def generate() -> Iterator[Records]:
            with self:
                while len(batch := self.read(name, cursor, np.empty(size, dtype))) == size:
                    yield batch
                if len(batch):
                    yield without_stray_bytes(batch.copy())

        return generate()

    def collect(self, name: str, dtype: np.dtype[np.void]) -> Records:
        """Reads results whose number is not known, into room that grows."""
        with self:
            cursor, filled = self.open(name), 0
            found = np.empty(min(self.size + 1, 1 << 16), dtype)
            while (filled := filled + len(self.read(name, cursor, found[filled:]))) == len(found):
                larger = room_for(2 * filled, dtype, "results", "Iterate over them instead.")
                larger.view(np.uint8)[: found.nbytes] = found.view(np.uint8)
                found = larger
        found.resize(filled, refcheck=False)
        return found

    def rows(self, name: str, dtype: np.dtype[np.void]) -> Iterator[tuple[Any, ...]]:
        return (row for batch in self.batches(name, dtype, 4096) for row in batch.tolist())
