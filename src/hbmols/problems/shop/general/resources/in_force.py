"""Matches the plan in force with today's shop, and freezes its first steps."""

import dataclasses
import math
from collections import Counter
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
            found = match_route(shop.route(number), _names(job) if is_named else len(job.steps))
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


def _names(job: Job) -> list[str]:
    return [str(place if s.name is None else s.name) for place, s in enumerate(job.steps, 1)]


def match(shop: Shop, records: Records, machines: Sequence[str]) -> InForce:
    """Nothing is frozen in it yet."""
    rows, resources = records.current, shop.resources
    assert resources is not None
    limits.check_most("operations in current", len(rows.operations), 2 * limits.OPERATIONS)
    jobs = {str(job.name): (number, job) for number, job in enumerate(records.jobs)}

    def step_of(name: object, step: Any) -> int:
        if str(name) not in jobs:
            return NONE
        number, job = jobs[str(name)]
        if not isinstance(step, Integral):
            step = _names(job).index(str(step)) if str(step) in _names(job) else NONE
        return shop.first_step.item(number) + int(step) if 0 <= step < len(job.steps) else NONE

    numbers, found = {name: number for number, name in enumerate(machines)}, {}
    placed, gone = {}, [(job, step, Placed(*rest)) for job, step, *rest in rows.gone]
    for index, row in enumerate(rows.operations):
        with located(f"current[{index}]"):
            if not isinstance(row, Sequence | np.ndarray) or len(row) != 5:
                raise InputError(f"current must be {_EXAMPLE}.")
            start = checked_number("the start", row[3], signed=True)
            end, step = checked_number("the end", row[4], signed=True), step_of(*row[:2])
            if step in found:
                raise InputError(f"that step of {quoted(str(row[0]))} is listed twice.")
            was = Placed(None if row[2] is None else str(row[2]), start, end)
            if step == NONE:
                name = int(row[1]) + 1 if isinstance(row[1], Integral) else row[1]
                gone.append((str(row[0]), str(name or ""), was))
            else:
                placed[step] = was
                found[step] = start, end, NONE if row[2] is None else numbers.get(str(row[2]), NONE)
    if not found:
        raise InputError(
            "current has no step of this shop. Steps are matched by the names of their jobs, and "
            "by their own names or places. Plan without it."
        )
    order = sorted(found, key=lambda step: found[step][:2])
    machine, start_ticks = np.full(shop.steps, NONE), np.zeros(shop.steps, np.int64)
    machine[order] = [found[step][2] for step in order]
    ticks = np.array([found[step][0] for step in order]) * shop.time_scale
    start_ticks[order] = np.ceil(ticks.clip(-limits.VALUE, limits.VALUE) - 1e-6)
    people = {name: number for number, name in enumerate(resources.names)}
    uses: dict[int, list[tuple[str, int, float]]] = {}
    for job, place, need, name, amount in rows.uses:
        if (step := step_of(job, place)) in found and name in people:
            uses.setdefault(step, []).append((need, people[name], amount))
    freeze = 0.0 if records.freeze is None else checked_number("freeze", records.freeze)
    for step, own in uses.items():
        names = dict.fromkeys(resources.names[one] for _, one, _ in own)
        placed[step] = placed[step]._replace(resources=tuple(names))
    shown = EarlierPlan({step: placed[step] for step in order}, gone)
    return InForce(order, machine, start_ticks, uses, freeze, np.zeros(shop.steps, np.bool_), shown)


def earlier_way(shop: Shop, in_force: InForce, step: int) -> tuple[int, tuple[int, ...]] | None:
    """The step's mode in the plan in force, and its crew with NONE where that cannot be kept."""
    resources, uses = shop.resources, in_force.uses.get(step, ())
    assert resources is not None
    was_on = resources.no_machine if in_force.machine[step] == NONE else in_force.machine[step]
    modes = [mode for mode in shop.modes_of(step) if shop.machine[mode] == was_on]
    if not modes:
        return None
    named = [one for need, one, _ in uses if need == resources.names[one]]
    mode = next((mode for mode in modes if resources.worker[mode] in named), modes[0])
    left: Counter[tuple[str, int]] = Counter()
    for need, one, amount in uses:
        left[need, one] += round(amount * resources.amount_scale)
    crew = []
    for need, amount, able, _ in resources.demands[step]:
        crew.append(next((one for one in able if left[need, one] >= amount), NONE))
        left[need, crew[-1]] -= amount
    amounts = resources.amounts(step, resources.worker.item(mode), tuple(crew))[0]
    kept = NONE not in crew and resources.works(int(was_on), amounts) is not None
    return mode, tuple(crew) if kept else (NONE,) * len(crew)


def with_plan_in_force(shop: Shop, in_force: InForce) -> Shop:
    """Each step that it starts before the freeze is left with its mode and its crew.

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
    for step in (step for step in in_force.order if in_force.start[step] < until):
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
