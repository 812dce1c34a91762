"""Whether a series has more squares than chance would give it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from . import _containers
from ._column import Column
from ._errors import ArgumentError
from ._options import Options, choice, size
from ._results import SPECTRUM_DTYPE, Records
from ._search import count_by_arm
from ._sequence import Sequence, Values
from ._values import all_gaps, to_floats, to_native
from ._watch import Watch

if TYPE_CHECKING:
    from typing_extensions import Unpack

Surrogate = Callable[["np.random.Generator"], Column]


def spectrum(
    values: Values,
    *,
    shuffle: Literal["values", "steps"] = "values",
    surrogates: SupportsIndex = 199,
    seed: SupportsIndex = 0,
    band: float = 0.95,
    **options: Unpack[Options],
) -> Records:
    """For each arm, its number of squares beside that in shuffled copies of the series.

    The fields are `arm`, `count`, the `mean` of the surrogates, the `low` and `high` ends of the
    central share `band` of them, and `p_value`. That is the share of the surrogates, the series
    itself included, that have at least `count` squares. It speaks for its arm alone: among many
    arms, some are small by chance.

    shuffle: "values" suits a series with no memory, such as bases or daily returns. "steps"
        shuffles the differences between neighbours, and suits one that wanders, such as a price or
        a melody. Against shuffled values, the wandering alone would look like repetition.
    surrogates: their number. The least p-value is 1 / (surrogates + 1).
    seed: the same seed gives the same surrogates.

    Gaps stay in place. The other options are those of `find`.
    """
    by_steps = choice("shuffle", shuffle, values=0, steps=1)
    rounds, random = size("surrogates", surrogates, 1), np.random.default_rng(size("seed", seed))
    if not isinstance(band, float | np.floating | int) or not 0 < band <= 1:
        raise ArgumentError(f"band must be a share above 0 and up to 1, not {band!r}")
    if isinstance(values, Sequence):
        raise TypeError("a Sequence cannot be shuffled; pass its values, with None for each gap")
    column = _containers.read(values)
    make = _shuffled_steps(column) if by_steps else _shuffled_values(to_native(column))
    quiet: Options = {**options, "progress": None}
    rows = [count_by_arm(Sequence(column), **quiet)]
    with Watch(options.get("progress")) as watch:
        for done in range(rounds):
            watch.report(done / rounds)
            rows.append(count_by_arm(Sequence(make(random)), **quiet))
        watch.report(1.0)

    arms = np.arange(max(map(len, rows)))
    counts = np.stack([np.pad(row, (0, len(arms) - len(row))) for row in rows])
    table = np.zeros(len(arms), SPECTRUM_DTYPE)
    table["arm"], table["count"], table["mean"] = arms, counts[0], counts[1:].mean(axis=0)
    if len(arms):
        ends = [(1 - band) / 2, (1 + band) / 2]
        table["low"], table["high"] = np.quantile(counts[1:], ends, axis=0)
    table["p_value"] = (counts >= counts[0]).mean(axis=0)
    return table[max(1, size("min_arm", options.get("min_arm", 1))) :]


def _shuffled_values(native: Column) -> Surrogate:
    gaps = all_gaps(native)
    present = native.array[~gaps]

    def make(random: np.random.Generator) -> Column:
        array = np.zeros_like(native.array)
        array[~gaps] = random.permutation(present)
        return Column(array, gaps)

    return make


def _shuffled_steps(column: Column) -> Surrogate:
    """Only the order within each stretch between gaps decides a square, so they share one sum."""
    native = to_native(column)
    gaps = all_gaps(native)
    is_exact = column.array.dtype.kind in "biumM"
    levels = np.where(gaps, 0, native.array if is_exact else to_floats(column))
    if not np.isfinite(levels).all():
        raise ArgumentError('an infinite value has no steps; use shuffle="values"')
    if not is_exact:
        levels = _on_a_grid(levels, column.array.dtype)
    if levels.dtype.kind != "f":
        # Python's integers take over where a sum of steps might overflow.
        spread = int(levels[~gaps].max()) - int(levels[~gaps].min()) if not gaps.all() else 0
        levels = levels.astype(np.int64 if spread * len(levels) < 2**63 else object)
    has_step = np.concatenate([[False], ~gaps[1:] & ~gaps[:-1]])[: len(gaps)]
    steps = np.diff(levels)[has_step[1:]]

    def make(random: np.random.Generator) -> Column:
        moves = np.zeros_like(levels)
        moves[has_step] = random.permutation(steps)
        return Column(np.cumsum(moves), gaps)

    return make


def _on_a_grid(levels: NDArray[np.float64], dtype: np.dtype[Any]) -> NDArray[Any]:
    """Decimals as whole numbers, if they are few. Sums of floats would lose their ties."""
    precision = dtype if dtype.kind == "f" and dtype.itemsize < 8 else np.dtype(np.float64)
    for decimals in range(10):
        if np.abs(levels).max(initial=0) >= 2**50 / 10**decimals:
            break
        whole = np.rint(levels * 10**decimals)
        if np.array_equal((whole / 10**decimals).astype(precision), levels):
            return np.array(whole, np.int64)
    return levels
