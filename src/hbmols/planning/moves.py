"""Moving a step and pinning it. The other steps keep their machines and their order, and follow."""

import numpy as np
from msgspec.structs import replace

from hbmols.errors import InputError, quoted
from hbmols.planning.drafts import drafted
from hbmols.planning.edits import Pin, job_named, machines_of, merged
from hbmols.planning.moments import Moment, lasting, time_of
from hbmols.planning.plan import Plan
from hbmols.planning.shops import Shops
from hbmols.planning.state import Draft, Situation
from hbmols.problems.shop.calendar import span_of
from hbmols.problems.shop.general.model import JobShop
from hbmols.problems.shop.general.resources.pins import MISSED_PINS
from hbmols.problems.shop.general.wishes import Wish
from hbmols.problems.shop.sequences import step_in_words
from hbmols.report import wording
from hbmols.report.times import Times

_FURTHEST = 100  # times the plan's length; a step that far out is a slip


class TooEarly(InputError):
    """A step is wanted before its job is ready for it."""

    earliest: float  # in the shop's unit


def why_fixed(plan: Plan, step: int) -> str | None:
    """Why a step cannot be moved at all."""
    job, later_steps = plan.job_and_later_steps(step)
    if job_named(job, plan.shop.records).steps[-1 - later_steps].running:
        return "it is running."
    if step in plan.workshop.resources.frozen:
        return "it is in the frozen window of the plan in force. Shorten that window to move it."
    return None


def eligible_machines(shops: Shops, situation: Situation, plan: Plan, step: int) -> list[str]:
    job, later_steps = plan.job_and_later_steps(step)
    return machines_of(job_named(job, shops.unpinned(situation)).steps[-1 - later_steps])


def moved(
    shops: Shops, draft: Draft, step: int, start: Moment, machine: str | None, snap: bool = False
) -> tuple[Situation, Plan]:
    """With the step pinned at the first working moment from `start`. In a line, its job moves.

    A start before its job is ready is refused, or with `snap` is taken for the earliest.
    """
    plan = shops.required_plan(draft)
    shop, operations, row = plan.workshop, plan.schedule.operations, plan.rows[step]
    lead = f"{step_in_words(shop, step)} cannot move"
    if cause := why_fixed(plan, step):
        raise InputError(f"{lead}: {cause}")
    on = operations.machine.item(row)
    if machine is not None and machine != shop.machines[on]:
        if machine not in (able := eligible_machines(shops, draft.situation, plan, step)):
            cure = f"It runs on {wording.some_of(able)}" if able else "It needs no machine"
            raise InputError(f"{lead} to {quoted(machine)}, which cannot do it. {cure}.")
        on = shop.machines.index(machine)
    wanted = time_of(start, plan.shop.records) * shop.time_scale
    if wanted > _FURTHEST * max(plan.schedule.completion.max(), shop.time_scale * 1_000):
        raise InputError(f"{lead} so far past the end of the plan.")
    if shop.one_order:
        return draft.situation, _reordered(plan, step, round(max(0, wanted)))

    def working(moment: int) -> int:
        return span_of(shop.calendars[on], moment, min(1, operations.work.item(row)))[0]

    assert operations.ready is not None
    ticks, ready = working(round(max(0, wanted))), operations.ready.item(row)
    if ticks < ready and not snap:
        when = Times.of(plan.shop).spell(ready / shop.time_scale, "start")
        error = TooEarly(f"{lead} there: its job is not ready for it before {when}.")
        error.earliest = working(ready) / shop.time_scale
        raise error
    ticks = working(max(ticks, ready))
    wishes = {step: Wish(ticks, on)}
    situation = _with_pins(draft.situation, plan, [step], wishes[step])
    try:
        after = _carried(plan.shop.with_pin(step, ticks, on) or shops.shop(situation), plan, wishes)
    except InputError as error:
        raise InputError(f"{lead} there: {str(error).removeprefix(MISSED_PINS)}") from None
    if pushed := _pushed_frozen(plan, after):
        raise InputError(f"{lead} there: it would delay {pushed}, which is frozen.")
    return situation, after


def pinned(shops: Shops, draft: Draft, step: int, is_pinned: bool) -> Draft:
    """Where it is, and an oven's load whole. Unpinned, it starts as early as its place allows."""
    plan = shops.required_plan(draft)
    operations, row = plan.schedule.operations, plan.rows[step]
    start, machine = operations.start.item(row), operations.machine.item(row)
    if is_pinned and (cause := why_fixed(plan, step)):
        raise InputError(f"{step_in_words(plan.workshop, step)} needs no pin: {cause}")
    load = (operations.machine == machine) & (operations.start == start)
    steps = operations.steps[load].tolist() if machine in plan.workshop.resources.ovens else [step]
    if is_pinned:
        situation = _with_pins(draft.situation, plan, steps, Wish(start, machine))
    else:
        lifted = [Pin(*plan.job_and_later_steps(one), None) for one in steps]
        records = shops.unpinned(draft.situation)
        needless = [pin for pin in lifted if pin.applied(records) == records]
        edits = (edit for edit in merged(draft.situation.edits, lifted) if edit not in needless)
        situation = replace(draft.situation, edits=tuple(edits))
    return drafted(shops, situation, plan.carried_to(shops.shop(situation)))


def _with_pins(situation: Situation, plan: Plan, steps: list[int], wish: Wish) -> Situation:
    shop = plan.workshop
    start = lasting(wish.start / shop.time_scale, plan.shop.records)
    machine = None if wish.machine == shop.no_machine else shop.machines[wish.machine]
    pins = [Pin(*plan.job_and_later_steps(step), start, machine) for step in steps]
    return replace(situation, edits=merged(situation.edits, pins))


def _carried(shop: JobShop, plan: Plan, wishes: dict[int, Wish]) -> Plan:
    pace = shop.workshops[0].time_scale / plan.workshop.time_scale
    scaled = {step: Wish(round(wish.start * pace), wish.machine) for step, wish in wishes.items()}
    return plan.carried_to(shop, scaled)


def _reordered(plan: Plan, step: int, start: int) -> Plan:
    """The job goes before the first that its machine is not half through with by then."""
    operations, row = plan.schedule.operations, plan.rows[step]
    others = (operations.machine == operations.machine[row]) & (
        operations.job != operations.job[row]
    )
    later = operations.job[others & (operations.start + operations.end >= 2 * start)]
    firsts, first = plan.workshop.first_step, step - operations.step.item(row)
    ahead = operations.start[plan.rows[firsts[later[0]]]] if len(later) else operations.end.max()
    return plan.carried_to(plan.shop, {first: Wish(int(ahead))})


def _pushed_frozen(before: Plan, after: Plan) -> str | None:
    steps = np.array(before.workshop.resources.frozen, np.int64)
    was, now = (
        plan.schedule.operations.start[plan.rows[steps]] / plan.workshop.time_scale
        for plan in (before, after)
    )
    pushed = steps[now > was + 1e-9]
    return step_in_words(before.workshop, pushed.item(0)) if len(pushed) else None
