"""The times between the jobs' families, for every machine or for each."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from hbmols import limits
from hbmols.errors import InputError, ask, located
from hbmols.io.table.cells import header_words
from hbmols.io.table.cells.quantities import BLANKS, SKIPPED, decimal_mark
from hbmols.io.table.cells.sheet import Cell, Column, Sheet, as_text, listed, quoted
from hbmols.io.table.cells.vocabulary import fold, is_everything, key
from hbmols.io.table.columns.changeovers import Changeovers
from hbmols.io.table.columns.machine_names import MachineNames
from hbmols.io.table.columns.timeline import Timeline
from hbmols.io.table.options import answers

# {from: {to: time}}, by the names of the families.
Times = dict[str, dict[str, float]]
NO_FAMILY = "(none)"
_ANY = "*"
_CURE = "Type the time alone, or 0 if there is no changeover."


def family_names(column: Column) -> list[str]:
    """Each family as it was first spelt."""
    spellings: dict[str, str] = {}
    names = {
        cell: spellings.setdefault(key(cell), as_text(cell) or NO_FAMILY)
        for cell in dict.fromkeys(column.cells)
    }
    return [names[cell] for cell in column.cells]


def check_tables(sheet: Sheet, tables: int, families: int) -> None:
    """Refuse too many times before they are made, since a short list can stand for them all."""
    with located(sheet.label):
        limits.check_changeovers(tables, families)


class ChangeoverTimes:
    """Reads tables of changeovers for the families of a column."""

    def __init__(
        self, family: Column, names: MachineNames, timeline: Timeline, decimal: str | None
    ) -> None:
        self.notices: list[str] = []
        self._tables = 0
        self._family, self._names, self._timeline, self._decimal = family, names, timeline, decimal
        self._cells = {key(cell): cell for cell in reversed(dict.fromkeys(family.cells))}
        self._spelt = {key(c): as_text(self._cells[key(c)]) or NO_FAMILY for c in set(family.cells)}
        if len(self._cells) > limits.FAMILIES:
            raise InputError(
                f"{family.sheet.label}: {len(self._cells):,} families in {family} are past the "
                f"limit of {limits.FAMILIES:,}."
            )

    def by_machine(self, tables: Sequence[Changeovers]) -> dict[str | None, Times]:
        """The times by machine or group. Those under None are for every other machine."""
        own = [table.machine_in_title(self._names) for table in tables]
        if len(tables) > 1 and (None in own or len(set(own)) < len(own)):
            names = [table.sheet.name for table in tables]
            doubt = (
                f"it and sheet {quoted(names[1])} both hold changeovers. If each is for one "
                "machine, name each sheet after its machine."
            )
            raise ask(tables[0].sheet.label, doubt, answers("changeovers", *names))
        found: dict[str | None, Times] = {}
        for table, machine in zip(tables, own, strict=True):
            self._check_families(table)
            self._note_slips(table)
            table.machine = table.machine or self._names.column_among(table.others)
            read = self._read(table, machine)
            found |= read
            source, target = ("column", "row") if table.is_turned else ("row", "column")
            way = f", from the {source}'s family to the {target}'s" * (table.after is None)
            where = f", on {listed(filter(None, read))} only" * (None not in read and bool(read))
            self.notices += [
                *table.sheet.notices,
                f"Changeovers: {table.sheet.short_label}{way}{where}.",
            ]
            if table.unit and self._timeline.unit is None:
                self.notices.append(f"The changeovers are in {table.unit}, so all times must be.")
        return found

    def _check_families(self, table: Changeovers) -> None:
        known = table.families
        missing = [cell for name, cell in self._cells.items() if name not in known][::-1]
        if not missing or any(map(is_everything, known)):
            return
        loose = {fold(name).replace(" ", "") for name in known if name not in self._cells}
        slips = [c for c in missing if fold(as_text(c)).replace(" ", "") in loose]
        slips += [
            c
            for c in missing[:50]
            if self._names.misspelt(as_text(c), set(known) - set(self._cells))
        ]
        if table.after is not None and not slips and len(missing) < len(self._cells):
            names = listed((quoted(self._spelt[key(cell)]) for cell in missing), 6)
            self.notices.append(f"These families are in no changeover, and take none: {names}.")
            return
        cell = (slips or missing)[0]
        if cell in BLANKS:
            cause = "the family is empty, and changeovers go by family. Fill it in."
            raise self._family.error(self._family.cells.index(cell), cause)
        raise self._family.error_at(
            cell,
            f"is missing from the changeovers in {table.sheet.label}, which have {listed(known)}. "
            "Add its times, or mend its spelling.",
        )

    def _note_slips(self, table: Changeovers) -> None:
        """A list may hold families that no job has today, and a slip in one row looks the same."""
        unused = sorted(set(table.families) - set(self._cells))[:50]
        if slips := [quoted(name) for name in unused if self._names.misspelt(name, self._cells)]:
            self.notices.append(
                f"No job has these families, so their changeovers are not used: {listed(slips)}. "
                "Check their spelling."
            )

    def _read(self, table: Changeovers, machine: str | None) -> dict[str | None, Times]:
        places: dict[str | None, dict[tuple[str, str], tuple[Column, int]]] = {}
        for name, pair, column, at in self._entries(table, machine):
            own = places.setdefault(name, {})
            earlier, position = own.setdefault(pair, (column, at))
            if earlier.cells[position] != column.cells[at] or (position != at and not table.after):
                raise column.error(at, "this pair of families comes twice. Delete one.")
        self._tables += len(places)
        check_tables(table.sheet, self._tables, len(self._spelt))
        columns = dict.fromkeys(column for own in places.values() for column, _ in own.values())
        mark = decimal_mark(columns, self._decimal) or self._timeline.mark
        values = {column: self._values(table, column, mark) for column in columns}
        found: dict[str | None, Times] = {}
        for name, own in places.items():
            if table.after is None:
                self._check_whole(table, own)
            times = found[name] = {spelt: {} for spelt in self._spelt.values()}
            # A pair that is spelt out counts before one with "any".
            for pair in sorted(own, key=lambda pair: -pair.count(_ANY)):
                column, at = own[pair]
                time = values[column][at]
                is_used = pair[0] != pair[1] and all(map(self._meant, pair))
                if time != time and is_used and column.cells[at] not in BLANKS:
                    cause = "could mean no time, or a change that is not allowed"
                    cure = "Type 0 for the one, and a long time for the other."
                    raise column.error(at, f"{quoted(column.cells[at])} {cause}. {cure}")
                if (
                    time != time
                    and table.after
                    and len(columns) == 1
                    and column.cells[at] == ""
                    and pair[0] != pair[1]
                ):
                    raise column.error(at, f"the time is missing. {_CURE}")
                for a in self._meant(pair[0]):
                    for b in self._meant(pair[1]):
                        if a != b or _ANY not in pair:
                            times[a][b] = time if time == time else 0.0
        return found

    def _meant(self, name: str) -> list[str]:
        if name in self._spelt:
            return [self._spelt[name]]
        return list(self._spelt.values()) if name == _ANY else []

    def _entries(
        self, table: Changeovers, machine: str | None
    ) -> Iterator[tuple[str | None, tuple[str, str], Column, int]]:
        """Each time's machine, its pair of families, and where it stands."""
        columns = table.time_columns(self._names) if table.after else dict.fromkeys(table.values)
        machines = self._machines(table) if table.machine else [[machine]] * len(table.before.cells)
        sources, turned = self._keys(table.before.cells), table.is_turned
        for column, own in columns.items():
            targets = self._keys(
                table.after.cells if table.after else [column.header] * len(sources)
            )
            for at, pair in enumerate(zip(sources, targets, strict=True)):
                if all(pair):
                    for name in [own] if own else machines[at]:
                        yield name, (pair[1], pair[0]) if turned else pair, column, at
                elif table.after and column.cells[at] not in BLANKS and any(pair):
                    raise (table.after if pair[0] else table.before).error(
                        at, 'the family is missing. Type it, or "*" for any family.'
                    )

    def _keys(self, cells: Sequence[Cell]) -> list[str]:
        keys = {cell: key(cell) for cell in set(cells)}
        keys |= {
            c: _ANY for c, name in keys.items() if is_everything(name) and name not in self._cells
        }
        return [keys[cell] for cell in cells]

    def _machines(self, table: Changeovers) -> list[list[str | None]]:
        """The machines of each row. In stacked matrices, a block's first row names its machine."""
        column = table.machine
        assert column is not None
        found: dict[Cell, list[str | None]] = {}
        idle = []
        for cell in dict.fromkeys(column.cells):
            if cell in BLANKS or (is_everything(as_text(cell)) and not self._names.find(cell)):
                found[cell] = [None]
                continue
            parts = self._names.split(cell)
            found[cell] = [name for part in parts if (name := self._names.find(part))]
            idle += [(cell, part) for part in parts if not self._names.find(part)]
        for cell, part in idle[:50]:
            if self._names.misspelt(part) or not any(found.values()):
                raise column.error(column.cells.index(cell), self._names.unknown(part))
        if idle:
            unknown = listed(quoted(part) for _, part in idle)
            self.notices.append(
                f"No step runs on these, so their changeovers are not used: {unknown}."
            )
        rows = [found[cell] for cell in column.cells]
        for at in range(1, len(rows) * (table.after is None)):
            rows[at] = rows[at - 1] if column.cells[at] == "" else rows[at]
        return rows

    def _values(self, table: Changeovers, column: Column, mark: str | None) -> list[float]:
        cells = ["-" if cell in SKIPPED or cell in ("x", "X") else cell for cell in column.cells]
        unit = (table.after and header_words.unit_of(column.header)) or table.unit
        if unit and self._timeline.unit is None:
            table.unit, unit = unit, None
        return self._timeline.durations(replace(column, cells=cells), unit, mark, _CURE).tolist()

    def _check_whole(
        self, table: Changeovers, places: dict[tuple[str, str], tuple[Column, int]]
    ) -> None:
        """A gap in a matrix is more often forgotten than meant."""
        names = list(self._cells)[::-1]
        for before in names:
            for after in names:
                column, at = places.get((before, after), (None, 0))
                if before != after and (column is None or column.cells[at] == ""):
                    cause = (
                        f"the time from {quoted(self._spelt[before])} to "
                        f"{quoted(self._spelt[after])} is missing. "
                        "Add it, as 0 if there is no changeover."
                    )
                    raise (
                        column.error(at, cause)
                        if column
                        else InputError(f"{table.sheet.label}: {cause}")
                    )
