"""Places the values of one series or many on an even grid, by their times.

Each step from one time to the next is rounded to whole steps of the grid, so errors never add up.
That one rule serves for absent times, jitter, months and summer time.

    time   09:00  10:01  10:59  11:05  14:00
    slot   0      1      2      none   5
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._errors import ArgumentError
from ._time_index import Ticks, ticks_of, times_in

Integers = NDArray[np.intp]
Floats = NDArray[np.float64]

# No more than this share of the values may come too soon to have a slot of their own.
_MOST_EXTRA = 0.05
# The mean error of rounding, in steps. Times that keep to no grid have a quarter.
_MOST_JITTER = 0.2
# A gap of this many steps for each value parts a series, so a stray time takes no room.
_PARTING = 8
# The most slots for each value, once there are a million.
_SPARSEST = 100


class Timeline(NamedTuple):
    """The series are cut into pieces, which lie one after another on the grid."""

    # The positions that have a slot, and those slots. Both rise.
    positions: Integers
    slots: Integers
    # Where each piece begins on the grid and then the grid's end, and the series of each.
    offsets: Integers
    series: Integers
    # For each series the length of a step, in seconds unless the times are plain numbers.
    steps: Floats


def of_indexes(indexes: list[Any], bounds: Integers, name: Callable[[int], str]) -> Timeline | None:
    """For series with these labels, if any has times. The step of the others is NaN."""
    distinct = {id(index): index for index in indexes}
    levels = {key: times_in(index) for key, index in distinct.items()}
    ticks = {key: ticks_of(level) for key, level in levels.items() if level is not None}
    if not ticks:
        return None
    each = [
        ticks.get(id(index)) or Ticks(np.arange(length), np.ones(length, bool), np.nan)
        for index, length in zip(indexes, np.diff(bounds), strict=True)
    ]
    numbers, known = (np.concatenate([one[part] for one in each]) for part in (0, 1))
    timeline = place(numbers, known, bounds, name)
    return timeline._replace(steps=timeline.steps * [one.seconds for one in each])


def place(
    times: NDArray[Any], known: NDArray[np.bool_], bounds: Integers, name: Callable[[int], str]
) -> Timeline:
    """The times of each series rise or fall. `name` gives the words for a series in an error."""
    positions = np.flatnonzero(known)
    times, bounds = (
        times if len(positions) == len(times) else times[positions],
        positions.searchsorted(bounds),
    )
    series = np.flatnonzero(np.diff(bounds))
    firsts, lengths = bounds[series], np.diff(bounds)[series]
    steps = np.full(len(bounds) - 1, np.nan)
    if len(series) == 0:
        return Timeline(positions, positions, np.zeros(1, np.intp), series, steps)
    counts, steps[series], is_plain = _in_least_steps(times, firsts, lengths)
    for number in series[~is_plain]:
        own = slice(*bounds[number : number + 2])
        counts[own], steps[number] = _in_usual_steps(times[own], name(number))
    starts = np.union1d(firsts, np.flatnonzero(counts > np.repeat(_PARTING * lengths, lengths)))
    counts[starts] = 1
    sizes = np.add.reduceat(counts, firsts)
    for at in np.flatnonzero(sizes > np.maximum(_SPARSEST * lengths, 1e6 * lengths / len(times))):
        raise ArgumentError(
            f"{name(series[at])} has a value for only one step in {sizes[at] // lengths[at]:,.0f}; "
            "resample it to a longer step, or use to_numpy() to search the values in turn"
        )
    slots = np.cumsum(counts.astype(np.intp)) - 1
    offsets, owners = (
        np.append(slots[starts], slots[-1] + 1),
        bounds.searchsorted(starts, "right") - 1,
    )
    placed = slice(None) if counts.all() else counts > 0
    return Timeline(positions[placed], slots[placed], offsets, owners, steps)


def _in_least_steps(
    times: NDArray[Any], firsts: Integers, lengths: Integers
) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """Counts all series at once in their least steps. Also those, and whose are usual enough."""
    steps = np.abs(np.diff(times, prepend=times[0])).astype(np.float64)
    steps[firsts] = np.inf
    least = np.minimum.reduceat(steps, firsts)
    steps[firsts] = 0
    is_single = (steps > 0) & (steps < np.repeat(1.5 * least, lengths))
    singles = np.add.reduceat(is_single, firsts, dtype=np.intp)
    units = np.add.reduceat(steps * is_single, firsts) / np.maximum(singles, 1)
    steps /= np.repeat(np.where(singles > 0, units, 1), lengths)
    counts = np.rint(steps)
    errors = np.add.reduceat(np.abs(steps - counts), firsts)
    is_plain = (2 * singles >= lengths - 1) & (errors <= _MOST_JITTER / 2 * lengths)
    # A step back, as at the end of summer time, counts twice in the sum of the steps.
    is_plain &= np.isclose(
        np.add.reduceat(steps, firsts) * units,
        np.abs(times[firsts + lengths - 1] - times[firsts]),
        1e-10,
        0,
    )
    return counts, np.where(singles > 0, units, np.nan), is_plain


def _in_usual_steps(times: NDArray[Any], whose: str) -> tuple[Floats, float]:
    """The steps before each time of one series, or 0 if it gets no slot, and their length."""
    times = (times - times[0]) * (1 if times[-1] >= times[0] else -1)
    ahead = np.diff(np.maximum.accumulate(times))
    if np.mean(ahead == 0) > _MOST_EXTRA:
        raise ArgumentError(
            f"{np.count_nonzero(ahead == 0):,} of the times of {whose} come twice; if it holds "
            "several series, name their column in seasons(by=...), and else average each time"
        )
    for unit in _guesses(ahead[ahead > 0]):
        kept = np.append(True, ahead > 0.55 * unit)
        steps = np.diff(times[kept]).astype(np.float64)
        singles = steps[np.rint(steps / unit) == 1]
        mean = float(singles.mean()) if len(singles) else unit
        counts = np.zeros(len(times))
        counts[kept] = np.append(1, np.rint(steps / mean))
        errors = np.abs(steps / mean - counts[kept][1:])
        if np.mean(counts == 0) <= _MOST_EXTRA and errors.mean() <= _MOST_JITTER:
            return counts, mean
    raise ArgumentError(
        f"the times of {whose} keep to no step; resample it to even steps, "
        "or use to_numpy() to search the values in turn"
    )


def _guesses(steps: NDArray[Any]) -> Iterator[float]:
    """The usual step; a short one, if most times are absent; and the greatest that divides all."""
    yield from np.quantile(steps, [0.5, 0.1], method="lower").tolist()
    if steps.dtype.kind == "i" and _PARTING * (divisor := np.gcd.reduce(steps)) >= np.median(steps):
        yield float(divisor)


def as_durations(seconds: Floats) -> NDArray[np.timedelta64]:
    """Whole seconds from an hour on. Nanoseconds reach only 292 years."""
    seconds = np.where(seconds > 3600, np.rint(seconds), seconds)
    unit, each = ("us", 1e6) if np.any(seconds > 9e9) else ("ns", 1e9)
    ticks = np.rint(np.nan_to_num(seconds) * each).astype(f"m8[{unit}]")
    return np.where(np.isnan(seconds), np.timedelta64("NaT", unit), ticks)  # type: ignore[call-overload]
