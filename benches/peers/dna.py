"""Made DNA with planted repeats, and each tool that looks for them."""

import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytrf

import opsquares


class Row(NamedTuple):
    start: int
    end: int
    period: int


def random_bases(random: np.random.Generator, length: int) -> str:
    return "".join(random.choice(list("ACGT"), length))


def mutated(random: np.random.Generator, bases: str, indels: float) -> str:
    def copy_of(base: str, luck: float) -> str:
        if luck < indels:
            return "" if luck < indels / 2 else base + random_bases(random, 1)
        return "ACGT".replace(base, "")[random.integers(3)] if luck < indels + 0.08 else base

    return "".join(map(copy_of, bases, random.random(len(bases))))


def with_planted(random: np.random.Generator, count: int, indels: float) -> tuple[str, list[Row]]:
    """Each has a unit of 2 to 100 bases, and at least 4 copies and 60 bases."""
    bases, planted = random_bases(random, 500), list[Row]()
    while len(planted) < count:
        unit = random_bases(random, round(2 * 50 ** random.random()))
        if unit not in (2 * unit)[1:-1]:
            copies = max(4, -(-60 // len(unit))) + int(random.integers(8))
            repeat = mutated(random, copies * unit, indels)
            planted.append(Row(len(bases), len(bases) + len(repeat), len(unit)))
            bases += repeat + random_bases(random, 500)
    return bases, planted


def found_whole(rows: list[Row], planted: list[Row]) -> float:
    """The percentage for which one row has the period, and shares 80% of their joint extent."""

    def fits(row: Row, truth: Row) -> bool:
        shared = min(row.end, truth.end) - max(row.start, truth.start)
        joint = max(row.end, truth.end) - min(row.start, truth.start)
        return row.period == truth.period and shared >= 0.8 * joint

    return 100 * sum(any(fits(row, truth) for row in rows) for truth in planted) / len(planted)


def lines_of(command: str, bases: str) -> list[list[str]]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.fa").write_text(f">made\n{bases}\n")
        # TRF's status is not 0 even when all is well, so errors show only in what it writes.
        done = subprocess.run(command.split(), cwd=folder, capture_output=True, text=True)
    if done.stderr:
        raise RuntimeError(f"{command}: {done.stderr}")
    return [line.split() for line in done.stdout.splitlines() if not line.startswith("@")]


def ours(bases: str) -> list[Row]:
    rows = opsquares.find_repeats(opsquares.Sequence.from_dna(bases), kinds="exact")
    ends, periods = rows["start"] + rows["length"], rows["period"].astype(int)
    return list(map(Row, rows["start"].tolist(), ends.tolist(), periods.tolist()))


def trf(weights: str) -> Callable[[str], list[Row]]:
    return lambda bases: [
        Row(int(first) - 1, int(last), int(period))
        for first, last, period, *_ in lines_of(f"trf in.fa {weights} 500 -h -ngs", bases)
    ]


def tantan(bases: str) -> list[Row]:
    return [Row(*map(int, line[1:4])) for line in lines_of("tantan -f4 in.fa", bases)]


def by_pytrf(bases: str) -> list[Row]:
    found = pytrf.ATRFinder("made", bases, max_motif=100)
    return [Row(row.start - 1, row.end, row.type) for row in found]


TOOLS: dict[str, Callable[[str], list[Row]]] = {
    "opsquares": ours,
    "TRF": trf("2 7 7 80 10 50"),
    "TRF, lenient": trf("2 5 7 80 10 30"),
    "tantan": tantan,
    "pytrf": by_pytrf,
}
