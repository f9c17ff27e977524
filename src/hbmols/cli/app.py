"""`hbmols app`."""

import time
from pathlib import Path
from typing import Annotated

import typer

from hbmols.cli import options, terminal
from hbmols.io.table.options import TableOptions, given_names


@options.with_table_flags
def app(
    sources: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[SOURCE...]", help="The tables to begin with. They can be dropped later too."
        ),
    ] = None,
    folder: Annotated[
        Path,
        typer.Option(metavar="DIR", help="Where the board keeps all work. Default: hbmols-board."),
    ] = Path("hbmols-board"),
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65_535, help="Default: any that is free.")
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
    objectives: options.Objectives = None,
    *,
    table: TableOptions,
) -> None:
    """Open the planning board in a browser.

    \b
    Try:
      hbmols app
      hbmols app orders.csv routes.csv --folder plant

    All work is saved as it happens. Ctrl-C ends the board.
    """
    import threading
    import webbrowser
    from contextlib import suppress

    from hbmols.app import serving
    from hbmols.cli.progress import activity
    from hbmols.planning.actions import begin_with
    from hbmols.planning.board import Board

    with Board(folder) as board, serving(board, port) as address:
        with activity("Reading the data"), board.at():
            if sources or objectives or given_names(table):
                begin_with(board, sources or [], ",".join(objectives or ()), table)
        print(address, flush=True)  # never wrapped, so that it can be copied
        terminal.notice(f"The board keeps its work in {board.folder.path}. Ctrl-C ends it.")
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        with suppress(KeyboardInterrupt):
            while True:
                time.sleep(3_600)
