"""`hbmols report`."""

from pathlib import Path
from typing import Annotated

import typer

from hbmols.cli import options, terminal
from hbmols.errors import InputError


def report(
    run: Annotated[
        str, typer.Argument(metavar="RUN.json", help="A run that `solve --out run.json` saved.")
    ],
    out: options.Outputs = None,
    operations: options.Operations = None,
    point: Annotated[
        int | None,
        typer.Option(metavar="N", help="Choose one point, by its row in the front from 1."),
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
    if point is not None and not 1 <= point <= len(result):
        points = f"its points are 1 to {len(result)}" if len(result) else "it is empty"
        raise InputError(f"{run}: the front has no point {point}: {points}.")
    for notice in dict.fromkeys((*result.problem.notices, *result.notices)):
        terminal.notice(notice)
    row = None if point is None else point - 1
    written, failures = write_outputs(result, outputs, row, operations)
    if row is None:
        show_result(result)
    else:
        terminal.say(f"{result.problem.name}: point {point} of {len(result)}", "bold")
        terminal.say()
        show_solution(result.problem, result.solutions[row], result.objectives[row])
    if written:
        terminal.say()
        tell_written(result, written, row, operations)
    if failures:
        raise InputError(" ".join(failures))
