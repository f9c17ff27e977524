"""`hbmols evaluate`."""

from typing import Annotated

import typer

from hbmols.cli import options, terminal
from hbmols.io.table.options import TableOptions


@options.with_table_flags
def evaluate(
    sources: options.Sources,
    order: Annotated[
        str | None,
        typer.Option(
            metavar='"3 1 2"',
            help='In quotes: numbers from 1, or the jobs\' names, such as "Desk > Stool > Shelf". '
            "For a QAP, the i-th number is the location of facility i. Default: 1, 2, 3...",
        ),
    ] = None,
    objectives: options.Objectives = None,
    *,
    table: TableOptions,
) -> None:
    """Show the objectives of one order."""
    import numpy as np

    from hbmols.cli.summary import show_solution
    from hbmols.errors import located
    from hbmols.io.sources import read
    from hbmols.io.text import from_spreadsheet_text

    if order and order.isdecimal() and len(sources) > 1 and sources[-1].isdecimal():
        raise typer.BadParameter('put the order in quotes: "3 1 2".', param_hint="--order")
    problem = read(*sources, objectives=",".join(objectives) if objectives else None, **table)
    solution = problem.baseline()
    if order is not None:
        with located(f"{problem.name}, --order"):
            solution = problem.parse_solution(from_spreadsheet_text(order))
    elif solution is None:
        solution = np.arange(problem.space.size)
    terminal.say(f"{problem.name}: {problem.size_in_words()}", "bold")
    terminal.say()
    show_solution(problem, solution, problem.evaluate(solution))
