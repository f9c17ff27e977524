"""Matches the plan in force with today's shop, and freezes its first steps."""

import dataclasses
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from hbmols import limits
from hbmols.errors import InputError, located, quoted
from hbmols.problems.numbers import checked_number
from hbmols.problems.shop.earlier import EarlierPlan, Placed, match_route
from hbmols.problems.shop.general.records import Job, Records
from hbmols.problems.shop.general.resources.data import NONE, Demand, InForce
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.schedule import Schedule

_EXAMPLE = "a schedule, or rows like (job, step, machine, start, end)"


class Rows(NamedTuple):
    """A plan in force, with today's places or names of steps, and times from today's start."""

    operations: Sequence[Sequence[Any]]
    uses: Sequence[Sequence[Any]] = ()
    gone: Sequence[Sequence[Any]] = ()  # operations that match no step, with their steps' names


class Planned(NamedTuple):
    """A step in the plan in force."""

    start: float
    end: float
    machine: str | None
    uses: list[tuple[str, str, float]]  # each a need, a worker or a tool, and an amount


def rows_of(current: Any, records: Records) -> Rows | None:
    """What users give as `current`. The result can be given again."""
    if current is None or isinstance(current, Rows):
        return current
    if isinstance(current, Schedule):
        return _of_schedule(current, records)
    if hasattr(current, "itertuples"):
        current = current.itertuples(index=False)
    if isinstance(current, str | bytes) or not isinstance(current, Iterable):
        raise InputError(f"current must be {_EXAMPLE}.")
    return Rows(list(current))


def _of_schedule(schedule: Schedule, records: Records) -> Rows:
    shop, routes = schedule.operations.workshop, {str(job.name): job for job in records.jobs}
    pace, offset = shop.times_in(records.unit, records.start)
    places: dict[tuple[str, int], int] = {}
    for number, name in enumerate(shop.jobs):
        if job := routes.get(name):
            is_named = any(step.name is not None for step in job.steps)
            found = match_route(shop.route(number), step_names(job) if is_named else len(job.steps))
            places |= {(name, was): now for was, now in found.items()}
    operations, gone = [], []
    for step, row in zip(schedule.operations.steps.tolist(), schedule.operations, strict=True):
        rest = row.machine, row.start * pace - offset, row.end * pace - offset
        if row[:2] in places:
            operations.append((row.job, places[row[:2]], *rest))
        else:
            gone.append((*shop.job_and_step(step), *rest))
    uses = [(use.job, places.get(use[:2], NONE), *use[2:]) for use in schedule.uses]
    return Rows(operations, uses, gone)


def step_names(job: Job) -> list[str]:
    """A step without a name goes by its place, from 1."""
    return [str(place if s.name is None else s.name) for place, s in enumerate(job.steps, 1)]


def planned_steps(
    jobs: Sequence[Job], rows: Rows
) -> tuple[dict[tuple[int, int], Planned], list[Sequence[Any]]]:
    """The plan by the job's number and the step's place, and its operations that are gone."""
    limits.check_most("operations in current", len(rows.operations), 2 * limits.OPERATIONS)
    routes = {str(job.name): (number, step_names(job)) for number, job in enumerate(jobs)}

    def step_of(name: object, step: Any) -> tuple[int, int] | None:
        number, names = routes.get(str(name), (NONE, []))
        if not isinstance(step, Integral):
            step = names.index(str(step)) if str(step) in names else NONE
        return (number, int(step)) if 0 <= step < len(names) else None

    found: dict[tuple[int, int], Planned] = {}
    gone = list(rows.gone)
    for index, row in enumerate(rows.operations):
        with located(f"current[{index}]"):
            if not isinstance(row, Sequence | np.ndarray) or len(row) != 5:
                raise InputError(f"current must be {_EXAMPLE}.")
            start = checked_number("the start", row[3], signed=True)
            end, step = checked_number("the end", row[4], signed=True), step_of(*row[:2])
            if step in found:
                raise InputError(f"that step of {quoted(str(row[0]))} is listed twice.")
            machine = None if row[2] is None else str(row[2])
            if step:
                found[step] = Planned(start, end, machine, [])
            else:
                name = int(row[1]) + 1 if isinstance(row[1], Integral) else row[1]
                gone.append((str(row[0]), str(name or ""), machine, start, end))
    if not found:
        raise InputError(
            "current has no step of this shop. Steps are matched by the names of their jobs, and "
            "by their own names or places. Plan without it."
        )
    for job, place, need, name, amount in rows.uses:
        if (step := step_of(job, place)) and step in found:
            found[step].uses.append((need, name, amount))
    return found, gone


