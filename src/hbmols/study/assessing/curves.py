"""The numbers behind the charts of one instance. Their size does not grow with the fronts."""

import base64
from collections.abc import Mapping, Sequence
from typing import Any

import moocore
import numpy as np

from hbmols.problems.numbers import Floats
from hbmols.search.spread import spread
from hbmols.study.assessing.indicators import Assessment
from hbmols.study.storing.outcome import Outcome

GRID = 80
_MARGIN = 0.04
_SURFACE_POINTS = 200
_MOMENTS = 14


def attainment(assessment: Assessment, signs: Floats) -> dict[str, Any]:
    """For two objectives: each algorithm's surfaces, and its attainment function on a grid."""
    span = np.where(assessment.high > assessment.low, assessment.high - assessment.low, 1.0)
    low, high = assessment.low - _MARGIN * span, assessment.high + _MARGIN * span
    centres = low + (np.arange(GRID)[:, np.newaxis] + 0.5) / GRID * (high - low)
    algorithms = []
    for name, runs in assessment.runs.items():
        levels = attainment_surfaces(runs)
        best_median_worst = (levels[0], levels[(len(levels) - 1) // 2], levels[-1])
        surfaces = [_staircase(level, high, signs) for level in best_median_worst]
        percent = np.rint(100 * attained_share(levels, centres[:, 0], centres[:, 1]))
        grid = base64.b64encode(percent.astype(np.uint8).tobytes()).decode()
        algorithms.append({"name": name, "surfaces": surfaces, "grid": grid})
    return {"centres": (centres * signs).T.tolist(), "algorithms": algorithms}


def attainment_surfaces(runs: Sequence[Floats]) -> list[Floats]:
    """The borders of what at least 1, 2, ... runs dominate, each sorted by the first objective."""
    sets = np.repeat(np.arange(len(runs)), [len(run) for run in runs])
    points = moocore.eaf(np.vstack(runs), sets)
    points = points[np.lexsort((points[:, 0], points[:, 2]))]
    return np.split(points[:, :2], np.flatnonzero(np.diff(points[:, 2])) + 1)


def attained_share(surfaces: Sequence[Floats], xs: Floats, ys: Floats) -> Floats:
    """[y, x]: the share of the runs that weakly dominate each point of a grid."""
    count = np.zeros((len(ys), len(xs)))
    for surface in surfaces:
        floor = np.append(np.inf, surface[:, 1])[np.searchsorted(surface[:, 0], xs, side="right")]
        count += ys[:, np.newaxis] >= floor
    return count / len(surfaces)


def _staircase(surface: Floats, edge: Floats, signs: Floats) -> list[list[float]]:
    corners = surface[spread(surface, _SURFACE_POINTS)]
    ends = [corners[0, 0], edge[1]], [edge[0], corners[-1, 1]]
    return (np.vstack([ends[0], corners, ends[1]]) * signs).T.tolist()


def progress(
    assessment: Assessment, outcomes: Mapping[str, Sequence[Outcome]]
) -> dict[str, Any] | None:
    """The mean hypervolume over time, of the algorithms whose runs all have a history."""
    timed = {name: own for name, own in outcomes.items() if all(run.history for run in own)}
    runs = [run for own in timed.values() for run in own]
    if not runs:
        return None
    first = max(1e-6, float(np.median([run.history[0][0] for run in runs])))
    last = max(first, *(run.history[-1][0] for run in runs))
    moments = np.unique(np.geomspace(first, last, _MOMENTS))
    means = {
        name: np.mean([_hypervolumes(assessment, run, moments) for run in own], axis=0)
        for name, own in timed.items()
    }
    return {
        "seconds": moments.round(7).tolist(),
        "means": [[name, mean.round(6).tolist()] for name, mean in means.items()],
        "best": round(assessment.best_hypervolume, 6),
        "thinned": any(run.thinned for run in runs),
    }


def _hypervolumes(assessment: Assessment, run: Outcome, moments: Floats) -> list[float]:
    """At each moment, that of the run's last snapshot so far, or 0 before the first."""
    seen = np.searchsorted([seconds for seconds, _ in run.history], moments, side="right").tolist()
    volumes = {n: assessment.hypervolume(run.history[n - 1][1]) if n else 0.0 for n in set(seen)}
    return [volumes[n] for n in seen]
