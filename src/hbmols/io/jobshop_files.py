"""The layouts in which job shops, flexible job shops and hybrid flow shops are published."""

import copy
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from hbmols import limits
from hbmols.errors import InputError, located
from hbmols.io.flowshop_files import NEGATIVE, in_words, read_sizes
from hbmols.io.scanner import Block, Scanner
from hbmols.messages import ending
from hbmols.problems.numbers import Integers
from hbmols.problems.shop.flow.model import FlowShop
from hbmols.problems.shop.general.model import JobShop
from hbmols.problems.shop.general.records import Job, Step

# What follows an instance in a file of several.
BETWEEN = re.compile(r"\+{3}|instance\b|eof\b|nb\.?\s+of\s+jobs", re.IGNORECASE)
_TIMES = re.compile(r"times\W*$", re.IGNORECASE)
_MACHINES = re.compile(r"machines\W*$", re.IGNORECASE)
_MOST_NUMBERS = 1 + limits.JOBS + limits.OPERATIONS + 2 * limits.MODES
_SAMPLED_NUMBERS = 20_000


@dataclass(frozen=True)
class Routes:
    """What such a file says: for each job its steps, each with its times by machine or group."""

    steps: list[list[dict[str, float]]]
    machines: list[str]
    groups: dict[str, list[str]] = field(default_factory=dict)
    is_line: bool = False  # pairs that are all in order, which is how flow shops are published

    def job_shop(self, name: str, objectives: str | Iterable[str] | None) -> JobShop:
        jobs = (Job(f"J{k}", list(map(Step, route))) for k, route in enumerate(self.steps, 1))
        shop = JobShop(
            jobs, objectives=objectives, machines=self.machines, groups=self.groups, name=name
        )
        shop.mark_as_benchmark()
        return shop

    def flow_shop(self, name: str) -> FlowShop:
        times = [[time for step in route for time in step.values()] for route in self.steps]
        return FlowShop(times, name=name)


def read_job_shop(scanner: Scanner, chosen: bool) -> Routes:
    """The sizes, then each job's (machine, time) pairs, or Taillard's times and then machines.

    Only if the user has `chosen` this layout may a route be other than each machine once, since
    a damaged file looks just so.
    """
    jobs, machines, size = read_sizes(scanner, limits.SHOP_MACHINES, words=6)
    if _TIMES.match(scanner.line):
        _check_size(scanner, jobs * machines)
        scanner.advance()
        times = scanner.exactly(jobs * machines, f"the times of {size}", _MACHINES)
        if not _MACHINES.match(scanner.line):
            raise scanner.error(f'after the times of {size}, a line "Machines" must follow.')
        scanner.advance()
        numbers = scanner.exactly(jobs * machines, f"the routes of {size}", BETWEEN)
        return _of_two_matrices(scanner, times, numbers, machines)
    block = scanner.numbers(2 * (limits.OPERATIONS + jobs) + 1, BETWEEN)
    if np.array_equal(block.ends, np.arange(1, 2 * jobs + 1) * machines):
        times, numbers = block.lines(0, jobs), block.lines(jobs, 2 * jobs)
        if _each_machine_once(numbers.values.reshape(jobs, machines)).all():
            return _of_two_matrices(scanner, times, numbers, machines)
    return _of_pairs(scanner, block, jobs, machines, chosen)


def _of_two_matrices(scanner: Scanner, times: Block, numbers: Block, machines: int) -> Routes:
    scanner.refuse(times, times.values < 0, NEGATIVE)
    names = _machine_names(scanner, numbers, np.arange(len(numbers.values)), machines)
    wrong = ~_each_machine_once(numbers.values.reshape(-1, machines))
    if wrong.any():
        cause = "a route must pass each machine once."
        raise scanner.error_at(numbers, int(wrong.argmax()) * machines, cause)
    steps = [{name: time} for name, time in zip(names, times.values.tolist(), strict=True)]
    routes = [steps[first : first + machines] for first in range(0, len(steps), machines)]
    return Routes(routes, _numbered(machines))


