"""A job for each order, with the route of its product, and one for each part that it needs."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

from hbmols import limits
from hbmols.errors import located
from hbmols.io.table.cells import header_words
from hbmols.io.table.cells.header_words import FACTS, claim_in
from hbmols.io.table.cells.people_words import NAMED_NEEDS
from hbmols.io.table.cells.quantities import BLANKS
from hbmols.io.table.cells.sheet import Cell, Column, as_text, listed, quoted
from hbmols.io.table.columns.amounts import read_pieces
from hbmols.io.table.columns.layout import Table
from hbmols.io.table.columns.links import (
    Link,
    check_no_slip,
    key_in_words,
    row_keys,
    rows_by_key,
    values_of,
)
from hbmols.io.table.columns.roles import kind_of
from hbmols.io.table.columns.status import Status, read_statuses
from hbmols.io.table.joins.lookups import role_in, roles_in, widened
from hbmols.io.table.joins.materials import Bill, Materials

_OF_ORDERS = {*FACTS, "quantity", "after", "status", "done", "progress", "size", "locked"}


class _Job(NamedTuple):
    order: int  # its row among the orders
    name: str
    route: list[int]  # its rows among the routes
    pieces: float = 1  # for each piece of the order
    after: tuple[str, ...] = ()
    is_part: bool = False


def order_column(orders: Table, link: Link) -> Column | None:
    """The column that names the orders: by its header, or the first if it tells the rows apart."""
    rest = [one for one in orders.columns if one not in link.other and not one.is_ignored]
    if headed := [one for one in rest if header_words.is_order(one)]:
        return min(headed, key=lambda one: (claim_in(one).rank, one.repeats))
    first = orders.columns[0]
    is_name = first in rest and not role_in(first) and kind_of(first) != "dates"
    return first if is_name and not first.repeats else None


def for_each_order(
    routes: Table, orders: Table, link: Link, materials: Materials | None, decimal: str | None
) -> Table:
    """The routes' rows again for each order."""
    names_column = order_column(orders, link)
    names = _names(names_column, link.other[0])
    by_key, done = rows_by_key(link.own), _done(orders)
    wanted = row_keys([replace(one, role="") for one in link.other])
    for at, key in enumerate(wanted):
        if key not in by_key and not done[at]:
            what = f"{key_in_words(link.other, at)} has no times in {routes.sheet.label}"
            cause = f"{what}. Add them" if key else "the cell is empty. Fill it in"
            raise link.other[0].error(at, f"{cause}, or delete the row.")
    jobs = [_Job(at, names[at], by_key[key]) for at, key in enumerate(wanted) if key in by_key]
    notices = [f"Each row of {orders.sheet.title} is a job, with the route of its "]
    notices[0] += f"{listed(link.other)}."
    size = _Size(routes, orders, done)
    if materials:
        jobs = _with_parts(jobs, routes, materials, decimal, size, notices)
    else:
        for job in jobs:
            size.add(job)
    used = {job.route[0] for job in jobs}
    needed = [key for key, rows in by_key.items() if rows[0] in used]
    check_no_slip(link.own[0], [key for key, rows in by_key.items() if rows[0] not in used], needed)
    if idle := [key_in_words(link.own, rows[0]) for rows in by_key.values() if rows[0] not in used]:
        notices.append(f"No order needs the routes of {listed(idle, 6)}.")
    if lost := [row for row, key in zip(wanted, done, strict=True) if key and row not in by_key]:
        notices.append(f"Left out as done or cancelled, with no route: {len(lost):,} orders.")

    rows = [row for job in jobs for row in job.route]
    each = [job for job in jobs for _ in job.route]
    own = [one.take(rows) for one in routes.columns]
    told = roles_in(orders) & _OF_ORDERS
    for column in own:
        if role_in(column) == "job" or role_in(column) in told - {"status", "family", "after"}:
            lot = header_words.is_lot_size(column.header)
            is_kept = column.is_chosen and (names_column or column.role != "job")
            column.role = column.role if lot or is_kept else ""
    added = [
        _of_order(one, each, roles_in(routes), decimal)
        for one in orders.columns
        if one.header and one is not names_column and one not in link.other
    ]
    source = names_column or link.other[0]
    job_names = replace(source.take([job.order for job in each]), role="job", rank=-1)
    job_names.cells, job_names.evidence = [job.name for job in each], "it names the orders"
    if materials:
        added = _with_links(added, each, job_names, has_quantity="quantity" in told)
    table = widened(routes, own, [job_names, *added], orders, link, "orders", notices)
    table.of_products = True
    if materials:
        table.parts[materials.table.sheet.label] = "bill of materials"
        named = {"parent": materials.parent, "part": materials.part, "quantity": materials.quantity}
        table.used = {column: role for role, column in named.items() if column}
    return table


def _names(orders: Column | None, products: Column) -> list[str]:
    """An order of several rows is told apart by its products, and then by its rows."""
    names = [" ".join(as_text(cell).split()) for cell in (orders or products).cells]
    for at, name in enumerate(names):
        if name in BLANKS and orders and not at:
            raise orders.error(at, "the order has no name. Type one, or delete the row.")
        names[at] = names[at - 1] if name in BLANKS and at else name
    endings = (
        [[" ".join([" /", *as_text(cell).split()]) for cell in products.cells]] if orders else []
    )
    for ending in (*endings, [f" (row {row})" for row in products.rows]):
        counts = Counter(map(str.casefold, names))
        names = [a + b * (counts[a.casefold()] > 1) for a, b in zip(names, ending, strict=True)]
    return names


