"""Runs, matches, spectra, streams and collections."""

import copy
import math
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

import opsquares

FIFTH = [67, 67, 67, 63, 65, 65, 65, 62]
NOISE = np.random.default_rng(1).normal(size=3000)


def test_runs_and_results_beyond_the_first_guess():
    (run,) = opsquares.iter_runs(FIFTH, min_length=8)
    assert (run, FIFTH[run.unit], FIFTH[run.extent], run.copies) == (
        (0, 4, 8, 1),
        FIFTH[:4],
        FIFTH,
        2,
    )
    ramp = np.arange(30_000)
    assert np.array_equal(opsquares.matches(ramp, [1.5, 2.5]), ramp[:-1])
    assert opsquares.count_matches(ramp, [1, 2, 3]) == 29_998
    assert len(opsquares.Collection([ramp[:300]]).find(distinct="words")) == 22_500


def test_shuffled_values_give_the_expected_counts():
    readings = []
    table = opsquares.spectrum(NOISE, progress=readings.append, max_arm=5)
    expected = [(3001 - 2 * arm) / math.factorial(arm) for arm in table["arm"]]
    assert np.allclose(table["mean"], expected, rtol=0.05)
    assert np.array_equal(table["count"], opsquares.count_by_arm(NOISE, max_arm=5)[1:])
    assert np.all((table["low"] <= table["mean"]) & (table["mean"] <= table["high"]))
    assert (readings[0], readings[-1], sorted(readings)) == (0, 1, readings)
    assert np.array_equal(table, opsquares.spectrum(NOISE, max_arm=5))
    assert not np.array_equal(table, opsquares.spectrum(NOISE, max_arm=5, seed=1))


def test_wandering_is_chance_only_against_shuffled_steps():
    walk = NOISE.cumsum()
    walk[100:120] = walk[80:100] + 3
    values, steps = (
        opsquares.spectrum(walk, shuffle=shuffle, min_arm=5) for shuffle in ("values", "steps")
    )
    assert (values["arm"][0], values["p_value"][0], steps["p_value"][20 - 5]) == (5, 0.005, 0.005)
    assert steps["p_value"][0] > 0.01


@pytest.mark.parametrize("shuffle", ["values", "steps"])
def test_gaps_stay_in_place_and_ties_stay_ties(shuffle):
    table = opsquares.spectrum([1, 2, 3, None, 4, 5, 6, None, 7], shuffle=shuffle)
    assert table.tolist() == [(1, 4, 4, 4, 4, 1)]
    cents = 1000 + np.sign(NOISE).cumsum().astype(int)
    options = {"shuffle": shuffle, "surrogates": 9, "kinds": "exact"}
    expected = opsquares.spectrum(cents, **options)
    for same in [cents / 100, (cents / 100).astype("f4"), cents * 2**52, cents.astype("u2")]:
        assert np.array_equal(opsquares.spectrum(same, **options), expected)
    assert len(opsquares.spectrum([], shuffle=shuffle)) == 0


def test_a_stream_takes_values_one_by_one_or_together():
    stream = opsquares.Stream(min_arm=3, max_arm=np.int8(64))
    assert len(stream.push([None, np.nan])) == 0
    assert [stream.push(2**62 + pitch).tolist() for pitch in FIFTH] == [[]] * 7 + [[(2, 4)]]
    for lossy in [[1, 1.5], [-1, 2**63], 10**400]:
        with pytest.raises(ValueError, match="int64 cannot hold"):
            stream.push(lossy)
    assert stream.push(pl.Series([None, *map(float, FIFTH)])).tolist() == [(11, 4)]
    with pytest.raises(ValueError, match="float64 cannot hold"):
        opsquares.Stream(max_arm=1, dtype=float).push(np.array([2**53 + 1]))
    assert len(opsquares.Stream(max_arm=9).push(range(20_000))) == opsquares.count(
        range(20_000), max_arm=9
    )


