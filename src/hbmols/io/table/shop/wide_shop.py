"""The line of a table with a row for each job and a column for each machine."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from hbmols import limits
from hbmols.errors import InputError, located
from hbmols.io.table.cells import vocabulary
from hbmols.io.table.cells.people_words import CONSTRAINTS
from hbmols.io.table.cells.quantities import SKIPPED
from hbmols.io.table.cells.sheet import Column, as_text, quoted, rows_in_words
from hbmols.io.table.columns.layout import Table
from hbmols.io.table.columns.roles import Roles
from hbmols.io.table.columns.status import Status, read_statuses, status_notices
from hbmols.io.table.options import TableOptions
from hbmols.io.table.shop import account
from hbmols.io.table.shop.assembly import Draft, StepRow, assemble
from hbmols.io.table.shop.equipment import Equipment, Way
from hbmols.io.table.shop.facts import (
    Facts,
    check_no_circle,
    find_family_column,
    read_after,
    read_facts,
)
from hbmols.io.table.shop.machine_park import MachinePark
from hbmols.io.table.shop.work import Work, tidy
from hbmols.messages import ending
from hbmols.problems.base import objective_names
from hbmols.problems.numbers import Floats
from hbmols.problems.shop.flow.model import FlowShop
from hbmols.problems.shop.general.model import JobShop
from hbmols.problems.shop.general.records import Job, Step


def build_wide_shop(
    table: Table,
    roles: Roles,
    park: MachinePark,
    options: TableOptions,
    objectives: str | Iterable[str] | None,
    name: str,
) -> FlowShop | JobShop:
    """A flow shop, unless calendars, groups or the like need a general one."""
    label = table.sheet.label
    find_family_column(roles, park, options, label)
    roles, running, done = _without_done(roles, label)
    named = roles.named
    if options["as_planned"] and "remaining" not in named:  # the plan knows how far a job has got
        running = [False] * len(running)
    names = _job_names(named["job"], table) if "job" in named else None
    jobs = names or [str(number) for number in range(1, len(running) + 1)]
    headers = _machine_names(roles.machines)
    machines = [
        park.add_machine(c, None, one) for c, one in zip(roles.machines, headers, strict=True)
    ]
    machines = machines if len(set(machines)) == len(machines) else headers

    if options["overtaking"] or park.has_calendar:
        _check_operations(roles.machines, label)
    others = [*roles.setups.values(), *roles.all_of("setup"), *roles.all_of("remaining")]
    moments = [named[role] for role in ("release", "due") if role in named]
    moments += roles.all_of("fixed-start")
    work = Work(roles, [*roles.machines, *others], moments, park.dates, options)
    times, setups = _times(roles, work, running, options["per_piece"])
    equipment = Equipment(roles, work, park, options)
    facts = read_facts(named, park, work.timeline, options)
    after: list[tuple[str, ...]] = [()] * len(jobs)
    if "after" in named:
        after = read_after(named["after"], set(jobs), done)
        check_no_circle(named["after"], jobs, after)

    has_several = any(one in park.names.groups or one in park.unlimited for one in machines)
    overtaking = bool(options["overtaking"] or has_several or any(after))
    by_machine = bool(facts.changeovers.keys() - {None})
    is_equipped = park.ovens or options["current"] is not None or named.keys() & set(CONSTRAINTS)
    with located(label):
        loads = objectives is not None and any(
            "workload" in one.lower() for one in objective_names(objectives)
        )
    texts = account.texts_by_heading({one: one.cells for one in account.carried(roles)})
    problem: FlowShop | JobShop
    if overtaking or by_machine or loads or park.has_calendar or any(running) or is_equipped:
        with located(label):
            records = _records(
                jobs, machines, times, facts, after, running, roles, park, overtaking
            )
        records = [
            _equipped(job, at, dict(zip(machines, setups[at].tolist(), strict=True)), equipment)
            for at, job in enumerate(records)
        ]
        records = equipment.with_sizes(records, named.get("size"))
        arguments = park.arguments(machines, facts.changeovers, work.timeline)
        arguments |= {} if overtaking else {"machines": machines}
        arguments |= {"overtaking": overtaking, "name": name}
        each = [at for at, job in enumerate(records) for _ in job.steps]
        rows = [StepRow(roles.machines[0].rows[at], None, equipment.locked[at]) for at in each]
        texts = {heading: [own[at] for at in each] for heading, own in texts.items()}
        problem = assemble(
            Draft(label, records, rows, texts, arguments), objectives, options, work.timeline
        )
        left = set(problem.jobs)
        named = roles.take([at for at, job in enumerate(jobs) if job in left]).named
    else:
        park.arguments(machines, facts.changeovers, work.timeline)  # for its checks and notices
        with located(label):
            problem = FlowShop(
                tidy(np.nan_to_num(times) / [park.efficiency(one) for one in machines]),
                facts.due,
                release=facts.release,
                weight=facts.weight,
                family=facts.family,
                changeovers=_matrix(facts),
                objectives=objectives,
                jobs=names,
                machines=machines,
                unit=work.timeline.unit,
                start=work.timeline.start,
                name=name,
            )
        problem.carry(texts)
    problem.notices = (
        account.columns_notice(roles, problem),
        *table.sheet.notices,
        *table.notices,
        *roles.notices,
        *equipment.notices(),
        *work.notices,
        *facts.notices,
        *park.notices,
        *account.start_notice(work.timeline, park),
        *work.timeline.notices,
        *account.order_notices(roles, overtaking=overtaking, asked=bool(options["overtaking"])),
        *account.data_notices(roles, named, problem),
        *problem.notices,
    )
    return problem


def _equipped(job: Job, at: int, setups: Mapping[str, float], equipment: Equipment) -> Job:
    """What a job's row needs holds for each of its steps that has work."""
    steps = []
    for place, step in enumerate(job.steps):
        assert isinstance(step.times, Mapping)
        way = Way(at, step.times, 0 if step.running else setups[str(step.name)])
        is_last = place + 1 == len(job.steps)
        steps.append(equipment.step(step, [way], is_last=is_last, may_pin=not place))
    return replace(job, steps=steps)


