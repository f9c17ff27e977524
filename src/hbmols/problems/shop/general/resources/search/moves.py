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

_TRIED_MATES = 4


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
        _change_load(mover, mover.oven_steps[below(goal.rng, len(mover.oven_steps))])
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
        place = _place_of(draft, mover.oven_steps[below(rng, len(mover.oven_steps))])
    elif goal.reversible and uniform(rng) < tuning.critical:
        if not mover.length:
            _find_path(mover)
        index = below(rng, mover.length)
        place, blocker = mover.path[index], mover.path[min(index + 1, mover.length - 1)]
    step = draft.wish[place]
    modes = facts.first_mode[step + 1] - facts.first_mode[step]
    if goal.varier.marks[step] & WITH_NEXT and uniform(rng) < tuning.load_moves:
        _change_load(mover, step)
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
        _shift_route(mover, place)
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
def _place_of(draft: Draft, step: int) -> int:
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
def _shift_route(mover: Mover, place: int) -> None:
    """Shift all steps of a job by one distance."""
    goal, facts, draft = mover.goal, mover.goal.builder.facts, mover.goal.builder.draft
    job, distance = facts.job[draft.wish[place]], _near(goal, place, tuned(goal).job_reach) - place
    for at in range(facts.steps):
        step = draft.wish[at]
        goal.lister.key[step] = 2 * at + (2 * distance + 1) * (facts.job[step] == job)
    lists.sort_wishes(goal.lister, draft)


@compiled
def _change_load(mover: Mover, step: int) -> None:
    """The step leaves its load, and mostly goes to another that is near in time."""
    facts, draft, rng = mover.goal.builder.facts, mover.goal.builder.draft, mover.goal.rng
    was_alone, best, count = draft.mate[step] == step, NONE, 0
    drafts.leave_ring(draft, step)
    if not was_alone and uniform(rng) < 0.3:
        return
    for _ in range(16 * _TRIED_MATES):
        other = mover.oven_steps[below(rng, len(mover.oven_steps))]
        if draft.start[other] != draft.start[step] and drafts.can_share(facts, draft, step, other):
            gap = abs(draft.start[other] - draft.start[step])
            if best == NONE or gap < abs(draft.start[best] - draft.start[step]):
                best = other
            count += 1
            if count >= _TRIED_MATES * uniform(rng) + 1:
                break
    if best == NONE:
        return
    drafts.join_ring(draft, step, best)
    draft.mode[step] = _mode_on(mover, step, facts.machine[draft.mode[best]])
    size, mate = facts.size[step], draft.mate[step]
    while mate != step:  # those for whom there is no room now go alone
        following = draft.mate[mate]
        if size + facts.size[mate] > facts.holds[facts.machine[draft.mode[best]]]:
            drafts.leave_ring(draft, mate)
        else:
            size += facts.size[mate]
        mate = following


@inlined
def _mode_on(mover: Mover, step: int, machine: int) -> int:
    """The present one, if the step has none there."""
    facts = mover.goal.builder.facts
    for mode in range(facts.first_mode[step], facts.first_mode[step + 1]):
        if facts.machine[mode] == machine:
            return mode
    return mover.goal.builder.draft.mode[step]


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
