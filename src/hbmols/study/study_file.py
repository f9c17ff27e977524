"""Reads a study from TOML. Every mistake is found here, before anything runs."""

import os
import re
import reprlib
import tomllib
from collections import Counter
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from hbmols import limits
from hbmols.errors import InputError, located, suggest, tell
from hbmols.io.builtin import is_builtin, is_stand_in
from hbmols.io.sources import read
from hbmols.io.text import decode, read_bytes
from hbmols.problems.base import check_distinct
from hbmols.run import ALGORITHMS
from hbmols.study.plan import (
    PAPER_ALGORITHMS,
    PAPER_RUNS,
    Instance,
    Study,
    check_scale,
    paper_seconds,
)

_KEYS = ("runs", "time", "evaluations", "scale", "algorithms", "seed", "population", "instances")
_TABLE_TEXTS = ("start", "unit", "sheet", "dates", "priority", "decimal")
_TABLE_LISTS = ("machines", "columns")
_INSTANCE_KEYS = ("sources", "objectives", "name", "changeovers", *_TABLE_TEXTS, *_TABLE_LISTS)
_LARGEST_INTEGER = 2**62
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.){0,99}+"|'[^'\n]{0,99}')[ \t]*+"""
_DEEP_KEY = re.compile(rf"(?:\.{_KEY_PART}){{{limits.NESTING}}}")

Section = dict[str, Any]


def read_study(path: Path) -> Study:
    """The study in a TOML file, with its instances read."""
    text, notices = decode(read_bytes(path, limits.STUDY_BYTES), str(path))
    for notice in notices:
        tell(notice)
    with located(str(path)):
        return _study(_parse(text), path)


def _parse(text: str) -> Section:
    too_deep = InputError(f"it is nested past the limit of {limits.NESTING} levels.")
    # The parser takes quadratic time over a key of very many dotted parts.
    if _DEEP_KEY.search(text):
        raise too_deep
    try:
        return tomllib.loads(re.sub(r"\r\n?", "\n", text))
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        hint = " Write a path with / or in 'single quotes'." if "\\" in text else ""
        raise InputError(f"this is not valid TOML: {error}.{hint}") from None


def _study(top: Section, path: Path) -> Study:
    _check_keys(top, _KEYS, _INSTANCE_KEYS, "under an [[instances]] line")
    runs = _whole(top, "runs", 1, limits.STUDY_RUNS) or PAPER_RUNS
    seed = _whole(top, "seed", 0, _LARGEST_INTEGER)
    population = _whole(top, "population", 1, limits.POPULATION)
    evaluations = _whole(top, "evaluations", 1, _LARGEST_INTEGER)
    time, scale = _positive(top, "time"), _positive(top, "scale")
    if scale is not None:
        check_scale(scale)
    if time and scale:
        raise InputError('"time" and "scale" both set the seconds of a run. Keep one.')
    algorithms = _algorithms(top)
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
    instances = []
    for number, section in enumerate(sections, 1):
        with located(f"instance {number}"):
            instances.append(_instance(section, path.parent, time, scale, evaluations))
    return Study(
        path.stem,
        _told_apart(instances),
        algorithms,
        runs,
        1 if seed is None else seed,
        scale,
        population,
        (path, *(path.parent / name for section in sections for name in _files(section))),
    )


def _files(section: Section) -> list[str]:
    return [*(_texts(section, "sources") or ()), *(_texts(section, "changeovers") or ())]


def _algorithms(top: Section) -> tuple[str, ...]:
    names = tuple(name.strip().lower() for name in _texts(top, "algorithms") or PAPER_ALGORITHMS)
    with located('"algorithms"'):
        for name in names:
            if name not in ALGORITHMS:
                raise InputError(f'"{name}" is not an algorithm. {suggest(name, ALGORITHMS)}')
        check_distinct("algorithm", names)
    return names


def _instance(
    section: Section, folder: Path, time: float | None, scale: float | None, evaluations: int | None
) -> Instance:
    sources = _texts(section, "sources")
    if sources is None:
        raise InputError('"sources" is needed, such as sources = ["ta051"].')
    if isinstance(section.get("start"), date):
        section = {**section, "start": section["start"].isoformat()}
    objectives, changeovers = _texts(section, "objectives"), _text(section, "changeovers")
    options: dict[str, Any] = {key: _text(section, key) for key in _TABLE_TEXTS}
    options |= {key: _texts(section, key) for key in _TABLE_LISTS}
    if changeovers and os.path.lexists(folder / changeovers):  # or else it names a sheet
        changeovers = str(folder / changeovers)
    problem = read(
        *(source if is_builtin(source) else str(folder / source) for source in sources),
        objectives=objectives and ",".join(objectives),
        changeovers=changeovers,
        **options,
    )
    return Instance(
        _text(section, "name") or problem.name,
        problem,
        paper_seconds(problem, scale) if scale else time,
        evaluations,
        any(map(is_stand_in, sources)),
    )


def _told_apart(instances: list[Instance]) -> tuple[Instance, ...]:
    """The instances, with their objectives added to names that would be the same."""
    first: dict[str, int] = {}
    for number, instance in enumerate(instances, 1):
        if (earlier := first.setdefault(instance.fingerprint, number)) != number:
            raise InputError(f"instances {earlier} and {number} are the same problem. Remove one.")
    counts = Counter(instance.name for instance in instances)
    named = tuple(
        replace(one, name=f"{one.name} ({', '.join(one.problem.objectives)})")
        if counts[one.name] > 1
        else one
        for one in instances
    )
    name, count = Counter(instance.name for instance in named).most_common(1)[0]
    if count > 1:
        raise InputError(f'{count} instances are called "{name}". Give each its own "name".')
    return named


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
