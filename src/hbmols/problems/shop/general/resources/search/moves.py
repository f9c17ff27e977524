"""Random changes to a draft that is a copy of the present plan."""

import numpy as np

from hbmols.native.chance import below, uniform
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems.shop.general.resources import variation
from hbmols.problems.shop.general.resources.data import NONE
from hbmols.problems.shop.general.resources.plans import BEHIND, WITH_NEXT
from hbmols.problems.shop.general.resources.search.goal import Goal, tuned
from hbmols.problems.shop.general.resources.serial import draft as drafts
from hbmols.problems.shop.general.resources.serial import lists
from hbmols.problems.shop.general.resources.serial.draft import Draft

_TRIED_MATES, _STEPS_FOR_A_TRY = 4, 30


class Mover(State):
    goal: Goal
    oven_steps: Array
    # The places of a longest path of the present plan, from its end, once `length` is not 0.
    path: Array
    length: int
    keeps_choices: bool  # whether the last move set a mode or a crew, which must not be chosen anew


def new_mover(goal: Goal) -> Mover:
    oven_steps = aligned(np.flatnonzero(goal.varier.marks & WITH_NEXT), np.int32)
    return Mover(goal=goal, oven_steps=oven_steps, path=zeros(goal.builder.facts.steps, np.int32))


@compiled
def move_job(mover: Mover) -> None:
    """For wishes that go job by job."""
    goal, facts, draft = mover.goal, mover.goal.builder.facts, mover.goal.builder.draft
    mover.keeps_choices = False
    if len(mover.oven_steps) and uniform(goal.rng) < 2 * tuned(goal).oven_steps:
        _change_load(mover, mover.oven_steps[below(goal.rng, len(mover.oven_steps))], False)
        return
    place = below(goal.rng, facts.steps)
    target = _near(goal, place, tuned(goal).job_reach + 2 / len(facts.release))
    job, other = facts.job[draft.wish[place]], facts.job[draft.wish[target]]
    lists.shift_job(goal.lister, draft, job, _edge_of_job(draft, mover, target, target > place))
    if uniform(goal.rng) < 0.3:
        lists.shift_job(
            goal.lister, draft, other, _edge_of_job(draft, mover, place, target < place)
        )


@compiled
def _edge_of_job(draft: Draft, mover: Mover, place: int, after: bool) -> int:
    """Where the run of one job's wishes around that place begins, or else ends."""
    job, wish = mover.goal.builder.facts.job, draft.wish
    own, turn = job[wish[place]], 1 if after else -1
    while 0 <= place < len(wish) and job[wish[place]] == own:
        place += turn
    return place if after else place + 1


@inlined
def _near(goal: Goal, place: int, reach: float) -> int:
    """Another place, more often a close one."""
    steps, chance = goal.builder.facts.steps, uniform(goal.rng)
    distance = 1 + int(chance * chance * max(8.0, reach * steps))
    return max(0, min(steps - 1, place + distance if uniform(goal.rng) < 0.5 else place - distance))


@compiled
def move_step(mover: Mover) -> None:
    """For wishes that are the list."""
    goal, facts, draft = mover.goal, mover.goal.builder.facts, mover.goal.builder.draft
    tuning, rng, place = tuned(goal), goal.rng, below(goal.rng, facts.steps)
    blocker, mover.keeps_choices = NONE, False
    if len(mover.oven_steps) and uniform(rng) < tuning.oven_steps:
        place = place_of(draft, mover.oven_steps[below(rng, len(mover.oven_steps))])
    elif goal.reversible and uniform(rng) < tuning.critical:
        if not mover.length:
            _find_path(mover)
        index = below(rng, mover.length)
        place, blocker = mover.path[index], mover.path[min(index + 1, mover.length - 1)]
    step = draft.wish[place]
    modes = facts.first_mode[step + 1] - facts.first_mode[step]
    if uniform(rng) < 0.5:
        draft.marks[step] &= ~BEHIND
    if goal.varier.marks[step] & WITH_NEXT and uniform(rng) < tuning.load_moves:
        _change_load(mover, step, uniform(rng) < 0.7)
    elif modes > 1 and uniform(rng) < tuning.mode_moves:
        goal.fresh = step
        if uniform(rng) < 0.5:
            goal.fresh, mover.keeps_choices = NONE, True
            _change_mode(mover, step)
    elif facts.choices[step] and uniform(rng) < tuning.crew_moves:
        mover.keeps_choices = True
        variation.change_crew(goal.varier, step, below(rng, 2**20))
        variation.keep_possible(goal.varier, step)
    elif goal.varier.marks[step] & BEHIND and uniform(rng) < 0.1:
        draft.marks[step] ^= BEHIND
    elif uniform(rng) < tuning.job_moves:
        shift_route(mover, place, _near(goal, place, tuning.job_reach))
    else:
        if blocker != NONE and blocker != place:
            if uniform(rng) < 0.5:
                lists.shift(
                    goal.lister, draft, place, max(0, blocker - below(rng, 2) * below(rng, 8))
                )
            else:
                step = draft.wish[blocker]
                lists.shift(goal.lister, draft, blocker, place)
        else:
            lists.shift(goal.lister, draft, place, _near(goal, place, tuning.reach))
        if uniform(rng) < tuning.mode_moves:
            goal.fresh = step


