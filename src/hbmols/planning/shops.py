"""From a situation to its shop: the data, the edits of the shop, the progress, those of jobs."""

import dataclasses
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

import msgspec
import numpy as np
from msgspec.structs import replace

from hbmols.errors import InputError, located
from hbmols.fields import Fields
from hbmols.io.garbage import collector_paused
from hbmols.io.run_json import dump_run, parse_run
from hbmols.planning.edits import Edit, Order, Pin
from hbmols.planning.folder import Folder
from hbmols.planning.moments import clock_of, date_of, time_of
from hbmols.planning.plan import Plan
from hbmols.planning.state import Draft, Mark, Situation
from hbmols.problems.kinds import problem_data, restore_problem
from hbmols.problems.shop.general import progress
from hbmols.problems.shop.general.model import JobShop
from hbmols.problems.shop.general.records import Job, Records
from hbmols.problems.shop.general.resources.in_force import Rows, rows_of
from hbmols.problems.shop.objectives import CHANGES
from hbmols.problems.shop.schedule import Schedule
from hbmols.problems.shop.workshop import SECONDS_IN

_KEPT = 8  # shops and plans in memory
_MARKS: dict[str, progress.Mark] = {"done": "done", "running": "running", "waiting": "open"}


class _Stage(NamedTuple):
    records: Records
    notices: tuple[str, ...] = ()


