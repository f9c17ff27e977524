"""`hbmols inspect`."""

from typing import Annotated

import typer

from hbmols.cli import options
from hbmols.io.table.options import TableOptions


@options.with_table_flags
def inspect(
    sources: options.Sources,
    objectives: options.Objectives = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the same as data.")] = False,
    *,
    table: TableOptions,
) -> None:
    """Show how tables are read, and what is unclear.

    \b
    Try:
      hbmols inspect orders.csv routes.csv machines.csv

    Open questions are listed, and are no error.
    """
    from hbmols.cli.inputs import reading_of
    from hbmols.cli.inspection import show_json, show_reading
    from hbmols.io.sources import keep_recipe

    reading = reading_of(sources, objectives, table)
    keep_recipe(table, reading)
    (show_json if as_json else show_reading)(reading)
    if reading.error:
        raise reading.error
