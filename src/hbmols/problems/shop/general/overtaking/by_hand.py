"""The plan that a planner would make by hand from a list of priorities."""

import heapq
from collections import Counter
from itertools import pairwise

import numpy as np

from hbmols.problems.numbers import Integers
from hbmols.problems.shop.calendar import span_of
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.general.timetable import Timetable

_STEP_ARRIVES, _MACHINE_IS_FREE = range(2)
_MOST_SHARED_QUEUES = 32


def plan_by_priority(shop: Shop, order: Integers) -> Integers:
    """Each machine that is free takes, of the steps that wait for it, that of the first job.

    Returns the list of operations.
    """
    return plan_by_rank(shop, np.argsort(order)[shop.job_of_step])


def plan_by_rank(shop: Shop, ranks: Integers) -> Integers:
    """The same with a rank for each step. The least goes first."""
    timetable, rank, modes = Timetable(shop), ranks.tolist(), shop.modes
    queues = _Queues(shop)
    idle, done = [True] * len(shop.calendars), shop.running.astype(bool).tolist()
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
            queues.add(which, rank[which])
            for machine in queues.machines[which]:
                if idle[machine]:
                    wake(machine, now)
            continue
        idle[which] = True
        if (step := queues.first(which, done)) is not None:
            begin(shop.first_mode.item(step) + queues.machines[step].index(which))
    return timetable.operation_list()


class _Queues:
    """The steps that wait for each machine. The commonest sets of machines share a queue each."""

    def __init__(self, shop: Shop) -> None:
        machines = shop.machine.tolist()
        self.machines = [tuple(machines[a:b]) for a, b in pairwise(shop.first_mode.tolist())]
        self._queues: list[list[list[tuple[int, int]]]] = [[[]] for _ in shop.calendars]
        self._shared: dict[tuple[int, ...], list[tuple[int, int]]] = {}
        for group, _ in Counter(self.machines).most_common(_MOST_SHARED_QUEUES):
            for machine in group:
                self._queues[machine].append(self._shared.setdefault(group, []))

    def add(self, step: int, rank: int) -> None:
        if (group := self.machines[step]) in self._shared:
            heapq.heappush(self._shared[group], (rank, step))
            return
        for machine in group:
            heapq.heappush(self._queues[machine][0], (rank, step))

    def first(self, machine: int, done: list[bool]) -> int | None:
        """The step of the least rank that is not done."""
        first = None
        for queue in self._queues[machine]:
            while queue and done[queue[0][1]]:
                heapq.heappop(queue)
            if queue and (first is None or queue[0] < first):
                first = queue[0]
        return first and first[1]
