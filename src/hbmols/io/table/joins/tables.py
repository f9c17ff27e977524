"""Which tables belong to that of the times, and in which order they are joined."""

from collections.abc import Sequence
from dataclasses import replace

from hbmols import limits
from hbmols.errors import InputError, ask, located
from hbmols.io.table.cells import header_words, machine_words
from hbmols.io.table.cells.header_words import FACTS, claim_in
from hbmols.io.table.cells.sheet import Column, Sheet, listed, quoted
from hbmols.io.table.cells.vocabulary import code, fold
from hbmols.io.table.columns.layout import Table, table_in
from hbmols.io.table.columns.links import (
    Link,
    find_link,
    key_in_words,
    row_keys,
    rows_by_key,
    values_of,
)
from hbmols.io.table.columns.roles import kind_of, mark_chosen
from hbmols.io.table.joins.lookups import looked_up, role_in, roles_in, told_by, widened
from hbmols.io.table.joins.materials import Bill, Materials, find_materials
from hbmols.io.table.joins.orders import for_each_order, item_column, order_column
from hbmols.io.table.options import TableOptions


def join_tables(table: Table, sheets: Sequence[Sheet], options: TableOptions) -> Table:
    """The table with all that the other sheets say of its rows. `parts` names those sheets."""
    found = (table_in(sheet) for sheet in sheets if not sheet.hidden)
    left = [one for one in found if one and not _is_sibling(table, one)]
    for one in left:
        mark_chosen(one, options)
    table = _with_lookups(table, left)
    while finer := _finer(table, left):
        left.remove(finer[0])
        table = _with_lookups(_for_each_row(table, *finer), left)
    if not any(map(header_words.is_order, table.columns)):
        materials = _materials(table, left)
        if chosen := _orders(table, left, has_bill=bool(materials)):
            orders, link = chosen
            left.remove(orders)
            orders = _with_lookups(orders, left)
            table = for_each_order(table, orders, link, materials, options["decimal"])
        elif materials and "quantity" not in roles_in(table):
            orders, link = _products_on_top(table, materials, options["decimal"])
            table = for_each_order(table, orders, link, materials, options["decimal"])
        table = _with_lookups(table, left, last=True)
    for other in left:
        _check_no_lost_key(table, other)
    return table


def _is_sibling(table: Table, other: Table) -> bool:
    """Whether the other is a table of the same kind, such as last week's."""
    if all({"machine", "time"} <= roles_in(one) for one in (table, other)):
        return True
    own, others = (
        {
            code(c.header)
            for c in one.columns
            if role_in(c) in ("", "time", "time-per-piece") and kind_of(c) == "numbers"
            if not header_words.is_identifier(c.header)
        }
        for one in (table, other)
    )
    return bool(own) and 2 * len(own & others) >= len(own)


def _with_lookups(table: Table, left: list[Table], *, last: bool = False) -> Table:
    """The table with each of those `left` that has one row for a key, and tells or leads on."""
    for other in left:
        link = find_link(table.columns, other)
        if link is None or (not last and _weight_as_orders(table, other, link, has_bill=True)):
            continue
        told = set(map(role_in, told_by(table, other, link)))
        rest = [one for one in other.columns if one not in link.other]
        if link.is_unique:
            wanted = bool(told - {"job"}) or ("job" in told and _needs_jobs(table, rest))
            wanted = wanted or _leads_on(table, rest, [one for one in left if one is not other])
        else:
            # Of several rows for a key, machines add up, and differing facts are refused.
            is_list = "machine" in told and not told & {"job", "step"}
            of_orders = header_words.is_order(link.own[0]) and told & {"due", "release", "after"}
            wanted = is_list or bool(of_orders)
        if wanted and not _may_be_bill(table, other):
            left.remove(other)
            return _with_lookups(looked_up(table, other, link), left, last=last)
    return table


def _needs_jobs(table: Table, columns: Sequence[Column]) -> bool:
    """Whether some of the columns name jobs or products better than the table does."""

    def best(own: Sequence[Column]) -> int:
        return min((claim_in(one).rank for one in own if role_in(one) == "job"), default=9)

    return best(columns) < best(table.columns)


def _leads_on(table: Table, columns: Sequence[Column], others: Sequence[Table]) -> bool:
    """Whether only these columns reach a further table."""
    return any(find_link(columns, one) and not find_link(table.columns, one) for one in others)


def _finer(table: Table, left: Sequence[Table]) -> tuple[Table, Link] | None:
    """A table whose rows use those of this one: routes use operations, and products routes."""
    for other in left:
        link = find_link(table.columns, other)
        if link and not _weight_as_orders(table, other, link, has_bill=False):
            rest = [one for one in other.columns if one not in link.other]
            of_steps = role_in(link.own[0]) == "step" and "job" not in roles_in(table)
            of_routings = claim_in(link.own[0]) == ("job", header_words.ROUTING)
            if (of_steps or of_routings) and _needs_jobs(table, rest):
                return other, link
    return None


