"""Finds the rows of set packing, partitioning and covering from their total violation."""

import itertools
from collections.abc import Callable
from functools import cache

import numpy as np

from hbmols.native.state import Array
from hbmols.problems.sums.prober import NoSum, Reason
from hbmols.problems.sums.program import MOST_ENTRIES, Rows

# Of solutions, a row each.
Violation = Callable[[Array], Array]

# So many splits must add up, before one half of a group is left to tell of the other.
_TRUSTED_SPLITS = 32
_MOST_INSIDE = 5


def conflict_rows(violation: Violation, size: int) -> Rows:
    """Each item is tried with groups of items that get along, which are halved where it fails."""
    groups, conflicts, sums = list[list[int]](), np.zeros((size, size), bool), 0.0

    def beside(item: int, others: list[list[int]]) -> Array:
        solutions = np.zeros((len(others), size), np.int32)
        for solution, some in zip(solutions, others, strict=True):
            solution[[item, *some]] = 1
        return violation(solutions).clip(0)

    for item in range(size):
        totals = beside(item, groups)
        suspects = [(group, total) for group, total in zip(groups, totals, strict=True) if total]
        while suspects:
            conflicts[item, [group[0] for group, _ in suspects if len(group) == 1]] = True
            suspects = [(group, total) for group, total in suspects if len(group) > 1]
            firsts, seconds = ([group[half::2] for group, _ in suspects] for half in (0, 1))
            first = beside(item, firsts)
            second = np.array([total for _, total in suspects]) - first
            if sums < _TRUSTED_SPLITS:
                unsure = np.flatnonzero(first)
                asked = beside(item, [seconds[at] for at in unsure])
                sums += np.count_nonzero(asked) if np.allclose(asked, second[unsure]) else -np.inf
                second[unsure] = asked
            halves = zip(firsts + seconds, np.append(first, second), strict=True)
            suspects = [(group, total) for group, total in halves if total > 1e-9]
        if not totals.all():
            groups[int(totals.argmin())].append(item)
        else:
            groups.append([item])
    cliques = _cliques(conflicts | conflicts.T)
    return _rows(cliques, np.full(len(cliques), -np.inf), np.ones(len(cliques)))


def _cliques(conflicts: Array) -> list[Array]:
    """Large sets of items that all conflict, so that each conflict is in one."""
    uncovered, cliques = conflicts.copy(), list[Array]()
    for item in range(len(conflicts)):
        while uncovered[item].any():
            members, fitting, gains = [item], conflicts[item].copy(), uncovered[item] * 1
            while fitting.any():
                members.append(int((fitting * (gains + 1)).argmax()))
                fitting &= conflicts[members[-1]]
                gains += uncovered[members[-1]]
            uncovered[np.ix_(members, members)] = False
            cliques.append(np.bincount(members, minlength=len(conflicts)))
            if 2 * len(conflicts) * len(cliques) > MOST_ENTRIES:
                raise NoSum(Reason.CONSTRAINTS)
    return cliques


def covering_rows(
    violation: Violation, size: int, exactly: bool, require: Callable[[float], None]
) -> Rows:
    """Each row lacks 1 while no item covers it. With `exactly`, each item too many adds 1.

    What an item adds to a set then tells how many of its rows the set leaves uncovered.
    """

    @cache
    def changes(chosen: frozenset[int]) -> Array:
        solutions = np.eye(size + 1, size, dtype=np.int32)
        solutions[:, list(chosen)] = 1
        values = violation(solutions)
        return values[:-1] - values[-1]

    def uncovered(chosen: frozenset[int]) -> Array:
        counts = (-changes(frozenset()) - changes(chosen)) / 2 if exactly else -changes(chosen)
        counts[list(chosen)] = 0
        return counts

    def shared(inside: tuple[int, ...], outside: frozenset[int]) -> Array:
        """For each item, its rows that are in all items `inside` and in none `outside`."""
        subsets = (itertools.combinations(inside, count) for count in range(len(inside) + 1))
        terms = [(-1) ** len(s) * uncovered(outside | set(s)) for s in itertools.chain(*subsets)]
        return np.sum(terms, axis=0)

    total = float(violation(np.zeros((1, size), np.int32))[0])
    if size * size > MOST_ENTRIES:
        raise NoSum(Reason.CONSTRAINTS)
    require(total * size)
    found, blocks = [], [(tuple[int, ...](), frozenset[int](), total)]
    while blocks:  # of rows, which an item splits until every item has all of a block or none
        inside, outside, count = blocks.pop()
        counts = shared(inside, outside)
        if len(inside) > _MOST_INSIDE or not np.isin(counts, np.arange(count + 1)).all():
            raise NoSum(Reason.CONSTRAINTS)
        partial = np.flatnonzero((counts > 0) & (counts < count))
        if len(partial):
            item = int(partial[counts[partial].argmin()])
            blocks.append((inside, outside | {item}, count - counts[item]))
            blocks.append(((*inside, item), outside, counts[item]))
        else:
            found.append(counts > 0)
    return _rows(found, np.ones(len(found)), np.full(len(found), 1 if exactly else np.inf))


def _rows(members: list[Array], low: Array, high: Array) -> Rows:
    if not members:
        raise NoSum(Reason.CONSTRAINTS)
    entries = np.zeros((2 * len(members[0]), len(members)))
    entries[1::2] = np.transpose(members)
    return Rows(entries, low, high)
