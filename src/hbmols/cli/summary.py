"""A result in the terminal."""

from datetime import timedelta

import numpy as np
from numpy.typing import NDArray
from rich.cells import cell_len
from rich.table import Table
from rich.text import Text

from hbmols.cli.terminal import out, safe, say, table
from hbmols.io.front_csv import ORDER
from hbmols.problems.base import BaseProblem
from hbmols.problems.numbers import Integers
from hbmols.problems.shop.workshop import NEVER
from hbmols.report import wording
from hbmols.report.picks import Pick
from hbmols.result import Result, describe
from hbmols.run import minimised

_SHOWN_POINTS = 12
_SHORTEST_ORDER = 20
_SPELLED_JOBS = 30  # a longer order is for the page or the workbook


def show_result(result: Result) -> None:
    """The summary, the front or a spread of it, and a planner's recommended schedules."""
    title, *lines = describe(result)
    say(title, "bold")
    for line in lines:
        say(line)
    picks = result.picks() if any(shop.named for shop in result.problem.workshops) else []
    if len(result):
        _show_front(result, sorted({*_spread(result), *(pick.point for pick in picks)}))
    if picks:
        _show_picks(result, picks)


def _show_front(result: Result, points: list[int]) -> None:
    if len(points) < len(result):
        say(f"Here are {len(points)} of them, with the best in each objective.")
    header = ["point", *result.problem.objectives]
    rows = [[str(k + 1), *map(_exact, result.objectives[k].tolist())] for k in points]
    room = out.width - sum(
        max(map(cell_len, column)) + 2 for column in zip(header, *rows, strict=True)
    )
    say()
    if room < _SHORTEST_ORDER:
        out.print(table(header, rows))
        return
    orders = result.problem.format_solutions(result.solutions[points])
    cells = [[*row, _shortened(order, room - 1)] for row, order in zip(rows, orders, strict=True)]
    out.print(table([*header, ORDER], cells, left=[len(header)]))


def _spread(result: Result) -> list[int]:
    """The best point in each objective, and others at even steps through the rows."""
    if len(result) <= _SHOWN_POINTS:
        return list(range(len(result)))
    best = set(minimised(result.problem, result.objectives).argmin(axis=0).tolist())
    inner = len(best - {0, len(result) - 1})
    steps = np.linspace(0, len(result) - 1, max(2, _SHOWN_POINTS - inner))
    return sorted(best | set(np.rint(steps).astype(int).tolist()))


def _exact(value: float) -> str:
    return f"{value:.14g}" if isinstance(value, float) else str(value)


def _shortened(order: str, width: int) -> Text:
    text = Text(safe(order))
    if text.cell_len > width:
        text.truncate(width - 3, overflow="crop")
        text = Text(text.plain.rpartition(" > " if " > " in text.plain else " ")[0] + " ...")
    return text


def _show_picks(result: Result, picks: list[Pick]) -> None:
    say()
    say("Recommended schedules, each against the order as typed", "bold")
    grid = Table.grid(padding=(0, 2))
    grid.add_column(no_wrap=True)
    grid.add_column(overflow="fold")
    for pick in picks:
        words = Text.assemble((pick.title, "bold"), f": {pick.comparison}")
        if result.problem.space.size <= _SPELLED_JOBS:
            (order,) = result.problem.format_solutions(result.solutions[[pick.point]])
            words.append(f"\n{safe(order)}", "dim")
        grid.add_row(f"point {pick.point + 1}", words)
    out.print(grid)


def show_solution(problem: BaseProblem, solution: Integers, objectives: NDArray) -> None:
    """The objectives of one solution and, where the jobs have names, when each is done."""
    values = zip(problem.objectives, map(_exact, objectives.tolist()), strict=True)
    out.print(table(["objective", "value"], values, left=[0]))
    say()
    if len(problem.workshops) == 1 and problem.workshops[0].named:
        _show_jobs(problem, solution)
    else:
        say(f"{ORDER}: {problem.format_solutions(solution[np.newaxis])[0]}")


def _show_jobs(problem: BaseProblem, solution: Integers) -> None:
    shop, schedule = problem.workshops[0], problem.schedule(solution)
    calendar, operations = wording.calendar(problem), schedule.operations
    starts = schedule.completion.copy()
    np.minimum.at(starts, operations.job, operations.start)

    def moment(time: float) -> str:
        if calendar is None:
            return _exact(time)
        start, seconds, whole_minutes = calendar
        when = start + timedelta(seconds=round(time * seconds))
        return when.isoformat(" ", "minutes" if whole_minutes else "seconds")

    rows = [
        [
            shop.jobs[job],
            moment(starts[job].item() / shop.time_scale),
            moment(schedule.completion[job].item() / shop.time_scale),
            "" if shop.due[job] == NEVER else moment(shop.due[job].item() / shop.time_scale),
            f"{wording.number(late)} {wording.unit_symbol(shop)}".strip() if late else "",
        ]
        for job, late in zip(schedule.order, schedule.tardiness.tolist(), strict=True)
    ]
    out.print(table(["job", "start", "finish", "due", "late by"], rows, left=[0]))