def _done(orders: Table) -> list[bool]:
    statuses = [read_statuses(one) for one in orders.columns if role_in(one) == "status"]
    rows = range(len(orders.columns[0].cells))
    return [any(own[at] is Status.DONE for own in statuses) for at in rows]


class _Size:
    """Counts the jobs and their steps, and refuses too many before any row is made."""

    def __init__(self, routes: Table, orders: Table, done: Sequence[bool]) -> None:
        self._label, self._done = f"{orders.sheet.label}, with its routes", done
        self._step = next((one for one in routes.columns if role_in(one) == "step"), None)
        self._steps: dict[int, int] = {}
        self._jobs = self._operations = self._rows = 0

    def add(self, job: _Job) -> None:
        if job.route[0] not in self._steps:
            steps = {self._step.cells[at] for at in job.route} if self._step else job.route
            self._steps[job.route[0]] = len(steps)
        self._rows += len(job.route)
        if not self._done[job.order]:
            self._jobs += 1
            self._operations += self._steps[job.route[0]]
        with located(self._label):
            limits.check_most("jobs", self._jobs, limits.JOBS)
            limits.check_most("operations", self._operations, limits.OPERATIONS)
            limits.check_most("rows of operations", self._rows, limits.FILLED_ROWS)


def item_column(routes: Table, materials: Materials) -> Column:
    """The routes' column with the products and parts of the bill."""
    named = values_of(materials.parent) | values_of(materials.part)
    columns = [one for one in routes.columns if role_in(one) == "job"] or routes.columns[:1]
    return max(columns, key=lambda one: len(values_of(one) & named))


def _with_parts(
    jobs: Sequence[_Job],
    routes: Table,
    materials: Materials,
    decimal: str | None,
    size: _Size,
    notices: list[str],
) -> list[_Job]:
    """Each order's parts before it. A part that it needs in several places is made once."""
    column = item_column(routes, materials)
    items, by_item = row_keys([column]), rows_by_key([column])
    bill, found = Bill(materials, by_item, decimal), []
    made: dict[Hashable, dict[Hashable, tuple[float, list[Hashable]]]] = {}
    for job in jobs:
        product = items[job.route[0]]
        if product not in made:
            made[product] = bill.made_for(product)
        for item, (pieces, parts) in made[product].items():
            own = job._replace(after=tuple(f"{job.name} / {bill.names[part]}" for part in parts))
            if item != product:
                name = f"{job.name} / {bill.names[item]}"
                own = own._replace(name=name, route=by_item[item], pieces=pieces, is_part=True)
            size.add(own)
            found.append(own)
    place = materials.table.sheet.title
    if parts_made := [job.name for job in found if job.is_part]:
        notices.append(
            f"By {place}, these parts are jobs that come first, whatever is in stock: "
            f"{listed(map(quoted, parts_made), 4)}."
        )
    check_no_slip(materials.part, bill.bought, by_item)
    check_no_slip(materials.parent, sorted(values_of(materials.parent) - by_item.keys()), by_item)
    if bill.bought:
        bought = listed((quoted(bill.names[part]) for part in bill.bought), 8)
        notices.append(f"With no route, these parts of {place} are taken as bought: {bought}.")
    return found


def _of_order(column: Column, jobs: Sequence[_Job], taken: set[str], decimal: str | None) -> Column:
    """An order's column for the rows of its jobs. Only the order itself can be late."""
    own, role = column.take([job.order for job in jobs]), role_in(column)
    if role == "quantity" and any(job.is_part for job in jobs):
        pieces = read_pieces(column, decimal).tolist()
        amounts = (pieces[job.order] * job.pieces for job in jobs)
        own.cells = [amount if amount == amount else "" for amount in amounts]
    elif role in ("due", "family", "after"):
        own.cells = ["" if job.is_part else c for job, c in zip(jobs, own.cells, strict=True)]
    if role == "status":
        own.role, own.rank = header_words.ORDER_STATUS
    elif not column.is_chosen and (role not in _OF_ORDERS or role in taken & {"family"}):
        fills_gap = role in ("machine", "setup", *NAMED_NEEDS, "people", "transfer-quantity")
        fills_gap &= role not in taken
        own.role = None if fills_gap or (not role and kind_of(column) == "dates") else ""
    return own


def _with_links(
    added: list[Column], jobs: Sequence[_Job], names: Column, *, has_quantity: bool
) -> list[Column]:
    """The columns with one that says which parts each job waits for."""
    stated = next((one for one in added if role_in(one) == "after"), None)
    cells: list[Cell] = [
        "\n".join(filter(None, (*job.after, as_text(stated.cells[at]) if stated else "")))
        for at, job in enumerate(jobs)
    ]
    made = [replace(names, header="Parts", cells=cells, role="after", index=-1)]
    if not has_quantity:
        cells = [job.pieces for job in jobs]
        made.append(replace(names, header="Quantity", cells=cells, role="quantity", index=-1))
    return [*(one for one in added if one is not stated), *made]
