"""The permutation flow shop, as users state it."""

import copy
from collections import deque
from collections.abc import Iterable, Sequence
from datetime import datetime

import numpy as np
from numpy.typing import ArrayLike

from hbmols.errors import InputError, suggest
from hbmols.native.chance import Rng
from hbmols.problems.base import BaseProblem, check_distinct, objective_names
from hbmols.problems.flowshop import objectives as goals
from hbmols.problems.flowshop.kernel import flow_shop_kernel
from hbmols.problems.flowshop.schedule import Schedule, build_schedule
from hbmols.problems.flowshop.shop import Changeovers, Shop, build_shop
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import Meter
from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.spaces import Permutation

SECONDS_IN = {"seconds": 1, "minutes": 60, "hours": 3_600, "days": 86_400}
_CELLS_AT_ONCE = 2**18


class FlowShop(BaseProblem):
    """Jobs that pass the same machines, all in one common order.

    Args:
        times: The time of each job (a row) on each machine (a column, in routing order).
        due: Each job's due date. NaN or None means that the job is never late.
        release: The earliest start of each job.
        weight: How much each job counts in the weighted objectives.
        family: Each job's family: a name, or a row number of `changeovers` from 0.
        changeovers: The time to change a machine from one family (the row) to another. It is a
            dict `{from: {to: time}}` or a matrix, in which named families stand in the order of
            their first jobs.
        objectives: Their names. The default is makespan and tardiness, or flow time where there
            are no due dates.
        jobs: The jobs' names.
        machines: The machines' names.
        unit: What the times count: "seconds", "minutes", "hours" or "days".
        start: The calendar time of time 0. It needs `unit`.
        name: What outputs call the problem.

    Example:
        >>> FlowShop([[3, 2], [1, 4]], due=[5, 6]).evaluate([1, 0])
        array([7, 2])
    """

    _shops: tuple[Shop, ...]
    _goals: tuple[goals.Objective, ...]

    def __init__(
        self,
        times: ArrayLike,
        due: ArrayLike | None = None,
        *,
        release: ArrayLike | None = None,
        weight: ArrayLike | None = None,
        family: Sequence[object] | None = None,
        changeovers: Changeovers | None = None,
        objectives: str | Iterable[str] | None = None,
        jobs: Sequence[str] | None = None,
        machines: Sequence[str] | None = None,
        unit: str | None = None,
        start: datetime | None = None,
        name: str = "flow shop",
    ) -> None:
        shop = build_shop(times, due, release, weight, family, changeovers)
        if unit is not None and unit not in SECONDS_IN:
            raise InputError(f'"{unit}" is not a unit. {suggest(str(unit), SECONDS_IN)}')
        if start is not None and (unit is None or not isinstance(start, datetime)):
            raise InputError('start must be a datetime, and needs a unit, such as unit="minutes".')
        self.name, self.unit, self.start = str(name), unit, start
        self.space = Permutation(len(shop.times))
        self.jobs = _names("job", jobs, shop.times.shape[0])
        self.machines = _names("machine", machines, shop.times.shape[1])
        if shop.rounded:
            self.notices = ("Values with more than six decimals were rounded to six.",)
        self._set_objectives((shop,), objectives)

    @staticmethod
    def join(
        shops: "Sequence[FlowShop]", objectives: str | Iterable[str] | None = None
    ) -> "FlowShop":
        """One order for several flow shops. "makespan:2" is the makespan of the second."""
        if not shops or not all(isinstance(shop, FlowShop) for shop in shops):
            raise InputError("join needs a list of one or more flow shops.")
        first = shops[0]
        for other in shops[1:]:
            if other._shops[0].times.shape != first._shops[0].times.shape:
                raise InputError(
                    f"{other.name} has {other._size_in_words()}, and {first.name} has "
                    f"{first._size_in_words()}. Flow shops that share an order need the same size."
                )
            if other.jobs and first.jobs and other.jobs != first.jobs:
                raise InputError(f"{other.name} must list the jobs of {first.name}, in its order.")
        joined = copy.copy(first)
        joined.name = " + ".join(shop.name for shop in shops)
        joined.notices = tuple(dict.fromkeys(text for shop in shops for text in shop.notices))
        joined._set_objectives(tuple(one for shop in shops for one in shop._shops), objectives)
        return joined

    def schedule(self, order: ArrayLike, shop: int = 0) -> Schedule:
        """The timetable of a 0-based order. `shop` picks one of several joined flow shops."""
        orders = self.space.checked(order)
        if len(orders) != 1:
            raise InputError(f"a schedule is made of one order, and {len(orders)} were given.")
        return build_schedule(self._shops[shop], orders[0])

    def __repr__(self) -> str:
        return f"<FlowShop {self.name}: {self._size_in_words()}; {', '.join(self.objectives)}>"

    def _size_in_words(self) -> str:
        jobs, machines = self._shops[0].times.shape
        return f"{jobs} job{'s' * (jobs != 1)} on {machines} machine{'s' * (machines != 1)}"

    def _set_objectives(self, shops: tuple[Shop, ...], names: str | Iterable[str] | None) -> None:
        chosen = objective_names(goals.default_objectives(shops) if names is None else names)
        self._shops = shops
        self._goals = tuple(goals.parse_objective(name, shops) for name in chosen)
        self.objectives = objective_names(map(str, self._goals))
        self._divisors = tuple(goals.divisor(kind, shops[index]) for kind, index in self._goals)

    def _costs(self, solutions: Integers) -> Floats:
        costs = np.empty((len(solutions), len(self._goals)))
        step = max(1, _CELLS_AT_ONCE // self.space.size)
        for first in range(0, len(solutions), step):
            orders = solutions[first : first + step]
            completion = {
                index: deque(self._shops[index].ends_by_machine(orders), maxlen=1)[0]
                for index in {goal.shop for goal in self._goals}
            }
            for column, (kind, index) in enumerate(self._goals):
                values = goals.measure(kind, self._shops[index], orders, completion[index])
                costs[first : first + step, column] = values
        return costs

    def _kernel(self, meter: Meter, rng: Rng) -> Kernel:
        return flow_shop_kernel(self._shops, self._goals, meter, rng)

    def _paper_cells(self) -> int:
        return self._shops[0].times.size


def _names(what: str, names: Sequence[str] | None, count: int) -> tuple[str, ...] | None:
    if names is None:
        return None
    given = tuple(map(str, names))
    if len(given) != count:
        raise InputError(f"there are {count} {what}s in times, and {len(given)} {what} names.")
    check_distinct(what, given)
    return given