class Shops:
    """Makes the shops and the plans of a folder, and remembers the latest."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self.as_read = lru_cache(2)(self._as_read)
        self.shop = lru_cache(_KEPT // 2)(self._shop)
        self._today = lru_cache(_KEPT)(self._make_today)
        self._plans: dict[object, Plan] = {}

    def keep_shop(self, shop: JobShop) -> str:
        """Its notices are of the reading, and stay with that."""
        return self._folder.put_json(problem_data(shop) | {"notices": []})

    def keep_plan(self, situation: Situation, plan: Plan) -> str:
        digest = self._folder.put_json(plan.solution.tolist())
        self._remember((situation, digest), plan)
        return digest

    def plan(self, draft: Draft) -> Plan | None:
        if draft.solution is None:
            return None
        key = draft.situation, draft.solution
        if (plan := self._plans.get(key)) is None:
            solution = np.array(self._folder.get_json(draft.solution, list[int]))
            with collector_paused():
                plan = Plan.timed(self.shop(draft.situation), solution)
        self._remember(key, plan)
        return plan

    def required_plan(self, draft: Draft) -> Plan:
        if (plan := self.plan(draft)) is None:
            raise InputError("there is no plan yet. Search for one first.")
        return plan

    def _remember(self, key: object, plan: Plan) -> None:
        # A new dict each time, since several threads read it.
        others = [item for item in self._plans.items() if item[0] != key]
        self._plans = dict([*others[1 - _KEPT :], (key, plan)])

    def unpinned(self, situation: Situation) -> Records:
        """Those of its shop, without the pins that were set on the board."""
        edits = (e for e in situation.edits if not e.of_shop and not isinstance(e, Pin))
        return _applied(edits, self._today(_of_shop(situation)).records)

    def settled(self, situation: Situation) -> Situation:
        """The same shop with its progress made part of the data, so that a release can follow."""
        if not (situation.start or situation.as_planned or situation.marks):
            return situation
        today, as_read = self._today(_of_shop(situation)).records, self.as_read(situation.shop)
        shop = as_read.replace(jobs=today.jobs, start=today.start, current=None)
        edits = tuple(e for e in situation.edits if not isinstance(e, Order) and holds(e, today))
        return Situation(self.keep_shop(shop), situation.objectives, edits)

    def _as_read(self, digest: str) -> JobShop:
        with located("the board's data"), collector_paused():
            shop = restore_problem(Fields(msgspec.json.decode(self._folder.get(digest))))
        if not isinstance(shop, JobShop):
            raise InputError("the board's data are no general shop.")
        return shop

    def keep_release(self, plan: Plan) -> str:
        digest = self._folder.put(dump_run(plan.as_result()))
        self._remember(digest, plan)
        return digest

    def released(self, digest: str) -> Plan:
        if (plan := self._plans.get(digest)) is None:
            run = parse_run(self._folder.get(digest).decode(), "a release")
            if not isinstance(run.problem, JobShop) or len(run) != 1:
                raise InputError("a release must hold one plan of a general shop.")
            plan = Plan.timed(run.problem, run.solutions[0])
        self._remember(digest, plan)
        return plan

    @collector_paused()
    def _shop(self, situation: Situation) -> JobShop:
        as_read, today = self.as_read(situation.shop), self._today(_of_shop(situation))
        records = _applied((edit for edit in situation.edits if not edit.of_shop), today.records)
        if records is as_read.records and situation.objectives == as_read.objectives:
            return as_read
        objectives = [o for o in situation.objectives if o != CHANGES or records.current]
        shop = as_read.replace(**vars(records), objectives=objectives or None)
        shop.notices = tuple(dict.fromkeys((*today.notices, *shop.notices)))
        return shop

    def _make_today(self, situation: Situation) -> _Stage:
        as_read = self.as_read(situation.shop)
        records, notices = as_read.records, tuple[str, ...]()
        if situation.start:
            records = _starting_at(records, situation.start, situation.as_planned)
        records = _applied(situation.edits, records)
        if situation.in_force is None:
            return _Stage(records)
        released = self.released(situation.in_force).schedule
        rows = _rows_left(released, records)
        if situation.as_planned or situation.marks:
            shop = as_read.replace(**vars(_unpinned(records)), objectives="makespan")
            marks = _marks(situation, records)
            shop = progress.as_planned(shop, released, marks, jobs=records.jobs)
            jobs = [_with_remaining(job, situation.marks) for job in shop.records.jobs]
            records, rows = dataclasses.replace(records, jobs=jobs), shop.records.current
            notices = shop.notices[:1] * situation.as_planned
        seconds = SECONDS_IN[records.unit] if records.unit else 3_600
        is_frozen = rows and records.overtaking
        freeze = situation.freeze_hours * 3_600 / seconds if is_frozen else None
        return _Stage(dataclasses.replace(records, current=rows, freeze=freeze), notices)


def holds(edit: Edit, records: Records) -> bool:
    """Whether it still says something about the shop."""
    try:
        edit.checked(records).applied(records)
    except InputError:
        return False
    return not isinstance(edit, Pin) or time_of(edit.start or 0, records) >= 0


def _of_shop(situation: Situation) -> Situation:
    """Without what a drag changes, so that all up to there is remembered."""
    return replace(situation, objectives=(), edits=tuple(e for e in situation.edits if e.of_shop))


def _applied(edits: Iterable[Edit], records: Records) -> Records:
    for edit in edits:
        records = edit.applied(records)
    return records


def _rows_left(released: Schedule, records: Records) -> Rows | None:
    """None if the shop has nothing of the plan in force."""
    rows = rows_of(released, records)
    return rows if rows and rows.operations else None


def _starting_at(records: Records, start: str, as_planned: bool) -> Records:
    """Closures are dates already. As planned, what was running may be done by then."""
    before, unit = clock_of(records)
    passed = (date_of(start) - before) / unit

    def later(job: Job) -> Job:
        pins = [None if s.pin is None or s.pin < passed else s.pin - passed for s in job.steps]
        steps = [
            dataclasses.replace(step, pin=pin, running=step.running and not as_planned)
            for step, pin in zip(job.steps, pins, strict=True)
        ]
        due = None if job.due is None else job.due - passed
        return dataclasses.replace(job, steps=steps, release=job.release - passed, due=due)

    jobs = list(map(later, records.jobs))
    return dataclasses.replace(records, jobs=jobs, start=date_of(start))


def _unpinned(records: Records) -> Records:
    """Pins cannot be kept while the steps that are done stand before them."""
    jobs = [
        dataclasses.replace(job, steps=[dataclasses.replace(step, pin=None) for step in job.steps])
        for job in records.jobs
    ]
    return dataclasses.replace(records, jobs=jobs, current=None, freeze=None)


def _marks(situation: Situation, records: Records) -> progress.Marks:
    """Unless the work went as planned, a step is open if nothing says otherwise."""
    marks: dict[tuple[str, int], progress.Mark] = {}
    own: dict[str, dict[int, progress.Mark]] = {}
    for mark in situation.marks:
        own.setdefault(mark.job, {})[mark.later_steps] = _MARKS[mark.status]
    for job in records.jobs:
        said = {len(job.steps) - 1 - later: mark for later, mark in own.get(job.name, {}).items()}
        reached = max((place for place, mark in said.items() if mark != "open"), default=0)
        marks |= {(job.name, place): "done" for place in range(reached)}
        if not situation.as_planned:
            marks |= {(job.name, place): "open" for place in range(reached, len(job.steps))}
        marks |= {(job.name, place): mark for place, mark in said.items() if place >= reached}
    return marks


def _with_remaining(job: Job, marks: Iterable[Mark]) -> Job:
    for mark in marks:
        step: Any = job.steps[0]
        is_its = (mark.job, mark.later_steps) == (job.name, len(job.steps) - 1)
        if is_its and step.running and (rest := mark.remaining) is not None:
            times = dict.fromkeys(step.times, rest) if isinstance(step.times, dict) else rest
            step = dataclasses.replace(step, times=times, setup=0, setup_needs=None)
            return dataclasses.replace(job, steps=[step, *job.steps[1:]])
    return job
