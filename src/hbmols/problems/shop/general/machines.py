"""The machines of a general shop as users state them: groups, calendars and changeovers."""

import math
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from itertools import islice, takewhile
from typing import Any

import numpy as np

from hbmols import limits
from hbmols.errors import InputError, located, quoted, suggest
from hbmols.problems.base import check_distinct
from hbmols.problems.numbers import Floats, Integers, checked_number
from hbmols.problems.shop.calendar import Calendar, Span
from hbmols.problems.shop.general.records import Closure, Records, Weekly, Worker
from hbmols.problems.shop.shifts import DAY, WEEK, parse_shifts
from hbmols.problems.shop.workshop import SECONDS_IN

# A machine's working times in the plan's first week, and its closures, in seconds from the start.
Hours = tuple[tuple[Span, ...], tuple[Span, ...]]

_ALWAYS = ((0, WEEK),)
_WINDOWS = "shifts and closures in all calendars"


class Machines:
    """The machines' names, and the numbers that a name or a group stands for."""

    def __init__(
        self,
        listed: Sequence[str] | None,
        groups: Mapping[str, Sequence[str]] | None,
        used: Iterable[str],
        optional: bool = False,
    ) -> None:
        if isinstance(listed, str) or not isinstance(listed, Iterable | None):
            raise InputError('machines must be a list of names, such as ["Saw", "Oven"].')
        if not isinstance(groups, Mapping | None) or not all(
            isinstance(names, Iterable) for names in (groups or {}).values()
        ):
            raise InputError('groups must be like {"Saw": ["Saw 1", "Saw 2"]}.')
        members = {
            str(group): [names] if isinstance(names, str) else list(map(str, names))
            for group, names in (groups or {}).items()
        }
        if listed is None:
            listed = list(dict.fromkeys(one for name in used for one in members.get(name, [name])))
            listed = list(dict.fromkeys([*listed, *(m for own in members.values() for m in own)]))
        self.names = tuple(map(str, listed))
        check_distinct("machine", self.names)
        check = limits.check_most if optional else limits.check_count
        check("machines", len(self.names), limits.SHOP_MACHINES)
        self._numbers = {name: [number] for number, name in enumerate(self.names)}
        self._single = frozenset(self.names)
        grouped = {g: [self.numbers(name)[0] for name in own] for g, own in members.items()}
        self._numbers = grouped | self._numbers  # a name that is both means the machine

    def __contains__(self, name: object) -> bool:
        return str(name) in self._numbers

    def numbers(self, name: object) -> list[int]:
        if str(name) not in self._numbers:
            raise InputError(
                f"there is no machine {quoted(str(name))}. {suggest(str(name), self._numbers)}"
            )
        return self._numbers[str(name)]

    def spread(self, by_name: Mapping[Any, Any]) -> dict[int, Any]:
        """Values by machine. That of a machine counts before that of its group."""
        if len(by_name) == 1:
            ((name, value),) = by_name.items()
            return dict.fromkeys(self.numbers(name), value)
        pairs = sorted(by_name.items(), key=lambda pair: str(pair[0]) in self._single)
        return {number: value for name, value in pairs for number in self.numbers(name)}


