"""Anneals a herd: each lane has its own weights, so one run covers the whole front.

A *post* is a direction and a temperature. Lanes at neighbouring posts exchange them as in replica
exchange, so a good order drifts to the weights that suit it. Temperatures are steered so that
the share of moves taken uphill follows a schedule, which needs no scale from the problem.
"""

import math

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import DRAWS, Rng, below, exp, log, table_of_draws, uniform
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems.herd import LANES, Proposal
from hbmols.problems.meter import elapsed, spent
from hbmols.search import archive as store
from hbmols.search import tree as boxes
from hbmols.search.auto import gauge as gauges
from hbmols.search.auto import scout as scouting
from hbmols.search.auto.scout import MARGIN, REACH, Scout

# How often in a run the temperatures are steered and the posts exchanged.
_REVIEWS = 200
# The share of proposals that go clearly uphill, at first. It falls by the factor _COOLING, and
# then the last _QUENCH of the run freezes. Runs of fewer than _AMPLE_SWEEPS start calmer.
_AGITATION, _COOLING, _QUENCH, _AMPLE_SWEEPS = 0.02, 20.0, 0.06, 100.0
# From this share of the run on, a lane takes the archive's best for its post now and then.
_ADOPTING_FROM, _ADOPTION = 0.3, 0.025
# The mean length of a proposal, the share of swaps, and of insertions that move 2 or 3 items.
_MEAN_REACH, _SWAPS, _RUNS_OF_ITEMS = 11.0, 0.35, 0.15


class Drover(State):
    scout: Scout
    # By post.
    directions: Array  # [post, objective]: shares of the front's ranges
    heats: Array  # relative to `heat`
    lane_at: Array
    heat: float
    opening_heat: float
    # By lane.
    costs: Array  # [objective, lane]
    weights: Array  # [objective, lane]
    temperatures: Array
    bars: Array  # a weighted sum below this may be new to the archive
    uphill: Array  # moves taken uphill since the last review
    proposals: int  # since the last review
    exponentials: Array  # draws of the exponential distribution
    direction: Array  # scratch: one lane's weights


def new_drover(scout: Scout) -> Drover:
    objectives = scout.kernel.objectives
    return Drover(
        scout=scout,
        directions=zeros((LANES, objectives)),
        heats=aligned(np.ones(LANES), np.float64),
        lane_at=aligned(np.arange(LANES), np.int32),
        opening_heat=0.15,
        costs=zeros((objectives, LANES)),
        weights=zeros((objectives, LANES)),
        temperatures=zeros(LANES),
        bars=zeros(LANES),
        uphill=zeros(LANES),
        exponentials=table_of_draws(lambda share: -np.log(share), LANES),
        direction=zeros(objectives),
    )


@compiled
def drive(drover: Drover, share: float, sweeps: float) -> None:
    """One run, for that share of the budget, from the archive's best for each post."""
    meter, rng = drover.scout.kernel.meter, drover.scout.kernel.rng
    began, agitation = elapsed(meter), _AGITATION * min(1.0, math.sqrt(sweeps / _AMPLE_SWEEPS))
    _aim(drover)
    drover.heat = drover.opening_heat
    _review(drover, 1.0)
    for review in range(1, _REVIEWS + 1):
        while elapsed(meter) < began + share * review / _REVIEWS:
            if not _sweep(drover):
                return
        done = review / _REVIEWS / (1 - _QUENCH)
        if done < 1:
            _steer(drover, agitation * exp(-done * log(_COOLING)))
        else:
            drover.heat *= 0.9
        if review == _REVIEWS // 10:
            drover.opening_heat = drover.heat
        for post in range(below(rng, 2), LANES - 1, 2):
            _exchange(drover, post)
        _review(drover, _ADOPTION * (done > _ADOPTING_FROM))


@inlined
def _aim(drover: Drover) -> None:
    """Two objectives have their posts in order along the front; more have them at random."""
    scout = drover.scout
    for post in range(LANES):
        direction = drover.directions[post]
        if len(direction) == 2:
            share = (post + uniform(scout.kernel.rng)) / LANES
            direction[0], direction[1] = share * share, (1 - share) * (1 - share)
        else:
            scouting.draw_direction(scout, direction)
            drover.heats[post] = 1.0


@compiled
def _sweep(drover: Drover) -> bool:
    """Propose moves from each place in turn. Returns whether the budget allows more."""
    kernel = drover.scout.kernel
    herd, meter, size = kernel.herd, kernel.meter, len(kernel.current.solution)
    proposal = herd.proposal
    for first in range(size - 1):
        for _ in range(2):
            last = first + 1 + int(_MEAN_REACH * drover.exponentials[below(kernel.rng, DRAWS)])
            if last >= size:
                continue
            if spent(meter) or meter.evaluations + LANES > meter.quota:
                return False
            _propose(proposal, first, last, kernel.rng)
            lanes.call(herd.score, 0, 0, 0)
            meter.evaluations += LANES
            taken = _judge(drover)
            if taken:
                lanes.call(herd.accept, taken, 0, 0)
            for place in range(first, last + 1):
                proposal.sources[place] = place
    return True


