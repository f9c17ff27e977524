"""The layout of `--help`: options in groups, with their placeholders and without Python's types.

Typer's own layout differs from version to version, so only its plain formatter is used.
"""

import inspect
import textwrap
from typing import Any

from typer.core import TyperCommand, TyperGroup

from hbmols.io.table.options import CALENDAR, IN_FORCE, MACHINES, READING

OUTPUTS, SEARCH, PAPER_ALGORITHMS = "Outputs", "Search", "For the paper's algorithms"
PAPER_STUDY = "For hbmols study paper"
_COMMANDS, _ARGUMENTS, _OPTIONS = "Commands", "Arguments", "Options"
_GROUPS = (
    *(_COMMANDS, _ARGUMENTS, CALENDAR, MACHINES, IN_FORCE, OUTPUTS, _OPTIONS),
    *(SEARCH, READING, PAPER_ALGORITHMS, PAPER_STUDY),
)
_HELP_COLUMN = 25

Row = tuple[str, str, str]  # the group, the name and the help


class Command(TyperCommand):
    """A command whose options name their group in `rich_help_panel`."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return [*(name for group, name, _ in _rows(self, ctx) if group == _ARGUMENTS), "[OPTIONS]"]

    def format_help(self, ctx: Any, formatter: Any) -> None:
        _write(self, ctx, formatter, _rows(self, ctx))


class Program(TyperGroup):
    """The list of the commands."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        commands = [
            (_COMMANDS, name, (command.help or "").partition("\n")[0])
            for name, command in self.commands.items()
        ]
        _write(self, ctx, formatter, commands + _rows(self, ctx))


def _rows(command: Any, ctx: Any) -> list[Row]:
    rows = []
    for one in command.get_params(ctx):
        if one.param_type_name == "argument":
            # From its declaration: a new Click drops the help that an old Typer gives it.
            [declared] = command.callback.__annotations__[one.name].__metadata__
            rows.append((_ARGUMENTS, declared.metavar, declared.help))
        else:
            flags = ", ".join(sorted(one.opts, key=len, reverse=True))
            group = getattr(one, "rich_help_panel", None) or _OPTIONS
            rows.append((group, flags if one.is_flag else f"{flags} {one.metavar}", one.help))
    return rows


def _write(command: Any, ctx: Any, formatter: Any, rows: list[Row]) -> None:
    command.format_usage(ctx, formatter)
    formatter.write_paragraph()
    with formatter.indentation():
        formatter.write_text(inspect.cleandoc(command.help))
    for title in sorted({group for group, _, _ in rows}, key=_GROUPS.index):
        with formatter.section(title):
            for group, name, text in rows:
                if group == title:
                    formatter.write(_wrapped(name, text, formatter.width) + "\n")


def _wrapped(name: str, text: str, width: int) -> str:
    """The formatter's own rows would break names such as max-tardiness in two."""
    return textwrap.fill(
        text,
        width,
        initial_indent=f"  {name} ".ljust(_HELP_COLUMN),
        subsequent_indent=" " * _HELP_COLUMN,
        break_on_hyphens=False,
    )
