"""What the kernel of a general shop does with a weighted sum and a share of the budget.

It begins from the archive's plan or from a dispatching rule's, whichever is better. If a special
method handles the shop's features and the sum, that follows. Annealing takes the rest.
"""

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import Rng, exp, log, uniform
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems.kernel import Current
from hbmols.problems.local_search import WORK_OF_A_MOVE, work_in_budget
from hbmols.problems.meter import elapsed
from hbmols.problems.shop.general.graph import graph as graphs
from hbmols.problems.shop.general.graph import timing
from hbmols.problems.shop.general.graph import totals as sums
from hbmols.problems.shop.general.graph.trial import Trial
from hbmols.problems.shop.general.search import goal as goals
from hbmols.problems.shop.general.search.annealing.annealer import Annealer, anneal, new_annealer
from hbmols.problems.shop.general.search.dispatching import Dispatcher, new_dispatcher, search_rules
from hbmols.problems.shop.general.search.goal import Goal
from hbmols.problems.shop.general.search.job_order import (
    JobOrder,
    new_job_order,
    search_orders,
)
from hbmols.problems.shop.general.search.one_step.assignment import (
    Assigner,
    anneal_assignment,
    new_assigner,
)
from hbmols.problems.shop.general.search.one_step.sequence import (
    Sequencer,
    anneal_sequence,
    new_sequencer,
)
from hbmols.problems.shop.general.search.tabu import lateness, makespan
from hbmols.problems.shop.general.search.tabu.memetic import Memetic, evolve, new_memetic
from hbmols.problems.shop.general.search.tuning import TUNING
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.general.working_time import in_working_time
from hbmols.problems.shop.objectives import KINDS

ANNEALING, MAKESPAN_TABU, LATENESS_TABU, SEQUENCE, ASSIGNMENT = range(5)


class ShopSearch(State):
    goal: Goal
    dispatcher: Dispatcher
    job_order: JobOrder
    memetic: Memetic
    sequencer: Sequencer
    assigner: Assigner
    annealer: Annealer
    has_tabu: bool
    has_lateness_tabu: bool
    best: Array  # the list that one search hands to the next


def new_shop_search(shop: Shop, trial: Trial, current: Current, rng: Rng) -> ShopSearch:
    goal = goals.new_goal(shop, trial.graph, current, rng)
    undated = in_working_time(shop)
    graph = trial.graph
    if undated is not shop:
        graph = graphs.new_graph(undated, [KINDS[kind] for kind in graph.totals.kinds], graph.meter)
    has_lateness_tabu = undated.features in lateness.HANDLES
    return ShopSearch(
        goal=goal,
        dispatcher=new_dispatcher(shop, goal),
        job_order=new_job_order(undated, goal, graph),
        memetic=new_memetic(shop, goal, graph, has_lateness_tabu),
        sequencer=new_sequencer(undated, goal, graph),
        assigner=new_assigner(undated, goal, graph),
        annealer=new_annealer(goal, trial),
        has_tabu=undated.features in makespan.HANDLES,
        has_lateness_tabu=has_lateness_tabu,
        best=zeros(shop.steps, np.int32),
    )


@compiled
def improve_plan(search: ShopSearch) -> int:
    goal, graph, meter = search.goal, search.goal.graph, search.goal.graph.meter
    began, until = elapsed(meter), goal.local.until
    work = (until - began) * work_in_budget(meter)
    goals.take_weights(goal)
    cost = goals.weigh(goal)
    method = _method(search, cost, work)

    lanes.copy(goal.current.solution, search.best)
    share = min(TUNING.most_for_rules, TUNING.rules_share / _ampleness(graph, work))
    if method != ANNEALING or goal.local.held >= 0:
        share = TUNING.rules_before_own
    if search_rules(search.dispatcher, share * work, cost) < cost:
        graphs.write_list(graph, search.best)
    heat = _heat(goal, work)
    if method != ANNEALING:
        share = TUNING.own_share_alone if len(goal.local.weights) == 1 else TUNING.own_share
        _run(search, method, began + share * (until - began))
        heat = TUNING.polishing_heat
    _anneal(search, until, heat)
    return 0


@compiled
def _ampleness(graph: graphs.Graph, work: float) -> float:
    moves = max(1.0, work / WORK_OF_A_MOVE / graph.steps)
    return exp(TUNING.ample_power * log(moves / TUNING.ample_moves))


@compiled
def _heat(goal: Goal, work: float) -> float:
    ampleness, local = _ampleness(goal.graph, work), goal.local
    heat = min(TUNING.most_heat, TUNING.heat * ampleness)
    if len(local.weights) > 1:
        heat *= exp(-TUNING.heat_range * uniform(goal.rng))
    if local.warm:
        heat *= min(1.0, ampleness)
    return min(heat, TUNING.held_heat) if local.held >= 0 else heat


@compiled
def _anneal(search: ShopSearch, until: float, heat: float) -> None:
    timing.load(search.goal.graph, search.best)
    goals.weigh(search.goal)
    goals.offer(search.goal, True)
    anneal(search.annealer, until, heat, max(TUNING.least_cooling, log(heat / TUNING.last_heat)))


@inlined
def _method(search: ShopSearch, cost: float, work: float) -> int:
    goal, graph, weights = search.goal, search.goal.graph, search.goal.weights
    values, job_sums = graph.totals.values, 0.0
    for kind in range(2):  # each without and with weights
        job_sums += weights[sums.TARDINESS + kind] * values[sums.TARDINESS + kind]
        job_sums += weights[sums.FLOWTIME + kind] * values[sums.FLOWTIME + kind]
    if goal.local.held >= 0:
        return ANNEALING
    if search.sequencer.used and not weights[sums.LATE_JOBS] + weights[sums.MAX_TARDINESS]:
        return SEQUENCE
    if search.has_tabu and weights[sums.MAKESPAN] * values[sums.MAKESPAN] > TUNING.mostly * cost:
        return ASSIGNMENT if search.assigner.used else MAKESPAN_TABU
    ample = work > TUNING.work_for_lateness * graph.steps * graph.steps
    if search.has_lateness_tabu and ample and job_sums > TUNING.mostly_sums * cost:
        return LATENESS_TABU
    return ANNEALING


@inlined
def _run(search: ShopSearch, method: int, until: float) -> None:
    meter = search.goal.graph.meter
    began = elapsed(meter)
    if method == SEQUENCE:
        anneal_sequence(search.sequencer, search.best, until)
    elif method == ASSIGNMENT:
        anneal_assignment(search.assigner, search.best, until)
    else:
        if method == LATENESS_TABU:
            # Where most jobs can be on time, annealing is far ahead at first.
            span = TUNING.annealing_first * (until - began)
            _anneal(search, began + span, _heat(search.goal, span * work_in_budget(meter)))
            graphs.write_list(search.goal.graph, search.best)
        elif search.job_order.stages:
            span = TUNING.orders_share * (until - began)
            search_orders(search.job_order, search.best, began + span)
        evolve(search.memetic, search.best, until, method == MAKESPAN_TABU)
