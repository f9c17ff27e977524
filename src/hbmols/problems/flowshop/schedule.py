"""The timetable of one order of the jobs."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hbmols.problems.flowshop.shop import NEVER, Shop
from hbmols.problems.numbers import Integers


@dataclass(frozen=True, eq=False)
class Schedule:
    """When each job runs on each machine, in the user's units. Rows follow `order`."""

    order: Integers  # the 0-based job at each place
    start: NDArray  # [place, machine]
    end: NDArray  # [place, machine]
    changeover: NDArray  # [place]: what precedes the job, on each machine
    tardiness: NDArray  # [place]: 0 for a job that is on time


def build_schedule(shop: Shop, order: Integers) -> Schedule:
    """The earliest timetable of a checked order."""
    orders = order[np.newaxis]
    end = np.column_stack([ends[0] for ends in shop.ends_by_machine(orders)])
    due = shop.due[order]
    tardiness = np.where(due == NEVER, 0, np.maximum(end[:, -1] - due, 0))
    ticks = (end - shop.times[order], end, shop.changeovers_before(orders)[0], tardiness)
    return Schedule(order, *(t if shop.time_scale == 1 else t / shop.time_scale for t in ticks))
