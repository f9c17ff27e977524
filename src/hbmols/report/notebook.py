"""How a run shows in a notebook: its summary and a small drawing, with no script."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hbmols.report import html, picks, summary, wording
from hbmols.report.progress import curves
from hbmols.report.terms import Term, terms_of
from hbmols.run import Run, minimised
from hbmols.suggestion import normalised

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
    terms, recommended = terms_of(run.problem), picks.recommend(run)
    points = [pick.point for pick in recommended]
    axes, marked = [], []
    if len(run) > 1:
        shown = summary.shown_points(run, _MOST_DOTS if len(terms) == 2 else _MOST_LINES, points)
        marked = np.searchsorted(shown, points).tolist()
        values = run.objectives[shown]
        # Lines have the best value of every objective at the top.
        upward = values if len(terms) == 2 else -minimised(run.problem, values)
        axes = [_axis(term, values[:, at], upward[:, at]) for at, term in enumerate(terms)]
    elif len(terms) == 1 and (progress := curves(run)):
        seconds, best = np.array(progress[0].seconds), np.array(progress[0].values)
        axes = [_axis("Seconds", np.round(seconds, 3), seconds)]
        axes.append(_axis(terms[0], best, best)._replace(label=progress[0].title))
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


def _axis(measure: Term | str, values: NDArray, heights: NDArray) -> Axis:
    label, spell = (measure, wording.number) if isinstance(measure, str) else measure.column
    first, last = (spell(values[end].item()) for end in (heights.argmin(), heights.argmax()))
    return Axis(label, first, last, normalised(heights, heights).tolist())
