"""Simulated annealing of replicas, each with its own weights, so one run covers the whole front.

A *subproblem* is a direction and a temperature. Lanes with neighbouring subproblems swap them as in
replica exchange, so a good order drifts to the weights that suit it. Temperatures are steered so
that the share of moves taken uphill follows a schedule, which needs no scale from the problem.
"""

import math

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import DRAWS, Rng, below, exp, log, table_of_draws, uniform
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems.meter import elapsed, spent
from hbmols.problems.replicas import LANES, Proposal
from hbmols.search import archive as store
from hbmols.search import tree as boxes
from hbmols.search.auto import hypervolume_estimate, search_state
from hbmols.search.auto.search_state import SearchState
from hbmols.search.auto.tuning import PLAN, REPLICAS


class ReplicaAnnealer(State):
    search: SearchState
    # By subproblem.
    directions: Array  # [subproblem, objective]: shares of the front's ranges
    heats: Array  # relative to `heat`
    lane_at: Array
    heat: float
    opening_heat: float
    # By lane.
    costs: Array  # [objective, lane]
    weights: Array  # [objective, lane]
    temperatures: Array
    thresholds: Array  # a weighted sum below this may be new to the archive
    uphill: Array  # moves taken uphill since the last review
    proposals: int  # since the last review
    exponentials: Array  # draws of the exponential distribution
    direction: Array  # scratch: one lane's weights


def new_replica_annealer(search: SearchState) -> ReplicaAnnealer:
    objectives = search.kernel.objectives
    return ReplicaAnnealer(
        search=search,
        directions=zeros((LANES, objectives)),
        heats=aligned(np.ones(LANES), np.float64),
        lane_at=aligned(np.arange(LANES), np.int32),
        opening_heat=0.15,
        costs=zeros((objectives, LANES)),
        weights=zeros((objectives, LANES)),
        temperatures=zeros(LANES),
        thresholds=zeros(LANES),
        uphill=zeros(LANES),
        exponentials=table_of_draws(lambda share: -np.log(share), LANES),
        direction=zeros(objectives),
    )


@compiled
def anneal_replicas(annealer: ReplicaAnnealer, share: float, passes: float) -> None:
    """One run, for that share of the budget, from the archive's best for each subproblem."""
    meter, rng = annealer.search.kernel.meter, annealer.search.kernel.rng
    began = elapsed(meter)
    acceptance = REPLICAS.acceptance * min(1.0, math.sqrt(passes / REPLICAS.ample_passes))
    _aim(annealer)
    annealer.heat = annealer.opening_heat
    _review(annealer, 1.0)
    for review in range(1, REPLICAS.reviews + 1):
        while elapsed(meter) < began + share * review / REPLICAS.reviews:
            if not _propose_along_order(annealer):
                return
        done = review / REPLICAS.reviews / (1 - REPLICAS.quench)
        if done < 1:
            _steer(annealer, acceptance * exp(-done * log(REPLICAS.cooling)))
        else:
            annealer.heat *= 0.9
        if review == REPLICAS.reviews // 10:
            annealer.opening_heat = annealer.heat
        for subproblem in range(below(rng, 2), LANES - 1, 2):
            _exchange(annealer, subproblem)
        _review(annealer, REPLICAS.adoption * (done > REPLICAS.adopting_from))


@inlined
def _aim(annealer: ReplicaAnnealer) -> None:
    """Two objectives have their subproblems in order along the front; more have them at random."""
    search = annealer.search
    for subproblem in range(LANES):
        direction = annealer.directions[subproblem]
        if len(direction) == 2:
            share = (subproblem + uniform(search.kernel.rng)) / LANES
            direction[0], direction[1] = share * share, (1 - share) * (1 - share)
        else:
            search_state.draw_direction(search, direction)
            annealer.heats[subproblem] = 1.0


@compiled
def _propose_along_order(annealer: ReplicaAnnealer) -> bool:
    """Propose moves from each place in turn. Returns whether the budget allows more."""
    kernel = annealer.search.kernel
    replicas, meter, size = kernel.replicas, kernel.meter, len(kernel.current.solution)
    proposal, reach = replicas.proposal, min(REPLICAS.reach[0], REPLICAS.reach[1] * size)
    for first in range(size - 1):
        for _ in range(2):
            last = first + 1 + int(reach * annealer.exponentials[below(kernel.rng, DRAWS)])
            if last >= size:
                continue
            if spent(meter) or meter.evaluations + LANES > meter.quota:
                return False
            _propose(proposal, first, last, kernel.rng)
            lanes.call(replicas.score, 0, 0, 0)
            meter.evaluations += LANES
            taken = _judge(annealer)
            if taken:
                lanes.call(replicas.accept, taken, 0, 0)
            for place in range(first, last + 1):
                proposal.sources[place] = place
    return True


