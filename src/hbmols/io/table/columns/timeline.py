"""Times, due dates and release dates on one scale: a unit, counted from the start of the plan."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta

import numpy as np

from hbmols.errors import InputError, ask, suggest
from hbmols.io.table.cells.dates import Moment, is_date, parse_moment, parse_numbered
from hbmols.io.table.cells.quantities import (
    BLANKS,
    SKIPPED,
    decimal_mark,
    is_clock,
    read_quantity,
    rough_value,
)
from hbmols.io.table.cells.sheet import Cell, Column, as_text, quoted
from hbmols.io.table.cells.vocabulary import UNITS, fold, split_unit
from hbmols.io.table.options import TableOptions, answers
from hbmols.messages import ending, setting
from hbmols.problems.numbers import Floats
from hbmols.problems.shop.workshop import SECONDS_IN

_TYPE_A_TIME = "Type the time alone, such as 12 or 1:30, or leave the cell empty."
_TYPE_A_DATE = "Type a number, or a date such as 2026-03-02 14:00, or leave the cell empty."
_WHICH_UNIT = "What do the plain numbers count?"
_UNITS = answers("unit", "minutes", "hours", "seconds", "days")
_DAY = 86_400


def ask_start(place: str, cause: str) -> InputError:
    doubt = f"{cause} When does the plan start?"
    return ask(place, doubt, answers("start", f"{date.today()} 06:00"), free=True)


def ask_unit(place: str, cause: str) -> InputError:
    return ask(place, f"{cause} {_WHICH_UNIT}", _UNITS)


def _unit_of(column: Column) -> str | None:
    return column.unit or split_unit(column.header)[1]


class Timeline:
    """The unit and the start of a table, and its cells counted in them.

    Args:
        durations: The columns of the machines.
        moments: The columns of the due and the release dates.
        options: The user's unit, start, decimal mark and order of day and month.
        closures: The columns of the closures' dates, which share that order.
    """

    def __init__(
        self,
        durations: Sequence[Column],
        moments: Sequence[Column],
        options: TableOptions,
        closures: Sequence[Column] = (),
    ) -> None:
        self.notices: list[str] = []
        self._options = options
        self._label = durations[0].sheet.label
        self.mark = decimal_mark([*durations, *moments], options["decimal"])
        dated = [
            (column, cell)
            for column in (*moments, *closures)
            for cell in dict.fromkeys(column.cells)
            if is_date(cell)
        ]
        self._day_first = self._find_order(dated)
        self._origin = self._find_start(dated)
        self.start = self._origin and self._origin.replace(tzinfo=None)
        self.unit = self._find_unit(durations, moments)
        self._clock_offset = self._find_clock_offset(moments)

    @property
    def shown(self) -> dict[str, str]:
        """The options that today's cells settle, and tomorrow's may not."""
        dates = {True: "day-first", False: "month-first", None: None}[self._day_first]
        own = {"dates": dates, "decimal": {",": "comma", ".": "point"}.get(self.mark or "")}
        return {name: value for name, value in own.items() if value}

    def times(self, machine: Column) -> Floats:
        """A machine's times in the plan's unit, with NaN for an empty cell."""
        return self.durations(machine, _unit_of(machine), self.mark, _TYPE_A_TIME)

    def seconds(self, column: Column) -> Floats:
        """A column of lengths in seconds, with NaN for an empty cell."""
        return self.times(column) * SECONDS_IN[self.unit or "seconds"]

    def durations(self, column: Column, unit: str | None, mark: str | None, cure: str) -> Floats:
        """The same for any column, whose plain numbers count `unit` if it is given."""
        values = dict.fromkeys(column.cells, np.nan)
        for cell in values:
            if cell not in BLANKS:
                values[cell] = self._in_unit(column, cell, unit, mark, cure)
                if values[cell] < 0:
                    raise column.error_at(cell, "is negative. Type a time of 0 or more.")
        return np.array([values[cell] for cell in column.cells])

    def moments(self, column: Column, *, due: bool) -> Floats:
        """A column of due or release dates since the start, with NaN for an empty cell."""
        unit = _unit_of(column)
        numbered = self._numbered_dates(column)
        dates = {
            cell: (self._settle(column, cell, moment), moment.has_time)
            for cell in dict.fromkeys(column.cells)
            if (moment := parse_moment(cell) or numbered.get(cell))
        }
        # Databases and pandas write a plain day with the time 00:00.
        only_days = all(when.time() == time() for when, _ in dates.values())
        values = dict.fromkeys(column.cells, np.nan)
        for cell in values:
            if cell in dates:
                when, has_time = dates[cell]
                whole_day = (only_days and "24:00" not in as_text(cell)) or not has_time
                if whole_day:
                    meaning = "the end of that day" if due else "the start of that day"
                    self._note(f"In {column}, a date with no time of day means {meaning}.")
                seconds = self._since_start(when) + _DAY * (whole_day and due)
                values[cell] = self._from_seconds(seconds)
            elif cell not in BLANKS:
                if dates and not is_clock(cell) and as_text(cell).isdecimal():
                    self._note(f"In {column}, a plain number counts {self.unit} from the start.")
                values[cell] = self._in_unit(column, cell, unit, self.mark, _TYPE_A_DATE)
                if is_clock(cell):
                    values[cell] -= self._from_seconds(self._clock_offset)
        return np.array([values[cell] for cell in column.cells])

    def date_of(self, column: Column, cell: Cell) -> tuple[datetime, bool]:
        """A cell's date by the clock on the wall, and whether it has a time of day."""
        moment = parse_moment(cell) or parse_numbered(rough_value(cell))
        if moment is None:
            raise column.error_at(cell, "is not a date. Type it as 2026-03-02 or 2026-03-02 14:00.")
        return self._settle(column, cell, moment).replace(tzinfo=None), moment.has_time

    def _numbered_dates(self, column: Column) -> dict[Cell, Moment]:
        """The dates of a column that holds them as numbers, known by being all near the start."""
        cells = [cell for cell in dict.fromkeys(column.cells) if cell not in BLANKS]
        found = {cell: moment for cell in cells if (moment := parse_numbered(rough_value(cell)))}
        # In seconds, numbers of that size are ordinary due times.
        if not self.start or self.unit == "seconds" or not 0 < len(found) == len(cells):
            return {}
        days = [moment.day_first for moment in found.values() if moment.day_first]
        if max(abs(day - self.start).days for day in days) > 366:
            return {}
        self._note(
            f"The numbers in {column} are taken as dates: {as_text(cells[0])} is {days[0].date()}."
        )
        return found

    def _note(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)

    def _from_seconds(self, seconds: float) -> float:
        return seconds / SECONDS_IN[self.unit or "seconds"]

    def _since_start(self, when: datetime) -> float:
        """Seconds by the clock on the wall, unless both moments name their time zones."""
        assert self._origin is not None
        if when.tzinfo and not self._origin.tzinfo:
            self._note("Time zones are left aside: each date counts as its clock shows it.")
        if when.tzinfo and self._origin.tzinfo:
            return round((when - self._origin).total_seconds())
        span = when.replace(tzinfo=None) - self._origin.replace(tzinfo=None)
        return round(span.total_seconds())

    def _in_unit(
        self, column: Column, cell: Cell, unit: str | None, mark: str | None, cure: str
    ) -> float:
        value, is_duration = read_quantity(column, cell, mark, cure)
        if not is_duration and unit in (None, self.unit):
            return value
        if self.unit is None:
            raise column.ask_at(cell, f"has a unit, and the times have none. {_WHICH_UNIT}", _UNITS)
        if not is_duration:
            return self._from_seconds(value * SECONDS_IN[unit or self.unit])
        if isinstance(cell, str) and cell.count(":") == 1:
            if "seconds" in (unit, self.unit) or "mm:ss" in column.header.lower():
                raise column.error_at(
                    cell, "could count hours or minutes. Type all three parts, such as 0:01:30."
                )
            self._note("A time such as 1:30 is 1 hour and 30 minutes.")
        return self._from_seconds(value)

    def _find_order(self, dated: list[tuple[Column, Cell]]) -> bool | None:
        """Whether days stand before months, if the user says so or some date shows it."""
        if self._options["dates"]:
            return self._options["dates"] == "day-first"
        start = self._options["start"]
        shown: dict[bool, str] = {}
        for cell in [cell for _, cell in dated] + ([start] if isinstance(start, str) else []):
            moment = parse_moment(cell)
            if moment and not moment.dotted and bool(moment.day_first) != bool(moment.month_first):
                shown.setdefault(bool(moment.day_first), quoted(cell))
        if len(shown) > 1:
            raise InputError(
                f"{self._label}: {shown[True]} has the day first, and {shown[False]} the month. "
                "Type all dates in one way, such as 2026-03-02."
            )
        for day_first, example in shown.items():
            self._note(f"Dates have the {'day' if day_first else 'month'} first, as in {example}.")
        return next(iter(shown), None)

    def _settle(self, column: Column | None, cell: Cell, moment: Moment) -> datetime:
        """The one reading of a date of the table or, with no column, of the start."""
        day_first = True if moment.dotted and not self._options["dates"] else self._day_first
        when = moment.month_first if day_first is False else moment.day_first
        if moment.day_first == moment.month_first or day_first is not None:
            if when and moment.dotted and day_first:
                self._note("Dates with dots have the day first.")
            if when:
                return when
            cause = "is no date of the calendar. Type it as year, month and day: 2026-03-02."
            if column:
                raise column.error_at(cell, cause)
            raise InputError(setting(start=as_text(cell)) + f" {cause}")
        place = column.place(column.cells.index(cell)) if column else "the start"
        raise ask(place, f"{quoted(cell)} could have the day or the month first.", answers("dates"))

    def _find_start(self, dated: list[tuple[Column, Cell]]) -> datetime | None:
        start = self._options["start"]
        if start is None and dated:
            column, cell = dated[0]
            place = column.place(column.cells.index(cell))
            raise ask_start(place, f"{quoted(cell)} is a calendar date.")
        if start is None:
            return None
        cell = start if isinstance(start, date) else str(start).strip()
        moment = parse_moment(cell)
        typed = setting(start=str(start))
        if moment is None:
            raise InputError(typed + ' is not a date. Type it as "2026-03-02 06:00".')
        origin = self._settle(None, cell, moment)
        if not 1900 < origin.year < 3000:
            raise InputError(typed + f" is in the year {origin.year}. Check the date.")
        return origin

    def _find_unit(self, durations: Sequence[Column], moments: Sequence[Column]) -> str | None:
        """The user's unit, or that of the headers, or minutes if every cell has its own."""
        if (typed := self._options["unit"]) is not None:
            if fold(str(typed)) not in UNITS:
                raise InputError(f'"{typed}" is not a unit. {suggest(str(typed), SECONDS_IN)}')
            return UNITS[fold(str(typed))]
        headed = {c: unit for c in (*durations, *moments) if (unit := _unit_of(c))}
        plain, with_unit = [], []
        for column in (*durations, *moments):
            cells = [c for c in dict.fromkeys(column.cells) if c not in SKIPPED and not is_date(c)]
            cure = _TYPE_A_DATE if column in moments else _TYPE_A_TIME
            parsed = [(cell, read_quantity(column, cell, self.mark, cure)) for cell in cells]
            with_unit += [(column, cell) for cell, one in parsed if one.is_duration][:1]
            if column not in headed and any(one.value and not one.is_duration for _, one in parsed):
                plain.append(column)
        units = sorted(set(headed.values()), key=SECONDS_IN.__getitem__)
        # Hours or days over some columns alone may well mark them as the exception.
        partly = units not in ([], ["minutes"]) and any(column in plain for column in durations)
        if partly or (plain and len(units) > 1):
            raise ask_unit(
                self._label, f"{next(iter(headed))} has a unit, and {plain[0]} has none."
            )
        if any(column in headed for column in durations) or (units and plain):
            return units[0]
        if plain and with_unit:
            column, cell = with_unit[0]
            raise column.ask_at(cell, f"stands among plain numbers. {_WHICH_UNIT}", _UNITS)
        if plain and self.start:
            raise ask_unit(self._label, "a plan with a start needs a unit.")
        return "minutes" if with_unit or self.start or units else None

    def _find_clock_offset(self, moments: Sequence[Column]) -> float:
        """The start's time of day in seconds, if due dates such as 14:00 are times of that day."""
        cells = [c for column in moments for c in dict.fromkeys(column.cells) if c not in BLANKS]
        clocks = [cell for cell in cells if is_clock(cell)]
        if not clocks:
            return 0
        start = self.start or datetime.min
        offset = (start - datetime.combine(start, time())).total_seconds()
        spans = any(isinstance(cell, timedelta) or rough_value(cell) > 24 * 60 for cell in cells)
        if self.start and not spans and min(map(rough_value, clocks)) * 60 >= offset:
            self._note(f"A due or release time such as {quoted(clocks[0])} is on the first day.")
            return offset
        self._note(
            f"A due or release time such as {quoted(clocks[0])} is that long after the start. "
            "For a time of day, type its date too and add " + ending(start=None)
        )
        return 0
