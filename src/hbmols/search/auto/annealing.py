"""Simulated annealing of one solution on a weighted sum, a block of neighbours at a time."""

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import DRAWS, below, exp, pick, table_of_draws, uniform
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems import kernel as contract
from hbmols.problems.kernel import ALL, VOID
from hbmols.problems.meter import elapsed, spent
from hbmols.search.auto import hypervolume_estimate, search_state
from hbmols.search.auto.hypervolume_estimate import UNKNOWN
from hbmols.search.auto.search_state import SearchState
from hbmols.search.auto.tuning import PLAN, WALKS

_STEPS_AT_A_TEMPERATURE = 32
_LANES_AT_ONCE = 32


class Annealer(State):
    search: SearchState
    weights: Array  # [objective or violation]
    cost: float  # the weighted sum of the current solution
    threshold: float  # a weighted sum below this may be new to the archive
    # The start or, with a focus, where nothing is offered on the way, the best solution so far.
    kept: Array
    kept_cost: float
    anchor: int
    polishing: bool  # whether the leading objective is only held, while the others are annealed
    penalty: float  # for a typical step of violation, in typical steps
    gumbel: Array  # draws of that distribution
    keys: Array  # scratch: [lane]
    # By scan: its share of the steps, and lately, the descent that it gave and the work it took.
    shares: Array
    descents: Array
    efforts: Array


def new_annealer(search: SearchState) -> Annealer:
    kernel = search.kernel
    width = kernel.block.scores.shape[1]
    return Annealer(
        search=search,
        weights=zeros(kernel.objectives + 1),
        kept=zeros(len(kernel.current.solution), np.int32),
        penalty=2.0,
        gumbel=table_of_draws(lambda share: -np.log(-np.log(share)), width),
        keys=zeros(width),
        shares=aligned(kernel.shares, np.float64),
        descents=zeros(len(kernel.shares)),
        efforts=zeros(len(kernel.shares)),
    )


@compiled
def anneal(
    annealer: Annealer, direction: Array, share: float, heat: float, cooling: float
) -> float:
    """Anneal from the archive's best for the direction, for that share of the budget.

    `heat` is the first temperature, in typical steps, and its logarithm falls by `cooling`.
    Returns the share of the places in which the end differs from the start.
    """
    search = annealer.search
    kernel, meter = search.kernel, search.kernel.meter
    if spent(meter):
        return 1.0
    step = _start(annealer, direction)
    began, done, evaluations = elapsed(meter), 0.0, meter.evaluations
    while done < 1 and not spent(meter):
        temperature = step * heat * exp(-cooling * done - WALKS.quench * 10 * max(0.0, done - 0.9))
        before, infeasible = meter.evaluations, 0
        for _ in range(_STEPS_AT_A_TEMPERATURE):
            if not spent(meter):
                _step(annealer, temperature)
                infeasible += kernel.current.costs[kernel.objectives] > 0
        if kernel.constrained:
            _adapt_penalty(annealer, infeasible / _STEPS_AT_A_TEMPERATURE, step)
        _learn_shares(annealer)
        # Steps that find no neighbour spend no evaluations, and must still come to an end.
        done = max(done + 0.002 * (meter.evaluations == before), (elapsed(meter) - began) / share)

    if kernel.current.focus != ALL:
        lanes.copy(annealer.kept, kernel.current.solution)
        search_state.leave_focus(search)
        return 1.0
    if meter.evaluations == evaluations and not spent(meter):
        contract.randomise(kernel)
        contract.evaluate(kernel)
        search_state.offer_current(search)
    changed = 0
    for place in range(len(annealer.kept)):
        changed += annealer.kept[place] != kernel.current.solution[place]
    return changed / len(annealer.kept)


@inlined
def _start(annealer: Annealer, direction: Array) -> float:
    """Set the weights and the start. Returns the size of a typical step in the weighted sum."""
    search, weights = annealer.search, annealer.weights
    kernel, archive, estimate = search.kernel, search.archive, search.estimate
    hypervolume_estimate.survey(estimate, archive)
    focus = ALL
    for k in range(kernel.objectives):
        if direction[k] > 0.8 and kernel.quick_alone[k] and uniform(kernel.rng) < 0.5:
            focus = ALL if annealer.polishing else k
    for k in range(kernel.objectives):
        # Until something is feasible, only the violation counts.
        counts = archive.size > 0 and (focus == ALL or focus == k)
        weights[k] = counts * direction[k] / estimate.ranges[k]
    if archive.size:
        search_state.go_to_best(search, weights)
    else:
        contract.go_to(kernel, kernel.current.nearest, kernel.current.nearest_costs)
    search_state.measure_steps(search, 0.2)
    step = hypervolume_estimate.typical_step(estimate, weights)
    if annealer.polishing:
        step = UNKNOWN
        for k in range(kernel.objectives):
            step += (direction[k] < 1) * weights[k] * estimate.steps[k]
    _adapt_penalty(annealer, 0.5, step)
    kernel.current.focus = focus
    annealer.kept_cost, annealer.threshold = annealer.cost, annealer.cost + PLAN.margin
    lanes.copy(kernel.current.solution, annealer.kept)
    return step


