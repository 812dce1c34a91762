"""Every container of numbers gives the squares of the plain array."""

import array
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import opsquares

PLAIN = np.random.default_rng(1).integers(0, 6, 400) * 300 - 700
GAPS = np.arange(400) % 37 == 5
HUGE = [2**62 + int(value) // 300 for value in PLAIN]


def with_gaps(values, gap):
    return [gap if is_gap else value for value, is_gap in zip(values, GAPS, strict=True)]


def unaligned(values):
    return np.frombuffer(b"\0" + values.tobytes(), values.dtype, offset=1)


SAME = {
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


def test_edges():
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
        (pd.DataFrame({"a": [1, 2]}), ValueError, "one dimension"),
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
