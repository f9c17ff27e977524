"""Small runs of each kind of problem, made without a search."""

import dataclasses
from datetime import datetime

import moocore
import numpy as np

from hbmols.problems.custom.outline import Outline
from hbmols.problems.qap.model import QAP
from hbmols.problems.shop.flow.model import FlowShop
from hbmols.problems.spaces import Binary, Choice, Integer, Permutation, Subset
from hbmols.result import Result
from hbmols.run import GIVEN, Progress, Settings, Tried

AWKWARD_NAMES = ["=B2", "a > b", "a", "b", "0012", 'Größe "4", <b>', "'+x", "c >", '"q"', "d;e\nf"]
SETTINGS = Settings("hbmols", 1.5, 2_000, seed=7, threads=2, population=10, margin=1.0)


def result_with(problem, objectives, solutions, **fields):
    history = (Progress(0.25, 100, len(objectives), objectives[:1]),)
    return Result(problem, SETTINGS, objectives, solutions, 1.25, 2_000, "time", history, **fields)


def sampled(problem, **fields):
    """The front of some random solutions."""
    solutions = problem.space.sample(200, np.random.default_rng(1))
    values = problem.evaluate(solutions)
    front = np.flatnonzero(moocore.is_nondominated(values.astype(float)))
    front = front[np.lexsort(values[front].T[::-1])]
    return result_with(problem, values[front], solutions[front], **fields)


def workshop():
    problem = FlowShop(
        [[1.5, 2], [3, 0.25], [2, 2], [1 / 3, 4]],
        due=[4, None, 5.5, -1],
        release=[0, 1, 0, 0.5],
        weight=[1, 2.5, 3, 1],
        family=["white", "black", "white", "clear"],
        changeovers=[[0, 1, 2], [0.5, 0, 1], [2, 3, 0]],
        objectives="makespan,weighted-tardiness,changeover",
        jobs=["Größe 4", "=B2", "a > b", "0012"],
        machines=["Saw", "<b>"],
        unit="hours",
        start=datetime(2026, 3, 2, 6),
        name="jobs.xlsx",
    )
    problem.notices = ("An empty due date means that the job is never late.",)
    return sampled(problem, notices=("The front was thinned.",))


def joined():
    first = FlowShop([[3, 2], [1, 4], [5, 1]], due=[5, 6, 7], name="one")
    second = FlowShop(
        [[1, 6], [4, 1], [2, 2]], family=[2, 0, 2], changeovers=np.eye(3)[::-1], name="two"
    )
    return sampled(FlowShop.join([first, second], "tardiness,makespan:2"))


def assignment():
    distance = [[0, 1.5, 2], [1, 0, 4], [3, 2, 1]]
    flows = [[[0, 5, 1], [2, 0, 0], [1, 1, 0]], [[1, 0, 0], [0, 0, 7], [-2, 3, 0]]]
    return sampled(QAP(distance, flows, objectives=["parts", "people"], name="hall"))


def tour():
    problem = Outline(Permutation(3), ["km", "toll"], name="tour")
    objectives = np.array([[0.1 + 0.2, 2.0], [1e300, -1e-300]])
    return result_with(problem, objectives, np.array([[2, 0, 1], [0, 1, 2]]))


def knapsack():
    problem = Outline(Binary(3), ["a", "b"], maximize=["a"], name="pack")
    return result_with(
        problem, np.array([[2**53 - 1, 5], [3, -4]]), np.array([[1, 0, 1], [0, 0, 1]])
    )


def levels():
    problem = Outline(Integer([-(10**9), 0], [5, 10**9]), ["=cost"], name="levels")
    return result_with(problem, np.array([[4.0]]), np.array([[-(10**9), 77]]))


def depots():
    problem = Outline(Subset(9, 2), ["way"], name="depots")
    return result_with(problem, np.array([[7]]), np.array([[3, 8]]))


def makes():
    problem = Outline(Choice([3, 1, 40]), ["price"], name="makes")
    return result_with(problem, np.array([[7.5]]), np.array([[2, 0, 39]]))


def parts():
    space = {"order": Permutation(3), "=fast": Binary(1), "sites": Subset(5, 2), "Größe": Choice(4)}
    problem = Outline(space, ["time", "energy"], name="parts")
    solutions = np.array([[2, 0, 1, 1, 0, 4, 3], [0, 1, 2, 0, 1, 2, 0]])
    return result_with(problem, np.array([[1, 9], [4, 2]]), solutions)


def checkpoint():
    problem = Outline(Binary(2), ["a", "b"], name="long")
    outcomes = np.array([[1.5, 2, 0], [np.nan, np.nan, np.inf]])
    tried = Tried(outcomes, np.array([[0, 1], [1, 1]]))
    run = result_with(problem, outcomes[:1, :2], tried.solutions[:1], tried=tried)
    return dataclasses.replace(run, stopped="checkpoint")


def given():
    run = assignment()
    return Result(
        run.problem,
        Settings(GIVEN, time=None, evaluations=None, seed=0, threads=1),
        run.objectives[:1],
        run.solutions[:1],
        0.0,
        0,
        "evaluations",
    )


def enumerated():
    return dataclasses.replace(knapsack(), stopped="enumerated")


def at_bound():
    problem = FlowShop([[5, 2], [1, 4]], objectives="makespan")
    run = result_with(problem, np.array([[8]]), np.array([[1, 0]]))
    return dataclasses.replace(run, stopped="bound")


def infeasible():
    return result_with(
        Outline(Binary(3), ["a", "b"], name="too heavy"),
        np.empty((0, 2)),
        np.empty((0, 3), np.int64),
        least_violating=np.array([0, 1, 0]),
        least_violation=2.5,
    )


ALL = (
    workshop,
    joined,
    assignment,
    tour,
    knapsack,
    levels,
    depots,
    makes,
    parts,
    checkpoint,
    given,
    enumerated,
    at_bound,
    infeasible,
)