@inlined
def _propose(proposal: Proposal, first: int, last: int, rng: Rng) -> None:
    """Swap the ends of the stretch, or move a few items from one end to the other."""
    proposal.first, proposal.last = first, last
    if uniform(rng) < REPLICAS.swaps:
        proposal.sources[first], proposal.sources[last] = last, first
        return
    items = min(2 + below(rng, 2), last - first) if uniform(rng) < REPLICAS.blocks else 1
    turn = items if below(rng, 2) else last - first + 1 - items
    for place in range(first, last + 1):
        proposal.sources[place] = place + turn - (last - first + 1) * (place + turn > last)


@inlined
def _judge(annealer: ReplicaAnnealer) -> int:
    """Metropolis's rule in each lane. Returns the bits of those that move."""
    search = annealer.search
    scores, shift = search.kernel.replicas.proposal.scores, below(search.kernel.rng, DRAWS)
    taken = promising = 0
    for at in range(0, LANES, lanes.width(scores)):
        before = after = lanes.splat(scores, 0.0)
        for k in range(len(scores)):
            weight = lanes.load(annealer.weights[k], at)
            before += weight * lanes.load(annealer.costs[k], at)
            after += weight * lanes.load(scores[k], at)
        temperature = lanes.load(annealer.temperatures, at)
        takes = after - before < temperature * lanes.load(annealer.exponentials, shift + at)
        for k in range(len(scores)):
            kept = lanes.load(annealer.costs[k], at)
            lanes.store(annealer.costs[k], at, lanes.where(takes, lanes.load(scores[k], at), kept))
        uphill, clearly = lanes.load(annealer.uphill, at), after - before > temperature * 0.5
        lanes.store(annealer.uphill, at, lanes.where(takes & clearly, uphill + 1.0, uphill))
        taken |= lanes.bits(takes) << at
        near = after - before < temperature * PLAN.reach
        promising |= lanes.bits(near & (after < lanes.load(annealer.thresholds, at))) << at
    annealer.proposals += 1
    search.kernel.meter.work += 60
    while promising:
        lane = lanes.lowest_bit(promising)
        promising &= promising - 1
        costs = search.kernel.current.costs
        for k in range(len(scores)):
            costs[k] = scores[k, lane]
        if search_state.is_new(search, costs):
            lanes.call(search.kernel.replicas.fetch, lane, 0, 0)
            search_state.keep(search, costs, search.kernel.current.solution)
    return taken


@inlined
def _steer(annealer: ReplicaAnnealer, target: float) -> None:
    """Steer towards that share of uphill moves, and each subproblem towards the others'."""
    expected, total = target * annealer.proposals, 0.0
    for lane in range(LANES):
        total += annealer.uphill[lane]
    annealer.heat *= exp(0.25 * (LANES * expected - total) / (LANES * expected + total + 30))
    for subproblem in range(LANES):
        mean, own = total / LANES, annealer.uphill[annealer.lane_at[subproblem]]
        lag = (mean - own) / (mean + own + 10)
        annealer.heats[subproblem] *= exp(0.3 * lag - 0.045 * log(annealer.heats[subproblem]))


@inlined
def _exchange(annealer: ReplicaAnnealer, subproblem: int) -> None:
    a, b = annealer.lane_at[subproblem], annealer.lane_at[subproblem + 1]
    weights, temperatures, change = annealer.weights, annealer.temperatures, 0.0
    for k in range(len(weights)):
        pull = weights[k, a] / temperatures[a] - weights[k, b] / temperatures[b]
        change += pull * (annealer.costs[k, b] - annealer.costs[k, a])
    if change < -log(uniform(annealer.search.kernel.rng)):
        annealer.lane_at[subproblem], annealer.lane_at[subproblem + 1] = b, a


@compiled
def _review(annealer: ReplicaAnnealer, adoption: float) -> None:
    """Give each lane its subproblem's settings, and by that chance the archive's best for it."""
    search, weights = annealer.search, annealer.direction
    kernel, archive, estimate = search.kernel, search.archive, search.estimate
    hypervolume_estimate.survey(estimate, archive)
    annealer.proposals = 0
    for subproblem in range(LANES):
        lane, direction, total = annealer.lane_at[subproblem], annealer.directions[subproblem], 0.0
        for k in range(len(weights)):
            weights[k] = annealer.weights[k, lane] = direction[k] / estimate.ranges[k]
            total += direction[k]
        step = hypervolume_estimate.typical_step(estimate, weights)
        annealer.temperatures[lane] = step * annealer.heat * annealer.heats[subproblem]
        annealer.uphill[lane] = 0.0
        best = boxes.cheapest(archive.tree, weights)
        annealer.thresholds[lane] = PLAN.margin * total
        for k in range(len(weights)):
            annealer.thresholds[lane] += weights[k] * archive.costs[best, k]
        if uniform(kernel.rng) < adoption:
            lanes.copy(archive.solutions[best], kernel.current.solution)
            lanes.call(kernel.replicas.load, lane, 0, 0)
            for k in range(len(weights)):
                annealer.costs[k, lane] = archive.costs[best, k]
    store.charge(archive)
