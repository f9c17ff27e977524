"""Which columns of the steps say what they need, how they are handed on, and when they start."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from hbmols.errors import ask
from hbmols.io.table.cells import header_words
from hbmols.io.table.cells.header_words import claim_in, role_of
from hbmols.io.table.cells.people_words import CONSTRAINTS, NAMED_NEEDS
from hbmols.io.table.cells.quantities import SKIPPED, is_quantity, rough_value
from hbmols.io.table.cells.sheet import Column, as_text, listed
from hbmols.io.table.cells.vocabulary import BRACKETED, NO, fold, is_no_machine, is_setup
from hbmols.io.table.columns.amounts import read_shares
from hbmols.io.table.columns.chosen import chosen_columns
from hbmols.io.table.columns.content import like_machines
from hbmols.io.table.columns.layout import Table
from hbmols.io.table.columns.machine_columns import may_be_machine
from hbmols.io.table.columns.roles import filled_cells, kind_of
from hbmols.io.table.columns.side_tables import SideTables
from hbmols.io.table.columns.staff import ROLES_OF, Staff, share_known
from hbmols.io.table.columns.status import is_tick, is_ticked
from hbmols.io.table.columns.step_layout import TIME_ROLES
from hbmols.io.table.options import TableOptions
from hbmols.messages import Answer, ending, setting

_MOST_PEOPLE = 50  # on one step. A larger number is that of an employee.


def settle_constraints(table: Table, side: SideTables, options: TableOptions) -> None:
    """Give those columns their roles that can be planned, and say how the others could be."""
    chosen = chosen_columns(options)
    found: dict[str, list[Column]] = {}
    for column in table.columns:
        is_free = column.role is None and role_of(column.header) in CONSTRAINTS
        if is_free and (role := _by_cells(column, table, side.people)) and role not in chosen:
            found.setdefault(role, []).append(column)
    given = {role for role, names in chosen.items() if names}
    for kind, staff in (("people", side.people), ("tools", side.tools)):
        roles = ROLES_OF[kind]
        if staff is None:
            continue
        for role, column in _amounts_by_header(table, staff, found):
            found.setdefault(role, []).append(column)
        if {*found, *chosen}.isdisjoint(roles):
            found |= _named_by_cells(table, staff, "people" in found or "people" in chosen)
        found = {role: own for role, own in found.items() if own}
        for role in found.keys() & roles:
            found[role] = _those_listed(found[role], staff)
    if not found.keys() & {"size"} and "size" not in chosen:
        found |= _size_by_unit(table, side)
    if side.people and found.keys() & {"operator", "skill"} and "people" not in {*found, *chosen}:
        table.notices += _may_count_people(
            table, [*found.get("operator", ()), *found.get("skill", ())]
        )
    can = {
        **dict.fromkeys(ROLES_OF["people"], side.people),
        "people": side.people or given & {"operator", "skill"},
        "tool": side.tools,
        "size": any(one.holds for one in side.resources),
        "locked": options["current"] is not None,
    }
    for role, columns in found.items():
        if can.get(role, True):
            for column in columns:
                column.role = role
        else:
            table.notices += _how_to_plan(role, columns)
    if planned_roles(table, options) & {"operator", "skill", "people"} and not options["machines"]:
        _allow_no_machines(table, "machine" in chosen)


def planned_roles(table: Table, options: TableOptions) -> set[str]:
    given = {role for role, names in chosen_columns(options).items() if names}
    return ({one.role for one in table.columns if one.role} | given) & set(CONSTRAINTS)


def _allow_no_machines(table: Table, is_settled: bool) -> None:
    """With one column of times and none of machines, the steps are the tasks of a project."""
    roles = {one: claim_in(one).role for one in table.columns}
    others = [c for c, role in roles.items() if not role and kind_of(c) == "numbers"]
    if "machine" in roles.values() or {*roles.values()}.isdisjoint(TIME_ROLES):
        return
    if not table.of_steps and any(map(may_be_machine, others)):
        return
    likely = [
        column
        for column, role in roles.items()
        if role in ("", "step") and kind_of(column) == "text" and column.repeats
        if column.role is None and not is_no_machine(column.header)
    ]
    if likely and not is_settled:
        none = Answer("None: the steps need only their people", {"columns": {"machine": None}})
        choices = [*(one.answer("machine") for one in like_machines(likely)), none]
        raise ask(table.sheet.label, "no header names machines. Which column does?", choices)
    first, table.of_steps = table.columns[0], True
    table.columns.append(
        Column(table.sheet, -1, "Machine", [""] * len(first.cells), first.rows, role="machine")
    )


def _by_cells(column: Column, table: Table, people: Staff | None) -> str:
    """The role of a header, where the cells bear it out. "Operators" can name them, or count."""
    role, kind = role_of(column.header), kind_of(column)
    cells = filled_cells(column)
    if not cells:
        return ""
    if role in ("operator", "people") and kind != "numbers" and not _is_share(column):
        return "operator"
    if role == "operator":
        if people and share_known(column, people.names) == 1 and not _is_plural(column):
            return role
        is_small = max(map(rough_value, set(cells))) <= _MOST_PEOPLE
        return "people" if is_small and not _is_number(column) else role
    if role in NAMED_NEEDS:
        # In a wide table, "Tooling" can be a stage of the line.
        return role if table.of_steps or kind != "numbers" or _is_number(column) else ""
    if role in ("locked", "fixed-start"):
        if is_ticked(column):
            return "locked"
        is_pin = kind == "dates" or header_words.terms_of(column.header)[0].startswith("pin")
        return "fixed-start" if is_pin else role if role == "fixed-start" or kind == "text" else ""
    if role == "transfer-quantity" and all(is_quantity(c) and not rough_value(c) for c in cells):
        return ""
    return role


def _is_share(column: Column) -> bool:
    return all(is_quantity(as_text(cell).rstrip(" %")) for cell in filled_cells(column))


def _is_plural(column: Column) -> bool:
    terms = header_words.terms_of(column.header)
    return any(term.endswith("s") or term in ("people", "personen", "men") for term in terms)


def _is_number(column: Column) -> bool:
    """Such as "Operator no.", but not "No. of operators"."""
    return header_words.is_identifier(column.header) and not _is_plural(column)


def _those_listed(columns: Sequence[Column], staff: Staff) -> list[Column]:
    """Of a number and a name for the same thing, the table may have only one."""
    names, best = staff.names, dict[frozenset[str], Column]()
    for column in sorted(columns, key=lambda one: -share_known(one, names)):
        best.setdefault(header_words.subject_terms(column.header), column)
    return [column for column in columns if column in best.values()]


def _amounts_by_header(
    table: Table, staff: Staff, found: dict[str, list[Column]]
) -> Iterator[tuple[str, Column]]:
    """Under the name of a crew or a tool stand its amounts. They become cells that name it."""
    names, counted = staff.names, found.get("people", [])
    for column in table.columns if table.of_steps or _is_of_tasks(table) else ():
        role, name = claim_in(column).role, names.find(column.header)
        is_amounts = column.role is None and (kind_of(column) == "numbers" or is_ticked(column))
        is_free = role in ("", "operator", "setter", "tool") and filled_cells(column, 1)
        if name is None or not (is_amounts and is_free) or share_known(column, names) == 1:
            continue
        if column in counted and found.keys() & {"operator", "skill"}:
            continue
        for own in found.values():
            own[:] = [one for one in own if one is not column]
        marks = [1.0 if is_tick(c) else 0.0 if fold(as_text(c)) in NO else c for c in column.cells]
        amounts = read_shares(replace(column, cells=marks), None).tolist()
        column.cells = [f"{amount:f} x {name}" if amount > 0 else "" for amount in amounts]
        column.evidence = f"its header is in {staff.sheet.title}"
        yield "setter" if role == "setter" else ROLES_OF[staff.kind][0], column


def _is_of_tasks(table: Table) -> bool:
    return any(claim_in(one).role in TIME_ROLES for one in table.columns)


def _size_by_unit(table: Table, side: SideTables) -> dict[str, list[Column]]:
    """Beside "Holds (kg)", the sizes are under "Weight (kg)"."""
    headers = (one.holds.header for one in side.resources if one.holds)
    units = {fold(unit) for header in headers for unit in BRACKETED.findall(header)}
    for column in table.columns:
        if column.role is None and kind_of(column) == "numbers":
            role = claim_in(column).role
            is_pieces = role == "quantity" and any(role_of(unit) == role for unit in units)
            if is_pieces or (not role and units.intersection(fold(column.header).split())):
                table.columns += [column := replace(column)] if is_pieces else []
                column.evidence = "it has the unit of what an oven holds"
                return {"size": [column]}
    return {}


def _may_count_people(table: Table, named: Sequence[Column]) -> Iterator[str]:
    """Small numbers that stand right after the names, and that nothing explains."""
    for before, column in pairwise(table.columns):
        is_spare = before in named and column.role is None and not claim_in(column).role
        if is_spare and kind_of(column) == "numbers" and max(map(rough_value, column.cells)) < 10:
            yield f"If {column} says how many people a step needs, add " + column.given("people")


def _named_by_cells(table: Table, staff: Staff, has_amounts: bool) -> dict[str, list[Column]]:
    """Under another header, the column of needs is known by the names in it."""
    names, role = staff.names, "tool" if staff.kind == "tools" else "operator"
    texts = [
        one for one in table.columns if kind_of(one) in ("text", "mixed") and not one.is_chosen
    ]
    shares = {one: share_known(one, names) for one in texts}
    spare = [one for one in texts if not claim_in(one).role and shares[one] > 0.5]
    evidence = f"its cells are in {staff.sheet.title}"
    if spare:
        best = max(spare, key=shares.__getitem__)
        best.evidence = evidence
        return {"setter" if role == "operator" and is_setup(best.header) else role: [best]}
    # A skills matrix often goes by the machines, or by the names of the steps.
    for column in sorted(texts, key=lambda one: -shares[one]) if role == "operator" else ():
        is_single = all(len(names.split(c)) == 1 for c in set(column.cells) - SKIPPED)
        if claim_in(column).role in ("machine", "step") and shares[column] > 0.5 and is_single:
            cells = [cell if names.find(cell) else "" for cell in column.cells]
            table.columns.append(replace(column, cells=cells, index=-1, evidence=evidence))
            anybody = ", or anybody if it has a number of people" * has_amounts
            table.notices.append(
                f"Each step needs somebody with its {column} as a skill. Where nobody has that, "
                f"it needs nobody{anybody}."
            )
            return {"skill": table.columns[-1:]}
    return {}


def _how_to_plan(role: str, columns: Sequence[Column]) -> Iterator[str]:
    lead = f"The plan takes no account of {listed(columns)}. "
    if role == "size":
        if kind_of(columns[0]) == "numbers":
            yield lead + 'Sizes count in a machine with a "Holds" in ' + ending(resources=None)
    elif role == "locked":
        yield lead + "Locked steps stay as they are in the plan of " + ending(current=None)
    elif role == "people":
        yield lead + "For that, say who there is with " + ending(people=None)
    else:
        table = setting(**{"tools" if role == "tool" else "people": None})
        once = ", or let each name count once with " + columns[0].given(role)
        yield lead + "For that, list them with " + table + once
