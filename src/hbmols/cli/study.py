"""`hbmols study`."""

import re
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hbmols.cli import terminal
from hbmols.cli.compare import show_table
from hbmols.cli.help import PAPER_STUDY
from hbmols.errors import InputError, suggest, tell

if TYPE_CHECKING:
    from hbmols.study.experiment import Experiment
    from hbmols.study.planning.plan import Study, Task
    from hbmols.study.storing.folder import Folder

_FAILURES_SHOWN = 10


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
        _announce(plan, [task for task in tasks if not (known and known.file_of(task))], cores)
        return
    if out is None:
        raise InputError("--out must name a folder for the runs and the report.")
    for path in plan.inputs:
        if any(same_file(path, out / name) for name in REPORT_FILES):
            raise InputError(f"{path}: the report would overwrite this input. Change --out.")
    folder = Folder(out)
    with folder.held():
        try:
            _conduct(plan, folder, cores, scheduler, report_only)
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


def _conduct(
    plan: "Study", folder: "Folder", cores: int | None, scheduler: str | None, report_only: bool
) -> None:
    from hbmols.study.drawing.report import Report
    from hbmols.study.experiment import Experiment

    experiment = Experiment(plan, folder)
    for notice in folder.strangers(experiment.tasks):
        tell(notice)
    with _bar("Reading", plan.size) as advance:
        experiment.read(advance, partial=report_only)
    if not report_only:
        missing = experiment.missing()
        _announce(plan, missing, cores)
        if missing:
            _run(experiment, missing, cores, scheduler)
            with _bar("Assessing", plan.size) as advance:
                experiment.read(advance, partial=True)
    if experiment.findings:
        report = Report(experiment)
        written = report.write()
        for table in report.tables():
            show_table(table)
        for notice in report.notices():
            tell(notice)
        terminal.say()
        terminal.say(f"Wrote {folder.path / written[0]}, and beside it {', '.join(written[1:])}.")
    elif report_only:
        raise InputError(f"{folder.path}: no run of this study is finished yet.")
    if not report_only and (left := len(experiment.missing())):
        terminal.error(f"{left:,} of {plan.size:,} runs failed. The same command tries them again.")
        raise typer.Exit(1)


def _run(
    experiment: "Experiment", tasks: "list[Task]", cores: int | None, scheduler: str | None
) -> None:
    from hbmols.study.running.cluster import run_on_cluster
    from hbmols.study.running.local import run_locally
    from hbmols.study.running.worker import warm_up

    if scheduler is not None:
        results = run_on_cluster(tasks, scheduler)
    else:
        warm_up(tasks)  # fills the cache, so that the workers do not all compile
        results = run_locally(tasks, cores or 1)
    done = failed = 0
    # By seconds and not by runs, whose lengths differ a hundredfold in the paper's study.
    with (
        _bar(f"0 of {len(tasks):,} runs", sum(task.instance.time or 1 for task in tasks)) as step,
        closing(results),
    ):
        for task, failure in experiment.collect(results):
            done, failed = done + 1, failed + (failure is not None)
            step(task.instance.time or 1, f"{done:,} of {len(tasks):,} runs")
            if failure is not None and failed <= _FAILURES_SHOWN:
                terminal.error(f"{task} failed: {failure.reason}")


def _announce(plan: "Study", missing: "list[Task]", cores: int | None) -> None:
    from hbmols.report.wording import count

    factors = (
        count(len(plan.instances), "instance"),
        count(len(plan.algorithms), "algorithm"),
        count(plan.runs, "run"),
    )
    done = plan.size - len(missing)
    state = f", of which {done:,} finished and {len(missing):,} to do" * bool(done)
    terminal.say(f"{' x '.join(factors)}: {count(plan.size, 'run')}{state}.")
    if not missing:
        return
    first = missing[0].instance
    if first.time is None:
        terminal.say(f"Each has {first.budget_in_words()}, so its time depends on the machine.")
        return
    times = [task.instance.time or 0 for task in missing]
    need = f"They search for {'at most ' * bool(first.evaluations)}{_duration(sum(times))} in all"
    if cores is not None and cores > 1:
        need += f": about {_duration(max(*times, sum(times) / cores))} on {cores} cores"
    terminal.say(f"{need}.")


def _duration(seconds: float) -> str:
    for unit, size in (("days", 86_400), ("hours", 3_600), ("minutes", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.1f} {unit}"
    return f"{seconds:.3g} seconds"


@contextmanager
def _bar(label: str, total: float) -> Iterator[Callable[..., None]]:
    """A function that advances a progress bar, which is drawn only on a terminal."""
    from rich import progress

    with progress.Progress(
        progress.TextColumn("{task.description}"),
        progress.BarColumn(),
        progress.TimeRemainingColumn(),
        progress.TextColumn("left"),
        console=terminal.err,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
        refresh_per_second=2,  # the runs need the cores
        speed_estimate_period=86_400,
        disable=not (terminal.err.file.isatty() and terminal.err.is_interactive),
    ) as bar:
        row = bar.add_task(label, total=total)
        yield lambda amount, text=label: bar.update(row, advance=amount, description=text)
