"""The point of a front to hand out where the user chose none."""

import itertools

import numpy as np
from numpy.typing import NDArray

from hbmols.problems.baselines import BY_DUE_DATE, baselines_of, count_late
from hbmols.problems.numbers import Floats, Integers
from hbmols.run import Run, minimised

# The hypervolume's reference point, where the front spans 0 (best) to 1 in each objective.
REFERENCE = 1.1
# Nobody would refuse to gain this share of one objective's value for this share of the others'.
_CLEAR_GAIN, _SLIGHT_LOSS = 0.10, 0.01
# Among more points than this, those that beat a candidate are tried next, which ends sooner.
_MOST_IN_TURN = 2_000
_MOST_LEADERS = 4
_MOST_TIMED_STEPS = 30_000  # to count late jobs


def default_point(run: Run) -> int:
    """The point to hand out where the user chose none."""
    return leaders_and_suggestion(run)[1]


def leaders_and_suggestion(run: Run) -> tuple[dict[int, int], int]:
    """Points that are best in some objective, each under the first that it covers, and the one."""
    costs = minimised(run.problem, run.objectives)
    boxes = REFERENCE - normalised(costs, costs)
    leaders = dict(sorted(_leaders(costs == costs.min(axis=0), boxes.prod(axis=1)).items()))
    return leaders, _suggested_point(run, _ranked(boxes, list(leaders.values())))


def _suggested_point(run: Run, ranked: Integers) -> int:
    """The first of the ranked points that no other clearly beats.

    If some are as good as earliest due date first in every objective, it is one of those, and
    rather one that has no more late jobs either.
    """
    if len(run) == 1:
        return 0
    problem, costs = run.problem, minimised(run.problem, run.objectives)
    rule = next((one for one in baselines_of(problem) if one.rule == BY_DUE_DATE), None)
    if rule and (as_good := (costs[ranked] <= minimised(problem, rule.objectives)).all(1)).any():
        ranked = ranked[as_good]
        timed = ranked[: _MOST_TIMED_STEPS // problem.workshops[0].first_step[-1]]
        is_worse = np.ones(len(ranked), np.bool_)
        is_worse[: len(timed)] = [
            count_late(problem, one) > rule.late_jobs for one in run.solutions[timed]
        ]
        ranked = ranked[np.argsort(is_worse, kind="stable")]
    return _first_unbeaten(costs, ranked)


def _first_unbeaten(costs: Floats, ranked: Integers) -> int:
    """If points that are not ranked beat them all, only the ranked count."""
    for rivals in (costs, costs[ranked]):
        left = ranked
        while len(left):
            point = costs[left[0]]
            better = rivals[_clearly_beats(rivals, point)]
            if not len(better):
                return int(left[0])
            if len(left) > _MOST_IN_TURN:
                left = left[np.argsort(~_clearly_beats(costs[left], point), kind="stable")]
            # The best in each objective rule out most of a long front at once.
            for rival in better[np.unique(better.argmin(axis=0))]:
                left = left[~_clearly_beats(rival, costs[left])]
    return int(ranked[0])  # with a dozen objectives, slight losses can add up to a circle


def _clearly_beats(ours: Floats, theirs: Floats) -> NDArray[np.bool_]:
    """Whether costs gain much in one objective and lose little in any, by their own size."""
    # Halved, so that the difference of very large floats does not overflow.
    gains, sizes = theirs / 2 - ours / 2, (abs(ours) / 2, abs(theirs) / 2)
    gains_much = (gains > _CLEAR_GAIN * np.minimum(*sizes)).any(axis=-1)
    loses_little = (-gains <= _SLIGHT_LOSS * np.maximum(*sizes)).all(axis=-1)
    return np.asarray(gains_much & loses_little)


def _ranked(boxes: Floats, leaders: list[int]) -> Integers:
    """All points, from the most balanced on. The leaders come last, in reverse."""
    weakest = boxes.min(axis=1)
    evenness = np.minimum(weakest, weakest[leaders].max())
    order = np.lexsort((-added_volume(boxes, boxes[leaders]), -evenness))
    return np.concatenate([order[~np.isin(order, leaders)], leaders[::-1]])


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
    while uncovered.any() and len(leaders) < _MOST_LEADERS:
        covers = is_best[candidates] & uncovered
        first = covers.argmax(axis=1)
        winner = np.lexsort((-volumes[candidates], first, -covers.sum(axis=1)))[0]
        leaders[int(first[winner])] = int(candidates[winner])
        uncovered &= ~covers[winner]
    return leaders
