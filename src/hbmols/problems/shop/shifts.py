"""Shifts as people type them: "Mon-Fri 07:00-12:00, 12:30-15:30; Sat 7am to noon"."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from hbmols.errors import InputError, quoted
from hbmols.problems.shop.calendar import merged
from hbmols.problems.shop.weekdays import plain, weekdays

DAY, WEEK = 86_400, 7 * 86_400
Span = tuple[int, int]
# Each is (from, to), in seconds from Monday 00:00.
Shifts = tuple[Span, ...]

_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_NOON, _LONGEST = DAY // 2, 2_000
_CURE = 'Type shifts like "Mon-Fri 07:00-12:00, 12:30-15:30; Sat 07:00-12:00".'
# Each phrase and what it stands for, in the order in which they are replaced.
_PHRASES = {
    r"24 ?h? ?[/x] ?(?:7|24 7 ?j? ?/ ?7)|always|non-?stop|continuous|immer|siempre": "<0-6> 0-24",
    r"24 ?[/x] ?5": "<0-4> 0-24",
    r"24 ?[/x] ?6": "<0-5> 0-24",
    r"daily|every ?day|all week|7 days(?: a week)?|7 ?j ?/ ?7|tae?glich|jeden tag|"
    r"tous les jours|todos los dias|diario": "<0-6>",
    r"week ?days|work(?:ing)? ?days|wochentags|en semaine|"
    r"jours ouvres|(?:dias )?laborables": "<0-4>",
    r"week[- ]?ends?|wochenende|fin(?:es)? de semana": "<5-6>",
    r"all day|a?round the clock|ganztae?gig|rund um die uhr|"
    r"toute la journee|todo el dia": "0-24",
    r"noon|midday|midi|mediodia": "12:00pm",
    r"midnight|mitternacht|minuit|medianoche": "12:00am",
    r"to|till?|until|through|thru|bis|au|a las|a(?!\.? ?m\b)|al|hasta(?: las?)?": "-",
    r"closed|off|none|never|frei|geschlossen|ferme|cerrado|libre": "!",
    r"(?:lunch|lunch break|breaks?|(?:mittags)?pausen?|descanso|pausa)": "~",
    r"from|and|on|with|von|und|mit|du|de|et|le|avec|desde|las|los|y|con|uhr": " ",
}
_REPLACED = [(re.compile(rf"(?<![a-z0-9:])(?:{a})(?![a-z0-9])"), b) for a, b in _PHRASES.items()]
_WHOLE_DAY = re.compile(r"(?<![-\d:])(?<!- )24 ?(?:h|hrs?|hours|std|stunden|heures|horas)\b(?! ?-)")
_CLOCK = (
    r"(\d{1,2}?)(?:[:.h]?(\d\d)(?::00)?)?(?!\d)"
    r"(?: ?([ap])\.? ?m\b\.?|([ap])\b| ?(?:h|hrs?|uhr|heures|horas)\b)?"
)
_TOKEN = re.compile(
    rf"[\s,;:.&+/|()]*+(?:(?P<hours>{_CLOCK}\s*-\s*(?:(?P<until>[a-z]++)\.?\s*)?{_CLOCK})|"
    r"(?P<first>[a-z]++)\.?(?:\s*-\s*(?P<last>[a-z]++))?|<(?P<all>\d-\d)>|(?P<sign>[!~])|$)"
)


class _Rule(NamedTuple):
    """Days with their hours, in seconds from the start of each day. With none, they are off."""

    days: list[int]
    hours: list[Span]


@lru_cache(maxsize=1_024)
def parse_shifts(text: str) -> Shifts:
    """The working times of a week. A shift past midnight belongs to the day on which it begins."""
    try:
        rules = list(_rules(_tokens(text)))
        _check_no_exception(rules)
    except InputError as error:
        raise InputError(f"the shifts {quoted(text)} cannot be read: {error}. {_CURE}") from None
    off = {day for rule in rules if not rule.hours for day in rule.days}
    shifts = tuple(
        (day * DAY + begin, day * DAY + end)
        for days, hours in rules
        for begin, end in hours
        for day in days
        if day not in off
    )
    if not shifts:
        raise InputError(
            f"with the shifts {quoted(text)}, the machine never works. Give it hours, or take it "
            "out of the routes. For a machine that is down, state a closure."
        )
    return shifts


def shifts_in_words(shifts: Iterable[Span]) -> str:
    """A text that `parse_shifts` reads as the same working times, to the minute."""
    days: list[list[str]] = [[] for _ in _DAYS]
    for begin, end in merged((a % WEEK, a % WEEK + b - a) for a, b in shifts):
        while begin < end:
            midnight = begin - begin % DAY + DAY
            is_night = end - begin < DAY and begin % DAY >= _NOON + 3_600
            stop = end if is_night else min(end, midnight)
            clocks = (
                f"{s // 3_600:02}:{s // 60 % 60:02}" for s in (begin % DAY, stop % DAY or DAY)
            )
            days[begin // DAY % 7].append("-".join(clocks))
            begin = stop
    rules = []
    for hours, run in groupby(zip(_DAYS, days, strict=True), lambda day: day[1]):
        first, *others = (name for name, _ in run)
        rules += [f"{'-'.join([first, *others[-1:]])} {', '.join(hours)}"] * bool(hours)
    return "; ".join(rules)


def _tokens(text: str) -> list[re.Match[str]]:
    if len(text) > _LONGEST:
        raise InputError(f"they are past the limit of {_LONGEST:,} characters")
    rest = re.sub(r"\s*(?:[-‐‑–—−~→]|\.\.+)+\s*", "-", " ".join(plain(text).split()))
    for pattern, meaning in _REPLACED:
        rest = pattern.sub(f" {meaning} ", rest)
    rest = _WHOLE_DAY.sub("0-24", " ".join(rest.split()))
    tokens, at = [], 0
    while at < len(rest):
        token = _TOKEN.match(rest, at)
        if token is None:
            raise InputError(
                f"{quoted(rest[at:].strip(' ,;'))} is no day, and no hours from and to"
            )
        tokens += [token] * bool(token.lastindex)
        at = token.end()
    return tokens


def _rules(tokens: list[re.Match[str]]) -> Iterator[_Rule]:
    names = weekdays([t[name] for t in tokens for name in ("first", "last", "until") if t[name]])
    # Days and what is said of them take turns, and either may come first.
    runs: list[tuple[bool, list[re.Match[str]]]] = []
    for token in tokens:
        is_day = bool(token["first"] or token["all"])
        if not runs or runs[-1][0] != is_day:
            runs.append((is_day, []))
        runs[-1][1].append(token)
    if len(runs) == 1 and runs[0][1][0]["sign"] == "!":
        return
    if len(runs) % 2 or not runs:
        raise InputError(f"the {'hours' if not runs or runs[-1][0] else 'days'} are missing")
    for at in range(0, len(runs), 2):
        (_, hours), (_, named) = sorted(runs[at : at + 2], key=lambda run: run[0])
        days = [day for token in named for day in _days(token, names)]
        yield _Rule(days, _hours(hours, days, names))


def _days(token: re.Match[str], names: dict[str, int]) -> list[int]:
    if token["all"]:
        first, last = map(int, token["all"].split("-"))
    else:
        first, last = names[token["first"]], names[token["last"] or token["first"]]
    return [(first + ahead) % 7 for ahead in range((last - first) % 7 + 1)]


def _hours(tokens: list[re.Match[str]], days: list[int], names: dict[str, int]) -> list[Span]:
    hours: list[Span] = []
    breaks: list[Span] = []
    filling = hours
    for token in tokens:
        if token["sign"] == "!" and len(tokens) > 1:
            raise InputError("the same days have hours and are off")
        if token["sign"]:
            filling = breaks if token["sign"] == "~" else hours
            continue
        begin, end = _span(token, filling[-1][1] if filling else 0)
        if token["until"]:  # "Sun 22:00 - Fri 22:00"
            if len(days) > 1:
                raise InputError("hours that end on another day must begin on one day")
            end = end % DAY + DAY * ((names[token["until"]] - days[0]) % 7 + (token[7] == "24"))
            end += WEEK * (end <= begin)
        filling.append((begin, end))
    if filling is breaks and not (breaks and hours):
        raise InputError("a break needs the shift's hours, and then its own")
    for a, b in [(a + late, b + late) for a, b in breaks for late in (0, DAY)]:
        parts = (part for x, y in hours for part in ((x, min(y, a)), (max(x, b), y)))
        hours = [(x, y) for x, y in parts if x < y]
    return hours


def _span(token: re.Match[str], previous_end: int) -> Span:
    first, last = token.groups()[1:5], token.groups()[6:10]
    begin, end = _seconds(*first), _seconds(*last)
    halves = [bool(clock[2] or clock[3]) for clock in (first, last)]
    # A short hour may be on a clock of twelve hours, and one such as 06 or 14 is not.
    short = [not clock[0].startswith("0") and int(clock[0]) <= 12 for clock in (first, last)]
    if halves == [False, True] and short[0]:
        begin = end - ((end - begin) % _NOON or _NOON)
        begin, end = begin % DAY, end % DAY
    elif halves == [True, False] and short[1]:
        end = (begin + ((end - begin) % _NOON or _NOON)) % DAY
    elif not any(halves) and short[1] and begin <= _NOON + 3_599 and not token["until"]:
        _check_by_day(token["hours"], begin, end, previous_end if short[0] else 0)
    return begin, end + DAY * (end <= begin)


def _check_by_day(typed: str, begin: int, end: int, previous_end: int) -> None:
    """Refuse "9-5", and the "1-4" of "8-12, 1-4"."""
    if end <= begin or (begin < previous_end <= DAY and begin < 6 * 3_600):
        raise InputError(
            f"{quoted(typed)} could be by day or by night. Add am and pm, or count the hours to 24"
        )


def _seconds(hours: str, minutes: str | None, half: str | None, letter: str | None) -> int:
    half = half or letter
    hour = int(hours) % 12 + 12 * (half == "p") if half else int(hours)
    seconds = 3_600 * hour + 60 * int(minutes or 0)
    if seconds > DAY or int(minutes or 0) > 59 or (half and int(hours) > 12):
        clock = f"{hours}:{minutes or '00'}{f' {half}m' if half else ''}"
        raise InputError(f"{clock} is not a time of day")
    return seconds


def _check_no_exception(rules: list[_Rule]) -> None:
    """In "Mon-Fri 6-22; Fri 6-14", Friday's hours could add to the others or replace them."""
    for rule in rules:
        for wider in rules:
            overlap = any(a < y and x < b for a, b in rule.hours for x, y in wider.hours)
            if overlap and set(rule.days) < set(wider.days) and not _covers(rule, wider):
                raise InputError("a day has two sets of hours that overlap. Name each day once")


def _covers(rule: _Rule, other: _Rule) -> bool:
    return all(any(a <= x and y <= b for a, b in rule.hours) for x, y in other.hours)
