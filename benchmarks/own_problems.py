"""`auto` beside pymoo's NSGA-II and SMS-EMOA, on the same Python functions."""

import argparse
import itertools

import functions
import numpy as np
from peers import POPULATION, run_pymoo
from scoring import print_table, run_all, scorer

import hbmols

TASKS = {"tour": functions.tour, "knapsack": functions.knapsack, "landscape": functions.landscape}
SOLVERS = ("auto", "NSGA-II", "SMS-EMOA")
COUNTS = (2_000, 20_000)
SHORT = 0.5


def run(name: str, solver: str, seed: int, seconds: float) -> list[np.ndarray]:
    """The fronts after each of COUNTS evaluations, after SHORT seconds, and after `seconds`."""
    task = TASKS[name]()
    if solver == "auto":
        problem = functions.as_problem(task)
        budgets = [
            *({"evaluations": count} for count in COUNTS),
            {"time": SHORT},
            {"time": seconds},
        ]
        return [
            hbmols.solve(problem, seed=seed, threads=1, **budget).objectives for budget in budgets
        ]
    trace = run_pymoo(solver, task, seed, seconds, max(COUNTS))
    by_count = [trace[count // POPULATION - 1][1] for count in COUNTS]
    return by_count + [
        next((f for at, f in trace if at >= limit), trace[-1][1]) for limit in (SHORT, seconds)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    seeds = range(1, options.seeds + 1)
    fronts = run_all(run, itertools.product(TASKS, SOLVERS, seeds, [options.seconds]))
    rows = []
    for name in TASKS:
        score = scorer(
            [f for job, each in fronts.items() if job[0] == name for f in each], wide=True
        )
        for solver in SOLVERS:
            scores = [
                list(map(score, fronts[name, solver, seed, options.seconds])) for seed in seeds
            ]
            rows.append([name, solver, *np.mean(scores, axis=0)])
    budgets = [
        *(f"{count:,} evaluations" for count in COUNTS),
        f"{SHORT} s",
        f"{options.seconds:g} s",
    ]
    print_table(["Problem", "Solver", *budgets], rows)


if __name__ == "__main__":
    main()
