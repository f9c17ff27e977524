"""`hbmols compare`."""

import os
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hbmols.cli import terminal
from hbmols.errors import InputError, tell

if TYPE_CHECKING:
    from hbmols.io.fronts import Front

_FOLDER_FILES = ("report.html", "table.csv", "table.tex")


def compare(
    fronts: Annotated[
        list[str],
        typer.Argument(
            metavar="[NAME=]PATH...",
            help="Files, folders or quoted patterns: saved runs, CSV, or text with an empty line "
            "between runs. Those with the same NAME are runs of one solver.",
        ),
    ],
    out: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Repeatable: .html, .csv, .tex, or a folder for all."),
    ] = None,
    objectives: Annotated[
        str | None,
        typer.Option(metavar="A,B", help="The columns to compare, or names for unnamed ones."),
    ] = None,
    maximize: Annotated[
        list[str] | None,
        typer.Option(metavar="A,B", help="Where more is better: names, or numbers from 1."),
    ] = None,
) -> None:
    """Compare the fronts of any solvers.

    The indicators are the hypervolume difference, IGD+ and the additive epsilon.

    \b
    Try:
      hbmols compare ours="runs/*.json" nsga2=nsga2.txt --out report.html
    """
    from hbmols.io.atomic import check_writable, same_file
    from hbmols.problems.base import objective_names
    from hbmols.study.compare import check_suffix, compare_fronts

    wanted = None if objectives is None else objective_names(objectives)
    runs = _by_solver(fronts, wanted)
    inputs = {front.label for own in runs.values() for front in own}
    outputs = [file for path in out or () for file in _output_files(path)]
    for path in outputs:
        check_suffix(path)
        if any(same_file(path, source) for source in inputs):
            raise InputError(f"{path}: this is an input, and is never overwritten. Change --out.")
        check_writable(path)
    comparison, findings = compare_fronts(runs, wanted, ",".join(maximize) if maximize else ())
    for path in outputs:
        comparison.save(path)

    from hbmols.cli.score_tables import show_table
    from hbmols.study.drawing.page import cautions
    from hbmols.study.drawing.tables import means_table

    terminal.say(findings.charts["detail"])
    show_table(means_table(findings))
    for notice in cautions([findings]):
        tell(notice)
    terminal.say()
    if outputs:
        terminal.say(f"Wrote {', '.join(map(str, outputs))}.")
    else:
        terminal.say("Nothing was saved. For the charts, add --out report.html.", "dim")


def _by_solver(arguments: list[str], wanted: tuple[str, ...] | None) -> "dict[str, list[Front]]":
    """Without a NAME, a saved run goes by its algorithm, and others by their file or folder."""
    from hbmols.io.fronts import read_fronts

    given = list(map(_name_and_path, arguments))
    stems = Counter(Path(path).stem for name, path in given if not name)
    runs: dict[str, list[Front]] = {}
    seen: set[tuple[str, str]] = set()
    for name, path in given:
        fallback = Path(path).stem if stems[Path(path).stem] == 1 else path
        files = set()
        for front in read_fronts(path, path, wanted):
            solver = name or (front.run.settings.algorithm if front.run else fallback or path)
            files.add(file := (solver, os.path.realpath(front.label)))
            if file in seen:
                raise InputError(f"{front.label}: it is named twice, and would count twice.")
            runs.setdefault(solver, []).append(front)
        seen |= files
    return runs


def _name_and_path(argument: str) -> tuple[str, str]:
    name, equals, path = argument.partition("=")
    if not equals or os.path.lexists(argument):
        name, path = "", argument
    if not path:
        raise InputError(f'"{argument}" names no file. Write NAME=PATH, with no spaces.')
    return name, os.path.expanduser(path)  # noqa: PTH111 (not every shell does it after "=")


def _output_files(path: Path) -> list[Path]:
    if path.suffix and not os.path.isdir(path):  # noqa: PTH112
        return [path]
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: the folder cannot be made: {error.strerror}.") from None
    return [path / name for name in _FOLDER_FILES]
