"""A route sheet, with a row for each job and columns for each step, as a table of operations."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from hbmols.errors import InputError
from hbmols.io.table.cells.header_words import role_of, unit_of, without_step_number
from hbmols.io.table.cells.people_words import CONSTRAINTS
from hbmols.io.table.cells.quantities import BLANKS, SKIPPED, is_quantity, rough_value
from hbmols.io.table.cells.sheet import Column, as_text, listed
from hbmols.io.table.cells.vocabulary import fold, split_per_piece, split_unit
from hbmols.io.table.columns.layout import Table
from hbmols.io.table.columns.machine_columns import may_be_machine
from hbmols.io.table.columns.roles import kind_of

_LETTERS = {"m": "machine", "t": "time", "p": "time"}
_OF_A_STEP = (
    "machine",
    "time",
    "time-per-piece",
    "setup",
    "wait",
    "status",
    "step",
    "remaining",
    *CONSTRAINTS,
)


def unfold_routes(table: Table) -> Table | None:
    """The steps of a table such as Machine 1, Time 1, Machine 2, Time 2. None for any other."""
    found: dict[str, list[Column]] = {}
    for column in table.columns:
        bare, _ = without_step_number(column.header)
        role = role_of(bare) or _LETTERS.get(fold(split_unit(bare)[0]))
        if role in _OF_A_STEP:
            found.setdefault(role, []).append(column)
    numbered = {role: own for role, all_ in found.items() if len(own := _in_step_order(all_)) > 1}
    if "machine" not in numbered and "step" in numbered and kind_of(numbered["step"][0]) == "text":
        numbered["machine"] = numbered.pop("step")
    times = numbered.get("time") or numbered.get("time-per-piece")
    if not times or not numbered.get("machine"):
        return None
    if len(times) != len(numbered["machine"]):
        raise InputError(
            f"{table.sheet.label}: each step needs a machine and a time, but the columns are "
            f"{listed(numbered['machine'])} and {listed(times)}. Add the one that is missing."
        )
    return stack_steps(table, numbered)


def unfold_choices(table: Table) -> Table | None:
    """The alternatives of a table with a row for each step and a column for each machine."""
    claims = {role_of(c.header): c for c in table.columns[::-1]}
    if not {"job", "step"} <= claims.keys() or claims.keys() & {"time", "time-per-piece"}:
        return None
    jobs, steps = claims["job"].cells, claims["step"].cells
    machines = [
        column
        for column in table.columns
        if not role_of(column.header) and may_be_machine(column) and kind_of(column) == "numbers"
    ]
    numbered = all(as_text(step)[-1:].isdigit() for step in steps)
    if len(set(jobs)) == len(jobs) or not numbered or len(machines) < 2:
        return None
    places = []
    for row in range(len(jobs)):
        own = [
            (row, one)
            for one in machines
            if one.cells[row] not in SKIPPED and as_text(one.cells[row]) != "0"
        ]
        if not own:
            raise machines[0].error(
                row, "the step has no machine. Type its time under at least one."
            )
        places += own
    rows, headers = [row for row, _ in places], [one.header for _, one in places]
    names = replace(machines[0].take(rows), header="Machine", headers=headers)
    names.cells = [split_unit(header)[0] for header in headers]
    times = gather_times("Time", places)
    rest = [one.take(rows) for one in table.columns if one not in machines]
    notice = "Each step runs on one of the machines under which it has a time."
    return Table(table.sheet, [*rest, names, times], [*table.notices, notice], of_steps=True)


def gather_times(header: str, places: Sequence[tuple[int, Column]]) -> Column:
    """One column from cells of several, each given by its position and its column."""
    sources = list(dict.fromkeys(column for _, column in places))
    scales = {(split_unit(one.header)[1], split_per_piece(one.header)[1]) for one in sources}
    if len(scales) > 1:
        raise InputError(
            f"{sources[0].sheet.label}: {listed(sources)} differ in their units. Give them the "
            "same."
        )
    ((unit, pieces),) = scales
    return replace(
        sources[0].take([at for at, _ in places]),
        header=header + f" per {pieces} pieces" * bool(pieces),
        cells=[column.cells[at] for at, column in places],
        headers=[column.header for _, column in places],
        unit=unit,
    )


def _in_step_order(columns: Sequence[Column]) -> list[Column]:
    """Those with numbers, or else those with one header. pandas numbers from the second on."""
    split = {column: without_step_number(column.header) for column in columns}
    bare = {fold(text) for text, number in split.values() if number is not None}
    if not bare:
        return list(columns) if len({fold(column.header) for column in columns}) == 1 else []
    own = [c for c in columns if split[c][1] is not None or f"{c.header}.1" in _headers(columns)]
    return sorted(own, key=lambda column: split[column][1] or 0)


def _headers(columns: Sequence[Column]) -> list[str]:
    return [column.header for column in columns]


def stack_steps(table: Table, by_role: Mapping[str, Sequence[Column]]) -> Table:
    """A row for each job and step, from a list of columns for each role."""
    machines = by_role["machine"]
    times = by_role.get("time") or by_role["time-per-piece"]
    places = []
    for row in range(len(machines[0].cells)):
        own = [
            (row, step)
            for step, (machine, time) in enumerate(zip(machines, times, strict=True))
            if machine.cells[row] not in SKIPPED or rough_value(time.cells[row])
        ]
        places += own or [(row, 0)]
    stacked = []
    for role, columns in by_role.items():
        by_step = _by_step(columns, machines)
        units = {unit_of(column.header) for column in columns} - {None}
        header, _ = without_step_number(columns[0].header)
        header = header if role_of(header) == role else role.capitalize()
        cells = [by_step[step].cells[row] if step in by_step else "" for row, step in places]
        headers = [by_step.get(step, columns[0]).header for _, step in places]
        if len(units) > 1:
            cells = [
                f"{as_text(cell)} {unit_of(own)}" if _is_plain(cell) and unit_of(own) else cell
                for cell, own in zip(cells, headers, strict=True)
            ]
        column = columns[0].take([row for row, _ in places])
        is_timed = role not in ("machine", "step", "status", *CONSTRAINTS)
        unit = unit_of(columns[0].header) if is_timed else None
        stacked.append(replace(column, header=header, cells=cells, headers=headers, unit=unit))
    used = {column for columns in by_role.values() for column in columns}
    rest = [c.take([row for row, _ in places]) for c in table.columns if c not in used]
    claims = {role_of(c.header): c for c in table.columns[::-1] if c not in used}
    if {"job", "step"} <= claims.keys() and claims["job"].repeats:
        notice = f"Each row is a step, with a choice of up to {len(machines)} machines."
        return Table(table.sheet, [*rest, *stacked], [*table.notices, notice], of_steps=True)
    numbers = replace(stacked[0], header="Step sequence", headers=None, unit=None, index=-1)
    numbers.cells = [step + 1 for _, step in places]
    notice = f"Each row is a route of up to {len(machines)} steps, from {machines[0]} on."
    return Table(table.sheet, [*rest, numbers, *stacked], [*table.notices, notice], of_steps=True)


def _by_step(columns: Sequence[Column], machines: Sequence[Column]) -> dict[int, Column]:
    """A column such as "Wait 2" may be there for some steps only."""
    if len(columns) == len(machines):
        return dict(enumerate(columns))
    steps = {without_step_number(one.header)[1]: at for at, one in enumerate(machines)}
    numbers = {without_step_number(one.header)[1]: one for one in columns}
    if None in numbers or not numbers.keys() <= steps.keys():
        raise InputError(
            f"{columns[0].sheet.label}: it is not clear to which steps {listed(columns)} belong. "
            "Give each the number of its step."
        )
    return {steps[number]: column for number, column in numbers.items()}


def _is_plain(cell: object) -> bool:
    text = as_text(cell)
    return text not in BLANKS and is_quantity(text) and text[-1].isdigit() and ":" not in text
