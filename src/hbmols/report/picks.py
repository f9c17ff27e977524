"""The few points of a front that are worth a first look."""

import itertools
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hbmols.problems.baselines import AS_TYPED, BY_DUE_DATE
from hbmols.report import summary
from hbmols.report.baselines import Comparer
from hbmols.report.terms import terms_of
from hbmols.report.weights import Weights, checked_weights, suited_point
from hbmols.run import Run, minimised
from hbmols.suggestion import leaders_and_suggestion, normalised

# What reports call the picks, in order. There are never more picks than letters.
LETTERS = "ABCDE"


@dataclass(frozen=True)
class Pick:
    """A recommended point of a front."""

    point: int  # its 0-based row in the result's `objectives` and `solutions`
    title: str  # "Earliest finish", "Balanced"
    best_in: tuple[str, ...]  # the objectives in which no point is better
    # With the order as typed: "finishes 38 min sooner, 2 fewer late jobs". Shops only.
    comparison: str
    due_date_comparison: str = ""  # likewise with earliest due date first

    def __repr__(self) -> str:
        rows = f"row {self.point} in Python, number {self.point + 1} in the command and in files"
        return f"<Pick {self.title}: {rows}{'; ' * bool(self.comparison)}{self.comparison}>"


def recommend(run: Run, weights: Weights | None = None) -> list[Pick]:
    """Up to five points that span the trade-off: the best in each objective, and a balanced one.

    The balanced point is the one that adds the most hypervolume to the others, among those whose
    weakest objective is as good as any of the others', unless `suggestion.py` rules it out. It
    comes last, even if it is one of the best. Where the best points are more than four, those that
    are best in the most objectives are kept, and then those of the objectives that were named
    first. The point that suits `weights` goes before them all.
    """
    checked = None if weights is None else checked_weights(weights, run.problem.objectives)
    if not len(run):
        return []
    costs = minimised(run.problem, run.objectives)
    is_best = costs == costs.min(axis=0)
    leaders, suggested = leaders_and_suggestion(run)
    terms = terms_of(run.problem)
    titles = {point: terms[objective].best for objective, point in leaders.items()}
    if len(run) == 1 and summary.is_given(run):
        titles[0] = "As given"
    elif len(run) == 1 and len(terms) > 1:
        titles[0] = "Best in every objective"
    title = "Balanced" if len(run) > len(titles) else titles[suggested]
    titles = {point: own for point, own in titles.items() if point != suggested}
    titles[suggested] = title
    if checked is not None:
        suited = suited_point(normalised(costs, costs), checked)
        titles = {suited: "Suits the weights"} | titles
    return [_pick(run, point, title, is_best[point]) for point, title in titles.items()]


def _pick(run: Run, point: int, title: str, is_best: NDArray[np.bool_]) -> Pick:
    schedule = summary.first_schedule(run, point)
    comparisons = Comparer(run.problem).compare(run.objectives[point], schedule)
    phrases = {comparison.rule: comparison.phrase for comparison in comparisons}
    best_in = tuple(itertools.compress(run.problem.objectives, is_best))
    return Pick(point, title, best_in, phrases.get(AS_TYPED, ""), phrases.get(BY_DUE_DATE, ""))
