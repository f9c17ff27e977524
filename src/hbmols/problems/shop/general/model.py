"""The general shop, as users state it."""

import copy
import dataclasses
import itertools
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hbmols.errors import InputError, quoted
from hbmols.fields import Fields
from hbmols.native.chance import Rng
from hbmols.problems.base import digest, objective_names
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import Meter
from hbmols.problems.numbers import ROUNDED, Floats, Integers
from hbmols.problems.shop import objectives as goals
from hbmols.problems.shop.base import BaseShop, TakingOver
from hbmols.problems.shop.general import bounds, saved, timetable
from hbmols.problems.shop.general.build import build_shop, check_line, check_records, machines_named
from hbmols.problems.shop.general.encoding import Encoding
from hbmols.problems.shop.general.given.check import Verdict, Words, check_timetable
from hbmols.problems.shop.general.given.entries import Given
from hbmols.problems.shop.general.machines import (
    Hours,
    Machines,
    closure_notices,
    stated_hours,
    working_hours,
)
from hbmols.problems.shop.general.one_order.encoding import OneOrder
from hbmols.problems.shop.general.overtaking.encoding import Overtaking
from hbmols.problems.shop.general.records import Closure, Job, Records, Worker, pinned
from hbmols.problems.shop.general.resources import pins
from hbmols.problems.shop.general.resources import saved as saved_resources
from hbmols.problems.shop.general.resources.data import NO_MACHINE, NONE
from hbmols.problems.shop.general.resources.encoding import Serial
from hbmols.problems.shop.general.resources.in_force import rows_of
from hbmols.problems.shop.general.resources.people import People
from hbmols.problems.shop.general.resources.relaxation import (
    can_bind,
    fixed_starts,
    least_makespan,
    relaxed,
)
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.general.wishes import Wish, wishes_of
from hbmols.problems.shop.resource_facts import ResourceFacts
from hbmols.problems.shop.schedule import Schedule
from hbmols.problems.shop.sequences import step_in_words
from hbmols.problems.shop.workshop import check_unit_and_start
from hbmols.problems.simpler import Simpler


