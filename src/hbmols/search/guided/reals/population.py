"""The solutions that have children: the best by constraints, dominance and spread."""

import moocore
import numpy as np

from hbmols.native.state import Array
from hbmols.problems.numbers import Floats, Integers
from hbmols.search.guided.reals.tuning import TUNING


class Population:
    """Row by row, the best first. The first rows are *strict*: for them any feasible solution
    beats any other. The rest may break the constraints by a tolerance, which shrinks as they catch
    up (Takahama and Sakai's ε-constraint method). They can follow a border or an equality.
    """

    def __init__(self, size: int, objectives: int, width: int) -> None:
        self.objectives = objectives
        self.solutions, self.outcomes = np.empty((0, size)), np.empty((0, width))
        self.ranks = np.empty(0, np.int64)  # 0 on the front, of the strict rows or of the rest
        self.front = np.empty((0, objectives))  # the costs of the feasible rows of rank 0
        self.ranges = np.ones(objectives)
        self.tolerance = np.inf

    def __len__(self) -> int:
        return len(self.solutions)

    @property
    def costs(self) -> Floats:
        return self.outcomes[:, : self.objectives]

    @property
    def violations(self) -> Floats:
        return self.outcomes[:, self.objectives]

    def add(self, solutions: Array, outcomes: Floats, size: int) -> None:
        """Of equals the newest stay, so that the search drifts over plateaus."""
        self.solutions = np.vstack([solutions, self.solutions])
        self.outcomes = np.vstack([outcomes, self.outcomes])
        every = np.flatnonzero(np.isfinite(self.violations))
        missing = (self.violations[every] > 0) & ~np.isnan(self.costs[every, 0])
        relaxed = int(TUNING.relaxed_share * size) if missing.any() else 0
        rows, self.ranks = self._best(every, 0, size - relaxed)
        front = rows[(self.ranks == 0) & (self.violations[rows] == 0)]
        self.front = self.costs[front]
        if len(front):
            self.ranges = _ranges(self.front, self.costs[rows[self.violations[rows] == 0]])
        if relaxed:
            if self.tolerance == np.inf:
                self.tolerance = float(np.median(self.violations[every[missing]]))
            more, ranks = self._best(every, self.tolerance, relaxed)
            if (self.violations[more] <= self.tolerance).mean() > 0.9:
                self.tolerance *= TUNING.tightening ** min(1, len(solutions) / size)
            others = ~np.isin(more, rows)
            rows, self.ranks = np.append(rows, more[others]), np.append(self.ranks, ranks[others])
        self.solutions, self.outcomes = self.solutions[rows], self.outcomes[rows]

    def _best(self, rows: Integers, tolerance: float, count: int) -> tuple[Integers, Integers]:
        """So many of the rows, and their ranks."""
        within = (self.violations[rows] <= tolerance) & ~np.isnan(self.costs[rows, 0])
        rows, others = rows[within], rows[~within]
        costs = self.costs[rows]
        ranks = _ranks(costs)
        order = np.argsort(ranks, kind="stable")
        if len(rows) > count and self.objectives > 1:
            last = ranks[order[count - 1]]
            safe, tied = order[ranks[order] < last], np.flatnonzero(ranks == last)
            scaled = costs[tied] / _ranges(costs[ranks == 0], costs)
            order = np.append(safe, tied[most_leading(scaled, count - len(safe))])
        order = order[:count]
        others = others[np.argsort(self.violations[others], kind="stable")[: count - len(order)]]
        behind = ranks.max(initial=-1) + 1 + np.arange(len(others))
        return np.append(rows[order], others), np.append(ranks[order], behind)

    def gains(self, outcomes: Floats) -> Floats:
        """How far each outcome leads the front, in its ranges, or else lowers the violation."""
        violations = outcomes[:, self.objectives]
        if not len(self.front):
            least = self.violations.min(initial=np.inf)
            if least == np.inf:
                return np.zeros(len(outcomes))
            return 1 - np.minimum(violations, least) / least
        costs = outcomes[:, : self.objectives] / self.ranges
        return np.where(violations == 0, np.fmax(leads(costs, self.front / self.ranges), 0), 0)


def _ranks(costs: Floats) -> Integers:
    if costs.shape[1] == 1 or not len(costs):
        return costs[:, 0].argsort(kind="stable").argsort()
    ranks = moocore.pareto_rank(costs).astype(np.int64)
    return ranks - ranks.min()


def _ranges(front: Floats, costs: Floats) -> Floats:
    """Where the front has no extent, the other solutions give the scale."""
    extent, wider = np.ptp(front, axis=0), np.ptp(costs, axis=0)
    return np.where(extent > 0, extent, np.where(wider > 0, wider, 1))


def _gaps(costs: Floats, rivals: Floats) -> Floats:
    """[point, rival]: the most by which the point is better in any objective."""
    gaps = rivals[:, 0] - costs[:, :1]
    for k in range(1, costs.shape[1]):
        np.maximum(gaps, rivals[:, k] - costs[:, k : k + 1], out=gaps)
    return gaps


def leads(costs: Floats, rivals: Floats) -> Floats:
    """The additive ε indicator of each point against the rivals. Below 0 it is dominated."""
    return _gaps(costs, rivals).min(axis=1, initial=np.inf)


def most_leading(costs: Floats, count: int, ahead: Floats | None = None) -> Integers:
    """So many rows, each the one that leads those before it most.

    They begin with the best in each objective, unless `ahead` has their leads over other points.
    """
    if ahead is None:
        ahead = np.full(len(costs), 1e300)
        ahead[(costs + 1e-3 * costs.sum(axis=1, keepdims=True)).argmin(axis=0)] = np.inf
    chosen, columns = [], np.ascontiguousarray(costs.T)
    for _ in range(min(count, len(costs))):
        chosen.append(row := ahead.argmax())
        gaps = (columns[:, row : row + 1] - columns).max(axis=0)
        np.minimum(ahead, gaps, out=ahead, where=ahead < np.inf)
        ahead[row] = -np.inf
    return np.array(chosen, np.int64)


def beat(outcomes: Floats, others: Floats, objectives: int) -> np.ndarray:
    """Whether each outcome breaks the constraints less than the other, or else dominates it."""
    with np.errstate(invalid="ignore"):
        changes = (outcomes - others)[:, : objectives + 1]
    costs, violations = changes[:, :-1], changes[:, -1]
    return (violations < 0) | ((violations == 0) & (costs.max(axis=1) <= 0) & costs.any(axis=1))
