"""Takes a study from its folder to its findings: what is done, what is missing, and doing it."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from hbmols.study.assessing.findings import Findings, examine
from hbmols.study.planning.plan import Instance, Study, Task
from hbmols.study.running.results import Failure, Results
from hbmols.study.storing.folder import Folder
from hbmols.study.storing.outcome import Outcome


class Experiment:
    """A study at work in a folder that is held. It keeps one instance's fronts at a time."""

    def __init__(self, study: Study, folder: Folder) -> None:
        self.study, self.folder, self.tasks = study, folder, study.tasks()
        self.findings: dict[Instance, Findings] = {}
        # The seconds and evaluations of each run that was read.
        self.spent: dict[Task, tuple[float | None, int | None]] = {}
        self._tasks_of: dict[Instance, list[Task]] = defaultdict(list)
        for task in self.tasks:
            self._tasks_of[task.instance].append(task)

    def missing(self) -> list[Task]:
        return [task for task in self.tasks if self.folder.file_of(task) is None]

    def read(self, advance: Callable[[int], object], *, partial: bool) -> None:
        """Check the files, and assess each instance that is complete or, if `partial`, begun."""
        for instance, tasks in self._tasks_of.items():
            if instance not in self.findings:
                outcomes = {task: run for task in tasks if (run := self.folder.load(task))}
                if len(outcomes) == len(tasks) or (partial and outcomes):
                    self.assess(instance, outcomes)
            advance(len(tasks))

    def collect(self, results: Results) -> Iterator[tuple[Task, Failure | None]]:
        """Store each run as it ends, and pass on its task."""
        for task, result in results:
            if isinstance(result, Failure):
                yield task, result
            else:
                self.folder.store(task, result)
                yield task, None

    def assess(self, instance: Instance, outcomes: dict[Task, Outcome]) -> None:
        runs: dict[str, list[Outcome]] = {name: [] for name in self.study.algorithms}
        for task, outcome in outcomes.items():
            runs[task.algorithm].append(outcome)
            self.spent[task] = outcome.seconds, outcome.evaluations
        problem = instance.problem
        self.findings[instance] = examine(
            instance.name,
            problem.objectives,
            problem.maximize,
            {name: own for name, own in runs.items() if own},
            detail=f"{problem.size_in_words()}; {instance.budget_in_words()} a run.",
        )
