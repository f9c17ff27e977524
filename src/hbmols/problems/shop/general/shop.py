"""The data of a general shop, checked and in whole ticks."""

import graphlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import Flag, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hbmols.problems.numbers import Integers
from hbmols.problems.shop.calendar import Calendar
from hbmols.problems.shop.data import ShopData
from hbmols.problems.shop.general.resources.data import Resources


class Feature(Flag):
    """What a shop has beyond routes and times. A search states those that it handles."""

    CALENDARS = auto()
    CHANGEOVERS = auto()
    LINKS = auto()  # jobs that come after others
    RUNNING = auto()
    RELEASES = auto()
    CHOICES = auto()  # steps with several modes


class Mode(NamedTuple):
    """One way to do a step: its time, and what it holds meanwhile, which is one machine."""

    step: int
    time: int
    machine: int
    calendar: Calendar | None
    table: int  # of changeovers
    family: int
    wait: int


@dataclass(frozen=True, eq=False)
class Shop(ShopData):
    """Steps are numbered through, job after job, and their modes too, step after step."""

    # By job.
    first_step: Integers  # and last the number of steps
    # By step.
    first_mode: Integers  # and last the number of modes
    wait: Integers
    running: Integers  # 1 where it is; such a step has one mode
    after: Mapping[int, tuple[int, ...]]  # the jobs that it waits for, where there are any
    # By mode.
    machine: Integers
    time: Integers
    # By machine.
    calendars: tuple[Calendar | None, ...]  # machines with the same times share one
    table: Integers  # its index into `changeovers`

    resources: Resources | None = None

    @property
    def steps(self) -> int:
        return len(self.wait)

    @cached_property
    def features(self) -> Feature:
        has: tuple[object, ...] = (
            any(self.calendars),
            self.changeovers.any(),
            self.after,
            self.running.any(),
        )
        has += self.release.max() > 0, len(self.time) > self.steps
        return Feature(sum(one.value for one, there in zip(Feature, has, strict=True) if there))

    @cached_property
    def modes(self) -> list[Mode]:
        steps, machines = self.step_of_mode, self.machine.tolist()
        calendars = [self.calendars[machine] for machine in machines]
        rest = self.table[machines], self.family[self.job_of_step[steps]], self.wait[steps]
        columns = steps.tolist(), self.time.tolist(), machines, calendars, *np.array(rest).tolist()
        return list(map(Mode, *columns))

    def modes_of(self, step: int) -> range:
        return range(self.first_mode.item(step), self.first_mode.item(step + 1))

    def machines_of(self, step: int) -> list[int]:
        return self.machine[slice(*self.first_mode[step : step + 2])].tolist()

    @cached_property
    def job_of_step(self) -> Integers:
        return np.repeat(np.arange(len(self.due)), np.diff(self.first_step))

    @cached_property
    def step_of_mode(self) -> Integers:
        return np.repeat(np.arange(self.steps), np.diff(self.first_mode))

    @cached_property
    def waits_for_jobs(self) -> Integers:
        """A row (a job's last step, a step that comes after that job) for each such pair."""
        pairs = [(job, step) for step, jobs in self.after.items() for job in jobs]
        jobs, steps = np.array(pairs, np.int64).reshape(-1, 2).T
        return np.column_stack([self.first_step[jobs + 1] - 1, steps])

    @cached_property
    def followers(self) -> list[list[int]]:
        """For each step, the steps that wait for it, whatever the plan."""
        followers = [[step + 1] for step in range(self.steps)]
        for stop in self.first_step[1:].tolist():
            followers[stop - 1] = []
        for last, step in self.waits_for_jobs.tolist():
            followers[last].append(step)
        return followers

    @cached_property
    def waiting_counts(self) -> list[int]:
        """For each step, of how many steps it is a follower."""
        steps = np.array([step for own in self.followers for step in own], np.int64)
        return np.bincount(steps, minlength=self.steps).tolist()

    @cached_property
    def horizon(self) -> int:
        """A proven bound on every completion time: after all closures, one step at a time."""
        calendars = [calendar for calendar in self.calendars if calendar]
        week = calendars[0].week if calendars else 0
        stretch = np.array([one.week / one.week_work if one else 1 for one in self.calendars])
        family = self.family[self.job_of_step[self.step_of_mode]]
        work = self.time + self.changeovers.max(axis=1)[self.table[self.machine], family]
        longest = np.maximum.reduceat(np.ceil(work * stretch[self.machine]), self.first_mode[:-1])
        begin = max(0, int(self.release.max()), *(calendar.reach for calendar in calendars))
        alone = (
            begin + sum(map(int, longest.tolist())) + sum(self.wait.tolist()) + week * self.steps
        )
        if self.resources is None:
            return alone
        work = np.maximum.reduceat(self.time, self.first_mode[:-1])
        phases = self.steps + np.count_nonzero(self.resources.setup)
        waiting = self.resources.attendance.longest_pauses(sum(work.tolist()), int(phases))
        days = self.resources.days
        if waits := int(self.resources.wait_days.sum()):
            waiting += (7 * waits + len(days.works)) * days.length
        return alone + max(0, int(self.resources.pin.max())) + waiting

    def with_modes(self, kept: Integers) -> "Shop":
        """A shop with resources, and only these modes of it."""
        assert self.resources is not None
        crews = [self.resources.usual_crew[mode] for mode in kept.tolist()]
        return replace(
            self,
            first_mode=np.searchsorted(kept, self.first_mode),
            machine=self.machine[kept],
            time=self.time[kept],
            resources=replace(self.resources, worker=self.resources.worker[kept], usual_crew=crews),
        )

    def steps_in_order(self) -> Integers:
        """Job after job, each after those that it waits for."""
        waits: dict[int, list[int]] = {job: [] for job in range(len(self.due))}
        for step, jobs in self.after.items():
            waits[self.job_of_step[step]] += jobs
        rank = np.argsort(list(graphlib.TopologicalSorter(waits).static_order()))
        return np.argsort(rank[self.job_of_step], kind="stable")

    def mode_on(self, step: int, machine: int) -> int | None:
        """The step's mode on that machine, if it has one."""
        return next((m for m in self.modes_of(step) if self.modes[m].machine == machine), None)
