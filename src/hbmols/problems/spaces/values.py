"""Variables that each take one of some listed values."""

import itertools
import json
import re
from typing import Any

import numpy as np
from numpy.random import Generator

from hbmols import limits
from hbmols.errors import InputError
from hbmols.fields import Fields
from hbmols.native.state import Array
from hbmols.problems.numbers import Integers, refuse_where
from hbmols.problems.spaces.choice import Choice
from hbmols.problems.spaces.integer import Integer
from hbmols.problems.spaces.part import Part
from hbmols.problems.spaces.space import Size, Space, saved_size

_WORD = re.compile(r'"(?:[^"\\]|\\.)*+"|[^\s,/"]++')
_PLAIN_TEXT = re.compile(r"(?!True$|False$|None$)[^\W\d][\w.+-]*")


class Values(Space):
    """`size` variables that each take one of the values, and the function gets the value itself.

    Numbers are ordered, and are kept in ascending order. Texts, True, False and None are not
    ordered. A row holds the place of each value in `values`.
    """

    kind, heading = "values", "Listed values"

    def __init__(self, values: Any, size: Size = 1) -> None:
        super().__init__(size)
        listed = _listed(values)
        self.ordered = all(type(value) in (int, float) for value in listed)
        alike = self.ordered or {type(value) for value in listed} in ({str}, {bool})
        self.values = np.array(
            sorted(listed) if self.ordered else listed, None if alike else object
        )
        self._words = [_word(value) for value in self.values.tolist()]
        self._places: dict[str, int] = {}
        for place, word in enumerate(self._words):
            if self._places.setdefault(word, place) != place:
                raise InputError(f"the value {word:.60} is listed twice.")

    def __repr__(self) -> str:
        size = f", size={self._size_as_given}" if self.shape != (1,) else ""
        return f"Values({self.values.tolist()}{size})"

    def in_words(self) -> str:
        return f"{'one' if self.size == 1 else self.size} of {len(self.values)} values"

    def parts(self) -> tuple[Part, ...]:
        count = len(self.values)
        return (Integer(0, count - 1, self.size) if self.ordered else Choice(count, self.size),)

    def checked(self, solutions: Any) -> Array:
        """Numbers are places. Texts, True, False and None can only be the values themselves."""
        if not self.ordered and _has_no_place(solutions):
            return self.join(solutions)
        return super().checked(solutions)

    def _check_values(self, rows: Integers) -> None:
        cause = f"a row holds a value's place in the list, from 0 to {len(self.values) - 1}"
        refuse_where((rows < 0) | (rows >= len(self.values)), "solutions", rows, cause)

    def sample(self, count: int, rng: Generator) -> Integers:
        return rng.integers(0, len(self.values), (count, self.size))

    def argument(self, rows: Array) -> Any:
        return self.values[super().argument(rows)]

    def expression(self, row: str, scope: dict[str, Any]) -> str:
        scope[table := f"values{len(scope)}"] = self.values
        return super().expression(f"{table}[{row}]", scope)

    def join(self, argument: Any) -> Integers:
        given = np.array(argument, object)
        places = [self._place(_word(_plain(value))) for value in given.ravel()]
        return self.checked(np.reshape(places, given.shape))

    def _place(self, word: str) -> int:
        if word not in self._places:
            raise InputError(f"{word:.60} is none of the values {', '.join(self._words):.200}.")
        return self._places[word]

    def _spelled(self, lines: Array) -> list[str]:
        return [" ".join(self._words[place] for place in line) for line in lines.tolist()]

    def read(self, text: str) -> Integers:
        return np.array([self._place(word) for word in _WORD.findall(text)], np.int64)

    def entries(self, row: Array) -> list[tuple[Any, Any]]:
        pairs = super().entries(row)
        return pairs if self.ordered else [(at, str(value)) for at, value in pairs]

    def resembles(self, other: Space) -> bool:
        known = other._words if isinstance(other, Values) else None
        return self.size == other.size and known == self._words[: len(known or ())]

    def _fields(self) -> dict[str, Any]:
        return {"values": self.values.tolist(), "size": self.size}

    @classmethod
    def from_data(cls, data: Fields) -> "Values":
        return cls(data.items("values"), saved_size(data, data.count("size")))


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def _has_no_place(given: Any) -> bool:
    """Whether it holds something that is no number."""
    if isinstance(given, np.ndarray) and given.dtype.kind in "iuf":
        return False
    return any(isinstance(_plain(x), str | bool | None) for x in np.array(given, object).flat)


def _listed(values: Any) -> list[Any]:
    if isinstance(values, str | bytes | set | frozenset | dict) or not np.iterable(values):
        raise InputError(f"values must be a list, such as [16, 32, 64], and is {values!r:.60}.")
    listed = [_plain(value) for value in itertools.islice(values, limits.VARIABLES + 1)]
    limits.check_count("values", len(listed), limits.VARIABLES)
    for place, value in enumerate(listed):
        limit = {int: limits.VALUE, float: limits.MAGNITUDE}.get(type(value))
        if not (abs(value) <= limit if limit else type(value) in (str, bool, type(None))):
            raise InputError(
                f"values[{place}] is {value!r:.60}: a value is a finite number, a text, True, "
                "False or None. For other things, list their names, and look them up."
            )
    return listed


def _word(value: Any) -> str:
    """Text that could be taken for a number or for two words is in quotes."""
    if isinstance(value, str):
        return value if _PLAIN_TEXT.fullmatch(value) else json.dumps(value, ensure_ascii=False)
    return repr(value).removesuffix(".0")
