"""Reads a list of operations, such as our own after a planner has edited it."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any, NamedTuple

from hbmols import limits
from hbmols.errors import InputError, located
from hbmols.io.garbage import collector_paused
from hbmols.io.table.cells.dates import parse_moment, parse_numbered
from hbmols.io.table.cells.load import load_sheets, sheet_named
from hbmols.io.table.cells.quantities import decimal_mark, read_quantity
from hbmols.io.table.cells.sheet import Column, Row, Sheet, as_text, listed, quoted
from hbmols.io.table.cells.vocabulary import is_total
from hbmols.io.table.options import TableOptions, answers
from hbmols.io.text import PathLike, Upload, from_spreadsheet_text, input_file
from hbmols.io.uses_text import Used, parse_uses
from hbmols.problems.shop.general.resources.data import NO_MACHINE
from hbmols.problems.shop.workshop import SECONDS_IN

_ROWS_ABOVE_HEADER = 20
_UNIT = re.compile(r"\s*\((?:s|min|h|d)\)$")
_START_CURE = "Type a date and time, such as 2027-03-01 06:00, or a number, the same in all rows."


class PlanColumns(NamedTuple):
    job: Column
    step: Column | None  # without it, a job's rows on a machine are its steps there in turn
    machine: Column
    start: Column
    end: Column | None
    people: Column | None
    tools: Column | None


class Listed(NamedTuple):
    """A row of a list of operations. Its times are dates, or else numbers of the file's unit."""

    job: str
    step: str  # its name, or its place from 1; empty if the list has no such column
    machine: str | None
    start: datetime | float
    end: datetime | float  # the start, if the list gives none
    uses: list[Used]  # each a need, a worker or a tool, and an amount
    row: int  # as a spreadsheet shows it


@collector_paused()
def read_operations(
    source: PathLike | Upload, options: TableOptions, unit: str | None = None
) -> list[Listed]:
    """The rows of our CSV or workbook, in its order. Times such as "2 h" become the `unit`."""
    plan = find_plan(source)
    with located(plan.job.sheet.label):
        limits.check_most("operations", len(plan.job.cells), limits.OPERATIONS)
    return rows_of(plan, options, unit)


def rows_of(plan: PlanColumns, options: TableOptions, unit: str | None) -> list[Listed]:
    starts, ends = _times(plan, options, unit)
    jobs, steps, machines, people, tools = (
        _texts(column) if column else [""] * len(starts)
        for column in (plan.job, plan.step, plan.machine, plan.people, plan.tools)
    )
    on = [None if machine in ("", NO_MACHINE) else machine for machine in machines]
    uses = [parse_uses(who) + parse_uses(what) for who, what in zip(people, tools, strict=True)]
    return list(map(Listed, jobs, steps, on, starts, ends, uses, plan.job.rows))


def _texts(column: Column) -> list[str]:
    return [from_spreadsheet_text(as_text(cell)) for cell in column.cells]


def _times(
    plan: PlanColumns, options: TableOptions, unit: str | None
) -> tuple[list[Any], list[Any]]:
    """The starts and the ends, all dates or all numbers."""
    starts, count = plan.start, len(plan.start.cells)
    ends = plan.end or starts
    cells = [
        start if end == "" else end for start, end in zip(starts.cells, ends.cells, strict=True)
    ]
    headers = [starts.header] * count + [ends.header] * count
    both = replace(starts, cells=starts.cells + cells, rows=starts.rows * 2, headers=headers)
    times = _moments(both, options, unit, lambda moments: moments)
    return times[:count], times[count:]


def find_plan(source: PathLike | Upload) -> PlanColumns:
    path = source.name if isinstance(source, Upload) else input_file(source)
    sheets = load_sheets(source if isinstance(source, Upload) else path)
    if not isinstance(source, Upload) and not os.path.lexists(source):
        sheets = [sheet_named(sheets, os.fspath(source).rpartition("#")[2], str(path))]
    found = [plan for plan in map(_plan_in, sheets) if plan]
    found = [plan for plan in found if plan.job.sheet.name == "Operations"] or found
    if len(found) > 1:
        names = [plan.job.sheet.name for plan in found]
        raise InputError(
            f"{path}: the sheets {listed(map(quoted, names))} each hold a plan. "
            f'Choose one, as in "{path}#{names[0]}".'
        )
    if not found:
        refusals = [sheet.refusal for sheet in sheets if sheet.refusal]
        raise InputError(
            refusals[0]
            if refusals
            else f"{path}: a plan needs the columns Job, Step, Machine and Start. "
            "`hbmols solve --operations FILE.csv` writes one."
        )
    return found[0]


