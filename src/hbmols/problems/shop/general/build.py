"""From the user's jobs to a checked shop."""

import graphlib
import math
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from hbmols import limits
from hbmols.errors import InputError, located, quoted
from hbmols.problems.base import check_distinct
from hbmols.problems.numbers import checked_number, tick_scale, to_ticks
from hbmols.problems.shop.general.machines import (
    Hours,
    Machines,
    build_calendars,
    calendar_scale,
    changeover_tables,
)
from hbmols.problems.shop.general.records import Job, Records, Step, step_place
from hbmols.problems.shop.general.resources.build import ResourceBuilder
from hbmols.problems.shop.general.resources.people import People
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.workshop import NEVER


def check_records(jobs: Sequence[Job]) -> None:
    """Refuse what is no list of jobs with steps, or is past a limit."""
    limits.check_count("jobs", len(jobs), limits.JOBS)
    for job in jobs:
        if not isinstance(job, Job):
            raise InputError(f"each job must be a Job, and one is {job!r:.60}.")
        if not isinstance(job.steps, Sequence) or not job.steps:
            raise InputError(f"job {quoted(str(job.name))} needs a list of one or more steps.")
        for place, step in enumerate(job.steps):
            if not isinstance(step, Step) or not isinstance(step.times, Mapping | Real | Decimal):
                raise InputError(f'{step_place(job, place)}: it must be like Step({{"Saw": 55}}).')
    check_distinct("job", (str(job.name) for job in jobs))
    limits.check_count("operations", sum(len(job.steps) for job in jobs), limits.OPERATIONS)


def machines_used(jobs: Sequence[Job]) -> dict[str, None]:
    """The machines and groups that the steps name, in that order."""
    routes = (step.times for job in jobs for step in job.steps)
    keys = dict.fromkeys(key for times in routes if isinstance(times, Mapping) for key in times)
    return dict.fromkeys(str(key[0] if isinstance(key, tuple) and key else key) for key in keys)


def machines_named(records: Records) -> Machines:
    """Those that are listed, or else those that the steps use."""
    optional = not all(isinstance(s.times, Mapping) for job in records.jobs for s in job.steps)
    return Machines(records.machines, records.groups, machines_used(records.jobs), optional)


def build_shop(
    records: Records, machines: Machines, hours: Sequence[Hours | None], people: People
) -> Shop:
    """The shop of jobs that `check_records` has passed. `hours` are those of `working_hours`."""
    more = ResourceBuilder(records, machines, people) if records.has_resources else None
    count = len(machines.names)
    jobs, changeovers, unit = records.jobs, records.changeovers, records.unit
    numbers = {str(job.name): number for number, job in enumerate(jobs)}
    modes: list[dict[int, float]] = []
    waits, facts, after, running, pairs = [], [], {}, {}, 0
    for job in jobs:
        with located(f"job {quoted(str(job.name))}"):
            facts.append(_facts(job))
        for place, step in enumerate(job.steps):
            try:
                if earlier := _jobs_before(step, numbers):
                    after[len(modes)] = earlier
                if step.running:
                    _check_running(place, earlier)
                    running[len(modes)] = step_place(job, place)
                waits.append(checked_number("the wait", step.wait))
                modes.append(_times(step, machines, people))
            except InputError as error:
                raise InputError(f"{step_place(job, place)}: {error}") from None
            # Counted as they come, since groups can make a short list stand for many.
            pairs += len(modes[-1])
            limits.check_count("pairs of a step and a machine", pairs, limits.MODES)
    _seat_running(running, modes, machines, {count, *(more.ovens if more else ())})
    first_step = np.cumsum([0, *(len(job.steps) for job in jobs)])
    check_no_circle(list(numbers), first_step, after)

    named = ["" if job.family is None else str(job.family) for job in jobs]
    families = {name: number for number, name in enumerate(dict.fromkeys(named))}
    limits.check_count("families", len(families), limits.FAMILIES)
    table, tables = changeover_tables(machines, changeovers, list(families) * any(named))
    times = np.array([time for own in modes for time in own.values()])
    release, due, weight = np.array(facts).T
    never, wait = np.isnan(due), np.array(waits)
    due[never] = 0
    scale, times_rounded = tick_scale(
        times, wait, due, release, tables, *([more.moments()] if more else [])
    )
    scale = math.lcm(scale, calendar_scale(hours, unit), more.least_scale() if more else 1)
    weight_scale, weights_rounded = tick_scale(weight)
    worker, machine = np.divmod([way for own in modes for way in own], count + 1)
    none = int((machine == count).any())  # one more machine stands for none
    calendars = build_calendars(hours, unit, scale)
    shop = Shop(
        first_step=first_step,
        release=to_ticks("release", release, scale),
        due=np.where(never, NEVER, to_ticks("due", due, scale)),
        weight=to_ticks("weight", weight, weight_scale),
        family=np.array([families[name] for name in named]),
        first_mode=np.cumsum([0, *map(len, modes)]),
        wait=to_ticks("wait", wait, scale),
        running=np.isin(np.arange(len(modes)), list(running)).astype(np.int64),
        after=after,
        machine=machine,
        time=to_ticks("times", times, scale),
        calendars=calendars[:count] + (None,) * none,
        table=np.append(table, [0] * none).astype(np.int64),
        changeovers=to_ticks("changeovers", tables, scale),
        families=tuple(families) * any(named),
        time_scale=scale,
        weight_scale=weight_scale,
        rounded=times_rounded or weights_rounded,
    )
    return more.equip(shop, worker - 1, calendars[count:]) if more else shop


