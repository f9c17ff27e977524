"""The timetable of one order of the jobs."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hbmols.problems.numbers import Integers, in_units
from hbmols.problems.shop.flow.flow_data import FlowData
from hbmols.problems.shop.schedule import Operations, Schedule
from hbmols.problems.shop.workshop import Workshop


@dataclass(frozen=True, eq=False)
class FlowShopSchedule(Schedule):
    """A schedule that is also a grid, in the user's units. Rows follow `order`."""

    start: NDArray  # [place, machine]
    end: NDArray  # [place, machine]
    changeover: NDArray  # [place]: what precedes the job, on each machine


def build_schedule(shop: FlowData, workshop: Workshop, order: Integers) -> FlowShopSchedule:
    """The earliest timetable of a checked order."""
    orders, (jobs, machines) = order[np.newaxis], shop.times.shape
    end = np.column_stack([ends[0] for ends in shop.ends_by_machine(orders)])
    work, before = shop.times[order], shop.changeovers_before(orders)[0]
    free = np.pad(end[:-1], ((1, 0), (0, 0))).ravel()
    steps, changeover = np.tile(np.arange(machines), jobs), np.repeat(before, machines)
    operations = Operations(
        workshop,
        job=np.repeat(order, machines),
        step=steps,
        machine=steps,
        start=(end - work).ravel(),
        end=end.ravel(),
        work=work.ravel(),
        changeover=changeover,
        changeover_start=free,
        changeover_end=free + changeover,
    )
    grids = (in_units(ticks, shop.time_scale) for ticks in (end - work, end, before))
    return FlowShopSchedule(operations, order, end[np.argsort(order), -1], *grids)
