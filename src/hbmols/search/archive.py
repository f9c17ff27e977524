"""The non-dominated solutions found so far."""

import numpy as np

from hbmols.native import lanes
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems.kernel import VOID, Kernel
from hbmols.problems.meter import Meter
from hbmols.search import tree as boxes
from hbmols.search.tree import FANOUT, MAX_HEIGHT, NONE, Tree

# The birth of a point that came from outside: from the user, or from another thread.
FOREIGN = 0


class Archive(State):
    """Each point has a slot, which stays the same while the point does."""

    meter: Meter
    tree: Tree
    costs: Array  # [slot, objective]
    solutions: Array  # [slot, place]
    births: Array  # [slot]: the value of `additions` that the point made, or FOREIGN
    members: Array  # the slots in use, then the free ones
    places: Array  # [slot]: where it stands in `members`
    size: int
    limit: int  # past it the archive asks for a pause, in which it is thinned
    additions: int
    # Points that lately covered an offer: the next offer is likely to be close to the last.
    witnesses: Array  # [objective, entry]
    next_witness: int
    # A point must beat another by more than the rounding error of its costs.
    rounding: float
    blurred: Array  # scratch: a point
    evicted: Array  # scratch: slots


def new_archive(kernel: Kernel, size: int, limit: int) -> Archive:
    """An archive that `rebuild` must set up. Memory is touched only as it fills."""
    objectives, capacity = kernel.objectives, limit + limit // 8 + 16
    return Archive(
        meter=kernel.meter,
        rounding=kernel.rounding,
        blurred=zeros(objectives),
        tree=boxes.new_tree(objectives, capacity // 4 + 4 * MAX_HEIGHT),
        costs=zeros((capacity, objectives)),
        solutions=zeros((capacity, size), np.int32),
        births=zeros(capacity, np.int64),
        members=aligned(np.arange(capacity), np.int32),
        places=aligned(np.arange(capacity), np.int32),
        limit=limit,
        witnesses=zeros((objectives, FANOUT)),
        evicted=zeros(capacity, np.int32),
    )


@compiled
def rebuild(archive: Archive) -> int:
    """Make a new tree of the first `size` members."""
    boxes.clear(archive.tree)
    for place in range(archive.size):
        slot = archive.members[place]
        boxes.insert(archive.tree, archive.costs[slot], slot)
    for k in range(len(archive.witnesses)):
        for entry in range(FANOUT):
            archive.witnesses[k, entry] = VOID
    return 0


@compiled
def covers(archive: Archive, costs: Array) -> bool:
    """Whether a point of the archive is nowhere worse."""
    archive.meter.work += 6
    costs = _blur(archive, costs, 1.0)
    if boxes.at_most(archive.witnesses, costs):
        return True
    found = boxes.find_cover(archive.tree, costs)
    charge(archive)
    if found == NONE:
        return False
    archive.next_witness = (archive.next_witness + 1) % FANOUT
    for k in range(len(archive.witnesses)):
        archive.witnesses[k, archive.next_witness] = archive.tree.low[
            found // FANOUT, k, found % FANOUT
        ]
    return True


@compiled
def add(archive: Archive, costs: Array, solution: Array) -> int:
    """Add a point that is not covered, and drop those that it dominates. Returns its slot.

    It returns NONE only if the archive is full because nobody thinned it.
    """
    if boxes.spare_nodes(archive.tree) < MAX_HEIGHT:
        rebuild(archive)
    for index in range(
        boxes.remove_covered(archive.tree, _blur(archive, costs, -1.0), archive.evicted)
    ):
        archive.size -= 1
        exchange(archive, archive.places[archive.evicted[index]], archive.size)
    if archive.size == len(archive.members):
        return NONE
    slot = archive.members[archive.size]
    archive.size += 1
    archive.additions += 1
    archive.births[slot] = archive.additions
    for k in range(len(archive.witnesses)):
        archive.costs[slot, k] = costs[k]
    lanes.copy(solution, archive.solutions[slot])
    boxes.insert(archive.tree, costs, slot)
    charge(archive)
    archive.meter.work += 40 + len(solution) // 2
    if archive.size > archive.limit:
        archive.meter.pause_at_work = 0
    return slot


@inlined
def offer(archive: Archive, costs: Array, solution: Array) -> int:
    """Add the point unless it is covered. Returns its slot, or NONE."""
    return NONE if covers(archive, costs) else add(archive, costs, solution)


@inlined
def exchange(archive: Archive, first: int, second: int) -> None:
    """Exchange two places of `members`."""
    a, b = archive.members[first], archive.members[second]
    archive.members[first], archive.members[second] = b, a
    archive.places[a], archive.places[b] = second, first


@inlined
def charge(archive: Archive) -> None:
    """Put the tree's work on the meter. A large tree misses the processor's caches."""
    archive.meter.work += archive.tree.visits * (8 if archive.size < 4000 else 16)
    archive.tree.visits = 0


@inlined
def _blur(archive: Archive, costs: Array, sign: float) -> Array:
    if not archive.rounding:
        return costs
    for k in range(len(archive.blurred)):
        inexact = abs(costs[k]) < 2.0**53 and costs[k] != int(costs[k])
        archive.blurred[k] = costs[k] + sign * archive.rounding * abs(costs[k]) * inexact
    return archive.blurred


class Inbox(State):
    """The way in for points from outside."""

    archive: Archive
    costs: Array
    solutions: Array


@compiled
def take_in(inbox: Inbox, count: int) -> int:
    for row in range(count):
        slot = offer(inbox.archive, inbox.costs[row], inbox.solutions[row])
        if slot != NONE:
            inbox.archive.births[slot] = FOREIGN
    return 0


@compiled
def renew(inbox: Inbox) -> int:
    return rebuild(inbox.archive)
