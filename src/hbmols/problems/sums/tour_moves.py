"""Sums over neighbours: sequential 2-opt and 3-opt moves from lists of candidates.

A path is a tour with one more node, the depot. A move is told in *offsets*: steps from its first
node, forwards or, where distances are symmetric, backwards. It is up to three reversals.
"""

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import below
from hbmols.native.state import Array, Routine, State, compiled, inlined, zeros
from hbmols.problems.meter import spent
from hbmols.problems.sums.pairs import Pairs, adjust_multipliers, is_wanted, weigh
from hbmols.problems.sums.tuning import TUNING
from hbmols.problems.sums.walk import Moves, charge, keep, shortlist

_CANDIDATES, _LONGEST_KICK, _LEVELS = 10, 30, 16
_MOVES_FOR_A_NODE = 8  # at level 0
# With offsets p and q: reverse 1 to p; then also p + 1 to q, or q + 1 to p; exchange the stretches
# that begin at 1 and at p, and end at q; the same, with the first of them reversed.
_TWO_OPT, _TWO_REVERSALS, _EXCHANGE, _REVERSED_EXCHANGE = range(4)


class Tour(State):
    pairs: Pairs
    symmetric: bool
    order: Array
    places: Array  # [node]
    candidates: Array  # [node, rank]: successors by weighted term
    best: Array  # the order before a kick
    best_sums: Array
    spare: Array  # scratch: an order
    # The nodes whose moves are still to try.
    waiting: Array
    waiting_count: int
    is_waiting: Array
    # The move at hand: its way round, and its nodes. It drops the arcs (0, 1), (2, 3), (4, 5),
    # and adds (0, 3), (2, 5), (4, 1).
    step: int
    nodes: Array
    descending: bool  # whether to make the first move that gains, or else to offer all
    slack: float  # how much a move, and each part of it, may lose
    slacks: Array  # [level]: in units
    judged: int


def tour_moves(pairs: Pairs, symmetric: bool) -> Moves:
    size = len(pairs.weighted)
    state = Tour(
        pairs=pairs,
        symmetric=symmetric,
        order=zeros(size, np.int32),
        places=zeros(size, np.int32),
        candidates=zeros((size, min(size - 1, _CANDIDATES)), np.int32),
        best=zeros(size, np.int32),
        best_sums=zeros(len(pairs.sums)),
        spare=zeros(size, np.int32),
        waiting=zeros(size, np.int32),
        is_waiting=zeros(size, np.int32),
        nodes=zeros(6, np.int32),
        slacks=TUNING.tour_slack * TUNING.slack_growth ** np.arange(_LEVELS),
    )
    return Moves(*(Routine(f, state) for f in (aim_tour, improve_tour, explore_tour)))


@compiled
def aim_tour(tour: Tour) -> int:
    pairs, size = tour.pairs, len(tour.order)
    weigh(pairs)
    for node in range(size):
        pairs.weighted[node, node] = np.inf
        shortlist(pairs.weighted[node], tour.candidates[node], len(tour.candidates[node]))
    charge(pairs.walk, size * (size + 300))
    return 0


@compiled
def improve_tour(tour: Tour, work: int) -> int:
    """Iterated local search, with a double bridge between nearby places as the kick."""
    pairs, meter, size = tour.pairs, tour.pairs.walk.meter, len(tour.order)
    until, least = meter.work + work, np.inf
    _stand_on_start(tour)
    tour.descending, tour.slack = True, -1e-9 * pairs.unit
    for node in range(size):
        _wake(tour, node)
    while True:
        while tour.waiting_count:
            tour.waiting_count -= 1
            node = tour.waiting[tour.waiting_count]
            tour.is_waiting[node] = 0
            if not spent(meter):
                _try_moves(tour, node)
        if is_wanted(pairs, pairs.sums):
            _keep(tour, tour.order)
        value = 0.0
        for k in range(len(pairs.sums)):
            value += pairs.weights[k] * pairs.sums[k]
        if value <= least:
            least = value
            lanes.copy(tour.order, tour.best)
            lanes.copy(pairs.sums, tour.best_sums)
        else:
            lanes.copy(tour.best_sums, pairs.sums)
            for place in range(size):
                tour.order[place], tour.places[tour.best[place]] = tour.best[place], place
        charge(pairs.walk, size)
        if meter.work >= until or spent(meter):
            adjust_multipliers(pairs)
            return 0
        _kick(tour)
        if is_wanted(pairs, pairs.sums):
            _keep(tour, tour.order)