def _facts(job: Job) -> tuple[float, float, float]:
    never = job.due is None or (isinstance(job.due, Real) and not job.due < math.inf)
    return (
        checked_number("the release", job.release, signed=True),
        math.nan if never else checked_number("the due date", job.due, signed=True),
        checked_number("the weight", job.weight),
    )


def _times(step: Step, machines: Machines, people: People) -> dict[int, float]:
    """By machine + (worker + 1) × (machines + 1). The machine after the last stands for none."""
    count = len(machines.names)
    if not isinstance(step.times, Mapping):
        return {count: checked_number("the time", step.times)}
    checked = {name: checked_number("the time", time) for name, time in step.times.items()}
    by_worker: dict[int, dict[Any, float]] = {}
    for key in [key for key in checked if isinstance(key, tuple)]:
        if len(key) != 2:
            raise InputError(f"{key!r:.60} in its times must be a machine, or (machine, worker).")
        by_worker.setdefault(people.worker(key[1]), {})[key[0]] = checked.pop(key)
    times = machines.spread(checked)
    for worker, own in by_worker.items():
        times |= {k + (worker + 1) * (count + 1): t for k, t in machines.spread(own).items()}
    if not times:
        raise InputError("it has no machine. Name at least one, with its time.")
    return times


def _jobs_before(step: Step, numbers: Mapping[str, int]) -> tuple[int, ...]:
    after: Any = () if step.after is None else step.after
    names = [after] if isinstance(after, str) or not isinstance(after, Iterable) else list(after)
    for name in names:
        if str(name) not in numbers:
            raise InputError(f"it comes after {quoted(str(name))}, and there is no such job.")
    return tuple(dict.fromkeys(numbers[str(name)] for name in names))


def _check_running(place: int, earlier: Sequence[int]) -> None:
    if place:
        raise InputError("it is running, so the steps before it are done. Leave them out.")
    if earlier:
        raise InputError("it is running, so it cannot wait for another job.")


def _seat_running(
    running: Mapping[int, str], modes: list[dict[int, float]], machines: Machines, shared: set[int]
) -> None:
    """Leave each running step one mode, and no two the same machine unless that is `shared`."""
    ways: dict[int, dict[int, int]] = {step: {} for step in running}  # the first on each machine
    for step, own in ways.items():
        for way in modes[step]:
            own.setdefault(way % (len(machines.names) + 1), way)
        if way_in := [own[machine] for machine in own if machine in shared][:1]:
            modes[step] = {way_in[0]: modes[step][way_in[0]]}
    running = {step: place for step, place in running.items() if shared.isdisjoint(ways[step])}
    if not running:
        return
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    columns = np.array([machine for step in running for machine in ways[step]], np.int32)
    rows = np.cumsum([0, *(len(ways[step]) for step in running)], dtype=np.int32)
    graph = csr_array((np.ones(len(columns)), columns, rows), (len(running), len(machines.names)))
    seats = maximum_bipartite_matching(graph, perm_type="column").tolist()
    for step, machine in zip(running, seats, strict=True):
        if machine < 0:
            taken = next(iter(ways[step]))
            raise InputError(
                f"{running[step]} is running on {quoted(machines.names[taken])}, and so is "
                f"{list(running.values())[seats.index(taken)]}. A machine runs one step at a time."
            )
    for step, machine in zip(running, seats, strict=True):
        modes[step] = {ways[step][machine]: modes[step][ways[step][machine]]}


def check_line(shop: Shop, jobs: Sequence[str]) -> None:
    """Refuse a shop that cannot do without overtaking."""
    count = len(shop.calendars)
    if shop.resources and shop.resources.no_machine >= 0:
        raise InputError("steps without a machine need overtaking.")
    steps, jobs_of_modes = shop.step_of_mode, shop.job_of_step[shop.step_of_mode]
    astray = np.diff(shop.first_step) != count
    astray[jobs_of_modes[shop.machine != steps - shop.first_step[jobs_of_modes]]] = True
    if astray.any():
        raise InputError(
            f"without overtaking, each job passes every machine once and in one order, and "
            f"{quoted(jobs[astray.argmax()])} does not. Give it a time of 0 where it has no work."
        )
    if shop.after:
        raise InputError("jobs that come after others need overtaking.")


def check_no_circle(
    names: Sequence[str], first_step: Any, after: Mapping[int, Sequence[int]]
) -> None:
    """Refuse jobs that wait for each other, and walk round the circle."""
    waits: dict[int, list[int]] = {}
    for step, jobs in after.items():
        waits.setdefault(int(np.searchsorted(first_step, step, "right")) - 1, []).extend(jobs)
    try:
        graphlib.TopologicalSorter(waits).prepare()
    except graphlib.CycleError as error:
        first, *others = (quoted(names[job]) for job in reversed(error.args[1]))
        raise InputError(
            f"jobs wait for each other in a circle: {first} comes after "
            f"{', which comes after '.join(others)}. Remove one of these."
        ) from None
