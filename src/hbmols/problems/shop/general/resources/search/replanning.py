"""Moves for a shop with a plan in force, where a few changes should buy much.

One step that leaves a broken machine gains little while the next still waits there, and a delayed
step holds up all that follow it. So a move *mends* every step of a stretch that is held up.
"""

import numpy as np

from hbmols.native.chance import below, exp, log, uniform
from hbmols.native.state import Array, State, aligned, compiled, inlined
from hbmols.problems.shop.general.resources import variation
from hbmols.problems.shop.general.resources.data import NONE
from hbmols.problems.shop.general.resources.plans import BEHIND
from hbmols.problems.shop.general.resources.search import moves
from hbmols.problems.shop.general.resources.search.goal import Goal, tuned
from hbmols.problems.shop.general.resources.search.moves import Mover
from hbmols.problems.shop.general.resources.serial import lists

_TRIES = 20


class Replanner(State):
    mover: Mover
    new_steps: Array


def new_replanner(mover: Mover) -> Replanner:
    facts = mover.goal.builder.facts
    new = np.setdiff1d(np.arange(facts.steps), facts.shared)
    return Replanner(mover=mover, new_steps=aligned(new, np.int32))


@compiled
def replan(replanner: Replanner) -> int:
    """Change the draft, whose wishes are the list. Returns the first place to time again."""
    mover, goal = replanner.mover, replanner.mover.goal
    draft, tuning, kind = goal.builder.draft, tuned(goal), uniform(goal.rng)
    mover.keeps_choices = True
    if kind < tuning.new_jobs and len(replanner.new_steps):
        step = replanner.new_steps[below(goal.rng, len(replanner.new_steps))]
        place, chance = moves.place_of(draft, step), uniform(goal.rng)
        moves.shift_route(mover, place, int(chance * chance * len(draft.wish)))
    elif kind < tuning.new_jobs + tuning.restoring:
        _restore(goal)
    else:
        return _mend(goal)
    return len(draft.wish)


@inlined
def _mend(goal: Goal) -> int:
    """From the first of a run of delayed steps, or from anywhere."""
    facts, draft, rng = goal.builder.facts, goal.builder.draft, goal.rng
    first, second = below(rng, facts.steps), below(rng, facts.steps)
    step = draft.order[first]
    if _delay(goal, draft.order[second]) > _delay(goal, step):
        first, step = second, draft.order[second]
    goal.tolerance = int(max(goal.usual_time, _delay(goal, step)) * exp(-2.5 * uniform(rng)))
    goal.mend_machine = facts.machine[draft.mode[step]] if below(rng, 2) else NONE
    if below(rng, 2):
        for place in range(first):
            other = draft.order[place]
            same = (
                goal.mend_machine == NONE or goal.mend_machine == facts.machine[draft.mode[other]]
            )
            if same and _delay(goal, other) > goal.tolerance:
                first = place
                break
    goal.mend_until = first + int(exp(uniform(rng) * log(4.0 * facts.steps)))
    return first


@inlined
def _delay(goal: Goal, step: int) -> int:
    facts = goal.builder.facts
    delay = goal.builder.draft.start[step] - facts.earlier_start[step]
    return delay if facts.earlier_machine[step] != NONE else 0


@inlined
def _restore(goal: Goal) -> None:
    """Put a step back on its machine of the plan in force, behind the step that it followed."""
    facts, draft = goal.builder.facts, goal.builder.draft
    for _ in range(_TRIES):
        step = facts.shared[below(goal.rng, len(facts.shared))]
        before, machine = facts.earlier_previous[step], facts.earlier_machine[step]
        away = facts.machine[draft.mode[step]] != machine
        early = before != NONE and draft.start[step] < draft.start[before]
        if facts.rank[step] < facts.steps or not (away or early):
            continue
        for mode in range(facts.first_mode[step], facts.first_mode[step + 1] * away):
            if facts.machine[mode] == machine:
                draft.mode[step] = mode
        variation.keep_possible(goal.varier, step)
        draft.marks[step] |= goal.varier.marks[step] & BEHIND
        if before != NONE:
            origin, target = moves.place_of(draft, step), moves.place_of(draft, before)
            lists.shift(goal.lister, draft, origin, target + (target < origin))
        return
