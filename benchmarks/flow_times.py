"""How far the ends of large flow shops' fronts are above the best-known values, in percent.

The file has Taillard's instances, with the columns name, best_makespan and best_flowtime.
"""

import argparse
import csv
from pathlib import Path

import numpy as np

import hbmols

NAMES, SEEDS = ("ta081", "ta091", "ta101", "ta111"), (1, 2, 3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--time", type=float, default=5)
    options = parser.parse_args()
    with options.file.open() as file:
        rows = {row["name"]: row for row in csv.DictReader(file)}
    for name in NAMES:
        problem = hbmols.read(name, objectives="makespan,flowtime")
        runs = (hbmols.solve(problem, time=options.time, seed=seed, threads=1) for seed in SEEDS)
        ends = np.mean([run.objectives.min(axis=0) for run in runs], axis=0)
        best = [int(rows[name][column]) for column in ("best_makespan", "best_flowtime")]
        makespan, flow_time = 100 * (ends / best - 1)
        print(f"{name}: makespan {makespan:.2f} %, flow time {flow_time:.2f} %", flush=True)


if __name__ == "__main__":
    main()
