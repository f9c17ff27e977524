"""The workbook of a run: a summary, the recommended solutions in full, and the front.

In a shop's workbook, what is handed out follows the summary: the chart, the loads, the work lists.
"""

import io
from typing import NamedTuple

from numpy.typing import NDArray

from hbmols.problems.base import BaseProblem
from hbmols.problems.baselines import baselines_of
from hbmols.problems.kept_schedules import schedule_of
from hbmols.problems.numbers import Integers
from hbmols.problems.shop.schedule import Schedule
from hbmols.report import chart_sheets, lateness, load_sheets, picks, summary, wording
from hbmols.report.baselines import Comparer
from hbmols.report.bounds import bounds_in_words
from hbmols.report.changes import changes_to_current
from hbmols.report.sheets import Book, Cell
from hbmols.report.shop_sheets import ShopSheets
from hbmols.report.terms import terms_of, values_in_words
from hbmols.report.times import Times
from hbmols.run import Run

# Past these sizes the sheet "Front" lists an even spread, so that it is quick to write and to open.
_MOST_FRONT_CELLS = 500_000
_MOST_NUMBERS = 5_000_000  # in all the listed solutions together
_PRINTED_POINTS = 25  # of a shop, whose workbook is printed to be handed out
_CELL_CHARACTERS = 32_767  # the limit of Excel


class _Named(NamedTuple):
    """A point that has a sheet."""

    label: str  # "A", or "Chosen"
    sheet: str
    point: int
    title: str


def render_workbook(run: Run, point: int | None = None) -> bytes:
    """An xlsx file. With a 0-based point of the front, that one comes first, as "Chosen"."""
    problem, times = run.problem, Times.of(run.problem)
    noun = problem.solution_noun.capitalize()
    named = [
        _Named(letter, f"{noun} {letter}", pick.point, pick.title)
        for letter, pick in zip(picks.LETTERS, picks.recommend(run), strict=False)
    ]
    if point is not None:
        point = summary.checked_point(run, point)
        named.insert(0, _Named("Chosen", "Chosen", point, f"{noun} {point + 1:,} of {len(run):,}"))
    file = io.BytesIO()
    with Book(file, times, _sheet_names(named)) as book:
        if problem.workshops and named:
            _write_plans(book, run, named, chosen=named[-1 if point is None else 0])
        else:
            _write_solutions(book, run, named)
    return file.getvalue()


def _sheet_names(named: list[_Named]) -> list[str]:
    """Those that follow the work lists, whatever the machines are called."""
    return [*(one.sheet for one in named), "Front", "Never on time", "Operations"]


def _write_plans(book: Book, run: Run, named: list[_Named], chosen: _Named) -> None:
    problem, times = run.problem, Times.of(run.problem)
    plans, is_joined = len(named) * len(problem.workshops), len(problem.workshops) > 1
    shops = [ShopSheets(book, shop, times, plans) for shop in problem.workshops]
    plan = f"{chosen.sheet}: {chosen.title}" + ", in shop 1" * is_joined
    remarks = [("Left out", text) for text in shops[0].omissions()]
    if shops[0].has_operations:
        remarks.append(
            ("Work lists", f"They and the sheets Chart, Load and Operations are of {plan}.")
        )
    if hopeless := lateness.hopeless_jobs(problem):
        remarks.append(("Never on time", f"{hopeless.sentence}. That sheet lists them."))
    if not (has_chart := len(problem.workshops[0].machines) <= chart_sheets.MOST_MACHINES):
        remarks.append(
            ("Left out", "The machines are too many for a chart here. The page has one.")
        )
    _write_summary(book, run, named, remarks)
    schedule, source = schedule_of(problem, run.solutions[chosen.point]), f"{problem.name} · {plan}"
    if has_chart:
        chart_sheets.write_chart(book, schedule, times, source)
    load_sheets.write_loads(book, schedule, times, source)
    load_sheets.write_loads_by_day(book, schedule, times, source)
    if changes := changes_to_current(schedule):
        shops[0].write_changes(changes, source)
    if shops[0].has_operations:
        shops[0].write_work_lists(schedule, source)
    if hopeless:
        shops[0].write_hopeless(hopeless)
    for one in named:
        for index, shop in enumerate(shops):
            name = f", shop {index + 1}" * is_joined
            title = (
                f"{one.sheet}: {one.title}{name}",
                values_in_words(terms_of(problem), run.objectives[one.point]),
            )
            shop.write_jobs(
                one.sheet + name,
                title,
                schedule_of(problem, run.solutions[one.point], index),
                one is chosen,
            )
    _write_front(book, run, named)
    if shops[0].has_operations:
        shops[0].write_operations(schedule)


def _write_solutions(book: Book, run: Run, named: list[_Named]) -> None:
    problem = run.problem
    _write_summary(book, run, named, [])
    for one in named:
        title = (
            f"{one.sheet}: {one.title}",
            values_in_words(terms_of(problem), run.objectives[one.point]),
        )
        _write_solution(book, problem, run.solutions[one.point], one.sheet, title)
    if len(run):
        _write_front(book, run, named)
    elif run.least_violating is not None:
        title = "The least violating solution", f"Violation: {run.least_violation}"
        _write_solution(book, problem, run.least_violating, "Least violating", title)


class _Field(NamedTuple):
    """A cell of the summary, with what its column needs."""

    heading: str
    width: int
    value: Cell
    is_text: bool = True
    is_moment: bool = False


