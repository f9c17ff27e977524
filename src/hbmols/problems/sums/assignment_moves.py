"""Sums over (place, item) pairs: the Hungarian method, and cycles of small reduced cost."""

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import below
from hbmols.native.state import Array, Routine, State, compiled, inlined, zeros
from hbmols.problems.meter import spent
from hbmols.problems.sums.pairs import Pairs, adjust_multipliers, is_wanted, weigh
from hbmols.problems.sums.tuning import TUNING
from hbmols.problems.sums.walk import Moves, charge, keep, shortlist

_CANDIDATES, _LONGEST_CYCLE, _LEVELS = 10, 24, 16
_STEPS_FOR_A_PLACE = 8  # at level 0


class Assignment(State):
    pairs: Pairs  # after `aim_assignment`, its weighted terms are reduced costs
    optimum: Array  # [place]: the item
    holders: Array  # [item]: the place, or −1
    prices: Array  # [item]: the dual values
    candidates: Array  # [place, rank]: items by reduced cost
    slacks: Array  # [level]: by how many units a part of a cycle may raise the weighted sum
    # A shortest augmenting path, by item.
    distances: Array
    sources: Array
    reached: Array
    # A chain of places, of which each takes the item of the next.
    chain: Array
    ranks: Array
    rises: Array
    chain_sums: Array  # [depth, sum]


def assignment_moves(pairs: Pairs) -> Moves:
    size = len(pairs.weighted)
    state = Assignment(
        pairs=pairs,
        optimum=zeros(size, np.int32),
        holders=zeros(size, np.int32),
        prices=zeros(size),
        candidates=zeros((size, min(size, _CANDIDATES)), np.int32),
        slacks=TUNING.assignment_slack * TUNING.slack_growth ** np.arange(_LEVELS),
        distances=zeros(size),
        sources=zeros(size, np.int32),
        reached=zeros(size, np.int32),
        chain=zeros(_LONGEST_CYCLE, np.int32),
        ranks=zeros(_LONGEST_CYCLE, np.int32),
        rises=zeros(_LONGEST_CYCLE),
        chain_sums=zeros((_LONGEST_CYCLE, len(pairs.sums))),
    )
    return Moves(*(Routine(f, state) for f in (aim_assignment, offer_optimum, offer_cycles)))


@compiled
def aim_assignment(state: Assignment) -> int:
    pairs, size = state.pairs, len(state.optimum)
    weigh(pairs)
    for item in range(size):
        state.holders[item], state.prices[item] = -1, 0.0
    for place in range(size):
        if spent(pairs.walk.meter):
            return 0
        _augment(state, place)
    for place in range(size):
        row = pairs.weighted[place]
        own = row[state.optimum[place]] - state.prices[state.optimum[place]]
        for item in range(size):
            row[item] -= state.prices[item] + own
        shortlist(row, state.candidates[place], len(state.candidates[place]))
    charge(pairs.walk, size * (2 * size + 300))
    return 0


@inlined
def _augment(state: Assignment, free: int) -> None:
    """Give a place an item along a shortest augmenting path."""
    costs, prices, distances = state.pairs.weighted, state.prices, state.distances
    size, place, nearest, offset = len(prices), free, 0, 0.0
    for item in range(size):
        distances[item], state.reached[item] = np.inf, 0
    while place >= 0:
        least = np.inf
        for item in range(size):
            if not state.reached[item]:
                distance = offset + costs[place, item] - prices[item]
                if distance < distances[item]:
                    distances[item], state.sources[item] = distance, place
                if distances[item] < least:
                    nearest, least = item, distances[item]
        state.reached[nearest], place = 1, state.holders[nearest]
        if place >= 0:
            offset = least - costs[place, nearest] + prices[nearest]
        charge(state.pairs.walk, 2 * size)
    for item in range(size):
        if state.reached[item]:
            prices[item] += distances[item] - distances[nearest]
    while place != free:
        place = state.holders[nearest] = state.sources[nearest]
        nearest, state.optimum[place] = state.optimum[place], nearest


@compiled
def offer_optimum(state: Assignment) -> int:
    pairs = state.pairs
    _stand_on(state, state.optimum)
    if is_wanted(pairs, pairs.sums):
        lanes.copy(state.optimum, pairs.walk.solution)
        keep(pairs.walk)
    adjust_multipliers(pairs)
    return 0


@compiled
def _stand_on(state: Assignment, solution: Array) -> None:
    pairs = state.pairs
    lanes.copy(pairs.constants, pairs.sums)
    for place in range(len(solution)):
        state.holders[solution[place]] = place
        for k in range(len(pairs.sums)):
            pairs.sums[k] += pairs.terms[place, solution[place], k]
    charge(pairs.walk, 4 * len(solution))


@compiled
def offer_cycles(state: Assignment, level: int) -> int:
    """The slack follows the steps that the level allows."""
    walk, size, level = state.pairs.walk, len(state.optimum), min(level, _LEVELS - 1)
    _stand_on(state, walk.start)
    allowed, first, steps = _STEPS_FOR_A_PLACE << level, below(walk.rng, size), 0
    for count in range(size):
        if spent(walk.meter):
            return 0
        slack = state.slacks[level] * state.pairs.unit
        steps += _cycles_from(state, (first + count) % size, slack, 4 * allowed)
    factor = TUNING.assignment_factors[0 if steps < allowed * size else 1]
    state.slacks[level] = min(max(state.slacks[level] * factor, 1e-6), 100.0)
    return 0


@inlined
def _cycles_from(state: Assignment, first: int, slack: float, allowed: int) -> int:
    """Depth first. Returns the steps taken."""
    pairs, chain, ranks, rises = state.pairs, state.chain, state.ranks, state.rises
    walk, reduced, terms, solution = pairs.walk, pairs.weighted, pairs.terms, pairs.walk.start
    depth = steps = 0
    chain[0], ranks[0], rises[0] = first, 0, 0.0
    lanes.copy(pairs.sums, state.chain_sums[0])
    while depth >= 0 and steps < allowed:
        place, rank = chain[depth], ranks[depth]
        item = state.candidates[place, min(rank, len(state.candidates[0]) - 1)]
        rise = rises[depth] + reduced[place, item] - reduced[place, solution[place]]
        if rank == len(state.candidates[0]) or rise > slack:
            depth -= 1
            continue
        ranks[depth] += 1
        holder, used = state.holders[item], False
        for earlier in range(depth + 1):
            used |= chain[earlier] == holder
        if used:
            continue
        steps += 1
        depth += 1
        chain[depth], rises[depth] = holder, rise
        ranks[depth] = len(state.candidates[0]) if depth == _LONGEST_CYCLE - 1 else 0
        sums, last = state.chain_sums[depth], solution[first]
        for k in range(len(sums)):
            sums[k] = state.chain_sums[depth - 1, k] + terms[place, item, k]
            sums[k] -= terms[place, solution[place], k]
            pairs.trial[k] = sums[k] + terms[holder, last, k] - terms[holder, item, k]
        closed = rise + reduced[holder, last] - reduced[holder, item]
        if closed <= 3 * slack and is_wanted(pairs, pairs.trial):
            lanes.copy(solution, walk.solution)
            for link in range(depth):
                walk.solution[chain[link]] = solution[chain[link + 1]]
            walk.solution[holder] = last
            keep(walk)
    charge(walk, 20 + 30 * steps)
    return steps
