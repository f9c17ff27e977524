"""What the cells of a table of operations show of a column, whatever its header says."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from hbmols.io.table.cells.quantities import BLANKS, is_quantity, rough_value
from hbmols.io.table.cells.sheet import Cell, Column
from hbmols.io.table.columns.roles import kind_of

_SAMPLE = 2_000


def by_job(job: Column, column: Column) -> list[list[Cell]]:
    """The column's first cells, job by job. An empty name repeats the one above."""
    groups: dict[Cell, list[Cell]] = {}
    name: Cell = ""
    for own, cell in zip(job.cells[:_SAMPLE], column.cells, strict=False):
        name = name if own in BLANKS else own
        if cell not in BLANKS:
            groups.setdefault(name, []).append(cell)
    return list(groups.values())


def changes_within_jobs(job: Column, column: Column) -> bool:
    return any(len(set(cells)) > 1 for cells in by_job(job, column))


def counts_steps(job: Column, column: Column) -> bool:
    """Whether each job's numbers are the first ones of one series, such as 10, 20, 30."""
    series = [sorted(map(rough_value, cells)) for cells in by_job(job, column)]
    longest = max(series, key=len, default=[])
    if sum(len(own) > 1 for own in series) < 2 or longest[0] > 10 or longest[0] % 1:
        return False
    gaps = {b - a for a, b in pairwise(longest)}
    return gaps in ({1}, {5}, {10}) and all(own == longest[: len(own)] for own in series)


def rises_within_jobs(job: Column, column: Column) -> bool:
    numbers = (list(map(rough_value, cells)) for cells in by_job(job, column))
    return all(own == sorted(own) for own in numbers)


def may_hold_names(column: Column) -> bool:
    """Words, or whole numbers."""
    if kind_of(column) != "numbers":
        return kind_of(column) in ("text", "mixed")
    return all(is_quantity(c) and not rough_value(c) % 1 for c in set(column.cells[:200]) - BLANKS)


def _runs(column: Column) -> tuple[int, int]:
    """How many values the first cells have, and how often the value changes."""
    cells = [cell for cell in column.cells[:_SAMPLE] if cell not in BLANKS]
    return len(set(cells)), sum(a != b for a, b in pairwise(cells))


def stands_in_runs(column: Column) -> bool:
    """Whether each of several values has its rows together, as a job has its steps."""
    values, changes = _runs(column)
    return 1 < values == changes + 1 and 3 * values <= 2 * len(column.cells[:_SAMPLE])


def like_machines(columns: Iterable[Column]) -> list[Column]:
    """The likeliest first: a machine column has few values, which come again and again."""

    def doubt(column: Column) -> tuple[bool, bool, float]:
        values, changes = _runs(column)
        return changes < values, kind_of(column) == "numbers", values / (changes + 1)

    return sorted(filter(may_hold_names, columns), key=doubt)


def like_jobs(columns: Iterable[Column]) -> list[Column]:
    """The likeliest first: a job's rows stand together."""

    def doubt(column: Column) -> tuple[bool, bool, int]:
        values, changes = _runs(column)
        return values < 2 or changes >= values, not column.repeats, column.index

    return sorted(filter(may_hold_names, columns), key=doubt)


def like_times(columns: Sequence[Column]) -> list[Column]:
    """The likeliest first: times have many values, and do not count the rows."""

    def doubt(column: Column) -> tuple[bool, int]:
        numbers = list(map(rough_value, column.cells[:_SAMPLE]))
        return numbers == sorted(numbers), -len(set(numbers))

    return sorted(columns, key=doubt)
