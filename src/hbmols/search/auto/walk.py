"""Simulated annealing on a weighted sum of the objectives, a block of neighbours at a time."""

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import below, exp, log, uniform
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems import kernel as contract
from hbmols.problems.kernel import ALL, VOID
from hbmols.problems.meter import elapsed, spent
from hbmols.search import tree as boxes
from hbmols.search.auto import gauge as gauges
from hbmols.search.auto import knobs as K
from hbmols.search.auto import scout as scouting
from hbmols.search.auto.scout import Scout

_NOISES = 1024
_CHUNK = 32
_BATCH = 32


class Walker(State):
    scout: Scout
    direction: Array  # [objective]: shares of the front's ranges
    weights: Array  # [objective or violation]
    cost: float  # the weighted sum of the current solution
    best_cost: float
    best: Array  # the solution that has it
    bar: float  # a weighted sum below this may be new to the archive
    anchor: int
    # The logarithms of the first and the last temperature, in typical steps. They are learned.
    hot: float
    cold: float
    penalty: float  # for a typical step of violation, in typical steps
    noise: Array  # draws of the Gumbel distribution
    keys: Array  # scratch: [lane]
    # By scan: its share of the steps, and lately, the descent that it gave and the work it took.
    shares: Array
    descents: Array
    efforts: Array


def new_walker(scout: Scout) -> Walker:
    kernel = scout.kernel
    width = kernel.block.scores.shape[1]
    quantiles = -np.log(-np.log((np.arange(_NOISES) + 0.5) / _NOISES))
    return Walker(
        scout=scout,
        direction=zeros(kernel.objectives),
        weights=zeros(kernel.objectives + 1),
        best=zeros(len(kernel.current.solution), np.int32),
        hot=scout.knobs[K.H0],
        cold=scout.knobs[K.C0],
        penalty=2.0,
        noise=scouting.noise(quantiles, width),
        keys=zeros(width),
        shares=aligned(kernel.shares, np.float64),
        descents=zeros(len(kernel.shares)),
        efforts=zeros(len(kernel.shares)),
    )


@compiled
def walk(walker: Walker, share: float, heat: float) -> None:
    """Anneal from the archive's best for the direction, for that share of the budget.

    `agitation` is the share of neighbours that should be taken uphill at first.
    """
    scout = walker.scout
    kernel, knobs = scout.kernel, scout.knobs
    meter, evaluations = kernel.meter, kernel.meter.evaluations
    step = _set_out(walker)
    began, done = elapsed(meter), 0.0
    while done < 1 and not meter.stopped:
        temperature = step * heat * exp(-knobs[K.FALL] * done - max(0.0, done - 0.9) * 10 * knobs[K.QUE])
        before, uphill, infeasible = meter.evaluations, 0, 0
        for _ in range(_BATCH):
            if spent(meter):
                break
            uphill += _step(walker, temperature)
            infeasible += kernel.current.costs[kernel.objectives] > 0
        if kernel.constrained:
            walker.penalty = min(1e3, max(0.05, walker.penalty * exp(0.1 * (infeasible / _BATCH - knobs[K.FEAS]))))
            walker.weights[kernel.objectives] = walker.penalty * step / scout.gauge.steps[kernel.objectives]
            walker.cost = _weigh(walker)
        if knobs[K.LEARN] and len(walker.shares) > 2:
            _learn_shares(walker)
        done = (elapsed(meter) - began) / share
        if meter.evaluations == before:
            break
    if kernel.current.focus != ALL:
        lanes.copy(walker.best, kernel.current.solution)
        scouting.leave_focus(scout)
    if meter.evaluations == evaluations and not spent(meter):  # nowhere to go from here
        contract.randomise(kernel)
        contract.evaluate(kernel)
        scouting.offer_current(scout)


@compiled
def _set_out(walker: Walker) -> float:
    """Set the weights and the start. Returns the size of a typical step in the weighted sum."""
    scout, weights = walker.scout, walker.weights
    kernel, archive, gauge = scout.kernel, scout.archive, scout.gauge
    gauges.survey(gauge, archive, scout.knobs[K.FLOOR])
    focus = ALL
    for k in range(kernel.objectives):
        if walker.direction[k] > 0.9 and kernel.quick_alone[k] and uniform(kernel.rng) < scout.knobs[K.FOCUS]:
            focus = k
    for k in range(kernel.objectives):
        counts = archive.size > 0 and (focus == ALL or focus == k)
        weights[k] = counts * walker.direction[k] / gauge.ranges[k]
    if archive.size:
        best = boxes.cheapest(archive.tree, weights)
        contract.go_to(kernel, archive.solutions[best], archive.costs[best])
    else:
        contract.go_to(kernel, kernel.current.nearest, kernel.current.nearest_costs)
    scouting.measure_steps(scout, 0.2)
    step = 0.0
    for k in range(kernel.objectives):
        step += weights[k] * gauge.steps[k]
    step = step if step else 1.0
    weights[kernel.objectives] = walker.penalty * step / gauge.steps[kernel.objectives]
    kernel.current.focus = focus
    walker.cost = walker.best_cost = _weigh(walker)
    walker.bar = walker.cost + scout.knobs[K.MARGIN]
    lanes.copy(kernel.current.solution, walker.best)
    return step