def _of_pairs(scanner: Scanner, block: Block, jobs: int, machines: int, chosen: bool) -> Routes:
    values, ends = block.values, block.ends
    if len(ends) != jobs:  # long routes may go on over several lines
        _check_size(scanner, jobs * machines)
        ends = np.arange(1, jobs + 1) * 2 * machines
        scanner.check_complete(block, ends[-1], in_words(jobs, machines))
        scanner.check_surplus(block, ends[-1], in_words(jobs, machines))
    rows = []
    for first, stop in pairwise([0, *ends.tolist()]):
        closed = stop - first > 2 and values[stop - 2 : stop].tolist() == [-1, -1]
        if (stop - first) % 2:
            cause = "a route is (machine, time) pairs, so a number is missing, or one too many."
            raise scanner.error_at(block, first, cause)
        rows.append((np.arange(first, stop - 2 * closed, 2), closed))
    places = np.concatenate([row for row, _ in rows])
    names = iter(_machine_names(scanner, block, places, machines))
    _refuse_at(scanner, block, places + 1, values[places + 1] < 0, NEGATIVE)
    for row, closed in rows:
        if not (chosen or closed or len(row) == len(set(values[row].tolist())) == machines):
            cause = f"this route does not pass each of the {machines} machines once. "
            cause += "If that is meant, add " + ending(layout="jobshop")
            raise scanner.error_at(block, row[0], cause)
    steps = [[{next(names): time} for time in values[row + 1].tolist()] for row, _ in rows]
    line = [[name] for name in _numbered(machines)]
    is_line = all(list(map(list, route)) == line for route in steps)
    return Routes(steps, _numbered(machines), is_line=is_line)


def read_flexible(scanner: Scanner, chosen: bool) -> Routes:
    """The sizes. Then each job's count of steps, and each step's count of (machine, time) pairs."""
    jobs, machines, size = read_sizes(scanner, limits.SHOP_MACHINES)
    block = scanner.numbers(_MOST_NUMBERS, BETWEEN)
    if len(block.values) == _MOST_NUMBERS and scanner.line and not BETWEEN.match(scanner.line):
        raise InputError(
            f"{scanner.label}: the numbers are past the limit of {limits.OPERATIONS:,} operations, "
            f"with {limits.MODES:,} pairs of a step and a machine."
        )
    line_ends, end = set(block.ends.tolist()), 0
    routes = []
    for job in range(jobs):
        if end == len(block.values):
            raise scanner.error(f"the file ends after {job} of its {jobs} jobs. It is cut short.")
        stop = block.ends[job] if len(block.ends) == jobs else len(block.values)
        routes.append(_flexible_route(scanner, block, end, stop, machines))
        end = routes[-1][-1].stop
        if end not in line_ends:
            cause = f"job {job + 1} ends before its line does. One of its counts is wrong."
            raise scanner.error_at(block, end, cause)
    scanner.check_surplus(block, end, size)
    with located(scanner.label):
        steps = [len(step) for route in routes for step in route]
        limits.check_most("operations", len(steps), limits.OPERATIONS)
        limits.check_most("pairs of a step and a machine", sum(steps), limits.MODES)
    places = np.array([place for route in routes for step in route for place in step])
    _refuse_at(scanner, block, places + 1, block.values[places + 1] < 0, NEGATIVE)
    names = _machine_names(scanner, block, places, machines)
    ways = zip(places.tolist(), names, block.values[places + 1].tolist(), strict=True)

    def times_of(step: range) -> dict[str, float]:
        times: dict[str, float] = {}
        for place, name, time in (next(ways) for _ in step):
            if times.setdefault(name, time) != time:
                raise scanner.error_at(block, place, "a step has two times on one machine.")
        return times

    return Routes([list(map(times_of, route)) for route in routes], _numbered(machines))


def _flexible_route(
    scanner: Scanner, block: Block, at: int, stop: int, machines: int
) -> list[range]:
    """For each step of the job that starts `at`, the places of its machines' numbers."""
    first = at
    steps: list[range] = []
    count = _count(scanner, block, at, limits.OPERATIONS, "a job's number of steps")
    at += 1
    while len(steps) < count and at < stop:
        pairs = _count(scanner, block, at, machines, "a step's number of machines")
        steps.append(range(at + 1, at + 1 + 2 * pairs, 2))
        at = steps[-1].stop
    if len(steps) < count or at > stop:
        cause = f"the numbers end before this job's {count} steps do. One is missing, or wrong."
        raise scanner.error_at(block, first, cause)
    return steps


