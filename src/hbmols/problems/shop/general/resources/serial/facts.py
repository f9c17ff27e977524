"""A shop with resources as compiled code reads it."""

from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np

from hbmols.native.state import Array, State, aligned, compiled, inlined
from hbmols.problems.shop.general.graph.calendars import WorkingTime, working_times
from hbmols.problems.shop.general.resources.attendance import Attendance
from hbmols.problems.shop.general.resources.data import NONE
from hbmols.problems.shop.general.resources.plans import Listing

_BUCKETS = 2**13


class Periods(State):
    """An `Attendance`. Each bucket of 2^bits ticks knows the first period that it meets."""

    reach: int
    week: int
    repeats_from: int
    bits: int
    edges: Array
    levels: Array
    by_clock: Array


class Rows(State):
    """Lists of different lengths: row i is `items[first[i] : first[i + 1]]`."""

    first: Array
    items: Array


class Facts(State):
    """See `Shop`, `Resources` and `Listing` for the fields of the same names."""

    steps: int
    workers: int
    no_machine: int
    amount_scale: int
    one_order: bool
    periods: Periods
    day_length: int
    day_offset: int
    day_works: Array
    leading: Array
    pinned: Array
    shared: Array  # the steps of the plan in force, in its order
    # By job.
    first_step: Array
    release: Array
    # By step.
    job: Array
    family: Array
    size: Array
    first_mode: Array
    first_demand: Array
    first_lot: Array
    wait: Array
    wait_days: Array
    setup: Array
    pin: Array
    firm: Array
    not_before: Array
    earlier_machine: Array  # in the plan in force, or NONE
    earlier_previous: Array
    earlier_start: Array
    earlier_place: Array  # in its order, or else the number of steps
    rank: Array  # its place among the leading steps, or else the number of steps
    choices: Array  # how many of its demands more than one resource can meet
    awaited: Rows
    followers: Rows
    # By mode.
    step: Array
    machine: Array
    time: Array
    worker: Array
    first_usual: Array  # where its usual crew begins in `usual`
    usual: Array
    # By demand.
    amount: Array
    in_setup: Array
    skill: Array  # its row of `able` and of `can`
    able: Rows
    can: Array  # [skill, resource]
    # By machine.
    machine_column: Array
    holds: Array
    table: Array
    hours: tuple[WorkingTime, ...]
    changeovers: Array
    # By resource.
    column: Array
    counts: Array


def new_facts(listing: Listing) -> Facts:
    shop, resources = listing.shop, listing.resources
    demands = list(chain.from_iterable(resources.demands))
    skills = {able: number for number, able in enumerate(dict.fromkeys(d.able for d in demands))}
    can = np.zeros((len(skills), len(resources.names)))
    for able, number in skills.items():
        can[number, list(able)] = 1
    crews = {crew: number for number, crew in enumerate(dict.fromkeys(resources.usual_crew))}
    usual, rank = _rows(list(crews)), np.full(shop.steps, shop.steps)
    rank[listing.leading] = np.arange(len(listing.leading))
    lots, machines, in_force = resources.lots, len(shop.calendars), resources.in_force
    indices = {
        "leading": listing.leading,
        "pinned": np.flatnonzero(resources.pin != NONE),
        "first_step": shop.first_step,
        "job": shop.job_of_step,
        "family": shop.family[shop.job_of_step],
        "first_mode": shop.first_mode,
        "first_demand": resources.first_demand,
        "first_lot": np.cumsum([0, *(lots - 1)]),
        "firm": listing.firm,
        "shared": in_force.order if in_force else [],
        "earlier_machine": in_force.machine if in_force else np.full(shop.steps, NONE),
        "earlier_previous": in_force.previous() if in_force else [],
        "earlier_place": listing.earlier_place,
        "rank": rank,
        "wait_days": resources.wait_days,
        "day_works": resources.days.works,
        "choices": [sum(len(one.able) > 1 for one in own) for own in resources.demands],
        "step": shop.step_of_mode,
        "machine": shop.machine,
        "worker": resources.worker,
        "first_usual": usual.first[[crews[crew] for crew in resources.usual_crew]],
        "in_setup": [demand.in_setup for demand in demands],
        "skill": [skills[demand.able] for demand in demands],
        "machine_column": resources.attendance.column[:machines],
        "column": resources.attendance.column[machines:],
        "table": shop.table,
    }
    ticks = {
        "release": np.maximum(shop.release, 0),
        "size": resources.size[shop.job_of_step],
        "wait": shop.wait,
        "setup": resources.setup,
        "pin": resources.pin,
        "earlier_start": in_force.start if in_force else [],
        "not_before": listing.not_before,
        "time": shop.time,
        "amount": [demand.amount for demand in demands],
        "holds": resources.holds,
        "changeovers": shop.changeovers,
        "counts": resources.counts,
    }
    return Facts(
        steps=shop.steps,
        workers=resources.workers,
        no_machine=resources.no_machine,
        amount_scale=resources.amount_scale,
        one_order=listing.one_order,
        periods=_periods(resources.attendance),
        day_length=resources.days.length,
        day_offset=resources.days.offset,
        awaited=_rows(listing.awaited),
        followers=_rows(shop.followers),
        usual=usual.items,
        able=_rows(list(skills)),
        can=aligned(can, np.uint8),
        hours=working_times(shop.calendars),
        **{name: aligned(values, np.int32) for name, values in indices.items()},
        **{name: aligned(values, np.int64) for name, values in ticks.items()},
    )


def _rows(lists: Sequence[Iterable[int]]) -> Rows:
    rows = list(map(list, lists))
    return Rows(
        first=aligned(np.cumsum([0, *map(len, rows)]), np.int32),
        items=aligned(list(chain.from_iterable(rows)), np.int32),
    )


def _periods(attendance: Attendance) -> Periods:
    bits = (attendance.reach // _BUCKETS).bit_length()
    buckets = np.arange((attendance.reach >> bits) + 1) << bits
    return Periods(
        reach=attendance.reach,
        week=attendance.week,
        repeats_from=attendance.repeats_from,
        bits=bits,
        edges=aligned(attendance.edges, np.int64),
        levels=aligned(attendance.levels, np.int64),
        by_clock=aligned(np.searchsorted(attendance.edges, buckets, "right") - 1, np.int32),
    )


@compiled
def mode_on(facts: Facts, step: int, machine: int) -> int:
    """The step's first mode on that machine, or NONE."""
    for mode in range(facts.first_mode[step], facts.first_mode[step + 1]):
        if facts.machine[mode] == machine:
            return mode
    return NONE


@inlined
def after_wait(facts: Facts, step: int, moment: int) -> int:
    """When what the step has done by that moment can go on."""
    days = facts.wait_days[step]
    day = (moment + facts.day_offset) // facts.day_length if days else 0
    while days:
        day, moment = day + 1, moment + facts.day_length
        day -= max(0, (day - len(facts.day_works)) // 7 + 1) * 7
        days -= facts.day_works[day]
    return moment + facts.wait[step]


@inlined
def period_at(periods: Periods, moment: int) -> tuple[int, int]:
    """The period, and by how many ticks it is repeated later."""
    shift = 0
    if moment >= periods.reach:
        shift = ((moment - periods.reach) // periods.week + 1) * periods.week
    period = periods.by_clock[(moment - shift) >> periods.bits]
    while periods.edges[period + 1] <= moment - shift:
        period += 1
    return period, shift


@inlined
def next_period(periods: Periods, period: int, shift: int) -> tuple[int, int]:
    if period + 1 == len(periods.levels):
        return periods.repeats_from, shift + periods.week
    return period + 1, shift