def _for_each_row(table: Table, other: Table, link: Link) -> Table:
    by_key, wanted = rows_by_key(link.own), row_keys(link.other)
    for at, key in enumerate(wanted):
        if key not in by_key and (key or role_in(link.own[0]) == "step"):
            cause = f"{key_in_words(link.other, at)} has no times in {table.sheet.label}."
            raise link.other[0].error(at, f"{cause} Add them, or delete the row.")
    with located(f"{other.sheet.label}, with its times"):
        count = sum(len(by_key.get(key, ())) for key in wanted)
        limits.check_most("rows of operations", count, limits.FILLED_ROWS)
    pairs = [(at, row) for at, key in enumerate(wanted) for row in by_key.get(key, ())]
    theirs, ours = zip(*pairs, strict=True)
    told = told_by(table, other, link)
    added = [
        replace(one.take(theirs), role=one.role if one in told else "")
        for one in other.columns
        if one.header and one not in link.other
    ]
    own = [one.take(ours) for one in table.columns]
    if role_in(link.own[0]) == "step":
        # A kind of operation does not say where in a route it stands.
        for column in own:
            column.role = "" if role_in(column) == "step" else column.role
        if not any(role_in(one) == "step" for one in added):
            places = [at + 1 for at in theirs]
            added.append(replace(added[0], header="Step", cells=[*places], role="step", index=-1))
    place = other.sheet.title
    notices = [f"Each row of {place} has the times of its {listed(link.other)}."]
    used = set(wanted)
    if idle := [key_in_words(link.own, rows[0]) for k, rows in by_key.items() if k not in used]:
        notices.append(f"Not in {place}, and not planned: {listed(idle, 6)}.")
    return widened(table, own, added, other, link, "routes", notices)


def _weight_as_orders(table: Table, other: Table, link: Link, *, has_bill: bool) -> int:
    """From 0, for a table that holds no orders for this one's products, to 4."""
    if any(map(header_words.is_order, table.columns)) or role_in(link.own[0]) not in ("job", ""):
        return 0
    roles, names = roles_in(other), order_column(other, link)
    is_item = header_words.is_item(link.own[0]) or header_words.is_item(link.other[0])
    if link.is_unique and not is_item:
        return 0
    if names and header_words.is_order(names):
        return 4 if claim_in(names).rank <= 0 else 3
    demanded = any(
        role_in(one) == "quantity" and not header_words.is_lot_size(one.header)
        for one in other.columns
    )
    if machine_words.is_named_for("stock", fold(other.sheet.name)) or _may_be_bill(table, other):
        return 0
    if not link.is_unique or names:
        return 2 if "due" in roles else int(demanded)
    # With a row for each product, the products are the jobs, unless some are only parts.
    some = len(values_of(link.other[0])) < len(values_of(link.own[0]))
    return (1 + ("due" in roles)) * (some and (demanded or (has_bill and "due" in roles)))


def _orders(table: Table, left: Sequence[Table], *, has_bill: bool) -> tuple[Table, Link] | None:
    weighed = [
        (weight, other, link)
        for other in left
        if (link := find_link(table.columns, other))
        if (weight := _weight_as_orders(table, other, link, has_bill=has_bill))
    ]
    best = [
        (other, link) for weight, other, link in weighed if weight == max(w[0] for w in weighed)
    ]
    if len(best) > 1:
        names = [name for pair in best if (name := order_column(*pair))]
        doubt = f"it and {best[1][0].sheet.label} both hold orders."
        if len({code(name.header) for name in names}) < len(best):
            raise InputError(f"{best[0][0].sheet.label}: {doubt} Leave one out, or make them one.")
        raise ask(best[0][0].sheet.label, doubt, (name.answer("job") for name in names))
    return next(iter(best), None)


def _items(table: Table) -> frozenset[str]:
    columns = [one for one in table.columns if role_in(one) == "job"] or table.columns[:1]
    return frozenset().union(*map(values_of, columns))


def _may_be_bill(table: Table, other: Table) -> bool:
    try:
        return find_materials(other, _items(table), ()) is not None
    except InputError:
        return True


def _materials(table: Table, left: list[Table]) -> Materials | None:
    orders = _orders(table, left, has_bill=True)
    ordered = values_of(orders[1].other[0]) if orders else frozenset()
    bills = [bill for one in left if (bill := find_materials(one, _items(table), ordered))]
    if len(bills) > 1:
        first, second = (bill.table.sheet.label for bill in bills[:2])
        raise InputError(f"{first} and {second} are both bills of materials. Leave one out.")
    for bill in bills:
        left.remove(bill.table)
    return next(iter(bills), None)


def _products_on_top(table: Table, materials: Materials, decimal: str | None) -> tuple[Table, Link]:
    """With no orders, one piece is made of each product that goes into no other."""
    column = item_column(table, materials)
    rows = rows_by_key([column])
    bill = Bill(materials, rows, decimal)
    tops = column.take([own[0] for item, own in rows.items() if not bill.is_part(item)])
    notice = "With no orders, one piece is made of each product that is no part."
    return Table(materials.table.sheet, [tops], [notice]), Link((column,), (tops,))


def _check_no_lost_key(table: Table, other: Table) -> None:
    """Refuse a file of jobs' facts with none of whose keys the table agrees."""
    facts = (roles_in(other) & {*FACTS, "quantity"}) - roles_in(table)
    if other.sheet.is_file and facts - {"quantity"} and not find_link(table.columns, other):
        key = next((one for one in other.columns if role_in(one) == "job"), other.columns[0])
        raise InputError(
            f"{other.sheet.label}: no column has the jobs or products of {table.sheet.label}. "
            f"{key} has {listed(map(quoted, key.samples))}. Spell them alike, "
            "or leave the file out."
        )
