"""The table of machines: their groups, how many there are of each, and their shifts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from hbmols import limits
from hbmols.errors import InputError
from hbmols.io.table.cells import header_words, machine_words, people_words, vocabulary
from hbmols.io.table.cells.header_words import FACTS, claim_of, role_of
from hbmols.io.table.cells.people_words import CONSTRAINTS, NAMED_NEEDS
from hbmols.io.table.cells.quantities import BLANKS, is_quantity, rough_value
from hbmols.io.table.cells.sheet import Cell, Column, Sheet, as_text, listed, quoted
from hbmols.io.table.cells.vocabulary import key
from hbmols.io.table.columns.amounts import read_shares
from hbmols.io.table.columns.layout import columns_of
from hbmols.io.table.columns.machine_names import MachineNames
from hbmols.io.table.columns.roles import filled_cells, kind_of
from hbmols.io.table.columns.shift_columns import shifts_column
from hbmols.messages import ending
from hbmols.problems.shop.shifts import parse_shifts

FORM = (
    'It needs a column "Machine", and any of "Group", "Count" and "Shifts". '
    "For hours that all machines share, use " + ending(shifts=None)
)
_HEADER_WITHIN = 30
_MOST_ROWS = 2 * limits.SHOP_MACHINES
_MOST_HEADER_WORDS = 8
_LEAST_PERCENT = 10  # a smaller efficiency with no sign is a factor
_MOST_FOR_CAPACITY = 5  # a larger one may well be hours a day


@dataclass
class Resources:
    """The columns of such a table."""

    sheet: Sheet
    machine: Column
    group: Column | None
    count: Column | None
    shifts: Column | None
    others: list[Column]
    alias: Column | None = None  # such as the machine's number beside its name
    notices: list[str] = field(default_factory=list)
    efficiency: Column | None = None
    speed: Column | None = None  # in pieces for a unit of time
    ignored: Sequence[Column] = ()  # by the user
    holds: Column | None = None  # the room in an oven

    @property
    def says_something(self) -> bool:
        return bool(
            self.group or self.count or self.shifts or self.efficiency or self.speed or self.holds
        )

    def unlimited(self, names: MachineNames) -> list[str]:
        """Those that take any number of steps at once."""
        counts = self.count.cells if self.count else ()
        pairs = zip(self.machine.cells, counts, strict=False)
        return [names.add(cell) for cell, count in pairs if _is_unlimited(count)]

    def register(self, names: MachineNames) -> dict[str, str]:
        """Add the machines and groups to `names`, and give each machine's own shifts."""
        shifts: dict[str, list[str]] = {}
        members: dict[str, list[str]] = {}
        counts: dict[str, int] = {}
        for at, cell in enumerate(self.machine.cells):
            if cell in BLANKS:
                raise self.machine.error(
                    at, "the machine has no name. Type one, or delete the row."
                )
            name, count = names.add(cell), self._count(at)
            if counts.setdefault(name, count) != count:
                raise self.machine.error(at, f"{quoted(name)} has another count above. Keep one.")
            if len(names) + count > 2 * limits.SHOP_MACHINES:
                limit = f"{limits.SHOP_MACHINES:,}"
                raise self.machine.error(at, f"the machines are past the limit of {limit}.")
            own = [names.add(f"{name} {n}") for n in range(1, count + 1)] if count > 1 else [name]
            if count > 1:
                members[name] = list(own)
            own = names.groups.get(name, own)  # of another sheet
            if self.group and self.group.cells[at] not in BLANKS:
                for group in names.split(self.group.cells[at]):
                    members.setdefault(names.add(group), []).extend(own)
            if self.shifts and (text := checked_shifts(self.shifts, at)):
                for machine in own:
                    shifts.setdefault(machine, []).append(text)
        for alias, cell in zip(
            self.alias.cells if self.alias else (), self.machine.cells, strict=False
        ):
            names.add_alias(alias, names.add(cell))
        for group, own in members.items():
            if set(own) == {group}:
                continue
            if counts.get(group) == 1:
                self.notices.append(
                    f"{quoted(group)} names a group and a machine, and is taken as the machine."
                )
            else:
                names.groups[group] = list(dict.fromkeys(own))
        return {machine: "; ".join(dict.fromkeys(texts)) for machine, texts in shifts.items()}

    def by_machine(
        self, column: Column, names: MachineNames, decimal: str | None
    ) -> dict[str, float]:
        """Each machine's efficiency, speed or room. An efficiency of 50 % is 0.5."""
        found: dict[str, float] = {}
        for at, value in enumerate(read_shares(column, decimal).tolist()):
            if value == 0 and column is not self.holds:
                raise column.error(at, "with 0, the machine never finishes. Type more, or nothing.")
            is_plain = not as_text(column.cells[at]).endswith("%")
            if column is self.efficiency and is_plain and value >= _LEAST_PERCENT:
                value /= 100
            if value > 0:
                found |= dict.fromkeys(names.machines_of(names.add(self.machine.cells[at])), value)
        return found

    def _count(self, at: int) -> int:
        if self.count is None or (cell := self.count.cells[at]) in BLANKS or _is_unlimited(cell):
            return 1
        value = rough_value(cell)
        if is_quantity(cell) and value == 0:
            raise self.count.error(
                at,
                f"with a count of 0, {quoted(self.machine.cells[at])} never works. Type 1 or "
                "more. For a machine that is down, say until when with " + ending(closed=None),
            )
        if not 1 <= value <= limits.SHOP_MACHINES or value % 1:
            raise self.count.error(
                at,
                f"{quoted(cell)} is no count of machines. "
                f"Type a whole number from 1 to {limits.SHOP_MACHINES:,}, or unlimited.",
            )
        return int(value)


