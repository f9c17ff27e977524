"""The parts of a solution, and the moves that belong to each.

A solution is one row of integers, and a part is a stretch of it that varies by itself: an order,
a subset, or variables within bounds. A space lists its parts. From that list alone, this module
draws, shakes and enumerates solutions, and proposes neighbours.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hbmols.native.chance import Rng, below, draw, uniform
from hbmols.native.state import Array, State, aligned, compiled, inlined
from hbmols.problems import moves
from hbmols.problems.numbers import Integers

# The styles of a scan. In an order, NEAR is added to draw a place close to the anchor.
INSERTION, SWAP, REVERSAL, STEP, TRANSFER, RESET, OPTION, EXCHANGE, REPLACEMENT = range(9)
NEAR = 16
# What `advance` takes, besides 0 for the next solution.
FIRST, HIGHEST = 1, 2


class Scan(NamedTuple):
    """One way to fill a block with neighbours. It takes an anchor, and the number of a block."""

    blocks: int  # for each anchor
    complete: bool  # whether all its blocks together hold a neighbourhood, each neighbour once
    share: float  # how much of a random walk it deserves, until the search knows better
    anchors: range | None = None  # the default is every place of the solution


class Part(NamedTuple):
    move: int  # its basic move: ASSIGN for variables, REPLACE for a subset, another for an order
    low: Integers  # [place]
    high: Integers
    scans: Mapping[int, Scan]  # by style; the first makes the basic move

    @property
    def solutions(self) -> float:
        """How many there are. It may be infinite."""
        if self.move == moves.REPLACE:
            count = math.comb(int(self.high[-1]) + 1, len(self.low))
            return float(count) if count.bit_length() < 1000 else math.inf
        ordered = self.move != moves.ASSIGN
        choices = range(1, len(self.low) + 1) if ordered else (self.high - self.low + 1).tolist()
        return math.prod(map(float, choices))

    @property
    def neighbours(self) -> int:
        """About how many a solution has."""
        size = len(self.low)
        blocks = next(iter(self.scans.values())).blocks
        if self.move == moves.ASSIGN:
            return size * (blocks + 3)
        return size * (blocks if self.move == moves.REPLACE else size)


def order_part(size: int, move: int = moves.INSERT) -> Part:
    styles, near = (INSERTION, SWAP, REVERSAL), Scan(1, False, 0.5)
    scans = dict.fromkeys(styles, Scan(size, True, 1)) | {NEAR + style: near for style in styles}
    return Part(move, np.zeros(size, np.int64), np.full(size, size - 1), scans)


def bits_part(size: int) -> Part:
    scans = {STEP: Scan(1, True, 1), TRANSFER: Scan(size, True, 1)}
    return Part(moves.ASSIGN, np.zeros(size, np.int64), np.ones(size, np.int64), scans)


def integers_part(low: Integers, high: Integers) -> Part:
    steps = 2 * max(1, int((high - low).max()).bit_length())
    scans = {STEP: Scan(steps, True, 2), RESET: Scan(1, False, 1)}
    return Part(moves.ASSIGN, low, high, scans | {TRANSFER: Scan(len(low), True, 1)})


def choices_part(counts: Integers) -> Part:
    scans = {OPTION: Scan(max(1, int(counts.max()) - 1), True, 2)}
    scans[EXCHANGE] = Scan(len(counts), True, 1)
    return Part(moves.ASSIGN, np.zeros_like(counts), counts - 1, scans)


def subset_part(items: int, size: int) -> Part:
    low = np.arange(size, dtype=np.int64)
    scans = {REPLACEMENT: Scan(max(1, items - size), True, 3)}
    return Part(moves.REPLACE, low, low + items - size, scans)


def scans_of(parts: Sequence[Part]) -> list[tuple[int, Scan]]:
    """The style of each scan of each part, and the scan with its anchors."""
    found, first = [], 0
    for part in parts:
        anchors = range(first, first := first + len(part.low))
        found += [(style, scan._replace(anchors=anchors)) for style, scan in part.scans.items()]
    return found


class Parts(State):
    solution: Array
    rng: Rng
    firsts: Array  # [part], and last the size of the solution
    basic_moves: Array  # [part]
    part_at: Array  # [place]
    low: Array  # [place]
    high: Array


def new_parts(parts: Sequence[Part], solution: Array, rng: Rng) -> Parts:
    sizes = [len(part.low) for part in parts]
    return Parts(
        solution=solution,
        rng=rng,
        firsts=aligned(np.cumsum([0, *sizes]), np.int64),
        basic_moves=aligned([part.move for part in parts], np.int64),
        part_at=aligned(np.repeat(np.arange(len(parts)), sizes), np.int32),
        low=aligned(np.concatenate([part.low for part in parts]), np.int64),
        high=aligned(np.concatenate([part.high for part in parts]), np.int64),
    )


@compiled
def shake(parts: Parts, count: int) -> int:
    """Make random basic moves. Within a part, each distinct neighbour is as likely as any other."""
    solution, rng = parts.solution, parts.rng
    for _ in range(count):
        a = below(rng, len(solution))
        part = parts.part_at[a]
        kind, first = parts.basic_moves[part], parts.firsts[part]
        size = parts.firsts[part + 1] - first
        if kind == moves.ASSIGN:
            if parts.high[a] > parts.low[a]:
                value = parts.low[a] + below(rng, parts.high[a] - parts.low[a])
                solution[a] = value + (value >= solution[a])
        elif kind == moves.REPLACE:
            _replace_at_random(parts, first, first + size, a)
        elif size > 1:
            b = first + below(rng, size)
            # Moving an item one place back is the same as moving the one before it forward.
            while b == a or (kind == moves.INSERT and b == a - 1):
                a, b = first + below(rng, size), first + below(rng, size)
            moves.perform(solution, kind, a, b)
    return 0


@inlined
def _replace_at_random(parts: Parts, first: int, stop: int, a: int) -> None:
    spare = parts.high[a] - parts.low[a]
    if spare:
        target = _replacing(parts.solution, first, stop, a, below(parts.rng, spare))
        moves.perform(parts.solution, moves.REPLACE, a, target)


@compiled
def randomise(parts: Parts) -> int:
    """Draw the solution uniformly."""
    solution = parts.solution
    for place in range(len(solution)):
        part, low = parts.part_at[place], parts.low[place]
        if parts.basic_moves[part] == moves.ASSIGN:
            solution[place] = low + below(parts.rng, parts.high[place] - low + 1)
        elif parts.basic_moves[part] == moves.REPLACE:
            # Selection sampling: an item is taken with the chance of places left to items left.
            left = parts.firsts[part + 1] - place
            item = solution[place - 1] + 1 if low else 0
            while below(parts.rng, parts.high[place] + left - item) >= left:
                item += 1
            solution[place] = item
        else:
            draw(parts.rng, solution, place, parts.firsts[part + 1])
    return 0


@compiled
def advance(parts: Parts, restart: int) -> int:
    """Go to the next solution, or to the FIRST or the HIGHEST. Returns 0 after the last."""
    for part in range(len(parts.basic_moves)):
        first, stop = parts.firsts[part], parts.firsts[part + 1]
        subset = parts.basic_moves[part] == moves.REPLACE
        ordered = parts.basic_moves[part] != moves.ASSIGN and not subset
        if not restart and ordered and _next_order(parts.solution, first, stop):
            return 1
        for place in range(first, stop):
            top = (
                parts.solution[place + 1] - 1 if subset and place + 1 < stop else parts.high[place]
            )
            if not restart and not ordered and parts.solution[place] < top:
                parts.solution[place] += 1
                return 1
            bound = parts.high[place] if restart == HIGHEST else parts.low[place]
            parts.solution[place] = place - first if ordered else bound
    return restart


@inlined
def _next_order(order: Array, first: int, stop: int) -> bool:
    """The next in lexicographic order."""
    pivot = larger = stop - 1
    while pivot > first and order[pivot - 1] > order[pivot]:
        pivot -= 1
    if pivot == first:
        return False
    while order[larger] < order[pivot - 1]:
        larger -= 1
    moves.perform(order, moves.SWAP, pivot - 1, larger)
    moves.perform(order, moves.REVERSE, pivot, stop - 1)
    return True


@compiled
def _replacing(subset: Array, first: int, stop: int, a: int, number: int) -> int:
    """The target of the move that replaces the item at place a by that one of those left out."""
    place = first
    while place < stop and subset[place] <= number + place - first:
        place += 1
    return moves.replacement(number + place - first, place - (place > a))


@inlined
def propose(parts: Parts, style: int, a: int, number: int) -> tuple[int, int, bool]:
    """The kind and the target of a scan's move, and whether it leads to a neighbour of its own."""
    solution, part = parts.solution, parts.part_at[a]
    first, stop = parts.firsts[part], parts.firsts[part + 1]
    b = first + number
    if style >= NEAR:
        distance = 1 + int(min(12, stop - first) * uniform(parts.rng) ** 2)
        b = a + distance if below(parts.rng, 2) else a - distance
        return _permuting(style - NEAR), b, first <= b < stop
    if style == INSERTION:
        return moves.INSERT, b, b != a and b != a - 1
    if style <= REVERSAL:  # a shorter one is a move of the style before
        return _permuting(style), b, b > a + style
    low, high = parts.low[a], parts.high[a]
    if style == TRANSFER:
        return moves.TRANSFER, b, b != a and solution[a] > low and solution[b] < parts.high[b]
    if style == REPLACEMENT:
        return moves.REPLACE, _replacing(solution, first, stop, a, number), number < high - low
    if style == EXCHANGE:
        fits = solution[b] <= high and solution[a] <= parts.high[b]
        return moves.SWAP, b, b > a and solution[a] != solution[b] and fits
    if style == OPTION:
        value = number + (number >= solution[a])
    elif style == RESET:
        value = low + below(parts.rng, high - low + 1)
    elif high - low == 1:
        value = solution[a] if number else low + high - solution[a]
    else:
        value = solution[a] + (1 << (number >> 1)) * (1 - 2 * (number & 1))
    return moves.ASSIGN, value, low <= value <= high and value != solution[a]


@inlined
def _permuting(style: int) -> int:
    return moves.INSERT if style == INSERTION else moves.SWAP if style == SWAP else moves.REVERSE
