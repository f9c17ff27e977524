"""Algorithms 1 and 2 of Basseur, Zeng and Hao (2011)."""

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import below, draw
from hbmols.native.state import Array, Routine, State, aligned, compiled, inlined, zeros
from hbmols.problems import kernel as contract
from hbmols.problems.kernel import VOID, Kernel
from hbmols.problems.meter import spent
from hbmols.search import archive as store
from hbmols.search.archive import Archive
from hbmols.search.paper import members, selection
from hbmols.search.paper.members import Population
from hbmols.search.paper.tuning import TUNING
from hbmols.search.tree import NONE


class Search(State):
    kernel: Kernel
    population: Population
    archive: Archive  # of the whole run
    local: Archive  # A, of one local search; it keeps no solutions
    nothing: Array  # what `local` is given for a solution
    step: int
    # The urns that put neighbours in random order.
    anchors: Array
    blocks: Array
    lanes: Array
    # Scratch: the block's scores, scaled, and which lanes have a chance.
    scaled: Array
    hopeful: Array


def paper_search(
    kernel: Kernel, archive: Archive, algorithm: str, size: int, margin: float
) -> Routine:
    objectives, length, width = (
        kernel.objectives,
        len(kernel.current.solution),
        kernel.block.scores.shape[1],
    )
    search = Search(
        kernel=kernel,
        population=members.new_population(
            kernel.meter, members.RULES[algorithm], size, margin, objectives, length
        ),
        archive=archive,
        local=store.new_archive(kernel, 1, archive.limit),
        nothing=zeros(1, np.int32),
        anchors=aligned(np.arange(len(kernel.basic_scans)), np.int32),
        blocks=aligned(np.arange(kernel.blocks[kernel.basic_scans].max()), np.int32),
        lanes=zeros(width, np.int32),
        scaled=zeros((objectives, width)),
        hopeful=zeros(width, np.int32),
    )
    search.local.limit = 2**62
    return Routine(iterate, search)


@compiled
def iterate(search: Search) -> int:
    """Algorithm 2: until time is up, build a population and run the local search."""
    kernel, archive, population = search.kernel, search.archive, search.population
    while not spent(kernel.meter):
        search.local.size = 0
        store.rebuild(search.local)
        drawn = min(population.size, archive.size)
        for member in range(drawn):
            store.exchange(archive, member, member + below(kernel.rng, archive.size - member))
            lanes.copy(archive.solutions[archive.members[member]], population.solutions[member])
        for member in range(population.size):
            if member < drawn:
                lanes.copy(population.solutions[member], kernel.current.solution)
                contract.shake(kernel, int(TUNING.shake * len(kernel.basic_scans) + 0.5))
            else:
                contract.randomise(kernel)
            contract.evaluate(kernel)
            _set_member(search, member)
            if spent(kernel.meter):
                _update_archives(search, member + 1)
                return 0
        local_search(search)
    return 0


@compiled
def local_search(search: Search) -> None:
    """Algorithm 1: take steps until one leaves A, the non-dominated members so far, as it was."""
    population = search.population
    _update_archives(search, population.size)
    changed = True
    while changed and not search.kernel.meter.stopped:
        search.step += 1
        for member in range(population.size):
            if population.joined[member] < search.step and not spent(search.kernel.meter):
                members.refresh(population)
                visit(search, member)
        changed = _update_archives(search, population.size)


@compiled
def visit(search: Search, member: int) -> None:
    """Offer the member's neighbours to the population, in random order, until one of them stays."""
    kernel, population = search.kernel, search.population
    contract.go_to(kernel, population.solutions[member], population.costs[member])
    for tried in range(len(search.anchors)):
        anchor = draw(kernel.rng, search.anchors, tried, len(search.anchors))
        which = kernel.basic_scans[anchor]
        for done in range(len(search.blocks)):
            number = draw(kernel.rng, search.blocks, done, len(search.blocks))
            if number < kernel.blocks[which]:
                contract.scan(kernel, which, anchor, number)
                if _offer_block(search, member) or spent(kernel.meter):
                    return


@inlined
def _offer_block(search: Search, visited: int) -> bool:
    """Offer the block's neighbours in random order. Returns whether one stayed."""
    kernel, population = search.kernel, search.population
    block, meter, newcomer = kernel.block, kernel.meter, population.size
    count = min(block.count, meter.quota - meter.evaluations)
    constrained = kernel.constrained or kernel.current.impossible
    if not constrained and not selection.find_hopefuls(
        population, visited, block, search.scaled, search.hopeful
    ):
        meter.evaluations += count
        return False
    listed = 0
    for lane in range(block.size):
        search.lanes[listed] = lane
        listed += block.scores[0, lane] != VOID
    for offered in range(count):
        lane = draw(kernel.rng, search.lanes, offered, listed)
        meter.evaluations += 1
        if constrained or search.hopeful[lane]:
            contract.read_costs(block, lane, population.costs[newcomer])
            loser = selection.most_violating(population) if constrained else -1
            loser = selection.worst(population) if loser < 0 else loser
            if meter.stopped:
                return False
            if loser != newcomer:
                contract.write_neighbour(kernel, lane, population.solutions[loser])
                lanes.copy(population.costs[newcomer], population.costs[loser])
                population.joined[loser] = search.step
                return True
    return False


@inlined
def _set_member(search: Search, member: int) -> None:
    lanes.copy(search.kernel.current.solution, search.population.solutions[member])
    lanes.copy(search.kernel.current.costs, search.population.costs[member])
    search.population.joined[member] = search.step


@compiled
def _update_archives(search: Search, count: int) -> bool:
    """Merge the members into A. Returns whether A gained a point.

    What A gains goes on to the run's archive at once, so that a stop at any time loses nothing.
    While there is nothing feasible, any change of the population counts as a gain.
    """
    population, changed, replaced = search.population, False, False
    for member in range(count):
        if population.joined[member] == search.step:
            costs, replaced = population.costs[member], True
            if (
                not costs[len(population.scale)]
                and contract.is_confirmed(search.kernel, population.solutions[member])
                and store.offer(search.local, costs, search.nothing) != NONE
            ):
                store.offer(search.archive, costs, population.solutions[member])
                changed = True
    return changed or (replaced and not search.local.size)
