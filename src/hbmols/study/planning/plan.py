"""What a study consists of: instances, algorithms, budgets, and a seed and a key for each run."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from hbmols.problems.base import BaseProblem, digest

PAPER_ALGORITHMS = ("ibmols-eps", "ibmols-hyp", "hbmols")
PAPER_RUNS = 20


@dataclass(frozen=True, eq=False)
class Instance:
    """A problem, and the budget of each run on it."""

    name: str
    problem: BaseProblem
    time: float | None
    evaluations: int | None
    stand_in: bool = False
    paper_row: tuple[int, str] | None = None  # the table, and the sources that name the row

    @cached_property
    def fingerprint(self) -> str:
        return self.problem.fingerprint()

    def budget_in_words(self) -> str:
        limits = [f"{self.time:g} s"] if self.time else []
        limits += [f"{self.evaluations:,} evaluations"] if self.evaluations else []
        return " or ".join(limits)


@dataclass(frozen=True, eq=False)
class Task:
    """One run of a study."""

    instance: Instance
    algorithm: str
    number: int  # from 1
    seed: int
    population: int | None

    @cached_property
    def key(self) -> str:
        """Stands for all that decides the run. Folders hold it, so its recipe must not change."""
        budget = [self.instance.time, self.instance.evaluations, self.population]
        return digest(self.instance.fingerprint, self.algorithm, self.seed, *budget)[:16]

    def __str__(self) -> str:
        return f"run {self.number} of {self.algorithm} on {self.instance.name}"


@dataclass(frozen=True, eq=False)
class Study:
    """Each algorithm, `runs` times on each instance."""

    name: str
    instances: tuple[Instance, ...]
    algorithms: tuple[str, ...]
    runs: int
    seed: int = 1
    scale: float | None = None  # where the times are a share of the paper's
    population: int | None = None  # for the paper's algorithms
    inputs: tuple[Path, ...] = ()  # the files that it was read from

    @property
    def size(self) -> int:
        return len(self.instances) * len(self.algorithms) * self.runs

    def tasks(self) -> list[Task]:
        """Round by round, so that a half-done study is balanced and a slow hour hits all alike."""
        return [
            Task(
                instance,
                algorithm,
                number,
                self._seed(instance, algorithm, number),
                None if algorithm == "auto" else self.population,
            )
            for number in range(1, self.runs + 1)
            for instance in self.instances
            for algorithm in self.algorithms
        ]

    def _seed(self, instance: Instance, algorithm: str, number: int) -> int:
        # Not from the run's place in the study, so that adding to a study moves no seed.
        return int(digest(self.seed, instance.fingerprint, algorithm, number), 16) % 2**32


def paper_seconds(problem: BaseProblem, scale: float) -> float:
    """A share of the paper's time for a run: n²·m·k / 100 (Eq. 7), or n²·k for a QAP (Eq. 11)."""
    return float(f"{problem.paper_seconds() * scale:.12g}")
