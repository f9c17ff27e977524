"""Checks a given timetable, and finds the solution that has it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from hbmols.problems.numbers import Integers
from hbmols.problems.shop.general.given.entries import Fault, Given, entries_of
from hbmols.problems.shop.general.given.following import Following, plan_of
from hbmols.problems.shop.general.given.rules import Checker
from hbmols.problems.shop.general.resources.plans import FROZEN, Listing
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.workshop import Workshop

# What messages call a moment in the shop's unit, and a step.
Words = tuple[Callable[[float], str], Callable[[int], str]]


class Verdict(NamedTuple):
    """Without faults, the solution has the given times but for the steps of the last two."""

    faults: list[Fault]
    solution: Integers | None
    # Steps that wait for nothing, each with its start. Only a pin can say that.
    waiting: dict[int, float]
    missed: Sequence[int]


def check_timetable(
    shop: Shop,
    workshop: Workshop,
    rows: Sequence[Given],
    slack: float,
    words: Words,
) -> Verdict:
    """`rows` has each step once, with starts exact to `slack`."""
    listing, scale = Listing(shop, workshop.one_order), shop.time_scale

    def moment(ticks: int) -> str:
        return words[0](ticks / scale)

    entries, faults = entries_of(listing, workshop, rows)
    checker = Checker(listing, workshop, moment, words[1])
    if faults:
        return Verdict(faults + list(checker.faults(entries)), None, {}, ())
    plan, near = plan_of(listing, entries), Following(listing, entries, round(slack * scale))
    near.follow(plan)
    missed = [entry.step for entry in entries if not near.has_given_start(entry.step)]
    timed = near.bookings
    entries = [
        e._replace(start=timed[e.step].start) if near.has_given_start(e.step) else e
        for e in entries
    ]
    faults = list(checker.faults(entries))
    # Frozen steps are timed before all that are free to move.
    for step, _, _, start, _ in (entry for entry in entries if listing.firm[entry.step] == FROZEN):
        if start != (kept := near.held_back.get(step, timed[step].start)):
            faults.append(
                Fault(step, f"starts at {moment(start)}, and is frozen at {moment(kept)}")
            )
    waiting = {step: timed[step].start / scale for step in near.held_back}
    return Verdict(faults, listing.row_of(plan), waiting, missed)
