"""The few points of a front that are worth a first look."""

import itertools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hbmols.problems.base import BaseProblem
from hbmols.problems.numbers import Floats, Integers
from hbmols.report import wording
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
    # With the order as typed: "finishes 38 min sooner, 2 fewer late jobs". Flow shops only.
    comparison: str


class Change(NamedTuple):
    """One way in which a schedule differs from the order as typed."""

    text: str
    better: bool


def recommend(run: Run) -> list[Pick]:
    """Up to five points that span the trade-off: the best in each objective, and a balanced one.

    The balanced point is the one that adds the most hypervolume to the others. Where the best
    points are more than four, those that are best in the most objectives are kept, and then those
    of the objectives that were named first.
    """
    if not len(run):
        return []
    costs = minimised(run.problem, run.objectives)
    is_best = costs == costs.min(axis=0)
    boxes = REFERENCE - normalised(costs, costs)
    leaders = _leaders(is_best, boxes.prod(axis=1))
    terms = wording.terms(run.problem)
    titles = {point: terms[objective].best for objective, point in sorted(leaders.items())}
    if len(run) == 1 and len(terms) > 1:
        titles[0] = "Best in every objective"
    if len(run) > len(titles):
        gains = added_volume(boxes, boxes[list(titles)])
        gains[list(titles)] = -np.inf
        titles[int(gains.argmax())] = "Balanced"
    return [
        Pick(
            point,
            title,
            tuple(itertools.compress(run.problem.objectives, is_best[point])),
            comparison(run, point),
        )
        for point, title in titles.items()
    ]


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


def as_typed(problem: BaseProblem) -> NDArray | None:
    """The objectives of the solution that the user would have without a search."""
    typed = problem.baseline()
    return None if typed is None else problem.evaluate(typed)


def count_late(problem: BaseProblem, solution: Integers | None) -> int:
    return 0 if solution is None else int(np.count_nonzero(problem.schedule(solution).late_by))


def changes(run: Run, point: int) -> list[Change]:
    """How a point differs from the order as typed, gains first."""
    problem, typed = run.problem, as_typed(run.problem)
    if typed is None:
        return []
    rows = list(zip(wording.terms(problem), run.objectives[point], typed, strict=True))
    if late_jobs := late_jobs_term(problem):
        late, late_as_typed = (
            count_late(problem, one) for one in (run.solutions[point], problem.baseline())
        )
        rows.append((late_jobs, late, late_as_typed))
    found = [
        Change(term.change(new, old), bool(new < old)) for term, new, old in rows if new != old
    ]
    return sorted(found, key=lambda change: not change.better)


def late_jobs_term(problem: BaseProblem) -> wording.Term | None:
    """The words for late jobs, where a comparison should count them besides the objectives."""
    if len(problem.workshops) != 1 or "late-jobs" in problem.objectives:
        return None
    return wording.shop_term(problem, "late-jobs")


def comparison(run: Run, point: int) -> str:
    """The changes from the order as typed in one phrase, or nothing if there is no such order."""
    if run.problem.baseline() is None:
        return ""
    return ", ".join(change.text for change in changes(run, point)) or "the same results"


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
