"""Predicts how a change of a solution changes each value, from the changes seen so far.

It is Bayesian linear regression on the differences between children and their parents, solved in
the dual form on a window of the latest. What leaves the window stays in the prior's mean. The
variance of each group of features, and of what no feature explains, follows MacKay's fixed point
for the marginal likelihood.
"""

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from hbmols.problems.numbers import Floats, Integers
from hbmols.search.guided.features import Features
from hbmols.search.guided.tuning import TUNING


class Surrogate:
    def __init__(self, features: Features, values: int) -> None:
        self._features = features
        self._groups = int(features.group_of.max()) + 1
        self._weights = np.zeros((features.count, values))
        self._prior = np.zeros((features.count, values))
        # [value, group or noise]: the shares of a typical difference's variance.
        self._shares = np.full((values, self._groups + 1), 1 / (self._groups + 1))
        self._differences = sparse.csr_array((0, features.count))
        self._changes = np.empty((0, values))
        # Most problems have fewer constraints than an outcome has room for.
        self._varies, self._varying_weights = np.zeros(values, bool), self._weights[:, :0]

    def predict(self, solutions: Integers) -> Floats:
        """The values, up to a constant."""
        values = np.zeros((len(solutions), len(self._varies)))
        values[:, self._varies] = self._features.weigh(solutions, self._varying_weights)
        return values

    def learn(self, children: Integers, parents: Integers, changes: Floats) -> None:
        """A change that is not known is NaN."""
        new = self._features.of(children[-TUNING.window :]) - self._features.of(
            parents[-TUNING.window :]
        )
        if len(self._changes) + new.shape[0] > TUNING.window:
            self._prior = self._weights.copy()
            self._differences, self._changes = new, changes[-TUNING.window :]
        else:
            self._differences = sparse.vstack([self._differences, new], "csr")
            self._changes = np.vstack([self._changes, changes])
        self._fit()
        self._varies = np.count_nonzero(self._weights, axis=0) > 0
        self._varying_weights = np.ascontiguousarray(self._weights[:, self._varies])

    def _fit(self) -> None:
        differences, group_of = self._differences, self._features.group_of
        differences.data[abs(differences.data) < 1e-12] = 0
        grams = np.zeros((self._groups + 1, len(self._changes), len(self._changes)))
        groups = group_of[differences.indices]
        for group in range(self._groups):
            own = differences.copy()
            own.data[groups != group] = 0
            own.eliminate_zeros()
            grams[group] = (own @ own.T).toarray()
        scales = np.maximum(np.einsum("gii->g", grams) / len(self._changes), 1e-12)
        grams /= scales[:, np.newaxis, np.newaxis]
        # What no feature explains grows with the distance from the parent.
        distances = np.einsum("gii->i", grams) + 0.1
        grams[-1], scales[-1] = np.diag(distances / distances.mean()), 1

        residuals = self._changes - differences @ self._prior
        self._weights = self._prior.copy()
        for value, residual in enumerate(residuals.T):
            known = np.isfinite(residual)
            if residual[known].any():
                own = grams if known.all() else grams[:, known][:, :, known]
                duals = np.zeros(len(known))
                duals[known], shares = self._solve(value, own, residual[known])
                self._weights[:, value] += (duals @ differences) * (shares / scales)[group_of]

    def _solve(self, value: int, grams: Floats, residual: Floats) -> tuple[Floats, Floats]:
        """The dual solution, and the variances that gave it. It takes one step towards better."""
        shares, size = self._shares[value].copy(), abs(residual).max()
        factor, _ = lapack.dpotrf(np.tensordot(shares, grams, 1), lower=True)
        inverse, failed = lapack.dpotri(factor, lower=True)
        if failed:
            return np.zeros(len(residual)), shares
        inverse += np.tril(inverse, -1).T
        duals = inverse @ (residual / size)
        explained = grams @ duals @ duals / (duals @ residual / size / len(residual))
        expected = grams.reshape(len(grams), -1) @ inverse.ravel()
        # Adding to both keeps a few rows from ruling a group out.
        better = shares * (shares * explained + 0.3) / (shares * expected + 0.3)
        self._shares[value] = np.maximum(better / better.sum(), TUNING.floor)
        return duals * size, shares
