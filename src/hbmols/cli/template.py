"""`hbmols template`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from hbmols.cli import terminal
from hbmols.errors import InputError


def template(
    file: Annotated[
        Path | None,
        typer.Argument(
            metavar="[FILE]", help="The new workbook. Default: jobs.xlsx, or shop.xlsx."
        ),
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="The same as FILE.")] = None,
    shop: Annotated[
        bool,
        typer.Option(
            "--shop", help="A general shop: routes, machines, people, tools, shifts and holidays."
        ),
    ] = False,
) -> None:
    """Write an example workbook to fill in with your jobs."""
    from hbmols.io.atomic import write_atomically
    from hbmols.io.table.template.shop import SHOP_OPTIONS
    from hbmols.io.table.template.workbook import template_bytes

    if file and out:
        raise InputError(f"{file} and {out}: name the workbook once.")
    path = file or out or Path("shop.xlsx" if shop else "jobs.xlsx")
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the template is a workbook, so its name must end in .xlsx.")
    if os.path.lexists(path):
        raise InputError(
            f"{path}: the file exists, and may hold your jobs. "
            "Choose another name, as in: hbmols template example.xlsx"
        )
    write_atomically(path, template_bytes(general=shop))
    name = f'"{path}"' if " " in str(path) else path
    terminal.say(f"Wrote {path}. Put your own jobs in it, and then run:")
    terminal.say(f"  hbmols solve {name} {f'{SHOP_OPTIONS} ' * shop}--out plan.html")
