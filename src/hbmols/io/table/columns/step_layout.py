"""Where a table of operations stands in a sheet, and which of its rows are steps."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from hbmols.errors import InputError
from hbmols.io.table.cells import vocabulary
from hbmols.io.table.cells.header_words import (
    FACTS,
    claim_in,
    is_about_jobs,
    is_unplanned,
    role_of,
)
from hbmols.io.table.cells.people_words import CONSTRAINTS
from hbmols.io.table.cells.quantities import BLANKS
from hbmols.io.table.cells.sheet import Column, Row, Sheet, as_text, letters
from hbmols.io.table.columns.chosen import chosen_columns
from hbmols.io.table.columns.layout import (
    Table,
    columns_of,
    described,
    find_header,
    header_and_body,
    is_value,
)
from hbmols.io.table.columns.roles import filled_cells, kind_of, mark_chosen
from hbmols.io.table.columns.route_cells import unfold_route_cells
from hbmols.io.table.columns.route_sheet import unfold_choices, unfold_routes
from hbmols.io.table.options import TableOptions

TIME_ROLES = ("time", "time-per-piece", "rate")
_HEADER_WITHIN = 60
_SAMPLE = 200


def find_operations(sheet: Sheet, options: TableOptions) -> Table | None:
    """The sheet's table with a row for each step, if it names machines in its cells."""
    chosen = chosen_columns(options)
    if options["machines"] is not None or chosen.get("machine") == []:
        return None
    position = _find_header(sheet)
    if position is None:
        return None
    header, body = header_and_body(sheet, position)
    if not body:
        return None
    sample = Table(sheet, columns_of(sheet, header, body[:_SAMPLE]), [])
    mark_chosen(sample, options)

    def whole() -> Table:
        rows, notices = _step_rows(body, len(header), ())
        table = Table(sheet, columns_of(sheet, header, rows), notices)
        mark_chosen(table, options)
        return table

    if not chosen.get("machine") and unfold_routes(sample):
        return unfold_routes(whole())
    if _has_route_cells(sample, body):
        return unfold_route_cells(whole())
    machines = _machine_columns(sample, chosen)
    if not machines:
        if unfold_choices(sample):
            return unfold_choices(whole())
        return replace(whole(), of_steps=True) if _has_steps(sample) else None
    rows, notices = _step_rows(body, len(header), [column.index for column in machines])
    if not rows:
        raise InputError(f"{sheet.label}: there is no step under the header. Add a row for each.")
    return Table(sheet, columns_of(sheet, header, rows), notices, of_steps=True)


def _has_route_cells(sample: Table, body: Sequence[Row]) -> bool:
    rows, _ = _step_rows(body[:_SAMPLE], len(sample.columns), ())
    numbers = {row.number for row in rows}
    kept = [at for at, number in enumerate(sample.columns[0].rows) if number in numbers]
    columns = [column.take(kept) for column in sample.columns]
    return bool(kept) and unfold_route_cells(Table(sample.sheet, columns, [])) is not None


def _has_steps(table: Table) -> bool:
    """Whether the rows are steps of jobs that come again, though no header names machines."""
    jobs = [one for one in table.columns if claim_in(one).role == "job"]
    roles = {claim_in(one).role for one in table.columns}
    return bool(jobs) and all(one.repeats for one in jobs) and "step" in roles


def _find_header(sheet: Sheet) -> int | None:
    """The first row that names a machine and two other roles, or else any table's header."""
    for position, row in enumerate(sheet.rows[:_HEADER_WITHIN]):
        roles = {role_of(cell) for cell in row.cells if isinstance(cell, str)} - {"", *FACTS}
        roles -= set(CONSTRAINTS)
        if "machine" in roles and len(roles) > 2 and not any(map(is_value, row.cells)):
            return position
    return find_header(sheet)


