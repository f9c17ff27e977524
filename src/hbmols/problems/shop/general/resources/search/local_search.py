"""What the kernel of a shop with resources does with a weighted sum and a share of the budget.

It begins from the archive's plan or from a rule's, whichever is better. Unless plans are built both
ways for the makespan, the search of queues follows, or else annealing of the jobs' order. Annealing
of the list's steps takes the rest.
"""

import numpy as np

from hbmols.native import lanes
from hbmols.native.state import Array, State, aligned, compiled, inlined
from hbmols.problems.kernel import Current
from hbmols.problems.meter import elapsed
from hbmols.problems.shop.general.graph.totals import MAKESPAN
from hbmols.problems.shop.general.resources.plans import Listing
from hbmols.problems.shop.general.resources.search import goal as goals
from hbmols.problems.shop.general.resources.search.annealing import anneal
from hbmols.problems.shop.general.resources.search.goal import Goal, tuned
from hbmols.problems.shop.general.resources.search.moves import new_mover
from hbmols.problems.shop.general.resources.search.on_queues.search import (
    QueueSearch,
    new_queue_search,
    search_queues,
)
from hbmols.problems.shop.general.resources.search.on_queues.tuning import TUNING
from hbmols.problems.shop.general.resources.search.replanning import Replanner, new_replanner
from hbmols.problems.shop.general.resources.search.rules import rule_orders
from hbmols.problems.shop.general.resources.serial import draft as drafts
from hbmols.problems.shop.general.resources.serial import lists
from hbmols.problems.shop.general.resources.serial.builder import MODE_AND_CREW
from hbmols.problems.shop.general.resources.variation import Varier

_MOSTLY, _CHEAP = 0.85, 0.3
_FIRST_LOOK, _LAST_LOOK, _LONGER_MATE = 8, 300, 1.5


class SerialSearch(State):
    goal: Goal
    replanner: Replanner
    on_queues: QueueSearch
    rules: Array  # [rule, place]


def new_search(listing: Listing, varier: Varier, current: Current) -> SerialSearch:
    goal = goals.new_goal(listing, varier, current)
    mover = new_mover(goal)
    return SerialSearch(
        goal=goal,
        replanner=new_replanner(mover),
        on_queues=new_queue_search(listing, goal, mover.oven_steps),
        rules=aligned(rule_orders(listing), np.int32),
    )


@compiled
def improve_plan(search: SerialSearch) -> int:
    goal, builder = search.goal, search.goal.builder
    began, until = elapsed(builder.meter), goal.local.until
    goal.both_ways = goal.reversible and _is_mostly_makespan(goal)
    tuning = tuned(goal)
    goals.take_weights(goal)
    drafts.copy(builder.present, goal.best)
    goal.best.cost = np.inf
    goals.go_to_best(goal)
    _follow_rules(search, began + tuning.rules * (until - began))
    goals.go_to_best(goal)
    # Plans are made anew, or whole jobs moved, only if changing every step would cost little.
    is_free = goal.change_weight * len(builder.facts.shared) <= _CHEAP * goal.best.cost
    in_force, heat = len(builder.facts.shared) > 0, np.inf
    stop = began + (TUNING.share_in_force if in_force else TUNING.share) * (until - began)
    if not goal.both_ways and search_queues(search.on_queues, stop, is_free):
        heat = heat if in_force else TUNING.polishing_heat
    elif tuning.jobs and is_free:
        goals.go_to_best(goal)
        _wish_by_jobs(goal)
        anneal(search.replanner, began + tuning.jobs * (until - began), True, heat)
    goals.go_to_best(goal)
    anneal(search.replanner, until, False, heat)
    return 0


@inlined
def _is_mostly_makespan(goal: Goal) -> bool:
    own = total = 0.0
    for k in range(len(goal.local.weights)):
        total += goal.local.weights[k] * abs(goal.current.costs[k])
        if goal.builder.totals.kinds[k] == MAKESPAN:
            own = goal.local.weights[k] * goal.current.costs[k]
    return own > _MOSTLY * total


@inlined
def _follow_rules(search: SerialSearch, until: float) -> None:
    """Each as it is, and the best with loads that are gathered from ever further ahead."""
    goal, best, least = search.goal, 0, np.inf
    for rule in range(len(search.rules)):
        if not rule or not goals.is_over(goal, until):
            _follow_rule(goal, search.rules[rule], 0)
            if goal.builder.draft.cost < least:
                best, least = rule, goal.builder.draft.cost
    ahead = _FIRST_LOOK
    while ahead < min(len(search.replanner.mover.oven_steps), _LAST_LOOK) and not goals.is_over(
        goal, until
    ):
        _follow_rule(goal, search.rules[best], ahead)
        ahead *= 2


@compiled
def _follow_rule(goal: Goal, steps: Array, ahead: int) -> None:
    """A step in an oven shares its load with those of the next `ahead` that are not much longer."""
    facts, draft, ovens, count = goal.builder.facts, goal.builder.draft, goal.lister.stack, 0
    drafts.copy(goal.best, draft)
    lanes.copy(steps, draft.wish)
    for place in range(len(steps)):
        step = ovens[count] = steps[place]
        draft.mate[step], draft.marks[step] = step, 0
        count += facts.holds[facts.machine[draft.mode[step]]] > 0
    for index in range(count):
        step, time = ovens[index], facts.time[draft.mode[ovens[index]]]
        room = facts.holds[facts.machine[draft.mode[step]]] - facts.size[step]
        for later in range(index + 1, min(count, index + 1 + ahead) * (draft.mate[step] == step)):
            other = ovens[later]
            fits = draft.mate[other] == other and facts.size[other] <= room
            fits &= facts.time[draft.mode[other]] <= _LONGER_MATE * time
            if fits and drafts.can_share(facts, draft, step, other):
                drafts.join_ring(draft, other, step)
                room -= facts.size[other]
    goals.build_anew(goal, MODE_AND_CREW)


@compiled
def _wish_by_jobs(goal: Goal) -> None:
    """Stand on the present plan's loads, with the jobs wished one after another."""
    facts, draft = goal.builder.facts, goal.builder.draft
    drafts.copy(goal.builder.present, draft)
    changes = 0
    for place in range(1, facts.steps):
        changes += facts.job[draft.wish[place]] != facts.job[draft.wish[place - 1]]
    if changes < len(facts.release):
        return
    for step in range(facts.steps):
        draft.wish[step], draft.marks[step] = step, 0
        goal.lister.key[step] = draft.end[facts.first_step[facts.job[step] + 1] - 1]
    lists.sort_wishes(goal.lister, draft)
    goals.build_anew(goal, MODE_AND_CREW)
