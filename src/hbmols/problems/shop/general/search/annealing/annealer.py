"""Simulated annealing of a plan's sequences and machines, for any weighted sum."""

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import DRAWS, below, exp, table_of_draws, uniform
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems.meter import elapsed, spent
from hbmols.problems.shop.general.graph import totals as sums
from hbmols.problems.shop.general.graph import trial as trials
from hbmols.problems.shop.general.graph.trial import Trial
from hbmols.problems.shop.general.search import goal as goals
from hbmols.problems.shop.general.search.annealing.plateaus import guidance
from hbmols.problems.shop.general.search.annealing.proposals import propose
from hbmols.problems.shop.general.search.annealing.slack import find_slack, sort_by_end
from hbmols.problems.shop.general.search.annealing.tuning import TUNING
from hbmols.problems.shop.general.search.goal import Goal


class Annealer(State):
    goal: Goal
    trial: Trial
    cost: float
    critical: Array
    critical_count: int
    peaks: Array  # [kind]: the values when those were listed
    exponentials: Array  # draws of that distribution


def new_annealer(goal: Goal, trial: Trial) -> Annealer:
    return Annealer(
        goal=goal,
        trial=trial,
        critical=zeros(goal.graph.steps + 1, np.int32),
        peaks=zeros(len(goal.weights), np.int64),
        exponentials=table_of_draws(lambda share: -np.log(share), 0),
    )


@compiled
def anneal(state: Annealer, until: float, heat: float, cooling: float) -> None:
    """From `heat` usual changes, the logarithm of the temperature falls by `cooling`."""
    goal, graph, meter = state.goal, state.goal.graph, state.goal.graph.meter
    began, gap = elapsed(meter), graph.steps // 3 + 1
    while not goals.is_over(goal, until):
        done = (elapsed(meter) - began) / (until - began)
        quench = TUNING.quench * max(0.0, 1 - (1 - done) / TUNING.quench_share)
        temperature = heat * goals.usual_change(goal) * exp(-cooling * done - quench)
        sort_by_end(graph, gap)
        state.cost, gap = goals.weigh(goal), 1
        lanes.copy(graph.totals.values, state.peaks)
        state.critical_count = find_slack(state.trial, goal, state.critical)
        stale_at, evaluations = meter.work + TUNING.refresh * (graph.steps + 20), meter.evaluations
        while meter.work < stale_at and not spent(meter):
            _try_move(state, temperature)
        if meter.evaluations == evaluations:
            break  # no step can move
    goals.weigh(goal)
    goals.offer(goal, True)


@inlined
def _try_move(state: Annealer, temperature: float) -> None:
    """The uphill change to allow is drawn first, so that the timing can give up early."""
    goal, trial, meter = state.goal, state.trial, state.goal.graph.meter
    meter.work += 40
    trials.begin(trial)
    if not propose(
        trial, _draw_step(state), int(TUNING.mean_distance * _exponential(state)), goal.rng
    ):
        return
    meter.evaluations += 1
    meter.work += 40 * trial.move_count
    allowed = temperature * _exponential(state)
    if trials.retime(trial, allowed + temperature - _sequence_change(state)):
        cost = goals.weigh(goal)
        if cost <= goal.local.threshold:
            goals.offer(goal, False)
        if cost - state.cost + guidance(trial, goal, state.peaks) <= allowed:
            state.cost = cost
            return
    trials.undo(trial)


@inlined
def _exponential(state: Annealer) -> float:
    return state.exponentials[below(state.goal.rng, DRAWS)]


@inlined
def _draw_step(state: Annealer) -> int:
    """Any step, or either end of a critical arc."""
    graph, rng = state.goal.graph, state.goal.rng
    if not state.critical_count or uniform(rng) >= TUNING.critical:
        return below(rng, graph.steps)
    step = state.critical[below(rng, state.critical_count)]
    return graph.previous[step] if below(rng, 2) and graph.previous[step] < graph.steps else step


@inlined
def _sequence_change(state: Annealer) -> float:
    """The change in what needs no timing, at the least."""
    weights, values, before = state.goal.weights, state.goal.graph.totals.values, state.trial.values
    change = weights[sums.CHANGEOVER] * (values[sums.CHANGEOVER] - before[sums.CHANGEOVER])
    change += weights[sums.WORKLOAD] * (values[sums.WORKLOAD] - before[sums.WORKLOAD])
    return change - weights[sums.MAX_WORKLOAD] * state.goal.usual_time
