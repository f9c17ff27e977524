"""The machines and groups of a shop, found by their names however these are spelt."""

import difflib
import re
from collections.abc import Iterable, Iterator

from hbmols.io.table.cells.quantities import BLANKS, is_quantity
from hbmols.io.table.cells.sheet import Cell, Column, as_text, quoted
from hbmols.io.table.cells.vocabulary import key, narrow

_BETWEEN = re.compile(r"\s*(?:[,;/|\r\n]|\s(?:or|oder|ou|o)\s)\s*")
_NUMBERED = re.compile(r"(.*\D)\d+")


class MachineNames:
    """Each name as it was first spelt, and the machines of each group."""

    def __init__(self) -> None:
        self.groups: dict[str, list[str]] = {}
        self._by_key: dict[str, str] = {}

    def __iter__(self) -> Iterator[str]:
        return iter(dict.fromkeys(self._by_key.values()))

    def __len__(self) -> int:
        return len(self._by_key)

    def add(self, cell: Cell) -> str:
        return self._by_key.setdefault(_loose(cell), " ".join(as_text(cell).split()))

    def add_alias(self, cell: Cell, name: str) -> None:
        self._by_key.setdefault(_loose(cell), name)

    def column_among(self, columns: Iterable[Column]) -> Column | None:
        """The column that names machines, under whatever header."""
        for column in columns:
            cells = [cell for cell in set(column.cells) - BLANKS if not is_quantity(cell)]
            if cells and 2 * sum(map(bool, map(self.find, cells))) >= len(cells):
                return column
        return None

    def find(self, cell: Cell) -> str | None:
        return self._by_key.get(_loose(cell))

    def machines_of(self, name: str) -> list[str]:
        return self.groups.get(name, [name])

    def split(self, cell: Cell) -> list[str]:
        """The names in a cell. One that is known as a whole is not taken apart."""
        text = as_text(cell)
        if self.find(cell):
            return [text]
        parts = list(filter(None, _BETWEEN.split(text.strip("[]{}"))))
        # "Lathe 1/2" is Lathe 1 and Lathe 2.
        if len(parts) > 1 and (stem := _NUMBERED.fullmatch(parts[0])):
            parts = [stem[1] + p if p.isdecimal() and not self.find(p) else p for p in parts]
        return [part.strip("'\"") or part for part in parts]

    def misspelt(self, name: str, among: Iterable[str] | None = None) -> str | None:
        """A known name that is nearly this one. "Lathe 3" is no slip for "Lathe 2"."""
        marks = _marks(name)
        known = {key(one): one for one in (self if among is None else among)}
        alike = [text for text in known if _marks(text) == marks]
        nearest = difflib.get_close_matches(key(name), alike, n=1, cutoff=0.8)
        return known[nearest[0]] if nearest else None

    def unknown(self, name: str) -> str:
        """The end of a message about a name that is none of the shop's."""
        guess = self.misspelt(name)
        cure = f"Did you mean {quoted(guess)}?" if guess else "Mend its spelling, or delete it."
        return f"{quoted(name)} is no machine and no group of this shop. {cure}"


def _loose(cell: Cell) -> str:
    """Makes one machine of "CNC-01" and "cnc 1", and of the "0100" of a CSV and Excel's 100."""
    text = re.sub(r"(?<=[^\W\d])[ _-]+(?=[^\W_])", "", "".join(map(narrow, key(cell))))
    text = text.removesuffix(".") or text
    return re.sub(r"(?<![\d.,])0+(?=\d)", "", text)


def _marks(name: str) -> list[str]:
    return re.findall(r"\d+|\b\w\b", key(name))
