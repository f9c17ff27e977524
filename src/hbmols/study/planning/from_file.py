"""The study that a study file asks for."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

from hbmols.errors import InputError, located
from hbmols.io.study_file import read_study_file
from hbmols.study.planning.plan import PAPER_ALGORITHMS, PAPER_RUNS, Instance, Study, paper_seconds


def read_study(path: Path) -> Study:
    """The study in a TOML file, with its instances read."""
    file = read_study_file(path, PAPER_RUNS, PAPER_ALGORITHMS)
    instances = [
        Instance(
            entry.name,
            entry.problem,
            paper_seconds(entry.problem, file.scale) if file.scale else file.time,
            file.evaluations,
            entry.stand_in,
        )
        for entry in file.entries
    ]
    with located(str(path)):
        named = _told_apart(instances)
    return Study(
        path.stem,
        named,
        file.algorithms,
        file.runs,
        1 if file.seed is None else file.seed,
        file.scale,
        file.population,
        (path, *(source for entry in file.entries for source in entry.files)),
    )


def _told_apart(instances: list[Instance]) -> tuple[Instance, ...]:
    """The instances, with their objectives added to names that would be the same."""
    first: dict[str, int] = {}
    for number, instance in enumerate(instances, 1):
        if (earlier := first.setdefault(instance.fingerprint, number)) != number:
            raise InputError(f"instances {earlier} and {number} are the same problem. Remove one.")
    counts = Counter(instance.name for instance in instances)
    named = tuple(
        replace(one, name=f"{one.name} ({', '.join(one.problem.objectives)})")
        if counts[one.name] > 1
        else one
        for one in instances
    )
    name, count = Counter(instance.name for instance in named).most_common(1)[0]
    if count > 1:
        raise InputError(f'{count} instances are called "{name}". Give each its own "name".')
    return named
