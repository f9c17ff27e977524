"""Works out the `Details` of a timed plan. Only outputs ask for them."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from hbmols.problems.numbers import Integers
from hbmols.problems.shop.details import Details, Holds, Pauses
from hbmols.problems.shop.general.resources.data import Crew, Resources
from hbmols.problems.shop.general.resources.plans import Listing
from hbmols.problems.shop.general.resources.timetable import Task, Timetable
from hbmols.problems.shop.general.resources.waits import waits_of
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.schedule import Operations


def details_of(
    shop: Shop, modes: Integers, crews: Sequence[Crew], operations: Operations
) -> Details:
    """`modes` and `crews` are by operation."""
    listing = Listing(shop, operations.workshop.one_order)
    timetable, tasks, pauses = Timetable(listing), [], []
    holds: list[list[int]] = []
    for row, start in enumerate(operations.start.tolist()):
        task = timetable.task([modes.item(row)], crews[row])
        assert task is not None
        tasks.append(task)
        if not task.setup.amounts:
            continue
        pieces, last = timetable.pieces(task, start), dict[int, list[int]]()
        for resource, amount, (begin, end), *_ in timetable.holds(task, pieces):
            if resource in last and (last[resource][2], last[resource][4]) == (amount, begin):
                last[resource][4] = end
            else:
                last[resource] = [row, resource, amount, begin, end]
                holds.append(last[resource])
        for (_, before), (phase, after) in pairwise(pieces):
            lacking = _lacking(listing.resources, task, phase.amounts, before.end, after.begin)
            pauses += [(row, *pause) for pause in lacking]
    held = Holds(*np.array(holds, np.int64).reshape(-1, 5).T)
    paused = Pauses(*np.array(pauses, np.int64).reshape(-1, 4).T)
    return Details(held, paused, waits_of(listing, operations, tasks, held, paused))


def _lacking(
    resources: Resources, task: Task, amounts: dict[int, int], begin: int, end: int
) -> Iterator[tuple[int, int, int]]:
    """The stretches of a pause in which the machine works, each with the resource that lacks."""
    attendance = resources.attendance
    while begin < end:
        period, shift = attendance.period_at(begin)
        close, levels = min(end, attendance.edges[period + 1] + shift), attendance.levels[period]
        if levels[attendance.column[task.machine]]:
            short = (one for one in amounts if levels[resources.column_of(one)] < amounts[one])
            yield next(short), begin, close
        begin = close
