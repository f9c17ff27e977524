"""The shop of machines alone that a shop with resources comes down to."""

import dataclasses

import numpy as np

from hbmols.problems.numbers import Integers
from hbmols.problems.shop.general.resources.data import NONE
from hbmols.problems.shop.general.resources.plans import Listing
from hbmols.problems.shop.general.shop import Shop


def relaxed(shop: Shop) -> Shop:
    """A shop without resources in which every job can be complete at least as early.

    A step in lots ends with its first. One that need not have a machine to itself becomes a wait.
    """
    resources = shop.resources
    if resources is None:
        return shop
    steps, firsts = shop.step_of_mode, shop.first_mode[:-1]
    lots = resources.lots.copy()
    lots[shop.first_step[1:] - 1] = 1
    time = resources.setup[steps] + (shop.time - resources.setup[steps]) // lots[steps]
    shares = (resources.holds[shop.machine] > 0) | (shop.machine == resources.no_machine)
    is_wait = np.maximum.reduceat(shares, firsts)
    wait = shop.wait + is_wait * np.minimum.reduceat(time, firsts)
    wait += resources.wait_days * resources.days.length
    plain = dataclasses.replace(shop, time=time * ~is_wait[steps], wait=wait, resources=None)
    if np.array_equal(plain.time, shop.time) and np.array_equal(wait, shop.wait):
        vars(plain)["modes"] = shop.modes  # slow to make
    return plain


def fixed_starts(shop: Shop) -> Integers | None:
    """By step, a moment before which its pin or its frozen start does not let it begin."""
    return Listing(shop, False).not_before if shop.resources else None


def least_makespan(shop: Shop) -> int:
    """The time that the busiest need takes, with all who can meet it at work from the start."""
    resources = shop.resources
    if resources is None:
        return 0
    shortest = np.minimum.reduceat(shop.time, shop.first_mode[:-1]).tolist()
    work: dict[tuple[int, ...], int] = {}
    for time, setup, demands in zip(
        shortest, resources.setup.tolist(), resources.demands, strict=True
    ):
        for _, amount, able, in_setup in demands:
            work[able] = work.get(able, 0) + amount * (setup if in_setup else time)
    counts = resources.counts
    return max((-(-w // sum(counts[one] for one in able)) for able, w in work.items()), default=0)


def can_bind(shop: Shop) -> bool:
    """Whether any timetable of the machines alone could break a rule, or a plan is in force.

    This decides what a solution is, so saved runs depend on it.
    """
    resources = shop.resources
    if resources is None:
        return False
    return bool(resources.in_force or (resources.pin != NONE).any() or binds_beyond_pins(shop))


def binds_beyond_pins(shop: Shop) -> bool:
    """Needs do not if each usual crew is there whenever its machine works, whatever others do."""
    resources = shop.resources
    assert resources is not None
    shared = (resources.holds[shop.machine] > 0) | (shop.machine == resources.no_machine)
    timed = (resources.lots > 1).any() or resources.wait_days.any()
    if shared.any() or timed or (resources.worker != NONE).any():
        return True
    most: dict[int, dict[int, int]] = {}  # by resource and machine
    for mode, crew in zip(shop.modes, resources.usual_crew, strict=True):
        for resource, amount in resources.amounts(mode.step, NONE, crew)[0].items():
            own = most.setdefault(resource, {})
            own[mode.machine] = max(amount, own.get(mode.machine, 0))
    levels, column = resources.attendance.levels, resources.attendance.column
    for resource, own in most.items():
        needed = levels[:, [column[machine] for machine in own]] @ list(own.values())
        is_tool = resource >= resources.workers
        if (needed > levels[:, resources.column_of(resource)]).any() or (
            is_tool and sum(own.values()) > resources.counts[resource]
        ):
            return True
    return False
