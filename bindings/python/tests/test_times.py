"""Values that are placed by their times, and `seasons`."""

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pytest
from distributed import Client

from opsquares import ArgumentError, Collection, count, find_repeats, seasons, to_frame

DAY = pd.Timedelta(days=1)
HOURS = pd.date_range("2023-10-01", periods=24 * 45, freq="h")
DAYS = pd.date_range("2022-01-03", periods=560)
MONTHS = pd.date_range("1990", periods=300, freq="MS")
COLUMNS = ["first", "last", "period", "duration", "copies", "identity", "score"]
NAMES = {"time": "day", "value": "sold", "by": "shop"}


def rng():
    return np.random.default_rng(7)


def wave(times, period=DAY):
    turns = np.asarray((times - times.min()) / period)
    return pd.Series(np.cos(2 * np.pi * turns + 1) + rng().normal(0, 0.2, len(times)), times)


def some(series, share):
    return series[rng().random(len(series)) < share]


IN_PARIS = wave(HOURS.tz_localize("UTC").tz_convert("Europe/Paris"))
TIMED = {
    "half absent": (some(wave(HOURS), 0.5), DAY),
    "newest first": (some(wave(HOURS), 0.7)[::-1], DAY),
    "opening hours": (wave(HOURS).between_time("09:00", "17:00"), DAY),
    "an outage": (wave(HOURS).drop(HOURS[300:470]), DAY),
    "weekdays": (wave(DAYS, 7 * DAY)[DAYS.day_of_week < 5], 7 * DAY),
    "months absent": (some(wave(MONTHS, 365.25 * DAY), 0.7), 365.25 * DAY),
    "periods": (some(wave(MONTHS, 365.25 * DAY), 0.7).to_period("M"), 365.25 * DAY),
    "summer time": (IN_PARIS, DAY),
    "summer time with no zone": (IN_PARIS.tz_localize(None), DAY),
    "jitter": (wave(HOURS + pd.to_timedelta(rng().uniform(-5, 5, len(HOURS)), "min")), DAY),
    "a stray time": (pd.concat([pd.Series([0.0], [pd.Timestamp(0)]), wave(HOURS)]), DAY),
}


@pytest.mark.parametrize("name", TIMED)
def test_an_absent_time_is_a_gap(name):
    series, duration = TIMED[name]
    rows = find_repeats(series)
    (row,) = to_frame(rows, series).itertuples()
    assert row.duration / duration == pytest.approx(1, rel=0.005)
    assert row.length > 0.95 * len(series)
    assert (row.first, row.last) == (series.index[row.start], series.index[row.end - 1])
    assert (len(row.columns), row.bounds[0], row.bounds[-1]) == (row.length, row.start, row.end)
    assert len(row.identities) == len(row.bounds) - 1
    assert seasons(series)["duration"][0] / duration == pytest.approx(1, rel=0.005)
    assert Collection({"one": series}).find_repeats()["period"].tolist() == [row.period]


def test_a_column_is_a_time_of_day_whatever_is_absent():
    series = some(wave(HOURS), 0.6)
    (row,) = find_repeats(series)
    hours = series.index.hour[row["start"] :][: row["length"]]
    assert np.array_equal(row["columns"], (hours - hours[0]) % 24)


def test_squares_take_the_values_in_turn():
    prices = some(wave(DAYS), 0.7)
    assert count(prices) == count(prices.to_numpy())


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        (HOURS.repeat(2), "come twice"),
        (pd.to_datetime(np.arange(300) ** 2, unit="D"), "keep to no step"),
        (pd.to_datetime(rng().exponential(1e12, 500).cumsum()), "keep to no step"),
    ],
)
def test_times_with_no_grid_are_refused(times, cause):
    for search in (find_repeats, seasons):
        with pytest.raises(ArgumentError, match=cause):
            search(wave(times))


def test_a_period_may_last_centuries():
    years = pd.period_range("1000", periods=4000, freq="Y")
    series = pd.Series(np.sin(np.arange(4000) * np.pi / 200) + rng().normal(0, 0.05, 4000), years)
    assert round(to_frame(find_repeats(series), series)["duration"][0].days / 365.25) == 400


def test_the_odd_day_is_one_sort_away():
    series = wave(HOURS)
    series["2023-10-20"] = -series["2023-10-20"]
    days = to_frame(find_repeats(series), series, by_copy=True)
    assert days.sort_values("identity")["first"].iloc[0] == pd.Timestamp("2023-10-20")


def shops():
    sold = {
        "pier": wave(DAYS, 7 * DAY),
        "mall": wave(DAYS, 28 * DAY),
        "yard": pd.Series(rng().normal(size=len(DAYS)), DAYS),
    }
    long = pd.concat(sold, names=["shop", "day"]).rename("sold").reset_index()
    return long.sample(frac=0.85, random_state=1).reset_index(drop=True)


def periods(found):
    return sorted(zip(found["shop"], found["period"], found["duration"], strict=True))


EXPECTED = [("mall", 28, 28 * DAY), ("pier", 7, 7 * DAY)]


@pytest.mark.parametrize("library", [pd.DataFrame, pl.DataFrame])
def test_a_long_frame_in_any_order_gives_a_frame_of_its_library(library):
    frame = library(shops())
    for names in [NAMES, {"by": "shop"}]:
        found = seasons(frame, **names)
        assert (type(found), list(found.columns)) == (library, ["shop", *COLUMNS])
        assert periods(found) == EXPECTED
    unnamed = library(shops().replace({"shop": {"mall": None}}))
    assert seasons(unnamed, **NAMES)["period"].to_list() == [7, 28]
    assert list(seasons(frame[:0], **NAMES).columns) == ["shop", *COLUMNS]
    assert periods(seasons(frame, **NAMES, min_period=8)) == EXPECTED[:1]


def test_the_best_season_of_a_series_comes_first():
    found = seasons(wave(HOURS) + 0.7 * wave(HOURS, 7 * DAY))
    assert found["duration"].tolist() == [DAY, 7 * DAY]
    assert found["score"].is_monotonic_decreasing


def test_dask_maps_it_over_partitions_on_a_cluster():
    parts = dd.from_pandas(shops(), npartitions=5).shuffle("shop")
    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None):
        assert periods(parts.map_partitions(seasons, **NAMES).compute()) == EXPECTED


@pytest.mark.parametrize(
    ("change", "names", "cause"),
    [
        ({}, {"time": "day", "value": "sold"}, r"come twice.*by="),
        ({}, {"by": "store"}, "no column 'store'"),
        ({"stock": 1.0}, {"by": "shop"}, "could be the value"),
        ({"day": lambda frame: frame["day"].astype(str)}, NAMES, "not times; convert"),
        ({"day": lambda frame: frame["day"].astype(str)}, {"by": "shop"}, "no column holds times"),
    ],
)
def test_a_frame_that_leaves_doubt_is_refused(change, names, cause):
    with pytest.raises(ArgumentError, match=cause):
        seasons(shops().assign(**change), **names)
