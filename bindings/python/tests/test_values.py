"""Every container of numbers gives the squares of the plain array."""

import array
import datetime as dt
from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pytest
import xarray as xr
from Bio.Seq import MutableSeq, Seq
from Bio.SeqRecord import SeqRecord

import opsquares

PLAIN = np.random.default_rng(1).integers(0, 6, 400) * 300 - 700
GAPS = np.arange(400) % 37 == 5
HUGE = [2**62 + int(value) // 300 for value in PLAIN]


def with_gaps(values, gap):
    return [gap if is_gap else value for value, is_gap in zip(values, GAPS, strict=True)]


def unaligned(values):
    return np.frombuffer(b"\0" + values.tobytes(), values.dtype, offset=1)


def ordered(codes, labels):
    return pa.DictionaryArray.from_arrays(pa.array(codes, pa.int8()), labels, ordered=True)


def in_chunks(values):
    return pa.chunked_array([values[:3], values[3:3], values[3:201], values[201:]])


RANKS = PLAIN // 300 + 3
LABELS = ["f", "e" * 20, "d", "c", "b", "a"]
NULLABLE = pa.array(with_gaps(HUGE, None))
MASKED = np.ma.array(HUGE, mask=GAPS)
LAZY = da.from_array(MASKED, chunks=90, asarray=False)
TIMES = pd.Series(np.array(with_gaps(HUGE, "NaT"), "M8[ns]")).dt.tz_localize("UTC")
# The clocks go back in the middle of these.
AUTUMN = dt.datetime(2020, 10, 25, tzinfo=dt.timezone.utc)
CLOCKS = [
    (AUTUMN + dt.timedelta(minutes=20 * int(rank))).astimezone(ZoneInfo("Europe/Berlin"))
    for rank in RANKS
]

SAME = {
    "column": PLAIN.reshape(-1, 1),
    "list of rows": [[value] for value in HUGE[:-1]] + [[np.uint64(HUGE[-1])]],
    "frame": pd.DataFrame({"data_vars": PLAIN}),
    "clock times": CLOCKS,
    "xarray": xr.DataArray(PLAIN),
    "xarray dataset": xr.Dataset({"a": ("x", PLAIN)}),
    "polars from a column": pl.Series(PLAIN.reshape(-1, 1)),
    "polars of 128 bits": pl.Series([value * 2**40 - 2**102 for value in HUGE], dtype=pl.Int128),
    "ordered numbers": ordered(RANKS, [9, 7, 5, 3, 1, 0]),
    "list": PLAIN.tolist(),
    "tuple of floats": tuple(PLAIN / 7),
    "generator": (value for value in PLAIN),
    "strided": np.repeat(PLAIN, 3)[::3],
    "reversed": PLAIN[::-1].copy()[::-1],
    "big-endian": PLAIN.astype(">i2"),
    "big-endian float": PLAIN.astype(">f8"),
    "unaligned": unaligned(PLAIN),
    "float16": PLAIN.astype(np.float16),
    "longdouble": 1 + (PLAIN // 300) * np.finfo(np.longdouble).eps,
    "array module": array.array("h", PLAIN),
    "bytes": bytes((PLAIN // 300 + 126).tolist()),
    "beyond 64 bits": [10**400 + value for value in HUGE],
    "fractions": [Fraction(int(value), 7) for value in PLAIN],
    "Series with its own index": pd.Series(PLAIN, index=range(400, 0, -1)),
}
GAPPED = {
    "masked column": MASKED.reshape(-1, 1),
    "masked Dask": LAZY,
    "Dask in xarray": xr.DataArray(np.where(GAPS, np.nan, PLAIN)).chunk(90),
    "Dask frame": dd.from_pandas(
        pd.DataFrame({"a": pd.array(with_gaps(HUGE, None))}), npartitions=3
    ),
    "polars": pl.Series(with_gaps(HUGE, None)),
    "polars frame": pl.DataFrame({"a": [0, *with_gaps(HUGE, None)]})[1:],
    "polars Enum": pl.Series(
        with_gaps([LABELS[rank] for rank in RANKS], None), dtype=pl.Enum(LABELS)
    ),
    "polars times": pl.from_pandas(TIMES),
    "polars decimals": pl.Series(with_gaps([Decimal(value) / 100 for value in HUGE], None)),
    "Arrow": NULLABLE,
    "Arrow slices": in_chunks(NULLABLE),
    "Arrow table": pa.table({"a": in_chunks(NULLABLE)}),
    "Arrow batch": pa.record_batch({"a": pa.concat_arrays([NULLABLE] * 2)}).slice(400),
    "Arrow dictionaries": pa.chunked_array(
        [part.dictionary_encode() for part in in_chunks(NULLABLE).chunks]
    ),
    "Arrow null in a dictionary": in_chunks(NULLABLE.dictionary_encode(null_encoding="encode")),
    "Arrow order": in_chunks(ordered(with_gaps(RANKS, None), LABELS)),
    "Arrow order in parts": pa.chunked_array(
        [ordered([0], [LABELS[RANKS[0]]]), ordered(with_gaps(RANKS, 6)[1:], [*LABELS, None])]
    ),
    "Arrow runs": pc.run_end_encode(pa.concat_arrays([NULLABLE[:7], NULLABLE]))[7:],
    "Arrow dates": pa.array(with_gaps(PLAIN.tolist(), None), pa.date32()),
    "Arrow decimals": pa.array(
        with_gaps([Decimal(int(value)) for value in PLAIN], None), pa.decimal256(50, 2)
    ),
    "Arrow in pandas": pd.Series(pd.arrays.ArrowExtensionArray(NULLABLE)),
    "Arrow order in pandas": pd.arrays.ArrowExtensionArray(ordered(with_gaps(RANKS, None), LABELS)),
    "time zone": TIMES.dt.tz_convert("Asia/Tokyo"),
    "time zone as an index": pd.DatetimeIndex(TIMES),
    "timestamps as objects": TIMES.astype(object),
    "periods": pd.Series(with_gaps([pd.Period("2000-01") + int(rank) for rank in RANKS], pd.NaT)),
    "dates": with_gaps([dt.date(2000, 1, 1 + rank) for rank in RANKS], None),
    "huge categories": pd.Series(with_gaps(HUGE, None), dtype="Int64").astype("category"),
    "sparse": pd.Series(with_gaps(PLAIN, np.nan), dtype="Sparse[float]"),
    "NaN": np.where(GAPS, np.nan, PLAIN),
    "masked": np.ma.array(HUGE, mask=GAPS),
    "masked and strided": np.ma.array(np.repeat(HUGE, 2), mask=np.repeat(GAPS, 2))[::2],
    "None": with_gaps(HUGE, None),
    "NaN among huge integers": with_gaps(HUGE, float("nan")),
    "decimals": with_gaps([Decimal(value) for value in HUGE], Decimal("NaN")),
    "NaT": np.array(with_gaps(HUGE, "NaT"), dtype=">M8[ns]"),
    "nullable integers": pd.Series(with_gaps(HUGE, None), dtype="Int64"),
    "nullable unsigned": pd.array(with_gaps([2 * value for value in HUGE], None), dtype="UInt64"),
    "nullable floats": pd.Series(with_gaps(PLAIN, None), dtype="Float32"),
    "objects with NA": pd.Series(with_gaps(HUGE, pd.NA), dtype=object),
    "categories": pd.Series(with_gaps(PLAIN, None), dtype="category"),
    "ordered categories": pd.Categorical.from_codes(
        with_gaps(PLAIN // 300 + 3, -1), list("fedcba"), ordered=True
    ),
}


@pytest.mark.parametrize("name", [*SAME, *GAPPED])
def test_containers(name):
    expected = opsquares.find(opsquares.Sequence(PLAIN, GAPS if name in GAPPED else None))
    assert len(expected) > 300
    assert np.array_equal(opsquares.find({**SAME, **GAPPED}[name]), expected)


def test_gaps_and_large_integers_survive_each_container():
    nullable = [2**53, 2**53 + 1, None]
    masked = da.from_array(np.ma.masked_equal([1, 2, -999, 3], -999), chunks=2, asarray=False)
    encoded = pa.chunked_array([pa.array([1, 2, None, 3]).dictionary_encode()])
    for values in [pl.Series(nullable), pa.array(nullable), masked, encoded]:
        assert opsquares.find(values).tolist() == [(0, 1)]


def test_biopython():
    for text in [Seq("acGTN"), MutableSeq("ACGTN"), SeqRecord(Seq("ACGTN"))]:
        assert opsquares.count(opsquares.Sequence.from_dna(text)) == 4


def test_edges():
    assert (
        opsquares.count(pa.array([None, None]))
        == opsquares.count(pa.chunked_array([], "int8"))
        == 0
    )
    assert opsquares.count(pl.Series([False, True, None])) == 1
    assert opsquares.count(opsquares.Sequence([1, 2, 3], pl.Series([False, False, None]))) == 1
    assert opsquares.find([]).dtype.names == ("start", "arm")
    assert opsquares.find_spans([None]).dtype == opsquares.SPAN_DTYPE
    assert opsquares.count([False, True, False, True], kinds="exact") == 1
    assert opsquares.count(pd.Series([False, True, None], dtype="boolean")) == 1
    assert opsquares.count([-1, 2**63, 2**63 + 1]) == 2
    assert opsquares.count([2.0**62, 2**62 + 1, None, 0.0, -0.0]) == 1
    assert opsquares.count(range(10), max_arm=10**30) == 25


@pytest.mark.parametrize(
    ("values", "error", "message"),
    [
        ("ACGT", TypeError, "from_dna"),
        (["1", "2"], TypeError, "real numbers"),
        ([1, None, "x"], TypeError, "position 2"),
        ([1j], TypeError, "complex"),
        ({1, 2}, TypeError, "not a set"),
        (5, ValueError, "one dimension"),
        (np.zeros((2, 2)), ValueError, "one dimension"),
        (pd.DataFrame({"a": [1], "b": [2]}), ValueError, "2 columns"),
        (pl.DataFrame({"a": [1], "b": [2]}), ValueError, "2 columns"),
        (xr.Dataset({"a": ("x", [1]), "b": ("x", [2])}), ValueError, "2 columns"),
        (pa.array([[1, 2], [3]]), ValueError, "Collection"),
        ([[1, 2], [3]], ValueError, "Collection"),
        (pl.Series(["b", "a"], dtype=pl.Categorical), TypeError, "strings have no order"),
        (pd.Series(["b", "a"], dtype="category"), TypeError, "real number"),
        (pa.array(["b", "a"]), TypeError, "strings have no order"),
        (Seq("ACGT"), TypeError, "from_dna"),
        ([1, dt.date(2000, 1, 1)], TypeError, "no order in common"),
        (
            pa.chunked_array([ordered([0], ["a", "b"]), ordered([0], ["b", "a"])]),
            ValueError,
            "no order in common",
        ),
    ],
)
def test_what_is_no_series(values, error, message):
    with pytest.raises(error, match=message):
        opsquares.find(values)


@pytest.mark.parametrize("text", ["ACé!", b"AC\nG"])
def test_bad_dna_has_its_position(text):
    with pytest.raises(opsquares.InvalidDNAError, match="position 2") as caught:
        opsquares.Sequence.from_dna(text)
    assert caught.value.position == 2


@pytest.mark.parametrize("holder", [list, tuple, iter, lambda items: np.array(items, object)])
def test_times_of_different_units_keep_their_order(holder):
    day, span = np.datetime64, np.timedelta64
    dates = [day("1000"), day(1, "as"), dt.date(2000, 2, 29), day("2000-03")]
    dates += [
        day("2020-01-01", "ns"),
        pd.Timestamp("2020-01-01 00:00:00.000000001"),
        day("3000-01-01"),
    ]
    spans = [span(-200_000, "D"), span(1, "ns"), dt.timedelta(1), span(200_000, "D")]
    for rising in [dates, dates[-1:-4:-2][::-1], spans, spans[1::2]]:
        assert opsquares.order_code(holder(rising))["less"].tolist() == list(range(len(rising)))
    assert opsquares.count(holder([day("2020"), day("2020-01-01", "ns"), day("NaT")])) == 0
    for mixed in [[span(1, "s"), 5], [span(1, "M"), span(30, "D")]]:
        with pytest.raises(TypeError, match="no order in common"):
            opsquares.count(holder(mixed))
