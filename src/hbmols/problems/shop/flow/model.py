"""The permutation flow shop, as users state it."""

import copy
from collections import deque
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hbmols.errors import InputError
from hbmols.fields import Fields
from hbmols.native.chance import Rng
from hbmols.problems.base import check_distinct, fingerprint_of, objective_names
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import Meter
from hbmols.problems.numbers import ROUNDED, Floats, Integers
from hbmols.problems.order_text import format_orders, parse_order
from hbmols.problems.shop.base import BaseShop
from hbmols.problems.shop.flow import objectives as goals
from hbmols.problems.shop.flow.bounds import lower_bounds
from hbmols.problems.shop.flow.flow_data import Changeovers, FlowData, build_flow_data
from hbmols.problems.shop.flow.kernel import flow_shop_kernel
from hbmols.problems.shop.flow.saved import restore_shop, shop_data
from hbmols.problems.shop.flow.schedule import FlowShopSchedule, build_schedule
from hbmols.problems.shop.objectives import divisor
from hbmols.problems.shop.workshop import Workshop, check_unit_and_start
from hbmols.problems.spaces import Permutation

_CELLS_AT_ONCE = 2**18


class FlowShop(BaseShop):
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

    kind = "flowshop"
    _STEPS_IN_A_MOMENT = 10_000_000
    _shops: tuple[FlowData, ...]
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
        shop = build_flow_data(times, due, release, weight, family, changeovers)
        check_unit_and_start(unit, start)
        self.name, self.unit, self.start = str(name), unit, start
        self._set_names(shop, jobs, machines)
        self._set_objectives((shop,), objectives)

    def _set_names(
        self, shop: FlowData, jobs: Sequence[str] | None, machines: Sequence[str] | None
    ) -> None:
        self.space = Permutation(len(shop.times))
        self.jobs = _names("job", jobs, shop.times.shape[0])
        self.machines = _names("machine", machines, shop.times.shape[1])
        if shop.rounded:
            self.notices = (ROUNDED,)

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
                    f"{other.name} has {other.size_in_words()}, and {first.name} has "
                    f"{first.size_in_words()}. Flow shops that share an order need the same size."
                )
            if other.jobs and first.jobs and other.jobs != first.jobs:
                raise InputError(f"{other.name} must list the jobs of {first.name}, in its order.")
        joined = copy.copy(first)
        joined.name = " + ".join(shop.name for shop in shops)
        joined.notices = tuple(dict.fromkeys(text for shop in shops for text in shop.notices))
        joined._set_objectives(tuple(one for shop in shops for one in shop._shops), objectives)
        joined.carry(first.workshops[0].carried)
        return joined

    def schedule(self, order: ArrayLike, shop: int = 0) -> FlowShopSchedule:
        """The timetable of a 0-based order. `shop` picks one of several joined flow shops."""
        return build_schedule(self._shops[shop], self._workshops[shop], self._one_solution(order))

    def _plan_of_order(self, order: Integers) -> Integers:
        return order

    def earliest_completions(self, shop: int = 0) -> Integers:
        return np.maximum(self._shops[shop].release, 0) + self._shops[shop].times.sum(axis=1)

    def cost_bounds(self) -> Floats:
        found = [
            lower_bounds(shop, [goal.kind for goal in self._goals if goal.shop == index])
            for index, shop in enumerate(self._shops)
        ]
        return np.array([found[index][kind] for kind, index in self._goals], np.float64)

    def format_solutions(self, solutions: Integers) -> list[str]:
        return format_orders(solutions, self.jobs)

    def parse_solution(self, text: str) -> Integers:
        return parse_order(text, self.space.size, self.jobs)

    def to_data(self) -> dict[str, Any]:
        return {**super().to_data(), "shops": [shop_data(shop) for shop in self._shops]}

    @classmethod
    def from_data(cls, data: Fields, objectives: tuple[str, ...]) -> "FlowShop":
        shops = tuple(restore_shop(shop) for shop in data.children("shops"))
        if len({shop.times.shape for shop in shops}) != 1:
            raise data.error("shops", "must have one size" if shops else "is empty")
        jobs, machines = (data.texts(k) if data.has(k) else None for k in ("jobs", "machines"))
        problem = cls.__new__(cls)
        problem._restore_unit_and_start(data)
        problem._set_names(shops[0], jobs, machines)
        problem._set_objectives(shops, objectives)
        problem._restore_carried(data)
        return problem

    def fingerprint(self) -> str:
        arrays, scales = [], []
        for shop in self._shops:
            arrays += [shop.times, shop.due, shop.release, shop.weight]
            arrays += [shop.family, shop.changeovers]
            scales += [shop.time_scale, shop.weight_scale]
        return fingerprint_of(self, scales, arrays)

    def _describe(self, shop: FlowData) -> Workshop:
        jobs, machines = shop.times.shape
        return shop.workshop(
            jobs=self.jobs or tuple(str(job + 1) for job in range(jobs)),
            machines=self.machines or tuple(f"M{machine + 1}" for machine in range(machines)),
            named=self.jobs is not None,
            one_order=True,
            unit=self.unit,
            start=self.start,
            horizon=shop.horizon,
            first_step=np.arange(jobs + 1) * machines,
            mean_work=float(shop.times.mean()),
        )

    def _set_objectives(self, shops: Sequence[FlowData], names: str | Iterable[str] | None) -> None:
        chosen = objective_names(goals.default_objectives(shops) if names is None else names)
        self._shops, self._workshops = tuple(shops), tuple(map(self._describe, shops))
        self._goals = tuple(goals.parse_objective(name, shops) for name in chosen)
        self.objectives = objective_names(map(str, self._goals))
        self.cost_divisors = tuple(
            divisor(kind, shops[index].time_scale, shops[index].weight_scale)
            for kind, index in self._goals
        )

    def compute_costs(self, solutions: Integers) -> Floats:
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

    def new_kernel(self, meter: Meter, rng: Rng) -> Kernel:
        return flow_shop_kernel(self._shops, self._goals, meter, rng)

    def paper_cells(self) -> int:
        return self._shops[0].times.size


def _names(what: str, names: Sequence[str] | None, count: int) -> tuple[str, ...] | None:
    if names is None:
        return None
    given = tuple(map(str, names))
    if len(given) != count:
        raise InputError(f"there are {count} {what}s in times, and {len(given)} {what} names.")
    check_distinct(what, given)
    return given