@compiled
def explore_tour(tour: Tour, level: int) -> int:
    """The slack follows the moves that the level allows."""
    size, level = len(tour.order), min(level, _LEVELS - 1)
    _stand_on_start(tour)
    tour.descending, tour.slack, tour.judged = False, tour.slacks[level] * tour.pairs.unit, 0
    for node in range(size):
        _try_moves(tour, node)
    factor = TUNING.tour_factors[0 if tour.judged < size * _MOVES_FOR_A_NODE << level else 1]
    tour.slacks[level] = min(max(tour.slacks[level] * factor, 1e-6), 100.0)
    return 0


@compiled
def _stand_on_start(tour: Tour) -> None:
    pairs, order, size = tour.pairs, tour.order, len(tour.order)
    order[size - 1] = size - 1  # the depot, if the solution is shorter
    lanes.copy(pairs.walk.start, order)
    lanes.copy(pairs.constants, pairs.sums)
    before = order[size - 1]
    for place in range(size):
        tour.places[order[place]] = place
        for k in range(len(pairs.sums)):
            pairs.sums[k] += pairs.terms[before, order[place], k]
        before = order[place]
    charge(pairs.walk, 4 * size)


@compiled
def _keep(tour: Tour, order: Array) -> None:
    """The solution begins after the last node, which in a path is the depot."""
    walk, size, place = tour.pairs.walk, len(order), 0
    while order[place] != size - 1:
        place += 1
    for index in range(len(walk.solution)):
        place = place + 1 if place + 1 < size else 0
        walk.solution[index] = order[place]
    charge(walk, 2 * size)
    keep(walk)


@inlined
def _wake(tour: Tour, node: int) -> None:
    if not tour.is_waiting[node]:
        tour.is_waiting[node], tour.waiting[tour.waiting_count] = 1, node
        tour.waiting_count += 1


@inlined
def _wrapped(place: int, size: int) -> int:
    return place + size if place < 0 else place - size if place >= size else place


@compiled
def _at(tour: Tour, origin: int, offset: int) -> int:
    return tour.order[_wrapped(origin + tour.step * offset, len(tour.order))]


@compiled
def _offset(tour: Tour, origin: int, node: int) -> int:
    return _wrapped((tour.places[node] - origin) * tour.step, len(tour.order))


