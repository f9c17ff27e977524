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
from hbmols.problems.shop.general.search import goal as goals
from hbmols.problems.shop.general.search import graph as graphs
from hbmols.problems.shop.general.search.annealing import Annealer, anneal, new_annealer
from hbmols.problems.shop.general.search.dispatching import Dispatcher, new_dispatcher, search_rules
from hbmols.problems.shop.general.search.goal import Goal
from hbmols.problems.shop.general.search.job_order import JobOrder, new_job_order, search_orders
from hbmols.problems.shop.general.search.memetic import Memetic, evolve, new_memetic
from hbmols.problems.shop.general.search.totals import MAKESPAN
from hbmols.problems.shop.general.search.trial import Trial
from hbmols.problems.shop.general.shop import Shop

# A *sweep* is a move of annealing for each step. With this many, the rules get this share of the
# work, and annealing starts at up to this heat. With fewer, the rules get more, and it is colder.
_AMPLE_SWEEPS, _RULES_SHARE, _MOST_FOR_RULES, _HEAT = 3000, 0.2, 0.6, 2.0
# The best heat differs by shop, so each run's logarithm is lower by a random part of _HEAT_RANGE.
_MOST_HEAT, _HEAT_RANGE, _LAST_HEAT, _POLISHING_HEAT = 5.0, 3.4, 0.1, 0.03
# Shares for the makespan: of orders of jobs, and of both searches if other objectives count too.
_ORDERS_SHARE, _MAKESPAN_SHARE = 0.75, 0.7


class ShopSearch(State):
    goal: Goal
    dispatcher: Dispatcher
    job_order: JobOrder
    memetic: Memetic
    annealer: Annealer
    best: Array  # the list that one search hands to the next


def new_shop_search(shop: Shop, trial: Trial, current: Current, rng: Rng) -> ShopSearch:
    goal = goals.new_goal(shop, trial.graph, current, rng)
    return ShopSearch(
        goal=goal,
        dispatcher=new_dispatcher(shop, goal),
        job_order=new_job_order(shop, goal),
        memetic=new_memetic(goal),
        annealer=new_annealer(goal, trial),
        best=zeros(shop.steps, np.int32),
    )


@compiled
def improve_plan(search: ShopSearch) -> int:
    goal, graph, meter = search.goal, search.goal.graph, search.goal.graph.meter
    began, until = elapsed(meter), goal.local.until
    work = (until - began) * work_in_budget(meter)
    ampleness = exp(0.7 * log(max(1.0, work / WORK_OF_A_MOVE / graph.steps) / _AMPLE_SWEEPS))
    goals.take_weights(goal)
    cost = goals.weigh(goal)
    by_paths = goal.weights[MAKESPAN] * graph.totals.values[MAKESPAN] > 0.9 * cost
    by_paths &= not graph.dated and not graph.linked

    lanes.copy(goal.current.solution, search.best)
    share = 0.01 if by_paths else min(_MOST_FOR_RULES, _RULES_SHARE / ampleness)
    if search_rules(search.dispatcher, share * work, cost) < cost:
        graphs.write_list(graph, search.best)
    alone = len(goal.local.weights) == 1
    heat = min(_MOST_HEAT, _HEAT * ampleness) * exp(-_HEAT_RANGE * uniform(goal.rng) * (not alone))
    if by_paths:
        span, heat = (until - began) * (1.0 if alone else _MAKESPAN_SHARE), _POLISHING_HEAT
        if search.job_order.stages:
            search_orders(search.job_order, search.best, began + _ORDERS_SHARE * span)
        evolve(search.memetic, search.best, began + span)
    graphs.load(graph, search.best)
    anneal(search.annealer, until, heat, max(0.5, log(heat / _LAST_HEAT)))
    return 0