def _is_unlimited(cell: Cell) -> bool:
    return people_words.is_unlimited(as_text(cell), set(vocabulary.fold(as_text(cell)).split()))


def checked_shifts(column: Column, at: int) -> str:
    if (cell := column.cells[at]) in BLANKS:
        return ""
    try:
        parse_shifts(as_text(cell))
    except InputError as error:
        without = ending(columns={"ignore": column.header.split(" + ")})
        raise column.error(at, f"{error} To plan without them, add " + without) from None
    return as_text(cell)


def find_resources(
    sheet: Sheet, *, given: bool = False, chosen: Mapping[str, str] | None = None
) -> Resources | None:
    """The machines in a sheet. Unless the user has `given` it, it must hold nothing of jobs.

    `chosen` has the roles that the user gives, by the keys of their headers.
    """
    chosen = chosen or {}
    named = given or machine_words.is_named_for("resources", vocabulary.fold(sheet.name))
    for position, row in enumerate(sheet.rows[:_HEADER_WITHIN]):
        header = [" ".join(as_text(cell).split()) for cell in row.cells]
        roles = {machine_words.resource_role(text) for text in header} - {None}
        if not (roles & {"machine", "group"} or (named and roles)):
            continue
        body = [one for one in sheet.rows[position + 1 :] if one.cells != row.cells]
        is_title = len(header) - header.count("") < 2 and any(
            len(r.cells) > len(header) for r in body[:3]
        )
        if is_title or not body:
            continue
        if not named and len(header) == 2 and len(header[1].split()) > _MOST_HEADER_WORDS:
            continue  # a line of a glossary, which explains the word "Machine"
        if not given and len(body) > _MOST_ROWS and "job" in map(role_of, header):
            return None  # as below, without building the columns of a long table
        if len(header) > 1:
            body = [one for one in body if not is_note(one.cells)]
        columns = columns_of(sheet, header, body) if body else []
        kept = [one for one in columns if chosen.get(key(one.header)) != "ignore"]
        for column in (one for one in kept if key(one.header) in chosen):
            column.role, column.evidence = chosen[key(column.header)], "you said so"
        found = _from_columns(sheet, _one_machine_a_row(kept)) if kept else None
        if found:
            found.ignored = [one for one in columns if one not in kept]
        if found is None or given:
            return found
        claims = {role_of(one.header) for one in found.others} - {"", *FACTS, *CONSTRAINTS}
        if (
            not named
            and any(kind_of(one) == "dates" for one in found.others)
            and found.machine.repeats
        ):
            return None  # a log, or a calendar with a row for each day
        # A list of machines may say at which stage each works.
        of_jobs = {"job"} if named and _is_distinct(found.machine) else {"job", "step"}
        if claims & of_jobs or not (named or claims <= {"status", "machine", "rate"}):
            return None
        is_headed = any(role_of(c.header) == "machine" for c in (found.machine, found.group) if c)
        if not named and not is_headed and not found.shifts:
            return None
        # A list of machines has each once, and leads with them.
        listing = _is_distinct(found.machine) and all(
            found.machine.index < one.index for one in found.others
        )
        is_turned = sum(kind_of(one) == "numbers" for one in found.others) > 2
        return found if named or found.says_something or (listing and not is_turned) else None
    return None


def is_note(cells: Sequence[Cell]) -> bool:
    first = next(as_text(cell) for cell in cells if cell != "")
    return vocabulary.is_total(first) or (not first.strip("-=_`") and set(cells) <= {first, ""})


