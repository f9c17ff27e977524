"""The tables of a study or a comparison, in the terminal."""

from rich.table import Table as RichTable
from rich.text import Text

from hbmols.cli import terminal
from hbmols.study.drawing.tables import Table


def show_table(table: Table) -> None:
    """Print a table of a report. Bold also gets brackets, which survive a pipe."""
    every = list(range(len(table.columns)))
    groups = [name for name, span in table.groups for _ in range(span)] or [""] * len(every)
    parts = [every]
    unbounded = terminal.out.options.update_width(9_999)
    width = terminal.out.measure(_grid(table, groups, every), options=unbounded).maximum
    if table.groups and width > terminal.out.width:
        # One group under the other, in place of numbers folded over two lines.
        *_, last = filter(None, groups)
        first = [column for column in every if groups[column] != last]
        parts = [first, [0, *(column for column in every if column not in first)]]
    terminal.say()
    terminal.say(table.title, "bold")
    for columns in parts:
        terminal.out.print(_grid(table, groups, columns))
    terminal.say(table.note.replace("Bold:", "[Bold]:"), "dim")


def _grid(table: Table, groups: list[str], columns: list[int]) -> RichTable:
    cells = [[row[column] for column in columns] for row in table.rows]
    rows = [
        [
            Text(terminal.safe(f"[{text}]" if bold else text), "bold" * bold)
            for text, bold, *_ in row
        ]
        for row in cells
    ]
    grid = terminal.table([table.columns[column] for column in columns], rows, left=[0])
    for shown, column in zip(grid.columns, columns, strict=True):
        if groups[column]:
            shown.header = Text(f"{groups[column]}\n{terminal.safe(table.columns[column])}")
    return grid
