"""The plans that one would have without a search, and how others differ from them."""

import weakref
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hbmols.problems.base import BaseProblem
from hbmols.problems.numbers import Integers
from hbmols.problems.shop.schedule import Schedule
from hbmols.report.schedules import schedule_of
from hbmols.report.terms import Term, term_of, terms_of

AS_TYPED, BY_DUE_DATE = "the order as typed", "earliest due date first"


class Baseline(NamedTuple):
    """A plan by a simple rule."""

    rule: str  # AS_TYPED or BY_DUE_DATE
    label: str  # for a row or a dot
    solution: Integers
    objectives: NDArray
    late_jobs: int


class Change(NamedTuple):
    """One way in which a plan differs from a baseline."""

    text: str
    better: bool


class Comparison(NamedTuple):
    """How a plan differs from a baseline, gains first."""

    rule: str
    changes: list[Change]

    @property
    def phrase(self) -> str:
        return ", ".join(change.text for change in self.changes) or "the same results"

    @property
    def sentence(self) -> str:
        return f"Against {self.rule}: {self.phrase}."


# By the problem's id. Every output asks for them, and a rule takes a while on a large shop.
_KNOWN: dict[int, list[Baseline]] = {}


def baselines_of(problem: BaseProblem) -> list[Baseline]:
    """Those that the problem has, the one that is harder to beat first."""
    if id(problem) not in _KNOWN:
        has_due_dates = bool(problem.workshops) and problem.workshops[0].has_due_dates
        by_due_date = problem.baseline(by_due_date=True) if has_due_dates else None
        _KNOWN[id(problem)] = [
            Baseline(rule, label, plan, problem.evaluate(plan), count_late(problem, plan))
            for rule, label, plan in (
                (BY_DUE_DATE, "By due date", by_due_date),
                (AS_TYPED, "As typed", problem.baseline()),
            )
            if plan is not None and not problem.violation_in_words(plan)
        ]
        weakref.finalize(problem, _KNOWN.pop, id(problem), None)
    return _KNOWN[id(problem)]


class Comparer:
    """Compares a problem's plans with its baselines, in late jobs as well as in the objectives."""

    def __init__(self, problem: BaseProblem) -> None:
        self._baselines = baselines_of(problem)
        self._terms: list[Term] = list(terms_of(problem))
        if len(problem.workshops) == 1 and "late-jobs" not in problem.objectives:
            self._terms.append(term_of(problem, "late-jobs"))

    def compare(self, objectives: NDArray, schedule: Schedule | None) -> list[Comparison]:
        """`schedule` is the plan's in the first shop, if there is one."""
        values = [*objectives.tolist(), int(np.count_nonzero(schedule.late_by)) if schedule else 0]
        comparisons = []
        for baseline in self._baselines:
            others = [*baseline.objectives.tolist(), baseline.late_jobs]
            changes = [
                Change(term.change(new, old), bool(new > old) == term.maximized)
                for term, new, old in zip(self._terms, values, others, strict=False)
                if new != old
            ]
            changes.sort(key=lambda change: not change.better)
            comparisons.append(Comparison(baseline.rule, changes))
        return comparisons


def count_late(problem: BaseProblem, solution: Integers) -> int:
    return int(np.count_nonzero(schedule_of(problem, solution).late_by)) if problem.workshops else 0