def _plan_in(sheet: Sheet) -> PlanColumns | None:
    for at, header in enumerate(sheet.rows[:_ROWS_ABOVE_HEADER]):
        headings = [_UNIT.sub("", as_text(cell).casefold()) for cell in header.cells]
        if not {"job", "machine", "start"} <= set(headings):
            continue
        places = {role: headings.index(role) for role in PlanColumns._fields if role in headings}
        own = {role: at for role, at in places.items() if role in PlanColumns._fields[:4]}
        for role in own:
            if headings.count(role) > 1:
                raise InputError(
                    f'{sheet.label}, row {header.number}: two columns are called "{role.title()}". '
                    "Rename the one that is not the plan's."
                )
        body = (row for row in sheet.rows[at + 1 :] if row.cells != header.cells)
        rows = [row for row in body if _is_operation(row, own)]
        numbers = [row.number for row in rows]
        columns = {
            role: Column(sheet, k, as_text(header.cells[k]), [row.at(k) for row in rows], numbers)
            for role, k in places.items()
        }
        return PlanColumns._make(map(columns.get, PlanColumns._fields))
    return None


def _is_operation(row: Row, places: Mapping[str, int]) -> bool:
    """A note fills at most one of the plan's columns, and a total has no machine."""
    if row.at(places["machine"]) == "" and is_total(as_text(row.at(places["job"]))):
        return False
    return sum(row.at(k) != "" for k in places.values()) > 1


def _moments(
    column: Column,
    options: TableOptions,
    unit: str | None,
    wanted: Callable[[list[Any]], list[Any]],
) -> list[Any]:
    """What is `wanted` of a column's dates or numbers. A doubt counts only if it changes that."""
    if "" in column.cells:
        raise column.error(column.cells.index(""), f"the start is missing. {_START_CURE}")
    moments = [parse_moment(cell) for cell in column.cells]
    if not any(moments):
        mark = decimal_mark([column], options.get("decimal"))
        amounts = [read_quantity(column, cell, mark, _START_CURE) for cell in column.cells]
        for cell, amount in zip(column.cells, amounts, strict=True):
            if amount[1] != amounts[0][1]:
                raise column.error_at(cell, f"is of another kind than the first. {_START_CURE}")
        seconds = SECONDS_IN[unit or "seconds"]
        return wanted([value / (seconds if is_duration else 1) for value, is_duration in amounts])
    day_first, month_first, dotted = [], [], False
    for cell, read in zip(column.cells, moments, strict=True):
        moment = read or (parse_numbered(cell) if isinstance(cell, float) else None)
        if moment is None or not (moment.day_first or moment.month_first):
            raise column.error_at(cell, f"is no date, as other starts are. {_START_CURE}")
        day_first.append(moment.day_first)
        month_first.append(moment.month_first)
        dotted |= moment.dotted
    readings = {"day-first": day_first, "month-first": month_first}
    if stated := options.get("dates") or ("day-first" if dotted else None):
        readings = {stated: readings[stated]}
    orders = [wanted(list(map(_on_the_clock, one))) for one in readings.values() if all(one)]
    if not orders:
        way, dates = next(iter(readings.items()))
        cause = f"is no date if the starts are {way}. {_START_CURE}"
        raise column.error_at(column.cells[dates.index(None)], cause)
    if orders[0] != orders[-1]:
        at = next(at for at, date in enumerate(day_first) if date != month_first[at])
        raise column.ask_at(column.cells[at], "could be read either way.", answers("dates"))
    return orders[0]


def by_start(plan: PlanColumns, options: TableOptions) -> list[int]:
    """The positions of the rows from the first start to the last. Ties keep their order."""
    return _moments(plan.start, options, None, _sorted)


def _on_the_clock(moment: datetime | None) -> datetime | None:
    return moment and moment.replace(tzinfo=None)


def _sorted(values: Sequence) -> list[int]:
    return sorted(range(len(values)), key=values.__getitem__)
