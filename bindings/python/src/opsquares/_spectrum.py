"""Whether a series repeats more than chance would have it."""

from __future__ import annotations

from typing import TYPE_CHECKING, SupportsIndex

import numpy as np

from ._errors import ArgumentError
from ._options import Options, size
from ._results import SPECTRUM_DTYPE, Records
from ._search import count_by_arm
from ._sequence import Sequence, Series
from ._surrogates import Shuffle, Surrogates

if TYPE_CHECKING:
    from typing_extensions import Unpack


def spectrum(
    values: Series,
    *,
    shuffle: Shuffle = "auto",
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

    shuffle: "auto" learns how much of each value carries over to the next, and keeps that in the
        surrogates. "values" suits a series with no memory, such as bases or daily returns. "steps"
        shuffles the differences between neighbours, and suits one that wanders, such as a price or
        a melody. Against shuffled values, the wandering alone would look like repetition. Floats
        that lie on a grid but for rounding, such as readings in tenths, are put on it first.
    surrogates: their number. The least p-value is 1 / (surrogates + 1).
    seed: the same seed gives the same surrogates.

    Gaps stay in place. The other options are those of `find`.
    """
    if not isinstance(band, float | np.floating | int) or not 0 < band <= 1:
        raise ArgumentError(f"band must be a share above 0 and up to 1, not {band!r}")
    shuffled = Surrogates(values, shuffle, surrogates, seed)
    quiet: Options = {**options, "progress": None}
    rows = [count_by_arm(Sequence(shuffled.series), **quiet)]
    rows += [count_by_arm(one, **quiet) for one in shuffled.each(options.get("progress"))]

    arms = np.arange(max(map(len, rows)))
    counts = np.stack([np.pad(row, (0, len(arms) - len(row))) for row in rows])
    table = np.zeros(len(arms), SPECTRUM_DTYPE)
    table["arm"], table["count"], table["mean"] = arms, counts[0], counts[1:].mean(axis=0)
    if len(arms):
        ends = [(1 - band) / 2, (1 + band) / 2]
        table["low"], table["high"] = np.quantile(counts[1:], ends, axis=0)
    table["p_value"] = (counts >= counts[0]).mean(axis=0)
    return table[max(1, size("min_arm", options.get("min_arm", 1))) :]
