"""`auto` against published optima and exact fronts, on one core a run.

The folder must hold qaplib/ (.dat and .sln), mqap/ (.dat and .PO), and published/taillard.csv
with the columns name, jobs, machines and best_makespan.
"""

import argparse
import csv
from pathlib import Path

import numpy as np
from scoring import run_all

import hbmols


def front(source: str | Path, objectives: str | None, seconds: float) -> np.ndarray:
    problem = hbmols.read(source, objectives=objectives)
    return hbmols.solve(problem, time=seconds, seed=1, threads=1).objectives


def report_gaps(title: str, best: dict, objectives: str | None) -> None:
    found = run_all(front, ((source, objectives, 2) for source in best))
    gaps = {
        Path(job[0]).stem: 100 * (values[0, 0] / best[job[0]] - 1) for job, values in found.items()
    }
    missed = {name: round(float(gap), 2) for name, gap in gaps.items() if gap > 0}
    print(f"{title}: best known on {len(gaps) - len(missed)} of {len(gaps)}; gaps in %: {missed}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder

    files = sorted(folder.glob("mqap/*.PO"))
    found = run_all(front, ((file.with_suffix(".dat"), None, 0.3) for file in files)).values()
    exact = (np.unique(np.loadtxt(file, int, ndmin=2)[:, -2:], axis=0) for file in files)
    print(f"Exact fronts: {sum(map(np.array_equal, found, exact))} of {len(files)} found whole")

    with (folder / "published/taillard.csv").open() as file:
        rows = [
            row for row in csv.DictReader(file) if row["jobs"] == "20" or row["machines"] == "5"
        ]
    report_gaps("Taillard", {row["name"]: int(row["best_makespan"]) for row in rows}, "makespan")

    heads = {
        file: list(map(int, file.read_text().split()[:2])) for file in folder.glob("qaplib/*.sln")
    }
    costs = {file.with_suffix(".dat"): cost for file, (size, cost) in heads.items() if size <= 36}
    report_gaps("QAPLIB", costs, None)


if __name__ == "__main__":
    main()
