"""Draws, shakes and lists solutions of several parts, and proposes neighbours, in compiled code.

A solution is one row of integers, and a part is a stretch of it that varies by itself. Each routine
here hands a stretch to the module of its kind.
"""

from collections.abc import Sequence

import numpy as np

from hbmols.native.chance import Rng, below
from hbmols.native.state import Array, aligned, compiled, inlined, zeros
from hbmols.problems import moves
from hbmols.problems.spaces import bounded, permutation, route_moves, subset
from hbmols.problems.spaces.part import (
    BOUNDED,
    FIRST,
    HIGHEST,
    ORDER,
    ROUTES,
    SUBSET,
    Discrete,
    Part,
    Parts,
    Scan,
    discrete,
)

__all__ = ["FIRST", "HIGHEST", "Part", "Parts", "Scan"]


def order_part(size: int, move: int = moves.INSERT) -> Discrete:
    part = permutation.Permutation(size)
    part.move = move
    return part


def scans_of(parts: Sequence[Part]) -> list[tuple[int, Scan]]:
    """The style of each scan of each part, and the scan with its anchors and a share by length."""
    found, first, size = [], 0, sum(part.size for part in parts)
    for part in discrete(parts):
        anchors = range(first, first := first + part.size)
        for style, scan in part.scans().items():
            share = scan.share * part.size / size
            found.append((style, scan._replace(anchors=anchors, share=share)))
    return found


def new_parts(parts: Sequence[Part], solution: Array, rng: Rng) -> Parts:
    sizes, kinds = [part.size for part in parts], [part.routines for part in discrete(parts)]
    stops = sum(sizes) * (ROUTES in kinds)
    return Parts(
        solution=solution,
        rng=rng,
        firsts=aligned(np.cumsum([0, *sizes]), np.int64),
        routines=aligned(kinds, np.int64),
        basic_moves=aligned([part.move for part in discrete(parts)], np.int64),
        part_at=aligned(np.repeat(np.arange(len(parts)), sizes), np.int32),
        low=aligned(np.concatenate([part.low for part in parts]), np.int64),
        high=aligned(np.concatenate([part.high for part in parts]), np.int64),
        places=zeros(stops, np.int32),
        partners=aligned(np.full((stops, route_moves.PARTNERS), route_moves.BREAK), np.int32),
    )


@inlined
def _stretch(parts: Parts, part: int) -> tuple[int, int, int]:
    return parts.routines[part], parts.firsts[part], parts.firsts[part + 1]


@compiled
def shake(parts: Parts, count: int) -> int:
    """Make random basic moves. Within a part, each distinct neighbour is as likely as any other."""
    for _ in range(count):
        a = below(parts.rng, len(parts.solution))
        kind, first, stop = _stretch(parts, parts.part_at[a])
        if kind == ORDER or kind == ROUTES:
            permutation.shake(parts, first, stop, a)
        elif kind == SUBSET:
            subset.shake(parts, first, stop, a)
        elif kind == BOUNDED:
            bounded.shake(parts, a)
    return 0


@compiled
def randomise(parts: Parts) -> int:
    """Draw the solution uniformly."""
    for part in range(len(parts.routines)):
        kind, first, stop = _stretch(parts, part)
        if kind == ORDER or kind == ROUTES:
            permutation.randomise(parts, first, stop)
        elif kind == SUBSET:
            subset.randomise(parts, first, stop)
        elif kind == BOUNDED:
            bounded.randomise(parts, first, stop)
    return 0


@compiled
def advance(parts: Parts, restart: int) -> int:
    """Go to the next solution, or to the FIRST or the HIGHEST. Returns 0 after the last."""
    for part in range(len(parts.routines)):
        kind, first, stop = _stretch(parts, part)
        if (
            (kind == ORDER and permutation.advance(parts, first, stop, restart))
            or (kind == SUBSET and subset.advance(parts, first, stop, restart))
            or (kind == BOUNDED and bounded.advance(parts, first, stop, restart))
            or (kind == ROUTES and route_moves.advance(parts, first, stop, restart))
        ):
            return 1
    return restart


@inlined
def propose(parts: Parts, style: int, a: int, number: int) -> tuple[int, int, bool]:
    """The kind and the target of a scan's move, and whether it leads to a neighbour of its own."""
    kind, first, stop = _stretch(parts, parts.part_at[a])
    if kind == ORDER:
        return permutation.propose(parts, first, stop, style, a, number)
    if kind == SUBSET:
        return subset.propose(parts, first, stop, a, number)
    if kind == BOUNDED:
        return bounded.propose(parts, first, style, a, number)
    if kind == ROUTES:
        return route_moves.propose(parts, first, stop, style, a, number)
    return moves.ASSIGN, 0, False


@inlined
def changed(parts: Parts, accepted: bool) -> None:
    """The solution was replaced or, if `accepted`, has made a move that the search chose."""
    for part in range(len(parts.routines) if len(parts.places) else 0):
        kind, first, stop = _stretch(parts, part)
        if kind == ROUTES:
            route_moves.locate(parts, first, stop, accepted)
