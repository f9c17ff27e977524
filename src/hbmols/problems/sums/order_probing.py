"""Finds the terms of a function of an order.

Calls show terms only up to an amount for each row and column, which adds the same to every
solution. So one row of terms is taken to be 0, and each other term follows from one call.
"""

from collections.abc import Callable

import numpy as np

from hbmols.native.state import Array
from hbmols.problems.sums.prober import NoSum, Prober, Reason, agree, is_additive, sizes_of
from hbmols.problems.sums.terms import AssignmentTerms, PairTerms, TourTerms, centred

_TRIALS, _SAMPLES = 6, 32
_MOST_TERMS = 2**23
# Evening out the nodes' nearest neighbours: so many rounds, on so many of them.
_ROUNDS, _NEAREST = 8, 5


def order_terms(prober: Prober, rng: np.random.Generator) -> PairTerms:
    size = prober.space.size
    if prober.guarded or size * size * (prober.objectives + prober.constraints) > _MOST_TERMS:
        raise NoSum(Reason.SIZE)
    terms: PairTerms
    if _passes(prober, _two_shuffles, rng):
        prober.require(size * size)
        terms = _assignment_terms(prober, rng.permutation(size))
    elif _passes(prober, _a_stretch_in_two_orders, rng):
        terms = _tour_terms(prober, rng)
    else:
        raise NoSum(Reason.OBJECTIVES)
    samples = prober.space.sample(_SAMPLES, rng)
    values = prober.values(samples, anyway=True)
    if not agree(terms.sums(samples), values, size * sizes_of(values)).all():
        raise NoSum(Reason.OBJECTIVES)
    return terms


def _passes(
    prober: Prober, draw: Callable[[int, np.random.Generator], Array], rng: np.random.Generator
) -> bool:
    orders = (draw(prober.space.size, rng) for _ in range(_TRIALS))
    return all(is_additive(prober.values(four, anyway=True)).all() for four in orders)


def _two_shuffles(size: int, rng: np.random.Generator) -> Array:
    """Of the items at some places, and of those at the others."""
    orders, places = np.tile(rng.permutation(size), (4, 1)), rng.permutation(size)
    for rows, some in (([1, 3], places[::2]), ([2, 3], places[1::2])):
        orders[np.c_[rows], some] = orders[0, np.roll(some, 1)]
    return orders


