"""Which rows of a table of operations make a job, and in which order its steps come."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from hbmols.io.table.cells import header_words
from hbmols.io.table.cells.quantities import BLANKS
from hbmols.io.table.cells.sheet import Cell, Column, as_text, quoted
from hbmols.io.table.cells.vocabulary import key
from hbmols.io.table.columns.roles import Roles, Unused

_DITTO = BLANKS | {'"', "''", "〃", "”", "ditto", "dito", "idem"}
# "10", "0010", "Op 10", "10a", "10 Saw"
_NUMBERED = re.compile(r"(\D{0,12}?)(\d{1,12}(?:[.,]\d{1,6})?)([a-zA-Z]|[\W_].*)?")


@dataclass
class Route:
    """A job's rows by their positions, and its steps by name, each with its alternative rows."""

    name: str
    rows: list[int] = field(default_factory=list)
    steps: dict[str, list[int]] = field(default_factory=dict)


def job_names(roles: Roles, *, may_combine: bool) -> list[str]:
    """Each row's job. An empty cell repeats the one above."""
    column = roles.named.get("job")
    if column is None:
        return [str(number) for number in range(1, len(roles.named["machine"].cells) + 1)]
    if column.cells[0] in BLANKS:
        raise column.error(0, "the job has no name. Type one, or delete the row.")
    spellings: dict[str, str] = {}
    spelt = {
        c: spellings.setdefault(key(c), " ".join(as_text(c).split()))
        for c in dict.fromkeys(column.cells)
    }
    names = _filled_down([spelt[cell] if cell not in _DITTO else "" for cell in column.cells])
    for part in [one for one, why in roles.unused.items() if may_combine and why is Unused.CARRIED]:
        if (
            part.role is None
            and header_words.is_part_of_order(part.header)
            and (longer := _with_part(names, part, roles))
        ):
            roles.notices.append(
                f"One {column} has several of {part}, so each of those is a job, such as "
                f"{quoted(longer[0])}. To make them one, add " + column.given("job")
            )
            names = longer
    return names


def _filled_down(texts: list[str], within: Sequence[str] | None = None) -> list[str]:
    for at in range(1, len(texts)):
        if not texts[at] and (within is None or within[at] == within[at - 1]):
            texts[at] = texts[at - 1]
    return texts


def _with_part(names: list[str], part: Column, roles: Roles) -> list[str] | None:
    """The names with their parts, if the steps of an order begin anew for each of its parts."""
    parts = _filled_down([as_text(cell) for cell in part.cells], names)
    pairs = set(zip(names, parts, strict=True))
    if len(pairs) == len(set(names)):
        return None
    if step := roles.named.get("step"):
        whole = set(zip(names, step.cells, strict=True))
        if len(whole) == len(set(zip(names, parts, step.cells, strict=True))):
            return None
    elif not header_words.is_product(part.header):
        return None
    return [f"{name} / {own}" if own else name for name, own in zip(names, parts, strict=True)]


def find_routes(names: Sequence[str], roles: Roles, is_step: Sequence[bool]) -> list[Route]:
    """The jobs in the order of their first rows. A row that is no step may hold a job's facts."""
    routes: dict[str, Route] = {}
    for at, name in enumerate(names):
        (routes.get(name) or routes.setdefault(name, Route(name))).rows.append(at)
    column = roles.named.get("step")
    numbers = column and _step_numbers(
        [c for c, own in zip(column.cells, is_step, strict=True) if own]
    )
    for route in routes.values():
        rows = [at for at in route.rows if is_step[at]]
        if column is None:
            route.steps = {str(place): [at] for place, at in enumerate(rows, start=1)}
        elif column is roles.named.get("job"):
            route.steps = {"1": rows} if rows else {}
        elif numbers:
            route.steps = _by_number(column, rows, numbers)
        else:
            route.steps = _by_name(column, rows, roles.named["machine"])
    return list(routes.values())


