"""From a table's jobs to its shop, with the plan in force if there is one."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta
from typing import Any, NamedTuple

from hbmols.errors import InputError, located
from hbmols.io.current_plan import read_current
from hbmols.io.table.cells.quantities import is_quantity, read_quantity
from hbmols.io.table.cells.sheet import Cell, Column, Sheet, listed, quoted, rows_in_words
from hbmols.io.table.columns.timeline import Timeline, ask_start, ask_unit
from hbmols.io.table.options import TableOptions, options_on_current
from hbmols.messages import ending, setting
from hbmols.problems.shop.general.model import JobShop
from hbmols.problems.shop.general.past import waits_over
from hbmols.problems.shop.general.progress import Mark, as_planned
from hbmols.problems.shop.general.records import Job, Step, step_place
from hbmols.problems.shop.general.resources.in_force import Planned, Rows, planned_steps
from hbmols.problems.shop.workshop import SECONDS_IN


class StepRow(NamedTuple):
    number: int  # as a spreadsheet shows it
    mark: Mark | None
    locked: bool


class Draft(NamedTuple):
    label: str
    jobs: Sequence[Job]
    rows: Sequence[StepRow]  # step after step
    texts: Mapping[str, Sequence[str]]  # that go along, for each step
    arguments: dict[str, Any]  # the others of `JobShop`
    # After steps that are done and have no actual end: working days and a time, by job and step.
    waits: Mapping[tuple[str, str], tuple[int, float]] = {}

    def steps(self) -> Iterator[tuple[int, int, StepRow]]:
        """Each step's job and place, with its row."""
        places = ((n, k) for n, job in enumerate(self.jobs) for k in range(len(job.steps)))
        return ((*place, row) for place, row in zip(places, self.rows, strict=True))


def assemble(
    draft: Draft, objectives: str | Iterable[str] | None, options: TableOptions, timeline: Timeline
) -> JobShop:
    if options["current"] is None:
        with _naming_rows(draft):
            problem = JobShop(draft.jobs, objectives=objectives, **draft.arguments)
        problem.carry(draft.texts)
        return problem
    _check_in_force(draft, options, timeline)
    freeze = _freeze(options, timeline)
    with _naming_rows(draft):
        unbound = list(map(_unbound, draft.jobs))
        base = JobShop(unbound, **draft.arguments)
    base.carry(draft.texts)
    rows, notices = read_current(options["current"], base, options)
    jobs = _with_locks(draft, rows, base, notices, goes_on=bool(options["as_planned"]))
    jobs = _after_waits(jobs, draft, rows, base)
    with _naming_rows(draft):
        if options["as_planned"]:
            marks = {(jobs[n].name, k): row.mark for n, k, row in draft.steps() if row.mark}
            problem = as_planned(base, rows, marks, jobs=jobs, freeze=freeze, objectives=objectives)
        else:
            problem = base.replace(jobs=jobs, current=rows, freeze=freeze, objectives=objectives)
    problem.notices = (*notices, *problem.notices)
    return problem


def held_until(job: Job, time: float) -> Job:
    return replace(job, release=time) if time > max(job.release, 0) else job


def _after_waits(jobs: list[Job], draft: Draft, rows: Rows, base: JobShop) -> list[Job]:
    """A step that is marked done ended as planned, or else just now."""
    ends = {
        (job, step): min(0, end) for job, step, *_, end in rows.gone if (job, step) in draft.waits
    }
    over = waits_over(base.records, list(ends.values()), [draft.waits[step] for step in ends])
    until = {job: time for (job, _), time in zip(ends, over, strict=True)}
    return [held_until(job, until.get(job.name, 0)) for job in jobs]


def _unbound(job: Job) -> Job:
    """Without pins and running steps, which may only be possible once others are done."""
    return replace(job, steps=[replace(step, running=False, pin=None) for step in job.steps])


@contextmanager
def _naming_rows(draft: Draft) -> Iterator[None]:
    """Put the rows of the steps that an error names before it."""
    try:
        yield
    except InputError as error:
        text, rows = str(error).replace('"', "").replace(":", ",") + ",", []
        for number, place, row in draft.steps():
            name = step_place(draft.jobs[number], place).replace('"', "").replace(":", ",")
            rows += [row.number] * (f"{name}," in text or f"{name} " in text)
        with located(draft.label + f", {rows_in_words(rows)}" * bool(rows)):
            raise


def _check_in_force(draft: Draft, options: TableOptions, timeline: Timeline) -> None:
    if options["as_planned"] and timeline.start is None:
        raise ask_start(draft.label, "what is done as planned depends on the time.")
    asked = [*options_on_current(options), *["a locked job"] * any(r.locked for r in draft.rows)]
    if asked and not draft.arguments.get("overtaking", True):
        raise InputError(
            f"{draft.label}: " + asked[0] + " needs each machine to have its own order of the "
            "jobs. Add " + ending(overtaking=True)
        )


def _freeze(options: TableOptions, timeline: Timeline) -> float | None:
    if (given := options["freeze"]) is None:
        return None
    cell: Cell = given if isinstance(given, timedelta) else str(given).strip()
    if is_quantity(cell):
        column = Column(Sheet("the options"), 0, "freeze", [cell], [1])
        value, is_duration = read_quantity(column, cell, options["decimal"] and timeline.mark, "")
        if is_duration and timeline.unit is None:
            raise ask_unit("the freeze", f"{quoted(cell)} has a unit, and the times have none.")
        if value >= 0:
            return value / SECONDS_IN[timeline.unit or ""] if is_duration else value
    raise InputError(setting(freeze=str(given)) + " is no length of time. Type one such as 4h.")


def _with_locks(
    draft: Draft, rows: Rows, base: JobShop, notices: list[str], *, goes_on: bool
) -> list[Job]:
    """A locked step has only its machine in the plan in force, and is pinned to its start there."""
    planned, _ = planned_steps(draft.jobs, rows)
    routes = [list(job.steps) for job in draft.jobs]
    new, past = [], []
    for number, place, row in draft.steps():
        step, one = routes[number][place], planned.get((number, place))
        if not row.locked or step.running:
            continue
        if one is None:
            new.append(row.number)
            continue
        with located(f"{draft.label}, row {row.number}"):
            step = replace(step, times=_on_machine(step, one, base))
        past += [row.number] * (one.start < 0 and (row.mark == "open" or not goes_on))
        is_free = step.pin is None and one.start >= 0
        routes[number][place] = replace(step, pin=one.start) if is_free else step
    if new:
        notices.append(f"Locked, but not in the plan in force, and so free: {rows_in_words(new)}.")
    if past:
        notices.append(
            f"Locked to a start that has passed, so only the machine stays: {rows_in_words(past)}."
        )
    return [replace(job, steps=own) for job, own in zip(draft.jobs, routes, strict=True)]


def _on_machine(step: Step, planned: Planned, base: JobShop) -> Mapping[Any, float] | float:
    if not isinstance(step.times, Mapping):
        return step.times
    groups, times = base.records.groups or {}, dict[Any, float]()
    # A machine's own time counts before that of its group.
    for key in sorted(step.times, key=lambda key: key == planned.machine):
        name, *worker = key if isinstance(key, tuple) else (key,)
        if planned.machine in groups.get(name, [name]):
            times[(planned.machine, *worker) if worker else planned.machine] = step.times[key]
    if not times:
        own = listed(quoted(key[0] if isinstance(key, tuple) else key) for key in step.times)
        raise InputError(
            f"the step is locked, and the plan in force does not have it on {own}. Unlock it."
        )
    return times
