"""The page of a run: one HTML file that opens offline."""

from hbmols.report import html, picks, summary, wording
from hbmols.report.page_data import page_data
from hbmols.run import Run


def render_page(run: Run, point: int | None = None) -> bytes:
    """The page, opened at a 0-based point of the front, or else at the balanced one."""
    recommended = picks.recommend(run)
    data = page_data(run, recommended, None if point is None else summary.checked_point(run, point))
    return html.render(
        "run.html",
        run=run,
        shops=len(run.problem.workshops) if len(run) else 0,
        noun=run.problem.solution_noun,
        terms=wording.terms(run.problem),
        typed=picks.as_typed(run.problem),
        cards=[(pick, picks.changes(run, pick.point)) for pick in recommended],
        letters=picks.LETTERS,
        shown=len(data["numbers"]),
        headline=summary.headline(run),
        notices=summary.notices(run),
        facts=summary.facts(run),
        number=wording.number,
        data=data,
    )
