"""Long calls, which report progress and stop at Ctrl-C."""

import threading
from collections.abc import Callable
from ctypes import byref, c_size_t
from typing import Any, TypedDict, TypeVar

from numpy.typing import DTypeLike, NDArray

from ._errors import CancelledError
from ._library import Handle, c, check
from ._memory import room_for

# Calls on fewer values than this end before anyone could interrupt them.
_LONG = 20_000
_POLL_SECONDS = 0.03

_Self = TypeVar("_Self", bound="Watch")


class WatchOptions(TypedDict, total=False):
    """The keyword options of any long call.

    progress: True for a tqdm bar, or a function that gets a fraction now and then, on this thread.
    cancel: an event that ends the call with CancelledError when it is set.
    """

    progress: bool | Callable[[float], object] | None
    cancel: threading.Event | None


class Watch:
    """A context in which the calls of one search are made."""

    def __init__(
        self,
        progress: bool | Callable[[float], object] | None = None,
        cancel: threading.Event | None = None,
    ) -> None:
        if cancel is not None and not hasattr(cancel, "is_set"):
            raise TypeError(f"cancel must be a threading.Event, not {cancel!r}")
        self.monitor = Handle(c.opsq_monitor_free)
        check(c.opsq_monitor_new(self.monitor.out))
        self._progress, self._cancel = progress, cancel
        self._bar: Any = None

    def __enter__(self: _Self) -> _Self:
        if self._progress and not callable(self._progress):
            try:
                from tqdm.auto import tqdm
            except ImportError as error:
                raise ImportError("progress=True needs tqdm: pip install tqdm") from error
            self._bar = tqdm(
                total=1.0, desc="opsquares", bar_format="{l_bar}{bar}| {elapsed}<{remaining}"
            )
        return self

    def __exit__(self, *exception: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def run(self, size: int, function: Callable[..., int], *arguments: object) -> None:
        """Calls the library, which has about `size` values to work on."""
        self._poll()
        check(function(*arguments) if size < _LONG else self._supervise(function, arguments))
        self._poll()

    def listed(
        self,
        size: int,
        dtype: DTypeLike,
        guess: int,
        function: Callable[..., int],
        *subject: object,
    ) -> NDArray[Any]:
        """Makes a call that lists, and again if there are more than `guess` items."""
        items, total = room_for(guess, dtype, "items"), c_size_t()
        self.run(size, function, *subject, items.ctypes, guess, byref(total))
        if total.value > guess:
            return self.listed(size, dtype, total.value, function, *subject)
        items.resize(total.value, refcheck=False)
        return items

    def _supervise(self, function: Callable[..., int], arguments: tuple[object, ...]) -> int:
        """Python sees a signal only between its own steps, so the call goes to another thread."""
        statuses: list[int] = []
        finished = threading.Event()

        # The thread holds the arguments, so they outlive the call whatever becomes of this frame.
        def call() -> None:
            try:
                statuses.append(function(*arguments))
            finally:
                finished.set()

        worker = threading.Thread(target=call, name="opsquares")
        try:
            try:
                worker.start()
            except RuntimeError:
                # No thread is to be had, so this call cannot be interrupted.
                return function(*arguments)
            while not finished.wait(_POLL_SECONDS):
                self._poll()
        except BaseException:
            c.opsq_monitor_cancel(self.monitor)
            raise
        finally:
            if worker.is_alive():
                worker.join()
        return statuses[0]

    def _poll(self) -> None:
        if self._cancel is not None and self._cancel.is_set():
            raise CancelledError("the cancel event is set")
        if self._progress is not None:
            self.report(c.opsq_monitor_progress(self.monitor))

    def report(self, progress: float) -> None:
        if self._bar is not None:
            self._bar.update(progress - self._bar.n)
        elif callable(self._progress):
            self._progress(progress)
