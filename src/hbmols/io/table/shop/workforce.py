"""The people and the tools of a table's shop, and the needs that cells name."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from hbmols import limits
from hbmols.errors import InputError, located
from hbmols.io.table.cells import people_words
from hbmols.io.table.cells.quantities import SKIPPED, is_quantity, rough_value
from hbmols.io.table.cells.sheet import Cell, Column, as_text, listed, quoted
from hbmols.io.table.cells.vocabulary import NO, fold, is_placeholder, words
from hbmols.io.table.columns.machine_names import MachineNames
from hbmols.io.table.columns.resources import checked_shifts
from hbmols.io.table.columns.staff import Staff, left_aside
from hbmols.io.table.columns.status import is_tick
from hbmols.messages import ending
from hbmols.problems.shop.general.records import Worker

ANYBODY = "anybody"
_NOTHING = words("none nobody no keine keiner kein niemand aucun aucune personne ninguno nadie 0")
_ANY = words("any anybody anyone beliebig cualquiera")
_TOGETHER = re.compile(r"\s*(?:[,;+&\r\n]|\s(?:and|und|et|y)\s)\s*")
_EITHER = re.compile(r"\s*(?:[/|]|\s(?:or|oder|ou|o)\s)\s*")
_NUMBER = r"(\d{1,6}(?:\.\d{1,6})?)"
_TIMES = re.compile(rf"{_NUMBER} ?[x×] (.+)|(.+?) [x×] ?{_NUMBER}")


class Roster:
    """What people and tools share: names with counts, from a table or from the steps."""

    def __init__(self, table: Staff | None, word: str) -> None:
        self.table, self.names, self._word = table, MachineNames(), word
        self.unlisted: list[str] = []
        self._rows: list[str] = []  # the name in each row of the table
        if table:
            for at, cell in enumerate(table.name.cells):
                if cell in SKIPPED and not self._rows:
                    raise table.name.error(at, "the name is missing. Type it, or delete the row.")
                self._rows.append(self._rows[-1] if cell in SKIPPED else self._add(cell))
            for alias, name in zip(
                table.alias.cells if table.alias else (), self._rows, strict=False
            ):
                self.names.add_alias(alias, name)

    def _add(self, cell: Cell) -> str:
        """A bare number could as well be a machine's, so it gets a word before it."""
        if self.names.find(cell) is None and is_quantity(cell):
            self.names.add_alias(cell, self.names.add(f"{self._word} {as_text(cell)}"))
        return self.names.add(cell)

    def _count(self, at: int) -> int:
        column = self.table.count if self.table else None
        if column is None or (cell := column.cells[at]) in SKIPPED:
            return 1
        if people_words.is_unlimited(as_text(cell), set(fold(as_text(cell)).split())):
            return limits.COUNT
        value = rough_value(cell)
        if not is_quantity(cell) or not 0 <= value <= limits.COUNT or value % 1:
            cure = f"Type a whole number up to {limits.COUNT:,}."
            raise column.error(at, f"{quoted(cell)} is no count. {cure}")
        return int(value)

    def _entries(self, shifts: list[str], details: Iterable[Column]) -> dict[tuple[str, str], int]:
        """Counts by name and shifts. Rows add up, unless they list more `details` of the same."""
        sums: Counter[tuple[Cell, ...]] = Counter()
        for at, row in enumerate(zip(self._rows, shifts, *(c.cells for c in details), strict=True)):
            is_continued = self.table and self.table.name.cells[at] in SKIPPED
            sums[row] += 0 if is_continued and row in sums else self._count(at)
        counts: dict[Any, int] = {}
        for row, count in sums.items():
            counts[row[:2]] = min(limits.COUNT, max(count, counts.get(row[:2], 0)))
        return counts

    def _parts(self, cell: Cell) -> Iterator[tuple[list[str], float]]:
        """Each need of a cell, as the names to choose from and an amount."""
        text = " ".join(filter(None, as_text(cell).split(" ")))
        if cell in SKIPPED or (fold(text) in _NOTHING and not self.names.find(text)):
            return
        for part in [text] if self.names.find(text) else filter(None, _TOGETHER.split(text)):
            amount = 1.0
            if not self.names.find(part) and (times := _TIMES.fullmatch(part)):
                part, amount = times[2] or times[3], float(times[1] or times[4])
            is_one = self.names.find(part) or not self.table or is_placeholder(part)
            yield [part] if is_one else list(filter(None, _EITHER.split(part))) or [part], amount

    def _known(self, column: Column, cell: Cell, name: str, refusal: str) -> str:
        """The shop's spelling. Without a `refusal`, a new name counts once, unless it is a slip."""
        if found := self.names.find(name):
            return found
        at, table = column.cells.index(cell), self.table
        if is_placeholder(name):
            raise column.error(at, f"{quoted(name)} is no name. Type one, or leave the cell empty.")
        guess = table and self.names.misspelt(
            name, (n for n in self.names if n not in self.unlisted)
        )
        if table and (guess or refusal):
            cause = refusal or f"{quoted(name)} is not"
            cure = f"Did you mean {quoted(guess)}? Otherwise add" if guess else "Add"
            raise column.error(at, f"{cause} in {table.sheet.label}. {cure} it there.")
        self.unlisted.append(self._add(name))
        return self.unlisted[-1]

    def notices(self) -> Iterator[str]:
        if table := self.table:
            yield from table.sheet.notices
            yield f"{table.kind.title()}: {len(set(self._rows)):,} in {table.sheet.short_label}."
            if aside := list(left_aside(table)):
                yield (
                    f"Not planned, in {table.sheet.short_label}: {listed(aside)}. A number of "
                    'them is headed "Count". To say who or what is away, use ' + ending(closed=None)
                )
        if self.unlisted:
            lead = f"Not in {table.sheet.short_label}, so each" if table else "Each of these"
            yield f"{lead} counts once: {listed(map(quoted, self.unlisted))}."


