"""Two-phase Pareto local search, in rounds: each direction's weighted sum, then its neighbours."""

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import below, log, uniform
from hbmols.native.state import Array, Routine, State, aligned, compiled, inlined, zeros
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import spent
from hbmols.problems.sums.terms import Terms
from hbmols.problems.sums.tuning import TUNING
from hbmols.problems.sums.walk import Walk, charge, new_walk
from hbmols.search import archive as store
from hbmols.search import tree as boxes
from hbmols.search.archive import Archive
from hbmols.search.directions import skewed
from hbmols.search.tree import NONE

_MOST_DIRECTIONS, _MOST_POINTS = 96, 16384  # of a round
_LEVELS = 16
# Sums that were updated in floating point are rounded to this share of a typical term.
_GRAIN = 2.0**-20


class Offers(State):
    """The way from a walk to the archive."""

    walk: Walk
    archive: Archive
    grains: Array  # [objective]
    levels: Array  # [slot]: how often its point was explored
    fresh: Array  # slots that were filled since the direction began
    fresh_count: int


class TwoPhase(State):
    offers: Offers
    aim: Routine
    improve: Routine
    explore: Routine
    # What the walk calls back. They are held here so that they are linked.
    covered: Routine
    keep: Routine
    scales: Array  # [objective]: the size of a typical term
    directions: Array  # [direction, objective]: weights
    least: Array  # [direction]: the archive's best weighted sum
    # Each direction has a linked list of the points that are nearest to its best.
    heads: Array  # [direction]: a slot
    links: Array  # [slot]
    # The points that weighted sums and Pareto local search have lately added, and their work.
    gains: Array
    efforts: Array


def two_phase_search(kernel: Kernel, archive: Archive, terms: Terms) -> Routine:
    objectives, slots = kernel.objectives, len(archive.members)
    walk = new_walk(len(kernel.current.solution), objectives, kernel.meter, kernel.rng)
    walk.start[:] = np.arange(len(walk.start))
    scales = aligned(terms.scales[:objectives], np.float64)
    offers = Offers(
        walk=walk,
        archive=archive,
        grains=np.ldexp(_GRAIN, np.frexp(scales)[1]),
        levels=zeros(slots, np.int32),
        fresh=zeros(_MOST_POINTS, np.int32),
    )
    state = TwoPhase(
        offers=offers,
        **terms.moves(walk)._asdict(),
        covered=walk.covered.bind(offer_is_covered, offers),
        keep=walk.keep.bind(keep_offer, offers),
        scales=scales,
        directions=zeros((_MOST_DIRECTIONS, objectives)),
        least=zeros(_MOST_DIRECTIONS),
        heads=zeros(_MOST_DIRECTIONS, np.int32),
        links=zeros(slots, np.int32),
        gains=zeros(2),
        efforts=zeros(2),
    )
    return Routine(run_two_phase, state)


@compiled
def offer_is_covered(offers: Offers) -> int:
    """The costs are rounded first, so that two ways to one solution give one point."""
    costs = offers.walk.costs
    for k in range(len(costs)):
        costs[k] = np.rint(costs[k] / offers.grains[k]) * offers.grains[k]
    charge(offers.walk, 15)
    return store.covers(offers.archive, costs)


@compiled
def keep_offer(offers: Offers) -> int:
    slot = store.add(offers.archive, offers.walk.costs, offers.walk.solution)
    if slot != NONE:
        offers.levels[slot] = 0
        if offers.fresh_count < len(offers.fresh):
            offers.fresh[offers.fresh_count] = slot
            offers.fresh_count += 1
    return 0


@compiled
def run_two_phase(search: TwoPhase) -> int:
    walk, meter = search.offers.walk, search.offers.walk.meter
    objectives, count, aiming, backwards = len(walk.weights), len(walk.weights), 0, False
    while not spent(meter):
        _draw_directions(search, count)
        _group_points(search, count)
        work, share = (
            max(TUNING.first_work, 2 * aiming, TUNING.round_share * meter.work / count),
            _share(search),
        )
        for turn in range(count):
            direction, began = count - 1 - turn if backwards else turn, meter.work
            lanes.copy(search.directions[direction], walk.weights)
            lanes.call(search.aim, 0, 0, 0)
            if spent(meter):
                return 0
            aiming, search.offers.fresh_count = meter.work - began, 0
            _improve(search, int(share * work))
            _explore(search, direction, int((1 - share) * work))
        # While points are few, so are directions, and each has the longer to find some.
        most = min(_MOST_DIRECTIONS, objectives + (objectives - 1) * search.offers.archive.size)
        count = min(2 * count + 1, most)
        backwards = not backwards
    return 0


