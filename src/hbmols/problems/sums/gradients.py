"""How every value of a function changes with each single variable."""

from typing import NamedTuple

import numpy as np

from hbmols.native.state import Array
from hbmols.problems.sums.options import Options
from hbmols.problems.sums.prober import Prober
from hbmols.problems.sums.program import Rows


class Samples(NamedTuple):
    solutions: Array
    values: Array


class Gradients:
    def __init__(self, prober: Prober, options: Options) -> None:
        self.prober, self.options = prober, options
        self._first: dict[tuple[bytes, bool], tuple[Array, Array]] = {}

    def at(self, base: Array, anyway: bool = False) -> tuple[Array, Array]:
        """The constants and the terms [option, value] of the sum that fits the base and all its
        neighbours. Those of the first base are kept.
        """
        if (known := self._first.get((base.tobytes(), anyway))) is not None:
            return known
        options, prober = self.options, self.prober
        prober.require(len(options) - len(options.firsts))
        values, held = prober.values(base[np.newaxis], anyway)[0], options.of(base)
        terms = np.zeros((len(options), len(values)))
        others = np.setdiff1d(np.flatnonzero(options.listed), held)
        places = np.searchsorted(options.firsts[options.variables[held]], others, "right") - 1
        for inside, items in options.subsets:  # all that are left out replace the first item
            variables = options.variables[others]
            places[(items.start <= variables) & (variables < items.stop)] = inside.start
        terms[others] = self._replaced(base, places, others, anyway) - values
        for inside, items in options.subsets:  # and one of them replaces each of the rest
            outside = np.setdiff1d(options.firsts[items] + 1, held)[:1]
            places = np.arange(inside.start + 1, inside.stop)[: len(base) * len(outside)]
            changed = self._replaced(base, places, outside.repeat(len(places)), anyway)
            terms[held[places]] = terms[outside] + values - changed if len(places) else 0
        found = values - terms[held].sum(axis=0), terms
        if not self._first:
            self._first[base.tobytes(), anyway] = found
        return found

    def piece(self, base: Array, column: int) -> Rows:
        """A flat piece of a convex violation, which bounds the feasible solutions."""
        constants, terms = self.at(base)
        return Rows(terms[:, [column]], np.array([-np.inf]), -constants[[column]])

    def _replaced(self, base: Array, places: Array, chosen: Array, anyway: bool) -> Array:
        prober, step = self.prober, self.prober.rows_at_once
        found = [np.empty((0, prober.objectives + prober.constraints))]
        for at in range(0, len(places), step):
            some = places[at : at + step]
            solutions = np.tile(base, (len(some), 1))
            solutions[range(len(some)), some] = self.options.values[chosen[at : at + step]]
            found.append(prober.values(prober.space.canonical(solutions), anyway))
        return np.vstack(found)
