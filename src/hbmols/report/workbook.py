"""The workbook of a run: a summary, the recommended solutions in full, and the front."""

import io
from collections.abc import Iterator

import numpy as np

from hbmols.problems.base import BaseProblem
from hbmols.problems.numbers import Integers
from hbmols.problems.shop.workshop import NEVER
from hbmols.report import columns, picks, summary, wording
from hbmols.report.sheets import Book, Cell
from hbmols.run import Run

# Past these sizes the sheet "Front" lists an even spread, so that it is quick to write and to open.
_MOST_FRONT_CELLS = 500_000
_MOST_NUMBERS = 5_000_000  # in all the listed solutions together
_CELL_CHARACTERS = 32_767  # the limit of Excel


def render_workbook(run: Run, point: int | None = None) -> bytes:
    """An xlsx file. With a 0-based point of the front, that one comes first, as "Chosen"."""
    named = {
        letter: (pick.point, pick.title)
        for letter, pick in zip(picks.LETTERS, picks.recommend(run), strict=False)
    }
    noun = run.problem.solution_noun.capitalize()
    if point is not None:
        point = summary.checked_point(run, point)
        named = {"Chosen": (point, f"{noun} {point + 1:,} of {len(run):,}"), **named}
    file = io.BytesIO()
    with Book(file, wording.calendar(run.problem)) as book:
        _write_summary(book, run, named)
        for label, (row, title) in named.items():
            name = label if label == "Chosen" else f"{noun} {label}"
            values = zip(wording.terms(run.problem), run.objectives[row], strict=True)
            note = " · ".join(f"{term.label} {term.value(value)}" for term, value in values)
            _write_solution(book, run.problem, run.solutions[row], name, f"{name}: {title}", note)
        if len(run):
            _write_front(book, run, named)
        elif run.least_violating is not None:
            title, note = "The least violating solution", f"Violation: {run.least_violation}"
            _write_solution(book, run.problem, run.least_violating, "Least violating", title, note)
    return file.getvalue()


def _write_summary(book: Book, run: Run, named: dict[str, tuple[int, str]]) -> None:
    terms, typed = wording.terms(run.problem), picks.as_typed(run.problem)
    noun = run.problem.solution_noun.capitalize()
    sheet = book.sheet("Summary", [19, 30, *[16] * len(terms), 80])
    sheet.title(run.problem.name, summary.headline(run))
    if named:
        against = [] if typed is None else ["Against the order as typed"]
        headings = [term.heading for term in terms]
        sheet.header([noun, "Why", *headings, *against], text=(0, 1, 2 + len(terms)))
        for label, (point, title) in named.items():
            compared = picks.comparison(run, point) or None
            sheet.row([label, title, *run.objectives[point].tolist(), compared])
        if typed is not None:
            sheet.row(["As typed", None, *typed.tolist()])
        sheet.row([])
    for label, value in summary.facts(run):
        sheet.row([label, value])
    for notice in summary.notices(run):
        for at, line in enumerate(notice.splitlines()):
            sheet.row([None if at else "Notice", line])


def _write_front(book: Book, run: Run, named: dict[str, tuple[int, str]]) -> None:
    terms, noun = wording.terms(run.problem), run.problem.solution_noun
    labels = {point: f"{label}: {title}" for label, (point, title) in named.items()}
    most = min(_MOST_FRONT_CELLS // (len(terms) + 2), _MOST_NUMBERS // run.problem.space.size)
    listed = summary.shown_points(run, most, list(labels))
    note = f"No {noun} here is beaten by another in every objective."
    if len(listed) < len(run):
        note = (
            f"This is an even spread of {len(listed):,} of the {len(run):,} {noun}s. "
            "The run's CSV and JSON files hold them all."
        )
    sheet = book.sheet("Front", [12, 30, *[16] * len(terms), 80])
    sheet.title("The front", note)
    last = run.problem.solution_heading
    headings = [noun.capitalize(), "Recommended", *(term.heading for term in terms), last]
    sheet.header(headings, text=(1, len(headings) - 1), filtered_rows=len(listed))
    texts = run.problem.format_solutions(run.solutions[listed])
    for point, text in zip(listed.tolist(), texts, strict=True):
        # A text too long for one cell goes on in the next.
        parts = [text[at : at + _CELL_CHARACTERS] for at in range(0, len(text), _CELL_CHARACTERS)]
        sheet.row([point + 1, labels.get(point), *run.objectives[point].tolist(), *parts])


def _write_solution(
    book: Book, problem: BaseProblem, solution: Integers, name: str, title: str, note: str
) -> None:
    if problem.workshops:
        for shop in range(len(problem.workshops)):
            where = f", shop {shop + 1}" if len(problem.workshops) > 1 else ""
            _write_schedule(book, problem, solution, shop, name + where, (title + where, note))
        return
    headings, rows = problem.tabulate(solution)
    sheet = book.sheet(name, [12] * len(headings))
    sheet.title(title, note)
    sheet.header(headings, filtered_rows=len(rows))
    for row in rows:
        sheet.row(row)


def _write_schedule(
    book: Book, problem: BaseProblem, order: Integers, shop: int, name: str, title: tuple[str, str]
) -> None:
    own = columns.job_columns(problem, problem.workshops[shop])
    operations = columns.operation_headings(problem, problem.workshops[shop])
    kinds = [column.kind for column in own] + ["moment"] * len(operations)
    widths = {"text": 16, "number": 13, "moment": 19 if book.calendar else 12}
    job_width = min(50, max(8, 3 + max(map(len, problem.workshops[shop].jobs))))
    sheet = book.sheet(name, [11, job_width, *(widths[kind] for kind in kinds[2:])])
    sheet.title(*title)
    sheet.header(
        [column.heading for column in own] + operations,
        text=[at for at, kind in enumerate(kinds) if kind == "text"],
        filtered_rows=len(problem.workshops[shop].jobs),
        frozen_columns=2,
    )
    moments = frozenset(at for at, kind in enumerate(kinds) if kind == "moment")
    for job, times in _schedule_rows(problem, order, shop):
        sheet.row([*(job[column.key] for column in own), *times], moments, late=bool(job["late"]))


def _schedule_rows(
    problem: BaseProblem, order: Integers, index: int
) -> Iterator[tuple[dict[str, Cell], list[float]]]:
    """For each job in order: its cells by column key, and its start and end on each machine."""
    shop, schedule = problem.workshops[index], problem.schedule(order, index)
    operations, scale = schedule.operations, shop.time_scale
    steps = np.lexsort((operations.step, operations.job))
    times = np.column_stack([operations.start, operations.end])[steps] / scale
    late_by = schedule.late_by
    for place, job in enumerate(schedule.order.tolist()):
        first, last = shop.first_step[job : job + 2]
        cells: dict[str, Cell] = {
            "position": place + 1,
            "job": shop.jobs[job] if shop.named else job + 1,
            "family": shop.families[shop.family[job]] if shop.families else None,
            "weight": shop.weight[job],
            "release": shop.release[job] / scale,
            "changeover": operations.changeover[steps[first]] / scale,
            "start": times[first, 0],
            "finish": schedule.completion[job] / scale,
            "due": None if shop.due[job] == NEVER else shop.due[job] / scale,
            "late": late_by[job] / scale,
        }
        yield cells, times[first:last].ravel().tolist() if shop.one_order else []
