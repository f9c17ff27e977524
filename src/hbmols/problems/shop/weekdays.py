"""The days of the week in English, German, French and Spanish, whole or cut short."""

import unicodedata
from collections.abc import Collection

from hbmols.errors import InputError, quoted

_LANGUAGES = (
    "monday tuesday wednesday thursday friday saturday sunday",
    "montag dienstag mittwoch donnerstag freitag samstag/sonnabend sonntag",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lunes martes miercoles jueves viernes sabado domingo",
)
# Short forms that are no start of their day's name, or the start of two.
_SHORT: tuple[dict[str, int], ...] = ({"weds": 2}, {"so": 6, "son": 6}, {}, {"m": 1, "x": 2})


def plain(text: str) -> str:
    """In lower case, without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def is_weekday(text: str) -> bool:
    word = plain(text).rstrip(".")
    return len(word) > 1 and any(_day(word, at) is not None for at in range(len(_LANGUAGES)))


def weekdays(words: Collection[str]) -> dict[str, int]:
    """Each word's day from Monday, 0. Their language settles whether "Di" is a Tuesday."""
    readings = [{word: _day(word, at) for word in words} for at in range(len(_LANGUAGES))]
    whole = [reading for reading in readings if None not in reading.values()]
    days = {}
    for word in words:
        meanings = {day for reading in whole or readings if (day := reading[word]) is not None}
        if len(meanings) != 1 or (len(word) == 1 and not whole):
            cause = "could be more than one day" if meanings or word in "ts" else "is not a day"
            raise InputError(f"{quoted(word)} {cause}")
        days[word] = meanings.pop()
    return days


def _day(word: str, language: int) -> int | None:
    found = {
        day
        for day, names in enumerate(_LANGUAGES[language].split())
        for name in names.split("/")
        if name.startswith(word) or word == f"{name}s"
    }
    return _SHORT[language].get(word, found.pop() if len(found) == 1 else None)
