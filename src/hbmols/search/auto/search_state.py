"""What all parts of the search share: the kernel, the archive, and the points still to explore."""

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import below, pick
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems import kernel as contract
from hbmols.problems.kernel import ALL, VOID, Kernel
from hbmols.problems.meter import spent
from hbmols.search import archive as store
from hbmols.search import directions
from hbmols.search.archive import Archive
from hbmols.search.auto import hypervolume_estimate
from hbmols.search.auto.hypervolume_estimate import UNKNOWN, Estimate
from hbmols.search.tree import NONE, cheapest


class SearchState(State):
    kernel: Kernel
    archive: Archive
    estimate: Estimate
    # Points whose neighbours nobody has listed. Some have left the archive since.
    unexplored: Array  # [index]: a slot and a birth
    unexplored_count: int
    allowance: float  # the share of the budget that exploring them may still take
    # In search of a feasible solution: the starts, and those made before any was possible.
    descents: int
    blind_starts: int
    # Scratch: a neighbour, and the sums of changes.
    costs: Array
    solution: Array
    sums: Array


def new_search_state(kernel: Kernel, archive: Archive) -> SearchState:
    return SearchState(
        kernel=kernel,
        archive=archive,
        estimate=hypervolume_estimate.new_estimate(kernel.objectives),
        unexplored=zeros((2 * len(archive.members), 2), np.int64),
        costs=zeros(kernel.objectives + 1),
        solution=zeros(len(kernel.current.solution), np.int32),
        sums=zeros(kernel.objectives + 1),
    )


@compiled
def draw_direction(search: SearchState, direction: Array) -> None:
    skew = directions.usual_skew(len(direction))
    directions.draw_direction(search.kernel.rng, direction, skew, 0.01)


@compiled
def go_to_best(search: SearchState, weights: Array) -> None:
    """Stand on the archive's best solution for a weighted sum."""
    best = cheapest(search.archive.tree, weights)
    contract.go_to(search.kernel, search.archive.solutions[best], search.archive.costs[best])


@inlined
def look(kernel: Kernel, which: int, anchor: int, number: int) -> None:
    """Scan, and count the block's neighbours. Those beyond the quota are dropped unread."""
    contract.scan(kernel, which, anchor, number)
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
def offer_neighbours(search: SearchState, first: int, chosen: int) -> None:
    """Offer the archive the lanes whose bits are set, counted from lane `first`."""
    while chosen:
        lane = first + lanes.lowest_bit(chosen)
        chosen &= chosen - 1
        contract.read_costs(search.kernel.block, lane, search.costs)
        if is_new(search, search.costs):
            contract.write_neighbour(search.kernel, lane, search.solution)
            keep(search, search.costs, search.solution)


@compiled
def offer_current(search: SearchState) -> None:
    current = search.kernel.current
    if is_new(search, current.costs):
        keep(search, current.costs, current.solution)


@inlined
def has_start(search: SearchState) -> bool:
    """Whether a solution is known that is feasible, or is off by a finite amount."""
    kernel = search.kernel
    return search.archive.size > 0 or kernel.current.nearest_costs[kernel.objectives] < np.inf


@inlined
def is_new(search: SearchState, costs: Array) -> bool:
    """Whether the point is feasible, and belongs in the archive."""
    return not costs[search.kernel.objectives] and not store.covers(search.archive, costs)


@compiled
def keep(search: SearchState, costs: Array, solution: Array) -> None:
    if not contract.is_confirmed(search.kernel, solution):
        return
    slot = store.add(search.archive, costs, solution)
    if slot != NONE:
        hypervolume_estimate.record(search.estimate, costs)
        search.kernel.meter.work += 50 * search.kernel.objectives
        remember(search, slot)


@compiled
def remember(search: SearchState, slot: int) -> None:
    """Put a point on the list to explore. A full list gives up a random one."""
    index = search.unexplored_count
    if index == len(search.unexplored):
        index = below(search.kernel.rng, index)
    else:
        search.unexplored_count += 1
    search.unexplored[index, 0], search.unexplored[index, 1] = slot, search.archive.births[slot]


@inlined
def remember_archive(search: SearchState) -> None:
    """List the points that the search began with."""
    for place in range(search.archive.size):
        remember(search, search.archive.members[place])


@compiled
def leave_focus(search: SearchState) -> None:
    """Complete the costs of the current solution, which is counted already, and offer it."""
    current = search.kernel.current
    current.focus, current.length = ALL, len(current.solution)
    lanes.call(search.kernel.reset, 1, 0, 0)
    offer_current(search)


@compiled
def measure_steps(search: SearchState, rate: float) -> None:
    """Update the typical change of each cost, from a few blocks around the current solution."""
    kernel, block, steps = search.kernel, search.kernel.block, search.estimate.steps
    sums, count = search.sums, 0
    for row in range(len(sums)):
        sums[row] = 0.0
    for _ in range(int(6 + 10 * rate)):
        if spent(kernel.meter):
            return
        which = pick(kernel.rng, kernel.shares)
        anchor = contract.random_anchor(kernel, which)
        look(kernel, which, anchor, below(kernel.rng, kernel.blocks[which]))
        count += block.count
        for lane in range(block.size):
            if block.scores[0, lane] != VOID:
                for row in range(len(sums)):
                    sums[row] += abs(block.scores[row, lane] - kernel.current.costs[row])
                offer_neighbours(search, lane, 1)
    for row in range(len(sums)):
        if 0 < sums[row] < np.inf:
            trust = 1.0 if steps[row] == UNKNOWN else rate
            steps[row] = (1 - trust) * steps[row] + trust * sums[row] / count
