"""Plans by simple rules, against which a search's plans are held."""

import weakref
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hbmols.problems.base import BaseProblem
from hbmols.problems.kept_schedules import schedule_of
from hbmols.problems.numbers import Integers

AS_TYPED, BY_DUE_DATE = "the order as typed", "earliest due date first"


class Baseline(NamedTuple):
    """A plan by a simple rule."""

    rule: str  # AS_TYPED or BY_DUE_DATE
    label: str  # for a row or a dot
    solution: Integers
    objectives: NDArray
    late_jobs: int


# By the problem's id. Every output asks for them, and a rule takes a while on a large shop.
_KNOWN: dict[int, list[Baseline]] = {}


def baselines_of(problem: BaseProblem) -> list[Baseline]:
    """Those that the problem has, the one that is harder to beat first."""
    if id(problem) not in _KNOWN:
        has_due_dates = bool(problem.workshops) and problem.workshops[0].has_due_dates
        by_due_date = problem.baseline(by_due_date=True) if has_due_dates else None
        _KNOWN[id(problem)] = [
            Baseline(rule, label, plan, _values(problem, plan), count_late(problem, plan))
            for rule, label, plan in (
                (BY_DUE_DATE, "By due date", by_due_date),
                (AS_TYPED, "As typed", problem.baseline()),
            )
            if plan is not None and not problem.violation_in_words(plan)
        ]
        weakref.finalize(problem, _KNOWN.pop, id(problem), None)
    return _KNOWN[id(problem)]


def _values(problem: BaseProblem, solution: Integers) -> NDArray:
    if not problem.workshops:
        return problem.evaluate(solution)
    return problem.values_of(solution, schedule_of(problem, solution))


def count_late(problem: BaseProblem, solution: Integers) -> int:
    return int(np.count_nonzero(schedule_of(problem, solution).late_by)) if problem.workshops else 0
