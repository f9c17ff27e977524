"""What the kernel of a general shop does with a weighted sum and a share of the budget.

It begins from the archive's plan or from a dispatching rule's, whichever is better. Where the
makespan is nearly all that counts, tabu search follows. Annealing takes the rest.
"""

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import Rng, exp, log, uniform
from hbmols.native.state import Array, State, compiled, zeros
from hbmols.problems.kernel import Current
from hbmols.problems.local_search import WORK_OF_A_MOVE, work_in_budget
from hbmols.problems.meter import elapsed
from hbmols.problems.shop.general.graph import graph as graphs
from hbmols.problems.shop.general.graph import timing
from hbmols.problems.shop.general.graph.totals import MAKESPAN
from hbmols.problems.shop.general.graph.trial import Trial
from hbmols.problems.shop.general.search import goal as goals
from hbmols.problems.shop.general.search.annealing.annealer import Annealer, anneal, new_annealer
from hbmols.problems.shop.general.search.dispatching import Dispatcher, new_dispatcher, search_rules
from hbmols.problems.shop.general.search.goal import Goal
from hbmols.problems.shop.general.search.makespan import tabu
from hbmols.problems.shop.general.search.makespan.job_order import (
    JobOrder,
    new_job_order,
    search_orders,
)
from hbmols.problems.shop.general.search.makespan.memetic import Memetic, evolve, new_memetic
from hbmols.problems.shop.general.search.tuning import TUNING
from hbmols.problems.shop.general.shop import Shop


class ShopSearch(State):
    goal: Goal
    dispatcher: Dispatcher
    job_order: JobOrder
    memetic: Memetic
    annealer: Annealer
    has_tabu: bool
    best: Array  # the list that one search hands to the next


def new_shop_search(shop: Shop, trial: Trial, current: Current, rng: Rng) -> ShopSearch:
    goal = goals.new_goal(shop, trial.graph, current, rng)
    return ShopSearch(
        goal=goal,
        dispatcher=new_dispatcher(shop, goal),
        job_order=new_job_order(shop, goal),
        memetic=new_memetic(goal),
        annealer=new_annealer(goal, trial),
        has_tabu=shop.features in tabu.HANDLES,
        best=zeros(shop.steps, np.int32),
    )


@compiled
def improve_plan(search: ShopSearch) -> int:
    goal, graph, meter = search.goal, search.goal.graph, search.goal.graph.meter
    began, until = elapsed(meter), goal.local.until
    work = (until - began) * work_in_budget(meter)
    ampleness = exp(
        TUNING.ample_power * log(max(1.0, work / WORK_OF_A_MOVE / graph.steps) / TUNING.ample_moves)
    )
    goals.take_weights(goal)
    cost = goals.weigh(goal)
    by_paths = (
        goal.weights[MAKESPAN] * graph.totals.values[MAKESPAN] > TUNING.mostly_makespan * cost
    )
    by_paths &= search.has_tabu

    lanes.copy(goal.current.solution, search.best)
    share = (
        TUNING.rules_before_tabu
        if by_paths
        else min(TUNING.most_for_rules, TUNING.rules_share / ampleness)
    )
    if search_rules(search.dispatcher, share * work, cost) < cost:
        graphs.write_list(graph, search.best)
    alone = len(goal.local.weights) == 1
    heat = min(TUNING.most_heat, TUNING.heat * ampleness) * exp(
        -TUNING.heat_range * uniform(goal.rng) * (not alone)
    )
    if by_paths:
        span, heat = (
            (until - began) * (1.0 if alone else TUNING.makespan_share),
            TUNING.polishing_heat,
        )
        if search.job_order.stages:
            search_orders(search.job_order, search.best, began + TUNING.orders_share * span)
        evolve(search.memetic, search.best, began + span)
    timing.load(graph, search.best)
    anneal(search.annealer, until, heat, max(TUNING.least_cooling, log(heat / TUNING.last_heat)))
    return 0