def _machine_columns(table: Table, chosen: Mapping[str, Sequence[str]]) -> list[Column]:
    """The columns that name each row's machine. In a wide table, "Machine" may hold times."""
    if names := chosen.get("machine"):
        marked = [one for one in table.columns if one.role == "machine"]
        return marked or [one for one in table.columns if letters(one.index) == names[0]]
    given = {one for one in table.columns if one.is_chosen}
    claims = {c: claim for c in table.columns if c not in given and (claim := claim_in(c)).role}
    roles = {claim.role for claim in claims.values()} | {one.role for one in given}
    machines = [c for c, claim in claims.items() if claim.role == "machine"]
    if machines == table.columns[:1] and not roles & {"job", "step", *TIME_ROLES}:
        return []
    others = [
        column
        for column in table.columns
        if column not in claims and column not in given and kind_of(column) == "numbers"
        if not is_about_jobs(column.header) and not vocabulary.is_no_machine(column.header)
    ]
    jobs = [column.cells for column in table.columns if claim_in(column).role == "job"]
    repeats = bool(jobs) and all(len(set(cells)) < len(cells) for cells in jobs)
    # Beside a team or an operator, the steps' names need not be the machines.
    staffed = any(is_unplanned(column.header) for column in table.columns)
    if not machines and repeats and roles.intersection(TIME_ROLES) and not others and not staffed:
        return [
            c
            for c, claim in claims.items()
            if claim.role == "step" and kind_of(c) == "text" and holds_names(c)
        ][:1]
    sure = any(claims[column].rank < 5 for column in machines)
    if roles.intersection(TIME_ROLES):
        return machines if sure or repeats or not others else []
    named = any(kind_of(column) in ("text", "mixed") for column in machines)
    return machines if sure and (repeats or (named and len(others) < 2)) else []


def holds_names(column: Column) -> bool:
    """Whether the cells are words, with no number that could order them."""
    return not any(as_text(cell)[-1].isdigit() for cell in filled_cells(column, 50))


def _step_rows(
    body: Sequence[Row], width: int, machines: Sequence[int]
) -> tuple[list[Row], list[str]]:
    """The rows without rules, totals, headings and footnotes, and notices that name those."""
    kept: list[Row] = []
    totals: dict[int, Row] = {}
    remarks: dict[int, Row] = {}
    for position, row in enumerate(body):
        named = bool(machines) and as_text(row.at(machines[0]))[:1].isalnum()
        if named and len(row.cells) - row.cells.count("") > 2:  # nearly every row
            kept.append(row)
            continue
        filled = [at for at, cell in enumerate(row.cells) if cell not in BLANKS]
        texts = [cell for cell in row.cells[:4] if isinstance(cell, str) and cell not in BLANKS]
        has_machine = any(at in filled for at in machines)
        if not any(as_text(row.cells[at]).strip("-=_+* ") for at in filled):
            continue
        if has_machine and len(filled) > 2:
            kept.append(row)
        elif any(map(vocabulary.is_total if not machines else vocabulary.mentions_total, texts)):
            totals[row.number] = row
        elif _is_remark(body, position, filled, width) and not (has_machine and filled[0]):
            remarks[row.number] = row
        else:
            kept.append(row)
    notices = [f"Left out as totals: {described(totals)}."] if totals else []
    return kept, notices + ([f"Left out, with no times: {described(remarks)}."] if remarks else [])


def _is_remark(body: Sequence[Row], position: int, filled: Sequence[int], width: int) -> bool:
    """A lone text, unless it names the job of the rows under it; or a footnote with a figure."""
    row, last = body[position], position + 1 == len(body)
    if len(filled) == 1:
        return last or body[position + 1].at(filled[0]) != "" or len(body[position + 1].cells) < 2
    apart = position > 0 and row.number > body[position - 1].number + 1
    labelled = as_text(row.cells[filled[0]]).endswith(":")
    return len(filled) == 2 < width and (labelled or (apart and position + 3 >= len(body)))