@inlined
def _weigh(walker: Walker) -> float:
    current, total = walker.scout.kernel.current, 0.0
    for row in range(len(walker.weights)):
        total += walker.weights[row] * current.costs[row]
    return total


@inlined
def _step(walker: Walker, temperature: float) -> bool:
    """Scan a block at the next anchor, and perhaps move. Returns whether that was clearly uphill."""
    kernel, before = walker.scout.kernel, walker.cost
    walker.anchor = walker.anchor + 1 if walker.anchor + 1 < len(walker.best) else 0
    which, work = scouting.pick(walker.shares, uniform(kernel.rng)), kernel.meter.work
    scouting.look(kernel, which, walker.anchor, below(kernel.rng, kernel.parts[which]))
    walker.efforts[which] += kernel.meter.work - work
    reach = np.inf if kernel.block.size == 1 else walker.scout.knobs[K.REACH] * temperature
    lane = choose(walker, temperature, min(walker.bar - walker.cost, reach) if kernel.block.size > 1 else 1e299)
    if lane < 0:
        return False
    contract.step_to(kernel, lane)
    walker.cost = _weigh(walker)
    walker.descents[which] += min(max(0.0, before - walker.cost) / temperature, 5.0)
    if walker.cost <= walker.best_cost and kernel.current.focus != ALL:
        walker.best_cost = walker.cost
        lanes.copy(kernel.current.solution, walker.best)
    return walker.cost > before + 0.5 * temperature


@compiled
def _learn_shares(walker: Walker) -> None:
    """Give each scan a share of the steps in line with the descent that it yields for its work."""
    descent = effort = 0.0
    for which in range(len(walker.shares)):
        descent, effort = descent + walker.descents[which], effort + walker.efforts[which]
    prior = 10 * (effort + 1) / (descent + 1)  # the work of ten average units of descent
    for which in range(len(walker.shares)):
        merit = (walker.descents[which] + 10) / (walker.efforts[which] + prior) * prior / 10
        walker.shares[which] = walker.scout.kernel.shares[which] * (exp(walker.scout.knobs[K.LEARN] * log(merit)) + 0.03)
        if descent > 2000:
            walker.descents[which] *= 0.5
            walker.efforts[which] *= 0.5


@compiled
def choose(walker: Walker, temperature: float, promising: float) -> int:
    """Draw a lane of the block, or −1 for staying, with Boltzmann's probabilities.

    That is the least of the changes, once each has had Gumbel noise taken off. Neighbours whose
    change is below `promising` are offered to the archive on the way.
    """
    kernel = walker.scout.kernel
    block, current, width = kernel.block, kernel.current, lanes.width(walker.keys)
    rows = range(kernel.objectives + kernel.constrained) if current.focus == ALL else range(current.focus, current.focus + 1)
    shift, least = below(kernel.rng, _NOISES), lanes.splat(walker.keys, VOID)
    for first in range(0, block.size, _CHUNK):
        offers = 0
        for at in range(first, min(first + _CHUNK, block.size), width):
            change = lanes.splat(walker.keys, 0.0)
            for row in rows:
                change += (lanes.load(block.scores[row], at) - current.costs[row]) * walker.weights[row]
            offers |= lanes.bits(change < promising) << (at - first)
            key = change - lanes.load(walker.noise, shift + at) * temperature
            lanes.store(walker.keys, at, key)
            least = lanes.minimum(least, key)
        if offers and current.focus == ALL:
            scouting.offer_neighbours(walker.scout, first, offers)
    kernel.meter.work += 2 * block.size + 50
    winner = lanes.smallest(least)
    if winner < -temperature * walker.noise[below(kernel.rng, _NOISES)]:
        for at in range(0, block.size, width):
            found = lanes.bits(lanes.load(walker.keys, at) <= winner)
            if found:
                return at + lanes.lowest_bit(found)
    return -1
