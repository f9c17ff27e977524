"""Takes a study through its runs, and tells the terminal how far it is."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

import typer
from rich import progress

from hbmols.cli import terminal
from hbmols.cli.score_tables import show_table
from hbmols.errors import InputError, tell
from hbmols.report.wording import count
from hbmols.study.drawing.report import Report
from hbmols.study.experiment import Experiment
from hbmols.study.planning.plan import Study, Task
from hbmols.study.running.cluster import run_on_cluster
from hbmols.study.running.local import run_locally
from hbmols.study.running.worker import warm_up
from hbmols.study.storing.folder import Folder

_FAILURES_SHOWN = 10


def conduct(
    plan: Study, folder: Folder, cores: int | None, scheduler: str | None, report_only: bool
) -> None:
    """Do the missing runs, here on `cores` or on the cluster, and report."""
    experiment = Experiment(plan, folder)
    for notice in folder.strangers(experiment.tasks):
        tell(notice)
    with _bar("Reading", plan.size) as advance:
        experiment.read(advance, partial=report_only)
    if not report_only:
        missing = experiment.missing()
        announce(plan, missing, cores)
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
    experiment: Experiment, tasks: list[Task], cores: int | None, scheduler: str | None
) -> None:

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


def announce(plan: Study, missing: list[Task], cores: int | None) -> None:
    """Print how many runs there are, and how long the missing ones search."""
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
    # Older versions of Rich print an empty line even for a bar that is disabled.
    if not (terminal.err.file.isatty() and terminal.err.is_interactive):
        yield lambda amount, text=label: None
        return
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
    ) as bar:
        row = bar.add_task(label, total=total)
        yield lambda amount, text=label: bar.update(row, advance=amount, description=text)
