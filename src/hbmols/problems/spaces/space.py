"""What every space answers: which rows are solutions, how a function gets them, and their text."""

import math
import operator
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from hbmols import limits
from hbmols.errors import InputError
from hbmols.fields import Fields
from hbmols.native.state import Array
from hbmols.problems.integer_rows import joined_numbers
from hbmols.problems.numbers import as_numbers, refuse_where
from hbmols.problems.order_text import parse_integers

if TYPE_CHECKING:
    from hbmols.problems.spaces.part import Part

Size = int | Sequence[int]
_MOST_DIMENSIONS = 16


class Space(ABC):
    """The solutions of a problem: rows of `size` numbers."""

    size: int
    shape: tuple[int, ...]  # in which the function gets them
    dtype: type[np.int64] | type[np.float64] = np.int64  # of a row
    kind: ClassVar[str]  # in saved runs
    heading: ClassVar[str] = "Values"  # above a column of `format`
    is_set: ClassVar[bool] = False  # whether the places of its values mean nothing

    def __init__(self, size: Size) -> None:
        self.shape = shape_of(size)
        self.size = math.prod(self.shape)

    @property
    def is_real(self) -> bool:
        return self.dtype is np.float64

    @property
    def _size_as_given(self) -> Size:
        return self.shape if len(self.shape) > 1 else self.size

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._size_as_given})"

    def in_words(self) -> str:
        return f"{type(self).__name__.lower()} of size {' × '.join(map(str, self.shape))}"

    def named(self) -> "dict[str, tuple[Space, slice]]":
        """Each named part, and where it lies in a row. Only a dict of spaces has any."""
        return {}

    def slices(self) -> dict[str, slice]:
        return {name: places for name, (_, places) in self.named().items()}

    # Rows.

    def checked(self, solutions: Any) -> Array:
        """One solution or several as rows of an array. Raises InputError if one does not fit."""
        try:
            rows = np.atleast_2d(solutions)
        except ValueError:
            raise InputError(f"each solution must have {self.size} numbers.") from None
        if len(self.shape) > 1 and self.shape in (rows.shape, rows.shape[1:]):
            rows = rows.reshape(-1, self.size)
        if self.is_real:
            rows = as_numbers("solutions", rows, (None, None)) + 0.0  # which turns −0 into 0
            refuse_where(~np.isfinite(rows), "solutions", rows, "a finite number is needed")
        elif rows.dtype != np.int64 or rows.ndim != 2:
            numbers = as_numbers("solutions", rows, (None, None))
            whole = (numbers == np.rint(numbers)) & (abs(numbers) < limits.VALUE)
            refuse_where(~whole, "solutions", numbers, "a whole number is needed")
            rows = numbers.astype(np.int64)
        if rows.shape[1] != self.size:
            raise InputError(f"a solution must have {self.size} numbers, and has {rows.shape[1]}.")
        rows = self.canonical(rows)
        self._check_values(rows)
        return rows

    def is_one(self, solutions: Any) -> bool:
        """Whether what `checked` took was one solution, and not a list of them."""
        return np.shape(solutions) in ((self.size,), self.shape)

    def canonical(self, rows: Array) -> Array:
        """The one spelling of each solution, where it has several."""
        return rows

    @abstractmethod
    def _check_values(self, rows: Array) -> None: ...

    @abstractmethod
    def sample(self, count: int, rng: np.random.Generator) -> Array:
        """Solutions drawn uniformly, a row each."""

    @abstractmethod
    def parts(self) -> "tuple[Part, ...]":
        """The stretches of a solution that vary by themselves, each with its moves."""

    def count(self) -> float:
        """How many solutions there are. It may be infinite."""
        return math.prod(part.count() for part in self.parts())

    # What the function gets.

    def split(self, solutions: ArrayLike) -> Any:
        """A row as the function gets it. Of several rows, it is what a batch function gets."""
        rows = self.checked(solutions)
        return self.argument(rows[0] if self.is_one(solutions) else rows)

    def join(self, argument: Any) -> Array:
        """The inverse of `split`, as checked rows."""
        return self.checked(argument)

    def argument(self, rows: Array) -> Any:
        """`split` for rows that need no check. It is a copy, which the function may change."""
        copy = rows.astype(self.dtype)
        return copy if len(self.shape) == 1 else copy.reshape(rows.shape[:-1] + self.shape)

    def expression(self, row: str, scope: dict[str, Any]) -> str:
        """`argument` as code for Numba, of a row that is of `dtype`. It may add to the scope."""
        return row if len(self.shape) == 1 else f"{row}.reshape({self.shape})"

    # Text.

    def spell(self, rows: Array) -> list[str]:
        """What the function gets of each row, on one line. A slash ends a line of a table."""
        lines = self._spelled(rows.reshape(-1, self.shape[-1]))
        step = self.size // self.shape[-1]
        return [" / ".join(lines[at : at + step]) for at in range(0, len(lines), step)]

    def _spelled(self, lines: Array) -> list[str]:
        return joined_numbers(lines, " ")

    def read(self, text: str) -> Array:
        """The inverse of `spell`, not yet checked."""
        return parse_integers(text.replace("/", " "), self.size)

    def format(self, solutions: Array) -> list[str]:
        """Each solution as a line of text."""
        return self.spell(solutions)

    def parse(self, text: str) -> Array:
        """The inverse of `format`, checked."""
        return self.checked(self.read(text))[0]

    def entries(self, row: Array) -> list[tuple[Any, Any]]:
        """Each index of what the function gets, with its value."""
        values = self.argument(row).ravel().tolist()
        if len(self.shape) == 1:
            return list(enumerate(values))
        return list(zip((str(list(at)) for at in np.ndindex(self.shape)), values, strict=True))

    # Saved runs.

    def resembles(self, other: "Space") -> bool:
        """Whether the other's solutions mean the same here, if they are within bounds."""
        return self.size == other.size and self.heading == other.heading

    def to_data(self) -> dict[str, Any]:
        shape = {"shape": list(self.shape)} if len(self.shape) > 1 else {}
        return {"kind": self.kind, **self._fields(), **shape}

    def _fields(self) -> dict[str, Any]:
        return {"size": self.size}

    @classmethod
    def from_data(cls, data: Fields) -> "Space":
        return cls(saved_size(data, data.count("size")))


