"""Simulated annealing of a plan's sequences and machines, for any weighted sum."""

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import below, exp, uniform
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems.meter import elapsed, spent
from hbmols.problems.shop.general.graph import totals as sums
from hbmols.problems.shop.general.graph import trial as trials
from hbmols.problems.shop.general.graph.graph import sort_by_end
from hbmols.problems.shop.general.graph.trial import Trial
from hbmols.problems.shop.general.search import goal as goals
from hbmols.problems.shop.general.search.annealing.milestones import (
    Milestones,
    milestone_change,
    new_milestones,
    set_milestones,
)
from hbmols.problems.shop.general.search.annealing.plateaus import guidance
from hbmols.problems.shop.general.search.annealing.proposals import propose
from hbmols.problems.shop.general.search.annealing.rates import find_rates
from hbmols.problems.shop.general.search.annealing.tuning import TUNING
from hbmols.problems.shop.general.search.goal import Goal


class Annealer(State):
    goal: Goal
    trial: Trial
    milestones: Milestones
    cost: float
    changed: int  # how many steps have been timed anew since the rates were found
    critical: Array
    critical_count: int
    critical_share: float  # of the moves
    peaks: Array  # [kind]: the values when those were listed


def new_annealer(goal: Goal, trial: Trial) -> Annealer:
    return Annealer(
        goal=goal,
        trial=trial,
        milestones=new_milestones(goal.graph),
        critical=zeros(goal.graph.steps + 1, np.int32),
        peaks=zeros(len(goal.weights), np.int64),
    )


@compiled
def anneal(state: Annealer, until: float, heat: float, cooling: float) -> None:
    """From `heat` usual changes, the logarithm of the temperature falls by `cooling`."""
    goal, graph, meter = state.goal, state.goal.graph, state.goal.graph.meter
    began, gap = elapsed(meter), graph.steps // 3 + 1
    state.critical_share = TUNING.critical * (1 - TUNING.untimed * _untimed_share(goal))
    most_changed = TUNING.stale_after * graph.steps
    set_milestones(state.milestones, goal)
    while not goals.is_over(goal, until):
        done = (elapsed(meter) - began) / (until - began)
        quench = TUNING.quench * max(0.0, 1 - (1 - done) / TUNING.quench_share)
        temperature = heat * goal.usual_change * exp(-cooling * done - quench)
        state.milestones.scale = exp(-TUNING.fading * done - TUNING.quench_fading * quench)
        sort_by_end(graph, gap)
        state.cost, gap, state.changed = goals.weigh(goal), 1, 0
        lanes.copy(graph.totals.values, state.peaks)
        if goal.weights[sums.MAKESPAN] and state.peaks[sums.MAKESPAN] < state.milestones.finish:
            set_milestones(state.milestones, goal)
        state.critical_count = find_rates(state.trial, goal, state.milestones, state.critical)
        stale_at, evaluations = meter.work + TUNING.refresh * (graph.steps + 20), meter.evaluations
        while meter.work < stale_at and state.changed < most_changed and not spent(meter):
            _try_move(state, temperature)
        if meter.evaluations == evaluations:
            break  # no step can move
    goals.weigh(goal)
    goals.offer(goal, True)


@inlined
def _untimed_share(goal: Goal) -> float:
    """The part of the cost that every step bears, critical or not."""
    cost, untimed = goals.weigh(goal), 0.0
    for kind in range(sums.CHANGEOVER, sums.VIOLATION):
        untimed += goal.weights[kind] * goal.graph.totals.values[kind]
    return untimed / cost if cost > 0 else 0.0


@inlined
def _try_move(state: Annealer, temperature: float) -> None:
    """The uphill change to allow is drawn first, so that the timing can give up early."""
    goal, trial, meter = state.goal, state.trial, state.goal.graph.meter
    meter.work += 40
    trials.begin(trial)
    distance = int(TUNING.mean_distance * goals.exponential(goal))
    step, earlier = _draw_step(state)
    if not propose(trial, step, earlier, distance, goal.rng):
        return
    meter.evaluations += 1
    meter.work += 40 * trial.move_count
    allowed = temperature * goals.exponential(goal)
    if trials.retime(trial, allowed - _sequence_change(state)):
        cost = goals.weigh(goal)
        if cost <= goal.local.threshold:
            goals.offer(goal, False)
        guided = milestone_change(state.milestones, trial) + guidance(trial, goal, state.peaks)
        if cost - state.cost + guided <= allowed:
            state.cost = cost
            state.changed += trial.retimed_count
            return
    trials.undo(trial)


@inlined
def _draw_step(state: Annealer) -> tuple[int, bool]:
    """Any step, or either end of a critical arc; and whether it is to go earlier."""
    graph, rng = state.goal.graph, state.goal.rng
    earlier = below(rng, 2) == 0
    if not state.critical_count or uniform(rng) >= state.critical_share:
        return below(rng, graph.steps), earlier
    step = state.critical[below(rng, state.critical_count)]
    if uniform(rng) < TUNING.by_rate:
        other = state.critical[below(rng, state.critical_count)]
        step = other if state.trial.rate[other] > state.trial.rate[step] else step
    if not earlier and graph.previous[step] < graph.steps:
        step = graph.previous[step]
    return step, earlier == (uniform(rng) < TUNING.across)


@inlined
def _sequence_change(state: Annealer) -> float:
    """The change in what needs no timing, at the least."""
    weights, values, before = state.goal.weights, state.goal.graph.totals.values, state.trial.values
    change = weights[sums.CHANGEOVER] * (values[sums.CHANGEOVER] - before[sums.CHANGEOVER])
    change += weights[sums.WORKLOAD] * (values[sums.WORKLOAD] - before[sums.WORKLOAD])
    return change - weights[sums.MAX_WORKLOAD] * state.goal.usual_time
