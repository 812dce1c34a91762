"""The plot and the Dask adapter."""

import dask
import dask.array as da
import dask.dataframe as dd
import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from distributed import Client

import opsquares
import opsquares.dask
from opsquares.plot import plot_runs, plot_spectrum, plot_squares

mpl.use("agg")


def test_the_plot_marks_both_arms_and_keeps_gaps():
    values = [67, 67, 67, 63, 65, 65, 65, 62, None, 60]
    ax = plot_squares(values, [*opsquares.find(values, min_arm=3), (2, 1)])
    series, left, _, right, _ = ax.lines
    assert np.isnan(series.get_ydata()[8])
    assert (list(left.get_xdata()), list(right.get_ydata())) == ([0, 1, 2, 3], [65, 65, 65, 62])
    assert len({segment[0][1] for segment in ax.collections[0].get_segments()}) == 2
    assert len(plot_squares([], []).lines) == 1
    with pytest.raises(IndexError):
        plot_squares(values, [(9, 1)])


def test_many_squares_are_collections():
    walk = np.random.default_rng(1).normal(size=10_000).cumsum()
    squares = opsquares.find(walk)
    ax = plot_squares(walk, squares)
    assert (len(ax.lines), len(ax.collections)) == (1, 4)
    assert len(ax.collections[0].get_segments()) == len(squares) > 17_000


def test_dates_keep_their_gaps_and_an_index_labels_the_axis():
    dates = pd.to_datetime(["2020-01-01", "2020-01-03", None, "2020-01-02"])
    for series in [pd.Series(dates), pd.Series(dates.tz_localize("UTC"))]:
        series.index = pd.date_range("1999-12-30", periods=4, name="$day$")
        ax = plot_squares(series, [(0, 1)])
        assert np.array_equal(
            ax.lines[0].get_ydata(), [18262, 18264, np.nan, 18263], equal_nan=True
        )
        assert (ax.get_xlabel(), ax.lines[0].get_xydata()[2, 0]) == (r"\$day\$", 10957)
    ax = plot_squares(pd.Series([1, 2, 3], ["a", "$b$", "c"]), [(0, 1)])
    assert ax.xaxis.get_major_formatter()(1, 0) == r"\$b\$"


def test_runs_and_spectra():
    values = [67, 67, 67, 63, 65, 65, 65, 62]
    ax = plot_runs(values, opsquares.find_runs(values, kinds="both", min_length=3))
    assert [len(bars.get_segments()) for bars in ax.collections[:2]] == [1, 2]
    assert " 4 \N{MULTIPLICATION SIGN} 2" in [text.get_text() for text in ax.texts]
    assert list(plot_spectrum(opsquares.spectrum(values)).lines[1].get_ydata()) == [3, 0, 0, 1]


@pytest.fixture(scope="module")
def cluster():
    with Client(
        n_workers=3, threads_per_worker=1, processes=True, host="127.0.0.1", dashboard_address=None
    ):
        yield


@pytest.mark.usefixtures("cluster")
@pytest.mark.parametrize("chunks", [3000, 701, ((1000, 3, 0, 40, 1, 1955, 1),)])
@pytest.mark.parametrize(
    "options", [{"max_arm": 1}, {"max_arm": 60, "min_arm": 2, "kinds": "both"}, {"max_arm": 5000}]
)
def test_dask_gives_the_squares_of_one_machine(chunks, options):
    values = 2**62 + np.random.default_rng(1).integers(0, 4, 3000)
    values[900:1500] = np.arange(600) // 2
    masked = np.ma.array(values, mask=np.arange(3000) % 800 == 0)
    for series in [values, masked]:
        chunked, expected = (
            da.from_array(series, chunks=chunks, asarray=False),
            opsquares.find(series, **options),
        )
        assert np.array_equal(opsquares.dask.find(chunked, **options).compute(), expected)
        assert opsquares.dask.count(chunked, **options).compute() == len(expected)
        for name in ["count_by_arm", "find_runs"]:
            found = getattr(opsquares.dask, name)(chunked, **options).compute()
            assert np.array_equal(found, getattr(opsquares, name)(series, **options))


def test_dask_runs_come_out_whole_wherever_the_chunks_end():
    random = np.random.default_rng(1)
    for _ in range(150):
        units = [random.integers(0, 4, random.integers(1, 5)) for _ in range(6)]
        pieces = [
            unit + random.integers(0, 3) * np.arange(random.integers(1, 12))[:, None]
            for unit in units
        ]
        values = np.concatenate([piece.ravel() for piece in pieces])
        cuts = np.sort(random.integers(0, len(values) + 1, random.integers(0, 14)))
        chunked = da.from_array(values, chunks=(tuple(np.diff([0, *cuts, len(values)])),))
        options = {
            "max_arm": random.integers(2, 6),
            "kinds": random.choice(["order", "exact", "both"]),
        }
        options |= {"min_arm": random.integers(1, 3), "min_copies": random.integers(2, 4)}
        found = opsquares.dask.find_runs(chunked, **options).compute(scheduler="sync")
        assert found.tolist() == opsquares.find_runs(values, **options).tolist()


def test_dask_options_do_not_overflow():
    ramp = da.arange(1000, chunks=250)
    assert opsquares.dask.count(ramp, max_arm=np.int8(100)).compute() == 90_000
    assert opsquares.dask.find_runs(ramp[:, None], max_arm=10**30).compute().tolist() == [
        (0, 1, 1000, 1)
    ]
    assert len(opsquares.dask.find_runs(ramp, min_period=2, max_period=9).compute()) == 0


def test_dask_refuses_at_once():
    values = da.arange(10, chunks=3)
    for series, max_arm, message in [
        (values[values > 2], 3, "unknown"),
        (values, None, "max_arm"),
        (values, 0, "empty"),
    ]:
        with pytest.raises(ValueError, match=message):
            opsquares.dask.find(series, max_arm=max_arm)


@pytest.mark.usefixtures("cluster")
def test_repeats_are_mapped_over_many_series_on_a_cluster():
    noise = np.random.default_rng(1).normal(size=(6, 200))
    sales = noise / 4 + np.sin(2 * np.pi * np.arange(200) / np.arange(7, 13)[:, None])
    frame = pd.DataFrame({"id": np.repeat(list("abcdef"), 200), "value": sales.ravel()})

    def repeats_of(part):
        shops = opsquares.Collection(part.groupby("id")["value"])
        return opsquares.to_frame(shops.find_repeats(), shops)[["name", "period"]]

    parts = dd.from_pandas(frame, npartitions=5).shuffle("id", shuffle_method="tasks")
    parts = parts.map_partitions(pd.DataFrame.sort_index)
    found = parts.map_partitions(repeats_of, meta={"name": object, "period": float}).compute()
    assert dict(found.to_numpy()) == dict(zip("abcdef", range(7, 13), strict=True))
    rows = dask.compute(*map(dask.delayed(opsquares.find_repeats), sales))
    assert [list(each["bounds"][0][:2]) for each in rows] == [[0, n] for n in range(7, 13)]


@pytest.mark.usefixtures("cluster")
def test_dask_clears_the_padding_of_its_results():
    values = np.random.default_rng(1).normal(size=30_000)
    expected = opsquares.find_runs(values, max_period=9).tobytes()
    for scheduler in [None, "sync"]:
        # What is freed here is likely to be handed out for the result.
        np.full(len(expected), 0xEE, np.uint8)
        lazy = opsquares.dask.find_runs(da.from_array(values, 700), max_period=9)
        assert lazy.compute(scheduler=scheduler).tobytes() == expected
