"""From a timetable to the schedule that users see."""

import dataclasses
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from hbmols.problems.numbers import Integers
from hbmols.problems.shop.general.resources.data import NONE, Crew
from hbmols.problems.shop.general.resources.details import details_of
from hbmols.problems.shop.general.resources.timetable import Timetable
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.general.timetable import schedule_of
from hbmols.problems.shop.schedule import Schedule, Use
from hbmols.problems.shop.workshop import Workshop


def build_schedule(timetable: Timetable, workshop: Workshop, crews: Sequence[Crew]) -> Schedule:
    """`crews` is by step."""
    shop, bookings, changing = timetable.listing.shop, timetable.bookings, {}
    for machine, sequence in enumerate(timetable.sequences):
        for before, after in pairwise(sequence):
            first = min(after.steps, key=timetable.listing.earlier_place.item)
            changing[first] = timetable.changeover(machine, before, after.family)
    rows = []

    def place(step: int) -> tuple[int, int, int]:
        booking = bookings[step]
        return (
            booking.start,
            booking.end,
            timetable.listing.earlier_place[step] * (booking.time > 0),
        )

    for step in sorted(bookings, key=place):
        booking, task = bookings[step], timetable.tasks[step]
        changeover = changing.get(step, (booking.start, booking.start, 0))
        ready = min(booking.start, timetable.ready(task))
        rows.append((task.modes[0], booking.start, booking.end, booking.time, ready, *changeover))
    modes, *columns = np.array(rows).T
    names = "start", "end", "work", "ready", "changeover_start", "changeover_end", "changeover"
    schedule = schedule_of(shop, workshop, modes, dict(zip(names, columns, strict=True)))
    schedule = with_crews(schedule, shop, modes, [crews[s] for s in shop.step_of_mode[modes]])
    completion = [timetable.arrivals[stop - 1][-1] for stop in shop.first_step[1:].tolist()]
    return dataclasses.replace(schedule, completion=np.array(completion))


def with_crews(schedule: Schedule, shop: Shop, modes: Integers, crews: Sequence[Crew]) -> Schedule:
    """`modes` and `crews` are by operation."""
    uses = _uses(shop, schedule.operations.workshop, zip(modes.tolist(), crews, strict=True))
    details = partial(details_of, shop, modes, crews)
    return dataclasses.replace(schedule, uses=uses, find_details=details)


def _uses(shop: Shop, workshop: Workshop, staffed: Iterable[tuple[int, Crew]]) -> list[Use]:
    resources, uses = shop.resources, []
    assert resources is not None
    for mode, crew in staffed:
        step, worker = shop.modes[mode].step, resources.worker.item(mode)
        if worker == NONE and not crew:
            continue
        amounts: Counter[tuple[str, int, bool]] = Counter()
        if worker != NONE:
            amounts[resources.names[worker], worker, False] = resources.amount_scale
        for demand, resource in zip(resources.demands[step], crew, strict=True):
            amounts[demand.need, resource, demand.in_setup] += demand.amount
        job = shop.job_of_step.item(step)
        place = workshop.jobs[job], step - shop.first_step.item(job)
        for (need, resource, _), ticks in amounts.items():
            whole, rest = divmod(ticks, resources.amount_scale)
            amount = ticks / resources.amount_scale if rest else whole
            uses.append(Use(*place, need, resources.names[resource], amount))
    return uses
