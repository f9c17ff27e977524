"""Pareto local search: offer the archive every neighbour of the points that are new in it."""

from hbmols.native import lanes
from hbmols.native.chance import below
from hbmols.native.state import compiled, inlined
from hbmols.problems import kernel as contract
from hbmols.problems.meter import elapsed, spent
from hbmols.search.auto import scout as scouting
from hbmols.search.auto.scout import Scout
from hbmols.search.tree import NONE


@compiled
def explore(scout: Scout, share: float) -> None:
    """Explore points in random order, for that share of the budget.

    A neighbourhood is always finished, and what that overdraws carries over. With no point left,
    half of the rest goes to random neighbours of points: some trade-offs are two moves from all.
    """
    kernel, archive, size = scout.kernel, scout.archive, len(scout.solution)
    scout.allowance += share
    while scout.allowance > 0 and archive.size and not spent(kernel.meter):
        began = elapsed(kernel.meter)
        slot = _next_unexplored(scout)
        if slot != NONE:
            contract.go_to(kernel, archive.solutions[slot], archive.costs[slot])
        else:
            member = archive.members[below(kernel.rng, archive.size)]
            lanes.copy(archive.solutions[member], kernel.current.solution)
            contract.shake(kernel, 1)
            contract.evaluate(kernel)
        for which in range(len(kernel.parts)):
            for anchor in range(size if kernel.complete[which] else 0):
                for part in range(kernel.parts[which]):
                    if spent(kernel.meter):
                        return
                    scouting.look(kernel, which, anchor, part)
                    _offer_block(scout)
        scout.allowance -= (elapsed(kernel.meter) - began) * (1 if slot != NONE else 2)


@inlined
def _next_unexplored(scout: Scout) -> int:
    archive, unexplored = scout.archive, scout.unexplored
    while scout.unexplored_count:
        index = below(scout.kernel.rng, scout.unexplored_count)
        slot, birth = unexplored[index, 0], unexplored[index, 1]
        scout.unexplored_count -= 1
        lanes.copy(unexplored[scout.unexplored_count], unexplored[index])
        if archive.places[slot] < archive.size and archive.births[slot] == birth:
            return slot
    return NONE


@inlined
def _offer_block(scout: Scout) -> None:
    """Only a neighbour that is better than the current solution somewhere can be new."""
    block, costs = scout.kernel.block, scout.kernel.current.costs
    for at in range(0, block.size, lanes.width(block.scores)):
        better = lanes.load(block.scores[0], at) < costs[0]
        for k in range(1, scout.kernel.objectives):
            better |= lanes.load(block.scores[k], at) < costs[k]
        if lanes.bits(better):
            scouting.offer_neighbours(scout, at, lanes.bits(better))
    scout.kernel.meter.work += block.size + 20
