"""Plans from dispatching rules, and a search among the rules and the jobs' priorities.

Whenever a machine is free, it takes the waiting step of least score. The score is a weighted sum of
the terms of the usual rules, so that earliest due date, shortest processing time, most work
remaining, first come first served, and the logarithm of ATCS (Lee, Bhaskaran and Pinedo, 1997)
are each one setting of it.
"""

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import below, exp, log, uniform
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems.meter import spent
from hbmols.problems.shop.general.graph import graph as graphs
from hbmols.problems.shop.general.graph import timing
from hbmols.problems.shop.general.graph.calendars import moment_of, worked_by
from hbmols.problems.shop.general.search import goal as goals
from hbmols.problems.shop.general.search.goal import Goal
from hbmols.problems.shop.general.search.tuning import TUNING
from hbmols.problems.shop.general.shop import Shop

# The coefficients of a rule. Times count in usual steps. The last four are no terms of the score:
# how much of the remaining work shortens the slack, how far ahead a machine looks, and how long a
# step waits for another machine, for each tick of changeover and of extra time on this one.
SLACK, WEIGHT, SHORT, SETUP, ARRIVAL, MOST_LEFT, LEAST_LEFT, DUE, SLOW = range(9)
LEAD, LOOK_AHEAD, SETUP_PATIENCE, SLOW_PATIENCE = range(9, 13)
_COEFFICIENTS = 13
_RULES: tuple[dict[int, float], ...] = (
    {SLACK: 0.15, WEIGHT: 1, SHORT: 0.5, SETUP: 2, SLOW: 1, LEAD: 2, SLOW_PATIENCE: 1},
    {MOST_LEFT: 1, SETUP: 2, SLOW: 2, SLOW_PATIENCE: 1},
    {SLACK: 0.05, WEIGHT: 1, SHORT: 0.2, SETUP: 30, SLOW: 1, LEAD: 2, SETUP_PATIENCE: 3},
    {DUE: 1},
    {WEIGHT: 1, SHORT: 1, LEAST_LEFT: 0.3, SETUP: 1, SLOW: 1, SLOW_PATIENCE: 1},
    {ARRIVAL: 1, SLOW: 1},
    {DUE: 0.02, SETUP: 100, SETUP_PATIENCE: 100},
    {MOST_LEFT: 0.1, SLOW: 100, SLOW_PATIENCE: 100},
)
_USUAL_RULES = len(_RULES)
_USUAL = {SLACK: 0.1, ARRIVAL: 0.05, MOST_LEFT: 0.1, LEAST_LEFT: 0.1, DUE: 0.02, LOOK_AHEAD: 0.2}
_IDLE = 2**62


class Dispatcher(State):
    goal: Goal
    rules: Array  # [rule, coefficient]: the usual ones, and then the best of earlier searches
    usual: Array  # [coefficient]: a value to try where it is 0
    rule_biases: Array  # [rule, job]
    rule_costs: Array  # [rule, objective]
    known: int  # how many of the rules have their costs
    rule: Array
    kept_rule: Array
    # By job: what is added to its scores.
    bias: Array
    kept_bias: Array
    log_weight: Array
    due: Array  # within the plan's reach
    # By step.
    left: Array  # the time from its start to the job's completion, at the least
    shortest: Array
    log_time: Array
    ready: Array
    score: Array  # the part that depends on no machine and no moment
    start_by: Array  # when its slack is gone
    # Each machine's queue of modes, which may be done by now, and when it next chooses.
    queues: Array
    first_entry: Array
    stop_entry: Array
    wake: Array


def urgent_due(shop: Shop, left: Array) -> Array:
    """Due dates within the plan's reach. `left` is the least time from a step to completion."""
    due = np.minimum(shop.due, np.where(shop.due < shop.horizon, shop.due, 0).max() + left.max())
    for job in dict.fromkeys(shop.job_of_step[shop.steps_in_order()][::-1].tolist()):
        for step in range(shop.first_step[job], shop.first_step[job + 1]):
            for other in shop.after.get(step, ()):  # it inherits the urgency
                due[other] = min(due[other], due[job] - left[step])
    return due


