"""Simulated annealing of a plan's queues, which times again only the nodes that a move concerns."""

import numpy as np

from hbmols.native.chance import exp
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems.meter import elapsed, spent
from hbmols.problems.shop.general.graph import totals as sums
from hbmols.problems.shop.general.resources.data import NONE
from hbmols.problems.shop.general.resources.queues import lists, timing
from hbmols.problems.shop.general.resources.queues import queues as queueing
from hbmols.problems.shop.general.resources.queues.queues import GAP, Queues
from hbmols.problems.shop.general.resources.search import goal as goals
from hbmols.problems.shop.general.resources.search.on_queues import milestones as guiding
from hbmols.problems.shop.general.resources.search.on_queues.costs import Costs, offer, weigh
from hbmols.problems.shop.general.resources.search.on_queues.milestones import Milestones
from hbmols.problems.shop.general.resources.search.on_queues.moves import (
    Proposer,
    exponential,
    propose,
)
from hbmols.problems.shop.general.resources.search.on_queues.tuning import TUNING
from hbmols.problems.shop.general.resources.serial.facts import after_wait

_SORTINGS_FOR_MILESTONES = 8


class QueueAnnealer(State):
    queues: Queues
    costs: Costs
    proposer: Proposer
    milestones: Milestones
    cost: float
    # How many nodes have been timed since the last sorting, and how many of those for good.
    timed: int
    changed: int
    rate: Array  # [node]: what a tick's delay costs along the longest paths through it


def new_queue_annealer(costs: Costs, proposer: Proposer, milestones: Milestones) -> QueueAnnealer:
    return QueueAnnealer(
        queues=costs.queues,
        costs=costs,
        proposer=proposer,
        milestones=milestones,
        rate=zeros(costs.queues.facts.steps + 1),
    )


@compiled
def anneal_queues(state: QueueAnnealer, until: float, heat: float, cooling: float) -> None:
    """From `heat` usual changes, the logarithm of the temperature falls by `cooling`."""
    queues, goal, meter = state.queues, state.costs.goal, state.queues.meter
    began, sortings, steps = elapsed(meter), 0, queues.facts.steps
    while not goals.is_over(goal, until):
        done = (elapsed(meter) - began) / (until - began)
        quench = TUNING.quench * max(0.0, 1 - (1 - done) / TUNING.quench_share)
        temperature = heat * goal.usual_change * exp(-cooling * done - quench)
        state.milestones.scale = exp(-TUNING.fading * done - TUNING.quench_fading * quench)
        lists.sort_by_start(queues, goal.lister)
        state.cost, state.timed, state.changed = weigh(state.costs), 0, 0
        if sortings % _SORTINGS_FOR_MILESTONES == 0:
            guiding.set_milestones(state.milestones, goal)
        find_critical(state)
        sortings, evaluations = sortings + 1, meter.evaluations
        while state.timed < TUNING.refresh * steps and state.changed < TUNING.stale_after * steps:
            if spent(meter):
                return
            _try_move(state, temperature)
        if meter.evaluations == evaluations:
            break  # no node can move
    offer(state.costs, True)


@inlined
def _try_move(state: QueueAnnealer, temperature: float) -> None:
    """The uphill change to allow is drawn first, so that the timing can give up early."""
    queues, goal, timed = state.queues, state.costs.goal, state.timed
    queues.meter.work += 100
    state.timed += 1
    if propose(state.proposer):
        queues.meter.evaluations += 1
        allowed = temperature * exponential(state.proposer)
        patience = TUNING.patience * temperature + TUNING.least_patience * goal.usual_change
        guided = retime(state, allowed + patience)
        if guided < np.inf:
            cost, values = weigh(state.costs), queues.totals.values
            work = values[sums.CHANGEOVER] - queues.values[sums.CHANGEOVER]
            work += values[sums.WORKLOAD] - queues.values[sums.WORKLOAD]
            guided += TUNING.thrift * temperature * work / goal.usual_time
            if cost <= goal.local.threshold:
                offer(state.costs, False)
            if cost - state.cost + guided <= allowed:
                state.cost = cost
                state.changed += state.timed - timed
                return
    queueing.undo(queues)


