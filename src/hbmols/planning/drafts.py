"""How a draft follows its situation: each change of the shop brings its plan along."""

from collections.abc import Sequence
from contextlib import suppress

from msgspec.structs import replace

from hbmols.errors import InputError
from hbmols.planning.edits import Edit, Pin, Weight, merged
from hbmols.planning.plan import Plan
from hbmols.planning.shops import Shops, holds
from hbmols.planning.state import Draft, Situation
from hbmols.problems.shop.general.model import JobShop
from hbmols.problems.shop.objectives import CHANGES
from hbmols.report import wording

_WEIGHTED = {"tardiness": "weighted-tardiness", "flowtime": "weighted-flowtime"}
_WEIGHTS_COUNT = "So that weights count, the objectives now have them."
_NO_PLAN = "No plan that keeps the pins of the data is known yet. Search for one."


def drafted(shops: Shops, situation: Situation, plan: Plan, *notices: str) -> Draft:
    return Draft(situation, shops.keep_plan(situation, plan), notices=notices)


def carried(shops: Shops, situation: Situation, earlier: Plan | None, *notices: str) -> Draft:
    """The earlier plan in this situation, or one by due date. Pins that cannot be kept go."""

    def planned(pins: Sequence[Edit]) -> tuple[Situation, Plan | None]:
        edits = tuple(edit for edit in situation.edits if edit in pins or edit not in own)
        tried = replace(situation, edits=edits)
        shop = shops.shop(tried)
        with suppress(InputError):
            return tried, _first_plan(shop, earlier)
        return tried, None

    def keeping(kept: list[Edit], others: list[Edit]) -> list[Edit]:
        """Halves are tried, since few pins clash, and each try times the whole plan."""
        with suppress(InputError):
            if not others or planned(kept + others)[1]:
                return kept + others
        if len(others) == 1:
            return kept
        half = len(others) // 2
        return keeping(keeping(kept, others[:half]), others[half:])

    own: list[Edit] = [e for e in situation.edits if isinstance(e, Pin) and e.start is not None]
    with suppress(InputError):
        if plan := planned(own)[1]:
            return drafted(shops, situation, plan, *notices)
    if planned([])[1] is None:  # what this raises is no fault of the pins
        shops.shop(situation)
        return Draft(situation, notices=(*notices, _NO_PLAN))
    kept = keeping([], own)
    lessened, plan = planned(kept)
    assert plan is not None
    records = shops.unpinned(situation)
    gone = wording.some_of([edit.in_words(records) for edit in own if edit not in kept])
    return drafted(shops, lessened, plan, *notices, f"These pins cannot be kept, and went: {gone}.")


def _first_plan(shop: JobShop, earlier: Plan | None) -> Plan:
    if earlier and not set(earlier.workshop.jobs).isdisjoint(shop.jobs):
        return earlier.carried_to(shop)
    return Plan.timed(shop, shop.baseline(by_due_date=True))


def with_edits(shops: Shops, draft: Draft, edits: Sequence[Edit]) -> Draft:
    """Edits are checked one after another, so that a later one can name a new order."""
    situation = draft.situation
    for edit in edits:
        checked = edit.checked(shops.unpinned(situation))
        situation = replace(situation, edits=merged(situation.edits, [checked]))
    objectives = situation.objectives
    if any(isinstance(edit, Weight) for edit in edits) and not {*objectives} & {
        *_WEIGHTED.values()
    }:
        situation = replace(situation, objectives=tuple(_WEIGHTED.get(o, o) for o in objectives))
    new = _following(shops, draft, situation, all(edit.keeps_plans for edit in edits))
    return replace(
        new, notices=new.notices + (_WEIGHTS_COUNT,) * (situation.objectives != objectives)
    )


def without_edit(shops: Shops, draft: Draft, index: int) -> Draft:
    edits = list(draft.situation.edits)
    if not 0 <= index < len(edits):
        raise InputError("there is no such edit.")
    gone = edits.pop(index)
    return _following(shops, draft, replace(draft.situation, edits=tuple(edits)), gone.keeps_plans)


def with_objectives(shops: Shops, draft: Draft, objectives: Sequence[str]) -> Draft:
    names = shops.shop(draft.situation).replace(objectives=objectives).objectives
    return _following(shops, draft, replace(draft.situation, objectives=names), keeps_plan=True)


def _following(shops: Shops, draft: Draft, situation: Situation, keeps_plan: bool) -> Draft:
    plan = shops.plan(draft)
    if plan and keeps_plan:
        return drafted(shops, situation, Plan.timed(shops.shop(situation), plan.solution))
    return carried(shops, situation, plan)


def with_new_data(shops: Shops, draft: Draft | None, shop: JobShop, as_planned: bool) -> Draft:
    """Edits, objectives and the plan in force carry over, as far as they fit."""
    situation = Situation(shops.keep_shop(shop), shop.objectives)
    if draft is None:
        return carried(shops, situation, None)
    before, records = draft.situation, shops.as_read(situation.shop).records
    edits, stale = list[Edit](), list[str]()
    for edit in before.edits:
        if holds(edit, records):
            edits.append(edit)
            records = edit.applied(records) if edit.of_shop else records
        else:
            stale.append(edit.in_words(shops.unpinned(before)))
    situation = replace(situation, edits=tuple(edits))
    released = before.in_force and shops.released(before.in_force).workshop
    if released and not set(released.jobs).isdisjoint(job.name for job in records.jobs):
        situation = in_force(situation, before.in_force, before.freeze_hours)
        situation = replace(situation, as_planned=as_planned)
    with suppress(InputError):  # such as lateness, where there are no due dates any more
        if before.objectives != situation.objectives:
            shops.shop(chosen := replace(situation, objectives=before.objectives))
            situation = chosen
    notices = [f"These edits no longer apply: {wording.some_of(stale)}."] * bool(stale)
    earlier = shops.plan(draft)
    if earlier and earlier.workshop.times_in(shop.unit, shop.start)[1] < 0:
        notices.append("These data start earlier than the plan before them did. Check the start.")
    return carried(shops, situation, earlier, *notices)


def in_force(situation: Situation, release: str | None, freeze_hours: float) -> Situation:
    """With its first plan in force, the changes to that become an objective."""
    added = (CHANGES,) * (situation.in_force is None and CHANGES not in situation.objectives)
    objectives = situation.objectives + added
    return replace(situation, in_force=release, freeze_hours=freeze_hours, objectives=objectives)
