"""Schedules as a page carries them. `templates/parts/schedules.js` is the inverse."""

import numpy as np

from hbmols.problems.numbers import Integers
from hbmols.problems.shop.details import Cause, Details
from hbmols.problems.shop.schedule import Schedule
from hbmols.report.packing import Packed, pack_columns


def work_by_step(schedule: Schedule) -> Integers:
    """The time that each step takes. Other schedules differ from it little, if at all."""
    operations = schedule.operations
    first_step = operations.workshop.first_step
    work = np.zeros(first_step[-1], np.int64)
    work[first_step[operations.job] + operations.step] = operations.work
    return work


def pack_schedule(schedule: Schedule, usual_work: Integers) -> Packed:
    """Machine after machine, each time as its distance from the one before, which is mostly 0."""
    operations, shop = schedule.operations, schedule.operations.workshop
    rows = np.argsort(operations.machine, kind="stable")
    job, step, start, end = (
        column[rows]
        for column in (operations.job, operations.step, operations.start, operations.end)
    )
    work, changeover = operations.work[rows], operations.changeover[rows]
    same_machine = np.diff(operations.machine[rows], prepend=-1) == 0
    previous_end = np.roll(end, 1) * same_machine
    changeover_start = np.where(changeover, operations.changeover_start[rows], previous_end)
    changeover_end = np.where(changeover, operations.changeover_end[rows], previous_end)
    last_end = np.zeros(len(shop.jobs), np.int64)
    np.maximum.at(last_end, job, end)
    steps = shop.first_step[job] + step
    held_back = np.zeros(len(rows), np.int64)  # after the job's previous step, or its release
    if operations.ready is not None:
        arrival = np.where(
            step, end[np.argsort(steps)][steps - 1], np.maximum(shop.release, 0)[job]
        )
        held_back = operations.ready[rows] - arrival
    return pack_columns(
        np.bincount(operations.machine, minlength=len(shop.machines)),
        job,
        step,
        changeover,
        work - usual_work[steps],
        changeover_start - previous_end,
        changeover_end - changeover_start - changeover,
        start - changeover_end,
        end - start - work,
        schedule.order,
        schedule.completion - last_end,
        held_back,
        *(_details(schedule.details, np.argsort(rows), start) if schedule.details else ()),
        *(_uses(schedule, np.argsort(steps)) if schedule.details else ()),
    )


def _details(details: Details, packed_row: Integers, start: Integers) -> list[Integers]:
    """Stretches count from the starts of their operations."""
    columns = []
    for table in details:
        row, *rest = table._replace(row=packed_row[table.row])
        order = np.argsort(row, kind="stable")
        if "start" in table._fields:
            rest[-2:] = rest[-2] - start[row], rest[-1] - rest[-2]
        columns += [np.diff(row[order], prepend=0), *(column[order] for column in rest)]
        if table is details.waits:
            subject = columns[-2]
            is_row = columns[-3] == Cause.PIN_AHEAD
            subject[is_row] = packed_row[subject[is_row]]
    return columns


def _uses(schedule: Schedule, row_of_step: Integers) -> list[Integers]:
    shop = schedule.operations.workshop
    facts, first = shop.resources, dict(zip(shop.jobs, shop.first_step.tolist(), strict=False))
    needs, names = ({name: at for at, name in enumerate(own)} for own in (facts.needs, facts.names))
    uses = [
        (first[job] + step, needs[need], names[resource], round(amount * facts.amount_scale))
        for job, step, need, resource, amount in schedule.uses
    ]
    steps, *rest = np.array(uses, np.int64).reshape(-1, 4).T
    order = np.argsort(row_of_step[steps], kind="stable")
    return [np.diff(row_of_step[steps][order], prepend=0), *(column[order] for column in rest)]
