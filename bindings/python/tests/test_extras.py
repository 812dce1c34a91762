"""The plot and the Dask adapter."""

import dask.array as da
import matplotlib as mpl
import numpy as np
import pytest
from distributed import Client

import opsquares
import opsquares.dask
from opsquares.plot import plot_squares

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


def test_dask_refuses_at_once():
    values = da.arange(10, chunks=3)
    for series, max_arm, message in [
        (values[values > 2], 3, "unknown"),
        (values, None, "max_arm"),
        (values, 0, "empty"),
    ]:
        with pytest.raises(ValueError, match=message):
            opsquares.dask.find(series, max_arm=max_arm)
