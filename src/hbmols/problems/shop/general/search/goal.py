"""The weighted sum that the local searches minimise, and their way to the archive."""

import numpy as np

from hbmols.native.chance import DRAWS, Rng, below, table_of_draws
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems import local_search
from hbmols.problems.kernel import Current
from hbmols.problems.local_search import LocalSearch
from hbmols.problems.meter import elapsed, spent
from hbmols.problems.shop.general.graph import graph as graphs
from hbmols.problems.shop.general.graph import totals as sums
from hbmols.problems.shop.general.graph.graph import Graph
from hbmols.problems.shop.general.graph.totals import Totals
from hbmols.problems.shop.general.search.tuning import TUNING
from hbmols.problems.shop.general.shop import Shop

# Writing a plan down takes far longer than a move, and nearly every step of a descent is new to
# the archive. So writing gets at most a share of the work, with room for a burst.
_WORK_FOR_A_STEP_KEPT, _BURST = 120, 3_000_000


class Goal(State):
    graph: Graph
    current: Current
    rng: Rng
    local: LocalSearch
    weights: Array  # [kind]
    usual_time: float  # of a step
    usual_weight: float  # of a job
    exponentials: Array  # draws of that distribution
    usual_change: float  # about what it costs if one job ends a step's time later
    kept_until: int  # the work that has paid for the plans that were kept


def new_goal(shop: Shop, graph: Graph, current: Current, rng: Rng) -> Goal:
    shortest = np.minimum.reduceat(shop.time, shop.first_mode[:-1])
    return Goal(
        graph=graph,
        current=current,
        rng=rng,
        local=local_search.new_local_search(len(current.costs) - 1),
        weights=zeros(len(graph.totals.values)),
        exponentials=table_of_draws(lambda share: -np.log(share), 0),
        usual_time=max(1, shortest.mean()),
        usual_weight=max(1, shop.weight.mean()),
    )


@compiled
def take_weights(goal: Goal) -> None:
    local, kinds = goal.local, goal.graph.totals.kinds
    for k in range(len(local.weights)):
        goal.weights[kinds[k]] = local.weights[k] * (k != local.held)
    goal.usual_change = _usual_change(goal)
    goal.weights[sums.VIOLATION] = TUNING.violation_change * goal.usual_change / goal.usual_time
    if local.held >= 0:
        goal.weights[kinds[local.held]] = local.weights[local.held]


@inlined
def weigh(goal: Goal) -> float:
    """The weighted sum of the plan. Its costs are left in `current`."""
    return weigh_totals(goal, goal.graph.totals, goal.current.costs)


@compiled
def weigh_totals(goal: Goal, totals: Totals, costs: Array) -> float:
    goal.graph.meter.work += sums.write_costs(totals, costs)
    total = goal.weights[sums.VIOLATION] * totals.values[sums.VIOLATION]
    for k in range(len(goal.local.weights)):
        total += goal.local.weights[k] * costs[k]
    return total


@inlined
def price_of_lateness(goal: Goal, job: int) -> float:
    """What a tick of the job's lateness adds to the sums."""
    weighted = goal.weights[sums.WEIGHTED_TARDINESS] * goal.graph.totals.weight[job]
    return goal.weights[sums.TARDINESS] + weighted


@inlined
def price_of_time(goal: Goal, job: int) -> float:
    weighted = goal.weights[sums.WEIGHTED_FLOWTIME] * goal.graph.totals.weight[job]
    return goal.weights[sums.FLOWTIME] + weighted


@inlined
def rate_of_job(goal: Goal, totals: Totals, job: int) -> float:
    """What it would save if the job were complete a tick sooner."""
    weights, values, end = goal.weights, totals.values, totals.completion[job]
    rate = price_of_time(goal, job) + weights[sums.MAKESPAN] * (end == values[sums.MAKESPAN])
    rate += weights[sums.VIOLATION] * (end > totals.deadline[job])
    if end > totals.due[job]:
        rate += price_of_lateness(goal, job)
        rate += weights[sums.LATE_JOBS] * TUNING.late_rate / goal.usual_time
        rate += weights[sums.MAX_TARDINESS] * (end - totals.due[job] == values[sums.MAX_TARDINESS])
    return rate


@compiled
def offer(goal: Goal, surely: bool) -> None:
    """Offer the archive the plan that was weighed last."""
    meter = goal.graph.meter
    if (surely or goal.kept_until <= meter.work) and local_search.is_new(goal.local):
        graphs.write_list(goal.graph, goal.current.solution)
        local_search.keep(goal.local)
        paid = max(goal.kept_until, meter.work - _BURST)
        goal.kept_until = paid + _WORK_FOR_A_STEP_KEPT * goal.graph.steps * (not surely)


@inlined
def exponential(goal: Goal) -> float:
    return goal.exponentials[below(goal.rng, DRAWS)]


@compiled
def is_over(goal: Goal, until: float) -> bool:
    return spent(goal.graph.meter) or elapsed(goal.graph.meter) >= until


@inlined
def _usual_change(goal: Goal) -> float:
    weights = goal.weights
    weighted = weights[sums.WEIGHTED_TARDINESS] + weights[sums.WEIGHTED_FLOWTIME]
    change = weighted * goal.usual_weight + weights[sums.TARDINESS] + weights[sums.FLOWTIME]
    change += TUNING.peak_change * (weights[sums.MAKESPAN] + weights[sums.MAX_TARDINESS])
    change += TUNING.peak_change * (
        weights[sums.CHANGEOVER] + weights[sums.WORKLOAD] + weights[sums.MAX_WORKLOAD]
    )
    return change * goal.usual_time + TUNING.late_change * weights[sums.LATE_JOBS]
