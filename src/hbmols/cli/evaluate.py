"""`hbmols evaluate`."""

from typing import Annotated

import typer

from hbmols.cli import options, terminal
from hbmols.io.table.options import TableOptions, named_files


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
    plan: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help="A list of operations with Job, Step, Machine and Start, such as that of "
            "--operations or the workbook after you have edited it.",
        ),
    ] = None,
    objectives: options.Objectives = None,
    out: options.Outputs = None,
    operations: options.Operations = None,
    *,
    table: TableOptions,
) -> None:
    """Show the objectives of one order or plan."""
    import numpy as np

    from hbmols.cli.inputs import read_problem
    from hbmols.cli.outputs import check_operations, checked_outputs, tell_written, write_outputs
    from hbmols.cli.progress import activity
    from hbmols.cli.summary import show_solution
    from hbmols.errors import InputError, located
    from hbmols.io.text import from_spreadsheet_text, input_file
    from hbmols.result import Result
    from hbmols.run import GIVEN, Settings

    if order and order.isdecimal() and len(sources) > 1 and sources[-1].isdecimal():
        raise typer.BadParameter('put the order in quotes: "3 1 2".', param_hint="--order")
    if order is not None and plan is not None:
        raise typer.BadParameter("give either it or --order.", param_hint="--plan")
    inputs = [input_file(name) for name in (*sources, *named_files(table), plan) if name]
    outputs = checked_outputs(out or (), inputs)
    problem = read_problem(sources, objectives, table)
    check_operations(operations, problem, outputs, inputs)
    if plan is not None:
        from hbmols.io.given_plan import read_plan  # slow to import

        with activity(f"Reading {plan}"):
            problem, solution = read_plan(plan, problem, table)
    elif order is not None:
        with located(f"{problem.name}, --order"):
            solution = problem.parse_solution(from_spreadsheet_text(order))
    else:
        listed = problem.baseline()
        solution = np.arange(problem.space.size) if listed is None else listed
    solutions = solution[np.newaxis]
    settings = Settings(GIVEN, time=None, evaluations=None, seed=0, threads=1)
    result = Result(
        problem, settings, problem.evaluate(solutions), solutions, 0.0, 0, "evaluations"
    )
    written, failures = write_outputs(result, outputs, operations=operations)
    terminal.say(f"{problem.name}: {problem.size_in_words()}", "bold")
    terminal.say()
    show_solution(problem, solution, result.objectives[0])
    if written:
        terminal.say()
        tell_written(result, written, operations=operations)
    if failures:
        raise InputError(" ".join(failures))
