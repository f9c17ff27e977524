"""The plan that a planner would make by hand from a list of priorities."""

import heapq

import numpy as np

from hbmols.problems.numbers import Integers
from hbmols.problems.shop.calendar import span_of
from hbmols.problems.shop.general.shop import Shop

_STEP_ARRIVES, _MACHINE_IS_FREE = range(2)


def plan_by_priority(shop: Shop, order: Integers) -> Integers:
    """Each machine that is free takes, of the steps that wait for it, that of the first job.

    Returns the list of operations.
    """
    return plan_by_rank(shop, np.argsort(order)[shop.job_of_step])


def plan_by_rank(shop: Shop, ranks: Integers) -> Integers:
    """The same with a rank for each step. The least goes first."""
    rank, jobs = ranks.tolist(), shop.job_of_step.tolist()
    first_mode, machines, times = (a.tolist() for a in (shop.first_mode, shop.machine, shop.time))
    family, wait = shop.family.tolist(), shop.wait.tolist()
    followers, missing = shop.followers, shop.waiting_counts()
    ready = np.maximum(shop.release, 0)[jobs].tolist()
    queues: list[list[tuple[int, int, int]]] = [[] for _ in shop.calendars]
    free, last_family, idle = [0] * len(queues), [-1] * len(queues), [True] * len(queues)
    done, modes = shop.running.astype(bool).tolist(), []
    events = [(ready[s], _STEP_ARRIVES, s) for s in range(shop.steps) if not missing[s] + done[s]]
    heapq.heapify(events)

    def begin(step: int, mode: int) -> None:
        machine, own = machines[mode], family[jobs[step]]
        calendar, before = shop.calendars[machine], last_family[machine]
        changeover = int(shop.changeovers[shop.table[machine], before, own]) if before >= 0 else 0
        earliest = max(ready[step], span_of(calendar, free[machine], changeover)[1])
        free[machine] = span_of(calendar, earliest, times[mode])[1]
        done[step], last_family[machine] = True, own
        modes.append(mode)
        wake(machine, free[machine])
        for follower in followers[step]:
            missing[follower] -= 1
            ready[follower] = max(ready[follower], free[machine] + wait[step])
            if not missing[follower]:
                heapq.heappush(events, (ready[follower], _STEP_ARRIVES, follower))

    def wake(machine: int, earliest: int) -> None:
        idle[machine] = False
        working = span_of(shop.calendars[machine], earliest, 1)[0]
        heapq.heappush(events, (working, _MACHINE_IS_FREE, machine))

    for step in np.flatnonzero(shop.running).tolist():
        begin(step, first_mode[step])
    while events:
        now, event, which = heapq.heappop(events)
        if event == _STEP_ARRIVES:
            for mode in range(first_mode[which], first_mode[which + 1]):
                heapq.heappush(queues[machines[mode]], (rank[which], which, mode))
                if idle[machines[mode]]:
                    wake(machines[mode], now)
            continue
        idle[which] = True
        while queues[which] and idle[which]:
            _, step, mode = heapq.heappop(queues[which])
            if not done[step]:
                begin(step, mode)
    return np.array(modes)
