"""Routes in one cell, such as "Saw[55] > Paint[20]", as a table of operations."""

import re
from collections.abc import Sequence
from dataclasses import replace

from hbmols import limits
from hbmols.errors import ask, located
from hbmols.io.table.cells import header_words
from hbmols.io.table.cells.header_words import claim_in
from hbmols.io.table.cells.quantities import BLANKS, is_quantity
from hbmols.io.table.cells.sheet import Cell, Column, as_text, quoted
from hbmols.io.table.columns.layout import Table
from hbmols.io.table.columns.roles import filled_cells

Visit = tuple[str, str]  # a machine and its time

_ARROW = re.compile(r"\s*(?:[-=]*>+|[→⇒➔])\s*")
# Between steps, from the surest on. A comma between digits or in brackets parts nothing.
_BETWEEN = (
    _ARROW,
    re.compile(r"\s*[;\r\n]\s*"),
    re.compile(r"\s*(?:(?<!\d),|,(?!\d))(?![^(\[]*[)\]])\s*"),
    re.compile(r"\s*\|\s*|\s[-–]\s|(?<=[)\]])[-\s]+"),
)
_MARKED = (
    re.compile(r"(.+?) ?[(\[{] ?(\d[^()\[\]{}]*?) ?[)\]}]"),  # Saw (55)
    re.compile(r"[(\[] ?(.+?) ?[,;] ?(\d[^()\[\]]*?) ?[)\]]"),  # (Saw, 55)
    re.compile(r"([^:=]+?) ?[:=] ?(\d.*)"),  # Saw: 55
    re.compile(r"(.+) (\d[\d.,]* ?[^\W\d]+\.?)"),  # Saw 55 min
)
_BARE = re.compile(r"(.+) (\d[\d.,]*)")  # which could be the second saw
_LONGEST_STEP = 200


def unfold_route_cells(table: Table) -> Table | None:
    """The steps of a table with each job's machines and times in one cell, or in two lists."""
    for column in table.columns:
        role = claim_in(column).role
        if role in ("", "step", "machine", "time") and not column.is_ignored:
            sample = [cell for cell in filled_cells(column, 20) if isinstance(cell, str)]
            if any(len(_steps(cell)) > 1 for cell in sample) and (
                found := _with_own_times(table, column, sample) or _with_list(table, column)
            ):
                return found
    return None


def _steps(text: str) -> list[str]:
    text = re.sub(r"^\[(\(.*\))\]$", r"\1", text)
    parts = (list(filter(None, between.split(text))) for between in _BETWEEN)
    return next((own for own in parts if len(own) > 1), [text])


def _visit(step: str, *, bare: bool) -> Visit | None:
    for form in (*_MARKED, *[_BARE] * bare) if len(step) <= _LONGEST_STEP else ():
        if (found := form.fullmatch(step)) and is_quantity(found[2]):
            return found[1].strip("'\""), found[2]
    return None


def _route(cell: Cell, *, bare: bool) -> list[Visit] | None:
    visits = [_visit(step, bare=bare) for step in _steps(as_text(cell))]
    return None if None in visits else list(filter(None, visits))


def _with_own_times(table: Table, column: Column, sample: Sequence[str]) -> Table | None:
    roles = {claim_in(one).role for one in table.columns if one is not column}
    stated = column.role == "time"
    if "machine" in roles and not stated:
        return None
    if 2 * sum(bool(_route(cell, bare=stated)) for cell in sample) <= len(sample):
        timed = any(map(is_quantity, (c.cells[0] for c in table.columns if _may_be_time(c))))
        if not timed and all(_route(cell, bare=True) for cell in sample):
            doubt = f"do the numbers in {column} give each step's time?"
            raise ask(table.sheet.label, doubt, [column.answer("time", "Yes")])
        return None
    # Where a row is a step already, or the header says so, the cell lists its alternatives.
    is_choice = not any(map(_ARROW.search, sample)) and (
        ("step" in roles and all(one.repeats for one in _jobs(table)))
        or header_words.names_a_choice(column.header)
    )
    routes = {cell: _route(cell, bare=stated) for cell in dict.fromkeys(column.cells)}
    for cell, route in routes.items():
        if not route:
            cause = 'does not give each step a machine and a time. Type it as "Saw[55] > Mill[20]".'
            raise column.error_at(cell, cause)
    visits = [routes[cell] or [] for cell in column.cells]
    return _unfolded(table, column, column, visits, is_choice=is_choice)


def _jobs(table: Table) -> list[Column]:
    return [one for one in table.columns if claim_in(one).role == "job"]


def _may_be_time(column: Column) -> bool:
    return claim_in(column).role in ("", "time", "time-per-piece", "rate")


def _with_list(table: Table, machines: Column) -> Table | None:
    """A column such as "Saw > Mill" beside one such as "55 > 20"."""
    if not (header_words.is_route(machines.header) or _ARROW.search(" ".join(machines.samples))):
        return None
    for times in table.columns:
        # Beside "Saw,Mill", "80,100" is two times.
        pairs = zip(machines.cells[:20], times.cells, strict=False)
        is_list = all(as_text(a).count(",") == as_text(b).count(",") for a, b in pairs)
        is_list = is_list and "," in "".join(machines.samples)
        if claim_in(times).role == "time" and (
            is_list or not all(map(is_quantity, filled_cells(times, 20)))
        ):
            visits = []
            for at, pair in enumerate(zip(machines.cells, times.cells, strict=True)):
                names, lengths = (
                    [] if cell in BLANKS else re.split(r"\s*(?:[-=]*>|[→,;|])\s*", as_text(cell))
                    for cell in pair
                )
                if len(names) != len(lengths) or not names:
                    cause = f"{quoted(pair[1])} has not one time for each of {quoted(pair[0])}."
                    raise times.error(at, f"{cause} Mend one of the two.")
                own = zip(names, lengths, strict=True)
                visits.append([(name.strip("[]'\""), time.strip("[]")) for name, time in own])
            return _unfolded(table, machines, times, visits, is_choice=False)
    return None


def _unfolded(
    table: Table, machines: Column, times: Column, visits: list[list[Visit]], *, is_choice: bool
) -> Table:
    with located(table.sheet.label):
        limits.check_most("rows of operations", sum(map(len, visits)), limits.FILLED_ROWS)
    rows = [at for at, own in enumerate(visits) for _ in own]
    rest = [one.take(rows) for one in table.columns if one not in (machines, times)]
    for one in rest:
        role = claim_in(one).role
        if role in ("time", "time-per-piece") or (role == "step" and not is_choice):
            one.role = ""  # of the whole route
    evidence = "its cells hold machines and times"
    names = replace(machines.take(rows), role="machine", rank=-1, evidence=evidence)
    names.header, names.headers = "Machine", [machines.header] * len(rows)
    names.cells = [name for own in visits for name, _ in own]
    lengths = replace(times.take(rows), role="time", rank=-1, evidence=evidence)
    lengths.cells = [time for own in visits for _, time in own]
    made = [names, lengths]
    if not is_choice or not any(claim_in(one).role == "step" for one in rest):
        steps = replace(names, header="Step", role="step", index=-1, headers=None)
        steps.cells = [1 if is_choice else n + 1 for own in visits for n in range(len(own))]
        made.append(steps)
    what = "a choice of machines" if is_choice else "a route"
    notice = f"Each cell of {machines} is {what}."
    return Table(table.sheet, [*rest, *made], [*table.notices, notice], of_steps=True)
