"""The timetable of any shop: all that the terminal, the workbook and the page know of a plan."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from hbmols.problems.numbers import Integers, in_units
from hbmols.problems.shop.details import Details
from hbmols.problems.shop.workshop import NEVER, Workshop


class Operation(NamedTuple):
    """One step of a job on its machine. Times are in the shop's unit, from the plan's start."""

    job: str
    step: int  # its place in the job's route, from 0
    machine: str | None
    start: float
    end: float


class Use(NamedTuple):
    """How much of a worker or a tool meets a need of a step."""

    job: str
    step: int
    need: str
    resource: str
    amount: float


@dataclass(frozen=True, eq=False, repr=False)
class Operations(Sequence[Operation]):
    """A list of `Operation`s that is held as columns, since a shop can have millions.

    Each comes after those that it waits for, so each machine's are in its sequence. The columns
    hold indices and ticks.
    """

    workshop: Workshop
    job: Integers
    step: Integers
    machine: Integers
    start: Integers
    end: Integers
    work: Integers  # less than end − start where the machine stands in between
    # The working time of the changeover that precedes the step, and when that runs.
    changeover: Integers
    changeover_start: Integers
    changeover_end: Integers
    # When the step's job is ready for it. None if that is as soon as its previous step ends.
    ready: Integers | None = None

    @property
    def steps(self) -> Integers:
        """Each one's number in the `workshop`."""
        return self.workshop.first_step[self.job] + self.step

    def sequences(self) -> list[Integers]:
        """For each machine, the rows of its operations in order."""
        counts = np.bincount(self.machine, minlength=len(self.workshop.machines))
        return np.split(np.argsort(self.machine, kind="stable"), np.cumsum(counts)[:-1])

    def shares_load(self) -> NDArray[np.bool_]:
        """Whether each is in one load with the operation before it in its oven."""
        shares = np.zeros(len(self), np.bool_)
        for oven in self.workshop.resources.ovens:
            rows = np.flatnonzero(self.machine == oven)
            shares[rows[1:]] = self.start[rows[1:]] < self.end[rows[:-1]]
        return shares

    def load_numbers(self) -> Integers:
        """Each one's load among those of its oven, from 1; or 0 on another machine."""
        numbers, opens = np.zeros(len(self), np.int64), ~self.shares_load()
        for oven in self.workshop.resources.ovens:
            numbers[self.machine == oven] = np.cumsum(opens[self.machine == oven])
        return numbers

    def __len__(self) -> int:
        return len(self.job)

    @overload
    def __getitem__(self, index: int) -> Operation: ...

    @overload
    def __getitem__(self, index: slice) -> list[Operation]: ...

    def __getitem__(self, index: int | slice) -> Operation | list[Operation]:
        if not isinstance(index, slice):
            row = range(len(self))[index]
            return self[row : row + 1][0]
        shop = self.workshop
        return list(
            map(
                Operation,
                [shop.jobs[job] for job in self.job[index].tolist()],
                self.step[index].tolist(),
                [
                    None if k == shop.no_machine else shop.machines[k]
                    for k in self.machine[index].tolist()
                ],
                in_units(self.start[index], shop.time_scale).tolist(),
                in_units(self.end[index], shop.time_scale).tolist(),
            )
        )

    def __iter__(self) -> Iterator[Operation]:
        return iter(self[:])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self[:] == list(other)

    def __repr__(self) -> str:
        return repr(self[:])


@dataclass(frozen=True, eq=False)
class Schedule:
    """When each step runs, and on which machine."""

    operations: Operations
    order: Integers  # the 0-based jobs, in the order in which they start
    completion: Integers  # [job], in ticks: its last step has ended, and that step's wait
    uses: Sequence[Use] = field(default=(), kw_only=True)
    find_details: Callable[[Operations], Details] | None = field(
        default=None, kw_only=True, repr=False
    )

    @cached_property
    def details(self) -> Details | None:
        """None in a shop of machines alone."""
        return self.find_details and self.find_details(self.operations)

    @property
    def late_by(self) -> Integers:
        """[job], in ticks: 0 for a job that is on time."""
        due = self.operations.workshop.due
        return np.where(due == NEVER, 0, np.maximum(self.completion - due, 0))

    @property
    def tardiness(self) -> NDArray:
        """How late each job of `order` is, in the user's units."""
        return in_units(self.late_by[self.order], self.operations.workshop.time_scale)
