"""Whether `auto` finds the exact fronts of small functions, and what compiling them adds."""

import itertools
import time

import functions
import moocore
import numpy as np
from scoring import print_table

import hbmols

SECONDS, SEEDS = 1, range(5)


def blend(x: np.ndarray) -> tuple[int, int]:
    return ((x - np.arange(5)) ** 2).sum(), abs(x[0] * x[1] - 20) + abs(x[2] + x[3] * x[4] + 9)


TASKS = {
    "9 cities": (functions.tour(9), itertools.permutations(range(9))),
    "16 items": (functions.knapsack(16), itertools.product((0, 1), repeat=16)),
    "5 integers": (
        functions.Task(hbmols.Integer([-5] * 5, [5] * 5), blend),
        itertools.product(range(-5, 6), repeat=5),
    ),
}


def main() -> None:
    hbmols.solve(hbmols.Problem(lambda x: (1, 2), hbmols.Binary(2)))  # the search's own code
    rows = []
    for name, (task, everything) in TASKS.items():
        solutions = np.array(list(everything))
        feasible = (x for x in solutions if not task.violation or task.violation(x) <= 0)
        values = np.array([task.function(x) for x in feasible])
        exact = np.unique(moocore.filter_dominated(values), axis=0)
        problem, began = functions.as_problem(task), time.perf_counter()
        hbmols.solve(problem, evaluations=1)
        compiling = time.perf_counter() - began
        runs = [hbmols.solve(problem, time=SECONDS, seed=seed, threads=1) for seed in SEEDS]
        whole = sum(np.array_equal(run.objectives, exact) for run in runs)
        rows.append([name, len(exact), f"{whole} of {len(runs)}", compiling])
    print_table(["Problem", "Points", f"Found whole in {SECONDS} s", "Seconds to compile"], rows)


if __name__ == "__main__":
    main()
