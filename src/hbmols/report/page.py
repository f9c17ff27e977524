"""The page of a run: one HTML file that opens offline."""

from hbmols.problems.flowshop.model import FlowShop
from hbmols.report import html, picks, summary, wording
from hbmols.report.page_data import page_data
from hbmols.run import Run

MOST_POINTS = 2_000
# The numbers in all shown solutions together. Very long solutions leave room for fewer points.
_MOST_NUMBERS = 4_000_000


def render_page(run: Run, point: int | None = None) -> bytes:
    """The page, opened at a 0-based point of the front, or else at the balanced one."""
    recommended = picks.recommend(run)
    always = [pick.point for pick in recommended]
    if point is not None:
        always.append(summary.checked_point(run, point))
    most = min(MOST_POINTS, _MOST_NUMBERS // run.problem.space.size)
    shown = summary.shown_points(run, most, always)
    return html.render(
        "run.html",
        run=run,
        shops=len(run.problem._shops) if isinstance(run.problem, FlowShop) else 0,
        noun=wording.solution_noun(run.problem),
        terms=wording.terms(run.problem),
        typed=picks.as_typed(run.problem),
        cards=[(pick, picks.changes(run, pick.point)) for pick in recommended],
        letters=picks.LETTERS,
        shown=len(shown),
        headline=summary.headline(run),
        notices=summary.notices(run),
        facts=summary.facts(run),
        number=wording.number,
        data=page_data(run, shown, recommended, always[-1] if always else None),
    )