class ToolStore(Roster):
    def __init__(self, table: Staff | None) -> None:
        super().__init__(table, "Tool")
        self._needed: set[str] = set()

    def needs(self, column: Column, cell: Cell) -> dict[str, float]:
        found: dict[str, float] = {}
        for (name, *others), amount in self._parts(cell):
            if any(map(self.names.find, (name, *others))) and others:
                raise column.error_at(
                    cell, "is a choice of tools. List them under one name, with their count."
                )
            found[self._known(column, cell, "/".join([name, *others]), "")] = amount
        self._needed.update(found)
        return found

    def tools(self) -> dict[str, int]:
        listed_ones = self._entries([""] * len(self._rows), self._machines())
        counts = {name: count for (name, _), count in listed_ones.items()}
        if self.table and self.unlisted and self._needed <= set(self.unlisted):
            raise InputError(
                f"{self.table.sheet.label} names none of the steps' tools, which are "
                f"{listed(map(quoted, self.unlisted))}. Spell them alike, or add "
                + ending(tools="none")
            )
        counts |= dict.fromkeys(self.unlisted, 1)
        with located(self.table.sheet.label if self.table else "the steps"):
            limits.check_most("tools", len(counts), limits.TOOLS)
        return counts

    def _machines(self) -> list[Column]:
        """A tool may have a row for each machine that it fits. Numbered copies add up."""
        others = self.table.others if self.table else ()
        return [one for one in others if not people_words.is_name(set(fold(one.header).split()))]


