"""The terminal: results go to `out`, and progress, notices and errors to `err`.

Neither console reads markup, and neither fails on a closed pipe or a narrow encoding. Users' text
must pass through `safe`, as it does in every function here.
"""

import logging
import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import IO, cast

from rich import box
from rich.console import Console, JustifyMethod
from rich.table import Table
from rich.text import Text

from hbmols.cli.flags import as_flags
from hbmols.errors import logger
from hbmols.messages import Message, worded

# Control codes, the marks that reverse the direction of text, and undecodable bytes of file names.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_WIDTH_OF_A_PIPE = 200
# A table fills its lines with spaces, which wrap in a window that is narrower than a pipe.
_PADDING = re.compile(r"(?<! ) +(?=\n)")


class _Stream:
    """`sys.stdout` or `sys.stderr`, such that a failure to print never costs a run its outputs."""

    def __init__(self, name: str) -> None:
        self._name = name

    @property
    def encoding(self) -> str:
        return getattr(getattr(sys, self._name), "encoding", None) or "utf-8"

    def isatty(self) -> bool:
        stream = getattr(sys, self._name)
        return stream is not None and stream.isatty()

    def fileno(self) -> int:
        return getattr(sys, self._name).fileno()

    def write(self, text: str) -> None:
        stream = getattr(sys, self._name)
        if stream is None:
            return
        text = _PADDING.sub("", text)
        try:
            stream.write(text.encode(self.encoding, "replace").decode(self.encoding))
            stream.flush()
        except OSError:
            # Python flushes once more as it exits, and would report the failure then.
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())

    def flush(self) -> None:
        """`write` has flushed."""


def _console(name: str) -> Console:
    stream = _Stream(name)
    return Console(
        file=cast(IO[str], stream),
        markup=False,
        emoji=False,
        highlight=False,
        width=None if stream.isatty() else _WIDTH_OF_A_PIPE,
    )


out, err = _console("stdout"), _console("stderr")


def safe(text: object) -> str:
    """The text on one line, with each control code spelled out, such as \\x1b."""
    return _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], str(text))


def say(text: str = "", style: str = "") -> None:
    """Print a line of the results."""
    out.print(Text(safe(text), style), soft_wrap=True)


def notice(text: str) -> None:
    """Print a notice."""
    err.print(Text.assemble(("Note: ", "yellow"), _paragraph(text)), soft_wrap=True)


def error(text: str) -> None:
    """Print an error."""
    err.print(Text.assemble(("Error: ", "bold red"), _paragraph(text)), soft_wrap=True)


def _paragraph(text: str) -> str:
    """Later lines are indented, so that none can pass for a message of its own."""
    return "\n      ".join(map(safe, worded(text, as_flags).split("\n")))


def table(
    header: Sequence[str], rows: Iterable[Sequence[object]], left: Iterable[int] = ()
) -> Table:
    """A table to print. The columns whose indices are in `left` hold text, the others numbers."""
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    texts = set(left)
    for column, title in enumerate(header):
        # Folded, never cut: a number that lacks its last digits would mislead.
        justify: JustifyMethod = "left" if column in texts else "right"
        grid.add_column(Text(safe(title)), justify=justify, overflow="fold")
    for row in rows:
        grid.add_row(*(cell if isinstance(cell, Text) else Text(safe(cell)) for cell in row))
    return grid


class _Notices(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._told: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        told = record.args[0] if isinstance(record.args, tuple) and record.args else None
        text = told if isinstance(told, Message) else record.getMessage()
        if text not in self._told:
            self._told.add(text)
            notice(text)


@contextmanager
def showing_notices() -> Iterator[None]:
    """Print each of the library's notices, once."""
    handler = _Notices()
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
