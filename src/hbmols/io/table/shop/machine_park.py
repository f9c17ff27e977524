"""The machines of a table's shop, with what the side tables say of them."""

from collections.abc import Collection, Iterable, Iterator, Set
from typing import Any

from hbmols.errors import InputError, located
from hbmols.io.table.cells.sheet import Column, listed, quoted
from hbmols.io.table.columns.machine_names import MachineNames
from hbmols.io.table.columns.side_tables import SideTables
from hbmols.io.table.columns.timeline import Timeline, ask_start
from hbmols.io.table.options import TableOptions
from hbmols.io.table.shop.changeover_times import ChangeoverTimes, Times, check_tables
from hbmols.io.table.shop.stoppages import Stoppages
from hbmols.io.table.shop.workforce import ToolStore, Workforce
from hbmols.messages import ending, setting
from hbmols.problems.shop.shifts import parse_shifts


class MachinePark:
    """Collects the machines that steps name, and then gives `JobShop` its arguments."""

    def __init__(self, tables: SideTables, options: TableOptions, planned: Set[str]) -> None:
        """`planned` are the roles that the steps have of operators, tools, sizes and the like."""
        self.tables, self.names, self.notices = tables, MachineNames(), list(tables.notices)
        self._options = options
        self._own_shifts: dict[str, str] = {}
        for table in tables.resources:
            self._own_shifts |= table.register(self.names)
            self.notices += [
                *table.sheet.notices,
                f"Machines: {table.sheet.short_label}.",
                *table.notices,
            ]
        self._listed = list(self.names)
        self._efficiency: dict[str, float] = {}
        self.speeds: dict[str, float] = {}
        self.speed_column = next((one.speed for one in tables.resources if one.speed), None)
        self.unlimited = [name for one in tables.resources for name in one.unlimited(self.names)]
        self.ovens: dict[str, float] = {}
        for table in tables.resources:
            if table.holds:
                self.ovens |= table.by_machine(table.holds, self.names, options["decimal"])
            if table.efficiency:
                self._efficiency |= table.by_machine(
                    table.efficiency, self.names, options["decimal"]
                )
                self.notices.append(f"Each machine's times are divided by its {table.efficiency}.")
            if table.speed and table.speed is self.speed_column:
                self.speeds = table.by_machine(table.speed, self.names, options["decimal"])
        # Beside real ovens, or where every job has the size 1, a room of 1 is any machine's.
        is_plain = "size" not in planned or max(self.ovens.values(), default=0) > 1
        self.ovens = {
            name: room
            for name, room in self.ovens.items()
            if not (room == 1 and is_plain) and name not in self.unlimited
        }
        has_people = bool(planned & {"operator", "skill", "setter", "people"})
        self.people = Workforce(tables.people if has_people else None, options["shifts"])
        self.tools = ToolStore(tables.tools if "tool" in planned else None)
        if (shifts := options["shifts"]) is not None:
            with located(setting(shifts=None)):
                parse_shifts(str(shifts))
        if options["start"] is None and self.has_calendar:
            dated = [
                *(t.sheet for t in tables.resources if t.shifts),
                *(t.sheet for t in tables.closures),
                *(t.sheet for t in [tables.people] if t),
            ]
            place = dated[0].label if shifts is None else "the shifts"
            raise ask_start(place, "a calendar needs the plan's start.")

    @property
    def has_calendar(self) -> bool:
        closes = any(table.begin.cells for table in self.tables.closures)
        has_shifts = bool(self._own_shifts) or self.people.has_shifts
        return self._options["shifts"] is not None or has_shifts or closes

    @property
    def has_speeds(self) -> bool:
        return bool(self.speeds)

    def efficiency(self, machine: str) -> float:
        return self._efficiency.get(machine, 1)

    def at_own_pace(self, times: dict[str, float]) -> dict[str, float]:
        """A step's times by the machines' efficiency. A group whose machines differ is split."""
        if not self._efficiency:
            return times
        paced: dict[str, float] = {}
        for name, time in times.items():
            own = {
                one: round(time / self.efficiency(one), 9) for one in self.names.machines_of(name)
            }
            paced |= own if len(set(own.values())) > 1 else {name: next(iter(own.values()))}
        return paced

    @property
    def dates(self) -> list[Column]:
        return [column for table in self.tables.closures for column in table.dates]

    def changeovers(self, family: Column, timeline: Timeline) -> dict[str | None, Times]:
        """By machine or group. Those under None are for every other machine."""
        reader = ChangeoverTimes(family, self.names, timeline, self._options["decimal"])
        times = reader.by_machine(self.tables.changeovers)
        self.notices += reader.notices
        return times

    def arguments(
        self, used: Iterable[str], changeovers: dict[str | None, Times], timeline: Timeline
    ) -> dict[str, Any]:
        """Those of `JobShop` beside the jobs, for steps that name these machines and groups."""
        used = list(filter(None, used))
        working = dict.fromkeys(one for name in used for one in self.names.machines_of(name))
        self._check_listed(used, working)
        self.notices += self._resource_notices(working)
        working = {name: None for name in working if name not in self.unlimited}
        used = [name for name in used if self.names.machines_of(name)[0] in working]
        # A line keeps the order of its columns.
        ordered = [name for name in self._listed if name in working] if self.names.groups else []
        machines = list(dict.fromkeys([*ordered, *working]))
        shifts = {name: self._own_shifts.get(name, self._options["shifts"]) for name in machines}
        if any(shifts.values()) and (endless := [quoted(m) for m in machines if not shifts[m]]):
            self.notices.append(f"With no shifts, these work day and night: {listed(endless)}.")
        stoppages = Stoppages(self.tables, self.names, working, self.people, self.tools)
        closed = [one for t in self.tables.closures for one in stoppages.of_table(t, timeline)]
        self.notices += stoppages.notices
        return {
            "machines": machines,
            "groups": {name: self.names.groups[name] for name in used if name in self.names.groups},
            "changeovers": self._by_machine(changeovers, machines),
            "shifts": shifts if any(shifts.values()) else None,
            "closed": closed,
            "people": self.people.people() or None,
            "tools": self.tools.tools() or None,
            "ovens": {name: room for name, room in self.ovens.items() if name in working} or None,
            "unit": timeline.unit,
            "start": timeline.start,
        }

    def _resource_notices(self, working: Collection[str]) -> Iterator[str]:
        if free := [quoted(name) for name in self.unlimited if name in working]:
            yield (
                f"Any number of steps run at once on {listed(free)}, by the clock and without "
                "shifts or closures."
            )
        lists = (
            (self.tables.people, self.people, "Operator"),
            (self.tables.tools, self.tools, "Tool"),
        )
        for table, roster, header in lists:
            yield from roster.notices()
            if table and roster.table is None:
                yield (
                    f"Not used, since no step needs its {table.kind}: {table.sheet.short_label}. "
                    f'Give the steps a column "{header}".'
                )

    def _check_listed(self, used: list[str], working: Collection[str]) -> None:
        """A slip in a name would make a machine of its own, with no shifts."""
        if not self.tables.resources:
            return
        listed_names, resources = set(self._listed), self.tables.resources[0]
        strangers = [name for name in used if name not in listed_names]
        if used and len(strangers) == len(used) and resources.says_something:
            raise InputError(
                f"{resources.sheet.label} names none of the jobs' machines, which are "
                f"{listed(map(quoted, used))}. Spell them alike, or add " + ending(resources="none")
            )
        if strangers:
            self.notices.append(
                f"Not in {resources.sheet.short_label}, so each is taken as one machine: "
                f"{listed(map(quoted, strangers))}."
            )
        idle = [n for n in self._listed if n not in working and n not in self.names.groups]
        if idle:
            self.notices.append(f"No step can run on {listed(map(quoted, idle))}.")

    def is_listed(self, name: str) -> bool:
        return name in self._listed

    def add_machine(self, column: Column, position: int | None, name: str) -> str:
        """The shop's name for a machine in a cell or, with no position, in a header."""
        if not self.names.find(name) and (guess := self.names.misspelt(name, self._listed)):
            cause = (
                f"{quoted(name)} is not in {self.tables.resources[0].sheet.label}. Did you mean "
                f"{quoted(guess)}? If it is another machine, add a row for it there."
            )
            if position is None:
                raise InputError(f"{column.sheet.label}: the column {cause}")
            raise column.error(position, cause)
        return self.names.add(name)

    def _by_machine(self, times: dict[str | None, Times], machines: list[str]) -> dict[str, Times]:
        """A machine's own pairs count before its group's, and those before everyone's."""
        layers: dict[str, list[str | None]] = {name: [None] * (None in times) for name in machines}
        for name in sorted(filter(None, times), key=lambda name: name not in self.names.groups):
            for machine in self.names.machines_of(name):
                layers.get(machine, []).append(name)
        merged: dict[tuple[str | None, ...], Times] = {}
        distinct = set(map(tuple, layers.values())) - {()}
        if distinct:
            families = len(next(iter(times.values())))
            check_tables(self.tables.changeovers[0].sheet, len(distinct), families)
        for own in distinct:
            merged[own] = {
                before: {b: time for name in own for b, time in times[name][before].items()}
                for before in times[own[0]]
            }
        return {machine: merged[tuple(own)] for machine, own in layers.items() if own}
