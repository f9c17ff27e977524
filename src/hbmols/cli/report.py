"""`hbmols report`."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hbmols.cli import options, terminal
from hbmols.errors import InputError, located

if TYPE_CHECKING:
    from hbmols.result import Result


def report(
    run: Annotated[
        str, typer.Argument(metavar="RUN.json", help="A run that `solve --out run.json` saved.")
    ],
    out: options.Outputs = None,
    operations: options.Operations = None,
    point: Annotated[
        str | None,
        typer.Option(
            metavar="N",
            help="Choose one point: by its row in the front from 1, or a recommended one by its "
            "letter on the page.",
        ),
    ] = None,
) -> None:
    """Show a saved run, or make its page, workbook or CSV."""
    from hbmols.cli.outputs import check_operations, checked_outputs, tell_written, write_outputs
    from hbmols.cli.progress import activity
    from hbmols.cli.summary import show_result, show_solution
    from hbmols.result import load

    outputs = checked_outputs(out or (), [Path(run)])
    with activity(f"Reading {run}"):
        result = load(run)
    check_operations(operations, result.problem, outputs, [Path(run)])
    with located(run):
        row = None if point is None else _row_of(point, result)
    for notice in dict.fromkeys((*result.problem.notices, *result.notices)):
        terminal.notice(notice)
    written, failures = write_outputs(result, outputs, row, operations)
    if row is None:
        show_result(result)
    else:
        terminal.say(f"{result.problem.name}: point {row + 1} of {len(result)}", "bold")
        terminal.say()
        show_solution(result.problem, result.solutions[row], result.objectives[row])
    if written:
        terminal.say()
        tell_written(result, written, row, operations)
    if failures:
        raise InputError(" ".join(failures))


def _row_of(point: str, result: "Result") -> int:
    from hbmols.report.picks import LETTERS

    if not len(result):
        raise InputError(f"the front has no point {point}: it is empty.")
    with suppress(ValueError):
        if 1 <= int(point) <= len(result):
            return int(point) - 1
    recommended = dict(zip(LETTERS, result.picks(), strict=False))
    if pick := recommended.get(point.upper()):
        return pick.point
    raise InputError(
        f"the front has no point {point}: its points are 1 to {len(result)}. "
        f"Recommended: {', '.join(recommended)}."
    )
