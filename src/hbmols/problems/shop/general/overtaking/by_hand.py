"""The plan that a planner would make by hand from a list of priorities."""

import heapq

import numpy as np

from hbmols.problems.numbers import Integers
from hbmols.problems.shop.calendar import span_of
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.general.timetable import Timetable

_STEP_ARRIVES, _MACHINE_IS_FREE = range(2)


def plan_by_priority(shop: Shop, order: Integers) -> Integers:
    """Each machine that is free takes, of the steps that wait for it, that of the first job.

    Returns the list of operations.
    """
    return plan_by_rank(shop, np.argsort(order)[shop.job_of_step])


def plan_by_rank(shop: Shop, ranks: Integers) -> Integers:
    """The same with a rank for each step. The least goes first."""
    timetable, rank, modes = Timetable(shop), ranks.tolist(), shop.modes
    queues: list[list[tuple[int, int, int]]] = [[] for _ in shop.calendars]
    idle, done = [True] * len(queues), shop.running.astype(bool).tolist()
    ready = timetable.ready
    events = sorted((ready[s], _STEP_ARRIVES, s) for s in timetable.first_steps() if not done[s])

    def begin(mode: int) -> None:
        slot = timetable.slot(mode)
        done[modes[mode].step] = True
        wake(modes[mode].machine, slot.end)
        for follower in timetable.append(slot):
            heapq.heappush(events, (ready[follower], _STEP_ARRIVES, follower))

    def wake(machine: int, earliest: int) -> None:
        idle[machine] = False
        working = span_of(shop.calendars[machine], earliest, 1)[0]
        heapq.heappush(events, (working, _MACHINE_IS_FREE, machine))

    for mode in shop.first_mode[:-1][shop.running > 0].tolist():
        begin(mode)
    while events:
        now, event, which = heapq.heappop(events)
        if event == _STEP_ARRIVES:
            for mode in shop.modes_of(which):
                heapq.heappush(queues[modes[mode].machine], (rank[which], which, mode))
                if idle[modes[mode].machine]:
                    wake(modes[mode].machine, now)
            continue
        idle[which] = True
        while queues[which] and idle[which]:
            _, step, mode = heapq.heappop(queues[which])
            if not done[step]:
                begin(mode)
    return timetable.operation_list()
