"""The folder of a study. `runs/` holds a JSON file for each finished run, and nothing else.

A file's name ends in the key of its task, which stands for the instance's data, the algorithm,
the budget and the seed. So a run is found again only by a study that asks for exactly that run.
"""

import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from hbmols.errors import InputError, tell
from hbmols.io.atomic import check_writable, write_atomically
from hbmols.io.run_json import FORMAT, parse_run
from hbmols.io.text import cause_of, decode, read_bytes
from hbmols.limits import RUN_BYTES
from hbmols.study.planning.plan import Task
from hbmols.study.storing.outcome import Outcome

# Both stand in the first lines of a run's file, which saves parsing it twice.
_FORMAT = re.compile(rb'\s*\{\s*"format":\s*([0-9]{1,9})')
_PROCESSOR = re.compile(r'"processor":\s*("(?:[^"\\]|\\.)*")')


REPORT_FILES = ("report.html", "table.csv", "table.tex", "scores.csv", "summary.csv")


class Folder:
    """The finished runs under a path. Only `held` and what is called inside it change anything."""

    def __init__(self, path: Path) -> None:
        self.path, self._runs = path, path / "runs"
        self._list()

    @contextmanager
    def held(self) -> Iterator[None]:
        """Make the folder, and keep other commands out. The system frees a dead holder's lock."""
        from filelock import FileLock, Timeout

        lock = FileLock(self.path / ".lock")
        with self._file_errors():
            self._runs.mkdir(parents=True, exist_ok=True)
            try:
                lock.acquire(timeout=0)
            except Timeout:
                raise InputError(
                    f"{self.path}: another hbmols study is at work in this folder. "
                    "Wait for it to end, or choose another folder."
                ) from None
        try:
            with self._file_errors():
                for draft in self.path.glob(".hbmols-*.tmp"):  # of a command that was killed
                    draft.unlink()
            for name in REPORT_FILES:
                check_writable(self.path / name)
            self._list()
            yield
        finally:
            lock.release()

    def file_of(self, task: Task) -> Path | None:
        return self._files.get(task.key)

    def store(self, task: Task, data: bytes) -> None:
        # Drafted outside runs/, so that not even `kill -9` leaves a stray file there.
        draft = self.path / ".hbmols-run.tmp"
        target = self._runs / f"{_label(task)}.{task.key}.json"
        write_atomically(draft, data)
        with self._file_errors():
            draft.replace(target)
        self._files[task.key] = target

    def load(self, task: Task) -> Outcome | None:
        """The task's run, if it is finished. A damaged file is reported and set aside."""
        path = self.file_of(task)
        if path is None:
            return None
        data = b""
        try:
            data = read_bytes(path, RUN_BYTES)
            return _outcome(decode(data, str(path))[0], str(path), task)
        except InputError as error:
            if (stated := _FORMAT.match(data)) and int(stated[1]) > FORMAT:
                raise
            tell(
                f"{error} This damaged run is done again; its file is now {self._set_aside(path)}."
            )
            del self._files[task.key]
            return None

    def strangers(self, tasks: list[Task]) -> list[str]:
        """Notices about the runs in the folder that are not among the tasks."""
        keys, labels = {task.key for task in tasks}, set(map(_label, tasks))
        others = [path.stem for key, path in self._files.items() if key not in keys]
        changed = sum(stem.rpartition(".")[0] in labels for stem in others)
        kinds = (
            (changed, "with another budget, seed or population, or a changed instance"),
            (len(others) - changed, "that this study does not ask for"),
        )
        return [
            f"Kept in {self._runs}, but left out of the report: "
            f"{number:,} run{'s' * (number != 1)} {kind}."
            for number, kind in kinds
            if number
        ]

    def _list(self) -> None:
        with self._file_errors():
            paths = sorted(self._runs.glob("[!.]*.json"))
        self._files = {path.stem.rpartition(".")[2]: path for path in paths}

    def _set_aside(self, path: Path) -> Path:
        places = (self.path / "damaged" / f"{path.name}.{number}" for number in count(1))
        target = next(place for place in places if not os.path.lexists(place))
        with self._file_errors():
            target.parent.mkdir(exist_ok=True)
            with suppress(FileNotFoundError):
                path.replace(target)
        return target

    @contextmanager
    def _file_errors(self) -> Iterator[None]:
        try:
            yield
        except (FileExistsError, NotADirectoryError):
            raise InputError(f"{self.path}: a file is in the way of the study's folder.") from None
        except OSError as error:
            raise InputError(
                f"{self.path}: the folder cannot be used: {cause_of(error)}."
            ) from None


def _label(task: Task) -> str:
    name = re.sub(r"[^A-Za-z0-9_]+", "-", task.instance.name).strip("-")[:60] or "instance"
    return f"{name}_{task.algorithm}_{task.number:02}"


def _outcome(text: str, label: str, task: Task) -> Outcome:
    run = parse_run(text, label)
    found, instance = run.settings, task.instance
    if (
        (found.algorithm, found.seed) != (task.algorithm, task.seed)
        or (found.time, found.evaluations) != (instance.time, instance.evaluations)
        or run.problem.fingerprint() != instance.fingerprint
        or not len(run)
    ):
        raise InputError(f"{label}: this is not the run that its name says.")
    processor = _PROCESSOR.search(text)
    return Outcome.of(run, json.loads(processor[1]) if processor else None)