def working_hours(
    machines: Machines, records: Records, workers: Sequence[Worker] = (), tools: Sequence[str] = ()
) -> list[Hours | None]:
    """Those of each machine, then of each worker and each tool; None where it never stops."""
    shifts, closed, unit, start = records.shifts, records.closed, records.unit, records.start
    if not isinstance(shifts, str | Mapping | None):
        raise InputError('shifts must be a text like "Mon-Fri 06:00-22:00", or a dict of those.')
    if not isinstance(closed, Iterable | None):
        raise InputError("closed must be a list of (from, to), or of (from, to, machine).")
    closed, everyone = [] if closed is None else list(closed), range(len(machines.names))
    names = [*machines.names, *(worker.name for worker in workers), *tools]
    if not shifts and not closed and not any(worker.shifts for worker in workers):
        return [None] * len(names)
    if start is None or unit is None:
        raise InputError(
            "shifts and closures need the plan's start and a unit, such as "
            'start=datetime(2027, 3, 1, 6, 0) and unit="minutes".'
        )
    offset = _seconds_into_week(start)
    weekly: dict[int, tuple[Span, ...]] = {}
    texts = (
        machines.spread(shifts) if isinstance(shifts, Mapping) else dict.fromkeys(everyone, shifts)
    )
    texts |= {number: worker.shifts for number, worker in enumerate(workers, len(everyone))}
    for machine, text in texts.items():
        if text:
            with located(
                f"{'machine' if machine in everyone else 'worker'} {quoted(names[machine])}"
            ):
                spans = text.spans if isinstance(text, Weekly) else parse_shifts(str(text))
                weekly[machine] = tuple((a - offset, b - offset) for a, b in spans)
    limits.check_most("closures", len(closed), limits.CLOSURES)
    own: dict[int | None, list[Span]] = {}
    others: dict[str, list[int]] = {}
    for number in range(len(everyone), len(names)):
        others.setdefault(names[number], []).append(number)
    for number, closure in enumerate(closed):
        with located(f"closed[{number}]"):
            (begin, end), name = _closure(closure, start, SECONDS_IN[unit])
            for key in [None] if name is None else _closed_ones(str(name), machines, others):
                if max(begin, 0) < end:  # what is past must not make the ticks finer
                    own.setdefault(key, []).append((max(begin, 0), end))
    common = own.get(None, [])
    first_tool = len(names) - len(tools)
    stated = [(weekly.get(number), tuple(own.get(number, ()))) for number in range(first_tool)]
    distinct = set(stated)
    # The least that `build_calendars` would count, before each machine gets the common closures.
    limits.check_most(_WINDOWS, len(distinct) * len(common), limits.WINDOWS)
    hours = {
        (week, spans): (week or _ALWAYS, (*common, *spans)) if week or common or spans else None
        for week, spans in distinct
    }
    of_tools = (tuple(own.get(number, ())) for number in range(first_tool, len(names)))
    return [*(hours[one] for one in stated), *((_ALWAYS, one) if one else None for one in of_tools)]


def _closed_ones(name: str, machines: Machines, others: Mapping[str, list[int]]) -> list[int]:
    if others and name not in others and name not in machines:
        cure = suggest(name, [*machines.names, *others])
        raise InputError(f"there is no machine, worker or tool {quoted(name)}. {cure}")
    is_machine = name in machines or name not in others
    return [*(machines.numbers(name) if is_machine else ()), *others.get(name, ())]


def stated_hours(
    names: Sequence[str], hours: Sequence[Hours | None], start: datetime, tools: int = 0
) -> tuple[list[Weekly | None], list[Closure]]:
    """The inverse of `working_hours`: the shifts of each, and closures, that give these hours."""
    offset, first_tool = _seconds_into_week(start), len(names) - tools
    shifts = [one and Weekly([(a + offset, b + offset) for a, b in one[0]]) for one in hours]
    columns = zip(*(one[1] if one else () for one in hours[:first_tool]), strict=False)
    common = [spans[0] for spans in takewhile(lambda spans: len(set(spans)) == 1, columns)]
    closed: list[tuple[Span, str | None]] = [(span, None) for span in common]
    own = {
        name: one[1][len(common) * (number < first_tool) :]
        for number, (name, one) in enumerate(zip(names, hours, strict=True))
        if one
    }
    closed += [(span, name) for name, spans in own.items() for span in spans]
    second = timedelta(seconds=1)
    return shifts, [(start + a * second, start + b * second, name) for (a, b), name in closed]


def _seconds_into_week(start: datetime) -> int:
    return start.weekday() * DAY - _seconds_until(start.date(), start)


def closure_notices(records: Records) -> tuple[str, ...]:
    """Calendars count whole seconds, and a closure that is given as numbers may be finer."""
    edges = (edge for closure in records.closed or () for edge in closure[:2])
    unit = SECONDS_IN[records.unit or "seconds"]
    seconds = (float(edge) * unit for edge in edges if not isinstance(edge, date))
    is_rounded = any(abs(one - round(one)) > 1e-6 for one in seconds)
    return ("The closures were rounded to whole seconds.",) * is_rounded


