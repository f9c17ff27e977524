"""The makespan of published shops: hbmols against PyJobShop on CP-SAT, at equal time and cores.

    python benchmarks/constraint_solver.py FOLDER [--time 10] [--cores 2]

FOLDER holds jobshop/, flexible/ and hybrid/, and records.csv with the best known makespans. Neither
side's time includes reading or compiling; CP-SAT's includes its presolve.
"""

import argparse
import csv
from pathlib import Path

import pyjobshop

import hbmols

CASES = "jobshop:ft10,jobshop:ta41js,flexible:mk04,flexible:mk10,hybrid:1,hybrid:181"


def constraint_model(shop: hbmols.JobShop) -> pyjobshop.Model:
    """From the fields of a saved run."""
    data, model = shop.to_data(), pyjobshop.Model()
    machines = [model.add_machine() for _ in data["machines"]]
    counts, modes = iter(data["modes"]), zip(data["machine"], data["time"], strict=True)
    for steps in data["steps"]:
        job, previous = model.add_job(), None
        for _ in range(steps):
            task = model.add_task(job=job)
            for _ in range(next(counts)):
                machine, time = next(modes)
                model.add_mode(task, machines[machine], time)
            if previous is not None:
                model.add_end_before_start(previous, task)
            previous = task
    model.set_objective(weight_makespan=1)
    return model


def above(makespan: float, record: int) -> str:
    return f"{100 * (makespan / record - 1):.1f} %" if makespan < float("inf") else "no plan"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time", type=float, default=10)
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--cases", default=CASES)
    options = parser.parse_args()
    with (options.folder / "records.csv").open() as file:
        records = {row["case"]: int(row["best_makespan"]) for row in csv.DictReader(file)}
    print(f"{'above the record':<18}{'record':>7}{'hbmols':>9}{'CP-SAT':>9}  proved optimal")
    for case in options.cases.split(","):
        shop = hbmols.read(options.folder / f"{case.replace(':', '/')}.txt", objectives="makespan")
        ours = hbmols.solve(shop, time=options.time, threads=options.cores, seed=1)
        theirs = constraint_model(shop).solve(
            "ortools", time_limit=options.time, num_workers=options.cores, display=False
        )
        record, optimal = records[case], theirs.status == pyjobshop.SolveStatus.OPTIMAL
        gaps = f"{above(ours.objectives.min(), record):>9}{above(theirs.objective, record):>9}"
        proof = f"in {theirs.runtime:.1f} s" if optimal else "no"
        print(f"{case:<18}{record:>7}{gaps}  {proof}", flush=True)


if __name__ == "__main__":
    main()
