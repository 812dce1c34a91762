"""Values that stand wrongly, marks that must lie on their values, and units that must be read."""

import datetime
import subprocess
import sys
from decimal import Decimal

import dask.dataframe as dd
import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

import opsquares
from opsquares import ArgumentError, Collection, find_runs, to_frame
from opsquares.plot import plot_runs

mpl.use("agg")

DAYS = pd.date_range("2001-01-01", periods=300, name="date")
NOISE = np.random.default_rng(1).normal(size=(300, 3))
WIDE = pd.DataFrame(NOISE, DAYS, list("abc"))
SHUFFLE = np.argsort(DAYS.strftime("%d/%m/%Y"))


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.mark.parametrize(
    "index",
    [
        DAYS,
        DAYS.tz_localize("UTC"),
        DAYS.to_period(),
        DAYS - DAYS[0],
        pd.Index(DAYS.date),
        pd.CategoricalIndex(DAYS),
        DAYS.astype("timestamp[s][pyarrow]"),
        pd.MultiIndex.from_product([["shop"], DAYS]),
    ],
)
def test_times_out_of_order_are_refused(index):
    series = pd.Series(NOISE[:, 0], index)
    with pytest.raises(ArgumentError, match=r"neither rise nor fall.*sort_index"):
        opsquares.count(series.iloc[SHUFFLE])
    for ordinary in [series, series[::-1], series.iloc[np.arange(300) // 2]]:
        assert opsquares.count(ordinary) == opsquares.count(ordinary.to_numpy())


def test_every_way_in_refuses_them():
    wrong = WIDE.iloc[SHUFFLE]
    melted = WIDE.melt(ignore_index=False)
    for call in [
        lambda: opsquares.find_repeats(melted["value"]),
        lambda: opsquares.Index(wrong[["a"]]),
        lambda: opsquares.spectrum(wrong["a"]),
        lambda: opsquares.count(xr.DataArray(wrong["a"])),
        lambda: opsquares.count(dd.from_pandas(wrong["a"], 2, sort=False)),
        lambda: opsquares.Stream(max_arm=2).push(wrong["a"]),
        lambda: Collection.from_columns(wrong),
        lambda: Collection({"a": wrong["a"]}),
        lambda: Collection(wrong.T),
        lambda: Collection(wrong.melt(ignore_index=False).groupby("variable")["value"]),
    ]:
        with pytest.raises(ArgumentError, match="neither rise nor fall"):
            call()
    assert len(Collection(melted["value"], [0, 300, 600, 900])) == 3
    assert len(Collection(melted.groupby("variable")["value"])) == len(Collection(WIDE.T)) == 3
    assert opsquares.count(pd.Series([1, 2, 3], pd.to_datetime(["2001", None, "2002"]))) == 2
    nested = WIDE.set_index([DAYS.year + DAYS.month, DAYS])["a"]
    assert opsquares.count(nested) == opsquares.count(NOISE[:, 0])


def test_several_series_in_one_column_or_times_down_the_rows_are_refused():
    for stacked in [WIDE.stack(), WIDE.unstack(), WIDE.to_period().stack()]:
        with pytest.raises(ArgumentError, match=r"several series.*unstack"):
            opsquares.count(stacked)
    for frame in [WIDE, WIDE.to_period(), xr.DataArray(WIDE)]:
        with pytest.raises(ArgumentError, match=r"down the rows.*from_columns"):
            Collection(frame)


def marks(values, ax):
    """The points that plot_runs colours for the values from 10 to 40."""
    return plot_runs(values, [(10, 3, 30, 1)], ax).lines[-1].get_xydata()


@pytest.mark.parametrize("part", [slice(100, None), slice(7, None, 2), slice(None, None, -1)])
@pytest.mark.parametrize("index", [pd.RangeIndex(300), pd.Index(np.arange(300) / 4), DAYS])
def test_marks_for_a_part_lie_on_the_plot_of_the_whole(index, part):
    series = pd.Series(NOISE[:, 0], index)
    ax = series.plot(ax=plt.subplots()[1], xlabel="mine")
    assert np.allclose(marks(series.iloc[part], ax), ax.lines[0].get_xydata()[part][10:40])
    assert ax.get_xlabel() == "mine"


@pytest.mark.parametrize("dates", [DAYS, DAYS[0] + pd.to_timedelta(np.arange(300) ** 2, "D")])
def test_marks_lie_on_a_frame_that_was_plotted_against_a_column(dates):
    frame = pd.DataFrame({"date": dates, "y": np.where(np.arange(300) % 9, NOISE[:, 0], np.nan)})
    for values in [frame.y.dropna(), frame.y.dropna().to_numpy(), frame.y[50:].dropna()]:
        ax = frame.plot(x="date", ax=plt.subplots()[1])
        points = ax.lines[0].get_xydata()
        points = points[~np.isnan(points[:, 1])][-len(values) :]
        assert np.allclose(marks(values, ax), points[10:40])


def test_daily_marks_lie_within_their_months():
    ax = WIDE["a"].resample("MS").mean().plot(ax=plt.subplots()[1])
    january = ax.lines[0].get_xydata()[0, 0]
    expected = np.concatenate([np.arange(10, 31) / 31, 1 + np.arange(9) / 28])
    assert np.allclose(marks(WIDE["a"], ax)[:, 0] - january, expected)


@pytest.mark.parametrize("index", [DAYS, DAYS.to_period(), pd.RangeIndex(1900, 2200), DAYS.date])
def test_a_line_that_pandas_draws_later_lines_up(index):
    series = pd.Series(NOISE[:, 0], index)
    ax = plt.subplots()[1]
    marked = marks(series, ax)
    series.plot(ax=ax)
    assert np.allclose(marked, ax.lines[-1].get_xydata()[10:40])


def test_frames_and_plots_take_a_dask_series_and_rows_from_arrow():
    series = pd.Series([47, 47, 47, 43, 45, 45, 45, 42], DAYS[:8], "Int64")
    lazy, rows = dd.from_pandas(series, 2), find_runs(series, min_length=8)
    table = pa.table({name: rows[name] for name in rows.dtype.names})
    for same in [rows, table, table.to_batches()[0], pl.from_arrow(table)]:
        (row,) = to_frame(same, lazy).itertuples()
        assert (row.last, repr(row.unit)) == (DAYS[7], "(47, 47, 47, 43)")
    assert plot_runs(lazy, table).lines[1].get_ydata().tolist() == series.tolist()


def test_the_unit_of_categories_has_their_names():
    levels, words = ["low", "mid", "high"], ["low", "high", "low", "high", "mid"]
    frame = pd.DataFrame({"a": pd.Categorical(words, levels, ordered=True)})
    enums = pl.DataFrame({"a": pl.Series(words, dtype=pl.Enum(levels))})
    for source in [frame, frame.assign(b=range(5)), enums, pa.table(frame)]:
        many = Collection.from_columns(source)
        assert to_frame(many.find_runs(kinds="exact"), many)["unit"][0] == ("low", "high")
    for column in [frame, frame["a"], enums, enums["a"], pa.table(frame), pa.table(frame)["a"]]:
        assert to_frame(find_runs(column, kinds="exact"), column)["unit"][0] == ("low", "high")


def test_a_missing_list_is_an_empty_series():
    lists = [[1, 2, 3], None, [4, None, 5, 6]]
    for dtype in [pd.ArrowDtype(pa.list_(pa.int64())), object]:
        many = Collection(pd.Series(lists, list("abc"), dtype))
        assert (many.names, many.counts().tolist()) == (("a", "b", "c"), [2, 0, 1])


def test_a_stream_takes_the_decimals_that_find_takes():
    prices = [Decimal(text) for text in ["0.1", "0.10", "0.3", "7", "0.7", "0.7", "1.1", "9"]]
    expected = sorted(opsquares.find(prices, kinds="both").tolist())
    for pieces in [prices, [prices], [pa.array(prices[:3]), pl.Series(prices[3:])]]:
        stream = opsquares.Stream(max_arm=4, kinds="both")
        assert sorted(row for piece in pieces for row in stream.push(piece).tolist()) == expected
    with pytest.raises(opsquares.ArgumentError, match="exactly"):
        opsquares.Stream(max_arm=4).push(Decimal("0.10000000000000000001"))
    with pytest.raises(TypeError, match="not times"):
        opsquares.Stream(max_arm=4).push(pa.array([datetime.date(2001, 1, 1)]))


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_search_reserves_no_room_for_rows_that_it_does_not_have():
    code = """
import resource, numpy as np, opsquares
sequence = opsquares.Sequence(np.random.default_rng(1).integers(0, 200, 10**7, np.uint8))
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 200_000_000,) * 2)
opsquares.find_runs(sequence, min_length=24)
opsquares.find_spans(sequence, min_arm=12)
"""
    subprocess.run([sys.executable, "-c", code], check=True)
