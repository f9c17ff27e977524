"""Collects each table's part and each column's role, as the reader finds them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from hbmols.io.table.cells.sheet import Column, Sheet, letters
from hbmols.io.table.columns.layout import Table, table_in
from hbmols.io.table.columns.roles import Roles
from hbmols.io.table.columns.side_tables import SideTables
from hbmols.io.table.reading import ColumnReading, TableReading

_ROWS_SHOWN = 260  # enough for the header and some samples


class Findings:
    """A table is known by its label, and a column by that and its header."""

    def __init__(self) -> None:
        self.shown: dict[str, str] = {}
        self._sheets: dict[str, Sheet] = {}
        self._parts: dict[str, str] = {}
        self._columns: dict[str, list[Column]] = {}
        self._roles: dict[tuple[str, str], tuple[str | None, str]] = {}

    def add_sheets(self, sheets: Iterable[Sheet]) -> None:
        self._sheets |= {s.label: s for s in sheets if s.label not in self._sheets and s.rows}

    def add_parts(self, sheets: Iterable[Sheet], part: str) -> None:
        for sheet in sheets:
            self.add_sheets([sheet])
            self._parts[sheet.label] = part

    def add_table(self, table: Table) -> None:
        """The table of the times, and those that are joined to it."""
        main = "routes" if table.of_products else "operations" if table.of_steps else "jobs"
        self._parts |= table.parts | {table.sheet.label: main}
        if not any(one.headers or one.sheet is not table.sheet for one in table.columns):
            self._columns[table.sheet.label] = table.columns
        for key, own in table.keys:
            self._add(key, "key", f"its cells are in {own} of {own.sheet.title}")
            self._add(own, "key", f"its cells are in {key} of {key.sheet.title}")
        for column, role in table.used.items():
            self._add(column, role, column.evidence)

    def add_roles(self, roles: Roles) -> None:
        self.shown |= roles.shown
        for column, reason in roles.unused.items():
            self._add(column, None, reason.value)
        uses = {one: role for role in roles.named for one in roles.all_of(role)}
        uses |= dict.fromkeys(roles.machines, "time")
        uses |= dict.fromkeys(roles.setups.values(), "setup")
        uses |= dict.fromkeys(roles.unit_columns.values(), "unit")
        for column, role in uses.items():
            self._add(column, role, column.evidence)

    def add_side_tables(self, side: SideTables) -> None:
        for one in side.resources:
            named = {"machine": [one.machine, one.alias], "group": [one.group]}
            named |= {"count": [one.count], "shifts": [one.shifts]}
            named |= {"efficiency": [one.efficiency], "speed": [one.speed], "holds": [one.holds]}
            self._add_side(one.sheet, "machines", named)
        for staff in filter(None, (side.people, side.tools)):
            named = {"name": [staff.name, staff.alias], "count": [staff.count]}
            named |= {"shifts": [staff.shifts], "skills": [*staff.skills], "skill": [*staff.marks]}
            self._add_side(staff.sheet, staff.kind, named)
        for closed in side.closures:
            named = {"from": [closed.begin], "to": [closed.end], "length": [closed.length]}
            self._add_side(closed.sheet, "closures", named | {"machine": [*closed.machines]})
        for changes in side.changeovers:
            named = {"from": [changes.before], "to": [changes.after], "machine": [changes.machine]}
            self._add_side(changes.sheet, "changeovers", named | {"time": [*changes.values]})

    def _add_side(self, sheet: Sheet, part: str, named: Mapping[str, list[Column | None]]) -> None:
        self.add_parts([sheet], part)
        for role, columns in named.items():
            for column in filter(None, columns):
                self._add(column, role, column.evidence)

    def _add(self, column: Column, role: str | None, evidence: str) -> None:
        """A column that the reader has put together speaks for those that it is made of."""
        headers = set(column.headers or [column.handle, *column.header.split(" + ")])
        for header in headers if column.index >= 0 else ():
            place = (column.sheet.label, header)
            if role or place not in self._roles:
                self._roles[place] = role, evidence

    def tables(self) -> list[TableReading]:
        return [
            TableReading(label, self._parts.get(label), [*map(self._read, self._own(sheet))])
            for label, sheet in self._sheets.items()
            if label in self._parts or not sheet.hidden
        ]

    def _own(self, sheet: Sheet) -> list[Column]:
        if sheet.label in self._columns:
            return self._columns[sheet.label]
        table = table_in(replace(sheet, rows=sheet.rows[:_ROWS_SHOWN]))
        return table.columns if table else []

    def _read(self, column: Column) -> ColumnReading:
        role, evidence = self._roles.get((column.sheet.label, column.handle), (None, ""))
        return ColumnReading(column.header, letters(column.index), role, evidence, column.samples)
