"""What is known of a shop before any schedule: its names, dates and units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

import numpy as np

from hbmols.errors import InputError, suggest
from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.shop.calendar import Calendar
from hbmols.problems.shop.resource_facts import ResourceFacts

SECONDS_IN = {"seconds": 1, "minutes": 60, "hours": 3_600, "days": 86_400}
# The due date of a job that is never late: past every completion time.
NEVER = 2**62


@dataclass(frozen=True, eq=False)
class Workshop:
    """Times are in ticks from the plan's start: `time_scale` of them make one of the user's units.

    Steps are numbered through, job after job, from `first_step[job]`.
    """

    jobs: tuple[str, ...]
    machines: tuple[str, ...]
    named: bool  # whether the jobs' names are the user's, and not just their numbers
    one_order: bool  # whether every job passes all machines, which all take the jobs in one order
    unit: str | None
    start: datetime | None
    time_scale: int
    horizon: int  # no job ends later
    first_step: Integers  # [job], and last the number of steps
    due: Integers  # NEVER where a job has none
    release: Integers
    weight: Floats
    family: Integers  # each job's index into `families`
    families: tuple[str, ...]  # empty where the jobs have none
    has_changeovers: bool
    step_names: tuple[str, ...] | None = None
    # The planner's other columns by heading, each with a text for every step.
    carried: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    calendars: tuple[Calendar | None, ...] = ()  # by machine; none where it never stops
    # By step: the jobs that it waits for, where there are any.
    after: Mapping[int, tuple[int, ...]] = field(default_factory=dict)
    mean_work: float = 0  # of a step
    no_machine: int = -1  # the entry of `machines` that stands for none, if a step has none
    # Whether steps can wait for more than their jobs and machines: people, tools, loads and pins.
    has_resources: bool = False
    benchmark: bool = False  # whether it is from a benchmark file, and its names are made up
    resources: ResourceFacts = field(default_factory=ResourceFacts)

    @property
    def has_due_dates(self) -> bool:
        return bool((self.due != NEVER).any())

    def job_and_step(self, step: int) -> tuple[str, str]:
        """Their names. A step without one has its place, from 1."""
        job = int(self.first_step.searchsorted(step, "right")) - 1
        name = self.step_names and self.step_names[step]
        return self.jobs[job], name or str(step - self.first_step[job] + 1)

    def route(self, job: int) -> Sequence[str] | int:
        """The names of a job's steps, or their number if they have none."""
        first, stop = self.first_step[job : job + 2].tolist()
        return self.step_names[first:stop] if self.step_names else stop - first

    def times_in(self, unit: str | None, start: datetime | None) -> tuple[float, float]:
        """A time of this shop, times the first and less the second, is one of that other."""
        if not (self.unit and unit):
            return 1.0, 0.0
        passed = timedelta()
        if self.start and start:
            passed = start.replace(tzinfo=None) - self.start.replace(tzinfo=None)
        return SECONDS_IN[self.unit] / SECONDS_IN[unit], passed.total_seconds() / SECONDS_IN[unit]

    def carried_over(self, other: "Workshop") -> dict[str, list[str]]:
        """`carried` for another version of the shop. A new or changed route has no texts."""
        starts = self.first_step.tolist()
        routes = dict(zip(self.jobs, map(range, starts, starts[1:]), strict=True))
        steps: list[int] = []
        for job, count in zip(other.jobs, np.diff(other.first_step).tolist(), strict=True):
            steps += routes[job] if len(routes.get(job, ())) == count else [-1] * count
        return {
            heading: [texts[step] if step >= 0 else "" for step in steps]
            for heading, texts in self.carried.items()
        }

    def time_off(self, machine: int, until: int) -> Integers:
        """A row (from, to) for each time before `until` in which the machine stands."""
        calendar = self.calendars[machine] if self.calendars else None
        return calendar.time_off(until) if calendar else np.empty((0, 2), np.int64)


def check_unit_and_start(unit: str | None, start: datetime | None) -> None:
    if unit is not None and unit not in SECONDS_IN:
        raise InputError(f'"{unit}" is not a unit. {suggest(str(unit), SECONDS_IN)}')
    if start is not None and (unit is None or not isinstance(start, datetime)):
        raise InputError('start must be a datetime, and needs a unit, such as unit="minutes".')
