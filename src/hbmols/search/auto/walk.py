"""Simulated annealing on a weighted sum of the objectives, a block of neighbours at a time."""

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import below, exp, log, uniform
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems import kernel as contract
from hbmols.problems.kernel import ALL, VOID
from hbmols.problems.meter import spent
from hbmols.search.auto import knobs as K
from hbmols.search.auto import scout as scouting
from hbmols.search.auto.scout import Scout

_NOISES = 1024
_CHUNK = 32


class Walker(State):
    scout: Scout
    weights: Array  # [objective or violation]
    cost: float  # the weighted sum of the current solution
    best_cost: float
    best: Array  # the solution that has it
    best_costs: Array
    noise: Array  # draws of the Gumbel distribution
    keys: Array  # scratch: [lane]
    shares: Array  # [scan]
    zones: Array
    first: int
    places: int
    uphill: int
    steps: int


def new_walker(scout: Scout) -> Walker:
    kernel = scout.kernel
    width = kernel.block.scores.shape[1]
    quantiles = -np.log(-np.log((np.arange(_NOISES) + 0.5) / _NOISES))
    # Rounding hides the last bits, in which NumPy's builds differ.
    noise = np.resize(np.random.default_rng(0).permutation(quantiles.round(4)), _NOISES + width)
    return Walker(
        scout=scout,
        weights=zeros(kernel.objectives + 1),
        best=zeros(len(kernel.current.solution), np.int32),
        best_costs=zeros(kernel.objectives + 1),
        noise=aligned(noise, np.float64),
        keys=zeros(width),
        shares=aligned(scout.knobs[K.S0:K.S0+5] if len(kernel.shares)==5 else kernel.shares, np.float64),
        zones=aligned(np.ones(len(kernel.current.solution)), np.float64),
    )


@compiled
def weigh(walker: Walker) -> float:
    current, total = walker.scout.kernel.current, 0.0
    for row in range(len(walker.weights)):
        total += walker.weights[row] * current.costs[row]
    return total


@compiled
def anneal(walker: Walker, work: float, hot: float, cold: float, bar: float) -> None:
    kernel, knobs = walker.scout.kernel, walker.scout.knobs
    meter, began = kernel.meter, kernel.meter.work
    walker.cost = weigh(walker)
    walker.best_cost = np.inf
    walker.uphill = walker.steps = 0
    cooling, anchor = log(cold / hot), walker.first + below(kernel.rng, walker.places)
    while meter.work < began + work:
        temperature = hot * exp(cooling * (meter.work - began) / work)
        for _ in range(min(walker.places, 32)):
            if spent(meter):
                return
            anchor = anchor + 1 if anchor + 1 < walker.first + walker.places else walker.first
            which = pick(walker.shares, uniform(kernel.rng))
            scouting.look(kernel, which, anchor, below(kernel.rng, kernel.parts[which]))
            t = temperature * walker.zones[anchor]
            lane = choose(walker, t, min(bar - walker.cost, knobs[K.REACH] * t))
            walker.steps += 1
            if lane >= 0:
                contract.step_to(kernel, lane)
                before = walker.cost
                walker.cost = weigh(walker)
                walker.uphill += walker.cost > before + 0.5 * t
                if walker.cost < walker.best_cost and meter.work > began + 0.3 * work:
                    walker.best_cost = walker.cost
                    lanes.copy(kernel.current.solution, walker.best)
                    lanes.copy(kernel.current.costs, walker.best_costs)


@inlined
def pick(shares: Array, chance: float) -> int:
    """An index drawn in proportion to the shares."""
    total = 0.0
    for index in range(len(shares)):
        total += shares[index]
    left, chosen = chance * total, 0
    for index in range(len(shares) - 1):
        left -= shares[index]
        chosen += left >= 0
    return chosen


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
    kernel.meter.work += block.size // 2 + 25
    winner = lanes.smallest(least)
    if winner < -temperature * walker.noise[below(kernel.rng, _NOISES)]:
        for at in range(0, block.size, width):
            found = lanes.bits(lanes.load(walker.keys, at) <= winner)
            if found:
                return at + lanes.lowest_bit(found)
    return -1