def read_hybrid(scanner: Scanner, chosen: bool) -> Routes:
    """Jobs; stages; the machines at each stage; then a row of times for each job."""
    if chosen and len(scanner.line.split()) > 1:
        jobs, stages, _ = read_sizes(scanner, limits.SHOP_MACHINES)
    else:
        jobs = scanner.size(scanner.line, "jobs", limits.JOBS)
        scanner.advance()
        stages = scanner.size(scanner.line, "stages", limits.SHOP_MACHINES)
        scanner.advance()
    size, count = f"{jobs} jobs at {stages} stages", (jobs + 1) * stages
    _check_size(scanner, jobs * stages)
    block = scanner.numbers(count + stages, BETWEEN)
    astray = np.flatnonzero(np.diff(block.ends, prepend=0)[: jobs + 1] != stages)
    if len(astray):
        cause = f"a line must have {stages} numbers, one for each stage."
        raise scanner.error(cause, block.starts[astray[0]])
    scanner.check_complete(block, count, size)
    scanner.check_surplus(block, count, size)
    scanner.refuse(block, block.values < 0, NEGATIVE)
    groups, most = {}, limits.SHOP_MACHINES
    for stage in range(1, stages + 1):
        machines = _count(scanner, block, stage - 1, most, "a stage's number of machines")
        groups[f"Stage {stage}"] = [f"M{stage}-{k + 1}" for k in range(machines)]
    rows = block.values[stages:].reshape(jobs, stages).tolist()
    steps = [[{stage: time} for stage, time in zip(groups, row, strict=True)] for row in rows]
    return Routes(steps, [name for names in groups.values() for name in names], groups)


LAYOUTS: dict[str, tuple[str, Callable[[Scanner, bool], Routes]]] = {
    "jobshop": ("a job shop", read_job_shop),
    "flexible": ("a flexible job shop", read_flexible),
    "hybrid": ("a hybrid flow shop", read_hybrid),
}


def likely_layout(scanner: Scanner) -> str | None:
    """The layout that a file's first lines have, and so the one whose error helps most."""
    scanner, lines = copy.copy(scanner), scanner.ahead(3)
    if [len(words) for words in lines[:2]] == [1, 1]:
        stages = lines[1][0]
        return "hybrid" if len(lines) == 3 and stages == str(len(lines[2])) != "1" else None
    try:
        _, machines, _ = read_sizes(scanner, limits.SHOP_MACHINES, words=6)
        if _TIMES.match(scanner.line):
            return "jobshop"
        block = scanner.numbers(_SAMPLED_NUMBERS, re.compile(r".*[^-+.\d\s]"))
    except InputError:
        return None
    votes = {"jobshop": 0, "flexible": 0}
    for first, stop in pairwise([0, *block.ends.tolist()]):
        route = block.values[np.newaxis, first:stop:2]
        if stop - first == 2 * machines and _each_machine_once(route):
            votes["jobshop"] += bool((np.diff(route) != 1).any())
        try:
            steps = _flexible_route(scanner, block, first, stop, machines)
        except InputError:
            continue
        votes["flexible"] += steps[-1].stop == stop
    best = max(votes, key=votes.__getitem__)
    return best if 4 * votes[best] >= len(block.ends) > 0 else None


def _check_size(scanner: Scanner, steps: int) -> None:
    if steps > limits.OPERATIONS:
        cause = f"the sizes make {steps:,}, past the limit of {limits.OPERATIONS:,} operations."
        raise InputError(f"{scanner.label}: {cause}")


def _each_machine_once(routes: np.ndarray) -> np.ndarray:
    ordered = np.sort(routes, axis=1)
    return np.isin(ordered[:, 0], (0, 1)) & (np.diff(ordered, axis=1) == 1).all(axis=1)


def _numbered(machines: int) -> list[str]:
    return [f"M{number + 1}" for number in range(machines)]


def _machine_names(scanner: Scanner, block: Block, places: Integers, machines: int) -> list[str]:
    """Files count machines from 0 or from 1. Most of the numbers tell which."""
    numbers = block.values[places]
    first = int((numbers == machines).sum() >= (numbers == 0).sum())
    wrong = ~np.isin(numbers, np.arange(machines) + first)
    cause = f"is no machine: they are numbered from {first} to {machines - 1 + first}"
    _refuse_at(scanner, block, places, wrong, cause)
    names = _numbered(machines)
    return [names[number] for number in (numbers.astype(np.int64) - first).tolist()]


def _count(scanner: Scanner, block: Block, at: int, most: int, what: str) -> int:
    value = block.values[at].item()
    if not (1 <= value <= most and value.is_integer()):
        raise scanner.refusal(block, at, f"should be {what}, from 1 to {most:,}")
    return int(value)


def _refuse_at(
    scanner: Scanner, block: Block, places: Integers, wrong: np.ndarray, cause: str
) -> None:
    if wrong.any():
        raise scanner.refusal(block, places[wrong.argmax()], cause)
