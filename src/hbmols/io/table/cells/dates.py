"""Calendar dates as people type them: 2026-03-02 14:00, 2.3.26, 3/2/2026 2 pm, 2 March 2026."""

import re
import unicodedata
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from hbmols.io.table.cells.sheet import Cell

_MONTH_NAMES = (
    "january januar janvier enero",
    "february februar fevrier febrero",
    "march marz maerz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august aout agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember decembre diciembre",
)
_WEEKDAY = re.compile(r"^(?:mo|tu|we|th|fr|sa|su|di|mi|do|so|lu|ma|me|je|ve|ju|vi)[a-z]*\.?,? ")
_TIME = re.compile(
    r"(?<=\d)(?:t|,? (?:at |um |a |a las |- )?)(\d{1,2})"
    r"(?:(?:[:h](\d\d)(?::(\d\d))?|h)(?: ?([ap])\.? ?m\.?)?| ?([ap])\.? ?m\.?)(?: ?uhr| ?h)?$"
)
_YEAR_FIRST = re.compile(r"(\d{4})([-/.])(\d{1,2})\2(\d{1,2})")
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)")
_DAY = r"(?P<day>\d{1,2})(?:st|nd|rd|th|er)?"
_MONTH = r"(?P<month>[a-z]{3,})"
_GAP = r"(?:[-/., ]{1,2}(?:de |of )?)"
_NAMED = tuple(
    re.compile(rf"{first}{_GAP}?{second}{_GAP}(?P<year>\d{{4}}|\d\d)")
    for first, second in ((_DAY, _MONTH), (_MONTH, _DAY))
)


class Moment(NamedTuple):
    """A date as read with the day first and with the month first. One that cannot be is None."""

    day_first: datetime | None
    month_first: datetime | None
    has_time: bool
    dotted: bool = False  # 02.03.2026: those who write dots put the day first


def is_date(cell: Cell) -> bool:
    """Whether a cell is written as a date, even as one that does not exist."""
    return parse_moment(cell) is not None


@lru_cache(maxsize=2**14)
def _parse_text(cell: str) -> Moment | None:
    if re.match(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d", cell):
        with suppress(ValueError):
            moment = datetime.fromisoformat(cell.removesuffix(" UTC"))
            return Moment(moment, moment, True)
    plain = unicodedata.normalize("NFKD", cell.lower()).encode("ascii", "ignore").decode()
    text = " ".join(plain.split())
    clock = _TIME.search(text)
    text = text[: clock.start()] if clock else text
    return _parse_day(text, clock) or _parse_day(_WEEKDAY.sub("", text), clock)


def parse_moment(cell: Cell) -> Moment | None:
    """The readings of a cell, or None if it is not written as a date."""
    if isinstance(cell, datetime):
        return Moment(cell, cell, True)
    if isinstance(cell, date):
        midnight = datetime(cell.year, cell.month, cell.day)
        return Moment(midnight, midnight, False)
    return _parse_text(cell) if isinstance(cell, str) and 6 <= len(cell) <= 60 else None


def parse_numbered(number: float) -> Moment | None:
    """The date of a number such as 20260302, or of a spreadsheet's count of days such as 46083."""
    moment = None
    if 36_526 <= number < 73_051:  # the years 2000 to 2099
        moment = datetime(1899, 12, 30) + timedelta(minutes=round(number * 1_440))
    elif 2e7 < number < 2.1e7:
        digits = str(int(number))
        moment = _build(digits[:4], digits[4:6], digits[6:], None)
    return Moment(moment, moment, has_time=number % 1 > 0) if moment else None


def _parse_day(text: str, clock: re.Match[str] | None) -> Moment | None:
    timed = clock is not None
    if found := _YEAR_FIRST.fullmatch(text):
        moment = _build(found[1], found[3], found[4], clock)
        return Moment(moment, moment, timed)
    if found := _YEAR_LAST.fullmatch(text):
        first, mark, second, year = found.groups()
        readings = _build(year, second, first, clock), _build(year, first, second, clock)
        return Moment(*readings, timed, dotted=mark == ".")
    for pattern in _NAMED:
        if (found := pattern.fullmatch(text)) and (month := _month(found["month"])):
            moment = _build(found["year"], month, found["day"], clock)
            return Moment(moment, moment, timed)
    return None


def _month(word: str) -> int | None:
    months = [number for number, names in enumerate(_MONTH_NAMES, 1) if f" {word}" in f" {names}"]
    return months[0] if len(months) == 1 else None


def _build(year: str, month: str | int, day: str, clock: re.Match[str] | None) -> datetime | None:
    hour, minute, second = (int(part or 0) for part in clock.groups()[:3]) if clock else (0, 0, 0)
    if clock and (half := clock[4] or clock[5]):
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (half == "p")
    if minute > 59 or second > 59 or (hour, minute, second) > (24, 0, 0):
        return None
    try:
        midnight = datetime(int(year) + 2_000 * (len(year) == 2), int(month), int(day))
        return midnight + timedelta(hours=hour, minutes=minute, seconds=second)
    except (ValueError, OverflowError):
        return None
