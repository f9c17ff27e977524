"""Moments as a board keeps them: dates where a shop has a start, so that they outlast that."""

from contextlib import suppress
from datetime import date, datetime, time, timedelta

from hbmols.errors import InputError, quoted
from hbmols.problems.numbers import checked_number
from hbmols.problems.shop.general.records import Records
from hbmols.problems.shop.workshop import SECONDS_IN
from hbmols.report import wording
from hbmols.report.times import date_in_words

# A date such as "2027-03-01T06:00", or a time in the shop's unit from its start.
Moment = float | str


def date_of(text: str, is_end: bool = False) -> datetime:
    """A day alone is its beginning, or else its end."""
    with suppress(ValueError, OverflowError):
        return datetime.combine(date.fromisoformat(text), time()) + timedelta(days=is_end)
    try:
        return datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        raise InputError(f"{quoted(text)} is no date. Type it like 2027-03-01 06:00.") from None


def time_of(moment: Moment, records: Records, is_end: bool = False) -> float:
    """In the shop's unit, from its start."""
    if not isinstance(moment, str):
        return checked_number("the time", moment, signed=True)
    start, unit = clock_of(records)
    return (date_of(moment, is_end) - start) / unit


def lasting(moment: Moment, records: Records, is_end: bool = False) -> Moment:
    """The form that is still right when the shop has another start."""
    elapsed = time_of(moment, records, is_end)
    if records.start is None:
        return elapsed
    start, unit = clock_of(records)
    try:
        return (start + elapsed * unit).isoformat()
    except OverflowError:
        raise InputError(f"the time {elapsed:g} is past every date.") from None


def clock_of(records: Records) -> tuple[datetime, timedelta]:
    """The shop's start, and its unit."""
    if records.start is None or records.unit is None:
        raise InputError("this shop has no dates yet. Set its start and its unit with the data.")
    return records.start.replace(tzinfo=None), timedelta(seconds=SECONDS_IN[records.unit])


def in_words(moment: Moment, records: Records, is_end: bool = False) -> str:
    if not isinstance(moment, str):
        return wording.number(moment)
    year = records.start.year if records.start else None
    return date_in_words(date_of(moment, is_end).replace(microsecond=0), year, is_end)
