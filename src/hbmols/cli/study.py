"""`hbmols study`."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hbmols.cli import terminal
from hbmols.cli.help import PAPER_STUDY
from hbmols.errors import InputError, suggest, tell

if TYPE_CHECKING:
    from hbmols.study.planning.plan import Study


def _for_paper(metavar: str | None, help: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, rich_help_panel=PAPER_STUDY)


def study(
    file: Annotated[
        str,
        typer.Argument(metavar="FILE", help='A study in TOML, or "paper" for the paper\'s own.'),
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder for the runs and the report.")
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Print the number of runs and their time, and stop.")
    ] = False,
    report_only: Annotated[
        bool, typer.Option("--report-only", help="Report on the finished runs, and start none.")
    ] = False,
    workers: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="Runs at a time. Default: one a core."),
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Run on the Dask cluster at tcp://HOST:PORT."),
    ] = None,
    scale: Annotated[
        float | None, _for_paper("X", "A share of its time limits. Default: 1.")
    ] = None,
    tables: Annotated[
        str | None, _for_paper("3,4", "Some of its Tables 3, 4, 5, 7, 8 and 9. Default: all.")
    ] = None,
    data: Annotated[Path | None, _for_paper("DIR", "QAPLIB files, for Tables 7 to 9.")] = None,
    runs: Annotated[int | None, _for_paper("N", "Runs of each algorithm. Default: 20.")] = None,
    auto: Annotated[bool, _for_paper(None, "Add the algorithm auto.", "--auto")] = False,
) -> None:
    """Run algorithms many times on many instances, and compare them.

    The protocol is the paper's. The same command again does only the missing runs.

    \b
    Try:
      hbmols study paper --tables 3 --scale 0.0001 --out table3
    """
    from hbmols.cli.study_progress import announce, conduct
    from hbmols.io.atomic import same_file
    from hbmols.study.planning.from_file import read_study
    from hbmols.study.storing.folder import REPORT_FILES, Folder

    if scheduler is not None and workers is not None:
        raise InputError("--workers is for this machine. With --scheduler, the cluster decides.")
    if file == "paper":
        plan = _paper_study(tables, data, scale, runs, auto)
    elif auto or any(given is not None for given in (scale, tables, data, runs)):
        raise InputError(
            "--scale, --tables, --data, --runs and --auto are for `hbmols study paper`. "
            f"Set scale, runs and algorithms in {file}."
        )
    else:
        plan = read_study(Path(file))
    cores = None if scheduler is not None else _cores(workers)
    if dry_run:
        tasks, known = plan.tasks(), None if out is None else Folder(out)
        announce(plan, [task for task in tasks if not (known and known.file_of(task))], cores)
        return
    if out is None:
        raise InputError("--out must name a folder for the runs and the report.")
    for path in plan.inputs:
        if any(same_file(path, out / name) for name in REPORT_FILES):
            raise InputError(f"{path}: the report would overwrite this input. Change --out.")
    folder = Folder(out)
    with folder.held():
        try:
            conduct(plan, folder, cores, scheduler, report_only)
        except KeyboardInterrupt:
            terminal.notice("Stopped. The finished runs are saved: the same command does the rest.")
            raise typer.Exit(130) from None


def _paper_study(
    tables: str | None, data: Path | None, scale: float | None, runs: int | None, auto: bool
) -> "Study":
    from hbmols import limits
    from hbmols.study.planning.paper import TITLES, paper_study
    from hbmols.study.planning.plan import PAPER_RUNS

    known = [str(number) for number in TITLES]
    chosen = known if tables is None else re.split(r"[,\s]+", tables.strip(", "))
    for word in chosen:
        if word not in known:
            raise InputError(f'--tables: "{word}" is no table of results. {suggest(word, known)}')
    scale, runs = 1.0 if scale is None else scale, PAPER_RUNS if runs is None else runs
    limits.check_scale(scale)
    limits.check_count("runs", runs, limits.STUDY_RUNS)
    plan = paper_study(sorted(set(map(int, chosen))), data, scale, runs, auto)
    limits.check_count("runs", plan.size, limits.STUDY_RUNS)
    return plan


def _cores(workers: int | None) -> int:
    from hbmols.solving.settings import usable_cores

    cores = usable_cores()
    if workers is not None and workers > cores:
        tell(f"Running {cores} at a time: more runs than cores would take each other's time.")
    return min(workers or cores, cores)
