"""The terms of a function that is a sum, of each kind, and the moves that they bring."""

from abc import ABC, abstractmethod

import numpy as np

from hbmols.native.state import Array, Routine
from hbmols.problems.sums.assignment_moves import assignment_moves
from hbmols.problems.sums.core import explore_core, new_core
from hbmols.problems.sums.options import Options
from hbmols.problems.sums.pairs import new_pairs
from hbmols.problems.sums.partitions import explore_partition, is_partition, new_partition
from hbmols.problems.sums.program import Rows, new_program, standard_rows
from hbmols.problems.sums.relaxation import new_relaxation, relax
from hbmols.problems.sums.tabu import improve_program, new_tabu
from hbmols.problems.sums.tour_moves import tour_moves
from hbmols.problems.sums.walk import Moves, Walk


class Terms(ABC):
    over: str  # what the sum runs over, for a notice
    scales: Array  # [objective, and then constraint]: the size of a typical term, above 0

    @abstractmethod
    def sums(self, solutions: Array) -> Array:
        """A row for each solution, which begins with its costs."""

    @abstractmethod
    def moves(self, walk: Walk) -> Moves:
        """Those for one thread."""


class PairTerms(Terms):
    """Constraints follow the objectives, and hold where their sums are 0 or less."""

    def __init__(self, terms: Array, constants: Array) -> None:
        self.terms, self.constants = terms, constants  # [first, second, sum] and [sum]
        self.scales = _positive(centred(terms).std(axis=(0, 1)))


class AssignmentTerms(PairTerms):
    over = "pairs of a place and its item"

    def sums(self, solutions: Array) -> Array:
        return self.constants + self.terms[np.arange(len(self.terms)), solutions].sum(axis=1)

    def moves(self, walk: Walk) -> Moves:
        return assignment_moves(new_pairs(walk, self.terms, self.constants, self.scales))


class TourTerms(PairTerms):
    """With one node more than a solution has places, the last is the depot of a path."""

    over = "neighbours in the order"

    def __init__(self, terms: Array, constants: Array, symmetric: bool) -> None:
        super().__init__(terms, constants)
        self.symmetric = symmetric

    def sums(self, solutions: Array) -> Array:
        size = len(self.terms)
        tours = np.pad(
            solutions, ((0, 0), (0, size - solutions.shape[1])), constant_values=size - 1
        )
        return self.constants + self.terms[np.roll(tours, 1, axis=1), tours].sum(axis=1)

    def moves(self, walk: Walk) -> Moves:
        return tour_moves(new_pairs(walk, self.terms, self.constants, self.scales), self.symmetric)


class OptionTerms(Terms):
    over = "the variables"

    def __init__(self, options: Options, terms: Array, constants: Array, rows: Rows) -> None:
        self.options, self.terms, self.constants = options, terms, constants
        self.rows = standard_rows(options, rows)
        steps = abs(np.diff(terms, axis=0)[np.diff(options.variables) == 0])
        self.scales = _positive(steps.mean(axis=0))

    def sums(self, solutions: Array) -> Array:
        return self.constants + self.terms[self.options.of(solutions)].sum(axis=1)

    def moves(self, walk: Walk) -> Moves:
        program = new_program(
            walk, self.options, self.terms, self.constants, self.scales, self.rows
        )
        return Moves(
            Routine(relax, new_relaxation(program)),
            Routine(improve_program, new_tabu(program)),
            Routine(explore_partition, new_partition(program))
            if is_partition(np.diff(self.options.firsts), self.rows)
            else Routine(explore_core, new_core(program)),
        )


def centred(terms: Array) -> Array:
    """Less the means of rows and columns, which add the same to every solution."""
    rows, columns = terms.mean(axis=1, keepdims=True), terms.mean(axis=0, keepdims=True)
    return terms - rows - columns + terms.mean(axis=(0, 1))


def _positive(scales: Array) -> Array:
    return np.where(scales > 0, scales, 1.0)