@compiled
def _kick(tour: Tour) -> None:
    """Three stretches in a row change their order. No sequential move undoes that."""
    rng, size = tour.pairs.walk.rng, len(tour.order)
    longest = min(_LONGEST_KICK, (size - 1) // 3)
    origin, tour.step = below(rng, size), 1
    first, second = 1 + below(rng, longest), 1 + below(rng, longest)
    third = 1 + below(rng, longest)
    _exchange(tour, origin, first + 1, first + second + third)
    _exchange(tour, origin, second + 1, second + third)


@compiled
def _exchange(tour: Tour, origin: int, p: int, q: int) -> None:
    for arc in range(3):
        offset = 0 if arc == 0 else p - 1 if arc == 1 else q
        tour.nodes[2 * arc] = _at(tour, origin, offset)
        tour.nodes[2 * arc + 1] = _at(tour, origin, offset + 1)
    _sum_move(tour)
    _make_move(tour, _EXCHANGE, origin, p, q)


@compiled
def _try_moves(tour: Tour, a: int) -> None:
    """Those that begin by dropping an arc at node a. Each part must keep within the slack."""
    costs, origin, nodes = tour.pairs.weighted, tour.places[a], tour.nodes
    judged, moved = tour.judged, False
    for way in range(1 + tour.symmetric):
        tour.step = 1 - 2 * way
        b = _at(tour, origin, 1)
        for rank in range(len(tour.candidates[a])):
            d = tour.candidates[a, rank]
            loss = costs[a, d] - costs[a, b]
            if moved or loss > tour.slack:
                break
            if d != b:
                nodes[0], nodes[1], nodes[3] = a, b, d
                p = _offset(tour, origin, d)
                moved = tour.symmetric and _try_reversals(tour, origin, p, loss)
                moved = moved or _try_exchanges(tour, origin, p, loss)
    charge(tour.pairs.walk, 25 + 15 * (tour.judged - judged))


@inlined
def _try_reversals(tour: Tour, origin: int, p: int, loss: float) -> bool:
    costs, nodes = tour.pairs.weighted, tour.nodes
    b, d, c = nodes[1], nodes[3], _at(tour, origin, p + 1)
    if p + 1 == len(tour.order):
        return False
    loss -= costs[c, d]
    nodes[2], nodes[4], nodes[5] = c, c, b  # the third arcs cancel
    tour.judged += 1
    if loss + costs[c, b] <= tour.slack and _take(tour, _TWO_OPT, origin, p, p):
        return True
    for rank in range(len(tour.candidates[c])):
        f = tour.candidates[c, rank]
        if loss + costs[c, f] > tour.slack:
            break
        q = _offset(tour, origin, f)
        if q == 1 or q == p or (q or len(tour.order)) == p + 2:  # no new tour
            continue
        # The node before f, once the first reversal is made.
        e = _at(tour, origin, q - 1 if q > p or q == 0 else q + 1)
        tour.judged += 1
        if loss + costs[c, f] - costs[e, f] + costs[e, b] <= tour.slack:
            nodes[4], nodes[5] = e, f
            last = len(tour.order) - 1 if q == 0 else q - 1 if q > p else p - q
            if _take(tour, _TWO_REVERSALS, origin, p, last):
                return True
    return False


@inlined
def _try_exchanges(tour: Tour, origin: int, p: int, loss: float) -> bool:
    costs, nodes, size = tour.pairs.weighted, tour.nodes, len(tour.order)
    b, c = nodes[1], _at(tour, origin, p - 1)
    loss -= costs[c, nodes[3]]
    nodes[2] = c
    for rank in range(len(tour.candidates[c])):
        f = tour.candidates[c, rank]
        if loss + costs[c, f] > tour.slack:
            break
        q = _offset(tour, origin, f) or size
        for turned in range(1 + tour.symmetric):
            last = q - 1 + turned
            if p <= last < size:
                e = _at(tour, origin, last + turned)
                tour.judged += 1
                if loss + costs[c, f] - costs[e, f] + costs[e, b] <= tour.slack:
                    nodes[4], nodes[5] = e, f
                    if _take(tour, _EXCHANGE + turned, origin, p, last):
                        return True
    return False


@compiled
def _take(tour: Tour, kind: int, origin: int, p: int, q: int) -> bool:
    """Make the move at hand, or offer it. Returns whether the order has changed."""
    _sum_move(tour)
    if tour.descending:
        _make_move(tour, kind, origin, p, q)
    elif is_wanted(tour.pairs, tour.pairs.trial):
        lanes.copy(tour.order, tour.spare)
        _rearrange(tour, tour.spare, kind, origin, p, q)
        _keep(tour, tour.spare)
    return tour.descending


@compiled
def _sum_move(tour: Tour) -> None:
    pairs, terms, nodes = tour.pairs, tour.pairs.terms, tour.nodes
    a, b, c, d, e, f = nodes[0], nodes[1], nodes[2], nodes[3], nodes[4], nodes[5]
    for k in range(len(pairs.sums)):
        added = terms[a, d, k] + terms[c, f, k] + terms[e, b, k]
        pairs.trial[k] = pairs.sums[k] + (added - terms[a, b, k] - terms[c, d, k] - terms[e, f, k])
    charge(pairs.walk, 15)


@compiled
def _make_move(tour: Tour, kind: int, origin: int, p: int, q: int) -> None:
    _rearrange(tour, tour.order, kind, origin, p, q)
    for offset in range(1, max(p, q) + 1):
        place = _wrapped(origin + tour.step * offset, len(tour.order))
        tour.places[tour.order[place]] = place
    lanes.copy(tour.pairs.trial, tour.pairs.sums)
    for index in range(6):
        _wake(tour, tour.nodes[index])
    charge(tour.pairs.walk, 30 + 3 * max(p, q))


@compiled
def _rearrange(tour: Tour, order: Array, kind: int, origin: int, p: int, q: int) -> None:
    if kind <= _TWO_REVERSALS:
        _reverse(tour, order, origin, 1, p)
        if kind == _TWO_REVERSALS:
            _reverse(tour, order, origin, min(p, q) + 1, max(p, q))
    else:
        if kind == _EXCHANGE:
            _reverse(tour, order, origin, 1, p - 1)
        _reverse(tour, order, origin, p, q)
        _reverse(tour, order, origin, 1, q)


@compiled
def _reverse(tour: Tour, order: Array, origin: int, low: int, high: int) -> None:
    while low < high:
        i = _wrapped(origin + tour.step * low, len(order))
        j = _wrapped(origin + tour.step * high, len(order))
        order[i], order[j] = order[j], order[i]
        low, high = low + 1, high - 1
