"""What one plan costs against another, in a planner's words."""

from typing import NamedTuple

from hbmols.planning.plan import Plan
from hbmols.problems.shop.objectives import CHANGES
from hbmols.report import wording
from hbmols.report.baselines import Change
from hbmols.report.changes import GONE, NEW, Changes, compare_schedules
from hbmols.report.terms import term_of
from hbmols.report.times import Times


class Cost(NamedTuple):
    values: list[Change]
    changes: Changes

    @property
    def moved(self) -> int:
        """The steps with another start, machine, place or crew."""
        return len(self.changes.steps) - len(self.changes.of_kind(NEW, GONE))

    @property
    def sentence(self) -> str:
        phrase = ", ".join(change.text for change in self.values) or "the same results"
        steps = wording.count(self.moved, "step") if self.moved else "No step"
        return f"{phrase[0].upper()}{phrase[1:]}. {steps} changed."


def cost_of(before: Plan, after: Plan) -> Cost:
    """Sums over jobs are compared only where both plans start together, and count alike."""
    pace, offset = before.workshop.times_in(after.shop.unit, after.shop.start)
    has_same_base = before.shop.records.current == after.shop.records.current
    values = []
    for name, value in after.values.items():
        if name not in before.values or (name == CHANGES and not has_same_base):
            continue
        if name == "makespan":
            old = before.values[name] * pace - offset
        elif (pace, offset) == (1, 0):
            old = before.values[name]
        else:
            continue
        if abs(value - old) > 1e-9:
            values.append(Change(term_of(after.shop, name).change(value, old), value < old))
    return Cost(values, compare_schedules(before.schedule, after.schedule))


class JobRow(NamedTuple):
    """A job in two plans. Where it is not in one, that side is None."""

    job: str
    before: str | None
    after: str | None
    shift: float | None
    text: str
    was_late: bool
    is_late: bool


def job_rows(before: Plan, after: Plan, changes: Changes) -> list[JobRow]:
    """New jobs, then the others from the one that loses most, and last those that are gone."""
    times, rows = Times.of(after.shop), []
    for job, was, now, late_before, late in changes.jobs:
        amount = times.spell(abs(now - was), "elapsed")
        text = (
            "the same"
            if abs(now - was) < 1e-9
            else f"{amount} {'later' if now > was else 'sooner'}"
        )
        ends = times.spell(was, "end"), times.spell(now, "end")
        rows.append(JobRow(job, *ends, now - was, text, late_before > 0, late > 0))
    shared = {row.job for row in rows}
    new = [JobRow(job, None, end, None, "new", False, late) for job, end, late in _ends(after)]
    old = [JobRow(job, end, None, None, "gone", late, False) for job, end, late in _ends(before)]
    return [
        *(row for row in new if row.job not in shared),
        *rows,
        *(row for row in old if row.job not in shared),
    ]


def _ends(plan: Plan) -> list[tuple[str, str, bool]]:
    times, schedule = Times.of(plan.shop), plan.schedule
    ends = (times.spell(end / plan.workshop.time_scale, "end") for end in schedule.completion)
    return list(zip(plan.workshop.jobs, ends, (schedule.late_by > 0).tolist(), strict=True))
