"""The few points of a front that are worth a first look."""

import itertools
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hbmols.problems.numbers import Floats, Integers
from hbmols.report import summary
from hbmols.report.baselines import AS_TYPED, BY_DUE_DATE, Comparer
from hbmols.report.suggestion import suggested_point
from hbmols.report.terms import terms_of
from hbmols.report.weights import Weights, checked_weights, suited_point
from hbmols.run import Run, minimised

# What reports call the picks, in order. There are never more picks than letters.
LETTERS = "ABCDE"
# The hypervolume's reference point, where the front spans 0 (best) to 1 in each objective.
REFERENCE = 1.1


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
    weakest objective is as good as any of the others', unless `suggested_point` rules it out. It
    comes last, even if it is one of the best. Where the best points are more than four, those that
    are best in the most objectives are kept, and then those of the objectives that were named
    first. The point that suits `weights` goes before them all.
    """
    checked = None if weights is None else checked_weights(weights, run.problem.objectives)
    if not len(run):
        return []
    costs = minimised(run.problem, run.objectives)
    is_best = costs == costs.min(axis=0)
    boxes = REFERENCE - normalised(costs, costs)
    leaders = _leaders(is_best, boxes.prod(axis=1))
    terms = terms_of(run.problem)
    titles = {point: terms[objective].best for objective, point in sorted(leaders.items())}
    if len(run) == 1 and summary.is_given(run):
        titles[0] = "As given"
    elif len(run) == 1 and len(terms) > 1:
        titles[0] = "Best in every objective"
    suggested = suggested_point(run, _ranked(boxes, list(titles)))
    title = "Balanced" if len(run) > len(titles) else titles[suggested]
    titles = {point: own for point, own in titles.items() if point != suggested}
    titles[suggested] = title
    if checked is not None:
        suited = suited_point(normalised(costs, costs), checked)
        titles = {suited: "Suits the weights"} | titles
    return [_pick(run, point, title, is_best[point]) for point, title in titles.items()]


def default_point(run: Run) -> int:
    """The point to hand out where the user chose none."""
    return recommend(run)[-1].point


def _ranked(boxes: Floats, leaders: list[int]) -> Integers:
    """All points, from the most balanced on. The leaders come last, in reverse."""
    weakest = boxes.min(axis=1)
    evenness = np.minimum(weakest, weakest[leaders].max())
    order = np.lexsort((-added_volume(boxes, boxes[leaders]), -evenness))
    return np.concatenate([order[~np.isin(order, leaders)], leaders[::-1]])


def _pick(run: Run, point: int, title: str, is_best: NDArray[np.bool_]) -> Pick:
    schedule = summary.first_schedule(run, point)
    comparisons = Comparer(run.problem).compare(run.objectives[point], schedule)
    phrases = {comparison.rule: comparison.phrase for comparison in comparisons}
    best_in = tuple(itertools.compress(run.problem.objectives, is_best))
    return Pick(point, title, best_in, phrases.get(AS_TYPED, ""), phrases.get(BY_DUE_DATE, ""))


def normalised(costs: Floats, front: Floats) -> Floats:
    """The costs on a scale where `front` spans 0 to 1 in each objective."""
    # Halved, so that the span of very large floats does not overflow.
    low, high = front.min(axis=0) / 2, front.max(axis=0) / 2
    return (costs / 2 - low) / np.where(high > low, high - low, 1)


def added_volume(boxes: Floats, taken: Floats) -> Floats:
    """The volume that each box adds to a few taken ones. A row holds a box's side lengths.

    All boxes share a corner, so inclusion and exclusion is exact, at one pass over the boxes for
    each subset of the taken ones, whatever the number of objectives.
    """
    gains = boxes.prod(axis=1)
    for size in range(1, len(taken) + 1):
        for subset in itertools.combinations(taken, size):
            gains += (-1) ** size * np.minimum(boxes, np.min(subset, axis=0)).prod(axis=1)
    return gains


def _leaders(is_best: NDArray[np.bool_], volumes: Floats) -> dict[int, int]:
    """Points that are best in some objective, each under the first objective that it covers."""
    leaders: dict[int, int] = {}
    uncovered = np.ones(is_best.shape[1], np.bool_)
    candidates = np.flatnonzero(is_best.any(axis=1))
    while uncovered.any() and len(leaders) < len(LETTERS) - 1:
        covers = is_best[candidates] & uncovered
        first = covers.argmax(axis=1)
        winner = np.lexsort((-volumes[candidates], first, -covers.sum(axis=1)))[0]
        leaders[int(first[winner])] = int(candidates[winner])
        uncovered &= ~covers[winner]
    return leaders
