"""The files that a command writes: checked before the work, and rescued after it."""

import os
import tempfile
from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path

from hbmols.cli import terminal
from hbmols.errors import InputError
from hbmols.io.atomic import same_file
from hbmols.io.front_csv import dump_front
from hbmols.result import SUFFIXES, Result, check_output


def checked_outputs(outputs: Iterable[Path], inputs: Sequence[Path]) -> list[Path]:
    """The outputs without repeats, the most complete first. None of them is an input."""
    distinct: list[Path] = []
    for path in outputs:
        if any(same_file(path, source) for source in inputs):
            raise InputError(f"{path}: this is an input, and is never overwritten. Rename --out.")
        check_output(path)
        if not any(same_file(path, other) for other in distinct):
            distinct.append(path)
    return sorted(distinct, key=lambda path: SUFFIXES.index(path.suffix.lower()))


def write_outputs(
    result: Result, outputs: Iterable[Path], point: int | None = None
) -> tuple[list[Path], list[str]]:
    """Write each output that can be written. Returns those, and why the others failed."""
    written, failures = [], []
    for path in outputs:
        try:
            result.save(path, point)
        except InputError as error:
            named = str(error).startswith(str(path))
            failures.append(str(error) if named else f"{path}: {error}")
        except Exception as error:  # not even a fault of ours may cost the user a long search
            failures.append(f"{path}: the file could not be made: {error!r}.")
        else:
            written.append(path)
    return written, failures


def rescue(result: Result, written: Iterable[Path]) -> str:
    """After an output has failed, keep the run somewhere, and say where."""
    path = _whole_run(result, written)
    if path is None:
        # The last place that is left.
        lines = dump_front(result).decode("utf-8-sig").split("\n")
        terminal.out.file.write("\n".join(map(terminal.safe, lines)))
        return "The run could be saved nowhere else either, so its whole front is printed above."
    return f"The run is safe in {path}, from which `hbmols report` makes any output."


def _whole_run(result: Result, written: Iterable[Path]) -> Path | None:
    """A file that holds the whole run: one of the outputs, or a new one wherever there is room."""
    for path in written:
        if path.suffix.lower() == ".json":
            return path
    name = f"hbmols-rescued-{datetime.now():%Y%m%d-%H%M%S}-{os.getpid()}.json"
    for folder in (Path.cwd, Path.home, tempfile.gettempdir):
        try:
            path = Path(folder()) / name
            result.save(path)
        except (InputError, OSError, RuntimeError, MemoryError):
            continue
        return path
    return None
