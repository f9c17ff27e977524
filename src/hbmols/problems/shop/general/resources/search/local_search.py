"""What the kernel of a shop with resources does with a weighted sum and a share of the budget.

It begins from the archive's plan or from a rule's, whichever is better. Where the makespan is
nearly all that counts and time can be reversed, a population follows, and otherwise annealing of
the jobs' order. Annealing of single steps takes the rest.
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
from hbmols.problems.shop.general.resources.search.moves import Mover, new_mover
from hbmols.problems.shop.general.resources.search.population import (
    Population,
    evolve,
    new_population,
)
from hbmols.problems.shop.general.resources.search.rules import rule_orders
from hbmols.problems.shop.general.resources.serial import draft as drafts
from hbmols.problems.shop.general.resources.serial import lists
from hbmols.problems.shop.general.resources.serial.builder import MODE_AND_CREW
from hbmols.problems.shop.general.resources.variation import Varier

_MOSTLY, _CHEAP = 0.85, 0.3


class SerialSearch(State):
    goal: Goal
    mover: Mover
    population: Population
    rules: Array  # [rule, place]


def new_search(listing: Listing, varier: Varier, current: Current) -> SerialSearch:
    goal = goals.new_goal(listing, varier, current)
    return SerialSearch(
        goal=goal,
        mover=new_mover(goal),
        population=new_population(goal),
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
    for rule in range(len(search.rules)):
        if not goals.is_over(goal, began + tuning.rules * (until - began) if rule else until):
            _follow_rule(goal, search.rules[rule])
    goals.go_to_best(goal)
    if tuning.population:
        evolve(search.population, began + tuning.population * (until - began))
    # Whole jobs are moved only if changing every step would cost little.
    if tuning.jobs and goal.change_weight * len(builder.facts.shared) <= _CHEAP * goal.best.cost:
        _wish_by_jobs(goal)
        anneal(search.mover, began + tuning.jobs * (until - began), True)
    goals.go_to_best(goal)
    anneal(search.mover, until, False)
    return 0


@inlined
def _is_mostly_makespan(goal: Goal) -> bool:
    own = total = 0.0
    for k in range(len(goal.local.weights)):
        total += goal.local.weights[k] * abs(goal.current.costs[k])
        if goal.builder.totals.kinds[k] == MAKESPAN:
            own = goal.local.weights[k] * goal.current.costs[k]
    return own > _MOSTLY * total


@compiled
def _follow_rule(goal: Goal, steps: Array) -> None:
    draft = goal.builder.draft
    drafts.copy(goal.best, draft)
    lanes.copy(steps, draft.wish)
    for step in range(len(steps)):
        draft.mate[step], draft.marks[step] = step, 0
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
