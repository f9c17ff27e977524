"""Predicts the outcomes of solutions, with a Gaussian process for each value."""

from collections.abc import Callable

import numpy as np

from hbmols.native.state import Array
from hbmols.problems.numbers import Floats
from hbmols.search.guided.reals.gaussian_process import GaussianProcess
from hbmols.search.guided.reals.tuning import TUNING

_FEWEST_VALUES = 4
_IMPOSSIBLE = 0.4  # of a value that is 1 where a solution was, and otherwise 0


class Surrogate:
    def __init__(self, coordinates: Callable[[Array], Floats], objectives: int) -> None:
        self._coordinates, self._objectives = coordinates, objectives
        self._processes: dict[int, GaussianProcess] = {}
        self._warps: dict[int, tuple[float, float]] = {}  # by column: a centre and a scale
        self._tuned_at = self._width = 0

    def fit(self, solutions: Array, outcomes: Floats, told: int) -> bool:
        """Returns whether it can predict. For the violation, it learns what is impossible."""
        points, values = self._coordinates(solutions), outcomes.copy()
        values[:, self._objectives] = np.isinf(values[:, self._objectives])
        tuning, self._width, self._warps = (
            told > TUNING.retuning * self._tuned_at,
            values.shape[1],
            {},
        )
        self._tuned_at = told if tuning else self._tuned_at
        for column, found in enumerate(values.T):
            known = np.isfinite(found)
            if known.sum() < _FEWEST_VALUES or (
                column >= self._objectives and found[known].max() <= 0
            ):
                continue
            # A few huge values would drown the differences among the good ones.
            centre = np.quantile(found[known], 0.25) if column < self._objectives else 0.0
            scale = TUNING.warp * np.median(abs(found[known] - centre)) or np.ptp(found[known]) or 1
            self._warps[column] = centre, scale
            new = column not in self._processes
            process = self._processes.setdefault(column, GaussianProcess(points.shape[1]))
            process.fit(points[known], np.arcsinh((found[known] - centre) / scale), tuning or new)
        return bool(self._warps)

    def predict(self, solutions: Array, optimism: float) -> Floats:
        points, count = self._coordinates(solutions), self._objectives
        outcomes = np.zeros((len(solutions), self._width))
        for column, (centre, scale) in self._warps.items():
            warped = self._processes[column].predict(points, optimism * (column < count))
            outcomes[:, column] = centre + scale * np.sinh(warped.clip(-30, 30))
        impossible = outcomes[:, count] > _IMPOSSIBLE
        outcomes[:, count] = np.maximum(outcomes[:, count + 1 :], 0).sum(axis=1)
        outcomes[impossible, count] = np.inf
        return outcomes