@compiled
def retime(state: QueueAnnealer, allowance: float) -> float:
    """Bring times and totals up to date, and return the change in what the milestones cost.

    That is infinite if it gives up, once the nodes so far cost more than the allowance.
    """
    queues, goal, facts = state.queues, state.costs.goal, state.queues.facts
    last_moved, node, guided, behind = (
        timing.mark_stale(queues),
        timing.next_marked(queues),
        0.0,
        0.0,
    )
    while node != NONE:
        timing.time_node(queues, node)
        state.timed += 1
        for index in range(queues.new_end_count):
            step, was_end = queues.new_ends[index, 0], queues.new_ends[index, 1]
            guided += guiding.milestone_change(state.milestones, step, was_end)
            job = facts.job[step]
            if step + 1 == facts.first_step[job + 1]:
                behind += goals.job_cost(goal, job, queues.totals.completion[job])
                behind -= goals.job_cost(goal, job, after_wait(facts, step, was_end))
        missed = queues.totals.values[sums.VIOLATION] - queues.values[sums.VIOLATION]
        is_behind = guided + behind + goal.weights[sums.VIOLATION] * missed > allowance
        if is_behind and queues.slot[node] >= last_moved:
            timing.drop_marks(queues)
            return np.inf
        node = timing.next_marked(queues)
    return guided


@inlined
def find_critical(state: QueueAnnealer) -> None:
    """List the nodes with a rate that wait in a queue. They must have just been sorted."""
    queues, goal, facts, proposer = (
        state.queues,
        state.costs.goal,
        state.queues.facts,
        state.proposer,
    )
    rate, completion = state.rate, queues.totals.completion
    for step in range(len(rate)):
        rate[step] = 0.0
    for step in range(facts.steps):
        job, node = facts.job[step], queues.draft.opener[step]
        rate[node] += guiding.milestone_rate(state.milestones, step) + queues.missed[step]
        if step + 1 == facts.first_step[job + 1]:
            rate[node] += goals.job_cost(goal, job, completion[job])
            rate[node] -= goals.job_cost(goal, job, completion[job] - 1)
    proposer.critical_count = 0
    for place in range(queues.nodes, 0, -1):
        node = queues.node_at[GAP * place]
        holder = proposer.holder[node] = _holder(queues, node)
        rate[holder if holder < facts.steps else _last_awaited(queues, node)] += rate[node]
        proposer.critical[proposer.critical_count] = node
        proposer.critical_count += holder < facts.steps and rate[node] > 0
    queues.meter.work += 30 * facts.steps


@inlined
def _holder(queues: Queues, node: int) -> int:
    """The node that it waited for in a queue, or else the number of steps."""
    seat = queues.held_in[node]
    if seat == NONE:
        return queues.facts.steps
    seat = best = queues.previous[seat]
    resource, end = queues.queue[seat] - queues.machines, queues.draft.end
    # Of the last few that held the resource, the last to end before the node starts.
    for _ in range(queues.units[resource] - 1 if resource >= 0 else 0):
        seat = queues.previous[seat]
        if queues.owner[seat] == queues.facts.steps:
            break
        ends, best_ends = end[queues.owner[seat]], end[queues.owner[best]]
        if ends <= queues.draft.start[node] and not ends <= best_ends <= queues.draft.start[node]:
            best = seat
    return queues.owner[best]


@inlined
def _last_awaited(queues: Queues, node: int) -> int:
    """The node that makes it ready, or else the number of steps."""
    facts, draft, step = queues.facts, queues.draft, node
    last, ready = facts.steps, -1
    while True:
        for link in range(facts.awaited.first[step], facts.awaited.first[step + 1]):
            other = facts.awaited.items[link]
            if draft.end[other] + facts.wait[other] > ready:
                last, ready = draft.opener[other], draft.end[other] + facts.wait[other]
        step = draft.mate[step]
        if step == node:
            return last
