"""The notices that tell a planner how the table was read, and how to overrule that."""

from collections.abc import Iterator

import numpy as np

from hbmols.io.table.cells.dates import is_date
from hbmols.io.table.cells.quantities import BLANKS
from hbmols.io.table.cells.sheet import Column, listed, quoted, rows_in_words
from hbmols.io.table.cells.vocabulary import fold
from hbmols.io.table.columns.roles import Roles
from hbmols.problems.flowshop.model import FlowShop

_ROLE_IN_WORDS = {
    "job": "job names",
    "family": "families",
    "release": "release dates",
    "due": "due dates",
    "weight": "weights",
    "priority": "priorities",
}
_QUANTITY = {"quantity", "qty", "pcs", "menge", "anzahl", "stuckzahl", "quantite", "cantidad"}


def columns_notice(roles: Roles, unit: str | None) -> str:
    """What each column was taken for, a line for each use."""
    first = roles.machines[0]
    sheet = f"sheet {quoted(first.sheet.name)}" if first.sheet.name else "the table"
    lines = {
        words: str(roles.named[role])
        for role, words in _ROLE_IN_WORDS.items()
        if role in roles.named
    }
    lines = {
        "job names": lines.pop("job names", "none, so the jobs are numbered from 1"),
        "machines": listed(roles.machines, 25) + (f" (times shown in {unit})" if unit else ""),
        **lines,
    }
    if roles.unused:
        unused = sorted(roles.unused, key=lambda column: column.index)
        lines["not used"] = listed((f"{one} ({roles.unused[one]})" for one in unused), 25)
    width = max(map(len, lines)) + 1
    return "\n".join(
        [
            f"The columns of {sheet} were read as:",
            *(f"  {use + ':':<{width}} {columns}" for use, columns in lines.items()),
            'To change that, use --machines "A,B,C" or --column ROLE=HEADER, as in '
            '--column "due=Ship by".',
        ]
    )


def data_notices(roles: Roles, problem: FlowShop) -> Iterator[str]:
    """What empty cells were taken to mean, and what in the data is likely to surprise."""
    shop = problem.workshops[0]
    if rows := _empty_rows(*roles.machines):
        yield f"An empty time means that the job needs no time on that machine ({rows})."
    if "due" in roles.named and (rows := _empty_rows(roles.named["due"])):
        yield f"An empty due date means that the job is never late ({rows})."
    if "release" in roles.named and (rows := _empty_rows(roles.named["release"])):
        yield f"An empty release date means that the job can start at once ({rows})."
    for column, reason in roles.unused.items():
        if _QUANTITY.intersection(fold(column.header).split()):
            yield f"Each time is taken for the whole job, and is not multiplied by {column}."
        elif reason == "dates" and "due" not in roles.named:
            yield f'If {column} holds the due dates, add --column "due={column.handle}".'
    if shop.has_due_dates:
        due = roles.named["due"]
        if shop.due.min() >= shop.horizon and any(map(is_date, due.cells)):
            yield "No job can be late, in any order, since time runs without breaks."
        elif shop.due.min() >= shop.horizon:
            yield (
                f"No job can be late, in any order. Check that {due} has the unit of the times, "
                "or holds dates such as 2026-03-02."
            )
        elif len(overdue := np.flatnonzero(shop.due < 0)):
            yield f"Due before the plan starts: {rows_in_words(due.rows[at] for at in overdue)}."
    weighted = any(name.startswith("weighted") for name in problem.objectives)
    if len(set(shop.weight.tolist())) > 1 and not weighted:
        kind = "tardiness" if shop.has_due_dates else "flowtime"
        yield f"For the weights to count, add --objectives makespan,weighted-{kind}."


def _empty_rows(*columns: Column) -> str:
    gaps = [column for column in columns if not BLANKS.isdisjoint(column.cells)]
    rows = {
        row for one in gaps for row, cell in zip(one.rows, one.cells, strict=True) if cell in BLANKS
    }
    return rows_in_words(rows) if rows else ""
