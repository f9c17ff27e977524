"""The point of a front to hand out where the user chose none."""

import numpy as np
from numpy.typing import NDArray

from hbmols.problems.numbers import Floats, Integers
from hbmols.report.baselines import BY_DUE_DATE, baselines_of, count_late
from hbmols.run import Run, minimised

# Nobody would refuse to gain this share of one objective's value for this share of the others'.
_CLEAR_GAIN, _SLIGHT_LOSS = 0.10, 0.01
# Among more points than this, those that beat a candidate are tried next, which ends sooner.
_MOST_IN_TURN = 2_000
_MOST_TIMED_STEPS = 30_000  # to count late jobs


def suggested_point(run: Run, ranked: Integers) -> int:
    """The first of the ranked points that no other clearly beats.

    If some are as good as earliest due date first in every objective, it is one of those, and
    rather one that has no more late jobs either.
    """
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
