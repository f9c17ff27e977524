"""The tables beside the jobs: machines, people, tools, closures and changeovers."""

import os
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from hbmols.errors import InputError, ask
from hbmols.io.table.cells import machine_words, vocabulary
from hbmols.io.table.cells.header_words import claim_in
from hbmols.io.table.cells.load import load_sheets, sheet_named
from hbmols.io.table.cells.sheet import Column, Sheet, as_text, quoted
from hbmols.io.table.cells.vocabulary import key
from hbmols.io.table.columns import changeovers, closures, resources
from hbmols.io.table.columns.calendars import with_calendars
from hbmols.io.table.columns.changeovers import Changeovers, find_changeovers
from hbmols.io.table.columns.chosen import chosen_columns
from hbmols.io.table.columns.closures import Closures, find_closures
from hbmols.io.table.columns.resources import Resources, find_resources
from hbmols.io.table.columns.roles import kind_of
from hbmols.io.table.columns.staff import FORMS, Staff, find_staff, kind_by_cells, staff_kind
from hbmols.io.table.options import OF_MACHINES, TableOptions, answers
from hbmols.messages import ending, setting

Found = TypeVar("Found", Changeovers, Closures, Resources)

_kinds: WeakKeyDictionary[Sheet, str | None] = WeakKeyDictionary()
_MISSING = {
    "changeovers": f"found no changeover matrix. {changeovers.FORM}",
    "closed": f"found no closures. {closures.FORM}",
    "resources": "found no table of machines. " + resources.FORM,
}


@dataclass
class SideTables:
    resources: list[Resources]  # first that which makes the groups
    closures: list[Closures]
    changeovers: list[Changeovers]
    notices: list[str]
    people: Staff | None = None
    tools: Staff | None = None

    def uses(self, sheet: Sheet) -> bool:
        tables: list[Resources | Closures | Changeovers] = [
            *self.resources,
            *self.closures,
            *self.changeovers,
        ]
        return any(one and one.sheet is sheet for one in (*tables, self.people, self.tools))


def side_kind(sheet: Sheet) -> str | None:
    """Which option a sheet is for, by its content or else by its name."""
    if sheet not in _kinds:
        _kinds[sheet] = _kind_by_content(sheet) or _kind_by_name(sheet)
    return _kinds[sheet]


def _kind_by_content(sheet: Sheet) -> str | None:
    kind = None if _kind_by_name(sheet) in ("closed", "changeovers") else staff_kind(sheet)
    if not kind and find_closures(sheet):
        return "closed"
    # "First name" and "Last name" look like the edges of a changeover, but have no times.
    changes = find_changeovers(sheet)
    if changes and (changes.values or not kind):
        return "changeovers"
    if kind:
        return kind
    return "resources" if find_resources(sheet) else None


def _kind_by_name(sheet: Sheet) -> str | None:
    if vocabulary.is_changeover_name(sheet.name):
        return "changeovers"
    name = vocabulary.fold(sheet.name)
    return next((k for k in ("closed", "resources") if machine_words.is_named_for(k, name)), None)


def find_side_tables(
    others: Sequence[Sheet], options: TableOptions, steps: Sequence[Column]
) -> SideTables:
    """Those that the user names, or else those among the `others`. `steps` are the main columns."""
    given_roles = chosen_columns(options)
    chosen = {key(name): r for r in ("ignore", *OF_MACHINES) for name in given_roles.get(r, ())}
    ignored = {name for name, role in chosen.items() if role == "ignore"}
    people, tools = (_staff(kind, others, options, steps, ignored) for kind in FORMS)
    others = [s for s in others if not any(one and one.sheet is s for one in (people, tools))]
    kinds = [(one, side_kind(one)) for one in others if not one.hidden or _kind_by_name(one)]
    notices: list[str] = []

    def tables(option: str, find: Callable[[Sheet, bool], Found | None]) -> list[Found]:
        given = options.get(option)
        if given is None:
            own = [
                sheet for sheet, kind in kinds if kind == option and (sheet.rows or sheet.refusal)
            ]
            found = [table for sheet in own if (table := find(sheet, False))]
            if own and not found and len(own[0].rows) != 1:
                cause = own[0].refusal or f"{own[0].label}: " + _MISSING[option]
                cells = (as_text(cell) for row in own[0].rows for cell in row.cells)
                if any(text[:1].isdigit() for text in cells):
                    raise InputError(
                        cause + " To plan without it, add " + ending(**{option: "none"})
                    )
                unused = f"{own[0].short_label}: " + _MISSING[option]
                notices.append(
                    "Not used: " + (own[0].refusal.removeprefix(own[0].folder) or unused)
                )
            return found
        own = _sheets_given(given, others, option)
        if len(own) > 1:
            own = [sheet for sheet in own if side_kind(sheet) == option] or own[:1]
        found = [table for sheet in own if (table := find(sheet, True))]
        if own and not found:
            raise InputError(own[0].refusal or f"{own[0].label}: " + _MISSING[option])
        return found

    machines = tables(
        "resources", lambda sheet, given: find_resources(sheet, given=given, chosen=chosen)
    )
    closed = tables("closed", lambda sheet, given: find_closures(sheet, given=given))
    changes = tables("changeovers", lambda sheet, _: find_changeovers(sheet))
    changes = [one for one in changes if _kind_by_name(one.sheet) == "changeovers"] or changes
    machines.sort(key=lambda one: not (one.count or one.group))
    for one, other in combinations(machines, 2):
        if not ((one.count and other.count) or (one.shifts and other.shifts)):
            continue
        first, second = one.sheet, other.sheet
        doubt = f"it and sheet {quoted(second.name)} both describe machines."
        raise ask(first.label, doubt, answers("resources", first.name, second.name))
    _check_capacity(machines, steps, given_roles)
    return SideTables(machines, closed, changes, notices, people, tools)


