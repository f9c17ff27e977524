"""The data of a general shop, checked and in whole ticks."""

import graphlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hbmols.problems.numbers import Integers
from hbmols.problems.shop.calendar import Calendar
from hbmols.problems.shop.data import ShopData


@dataclass(frozen=True, eq=False)
class Shop(ShopData):
    """Steps are numbered through, job after job. A *mode* is a step on one of its machines.

    Modes are numbered through too, step after step.
    """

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

    @property
    def steps(self) -> int:
        return len(self.wait)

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
        return begin + sum(map(int, longest.tolist())) + sum(self.wait.tolist()) + week * self.steps

    def steps_in_order(self) -> Integers:
        """Job after job, each after those that it waits for."""
        waits: dict[int, list[int]] = {job: [] for job in range(len(self.due))}
        for step, jobs in self.after.items():
            waits[self.job_of_step[step]] += jobs
        rank = np.argsort(list(graphlib.TopologicalSorter(waits).static_order()))
        return np.argsort(rank[self.job_of_step], kind="stable")

    def mode_on(self, step: int, machine: int) -> int | None:
        """The step's mode on that machine, if it has one."""
        first = int(self.first_mode[step])
        machines = self.machine[first : self.first_mode[step + 1]].tolist()
        return first + machines.index(machine) if machine in machines else None
