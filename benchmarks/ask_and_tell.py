"""`Optimizer` beside Optuna's samplers, four solutions at a time, after 100 and 300 calls.

Scores are as in real_problems.py. Optuna's calls are kept in a folder.
"""

import argparse
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import optuna
from pymoo.problems import get_problem
from real_problems import PROBLEMS, front_of, kept, scores
from scoring import print_table

import hbmols

# Each with how many of its variables, at the end, take one of seven listed levels.
TASKS = {
    **dict.fromkeys(("zdt1", "zdt4", "dtlz2", "dtlz7", "wfg4", "wfg9"), 0),
    **dict.fromkeys(("osy", "tnk", "welded_beam"), 0),
    **{"carside": 3, "wfg2": 6, "dtlz5": 10},
}
BUDGETS, AT_ONCE, LEVELS = (100, 300), 4, 7
SAMPLERS = {"TPE": optuna.samplers.TPESampler, "NSGA-II": optuna.samplers.NSGAIISampler}


class Task:
    def __init__(self, name: str) -> None:
        self.problem = problem = get_problem(name, **PROBLEMS[name])
        self.reals = problem.n_var - TASKS[name]
        self.levels = np.linspace(problem.xl, problem.xu, LEVELS).T

    def measure(self, rows: np.ndarray) -> np.ndarray:
        """The objectives and the constraints, of reals and then the numbers of levels."""
        x, places = rows.astype(float), np.arange(self.reals, rows.shape[1])
        x[:, places] = self.levels[places, rows[:, places].astype(int)]
        return np.hstack(self.problem.evaluate(x, return_values_of=["F", "G"]))

    def with_violation(self, values: list[np.ndarray]) -> np.ndarray:
        costs, excess = np.hsplit(np.vstack(values), [self.problem.n_obj])
        return np.column_stack([costs, excess.clip(0).sum(axis=1)])


def run_ours(task: Task, seed: int, waits: list[float]) -> np.ndarray:
    problem, reals, values = task.problem, task.reals, []
    space: dict[str, Any] = {}
    if reals:
        space["x"] = hbmols.Real(problem.xl[:reals], problem.xu[:reals])
    if reals < problem.n_var:
        space["levels"] = hbmols.Integer(0, LEVELS - 1, problem.n_var - reals)
    names = [f"f{k}" for k in range(problem.n_obj)]
    optimizer = hbmols.Optimizer(space, names, constraints=problem.n_ieq_constr, seed=seed)
    for _ in range(BUDGETS[-1] // AT_ONCE):
        began = time.perf_counter()
        rows = optimizer.ask(AT_ONCE)
        waits.append(time.perf_counter() - began)
        values.append(task.measure(rows))
        optimizer.tell(rows, values[-1])
    return task.with_violation(values)


def run_optuna(task: Task, sampler: str, seed: int) -> np.ndarray:
    problem, values = task.problem, []
    options: dict[str, Any] = {"population_size": 20} if sampler == "NSGA-II" else {}
    if problem.n_ieq_constr:
        options["constraints_func"] = lambda trial: trial.user_attrs["excess"]
    study = optuna.create_study(
        directions=["minimize"] * problem.n_obj, sampler=SAMPLERS[sampler](seed=seed, **options)
    )
    for _ in range(BUDGETS[-1] // AT_ONCE):
        trials = [study.ask() for _ in range(AT_ONCE)]
        rows = [
            [
                trial.suggest_float(f"x{k}", problem.xl[k], problem.xu[k])
                if k < task.reals
                else trial.suggest_int(f"x{k}", 0, LEVELS - 1)
                for k in range(problem.n_var)
            ]
            for trial in trials
        ]
        values.append(task.measure(np.array(rows)))
        for trial, found in zip(trials, values[-1].tolist(), strict=True):
            trial.set_user_attr("excess", found[problem.n_obj :])
            study.tell(trial, found[: problem.n_obj])
    return task.with_violation(values)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path, default=Path(tempfile.gettempdir(), "ask-and-tell"))
    parser.add_argument("--seeds", type=int, default=3)
    options, rows, waits = parser.parse_args(), [], list[float]()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    for name in TASKS:
        task, seeds = Task(name), range(1, options.seeds + 1)
        runs = {"Optimizer": [run_ours(task, seed, waits) for seed in seeds]}
        for sampler in SAMPLERS:
            files = {seed: options.cache / f"{name}-{sampler}-{seed}.npy" for seed in seeds}
            runs[sampler] = [kept(files[s], partial(run_optuna, task, sampler, s)) for s in seeds]
        rows.append([name + f", {TASKS[name]} on levels" * bool(TASKS[name])])
        for calls in BUDGETS:
            fronts = {key: [front_of(run[:calls]) for run in some] for key, some in runs.items()}
            rows[-1] += scores(fronts).values()
    solvers = ("Optimizer", *SAMPLERS)
    print_table(["Problem", *(f"{one}, {calls}" for calls in BUDGETS for one in solvers)], rows)
    print(f"The longest ask took {max(waits):.2f} s.")


if __name__ == "__main__":
    main()
