"""Results as an analyst reads them: in frames, and on a plot of their own."""

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import opsquares
from opsquares import to_frame
from opsquares.plot import plot_runs, plot_spectrum, plot_squares

mpl.use("agg")

FIFTH = [67, 67, 67, 63, 65, 65, 65, 62]
DAYS = pd.date_range("2020-01-01", periods=8, tz="Europe/Paris")
TELOMERE = "TTAGGGTTAGGGTTACGGTTAGGGTTAGGGTTGGGGTTAGGGTTAGGG"
SEASON = np.tile([5, 7, 6, 8, 9, 2, 1], 20) + np.random.default_rng(1).normal(0, 0.3, 140)


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def first(frame):
    return frame.iloc[0].to_dict()


def test_each_kind_of_result():
    run = {"start": 0, "end": 8, "period": 4, "length": 8, "kind": "order", "copies": 2}
    for search in [opsquares.find_runs, opsquares.iter_runs]:
        assert first(to_frame(search(FIFTH, min_length=8))) == run
    square = {"start": 0, "end": 8, "arm": 4, "copies": 2}
    assert (
        first(to_frame(opsquares.find(FIFTH)))
        == first(to_frame(opsquares.longest(FIFTH)))
        == square
    )
    span = first(to_frame(opsquares.find_spans(FIFTH, kinds="exact"), FIFTH))
    assert (span["end"], span["copies"], span["kind"], span["unit"]) == (3, 3, "exact", (67,))
    motif = first(to_frame(opsquares.Index(FIFTH).motifs(2), FIFTH))
    assert motif == {"start": 0, "end": 4, "length": 4, "count": 2, "unit": (67, 67, 67, 63)}
    assert to_frame(opsquares.spectrum(FIFTH))["count"].tolist() == [3, 0, 0, 1]
    assert list(to_frame(opsquares.order_code(FIFTH))) == ["less", "equal"]
    assert to_frame(opsquares.matches(FIFTH, [2, 1]))["value"].tolist() == [2, 6]
    empty = to_frame(opsquares.find_runs([]), pd.Series([], dtype=float))
    assert (len(empty), list(empty)) == (0, [*run, "first", "last", "unit"])


def test_labels_and_units():
    runs = opsquares.find_runs(FIFTH, min_length=8)
    labelled = xr.DataArray(FIFTH, {"day": DAYS})
    for values in [pd.Series(FIFTH, DAYS), pd.DataFrame({"a": FIFTH}, DAYS), labelled]:
        row = first(to_frame(runs, values))
        assert (row["first"], row["last"], row["unit"]) == (DAYS[0], DAYS[7], (67, 67, 67, 63))
    sizes = pd.Series(pd.Categorical(list("LLLSMMMS"), list("SML"), ordered=True))
    assert first(to_frame(runs, sizes))["unit"] == tuple("LLLS")
    dna = opsquares.Sequence.from_dna(TELOMERE)
    for values in [dna, TELOMERE]:
        row = first(to_frame(opsquares.find_repeats(dna), values))
        assert (row["unit"], row["copies"]) == ("TTAGGG", 8)
    with pytest.raises(IndexError):
        to_frame(runs, FIFTH[:7])


def test_a_collection_names_its_series():
    for other in [0, 0.5]:
        many = opsquares.Collection.from_columns(pd.DataFrame({"flat": other, "tune": FIFTH}, DAYS))
        row = first(to_frame(many.find_runs(min_length=8, kinds="order"), many))
        assert (row["series"], row["name"], row["last"]) == (1, "tune", DAYS[7])
        assert row["unit"] == (67, 67, 67, 63)
    reads = opsquares.Collection.from_dna({"none": "AC", "end": TELOMERE})
    row = first(to_frame(reads.find_repeats(), reads))
    assert (row["name"], row["unit"]) == ("end", "TTAGGG")
    with pytest.raises(TypeError, match="their Collection"):
        to_frame(reads.find(), TELOMERE)


def test_dna_keeps_its_default_kind_in_a_collection():
    dna, flat = opsquares.Sequence.from_dna(TELOMERE), opsquares.Sequence.from_dna("N" + "A" * 30)
    for reads in [opsquares.Collection([dna, flat]), opsquares.Collection({"a": dna, "b": flat})]:
        assert to_frame(reads.find_repeats(), reads)["unit"].tolist() == ["TTAGGG", "A"]
    with pytest.raises(TypeError, match="DNA and numbers"):
        opsquares.Collection([dna, [1, 2]])


def test_runs_show_their_copies_and_dna_its_bases():
    dna = opsquares.Sequence.from_dna("TTAGGG" * 8)
    rows = opsquares.find_runs(dna, min_period=6)
    for same in [rows, rows.tolist(), to_frame(rows)]:
        ax = plot_runs(dna, same)
        assert ax.texts[0].get_text() == " 6 \N{MULTIPLICATION SIGN} 8"
    assert [label.get_text() for label in ax.get_yticklabels()] == list("ACGT")
    assert list(plot_squares(opsquares.Sequence(FIFTH), []).lines[0].get_ydata()) == FIFTH


def test_a_plot_refuses_another_kind_of_row():
    runs, spans, squares = (
        opsquares.find_runs(FIFTH),
        opsquares.find_spans(FIFTH),
        opsquares.find(FIFTH),
    )
    many, motifs = opsquares.Collection([FIFTH]), opsquares.Index(FIFTH).motifs(2)
    wrong = [(plot_squares, rows) for rows in [runs, runs.tolist(), spans, many.find(), motifs]]
    wrong += [(plot_runs, rows) for rows in [squares, squares.tolist(), spans, many.find_runs()]]
    wrong += [(plot_runs, opsquares.iter_spans(FIFTH)), (plot_squares, opsquares.order_code(FIFTH))]
    for plot, rows in wrong:
        with pytest.raises(TypeError, match="draws"):
            plot(FIFTH, rows)
    with pytest.raises(TypeError, match="draws"):
        plot_spectrum(spans)


INDEXES = {
    **{f: pd.date_range("2001", periods=140, freq=f) for f in ["s", "15min", "B", "W", "MS", "YE"]},
    "zoned": pd.date_range("2001-03-24", periods=140, freq="h", tz="Europe/Paris"),
    "irregular": pd.to_datetime(np.arange(140) ** 2, unit="D"),
    "periods": pd.period_range("2001", periods=140, freq="Q"),
    "durations": pd.timedelta_range(0, periods=140, freq="min"),
    "years": pd.Index(1900 + np.arange(140) / 4),
}


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("name", INDEXES)
def test_marks_join_the_plot_that_pandas_drew(name):
    series = pd.Series(SEASON, INDEXES[name])
    cases = [(series, 1), (SEASON, 1)] + [(series, 2)] * (name not in ("durations", "years"))
    for values, scale in cases:
        ax = (scale * series).plot(ax=plt.subplots()[1])
        places, view = ax.lines[0].get_xydata()[:, 0], ax.get_xlim()
        plot_runs(values, [(7, 7, 70, 1)], ax)
        plot_squares(values, [(100, 7)], ax)
        ax.figure.canvas.draw()
        for line, window in zip(ax.lines[1:], [(7, 77), (100, 107), (107, 114)], strict=True):
            assert np.allclose(line.get_xydata()[:, 0], places[slice(*window)], rtol=1e-12)
        assert np.allclose(ax.get_xlim(), view, rtol=1e-12)
