"""Every layout of Arrow against `to_pylist`."""

import datetime
import decimal
import subprocess
import sys
import tracemalloc

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pytest

import opsquares

NUMBERS = [None if at % 11 == 7 else at * at // 3 % 5 for at in range(60)]
WHOLE = pa.array(NUMBERS)
DAYS = [None if n is None else datetime.date(2000, 1, 1 + n) for n in NUMBERS]
TAGS = pa.array([at % 3 // 2 for at in range(60)], pa.int8())
HALVES = pa.array([None if n is None else n / 2 for n in NUMBERS])


def decimals(kind):
    return pa.array([None if n is None else decimal.Decimal(n - 2) / 10 for n in NUMBERS], kind)


def encodings(plain):
    """The same rows, and others of them, under each layout that wraps an array."""
    codes = pa.array(
        [None if at % 13 == 5 else at * 7 % len(plain) for at in range(60)], pa.uint8()
    )
    ends = pa.array(np.arange(1, len(plain)) * 2, pa.int16())
    yield plain
    yield pa.DictionaryArray.from_arrays(codes, plain)
    yield pa.RunEndEncodedArray.from_arrays(ends, plain[1:])
    yield pa.StructArray.from_arrays(
        [plain], ["only"], mask=pa.array(np.arange(len(plain)) % 9 == 4)
    )


def slices(array):
    yield from [array, array[3:], array[9:20], array[5:5]]
    yield pa.chunked_array([array[:1], array[1:18], array[18:18], array[18:]])


def rows_of(array):
    return [row["only"] if isinstance(row, dict) else row for row in array.to_pylist()]


COLUMNS = {
    **{str(kind): WHOLE.cast(kind) for kind in ["i1", "u2", "i4", "u8", "f4", "f8", "bool"]},
    **{str(kind): decimals(kind) for kind in [pa.decimal32(5, 1), pa.decimal64(9, 2)]},
    **{str(kind): decimals(kind) for kind in [pa.decimal128(5, 1), pa.decimal256(50, 3)]},
    **{str(kind): WHOLE.cast(kind) for kind in [pa.duration("ms"), pa.timestamp("s", "UTC")]},
    "float16": pa.array(np.array(NUMBERS, float).astype("f2")),
    "time": WHOLE.cast(pa.time64("us")),
    "date32": pa.array(DAYS),
    "date64": pa.array(DAYS, pa.date64()),
    "null": pa.nulls(60),
    "bool8": pa.ExtensionArray.from_storage(pa.bool8(), WHOLE.cast("i1")),
    "sparse union": pa.UnionArray.from_sparse(TAGS, [WHOLE, HALVES]),
    "dense union": pa.UnionArray.from_dense(TAGS, pa.array(range(60), "i4"), [WHOLE, HALVES]),
    "runs": pc.run_end_encode(WHOLE),
}


@pytest.mark.parametrize("name", COLUMNS)
def test_columns(name):
    for array in (part for whole in encodings(COLUMNS[name]) for part in slices(whole)):
        expected = opsquares.find_spans(rows_of(array), kinds="both")
        assert np.array_equal(opsquares.find_spans(array, kinds="both"), expected), array.type


LISTS = [None if at == 6 else NUMBERS[at : at + at % 7] for at in range(30)]
STARTS, SIZES = [at * 7 % 50 for at in range(30)], [at % 9 for at in range(30)]
NESTED = {
    **{str(kind): pa.array(LISTS, kind(pa.int64())) for kind in [pa.list_, pa.large_list]},
    **{str(kind): pa.array(LISTS, kind(pa.int64())) for kind in [pa.list_view, pa.large_list_view]},
    "scattered views": pa.ListViewArray.from_arrays(STARTS, SIZES, WHOLE[1:]),
    "fixed": pa.FixedSizeListArray.from_arrays(WHOLE, 3),
    "of codes": pa.ListArray.from_arrays(range(0, 61, 3), WHOLE.dictionary_encode()),
    "of runs": pa.ListArray.from_arrays(range(0, 61, 3), COLUMNS["runs"]),
}


@pytest.mark.parametrize("name", NESTED)
def test_lists(name):
    for array in (part for whole in encodings(NESTED[name]) for part in slices(whole)):
        found, expected = map(opsquares.Collection, [array, [row or [] for row in rows_of(array)]])
        assert len(found) == len(array)
        assert np.array_equal(found.find(kinds="both"), expected.find(kinds="both")), array.type
    assert len(opsquares.Collection(NESTED[name]).find()) > 9


def test_known_answers():
    lists = pa.array([[1, 2], [3]])
    coded = pa.DictionaryArray.from_arrays([1, 0, 1], lists)
    assert opsquares.Collection(coded).counts().tolist() == [0, 1, 0]
    flags = pa.ExtensionArray.from_storage(pa.bool8(), pa.array([1, 2, 0, 1], "i1"))
    for same in [flags, np.array([1, 2, 0, 1], "u1").view(bool)]:
        assert opsquares.find(same).tolist() == [(1, 1), (2, 1)]


def test_what_has_no_order_is_refused():
    opaque = pa.ExtensionArray.from_storage(pa.opaque(pa.int64(), "id", "vendor"), WHOLE)
    tensors = pa.FixedShapeTensorArray.from_numpy_ndarray(np.zeros((3, 2, 2)))
    intervals = pa.array([(1, 2, 3)], pa.month_day_nano_interval())
    maps = pa.array([[(1, 2)]], pa.map_(pa.int8(), pa.int8()))
    for array in [opaque, tensors, intervals, maps, pa.array([b"ab"], pa.binary(2))]:
        for read in [opsquares.Sequence, opsquares.Collection]:
            with pytest.raises((TypeError, ValueError), match="no order|one dimension"):
                read(array)


@pytest.mark.parametrize("encode", [pa.array, pc.dictionary_encode, pc.run_end_encode])
def test_a_slice_reads_only_its_own_items(encode):
    lists = pa.ListArray.from_arrays(range(0, 1_000_001, 100), encode(np.arange(1_000_000)))
    tracemalloc.start()
    counts = opsquares.Collection(lists[5000:5002]).counts().tolist()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (counts, peak < 100_000) == ([2500, 2500], True)


def test_a_stream_takes_what_only_exports_arrow():
    class Exporter:
        def __arrow_c_array__(self, requested_schema=None):
            return WHOLE.__arrow_c_array__()

    assert len(opsquares.Stream(max_arm=30).push(Exporter())) == opsquares.count(WHOLE) > 0


@pytest.mark.parametrize(
    ("absent", "values"),
    [
        ("narwhals pandas polars pyarrow", "[1, None, 2, 3]"),
        ("narwhals pandas polars pyarrow", "numpy.array([1, 2])"),
        ("pandas pyarrow", "__import__('polars').Series([1, None, 2, 3])"),
        ("polars pyarrow", "__import__('pandas').array([1, None, 2, 3])"),
    ],
)
def test_each_container_needs_only_its_own_library(absent, values):
    code = f"import sys; sys.modules.update(dict.fromkeys({absent.split()}))\n"
    code += f"import numpy, opsquares; print(opsquares.count({values}))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "1\n"
