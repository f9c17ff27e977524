"""What a planner asks first: when a plan is done, which jobs are late, and which must be."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from hbmols.io.schedule_tables import Values, job_facts
from hbmols.problems.base import BaseProblem
from hbmols.problems.numbers import Integers, in_units
from hbmols.problems.shop.schedule import Schedule
from hbmols.problems.shop.workshop import NEVER, Workshop
from hbmols.report import wording
from hbmols.report.terms import is_for_planner
from hbmols.report.times import Times

_NAMED_JOBS = 3


class Outcome(NamedTuple):
    """A plan in brief."""

    finish: float
    finishes: str  # "Finishes Fri 12 Mar 14:30"
    late_jobs: int
    late: str  # "4 of 60 jobs late", or nothing where there are no due dates
    worst: list[tuple[str, str]]  # the latest jobs, each with its delay

    @property
    def worst_in_words(self) -> str:
        return ", ".join(f"{job} ({delay})" for job, delay in self.worst)


def outcome_of(schedule: Schedule, times: Times) -> Outcome:
    shop, late_by = schedule.operations.workshop, schedule.late_by
    finish, count = schedule.completion.max().item() / shop.time_scale, np.count_nonzero(late_by)
    when = "" if times.clock else "after " if times.unit else "at "
    late = f"{count:,} of {wording.count(len(shop.jobs), 'job')} late" if count else "No job late"
    worst = [
        (
            shop.jobs[job] if shop.named else f"job {shop.jobs[job]}",
            times.spell(late_by[job].item() / shop.time_scale, "elapsed"),
        )
        for job in np.argsort(-late_by, kind="stable")[: min(count, _NAMED_JOBS)]
    ]
    finishes = f"Finishes {when}{times.spell(finish, 'end')}"
    return Outcome(finish, finishes, int(count), late if shop.has_due_dates else "", worst)


def has_outcomes(problem: BaseProblem) -> bool:
    """Whether a plan is summed up so. A benchmark's reader wants only the objectives."""
    return len(problem.workshops) == 1 and is_for_planner(problem)


# Every output asks for them, and on a large shop they take a second.
_EARLIEST: WeakKeyDictionary[Workshop, Integers] = WeakKeyDictionary()


def earliest_completions(problem: BaseProblem, shop: int = 0) -> Integers:
    if (workshop := problem.workshops[shop]) not in _EARLIEST:
        _EARLIEST[workshop] = problem.earliest_completions(shop)
    return _EARLIEST[workshop]


class Hopeless(NamedTuple):
    """The jobs that are late even alone in the shop, the latest first."""

    sentence: str
    values: Values  # for `Layout.hopeless_jobs`


def hopeless_jobs(problem: BaseProblem) -> Hopeless | None:
    if not has_outcomes(problem) or not problem.workshops[0].has_due_dates:
        return None
    shop, earliest = problem.workshops[0], earliest_completions(problem)
    if not len(earliest):  # the shop cannot tell
        return None
    late_by = np.where(shop.due == NEVER, 0, np.maximum(earliest - shop.due, 0))
    jobs = np.argsort(-late_by, kind="stable")[: np.count_nonzero(late_by)]
    if not len(jobs):
        return None
    # Pins and frozen starts hold their jobs back, with or without others.
    fixed = ["pins"] * bool(shop.resources.pinned) + ["frozen steps"] * bool(shop.resources.frozen)
    how = f"given the {' and the '.join(fixed)}" if fixed else "even alone in the shop"
    return Hopeless(
        f"{wording.count(len(jobs), 'job')} cannot be on time, {how}",
        job_facts(shop, jobs)
        | {
            "earliest": in_units(earliest[jobs], shop.time_scale).tolist(),
            "late": in_units(late_by[jobs], shop.time_scale).tolist(),
        },
    )
