"""The answers that every binding must give."""

from pathlib import Path

import numpy as np

import opsquares


def read_values(name, words):
    dtype = np.dtype(f"{name[0]}{int(name[1:]) // 8}")
    parse = float if dtype.kind == "f" else int
    values = np.array([0 if word == "gap" else parse(word) for word in words], dtype)
    return np.ma.array(values, mask=[word == "gap" for word in words])


def streamed(values, min_arm, max_arm, kinds, **_):
    return opsquares.Stream(min_arm=min_arm, max_arm=max_arm or 64, kinds=kinds).push(values)


def operations(sequence, options):
    index = opsquares.Index(sequence)
    halves = opsquares.Collection(sequence, [0, len(sequence) // 2, len(sequence)])
    return {
        "runs": lambda copies, length: opsquares.find_runs(
            sequence, min_copies=copies, min_length=length, **options
        ),
        "count_by_arm": lambda: opsquares.count_by_arm(sequence, **options),
        "halves_counts": lambda: halves.counts(**options),
        "halves_squares": lambda: halves.find(**options),
        "halves_runs": lambda: halves.find_runs(**options),
        "stream": lambda: streamed(sequence, **options),
        "scan": lambda *pattern: opsquares.matches(sequence, pattern),
        "motifs": lambda count, closed: index.motifs(count, ["maximal", "closed"][closed]),
        "squares": lambda: opsquares.find(sequence, **options),
        "spans": lambda: opsquares.find_spans(sequence, **options),
        "count": lambda: opsquares.count(sequence, **options),
        "longest": lambda: opsquares.longest(sequence, **options) or [],
        "lce": index.lce,
        "isomorphic": index.isomorphic,
        "same_fingerprint": lambda i, j, level: (
            index.fingerprint(i, level) == index.fingerprint(j, level)
        ),
        "code": index.code,
        "matches": lambda *pattern: index.find(pattern),
        "order_code": lambda: opsquares.order_code(sequence),
        "borders": lambda: opsquares.borders(sequence),
        "periods": lambda: opsquares.periods(sequence),
    }


def test_vectors():
    checked = 0
    for line in (Path(__file__).parents[2] / "vectors.txt").read_text().splitlines():
        question, _, expected = line.partition("=")
        match question.split():
            case [] | ["#", *_]:
                pass
            case ["values", name, *words]:
                sequence = read_values(name, words)
            case ["dna", text]:
                sequence = opsquares.Sequence.from_dna(text)
            case ["query", kinds, distinct, engine, low, high]:
                options = {"kinds": kinds, "distinct": distinct, "engine": engine}
                options |= {"min_arm": int(low), "max_arm": int(high) or None}
            case [operation, *arguments]:
                found = operations(sequence, options)[operation](*map(int, arguments))
                assert np.ravel(np.asarray(found).tolist()).tolist() == list(
                    map(int, expected.split())
                ), line
                checked += 1
    assert checked >= 100
