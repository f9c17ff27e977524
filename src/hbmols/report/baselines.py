"""The plans that one would have without a search, and how others differ from them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hbmols.problems.base import BaseProblem
from hbmols.problems.baselines import baselines_of
from hbmols.problems.shop.schedule import Schedule
from hbmols.report.terms import Term, term_of, terms_of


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