def test_a_stream_changes_its_type_while_no_value_is_rounded():
    random = np.random.default_rng(1)
    parts = [(0, 1), (0, 0.5), (0, 1), (2**62, 1), (0, 1), (2**63, 1), (0, 1), (-2, 1), (0, 0.25)]
    values = [
        None if step == 3 else level + unit * step
        for level, unit in parts
        for step in random.choice(4, 400, p=[0.33, 0.33, 0.33, 0.01]).tolist()
    ]
    for size in [1, 7, 100]:
        stream = opsquares.Stream(max_arm=6, kinds="both")
        pushed = [stream.push(values[at : at + size]) for at in range(0, len(values), size)]
        expected = opsquares.find(values, max_arm=6, kinds="both").tolist()
        assert sorted(np.concatenate(pushed).tolist()) == expected
    stream = opsquares.Stream(max_arm=2)
    assert [len(stream.push(value)) for value in [20, 20.5, np.int8(21), np.array(22)]] == [
        0,
        1,
        1,
        2,
    ]
    with pytest.raises(ValueError, match="int64 cannot hold"):
        opsquares.Stream(max_arm=2, dtype=int).push(20.5)


def test_periods_are_arms():
    assert opsquares.find_runs(FIFTH, min_period=2, max_period=4).tolist() == [(0, 4, 8, 1)]
    assert len(opsquares.Collection([FIFTH]).find_runs(min_period=2, max_period=3)) == 0


def test_copies_are_safe_or_refused():
    stream = opsquares.Stream(max_arm=2)
    held = [opsquares.Sequence(FIFTH), opsquares.Index(FIFTH), opsquares.Collection([FIFTH])]
    for one in [*held, stream]:
        for duplicate in [copy.deepcopy, pickle.dumps] + [copy.copy] * (one is stream):
            with pytest.raises(TypeError, match="cannot be"):
                duplicate(one)
    assert opsquares.count(copy.copy(opsquares.Sequence(FIFTH))) == 4


def test_records_hold_no_stray_bytes():
    for _ in range(5):
        np.full(1 << 14, 255, np.uint8).copy()
        many = opsquares.Collection([NOISE[:99]])
        for rows in [
            opsquares.find_spans(NOISE),
            opsquares.find_runs(NOISE[:99]),
            many.find_runs(),
        ]:
            assert not rows.view(np.uint8).reshape(len(rows), -1)[:, -4:].any()


