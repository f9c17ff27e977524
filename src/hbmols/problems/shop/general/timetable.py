"""When a step starts: the timing rules of a general shop, in plain Python.

`graph/timing.py` states them once more, for compiled code.
"""

from typing import NamedTuple

import numpy as np

from hbmols.problems.numbers import Integers
from hbmols.problems.shop import objectives
from hbmols.problems.shop.calendar import span_of
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.schedule import Operations, Schedule
from hbmols.problems.shop.workshop import Workshop


class Slot(NamedTuple):
    """A step in a mode, timed. Of several slots, the least ends first."""

    end: int
    start: int
    mode: int
    changeover: int
    changeover_start: int
    changeover_end: int


class Timetable:
    """A plan that grows by one step at a time, each after all that its resources have so far."""

    def __init__(self, shop: Shop) -> None:
        self._shop, self._modes = shop, shop.modes
        self.slots: list[Slot] = []
        # By step: when it is ready as far as the steps so far tell, and how many are yet to come.
        self.ready: list[int] = np.maximum(shop.release, 0)[shop.job_of_step].tolist()
        self._missing = shop.waiting_counts.copy()
        # By machine.
        self.free, self._family = [0] * len(shop.calendars), [-1] * len(shop.calendars)

    def first_steps(self) -> list[int]:
        """Those that wait for no other step."""
        return [step for step, count in enumerate(self._shop.waiting_counts) if not count]

    def slot(self, mode: int) -> Slot:
        """When the mode's step would run, if it came next."""
        step, time, machine, calendar, table, family, _ = self._modes[mode]
        before, free = self._family[machine], self.free[machine]
        setup = self._shop.changeovers.item(table, before, family) if table and before >= 0 else 0
        changing = span_of(calendar, free, setup)
        start, end = span_of(calendar, max(self.ready[step], changing[1]), time)
        return Slot(end, start, mode, setup, *changing)

    def append(self, slot: Slot) -> list[int]:
        """Let the step hold its resources, and then `hand_on`."""
        mode = self._modes[slot.mode]
        self.free[mode.machine], self._family[mode.machine] = slot.end, mode.family
        self.slots.append(slot)
        return self.hand_on(slot)

    def hand_on(self, slot: Slot) -> list[int]:
        """Tell those that wait for the step. Returns the ones that now wait for no other."""
        mode, freed = self._modes[slot.mode], []
        for follower in self._shop.followers[mode.step]:
            self.ready[follower] = max(self.ready[follower], slot.end + mode.wait)
            self._missing[follower] -= 1
            if not self._missing[follower]:
                freed.append(follower)
        return freed

    def operation_list(self) -> Integers:
        return np.array([slot.mode for slot in self.slots])


def build_schedule(shop: Shop, workshop: Workshop, modes: Integers) -> Schedule:
    """The earliest timetable of a checked list of operations."""
    timetable = Timetable(shop)
    for mode in modes.tolist():
        timetable.append(timetable.slot(mode))
    times = dict(zip(Slot._fields, np.array(timetable.slots).T, strict=True))
    times["ready"] = np.array(timetable.ready)[shop.step_of_mode[times.pop("mode")]]
    return schedule_of(shop, workshop, modes, times | {"work": shop.time[modes]})


def schedule_of(
    shop: Shop, workshop: Workshop, modes: Integers, times: dict[str, Integers]
) -> Schedule:
    """`times` are the other columns of `Operations`."""
    steps = shop.step_of_mode[modes]
    jobs = shop.job_of_step[steps]
    places = steps - shop.first_step[jobs]
    operations = Operations(workshop, jobs, places, shop.machine[modes], **times)
    order = jobs[places == 0][np.argsort(operations.start[places == 0], kind="stable")]
    return Schedule(operations, order, _completions(shop, operations.end[np.argsort(steps)]))


def _completions(shop: Shop, ends: Integers) -> Integers:
    return (ends + shop.wait)[shop.first_step[1:] - 1]


def measure(kind: str, shop: Shop, schedule: Schedule, modes: Integers) -> int:
    """An objective, in ticks, of the schedule of these modes."""
    operations = schedule.operations
    if kind == "changeover":
        return int(operations.changeover.sum())
    if kind == objectives.CHANGES and shop.resources and shop.resources.in_force:
        return shop.resources.in_force.count_changes(operations)
    if kind.endswith("workload"):
        loads = np.zeros(len(shop.calendars), np.int64)
        np.add.at(loads, shop.machine[modes], shop.time[modes])
        loads[np.arange(len(loads)) == operations.workshop.no_machine] = 0
        return int(loads.sum() if kind == "workload" else loads.max())
    facts = shop.due, shop.release, shop.weight
    return int(objectives.of_completions(kind, schedule.completion, *facts))


def alone(
    shop: Shop, earliest: Integers | None = None, steps: Integers | None = None
) -> tuple[Integers, Integers]:
    """When each step would be ready and each job complete, if no step waited for a machine.

    No step starts before its entry in `earliest`. With `steps`, in order, only those are timed.
    """
    timetable, ends, modes = Timetable(shop), np.zeros(shop.steps, np.int64), shop.modes
    if earliest is not None:
        timetable.ready = np.maximum(timetable.ready, earliest).tolist()
    for step in (shop.steps_in_order() if steps is None else steps).tolist():
        # With no step before it, a mode's slot depends on its calendar and its time alone.
        ways = {(modes[mode].calendar, modes[mode].time): mode for mode in shop.modes_of(step)}
        slot = min(map(timetable.slot, ways.values()))
        timetable.hand_on(slot)
        ends[step] = slot.end
    return np.array(timetable.ready), _completions(shop, ends)
