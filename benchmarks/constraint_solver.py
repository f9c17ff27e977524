"""The makespan of published shops: hbmols against PyJobShop on CP-SAT, at equal time and cores.

    python benchmarks/constraint_solver.py FOLDER [--time 10] [--cores 2]

FOLDER holds shops/ and records/, each with its instances and a records.csv of the best known
makespans. The kinds with people need the readers in ../shared/benchmark. Neither side's time
includes reading or compiling; CP-SAT's includes its presolve.
"""

import argparse
import csv
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import pyjobshop

import hbmols

sys.path.append(str(Path(__file__).resolve().parents[2] / "shared/benchmark"))

CASES = [
    *("jobshop:ft10", "jobshop:ta41js", "flexible:mk04", "flexible:mk10", "hybrid:1", "hybrid:181"),
    *("operators:la21-p7.txt", "operators:ta41-p10.txt"),
    *("workers:BrandimarteMk1.fjs", "workers:BrandimarteMk10.fjs"),
    *("projects:j609_1.sm", "projects:j12031_1.sm"),
    *(
        "skills:inst_set2c_sf0_nc1.5_n30_l6_m15_00.dzn",
        "skills:inst_set1b_sf0.5_nc2.1_n40_m20_00.dzn",
    ),
]


def constraint_model(shop: hbmols.JobShop) -> pyjobshop.Model:
    """Each person that a skill needs is a further task, which starts with its step."""
    model, records = pyjobshop.Model(), shop.records
    people = records.people or ()
    resources = {name: model.add_machine() for name in shop.machines}
    for worker in people:
        resources[worker.name] = model.add_renewable(worker.count)
    lasts, links = {}, []
    for stated in records.jobs:
        job, previous = model.add_job(), None
        for step in stated.steps:
            task, needs = model.add_task(job=job), step.needs or {}
            crews = {name: amount for name, amount in needs.items() if name in resources}
            for names, time in modes_of(step, records.groups or {}):
                held = {name: int(name not in shop.machines) for name in names} | crews
                model.add_mode(task, [resources[name] for name in held], time, [*held.values()])
            for skill in sorted(needs.keys() - crews.keys()):
                for _ in range(int(needs[skill])):
                    part = model.add_task(job=job)
                    model.add_start_before_start(task, part)
                    model.add_start_before_start(part, task)
                    for worker in (one for one in people if skill in one.skills):
                        model.add_mode(part, resources[worker.name], time, 1)
            if previous is not None:
                model.add_end_before_start(previous, task)
            links += [(name, task) for name in step.after]
            previous = lasts[stated.name] = task
    for name, task in links:
        model.add_end_before_start(lasts[name], task)
    model.set_objective(weight_makespan=1)
    return model


def modes_of(
    step: hbmols.Step, groups: Mapping[str, Sequence[str]]
) -> Iterator[tuple[tuple[str, ...], int]]:
    """Each with its machine and its worker, as far as it has them."""
    times = step.times if isinstance(step.times, Mapping) else {(): step.times}
    for names, time in times.items():
        ways = [(one,) for one in groups.get(names, [names])] if isinstance(names, str) else [names]
        yield from ((way, int(time)) for way in ways)


def case_of(folder: Path, case: str) -> tuple[hbmols.JobShop, int]:
    """The shop, and its best known makespan."""
    kind, name = case.split(":")
    if (folder / "shops" / kind).is_dir():
        shop = hbmols.read(folder / "shops" / kind / f"{name}.txt", objectives="makespan")
        rows = csv.DictReader((folder / "shops/records.csv").read_text().splitlines())
        return shop, next(int(row["best_makespan"]) for row in rows if row["case"] == case)
    import instances
    import rules

    shop = rules.as_product(getattr(instances, kind)(folder / "records" / kind / name), "makespan")
    rows = csv.DictReader((folder / "records/records.csv").read_text().splitlines())
    return shop, next(int(row["best_known"]) for row in rows if row["file"] == name)


def above(makespan: float, record: int) -> str:
    return f"{100 * (makespan / record - 1):.1f} %" if makespan < float("inf") else "no plan"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time", type=float, default=10)
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--cases", nargs="+", default=CASES)
    options = parser.parse_args()
    print(f"{'above the record':<28}{'record':>7}{'hbmols':>9}{'CP-SAT':>9}  proved optimal")
    for case in options.cases:
        shop, record = case_of(options.folder, case)
        ours = hbmols.solve(shop, time=options.time, threads=options.cores, seed=1)
        theirs = constraint_model(shop).solve(
            "ortools", time_limit=options.time, num_workers=options.cores, display=False
        )
        gaps = f"{above(ours.objectives.min(), record):>9}{above(theirs.objective, record):>9}"
        optimal = theirs.status == pyjobshop.SolveStatus.OPTIMAL
        proof = f"in {theirs.runtime:.1f} s" if optimal else "no"
        print(f"{case:<28.27}{record:>7}{gaps}  {proof}", flush=True)


if __name__ == "__main__":
    main()
