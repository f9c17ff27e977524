"""The plan in force, from a list of operations, a workbook or a saved run."""

import os
import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from hbmols import limits
from hbmols.errors import InputError, located
from hbmols.io.plan_file import Listed, read_operations
from hbmols.io.run_json import parse_run
from hbmols.io.table.cells.dates import parse_numbered
from hbmols.io.table.cells.quantities import rough_value
from hbmols.io.table.cells.sheet import listed, quoted
from hbmols.io.table.cells.vocabulary import code
from hbmols.io.table.columns.timeline import ask_start
from hbmols.io.table.options import TableOptions
from hbmols.io.text import Upload, decode, input_file, read_bytes
from hbmols.io.uses_text import Used
from hbmols.messages import ending
from hbmols.problems.shop.general.model import JobShop
from hbmols.problems.shop.general.resources.in_force import Rows, planned_steps, rows_of, step_names
from hbmols.problems.shop.schedule import Schedule
from hbmols.problems.shop.workshop import SECONDS_IN
from hbmols.run import Run
from hbmols.suggestion import default_point

_JSON = re.compile(rb"(?:\xef\xbb\xbf)?\s*\{")
_DECIMAL = re.compile(r"\d+\.0+|\d(?:\.\d+)?[eE]\+?\d+")
_DIGITS = 9


def read_current(source: Any, shop: JobShop, options: TableOptions) -> tuple[Rows, list[str]]:
    """The plan's rows for the steps of this shop, and notices."""
    source = Upload("the plan in force", source) if isinstance(source, bytes) else source
    label = short = "the plan in force"
    if isinstance(source, str | os.PathLike | Upload):
        path = source.name if isinstance(source, Upload) else os.fspath(source)
        label, short = path, os.path.basename(path)  # noqa: PTH119
        if isinstance(source, Upload):
            data = source.data
        else:
            data = read_bytes(input_file(source), limits.RUN_BYTES)
        if _JSON.match(data):
            source = parse_run(decode(data, label)[0], label)
    with located(label):
        source = _suggested(source) if isinstance(source, Run) else source
    is_list = not isinstance(source, Schedule)
    if isinstance(source, Schedule):
        done = _done_before(source, shop) if options["as_planned"] else ()
        rows = _matched([*done, *_of_schedule(source, shop)], shop, label)
        is_dated = source.operations.workshop.start is not None
    elif isinstance(source, str | os.PathLike | Upload):
        operations = read_operations(source, options, shop.unit)
        operations = _with_numbered_dates(operations, shop.start)
        is_dated = any(isinstance(one.start, datetime) for one in operations[:1])
        if is_dated and shop.start is None:
            raise ask_start(label, "the plan has dates.")
        rows = _matched([_from_start(one, shop) for one in operations], shop, label)
    else:
        rows, is_dated = rows_of(source, shop.records) or Rows(()), True
    if options["as_planned"] and not is_dated:
        raise InputError(
            f"{label}: the plan has no dates, so it does not tell what is done by now. Mark the "
            "steps with a status, and leave out " + ending(as_planned=True)
        )
    return rows, list(_notices(rows, shop, options, short, is_dated=is_dated, is_list=is_list))


def _suggested(run: Run) -> Schedule:
    if not run.problem.workshops or not len(run):
        raise InputError("this run has no plan of a shop.")
    return run.problem.schedule(run.solutions[default_point(run)])


def _of_schedule(schedule: Schedule, today: JobShop) -> Iterator[Listed]:
    shop = schedule.operations.workshop
    pace, offset = shop.times_in(today.unit, today.start)
    uses: dict[tuple[str, int], list[Used]] = {}
    for use in schedule.uses:
        uses.setdefault((use.job, use.step), []).append((use.need, use.resource, use.amount))
    for step, one in zip(schedule.operations.steps.tolist(), schedule.operations, strict=True):
        times = (round(time * pace - offset, _DIGITS) for time in (one.start, one.end))
        name = shop.job_and_step(step)[1]
        yield Listed(one.job, name, one.machine, next(times), next(times), uses.get(one[:2], []), 0)


def _done_before(schedule: Schedule, today: JobShop) -> Iterator[Listed]:
    """The steps that were done when that plan began, as far as the shop still lists their jobs."""
    shop, jobs = schedule.operations.workshop, set(today.jobs)
    pace, offset = shop.times_in(today.unit, today.start)
    planned = set(map(shop.job_and_step, range(shop.first_step[-1])))
    for job, step, was in shop.resources.current.gone if shop.resources.current else ():
        if job in jobs and was.end <= 0 and (job, step) not in planned:
            start, end = (round(time * pace - offset, _DIGITS) for time in (was.start, was.end))
            yield Listed(job, step, was.machine, start, end, [], 0)


def _with_numbered_dates(operations: list[Listed], start: datetime | None) -> list[Listed]:
    """A spreadsheet's day numbers are dates, if they all lie within a year of the start."""
    dated = []
    for one in operations:
        read = (
            None if isinstance(t, datetime) else parse_numbered(t) for t in (one.start, one.end)
        )
        begin, end = (moment and moment.day_first for moment in read)
        if not (start and begin and end) or abs(begin - start.replace(tzinfo=None)).days > 366:
            return operations
        dated.append(one._replace(start=begin, end=end))
    return dated


