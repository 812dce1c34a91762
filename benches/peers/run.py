"""Repeats against other tools, for accuracy and time: `python benches/peers/run.py [FASTA...]`.

It needs the Python package, `apt install trf tantan` and `pip install pandas pytrf scipy`. The
accuracy is on made series with known answers. The DNA is timed on each FASTA, such as a genome.
"""

import sys
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TypeVar

import dna
import numpy as np
import seasons

Input = TypeVar("Input")


def take_turns(tools: Mapping[str, Callable[[Input], object]], data: Input, length: int) -> None:
    best = dict.fromkeys(tools, float("inf"))
    for _ in range(3):
        for name, tool in tools.items():
            began = time.perf_counter()
            tool(data)
            best[name] = min(best[name], time.perf_counter() - began)
    print_line("ns a value", [1e9 * seconds / length for seconds in best.values()])
    print_line("times ours", [seconds / best["opsquares"] for seconds in best.values()])


def print_line(title: str, cells: list[float] | list[str]) -> None:
    shown = (cell if isinstance(cell, str) else f"{cell:.1f}" for cell in cells)
    print(f"{title:<44}" + "".join(f"{cell:>14}" for cell in shown), flush=True)


def main() -> None:
    random = np.random.default_rng(1)
    print_line("DNA: percent of planted repeats found whole", list(dna.TOOLS))
    for indels in [0, 1, 3, 6]:
        bases, planted = dna.with_planted(random, 300, indels / 100)
        shares = [dna.found_whole(tool(bases), planted) for tool in dna.TOOLS.values()]
        print_line(f"8% substitutions, {indels}% indels", shares)
    bases = dna.random_bases(random, 10**6)
    marked = [sum(row.end - row.start for row in tool(bases)) / 1e4 for tool in dna.TOOLS.values()]
    print_line("percent of random bases marked", [f"{share:.3f}" for share in marked])
    take_turns(dna.TOOLS, bases, len(bases))
    for path in sys.argv[1:]:
        lines = Path(path).read_text().splitlines()
        bases = "".join("N" if line.startswith(">") else line for line in lines).upper()
        print(path)
        take_turns({name: dna.TOOLS[name] for name in ("opsquares", "TRF")}, bases, len(bases))

    print_line("\nSeasons: percent with the right answer", list(seasons.TOOLS))
    for name, (make, period) in seasons.CASES.items():
        series = [make(random) for _ in range(200)]
        shares = [
            100 * float(np.mean([seasons.is_right(tool(values), period) for values in series]))
            for tool in seasons.TOOLS.values()
        ]
        print_line(name, shares)
    for name, values in [
        ("a walk", seasons.walk(random, 10**6)),
        ("a noisy sine", seasons.sine(random, 24, 10**6)),
    ]:
        print(f"a million values of {name}")
        take_turns(seasons.TOOLS, values, len(values))
    short = np.array([seasons.sine(random, random.uniform(5, 30), 200) for _ in range(10_000)])
    tools = seasons.tools_for_many(short)
    print_line("10,000 noisy seasons of 200 values", list(tools))
    take_turns(tools, short, short.size)


if __name__ == "__main__":
    main()