def shape_of(size: Size) -> tuple[int, ...]:
    lengths = size if isinstance(size, tuple | list) and size else [size]
    shape = tuple(whole("the size", length) for length in lengths)
    limits.check_most("dimensions", len(shape), _MOST_DIMENSIONS)
    limits.check_count("variables", min(shape) > 0 and math.prod(shape), limits.VARIABLES)
    return shape


def saved_size(data: Fields, size: int) -> Size:
    """The shape of so many variables, if one was saved."""
    if not data.has("shape"):
        return size
    shape: list[int] = data.array("shape", None, whole=True).tolist()
    if math.prod(shape_of(shape)) != size:
        raise data.error("shape", f"must hold {size} variables")
    return shape


def broadcast(size: Size | None, noun: str, **given: ArrayLike) -> tuple[Size, list[Array]]:
    """The size that some arguments have together, and each with an entry a variable."""
    names = " and ".join(given)
    try:
        arrays = np.broadcast_arrays(*map(np.atleast_1d, given.values()))
    except ValueError:
        raise InputError(f"{names} must have the same length, in rows of equal length.") from None
    if size is None:
        return arrays[0].shape, [array.ravel() for array in arrays]
    shape = shape_of(size)
    try:
        return shape, [np.broadcast_to(array, shape).ravel() for array in arrays]
    except ValueError:
        has = " × ".join(map(str, arrays[0].shape))
        raise InputError(f"{names}: there are {has} {noun}, and the size is {size}.") from None


def whole(name: str, value: Any) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be a whole number, and is {value!r}.") from None