class JobShop(BaseShop):
    """Jobs with their own routes, on machines with their own calendars and changeovers.

    A plan chooses each step's machine and each machine's sequence. Everything then happens as
    early as it can. Work and changeovers pause while a machine stands; waits run on the clock.

    Args:
        jobs: The `Job`s.
        objectives: Their names. The default is makespan and tardiness, or flow time where there
            are no due dates.
        machines: The machines' names, in the order in which to show them.
        groups: Names for several machines, such as `{"Lathe": ["Lathe 1", "Lathe 2"]}`. A group
            can stand wherever a machine can.
        changeovers: The times between families: `{from: {to: time}}` for every machine, or
            `{machine: {from: {to: time}}}`. A pair that is not listed takes none.
        shifts: Such as "Mon-Fri 06:00-22:00", for every machine or in a dict by machine. A machine
            without shifts never stops.
        closed: Holidays and maintenance, each `(from, to)` or `(from, to, machine)`. The times
            are datetimes, dates (whole days, both included), or numbers from the plan's start. In
            place of a machine, a closure can name a worker or a tool.
        people: The `Worker`s that steps can need.
        tools: How many there are of each, such as `{"Jig": 2}`.
        ovens: The machines that take loads, each with the sum of the sizes that it holds.
        current: The plan that the shop works to: a schedule of an earlier version of it, or rows
            `(job, step, machine, start, end)` with times from this shop's start. The search starts
            from it, and "changes" joins the default objectives.
        freeze: The steps that `current` starts before then keep their machine, order and people,
            and their start unless a rule forces a later one.
        overtaking: False for a line, whose machines all take the jobs in one order.
        unit: What the times count: "seconds", "minutes", "hours" or "days".
        start: The calendar time of time 0. Shifts and closures need it, and it needs `unit`.
        name: What outputs call the problem.

    Example:
        >>> from hbmols import Job, Step
        >>> frame = Job("Frame", [Step({"Saw": 55}), Step({"Weld 1": 150, "Weld 2": 170})])
        >>> shop = JobShop([frame, Job("Cart", [Step({"Weld 1": 60}, after=["Frame"])])])
        >>> shop.schedule(shop.baseline()).operations[-1]
        Operation(job='Cart', step=0, machine='Weld 1', start=205, end=265)
    """

    kind = "jobshop"
    _STEPS_IN_A_MOMENT = 40_000
    jobs: tuple[str, ...]
    machines: tuple[str, ...]

    def __init__(
        self,
        jobs: Iterable[Job],
        *,
        objectives: str | Iterable[str] | None = None,
        machines: Sequence[str] | None = None,
        groups: Mapping[str, Sequence[str]] | None = None,
        changeovers: Mapping[str, Any] | None = None,
        shifts: str | Mapping[str, str | None] | None = None,
        closed: Iterable[Closure] | None = None,
        people: Iterable[Worker] | None = None,
        tools: Mapping[str, int] | None = None,
        ovens: Mapping[str, float] | None = None,
        current: Schedule | Iterable[Sequence[Any]] | None = None,
        freeze: float | None = None,
        overtaking: bool = True,
        unit: str | None = None,
        start: datetime | None = None,
        name: str = "job shop",
    ) -> None:
        check_unit_and_start(unit, start)
        jobs = list(jobs) if isinstance(jobs, Iterable) else [jobs]
        check_records(jobs)
        closed = list(closed) if isinstance(closed, Iterable) else closed
        people = list(people) if isinstance(people, Iterable) else people
        stated = groups, changeovers, shifts, closed, bool(overtaking), unit, start
        records = Records(jobs, machines, *stated, people, tools, ovens)
        known, staff = machines_named(records), People(records)
        records = dataclasses.replace(
            records,
            machines=None if machines is None else known.names,
            current=rows_of(current, records),
            freeze=freeze,
        )
        self.name, self.unit, self.start = str(name), unit, start
        self._build(records, known, working_hours(known, records, staff.entries, [*staff.tools]))
        self._set_objectives(objectives)

    @property
    def records(self) -> Records:
        """All that it was made from."""
        return self._records

    def replace(self, **changes: Any) -> "JobShop":
        """A copy in which these arguments of `JobShop` are different.

        Example:
            >>> from hbmols import Job, Step
            >>> shop = JobShop([Job("Frame", [Step({"Saw": 55})])])
            >>> shop.replace(objectives="makespan").objectives
            ('makespan',)
        """
        stated = {**vars(self._records), "objectives": self.objectives, "name": self.name}
        if "current" in changes and changes["current"] is None:
            stated |= {
                "freeze": None,
                "objectives": [k for k in self.objectives if k != goals.CHANGES] or None,
            }
        other = JobShop(**stated | changes)
        other.carry(self._workshops[0].carried_over(other.workshops[0]))
        return other

    def _build(self, records: Records, machines: Machines, hours: Sequence[Hours | None]) -> None:
        if records.freeze and (records.current is None or not records.overtaking):
            raise InputError(
                "freeze needs a plan in force as current=, and a shop with overtaking."
            )
        self._people = People(records)
        self._hours, self.machines = hours, machines.names
        self._take(records, build_shop(records, machines, hours, self._people))

    def with_pin(self, step: int, start: int, machine: int) -> "JobShop | None":
        """What `replace` gives with one more step pinned to a tick and a machine, many times as
        fast. None where the pin changes more than that step."""
        if (shop := pins.with_pin(self._shop, step, start, machine)) is None:
            return None
        jobs, number = list(self._records.jobs), shop.job_of_step.item(step)
        name = self.machines[machine] if machine < len(self.machines) else None
        place = step - shop.first_step.item(number)
        jobs[number] = pinned(jobs[number], place, start / shop.time_scale, name)
        other = copy.copy(self)
        other._take(dataclasses.replace(self._records, jobs=jobs), shop)
        other.carry(self._workshops[0].carried)
        other.notices = self.notices
        return other

    def _take(self, records: Records, shop: Shop) -> None:
        jobs = records.jobs
        no_machine, binds = shop.resources.no_machine if shop.resources else NONE, can_bind(shop)
        self._records, self._shop, self.jobs = records, shop, tuple(str(job.name) for job in jobs)
        self.notices = (ROUNDED,) * shop.rounded + closure_notices(records)
        steps = [(place, step.name) for job in jobs for place, step in enumerate(job.steps, 1)]
        step_names = tuple(str(place if name is None else name) for place, name in steps)
        workshop = shop.workshop(
            jobs=self.jobs,
            machines=self.machines + (NO_MACHINE,) * (no_machine != NONE),
            no_machine=no_machine,
            has_resources=binds,
            resources=shop.resources.facts() if shop.resources else ResourceFacts(),
            named=True,
            one_order=not records.overtaking,
            unit=self.unit,
            start=self.start,
            horizon=shop.horizon,
            first_step=shop.first_step,
            step_names=step_names if any(name is not None for _, name in steps) else None,
            calendars=shop.calendars,
            after=shop.after,
            mean_work=float(shop.time.mean()),
        )
        if not records.overtaking:
            check_line(shop, self.jobs)
        self._encoding: Encoding = (
            Serial(shop, workshop, not records.overtaking)
            if binds
            else (Overtaking if records.overtaking else OneOrder)(shop, workshop)
        )
        self.notices += self._encoding.notices
        self._workshops, self.space = (workshop,), self._encoding.space

    def _set_objectives(self, names: str | Iterable[str] | None) -> None:
        shop, workshop = self._shop, self._workshops[0]
        dated, changing = workshop.has_due_dates, workshop.has_changeovers
        usual = *goals.default_kinds(dated), *[goals.CHANGES] * (self._records.current is not None)
        given = objective_names(usual if names is None else names)
        kinds = [goals.parse_kind(name, (*goals.KINDS, goals.CHANGES), "a shop") for name in given]
        if goals.CHANGES in kinds and self._records.current is None:
            raise InputError('the objective "changes" needs a plan in force, and there is none.')
        for name, kind in zip(given, kinds, strict=True):
            bound = goals.upper_bound(kind, shop.horizon, shop.due, shop.release, shop.weight, 1)
            goals.check_possible(name, kind, dated, changing, bound)
        self.objectives = objective_names(kinds)
        scales = shop.time_scale, shop.weight_scale
        self.cost_divisors = tuple(goals.divisor(kind, *scales) for kind in kinds)

    def size_in_words(self) -> str:
        steps = f" ({self._shop.steps:,} operation{'s' * (self._shop.steps != 1)})"
        jobs, count = super().size_in_words().split(" on ")[0], len(self.machines)
        machines = f" on {count} machine{'s' * (count != 1)}" * (count > 0)
        return f"{jobs}{steps * self._records.overtaking}{machines}"

    def schedule(self, order: ArrayLike, shop: int = 0) -> Schedule:
        """The timetable of a solution."""
        return self._encoding.kept_schedule(self._one_solution(order), self._workshops[0])

    def compute_violations(self, solutions: Integers) -> Floats:
        return np.array([self._encoding.violation(row)[0] for row in solutions], np.float64)

    def violation_in_words(self, solution: Integers) -> str:
        return self._encoding.violation(solution)[1]

    def _plan_of_order(self, order: Integers) -> Integers:
        return self._encoding.plan_of_order(order)

    def machines_of(self, step: int) -> Sequence[int]:
        return self._shop.machines_of(step)

    def solution_of(self, sequences: Sequence[Sequence[int]]) -> Integers:
        for machine, steps in zip(self.machines, sequences, strict=False):
            for step in steps[1:]:
                if self._shop.running[step]:
                    raise InputError(
                        f"{step_in_words(self._workshops[0], step)} is running, so it is the "
                        f"first on {quoted(machine)}. Start the other steps there after it."
                    )
        return self._encoding.solution_of(sequences)

    def solution_near(
        self, earlier: Schedule, moved: Mapping[int, Wish], guards_pins: bool = False
    ) -> Integers:
        """The solution nearest to a schedule of any version of the shop, with these steps moved."""
        wishes = wishes_of(self._shop, self._workshops[0], earlier, moved)
        return self._encoding.following(wishes._replace(guards_pins=guards_pins))

    def check_timetable(self, rows: Sequence[Given], slack: float, words: Words) -> Verdict:
        """The rules that a timetable breaks, in a shop that states more than machines."""
        return check_timetable(self._shop, self._workshops[0], rows, slack, words)

    def with_pins(self, starts: Mapping[int, float]) -> "JobShop":
        """A copy in which these steps, numbered as in a `Workshop`, are pinned too."""
        numbers, jobs = itertools.count(), []
        for job in self._records.jobs:
            pins = [starts.get(next(numbers), step.pin) for step in job.steps]
            steps = [dataclasses.replace(s, pin=p) for s, p in zip(job.steps, pins, strict=True)]
            jobs.append(dataclasses.replace(job, steps=steps))
        copy = self.replace(jobs=jobs)
        copy.notices = self.notices
        return copy

    def _taking_over(self, other: BaseShop, jobs: Integers, new: Integers) -> TakingOver:
        return self._encoding.taking_over(other, jobs, new)

    def earliest_completions(self, shop: int = 0) -> Integers:
        return timetable.alone(relaxed(self._shop), fixed_starts(self._shop))[1]

    def cost_bounds(self) -> Floats:
        kinds = tuple(kind for kind in self.objectives if kind != goals.CHANGES)
        found = dict(zip(kinds, bounds.lower_bounds(relaxed(self._shop), kinds), strict=True))
        if "makespan" in found:
            found["makespan"] = max(found["makespan"], least_makespan(self._shop))
        return np.array([found.get(kind, 0) for kind in self.objectives], np.float64)

    def compute_costs(self, solutions: Integers) -> Floats:
        costs = np.empty((len(solutions), len(self.objectives)))
        for row, solution in zip(costs, solutions, strict=True):
            row[:] = self._costs_of(solution, self._encoding.schedule(solution, self._workshops[0]))
        return costs

    def values_of(self, solution: Integers, schedule: Schedule) -> NDArray:
        return self.in_user_units(np.array([self._costs_of(solution, schedule)], np.float64))[0]

    def _costs_of(self, solution: Integers, schedule: Schedule) -> list[int]:
        modes = self._encoding.operation_list(solution)
        return [timetable.measure(kind, self._shop, schedule, modes) for kind in self.objectives]

    def new_kernel(self, meter: Meter, rng: Rng) -> Kernel:
        return self._encoding.new_kernel(self.objectives, meter, rng)

    def simpler(self) -> Simpler | None:
        return self._encoding.simpler(self.objectives)

    def paper_cells(self) -> int:
        return self._shop.steps

    def format_solutions(self, solutions: Integers) -> list[str]:
        return self._encoding.format_solutions(solutions)

    def parse_solution(self, text: str) -> Integers:
        return self._encoding.parse_solution(text)

    def mark_as_benchmark(self) -> None:
        """Let the outputs speak in the literature's words, and not in a planner's."""
        self._workshops = (dataclasses.replace(self._workshops[0], benchmark=True),)

    def to_data(self) -> dict[str, Any]:
        names = self._workshops[0].step_names
        return {
            **super().to_data(),
            "overtaking": int(self._records.overtaking),
            "step_names": names and list(names),
            **({"benchmark": 1} if self._workshops[0].benchmark else {}),
            **saved.shop_data(self._shop, self._hours),
            **saved_resources.resources_data(self._shop, self._people),
            **saved_resources.earlier_data(self._workshops[0].resources.current),
        }

    @classmethod
    def from_data(cls, data: Fields, objectives: tuple[str, ...]) -> "JobShop":
        problem = cls.__new__(cls)
        problem._restore_unit_and_start(data)
        machines = Machines(data.texts("machines"), None, (), data.has("resources"))
        stock = saved_resources.restore_stock(data, machines.names)
        jobs = saved.restore_jobs(data, data.texts("jobs"), machines.names, stock.workers)
        jobs = saved_resources.restore_needs(data, jobs)
        check_records(jobs)
        everyone = [*machines.names, *(worker.name for worker in stock.people), *stock.tools]
        hours = saved.restore_hours(data, len(everyone), problem.start is not None)
        changeovers = saved.restore_changeovers(data, machines.names)
        names, unit, start = machines.names, problem.unit, problem.start
        weeks, closed = (
            stated_hours(everyone, hours, start, len(stock.tools))
            if start
            else ([None] * len(everyone), [])
        )
        shifts = {name: week for name, week in zip(names, weeks, strict=False) if week}
        pairs = zip(stock.people, weeks[len(names) :], strict=False)
        people = [dataclasses.replace(worker, shifts=week) for worker, week in pairs]
        stated = changeovers, shifts, closed, bool(data.count("overtaking")), unit, start
        records = Records(jobs, names, None, *stated, people, stock.tools, stock.ovens)
        records = saved_resources.restore_in_force(data, records)
        problem._build(records, machines, hours)
        problem._set_objectives(objectives)
        problem._restore_carried(data)
        if data.has("benchmark") and data.count("benchmark"):
            problem.mark_as_benchmark()
        return problem

    def fingerprint(self) -> str:
        numbers = saved.shop_data(self._shop, self._hours) | {"families": None}
        numbers |= saved_resources.resources_data(self._shop, self._people)
        return digest(self.kind, self.objectives, self._records.overtaking, numbers)
