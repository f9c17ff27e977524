"""Shifts as people type them: "Mon-Fri 07:00-12:00, 12:30-15:30; Sat 07:00-12:00"."""

import re

from hbmols.errors import InputError, quoted

DAY, WEEK = 86_400, 7 * 86_400
# Each is (from, to), in seconds from Monday 00:00.
Shifts = tuple[tuple[int, int], ...]

_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_CLOCK = r"([0-9]{1,2})(?::([0-9]{2}))?"
_TOKEN = re.compile(rf"[\s,;]*+(?:{_CLOCK}\s*-\s*{_CLOCK}|([a-z]++)(?:\s*-\s*([a-z]++))?)")
_CURE = 'Type shifts like "Mon-Fri 07:00-12:00, 12:30-15:30; Sat 07:00-12:00".'


def parse_shifts(text: str) -> Shifts:
    """The working times of a week. A shift past midnight belongs to the day on which it begins."""
    plain = text.lower().replace("–", "-").strip(" \t\r\n,;")
    shifts: list[tuple[int, int]] = []
    days: list[int] = []
    at, timed = 0, False
    while at < len(plain):
        token = _TOKEN.match(plain, at)
        if not token or not (token[5] or days):
            raise _unreadable(text, f"{quoted(plain[at:].strip())} is no day and no time after one")
        at = token.end()
        if token[5]:
            first, last = (_day(word, text) for word in (token[5], token[6] or token[5]))
            days = [] if timed else days
            days += [(first + k) % 7 for k in range((last - first) % 7 + 1)]
        else:
            begin, end = _seconds(token[1], token[2], text), _seconds(token[3], token[4], text)
            end += DAY * (end <= begin)
            shifts += [(day * DAY + begin, day * DAY + end) for day in days]
        timed = not token[5]
    if not timed:
        raise _unreadable(text, "the hours are missing")
    return tuple(shifts)


def is_weekday(text: str) -> bool:
    return len(text) > 1 and any(name.startswith(text.lower()) for name in _DAYS)


def _day(word: str, text: str) -> int:
    for number, name in enumerate(_DAYS):
        if len(word) > 1 and name.startswith(word):
            return number
    raise _unreadable(text, f"{quoted(word)} is not a day")


def _seconds(hours: str, minutes: str | None, text: str) -> int:
    seconds = 3_600 * int(hours) + 60 * int(minutes or 0)
    if seconds > DAY or int(minutes or 0) > 59:
        raise _unreadable(text, f"{hours}:{minutes or '00'} is not a time of day")
    return seconds


def _unreadable(text: str, cause: str) -> InputError:
    return InputError(f"the shifts {quoted(text)} cannot be read: {cause}. {_CURE}")
