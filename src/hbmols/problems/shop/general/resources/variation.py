"""The neighbours of a plan, and drawing, shaking and enumerating plans."""

import math

import numpy as np

from hbmols.native.chance import Rng, below, draw
from hbmols.native.state import Array, Routine, State, aligned, compiled, inlined
from hbmols.problems.kernel import Variation
from hbmols.problems.meter import spent
from hbmols.problems.shop.general.resources.plans import BEHIND, WITH_NEXT, Listing
from hbmols.problems.shop.general.resources.serial import draft as drafts
from hbmols.problems.shop.general.resources.serial import lists
from hbmols.problems.shop.general.resources.serial import task as tasks
from hbmols.problems.shop.general.resources.serial.builder import Builder
from hbmols.problems.shop.general.resources.serial.lists import Lister

# A step's neighbours, by number: it is listed sooner or later, has its mark BEHIND changed, joins
# or leaves a load, has another mode, or has another member of its crew.
_SHIFTS, _BEHIND, _LOAD, _MODES, _CREWS, NEIGHBOURS = 0, 6, 7, 8, 14, 18


class Varier(State):
    builder: Builder
    lister: Lister
    solution: Array
    rng: Rng
    marks: Array  # [step]: those that can make a difference
    enumerable: bool


def new_varier(listing: Listing, builder: Builder, solution: Array, rng: Rng) -> Varier:
    shop = listing.shop
    of_machine = BEHIND * ((shop.table > 0) | bool(listing.resources.in_force)) | WITH_NEXT * (
        listing.resources.holds > 0
    )
    marks = np.bitwise_or.reduceat(of_machine[shop.machine], shop.first_mode[:-1])
    return Varier(
        builder=builder,
        lister=lists.new_lister(builder.facts),
        solution=solution,
        rng=rng,
        marks=aligned(marks * ~listing.leads * (not listing.one_order), np.int32),
    )


