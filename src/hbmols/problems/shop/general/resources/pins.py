"""Pins: one more of them, and which cannot be kept, and why."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import timedelta

import numpy as np

from hbmols.errors import InputError, quoted
from hbmols.problems.shop.general import timetable as plain
from hbmols.problems.shop.general.resources.data import NONE
from hbmols.problems.shop.general.resources.plans import FROZEN, Listing
from hbmols.problems.shop.general.resources.relaxation import relaxed
from hbmols.problems.shop.general.resources.timetable import Task, Timetable
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.sequences import step_in_words
from hbmols.problems.shop.workshop import SECONDS_IN, Workshop

MISSED_PINS = "this plan does not keep its pins: "
_NAMED = 3


def with_pin(shop: Shop, step: int, start: int, machine: int) -> Shop | None:
    """None if the shop has no resources or no such mode, or the pin could bear on the freeze."""
    resources, modes = shop.resources, shop.modes_of(step)
    others = [mode for mode in modes if shop.machine[mode] != machine]
    if resources is None or len(others) == len(modes):
        return None
    if in_force := resources.in_force:
        starts = in_force.start[[step, *shop.followers[step]]]
        if in_force.freeze and starts.min() < in_force.freeze * shop.time_scale:
            return None
    pin = resources.pin.copy()
    pin[step] = start
    pinned = replace(shop, resources=replace(resources, pin=pin))
    pinned = pinned.with_modes(np.delete(np.arange(len(shop.time)), others))
    # The list of all modes is slow to make anew.
    own = [shop.modes[mode] for mode in modes if mode not in others]
    vars(pinned)["modes"] = shop.modes[: modes.start] + own + shop.modes[modes.stop :]
    return pinned


def check_pins(listing: Listing, workshop: Workshop) -> None:
    """Refuse pins that surely no plan keeps. Other clashes show only in a search."""
    shop, resources = listing.shop, listing.resources
    _check_running_loads(listing, workshop)
    if (resources.pin == NONE).all():
        return
    empty, settled = Timetable(listing), Timetable(listing)
    jobs = shop.job_of_step[resources.pin != NONE]
    own = None if shop.after else np.flatnonzero(np.isin(shop.job_of_step, jobs))
    ready = plain.alone(relaxed(shop), resources.pin, own)[0]
    for step in Listing(shop, False).leading:
        if listing.firm[step] == FROZEN:
            break
        pin, demands = resources.pin.item(step), resources.demands[step]
        sure = tuple(demand.able[0] if len(demand.able) == 1 else NONE for demand in demands)
        tasks = [task for mode in shop.modes_of(step) if (task := empty.task([mode], sure))]
        slots = [settled.slot(task) for task in tasks]
        if pin != NONE:
            cause = ""
            if ready[step] > pin:
                cause = f"its job cannot be ready before {_moment(workshop, ready.item(step))}"
            elif all(empty.slot(task).start > pin for task in tasks):
                cause = _absence(empty, workshop, tasks[0], pin)
            elif all(slot.start > pin for slot in slots):
                cause = _rivals(settled, workshop, tasks, pin)
            if cause:
                raise InputError(
                    f"{_pinned(workshop, step, pin)}, but {cause}. Move or drop a pin."
                )
        # Only a step without any choice is sure to be in the way.
        if len(tasks) == 1 and NONE not in sure and slots[0].start == max(pin, 0):
            settled.append(tasks[0], slots[0])


def _check_running_loads(listing: Listing, workshop: Workshop) -> None:
    shop, resources = listing.shop, listing.resources
    loads: dict[int, list[int]] = {}
    for step in shop.running.nonzero()[0].tolist():
        loads.setdefault(shop.machine.item(shop.first_mode[step]), []).append(step)
    for oven, steps in loads.items():
        jobs = shop.job_of_step[steps]
        mixed = len(set(shop.family[jobs])) > 1
        if resources.holds[oven] and (mixed or resources.size[jobs].sum() > resources.holds[oven]):
            cause = "are of several families" if mixed else "take more room than it has"
            raise InputError(
                f"{step_in_words(workshop, steps[0])} and {len(steps) - 1} more are running in "
                f"{quoted(workshop.machines[oven])}, and {cause}. They must make one load."
            )


def misses_in_words(timetable: Timetable, workshop: Workshop) -> str:
    """The pins that a timetable does not keep, or nothing."""
    misses, sentences = timetable.misses(), []
    for step in list(misses)[:_NAMED]:
        task, pin = timetable.tasks[step], timetable.listing.resources.pin.item(step)
        if (ready := timetable.ready(task)) > pin:
            cause = f"the steps before it let it start only at {_moment(workshop, ready)}"
        else:
            cause = _rivals(timetable, workshop, [task], pin)
            cause = cause or _absence(timetable, workshop, task, pin)
        sentences.append(f"{_pinned(workshop, step, pin)}, but {cause}")
    rest = len(misses) - _NAMED
    return "; ".join(sentences) + f"; and so it is with {rest} more" * (rest > 0)


def _pinned(workshop: Workshop, step: int, pin: int) -> str:
    return f"{step_in_words(workshop, step)} is pinned to {_moment(workshop, pin)}"


def _moment(workshop: Workshop, ticks: int) -> str:
    time = ticks / workshop.time_scale
    if workshop.start is None or workshop.unit is None or time * SECONDS_IN[workshop.unit] > 1e10:
        return f"{time:.12g}"
    date = workshop.start + timedelta(seconds=time * SECONDS_IN[workshop.unit])
    return f"{time:.12g} ({date:%a %Y-%m-%d %H:%M})"


def _absence(timetable: Timetable, workshop: Workshop, task: Task, pin: int) -> str:
    resources = timetable.listing.resources
    levels = resources.attendance.levels[resources.attendance.period_at(pin)[0]]
    if not levels[resources.attendance.column[task.machine]]:
        return f"{quoted(workshop.machines[task.machine])} does not work then"
    for resource, amount in task.setup.amounts.items():
        if levels[resources.column_of(resource)] < amount:
            return f"there is not enough of {quoted(resources.names[resource])} then"
    return "other steps are in its way"


def _rivals(timetable: Timetable, workshop: Workshop, tasks: Iterable[Task], pin: int) -> str:
    """The steps that hold, at that time, what one of the tasks needs."""
    listing, found = timetable.listing, {}
    for task in tasks:
        own = listing.shop.modes[task.modes[0]].step
        end = Timetable(listing).slot(task).end
        for step, other in timetable.tasks.items():
            booking, machine = timetable.bookings[step], task.machine
            shared = [r for r in task.setup.amounts if r in other.setup.amounts]
            names = [listing.resources.names[resource] for resource in shared]
            if other.machine == machine != listing.resources.no_machine:
                names.insert(0, workshop.machines[machine])
            if step != own and names and booking.start < max(end, pin + 1) and booking.end > pin:
                start = _moment(workshop, booking.start)
                found[step] = f"{step_in_words(workshop, step)} has {quoted(names[0])} from {start}"
    return ", and ".join(list(found.values())[:_NAMED])
