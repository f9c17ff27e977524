"""A search among dispatching rules, and among the jobs' priorities."""

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import below, exp, log, uniform
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems.meter import spent
from hbmols.problems.shop.general.graph.totals import LATE_JOBS
from hbmols.problems.shop.general.resources.queues.queues import Queues
from hbmols.problems.shop.general.resources.search import goal as goals
from hbmols.problems.shop.general.resources.search.goal import Goal
from hbmols.problems.shop.general.resources.search.on_queues.costs import Costs, offer, weigh
from hbmols.problems.shop.general.resources.search.on_queues.dispatching import (
    DUE,
    FULL,
    JOIN,
    MOST_LEFT,
    SETUP,
    SHORT,
    SLACK,
    THRIFT,
    WEIGHT,
    WORK,
    QueueDispatcher,
    dispatch,
)
from hbmols.problems.shop.general.resources.search.on_queues.tuning import TUNING

# The coefficients that served best on staffed factories, in the order of `dispatching.py`.
_USUAL = (0.04, 0.12, 0.001, 0.03, 0.045, 0.0005, 0.15, 0.05, 1.0, 6.0, 1.5, 0.03, 0.15)
# Each rule as far as it differs from that one.
_RULES: tuple[dict[int, float], ...] = (
    {},
    {WORK: 0, WEIGHT: 0, DUE: 0, SLACK: 0, SHORT: 0, MOST_LEFT: 0.02, FULL: 0.5},
    {WORK: 0.15, WEIGHT: 0.3, SLACK: 0.015, JOIN: 0.3},
    {SETUP: 20, THRIFT: 10},
)
_USUAL_RULES = len(_RULES)
_MOST_OVER_USUAL = 1e4  # a coefficient that makes no difference would drift until it overflows


class RuleSearch(State):
    queues: Queues
    costs: Costs
    dispatcher: QueueDispatcher
    usual: Array  # [coefficient]: a value to try where it is 0
    settings: Array  # the usual rules, and then the best of earlier searches
    setting_costs: Array  # [row, objective]
    known: int  # how many of the rows have their costs
    setting: Array  # the dispatcher's
    kept: Array
    best: Array


def new_rule_search(dispatcher: QueueDispatcher) -> RuleSearch:
    settings = zeros((4 * _USUAL_RULES, len(dispatcher.setting)))
    settings[:, : len(_USUAL)] = _USUAL
    for row, rule in zip(settings, _RULES, strict=False):
        row[list(rule)] = list(rule.values())
    return RuleSearch(
        queues=dispatcher.queues,
        costs=dispatcher.costs,
        dispatcher=dispatcher,
        usual=aligned(_USUAL, np.float64),
        settings=settings,
        setting_costs=zeros((len(settings), len(dispatcher.costs.values))),
        setting=dispatcher.setting,
        kept=zeros(settings.shape[1]),
        best=zeros(settings.shape[1]),
    )


@compiled
def search_rules(state: RuleSearch, work: float, rival: float) -> float:
    """Try the usual rules, and anneal the best for that much work.

    It gives up early unless it beats the cost `rival`. Leaves the best plan in the queues, and
    returns its cost.
    """
    goal, meter, rng = state.costs.goal, state.queues.meter, state.costs.goal.rng
    while state.known < _USUAL_RULES and not goals.is_over(goal, goal.local.until):
        lanes.copy(state.settings[state.known], state.setting)
        _try(state, True)
    least = np.inf
    for row in range(min(state.known, len(state.settings))):
        cost = goals.weigh_costs(goal, state.setting_costs[row])
        if cost < least:
            least = cost
            lanes.copy(state.settings[row], state.best)
    lanes.copy(state.best, state.kept)
    kept, tries, began = least, 0, meter.work
    while not goals.is_over(goal, goal.local.until):
        left = 1 - (meter.work - began) / max(work, 1.0)
        if left <= (0 if least < rival else 1 - TUNING.trial_share):
            break
        tries += 1
        _vary(state, tries)
        cost = _try(state, False)
        if cost <= kept - TUNING.rule_heat * goal.usual_change * left * log(uniform(rng)):
            kept = cost
            lanes.copy(state.setting, state.kept)
        if cost < least:
            least = cost
            lanes.copy(state.setting, state.best)
    if least == np.inf or spent(meter):
        return np.inf
    lanes.copy(state.best, state.setting)
    return _try(state, True)


@inlined
def share_of_late_jobs(goal: Goal) -> float:
    """How far their number makes up the weighted sum."""
    return goals.tuned(goal).late_change * goal.weights[LATE_JOBS] / max(goal.usual_change, 1e-300)


@inlined
def _vary(state: RuleSearch, tries: int) -> None:
    goal, setting, terms = state.costs.goal, state.setting, len(state.usual)
    rng, jobs = goal.rng, len(setting) - terms
    lanes.copy(state.kept, setting)
    if uniform(rng) < TUNING.giving_up * share_of_late_jobs(goal):
        last = TUNING.last_bias * goal.usual_time
        for _ in range(1 + below(rng, 2 + jobs // 100)):
            at = terms + _late_job(state)
            setting[at] = last * (setting[at] < last / 2)
    elif tries < TUNING.rule_tries or uniform(rng) < TUNING.rule_share:
        for _ in range(1 + below(rng, 3)):
            term, factor = below(rng, terms), exp(TUNING.rule_range * (uniform(rng) - 0.5))
            varied = factor * (setting[term] or state.usual[term])
            setting[term] = min(varied, _MOST_OVER_USUAL * state.usual[term])
    else:
        for _ in range(1 + below(rng, 2 + jobs // 100)):
            change = TUNING.bias_step * goal.usual_time * log(uniform(rng) / uniform(rng))
            setting[terms + below(rng, jobs)] += change


@inlined
def _late_job(state: RuleSearch) -> int:
    """Mostly one that was late in the last plan."""
    totals, job = state.queues.totals, 0
    for _ in range(8):
        job = below(state.costs.goal.rng, len(totals.due))
        if totals.completion[job] > totals.due[job]:
            break
    return job


@compiled
def _try(state: RuleSearch, to_keep: bool) -> float:
    if not dispatch(state.dispatcher):
        return np.inf
    state.queues.meter.evaluations += 1
    cost = weigh(state.costs)
    if to_keep:
        row = state.known
        if row >= len(state.settings):
            row = _USUAL_RULES + row % (len(state.settings) - _USUAL_RULES)
        lanes.copy(state.setting, state.settings[row])
        lanes.copy(state.costs.values, state.setting_costs[row])
        state.known += 1
    offer(state.costs, to_keep)
    return cost
