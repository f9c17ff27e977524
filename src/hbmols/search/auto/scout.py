"""What all parts of the search share: the kernel, the archive, and the points still to explore."""

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import below, exp, log, pick, uniform
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems import kernel as contract
from hbmols.problems.kernel import ALL, VOID, Kernel
from hbmols.problems.meter import spent
from hbmols.search import archive as store
from hbmols.search.archive import Archive
from hbmols.search.auto import gauge as gauges
from hbmols.search.auto.gauge import UNKNOWN, Gauge
from hbmols.search.tree import NONE

# A neighbour is offered to the archive only if its weighted sum is within this share of the
# front's ranges of the archive's best, and within this many temperatures of the current one.
MARGIN, REACH = 0.12, 5.0


class Scout(State):
    kernel: Kernel
    archive: Archive
    gauge: Gauge
    # Points whose neighbours nobody has listed. Some have left the archive since.
    unexplored: Array  # [index]: a slot and a birth
    unexplored_count: int
    allowance: float  # the share of the budget that exploring them may still take
    # Scratch: a neighbour, and the sums of changes.
    costs: Array
    solution: Array
    sums: Array


def new_scout(kernel: Kernel, archive: Archive) -> Scout:
    return Scout(
        kernel=kernel,
        archive=archive,
        gauge=gauges.new_gauge(kernel.objectives),
        unexplored=zeros((2 * len(archive.members), 2), np.int64),
        costs=zeros(kernel.objectives + 1),
        solution=zeros(len(kernel.current.solution), np.int32),
        sums=zeros(kernel.objectives + 1),
    )


@compiled
def draw_direction(scout: Scout, direction: Array) -> None:
    """Shares of the objectives that add up to 1.

    The more objectives, the more of the hypervolume lies at the rim of the front, and the more
    lopsided the shares are drawn.
    """
    total, skew = 0.0, min(1.5 * (len(direction) - 1), 3.5)
    for k in range(len(direction)):
        direction[k] = exp(skew * log(-log(uniform(scout.kernel.rng)))) + 0.01
        total += direction[k]
    for k in range(len(direction)):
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
        if is_new(scout, scout.costs):
            contract.write_neighbour(scout.kernel, lane, scout.solution)
            keep(scout, scout.costs, scout.solution)


@compiled
def offer_current(scout: Scout) -> None:
    current = scout.kernel.current
    if is_new(scout, current.costs):
        keep(scout, current.costs, current.solution)


@inlined
def is_new(scout: Scout, costs: Array) -> bool:
    """Whether the point is feasible, and belongs in the archive."""
    return not costs[scout.kernel.objectives] and not store.covers(scout.archive, costs)


@compiled
def keep(scout: Scout, costs: Array, solution: Array) -> None:
    slot = store.add(scout.archive, costs, solution)
    if slot != NONE:
        gauges.record(scout.gauge, costs)
        scout.kernel.meter.work += 50 * scout.kernel.objectives
        remember(scout, slot)


@compiled
def remember(scout: Scout, slot: int) -> None:
    """Put a point on the list to explore. A full list gives up a random one."""
    index = scout.unexplored_count
    if index == len(scout.unexplored):
        index = below(scout.kernel.rng, index)
    else:
        scout.unexplored_count += 1
    scout.unexplored[index, 0], scout.unexplored[index, 1] = slot, scout.archive.births[slot]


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
        which = pick(kernel.rng, kernel.shares)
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
            trust = 1.0 if steps[row] == UNKNOWN else rate
            steps[row] = (1 - trust) * steps[row] + trust * sums[row] / count
