"""The weighted sum of the queues' plan, and its way to the serial builder and the archive."""

import numpy as np

from hbmols.native.state import Array, State, compiled, zeros
from hbmols.problems import local_search
from hbmols.problems.shop.general.graph import totals as sums
from hbmols.problems.shop.general.resources.data import NONE
from hbmols.problems.shop.general.resources.queues import lists
from hbmols.problems.shop.general.resources.queues.queues import Queues
from hbmols.problems.shop.general.resources.search import goal as goals
from hbmols.problems.shop.general.resources.search.goal import Goal
from hbmols.problems.shop.general.resources.serial.builder import NOTHING

# Building a plan takes far longer than a move, and nearly every step of a descent is new to the
# archive. So building gets at most a share of the work, with room for a burst.
_WORK_FOR_A_STEP_KEPT, _BURST = 3000, 10_000_000


class Costs(State):
    goal: Goal
    queues: Queues
    values: Array  # the objectives and the violation, when they were last weighed
    kept_until: int  # the work that has paid for the plans that were built


def new_costs(goal: Goal, queues: Queues) -> Costs:
    return Costs(goal=goal, queues=queues, values=zeros(len(goal.current.costs), np.float64))


@compiled
def weigh(costs: Costs) -> float:
    goal, queues, values = costs.goal, costs.queues, costs.values
    queues.meter.work += sums.write_costs(queues.totals, values)
    if goal.builder.changes_at != NONE:
        values[goal.builder.changes_at] = queues.change_count[0]
    return goals.weigh_costs(goal, values)


@compiled
def offer(costs: Costs, surely: bool) -> None:
    """Have the builder time the plan that was weighed last, if the archive may want it."""
    goal, meter = costs.goal, costs.queues.meter
    if not surely:
        if costs.kept_until > meter.work:
            return
        for k in range(len(costs.values)):
            goal.current.costs[k] = costs.values[k] * (k < len(goal.local.weights))
        if not local_search.is_new(goal.local):
            return
        paid = max(costs.kept_until, meter.work - _BURST)
        costs.kept_until = paid + _WORK_FOR_A_STEP_KEPT * costs.queues.facts.steps
    lists.write(costs.queues, goal.builder.draft)
    goals.build_anew(goal, NOTHING)
