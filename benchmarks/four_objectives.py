"""Is the cost of exact contributions why `hbmols` loses to `ibmols-eps` with four objectives?"""

import argparse
import itertools
from pathlib import Path

import numpy as np
from scoring import print_table, run_all, scorer

import hbmols

BUDGETS = {"time": 1, "evaluations": 1_000_000}
ALGORITHMS = ("hbmols", "ibmols-eps")
SEEDS = range(3)


def front(sources: tuple, budget: str, algorithm: str, seed: int) -> np.ndarray:
    options = {budget: BUDGETS[budget], "algorithm": algorithm, "seed": seed, "threads": 1}
    return hbmols.solve(hbmols.read(*sources), **options).objectives


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("qaplib", type=Path, nargs="?", help="a folder with esc16a.dat and so on")
    folder = parser.parse_args().qaplib
    instances = {size: (f"{size}_01", f"{size}_02") for size in ("20_05", "30_10", "50_05")}
    if folder:
        instances |= {n: tuple(folder / f"{n}{x}.dat" for x in "abcd") for n in ("esc16", "esc32")}
    fronts = run_all(front, itertools.product(instances.values(), BUDGETS, ALGORITHMS, SEEDS))
    columns, rows = list(itertools.product(BUDGETS, ALGORITHMS)), []
    for name, sources in instances.items():
        score = scorer([found for job, found in fronts.items() if job[0] == sources])
        means = (
            np.mean([score(fronts[sources, *column, seed]) for seed in SEEDS]) for column in columns
        )
        rows.append([name, *(f"{100 - mean:.2f}" for mean in means)])
    print_table(["", *(f"`{algorithm}`, equal {budget}" for budget, algorithm in columns)], rows)


if __name__ == "__main__":
    main()
