"""The general shop of a table of operations."""

from collections.abc import Iterable, Sequence

from hbmols import limits
from hbmols.errors import InputError, located
from hbmols.io.table.cells import header_words
from hbmols.io.table.cells.dates import parse_moment
from hbmols.io.table.cells.header_words import FACTS, role_of
from hbmols.io.table.cells.quantities import SKIPPED, is_quantity, rough_value
from hbmols.io.table.cells.sheet import Cell, Column, quoted
from hbmols.io.table.cells.vocabulary import key
from hbmols.io.table.columns.chosen import chosen_columns
from hbmols.io.table.columns.layout import Table
from hbmols.io.table.columns.roles import Roles
from hbmols.io.table.columns.status import (
    Status,
    is_cancelled,
    read_statuses,
    status_notices,
    status_of,
)
from hbmols.io.table.columns.step_layout import TIME_ROLES
from hbmols.io.table.columns.step_roles import DURATIONS
from hbmols.io.table.options import TableOptions
from hbmols.io.table.shop import account
from hbmols.io.table.shop.assembly import Draft, StepRow, assemble, held_until
from hbmols.io.table.shop.changeover_times import family_names
from hbmols.io.table.shop.equipment import Equipment
from hbmols.io.table.shop.facts import find_family_column, read_facts
from hbmols.io.table.shop.held_back import HeldBack
from hbmols.io.table.shop.machine_park import MachinePark
from hbmols.io.table.shop.repeats import without_repeats
from hbmols.io.table.shop.routes import Route, find_routes, job_names, one_for_each, spread
from hbmols.io.table.shop.step_order import follow_links
from hbmols.io.table.shop.steps import Steps
from hbmols.io.table.shop.work import Work
from hbmols.io.table.shop.working_days import take_working_days
from hbmols.problems.shop.general.model import JobShop
from hbmols.problems.shop.general.progress import Mark
from hbmols.problems.shop.general.records import Records


def build_job_shop(
    table: Table,
    roles: Roles,
    park: MachinePark,
    options: TableOptions,
    objectives: str | Iterable[str] | None,
    name: str,
) -> JobShop:
    """The shop of a table with a row for each step."""
    label = table.sheet.label
    roles = without_repeats(roles)
    names = job_names(roles, may_combine="job" not in chosen_columns(options))
    if "status" not in roles.named:  # then no job is left out, and the routes need not be found
        with located(label):
            limits.check_count("jobs", len(set(names)), limits.JOBS)
    every = find_routes(names, roles, _which_are_steps(roles))
    follow_links(every, roles)
    statuses = _statuses(roles, every)
    routes = _open_routes(every, statuses, roles)
    with located(label):
        limits.check_count("jobs", len(routes), limits.JOBS)
        limits.check_count("operations", sum(len(one.steps) for one in routes), limits.OPERATIONS)

    find_family_column(roles, park, options, label)
    by_job = {
        r: one_for_each(roles.named[r], routes, r, key if r == "family" else _value)
        for r in (*FACTS, "size")
        if r in roles.named
    }
    if "family" in by_job:
        with located(label):
            families = len(set(family_names(by_job["family"])))
            limits.check_most("families", families, limits.FAMILIES)
    if "quantity" in roles.named:
        roles.named["quantity"] = spread(roles.named["quantity"], routes)
    # From here on, cells of steps that are done no longer matter.
    kept = [at for route in routes for rows in route.steps.values() for at in rows]
    own = roles.take(kept)
    days = take_working_days(own, has_start=options["start"] is not None)
    durations = [column for role in DURATIONS for column in own.all_of(role)]
    rates = [*own.all_of("rate"), *filter(None, [park.speed_column])]
    durations = durations or [rates[0].take([])]
    held = HeldBack(roles, every, statuses, as_planned=bool(options["as_planned"]))
    moments = [by_job[role] for role in ("release", "due") if role in by_job]
    moments += own.all_of("fixed-start")
    work = Work(own, durations, moments + held.dates, park.dates, options)
    equipment = Equipment(own, work, park, options)
    steps = Steps(own, [statuses[at] for at in kept], days, work, park, equipment)
    by_route = steps.of_routes(routes, every, as_planned=bool(options["as_planned"]))
    facts = read_facts(by_job, park, work.timeline, options)
    jobs = [facts.job(at, route.name, by_route[at]) for at, route in enumerate(routes)]
    jobs = equipment.with_sizes(jobs, by_job.get("size"))
    arguments = park.arguments(steps.named_machines, facts.changeovers, work.timeline)
    records = Records(jobs, overtaking=True, **arguments)
    jobs = list(map(held_until, jobs, held.releases(routes, work, records)))
    firsts = [rows[0] for route in routes for rows in route.steps.values()]
    carried = {
        c: spread(c, routes) if _is_of_jobs(c, routes) else c for c in account.carried(roles)
    }
    texts = account.texts_by_heading({c: own.take(firsts).cells for c, own in carried.items()})
    texts |= account.unlimited_texts(roles.named["machine"].take(firsts), jobs)
    locked = {at for at, is_locked in zip(kept, equipment.locked, strict=True) if is_locked}
    marks = _marks(roles, statuses) if options["as_planned"] else {}
    rows = [StepRow(roles.named["machine"].rows[at], marks.get(at), at in locked) for at in firsts]
    waits = held.undated(work) if options["as_planned"] else {}
    draft = Draft(label, jobs, rows, texts, arguments | {"name": name}, waits)
    problem = assemble(draft, objectives, options, work.timeline)
    left = set(problem.jobs)
    places = [at for at, job in enumerate(jobs) if job.name in left]
    by_job = {role: column.take(places) for role, column in by_job.items()}
    problem.notices = (
        account.columns_notice(roles, problem),
        *table.sheet.notices,
        *table.notices,
        *roles.notices,
        *status_notices(roles.all_of("status"), statuses),
        *steps.notices,
        *equipment.notices(),
        *held.notices,
        *work.notices,
        *facts.notices,
        *park.notices,
        *account.start_notice(work.timeline, park),
        *work.timeline.notices,
        *account.data_notices(roles, by_job, problem),
        *problem.notices,
    )
    return problem