def _key(name: str) -> str:
    """A spreadsheet may have made 10.0 of 10."""
    return code(rough_value(name) if _DECIMAL.fullmatch(name) else name)


def _from_start(one: Listed, shop: JobShop) -> Listed:
    if not (isinstance(one.start, datetime) and isinstance(one.end, datetime) and shop.start):
        return one
    origin, unit = shop.start.replace(tzinfo=None), SECONDS_IN[shop.unit or "seconds"]
    start, end = (round((when - origin).total_seconds()) / unit for when in (one.start, one.end))
    return one._replace(start=start, end=end)


def _matched(operations: Sequence[Listed], shop: JobShop, label: str) -> Rows:
    """Steps go by their names. In a line, or in a list without any, they go by their machines."""
    jobs, first_step = shop.records.jobs, shop.workshops[0].first_step.tolist()
    numbers = {code(name): n for n, name in enumerate(shop.jobs)}
    numbers |= {name: n for n, name in enumerate(shop.jobs)}
    machines = {code(name): name for name in shop.machines} | {name: name for name in shop.machines}
    indices: dict[str | None, int] = {name: k for k, name in enumerate(shop.machines)}
    needs = (name for one in shop.records.people or () for name in (one.name, *one.skills))
    names = {code(name): name for name in (*needs, *(shop.records.tools or ()))}
    stages = {*shop.machines, *(shop.records.groups or ())}
    places = [{code(name): k for k, name in enumerate(step_names(job))} for job in jobs]
    found: dict[tuple[int, int], Listed] = {}
    gone = []
    for one in sorted(operations, key=lambda one: one.start):
        number = numbers.get(one.job, numbers.get(code(one.job)))
        on = one.machine and machines.get(one.machine, machines.get(code(one.machine), one.machine))
        own = [(names.get(code(a), a), names.get(code(b), b), n) for a, b, n in one.uses]
        one = one._replace(machine=on, uses=own)
        place = (
            None
            if number is None
            else places[number].get(code(one.step), places[number].get(_key(one.step)))
        )
        if number is not None and place is None:
            free = (
                k
                for k, step in enumerate(jobs[number].steps)
                if (number, k) not in found and (not one.step or step.name in stages)
                if indices.get(on) in shop.machines_of(first_step[number] + k)
            )
            place = next(free, None)
        if number is None or place is None:
            gone.append((one.job, one.step, on, one.start, one.end))
        elif (other := found.setdefault((number, place), one)) is not one:
            raise InputError(
                f"{label}, row {max(one.row, other.row)}: this step of {quoted(one.job)} is in "
                f"row {min(one.row, other.row)} too. Delete one of them."
            )
    _check_same_shop(operations, list(found.values()), shop, label)
    rows = [(jobs[n].name, k, one.machine, one.start, one.end) for (n, k), one in found.items()]
    uses = [(jobs[n].name, k, *use) for (n, k), one in found.items() for use in one.uses]
    return Rows(rows, uses, gone)


def _check_same_shop(
    every: Sequence[Listed], found: Sequence[Listed], shop: JobShop, label: str
) -> None:
    cure = "Give the plan of this shop, or leave out " + ending(current=None)
    machines = dict.fromkeys(one.machine for one in found if one.machine)
    if not found:
        theirs = dict.fromkeys(f"{quoted(one.job)} {one.step}".strip() for one in every)
        first = shop.records.jobs[0]
        raise InputError(
            f"{label}: it has no step of this shop. It has {listed(theirs, 3) or 'none'}, and the "
            f"shop has such as {quoted(first.name)} {step_names(first)[0]}. " + cure
        )
    if machines and machines.keys().isdisjoint(shop.machines):
        raise InputError(
            f"{label}: it is the plan of another shop, with the machines "
            f"{listed(map(quoted, machines), 4)}. " + cure
        )


def _notices(
    rows: Rows, shop: JobShop, options: TableOptions, name: str, *, is_dated: bool, is_list: bool
) -> Iterator[str]:
    planned, gone = planned_steps(shop.records.jobs, rows)
    steps = int(shop.workshops[0].first_step[-1])
    rest = f", and {len(gone):,} that are done or gone" * bool(gone)
    yield f"The plan in force, {name}, has {len(planned):,} of the {steps:,} steps{rest}."
    known = {number for number, _ in planned}
    if new := [quoted(job) for number, job in enumerate(shop.jobs) if number not in known]:
        cure = (
            ' If one was finished earlier, give it the status "done", or go on from saved runs '
            "(.json), which remember that."
        ) * bool(options["as_planned"] and is_list)
        yield f"Not in it, and planned as new: {listed(new, 8)}.{cure}"
    if shop.start and not is_dated:
        yield "It has no dates, so its times count from this start."
    past = sum(one.end < 0 for one in planned.values())
    if past and not options["as_planned"]:
        yield (
            f"It ends {past:,} of the open steps before the start. If they are done, add "
            + ending(as_planned=True)
        )
