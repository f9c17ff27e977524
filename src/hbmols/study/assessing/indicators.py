"""The paper's protocol for comparing algorithms on one instance. All objectives are minimised.

The objectives are scaled to [0, 1] over all the runs, and PO* is the non-dominated union of the
runs. A run's score is Hyp(PO*) − Hyp(run), with the reference point at 1. An algorithm is bold
unless a one-sided Mann-Whitney test finds it worse than the one with the best mean.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import moocore
import numpy as np
from scipy.stats import mannwhitneyu

from hbmols.problems.numbers import Floats

SIGNIFICANCE = 0.05
# Equal volumes summed in another order differ in their last bits, and must still tie.
_DECIMALS = 12
# Exact hypervolume is exponential in the objectives. These sizes of PO* take about a second.
_EXACT_POINTS = {5: 3_000, 6: 500, 7: 150, 8: 80, 9: 50, 10: 40}
_EXACT_POINTS_BEYOND = 20
_DIRECTIONS = 2**14


@dataclass(frozen=True, eq=False)
class Scores:
    """One algorithm's runs by one indicator, of which less is better."""

    values: Floats  # one a run
    mean: float
    best: bool  # no other has a lower mean
    p_value: float | None  # of the test against the best; None for the best

    @property
    def bold(self) -> bool:
        """Whether the best does not outperform it at 95 % confidence."""
        return self.p_value is None or self.p_value >= SIGNIFICANCE


class Assessment:
    """The runs of several algorithms on one instance, and the yardstick that they make together."""

    def __init__(self, runs: Mapping[str, Sequence[Floats]]) -> None:
        self.runs = {name: [_non_dominated(run) for run in own] for name, own in runs.items()}
        points = np.vstack([run for own in self.runs.values() for run in own])
        self.low, self.high = points.min(axis=0), points.max(axis=0)
        self._span = np.where(self.high > self.low, self.high - self.low, 1.0)
        self.best_front = _non_dominated(points)
        count, objectives = self.best_front.shape
        self.exact = objectives <= 4 or count <= _EXACT_POINTS.get(objectives, _EXACT_POINTS_BEYOND)
        self.best_hypervolume = self.hypervolume(self.best_front)

    def hypervolume(self, front: Floats) -> float:
        """The share of the box between the best and the worst values that the front dominates."""
        scaled = self._scaled(front)
        inside = scaled[(scaled < 1).all(axis=1)]
        if not len(inside):
            return 0.0
        if self.exact:
            return float(moocore.hypervolume(inside, ref=1.0))
        # The same directions for every front, so that a better front never scores less.
        return float(moocore.hv_approx(inside, ref=1.0, nsamples=_DIRECTIONS, method="DZ2019-HW"))

    def hypervolume_differences(self) -> dict[str, Scores]:
        """Hyp(PO*) − Hyp(run)."""
        return self._scores(lambda run: self.best_hypervolume - self.hypervolume(run))

    def igd_plus(self) -> dict[str, Scores]:
        """The mean, over PO*, of the distance to the region that the run dominates."""
        return self._scores(partial(self._against_best, moocore.igd_plus))

    def epsilon(self) -> dict[str, Scores]:
        """The least shift of the run, in every objective, by which it weakly dominates PO*."""
        return self._scores(partial(self._against_best, moocore.epsilon_additive))

    def _against_best(self, indicator: Callable[..., float], run: Floats) -> float:
        return indicator(self._scaled(run), ref=self._scaled(self.best_front))

    def _scaled(self, front: Floats) -> Floats:
        return (front - self.low) / self._span

    def _scores(self, score: Callable[[Floats], float]) -> dict[str, Scores]:
        return rank({name: map(score, own) for name, own in self.runs.items()})


def rank(samples: Mapping[str, Iterable[float]]) -> dict[str, Scores]:
    """Find the best mean, and test each of the others against it (against each, in a tie)."""
    values = {
        name: np.maximum(np.round(list(sample), _DECIMALS), 0.0) + 0.0
        for name, sample in samples.items()
    }
    means = {name: round(float(sample.mean()), _DECIMALS) for name, sample in values.items()}
    best = [name for name, mean in means.items() if mean == min(means.values())]
    return {
        name: Scores(
            sample,
            means[name],
            name in best,
            None if name in best else min(_p_worse(sample, values[other]) for other in best),
        )
        for name, sample in values.items()
    }


def _p_worse(sample: Floats, best: Floats) -> float:
    return round(float(mannwhitneyu(sample, best, alternative="greater").pvalue), _DECIMALS)


def _non_dominated(points: Floats) -> Floats:
    points = np.asarray(points, np.float64)
    return points[moocore.is_nondominated(points)]