def _which_are_steps(roles: Roles) -> list[bool]:
    """A row with a job and none of these may head the job's steps."""
    columns = [
        c for role in ("step", "machine", "setup", "wait", *TIME_ROLES) for c in roles.all_of(role)
    ]
    return [
        not SKIPPED.issuperset(cells) for cells in zip(*(one.cells for one in columns), strict=True)
    ]


def _value(cell: Cell) -> object:
    """What makes "2" the same as "2.0", and a date the same however it is spelt."""
    if moment := parse_moment(cell):
        return moment.day_first or moment.month_first
    return rough_value(cell) if is_quantity(cell) else key(cell)


def _statuses(roles: Roles, routes: Sequence[Route]) -> list[Status]:
    """Each row's. An order that is done takes all its steps with it."""
    statuses = [Status.OPEN] * len(roles.named["machine"].cells)
    for column in roles.all_of("status"):
        own = read_statuses(column)
        whole = header_words.claim_in(column) == header_words.ORDER_STATUS
        whole = whole or _heads_the_jobs(column, roles, routes)
        for route in routes:
            steps = {at for rows in route.steps.values() for at in rows}
            heads = route.rows if whole else [at for at in route.rows if at not in steps]
            done = any(own[at] is Status.DONE for at in heads)
            # That an order has begun does not say which of its steps is running.
            begun = len(route.steps) > 1 and (
                whole or all(own[at] is Status.RUNNING for at in steps)
            )
            for at in route.rows:
                status = Status.DONE if done else Status.OPEN if begun else own[at]
                statuses[at] = max(statuses[at], status)
            if begun and len(roles.all_of("status")) == 1 and own[route.rows[0]] is Status.RUNNING:
                notice = (
                    f"Where {column} says that a whole job is running, all its steps are "
                    "planned. Mark each step as done or running."
                )
                roles.notices += [notice] * (notice not in roles.notices)
    return statuses


def _marks(roles: Roles, statuses: Sequence[Status]) -> dict[int, Mark]:
    """What the table says of single steps. That an order is open says nothing of its steps."""
    marks: dict[int, Mark] = {}
    for column in roles.all_of("status"):
        if header_words.claim_in(column) != header_words.ORDER_STATUS:
            pairs = enumerate(zip(column.cells, read_statuses(column), strict=True))
            marks |= {at: "open" for at, (c, own) in pairs if c not in SKIPPED and not own}
    return marks | {at: "running" for at, own in enumerate(statuses) if own is Status.RUNNING}


def _heads_the_jobs(status: Column, roles: Roles, routes: Sequence[Route]) -> bool:
    """Whether a status stands, as the job's name does, on each job's first row and on no other."""
    job = roles.named.get("job")
    if job is None or len(routes) == len(job.cells) or role_of(status.header) != "status":
        return False
    firsts = [route.rows[0] for route in routes]
    if any([at for at, c in enumerate(one.cells) if c != ""] != firsts for one in (job, status)):
        return False
    # A planner who marks only first steps leaves the open ones empty.
    says_open = any(status_of(status.cells[at]) is Status.OPEN for at in firsts)
    return says_open or len(roles.all_of("status")) > 1


def _open_routes(routes: Sequence[Route], statuses: Sequence[Status], roles: Roles) -> list[Route]:
    """The jobs with the steps that are left. Of a running step, only the running rows stay."""
    machine, status = roles.named["machine"], roles.named.get("status")
    left = []
    for route in routes:
        if not route.steps and statuses[route.rows[0]] is not Status.DONE:
            raise machine.error(
                route.rows[0],
                f"{quoted(route.name)} has no step. Type its machine and time, or delete the row.",
            )
        steps = {}
        for name, rows in route.steps.items():
            done = [at for at in rows if statuses[at] is Status.DONE]
            # A cancelled alternative leaves the others, and one that is done leaves none.
            if len(done) < len(rows) and all(
                status and is_cancelled(status.cells[at]) for at in done
            ):
                running = [at for at in rows if statuses[at] is Status.RUNNING]
                steps[name] = running or [at for at in rows if at not in done]
        if steps:
            left.append(Route(route.name, route.rows, steps))
    if not left:
        raise InputError(
            f"{machine.sheet.label}: every step is done or cancelled, so there is nothing to plan."
        )
    return left


def _is_of_jobs(column: Column, routes: Sequence[Route]) -> bool:
    """Whether a column, such as the customer, is filled in the first rows of jobs only."""
    filled = len(column.cells) - column.cells.count("")
    return filled == sum(column.cells[route.rows[0]] != "" for route in routes) > len(routes) / 2
