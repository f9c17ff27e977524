"""How a run shows in a notebook: its summary and a small drawing, with no script."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hbmols.report import html, picks, summary, wording
from hbmols.report.progress import curves
from hbmols.run import Run, minimised

_MOST_DOTS = 300
_MOST_LINES = 80


class Axis(NamedTuple):
    """A direction of the drawing, and each point's place along it from 0 to 1."""

    label: str
    first: str  # the value at 0
    last: str
    places: list[float]


def notebook_html(run: Run) -> str:
    """A fragment of HTML, of some kilobytes.

    The drawing is a scatter for two objectives, a line a point for more, and for one objective the
    best value over time.
    """
    terms, recommended = wording.terms(run.problem), picks.recommend(run)
    points = [pick.point for pick in recommended]
    axes, marked = [], []
    if len(run) > 1:
        shown = summary.shown_points(run, _MOST_DOTS if len(terms) == 2 else _MOST_LINES, points)
        marked = np.searchsorted(shown, points).tolist()
        values = run.objectives[shown]
        # Lines have the best value of every objective at the top.
        upward = values if len(terms) == 2 else -minimised(run.problem, values)
        axes = [_axis(term.heading, values[:, at], upward[:, at]) for at, term in enumerate(terms)]
    elif len(terms) == 1 and (progress := curves(run)):
        title, seconds, best = progress[0]
        axes = [_axis("Seconds", np.round(seconds, 3), np.array(seconds))]
        axes.append(_axis(title, np.array(best), np.array(best)))
    fragment = html.render(
        "notebook.html",
        run=run,
        terms=terms,
        picks=recommended,
        letters=picks.LETTERS,
        axes=axes,
        marked=marked,
        headline=summary.headline(run),
        notices=summary.notices(run),
        number=wording.number,
    )
    return fragment.decode()


def _axis(label: str, values: NDArray, heights: NDArray) -> Axis:
    first, last = (wording.number(values[end]) for end in (heights.argmin(), heights.argmax()))
    return Axis(label, first, last, picks.normalised(heights, heights).tolist())
