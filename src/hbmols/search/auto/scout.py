"""What all parts of the search share: the kernel, the archive, and the points still to explore."""

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import below
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems import kernel as contract
from hbmols.problems.kernel import VOID, Kernel
from hbmols.search import archive as store
from hbmols.search.archive import Archive
from hbmols.search.auto import gauge as gauges
from hbmols.search.auto import knobs
from hbmols.search.auto.gauge import Gauge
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
    knobs: Array


def new_scout(kernel: Kernel, archive: Archive) -> Scout:
    return Scout(
        kernel=kernel,
        archive=archive,
        gauge=gauges.new_gauge(kernel.objectives),
        unexplored=zeros((2 * len(archive.members), 2), np.int64),
        costs=zeros(kernel.objectives + 1),
        solution=zeros(len(kernel.current.solution), np.int32),
        knobs=knobs.values(),
    )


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
            _keep(scout, scout.costs, scout.solution)


@compiled
def offer_current(scout: Scout) -> None:
    current = scout.kernel.current
    if not current.costs[scout.kernel.objectives] and not store.covers(scout.archive, current.costs):
        _keep(scout, current.costs, current.solution)


@compiled
def _keep(scout: Scout, costs: Array, solution: Array) -> None:
    slot = store.add(scout.archive, costs, solution)
    if slot != NONE:
        gauges.record(scout.gauge, costs)
        scout.kernel.meter.work += 25 * scout.kernel.objectives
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
