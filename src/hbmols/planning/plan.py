"""A shop with one of its solutions, timed by the plain timetable."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hbmols.errors import InputError, quoted
from hbmols.problems.numbers import Integers
from hbmols.problems.shop.general.model import JobShop
from hbmols.problems.shop.general.wishes import Wish
from hbmols.problems.shop.schedule import Schedule
from hbmols.problems.shop.workshop import Workshop
from hbmols.result import Result
from hbmols.run import GIVEN, Settings

LATE_JOBS = "late-jobs"


@dataclass(frozen=True, eq=False)
class Plan:
    shop: JobShop
    solution: Integers
    schedule: Schedule

    @classmethod
    def timed(cls, shop: JobShop, solution: Integers) -> "Plan":
        """Refuses a solution that misses a pin."""
        return cls(shop, solution, shop.schedule(solution))

    def carried_to(self, shop: JobShop, moved: Mapping[int, Wish] | None = None) -> "Plan":
        """In another version of the shop, with machines, sequences and people kept.

        Where that would miss a pin, the sequences give way.
        """
        try:
            return Plan.timed(shop, shop.solution_near(self.schedule, moved or {}))
        except InputError:
            return Plan.timed(
                shop, shop.solution_near(self.schedule, moved or {}, guards_pins=True)
            )

    @property
    def workshop(self) -> Workshop:
        return self.shop.workshops[0]

    @cached_property
    def values(self) -> dict[str, float]:
        """The objectives, and the late jobs where there are due dates."""
        found = self.shop.values_of(self.solution, self.schedule).tolist()
        values = dict(zip(self.shop.objectives, found, strict=True))
        return values | ({LATE_JOBS: self.late_jobs} if self.workshop.has_due_dates else {})

    @property
    def late_jobs(self) -> int:
        return int(np.count_nonzero(self.schedule.late_by))

    @cached_property
    def rows(self) -> Integers:
        """Each step's row of the operations."""
        return np.argsort(self.schedule.operations.steps)

    def step_number(self, job: str, place: int) -> int:
        if job not in self.workshop.jobs:
            raise InputError(f"there is no open job {quoted(job)}.")
        number = self.workshop.jobs.index(job)
        first, stop = self.workshop.first_step[number : number + 2].tolist()
        if not 0 <= place < stop - first:
            raise InputError(f"job {quoted(job)} has no such step.")
        return first + place

    def job_and_later_steps(self, step: int) -> tuple[str, int]:
        """How edits and marks name a step."""
        job = self.schedule.operations.job.item(self.rows[step])
        return self.workshop.jobs[job], self.workshop.first_step.item(job + 1) - 1 - step

    def as_result(self) -> Result:
        """A run with this one point, which every output can be made from."""
        values = self.shop.values_of(self.solution, self.schedule)[np.newaxis]
        settings = Settings(GIVEN, time=None, evaluations=None, seed=0, threads=1)
        return Result(self.shop, settings, values, self.solution[np.newaxis], 0.0, 0, "evaluations")
