"""Fronts in NumPy, for what runs outside the compiled loop."""

import numpy as np

from hbmols.native.state import Array
from hbmols.problems.spaces import Space
from hbmols.search.archive_view import Points, archive_limit
from hbmols.search.spread import spread

# Costs that agree in this many bits differ by the rounding of a sum alone.
_TRUSTED_BITS = 42


def nondominated(costs: Array, exact: bool = False) -> Array:
    """Whether each row is on the front. Of equal rows, the first is."""
    import moocore

    if not len(costs):
        return np.zeros(0, bool)
    if not exact:
        fraction, exponent = np.frexp(costs)
        rounded = np.ldexp(np.rint(np.ldexp(fraction, _TRUSTED_BITS)), exponent - _TRUSTED_BITS)
        costs = np.where(costs == np.rint(costs), costs, rounded)
    return moocore.is_nondominated(costs if costs.shape[1] > 1 else np.pad(costs, ((0, 0), (0, 1))))


def beyond(costs: Array, front: Array) -> Array:
    """Whether each row is on the front of both."""
    return nondominated(np.vstack([front, costs]))[len(front) :]


class Front:
    """The best of the outcomes so far, and the least violating one."""

    def __init__(self, space: Space, objectives: int) -> None:
        self._kept = Points(np.empty((0, objectives)), np.empty((0, space.size), space.dtype))
        self._waiting: list[Points] = []
        self._objectives, self._count = objectives, 0
        self._limit = self._most = archive_limit(space.size)
        self.nearest: tuple[Array, float] = np.zeros(space.size, space.dtype), np.inf
        self.exact = self.thinned = False

    def keep_at_most(self, points: int) -> None:
        """Thin it earlier, which then does not count as `thinned`."""
        self._limit = min(points, self._most)

    @property
    def about(self) -> int:
        """How many points it had at the last count."""
        if self._count > len(self._kept.costs) // 4:
            self.points()
        return len(self._kept.costs)

    def add(self, outcomes: Array, solutions: Array) -> None:
        violations = outcomes[:, self._objectives]
        if len(violations) and violations.min() < self.nearest[1]:
            self.nearest = solutions[violations.argmin()], float(violations.min())
        feasible = violations == 0
        self._waiting.append(Points(outcomes[feasible, : self._objectives], solutions[feasible]))
        self._count += len(outcomes)
        if self._count > max(1024, len(self._kept.costs)):
            self.points()

    def points(self) -> Points:
        if self._waiting:
            costs, solutions = map(np.vstack, zip(self._kept, *self._waiting, strict=True))
            kept = np.flatnonzero(nondominated(costs, self.exact))
            if len(kept) > self._limit:
                kept, self.thinned = (
                    kept[spread(costs[kept], self._limit * 3 // 4)],
                    self._limit == self._most,
                )
            self._kept, self._waiting, self._count = Points(costs[kept], solutions[kept]), [], 0
        return self._kept
