"""The list of steps whose timetable is nearest to a given one."""

import graphlib
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

import numpy as np

from hbmols.problems.shop.general.given.entries import Entry
from hbmols.problems.shop.general.resources.attendance import FAR
from hbmols.problems.shop.general.resources.plans import BEHIND, WITH_NEXT, Listing, Plan
from hbmols.problems.shop.general.resources.timetable import Slot, Task, Timetable
from hbmols.problems.shop.sequences import in_order


def loads_of(listing: Listing, entries: Sequence[Entry]) -> list[list[Entry]]:
    """The entries by their starts, those of a load together. Ties keep their order."""
    loads: dict[object, list[Entry]] = {}
    for entry in sorted(entries, key=lambda entry: (entry.start, entry.takes_time)):
        machine = listing.shop.modes[entry.mode].machine
        is_load = listing.resources.holds[machine] and entry.takes_time
        loads.setdefault((machine, entry.start) if is_load else entry.step, []).append(entry)
    return list(loads.values())


def order_of_jobs(listing: Listing, entries: Sequence[Entry]) -> list[int]:
    """On a line: by their starts on the first machine, and then on the next."""
    starts: dict[int, list[tuple[int, int, bool]]] = {}
    for entry in entries:
        job = listing.shop.job_of_step.item(entry.step)
        place = entry.step - listing.shop.first_step.item(job)
        starts.setdefault(job, []).append((place, entry.start, entry.takes_time))
    return sorted(starts, key=lambda job: sorted(starts[job]))


def plan_of(listing: Listing, entries: Sequence[Entry]) -> Plan:
    """It has the sequences, the loads and the crews of the entries, which are of all steps."""
    shop, by_step = listing.shop, sorted(entries)
    marks = [0 if listing.one_order else BEHIND] * shop.steps
    if listing.one_order:
        steps = shop.first_step[order_of_jobs(listing, entries)].tolist()
    else:
        loads = _in_turn(listing, loads_of(listing, entries))
        steps = [entry.step for load in loads for entry in load]
        for load in loads:
            for entry in [entry for entry in load if not listing.leads[entry.step]][:-1]:
                marks[entry.step] |= WITH_NEXT
    modes = [by_step[step].mode for step in listing.in_order(np.array(steps))]
    return Plan(modes, marks, [entry.crew for entry in by_step])


def _in_turn(listing: Listing, loads: list[list[Entry]]) -> list[list[Entry]]:
    """Of the steps that start at one moment, some can wait for others that take no time."""
    shop, number = listing.shop, {e.step: at for at, load in enumerate(loads) for e in load}
    arcs = {(number[s], number[t]): -1 for s in number for t in shop.followers[s]}
    sequences: dict[int, list[int]] = {}
    for at, load in enumerate(loads):
        sequences.setdefault(shop.modes[load[0].mode].machine, []).append(at)
    sequences.pop(listing.resources.no_machine, None)
    arcs |= {arc: machine for machine, own in sequences.items() for arc in pairwise(own)}
    with suppress(graphlib.CycleError):
        return [loads[at] for at in in_order(range(len(loads)), arcs)]
    return loads


class Following(Timetable):
    """Holds a step back until its given start, where it could start sooner.

    Starts that are within `slack` ticks are the same.
    """

    def __init__(self, listing: Listing, entries: Sequence[Entry], slack: int) -> None:
        super().__init__(listing)
        self._starts, self._slack = {entry.step: entry.start for entry in entries}, slack
        self.held_back: dict[int, int] = {}  # by step, the start that it could have

    def slot(self, task: Task, behind: bool = False, until: int = FAR) -> Slot:
        steps = [self.listing.shop.modes[mode].step for mode in task.modes]
        slot, given = super().slot(task, behind, until), self._starts[steps[0]]
        if slot.start >= given - self._slack:
            return slot
        self.held_back |= dict.fromkeys(steps, slot.start)
        self._not_before[steps[0]] = given
        return super().slot(task, behind, until)

    def has_given_start(self, step: int) -> bool:
        return abs(self.bookings[step].start - self._starts[step]) <= self._slack
