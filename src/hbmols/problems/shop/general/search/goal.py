"""The weighted sum that the local searches minimise, and their way to the archive."""

import numpy as np

from hbmols.native.chance import Rng
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems import local_search
from hbmols.problems.kernel import Current
from hbmols.problems.local_search import LocalSearch
from hbmols.problems.meter import elapsed, spent
from hbmols.problems.shop.general.graph import graph as graphs
from hbmols.problems.shop.general.graph import totals as sums
from hbmols.problems.shop.general.graph.graph import Graph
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
    kept_until: int  # the work that has paid for the plans that were kept


def new_goal(shop: Shop, graph: Graph, current: Current, rng: Rng) -> Goal:
    shortest = np.minimum.reduceat(shop.time, shop.first_mode[:-1])
    return Goal(
        graph=graph,
        current=current,
        rng=rng,
        local=local_search.new_local_search(len(current.costs) - 1),
        weights=zeros(len(graph.totals.values)),
        usual_time=max(1, shortest.mean()),
        usual_weight=max(1, shop.weight.mean()),
    )


@compiled
def take_weights(goal: Goal) -> None:
    for k in range(len(goal.local.weights)):
        goal.weights[goal.graph.totals.kinds[k]] = goal.local.weights[k]
    goal.weights[sums.VIOLATION] = TUNING.violation_change * usual_change(goal) / goal.usual_time


@compiled
def weigh(goal: Goal) -> float:
    """The weighted sum of the plan. Its costs are left in `current`."""
    goal.graph.meter.work += sums.write_costs(goal.graph.totals, goal.current.costs)
    total = goal.weights[sums.VIOLATION] * goal.graph.totals.values[sums.VIOLATION]
    for k in range(len(goal.local.weights)):
        total += goal.local.weights[k] * goal.current.costs[k]
    return total


@compiled
def offer(goal: Goal, surely: bool) -> None:
    """Offer the archive the plan that was weighed last."""
    meter = goal.graph.meter
    if (surely or goal.kept_until <= meter.work) and local_search.is_new(goal.local):
        graphs.write_list(goal.graph, goal.current.solution)
        local_search.keep(goal.local)
        paid = max(goal.kept_until, meter.work - _BURST)
        goal.kept_until = paid + _WORK_FOR_A_STEP_KEPT * goal.graph.steps * (not surely)


@compiled
def is_over(goal: Goal, until: float) -> bool:
    return spent(goal.graph.meter) or elapsed(goal.graph.meter) >= until


@inlined
def usual_change(goal: Goal) -> float:
    """About what it costs if one job ends a step's time later."""
    weights = goal.weights
    weighted = weights[sums.WEIGHTED_TARDINESS] + weights[sums.WEIGHTED_FLOWTIME]
    change = weighted * goal.usual_weight + weights[sums.TARDINESS] + weights[sums.FLOWTIME]
    change += TUNING.peak_change * (weights[sums.MAKESPAN] + weights[sums.MAX_TARDINESS])
    change += TUNING.peak_change * (
        weights[sums.CHANGEOVER] + weights[sums.WORKLOAD] + weights[sums.MAX_WORKLOAD]
    )
    return change * goal.usual_time + TUNING.late_change * weights[sums.LATE_JOBS]
