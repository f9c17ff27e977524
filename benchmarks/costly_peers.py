"""Runs pymoo's NSGA-II and Optuna on a task of `costly_tasks`, for a number of calls.

Each returns a row for each call: the objectives, and the constraint.
"""

import functools
import itertools
import warnings
from typing import Any

import numpy as np
from costly_tasks import Task

import hbmols


def _variables(space: Any) -> list[tuple[type, int, int]]:
    parts = space.values() if isinstance(space, dict) else [space]
    return [
        (type(part), int(low), int(high))
        for part in parts
        for low, high in zip(part.low, part.high, strict=True)
    ]


def _call(task: Task, row: Any, constrained: bool) -> list[float]:
    row = np.array(row, np.int64)
    if isinstance(task.space, dict):
        ends = np.cumsum([part.size for part in task.space.values()])[:-1]
        *values, excess = task.function(*np.split(row, ends))
    else:
        *values, excess = task.function(row)
    return [*map(float, values), float(excess) if constrained else 0.0]


def _subset_operators(space: hbmols.Subset, rng: np.random.Generator) -> dict[str, Any]:
    """A child keeps what its parents share, and takes the rest from either."""
    from pymoo.core.crossover import Crossover
    from pymoo.core.mutation import Mutation
    from pymoo.core.sampling import Sampling

    class Draw(Sampling):
        def _do(self, problem: Any, count: int, **_: Any) -> np.ndarray:
            return space.sample(count, rng)

    class Mix(Crossover):
        def _do(self, problem: Any, parents: np.ndarray, **_: Any) -> np.ndarray:
            children = []
            for a, b in zip(*parents, strict=True):
                pool = np.append(np.intersect1d(a, b), rng.permutation(np.setxor1d(a, b)))
                children.append(np.sort(pool[: space.size]))
            return np.array([children])

    class Replace(Mutation):
        def _do(self, problem: Any, rows: np.ndarray, **_: Any) -> np.ndarray:
            rows = rows.copy()
            for row in rows:
                if (item := rng.integers(space.items)) not in row:
                    row[rng.integers(space.size)] = item
            return np.sort(rows, axis=1)

    return {"sampling": Draw(), "crossover": Mix(2, 1), "mutation": Replace()}


def run_nsga2(task: Task, constrained: bool, calls: int, seed: int, population: int) -> np.ndarray:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core import mixed, variable
    from pymoo.core.problem import ElementwiseProblem
    from pymoo.operators.crossover.ox import OrderCrossover
    from pymoo.operators.crossover.ux import UniformCrossover
    from pymoo.operators.mutation.bitflip import BitflipMutation
    from pymoo.operators.mutation.inversion import InversionMutation
    from pymoo.operators.sampling.rnd import BinaryRandomSampling, PermutationRandomSampling
    from pymoo.optimize import minimize

    rows, space = [], task.space

    class Wrapped(ElementwiseProblem):
        def _evaluate(self, x: Any, out: dict, *args: Any, **kwargs: Any) -> None:
            row = [x[f"x{k}"] for k in range(len(x))] if isinstance(x, dict) else x
            rows.append(_call(task, row, constrained))
            out["F"], out["G"] = rows[-1][:2], rows[-1][2:]

    if isinstance(space, dict):
        kinds = {
            hbmols.Binary: lambda low, high: variable.Binary(),
            hbmols.Integer: lambda low, high: variable.Integer(bounds=(low, high)),
            hbmols.Choice: lambda low, high: variable.Choice(options=list(range(high + 1))),
        }
        listed = enumerate(_variables(space))
        shape: dict = {"vars": {f"x{k}": kinds[kind](*bounds) for k, (kind, *bounds) in listed}}

        class Distinct(mixed.MixedVariableDuplicateElimination):
            """As its base, which compares every pair in Python, but through a set."""

            def _do(self, pop: Any, other: Any, repeated: np.ndarray) -> np.ndarray:
                seen = {frozenset(one.X.items()) for one in (() if other is None else other)}
                for k, one in enumerate(pop):
                    repeated[k] = frozenset(one.X.items()) in seen
                    seen.add(frozenset(one.X.items()))
                return repeated

        operators = {
            "sampling": mixed.MixedVariableSampling(),
            "mating": mixed.MixedVariableMating(eliminate_duplicates=Distinct()),
            "eliminate_duplicates": Distinct(),
        }
    else:
        shape = {"n_var": space.size, "xl": 0, "xu": 1}
        if isinstance(space, hbmols.Subset):
            operators = _subset_operators(space, np.random.default_rng(seed))
        else:
            chosen = (
                (BinaryRandomSampling(), UniformCrossover(), BitflipMutation())
                if isinstance(space, hbmols.Binary)
                else (PermutationRandomSampling(), OrderCrossover(), InversionMutation())
            )
            operators = dict(zip(("sampling", "crossover", "mutation"), chosen, strict=True))
    problem = Wrapped(n_obj=2, n_ieq_constr=1, **shape)
    minimize(problem, NSGA2(pop_size=population, **operators), ("n_eval", calls), seed=seed)
    return np.array(rows[:calls])


def run_optuna(task: Task, constrained: bool, calls: int, seed: int, sampler: str) -> np.ndarray:
    """Optuna has no orders and no subsets: it gets random keys, and a pick among the items left."""
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    warnings.simplefilter("ignore")
    rows, space = [], task.space

    def suggest(trial: Any) -> Any:
        if isinstance(space, hbmols.Permutation):
            return np.argsort([trial.suggest_float(f"x{k}", 0, 1) for k in range(space.size)])
        if isinstance(space, hbmols.Subset):
            chosen: set[int] = set()
            for k in range(space.size):
                item = trial.suggest_categorical(f"x{k}", range(space.items))
                later = (other % space.items for other in itertools.count(item))
                chosen.add(next(other for other in later if other not in chosen))
            return sorted(chosen)
        return [
            trial.suggest_int(f"x{k}", low, high)
            if kind is hbmols.Integer
            else trial.suggest_categorical(f"x{k}", range(high + 1))
            for k, (kind, low, high) in enumerate(_variables(space))
        ]

    def objective(trial: Any) -> list[float]:
        rows.append(_call(task, suggest(trial), constrained))
        return rows[-1][:2]

    options: dict[str, Any] = {"seed": seed}
    if constrained:
        options["constraints_func"] = lambda trial: rows[trial.number][2:]

    class Nsga2(optuna.samplers.NSGAIISampler):
        """As its base, which looks through all trials for the parents of each new one."""

        @functools.cache  # noqa: B019 (it lives for one run)
        def get_parent_population(self, study: Any, generation: int) -> list:
            return super().get_parent_population(study, generation)

    kind = {"TPE": optuna.samplers.TPESampler, "NSGA-II": Nsga2}[sampler]
    optuna.create_study(directions=["minimize"] * 2, sampler=kind(**options)).optimize(
        objective, n_trials=calls
    )
    return np.array(rows)