def new_dispatcher(shop: Shop, goal: Goal) -> Dispatcher:
    jobs, steps, machines = len(shop.due), shop.steps, len(shop.calendars)
    shortest = np.minimum.reduceat(shop.time, shop.first_mode[:-1])
    passed = np.cumsum(shortest + shop.wait)
    left = passed[shop.first_step[1:] - 1][shop.job_of_step] - passed + shortest + shop.wait
    rules = zeros((4 * _USUAL_RULES, _COEFFICIENTS))
    for row, rule in zip(rules, _RULES, strict=False):
        row[list(rule)] = list(rule.values())
    entries = np.append(0, np.cumsum(np.bincount(shop.machine, minlength=machines)))
    # Rounding hides the last bits, in which NumPy's builds differ.
    log_weight = np.log(np.maximum(goal.graph.totals.weight, 0.1)).round(4)
    return Dispatcher(
        goal=goal,
        rules=rules,
        usual=aligned([_USUAL.get(term, 0.7) for term in range(_COEFFICIENTS)], np.float64),
        rule_biases=zeros((len(rules), jobs)),
        rule_costs=zeros((len(rules), len(goal.local.weights))),
        rule=zeros(_COEFFICIENTS),
        kept_rule=zeros(_COEFFICIENTS),
        bias=zeros(jobs),
        kept_bias=zeros(jobs),
        log_weight=aligned(log_weight, np.float64),
        due=aligned(urgent_due(shop, left), np.float64),
        left=aligned(left, np.float64),
        shortest=aligned(shortest, np.int64),
        log_time=aligned(np.log(shortest / goal.usual_time + 0.05).round(4), np.float64),
        ready=zeros(steps, np.int64),
        score=zeros(steps),
        start_by=zeros(steps),
        queues=zeros(len(shop.time), np.int32),
        first_entry=aligned(entries, np.int32),
        stop_entry=zeros(machines, np.int32),
        wake=aligned(np.full(lanes.padded(machines), _IDLE), np.int64),
    )


