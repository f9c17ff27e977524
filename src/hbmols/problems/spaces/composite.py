"""A dict of spaces: a solution is the named parts, joined into one row."""

import itertools
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from hbmols import limits
from hbmols.errors import InputError, located, quoted
from hbmols.fields import Fields
from hbmols.native.state import Array
from hbmols.problems.base import check_distinct
from hbmols.problems.spaces import (
    Binary,
    Choice,
    Integer,
    Permutation,
    Real,
    Routes,
    Shares,
    Subset,
    Values,
)
from hbmols.problems.spaces.part import Part
from hbmols.problems.spaces.space import Space

_KINDS = Permutation, Subset, Binary, Integer, Choice, Real, Shares, Routes, Values
_SIMPLE: dict[str, type[Space]] = {kind.kind: kind for kind in _KINDS}
_IN_WORDS = f"a {', '.join(kind.__name__ for kind in _KINDS[:-1])} or {_KINDS[-1].__name__}"
_PIECE = re.compile(r'([^:;]++)(?::((?:"(?:[^"\\]|\\.)*+"|[^;])*+))?')
_NAME = re.compile(r"[^\s:;](?:[^:;\r\n]*[^\s:;])?")
_NAMED_IN_WORDS = 4


class Composite(Space):
    """Several spaces, each under a name. As text, a part is what the function gets."""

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
                    f"the part {quoted(name)} must be {_IN_WORDS}, and is {space!r:.60}."
                )
        self.spaces = dict(spaces)
        ends = [0, *itertools.accumulate(space.size for space in spaces.values())]
        pairs = zip(spaces.values(), map(slice, ends, ends[1:]), strict=True)
        self._named = dict(zip(spaces, pairs, strict=True))
        self.dtype = np.float64 if any(space.is_real for space in spaces.values()) else np.int64
        super().__init__(ends[-1])

    def __repr__(self) -> str:
        return repr(self.spaces)

    def in_words(self) -> str:
        if len(self.spaces) > _NAMED_IN_WORDS:
            return f"{self.size} variables in {len(self.spaces)} parts"
        return ", ".join(f"{name} ({space.in_words()})" for name, space in self.spaces.items())

    def named(self) -> dict[str, tuple[Space, slice]]:
        return self._named

    def argument(self, rows: Array) -> dict[str, Any]:
        return {name: space.argument(rows[..., at]) for name, (space, at) in self._named.items()}

    def is_one(self, solutions: Any) -> bool:
        if isinstance(solutions, Mapping):
            return len(self._joined(solutions)) == 1
        if hasattr(solutions, "iloc"):
            return bool(solutions.ndim == 1)
        return np.isscalar(next(iter(solutions), None))

    def checked(self, solutions: Any) -> Array:
        """It also takes what `split` gives, a list of those, and pandas' tables by their labels."""
        if hasattr(solutions, "iloc") and (names := self.spaces.keys() & set(solutions.keys())):
            labelled = solutions.to_dict("list") if solutions.ndim > 1 else solutions
            solutions = {name: labelled[name] for name in names}
        if isinstance(solutions, Mapping):
            solutions = [solutions]
        if isinstance(solutions, list | tuple) and any(isinstance(s, Mapping) for s in solutions):
            return np.vstack([self._joined(solution) for solution in solutions])
        return super().checked(solutions)

    def _joined(self, parts: Any) -> Array:
        if not isinstance(parts, Mapping) or parts.keys() != self.spaces.keys():
            raise InputError(f"a solution must have the parts {', '.join(self.spaces)}.")
        columns = []
        for name, space in self.spaces.items():
            with located(f"part {quoted(name)}"):
                given = parts[name]
                if space.shape == (1,) and not isinstance(space, Routes):
                    given = np.array(given, object).reshape(-1, 1).tolist()  # perhaps a column
                columns.append(space.join(given))
        if len({len(rows) for rows in columns}) > 1:
            raise InputError("each part must have a row for each solution.")
        return np.hstack(columns)

    def canonical(self, rows: Array) -> Array:
        return np.hstack([space.canonical(rows[:, at]) for space, at in self._named.values()])

    def _check_values(self, rows: Array) -> None:
        for name, (space, at) in self._named.items():
            with located(f"part {quoted(name)}"):
                space.checked(rows[:, at])

    def sample(self, count: int, rng: np.random.Generator) -> Array:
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

    def spell(self, rows: Array) -> list[str]:
        columns = [
            [f"{name}: {text}" for text in space.spell(rows[:, at].astype(space.dtype))]
            for name, (space, at) in self._named.items()
        ]
        return ["; ".join(row) for row in zip(*columns, strict=True)]

    def read(self, text: str) -> Array:
        pieces = [(name.strip(), rest) for name, rest in _PIECE.findall(text) if name.strip()]
        if sorted(name for name, _ in pieces) != sorted(self.spaces):
            form = "; ".join(f"{name}: ..." for name in self.spaces)
            raise InputError(f'a solution must name each part once, as in "{form}".')
        texts, row = dict(pieces), []
        for name, space in self.spaces.items():
            with located(f"part {quoted(name)}"):
                row.append(space.checked(space.read(texts[name]))[0])
        return np.concatenate(row)

    def resembles(self, other: Space) -> bool:
        return (
            isinstance(other, Composite)
            and list(self.spaces) == list(other.spaces)
            and all(space.resembles(other.spaces[name]) for name, space in self.spaces.items())
        )

    def _fields(self) -> dict[str, Any]:
        parts = [{"name": name, **space.to_data()} for name, space in self.spaces.items()]
        return {"parts": parts}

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
        raise InputError(f"the space must be {_IN_WORDS}, or a dict of them, and is {given!r:.60}.")
    return given


def restore_space(data: Fields) -> Space:
    """The inverse of `Space.to_data`."""
    return _restore(data, _SIMPLE | {Composite.kind: Composite})


def _restore(data: Fields, kinds: dict[str, type[Space]]) -> Space:
    return kinds[data.text("kind", tuple(kinds))].from_data(data)
