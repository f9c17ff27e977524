"""The result of outcomes that were told, and not searched for by `solve`."""

import numpy as np

from hbmols.problems.base import BaseProblem
from hbmols.problems.custom.memo import keys_of
from hbmols.problems.custom.noise import differ
from hbmols.result import Result
from hbmols.run import Progress, Settings
from hbmols.search.archive_view import Points
from hbmols.search.fronts import nondominated


def measured_result(problem: BaseProblem, seed: int, told: Points) -> Result:
    """A solution that was told several times has the mean of its outcomes, failures aside."""
    count, calls, notices = len(problem.objectives), len(told.costs), []
    worked = np.isfinite(told.costs[:, count])
    if failures := int((~worked).sum()):
        notices.append(f"{failures:,} of the {calls:,} results that were told are failures.")
    outcomes, solutions = told.costs[worked], told.solutions[worked]
    rows: dict[bytes, list[int]] = {}
    for row, key in enumerate(keys_of(solutions)):
        rows.setdefault(key, []).append(row)
    repeated = [same for same in rows.values() if len(same) > 1]
    if any(differ(outcomes[same[0]], outcomes[row]) for same in repeated for row in same[1:]):
        notices.append(
            "The values are noisy: one solution was told two answers. Such a solution has their "
            "mean. The front favours lucky draws, so measure its points again."
        )
    for same in repeated:
        mean = outcomes[same[0]] + (outcomes[same] - outcomes[same[0]]).mean(axis=0)
        mean[count] = np.fmax(mean[count + 1 :], 0).sum() or np.isnan(mean[0]) * mean[count]
        outcomes[same[0]] = mean
    firsts = [same[0] for same in rows.values()]
    costs, violations, solutions = (
        outcomes[firsts, :count],
        outcomes[firsts, count],
        solutions[firsts],
    )
    front = np.flatnonzero(violations == 0)
    front = front[nondominated(costs[front], exact=True)]
    front = front[np.lexsort(costs[front].T[::-1])]
    nearest = violations.argmin() if len(violations) and not len(front) else None
    objectives = problem.in_user_units(costs[front])
    return Result(
        problem=problem,
        settings=Settings("auto", None, calls, seed, 1),
        objectives=objectives,
        solutions=solutions[front],
        seconds=0.0,
        evaluations=calls,
        stopped="evaluations",
        history=(Progress(0.0, calls, len(front), objectives),),
        notices=tuple(notices),
        least_violating=None if nearest is None else solutions[nearest],
        least_violation=None if nearest is None else float(violations[nearest]),
    )
