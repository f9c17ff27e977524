"""An earlier plan as a solution, and what of the plan in force cannot be frozen."""

import copy

import numpy as np

from hbmols.problems.numbers import Integers
from hbmols.problems.shop.earlier import EarlierPlan
from hbmols.problems.shop.general.resources.by_hand import Planner
from hbmols.problems.shop.general.resources.data import NONE, InForce
from hbmols.problems.shop.general.resources.in_force import earlier_way
from hbmols.problems.shop.general.resources.plans import BEHIND, FROZEN, WITH_NEXT, Listing, Plan
from hbmols.problems.shop.general.resources.timetable import Timetable
from hbmols.problems.shop.general.wishes import Wishes
from hbmols.problems.shop.sequences import step_in_words
from hbmols.problems.shop.workshop import Workshop

_NAMED = 5


def unchanged_plan(
    listing: Listing, in_force: InForce, others: Integers, new_first: bool = False
) -> Integers:
    """The plan in force, and the new steps, in its gaps or ahead of it, as `others` does them."""
    shop, resources, plan = listing.shop, listing.resources, listing.plan_of(others)
    modes = {shop.modes[mode].step: mode for mode in plan.modes}
    marks, crews = [0] * shop.steps, plan.crews
    loads: dict[object, list[int]] = {}
    for step in in_force.order:
        if way := earlier_way(shop, in_force, step):
            modes[step], marks[step] = way[0], BEHIND * (not listing.one_order)
            crews[step] = resources.usual_crew[way[0]] if NONE in way[1] else way[1]
        in_oven = way and resources.holds[in_force.machine[step]] and not listing.one_order
        key = (in_force.machine[step], in_force.start[step]) if in_oven else step
        loads.setdefault(key, []).append(step)
    for step in (step for load in loads.values() for step in load[:-1]):
        marks[step] |= WITH_NEXT
    kept = dict.fromkeys(step for load in loads.values() for step in load)
    new = [step for step in modes if step not in kept]
    wished = [*new, *kept] if new_first else [*kept, *new]
    steps = listing.in_order(np.array(wished))
    return listing.row_of(Plan([modes[step] for step in steps], marks, crews))


def wished_plan(listing: Listing, wishes: Wishes) -> Integers:
    """Steps keep their people too. A pinned one gets others if its own cannot keep the pin."""
    shop, resources, modes = listing.shop, listing.resources, wishes.modes(listing.shop)
    steps, numbers = wishes.steps(), {name: one for one, name in enumerate(resources.names)}
    uses = {
        step: [(use.need, numbers[use.resource], use.amount) for use in own]
        for step, own in wishes.uses.items()
        if all(use.resource in numbers for use in own)
    }
    placed = steps[np.isfinite(wishes.start[steps])].tolist()
    nothing = np.zeros(shop.steps, np.bool_), EarlierPlan({}, ())
    starts = np.nan_to_num(wishes.start, posinf=0).astype(np.int64)
    wished = InForce(placed, shop.machine[modes], starts, uses, 0, *nothing)
    usual = Plan(modes.tolist(), [0] * shop.steps, [resources.usual_crew[m] for m in modes])
    plan = listing.plan_of(unchanged_plan(listing, wished, listing.row_of(usual)))
    planner = Planner(listing)
    for place, step in enumerate(listing.leading):
        if listing.firm[step] == FROZEN:
            break
        task = planner.timetable.task([plan.modes[place]], plan.crews[step])
        assert task is not None
        if (slot := planner.timetable.slot(task)).start > resources.pin[step] != NONE:
            plan.modes[place], plan.crews[step] = planner.append(shop.modes_of(step), False)
        else:
            planner.timetable.append(task, slot)
    if wishes.guards_pins and not listing.one_order:
        starts = _starts_around_pins(listing, plan, starts)
        return wished_plan(listing, wishes._replace(start=starts.astype(float), guards_pins=False))
    return listing.row_of(plan)


def _starts_around_pins(listing: Listing, plan: Plan, wished: Integers) -> Integers:
    """Those of the plan, if all that pinned steps wait for leads too, at its wished start."""
    shop, held = listing.shop, np.zeros(listing.shop.steps, np.bool_)
    steps = np.flatnonzero(listing.resources.pin != NONE).tolist()
    while steps:
        earlier = [s for s in listing.awaited[steps.pop()] if not held[s] and not listing.leads[s]]
        held[earlier] = True
        steps += earlier
    guarded = copy.copy(listing)
    guarded.leads, guarded.not_before = (
        listing.leads | held,
        np.where(held, wished, listing.not_before),
    )
    modes = sorted(plan.modes, key=lambda mode: not guarded.leads[shop.modes[mode].step])
    bookings = Timetable(guarded).follow(plan._replace(modes=modes)).bookings
    return np.array([bookings[step].start for step in range(shop.steps)])


def freeze_notices(listing: Listing, in_force: InForce, workshop: Workshop) -> list[str]:
    """Name the steps before the freeze that cannot stay as they were."""
    shop, planner = listing.shop, Planner(listing)
    for step in listing.leading if in_force.freeze else ():
        planner.append(shop.modes_of(step), False)
    bookings, until = planner.timetable.bookings, in_force.freeze * shop.time_scale
    early = [step for step in in_force.order if in_force.freeze and in_force.start[step] < until]
    late = [s for s in early if in_force.frozen[s] and bookings[s].start > in_force.start[s]]
    causes = {
        "These frozen steps must start later than in the plan in force": late,
        "These steps are not frozen, since they have lost their machine or wait for a step that "
        "is not frozen": [step for step in early if not listing.leads[step]],
    }
    return [
        f"{cause}: {'; '.join(step_in_words(workshop, step) for step in steps[:_NAMED])}"
        + f"; and {len(steps) - _NAMED:,} more" * (len(steps) > _NAMED)
        + "."
        for cause, steps in causes.items()
        if steps
    ]
