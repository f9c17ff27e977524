"""Gathers the runs of each solver from files, arrays and results, with the same objectives."""

import glob
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from hbmols import limits
from hbmols.errors import InputError, located, suggest, tell
from hbmols.io.run_json import parse_run
from hbmols.io.text import decode, read_bytes
from hbmols.problems.numbers import Floats, as_numbers
from hbmols.run import Run
from hbmols.study.front_text import LARGEST, parse_fronts
from hbmols.study.outcome import Outcome


@dataclass(frozen=True, eq=False)
class Front:
    """One run, in its own units, signs and order of objectives."""

    label: str  # where it came from
    values: Floats
    names: tuple[str, ...] | None = None
    run: Run | None = None


def read_fronts(source: Any, label: str, wanted: Sequence[str] | None) -> list[Front]:
    """The runs in a path, a result, an array or a list of these."""
    if isinstance(source, str | os.PathLike):
        return [front for path in files_at(Path(source)) for front in _from_file(path, wanted)]
    if isinstance(source, Run):
        return [_from_run(source, label)]
    if _is_list_of_runs(source):
        runs = [read_fronts(one, f"{label}, run {n}", wanted) for n, one in enumerate(source, 1)]
        return [front for fronts in runs for front in fronts]
    with located(label):
        values = as_numbers("the front", source, (None, None))
        limits.check_count("points", len(values), len(values))
        limits.check_count("objectives", values.shape[1], limits.OBJECTIVES)
        if not (abs(values) <= LARGEST).all():
            raise InputError(f"each value must be a number of a size up to {LARGEST:g}.")
    columns = list(getattr(source, "columns", ()))  # of a DataFrame
    named = columns and all(isinstance(name, str) for name in columns)
    return [Front(label, values, tuple(columns) if named else None)]


def _is_list_of_runs(source: Any) -> bool:
    """Rather than a list of points."""
    if isinstance(source, np.ndarray):
        return source.ndim == 3 and len(source) > 0
    if not isinstance(source, list | tuple) or not source:
        return False
    first = source[0]
    if isinstance(first, list | tuple):
        return not first or (isinstance(first[0], Iterable) and not isinstance(first[0], str))
    return isinstance(first, str | os.PathLike | Run) or getattr(first, "ndim", 0) >= 2


def files_at(path: Path) -> list[Path]:
    """A file, the files in a folder, or those that match a pattern with * or ?."""
    if os.path.isdir(path):  # noqa: PTH112 (it does not raise for a name that is too long)
        found = glob.glob(os.path.join(glob.escape(str(path)), "*"))  # noqa: PTH118, PTH207
    elif not os.path.lexists(path) and set("*?") & set(str(path)):
        found = glob.glob(str(path))  # noqa: PTH207
    else:
        return [path]
    files = sorted(path for path in map(Path, found) if path.is_file())
    if not files:
        raise InputError(f"{path}: there are no files here.")
    return files


def _from_file(path: Path, wanted: Sequence[str] | None) -> list[Front]:
    text, notices = decode(read_bytes(path), str(path))
    if text.lstrip().startswith("{"):
        return [_from_run(parse_run(text, str(path)), str(path))]
    for notice in notices:
        tell(notice)
    runs, names = parse_fronts(text, str(path), wanted)
    return [Front(str(path), values, names) for values in runs]


def _from_run(run: Run, label: str) -> Front:
    if not len(run):
        raise InputError(f"{label}: the run found no feasible solution, so it has no front.")
    return Front(label, run.objectives.astype(np.float64), run.problem.objectives, run)


def common_objectives(fronts: Sequence[Front], wanted: Sequence[str] | None) -> tuple[str, ...]:
    """The objectives' names. Refuses fronts that cannot be of one problem."""
    first = fronts[0]
    count, whose = first.values.shape[1], f"{first.label} has"
    if wanted:
        count, whose = len(wanted), "the objectives named are"
    for front in fronts:
        if front.values.shape[1] != count and not (wanted and front.names):
            raise InputError(
                f"{front.label} has {front.values.shape[1]} objectives, and {whose} {count}. "
                "Fronts must have the same objectives to be compared."
            )
    runs = [(front.label, front.run.problem) for front in fronts if front.run is not None]
    known = {one.fingerprint(): label for label, one in runs if one.self_contained}
    if len(known) > 1:
        labels = " and ".join(list(known.values())[:2])
        raise InputError(f"{labels} are runs of different problems. Compare one problem at a time.")
    named = [problem.objectives for _, problem in runs] + [f.names for f in fronts if f.names]
    return tuple(wanted or next(iter(named), None) or (f"f{k + 1}" for k in range(count)))


def maximised(
    fronts: Sequence[Front], objectives: Sequence[str], given: str | Iterable[str] | bool
) -> tuple[str, ...]:
    """The objectives in which more is better: those given, and those that saved runs say."""
    if isinstance(given, bool):
        given = objectives if given else ()
    words = given.split(",") if isinstance(given, str) else given
    if not isinstance(words, Iterable):
        raise InputError(f"maximize must list names of objectives, and is {given!r}.")
    by_word = {str(number): name for number, name in enumerate(objectives, 1)}
    by_word |= {name.casefold(): name for name in objectives}
    upward = set()
    for word in words:
        # A bare integer could count from 0 or from 1.
        if not isinstance(word, str) or word.strip().casefold() not in by_word:
            raise InputError(f'maximize names "{word}". {suggest(str(word), objectives)}')
        upward.add(by_word[word.strip().casefold()])
    saved = [(front, front.run.problem) for front in fronts if front.run is not None]
    stated = {
        (front.label, name): problem.objectives[column] in problem.maximize
        for front, problem in saved
        for name, column in zip(objectives, _columns(front, objectives), strict=True)
    }
    upward |= {name for (_, name), more_is_better in stated.items() if more_is_better}
    for (label, name), more_is_better in stated.items():
        if name in upward and not more_is_better:
            raise InputError(f'{label} minimises "{name}", so it cannot be maximised here.')
    return tuple(name for name in objectives if name in upward)


def outcome(front: Front, objectives: Sequence[str], maximize: Sequence[str]) -> Outcome:
    """The run with its objectives in the common order, and all minimised."""
    columns = _columns(front, objectives)
    if front.run is None:
        signs = [-1.0 if name in maximize else 1.0 for name in objectives]
        return Outcome(front.values[:, columns] * signs)
    whole = Outcome.of(front.run)
    history = tuple((seconds, points[:, columns]) for seconds, points in whole.history)
    return replace(whole, front=whole.front[:, columns], history=history)


def by_position(front: Front, objectives: Sequence[str]) -> bool:
    """Whether the front has names of its own, which are not those of the objectives."""
    own = {name.casefold() for name in front.names or ()}
    return bool(own) and not own >= {name.casefold() for name in objectives}


def _columns(front: Front, objectives: Sequence[str]) -> list[int]:
    """Where each objective stands in the front: by name if it has them all, else in order."""
    own = [name.casefold() for name in front.names or ()]
    common = [name.casefold() for name in objectives]
    if set(own) >= set(common) and len(set(common)) == len(common):
        return [own.index(name) for name in common]
    misplaced = any(name in common and common.index(name) != at for at, name in enumerate(own))
    if own and (misplaced or len(own) != len(common)):
        raise InputError(
            f"{front.label} has the objectives {', '.join(front.names or ())}, which do not match "
            f"{', '.join(objectives)}. Give them the same names."
        )
    return list(range(len(common)))
