"""The timing rules of a general shop, in plain Python."""

import numpy as np

from hbmols.problems.numbers import Integers
from hbmols.problems.shop import objectives
from hbmols.problems.shop.calendar import span_of
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.schedule import Operations, Schedule
from hbmols.problems.shop.workshop import Workshop


def build_schedule(shop: Shop, workshop: Workshop, modes: Integers) -> Schedule:
    """The earliest timetable of a checked list of operations."""
    steps, machines, work = shop.step_of_mode[modes], shop.machine[modes], shop.time[modes]
    jobs = shop.job_of_step[steps]
    changeovers = _changeovers_before(shop, jobs, machines)
    ready, free = np.maximum(shop.release, 0).tolist(), [0] * len(shop.calendars)
    times: list[int] = []
    columns = (steps, jobs, machines, work, changeovers, shop.wait[steps])
    for step, job, machine, time, changeover, wait in np.column_stack(columns).tolist():
        calendar = shop.calendars[machine]
        changing = span_of(calendar, free[machine], changeover)
        earliest = max(ready[job], changing[1])
        for other in shop.after.get(step, ()):
            earliest = max(earliest, ready[other])
        start, free[machine] = span_of(calendar, earliest, time)
        ready[job] = free[machine] + wait
        times += (start, free[machine], *changing)
    starts, ends, changeover_starts, changeover_ends = np.reshape(times, (-1, 4)).T
    places = steps - shop.first_step[jobs]
    operations = Operations(
        workshop,
        job=jobs,
        step=places,
        machine=machines,
        start=starts,
        end=ends,
        work=work,
        changeover=changeovers,
        changeover_start=changeover_starts,
        changeover_end=changeover_ends,
    )
    order = jobs[places == 0][np.argsort(starts[places == 0], kind="stable")]
    return Schedule(operations, order, np.array(ready))


def _changeovers_before(shop: Shop, jobs: Integers, machines: Integers) -> Integers:
    by_machine = np.argsort(machines, kind="stable")
    on, family = machines[by_machine], shop.family[jobs[by_machine]]
    times = np.zeros(len(jobs), np.int64)
    pairs = shop.changeovers[shop.table[on[1:]], family[:-1], family[1:]]
    times[by_machine[1:]] = pairs * (on[1:] == on[:-1])
    return times


def measure(kind: str, shop: Shop, schedule: Schedule) -> int:
    """An objective, in ticks."""
    operations = schedule.operations
    if kind == "changeover":
        return int(operations.changeover.sum())
    if kind == "workload":
        return int(operations.work.sum())
    if kind == "max-workload":
        return int(np.bincount(operations.machine, operations.work).max())
    facts = shop.due, shop.release, shop.weight
    return int(objectives.of_completions(kind, schedule.completion, *facts))


def earliest_completions(shop: Shop) -> Integers:
    """When each job would be complete if it, and each job that it waits for, had every machine."""
    completion = np.maximum(shop.release, 0).tolist()
    first_mode, machines, times = (a.tolist() for a in (shop.first_mode, shop.machine, shop.time))
    for step in shop.steps_in_order().tolist():
        job = shop.job_of_step[step]
        ready = max(completion[other] for other in (job, *shop.after.get(step, ())))
        modes = range(first_mode[step], first_mode[step + 1])
        ways = {(shop.calendars[machines[mode]], times[mode]) for mode in modes}
        end = min(span_of(calendar, ready, time)[1] for calendar, time in ways)
        completion[job] = end + int(shop.wait[step])
    return np.array(completion)
