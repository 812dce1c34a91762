"""Repeats: their rows, frames and pictures, of one series and of many."""

import pickle
import subprocess
import sys
import threading

import matplotlib as mpl
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import opsquares
from opsquares import Collection, find_repeats, to_frame

mpl.use("agg")

SLIPPED = "TTAGGGTTAGGGTTAGGGTAGGGTTAGGGTTAGGGTTAGGG"


def sales(seed=1, period=12, length=240):
    noise = np.random.default_rng(seed).normal(size=(2, length))
    season = 4 * np.sin(2 * np.pi * np.arange(length) / period)
    return 50 + season + noise[0].cumsum() / 2 + noise[1]


def test_the_example_of_the_readme_holds_for_nearly_any_seed():
    rows = [
        find_repeats(sales(seed))[["start", "length", "period"]].tolist() for seed in range(200)
    ]
    assert rows.count([(0, 240, 12)]) >= 190


def test_rows_have_bounds_and_units_and_survive_selection():
    rows = find_repeats(opsquares.Sequence.from_dna(SLIPPED + "CAC" + "A" * 30), kinds="exact")
    assert (rows.dtype, rows["period"].tolist()) == (opsquares.REPEAT_DTYPE, [6, 1])
    row = pickle.loads(pickle.dumps(rows[rows["period"] > 1]))[0]
    assert row["bounds"].tolist() == [0, 6, 12, 18, 23, 29, 35, 41]
    assert "".join(SLIPPED[at] for at in row["unit"]) == "TTAGGG"
    assert row["identities"].tolist() == pytest.approx([1, 1, 1, 5 / 6, 1, 1, 1])
    assert "".join("TTAGGG"[column] for column in row["columns"]) == SLIPPED
    assert len(find_repeats([])) == len(to_frame(find_repeats([]), [], by_copy=True)) == 0


@pytest.mark.parametrize("make", [bytes, bytearray, opsquares.Sequence.from_text])
def test_text_repeats_exactly(make):
    protein = make(b"MKWVH" + b"GPPGAE" * 8 + b"WYNC")
    (row,) = to_frame(find_repeats(protein), protein).itertuples()
    assert (row.start, row.end, row.identity, row.unit) == (5, 53, 1, "GPPGAE")


def test_options():
    assert find_repeats(sales(), min_period=12, max_period=12)["period"].tolist() == [12]
    assert (
        len(find_repeats(sales(), min_score=500)) == len(find_repeats(sales(), min_copies=21)) == 0
    )
    for options in [{"kinds": "both"}, {"max_period": 1}, {"engine": "tree"}, {"min_score": 9}]:
        with pytest.raises(opsquares.ArgumentError, match=r"repeats|score"):
            find_repeats(sales(), **options)
    cancel, long = threading.Event(), np.tile(sales(), 40_000)
    with pytest.raises(opsquares.CancelledError):
        find_repeats(long, cancel=cancel, progress=lambda done: done > 0 and cancel.set())


@pytest.mark.parametrize(
    ("index", "duration"),
    [
        (pd.date_range("2001-03-20", periods=240, freq="h", tz="Europe/Paris"), "12h"),
        (pd.date_range("2001", periods=240, freq="D")[::-1], "12D"),
        (pd.DatetimeIndex(list(pd.date_range("2001", periods=240, freq="MS"))), "365.25D"),
        (pd.Index(pd.date_range("2001", periods=240, freq="MS").date), "365.25D"),
        (pd.period_range("2001", periods=240, freq="M"), "365.25D"),
        (pd.timedelta_range(0, periods=240, freq="4ms"), "48ms"),
        (pd.RangeIndex(5, 245), None),
    ],
)
def test_a_frame_has_labels_and_the_period_as_a_length_of_time(index, duration):
    series = pd.Series(sales(), index)
    rows = find_repeats(series)
    (row,) = to_frame(rows, series).itertuples()
    assert (row.first, row.last, row.end, row.copies) == (index[0], index[-1], 240, 20)
    assert row.unit == tuple(series.to_numpy()[rows["unit"][0]])
    if duration is None:
        assert not hasattr(row, "duration")
    else:
        assert row.duration / pd.Timedelta(duration) == pytest.approx(1, rel=1e-4)


