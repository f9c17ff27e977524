"""The layouts in which flow-shop benchmarks are published."""

import re
from collections.abc import Iterator

import numpy as np

from hbmols import limits
from hbmols.errors import located
from hbmols.io.scanner import Block, Scanner
from hbmols.problems.numbers import Floats
from hbmols.problems.shop.flow.model import FlowShop

TAILLARD_HEADER = re.compile(r"number\s+of\s+jobs\s*,\s*number\s+of\s+machines", re.IGNORECASE)
_TIMES_HEADER = re.compile(r"processing\s+times", re.IGNORECASE)
_DUE_DATES = re.compile(r"reldue\b", re.IGNORECASE)
_LOWER_BOUND = re.compile(r"lb\b", re.IGNORECASE)
_SECTION = re.compile(r"(reldue|lb)\b", re.IGNORECASE)
NEGATIVE = "is negative, which a time cannot be"


def read_taillard(scanner: Scanner, name: str) -> Iterator[FlowShop]:
    """Taillard's own files: each instance has header lines, and then a row a machine."""
    while TAILLARD_HEADER.match(scanner.line):
        scanner.advance()
        jobs, machines, size = read_sizes(scanner)
        if _TIMES_HEADER.match(scanner.line):
            scanner.advance()
        times = _by_machine(scanner, scanner.exactly(jobs * machines, size, TAILLARD_HEADER), jobs)
        if not TAILLARD_HEADER.match(scanner.line):
            scanner.check_ended(size)
        with located(scanner.label):
            shop = FlowShop(times, name=name)
        yield shop


def read_liefooghe(scanner: Scanner, name: str) -> FlowShop:
    """Jobs, machines and a seed, a line each; then each job's index, due date and times."""
    jobs = scanner.size(scanner.line, "jobs", limits.JOBS)
    scanner.advance()
    machines = scanner.size(scanner.line, "machines", limits.MACHINES)
    scanner.advance()
    scanner.advance()
    size = in_words(jobs, machines)
    block = scanner.numbers(jobs * (machines + 2))
    job, column = np.divmod(np.arange(len(block.values)), machines + 2)
    first = int(block.values[:1].tolist() == [1])
    scanner.refuse(
        block,
        (column == 0) & (block.values != job + first),
        "should be the index of the next job: a number before it is missing, or one too many",
    )
    scanner.check_complete(block, jobs * (machines + 2), size)
    scanner.refuse(block, (column >= 2) & (block.values < 0), NEGATIVE)
    scanner.check_ended(size)
    rows = block.values.reshape(jobs, -1)
    with located(scanner.label):
        return FlowShop(rows[:, 2:], rows[:, 1], name=name)


def read_sized(scanner: Scanner, name: str) -> FlowShop:
    """The two sizes, then a row a machine, or a row of (machine, time) pairs for each job."""
    jobs, machines, size = read_sizes(scanner)
    cells = jobs * machines
    block = scanner.numbers(2 * cells, _SECTION)
    labels = block.values[: 2 * machines : 2].tolist()
    numbered = labels in (list(range(machines)), list(range(1, machines + 1)))
    # With one or two machines, plain times can look like the machines' numbers by chance.
    paired = len(block.values) == 2 * cells or (numbered and machines > 2)
    if paired:
        times = _by_pairs(scanner, block, jobs, machines)
    else:
        scanner.check_complete(block, cells, size)
        scanner.check_surplus(block, cells, size)
        times = _by_machine(scanner, block, jobs)
    release = due = weight = None
    if _DUE_DATES.match(scanner.line):
        scanner.advance()
        release, due, weight = _dates_and_weights(scanner, jobs)
    if _LOWER_BOUND.match(scanner.line):
        scanner.advance()
    scanner.check_ended(size)
    with located(scanner.label):
        shop = FlowShop(times, due, release=release, weight=weight, name=name)
    if jobs == machines > 1 and not paired:
        shop.notices += (f"{name} has as many jobs as machines. A row was read as a machine.",)
    return shop


def read_sizes(
    scanner: Scanner, limit: int = limits.MACHINES, words: int = 5
) -> tuple[int, int, str]:
    """Read "jobs machines". Seeds and bounds may follow, up to that many `words` in all."""
    sizes = scanner.line.split(maxsplit=words)
    if not 2 <= len(sizes) <= words:
        raise scanner.error("this line should give the number of jobs and of machines.")
    jobs = scanner.size(sizes[0], "jobs", limits.JOBS)
    machines = scanner.size(sizes[1], "machines", limit)
    scanner.advance()
    return jobs, machines, in_words(jobs, machines)


def in_words(jobs: int, machines: int) -> str:
    return f"{jobs} jobs on {machines} machines"


def _by_machine(scanner: Scanner, block: Block, jobs: int) -> Floats:
    """[job, machine] from a row a machine. A long row may go on over several lines."""
    scanner.refuse(block, block.values < 0, NEGATIVE)
    machines = len(block.values) // jobs
    row_ends = np.arange(1, machines + 1) * jobs
    by_job = np.array_equal(block.ends, np.arange(1, jobs + 1) * machines)
    if by_job and jobs != machines and min(jobs, machines) > 1:
        raise scanner.error(
            f"there are {jobs} rows of {machines} times, so either a row is a job or the first "
            'line is the wrong way round. Give "jobs machines" and then a row for each machine, '
            "or save the jobs as a table with a header.",
            block.starts[0],
        )
    astray = row_ends[~np.isin(row_ends, block.ends)]
    if len(astray) and jobs > 1:
        raise scanner.error(
            f"the row of a machine must have {jobs} times, one for each job.",
            block.starts[int(np.searchsorted(block.ends, astray[0] - jobs, side="right"))],
        )
    return block.values.reshape(machines, jobs).T


def _by_pairs(scanner: Scanner, block: Block, jobs: int, machines: int) -> Floats:
    pair, is_time = np.divmod(np.arange(len(block.values)), 2)
    first = int(block.values[0] == 1)
    scanner.refuse(
        block,
        (is_time == 0) & (block.values != pair % machines + first),
        "should be the number of the next machine: in rows of (machine, time) pairs, every job "
        f"passes the machines {first} to {machines - 1 + first} in that order",
    )
    scanner.check_complete(block, 2 * jobs * machines, in_words(jobs, machines))
    scanner.refuse(block, block.values < 0, NEGATIVE)
    return block.values[1::2].reshape(jobs, machines)


def _dates_and_weights(scanner: Scanner, jobs: int) -> tuple[Floats, Floats, Floats]:
    """The rows under "Reldue": release, due date, a weight of earliness, weight. -1 is none."""
    block = scanner.exactly(4 * jobs, f'the {jobs} rows under "Reldue"', _LOWER_BOUND)
    wrong = (block.values < 0) & (block.values != -1)
    wrong[1::4] = False  # a job can be overdue from the start
    scanner.refuse(block, wrong, "is negative, and only -1 stands for no value")
    release, due, _, weight = block.values.reshape(jobs, 4).T
    return release.clip(0), np.where(due == -1, np.nan, due), np.where(weight == -1, 1, weight)
