"""The steps of a given timetable, each with its mode and its crew."""

from collections.abc import Sequence
from typing import NamedTuple

from hbmols.errors import quoted
from hbmols.problems.shop.general.resources.data import NONE, Crew
from hbmols.problems.shop.general.resources.plans import FROZEN, Listing
from hbmols.problems.shop.workshop import Workshop


class Given(NamedTuple):
    """A row of the timetable. Times are in the shop's unit."""

    step: int
    machine: int
    start: float
    end: float  # only tells whether a step of no time is in a load
    uses: Sequence[tuple[str, str, float]]  # each a need, a worker or a tool, and an amount


class Entry(NamedTuple):
    """A row that the shop can do. Times are in ticks."""

    step: int
    mode: int
    crew: Crew
    start: int
    takes_time: bool


class Fault(NamedTuple):
    """A rule that a step breaks, in words that follow the step's name."""

    step: int
    cause: str


def entries_of(
    listing: Listing, workshop: Workshop, rows: Sequence[Given]
) -> tuple[list[Entry], list[Fault]]:
    """A row whose machine or people will not do has a fault, and no entry."""
    shop, entries, faults = listing.shop, [], []
    for step, machine, start, end, uses in rows:
        modes = [mode for mode in shop.modes_of(step) if shop.machine[mode] == machine]
        if modes:
            ways = (_way(listing, workshop, mode, uses) for mode in modes)
            cause, _, mode, crew = min(ways, key=lambda way: (bool(way[0]), way[1]))
        else:
            names = dict.fromkeys(quoted(workshop.machines[k]) for k in shop.machines_of(step))
            cause = f"cannot run on {quoted(workshop.machines[machine])}. Use {' or '.join(names)}"
        if cause:
            frozen = "is frozen with its machine and people, and so "
            faults.append(Fault(step, frozen * int(listing.firm[step] == FROZEN) + cause))
        else:
            takes_time = end > start or shop.time.item(mode) > 0
            entries.append(Entry(step, mode, crew, round(start * shop.time_scale), takes_time))
    return entries, faults


def _way(
    listing: Listing, workshop: Workshop, mode: int, uses: Sequence[tuple[str, str, float]]
) -> tuple[str, int, int, Crew]:
    """What is wrong if anything, how many needs the uses leave out, the mode, and the crew.

    A need that only one can meet may be left out, and so may the need beside a worker's name.
    """
    resources, step = listing.resources, listing.shop.modes[mode].step
    names, scale, worker = resources.names, resources.amount_scale, resources.worker.item(mode)
    left, used = [round(amount * scale) for _, _, amount in uses], set()

    def take(need: str, amount: int, able: Sequence[int], loosely: bool) -> int:
        known = {names[one]: one for one in able}
        for at, (given, name, _) in enumerate(uses):
            if name in known and left[at] >= amount and given == (name if loosely else need):
                left[at] -= amount
                used.add(at)
                return known[name]
        return NONE

    wanted = [demand[:3] for demand in resources.demands[step]]
    if worker != NONE:
        wanted.insert(0, (names[worker], scale, (worker,)))
    found = [take(*one, loosely=False) for one in wanted]
    found = [take(*one, True) if r == NONE else r for one, r in zip(wanted, found, strict=True)]
    left_out, spare = found.count(NONE), [at for at in range(len(uses)) if at not in used]
    for at, (need, amount, able) in enumerate(wanted):
        if found[at] == NONE and (len(able) > 1 or spare):
            total = sum(one[1] for one in wanted if one[0] == need) / scale
            has = f", not {quoted(uses[spare[0]][1])}" if spare else ""
            who = ", ".join(quoted(names[one]) for one in able[:5])
            cure = f". Name one of {who}" * (len(able) > 1) or f", from {who}" * (
                who != quoted(need)
            )
            return f"needs {total:g} of {quoted(need)}{has}{cure}", left_out, mode, ()
        found[at] = able[0] if found[at] == NONE and amount else found[at]
    crew, machine = tuple(found[worker != NONE :]), listing.shop.modes[mode].machine
    cause = f"has no need for {quoted(uses[spare[0]][1])}" if spare else ""
    if resources.works(machine, resources.amounts(step, worker, crew)[0]) is None:
        cause = (
            "has people of whom there are never enough at one time while "
            f"{quoted(workshop.machines[machine])} works"
        )
    return cause, left_out, mode, crew
