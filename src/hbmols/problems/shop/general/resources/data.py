"""What a shop has beyond machines, checked and in whole ticks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hbmols.problems.numbers import Integers, in_units
from hbmols.problems.shop.earlier import EarlierPlan
from hbmols.problems.shop.general.resources.attendance import Attendance
from hbmols.problems.shop.general.resources.working_days import WorkingDays
from hbmols.problems.shop.resource_facts import ResourceFacts
from hbmols.problems.shop.schedule import Operations

NONE = -1
# What outputs call the row of the steps without a machine.
NO_MACHINE = "(no machine)"


class Demand(NamedTuple):
    """A part of a step's needs that one resource meets. Two welders are two demands."""

    need: str
    amount: int
    able: tuple[int, ...]  # the resources that can meet it
    in_setup: bool  # whether it ends with the setup


# For each demand of a step, the resource that meets it.
Crew = tuple[int, ...]


class InForce(NamedTuple):
    """The plan that the shop works to, as far as its steps are still there."""

    order: list[int]  # those steps, by their starts
    # By step.
    machine: Integers  # NONE if it had none, or one that is gone
    start: Integers
    uses: Mapping[int, Sequence[tuple[str, int, float]]]  # each a need, a resource and an amount
    freeze: float  # in the user's units
    frozen: NDArray[np.bool_]  # running and pinned steps are not
    shown: EarlierPlan

    def previous(self) -> list[int]:
        """For each step, the one of `order` before it on its machine, or NONE."""
        previous, machines = [NONE] * len(self.machine), self.machine.tolist()
        last: dict[int, int] = {}
        for step in self.order:
            previous[step], last[machines[step]] = last.get(machines[step], NONE), step
        return previous

    def count_changes(self, operations: Operations) -> int:
        """The steps of both plans that have another machine, or follow another such step on it."""
        shop, shared, previous = operations.workshop, set(self.order), self.previous()
        steps, count = operations.steps, 0
        last: dict[int, int] = {}
        for step, machine in zip(steps.tolist(), operations.machine.tolist(), strict=True):
            if step in shared and machine != shop.no_machine:
                count += (machine, last.get(machine, NONE)) != (self.machine[step], previous[step])
                last[machine] = step
        return int(count)


@dataclass(frozen=True, eq=False)
class Resources:
    """A resource is a worker or a tool. `amount_scale` of its amounts make one person or tool."""

    names: tuple[str, ...]  # the workers, and then the tools
    workers: int
    amount_scale: int
    attendance: Attendance  # of the machines, and then of the resources
    days: WorkingDays
    no_machine: int  # the machine that stands for none, which is the last; or NONE
    # By machine and by job, in `size_scale` for one of the user's units.
    holds: Integers  # 0 unless it is an oven
    size: Integers
    size_scale: int
    # By step.
    demands: Sequence[tuple[Demand, ...]]
    setup: Integers
    lots: Integers
    pin: Integers  # or NONE
    wait_days: Integers
    # By mode.
    worker: Integers  # on whom its time depends, or NONE
    usual_crew: Sequence[Crew]  # one with which it can be done

    in_force: InForce | None = None

    def facts(self) -> ResourceFacts:
        in_force, holds = self.in_force, in_units(self.holds, self.size_scale).tolist()
        needs = (demand.need for demands in self.demands for demand in demands)
        return ResourceFacts(
            names=self.names,
            workers=self.workers,
            needs=tuple(dict.fromkeys([*self.names, *needs])),
            amount_scale=self.amount_scale,
            rosters=[
                [(amount // self.amount_scale, calendar) for amount, calendar in roster]
                for roster in self.attendance.rosters[len(self.holds) :]
            ],
            ovens={machine: size for machine, size in enumerate(holds) if size},
            sizes=in_units(self.size, self.size_scale).tolist(),
            pinned=np.flatnonzero(self.pin != NONE).tolist(),
            frozen=np.flatnonzero(in_force.frozen).tolist() if in_force else (),
            freeze=in_force.freeze if in_force else 0,
            current=in_force and in_force.shown,
        )

    def column_of(self, resource: int) -> int:
        """Its column of `attendance.levels`."""
        return self.attendance.column[len(self.holds) + resource]

    @cached_property
    def counts(self) -> list[int]:
        """The most of each resource that is ever there."""
        most = self.attendance.levels.max(axis=0)
        return most[self.attendance.column[len(self.holds) :]].tolist()

    @cached_property
    def first_demand(self) -> Integers:
        """Demands are numbered through, step after step. Last comes their number."""
        return np.cumsum([0, *map(len, self.demands)])

    def amounts(self, step: int, worker: int, crew: Crew) -> tuple[dict[int, int], dict[int, int]]:
        """What the step holds of each resource during its setup, and after it.

        Demands that the crew leaves at NONE are passed over.
        """
        later = {} if worker == NONE else {worker: self.amount_scale}
        during = dict(later)
        for demand, resource in zip(self.demands[step], crew, strict=True):
            for held in () if resource == NONE else (during, later)[: 2 - demand.in_setup]:
                held[resource] = held.get(resource, 0) + demand.amount
        return during, later

    def works(self, machine: int, amounts: dict[int, int]) -> tuple[bool, ...] | None:
        """For each period, whether the machine and these amounts are there; None if in no week."""
        key = (
            self.attendance.column[machine],
            *((self.column_of(resource), amount) for resource, amount in amounts.items()),
        )
        if key not in self._works:
            levels = self.attendance.levels
            there = levels[:, self.attendance.column[machine]] > 0
            for resource, amount in amounts.items():
                there &= levels[:, self.column_of(resource)] >= amount
            weekly = there[self.attendance.repeats_from :].any()
            self._works[key] = tuple(there.tolist()) if weekly else None
        return self._works[key]

    @cached_property
    def _works(self) -> dict[tuple[object, ...], tuple[bool, ...] | None]:
        return {}
