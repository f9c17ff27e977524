"""Anneals the queues of the best plan so far or of a dispatching rule's, whichever is better."""

from functools import partial

import numpy as np

from hbmols.native.chance import exp, log
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems.local_search import WORK_OF_A_MOVE, work_in_budget
from hbmols.problems.meter import elapsed
from hbmols.problems.shop.general.resources.plans import Listing
from hbmols.problems.shop.general.resources.queues import lists
from hbmols.problems.shop.general.resources.queues.choice import QueueChooser
from hbmols.problems.shop.general.resources.queues.queues import MOST_MOVES, Queues, new_queues
from hbmols.problems.shop.general.resources.queues.shifts import Shifter
from hbmols.problems.shop.general.resources.search.goal import Goal, job_cost
from hbmols.problems.shop.general.resources.search.on_queues import annealing, dispatching
from hbmols.problems.shop.general.resources.search.on_queues.annealing import QueueAnnealer
from hbmols.problems.shop.general.resources.search.on_queues.costs import new_costs, weigh
from hbmols.problems.shop.general.resources.search.on_queues.milestones import (
    new_milestones,
    set_milestones,
)
from hbmols.problems.shop.general.resources.search.on_queues.moves import new_proposer
from hbmols.problems.shop.general.resources.search.on_queues.rule_search import (
    RuleSearch,
    new_rule_search,
    search_rules,
    share_of_late_jobs,
)
from hbmols.problems.shop.general.resources.search.on_queues.tuning import TUNING

_WORK_ON_QUEUES = 3000  # of a move


class QueueSearch(State):
    goal: Goal
    queues: Queues
    rules: RuleSearch
    annealer: QueueAnnealer
    used: bool


def new_queue_search(listing: Listing, goal: Goal, oven_steps: Array) -> QueueSearch:
    queues, rng = new_queues(listing, goal.builder), goal.rng
    new_chooser = partial(
        QueueChooser, queues=queues, rng=rng, scarcity=goal.builder.chooser.scarcity
    )
    shifter = Shifter(
        queues=queues,
        chooser=new_chooser(thrift=1.0, noise=TUNING.noise * goal.usual_time, most=TUNING.choices),
        rng=rng,
        choosing=TUNING.choosing,
        leaving=TUNING.leaving,
        moves=zeros((MOST_MOVES, 3), np.int64),
    )
    costs, milestones = new_costs(goal, queues), new_milestones(queues)
    proposer = new_proposer(shifter, goal.usual_time, oven_steps)
    among_all = new_chooser(most=len(listing.shop.time) + len(queues.units))
    dispatcher = dispatching.new_queue_dispatcher(listing, costs, among_all, milestones)
    return QueueSearch(
        goal=goal,
        queues=queues,
        rules=new_rule_search(dispatcher),
        annealer=annealing.new_queue_annealer(costs, proposer, milestones),
        used=queues.handled and listing.shop.steps - len(listing.leading) >= TUNING.fewest_steps,
    )


@compiled
def search_queues(search: QueueSearch, until: float, with_rules: bool) -> bool:
    """From the builder's present plan, which must be the best. Returns whether it annealed."""
    goal, queues, annealer, local = search.goal, search.queues, search.annealer, search.goal.local
    if not (search.used and goal.feasible) or elapsed(queues.meter) >= until:
        return False
    if not lists.read(queues, goal.lister, goal.builder.present):
        return False
    work = (until - elapsed(queues.meter)) * work_in_budget(queues.meter)
    moves = work / (_WORK_ON_QUEUES if queues.meter.pace else WORK_OF_A_MOVE) / queues.facts.steps
    ampleness = exp(TUNING.ample_power * log(max(1.0, moves) / TUNING.ample_moves))
    if with_rules and local.held < 0:
        share = TUNING.share_for_late_jobs * share_of_late_jobs(goal)
        share = min(TUNING.most_for_rules, share + TUNING.rules_share / ampleness)
        cost = weigh(annealer.costs)
        set_milestones(annealer.milestones, goal)
        is_better = search_rules(search.rules, share * work, cost) < cost
        if not is_better and not lists.read(queues, goal.lister, goal.best):
            return False
    if not queues.meter.pace and moves < TUNING.fewest_moves:
        return False
    heat = min(TUNING.most_heat, TUNING.heat * ampleness) * _heat_by_cost(search)
    if local.warm:
        heat = min(heat, TUNING.warm_heat * ampleness)
    if local.held >= 0:
        heat = min(heat, TUNING.held_heat)
    cooling = max(TUNING.least_cooling, log(heat / TUNING.last_heat))
    annealing.anneal_queues(annealer, until, heat, cooling)
    return True


@inlined
def _heat_by_cost(search: QueueSearch) -> float:
    goal, totals, cost = search.goal, search.queues.totals, 0.0
    for job in range(len(totals.due)):
        cost += job_cost(goal, job, totals.completion[job])
        cost -= job_cost(goal, job, totals.release[job])
    each = cost / (len(totals.due) * max(goal.usual_change, 1e-300) * TUNING.usual_cost)
    return max(TUNING.by_cost[0], min(TUNING.by_cost[1], np.sqrt(max(0.0, each))))
