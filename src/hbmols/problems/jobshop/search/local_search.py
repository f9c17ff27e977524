"""What the kernel of a general shop does with a weighted sum and a share of the budget."""

from hbmols.native import lanes
from hbmols.native.chance import Rng
from hbmols.native.state import Array, State, compiled, zeros
from hbmols.problems.jobshop.search import goal as goals
from hbmols.problems.jobshop.search import graph as graphs
from hbmols.problems.jobshop.search.annealing import Annealer, anneal, new_annealer
from hbmols.problems.jobshop.search.dispatching import Dispatcher, new_dispatcher, search_rules
from hbmols.problems.jobshop.search.goal import Goal
from hbmols.problems.jobshop.search.job_order import JobOrder, new_job_order, search_orders
from hbmols.problems.jobshop.search.memetic import Memetic, evolve, new_memetic
from hbmols.problems.jobshop.search.totals import MAKESPAN
from hbmols.problems.jobshop.search.trial import Trial
from hbmols.problems.jobshop.shop import Shop
from hbmols.problems.kernel import Current
from hbmols.problems.meter import elapsed


class ShopSearch(State):
    goal: Goal
    dispatcher: Dispatcher
    annealer: Annealer
    job_order: JobOrder
    memetic: Memetic
    start: Array


def new_shop_search(shop: Shop, trial: Trial, current: Current, rng: Rng) -> ShopSearch:
    goal = goals.new_goal(shop, trial.graph, current, rng)
    return ShopSearch(
        goal=goal,
        dispatcher=new_dispatcher(shop, goal),
        annealer=new_annealer(goal, trial),
        job_order=new_job_order(shop, goal),
        memetic=new_memetic(goal),
        start=zeros(shop.steps, "int32"),
    )


@compiled
def improve_plan(search: ShopSearch) -> int:
    goal, graph = search.goal, search.goal.graph
    began, until = elapsed(graph.meter), goal.local.until
    goals.take_weights(goal)
    cost = goals.weigh(goal)
    lanes.copy(goal.current.solution, search.start)
    by_paths = (
        not graph.dated
        and not graph.linked
        and goal.weights[MAKESPAN] * graph.totals.values[MAKESPAN] > 0.9 * cost
    )
    share = 0.01 if by_paths else graph.tune[10]
    if search_rules(search.dispatcher, began + share * (until - began)) < cost:
        graphs.write_list(graph, search.start)
    if by_paths:
        if search.job_order.stages:
            search_orders(search.job_order, search.start, began + graph.tune[56] * (until - began))
        evolve(search.memetic, search.start, began + (1 - graph.tune[57]) * (until - began))
    graphs.load(graph, search.start)
    anneal(search.annealer, until, graph.tune[11], graph.tune[12])
    return 0
