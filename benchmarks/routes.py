"""Published vehicle routes, stated as a plain function: the percent above the best known.

The argument is a folder of CVRPLIB's .vrp files, with a records.csv above it.
"""

import argparse
import csv
import re
import time
from pathlib import Path

import numpy as np
from scoring import print_table

import hbmols


def read_vrp(path: Path) -> hbmols.Problem:
    """With one vehicle more than the name says, since that is only the fewest possible."""
    text = path.read_text()
    _, places, demands, _ = re.split(r"\w+_SECTION", text)
    points = np.array(places.split(), float).reshape(-1, 3)[:, 1:]
    far = np.rint(np.linalg.norm(points[:, np.newaxis] - points, axis=2)).astype(int)
    demand = np.array(demands.split(), int)[1::2]
    capacity = int(re.findall(r"CAPACITY\s*:\s*(\d+)", text)[0])

    def distance_and_overload(routes: list[np.ndarray]) -> tuple[int, int]:
        distance = overload = 0
        for route in routes:
            here = load = 0
            for stop in route:
                distance += far[here, stop + 1]
                load, here = load + demand[stop + 1], stop + 1
            distance += far[here, 0]
            overload += max(0, load - capacity)
        return distance, overload

    space = hbmols.Routes(len(demand) - 1, 1 + int(path.stem.rpartition("-k")[2]))
    return hbmols.Problem(distance_and_overload, space, ["distance"], constraints=1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--evaluations", type=int, help="in place of 10 s")
    parser.add_argument("--seeds", type=int, default=3)
    options, rows = parser.parse_args(), []
    budget = {"evaluations": options.evaluations} if options.evaluations else {"time": 10}
    with (options.folder.parent / "records.csv").open() as file:
        records = [row for row in csv.DictReader(file) if row["kind"] == "routes"]
    for record in records:
        problem = read_vrp(options.folder / record["file"])
        hbmols.solve(problem, time=0.01, threads=1)  # which compiles
        began, seeds = time.process_time(), range(1, options.seeds + 1)
        runs = [hbmols.solve(problem, seed=seed, threads=1, **budget) for seed in seeds]
        speed = sum(run.evaluations for run in runs) / (time.process_time() - began)
        found = np.mean([run.objectives[0, 0] for run in runs])
        rows.append([record["file"], 100 * (found / int(record["best_known"]) - 1), speed / 1e6])
    rows.append(["Mean", *np.mean([row[1:] for row in rows], axis=0)])
    print_table(["Instance", "% above", "Million calls a second of processor time"], rows)


if __name__ == "__main__":
    main()