def _from_columns(sheet: Sheet, columns: list[Column]) -> Resources | None:
    by_role: dict[str | None, list[Column]] = {}
    for column in columns:
        if filled_cells(column, 1):
            by_role.setdefault(
                column.role or machine_words.resource_role(column.header), []
            ).append(column)
    machines = sorted(by_role.get("machine", []), key=lambda c: claim_of(c.header))
    groups, counts = by_role.get("group", []), by_role.get("count", [])
    # Under "Work centre" and "Machines" stand names and their counts.
    if (
        machines
        and machines[0] is not columns[0]
        and _is_plural(machines[0])
        and all(map(_is_small, machines[0].cells))
    ):
        counts = [machines.pop(0), *counts]
    groups = groups or [one for one in machines[1:] if header_words.is_centre(one.header)]
    # In French, "Nombre" is a count, and in Spanish a name.
    spare = [*by_role.get(None, []), *(c for c in counts if not is_quantity(filled_cells(c)[0]))]
    names = [column for column in spare if column is columns[0] or _is_name(column)]
    members = [one for one in reversed(names) if _is_name(one) and _is_distinct(one)]
    if (
        len(machines) == 1
        and header_words.is_centre(machines[0].header)
        and machines[0].repeats
        and members
        and not by_role.get("shifts")
    ):
        machines, groups = members, machines  # a list of machines, each with its work centre
    if not (machine := next(iter(machines or names or groups), None)):
        return None
    notices = []
    counts = [one for one in counts if one is not machine]
    for capacity in [] if counts else by_role.get("capacity", []):
        bare = len(vocabulary.fold(capacity.header).split()) == 1
        if bare and all(
            _is_small(c, _MOST_FOR_CAPACITY) or _is_unlimited(c) for c in capacity.cells
        ):
            counts = [capacity]
            notices.append(f"{capacity} is taken as the number of machines.")
    shifts, parts = shifts_column(by_role.get("shifts", []), columns)
    group = next((one for one in groups if one is not machine), None)
    count = next(iter(counts), None)
    alias = next((c for c in machines if c not in (machine, group) and _is_distinct(c)), None)
    if alias and all(map(is_quantity, machine.cells)):
        machine, alias = alias, machine
    efficiency, speed, holds = (
        next(iter(by_role.get(role, ())), None) for role in ("efficiency", "speed", "holds")
    )
    parts += filter(None, (efficiency, speed, holds))
    others = [
        c for c in columns if c not in (machine, alias, group, count, *parts) and filled_cells(c, 1)
    ]
    if needs := [one for one in others if role_of(one.header) in (*NAMED_NEEDS, "people")]:
        notices.append(
            f"Not planned as needs, in {sheet.short_label}: {listed(needs)}. For that, give the "
            "steps such a column."
        )
    if numbers := [one for one in others if _would_matter(one) and one not in needs]:
        notices.append(
            f"Not planned, in {sheet.short_label}: {listed(numbers)}. "
            'To plan with one, head it "Count", "Holds", "Efficiency" or "Pieces per hour". '
            "For a machine that is down, use " + ending(closed=None)
        )
    return Resources(
        sheet, machine, group, count, shifts, others, alias, notices, efficiency, speed, holds=holds
    )


def _would_matter(column: Column) -> bool:
    return kind_of(column) in ("numbers", "dates") or role_of(column.header) == "status"


def _is_distinct(column: Column) -> bool:
    return len(set(column.cells) - BLANKS) == len(column.cells)


def _one_machine_a_row(columns: list[Column]) -> list[Column]:
    """Beside a group, a cell under "Machines" may list its members."""
    roles = [machine_words.resource_role(column.header) for column in columns]
    for column, role in zip(columns, roles, strict=True):
        if (
            role == "machine"
            and _is_plural(column)
            and column is not columns[0]
            and kind_of(column) == "text"
        ):
            members = [MachineNames().split(cell) or [""] for cell in column.cells]
            rows = [at for at, own in enumerate(members) for _ in own]
            spread = [one.take(rows) for one in columns]
            spread[columns.index(column)].cells = [name for own in members for name in own]
            return spread
    return columns


def _is_plural(column: Column) -> bool:
    return vocabulary.fold(column.header).endswith(("s", "en"))


def _is_small(cell: Cell, most: int = 99) -> bool:
    return cell in BLANKS or (is_quantity(cell) and rough_value(cell) in range(most + 1))


def _is_name(column: Column) -> bool:
    return vocabulary.fold(column.header) in ("name", "nom", "nombre", "id", "code", "stage")
