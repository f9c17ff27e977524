"""The arguments that several commands share."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from hbmols.cli.flags import flag_of
from hbmols.cli.help import OUTPUTS
from hbmols.io.table.options import OPTIONS, Form

Sources = Annotated[
    list[str],
    typer.Argument(
        metavar="SOURCE...",
        help="A table of jobs or operations (Excel or CSV), a benchmark file (FILE#2 is its "
        "second instance), or a built-in name such as ta051 or 50_20_01. Several tables, such as "
        "orders, routes and machines, are joined. Several flow shops or QAPs share one order.",
    ),
]
Objectives = Annotated[
    list[str] | None,
    typer.Option(
        metavar="A,B",
        help="From makespan, tardiness, weighted-tardiness, max-tardiness, late-jobs, flowtime, "
        "weighted-flowtime, changeover, workload, max-workload and changes. makespan:2 is "
        "that of the second source. For a QAP: flow, flow:2 and so on. Default: makespan and "
        "tardiness (flowtime without due dates), and changes with --current; or each flow.",
    ),
]
Outputs = Annotated[
    list[Path] | None,
    typer.Option(
        metavar="FILE",
        readable=False,
        help="Write a page (.html), a workbook (.xlsx), the front (.csv) or the whole run (.json). "
        "Repeat it for several.",
        rich_help_panel=OUTPUTS,
    ),
]
Operations = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE.csv",
        readable=False,
        help="Write a plan's operations: job, step, machine, start and end. Of several plans, the "
        "balanced one, or that of report --point.",
        rich_help_panel=OUTPUTS,
    ),
]

_TYPES: dict[Form, Any] = {Form.REPEATED: list[str] | None, Form.SWITCH: bool | None}


def with_table_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command a flag for each option of a table. They arrive in its argument `table`."""

    @functools.wraps(command)
    def with_flags(**arguments: Any) -> None:
        table = {name: arguments.pop(name) for name in OPTIONS}
        # A repeatable flag that was never given may arrive as an empty list.
        command(**arguments, table={name: value for name, value in table.items() if value != []})

    own = [one for one in inspect.signature(command).parameters.values() if one.name != "table"]
    parameters = [*own, *map(_table_flag, OPTIONS)]
    with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {one.name: one.annotation for one in parameters}
    return with_flags


def _table_flag(name: str) -> inspect.Parameter:
    option = OPTIONS[name]
    both = f"{flag_of(name)}/{flag_of(f'no_{name}')}"
    flag = typer.Option(
        both if option.form is Form.SWITCH else flag_of(name),
        metavar=option.metavar,
        help=option.help,
        rich_help_panel=option.group,
    )
    annotation = Annotated[_TYPES.get(option.form, str | None), flag]  # type: ignore[valid-type]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )
