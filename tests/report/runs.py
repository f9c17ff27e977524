"""Runs of every kind, made without a search."""

from datetime import datetime

import moocore
import numpy as np

from hbmols.problems.custom.outline import Outline
from hbmols.problems.qap.model import QAP
from hbmols.problems.shop.flow.model import FlowShop
from hbmols.problems.spaces import Choice, Permutation
from hbmols.run import Progress, Run, Settings, minimised

SETTINGS = Settings("auto", time=2.0, evaluations=None, seed=7, threads=1)
JOBS = ["Oak table", "Pine shelf", "Bar stool", "Wardrobe", "Bed frame", "Side table", "Desk"]
AWKWARD = [
    "=B2+1",
    "<b>bold</b>",
    "</script><script>alert(1)</script>",
    '<img src="x.png" onerror="alert(1)">',
    'Größe "4", &amp; %{x}; $a$',
    "<r>0012 & co</r>",
    "@SUM(A1)",
]


def workshop(objectives=None, jobs=JOBS, machines=("Saw", "Drill", "Sand", "Paint"), **options):
    """A planner's shop with every extra, decimal times, an empty time and an empty due date."""
    rng = np.random.default_rng(3)
    times = rng.integers(10, 180, (7, 4)) / 2
    times[2, 1] = 0
    defaults = {
        "family": ["white", "clear", "black", "white", "black", "white", "clear"],
        "changeovers": [[0, 15, 20], [20, 0, 10], [15, 10, 0]],
        "release": [90, 60, 0, 30, 30, 90, 0],
        "weight": [2, 4, 1, 5, 2.5, 2, 3],
        "unit": "minutes",
        "start": datetime(2027, 3, 1, 18),
        "name": "jobs.xlsx",
    }
    due = [240, 360, 460, None, 470, 300, 220]
    return FlowShop(
        times, due, objectives=objectives, jobs=jobs, machines=machines, **(defaults | options)
    )


def benchmark(jobs, machines, seed=1, objectives=None):
    rng = np.random.default_rng(seed)
    due = rng.integers(50 * machines, 55 * (jobs + machines), jobs)
    return FlowShop(rng.integers(1, 100, (jobs, machines)), due, objectives=objectives)


def qap(size=12, flows=2):
    rng = np.random.default_rng(1)
    return QAP(rng.integers(0, 20, (size, size)), rng.integers(0, 50, (flows, size, size)))


def run_of(problem, objectives, solutions, **fields):
    """The run whose front is these points, with a history that leads up to it."""
    order = np.lexsort(minimised(problem, objectives).T[::-1])
    objectives, solutions = objectives[order], solutions[order]
    history = tuple(
        Progress(2 / step**2, 1000, len(objectives[::step]), objectives[::step][:200])
        for step in (16, 8, 4, 2, 1)
    )
    defaults = {"seconds": 2.0, "evaluations": 123_456, "stopped": "time", "history": history}
    return Run(problem, SETTINGS, objectives, solutions, **(defaults | fields))


def sampled(problem, samples=3000, **fields):
    """The front of some random solutions."""
    solutions = problem.space.sample(samples, np.random.default_rng(0))
    objectives = problem.evaluate(solutions)
    kept = moocore.is_nondominated(objectives)
    return run_of(problem, objectives[kept], solutions[kept], **fields)


def sphere(points, objectives, space=None, maximize=(), **fields):
    """A user's problem whose front is on a sphere. `objectives` is a number or the names."""
    names = [f"f{k + 1}" for k in range(objectives)] if isinstance(objectives, int) else objectives
    problem = Outline(space or Permutation(9), names, maximize)
    rng = np.random.default_rng(0)
    directions = abs(rng.normal(size=(points, len(names))))
    costs = 100 - 90 * directions / np.linalg.norm(directions, axis=1, keepdims=True)
    return run_of(problem, minimised(problem, costs), problem.space.sample(points, rng), **fields)


def infeasible(space):
    closest = space.sample(1, np.random.default_rng(0))[0]
    return sphere(0, 2, space, least_violating=closest, least_violation=2.5)


def parts():
    return {"order": Permutation(4), "=<b>speed": Choice(3, size=3)}
