"""Finds who can meet a step's demands together."""

from collections.abc import Callable, Sequence

import numpy as np

from hbmols.problems.shop.general.resources.data import NONE, Crew, Demand, Resources


def match(
    demands: Sequence[Demand], room: dict[int, int], rank: Callable[[int], object]
) -> Crew | None:
    """A crew within the `room` of each resource, by augmenting paths. Low ranks are asked first."""
    crew, room = [NONE] * len(demands), dict(room)

    def seat(index: int, asked: set[int]) -> bool:
        amount = demands[index].amount
        able = sorted(set(demands[index].able) - asked, key=rank)  # type: ignore[arg-type]
        chosen = next((one for one in able if room[one] >= amount), None)
        if chosen is None:
            asked.update(able)
            chosen = next((one for one in able if make_room(one, amount, asked)), None)
        if chosen is not None:
            crew[index] = chosen
            room[chosen] -= amount
        return chosen is not None

    def make_room(resource: int, amount: int, asked: set[int]) -> bool:
        for other, demand in enumerate(demands):
            if crew[other] == resource and room[resource] < amount and seat(other, asked):
                room[resource] += demand.amount
        return room[resource] >= amount

    order = sorted(range(len(demands)), key=lambda i: (-demands[i].amount, len(demands[i].able)))
    return tuple(crew) if all(seat(index, set()) for index in order) else None


def first_crew(resources: Resources, step: int, machine: int, worker: int) -> Crew | None:
    """A crew that is there with the machine at some time of every week, if there is one."""
    attendance, demands = resources.attendance, resources.demands[step]
    able = sorted({one for demand in demands for one in demand.able} | {worker} - {NONE})
    week = attendance.levels[attendance.repeats_from :]
    levels = week[week[:, attendance.column[machine]] > 0][:, list(map(resources.column_of, able))]
    # The periods with the most people first.
    for there in dict.fromkeys(map(tuple, levels[np.argsort(-levels.sum(axis=1), kind="stable")])):
        room = dict(zip(able, map(int, there), strict=True))
        if worker != NONE:
            room[worker] -= resources.amount_scale
        if room.get(worker, 0) >= 0 and (crew := match(demands, room, int)) is not None:
            return crew
    return None
