"""The files that a command writes: checked before the work, and rescued after it."""

import os
import tempfile
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from pathlib import Path

from hbmols.cli import terminal
from hbmols.cli.progress import activity
from hbmols.errors import InputError
from hbmols.io.atomic import same_file
from hbmols.io.front_csv import dump_front
from hbmols.problems.base import BaseProblem
from hbmols.result import SUFFIXES, Result, check_operations_output, check_output
from hbmols.suggestion import default_point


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


def check_operations(
    path: Path | None, problem: BaseProblem, outputs: Sequence[Path], inputs: Sequence[Path]
) -> None:
    """Refuse an --operations that could not be written, or would replace another file."""
    if path is None:
        return
    if not problem.workshops:
        raise InputError(f"--operations: only a shop has operations, and {problem.name} is none.")
    if any(same_file(path, source) for source in inputs):
        raise InputError(f"{path}: this is an input, and is never overwritten. Use another name.")
    if any(same_file(path, output) for output in outputs):
        raise InputError(f"{path}: --out and --operations name the same file. Rename one of them.")
    check_operations_output(path)


def write_outputs(
    result: Result,
    outputs: Iterable[Path],
    point: int | None = None,
    operations: Path | None = None,
) -> tuple[list[Path], list[str]]:
    """Write each output that can be written. Returns those, and why the others failed."""
    written, failures = [], []
    savers: dict[Path, Callable[[Path, int | None], None]] = dict.fromkeys(outputs, result.save)
    if operations:
        savers[operations] = result.save_operations
    for number, (path, save) in enumerate(savers.items(), start=1):
        try:
            with activity(f"Writing {path}" + f" ({number} of {len(savers)})" * (len(savers) > 1)):
                save(path, point)
        except InputError as error:
            named = str(error).startswith(str(path))
            failures.append(str(error) if named else f"{path}: {error}")
        except Exception as error:  # not even a fault of ours may cost the user a long search
            failures.append(f"{path}: the file could not be made: {error!r}.")
        else:
            written.append(path)
    return written, failures


def tell_written(
    result: Result,
    written: Sequence[Path],
    point: int | None = None,
    operations: Path | None = None,
) -> None:
    """Name the files, and the point whose operations went out."""
    terminal.say(f"Wrote {', '.join(map(str, written))}.")
    if operations in written and point is None and len(result) > 1:
        terminal.say(
            f"{operations} holds point {default_point(result) + 1}. For another, use "
            "`hbmols report RUN.json --point N --operations FILE.csv` on the saved run."
        )
    if operations in written and len(result.problem.workshops) > 1:
        terminal.say(f"{operations} holds the first shop. The page has the others.")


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