def _check_operations(machines: Sequence[Column], label: str) -> None:
    """In a general shop each filled cell is an operation, so its time need not be read."""
    empty = (sum(map(SKIPPED.__contains__, column.cells)) for column in machines)
    with located(label):
        count = len(machines) * len(machines[0].cells) - sum(empty)
        limits.check_most("operations", count, limits.OPERATIONS)


def _without_done(roles: Roles, label: str) -> tuple[Roles, list[bool], list[str]]:
    """The rows that are left, which of them are running, and the names of the others."""
    columns = roles.all_of("status")
    statuses = [Status.OPEN] * len(roles.machines[0].cells)
    for column in columns:
        statuses = list(map(max, statuses, read_statuses(column)))
    kept = [at for at, status in enumerate(statuses) if status is not Status.DONE]
    if not kept:
        raise InputError(f"{label}: every job is done or cancelled, so there is nothing to plan.")
    with located(label):
        limits.check_count("jobs", len(kept), limits.JOBS)
    roles.notices += status_notices(columns, statuses)
    names = roles.named["job"].cells if "job" in roles.named else []
    done = [
        as_text(name)
        for name, status in zip(names, statuses, strict=False)
        if status is Status.DONE
    ]
    running = [statuses[at] is Status.RUNNING for at in kept]
    return roles.take(kept) if len(kept) < len(statuses) else roles, running, done


def _times(
    roles: Roles, work: Work, running: Sequence[bool], stated: bool | None
) -> tuple[Floats, Floats]:
    """[job, machine], with NaN where a job has no work; and the setups within those."""
    marked = [work.is_per_piece(column) if stated is None else stated for column in roles.machines]
    if len(set(marked)) == 1:
        work.note_quantity(roles.machines[0], per_piece=marked[0])
    else:
        lots = (str(column) for column, own in zip(roles.machines, marked, strict=True) if own)
        work.notices.append(f"Multiplied by {roles.named['quantity']}: only {', '.join(lots)}.")
    columns, setups = [], []
    for column, per_piece in zip(roles.machines, marked, strict=True):
        times, setup = work.of_lots(column, per_piece=per_piece), work.total("setup")
        if column in roles.setups:
            setup = setup + np.nan_to_num(work.times(roles.setups[column]))
        columns.append(np.where((times > 0) | (len(marked) == 1), times + setup, times))
        setups.append(np.nan_to_num(columns[-1] - times))
    if "setup" in roles.named and len(columns) > 1:
        work.notices.append(
            f"{roles.named['setup']} is added on each machine where the job has work."
        )
    table = np.column_stack(columns)
    if "remaining" in roles.named:
        left = work.times(roles.named["remaining"])
        for job in np.flatnonzero(np.array(running) & ~np.isnan(left)):
            table[job, np.argmax(table[job] > 0)] = left[job]
    return tidy(table), tidy(np.column_stack(setups))


