"""The numbers of a text file, read line by line, with errors that name the line."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hbmols import limits
from hbmols.errors import InputError, quoted
from hbmols.problems.numbers import Floats, Integers

NUMBER = re.compile(r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?")
_LINE = re.compile(r"\S.*")
_NUMERIC = re.compile(r"[-+.0-9eE\s]*+")
# Nearly every line of a large file is such, and NumPy reads it without making words.
_SMALL_INTEGERS = re.compile(r"(?:[0-9]{1,9}+(?:[ \t]++|$))++")


@dataclass(frozen=True)
class Block:
    """Numbers that follow each other in a file, and the lines that they stood on."""

    values: Floats
    ends: Integers  # for each line, the count of the values up to its end
    starts: list[int]  # for each line, its offset in the text

    def lines(self, first: int, stop: int) -> "Block":
        begin = self.ends[first - 1] if first else 0
        values = self.values[begin : self.ends[stop - 1]]
        return Block(values, self.ends[first:stop] - begin, self.starts[first:stop])


class Scanner:
    """A position in a text. It passes over empty lines, and lines that start with "#"."""

    def __init__(self, text: str, label: str) -> None:
        self.label = label
        self._text = text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
        self._start = self._end = 0
        self.line = ""  # the next line to be read; empty at the end of the text
        self.advance()

    def advance(self) -> None:
        """Go on to the next line."""
        while match := _LINE.search(self._text, self._end):
            self._start, self._end = match.span()
            if self._text[self._start] != "#":
                self.line = match[0].rstrip()
                return
        self.line = ""

    def ahead(self, count: int) -> list[list[str]]:
        """The first few words of each of the next lines, which stay unread."""
        saved = self._start, self._end, self.line
        lines: list[list[str]] = []
        while self.line and len(lines) < count:
            lines.append(self.line[:200].split())
            self.advance()
        self._start, self._end, self.line = saved
        return lines

    def error(self, cause: str, offset: int | None = None) -> InputError:
        """An error at the next line, or at an offset in the text."""
        line = self._text.count("\n", 0, self._start if offset is None else offset) + 1
        return InputError(f"{self.label}, line {line}: " + cause)

    def size(self, word: str, what: str, limit: int) -> int:
        """A count in the next line, checked against its limit."""
        if not re.fullmatch(r"[0-9]{1,99}", word):
            raise self.error(f"the number of {what} must be a whole number, not {quoted(word)}.")
        try:
            limits.check_count(what, int(word), limit)
        except InputError as error:
            raise self.error(str(error)) from None
        return int(word)

    def numbers(self, most: int, until: re.Pattern[str] | None = None) -> Block:
        """Read up to `most` numbers, or to the end of the text, or to a line that starts so."""
        rows, starts, left = [np.empty(0)], [], most
        while self.line and left and not (until and until.match(self.line)):
            if len(self.line) < 2 * left and _SMALL_INTEGERS.fullmatch(self.line):
                row, rest = np.fromstring(self.line, np.int64, sep=" ").astype(np.float64), ""
            else:
                words = self.line.split(maxsplit=left)
                rest = words.pop() if len(words) > left else ""
                row = self._parsed(words)
            rows.append(row)
            starts.append(self._start)
            left -= len(row)
            if rest:
                self.line = rest
            else:
                self.advance()
        ends = np.cumsum([len(row) for row in rows[1:]], dtype=np.int64)
        block = Block(np.concatenate(rows), ends, starts)
        self.refuse(block, abs(block.values) >= limits.VALUE, "is past the limit of 2^53")
        return block

    def exactly(self, count: int, what: str, until: re.Pattern[str] | None = None) -> Block:
        """Read `count` numbers. `what` is their subject, such as "20 jobs on 5 machines"."""
        block = self.numbers(count, until)
        self.check_complete(block, count, what)
        return block

    def check_complete(self, block: Block, count: int, what: str) -> None:
        """Refuse a block that has fewer than `count` numbers."""
        if len(block.values) < count:
            raise self.error(
                f"{what} need {count:,} numbers, and they end after {len(block.values):,}. "
                "The file is cut short, or a number is missing."
            )

    def check_surplus(self, block: Block, count: int, what: str) -> None:
        """Refuse a block that has more than `count` numbers."""
        if len(block.values) > count:
            raise self.refusal(block, count, f"is more than {what} need. Check the first line")

    def check_ended(self, what: str) -> None:
        """Refuse anything that is left."""
        if self.line:
            raise self.error(
                f"{quoted(self.line)} is more than {what} need. Check the sizes in the first line."
            )

    def refuse(self, block: Block, wrong: NDArray[np.bool_], cause: str) -> None:
        """Raise an error that shows the first wrong value of the block, if there is one."""
        if wrong.any():
            raise self.refusal(block, int(np.argmax(wrong)), cause)

    def refusal(self, block: Block, index: int, cause: str) -> InputError:
        """An error that shows a value of the block."""
        row = int(np.searchsorted(block.ends, index, side="right"))
        place = index - (int(block.ends[row - 1]) if row else 0) + 1
        message = f"{block.values[index]:.15g} (number {place} of the line) {cause}."
        return self.error_at(block, index, message)

    def error_at(self, block: Block, index: int, cause: str) -> InputError:
        """An error at the line of a value of the block."""
        return self.error(cause, block.starts[np.searchsorted(block.ends, index, side="right")])

    def _parsed(self, words: list[str]) -> Floats:
        # `float` alone would take "nan", "1_000" and the digits of other scripts.
        if _NUMERIC.fullmatch("".join(words)):
            try:
                return np.fromiter(map(float, words), np.float64, len(words))
            except ValueError:
                pass
        word = next(word for word in words if not NUMBER.fullmatch(word))
        cure = " Put spaces between numbers, and a point before decimals." * ("," in word)
        raise self.error(f"{quoted(word)} is not a number.{cure}")