@inlined
def _share(search: TwoPhase) -> float:
    """That of the weighted sums, in line with the points that each part gave for its work."""
    gains, efforts = search.gains, search.efforts
    first, second = (gains[0] + 1) * (efforts[1] + 1), (gains[1] + 1) * (efforts[0] + 1)
    for part in range(2):
        gains[part], efforts[part] = TUNING.fading * gains[part], TUNING.fading * efforts[part]
    return min(max(first / (first + second), TUNING.least_share), 1 - TUNING.least_share)


@inlined
def _draw_directions(search: TwoPhase, count: int) -> None:
    """Each objective nearly alone, and others between them, scaled by the front's ranges."""
    archive, rng, objectives = search.offers.archive, search.offers.walk.rng, len(search.scales)
    for direction in range(count):
        weights = search.directions[direction]
        if objectives == 2:
            inner = 0 < direction < count - 1
            weights[1] = (direction + (uniform(rng) - 0.5) * inner) / (count - 1)
            weights[0] = 1 - weights[1]
        else:
            for k in range(objectives):
                drawn = skewed(-log(uniform(rng)), 2.0)
                weights[k] = drawn if direction >= objectives else 1.0 * (k == direction)
        for k in range(objectives):
            low, high = boxes.extent(archive.tree, archive.tree.root, k)
            weights[k] = (weights[k] + 1e-3) / max(high - low, search.scales[k])


@inlined
def _group_points(search: TwoPhase, count: int) -> None:
    """Give each point, or of very many a sample, to the direction that it serves best."""
    archive, walk = search.offers.archive, search.offers.walk
    for direction in range(count):
        search.heads[direction] = NONE
        if archive.size:
            best = boxes.cheapest(archive.tree, search.directions[direction])
            search.least[direction] = _weighted(search, direction, best)
    stride = archive.size // _MOST_POINTS + 1
    first = below(walk.rng, stride)
    for index in range(archive.size // stride):
        slot, nearest, least = archive.members[first + index * stride], 0, np.inf
        for direction in range(count):
            gap = _weighted(search, direction, slot) - search.least[direction]
            if gap < least:
                nearest, least = direction, gap
        search.links[slot], search.heads[nearest] = search.heads[nearest], slot
    charge(walk, archive.size // stride * count * len(search.scales))


@compiled
def _weighted(search: TwoPhase, direction: int, slot: int) -> float:
    total = 0.0
    for k in range(len(search.scales)):
        total += search.directions[direction, k] * search.offers.archive.costs[slot, k]
    return total


@inlined
def _improve(search: TwoPhase, work: int) -> None:
    archive, walk = search.offers.archive, search.offers.walk
    added, began = archive.additions, walk.meter.work
    if archive.size:
        lanes.copy(archive.solutions[boxes.cheapest(archive.tree, walk.weights)], walk.start)
    lanes.call(search.improve, work, int(archive.size > 0 and below(walk.rng, 2) > 0), 0)
    search.gains[0] += archive.additions - added
    search.efforts[0] += walk.meter.work - began


@inlined
def _explore(search: TwoPhase, direction: int, work: int) -> None:
    """New points first, and then the direction's own, the least explored first."""
    offers, archive, meter = search.offers, search.offers.archive, search.offers.walk.meter
    added, began, level, listed = archive.additions, meter.work, 0, search.heads[direction]
    while level < _LEVELS and meter.work < began + work and not spent(meter):
        if offers.fresh_count:
            index = below(offers.walk.rng, offers.fresh_count)
            offers.fresh_count -= 1
            slot, offers.fresh[index] = offers.fresh[index], offers.fresh[offers.fresh_count]
        elif listed != NONE:
            slot, listed = listed, search.links[listed]
        else:
            level, listed = level + 1, search.heads[direction]
            continue
        if archive.places[slot] < archive.size and offers.levels[slot] <= level:
            offers.levels[slot] += 1
            lanes.copy(archive.solutions[slot], offers.walk.start)
            lanes.call(search.explore, offers.levels[slot] - 1, 0, 0)
    search.gains[1] += archive.additions - added
    search.efforts[1] += meter.work - began