def _a_stretch_in_two_orders(size: int, rng: np.random.Generator) -> Array:
    """A stretch is shuffled between its ends, wherever it stands and whatever is around it."""
    stretch, rest = np.split(rng.permutation(size), [size // 2])
    shuffled = np.r_[stretch[0], np.roll(stretch[1:-1], 1), stretch[-1]]
    surroundings = [(rng.permutation(rest), rng.integers(len(rest) + 1)) for _ in range(2)]
    return np.array(
        [np.insert(order, at, one) for order, at in surroundings for one in (stretch, shuffled)]
    )


def _changes(
    prober: Prober, base: Array, change: Callable[..., None], *numbers: Array | int
) -> Array:
    """How the values differ from the base's, for each change of it. A depot stays at its start."""
    moves = np.column_stack(np.broadcast_arrays(*numbers))
    first, found = len(base) - prober.space.size, []
    for at in range(0, len(moves), prober.rows_at_once):
        chunk = moves[at : at + prober.rows_at_once].tolist()
        orders = np.tile(base.astype(np.int32), (len(chunk), 1))
        for order, move in zip(orders, chunk, strict=True):
            change(order, base, *move)
        found.append(prober.values(orders[:, first:], anyway=True))
    return np.vstack(found) - prober.values(base[np.newaxis, first:], anyway=True)


def _rotate(order: Array, base: Array, j: int, k: int) -> None:
    """Places 0, j and k pass their items on. With j = k it is a swap."""
    order[0], order[j], order[k] = base[j], base[k], base[0]


def _reverse(order: Array, base: Array, i: int, j: int) -> None:
    order[i + 1 : j + 1] = base[j:i:-1]


def _exchange(order: Array, base: Array, i: int, j: int, k: int) -> None:
    """The stretches between the cuts after places i, j and k change places."""
    order[i + 1 : i + 1 + k - j], order[i + 1 + k - j : k + 1] = (
        base[j + 1 : k + 1],
        base[i + 1 : j + 1],
    )


def _assignment_terms(prober: Prober, base: Array) -> AssignmentTerms:
    """The terms of the base, and of place 0, are 0."""
    size, constants = len(base), prober.values(base[np.newaxis], anyway=True)[0]
    j, k = np.indices((size - 1, size - 1)).reshape(2, -1) + 1
    terms = np.zeros((size, size, len(constants)))
    terms[j, k] = _changes(prober, base, _rotate, j, k)
    swaps = terms[range(size), range(size)]
    terms[1:] -= swaps
    terms[:, 0] = swaps
    return AssignmentTerms(terms[:, np.argsort(base)], constants)


def _tour_terms(prober: Prober, rng: np.random.Generator) -> TourTerms:
    size = prober.space.size
    samples = prober.space.sample(3, rng)
    values = prober.values(samples, anyway=True)
    closed, symmetric = (
        bool(agree(prober.values(others, anyway=True), values, sizes_of(values)).all())
        for others in (np.roll(samples, size // 2, axis=1), samples[:, ::-1])
    )
    prober.require(size * size / (1 + symmetric))
    base = samples[0] if closed else np.append(size, samples[0])
    terms = (_edges if symmetric else _arcs)(prober, base)
    terms = _evened(terms[np.ix_(np.argsort(base), np.argsort(base))], symmetric)
    return TourTerms(terms, values[0] - terms[np.roll(base, 1), base].sum(axis=0), symmetric)


def _edges(prober: Prober, base: Array) -> Array:
    """By places in the base. The edges at place 0, and the one that passes it by, are 0."""
    size, inner = len(base), np.arange(1, len(base) - 1)
    terms = np.zeros((size, size, prober.objectives + prober.constraints))
    # Place 0 moves into an edge, and so takes it out.
    terms[inner, inner + 1] = -_changes(prober, base, _exchange, 0, inner, size - 1)
    along = terms[range(size - 1), range(1, size)]
    i, j = np.triu_indices(size - 1, 2)
    terms[i + 1, j + 1] = _changes(prober, base, _reverse, i, j) + along[i] + along[j]
    for row in range(1, size - 2):
        terms[row, row + 2 :] -= terms[row - 1, row + 1 : -1]
    return terms + terms.transpose(1, 0, 2)


def _arcs(prober: Prober, base: Array) -> Array:
    """By places in the base. Its own arcs, and those from place 0, are 0.

    Let e[i, j] be the arc from place i to the place after j. An exchange at cuts i < j < k then
    changes the sum by e[i, j] + e[j, k] + e[k, i].
    """
    size, last = len(base), len(base) - 1
    j, k = (index + 1 for index in np.triu_indices(last, 1))
    far, inner = k > j + 1, np.arange(2, last)
    changes = np.zeros((size, size, prober.objectives + prober.constraints))
    changes[j, k] = _changes(prober, base, _exchange, 0, j, k)
    changes[k[far], j[far]] = _changes(prober, base, _exchange, j[far], j[far] + 1, k[far])
    returns = np.zeros_like(changes[0])  # e[j, 0]
    returns[inner] = changes[1, inner] + changes[inner, last]
    returns[inner] -= _changes(prober, base, _exchange, 1, inner, last)

    def solved(changes: Array, returns: Array) -> Array:
        e = np.zeros_like(changes)
        e[:, 0], e[j, k] = returns, changes[j, k] - returns[k]
        low, high = j[far], k[far]
        e[high, low] = changes[high, low] - e[low, low + 1] - e[low + 1, high]
        return np.roll(e, 1, axis=1)

    # That leaves one amount open in all the returns. The base, run backwards, settles it.
    terms, unit = solved(changes, returns), np.zeros((size, 1))
    unit[inner] = 1
    shift, backwards = solved(np.zeros((size, size, 1)), unit), (range(size), range(-1, last))
    lacking = _changes(prober, base, _reverse, 0, last)[0] - terms[backwards].sum(axis=0)
    return terms + shift * lacking / shift[backwards].sum()


def _evened(terms: Array, symmetric: bool) -> Array:
    """Shift rows and columns until each has its least terms near 0, as distances have."""
    diagonal = np.diag_indices(len(terms))
    for _ in range(3):  # the diagonal means nothing, and must not pull the means
        terms = centred(terms)
        terms[diagonal] = 0
    even = np.ascontiguousarray(terms.transpose(2, 0, 1))
    for matrix in even:
        matrix[diagonal] = np.inf
        for _ in range(_ROUNDS):
            rows = np.partition(matrix, _NEAREST, axis=1)[:, :_NEAREST].mean(axis=1)
            columns = rows if symmetric else np.partition(matrix, _NEAREST, 0)[:_NEAREST].mean(0)
            matrix -= (rows[:, np.newaxis] + columns) / 2
        matrix[diagonal] = 0
    return even.transpose(1, 2, 0)
