"""How near `result.bounds` comes to best-known makespans, and what it takes on the largest inputs.

    python benchmarks/bounds.py

The published shops and the factories come from ../shared/benchmark, and need it.
"""

import csv
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scoring import print_table
from sizes import SHARED

import hbmols
from hbmols.problems.base import BaseProblem

sys.path.append(str(SHARED))
import shops

PUBLISHED = {
    "jobshop": "ft10 la21 la29 la40 abz7 ta01js ta21js ta41js ta71js",
    "flexible": "mk04 mk06 mk07 mk10 mk15 dpp07a dpp18a la21_rdata",
    "hybrid": "1 181 271 541 631 1261",
}


def read(name: str, objectives: str) -> BaseProblem:
    with tempfile.TemporaryDirectory() as folder:
        path, *flags = map(str, shops.load(name).write(Path(folder)))
        options = {f[2:]: value for f, value in zip(flags[::2], flags[1::2], strict=True)}
        return hbmols.read(path, objectives=objectives, **options)


def largest() -> Iterator[BaseProblem]:
    rng, kinds = np.random.default_rng(0), "makespan,tardiness"
    yield from (read(f"factory:{jobs}_1", kinds) for jobs in (500, 2_000, 5_000))
    yield hbmols.FlowShop(rng.integers(1, 100, (10_000, 500)), rng.integers(0, 500_000, 10_000))
    for size in (256, 1_500):
        yield hbmols.QAP(rng.integers(0, 100, (size, size)), rng.integers(0, 100, (2, size, size)))


def seconds(problem: BaseProblem) -> str:
    times = []
    for _ in range(3):
        began = time.process_time()
        problem.cost_bounds()
        times.append(time.process_time() - began)
    return f"{times[0]:.3f}, then {min(times):.3f}"


def main() -> None:
    with (shops.DATA / "records.csv").open() as file:
        records = {row["case"]: int(row["best_makespan"]) for row in csv.DictReader(file)}
    rows = []
    for kind, names in PUBLISHED.items():
        cases = [f"{kind}:{name}" for name in names.split()]
        shares = [100 * read(one, "makespan").cost_bounds()[0] / records[one] for one in cases]
        rows.append([kind, *(f"{of(shares):.1f}" for of in (np.mean, min, max))])
    print_table(["% of the best known", "Mean", "Least", "Most"], rows)
    print_table(["Size", "Seconds"], [[one.size_in_words(), seconds(one)] for one in largest()])


if __name__ == "__main__":
    main()
