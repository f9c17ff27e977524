"""Telling a planner's table from a benchmark file, by a glance at its first bytes."""

import re
from itertools import dropwhile, pairwise
from pathlib import Path

ZIP = b"PK\x03\x04"
COMPOUND = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"  # xls, and any workbook with a password
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xltx", ".xlsb", ".xls", ".ods")
SEPARATORS = ",;\t|"

_GLANCE = 2**16
_BENCHMARK_HEADER = re.compile(
    r"(?:number|nb)\sof\sjobs\W+(?:number|nb)\sof\smachines|facilities\s*[=:]\s*\d"
    r"|[\r\n] *instance \S++\s++\+{3}",  # a heading of the OR-Library
    re.I,
)
_WORD = re.compile(r"(?<![\d.])[^\W\d]|[^\x00-\x7f]")  # the e of 1e3 is none


def is_bare_matrix(text: str) -> bool:
    """Whether a text begins with nothing but numbers, equally many in each line."""
    lines = [re.findall(r"[^\s,;]+", line) for line in text[:_GLANCE].splitlines()[:50]]
    lines = list(filter(None, lines))
    numbers = all(word.replace(".", "", 1).isdecimal() for words in lines for word in words)
    return numbers and len(lines) > 1 and set(map(len, lines)) == {len(lines[0])} != {1}


def is_table(path: str | Path, data: bytes) -> bool:
    """Whether a file is a workbook, claims to be one, or is text in columns under a header."""
    suffix = Path(path).suffix.lower()
    if data.startswith((ZIP, COMPOUND)) or suffix in WORKBOOK_SUFFIXES:
        return True
    # Without its zero bytes and its mark, UTF-16 is close enough to any other encoding.
    text = data[:_GLANCE].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")
    if text.lstrip().startswith("{") or _BENCHMARK_HEADER.search(text):
        return False
    lines = [line.strip(" \t") for line in re.split(r"[\r\n]+", text, maxsplit=200)[:200]]
    lines = [line for line in lines if line]
    if suffix in (".csv", ".tsv") and lines:
        return any(mark in line for line in lines for mark in ",;") or any(
            _WORD.search(line) for line in lines[:2]
        )
    if body := list(dropwhile(lambda line: line[0] == "#", lines)):
        lines = lines[-len(body) - 1 :]  # of the comments on top, only the last can be a header
    return any(
        mark in header and mark in row and _WORD.search(header)
        for header, row in pairwise(lines)
        for mark in SEPARATORS
    )
