"""The table of holidays and maintenance: from when to when, and for which machines."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta

from hbmols import limits
from hbmols.errors import InputError
from hbmols.io.table.cells import header_words, machine_words, vocabulary
from hbmols.io.table.cells.dates import is_date, parse_moment, parse_numbered
from hbmols.io.table.cells.header_words import claim_of
from hbmols.io.table.cells.quantities import BLANKS, is_clock, rough_value
from hbmols.io.table.cells.sheet import Cell, Column, Sheet, as_text, quoted
from hbmols.io.table.columns.layout import columns_of
from hbmols.io.table.columns.machine_columns import may_be_machine
from hbmols.io.table.columns.roles import filled_cells, kind_of
from hbmols.io.table.columns.timeline import Timeline

FORM = 'It needs the columns "From" and "To" with dates, and may have "Machine".'
_HEADER_WITHIN = 30
_DAY = timedelta(days=1)


@dataclass
class Closures:
    """The columns of such a table. Without `end`, each closure is one day or lasts `length`."""

    sheet: Sheet
    begin: Column
    end: Column | None
    machines: list[Column]  # or people or tools. The first that is filled counts.
    length: Column | None = None
    others: Sequence[Column] = ()

    @property
    def dates(self) -> list[Column]:
        return [self.begin, self.end] if self.end else [self.begin]

    def spans(self, timeline: Timeline) -> Iterator[tuple[datetime, datetime]]:
        """When each row's closure begins and ends."""
        if len(self.begin.cells) > limits.CLOSURES:
            raise InputError(
                f"{self.sheet.label}: {len(self.begin.cells):,} closures are past the limit of "
                f"{limits.CLOSURES:,}."
            )
        ends = self.end or self.begin
        # Databases and pandas write a plain day with the time 00:00:00.
        stamps = [c for column in self.dates for c in column.cells if c not in BLANKS]
        only_days = all(map(_is_plain_day, stamps))
        lengths = self._lengths(timeline)
        for at, first in enumerate(self.begin.cells):
            if first in BLANKS:
                raise self.begin.error(at, "the closure has no beginning. Type its date.")
            begin, timed = _date(timeline, self.begin, first)
            last = ends.cells[at] if self.end else ""
            if last in BLANKS and lengths[at] is not None:
                end = begin + (lengths[at] or _DAY)
            elif last in BLANKS and timed and begin.time() != time():
                raise ends.error(at, "the closure has no end. Type when the machine works again.")
            elif last in BLANKS:
                end = begin + _DAY
            elif is_clock(last):
                end = datetime.combine(begin, time()) + timedelta(minutes=rough_value(last))
                end += _DAY * (end <= begin)
            else:
                end, timed = _date(timeline, ends, last)
                end += _DAY * (only_days or not timed or (end == begin and end.time() == time()))
            if end <= begin:
                raise ends.error(
                    at,
                    f"the closure does not end after it begins, at {quoted(first)}. Mend one of "
                    "the two.",
                )
            assert timeline.start is not None
            if (end - timeline.start).days > 365 * limits.CALENDAR_YEARS:
                raise ends.error(
                    at,
                    f"the closure ends past the limit of {limits.CALENDAR_YEARS} years from the "
                    "plan's start. Type an earlier date, or leave out a machine that never works.",
                )
            yield begin, end

    def _lengths(self, timeline: Timeline) -> list[timedelta | None]:
        if self.length is None:
            return [None] * len(self.begin.cells)
        most = limits.CALENDAR_YEARS * 366 * 86_400
        seconds = timeline.seconds(self.length).tolist()
        return [timedelta(seconds=min(one, most)) if one > 0 else None for one in seconds]


def _date(timeline: Timeline, column: Column, cell: Cell) -> tuple[datetime, bool]:
    """Systems write 9999-12-31 for "no end", to which no day can be added."""
    when, has_time = timeline.date_of(column, cell)
    return min(when, datetime(9000, 1, 1)), has_time


def _is_plain_day(cell: Cell) -> bool:
    if isinstance(cell, datetime):
        return cell.time() == time()
    moment = parse_moment(cell) or parse_numbered(rough_value(cell))
    return moment is not None and (not moment.has_time or "00:00:00" in as_text(cell))