def _records(
    names: Sequence[str],
    machines: Sequence[str],
    times: Floats,
    facts: Facts,
    after: Sequence[tuple[str, ...]],
    running: Sequence[bool],
    roles: Roles,
    park: MachinePark,
    overtaking: bool,
) -> list[Job]:
    """A step is named after its column. With overtaking, a job passes by an empty cell."""
    passed_by = overtaking * int(np.isnan(times).sum())
    limits.check_most("operations", times.size - passed_by, limits.OPERATIONS)
    free = {machine: len(park.names.machines_of(machine)) for machine in machines}
    jobs, waiting = [], []
    for at, (name, row) in enumerate(zip(names, times.tolist(), strict=True)):
        visits = [
            (m, t if t == t else 0)
            for m, t in zip(machines, row, strict=True)
            if t == t or not overtaking
        ]
        (first, time), *rest = visits or [(machines[0], 0)]
        runs = running[at] and free[first] > 0 and not after[at]
        free[first] -= runs
        waiting += [roles.machines[0].rows[at]] * (running[at] and not runs)
        steps = [Step(park.at_own_pace({first: time}), after=after[at], running=runs, name=first)]
        jobs.append(
            facts.job(at, name, steps + [Step(park.at_own_pace({m: t}), name=m) for m, t in rest])
        )
    if any(running):
        roles.notices.append(
            "A running job is first on its first machine. Empty the cells of the machines that "
            "it has passed."
        )
    if waiting:
        roles.notices.append(
            "Running, but planned like any job, since it has to wait for another: "
            f"{rows_in_words(waiting)}."
        )
    return jobs


def _matrix(facts: Facts) -> list[list[float]] | None:
    """The changeovers of every machine, with the families in the order of their first jobs."""
    if None not in facts.changeovers:
        return None
    families, times = dict.fromkeys(facts.family or ()), facts.changeovers[None]
    return [[times[before].get(after, 0) for after in families] for before in families]


def _job_names(column: Column, table: Table) -> list[str]:
    names = [as_text(cell).replace("\xa0", " ") for cell in column.cells]
    if vocabulary.is_machine_word(column.header) or any(
        vocabulary.fold(name) in ("due", "due date", "deadline") for name in names[-3:]
    ):
        raise InputError(
            f"{table.sheet.label}: the jobs seem to stand in columns, and the machines in rows. "
            "Turn the table (Paste Special, Transpose), so that each job has a row."
        )
    if len(names) > 1 and _are_headers(names, table):
        raise InputError(
            f"{table.sheet.label}: this looks like a changeover matrix. Name the table of jobs "
            "first, and give this one with " + ending(changeovers=None)
        )
    first: dict[str, int] = {}
    for position, name in enumerate(names):
        if not name:
            raise column.error(position, "the job has no name. Type one, or delete the row.")
        if first.setdefault(name, position) != position:
            cure = "Give each job its own name, or choose other names with "
            cure += ending(columns={"job": "HEADER"})
            earlier = column.rows[first[name]]
            raise column.error(position, f"{quoted(name)} is in row {earlier} too. " + cure)
    return names


def _are_headers(names: list[str], table: Table) -> bool:
    """Whether the rows are named as the columns are."""
    headers = [column.header for column in table.columns]
    return names == headers[1:] and not vocabulary.names_jobs(headers[0])


def _machine_names(columns: list[Column]) -> list[str]:
    """The headers without their units, unless that leaves two alike."""
    names = [vocabulary.split_unit(column.header)[0] or column.handle for column in columns]
    return names if len(set(names)) == len(names) else [column.handle for column in columns]
