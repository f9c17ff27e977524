"""A dict of spaces: a solution is the named parts, joined into one row."""

import itertools
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hbmols import limits
from hbmols.errors import InputError, located, quoted
from hbmols.fields import Fields
from hbmols.problems.base import check_distinct
from hbmols.problems.integer_rows import joined_numbers
from hbmols.problems.numbers import Integers
from hbmols.problems.order_text import parse_integers
from hbmols.problems.spaces import Binary, Choice, Integer, Permutation, Subset
from hbmols.problems.spaces.space import Part, Space

_SIMPLE: dict[str, type[Space]] = {
    kind.kind: kind for kind in (Permutation, Binary, Integer, Subset, Choice)
}
_NAME = re.compile(r"[^\s:;](?:[^:;\r\n]*[^\s:;])?")
_NAMED_IN_WORDS = 4


class Composite(Space):
    """Several spaces, each under a name. As text, a part is the array that the function gets."""

    kind, heading = "parts", "Solution"

    def __init__(self, spaces: Mapping[str, Space]) -> None:
        limits.check_count("parts", len(spaces), limits.PARTS)
        for name, space in spaces.items():
            if not isinstance(name, str) or not _NAME.fullmatch(name):
                raise InputError(
                    f"{name!r:.60} cannot name a part. A name is text on one line, without "
                    '":", ";" or spaces at its ends.'
                )
            if not isinstance(space, Space) or space.slices():
                raise InputError(
                    f"the part {quoted(name)} must be a Permutation, Subset, Binary, Integer or "
                    f"Choice, and is {space!r:.60}."
                )
        self.spaces = dict(spaces)
        ends = [0, *itertools.accumulate(space.size for space in spaces.values())]
        self._slices = dict(zip(spaces, map(slice, ends, ends[1:]), strict=True))
        super().__init__(ends[-1])

    def __repr__(self) -> str:
        return repr(self.spaces)

    def in_words(self) -> str:
        if len(self.spaces) > _NAMED_IN_WORDS:
            return f"{self.size} variables in {len(self.spaces)} parts"
        return ", ".join(f"{name} ({space.in_words()})" for name, space in self.spaces.items())

    def slices(self) -> dict[str, slice]:
        return self._slices

    def split(self, solutions: ArrayLike) -> dict[str, Integers]:
        """The parts of a solution by name. Of several solutions, each part has a row for each."""
        rows = np.array(solutions)
        if rows.shape[-1:] != (self.size,):
            raise InputError(f"a solution must have {self.size} numbers.")
        return {name: rows[..., places] for name, places in self._slices.items()}

    def checked(self, solutions: Any) -> Integers:
        """It also takes what `split` gives, and a list of those."""
        if isinstance(solutions, Mapping):
            solutions = [solutions]
        if isinstance(solutions, list | tuple) and any(isinstance(s, Mapping) for s in solutions):
            return np.vstack([self._joined(solution) for solution in solutions])
        return super().checked(solutions)

    def _joined(self, parts: Any) -> Integers:
        if not isinstance(parts, Mapping) or parts.keys() != self.spaces.keys():
            raise InputError(f"a solution must have the parts {', '.join(self.spaces)}.")
        columns = []
        for name, space in self.spaces.items():
            with located(f"part {quoted(name)}"):
                columns.append(space.checked(parts[name]))
        if len({len(rows) for rows in columns}) > 1:
            raise InputError("each part must have a row for each solution.")
        return np.hstack(columns)

    def canonical(self, rows: Integers) -> Integers:
        pairs = zip(self.spaces.values(), self._slices.values(), strict=True)
        return np.hstack([space.canonical(rows[:, places]) for space, places in pairs])

    def _check_values(self, rows: Integers) -> None:
        self._joined(self.split(rows))

    def sample(self, count: int, rng: np.random.Generator) -> Integers:
        return np.hstack([space.sample(count, rng) for space in self.spaces.values()])

    def parts(self) -> tuple[Part, ...]:
        """Single variables of one kind are one part, so that moves can trade between them."""
        found: list[Part] = []
        parts = (part for space in self.spaces.values() for part in space.parts())
        for (_, single), group in itertools.groupby(parts, lambda p: (type(p), p.size == 1)):
            first, *others = group
            together = first.joined(others) if single else None
            found += [together] if together else [first, *others]
        return tuple(found)

    def format(self, solutions: Integers) -> list[str]:
        columns = [
            [f"{name}: {text}" for text in joined_numbers(solutions[:, places], " ")]
            for name, places in self._slices.items()
        ]
        return ["; ".join(row) for row in zip(*columns, strict=True)]

    def parse(self, text: str) -> Integers:
        pieces = [piece.partition(":") for piece in text.split(";") if piece.strip()]
        if sorted(name.strip() for name, _, _ in pieces) != sorted(self.spaces):
            form = "; ".join(f"{name}: ..." for name in self.spaces)
            raise InputError(f'a solution must name each part once, as in "{form}".')
        parts = {}
        for name, _, numbers in pieces:
            with located(f"part {quoted(name.strip())}"):
                parts[name.strip()] = parse_integers(numbers, self.spaces[name.strip()].size)
        return self._joined(parts)[0]

    def resembles(self, other: Space) -> bool:
        return (
            isinstance(other, Composite)
            and list(self.spaces) == list(other.spaces)
            and all(space.resembles(other.spaces[name]) for name, space in self.spaces.items())
        )

    def to_data(self) -> dict[str, Any]:
        parts = [{"name": name, **space.to_data()} for name, space in self.spaces.items()]
        return {"kind": self.kind, "parts": parts}

    @classmethod
    def from_data(cls, data: Fields) -> "Composite":
        parts = data.children("parts")
        limits.check_count("parts", len(parts), limits.PARTS)
        check_distinct("part", (part.text("name") for part in parts))
        return cls({part.text("name"): _restore(part, _SIMPLE) for part in parts})


def as_space(given: Any) -> Space:
    """The space that a user means."""
    if isinstance(given, Mapping):
        return Composite(given)
    if not isinstance(given, Space):
        raise InputError(
            "the space must be a Permutation, Subset, Binary, Integer or Choice, or a dict of "
            f"them, and is {given!r:.60}."
        )
    return given


def restore_space(data: Fields) -> Space:
    """The inverse of `Space.to_data`."""
    return _restore(data, _SIMPLE | {Composite.kind: Composite})


def _restore(data: Fields, kinds: dict[str, type[Space]]) -> Space:
    return kinds[data.text("kind", tuple(kinds))].from_data(data)