def _closure(closure: Any, start: datetime, unit: int) -> tuple[Span, object]:
    if not isinstance(closure, tuple | list) or len(closure) not in (2, 3):
        raise InputError("a closure is (from, to), or (from, to, machine).")
    edges = []
    for is_end, moment in enumerate(closure[:2]):
        if isinstance(moment, date) and moment == moment:  # pandas' NaT is a date too
            whole_day = not isinstance(moment, datetime)
            edges.append(_seconds_until(moment, start) + DAY * (is_end and whole_day))
        else:
            edges.append(round(checked_number("the time", moment, signed=True) * unit))
    if edges[1] < edges[0]:
        raise InputError("it ends before it begins.")
    if edges[1] > limits.CALENDAR_YEARS * 366 * DAY:
        raise InputError(
            f"it ends past the limit of {limits.CALENDAR_YEARS} years from the plan's start. "
            "Leave out a machine that never works."
        )
    return (edges[0], edges[1]), closure[2] if len(closure) == 3 else None


def _seconds_until(moment: date, start: datetime) -> int:
    """On the clock of the plan's start."""
    if not isinstance(moment, datetime):
        moment = datetime.combine(moment, time())
    elif moment.tzinfo and start.tzinfo:
        moment = moment.astimezone(start.tzinfo)
    return round((moment.replace(tzinfo=None) - start.replace(tzinfo=None)).total_seconds())


def calendar_scale(hours: Iterable[Hours | None], unit: str | None) -> int:
    """The ticks a unit that put every edge of the calendars on a tick."""
    edges = {edge for one in set(hours) if one for spans in one for span in spans for edge in span}
    return SECONDS_IN[unit] // math.gcd(SECONDS_IN[unit], *edges) if unit else 1


def build_calendars(
    hours: Sequence[Hours | None], unit: str | None, scale: int
) -> tuple[Calendar | None, ...]:
    seconds = SECONDS_IN[unit] if unit else 1

    def ticks(spans: Iterable[Span]) -> list[Span]:
        return [(a * scale // seconds, b * scale // seconds) for a, b in spans]

    distinct = [one for one in set(hours) if one]
    windows = sum(
        len(weekly) * (2 + max((b for _, b in closed), default=0) // WEEK) + len(closed)
        for weekly, closed in distinct
    )
    limits.check_most(_WINDOWS, windows, limits.WINDOWS)
    made = {
        one: Calendar(ticks(one[0]), ticks(one[1]), WEEK * scale // seconds) for one in distinct
    }
    return tuple(one and made[one] for one in hours)


def changeover_tables(
    machines: Machines, changeovers: Any, families: Sequence[str]
) -> tuple[Integers, Floats]:
    """Each machine's index into the tables, and the tables [table, from, to]."""
    count, everyone = max(1, len(families)), range(len(machines.names))
    changeovers = _as_dict(changeovers)
    if changeovers and not families:
        raise InputError("changeovers go by family, and the jobs have none.")
    cells = [cell for row in changeovers.values() for cell in islice(_as_dict(row).values(), 1)]
    if not cells:
        changeovers = {}
    by_machine = any(isinstance(cell, Mapping) for cell in cells)
    own = machines.spread(changeovers) if by_machine else dict.fromkeys(everyone, changeovers)
    stated = {id(own[machine]): own[machine] for machine in sorted(own)}
    distinct = {key: rows for key, table in stated.items() if (rows := _as_dict(table))}
    limits.check_changeovers(len(distinct), count)
    index = {name: number for number, name in enumerate(families)}
    tables = np.zeros((len(distinct) + 1, count, count))
    named: set[str] = set()
    for matrix, table in zip(tables[1:], distinct.values(), strict=True):
        for a, row in table.items():
            for b, value in _as_dict(row).items():
                named.update((str(a), str(b)))
                if str(a) in index and str(b) in index:
                    name = f'the changeover from "{a}" to "{b}"'
                    matrix[index[str(a)], index[str(b)]] = checked_number(name, value)
    if named and named.isdisjoint(index):
        raise InputError(
            f"the changeovers name none of the jobs' families, such as {families[0]!r}."
        )
    places = {key: number for number, key in enumerate(distinct, start=1)}
    return np.array([places.get(id(own.get(machine)), 0) for machine in everyone]), tables


def _as_dict(table: Any) -> Mapping[Any, Any]:
    if hasattr(table, "columns") and hasattr(table, "to_dict"):
        return table.to_dict("index")  # a DataFrame goes by its labels
    if table is not None and not isinstance(table, Mapping):
        raise InputError(
            "changeovers must be like {from: {to: time}}, or {machine: {from: {to: time}}}."
        )
    return table or {}
