"""The schedules that outputs ask for again and again, and that Python is slow to time."""

import weakref

from hbmols.problems.base import BaseProblem
from hbmols.problems.numbers import Integers
from hbmols.problems.shop.schedule import Schedule

_MOST_KEPT_OPERATIONS = 200_000
_KEPT: dict[int, dict[tuple[object, ...], Schedule]] = {}  # by the problem's id


def schedule_of(problem: BaseProblem, solution: Integers, shop: int = 0) -> Schedule:
    """`problem.schedule`. The first that are asked for, which are the recommended, are kept."""
    if id(problem) not in _KEPT:
        weakref.finalize(problem, _KEPT.pop, id(problem), None)
    kept, key = _KEPT.setdefault(id(problem), {}), (problem.workshops[shop], solution.tobytes())
    if key in kept:
        return kept[key]
    schedule = problem.schedule(solution, shop)
    if (len(kept) + 1) * len(schedule.operations) <= _MOST_KEPT_OPERATIONS:
        kept[key] = schedule
    return schedule
