"""A step with its crew, or a load: when it can work, and what it then holds."""

import numpy as np

from hbmols import limits
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems.shop.general.resources.attendance import FAR
from hbmols.problems.shop.general.resources.data import NONE
from hbmols.problems.shop.general.resources.serial import bookings as booked
from hbmols.problems.shop.general.resources.serial.bookings import Bookings
from hbmols.problems.shop.general.resources.serial.draft import Draft
from hbmols.problems.shop.general.resources.serial.facts import Facts, next_period, period_at

SETUP, RUN = range(2)


class Task(State):
    facts: Facts
    bookings: Bookings
    step: int  # its first
    members: int  # places of the list
    machine: int
    time: int
    setup: int
    size: int
    # What it holds.
    count: int
    resource: Array
    column: Array
    amounts: Array  # [phase, index]
    edge: Array  # a hint for `edge_at`
    # Where it was found to fit.
    start: int
    end: int
    row: int
    joins: bool
    effort: int  # a count of the loops' rounds, from which the work is told


def new_task(facts: Facts, bookings: Bookings) -> Task:
    resource, column, edge = zeros((3, limits.DEMANDS + 2), np.int64)
    amounts = zeros((2, len(edge)), np.int64)
    return Task(
        facts=facts, bookings=bookings, resource=resource, column=column, amounts=amounts, edge=edge
    )


@compiled
def take(task: Task, draft: Draft, step: int) -> None:
    """Make it that step alone. Demands that the crew leaves at NONE are passed over."""
    facts, mode = task.facts, draft.mode[step]
    task.step, task.members, task.machine, task.count = step, 1, facts.machine[mode], 0
    task.time, task.setup, task.size = facts.time[mode], facts.setup[step], facts.size[step]
    if facts.worker[mode] != NONE:
        hold(task, facts.worker[mode], facts.amount_scale, 0)
    for demand in range(facts.first_demand[step], facts.first_demand[step + 1]):
        if draft.crew[demand] != NONE:
            hold(task, draft.crew[demand], facts.amount[demand], facts.in_setup[demand])


@inlined
def hold(task: Task, resource: int, amount: int, in_setup: int) -> None:
    index = 0
    while index < task.count and task.resource[index] != resource:
        index += 1
    if index == task.count:
        task.count += 1
        task.resource[index], task.column[index] = resource, task.facts.column[resource]
        task.amounts[SETUP, index] = task.amounts[RUN, index] = 0
        task.edge[index] = NONE
    task.amounts[SETUP, index] += amount
    task.amounts[RUN, index] += amount * (1 - in_setup)


@inlined
def works(task: Task, phase: int, period: int) -> bool:
    levels = task.facts.periods.levels[period]
    if not levels[task.facts.machine_column[task.machine]]:
        return False
    index = 0
    while index < task.count and levels[task.column[index]] >= task.amounts[phase, index]:
        index += 1
    return index == task.count


@compiled
def is_possible(task: Task) -> bool:
    """Whether the machine and the crew are ever there together. No other task may be timed."""
    period, stop = task.facts.periods.repeats_from, len(task.facts.periods.levels)
    while period < stop and not works(task, SETUP, period):
        period += 1
    return period < stop


@compiled
def start_to_pass(task: Task, phase: int, moment: int, work: int) -> int:
    """The first start from which that much work, more than none, is not done by `moment`."""
    periods = task.facts.periods
    while moment > 0:
        period, shift = period_at(periods, moment - 1)
        opens = periods.edges[period] + shift
        if works(task, phase, period):
            if work <= moment - opens:
                return moment - work + 1
            work -= moment - opens
        moment = opens
    return 0


@compiled
def end_of(task: Task, phase: int, moment: int, work: int) -> int:
    """When that much work is done."""
    periods = task.facts.periods
    period, shift = period_at(periods, moment)
    while work:
        close = periods.edges[period + 1] + shift
        if works(task, phase, period):
            if work <= close - moment:
                return moment + work
            work -= close - moment
        moment = close
        period, shift = next_period(periods, period, shift)
    return moment


@inlined
def walk(task: Task, moment: int, booking: bool) -> int:
    """Go through the work from that moment on, and set the start and the end.

    Either book the resources, or else return a later moment if they are not free: no start before
    that one is. Workers are held while the task works, and tools through its pauses too.
    """
    facts, periods, bookings = task.facts, task.facts.periods, task.bookings
    period, shift = period_at(periods, moment)
    start = paused = NONE
    for phase in range(SETUP if task.setup else RUN, 2):
        work = left = task.setup if phase == SETUP else task.time - task.setup
        while left:
            close = periods.edges[period + 1] + shift
            end = close
            task.effort += 1
            if works(task, phase, period):
                end = min(close, moment + left)
                if start == NONE:
                    start = paused = moment
                for index in range(task.count):
                    resource, amount = task.resource[index], task.amounts[phase, index]
                    if not amount:
                        continue
                    begin, there, until = moment, periods.levels[period, task.column[index]], close
                    if resource >= facts.workers:
                        begin, there, until = paused, facts.counts[resource], FAR
                    edge = booked.edge_at(bookings, resource, begin, task.edge[index])
                    task.edge[index] = edge
                    task.effort += 1
                    if booking:
                        booked.add(bookings, resource, edge, begin, end, amount)
                        continue
                    free, task.edge[index] = booked.first_fit(
                        bookings, edge, end, there - amount, work, until
                    )
                    if free:
                        task.effort += (task.edge[index] - edge) >> 2
                        if phase == RUN and task.setup:  # a later setup may pause through that
                            free = start_to_pass(task, SETUP, free - 1, task.setup)
                        return max(free, start + 1)
                left, paused = left - (end - moment), end
            moment = end
            if end == close:
                period, shift = next_period(periods, period, shift)
    task.start, task.end = moment if start == NONE else start, moment
    return 0