@compiled
def search_rules(state: Dispatcher, work: float, rival: float) -> float:
    """Try the usual rules, and vary the best for that much work.

    It gives up early unless it beats the cost `rival`. Leaves the best plan in the graph, and
    returns its cost.
    """
    goal, rng = state.goal, state.goal.rng
    while state.known < _USUAL_RULES and not (state.known and spent(goal.graph.meter)):
        lanes.copy(state.rules[state.known], state.rule)
        _try(state)
        _remember(state)
    least = np.inf
    for row in range(min(state.known, len(state.rules))):
        cost = 0.0
        for k in range(len(goal.local.weights)):
            cost += goal.local.weights[k] * state.rule_costs[row, k]
        if cost < least:
            least = cost
            lanes.copy(state.rules[row], state.kept_rule)
            lanes.copy(state.rule_biases[row], state.kept_bias)
    tries, began = 0, goal.graph.meter.work
    while not goals.is_over(goal, goal.local.until):
        if goal.graph.meter.work - began >= work * (1.0 if least < rival else TUNING.trial_share):
            break
        lanes.copy(state.kept_rule, state.rule)
        lanes.copy(state.kept_bias, state.bias)
        tries += 1
        if tries < TUNING.rule_tries or uniform(rng) < TUNING.rule_share:
            _vary_rule(state)
        else:
            for _ in range(1 + below(rng, 2 + len(state.bias) // 100)):
                change = TUNING.bias_step * log(uniform(rng) / uniform(rng))
                state.bias[below(rng, len(state.bias))] += change
        cost = _try(state)
        if cost <= least:
            least = cost
            lanes.copy(state.rule, state.kept_rule)
            lanes.copy(state.bias, state.kept_bias)
    lanes.copy(state.kept_rule, state.rule)
    lanes.copy(state.kept_bias, state.bias)
    if spent(goal.graph.meter):
        return np.inf
    least = _try(state)
    _remember(state)
    return least


@inlined
def _vary_rule(state: Dispatcher) -> None:
    rng = state.goal.rng
    for _ in range(1 + below(rng, 3)):
        term = below(rng, _COEFFICIENTS)
        factor = exp(TUNING.rule_range * (uniform(rng) - 0.5))
        state.rule[term] = factor * (state.rule[term] or state.usual[term]) * (below(rng, 8) > 0)


@compiled
def _remember(state: Dispatcher) -> None:
    row = state.known
    if row >= len(state.rules):
        row = _USUAL_RULES + row % (len(state.rules) - _USUAL_RULES)
    lanes.copy(state.rule, state.rules[row])
    lanes.copy(state.bias, state.rule_biases[row])
    for k in range(len(state.goal.local.weights)):
        state.rule_costs[row, k] = state.goal.current.costs[k]
    state.known += 1


@compiled
def _try(state: Dispatcher) -> float:
    dispatch(state)
    state.goal.graph.meter.evaluations += 1
    cost = goals.weigh(state.goal)
    goals.offer(state.goal, True)
    return cost


@compiled
def dispatch(state: Dispatcher) -> None:
    """Build the plan of the rule and the biases."""
    graph, placed = state.goal.graph, 0
    graphs.clear(graph)
    for machine in range(len(graph.hours)):
        state.stop_entry[machine], state.wake[machine] = state.first_entry[machine], _IDLE
    for step in range(graph.steps):
        awaited = graph.first_awaited[step + 1] - graph.first_awaited[step]
        graph.missing[step] = 1 + (graph.route_before[step] < graph.steps) + awaited
    for step in range(graph.steps):
        if graph.running[step]:
            _begin(state, graph.first_mode[step], placed)
            placed += 1
    for step in range(graph.steps):
        _arrive(state, step)
    while placed < graph.steps:
        mode = _choose(state, _first_to_wake(state.wake))
        if mode >= 0:
            _begin(state, mode, placed)
            placed += 1
    timing.count_jobs(graph)
    graph.meter.work += 60 * graph.steps


@inlined
def _first_to_wake(wake: Array) -> int:
    least = lanes.load(wake, 0)
    for at in range(lanes.width(wake), len(wake), lanes.width(wake)):
        least = lanes.minimum(least, lanes.load(wake, at))
    moment, at = lanes.smallest(least), 0
    while not lanes.bits(lanes.load(wake, at) == moment):
        at += lanes.width(wake)
    return at + lanes.lowest_bit(lanes.bits(lanes.load(wake, at) == moment))


@compiled
def _begin(state: Dispatcher, mode: int, place: int) -> None:
    graph = state.goal.graph
    step, machine = graph.mode_step[mode], graph.mode_machine[mode]
    timing.append(graph, mode, place)
    graph.missing[step] = -1
    state.wake[machine] = _working_from(graph, machine, graph.end[step])
    if graph.route_after[step] < graph.steps:
        _arrive(state, graph.route_after[step])
    for index in range(graph.first_waiting[step], graph.first_waiting[step + 1]):
        _arrive(state, graph.waiting[index])


@compiled
def _working_from(graph: graphs.Graph, machine: int, moment: int) -> int:
    if not graph.dated:
        return moment
    return moment_of(graph.hours[machine], worked_by(graph.hours[machine], moment) + 1) - 1


@compiled
def _arrive(state: Dispatcher, step: int) -> None:
    """One thing less holds the step back. After the last it joins its machines' queues."""
    graph, rule = state.goal.graph, state.rule
    graph.missing[step] -= 1
    if graph.missing[step]:
        return
    job, left = graph.job[step], state.left[step]
    ready = state.ready[step] = timing.ready_at(graph, step, False)
    times = rule[ARRIVAL] * ready + rule[DUE] * state.due[job]
    times += (rule[LEAST_LEFT] - rule[MOST_LEFT]) * left
    logarithms = rule[SHORT] * state.log_time[step] - rule[WEIGHT] * state.log_weight[job]
    state.score[step] = times + state.goal.usual_time * (logarithms + state.bias[job])
    state.start_by[step] = state.due[job] - rule[LEAD] * left
    for mode in range(graph.first_mode[step], graph.first_mode[step + 1]):
        machine = graph.mode_machine[mode]
        state.queues[state.stop_entry[machine]] = mode
        state.stop_entry[machine] += 1
        moment = max(ready, graph.end[graph.previous[graph.steps + machine]])
        if moment < state.wake[machine]:
            state.wake[machine] = min(state.wake[machine], _working_from(graph, machine, moment))
    graph.meter.work += 5 * (graph.first_mode[step + 1] - graph.first_mode[step])


@inlined
def _choose(state: Dispatcher, machine: int) -> int:
    """The mode that the machine takes now. If none is there yet, −1, and it sleeps until one is."""
    graph, rule, now = state.goal.graph, state.rule, state.wake[machine]
    last, stop = graph.previous[graph.steps + machine], state.first_entry[machine]
    horizon = now + rule[LOOK_AHEAD] * state.goal.usual_time
    best, least, soonest = -1, np.inf, _IDLE
    for entry in range(state.first_entry[machine], state.stop_entry[machine]):
        mode = state.queues[entry]
        step = graph.mode_step[mode]
        if graph.missing[step]:
            continue
        state.queues[stop], stop = mode, stop + 1
        setup = graphs.changeover(graph, machine, last, step)
        extra = graph.mode_time[mode] - state.shortest[step]
        patience = rule[SETUP_PATIENCE] * setup + rule[SLOW_PATIENCE] * extra
        available = state.ready[step] + int(min(patience, 1e15))
        soonest = min(soonest, available)
        score = state.score[step] + rule[SLACK] * max(0.0, state.start_by[step] - now)
        score += rule[SETUP] * setup + rule[SLOW] * extra + 2 * max(0, state.ready[step] - now)
        if available <= horizon and score < least:
            best, least = mode, score
    graph.meter.work += 4 * (state.stop_entry[machine] - state.first_entry[machine])
    graph.meter.work += 30 + len(state.wake) // 2
    state.stop_entry[machine] = stop
    if soonest <= now:
        return best
    state.wake[machine] = soonest if soonest == _IDLE else _working_from(graph, machine, soonest)
    return -1
