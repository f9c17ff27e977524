"""What all parts of the search share: the kernel, the archive, and the points still to explore."""

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import below, exp, log, uniform
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems import kernel as contract
from hbmols.problems.kernel import ALL, VOID, Kernel
from hbmols.problems.meter import spent
from hbmols.search import archive as store
from hbmols.search.archive import Archive
from hbmols.search.auto import gauge as gauges
from hbmols.search.auto import knobs
from hbmols.search.auto.gauge import UNKNOWN, Gauge
from hbmols.search.tree import NONE


class Scout(State):
    kernel: Kernel
    archive: Archive
    gauge: Gauge
    # Points whose neighbours nobody has listed, by slot and birth. Some have left the archive.
    unexplored: Array  # [index, 2]
    unexplored_count: int
    costs: Array  # scratch: a neighbour's
    solution: Array
    sums: Array
    knobs: Array


def new_scout(kernel: Kernel, archive: Archive) -> Scout:
    return Scout(
        kernel=kernel,
        archive=archive,
        gauge=gauges.new_gauge(kernel.objectives),
        unexplored=zeros((2 * len(archive.members), 2), np.int64),
        costs=zeros(kernel.objectives + 1),
        solution=zeros(len(kernel.current.solution), np.int32),
        sums=zeros(kernel.objectives + 1),
        knobs=knobs.values(),
    )


def noise(quantiles: Array, spare: int) -> Array:
    """A table of draws from which a vector can be loaded at any place."""
    # Rounding hides the last bits, in which NumPy's builds differ.
    shuffled = np.random.default_rng(0).permutation(quantiles.round(4))
    return aligned(np.resize(shuffled, len(quantiles) + spare), np.float64)


@compiled
def draw_direction(scout: Scout, direction: Array) -> None:
    """Shares of the objectives that add up to 1. The rim of the front gets more than its share."""
    total = 0.0
    for k in range(scout.kernel.objectives):
        direction[k] = exp(scout.knobs[knobs.POW] * log(-log(uniform(scout.kernel.rng)))) + scout.knobs[knobs.EPS]
        if scout.knobs[knobs.SUB]:
            direction[k] = -log(uniform(scout.kernel.rng))
            if uniform(scout.kernel.rng) < scout.knobs[knobs.SUB]:
                direction[k] = 0.1 * exp(-3 * uniform(scout.kernel.rng))
        total += direction[k]
    for k in range(scout.kernel.objectives):
        direction[k] /= total


@inlined
def look(kernel: Kernel, which: int, anchor: int, part: int) -> None:
    """Scan, and count the block's neighbours. Those beyond the quota are dropped unread."""
    contract.scan(kernel, which, anchor, part)
    if kernel.meter.evaluations + kernel.block.count > kernel.meter.quota:
        _trim(kernel)
    kernel.meter.evaluations += kernel.block.count


@compiled
def _trim(kernel: Kernel) -> None:
    block = kernel.block
    for lane in range(block.size):
        over = kernel.meter.evaluations + block.count > kernel.meter.quota
        if over and block.scores[max(0, kernel.current.focus), lane] != VOID:
            contract.void(block, lane)


@compiled
def offer_neighbours(scout: Scout, first: int, chosen: int) -> None:
    """Offer the archive the lanes whose bits are set, counted from lane `first`."""
    while chosen:
        lane = first + lanes.lowest_bit(chosen)
        chosen &= chosen - 1
        contract.read_costs(scout.kernel.block, lane, scout.costs)
        if not scout.costs[scout.kernel.objectives] and not store.covers(scout.archive, scout.costs):
            contract.write_neighbour(scout.kernel, lane, scout.solution)
            keep(scout, scout.costs, scout.solution)


@compiled
def offer_current(scout: Scout) -> None:
    current = scout.kernel.current
    if not current.costs[scout.kernel.objectives] and not store.covers(scout.archive, current.costs):
        keep(scout, current.costs, current.solution)


@compiled
def keep(scout: Scout, costs: Array, solution: Array) -> None:
    slot = store.add(scout.archive, costs, solution)
    if slot != NONE:
        gauges.record(scout.gauge, costs)
        scout.kernel.meter.work += 25 * scout.kernel.objectives
        remember(scout, slot)


@compiled
def leave_focus(scout: Scout) -> None:
    """Complete the costs of the current solution, which is counted already, and offer it."""
    current = scout.kernel.current
    current.focus, current.length = ALL, len(current.solution)
    lanes.call(scout.kernel.reset, 1, 0, 0)
    offer_current(scout)


@compiled
def measure_steps(scout: Scout, rate: float) -> None:
    """Update the typical change of each cost, from a few blocks around the current solution."""
    kernel, block, steps, sums = scout.kernel, scout.kernel.block, scout.gauge.steps, scout.sums
    count = 0
    for row in range(len(sums)):
        sums[row] = 0.0
    for _ in range(int(6 + 10 * rate)):
        if spent(kernel.meter):
            return
        which = pick(kernel.shares, uniform(kernel.rng))
        anchor = below(kernel.rng, len(kernel.current.solution))
        look(kernel, which, anchor, below(kernel.rng, kernel.parts[which]))
        count += block.count
        for lane in range(block.size):
            if block.scores[0, lane] != VOID:
                for row in range(len(sums)):
                    sums[row] += abs(block.scores[row, lane] - kernel.current.costs[row])
                offer_neighbours(scout, lane, 1)
    for row in range(len(sums)):
        if sums[row]:
            steps[row] += (rate if steps[row] != UNKNOWN else 1.0) * (sums[row] / count - steps[row])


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
def remember(scout: Scout, slot: int) -> None:
    """Put a point on the list to explore. A full list gives up a random one."""
    index = scout.unexplored_count
    if index == len(scout.unexplored):
        index = below(scout.kernel.rng, index)
    else:
        scout.unexplored_count += 1
    scout.unexplored[index, 0], scout.unexplored[index, 1] = slot, scout.archive.births[slot]
