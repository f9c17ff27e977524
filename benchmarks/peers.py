"""Runs pymoo and jMetalPy with their documented operators, a compiled function, and one core."""

import logging
import time
from typing import Any

import numba
import numpy as np
from functions import Task

import hbmols

POPULATION = 100
# The front at moments of a run, as (seconds, objectives).
Trace = list[tuple[float, np.ndarray]]


def _compiled(task: Task) -> tuple[Any, Any]:
    function = numba.njit(task.function)
    violation = numba.njit(task.violation) if task.violation else None
    for each in filter(None, (function, violation)):
        each(task.space.sample(1, np.random.default_rng(0))[0])
    return function, violation


def run_pymoo(name: str, task: Task, seed: int, seconds: float, evaluations: int = 0) -> Trace:
    """A generation an entry, until both the seconds and the evaluations are reached."""
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.algorithms.moo.sms import SMSEMOA
    from pymoo.core.problem import Problem
    from pymoo.core.termination import NoTermination
    from pymoo.operators.crossover.ox import OrderCrossover
    from pymoo.operators.crossover.pntx import TwoPointCrossover
    from pymoo.operators.mutation.bitflip import BitflipMutation
    from pymoo.operators.mutation.inversion import InversionMutation
    from pymoo.operators.sampling.rnd import BinaryRandomSampling, PermutationRandomSampling

    function, violation = _compiled(task)

    class Batch(Problem):
        def _evaluate(self, rows: np.ndarray, out: dict, *args: Any, **kwargs: Any) -> None:
            rows = rows.astype(np.int64)
            out["F"] = np.array([function(x) for x in rows], float)
            if violation:
                out["G"] = np.array([violation(x) for x in rows], float)

    if isinstance(task.space, hbmols.Binary):
        operators = BinaryRandomSampling(), TwoPointCrossover(), BitflipMutation()
    else:
        operators = PermutationRandomSampling(), OrderCrossover(), InversionMutation()
    algorithm = {"NSGA-II": NSGA2, "SMS-EMOA": SMSEMOA}[name](
        pop_size=POPULATION,
        eliminate_duplicates=True,
        **dict(zip(("sampling", "crossover", "mutation"), operators, strict=True)),
    )
    problem = Batch(
        n_var=task.space.size, n_obj=task.objectives, n_ieq_constr=int(bool(violation)), xl=0, xu=1
    )
    algorithm.setup(problem, termination=NoTermination(), seed=seed)
    trace, began = [], time.perf_counter()
    while time.perf_counter() - began < seconds or algorithm.evaluator.n_eval < evaluations:
        algorithm.next()
        front = algorithm.opt.get("F")[algorithm.opt.get("feas")]
        trace.append((time.perf_counter() - began, front))
    return trace


def run_jmetalpy(task: Task, seed: int, seconds: float) -> Trace:
    """NSGA-II on a permutation."""
    from jmetal.algorithm.multiobjective.nsgaii import NSGAII
    from jmetal.core.problem import PermutationProblem
    from jmetal.core.solution import PermutationSolution
    from jmetal.operator.crossover import PMXCrossover
    from jmetal.operator.mutation import PermutationSwapMutation
    from jmetal.util.termination_criterion import StoppingByTime

    logging.getLogger("jmetal").setLevel(logging.ERROR)
    function, _ = _compiled(task)
    size, rng = task.space.size, np.random.default_rng(seed)

    class Orders(PermutationProblem):
        def number_of_variables(self) -> int:
            return size

        def number_of_objectives(self) -> int:
            return task.objectives

        def number_of_constraints(self) -> int:
            return 0

        def name(self) -> str:
            return "orders"

        def create_solution(self, *_: Any) -> Any:
            solution = PermutationSolution(size, task.objectives)
            solution.variables = rng.permutation(size).tolist()
            return solution

        def evaluate(self, solution: Any) -> Any:
            solution.objectives = list(map(float, function(np.array(solution.variables, np.int64))))
            return solution

    trace: Trace = []

    class Recorder:
        def update(self, **state: Any) -> None:
            front = np.array([solution.objectives for solution in state["SOLUTIONS"]])
            trace.append((state["COMPUTING_TIME"], front))

    algorithm = NSGAII(
        problem=Orders(),
        population_size=POPULATION,
        offspring_population_size=POPULATION,
        mutation=PermutationSwapMutation(0.2, rng=rng),
        crossover=PMXCrossover(0.9, rng=rng),
        rng=rng,
        termination_criterion=StoppingByTime(seconds),
    )
    algorithm.observable.register(Recorder())
    algorithm.run()
    return trace