@inlined
def _weigh(annealer: Annealer) -> float:
    current, total = annealer.search.kernel.current, 0.0
    for row in range(len(annealer.weights)):
        total += annealer.weights[row] * current.costs[row]
    return total


@compiled
def _adapt_penalty(annealer: Annealer, infeasible: float, step: float) -> None:
    """Steer towards being infeasible half of the time: the best solutions lie on the border."""
    kernel = annealer.search.kernel
    annealer.penalty = min(1e3, max(0.05, annealer.penalty * exp(0.1 * (infeasible - 0.5))))
    if kernel.constrained:
        typical = annealer.search.estimate.steps[kernel.objectives]
        annealer.weights[kernel.objectives] = annealer.penalty * step / typical
    annealer.cost = _weigh(annealer)


@inlined
def _step(annealer: Annealer, temperature: float) -> None:
    """Scan a block at the next anchor, and perhaps move."""
    kernel, before = annealer.search.kernel, annealer.cost
    anchor = annealer.anchor + 1 if annealer.anchor + 1 < len(kernel.basic_scans) else 0
    annealer.anchor = anchor
    which, work = pick(kernel.rng, annealer.shares), kernel.meter.work
    if not kernel.anchors[which, 0] <= anchor < kernel.anchors[which, 1]:
        anchor = contract.random_anchor(kernel, which)
    search_state.look(kernel, which, anchor, below(kernel.rng, kernel.blocks[which]))
    annealer.efforts[which] += kernel.meter.work - work
    # A neighbour that was evaluated by itself cost more than the archive's test does.
    promising = min(annealer.threshold - before, PLAN.reach * temperature)
    lane = _choose(annealer, temperature, promising if kernel.block.size > 1 else np.inf)
    if lane >= 0:
        contract.step_to(kernel, lane)
        annealer.cost = _weigh(annealer)
        annealer.descents[which] += min(max(0.0, before - annealer.cost) / temperature, 5.0)
        if kernel.current.focus != ALL and annealer.cost <= annealer.kept_cost:
            annealer.kept_cost = annealer.cost
            lanes.copy(kernel.current.solution, annealer.kept)


@inlined
def _choose(annealer: Annealer, temperature: float, promising: float) -> int:
    """Draw a lane of the block, or −1 for staying, with Boltzmann's probabilities.

    That is the least of the changes, once each has had Gumbel noise taken off. Neighbours whose
    change is below `promising` are offered to the archive on the way.
    """
    kernel = annealer.search.kernel
    block, current, width = kernel.block, kernel.current, lanes.width(annealer.keys)
    first_row = max(0, current.focus)
    rows = kernel.objectives + kernel.constrained if current.focus == ALL else 1
    shift, least = below(kernel.rng, DRAWS), lanes.splat(annealer.keys, np.inf)
    for first in range(0, block.size, _LANES_AT_ONCE):
        offers = 0
        for at in range(first, min(first + _LANES_AT_ONCE, block.size), width):
            change = lanes.splat(annealer.keys, 0.0)
            for row in range(first_row, first_row + rows):
                difference = lanes.load(block.scores[row], at) - current.costs[row]
                change += difference * annealer.weights[row]
            change = lanes.where(lanes.load(block.scores[first_row], at) < VOID, change, np.inf)
            offers |= lanes.bits(change < promising) << (at - first)
            key = change - lanes.load(annealer.gumbel, shift + at) * temperature
            lanes.store(annealer.keys, at, key)
            least = lanes.minimum(least, key)
        if offers and current.focus == ALL:
            search_state.offer_neighbours(annealer.search, first, offers)
    kernel.meter.work += 2 * block.size + 50
    winner = lanes.smallest(least)
    if winner < -temperature * annealer.gumbel[below(kernel.rng, DRAWS)]:
        for at in range(0, block.size, width):
            found = lanes.bits(lanes.load(annealer.keys, at) <= winner)
            if found:
                return at + lanes.lowest_bit(found)
    return -1


@inlined
def _learn_shares(annealer: Annealer) -> None:
    """Give each scan a share of the steps in line with the descent that it yields for its work."""
    descent = effort = 1.0
    for which in range(len(annealer.shares)):
        descent, effort = descent + annealer.descents[which], effort + annealer.efforts[which]
    for which in range(len(annealer.shares)):
        # What it gave, over what an average scan would have. The tens stand for a prior.
        merit = (annealer.descents[which] + 10) / (annealer.efforts[which] * descent / effort + 10)
        annealer.shares[which] = annealer.search.kernel.shares[which] * (merit + WALKS.least_merit)
        if descent > 2000:
            annealer.descents[which] *= 0.5
            annealer.efforts[which] *= 0.5
