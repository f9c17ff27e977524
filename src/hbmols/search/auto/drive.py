"""Anneals a herd: each lane has its own weights, so one run covers the whole front.

A *post* is a direction and a temperature. Lanes at neighbouring posts exchange them as in replica
exchange, so a good order drifts to the weights that suit it. Temperatures are steered so that
the share of moves taken uphill follows a schedule, which needs no scale from the problem.
"""

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import below, exp, log, uniform
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems import kernel as contract
from hbmols.problems.herd import LANES, Proposal
from hbmols.problems.meter import elapsed, spent
from hbmols.search import archive as store
from hbmols.search import tree as boxes
from hbmols.search.auto import gauge as gauges
from hbmols.search.auto import knobs as K
from hbmols.search.auto import scout as scouting
from hbmols.search.auto.scout import Scout

_DRAWS = 1024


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
    quantiles = -np.log((np.arange(_DRAWS) + 0.5) / _DRAWS)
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
        exponentials=scouting.noise(quantiles, LANES),
        direction=zeros(objectives),
    )


@compiled
def drive(drover: Drover, share: float, hot: float) -> None:
    """One run, from the archive's best for each post down to a frozen herd."""
    scout = drover.scout
    meter, rng, knobs = scout.kernel.meter, scout.kernel.rng, scout.knobs
    began, reviews = elapsed(meter), int(knobs[K.REV])
    _aim(drover)
    drover.heat = drover.opening_heat
    _review(drover, 1.0)
    for review in range(reviews):
        while elapsed(meter) < began + share * (review + 1) / reviews:
            if not _sweep(drover):
                return
        done = (review + 1) / reviews / (1 - knobs[K.QU])
        if done < 1:
            _steer(drover, hot * exp(done * log(knobs[K.HC] / knobs[K.HH])))
        else:
            drover.heat *= exp(-1.2 / (reviews * knobs[K.QU]))
        if review == reviews // 10:
            drover.opening_heat = drover.heat
        for post in range(below(rng, 2), LANES - 1, 2):
            _exchange(drover, post)
        _review(drover, knobs[K.AD] / reviews * (done > knobs[K.AD0]))


@inlined
def _aim(drover: Drover) -> None:
    scout = drover.scout
    rng, knobs = scout.kernel.rng, scout.knobs
    for post in range(LANES):
        direction = drover.directions[post]
        if len(direction) == 2:
            share = (post + uniform(rng)) / LANES
            direction[0], direction[1] = exp(knobs[K.PW] * log(share)), exp(knobs[K.PW] * log(1 - share))
        else:
            scouting.draw_direction(scout, direction)
            drover.heats[post] = 1.0


@compiled
def _sweep(drover: Drover) -> bool:
    """Propose moves from each place in turn. Returns whether the budget allows more."""
    kernel, knobs = drover.scout.kernel, drover.scout.knobs
    herd, meter, size = kernel.herd, kernel.meter, len(kernel.current.solution)
    proposal = herd.proposal
    for first in range(size - 1):
        for _ in range(2):
            last = first + 1 + int(knobs[K.DM] * drover.exponentials[below(kernel.rng, _DRAWS)])
            if last >= size:
                continue
            if spent(meter) or meter.evaluations + LANES > meter.quota:
                return False
            chance, turn = uniform(kernel.rng), 1
            if uniform(kernel.rng) < knobs[K.OR]:
                turn = min(2 + below(kernel.rng, 2), last - first)
            _propose(proposal, first, last, 0 if chance < knobs[K.SW] else turn if chance < (1 + knobs[K.SW]) / 2 else last - first + 1 - turn)
            lanes.call(herd.score, 0, 0, 0)
            meter.evaluations += LANES
            taken = _judge(drover)
            if taken:
                lanes.call(herd.accept, taken, 0, 0)
            for place in range(first, last + 1):
                proposal.sources[place] = place
    return True


