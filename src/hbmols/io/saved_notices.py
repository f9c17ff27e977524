"""The notices of saved runs, in which the first release named files with their folders."""

import re
from collections.abc import Iterable

_FOLDERS = r"(?P<folders>.*[/\\])"
_FOLDERS_IN_BRACKETS = r"(?P<folders>(?:[^()]|\([^()]*\))*[/\\])"
_NAME = r"[^/\\]+"
_LONGEST = 5_000  # a system's longest path, and a sentence round it
# Each notice of that release that holds a path. Slashes in others are part of users' names.
_WITH_A_PATH = [
    re.compile(pattern, re.DOTALL)
    for pattern in (
        rf"{_FOLDERS}{_NAME} is not in UTF-8, and was read as \w+\. If ",
        rf"Changeovers: (?!.*, on .* only\.$){_FOLDERS}{_NAME}$",
        rf"Not used, since no column holds its families: {_FOLDERS}{_NAME}$",
        rf'Not used: {_FOLDERS}{_NAME}, sheet "',
        rf"(?>.*? Numba says: ).*? \({_FOLDERS_IN_BRACKETS}{_NAME}, line \d+\)\.$",
    )
]


def with_file_names(notices: Iterable[str]) -> tuple[str, ...]:
    """The notices with each path cut to its file's name, since outputs get handed on."""
    return tuple(map(_with_file_name, notices))


def _with_file_name(notice: str) -> str:
    for pattern in _WITH_A_PATH if len(notice) <= _LONGEST else ():
        if found := pattern.match(notice):
            return notice[: found.start("folders")] + notice[found.end("folders") :]
    return notice
