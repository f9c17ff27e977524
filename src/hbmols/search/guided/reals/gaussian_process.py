"""Gaussian process regression of one value, with a Matérn 5/2 kernel and a length for each axis.

See Rasmussen and Williams (2006), chapters 2 and 5.
"""

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import minimize

from hbmols.problems.numbers import Floats
from hbmols.search.guided.reals.tuning import TUNING

# Of the logarithms of a length, and of the noise's share of the variance.
_LENGTH_BOUNDS, _NOISE_BOUNDS = (-5.0, 6.0), (-18.0, 0.0)


def _distances(first: Floats, second: Floats) -> Floats:
    """Times √5, as the kernel takes them."""
    squares = (first**2).sum(axis=1)[:, np.newaxis] + (second**2).sum(axis=1) - 2 * first @ second.T
    return np.sqrt(5 * np.maximum(squares, 0))


def _matern(distances: Floats) -> Floats:
    return (1 + distances + distances**2 / 3) * np.exp(-distances)


class GaussianProcess:
    def __init__(self, axes: int) -> None:
        # Distances grow with the root of the axes.
        self._logs = np.append(np.full(axes, 0.5 * np.log(axes)), -8.0)

    def fit(self, points: Floats, values: Floats, tuning: bool) -> None:
        """With `tuning`, the lengths and the noise first climb the marginal likelihood."""
        self._centre, self._mean = points.mean(axis=0), values.mean()
        self._scale = values.std() or 1.0
        points, values = points - self._centre, (values - self._mean) / self._scale
        if tuning and values.any():
            self._logs = minimize(
                _misfit,
                self._logs,
                (points, values),
                "L-BFGS-B",
                jac=True,
                bounds=[_LENGTH_BOUNDS] * points.shape[1] + [_NOISE_BOUNDS],
                options={"maxfun": TUNING.fit_steps, "maxiter": TUNING.fit_steps},
            ).x
        self._points = points * np.exp(-self._logs[:-1])
        self._inverse = _inverted(_distances(self._points, self._points), self._logs[-1])[0]
        self._weights = self._inverse @ values
        self._variance = max(self._weights @ values / len(values), 0)

    def predict(self, points: Floats, optimism: float) -> Floats:
        """The mean, less so many standard deviations."""
        scaled = (points - self._centre) * np.exp(-self._logs[:-1])
        similar = _matern(_distances(scaled, self._points))
        values = similar @ self._weights
        if optimism:
            unexplained = np.maximum(1 - ((similar @ self._inverse) * similar).sum(axis=1), 0)
            values -= optimism * np.sqrt(self._variance * unexplained)
        return self._mean + self._scale * values


def _inverted(distances: Floats, log_noise: float) -> tuple[Floats, float]:
    """The inverse of the covariance matrix, and the logarithm of its determinant."""
    covariance, noise, failed = _matern(distances), np.exp(log_noise), True
    while failed:  # by rounding, which more noise cures
        factor, failed = lapack.dpotrf(covariance + noise * np.eye(len(distances)), lower=True)
        noise *= 100
    inverse = lapack.dpotri(factor, lower=True)[0]
    return inverse + np.tril(inverse, -1).T, 2 * np.log(factor.diagonal()).sum()


def _misfit(logs: Floats, points: Floats, values: Floats) -> tuple[float, Floats]:
    """Minus the log posterior, with the signal's variance at its best, and its gradient."""
    scaled = points * np.exp(-logs[:-1])
    distances = _distances(scaled, scaled)
    inverse, log_determinant = _inverted(distances, logs[-1])
    weights = inverse @ values
    variance = max(float(weights @ values) / len(values), 1e-12)
    slopes = (inverse - np.outer(weights, weights) / variance) / 2  # by each covariance
    by_pair = slopes * (5 / 3) * (1 + distances) * np.exp(-distances)
    by_length = 2 * (by_pair.sum(axis=1) @ scaled**2 - (scaled * (by_pair @ scaled)).sum(axis=0))
    # Without evidence, the lengths are alike.
    apart = (logs[:-1] - logs[:-1].mean()) / TUNING.length_prior
    misfit = (len(values) * np.log(variance) + log_determinant + apart @ apart) / 2
    gradient = np.append(by_length + apart / TUNING.length_prior, slopes.trace() * np.exp(logs[-1]))
    return misfit / len(values), gradient / len(values)
