"""Runs, matches, spectra, streams and collections."""

import math

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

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
    for lossy in [[1, 1.5], 2**63, np.array([2.0**63]), 10**400]:
        with pytest.raises(ValueError, match="int64 cannot hold"):
            stream.push(lossy)
    assert stream.push(pl.Series([None, *map(float, FIFTH)])).tolist() == [(11, 4)]
    with pytest.raises(ValueError, match="float64 cannot hold"):
        opsquares.Stream(max_arm=1, dtype=float).push(np.array([2**53 + 1]))
    assert len(opsquares.Stream(max_arm=9).push(range(20_000))) == opsquares.count(
        range(20_000), max_arm=9
    )


ROWS = np.random.default_rng(2).integers(0, 3, (40, 30)) + 2**62
MANY = {
    "matrix": ROWS,
    "transposed": ROWS.T.copy().T,
    "lists": ROWS.tolist(),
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
