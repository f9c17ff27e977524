"""The commands, and what all of them do about notices and bad input."""

from collections.abc import Sequence
from typing import Annotated

import typer

from hbmols.cli import terminal
from hbmols.cli.app import app as board
from hbmols.cli.compare import compare
from hbmols.cli.evaluate import evaluate
from hbmols.cli.help import Command, Program
from hbmols.cli.inspect import inspect
from hbmols.cli.report import report
from hbmols.cli.solve import solve
from hbmols.cli.study import study
from hbmols.cli.template import template
from hbmols.errors import InputError
from hbmols.version import __version__

app = typer.Typer(
    cls=Program,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for command in (board, solve, inspect, evaluate, report, template, study, compare):
    app.command(cls=Command)(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        terminal.say(f"hbmols {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Find the best trade-offs of a workshop's plan, a flow shop or an assignment problem.

    \b
    Try:
      hbmols app                              the planning board, in a browser
      hbmols solve ta051 --out report.html    a benchmark
      hbmols template --shop                  a workshop with shifts, to fill in
      hbmols solve --help                     the options of a command
    """


def run(arguments: Sequence[str] | None = None) -> None:
    """Run a command line, and exit with its status."""
    try:
        with terminal.showing_notices():
            app(arguments, prog_name="hbmols")
    except InputError as error:
        if count := len(error.questions):
            open_ = "a question is" if count == 1 else f"{count} questions are"
            lead = f"{open_} open. Answer by adding the option that fits.\n"
            terminal.error(lead + error.message)
        else:
            terminal.error(error.message)
        raise SystemExit(2) from None
    except MemoryError:
        terminal.error("there is not enough memory for this input.")
        raise SystemExit(2) from None
