"""A result in the terminal."""

import numpy as np
from numpy.typing import NDArray
from rich.cells import cell_len
from rich.table import Table
from rich.text import Text

from hbmols.cli.plan_details import show_details
from hbmols.cli.progress import activity
from hbmols.cli.tables import exact, show_table
from hbmols.cli.terminal import out, safe, say, table
from hbmols.io.front_csv import ORDER
from hbmols.io.schedule_tables import Layout, Tables
from hbmols.problems.base import BaseProblem
from hbmols.problems.kept_schedules import schedule_of
from hbmols.problems.numbers import Integers
from hbmols.problems.shop.schedule import Schedule
from hbmols.report import lateness, summary
from hbmols.report.baselines import Comparer
from hbmols.report.bounds import bounds_in_words
from hbmols.report.changes import changes_to_current
from hbmols.report.picks import Pick
from hbmols.report.reasons import reasons_for_delays
from hbmols.report.terms import Term, is_for_planner, terms_of
from hbmols.report.times import Times
from hbmols.result import Result, describe
from hbmols.run import minimised
from hbmols.suggestion import default_point

_SHOWN_POINTS = 12
_SHORTEST_ORDER = 20
_SHOWN_HOPELESS = 8
_SPELLED_JOBS = 30  # a longer order is for the page or the workbook


def show_result(result: Result) -> None:
    """The summary, the front or a spread of it, and a planner's recommended schedules."""
    title, *lines = describe(result)
    say(title, "bold")
    for line in lines:
        say(line)
    with activity("Comparing the plans"):
        picks = result.picks() if is_for_planner(result.problem) else []
    if len(result):
        _show_front(result, sorted({*_spread(result), *(pick.point for pick in picks)}))
    # A QAP's bounds are seldom near a front, and loading their solver takes half a second.
    wanted = result.problem.workshops or len(result.problem.objectives) == 1
    if wanted and (sentences := bounds_in_words(result)):
        say()
        for sentence in sentences:
            say(sentence)
    if picks:
        _show_picks(result, picks)
        _show_hopeless(result.problem)
        if lateness.has_outcomes(result.problem):
            point, times = default_point(result), Times.of(result.problem)
            of = f" of point {point + 1}" * (len(result) > 1)
            show_details(schedule_of(result.problem, result.solutions[point]), times, of)


def _show_front(result: Result, points: list[int]) -> None:
    if len(points) < len(result):
        say(f"Here are {len(points)} of them, with the best in each objective.")
    terms = terms_of(result.problem)
    header = ["point", *map(_name, terms)]
    rows = [[str(k + 1), *map(_value, terms, result.objectives[k].tolist())] for k in points]
    room = out.width - sum(
        max(map(cell_len, column)) + 2 for column in zip(header, *rows, strict=True)
    )
    say()
    if room < _SHORTEST_ORDER or not summary.is_legible(result.problem):
        out.print(table(header, rows))
        return
    orders = result.problem.format_solutions(result.solutions[points])
    cells = [[*row, _shortened(order, room - 1)] for row, order in zip(rows, orders, strict=True)]
    out.print(table([*header, _heading(result.problem)], cells, left=[len(header)]))


def _spread(result: Result) -> list[int]:
    """The best point in each objective, and others at even steps through the rows."""
    if len(result) <= _SHOWN_POINTS:
        return list(range(len(result)))
    best = set(minimised(result.problem, result.objectives).argmin(axis=0).tolist())
    inner = len(best - {0, len(result) - 1})
    steps = np.linspace(0, len(result) - 1, max(2, _SHOWN_POINTS - inner))
    return sorted(best | set(np.rint(steps).astype(int).tolist()))


def _heading(problem: BaseProblem) -> str:
    """Of the solutions: as in a front's CSV, unless they have named parts."""
    return problem.solution_heading.lower() if problem.space.slices() else ORDER


def _name(term: Term) -> str:
    return term.label.lower() if term.times.clock else term.name


