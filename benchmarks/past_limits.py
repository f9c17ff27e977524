"""Input just past each limit, for `sizes.py`. Each case writes its files and gives a command."""

import csv
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, timedelta
from functools import partial
from itertools import chain
from pathlib import Path

import xlsxwriter

Rows = Iterable[Sequence[object]]
DATED = ["--start", "2027-03-01 06:00", "--unit", "minutes"]


def saved(name: str, *parts: Rows) -> str:
    rows = chain(*parts)
    if name.endswith(".xlsx"):
        with xlsxwriter.Workbook(name) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    else:
        with Path(name).open("w", newline="") as file:
            csv.writer(file, delimiter="," if name.endswith(".csv") else " ").writerows(rows)
    return name


def steps(jobs: int, each: int, machines: int = 50, families: int = 5, ways: int = 1) -> Rows:
    yield "Job", "Step", "Machine", "Time", "Due", "Family"
    for job in range(jobs):
        for step in range(each):
            for way in range(ways):
                machine, time = f"M{(7 * job + step + way) % machines}", 1 + (job + step) % 90
                yield f"WO-{job}", 10 + 10 * step, machine, time, 900 + job, f"F{job % families}"


def operations(*sizes: int, suffix: str = "csv") -> list[str]:
    return ["evaluate", saved(f"steps.{suffix}", steps(*sizes))]


def wide(jobs: int, machines: int, *options: str, suffix: str = "csv") -> list[str]:
    header = ["Job", *(f"M{k}" for k in range(machines))]
    rows = ([f"J{j}", *(1 + (j * k + j + k) % 97 for k in range(machines))] for j in range(jobs))
    return ["evaluate", saved(f"wide.{suffix}", [header], rows), *options]


def group(count: int, *sizes: int) -> list[str]:
    machines = saved("machines.csv", [("Machine", "Count"), ("M0", count)])
    return [*operations(*sizes, 1), "--resources", machines]


def days(count: int, machine: str = "") -> Iterator[tuple[str, date, date]]:
    for number in range(count):
        day = date(2027, 3, 2) + timedelta(days=number % 7_000)
        yield machine.format(number), day, day


def closed(*parts: Rows) -> list[str]:
    return [*DATED, "--closed", saved("closed.csv", [("Machine", "From", "To")], *parts)]


def closures() -> list[str]:
    return operations(20, 3) + closed(days(10_001))


def closures_of_a_group() -> list[str]:
    return group(2_000, 20, 1) + closed(days(10_000, "M0"))


def calendars() -> list[str]:
    return operations(2_000, 1, 2_000) + closed(days(2_000, "M{}"), days(1_001))


def changeovers() -> list[str]:
    rows = [("Machine", "From", "To", "Time"), *((f"M{k}", "*", "*", 5 + k) for k in range(2))]
    return [*operations(2_000, 1, 50, 2_000), "--changeovers", saved("changes.csv", rows)]


def plan() -> list[str]:
    rows = ((f"WO-{number % 20}", 10, "M0", number) for number in range(100_001))
    header = ("Job", "Step", "Machine", "Start")
    return [*operations(20, 3), "--plan", saved("plan.csv", [header], rows)]


def flexible(jobs: int, each: int, ways: int) -> list[str]:
    step = [ways, *(number for machine in range(ways) for number in (machine + 1, 5))]
    return ["evaluate", saved("flexible.txt", [(jobs, ways)], [[each, *step * each]] * jobs)]


def saved_run() -> list[str]:
    Path("run.json").write_text('{"format": 1, "front": [' + "1," * 64_000_000 + "1]}")
    return ["report", "run.json"]


CASES: dict[str, Callable[[], list[str]]] = {
    "10,001 jobs of 9 steps": partial(operations, 10_001, 9),
    "100,001 operations": partial(operations, 9_091, 11),
    "100,001 operations in a workbook": partial(operations, 9_091, 11, suffix="xlsx"),
    "2,001 machines in 100,000 rows": partial(operations, 10_000, 10, 2_001),
    "2,001 families in 100,000 rows": partial(operations, 10_000, 10, 50, 2_001),
    "500,001 rows": partial(operations, 10_000, 10, 50, 5, 5),
    "4,002,000 pairs of a step and a machine": partial(group, 2_000, 2_001, 1),
    "10,001 closures": closures,
    "10,000 closures of a group of 2,000": closures_of_a_group,
    "2,002,000 closures in all calendars": calendars,
    "12 million changeover times": changeovers,
    "a plan of 100,001 operations": plan,
    "a published shop of 100,001 operations": partial(flexible, 9_091, 11, 2),
    "a published shop of 4,100,000 pairs": partial(flexible, 10_000, 10, 41),
    "10,001 jobs on 500 machines": partial(wide, 10_001, 500),
    "10,000 jobs on 501 machines": partial(wide, 10_000, 501),
    "10,001 jobs on 20 machines in a workbook": partial(wide, 10_001, 20, suffix="xlsx"),
    "100,020 operations with overtaking": partial(wide, 5_001, 20, "--overtaking"),
    "a saved run of 64,000,001 values": saved_run,
}
