"""Pareto local search: offer the archive every neighbour of the points that are new in it."""

from hbmols.native import lanes
from hbmols.native.chance import below
from hbmols.native.state import compiled, inlined
from hbmols.problems import kernel as contract
from hbmols.problems.meter import elapsed, spent
from hbmols.search.auto import search_state
from hbmols.search.auto.search_state import SearchState
from hbmols.search.tree import NONE


@compiled
def pareto_local_search(search: SearchState, share: float) -> None:
    """Explore points in random order, for that share of the budget.

    A neighbourhood is always finished, and what that overdraws carries over. With no point left,
    half of the rest goes to random neighbours of points: some trade-offs are two moves from all.
    """
    kernel, archive = search.kernel, search.archive
    search.allowance += share
    while search.allowance > 0 and archive.size and not spent(kernel.meter):
        began = elapsed(kernel.meter)
        slot = _next_unexplored(search)
        if slot != NONE:
            contract.go_to(kernel, archive.solutions[slot], archive.costs[slot])
        else:
            member = archive.members[below(kernel.rng, archive.size)]
            lanes.copy(archive.solutions[member], kernel.current.solution)
            contract.shake(kernel, 1)
            contract.evaluate(kernel)
        for which in range(len(kernel.blocks)):
            for anchor in range(kernel.anchors[which, 0], kernel.anchors[which, 1]):
                for number in range(kernel.blocks[which] * kernel.complete[which]):
                    if spent(kernel.meter):
                        return
                    search_state.look(kernel, which, anchor, number)
                    _offer_block(search)
        search.allowance -= (elapsed(kernel.meter) - began) * (1 if slot != NONE else 2)


@inlined
def _next_unexplored(search: SearchState) -> int:
    archive, unexplored = search.archive, search.unexplored
    while search.unexplored_count:
        index = below(search.kernel.rng, search.unexplored_count)
        slot, birth = unexplored[index, 0], unexplored[index, 1]
        search.unexplored_count -= 1
        lanes.copy(unexplored[search.unexplored_count], unexplored[index])
        if archive.places[slot] < archive.size and archive.births[slot] == birth:
            return slot
    return NONE


@inlined
def _offer_block(search: SearchState) -> None:
    """Only a neighbour that is better than the current solution somewhere can be new."""
    block, costs = search.kernel.block, search.kernel.current.costs
    for at in range(0, block.size, lanes.width(block.scores)):
        better = lanes.load(block.scores[0], at) < costs[0]
        for k in range(1, search.kernel.objectives):
            better |= lanes.load(block.scores[k], at) < costs[k]
        if lanes.bits(better):
            search_state.offer_neighbours(search, at, lanes.bits(better))
    search.kernel.meter.work += block.size + 20