def _value(term: Term, value: float) -> str:
    return term.value(value) if term.is_dated else exact(value)


def _shortened(order: str, width: int) -> Text:
    text = Text(safe(order))
    if text.cell_len > width:
        text.truncate(width - 3, overflow="crop")
        text = Text(text.plain.rpartition(" > " if " > " in text.plain else " ")[0] + " ...")
    return text


def _show_picks(result: Result, picks: list[Pick]) -> None:
    problem = result.problem
    say()
    heading = "Recommended schedule" + "s" * (len(picks) > 1)
    say("The schedule" if summary.is_given(result) else heading, "bold")
    grid = Table.grid(padding=(0, 2))
    grid.add_column(no_wrap=True)
    grid.add_column(overflow="fold")
    for pick in picks:
        solution = result.solutions[pick.point]
        lead, *lines = _verdict(
            problem, schedule_of(problem, solution), result.objectives[pick.point]
        )
        if summary.is_legible(problem) and problem.space.size <= _SPELLED_JOBS:
            lines += problem.format_solutions(solution[np.newaxis])
        words = Text(
            f"{pick.title}. {safe(lead)}", "bold" if lateness.has_outcomes(problem) else ""
        )
        grid.add_row(f"point {pick.point + 1}", words)
        for line in lines + [""] * (pick is not picks[-1]):
            grid.add_row("", Text(safe(line)))
    out.print(grid)


def _verdict(problem: BaseProblem, schedule: Schedule, objectives: NDArray) -> list[str]:
    """When a plan finishes, its late jobs, and how it compares with those by simple rules."""
    lines = []
    if lateness.has_outcomes(problem):
        outcome = lateness.outcome_of(schedule, Times.of(problem))
        lines.append(f"{outcome.finishes}{', ' * bool(outcome.late)}{outcome.late.lower()}.")
        if outcome.worst:
            lines.append(f"Worst: {outcome.worst_in_words}.")
            job = int(schedule.late_by.argmax())
            if reason := reasons_for_delays(schedule, Times.of(problem)).get(job):
                lines.append(f"{outcome.worst[0][0]} waits {reason}.")
    if changes := changes_to_current(schedule):
        lines.append(f"Against the plan in force: {' '.join(changes.in_words())}")
    lines += [one.sentence for one in Comparer(problem).compare(objectives, schedule)]
    return lines or [""]


def _show_hopeless(problem: BaseProblem) -> None:
    if hopeless := lateness.hopeless_jobs(problem):
        times, count = Times.of(problem), len(hopeless.values["job"])
        columns = Layout(problem.workshops[0], times.clock).hopeless_jobs()
        say()
        say(hopeless.sentence, "bold")
        show_table(columns, hopeless.values, times, _SHOWN_HOPELESS)
        if count > _SHOWN_HOPELESS:
            say(f"The page and the workbook list the other {count - _SHOWN_HOPELESS:,} too.")


def show_solution(problem: BaseProblem, solution: Integers, objectives: NDArray) -> None:
    """The objectives of one solution, and either the solution or when each job is done."""
    pairs = zip(terms_of(problem), objectives.tolist(), strict=True)
    rows = [(_name(term), _value(term, value)) for term, value in pairs]
    out.print(table(["objective", "value"], rows, left=[0]))
    say()
    if summary.is_legible(problem) and not lateness.has_outcomes(problem):
        say(f"{_heading(problem)}: {problem.format_solutions(solution[np.newaxis])[0]}")
        return
    schedule, times = schedule_of(problem, solution), Times.of(problem)
    columns = Layout(problem.workshops[0], times.clock).jobs()
    shown = [
        column for column in columns if column.key in ("job", "start", "finish", "due", "late")
    ]
    show_table(shown, Tables(schedule).jobs(), times)
    say()
    for line in _verdict(problem, schedule, objectives):
        say(line)
    show_details(schedule, times)