@inlined
def _propose(proposal: Proposal, first: int, last: int, rng: Rng) -> None:
    """Swap the ends of the stretch, or move a few items from one end to the other."""
    proposal.first, proposal.last = first, last
    if uniform(rng) < _SWAPS:
        proposal.sources[first], proposal.sources[last] = last, first
        return
    items = min(2 + below(rng, 2), last - first) if uniform(rng) < _RUNS_OF_ITEMS else 1
    turn = items if below(rng, 2) else last - first + 1 - items
    for place in range(first, last + 1):
        proposal.sources[place] = place + turn - (last - first + 1) * (place + turn > last)


@inlined
def _judge(drover: Drover) -> int:
    """Metropolis's rule in each lane. Returns the bits of those that move."""
    scout = drover.scout
    scores, shift = scout.kernel.herd.proposal.scores, below(scout.kernel.rng, DRAWS)
    taken = promising = 0
    for at in range(0, LANES, lanes.width(scores)):
        before = after = lanes.splat(scores, 0.0)
        for k in range(len(scores)):
            weight = lanes.load(drover.weights[k], at)
            before += weight * lanes.load(drover.costs[k], at)
            after += weight * lanes.load(scores[k], at)
        temperature = lanes.load(drover.temperatures, at)
        takes = after - before < temperature * lanes.load(drover.exponentials, shift + at)
        for k in range(len(scores)):
            costs = drover.costs[k]
            lanes.store(
                costs, at, lanes.where(takes, lanes.load(scores[k], at), lanes.load(costs, at))
            )
        uphill = lanes.load(drover.uphill, at)
        lanes.store(
            drover.uphill,
            at,
            lanes.where(takes & (after - before > temperature * 0.5), uphill + 1.0, uphill),
        )
        taken |= lanes.bits(takes) << at
        near = (after < lanes.load(drover.bars, at)) & (after - before < temperature * REACH)
        promising |= lanes.bits(near) << at
    drover.proposals += 1
    scout.kernel.meter.work += 60
    while promising:
        lane = lanes.lowest_bit(promising)
        promising &= promising - 1
        costs = scout.kernel.current.costs
        for k in range(len(scores)):
            costs[k] = scores[k, lane]
        if scouting.is_new(scout, costs):
            lanes.call(scout.kernel.herd.fetch, lane, 0, 0)
            scouting.keep(scout, costs, scout.kernel.current.solution)
    return taken


@inlined
def _steer(drover: Drover, target: float) -> None:
    """Steer towards that share of uphill moves, and each post towards the share of the rest."""
    expected, total = target * drover.proposals, 0.0
    for lane in range(LANES):
        total += drover.uphill[lane]
    drover.heat *= exp(0.25 * (LANES * expected - total) / (LANES * expected + total + 30))
    for post in range(LANES):
        mean, own = total / LANES, drover.uphill[drover.lane_at[post]]
        lag = (mean - own) / (mean + own + 10)
        drover.heats[post] *= exp(0.3 * lag - 0.045 * log(drover.heats[post]))


@inlined
def _exchange(drover: Drover, post: int) -> None:
    a, b = drover.lane_at[post], drover.lane_at[post + 1]
    change = 0.0
    for k in range(len(drover.direction)):
        pull = (
            drover.weights[k, a] / drover.temperatures[a]
            - drover.weights[k, b] / drover.temperatures[b]
        )
        change += pull * (drover.costs[k, b] - drover.costs[k, a])
    if change < -log(uniform(drover.scout.kernel.rng)):
        drover.lane_at[post], drover.lane_at[post + 1] = b, a


@compiled
def _review(drover: Drover, adoption: float) -> None:
    """Give each lane its post's settings, and with that chance the archive's best for them."""
    scout, weights = drover.scout, drover.direction
    kernel, archive, gauge = scout.kernel, scout.archive, scout.gauge
    gauges.survey(gauge, archive)
    drover.proposals = 0
    for post in range(LANES):
        lane = drover.lane_at[post]
        total = 0.0
        for k in range(len(weights)):
            weights[k] = drover.weights[k, lane] = drover.directions[post, k] / gauge.ranges[k]
            total += drover.directions[post, k]
        drover.temperatures[lane] = (
            gauges.typical_step(gauge, weights) * drover.heat * drover.heats[post]
        )
        drover.uphill[lane] = 0.0
        best = boxes.cheapest(archive.tree, weights)
        drover.bars[lane] = MARGIN * total
        for k in range(len(weights)):
            drover.bars[lane] += weights[k] * archive.costs[best, k]
        if uniform(kernel.rng) < adoption:
            lanes.copy(archive.solutions[best], kernel.current.solution)
            lanes.call(kernel.herd.seat, lane, 0, 0)
            for k in range(len(weights)):
                drover.costs[k, lane] = archive.costs[best, k]
    store.charge(archive)
