"""From the users' needs, setups, lots, pins and sizes to a shop's checked resources."""

import dataclasses
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hbmols import limits
from hbmols.errors import InputError, located, quoted
from hbmols.problems.numbers import Floats, Integers, checked_number, tick_scale, to_ticks
from hbmols.problems.shop.calendar import Calendar
from hbmols.problems.shop.general.machines import Machines
from hbmols.problems.shop.general.records import Records, Step, step_place
from hbmols.problems.shop.general.resources.attendance import Attendance, Roster
from hbmols.problems.shop.general.resources.crews import first_crew
from hbmols.problems.shop.general.resources.data import NONE, Crew, Demand, Resources
from hbmols.problems.shop.general.resources.in_force import match, with_plan_in_force
from hbmols.problems.shop.general.resources.people import People, named_numbers, oven_sizes
from hbmols.problems.shop.general.resources.working_days import EVERY_DAY, WorkingDays, working_days
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.workshop import SECONDS_IN


class Stated(NamedTuple):
    """What a step has besides its times, checked and in the user's units."""

    needs: tuple[tuple[str, float, bool], ...]  # each with whether it ends with the setup
    setup: float
    lots: int
    pin: float  # or NONE
    wait_days: int


class ResourceBuilder:
    """Checks the records at once, and makes the resources when the ticks are known."""

    def __init__(self, records: Records, machines: Machines, people: People) -> None:
        self._records, self._machines, self._people = records, machines, people
        self.ovens = oven_sizes(records.ovens, machines)
        self._places, self._steps, self._sizes = [], [], []
        for job in records.jobs:
            with located(f"job {quoted(str(job.name))}"):
                self._sizes.append(checked_number("the size", job.size))
            for place, step in enumerate(job.steps):
                self._places.append(step_place(job, place))
                with located(self._places[-1]):
                    self._steps.append(_stated(step, people))
        limits.check_most("lots", sum(step.lots for step in self._steps), limits.LOTS_IN_ALL)

    def moments(self) -> Floats:
        """The times that must fall on a tick."""
        return np.array([(step.setup, step.pin) for step in self._steps], np.float64).ravel()

    def least_scale(self) -> int:
        """Lots are handed on at whole ticks, so with any, a tick is a minute at most."""
        has_lots = any(step.lots > 1 for step in self._steps)
        return max(1, SECONDS_IN.get(self._records.unit or "", 1) // 60) if has_lots else 1

    def equip(self, shop: Shop, worker: Integers, calendars: Sequence[Calendar | None]) -> Shop:
        """The shop with its resources, and without the modes that cannot be done.

        `calendars` are those of the workers' entries, and then of the tools.
        """
        people, machines = self._people, len(shop.calendars)
        amounts = [amount for step in self._steps for _, amount, _ in step.needs]
        scale, rounded = tick_scale(np.array(amounts, np.float64))
        holds = np.array([self.ovens.get(machine, 0.0) for machine in range(machines)])
        size_scale, sizes_rounded = tick_scale(holds, np.array(self._sizes))
        rosters: dict[str, Roster] = dict.fromkeys(people.names, ())
        counts = [*((entry.name, entry.count) for entry in people.entries), *people.tools.items()]
        for (name, count), calendar in zip(counts, calendars, strict=True):
            rosters[name] += ((count * scale, calendar),)
        setup, pin = self.moments().reshape(-1, 2).T
        resources = Resources(
            names=people.names,
            workers=people.workers,
            amount_scale=scale,
            attendance=Attendance([*(((1, one),) for one in shop.calendars), *rosters.values()]),
            no_machine=machines - 1 if machines > len(self._machines.names) else NONE,
            holds=to_ticks("ovens", holds, size_scale),
            size=to_ticks("size", np.array(self._sizes), size_scale),
            size_scale=size_scale,
            demands=self._demands(scale),
            setup=to_ticks("setup", setup, shop.time_scale),
            lots=np.array([step.lots for step in self._steps]),
            pin=np.where(pin == NONE, NONE, to_ticks("pin", pin, shop.time_scale)),
            wait_days=np.array([step.wait_days for step in self._steps]),
            days=self._days(
                [*shop.calendars[: len(self._machines.names)], *calendars[: len(people.entries)]],
                shop.time_scale,
            ),
            worker=worker,
            usual_crew=(),
        )
        crews = self._crews(shop, resources)
        kept = np.flatnonzero([crew is not None for crew in crews])
        resources = dataclasses.replace(resources, usual_crew=[crew or () for crew in crews])
        rounded |= shop.rounded or sizes_rounded
        shop = dataclasses.replace(shop, rounded=rounded, resources=resources).with_modes(kept)
        if self._records.current is None:
            return shop
        return with_plan_in_force(shop, match(shop, self._records, self._machines.names))

    def _days(self, calendars: Sequence[Calendar | None], scale: int) -> WorkingDays:
        start, unit = self._records.start, self._records.unit
        place = next((at for at, step in enumerate(self._steps) if step.wait_days), None)
        if place is None:
            return EVERY_DAY
        if start is None or unit is None:
            raise InputError(
                f"{self._places[place]}: a wait in working days needs the plan's start and a unit."
            )
        return working_days(calendars, start, unit, scale)

    def _demands(self, scale: int) -> list[tuple[Demand, ...]]:
        made: dict[object, tuple[Demand, ...]] = {}
        for place, step in zip(self._places, self._steps, strict=True):
            if step.needs not in made:
                demands = []
                for need, amount, in_setup in step.needs:
                    able = self._people.able(need)
                    parts = int(amount) if len(able) > 1 and not amount % 1 else 1
                    each = max(1, round(amount * scale) // parts)
                    demands += [Demand(need, each, able, in_setup)] * parts
                with located(place):
                    limits.check_most("people and tools at once", len(demands), limits.DEMANDS)
                made[step.needs] = tuple(demands)
        found = [made[step.needs] for step in self._steps]
        limits.check_most("needs of all steps", sum(map(len, found)), limits.DEMANDS_IN_ALL)
        return found

    def _crews(self, shop: Shop, resources: Resources) -> list[Crew | None]:
        """For each mode one that can do it, or None."""
        known: dict[object, Crew | None] = {}
        crews: list[Crew | None] = []
        machines, workers = shop.machine.tolist(), resources.worker.tolist()
        for step, place in enumerate(self._places):
            size, modes = resources.size[shop.job_of_step[step]], shop.modes_of(step)
            for mode in modes:
                machine, worker = machines[mode], workers[mode]
                if shop.time[mode] < resources.setup[step]:
                    raise InputError(
                        f"{place}: its setup is longer than its time. The time includes the setup."
                    )
                if machine in self.ovens and (resources.demands[step] or worker != NONE):
                    raise InputError(
                        f"{place}: {self._machine(machine)} is an oven, and a load has no needs. "
                        "Make loading it a step of its own."
                    )
                key = id(resources.demands[step]), resources.attendance.column[machine], worker
                if key not in known:
                    known[key] = first_crew(resources, step, machine, worker)
                crews.append(None if 0 < resources.holds[machine] < size else known[key])
            if all(crew is None for crew in crews[modes.start :]):
                raise InputError(f"{place}: {self._obstacle(shop, resources, step)}")
        return crews

    def _obstacle(self, shop: Shop, resources: Resources, step: int) -> str:
        """Why the step's first mode cannot be done."""
        mode, scale = shop.first_mode[step], resources.amount_scale
        machine, worker = int(shop.machine[mode]), int(resources.worker[mode])
        if machine in self.ovens:
            return (
                f"the job's size of {self._sizes[shop.job_of_step[step]]:g} is more than the "
                f"{self.ovens[machine]:g} that {self._machine(machine)} holds. Split the job."
            )
        needs = [(need, amount) for need, amount, _ in self._steps[step].needs]
        needs += [(resources.names[worker], 1)] * (worker != NONE)
        for need, amount in needs:
            counts = [resources.counts[one] / scale for one in self._people.able(need)]
            if amount > (most := max(counts) if amount % 1 else sum(counts)):
                return (
                    f"it needs {amount:g} of {quoted(need)}, and there are never more than "
                    f"{most:g}. Lower the need, or raise the count."
                )
        wanted = " and ".join(f"{amount:g} of {quoted(need)}" for need, amount in needs)
        when = f" while {self._machine(machine)} works" if shop.calendars[machine] else ""
        return (
            f"it needs {wanted}, and that much is never there at one time{when}. "
            "Change the shifts, the counts or the needs."
        )

    def _machine(self, machine: int) -> str:
        return quoted(self._machines.names[machine])


def _stated(step: Step, people: People) -> Stated:
    needs = []
    for what, in_setup in (("needs", False), ("setup_needs", True)):
        for need, amount in named_numbers(what, getattr(step, what), '{"Welding": 1}').items():
            people.able(need)
            limits.check_most(f"of {quoted(need)}", math.ceil(amount), limits.COUNT)
            needs += [(need, amount, in_setup)] * (amount > 0)
    setup, lots = checked_number("the setup", step.setup), checked_number("lots", step.lots)
    if not setup and any(in_setup for _, _, in_setup in needs):
        raise InputError("it has setup_needs, and no setup. Say how long that is, as in setup=20.")
    if lots % 1 or not 1 <= lots <= limits.LOTS:
        raise InputError(f"lots is {lots:g}. Give a whole number from 1 to {limits.LOTS:,}.")
    pin = NONE if step.pin is None else checked_number("the pin", step.pin)
    days = checked_number("wait_days", step.wait_days)
    if days % 1 or days > limits.WAIT_DAYS:
        raise InputError(f"wait_days is {days:g}. Give a whole number up to {limits.WAIT_DAYS:,}.")
    # Across a day off, an earlier lot could otherwise arrive after the last.
    return Stated(tuple(needs), setup, 1 if days else int(lots), pin, int(days))
