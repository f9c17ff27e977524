"""Reads a study from TOML. Every mistake is found here, before anything runs."""

import os
import reprlib
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any, cast

from hbmols import limits
from hbmols.errors import InputError, located, suggest, tell
from hbmols.io.builtin import is_builtin, is_stand_in
from hbmols.io.sources import read
from hbmols.io.table.options import OPTIONS, Form, TableOptions, named_files
from hbmols.io.text import decode, input_file, read_bytes
from hbmols.io.toml_text import parse_toml
from hbmols.problems.base import BaseProblem, check_distinct
from hbmols.run import ALGORITHMS

_KEYS = ("runs", "time", "evaluations", "scale", "algorithms", "seed", "population", "instances")
_INSTANCE_KEYS = ("sources", "objectives", "name", *OPTIONS)
_LARGEST_INTEGER = 2**62

Section = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Entry:
    """One `[[instances]]` section."""

    name: str
    problem: BaseProblem
    stand_in: bool
    files: tuple[Path, ...]  # that it may have been read from


@dataclass(frozen=True, eq=False)
class StudyFile:
    """The keys of a study file, checked. None stands for one that was left out."""

    entries: tuple[Entry, ...]
    algorithms: tuple[str, ...]
    runs: int
    seed: int | None
    time: float | None
    scale: float | None
    evaluations: int | None
    population: int | None


def read_study_file(path: Path, runs: int, algorithms: tuple[str, ...]) -> StudyFile:
    """The file with its instances read. `runs` and `algorithms` hold where it names none."""
    text, notices = decode(read_bytes(path, limits.STUDY_BYTES), str(path))
    for notice in notices:
        tell(notice)
    with located(str(path)):
        return _study(parse_toml(text), path.parent, runs, algorithms)


def _study(top: Section, folder: Path, runs: int, algorithms: tuple[str, ...]) -> StudyFile:
    _check_keys(top, _KEYS, _INSTANCE_KEYS, "under an [[instances]] line")
    runs = _whole(top, "runs", 1, limits.STUDY_RUNS) or runs
    seed = _whole(top, "seed", 0, _LARGEST_INTEGER)
    population = _whole(top, "population", 1, limits.POPULATION)
    evaluations = _whole(top, "evaluations", 1, _LARGEST_INTEGER)
    time, scale = _positive(top, "time"), _positive(top, "scale")
    if scale is not None:
        limits.check_scale(scale)
    if time and scale:
        raise InputError('"time" and "scale" both set the seconds of a run. Keep one.')
    algorithms = _algorithms(top, algorithms)
    sections = top.get("instances")
    if not (sections and isinstance(sections, list) and all(isinstance(s, dict) for s in sections)):
        raise InputError(
            '"instances" is needed: a line [[instances]], then a line such as sources = ["ta051"].'
        )
    limits.check_count("runs", runs * len(algorithms) * len(sections), limits.STUDY_RUNS)
    for number, section in enumerate(sections, 1):
        with located(f"instance {number}"):
            _check_keys(section, _INSTANCE_KEYS, _KEYS, "above the first [[instances]] line")
    if not (time or scale or evaluations):
        raise InputError('a budget is needed: "time", "evaluations" or "scale", such as time = 2.')
    entries = []
    for number, section in enumerate(sections, 1):
        with located(f"instance {number}"):
            entries.append(_entry(section, folder))
    return StudyFile(tuple(entries), algorithms, runs, seed, time, scale, evaluations, population)


def _algorithms(top: Section, default: tuple[str, ...]) -> tuple[str, ...]:
    names = tuple(name.strip().lower() for name in _texts(top, "algorithms") or default)
    with located('"algorithms"'):
        for name in names:
            if name not in ALGORITHMS:
                raise InputError(f'"{name}" is not an algorithm. {suggest(name, ALGORITHMS)}')
        check_distinct("algorithm", names)
    return names


def _entry(section: Section, folder: Path) -> Entry:
    names = _texts(section, "sources")
    if names is None:
        raise InputError('"sources" is needed, such as sources = ["ta051"].')
    objectives = _texts(section, "objectives")
    options = cast(TableOptions, {key: _table_option(section, key, folder) for key in OPTIONS})
    sources = [name if is_builtin(name) else str(folder / name) for name in names]
    problem = read(*sources, objectives=objectives and ",".join(objectives), **options)
    return Entry(
        _text(section, "name") or problem.name,
        problem,
        any(map(is_stand_in, names)),
        tuple(map(input_file, (*sources, *named_files(options)))),
    )


def _table_option(section: Section, key: str, folder: Path) -> object:
    form, value = OPTIONS[key].form, section.get(key)
    if form in (Form.NAMES, Form.REPEATED):
        return _texts(section, key)
    if form is Form.SWITCH:
        if value is not None and not isinstance(value, bool):
            raise _wrong(section, key, "true or false")
        return value
    if form is Form.DATE and isinstance(value, date):
        return value.isoformat()
    if form is Form.LENGTH and type(value) in (int, float):
        return value
    text = _text(section, key)
    # A name that is no file may be that of a sheet.
    if form is Form.FILE and text and os.path.isfile(input_file(folder / text)):  # noqa: PTH113
        return str(folder / text)
    return text


def _check_keys(
    section: Section, known: tuple[str, ...], elsewhere: tuple[str, ...], where: str
) -> None:
    for key in section:
        if key in elsewhere:
            raise InputError(f'the key "{key}" belongs {where}.')
        if key not in known:
            raise InputError(f'"{key}" is not a key here. {suggest(key, known)}')


def _whole(section: Section, key: str, least: int, most: int) -> int | None:
    value = section.get(key)
    if isinstance(value, float) and value.is_integer():  # such as 1e6
        value = int(value)
    if value is not None and (type(value) is not int or not least <= value <= most):
        raise _wrong(section, key, f"a whole number from {least} to {most:,}")
    return value


def _positive(section: Section, key: str) -> float | None:
    value = section.get(key)
    if value is not None and (type(value) not in (int, float) or not 0 < value <= 1e9):
        raise _wrong(section, key, "a number above 0 and up to 1e9")
    return None if value is None else float(value)


def _text(section: Section, key: str) -> str | None:
    value = section.get(key)
    if value is not None and not _is_text(value):
        raise _wrong(section, key, "text in quotes")
    return value


def _texts(section: Section, key: str) -> list[str] | None:
    value = section.get(key)
    values = [value] if isinstance(value, str) else value
    if values is not None and not (
        values and isinstance(values, list) and all(map(_is_text, values))
    ):
        raise _wrong(section, key, 'a list of one or more names in quotes, such as ["a", "b"]')
    return values


def _is_text(value: object) -> bool:
    return isinstance(value, str) and bool(value.strip()) and "\0" not in value


def _wrong(section: Section, key: str, needed: str) -> InputError:
    try:
        found = reprlib.repr(section[key])
    except ValueError:  # Python refuses to print thousands of digits
        found = "far too long"
    return InputError(f'"{key}" must be {needed}, and is {found}.')