def find_closures(sheet: Sheet, *, given: bool = False) -> Closures | None:
    """The closures in a sheet. Unless the user has `given` it, it must hold nothing of jobs."""
    named = given or machine_words.is_named_for("closed", vocabulary.fold(sheet.name))
    if not named and _lists_working_time(sheet):
        return None
    for position, row in enumerate(sheet.rows[:_HEADER_WITHIN]):
        if any(map(is_date, row.cells)):
            if named and position == 0 and len(row.cells) == 1:  # a bare list of days
                return Closures(sheet, columns_of(sheet, [""], sheet.rows)[0], None, [])
            continue
        header = [" ".join(as_text(cell).split()) for cell in row.cells]
        titles = (vocabulary.fold(text) for text in header if len(text.split()) < 3)
        named = named or (
            len(header) < 5
            and any(machine_words.is_named_for("closed", t) for t in titles)
            and any(map(machine_words.is_day, header))
        )
        edges = set(map(machine_words.edge_of, header)) - {None}
        if len(edges) < 2 and not (named and (edges or any(map(machine_words.is_day, header)))):
            continue
        below = sheet.rows[position + 1 :]
        if len(header) == 1 and below and not any(map(is_date, below[0].cells)):
            continue  # a title
        body = [
            one for one in below if one.cells != row.cells and not _is_note(one.cells, len(header))
        ]
        if not body:
            empty = Column(sheet, 0, header[0], [], [])
            return Closures(sheet, empty, None, []) if named else None
        return _from_columns(sheet, columns_of(sheet, header, body), named=named, given=given)
    return None


def _lists_working_time(sheet: Sheet) -> bool:
    """Whether a sheet is called a calendar or the like, and says nowhere on top what is closed."""
    texts = (vocabulary.fold(as_text(cell)) for row in sheet.rows[:5] for cell in row.cells)
    is_open = machine_words.is_named_for("open", vocabulary.fold(sheet.name))
    return is_open and not any(machine_words.is_named_for("closed", text) for text in texts)


def _is_note(cells: list[Cell], width: int) -> bool:
    texts = [as_text(cell) for cell in cells if cell != ""]
    ruled = not "".join(texts).strip("-=_`")
    return ruled or (
        width > 1 and len(texts) == 1 and not is_date(texts[0]) and len(texts[0].split()) > 2
    )


def _from_columns(
    sheet: Sheet, columns: list[Column], *, named: bool, given: bool
) -> Closures | None:
    claims = {column: claim for column in columns if (claim := claim_of(column.header)).role}
    timed = sum(
        kind_of(column) == "numbers" and may_be_machine(column)
        for column in columns
        if column not in claims and not machine_words.edge_of(column.header)
    )
    if not named and (timed or {claim.role for claim in claims.values()} & {"job", "step"}):
        return None
    edges = {
        e: [c for c in columns if machine_words.edge_of(c.header) == e] for e in ("from", "to")
    }
    days = [c for c in columns if c not in edges["from"] + edges["to"] and _holds_dates(c)]
    begin = _moments(edges["from"], days[:1])
    if begin is None or not (given or _holds_dates(begin) or (named and _holds_days(begin))):
        return None
    machines = [
        column
        for column in sorted(columns, key=lambda column: claims.get(column, ("~",)))
        if machine_words.resource_role(column.header) == "machine"
        or (machine_words.resource_role(column.header) == "group" and not _is_type(column))
        or claim_of(column.header).role in ("operator", "setter", "tool")
    ]
    lengths = [
        c
        for c, claim in claims.items()
        if claim.role == "time" and c not in edges["from"] + edges["to"]
    ]
    length = lengths and replace(lengths[0], unit=header_words.unit_of(lengths[0].header))
    end = _moments(edges["to"], [])
    return Closures(sheet, begin, end, machines, None if end else length or None, columns)


def _is_type(column: Column) -> bool:
    return vocabulary.fold(column.header).split()[-1].startswith(("typ", "tipo"))


def _holds_dates(column: Column) -> bool:
    return any(map(is_date, filled_cells(column, 20)))


def _holds_days(column: Column) -> bool:
    """As a spreadsheet counts them."""
    return any(parse_numbered(rough_value(cell)) for cell in filled_cells(column, 20))


def _moments(columns: list[Column], days: list[Column]) -> Column | None:
    """One column for an edge, whose day and time of day may stand in two."""
    clocks = [c for c in columns if (own := filled_cells(c)) and all(map(is_clock, own))]
    dates = [c for c in columns if c not in clocks]
    dates = [c for c in dates if _holds_dates(c)] or days or dates
    if not dates or not clocks:
        return next(iter(dates or clocks), None)
    pairs = zip(dates[0].cells, clocks[0].cells, strict=True)
    cells: list[Cell] = [
        day if clock in BLANKS else f"{as_text(day)} {as_text(clock)}".strip()
        for day, clock in pairs
    ]
    return replace(dates[0], header=f"{dates[0].header} + {clocks[0].header}", cells=cells)
