"""The progress of a search, as curves over time."""

from typing import NamedTuple

import numpy as np

from hbmols.report.terms import terms_of
from hbmols.run import Progress, Run, minimised
from hbmols.suggestion import REFERENCE, normalised

# With more objectives, the exact hypervolume of every moment would take longer than the page.
_MOST_FOR_HYPERVOLUME = 4


class Curve(NamedTuple):
    """One measure of the front, at each moment of the search."""

    title: str
    seconds: list[float]
    values: list[float]
    objective: int | None = None  # whose values these are


def curves(run: Run) -> list[Curve]:
    """The hypervolume, the size and the best values of the front. None without two moments."""
    moments = [moment for moment in run.history if len(moment.objectives) and moment.seconds > 0]
    if len(moments) < 2:
        return []
    terms, seconds = terms_of(run.problem), [moment.seconds for moment in moments]
    found = []
    if len(run) > 1 and len(terms) <= _MOST_FOR_HYPERVOLUME:
        found.append(Curve("Hypervolume (% of the last)", seconds, _hypervolumes(run, moments)))
    if len(terms) > 1:
        noun = run.problem.solution_noun.capitalize()
        found.append(Curve(f"{noun}s on the front", seconds, [moment.points for moment in moments]))
    for column, term in enumerate(terms):
        best = np.max if term.maximized else np.min
        values = [float(best(moment.objectives[:, column])) for moment in moments]
        found.append(Curve(f"Best: {term.column[0]}", seconds, values, column))
    return found


def _hypervolumes(run: Run, moments: list[Progress]) -> list[float]:
    import moocore

    fronts = [minimised(run.problem, moment.objectives) for moment in moments]
    reference = np.full(fronts[-1].shape[1], REFERENCE)
    volumes = [moocore.hypervolume(normalised(one, fronts[-1]), ref=reference) for one in fronts]
    return [100 * volume / volumes[-1] for volume in volumes]
