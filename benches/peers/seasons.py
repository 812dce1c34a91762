"""Made series with and without a season, and each tool that names a period."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import signal

import opsquares

Values = NDArray[np.float64]


def walk(random: Generator, length: int) -> Values:
    return random.normal(size=length).cumsum()


def sine(random: Generator, period: float, length: int) -> Values:
    phases = 2 * np.pi * (np.arange(length) / period + random.random())
    values: Values = np.sin(phases) + 0.5 * random.normal(size=length)
    return values


def sales(random: Generator) -> Values:
    return 2 * sine(random, 12, 240) + walk(random, 240) / 2


def with_outliers(random: Generator) -> Values:
    return sales(random) + 100 * (random.random(240) < 0.02)


# Each has its period, or None if nothing repeats.
CASES: dict[str, tuple[Callable[[Generator], Values], float | None]] = {
    "12 noisy copies of a sine of period 24": (lambda random: sine(random, 24, 288), 24),
    "the same of period 365": (lambda random: sine(random, 365, 4380), 365),
    "20 years of months, on a walk": (sales, 12),
    "the same with 2% outliers": (with_outliers, 12),
    "no season: noise": (lambda random: random.normal(size=1000), None),
    "no season: a walk": (lambda random: walk(random, 1000), None),
}


def is_right(found: float | None, period: float | None) -> bool:
    if found is None or period is None:
        return found == period
    return abs(found - period) <= max(0.5, 0.02 * period)


def ours(values: Values) -> float | None:
    rows = opsquares.find_repeats(values)
    return float(rows["period"][rows["score"].argmax()]) if len(rows) else None


def autocorrelation(values: Values) -> float | None:
    """The highest peak that is four standard errors high and prominent, without a linear trend."""
    rest, least = signal.detrend(values), 4 / len(values) ** 0.5
    by_lag = signal.correlate(rest, rest, method="fft")[len(rest) - 1 :][: len(rest) // 2]
    peaks, _ = signal.find_peaks(by_lag / by_lag[0], height=least, prominence=least, wlen=2001)
    return float(peaks[by_lag[peaks].argmax()]) if len(peaks) else None


TOOLS: dict[str, Callable[[Values], float | None]] = {"opsquares": ours, "SciPy": autocorrelation}


def tools_for_many(series: Values) -> dict[str, Callable[[Values], object]]:
    """For a series in each row. The last two take them as a long frame with dates."""
    count, length = series.shape
    names, days = (
        [f"shop {number}" for number in range(count)],
        pd.date_range("2020", periods=length),
    )
    long = pd.DataFrame({"shop": np.repeat(names, length), "day": np.tile(days, count)})
    long["sold"] = series.ravel()
    shuffled = long.sample(frac=1, random_state=1)
    return {
        "opsquares": lambda rows: opsquares.Collection(rows).find_repeats(),
        "SciPy": lambda rows: [signal.periodogram(row)[1].argmax() for row in rows],
        "seasons": lambda _: opsquares.seasons(long, by="shop"),
        "shuffled": lambda _: opsquares.seasons(shuffled, by="shop"),
    }
