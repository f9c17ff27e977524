"""Runs a compiler process for each unit, and says what to do if none succeeds."""

import errno
import os
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from hbmols.errors import InputError
from hbmols.interpreter import child_environment, find_python
from hbmols.native.target import target
from hbmols.native.unit import Unit, is_code_of

_WAYS = ("quick", "plain")  # with `gathering`, and without
_NEEDS_ROOM = "It needs a temporary folder with some room, which the variable TMPDIR can name."


class Outcome(NamedTuple):
    status: int
    output: str
    code: bytes


def build(units: list[Unit]) -> dict[Unit, bytes]:
    """The machine code of each unit, checked to be that unit's."""
    codes: dict[Unit, bytes] = {}
    for way in _WAYS:
        try:
            outcomes = _run_compilers([unit for unit in units if unit not in codes], way)
        except OSError as error:
            raise InputError(f"the search cannot be compiled: {error}. {_NEEDS_ROOM}") from None
        for unit, outcome in outcomes.items():
            if outcome.status == 0 and is_code_of(unit, outcome.code):
                codes[unit] = outcome.code
        if len(codes) == len(units):
            return codes
    failure = next(outcome for unit, outcome in outcomes.items() if unit not in codes)
    refusal = InputError(f"the search cannot be compiled: {_cause_and_cure(failure)}")
    refusal.add_note(failure.output)  # a traceback shows it to whoever writes a kernel
    raise refusal


def _run_compilers(units: list[Unit], way: str) -> dict[Unit, Outcome]:
    command = [find_python(), "-P", "-m", "hbmols.native.compiler_process"]
    with ExitStack() as cleanup:
        started = []
        for unit in units:
            # Files, since a request is too long for a command line, and others may print to stdout.
            scratch = tempfile.TemporaryDirectory(prefix="hbmols-", ignore_cleanup_errors=True)
            folder = Path(cleanup.enter_context(scratch)).absolute()
            (folder / "request").write_text(unit.request, "utf-8")
            (folder / "code").touch()
            process = subprocess.Popen(
                [*command, folder, way],
                stdin=subprocess.PIPE,
                stdout=cleanup.enter_context((folder / "output").open("wb")),
                stderr=subprocess.STDOUT,
                cwd=folder,  # away from any .numba_config.yaml
                env=_environment(),
                start_new_session=True,  # what Ctrl-C means is for this process to decide
            )
            cleanup.enter_context(process)
            cleanup.callback(process.kill)
            started.append((unit, process, folder))
        return {
            unit: Outcome(
                process.wait(),
                (folder / "output").read_text("utf-8", "replace"),
                (folder / "code").read_bytes(),
            )
            for unit, process, folder in started
        }


def _environment() -> dict[str, str]:
    """Of Numba's settings, only those that are part of a unit's key reach the compiler."""
    kept = {name: value for name, value in child_environment().items() if name[:6] != "NUMBA_"}
    # Numba would optimise each function again in every caller. The compiler does it once.
    return kept | target().variables() | {"NUMBA_OPT": "0"}


def _cause_and_cure(failure: Outcome) -> str:
    if failure.status == 0:
        return (
            "the compiler's code is not the one asked for. If hbmols was changed or upgraded "
            "while this program ran, start the program again."
        )
    lines = [line for line in failure.output.splitlines() if line.strip()]
    errors = [
        line for line in lines if "error" in line.partition(":")[0].lower() and line[0] != " "
    ]
    if not errors:
        return (
            f"the compiler ended with the exit code {failure.status}. "
            "If memory ran out, close other programs and try again."
        )
    cause = errors[-1].rstrip(".!")
    if os.strerror(errno.ENOSPC) in cause:
        return f"{cause}. {_NEEDS_ROOM}"
    if chosen := [name for name in ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES") if os.getenv(name)]:
        return f"{cause}. Correct or unset {' and '.join(chosen)}."
    return (
        f"{cause}. Numba may be damaged, or too new for this hbmols: "
        "run pip install --force-reinstall numba, or upgrade hbmols."
    )
