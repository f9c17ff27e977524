"""Simulated annealing of a plan's sequences and machines, for any weighted sum."""

import numpy as np

from hbmols.native.chance import DRAWS, below, exp, table_of_draws, uniform
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems.jobshop.search import goal as goals
from hbmols.problems.jobshop.search import graph as graphs
from hbmols.problems.jobshop.search import totals as sums
from hbmols.problems.jobshop.search import trial as trials
from hbmols.problems.jobshop.search.goal import Goal
from hbmols.problems.jobshop.search.graph import Graph
from hbmols.problems.jobshop.search.slack import find_slack, sort_by_end
from hbmols.problems.jobshop.search.trial import MOST_MOVES, Trial
from hbmols.problems.meter import elapsed, spent


class Annealer(State):
    goal: Goal
    trial: Trial
    critical: Array
    critical_count: int
    exponentials: Array


def new_annealer(goal: Goal, trial: Trial) -> Annealer:
    return Annealer(
        goal=goal,
        trial=trial,
        critical=zeros(goal.graph.steps + 1, "int32"),
        exponentials=table_of_draws(lambda share: -np.log(share), 0),
    )


@compiled
def anneal(state: Annealer, until: float, heat: float, cooling: float) -> None:
    """From `heat` usual changes, the logarithm of the temperature falls by `cooling`."""
    goal, trial, graph, meter = state.goal, state.trial, state.goal.graph, state.goal.graph.meter
    began, cost = elapsed(meter), goals.weigh(goal)
    sort_by_end(graph, graph.steps // 3 + 1)
    while not goals.is_over(goal, until):
        done = (elapsed(meter) - began) / (until - began)
        temperature = (
            heat * goals.usual_change(goal) * exp(-cooling * done - 20 * max(0.0, done - 0.93))
        )
        sort_by_end(graph, 1)
        state.critical_count = find_slack(trial, goal, state.critical)
        stale_at, evaluations = meter.work + graph.tune[0] * (graph.steps + 20), meter.evaluations
        while meter.work < stale_at and not spent(meter):
            meter.work += 40
            trials.begin(trial)
            if not _propose(state):
                continue
            meter.evaluations += 1
            meter.work += 40 * trial.move_count
            allowed = temperature * state.exponentials[below(goal.rng, DRAWS)]
            if trials.retime(
                trial, (allowed - _sequence_change(state)) + graph.tune[1] * temperature
            ):
                tried = goals.weigh(goal)
                if tried <= goal.local.threshold:
                    goals.offer(goal, False)
                if tried - cost <= allowed:
                    cost = tried
                    continue
            trials.undo(trial)
        if meter.evaluations == evaluations:
            break  # no step can move
    goals.weigh(goal)
    goals.offer(goal, True)


@inlined
def _sequence_change(state: Annealer) -> float:
    """The change in what needs no timing, at the least."""
    weights, values, before = state.goal.weights, state.goal.graph.totals.values, state.trial.values
    change = weights[sums.CHANGEOVER] * (values[sums.CHANGEOVER] - before[sums.CHANGEOVER])
    change += weights[sums.WORKLOAD] * (values[sums.WORKLOAD] - before[sums.WORKLOAD])
    return change - weights[sums.MAX_WORKLOAD] * state.goal.usual_time


@inlined
def _propose(state: Annealer) -> bool:
    graph, rng = state.goal.graph, state.goal.rng
    step = below(rng, graph.steps)
    if state.critical_count and uniform(rng) < graph.tune[2]:
        step = state.critical[below(rng, state.critical_count)]
        if below(rng, 2) and graph.previous[step] < graph.steps:
            step = graph.previous[step]
    mode = (
        graphs.random_mode(graph, step, rng) if uniform(rng) < graph.tune[3] else graph.mode[step]
    )
    first = last = step
    if graph.changing and uniform(rng) < graph.tune[4]:
        first, last = _batch_around(graph, step, below(rng, 3))
    before, after = graph.previous[first], graph.following[last]
    distance = int(graph.tune[5] * state.exponentials[below(rng, DRAWS)])
    if mode == graph.mode[step]:
        distance += 1
    else:
        start = graph.end[first] - below(rng, graph.time[first] + 1)
        if uniform(rng) < graph.tune[6]:
            start = graphs.ready_at(graph, first)
        before = graphs.last_ending_by(graph, mode, start)
        after = graph.following[before]
        if first == last and uniform(rng) < graph.tune[7]:
            return _exchange(state.trial, mode, after)
        distance = int(distance * graph.tune[8])
    earlier = below(rng, 2)
    joining = graph.changing and uniform(rng) < graph.tune[9]
    for passed in range(30):
        if passed >= distance and not (
            joining and _adds_changeover(graph, graph.mode_machine[mode], before, step, after)
        ):
            break
        if (before if earlier else after) >= graph.steps:
            if not passed and distance:
                return False
            break
        if earlier:
            before, after = graph.previous[before], before
        else:
            before, after = after, graph.following[after]
    return _shift(state.trial, first, last, before, after)


@inlined
def _adds_changeover(graph: Graph, machine: int, before: int, step: int, after: int) -> bool:
    return graphs.added_changeover(graph, machine, before, step, after) > 0


@inlined
def _batch_around(graph: Graph, step: int, side: int) -> tuple[int, int]:
    """The ends of the step's run of one family: its part before the step, after it, or both."""
    first = last = step
    for _ in range(MOST_MOVES // 2 - 1):
        if side != 0 and graph.family[graph.previous[first]] == graph.family[step]:
            first = graph.previous[first]
        if side != 1 and graph.family[graph.following[last]] == graph.family[step]:
            last = graph.following[last]
    return first, last


@compiled
def _shift(trial: Trial, first: int, last: int, before: int, after: int) -> bool:
    """Move a run of steps between two nodes, if each of them can stand there."""
    graph, step, count = trial.graph, first, 0
    machine = graph.machine[before]
    while step != graph.following[last]:
        if graphs.mode_on(graph, step, machine) < 0:
            return False
        if not trials.can_follow(graph, step, before, after):
            return False
        step, count = graph.following[step], count + 1
    for _ in range(count):
        step, first = first, graph.following[first]
        trials.move(trial, graphs.mode_on(graph, step, machine), before)
        before = step
    return True


@inlined
def _exchange(trial: Trial, mode: int, other: int) -> bool:
    """Two steps on different machines take each other's places."""
    graph = trial.graph
    step = graph.mode_step[mode]
    other_mode = graphs.mode_on(graph, other, graph.machine[step]) if other < graph.steps else -1
    if other_mode < 0 or graph.job[other] == graph.job[step]:
        return False
    before, after = graph.previous[step], graph.following[step]
    others_before, others_after = graph.previous[other], graph.following[other]
    # With neither machine's old arc on a path to the other's, no circle passes both steps.
    if trials.may_lead(graph, after, others_before) or trials.may_lead(graph, others_after, before):
        return False
    if graph.linked and (
        trials.may_lead(graph, step, other) or trials.may_lead(graph, other, step)
    ):
        return False
    if not trials.can_follow(graph, step, others_before, others_after):
        return False
    if not trials.can_follow(graph, other, before, after):
        return False
    trials.move(trial, mode, others_before)
    trials.move(trial, other_mode, before)
    return True
