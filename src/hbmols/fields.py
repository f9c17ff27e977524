"""The fields of a JSON object, read with their types checked."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hbmols.errors import InputError

_IN_WORDS = {str: "text", int: "a whole number", list: "a list", dict: "an object"}


class Fields:
    """A JSON object. An error names the field by its path, such as "front.solutions"."""

    def __init__(self, value: Any, path: str = "") -> None:
        if not isinstance(value, dict):
            raise InputError(f'"{path}" must be an object.')
        self._values, self._path = value, path

    def has(self, key: str) -> bool:
        """Whether the field is there and not null."""
        return self._values.get(key) is not None

    def error(self, key: str, cause: str) -> InputError:
        """An error that goes on from the name of the field."""
        return InputError(f'"{self._name(key)}" {cause}.')

    def child(self, key: str) -> "Fields":
        return Fields(self._typed(key, dict), self._name(key))

    def children(self, key: str) -> "list[Fields]":
        items = enumerate(self._typed(key, list))
        return [Fields(item, f"{self._name(key)}[{index}]") for index, item in items]

    def text(self, key: str, choices: Sequence[str] | None = None) -> str:
        value: str = self._typed(key, str)
        if choices is not None and value not in choices:
            raise self.error(key, f"must be one of: {', '.join(choices)}")
        return _encodable(value)

    def texts(self, key: str) -> tuple[str, ...]:
        values = self._typed(key, list)
        if not all(isinstance(value, str) for value in values):
            raise self.error(key, "must be a list of texts")
        return tuple(map(_encodable, values))

    def items(self, key: str) -> list[Any]:
        """A list of any values."""
        values = self._typed(key, list)
        return [_encodable(value) if isinstance(value, str) else value for value in values]

    def count(self, key: str) -> int:
        """A whole number that is not negative."""
        value: int = self._typed(key, int)
        if value < 0:
            raise self.error(key, "cannot be negative")
        return value

    def amount(self, key: str) -> float:
        """A finite number that is not negative."""
        value = self._typed(key, int, float)
        if not 0 <= value <= np.finfo(float).max.item():
            raise self.error(key, "must be a finite number, and not negative")
        return float(value)

    def array(
        self, key: str, *shape: int | None, whole: bool = False, gaps: bool = False
    ) -> NDArray:
        """Nested lists of numbers. In `shape`, None is any length. With `gaps`, null is NaN."""
        values = self._typed(key, list)
        lengths = " × ".join("n" if length is None else str(length) for length in shape)
        wrong = self.error(key, f"must be a list of {lengths} {'whole ' * whole}numbers")
        allowed = {int} if whole else {int, float, type(None)} if gaps else {int, float}
        try:
            entries = values
            for _ in shape[1:]:
                entries = chain.from_iterable(entries)
            # NumPy alone would turn true and "1" into numbers.
            if not set(map(type, entries)) <= allowed:
                raise wrong
            array = np.array(values, np.int64 if whole else np.float64)
        except (TypeError, ValueError, OverflowError):
            raise wrong from None
        if not values:
            array = array.reshape(0, *(length or 0 for length in shape[1:]))
        fits = (want in (None, has) for want, has in zip(shape, array.shape, strict=False))
        if array.ndim != len(shape) or not all(fits) or np.isinf(array).any():
            raise wrong
        return array

    def _typed(self, key: str, *kinds: type) -> Any:
        if key not in self._values:
            raise self.error(key, "is missing")
        if type(self._values[key]) not in kinds:
            raise self.error(key, f"must be {_IN_WORDS.get(kinds[-1], 'a number')}")
        return self._values[key]

    def _name(self, key: str) -> str:
        return f"{self._path}.{key}" if self._path else key


def _encodable(text: str) -> str:
    """JSON can spell half of a surrogate pair, which no output could encode."""
    return text.encode("utf-8", "replace").decode()