def _write_summary(
    book: Book, run: Run, named: list[_Named], remarks: list[tuple[str, str]]
) -> None:
    problem, comparer = run.problem, Comparer(run.problem)
    noun, rows = problem.solution_noun.capitalize(), []
    for one in named:
        schedule, objectives = summary.first_schedule(run, one.point), run.objectives[one.point]
        rows.append(
            [_Field(noun, 15, one.label), _Field("Why", 13, one.title)]
            + _results(problem, objectives, schedule)
            + [
                _Field(f"Against {comparison.rule}", 22, comparison.phrase)
                # The order as typed has the first place, which earlier workbooks gave it.
                for comparison in reversed(comparer.compare(objectives, schedule))
            ]
        )
    for baseline in reversed(baselines_of(problem) if named else []):
        schedule = schedule_of(problem, baseline.solution) if problem.workshops else None
        fields = [_Field(noun, 15, baseline.label), _Field("Why", 13, "For comparison")]
        rows.append(fields + _results(problem, baseline.objectives, schedule))
    columns = rows[0] if rows else [_Field("", 18, None), _Field("", 80, None)]
    sheet = book.sheet("Summary", [column.width for column in columns])
    sheet.title(problem.name, summary.headline(run))
    if rows:
        text = {at for at, column in enumerate(columns) if column.is_text}
        sheet.header([column.heading for column in columns], text)
        for row in rows:
            moments = {at: "weekday" for at, field in enumerate(row) if field.is_moment}
            cells = [field.value for field in row] + [None] * (len(columns) - len(row))
            sheet.row(cells, moments)
        sheet.row([])
    bounds = [("Best possible", sentence) for sentence in bounds_in_words(run)]
    for label, value in (*bounds, *remarks, *summary.facts(run)):
        sheet.paragraph(value, label)
    for notice in summary.notices(run):
        for at, line in enumerate(notice.splitlines()):
            sheet.paragraph(line, "" if at else "Notice")


def _results(problem: BaseProblem, objectives: NDArray, schedule: Schedule | None) -> list[_Field]:
    """What a planner asks first, and then the objectives as numbers."""
    fields, times = [], Times.of(problem)
    if schedule and lateness.has_outcomes(problem):
        outcome = lateness.outcome_of(schedule, times)
        if times.clock or "makespan" not in problem.objectives:
            heading = f"Finishes ({times.unit})" if times.unit and not times.clock else "Finishes"
            fields.append(_Field(heading, 17, outcome.finish, is_text=False, is_moment=True))
        if outcome.late:
            fields.append(_Field("Jobs late", 6, outcome.late_jobs, is_text=False))
            fields.append(_Field("The worst of them", 19, outcome.worst_in_words))
    if schedule and (changes := changes_to_current(schedule)):
        words = wording.capitalised(changes.in_words()[0])
        fields.append(_Field("Against the plan in force", 22, words))
    pairs = list(zip(terms_of(problem), objectives.tolist(), strict=True))
    durations = [(term, value) for term, value in pairs if term.is_dated and term.kind != "end"]
    if durations:
        words = ", ".join(f"{term.label.lower()} {term.value(value)}" for term, value in durations)
        fields.append(_Field("In days and hours", 16, words))
    return fields + [_Field(term.heading, 11, value, is_text=False) for term, value in pairs]


def _write_front(book: Book, run: Run, named: list[_Named]) -> None:
    problem, terms, noun = run.problem, terms_of(run.problem), run.problem.solution_noun
    labels = {one.point: f"{one.label}: {one.title}" for one in named}
    spelled = summary.is_legible(problem)
    most = _MOST_FRONT_CELLS // (len(terms) + 2)
    if spelled:
        most = min(most, _MOST_NUMBERS // problem.space.size)
    listed = summary.shown_points(run, most, list(labels))
    note = f"No {noun} here is beaten by another in every objective."
    if len(listed) < len(run):
        note = (
            f"This is an even spread of {len(listed):,} of the {len(run):,} {noun}s. "
            "The run's CSV and JSON files hold them all."
        )
    headings = [noun.capitalize(), "Recommended", *(term.heading for term in terms)]
    texts = problem.format_solutions(run.solutions[listed]) if spelled else [""] * len(listed)
    dated = any(term.is_dated for term in terms)
    sheet = book.sheet("Front", [12, 30, *[16] * len(terms), *[50] * dated, *[100] * spelled])
    headings += ["In days and hours"] * dated
    if spelled and (dated or max(map(len, texts)) > 100):
        sheet.print_only(len(headings))
    sheet.title("The front", note)
    last = [problem.solution_heading] * spelled
    sheet.header(
        headings + last, text=(1, 2 + len(terms), 3 + len(terms)), filtered_rows=len(listed)
    )
    for point, text in zip(listed.tolist(), texts, strict=True):
        # A text too long for one cell goes on in the next.
        parts = [text[at : at + _CELL_CHARACTERS] for at in range(0, len(text), _CELL_CHARACTERS)]
        values = run.objectives[point].tolist()
        words = [values_in_words(terms, values)] if dated else []
        sheet.row([point + 1, labels.get(point), *values, *words, *parts])
    if problem.workshops:
        sheet.print_first(_PRINTED_POINTS, "")


def _write_solution(
    book: Book, problem: BaseProblem, solution: Integers, name: str, title: tuple[str, str]
) -> None:
    headings, rows = problem.tabulate(solution)
    text = {at for row in rows[:1] for at, cell in enumerate(row) if isinstance(cell, str)}
    sheet = book.sheet(name, [24] * len(headings))
    sheet.title(*title)
    sheet.header(headings, text, filtered_rows=len(rows))
    for row in rows:
        sheet.row(row)
