"""Iteration, errors, and long searches."""

import copy
import gc
import itertools
import multiprocessing
import os
import re
import signal
import subprocess
import sys
import threading
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pytest

import opsquares

WALK = np.random.default_rng(1).normal(size=300_000).cumsum()


def search_for_hours(**options):
    return opsquares.count(np.arange(10**6), engine="paper", **options)


@pytest.mark.parametrize("folder", [1, 3], ids=["package", "project"])
def test_the_readme_example(folder):
    readme = (Path(__file__).parents[folder] / "README.md").read_text()
    examples = re.findall(r"```python\n([^`]*)```\s*```text\n(.*?)```", readme, re.DOTALL)
    program, printed = ("".join(parts) for parts in zip(*examples, strict=True))
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == printed
    assert opsquares.__version__ == version("opsquares")
    assert opsquares.backend() in {"avx512", "avx2", "neon", "portable"}


def test_iterators_outlive_their_sequence():
    values = WALK[:30_000]
    squares, spans = (
        opsquares.iter_squares(copy.copy(opsquares.Sequence(values))),
        opsquares.iter_spans(values),
    )
    first = next(squares)
    gc.collect()
    assert [first, *squares] == opsquares.find(values).tolist()
    assert list(spans) == opsquares.find_spans(values).tolist()
    assert (first.left, first.right) == (slice(0, 1), slice(1, 2))
    for size in [1, 5, 25, 26]:
        batches = list(opsquares.iter_batches(range(10), size))
        assert max(map(len, batches)) == min(size, 25)
        assert np.array_equal(np.concatenate(batches), opsquares.find(range(10)))


def test_a_result_too_large_points_to_spans_and_iteration():
    ramp = opsquares.Sequence(np.arange(400_000))
    with pytest.raises(MemoryError, match=r"40,000,000,000 squares.*find_spans.*iter_batches"):
        opsquares.find(ramp)
    assert opsquares.find_spans(ramp)["count"].sum() == 4 * 10**10
    assert list(itertools.islice(opsquares.iter_squares(ramp), 2)) == [(0, 1), (0, 2)]


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (
            lambda: opsquares.iter_squares([], min_arm=3, max_arm=2),
            ValueError,
            "arm range is empty",
        ),
        (
            lambda: opsquares.iter_spans([], engine="paper", kinds="both"),
            ValueError,
            "paper's engine",
        ),
        (lambda: opsquares.find([], min_arm=-1), ValueError, "min_arm cannot be negative"),
        (lambda: opsquares.find([], kinds="odd"), ValueError, "kinds is 'odd'"),
        (lambda: opsquares.find([], minarm=2), TypeError, "minarm"),
        (lambda: opsquares.find([], max_arm=2.5), TypeError, "max_arm must be an integer"),
        (lambda: opsquares.find([], kinds=["order"]), ValueError, "kinds is .*'exact'"),
        (lambda: opsquares.find([], cancel=True), TypeError, "cancel must be"),
        (lambda: opsquares.find([], min_copies=3), TypeError, "no option 'min_copies'"),
        (lambda: opsquares.iter_runs([], distinct="words"), ValueError, "not to runs"),
        (lambda: opsquares.Index([1]).motifs(1), ValueError, "min_count must be 2 or more"),
        (lambda: opsquares.Sequence([1, 2], [True]), ValueError, "shape"),
        (lambda: opsquares.borders([1, None]), ValueError, "gap"),
        (lambda: opsquares.Index([1, 2]).lce(2**64, 0), IndexError, "outside"),
        (lambda: opsquares.Index([1, 2]).fingerprint(0, 2**32), IndexError, "outside"),
        (lambda: opsquares.Index([1, 2]).find([]), ValueError, "empty"),
        (lambda: copy.deepcopy(opsquares.Index([1])), TypeError, "cannot be pickled"),
    ],
)
def test_errors(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_ctrl_c_ends_a_search():
    # A shell starts its background jobs with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT])
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        search_for_hours()
    assert "opsquares" not in [thread.name for thread in threading.enumerate()]


def test_another_thread_runs_and_can_cancel():
    cancel = threading.Event()
    threading.Timer(0.5, cancel.set).start()
    with pytest.raises(opsquares.CancelledError):
        search_for_hours(cancel=cancel)
    with pytest.raises(opsquares.CancelledError):
        opsquares.Index([1], cancel=cancel)


def test_progress_comes_on_the_calling_thread_and_may_raise():
    readings = []
    opsquares.Index(
        WALK, progress=lambda done: readings.append((done, threading.get_ident(), gc.collect(0)))
    )
    fractions, threads, _ = zip(*readings, strict=True)
    assert (fractions[0], fractions[-1], set(threads)) == (0, 1, {threading.get_ident()})
    assert list(fractions) == sorted(fractions)
    with pytest.raises(ZeroDivisionError):
        search_for_hours(progress=lambda done: 1 / (done == 0))


def test_progress_bar(capsys):
    opsquares.find(WALK, progress=True)
    assert "opsquares: 100%" in capsys.readouterr().err


def count_on_two_threads():
    return opsquares.count(WALK, threads=2)


def test_a_fork_after_a_threaded_search():
    expected = count_on_two_threads()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(count_on_two_threads).get(60) == expected == opsquares.count(WALK)


def test_numpy_integers_pass_as_options_and_pass_mypy(tmp_path):
    program = tmp_path / "typed.py"
    program.write_text(
        "import numpy as np, opsquares\n"
        "runs = opsquares.find_runs([1, 2], max_arm=np.int8(9), min_copies=np.uint64(2))\n"
        "print(len(runs), opsquares.Index([1, 2]).lce(np.intp(0), runs['period'][0]))\n"
    )
    assert subprocess.check_output([sys.executable, program], text=True) == "1 1\n"
    subprocess.run([sys.executable, "-m", "mypy", "--strict", program], cwd=tmp_path, check=True)


def test_numpy_is_the_only_package_that_is_needed():
    program = "import sys, numpy; old = set(sys.modules); import opsquares;"
    program += "print(*set(sys.modules) - old)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert {name.split(".")[0] for name in loaded} - sys.stdlib_module_names <= {
        "numpy",
        "opsquares",
    }


def test_a_sequence_is_made_on_threads_or_cancelled():
    gaps = np.arange(len(WALK)) % 1000 == 0
    one, three = opsquares.Sequence(WALK, gaps), opsquares.Sequence(WALK, gaps, threads=3)
    assert np.array_equal(opsquares.find(one), opsquares.find(three))
    cancel = threading.Event()
    cancel.set()
    with pytest.raises(opsquares.CancelledError):
        opsquares.Sequence([1, 2], cancel=cancel)
    with pytest.raises(opsquares.ArgumentError, match="threads cannot be negative"):
        opsquares.Sequence([1, 2], threads=-1)
