"""How a schedule differs from an earlier one, step by step and job by job."""

from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hbmols.problems.shop.earlier import EarlierPlan, Placed, match_route
from hbmols.problems.shop.schedule import Schedule
from hbmols.problems.shop.workshop import NEVER, SECONDS_IN
from hbmols.report import wording

# The first two are what the objective "changes" counts.
OTHER_MACHINE, OTHER_PLACE = "other machine", "other place in the sequence"
OTHER_PEOPLE, OTHER_TIME, NEW, GONE = "other people", "other time", "new", "gone"


class StepChange(NamedTuple):
    """A step that differs, by the first of the kinds above that applies."""

    kind: str
    job: str
    step: str  # its name, or its place from 1
    before: Placed | None
    after: Placed | None
    number: int | None  # in today's `Workshop`


class JobChange(NamedTuple):
    """A job of both plans. Times are in today's unit, from today's start."""

    job: str
    finish_before: float
    finish: float
    late_before: float
    late: float


class Changes(NamedTuple):
    steps: list[StepChange]  # by today's starts, and last those that are gone
    jobs: list[JobChange]  # all of both plans, the one that loses most time first

    def of_kind(self, *kinds: str) -> list[StepChange]:
        return [step for step in self.steps if step.kind in kinds]

    @property
    def moved(self) -> list[StepChange]:
        return self.of_kind(OTHER_MACHINE, OTHER_PLACE)

    @property
    def new(self) -> list[StepChange]:
        return self.of_kind(NEW)

    @property
    def gone(self) -> list[StepChange]:
        return self.of_kind(GONE)

    @property
    def became_late(self) -> list[JobChange]:
        return [job for job in self.jobs if job.late and not job.late_before]

    @property
    def became_on_time(self) -> list[JobChange]:
        return [job for job in self.jobs if job.late_before and not job.late]

    def in_words(self) -> list[str]:
        """A sentence on the steps, and one for the jobs that became late or on time, if any."""
        counts = {
            "with other people": len(self.of_kind(OTHER_PEOPLE)),
            "at another time only": len(self.of_kind(OTHER_TIME)),
            "new": len(self.new),
            "gone": len(self.gone),
        }
        moved = wording.count(len(self.moved), "step") if self.moved else "no step"
        others = (f"{count:,} {words}" for words, count in counts.items() if count)
        sentences = [", ".join([f"{moved} moved", *others]) + "."]
        for words, jobs in ("Now late", self.became_late), ("Now on time", self.became_on_time):
            sentences += [f"{words}: {wording.some_of([job.job for job in jobs])}."] * bool(jobs)
        return sentences


def compare_schedules(before: Schedule, after: Schedule) -> Changes:
    """The shops may differ in their jobs, due dates, start and unit."""
    old, new = before.operations.workshop, after.operations.workshop
    pace, offset = old.times_in(new.unit, new.start)
    jobs, numbers = {name: job for job, name in enumerate(new.jobs)}, dict[int, int]()
    finishes, late_by = {}, before.late_by
    for job, name in enumerate(old.jobs):
        if name in jobs:
            places = match_route(old.route(job), new.route(jobs[name]))
            first, first_now = old.first_step.item(job), new.first_step.item(jobs[name])
            numbers |= {first + was: first_now + now for was, now in places.items()}
            finish = before.completion.item(job) / old.time_scale * pace - offset
            finishes[jobs[name]] = finish, late_by.item(job) / old.time_scale * pace
    steps, gone = {}, []
    for step, placed in _placed(before).items():
        if (pace, offset) != (1, 0):
            start, end = placed.start * pace - offset, placed.end * pace - offset
            placed = placed._replace(start=start, end=end)
        if step in numbers:
            steps[numbers[step]] = placed
        else:
            gone.append((*old.job_and_step(step), placed))
    return Changes(_steps(EarlierPlan(steps, gone), after), _jobs(finishes, after))


def changes_to_current(schedule: Schedule) -> Changes | None:
    """Against the shop's plan in force, if it has one. Both are held to today's due dates."""
    shop, operations = schedule.operations.workshop, schedule.operations
    if (earlier := shop.resources.current) is None:
        return None
    ends = operations.end[np.argsort(operations.steps)]
    finishes, slack = {}, _slack(schedule)
    # A list without ends has its starts in their place.
    has_ends = any(placed.end > placed.start for placed in earlier.steps.values())
    for job, last in enumerate((shop.first_step[1:] - 1).tolist() if has_ends else ()):
        if last in earlier.steps:
            wait = (schedule.completion.item(job) - ends.item(last)) / shop.time_scale
            finish, due = earlier.steps[last].end + wait, shop.due.item(job)
            late = 0 if due == NEVER else finish - due / shop.time_scale
            finishes[job] = finish, late if late > slack else 0
    return Changes(_steps(earlier, schedule), _jobs(finishes, schedule))


def _slack(schedule: Schedule) -> float:
    """Times that are nearer than this are the same: files have them to the second."""
    shop = schedule.operations.workshop
    return 1e-9 + (0.5 / SECONDS_IN[shop.unit] if shop.unit and shop.start else 0)


# A schedule is often compared with two others in turn.
@lru_cache(2)
def _placed(schedule: Schedule) -> dict[int, Placed]:
    """By step, in the order of their starts."""
    operations, resources = schedule.operations, defaultdict(list)
    for use in schedule.uses:
        resources[use.job, use.step].append(use.resource)
    rows = sorted(zip(operations.steps.tolist(), operations, strict=True), key=lambda r: r[1].start)
    return {
        step: Placed(machine, start, end, tuple(dict.fromkeys(resources[job, place])))
        for step, (job, place, machine, start, end) in rows
    }


def _steps(earlier: EarlierPlan, schedule: Schedule) -> list[StepChange]:
    shop, now, slack = schedule.operations.workshop, _placed(schedule), _slack(schedule)
    followed = _previous(now, earlier), _previous(earlier.steps, earlier)
    changes = []
    for step, after in now.items():
        if (before := earlier.steps.get(step)) is None:
            kind = NEW
        elif before.machine != after.machine:
            kind = OTHER_MACHINE
        elif after.machine is not None and followed[0][step] != followed[1][step]:
            kind = OTHER_PLACE
        elif before.resources and set(before.resources) != set(after.resources):
            kind = OTHER_PEOPLE
        # What is under way goes on at 0.
        elif abs(after.start - max(0, before.start)) > slack:
            kind = OTHER_TIME
        else:
            continue
        changes.append(StepChange(kind, *shop.job_and_step(step), before, after, step))
    # What ended before today's start is done, and no change.
    return changes + [
        StepChange(GONE, job, name, before, None, None)
        for job, name, before in earlier.gone
        if before.end > slack
    ]


def _previous(plan: Mapping[int, Placed], earlier: EarlierPlan) -> dict[int, int | None]:
    """Of the steps that the earlier plan has too, the one before each on its machine."""
    previous: dict[int, int | None] = {}
    last: dict[str | None, int] = {}
    for step, placed in plan.items():
        if step in earlier.steps:
            previous[step], last[placed.machine] = last.get(placed.machine), step
    return previous


def _jobs(finishes: dict[int, tuple[float, float]], schedule: Schedule) -> list[JobChange]:
    shop = schedule.operations.workshop
    now, late = (schedule.completion / shop.time_scale), schedule.late_by / shop.time_scale
    jobs = [
        JobChange(shop.jobs[job], finish, now.item(job), late_before, late.item(job))
        for job, (finish, late_before) in finishes.items()
    ]
    return sorted(jobs, key=lambda job: job.finish_before - job.finish)