ROWS = np.random.default_rng(2).integers(0, 3, (40, 30)) + 2**62
MANY = {
    "matrix": ROWS,
    "transposed": ROWS.T.copy().T,
    "lists": ROWS.tolist(),
    "mapping": {f"row {at}": row for at, row in enumerate(ROWS)},
    "cases": ROWS[:, None, :],
    "list of cases": list(ROWS[:, None, :]),
    "arrays": list(ROWS),
    "generator": (pd.Series(row) for row in ROWS),
    "mixed": [row if at % 2 else (row - 2**62) / 2 for at, row in enumerate(ROWS)],
    "frame": pd.DataFrame(ROWS).astype({0: "Int64", 1: np.uint64}),
    "groups": pl.DataFrame({"key": np.arange(1200) // 30, "a": ROWS.ravel()})
    .group_by("key", maintain_order=True)
    .agg("a")
    .select("a"),
    "Arrow": pa.chunked_array([pa.array([[7], *ROWS.tolist()])[1:9], pa.array(ROWS.tolist()[8:])]),
}


@pytest.mark.parametrize("name", [*MANY, "offsets"])
def test_a_collection_is_its_series_one_by_one(name):
    arguments = (MANY[name],) if name in MANY else (ROWS.ravel(), range(0, 1201, 30))
    many = opsquares.Collection(*arguments)

    def each(search, **options):
        return [
            (at, *found) for at, row in enumerate(ROWS) for found in search(row, **options).tolist()
        ]

    assert many.counts().tolist() == [opsquares.count(row) for row in ROWS]
    assert (
        many.find().tolist()
        == np.concatenate([*many.iter_batches(99)]).tolist()
        == each(opsquares.find)
    )
    assert many.find(distinct="words").tolist() == each(opsquares.find, distinct="words")
    assert many.find_runs(kinds="both").tolist() == each(opsquares.find_runs, kinds="both")


COLUMNS = {"a": [2**62, 2**62 + 1, None, 5], "b": [0.5, 0.25, 0.125, 0.0], "c": [True] * 4}


@pytest.mark.parametrize(
    "frame",
    [
        COLUMNS,
        pd.DataFrame({name: pd.array(values) for name, values in COLUMNS.items()}),
        pl.DataFrame(COLUMNS),
        pa.concat_tables([pa.table(COLUMNS)[:1], pa.table(COLUMNS)[1:]]),
        pa.record_batch(COLUMNS),
    ],
)
def test_a_series_in_each_column(frame):
    many = opsquares.Collection.from_columns(frame)
    assert (many.names, many.counts().tolist()) == (("a", "b", "c"), [1, 4, 0])


def test_columns_of_matrices_and_names_of_dna():
    for matrix in [ROWS.T, ROWS.T.tolist()]:
        many = opsquares.Collection.from_columns(matrix)
        assert (many.names, many.find().tolist()) == (
            None,
            opsquares.Collection(ROWS).find().tolist(),
        )
    for texts in [{"ACT": "CAGCAGCAG"}, [SeqRecord(Seq("CAGCAGCAG"), id="ACT")]]:
        many = opsquares.Collection.from_dna(texts)
        assert (many.names, many.find_runs(kinds="exact").tolist()) == (("ACT",), [(0, 0, 3, 9, 2)])


def test_collections_keep_gaps_and_empty_series():
    masked = np.ma.masked_equal([[1, 2, 9], [9, 9, 9]], 9)
    for series in [masked, list(masked), [[1, 2, None], []], pa.array([[1, 2, None], None])]:
        assert opsquares.Collection(series).counts().tolist() == [1, 0]
    assert opsquares.Collection.from_dna(["acN", b""]).counts().tolist() == [1, 0]
    assert len(opsquares.Collection([]).find()) == 0


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: opsquares.Collection([1, 2]), ValueError, "in series 0"),
        (lambda: opsquares.Collection(["AC"]), TypeError, "from_dna"),
        (lambda: opsquares.Collection([1, 2], [0, -1, 2]), ValueError, "never fall"),
        (lambda: opsquares.Collection([1, 2], [0, 0.5, 2]), ValueError, "integers"),
        (lambda: opsquares.Collection.from_dna(["AC", "", "A!"]), ValueError, "1 of series 2"),
        (lambda: opsquares.Collection.from_dna(Seq("CAG")), TypeError, "for one"),
        (lambda: opsquares.Collection.from_dna(SeqRecord(Seq("CAG"))), TypeError, "for one"),
        (lambda: opsquares.Collection.from_dna(pd.DataFrame({"A": ["C"]})), TypeError, "column"),
        (lambda: opsquares.Collection(pl.DataFrame(COLUMNS)), ValueError, "from_columns"),
        (lambda: opsquares.Collection(np.zeros((2, 3, 4))), ValueError, "one channel"),
        (lambda: opsquares.Collection.from_columns(pl.DataFrame({"a": ["x"]})), TypeError, "'a'"),
        (lambda: opsquares.Collection.from_columns([1, 2]), ValueError, "frame or a matrix"),
        (lambda: opsquares.find_runs([1], min_arm=2, min_period=2), TypeError, "only one"),
        (lambda: opsquares.find_runs([1], min_period=3, max_period=2), ValueError, "period range"),
        (lambda: opsquares.find([1], max_period=2), TypeError, "no option"),
        (lambda: opsquares.Collection([range(400_000)]).find(), MemoryError, "find_runs"),
        (lambda: opsquares.Stream(max_arm=None), ValueError, "needs a greatest arm"),
        (lambda: opsquares.Stream(max_arm=2).push(np.zeros(1, "M8[s]")), TypeError, "not times"),
        (lambda: opsquares.spectrum([1], shuffle="both"), ValueError, "shuffle is 'both'"),
        (lambda: opsquares.spectrum([1], surrogates=0), ValueError, "surrogates must be 1"),
        (lambda: opsquares.spectrum([1], band=95), ValueError, "band must be a share"),
        (lambda: opsquares.spectrum([np.inf], shuffle="steps"), ValueError, "infinite"),
    ],
)
def test_errors(call, error, message):
    with pytest.raises(error, match=message):
        call()