def test_a_week_of_weekdays_lasts_seven_days():
    series = pd.Series(np.resize([3, 9, 4, 7, 1], 200), pd.bdate_range("2001", periods=200))
    assert to_frame(find_repeats(series), series)["duration"].tolist() == [pd.Timedelta(days=7)]


def test_a_frame_can_have_a_line_for_each_copy():
    series = pd.Series(sales(length=245), pd.period_range("2001", periods=245, freq="M"))
    years = to_frame(find_repeats(series), series, by_copy=True)
    assert years["start"].tolist() == list(range(0, 245, 12))
    assert years[["length", "is_whole"]].to_numpy().tolist() == [[12, True]] * 20 + [[5, False]]
    assert (str(years["first"][1]), str(years["last"][1])) == ("2002-01", "2002-12")
    reads = Collection.from_dna({"none": "AC", "end": SLIPPED})
    copies = to_frame(reads.find_repeats(kinds="exact"), reads, by_copy=True)
    assert (set(copies["name"]), copies["length"].tolist()) == ({"end"}, [6, 6, 6, 5, 6, 6, 6])
    assert copies["is_whole"].all()
    assert to_frame(reads.find_repeats(kinds="exact"), reads)["unit"].tolist() == ["TTAGGG"]
    with pytest.raises(TypeError, match="find_repeats"):
        to_frame(opsquares.find_runs(series), by_copy=True)


def long_frame():
    dates = pd.date_range("2001", periods=240, freq="MS")
    wide = pd.DataFrame({"west": sales(), "east": sales(2, 7)}, dates.rename("date"))
    return wide.rename_axis(columns="id").stack().rename("value").reset_index()


GROUPINGS = {
    "pandas": lambda frame: frame.groupby("id")["value"],
    "unsorted": lambda frame: frame.groupby("id", sort=False)["value"],
    "a list of keys": lambda frame: frame.groupby(["id"])["value"],
    "not as index": lambda frame: frame.groupby("id", as_index=False)["value"],
    "a frame": lambda frame: frame[["id", "value"]].groupby("id"),
    "a level": lambda frame: frame.set_index(["id", "date"])["value"].groupby(level="id"),
    "unused categories": lambda frame: frame.assign(
        id=pd.Categorical(frame["id"], ["north", "west", "east"])
    ).groupby("id", observed=False)["value"],
    "missing ids": lambda frame: pd.concat([frame.assign(id=None), frame]).groupby("id")["value"],
    "polars": lambda frame: pl.from_pandas(frame).group_by("id").agg("value"),
    "polars groups": lambda frame: pl.from_pandas(frame[["id", "value"]]).group_by("id"),
    "arrow": lambda frame: (
        pa.table(frame).group_by("id", use_threads=False).aggregate([("value", "list")])
    ),
}


@pytest.mark.parametrize("name", GROUPINGS)
def test_a_long_frame_is_grouped_by_its_ids(name):
    shops = Collection(GROUPINGS[name](long_frame()))
    found = to_frame(shops.find_repeats(), shops)
    assert dict(zip(found["name"], found["period"], strict=True)) == {"west": 12, "east": 7}
    west = tuple(sales()[find_repeats(sales())["unit"][0]])
    assert found.set_index("name")["unit"]["west"] == west


def test_groups_keep_their_dates_and_say_what_is_wrong():
    shops = Collection(long_frame().set_index("date").groupby("id")["value"])
    west = to_frame(shops.find_repeats(), shops).set_index("name").loc["west"]
    assert (west["first"], west["duration"].days) == (pd.Timestamp("2001"), 365)
    for groups in [long_frame().groupby("id"), pl.from_pandas(long_frame()).group_by("id")]:
        with pytest.raises(opsquares.ArgumentError, match="choose one"):
            Collection(groups)
    with pytest.raises(opsquares.ArgumentError, match=r"from_columns\(frame\)"):
        Collection(pl.DataFrame({"a": [1], "b": [2]}))


