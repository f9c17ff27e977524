"""The job, the machine and the time of a table of operations, where no header names them."""

from collections.abc import Sequence
from dataclasses import replace

from hbmols.errors import InputError, ask
from hbmols.io.table.cells import header_words, line_words, machine_words, vocabulary
from hbmols.io.table.cells.quantities import is_quantity
from hbmols.io.table.cells.sheet import Column, as_text
from hbmols.io.table.columns import content
from hbmols.io.table.columns.layout import Table
from hbmols.io.table.columns.roles import (
    Roles,
    filled_cells,
)
from hbmols.messages import Answer

_MOST_CHOICES = 8


def ask_for_machines(table: Table, spare: Sequence[Column]) -> InputError:
    """The question for a table whose rows are steps, where no header names machines."""
    doubt = "its rows seem to be steps, but no header names their machines."
    if likely := content.like_machines(one for one in spare if one.header and one.index >= 0):
        choices = (one.answer("machine") for one in likely[:_MOST_CHOICES])
        return ask(table.sheet.label, f"{doubt} Which column does?", choices)
    return InputError(f'{table.sheet.label}: {doubt} Add a column "Machine".')


def find_job(roles: Roles, kinds: dict[Column, str]) -> None:
    """The first column that could hold names, if it stands before the machines."""
    for column, kind in kinds.items():
        header = column.header
        named = vocabulary.names_jobs(header) or vocabulary.is_identifier(header)
        machine = roles.named["machine"].index
        leads = (column.index < machine or machine < 0 == column.index) and kind in (
            "text",
            "mixed",
        )
        if kind != "empty" and (named or (leads and not vocabulary.is_descriptive(header))):
            if not named and (rivals := _rivals_as_jobs(column, kinds)):
                raise _ask_for_jobs(rivals)
            roles.named["job"], column.evidence = column, "it is the first that could hold names"
            del kinds[column]
            return
    if "step" in roles.named:
        step = roles.named["step"]
        if step.repeats or all(map(is_quantity, step.cells)):
            if step.index < 0:  # a route sheet, whose rows are the jobs
                roles.named["job"] = replace(step, header="Row", cells=list(step.rows))
                return
            if likely := content.like_jobs(kinds):
                raise _ask_for_jobs(likely)
            cause = 'no column names the job of each step. Add a column "Job".'
            raise InputError(f"{step.sheet.label}: {cause}")
        roles.named["job"] = roles.named.pop("step")
    elif likely := [one for one in content.like_jobs(kinds)[:1] if content.stands_in_runs(one)]:
        raise _ask_for_jobs(likely, Answer("Each row is a job", {"columns": {"job": None}}))


def _rivals_as_jobs(first: Column, kinds: dict[Column, str]) -> list[Column]:
    """The columns to choose from, if the cells speak for another than the first with words."""
    likely = content.like_jobs(kinds)
    return (
        likely
        if likely[0] is not first and content.stands_in_runs(likely[0]) and first.repeats
        else []
    )


def _ask_for_jobs(likely: Sequence[Column], *others: Answer) -> InputError:
    choices = [*(one.answer("job") for one in likely[:_MOST_CHOICES]), *others]
    return ask(
        likely[0].sheet.label, "no header names the job of each step. Which column does?", choices
    )


def _shows_times(column: Column) -> bool:
    """Whether a unit, or a word for time beside one for work, explains a column's numbers."""
    header = column.header
    doubts = (line_words.names_a_fact, header_words.is_unplanned, vocabulary.is_doubtful_machine)
    if any(doubt(header) for doubt in doubts):
        return False
    worked = header_words.has_time_word(header) and line_words.names_a_craft(header)
    in_cells = not any(
        as_text(cell).replace(",", ".").replace(".", "").isdecimal()
        for cell in filled_cells(column, 20)
    )
    return bool(
        header_words.unit_of(header) or vocabulary.split_per_piece(header)[1] or worked or in_cells
    )


def find_time(table: Table, roles: Roles, kinds: dict[Column, str], *, has_speeds: bool) -> None:
    numbers = [
        column
        for column, kind in kinds.items()
        if kind == "numbers" and column.header and not vocabulary.is_no_machine(column.header)
        if not machine_words.edge_of(column.header)
    ]
    timed = [column for column in numbers if header_words.unit_of(column.header)] or numbers
    shown = len(timed) == 1 and _shows_times(timed[0])
    if not shown or header_words.is_actual(timed[0].header):
        machine, label = roles.named["machine"], table.sheet.label
        doubt = f"{machine} names machines, but no header names each step's time."
        choices = [one.answer("time") for one in content.like_times(timed)[:_MOST_CHOICES]]
        if has_speeds:
            amounts = [c for c, kind in kinds.items() if kind == "numbers" and c.header]
            pieces = (c.answer("quantity", f"None, but {c} counts pieces") for c in amounts)
            choices = [*list(pieces)[:_MOST_CHOICES], *choices]
        if not choices:
            by_speed = ', or give the table of machines one such as "Pieces per hour"'
            cure = 'Add a column "Time"' + by_speed * ("quantity" in roles.named)
            raise InputError(f"{label}: {doubt} {cure}.")
        raise ask(label, f"{doubt} Which column holds it, if any does?", choices)
    timed[0].evidence = "it is the only column with a unit of time"
    per_piece = vocabulary.split_per_piece(timed[0].header)[1]
    roles.named["time-per-piece" if per_piece else "time"] = timed[0]
    del kinds[timed[0]]
