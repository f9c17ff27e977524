"""Normal steps whose length and shape follow those that have worked.

This is the adaptation of the elitist CMA-ES of Igel, Suttorp and Hansen (2006), with one
distribution for the whole population.
"""

import numpy as np
from numpy.random import Generator

from hbmols.problems.numbers import Floats
from hbmols.search.guided.reals.tuning import TUNING

# With more variables, a covariance takes too long to learn and to factor.
_MOST_SHAPED = 100


class NormalSteps:
    def __init__(self, spans: Floats, rng: Generator) -> None:
        self._places, self._size = np.flatnonzero(spans), len(spans)
        self._spans, self._rng, count = spans[self._places], rng, len(self._places)
        self._log_length = np.log(0.1 / np.sqrt(max(count, 1)))  # in ranges
        self._shaped = 1 < count <= _MOST_SHAPED
        self._covariance = self._factor = np.eye(count if self._shaped else 0)

    def draw(self, count: int) -> Floats:
        draws = self._rng.standard_normal((count, len(self._places)))
        lengths = np.exp(self._log_length + 0.5 * self._rng.standard_normal((count, 1)))
        steps = np.zeros((count, self._size))
        steps[:, self._places] = (draws @ self._factor.T if self._shaped else draws) * self._spans
        return steps * lengths

    def adapt_length(self, worked: np.ndarray) -> None:
        """From whether each of some normal steps did."""
        change = TUNING.step_rate * (worked - TUNING.success_share).sum() / np.sqrt(1 + len(worked))
        self._log_length = np.clip(self._log_length + change, -25, 0)

    def adapt_shape(self, steps: Floats) -> None:
        """From steps that worked, whoever made them."""
        steps, count = steps[:, self._places] / self._spans, len(self._places)
        if not self._shaped or not len(steps := steps[steps.any(axis=1)]):
            return
        steps /= np.linalg.norm(np.linalg.solve(self._factor, steps.T), axis=0)[:, np.newaxis]
        rate = min(0.3, 2 * len(steps) / (count**2 + 6))
        mixed = (1 - rate) * self._covariance + rate * count * steps.T @ steps / len(steps)
        self._covariance = mixed * count / mixed.trace() + 1e-12 * np.eye(count)
        self._factor = np.linalg.cholesky(self._covariance)