def match(shop: Shop, records: Records, machines: Sequence[str]) -> InForce:
    """Nothing is frozen in it yet."""
    assert shop.resources is not None
    planned, gone = planned_steps(records.jobs, records.current)
    found = {shop.first_step.item(job) + place: one for (job, place), one in planned.items()}
    numbers: dict[str | None, int] = {name: number for number, name in enumerate(machines)}
    order = sorted(found, key=lambda step: found[step][:2])
    machine, start_ticks = np.full(shop.steps, NONE), np.zeros(shop.steps, np.int64)
    machine[order] = [numbers.get(found[step].machine, NONE) for step in order]
    ticks = np.array([found[step].start for step in order]) * shop.time_scale
    start_ticks[order] = np.ceil(ticks.clip(-limits.VALUE, limits.VALUE) - 1e-6)
    people = {name: number for number, name in enumerate(shop.resources.names)}
    uses = {
        step: own
        for step, one in found.items()
        if (own := [(need, people[who], amount) for need, who, amount in one.uses if who in people])
    }
    freeze = 0.0 if records.freeze is None else checked_number("freeze", records.freeze)
    placed = {}
    for step in order:
        one, names = found[step], (shop.resources.names[who] for _, who, _ in uses.get(step, ()))
        placed[step] = Placed(one.machine, one.start, one.end, tuple(dict.fromkeys(names)))
    shown = EarlierPlan(placed, [(job, step, Placed(*rest)) for job, step, *rest in gone])
    return InForce(order, machine, start_ticks, uses, freeze, np.zeros(shop.steps, np.bool_), shown)


def earlier_way(shop: Shop, in_force: InForce, step: int) -> tuple[int, tuple[int, ...]] | None:
    """The step's mode in the plan in force, and its crew with NONE where that cannot be kept."""
    resources, uses = shop.resources, in_force.uses.get(step, ())
    assert resources is not None
    was_on = in_force.machine.item(step)
    was_on = resources.no_machine if was_on == NONE else was_on
    own = zip(shop.modes_of(step), shop.machines_of(step), strict=True)
    modes = [mode for mode, machine in own if machine == was_on]
    if not modes:
        return None
    if not uses and not resources.demands[step]:
        return modes[0], ()
    named = [one for need, one, _ in uses if need == resources.names[one]]
    mode = next((mode for mode in modes if resources.worker.item(mode) in named), modes[0])
    left: dict[tuple[str, int], int] = defaultdict(int)
    for need, one, amount in uses:
        left[need, one] += round(amount * resources.amount_scale)
    crew = []
    for need, amount, able, _ in resources.demands[step]:
        crew.append(next((one for one in able if left[need, one] >= amount), NONE))
        left[need, crew[-1]] -= amount
    amounts = resources.amounts(step, resources.worker.item(mode), tuple(crew))[0]
    kept = NONE not in crew and resources.works(was_on, amounts) is not None
    return mode, tuple(crew) if kept else (NONE,) * len(crew)


def with_plan_in_force(shop: Shop, in_force: InForce) -> Shop:
    """Each step that runs, or that it starts before the freeze, is left with its mode and crew.

    One that has lost its machine, or waits for a step that is not frozen, is not frozen either.
    """
    resources = shop.resources
    assert resources is not None
    until = math.ceil(in_force.freeze * shop.time_scale - 1e-6) if in_force.freeze else -math.inf
    demands, crews = list(resources.demands), list(resources.usual_crew)
    kept, frozen = np.ones(len(shop.time), np.bool_), in_force.frozen.copy()
    missing = np.array(shop.waiting_counts)
    settled = (shop.running > 0) | (resources.pin != NONE)
    for step in np.flatnonzero(settled).tolist():
        missing[shop.followers[step]] -= 1
    for step in (s for s in in_force.order if in_force.start[s] < until or shop.running[s]):
        way = earlier_way(shop, in_force, step)
        if way is None or (missing[step] and not settled[step]):
            continue
        mode, crew = way
        if NONE not in crew:
            pairs = zip(demands[step], crew, strict=True)
            demands[step] = tuple(Demand(d.need, d.amount, (one,), d.in_setup) for d, one in pairs)
            crews[mode] = crew
        modes = shop.modes_of(step)
        kept[modes.start : modes.stop] = False
        kept[mode], frozen[step] = True, not settled[step]
        # Of the steps that start together, loads are listed last.
        is_load, start = resources.holds[shop.machine[mode]] > 0, in_force.start
        for follower in shop.followers[step] if frozen[step] else ():
            missing[follower] -= not is_load or start[step] < start[follower]
    in_force = in_force._replace(frozen=frozen)
    resources = dataclasses.replace(resources, demands=demands, usual_crew=crews, in_force=in_force)
    return dataclasses.replace(shop, resources=resources).with_modes(np.flatnonzero(kept))
