"""The page of a run: one HTML file that opens offline."""

from typing import NamedTuple

from hbmols.io.schedule_tables import Layout
from hbmols.problems.baselines import baselines_of
from hbmols.report import html, lateness, picks, summary, wording
from hbmols.report.baselines import Comparer, Comparison
from hbmols.report.bounds import bounds_in_words
from hbmols.report.page_data import page_data, shown_terms
from hbmols.report.terms import is_for_planner, terms_of
from hbmols.report.times import Times
from hbmols.run import Run


class Card(NamedTuple):
    """A recommended point, as the top of the page shows it."""

    pick: picks.Pick
    outcome: lateness.Outcome | None
    comparisons: list[Comparison]


def render_page(run: Run, point: int | None = None) -> bytes:
    """The page, opened at a 0-based point of the front, or else at the balanced one."""
    problem, recommended = run.problem, picks.recommend(run)
    times, hopeless = Times.of(problem), lateness.hopeless_jobs(problem)
    data = page_data(run, recommended, None if point is None else summary.checked_point(run, point))
    return html.render(
        "run.html",
        run=run,
        given=summary.is_given(run),
        shops=problem.workshops if len(run) else (),
        for_planner=is_for_planner(problem),
        noun=problem.solution_noun,
        terms=terms_of(problem),
        shown_terms=shown_terms(run),
        times=times,
        baselines=baselines_of(problem),
        cards=[_card(run, pick, times) for pick in recommended],
        hopeless=hopeless,
        hopeless_columns=hopeless and Layout(problem.workshops[0], times.clock).hopeless_jobs(),
        bounds=bounds_in_words(run),
        letters=picks.LETTERS,
        shown=len(data["front"]["numbers"]),
        headline=summary.headline(run),
        notices=summary.notices(run),
        facts=summary.facts(run),
        number=wording.number,
        data=data,
    )


def _card(run: Run, pick: picks.Pick, times: Times) -> Card:
    schedule, outcome = summary.first_schedule(run, pick.point), None
    if schedule and lateness.has_outcomes(run.problem):
        outcome = lateness.outcome_of(schedule, times)
    return Card(pick, outcome, Comparer(run.problem).compare(run.objectives[pick.point], schedule))
