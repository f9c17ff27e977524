"""Which machines, workers and tools each closure is for."""

from collections.abc import Collection, Iterator
from datetime import datetime

from hbmols import limits
from hbmols.io.table.cells.header_words import role_of, terms_of
from hbmols.io.table.cells.machine_words import is_named_for
from hbmols.io.table.cells.people_words import NAMED_NEEDS, is_count, is_name
from hbmols.io.table.cells.quantities import BLANKS
from hbmols.io.table.cells.sheet import Column, as_text, listed, quoted
from hbmols.io.table.cells.vocabulary import fold, is_everything
from hbmols.io.table.columns.closures import Closures
from hbmols.io.table.columns.machine_names import MachineNames
from hbmols.io.table.columns.side_tables import SideTables
from hbmols.io.table.columns.timeline import Timeline
from hbmols.io.table.shop.workforce import ToolStore, Workforce

Closure = tuple[datetime, datetime, str | None]


class Stoppages:
    """Finds the names of closures among the `working` machines, the people and the tools."""

    def __init__(
        self,
        tables: SideTables,
        machines: MachineNames,
        working: Collection[str],
        people: Workforce,
        tools: ToolStore,
    ) -> None:
        self.notices: list[str] = []
        self._tables, self._machines, self._working = tables, machines, working
        self._people, self._tools = people, tools
        self._others = people.names, tools.names
        self._listed = [one.names for one in (tables.people, tables.tools) if one]  # needed or not

    def of_table(self, table: Closures, timeline: Timeline) -> list[Closure]:
        closed: list[Closure] = []
        idle: dict[str, None] = {}
        columns = self._columns(table)
        for at, span in enumerate(table.spans(timeline)):
            column = next((one for one in columns if one.cells[at] not in BLANKS), None)
            cell = column.cells[at] if column else ""
            if column is None or (is_everything(as_text(cell)) and not self._machines.find(cell)):
                closed.append((*span, None))
                continue
            is_whole = any(names.find(cell) for names in self._others)
            for part in [as_text(cell)] if is_whole else self._machines.split(cell):
                names = self._stopped(column, at, part) if part not in idle else None
                closed += [(*span, name) for name in names or ()]
                idle |= {part: None} if names is None else {}
            if len(closed) > limits.CLOSURES:
                raise column.error(
                    at,
                    f"the closures are past the limit of {limits.CLOSURES:,}, as that of a group "
                    "counts for each of its machines. Where all stand, leave the machine empty.",
                )
        self.notices += _notices(table, idle)
        return closed

    def _columns(self, table: Closures) -> list[Column]:
        """Under "Name" can stand a holiday, or who is away."""
        known = (self._machines, *self._listed, *self._others)
        found = [one for names in known if (one := names.column_among(table.others))]
        named = [one for one in table.others if is_name(set(terms_of(one.header)))]
        if table.machines:
            return [*table.machines, *(one for one in named if one in found)]
        return found or named * is_named_for("absences", fold(table.sheet.name))

    def _stopped(self, column: Column, at: int, text: str) -> list[str] | None:
        """Those that a name stands for. None if the shop does not need it."""
        role = role_of(column.header)
        is_any = role not in NAMED_NEEDS
        if is_any and (name := self._machines.find(text)):
            return [one for one in self._machines.machines_of(name) if one in self._working]
        if role != "tool" and (name := self._people.names.find(text)):
            return self._people.able(name)
        if (is_any or role == "tool") and (name := self._tools.names.find(text)):
            return [name]
        if any(names.find(text) for names in self._listed):
            return None
        if is_any:
            is_listed = bool(self._tables.resources or (self._people.table and role != "machine"))
        else:
            is_listed = bool((self._tools if role == "tool" else self._people).table)
        guesses = (names.misspelt(text) for names in (self._machines, *self._others))
        if (guess := next(filter(None, guesses), None)) or is_listed:
            if not any(self._others):
                raise column.error(at, self._machines.unknown(text))
            cure = f"Did you mean {quoted(guess)}?" if guess else "Mend its spelling, or delete it."
            cause = f"{quoted(text)} is no machine, worker or tool of this shop."
            raise column.error(at, f"{cause} {cure}")
        return None


def _notices(table: Closures, idle: Collection[str]) -> Iterator[str]:
    yield from table.sheet.notices
    yield f"Closures: {len(table.begin.cells):,} in {table.sheet.short_label}."
    if idle:
        yield f"No step needs these, so their closures are not used: {listed(map(quoted, idle))}."
    for column in (one for one in table.others if is_count(set(terms_of(one.header)))):
        yield (
            f"A closure is for all that have its name, whatever {column} says. To close only a "
            "part of them, list that part under a name of its own."
        )