def test_the_pictures_show_each_bound_and_each_copy():
    series = pd.Series(sales(), pd.period_range("2001", periods=240, freq="M"))
    rows = find_repeats(series)
    for same in [rows, rows[0], list(rows), rows.tolist(), to_frame(rows, series)]:
        ax = opsquares.plot.plot_repeats(series, same)
        places, (_, bounds, _) = ax.lines[0].get_xydata()[:, 0], ax.collections
        between = (places[11:-1:12] + places[12::12]) / 2
        assert np.allclose([line[0, 0] for line in bounds.get_segments()], between)
        assert ax.texts[0].get_text().startswith(" 1 year \N{MULTIPLICATION SIGN} 20, ")
        ax = opsquares.plot.plot_copies(series, same)
        assert len(ax.collections[0].get_segments()) == 20
        assert np.argmax(ax.lines[0].get_ydata()) == 3
        mpl.pyplot.close("all")
    bases = find_repeats(opsquares.Sequence.from_dna(SLIPPED), kinds="exact")
    ax = opsquares.plot.plot_copies(SLIPPED, bases[0])
    assert "".join(text.get_text() for text in ax.texts) == SLIPPED
    assert len(opsquares.plot.plot_repeats([1, 2], find_repeats([1, 2])).lines) == 1
    with pytest.raises(TypeError, match="draws repeats, not runs"):
        opsquares.plot.plot_repeats(series, opsquares.find_runs(series))
    with pytest.raises(TypeError, match="choose a row"):
        opsquares.plot.plot_copies(series, rows[:0])


def test_labels_never_collide_and_nested_rows_have_lanes_of_their_own():
    rng = np.random.default_rng(1)
    many = np.concatenate([np.resize(rng.normal(size=5 + at % 9), 150) for at in range(30)])
    ax = opsquares.plot.plot_repeats(many, find_repeats(many))
    boxes = [text.get_window_extent() for text in ax.texts]
    assert len(boxes) > 3
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * len(boxes)
    hours = pd.date_range("2024", periods=24 * 70, freq="h")
    load = (
        np.sin(np.pi * hours.hour / 12) - (hours.day_of_week > 4) + rng.normal(0, 0.2, len(hours))
    )
    load = pd.Series(load, hours)
    ax = opsquares.plot.plot_repeats(load, find_repeats(load))
    lanes = {text.get_text().split(" \N{MULTIPLICATION SIGN}")[0]: text.xy[1] for text in ax.texts}
    assert set(lanes) == {" 1 day", " 1 week"}
    assert lanes[" 1 day"] != lanes[" 1 week"]
    mpl.pyplot.close("all")


def test_many_copies_and_a_spike_leave_the_picture_readable():
    hours = pd.date_range("2020", periods=24_000, freq="h")
    noise = np.random.default_rng(1).normal(0, 0.1, len(hours))
    series = pd.Series(np.sin(np.pi * hours.hour / 12) + noise, hours)
    series["2021-03-04 10:00":"2021-03-04 20:00"] = 1e6
    ax = opsquares.plot.plot_copies(series, find_repeats(series)[0])
    assert len(ax.collections[0].get_segments()) <= 100
    assert np.ptp(ax.get_ylim()) < 10
    assert ax.lines[1].get_label() == "least typical, from 2021-03-04"
    mpl.pyplot.close("all")


@pytest.mark.parametrize(("extra", "package"), [("plot", "matplotlib"), ("dask", "dask")])
def test_an_extra_that_is_missing_is_named(extra, package):
    code = f"import sys, opsquares; sys.modules[{package!r}] = None; opsquares.{extra}"
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, check=False)
    assert f'pip install "opsquares[{extra}]"'.encode() in result.stderr
