"""The neighbours of a set partition: drop a few items, and cover their rows in all cheap ways.

Few small changes lead from one partition to another, so this takes the place of `core`.
"""

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import below, uniform
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems.meter import spent
from hbmols.problems.sums.program import Program, Rows, choose, choose_start, offer
from hbmols.problems.sums.walk import charge, shortlist

_MOST_ROWS, _MOST_CANDIDATES, _MOST_STEPS = 62, 256, 20_000  # of a subproblem
_FEWEST_DROPPED, _MOST_DROPPED = 3, 10
_SUBPROBLEMS = 2  # at level 0
_SLACK = 0.5  # in typical terms


class Partition(State):
    """Item i is taken by option 2i + 1."""

    program: Program
    owners: Array  # [row]: the item that covers it in the start
    bits: Array  # [row]: its bit in the subproblem, or 0
    dropped: Array
    # The items that lie within the subproblem.
    masks: Array  # [item]: its rows
    prices: Array  # [item]: its reduced cost, raised so that none is below 0; or infinity
    ranked: Array
    floors: Array  # [bit]: the least price for a row
    # A linked list for each bit, of the items whose lowest it is, by rising price.
    heads: Array
    links: Array
    # The depth-first search, by depth.
    path: Array
    room: Array


def is_partition(counts: Array, rows: Rows) -> bool:
    """From the number of options of each variable."""
    once = np.allclose(
        np.r_[rows.low, rows.high, rows.entries[rows.entries != 0]], 1, rtol=1e-12, atol=0
    )
    return bool(once and (counts == 2).all() and rows.entries[1::2].any(axis=1).all())


def new_partition(program: Program) -> Partition:
    items, rows = len(program.chosen), len(program.low)
    return Partition(
        program=program,
        owners=zeros(rows, np.int32),
        bits=zeros(rows, np.int64),
        dropped=zeros(_MOST_ROWS, np.int32),
        masks=zeros(items, np.int64),
        prices=zeros(items),
        ranked=zeros(_MOST_CANDIDATES, np.int32),
        floors=zeros(_MOST_ROWS),
        heads=zeros(_MOST_ROWS, np.int32),
        links=zeros(items, np.int32),
        path=zeros(_MOST_ROWS + 1, np.int32),
        room=zeros(_MOST_ROWS + 1),
    )


@compiled
def explore_partition(state: Partition, level: int) -> int:
    program, rng = state.program, state.program.walk.rng
    choose_start(program)
    for item in range(len(program.chosen)):
        if program.chosen[item] & 1:
            for index in range(_first(program, item), _first(program, item + 1)):
                state.owners[program.column_rows[index]] = item
    for _ in range(_SUBPROBLEMS << min(level, 6)):
        if spent(program.walk.meter):
            break
        count, rows = _drop(
            state, _FEWEST_DROPPED + below(rng, _MOST_DROPPED - _FEWEST_DROPPED + 1)
        )
        if not count:
            continue
        _list_candidates(state, rows)
        room = _SLACK * uniform(rng) * uniform(rng)
        for index in range(count):
            room += state.prices[state.dropped[index]]
        _cover(state, (1 << rows) - 1, room)
        for index in range(count):
            choose(program, 2 * state.dropped[index] + 1)
    return 0


@inlined
def _first(program: Program, item: int) -> int:
    """Where the item's rows begin. The option that leaves it out has none."""
    return program.column_starts[2 * item]


@inlined
def _drop(state: Partition, wanted: int) -> tuple[int, int]:
    """Make room for cheap items, each of which touches a free row. Returns items and rows."""
    program, rng = state.program, state.program.walk.rng
    count, rows, row = 0, 0, below(rng, len(state.bits))
    for other in range(len(state.bits)):
        state.bits[other] = 0
    for _ in range(3 * wanted):
        cheapest, least = 0, np.inf
        first, stop = program.row_starts[row], program.row_starts[row + 1]
        for _ in range(4):
            item = program.row_variables[first + below(rng, stop - first)]
            if program.reduced[2 * item + 1] - program.reduced[2 * item] < least:
                cheapest, least = item, program.reduced[2 * item + 1] - program.reduced[2 * item]
        first, stop = _first(program, cheapest), _first(program, cheapest + 1)
        for index in range(first, stop):
            owner = state.owners[program.column_rows[index]]
            low, high = _first(program, owner), _first(program, owner + 1)
            if count < wanted and program.chosen[owner] & 1 and rows + high - low <= _MOST_ROWS:
                choose(program, 2 * owner)
                state.dropped[count] = owner
                count += 1
                for own in range(low, high):
                    state.bits[program.column_rows[own]] = 1 << rows
                    rows += 1
        if count:
            owner = state.dropped[below(rng, count)]
            low, high = _first(program, owner), _first(program, owner + 1)
            row = program.column_rows[low + below(rng, high - low)]
    charge(program.walk, 200 * wanted)
    return count, rows


@inlined
def _list_candidates(state: Partition, rows: int) -> None:
    program, prices, count = state.program, state.prices, 0
    for bit in range(rows):
        state.floors[bit], state.heads[bit] = np.inf, -1
    for item in range(len(prices)):
        first, stop, mask = _first(program, item), _first(program, item + 1), 0
        index = first
        while index < stop and state.bits[program.column_rows[index]]:
            mask |= state.bits[program.column_rows[index]]
            index += 1
        state.masks[item], prices[item] = mask * (index == stop), np.inf
        if index == stop:
            count += 1
            prices[item] = program.reduced[2 * item + 1] - program.reduced[2 * item]
            while mask:
                bit, mask = lanes.lowest_bit(mask), mask & mask - 1
                state.floors[bit] = min(state.floors[bit], prices[item] / (stop - first))
    for item in range(len(prices)):
        mask = state.masks[item]
        while mask:
            prices[item] -= state.floors[lanes.lowest_bit(mask)]
            mask &= mask - 1
    listed = min(count, _MOST_CANDIDATES)
    shortlist(prices, state.ranked, listed)
    for rank in range(listed):
        item = state.ranked[listed - 1 - rank]
        bit = lanes.lowest_bit(state.masks[item])
        state.links[item], state.heads[bit] = state.heads[bit], item
    charge(program.walk, 10 * len(prices) + count * (20 + listed // 2))


@inlined
def _cover(state: Partition, free: int, room: float) -> None:
    """Offer each exact cover of the free rows whose prices fit the room."""
    program, path, depth, steps = state.program, state.path, 0, 0
    path[0], state.room[0] = state.heads[0], room
    while depth >= 0 and steps < _MOST_STEPS:
        item, steps = path[depth], steps + 1
        if item < 0 or state.prices[item] > state.room[depth]:
            depth -= 1
            if depth >= 0:
                free, path[depth] = free | state.masks[path[depth]], state.links[path[depth]]
        elif state.masks[item] == free:
            for link in range(depth + 1):
                choose(program, 2 * path[link] + 1)
            offer(program)
            for link in range(depth + 1):
                choose(program, 2 * path[link])
            path[depth], steps = state.links[item], steps + 20
        elif state.masks[item] & free == state.masks[item]:
            free, depth = free ^ state.masks[item], depth + 1
            path[depth] = state.heads[lanes.lowest_bit(free)]
            state.room[depth] = state.room[depth - 1] - state.prices[item]
        else:
            path[depth] = state.links[item]
    charge(program.walk, 4 * steps)
