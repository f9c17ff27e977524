"""The point of a front to hand out where the user chose none."""

import numpy as np
from numpy.typing import NDArray

from hbmols.problems.numbers import Floats, Integers

# Nobody would refuse to gain this share of one objective's value for this share of the others'.
_CLEAR_GAIN, _SLIGHT_LOSS = 0.10, 0.01
# Among more points than this, those that beat a candidate are tried next, which ends sooner.
_MOST_IN_TURN = 2_000


def suggested_point(costs: Floats, ranked: Integers, rule: Floats | None) -> int:
    """The first of the ranked points that no other clearly beats.

    If some are as good as the costs of a simple `rule` in everything, it is one of those.
    """
    if rule is not None and (as_good := (costs[ranked] <= rule).all(axis=1)).any():
        ranked = ranked[as_good]
    for rivals in (costs, costs[ranked]):
        left = ranked
        while len(left):
            point = costs[left[0]]
            better = rivals[clearly_beats(rivals, point)]
            if not len(better):
                return int(left[0])
            if len(left) > _MOST_IN_TURN:
                left = left[np.argsort(~clearly_beats(costs[left], point), kind="stable")]
            # The best in each objective rule out most of a long front at once.
            for rival in better[np.unique(better.argmin(axis=0))]:
                left = left[~clearly_beats(rival, costs[left])]
    return int(ranked[0])  # with a dozen objectives, slight losses can add up to a circle


def clearly_beats(ours: Floats, theirs: Floats) -> NDArray[np.bool_]:
    """Whether costs gain much in one objective and lose little in any, by their own size."""
    # Halved, so that the difference of very large floats does not overflow.
    gains, sizes = theirs / 2 - ours / 2, (abs(ours) / 2, abs(theirs) / 2)
    gains_much = (gains > _CLEAR_GAIN * np.minimum(*sizes)).any(axis=-1)
    loses_little = (-gains <= _SLIGHT_LOSS * np.maximum(*sizes)).all(axis=-1)
    return np.asarray(gains_much & loses_little)