@inlined
def _propose(proposal: Proposal, first: int, last: int, turn: int) -> None:
    """Move the first `turn` items of the stretch to its end or, if that is 0, swap its ends."""
    proposal.first, proposal.last = first, last
    if not turn:
        proposal.sources[first], proposal.sources[last] = last, first
        return
    for place in range(first, last + 1):
        proposal.sources[place] = place + turn - (last - first + 1) * (place + turn > last)


@inlined
def _judge(drover: Drover) -> int:
    """Metropolis's rule in each lane. Returns the bits of those that move."""
    scout = drover.scout
    scores, shift = scout.kernel.herd.proposal.scores, below(scout.kernel.rng, _DRAWS)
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
            lanes.store(costs, at, lanes.where(takes, lanes.load(scores[k], at), lanes.load(costs, at)))
        uphill = lanes.load(drover.uphill, at)
        lanes.store(drover.uphill, at, lanes.where(takes & (after - before > temperature * 0.5), uphill + 1.0, uphill))
        taken |= lanes.bits(takes) << at
        promising |= lanes.bits((after < lanes.load(drover.bars, at)) & (after - before < temperature * scout.knobs[K.HR])) << at
    drover.proposals += 1
    scout.kernel.meter.work += 60
    while promising:
        lane = lanes.lowest_bit(promising)
        promising &= promising - 1
        costs = scout.kernel.current.costs
        for k in range(len(scores)):
            costs[k] = scores[k, lane]
        if not store.covers(scout.archive, costs):
            lanes.call(scout.kernel.herd.fetch, lane, 0, 0)
            scouting.keep(scout, costs, scout.kernel.current.solution)
    return taken


@inlined
def _steer(drover: Drover, target: float) -> None:
    """Move the temperatures towards that share of uphill moves, the more the surer the count is."""
    expected, total, knobs = target * drover.proposals, 0.0, drover.scout.knobs
    for lane in range(LANES):
        total += drover.uphill[lane]
    drover.heat *= exp(0.25 * (LANES * expected - total) / (LANES * expected + total + 30))
    for post in range(LANES):
        mean, own = total / LANES, drover.uphill[drover.lane_at[post]]
        drover.heats[post] *= exp(knobs[K.PG] * ((mean - own) / (mean + own + 10) - knobs[K.PL] * log(drover.heats[post])))


@inlined
def _exchange(drover: Drover, post: int) -> None:
    a, b = drover.lane_at[post], drover.lane_at[post + 1]
    change = 0.0
    for k in range(len(drover.direction)):
        pull = drover.weights[k, a] / drover.temperatures[a] - drover.weights[k, b] / drover.temperatures[b]
        change += pull * (drover.costs[k, b] - drover.costs[k, a])
    if change < -log(uniform(drover.scout.kernel.rng)):
        drover.lane_at[post], drover.lane_at[post + 1] = b, a


@compiled
def _review(drover: Drover, adoption: float) -> None:
    """Give each lane its post's settings, and with that chance the archive's best for them."""
    scout, weights = drover.scout, drover.direction
    kernel, archive, gauge = scout.kernel, scout.archive, scout.gauge
    gauges.survey(gauge, archive, scout.knobs[K.FLOOR])
    drover.proposals = 0
    for post in range(LANES):
        lane = drover.lane_at[post]
        step = total = 0.0
        for k in range(len(weights)):
            weights[k] = drover.weights[k, lane] = drover.directions[post, k] / gauge.ranges[k]
            step += weights[k] * gauge.steps[k]
            total += drover.directions[post, k]
        drover.temperatures[lane] = step * drover.heat * drover.heats[post] + 1e-100
        drover.uphill[lane] = 0.0
        best = boxes.cheapest(archive.tree, weights)
        drover.bars[lane] = scout.knobs[K.HM] * total
        for k in range(len(weights)):
            drover.bars[lane] += weights[k] * archive.costs[best, k]
        if uniform(kernel.rng) < adoption:
            lanes.copy(archive.solutions[best], kernel.current.solution)
            lanes.call(kernel.herd.seat, lane, 0, 0)
            for k in range(len(weights)):
                drover.costs[k, lane] = archive.costs[best, k]
    store.charge(archive)