@inlined
def place_of(draft: Draft, step: int) -> int:
    place = 0
    while draft.wish[place] != step:
        place += 1
    return place


@compiled
def _change_mode(mover: Mover, step: int) -> None:
    """The shorter of two random ones, where there are many."""
    facts, draft, rng = mover.goal.builder.facts, mover.goal.builder.draft, mover.goal.rng
    first, count = facts.first_mode[step], facts.first_mode[step + 1] - facts.first_mode[step]
    mode, other = first + below(rng, count - 1), first + below(rng, count)
    mode += mode >= draft.mode[step]
    is_better = count > 3 and other != draft.mode[step] and facts.time[other] < facts.time[mode]
    draft.mode[step] = other if is_better else mode
    variation.keep_possible(mover.goal.varier, step)


@compiled
def shift_route(mover: Mover, place: int, target: int) -> None:
    """Shift all steps of a job by one distance, and mostly the jobs that share its loads too."""
    goal, facts, draft = mover.goal, mover.goal.builder.facts, mover.goal.builder.draft
    job = facts.job[draft.wish[place]]
    goal.shifted[job], together = target - place, uniform(goal.rng) < 0.7
    for step in range(facts.first_step[job], facts.first_step[job + 1]):
        if not together:
            drafts.leave_ring(draft, step)
        mate = draft.mate[step]
        while mate != step:
            goal.shifted[facts.job[mate]], mate = target - place, draft.mate[mate]
    _shift_routes(mover)


@compiled
def _shift_routes(mover: Mover) -> None:
    """By `goal.shifted`. Their steps may take any gap."""
    goal, facts, draft = mover.goal, mover.goal.builder.facts, mover.goal.builder.draft
    for place in range(facts.steps):
        step = draft.wish[place]
        distance = goal.shifted[facts.job[step]]
        goal.lister.key[step] = 2 * (place + distance) + (distance > 0) - (distance < 0)
        if distance:
            draft.marks[step] &= ~BEHIND
    lists.sort_wishes(goal.lister, draft)


@compiled
def _change_load(mover: Mover, step: int, with_routes: bool) -> None:
    """The step leaves its load, and mostly goes to another that is near in time.

    One for which there is no room then takes its place, or goes alone.
    """
    goal, facts, draft = mover.goal, mover.goal.builder.facts, mover.goal.builder.draft
    left = draft.mate[step]
    drafts.leave_ring(draft, step)
    host = _near_load(mover, step)
    if host == NONE or (left != step and uniform(goal.rng) < 0.15):
        return
    distance = (place_of(draft, host) - place_of(draft, step)) * with_routes
    goal.shifted[facts.job[step]] = distance
    _join(mover, step, host)
    holds, size, mate = (
        facts.holds[facts.machine[draft.mode[host]]],
        facts.size[step],
        draft.mate[step],
    )
    while mate != step:
        following = draft.mate[mate]
        if size + facts.size[mate] <= holds:
            size += facts.size[mate]
        else:
            drafts.leave_ring(draft, mate)
            if uniform(goal.rng) < 0.7:
                goal.shifted[facts.job[mate]] = -distance
                if left != step and drafts.can_share(facts, draft, mate, left):
                    _join(mover, mate, left)
        mate = following
    _shift_routes(mover)


@inlined
def _near_load(mover: Mover, step: int) -> int:
    """The nearest of a few steps whose load this one could share, or NONE."""
    facts, draft, rng = mover.goal.builder.facts, mover.goal.builder.draft, mover.goal.rng
    best, wanted = NONE, 1 + below(rng, _TRIED_MATES + len(mover.oven_steps) // _STEPS_FOR_A_TRY)
    for _ in range(16 * wanted):
        other = mover.oven_steps[below(rng, len(mover.oven_steps))]
        gap = abs(draft.start[other] - draft.start[step])
        if wanted and gap and drafts.can_share(facts, draft, step, other):
            wanted -= 1
            if best == NONE or gap < abs(draft.start[best] - draft.start[step]):
                best = other
    return best


@compiled
def _join(mover: Mover, step: int, host: int) -> None:
    facts, draft = mover.goal.builder.facts, mover.goal.builder.draft
    drafts.join_ring(draft, step, host)
    for mode in range(facts.first_mode[step], facts.first_mode[step + 1]):
        if facts.machine[mode] == facts.machine[draft.mode[host]]:
            draft.mode[step] = mode


@compiled
def _find_path(mover: Mover) -> None:
    """Back from a step that ends last, each time to one that it waited for, chosen by chance."""
    goal, facts, plan = mover.goal, mover.goal.builder.facts, mover.goal.builder.present
    place, latest, ties = 0, -1, 0
    for at in range(facts.steps):
        end = plan.end[plan.order[at]]
        ties = 1 if end > latest else ties + (end == latest)
        if end >= latest and uniform(goal.rng) * ties < 1:
            place, latest = at, end
    mover.length = 0
    while place != NONE:
        mover.path[mover.length], mover.length = place, mover.length + 1
        step, found, ties = plan.order[place], NONE, 0
        for at in range(place - 1, -1, -1):
            other = plan.order[at]
            gap = plan.start[step] - plan.end[other]
            if facts.job[other] == facts.job[step]:
                gap -= facts.wait[step if plan.backward else other]
            if not gap:
                ties += 1
                found = at if uniform(goal.rng) * ties < 1 else found
        goal.builder.meter.work += place
        place = found
