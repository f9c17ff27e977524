"""The fronts of any solver: from files, folders, arrays and results."""

import glob
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from hbmols import limits
from hbmols.errors import InputError, located, tell
from hbmols.io.front_text import LARGEST, parse_fronts
from hbmols.io.run_json import parse_run
from hbmols.io.text import decode, read_bytes
from hbmols.problems.numbers import Floats, as_numbers
from hbmols.run import Run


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