class Workforce(Roster):
    def __init__(self, table: Staff | None, shifts: str | None) -> None:
        super().__init__(table, "Worker")
        self._usual = shifts or ""
        self._skills: dict[str, dict[str, None]] = {name: {} for name in self._rows}
        self._counts: dict[tuple[str, str], int] = {}
        self.together: list[Cell] = []  # cells in which only a comma says that all are needed
        if table is None:
            return
        rows = range(len(self._rows))
        own = [checked_shifts(table.shifts, at) if table.shifts else "" for at in rows]
        for at in (at for at in rows if table.name.cells[at] in SKIPPED and not own[at]):
            own[at] = own[at - 1]
        self._counts = self._entries(own, [*table.skills, *table.marks])
        with located(table.sheet.label):
            limits.check_most("workers", len(self._counts), limits.WORKERS)
        for at, name in enumerate(self._rows):
            skills = [s for column in table.skills for s in _skills_in(column.cells[at])]
            skills += [skill for column, skill in table.marks.items() if _is_marked(column, at)]
            self._skills[name] |= dict.fromkeys(map(self.names.add, skills))

    @property
    def has_shifts(self) -> bool:
        return any(shifts for _, shifts in self._counts)

    def is_worker(self, name: str) -> bool:
        return name in self._skills or name in self.unlisted

    def able(self, need: str) -> list[str]:
        own = [name for name, skills in self._skills.items() if need == name or need in skills]
        return own or [need]

    def count(self, need: str) -> int:
        able = self.able(need)
        return sum(n for (name, _), n in self._counts.items() if name in able) or 1

    def anybody(self) -> str:
        return self._either(list(self._skills), ANYBODY)

    def _either(self, needs: list[str], name: str = "") -> str:
        """One need for whoever can meet any of these."""
        if len(needs) == 1:
            return needs[0]
        skill = self.names.add(name or " or ".join(needs))
        for worker in {one for need in needs for one in self.able(need)}:
            self._skills.setdefault(worker, {})[skill] = None
        return skill

    def needs(self, column: Column, cell: Cell, people: float | None = None) -> dict[str, float]:
        """Of several names, `people` are needed. With no such number, all are."""
        if self.table and fold(as_text(cell)) in _ANY and not self.names.find(cell):
            return {self.anybody(): 1 if people is None else people}
        found = {
            self._either([self._checked(column, cell, name) for name in names]): amount
            for names, amount in self._parts(cell)
        }
        if people is None or (len(found) > 1 and people == sum(found.values())):
            is_unclear = people is None and len(found) > 1 and "," in as_text(cell)
            self.together += [cell] * is_unclear
            return found
        if len(found) > 1 and column.role == "skill":
            return dict.fromkeys(found, people)
        return {self._either(list(found)): people} if found else {}

    def _checked(self, column: Column, cell: Cell, name: str) -> str:
        if column.role == "skill":
            return self._known(column, cell, name, f"nobody has the skill {quoted(name)}")
        refusal = "" if column.is_chosen else f"{quoted(name)} is no worker and no skill"
        return self._known(column, cell, name, refusal)

    def people(self) -> list[Worker]:
        counts = self._counts | {(name, ""): 1 for name in self.unlisted}
        return [
            Worker(
                name,
                count=count,
                shifts=shifts or self._usual or None,
                skills=[skill for skill in self._skills.get(name, ()) if skill != name],
            )
            for (name, shifts), count in counts.items()
        ]

    def notices(self) -> Iterator[str]:
        yield from super().notices()
        endless = [quoted(one.name) for one in self.people() if not one.shifts]
        if self.has_shifts and endless:
            yield f"With no shifts, these are there day and night: {listed(endless)}."
        if self.together:
            cells = listed(map(quoted, self.together), 4)
            yield f'All of these are needed at once: {cells}. For a choice, put "or" between them.'


def _skills_in(cell: Cell) -> list[str]:
    """A skill such as "Cut & bend" counts as a whole too, since a step may name it so."""
    if cell in SKIPPED or fold(as_text(cell)) in _NOTHING:
        return []
    wholes = filter(None, re.split(r"\s*[,;|\r\n]\s*", as_text(cell).strip("[]{}")))
    parts = ([one, *(p for t in _TOGETHER.split(one) for p in _EITHER.split(t))] for one in wholes)
    return [part.strip("'\"") for own in parts for part in own if part.strip("'\"")]


def _is_marked(column: Column, at: int) -> bool:
    """Any level above 0 counts."""
    cell = column.cells[at]
    if is_quantity(cell):
        return rough_value(cell) > 0
    if is_tick(cell):
        return True
    if cell in SKIPPED or fold(as_text(cell)) in NO:
        return False
    raise InputError(
        f'{column.place(at)}: {quoted(cell)} is no mark. Type "x" for a skill that the person has, '
        "or leave the cell empty."
    )
