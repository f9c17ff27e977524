"""`hbmols solve`."""

from typing import Annotated, Any

import typer

from hbmols.cli import options, terminal
from hbmols.cli.help import PAPER_ALGORITHMS, SEARCH
from hbmols.cli.interrupts import one_interrupt
from hbmols.errors import InputError
from hbmols.io.table.options import TableOptions, named_files


def _for_search(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, rich_help_panel=SEARCH)


def _for_paper(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, rich_help_panel=PAPER_ALGORITHMS)


@options.with_table_flags
def solve(
    sources: options.Sources,
    objectives: options.Objectives = None,
    out: options.Outputs = None,
    operations: options.Operations = None,
    time: Annotated[
        float | None,
        _for_search("SECONDS", "Stop after this long. Default: 10, unless --evaluations is given."),
    ] = None,
    evaluations: Annotated[
        int | None, _for_search("N", "Stop after this many candidates. Makes a run repeatable.")
    ] = None,
    algorithm: Annotated[
        str,
        _for_search("NAME", "auto (the default), or the paper's hbmols, ibmols-eps or ibmols-hyp."),
    ] = "auto",
    seed: Annotated[int | None, _for_search("N", "The random seed. Default: a fresh one.")] = None,
    threads: Annotated[
        int | None, _for_search("N", "Threads to search on. Default: all cores.")
    ] = None,
    initial: Annotated[
        str | None,
        _for_search(
            "FILE", "Go on from a saved run (.json), such as yesterday's, or a front (.csv)."
        ),
    ] = None,
    checkpoint: Annotated[
        str | None,
        _for_search(
            "FILE", "Save the run to this .json every 10 s. The same command goes on from it."
        ),
    ] = None,
    population: Annotated[
        int | None, _for_paper("N", "The population's size. Default: by its Eqs. 8 and 12.")
    ] = None,
    margin: Annotated[
        float | None,
        _for_paper(
            "X",
            "For hbmols with three or more objectives: how far the reference point lies past the "
            "worst value, in ranges of the population. Default: 1.",
        ),
    ] = None,
    *,
    table: TableOptions,
) -> None:
    """Search for the best trade-offs, and show them.

    \b
    Try:
      hbmols solve ta051 --out report.html
      hbmols solve operations.xlsx --shifts "Mon-Fri 06:00-22:00" \\
          --start "2027-03-01 06:00" --unit minutes --out plan.html

    Ctrl-C stops the search early, and still writes the outputs.
    """
    # Commands import the library when they run, so that help and usage errors are quick.
    from hbmols.cli.inputs import read_problem
    from hbmols.cli.outputs import (
        check_operations,
        checked_outputs,
        rescue,
        tell_written,
        write_outputs,
    )
    from hbmols.cli.progress import activity, progress_bar
    from hbmols.cli.summary import show_result
    from hbmols.io.text import input_file
    from hbmols.solving.start import checked_initial

    inputs = [input_file(name) for name in (*sources, *named_files(table), initial) if name]
    outputs = checked_outputs(out or (), inputs)
    problem = read_problem(sources, objectives, table)
    check_operations(operations, problem, outputs, inputs)
    with activity(f"Reading {initial}"):
        solutions = None if initial is None else checked_initial(problem, initial).solutions

    from hbmols import solver
    from hbmols.solving.settings import DEFAULT_SECONDS

    seconds = DEFAULT_SECONDS if time is None and evaluations is None else time
    with one_interrupt() as ignore_interrupts:
        with progress_bar(problem, seconds, evaluations) as callback:
            result = solver.solve(
                problem,
                time=time,
                evaluations=evaluations,
                algorithm=algorithm,
                seed=seed,
                threads=threads,
                population=population,
                margin=margin,
                initial=solutions,
                callback=callback,
                checkpoint=checkpoint,
            )
            ignore_interrupts()
        written, failures = write_outputs(result, outputs, operations=operations)
        if failures:
            failures.append(rescue(result, written))
        show_result(result)
    terminal.say()
    if written:
        tell_written(result, written, operations=operations)
    elif not failures:
        terminal.say("Nothing was saved. For a page to explore, add --out report.html.", "dim")
    if failures:
        raise InputError(" ".join(failures))
    if result.stopped == "interrupt":
        raise typer.Exit(130)
