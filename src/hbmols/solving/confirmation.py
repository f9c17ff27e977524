"""Gives a user's plain function the last word on a front that its compiled form found."""

import math
import time
from typing import NamedTuple

import numpy as np

from hbmols.problems.custom.calls import Calls
from hbmols.problems.custom.memo import keys_of
from hbmols.search.archive_view import Points
from hbmols.search.fronts import nondominated
from hbmols.search.spread import spread

# The most of a time budget that is kept for it.
_LARGEST_SHARE = 1 / 3
_MARGIN, _FIRST_POINTS = 1.1, 32


class Confirmed(NamedTuple):
    points: Points
    notices: list[str]


def seconds_to_keep(calls: Calls, budget: float, points: int) -> float:
    assert calls.compiled is not None
    return min(_LARGEST_SHARE * budget, _MARGIN * points * calls.compiled.plain_seconds)


def confirm(calls: Calls, points: Points, seconds: float = math.inf) -> Confirmed:
    """The points as the plain function has them. Those that there is no time for are left out."""
    costs, solutions = points
    count, deadline = costs.shape[1], time.perf_counter() + seconds
    outcomes, done = np.zeros((len(costs), count + 1)), np.zeros(len(costs), bool)
    for row, key in enumerate(keys_of(solutions) if len(calls.memo) else ()):
        if (known := calls.memo.get(key)) is not None:
            outcomes[row], done[row] = known[: count + 1], True
    # An ever finer spread, so that the front is even wherever the time ends.
    wanted, each = count, 0.0
    while not done.all():
        rows = spread(costs, wanted) if seconds < math.inf else np.arange(len(costs))
        rows, began = rows[~done[rows]], time.perf_counter()
        if each and len(rows) > (affordable := int((deadline - began) / each)):
            if affordable < 1:
                break
            rows = rows[spread(costs[rows], affordable)]
        outcomes[rows], done[rows] = calls.evaluate(solutions[rows])[:, : count + 1], True
        each = (time.perf_counter() - began) / len(rows) if len(rows) else each
        wanted = max(_FIRST_POINTS, 4 * wanted)

    notices = []
    feasible = done & (outcomes[:, count] == 0)
    close = np.isclose(outcomes[:, :count], costs, rtol=1e-9, atol=0).all(axis=1)
    if wrong := int((done & ~(feasible & close)).sum()):
        notices.append(
            f"The front was evaluated again in plain Python, which corrected or dropped {wrong:,} "
            "of its points. Ties in a sort, integers that overflow, and rounding can do that."
        )
    if not done.all():
        notices.append(
            f"The time allowed the plain function to confirm {done.sum():,} of the front's "
            f"{len(done):,} points, an even spread. The others were left out."
        )
    costs, solutions = outcomes[feasible, :count], solutions[feasible]
    kept = nondominated(costs, exact=True)
    return Confirmed(Points(costs[kept], solutions[kept]), notices)
