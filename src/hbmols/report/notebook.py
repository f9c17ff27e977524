"""How a run shows in a notebook: its summary and a small drawing, with no script."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hbmols.io.schedule_tables import Column, Layout, Tables
from hbmols.problems.kept_schedules import schedule_of
from hbmols.report import change_tables, html, picks, summary, wording
from hbmols.report.changes import changes_to_current
from hbmols.report.loads import loads_by_day, whole_loads
from hbmols.report.progress import curves
from hbmols.report.tables import Table
from hbmols.report.terms import Term, terms_of
from hbmols.report.times import Times
from hbmols.run import Run, minimised
from hbmols.suggestion import default_point, normalised

_MOST_DOTS = 300
_MOST_LINES = 80
_MOST_ROWS, _MOST_DAYS = 25, 10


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
        details=_details(run) if len(run) else [],
        marked=marked,
        headline=summary.headline(run),
        notices=summary.notices(run),
        number=wording.number,
    )
    return fragment.decode()


def _details(run: Run) -> list[tuple[str, dict[str, Any]]]:
    """Titled tables of the suggested plan, in a shop with more than machines."""
    shop = run.problem.workshops[0] if run.problem.workshops else None
    if not shop or not (shop.resources.names or shop.resources.ovens or shop.resources.current):
        return []
    point, times = default_point(run), Times.of(run.problem)
    schedule = schedule_of(run.problem, run.solutions[point])
    rows = np.argsort(schedule.operations.start, kind="stable")
    values = Tables(schedule).operations(rows[:_MOST_ROWS])
    first = f"the first {_MOST_ROWS} of " * (len(rows) > _MOST_ROWS)
    tables = {
        f"{first}{wording.count(len(rows), 'step')}": Table(
            Layout(shop, times.clock).steps(values), values
        )
    }
    if shop.resources.names:
        days, loads = loads_by_day(schedule, times)
        busiest = np.argsort(-whole_loads(schedule).shares[:, 0], kind="stable")[:_MOST_ROWS]
        cells = {"": [loads.names[row] for row in busiest]}
        for day, shares, capacity in zip(
            days[:_MOST_DAYS], loads.shares.T, loads.capacity.T, strict=False
        ):
            cells[day] = [f"{shares[row]:.0%}" if capacity[row] else "–" for row in busiest]
        columns = [Column(key, key, key, "text") for key in cells]
        tables["load against capacity, the busiest first"] = Table(columns, cells)
    if changes := changes_to_current(schedule):
        title = f"against the plan in force, {' '.join(changes.in_words())}"
        tables[title] = change_tables.of_steps(changes, times)
    return [
        (f"Row {point}: {title}", one.in_words(times, _MOST_ROWS)) for title, one in tables.items()
    ]


def _axis(measure: Term | str, values: NDArray, heights: NDArray) -> Axis:
    label, spell = (measure, wording.number) if isinstance(measure, str) else measure.column
    first, last = (spell(values[end].item()) for end in (heights.argmin(), heights.argmax()))
    return Axis(label, first, last, normalised(heights, heights).tolist())
