"""Finds the grid that a series of floats lies on, whatever its unit and offset.

Sums of floats lose the ties that such a series has, so its steps are shuffled as whole numbers.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# A step that is off the grid, such as one to an imputed value, is kept to this part of the unit.
_PARTS = 2**16


def on_its_grid(values: Floats, dtype: np.dtype[Any]) -> NDArray[np.int64] | None:
    """The values in whole units from the first, if they are on a grid but for rounding."""
    steps, largest = np.diff(values), float(np.abs(values).max(initial=0))
    if not steps.any() or not np.isfinite(steps).all():
        return None
    sizes, counts = np.unique(np.abs(steps), return_counts=True)
    precision = dtype if dtype.kind == "f" and dtype.itemsize < 8 else np.dtype(np.float64)
    own_error, distinct = float(np.spacing(precision.type(largest))), len(np.unique(values))
    for chosen in (sizes, sizes[counts >= max(2, len(steps) / 100)]):
        for error in _errors(own_error, largest):
            whole = _in_units(steps, error, _unit(chosen, error)) if len(chosen) else None
            # Only the type's own rounding may have split a level, as a running sum does.
            if whole is not None and (error <= 4 * own_error or len(np.unique(whole)) >= distinct):
                return whole
    return None


def _errors(own: float, largest: float) -> Iterator[float]:
    """How far a step may be off, most first: values may have been float32, or lost an offset."""
    error = max(largest * 2.0**-18, 4 * own)
    while error > 4 * own:
        yield error
        error /= 16
    yield from (4 * own, 2 * own, 1.01 * own)


def _unit(sizes: Floats, error: float) -> tuple[float, float] | None:
    """The greatest common divisor of ascending sizes and its own error, by Euclid's algorithm."""
    between = np.diff(sizes)
    numbers = np.concatenate([sizes[sizes > error], between[between > 2 * error]])
    errors = np.where(np.arange(len(numbers)) < np.count_nonzero(sizes > error), error, 2 * error)
    if len(numbers) == 0:
        return None
    unit, doubt = float(numbers.min()), float(errors[numbers.argmin()])
    while unit > 4 * doubt:
        multiples = np.rint(numbers / unit)
        rests, allowed = np.abs(numbers - multiples * unit), errors + multiples * doubt
        is_clear = allowed < unit / 2
        if (is_off := is_clear & (rests > allowed)).any():
            at = np.where(is_off, allowed, np.inf).argmin()
            unit, doubt = float(rests[at]), float(allowed[at])
            continue
        # The greatest multiple that is beyond doubt gives the unit more closely.
        doubts = np.where(is_clear & (multiples > 0), errors / np.maximum(multiples, 1), np.inf)
        if doubts[at := doubts.argmin()] >= doubt:
            return unit, doubt
        unit, doubt = float(numbers[at] / multiples[at]), float(doubts[at])
    return None


def _in_units(
    steps: Floats, error: float, grid: tuple[float, float] | None
) -> NDArray[np.int64] | None:
    if grid is None:
        return None
    unit, doubt = grid
    multiples = np.rint(steps / unit)
    allowed = error + np.abs(multiples) * doubt
    is_on = np.abs(steps - multiples * unit) <= allowed
    if np.mean(is_on & (allowed < unit / 2)) < 0.8:
        return None
    if not is_on.all():
        multiples = np.where(is_on, multiples * _PARTS, np.rint(steps / unit * _PARTS))
    if np.abs(multiples).sum() >= 2**62:
        return None
    return np.concatenate([[0], np.cumsum(multiples.astype(np.int64))])
