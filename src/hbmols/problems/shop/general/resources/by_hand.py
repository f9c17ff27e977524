"""The plan that a planner would make by hand, one step after another."""

import heapq
from collections.abc import Iterable, Mapping, Sequence

from hbmols.problems.shop.general.resources.attendance import FAR
from hbmols.problems.shop.general.resources.crews import match
from hbmols.problems.shop.general.resources.data import NONE, Crew
from hbmols.problems.shop.general.resources.plans import BEHIND, Listing, Plan
from hbmols.problems.shop.general.resources.timetable import Slot, Task, Timetable

# So many of a step's machines are tried, and of the workers for its needs: the least busy ones.
_MOST_TRIED = 3


def plan_by_hand(
    listing: Listing,
    steps: Iterable[int],
    machines: Mapping[int, int] | None = None,
    marks: Sequence[int] | None = None,
) -> Plan:
    """Each step of a list goes where it ends first, on its machine if `machines` has one."""
    shop, planner = listing.shop, Planner(listing)
    plan = Plan([], list(marks or [0] * shop.steps), [()] * shop.steps)
    for step in steps:
        machine = (machines or {}).get(step)
        modes = [mode for mode in shop.modes_of(step) if shop.modes[mode].machine == machine]
        mode, plan.crews[step] = planner.append(
            modes or shop.modes_of(step), bool(plan.marks[step] & BEHIND)
        )
        plan.modes.append(mode)
    return plan


class Planner:
    """Chooses a step's mode by what it must have, and then the rest of its crew."""

    def __init__(self, listing: Listing) -> None:
        self.timetable, self._resources = Timetable(listing), listing.resources
        self._modes, self._done = listing.shop.modes, [0] * len(listing.resources.names)
        self._loads = [0] * len(listing.shop.calendars)

    def append(self, modes: Sequence[int], behind: bool) -> tuple[int, Crew]:
        demands = self._resources.demands[self._modes[modes[0]].step]
        crew = tuple(demand.able[0] if len(demand.able) == 1 else NONE for demand in demands)
        if len(modes) > _MOST_TRIED and self._resources.pin[self._modes[modes[0]].step] == NONE:
            modes = heapq.nsmallest(_MOST_TRIED, modes, key=self._busy_with)
        slot, task, _ = self._best([(mode, crew) for mode in modes], behind)
        mode = task.modes[0]
        if NONE in crew:
            slot, task, crew = self._best([(mode, one) for one in self._crews(mode)], behind)
        self.timetable.append(task, slot)
        self._loads[task.machine] += task.time
        for resource in crew:
            self._done[resource] = max(self._done[resource], slot.end)
        return mode, crew

    def _busy_with(self, mode: int) -> int:
        return self._loads[self._modes[mode].machine] + self._modes[mode].time

    def _crews(self, mode: int) -> list[Crew]:
        resources = self._resources
        demands, worker = resources.demands[self._modes[mode].step], resources.worker[mode]
        room = {one: resources.counts[one] for demand in demands for one in demand.able}
        if worker in room:
            room[worker] -= resources.amount_scale
        choice = {one for demand in demands if len(demand.able) > 1 for one in demand.able}
        crews = [
            match(demands, room, lambda one: (one != first, self._done[one], one))  # noqa: B023
            for first in sorted(choice, key=lambda one: (self._done[one], one))[:_MOST_TRIED]
        ]
        return list(dict.fromkeys(filter(None, [*crews, resources.usual_crew[mode]])))

    def _best(self, ways: Sequence[tuple[int, Crew]], behind: bool) -> tuple[Slot, Task, Crew]:
        """A pinned step goes where it starts first."""
        is_pinned = self._resources.pin[self._modes[ways[0][0]].step] != NONE
        found, until = [], FAR
        for mode, crew in ways:
            if task := self.timetable.task([mode], crew):
                found.append((self.timetable.slot(task, behind, until), task, crew))
                until = FAR if is_pinned else min(until, found[-1][0].end)
        return min(found, key=lambda way: (way[0].start * is_pinned, way[0].end))
