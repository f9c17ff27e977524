"""The notices that tell a planner how the table was read, and how to overrule that."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from hbmols.io.table.cells import header_words, vocabulary
from hbmols.io.table.cells.dates import is_date
from hbmols.io.table.cells.header_words import claim_of
from hbmols.io.table.cells.people_words import CONSTRAINTS
from hbmols.io.table.cells.quantities import SKIPPED, rough_value
from hbmols.io.table.cells.sheet import (
    Cell,
    Column,
    as_text,
    letters,
    listed,
    quoted,
    rows_in_words,
)
from hbmols.io.table.columns.roles import Roles, Unused, kind_of
from hbmols.io.table.columns.step_layout import TIME_ROLES
from hbmols.io.table.columns.timeline import Timeline
from hbmols.io.table.shop.machine_park import MachinePark
from hbmols.io.wall_clock import clock_notices
from hbmols.messages import Message, ending, setting
from hbmols.problems.shop.base import BaseShop
from hbmols.problems.shop.general.records import Job

_ROLE_IN_WORDS = {
    "job": "job names",
    "step": "steps",
    "machine": "machines",
    "alternative": "or machines",
    "setup": "setups",
    "time": "times",
    "time-per-piece": "times a piece",
    "rate": "rates",
    "quantity": "quantities",
    "base-quantity": "pieces a time",
    "concurrent": "times divided by",
    "next-step": "next steps",
    "previous-step": "previous steps",
    "wait": "waits",
    "after": "after jobs",
    "status": "statuses",
    "remaining": "times left",
    "operator": "operators",
    "skill": "skills",
    "people": "people needed",
    "setter": "setters",
    "tool": "tools",
    "size": "sizes",
    "transfer-quantity": "transfer lots",
    "fixed-start": "fixed starts",
    "locked": "locked",
    "family": "families",
    "release": "release dates",
    "due": "due dates",
    "weight": "weights",
    "priority": "priorities",
}
_WIDE_FIRST = {"machines": "machines", "setups": "their setups"}
_NOT_CARRIED = (Unused.IGNORED, Unused.EMPTY, Unused.NO_HEADER)


def columns_notice(roles: Roles, problem: BaseShop) -> str:
    """What each column was taken for, a line for each use."""
    lines = {"job": "none, so the jobs are numbered from 1", **dict.fromkeys(_WIDE_FIRST, "")}
    for role in _ROLE_IN_WORDS:
        if columns := [one for one in roles.all_of(role) if one.index >= 0]:
            headers = dict.fromkeys(quoted(h) for c in columns for h in c.headers or ())
            lines[role] = listed(headers or columns)
    cure = setting(columns={"ROLE": "HEADER"}) + ", as in "
    if roles.machines:
        unit = f" (times shown in {problem.unit})" * bool(problem.unit)
        lines["machines"] = listed(roles.machines, 25) + unit
        lines["setups"] = listed(roles.setups.values(), 25)
        cure = setting(machines="A,B,C") + " or " + cure + setting(columns={"due": "Ship by"})
    else:
        if "machine" in lines:
            lines["machine"] += f" ({listed(problem.machines or (), 8)})"
        times = next(role for role in (*TIME_ROLES, "quantity") if role in lines)
        lines[times] += f" (shown in {problem.unit})" * bool(problem.unit)
        cure += setting(columns={"time": "Run hours"})
    unused = sorted(roles.unused.items(), key=lambda pair: pair[0].index)
    uses = {(_ROLE_IN_WORDS | _WIDE_FIRST)[role]: text for role, text in lines.items() if text}
    uses["carried along"] = listed((c for c, why in unused if why is Unused.CARRIED), 25)
    uses["not used"] = listed(
        (f"{c} ({why})" for c, why in unused if why is not Unused.CARRIED), 25
    )
    sheets = {one.sheet.label: one.sheet for one in (*roles.machines, *roles.named.values())}
    sheet = next(iter(sheets.values()))
    place = "the tables" if len(sheets) > 1 else sheet.title if sheet.name else "the table"
    width = max(len(use) for use, text in uses.items() if text) + 1
    return Message(
        f"The columns of {place} were read as",
        ":\n" if roles.machines else " a step in each row:\n",
        *(f"  {use + ':':<{width}} {text}\n" for use, text in uses.items() if text),
        "To change that, use " + cure + ".",
    )


def carried(roles: Roles) -> list[Column]:
    """The columns that go into the outputs as text: those with no role, and the quantity."""
    columns = [one for one, reason in roles.unused.items() if reason not in _NOT_CARRIED]
    return sorted(
        [*(one for one in columns if one.header and one.index >= 0), *roles.all_of("quantity")],
        key=lambda one: one.index,
    )


def texts_by_heading(columns: Mapping[Column, Sequence[Cell]]) -> dict[str, list[str]]:
    texts: dict[str, list[str]] = {}
    for column, cells in columns.items():
        twice = f" ({letters(column.index)})" * (column.header in texts)
        spelt = {cell: as_text(cell) for cell in set(cells)}
        texts[column.header + twice] = [spelt[cell] for cell in cells]
    return texts


def unlimited_texts(machines: Column, jobs: Sequence[Job]) -> dict[str, list[str]]:
    """A step on an unlimited machine has none in the plan, so its name goes along as text."""
    steps = (step for job in jobs for step in job.steps)
    pairs = zip(machines.cells, steps, strict=True)
    texts = ["" if isinstance(step.times, Mapping) else as_text(cell) for cell, step in pairs]
    return {"Done at": texts} if any(texts) else {}


def start_notice(timeline: Timeline, park: MachinePark) -> Iterator[str]:
    if timeline.start:
        endless = " Time runs without breaks, through nights and weekends, unless you add "
        rest = "" if park.has_calendar else endless + ending(shifts=None)
        yield f"The plan starts at {as_text(timeline.start)}." + rest


def order_notices(roles: Roles, *, overtaking: bool, asked: bool) -> Iterator[str]:
    """What an empty cell of a wide table means, and whether jobs keep one order."""
    if overtaking and not asked:
        linked = "after" in roles.named
        cause = "some jobs come after others" if linked else "a stage has several machines"
        yield f"Since {cause}, each machine has its own order of the jobs."
    if (rows := _empty_rows(*roles.machines)) and overtaking:
        yield f"An empty time means that the job passes that machine by ({rows})."
    elif rows:
        yield (
            f"An empty time means that the job needs no time on that machine ({rows}). It still "
            "keeps its place in the order there. To let it pass by, add " + ending(overtaking=True)
        )


def data_notices(roles: Roles, named: Mapping[str, Column], problem: BaseShop) -> Iterator[str]:
    """What in the data is likely to surprise. The `named` columns have a cell for each job."""
    shop = problem.workshops[0]
    yield from clock_notices(problem.workshops)
    spare_ones = [one for one, reason in roles.unused.items() if reason not in _NOT_CARRIED]
    if unplanned := [one for one in spare_ones if one.index >= 0 and _would_matter(one)]:
        yield f"The plan takes no account of {listed(unplanned)}, and only shows what stands there."
    if "due" in named and (rows := _empty_rows(named["due"])):
        yield f"An empty due date means that the job is never late ({rows})."
    if "release" in named and (rows := _empty_rows(named["release"])):
        yield f"An empty release date means that the job can start at once ({rows})."
    for column, reason in roles.unused.items():
        spare = reason in (Unused.DATES, Unused.CARRIED) and not header_words.is_actual(
            column.header
        )
        if (
            reason is Unused.PLANNED
            and (role := claim_of(column.header, over_dates=True).role) not in named
        ):
            what = f"{column} is taken for another system's plan. To use it, add "
            yield what + column.given(role)
        elif spare and "due" not in named and any(map(is_date, column.cells[:5])):
            yield f"If {column} holds the due dates, add " + column.given("due")
    if shop.has_due_dates:
        due = named["due"]
        if shop.due.min() >= shop.horizon and any(map(is_date, due.cells)):
            cause = "" if any(shop.calendars) else ", since time runs without breaks"
            yield f"No job can be late, in any order{cause}."
        elif shop.due.min() >= shop.horizon:
            yield (
                f"No job can be late, in any order. Check that {due} has the unit of the times, "
                "or holds dates such as 2026-03-02."
            )
        elif len(overdue := np.flatnonzero(shop.due < 0)):
            yield f"Due before the plan starts: {rows_in_words(due.rows[at] for at in overdue)}."
    weighted = any(name.startswith("weighted") for name in problem.objectives)
    if len(set(shop.weight.tolist())) > 1 and not weighted:
        kind = "tardiness" if shop.has_due_dates else "flowtime"
        yield ("For the weights to count, add " + ending(objectives=f"makespan,weighted-{kind}"))


def _would_matter(column: Column) -> bool:
    """Such as an operator, a tool, or times beside those that are planned."""
    if claim_of(column.header).role in CONSTRAINTS:
        return column.role == ""  # otherwise a notice says how to have it planned
    timed = header_words.has_time_word(column.header) or header_words.unit_of(column.header)
    if header_words.is_booked_quantity(column.header):
        return any(map(rough_value, set(column.cells)))
    if timed and not header_words.is_actual(column.header):
        return kind_of(column) == "numbers" and not vocabulary.mentions_total(column.header)
    return header_words.is_unplanned(column.header) or claim_of(column.header) == ("machine", 0)


def _empty_rows(*columns: Column) -> str:
    gaps = [column for column in columns if not SKIPPED.isdisjoint(column.cells)]
    rows = {
        row
        for one in gaps
        for row, cell in zip(one.rows, one.cells, strict=True)
        if cell in SKIPPED
    }
    return rows_in_words(rows) if rows else ""