def _step_numbers(cells: Sequence[Cell]) -> dict[Cell, Any] | None:
    """What orders each step, if they are numbers with at most one word before them."""
    found = {c: _NUMBERED.fullmatch(as_text(c)) for c in dict.fromkeys(cells) if c not in BLANKS}
    parts = {cell: match for cell, match in found.items() if match}
    if not parts or len({key(match[1]).strip(" .-_#") for match in parts.values()}) > 1:
        return None
    if len(parts) < len(found):
        # Among numbers, a word is a slip. `_by_number` names it.
        bare = sum(c in parts and not parts[c][1] and not parts[c][3] for c in cells)
        if 2 * bare <= len(cells):
            return None
    digits = {cell: match[2].replace(",", ".") for cell, match in parts.items()}
    # 1.10 comes after 1.9 where there is a 1.1 too.
    outline = any(
        re.fullmatch(r"\d+\.[1-9]0", text) and text[:-1] in digits.values()
        for text in set(digits.values())
    )
    return {
        cell: (
            tuple(map(int, text.split("."))) if outline else float(text),
            _natural(parts[cell][3] or ""),
        )
        for cell, text in digits.items()
    }


def _natural(text: str) -> str:
    """What sorts "-O2" before "-O10"."""
    return re.sub(r"\d+", lambda number: number[0].zfill(12), key(text))


def _by_number(column: Column, rows: list[int], numbers: dict[Cell, Any]) -> dict[str, list[int]]:
    if len(rows) == 1 and column.cells[rows[0]] in BLANKS:
        return {"1": rows}
    steps: dict[Any, list[int]] = {}
    for at in rows:
        if column.cells[at] not in numbers:
            raise column.error(
                at,
                "the step has no number, and the others have. Type the number that gives its "
                "place in the route. For another machine of the same step, repeat that number.",
            )
        steps.setdefault(numbers[column.cells[at]], []).append(at)
    return {as_text(column.cells[steps[number][0]]): steps[number] for number in sorted(steps)}


def _by_name(column: Column, rows: list[int], machine: Column) -> dict[str, list[int]]:
    """A name that comes again on the same machine, after other steps, is another visit."""
    steps: dict[str, list[int]] = {}
    latest: dict[Hashable, str] = {}
    for place, at in enumerate(rows, start=1):
        cell = column.cells[at]
        name = None if cell in BLANKS else latest.get(key(cell))
        machines = {key(machine.cells[other]) for other in steps.get(name or "", ())}
        if key(machine.cells[at]) in machines and name != next(reversed(steps)):
            name = None
        if name is None:
            name = str(place) if cell in BLANKS else as_text(cell)
            name = latest[key(cell)] = f"{name} ({place})" if name in steps else name
        steps.setdefault(name, []).append(at)
    return steps


def one_for_each(column: Column, routes: Sequence[Route], role: str, same: Any = key) -> Column:
    """A fact's cell for each job, from whichever of its rows has one."""
    chosen, cells = [], column.cells
    for route in routes:
        filled = [at for at in route.rows if cells[at] not in BLANKS]
        first, *others = filled or route.rows[:1]
        for at in others:
            if cells[at] != cells[first] and same(cells[at]) != same(cells[first]):
                raise column.error(
                    at,
                    f"{quoted(route.name)} has {quoted(column.cells[at])} here, and "
                    f"{quoted(column.cells[first])} in row {column.rows[first]}. A job has one "
                    f'"{role}": make them the same, or leave it in one row only. '
                    "To plan without it, add " + column.given("ignore"),
                )
        chosen.append(first)
    return column.take(chosen)


def spread(column: Column, routes: Sequence[Route]) -> Column:
    """The column with a job's only value, such as its quantity, in its empty cells too."""
    cells = list(column.cells)
    for route in routes if "" in cells else ():
        if len(values := {cells[at] for at in route.rows} - {""}) == 1:
            (value,) = values
            for at in route.rows:
                cells[at] = value
    return replace(column, cells=cells)