def _check_capacity(
    machines: Sequence[Resources], steps: Sequence[Column], chosen: Mapping[str, list[str]]
) -> None:
    """Where jobs have sizes, a "Capacity" is as likely an oven's room as a number of machines."""
    for role in OF_MACHINES:
        own = [getattr(one, role) for one in machines]
        if chosen.get(role) and not any(column and column.role for column in own):
            cause = f": no table of machines has a column {quoted(chosen[role][0])}."
            raise InputError(setting(columns=None) + cause)
    sizes = [c for c in steps if claim_in(c).role == "size" and kind_of(c) == "numbers"]
    if not sizes or any(one.holds for one in machines):
        return
    for table in machines:
        for column in filter(None, (table.count, *table.others)):
            if not column.role and machine_words.resource_role(column.header) == "capacity":
                choices = (
                    column.answer("holds", "The sizes that fit into one load"),
                    column.answer("count", "The number of such machines"),
                    column.answer("ignore", "Neither"),
                )
                raise ask(
                    table.sheet.label, f"the jobs have a {sizes[0]}. What is {column}?", choices
                )


def _staff(
    kind: str,
    others: Sequence[Sheet],
    options: TableOptions,
    steps: Sequence[Column],
    ignored: Collection[str],
) -> Staff | None:
    """The table of the people or of the tools."""

    def is_one(sheet: Sheet) -> bool:
        known = side_kind(sheet)
        is_open = known in (None, "resources") and not _kind_by_name(sheet)
        return (kind_by_cells(sheet, steps) if is_open else known) == kind

    given = options.get(kind)
    if given is None:
        named = {key(options.get(name)) for name in _MISSING if isinstance(options.get(name), str)}
        own = [s for s in others if not s.hidden and key(s.name) not in named and is_one(s)]
    else:
        own = _sheets_given(given, others, kind)
        own = list(filter(is_one, own)) or own[:1] if len(own) > 1 else own
    found = [table for sheet in own if (table := find_staff(sheet, kind, steps, ignored))]
    if given is not None and own and not found:
        raise InputError(own[0].refusal or f"{own[0].label}: found no {kind}. {FORMS[kind]}")
    if len(found) > 1:
        first, second = found[0].sheet, found[1].sheet
        doubt = f"it and {second.title} both list {kind}."
        raise ask(first.label, doubt, answers(kind, first.name, second.name))
    return next(iter(found), None)


def _sheets_given(given: Any, others: Sequence[Sheet], option: str) -> list[Sheet]:
    if isinstance(given, Mapping) and option == "changeovers":
        return [_sheet_of(given)]
    if not isinstance(given, str | os.PathLike) or Path(given).is_file():
        return with_calendars(load_sheets(given, f"the DataFrame of {option}"))[0]
    text = os.fspath(given)
    if named := [sheet for sheet in others if key(sheet.name) == key(text)]:
        return named
    if key(text) == "none":
        return []
    path, mark, name = text.rpartition("#")
    if mark and Path(path).is_file():
        return [sheet_named(load_sheets(Path(path)), name, path)]
    return load_sheets(given)


def _sheet_of(times: Mapping[Any, Any]) -> Sheet:
    """A dict `{from: {to: time}}`, or one of those for each machine, as a list."""
    if not all(isinstance(row, Mapping) for row in times.values()):
        raise InputError("changeovers must be a file, a DataFrame or a dict {from: {to: time}}.")
    sheet = Sheet("the changeovers' dict", separator=",")
    sheet.add(0, ["from", "to", "time", "machine"])
    for first, row in times.items():
        for second, value in row.items():
            by_machine = isinstance(value, Mapping)
            entries = (
                [(second, *one, first) for one in value.items()]
                if by_machine
                else [(first, second, value)]
            )
            for entry in entries:
                sheet.add(len(sheet.rows), list(map(as_text, entry)))
    return sheet