def plan_variation(listing: Listing, varier: Varier) -> Variation:
    shop, resources = listing.shop, listing.resources
    # The ways to interleave the routes, times the choices of modes, marks and crews: at most these.
    lengths = np.bincount(shop.job_of_step[~listing.leads]).tolist()
    chains = sum(math.lgamma(length + 1) for length in lengths) * (resources.pin < 0).all()
    digits = math.lgamma(sum(lengths) + 1) - chains + np.log(np.diff(shop.first_mode)).sum()
    digits += np.log(np.array([1, 2, 2, 4]))[varier.marks].sum()
    digits += sum(math.log(len(one.able)) for own in resources.demands for one in own)
    # No list has every plan of a line, nor every load that a pinned step could share.
    in_oven = np.maximum.reduceat(resources.holds[shop.machine], shop.first_mode[:-1]) > 0
    whole = not listing.one_order and not (in_oven & (resources.pin >= 0)).any()
    whole &= not resources.wait_days.any()  # where a later end can make a job ready sooner
    shake, draw, advance = (Routine(one, varier) for one in (shake_plan, draw_plan, advance_plan))
    solutions = round(math.exp(digits)) if digits < 30 and whole else math.inf
    varier.enumerable = solutions < math.inf
    return Variation(shake, draw, advance, solutions, NEIGHBOURS // 2 * shop.steps)


@compiled
def make_neighbour(varier: Varier, place: int, number: int) -> bool:
    """Change the draft at a place of its wishes. Returns whether there is such a neighbour."""
    facts, draft = varier.builder.facts, varier.builder.draft
    step = draft.wish[place]
    if number < _BEHIND:
        distance = 3 ** ((number - _SHIFTS) // 2)
        if facts.one_order:
            distance *= facts.first_step[1]
        target = place + distance if number % 2 else place - distance
        if not 0 <= target < facts.steps:
            return False
        lists.shift(varier.lister, draft, place, target)
    elif number == _BEHIND:
        draft.marks[step] ^= varier.marks[step] & BEHIND
    elif number == _LOAD:
        _change_load(varier, place)
    elif number < _CREWS:
        first, count = facts.first_mode[step], facts.first_mode[step + 1] - facts.first_mode[step]
        turn = 1 + (number - _MODES) * max(1, count // (_CREWS - _MODES))
        if turn >= count:
            return False
        draft.mode[step] = first + (draft.mode[step] - first + turn) % count
    elif not change_crew(varier, step, number - _CREWS):
        return False
    keep_possible(varier, step)
    lists.arrange(varier.lister, draft)
    return True


@compiled
def keep_possible(varier: Varier, step: int) -> None:
    """Give the step its usual crew if the one that it has is never there with its machine."""
    builder = varier.builder
    tasks.take(builder.task, builder.draft, step)
    if not tasks.is_possible(builder.task):
        drafts.take_usual_crew(builder.facts, builder.draft, step)


@inlined
def _change_load(varier: Varier, place: int) -> None:
    facts, draft = varier.builder.facts, varier.builder.draft
    step = draft.wish[place]
    if draft.mate[step] != step:
        drafts.leave_ring(draft, step)
    elif varier.marks[step] & WITH_NEXT:
        for later in range(place + 1, facts.steps):
            if drafts.can_share(facts, draft, step, draft.wish[later]):
                drafts.join_ring(draft, step, draft.wish[later])
                return


@compiled
def change_crew(varier: Varier, step: int, number: int) -> bool:
    """Pass a demand on to another who can meet it. If that one has a demand too, they swap."""
    facts, crew = varier.builder.facts, varier.builder.draft.crew
    if not facts.choices[step]:
        return False
    first, stop = facts.first_demand[step], facts.first_demand[step + 1]
    index, turn = number % facts.choices[step], number // facts.choices[step] + 1
    for demand in range(first, stop):
        skill = facts.skill[demand]
        able, count = facts.able.first[skill], facts.able.first[skill + 1] - facts.able.first[skill]
        index -= count > 1
        if index < 0:
            old, at = crew[demand], _place_among_able(varier, demand, crew[demand])
            new = facts.able.items[able + (at + turn) % count]
            for other in range(first, stop):
                if crew[other] == new and facts.can[facts.skill[other], old] and turn % 2:
                    crew[other] = old
                    break
            crew[demand] = new
            return new != old
    return False


@inlined
def _place_among_able(varier: Varier, demand: int, resource: int) -> int:
    able, at = varier.builder.facts.able, 0
    while able.items[able.first[varier.builder.facts.skill[demand]] + at] != resource:
        at += 1
    return at


@compiled
def shake_plan(varier: Varier, count: int) -> int:
    builder = varier.builder
    drafts.read(builder.facts, varier.solution, builder.draft)
    for _ in range(8 * count):  # many draws are of no neighbour
        place = below(varier.rng, builder.facts.steps)
        count -= make_neighbour(varier, place, below(varier.rng, NEIGHBOURS))
        builder.meter.work += 8 * builder.facts.steps
        if not count or spent(builder.meter):
            break
    drafts.write(builder.draft, varier.solution)
    return 0


@compiled
def draw_plan(varier: Varier) -> int:
    """Random wishes and modes, with the usual crews."""
    facts, draft = varier.builder.facts, varier.builder.draft
    for step in range(facts.steps):
        modes = facts.first_mode[step + 1] - facts.first_mode[step]
        draft.mode[step] = facts.first_mode[step] + below(varier.rng, modes)
        draft.wish[step] = draft.mate[step] = step
        draft.marks[step] = 0
        drafts.take_usual_crew(facts, draft, step)
    for place in range(facts.steps):
        draw(varier.rng, draft.wish, place, facts.steps)
    draft.backward = False
    lists.arrange(varier.lister, draft)
    drafts.write(draft, varier.solution)
    varier.builder.meter.work += 30 * facts.steps
    return 0


@compiled
def advance_plan(varier: Varier, restart: int) -> int:
    """Go to the first plan, or count on by crews, marks and lists. Returns 0 after the last."""
    facts, solution = varier.builder.facts, varier.solution
    if not varier.enumerable:
        return draw_plan(varier) + 1
    for demand in range(len(facts.skill)):
        first, stop = (
            facts.able.first[facts.skill[demand]],
            facts.able.first[facts.skill[demand] + 1],
        )
        at = 2 * facts.steps + demand
        link = stop if restart else first + _place_among_able(varier, demand, solution[at]) + 1
        solution[at] = facts.able.items[link if link < stop else first]
        if link < stop:
            return 1
    for step in range(facts.steps):
        marks = solution[facts.steps + step]
        solution[facts.steps + step] = (
            0 if restart else (marks - varier.marks[step]) & varier.marks[step]
        )
        if solution[facts.steps + step]:
            return 1
    return _advance_list(varier, restart)


@inlined
def _advance_list(varier: Varier, restart: int) -> int:
    facts, solution, listed = varier.builder.facts, varier.solution, varier.lister.state
    for step in range(facts.steps):
        listed[step] = not restart
    place, mode, backwards = 0 if restart else facts.steps, 0, not restart
    while backwards or place < facts.steps:
        if backwards:
            place -= 1
            if place < 0:
                return 0
            listed[facts.step[solution[place]]], mode = 0, solution[place] + 1
        while mode < len(facts.step) and not _can_list(varier, facts.step[mode], place):
            mode += 1
        backwards = mode == len(facts.step)
        if not backwards:
            listed[facts.step[mode]] = 1
            solution[place], place, mode = mode, place + 1, 0
    return 1


@inlined
def _can_list(varier: Varier, step: int, place: int) -> bool:
    facts, listed = varier.builder.facts, varier.lister.state
    if place < len(facts.leading):
        return step == facts.leading[place]
    missing = listed[step]
    for link in range(facts.awaited.first[step], facts.awaited.first[step + 1]):
        missing += not listed[facts.awaited.items[link]]
    return not missing
