"""What each column of a table of operations is."""

from collections.abc import Collection
from itertools import pairwise

from hbmols.errors import InputError, ask
from hbmols.io.table.cells import header_words, vocabulary
from hbmols.io.table.cells.header_words import FACTS, Claim, claim_in, claim_of, role_of
from hbmols.io.table.cells.people_words import CONSTRAINTS, NAMED_NEEDS
from hbmols.io.table.cells.quantities import rough_value
from hbmols.io.table.cells.sheet import Cell, Column, as_text
from hbmols.io.table.columns.chosen import chosen_columns
from hbmols.io.table.columns.layout import Table
from hbmols.io.table.columns.roles import (
    Roles,
    Unused,
    chosen_roles,
    filled_cells,
    name_by_header,
    rivals_for,
)
from hbmols.io.table.columns.status import is_ticked
from hbmols.io.table.columns.step_evidence import (
    check_machines,
    check_routes,
    find_actual_ends,
    find_steps_by_cells,
    read_lot_size,
    weigh_claims,
)
from hbmols.io.table.columns.step_layout import TIME_ROLES, holds_names
from hbmols.io.table.columns.step_questions import ask_for_machines, find_job, find_time
from hbmols.io.table.options import ROLES, TableOptions

DURATIONS = ("time", "time-per-piece", "setup", "wait", "remaining")
_NUMBERS = (*DURATIONS, "rate", "quantity", "base-quantity", "concurrent")
_ONE_OF = (*_NUMBERS, *CONSTRAINTS)
_ADD_UP = ("setup", "wait", "status", "alternative", *NAMED_NEEDS)


def assign_step_roles(table: Table, options: TableOptions, *, has_speeds: bool) -> Roles:
    """The user's choices first, then what the headers say, then what the cells show."""
    roles, kinds = chosen_roles(table, options)
    settled = set(chosen_columns(options))
    if roles.named.keys() & set(TIME_ROLES):
        settled.update(TIME_ROLES)
    claims = claims_in(kinds)
    weigh_claims(claims, kinds, roles, settled)
    if "step" not in settled and all(map(holds_names, claims.get("step", ()))):
        _find_step_by_cells(claims, kinds, roles)
    if "machine" not in settled:
        _find_machine_by_cells(claims, kinds, roles)
    claimed = {column for columns in claims.values() for column in columns}
    rest = {column: kind for column, kind in kinds.items() if column not in claimed}
    for role in sorted(claims.keys() - settled, reverse=True):  # the step before the job
        if claims[role]:
            _settle(role, claims[role], roles)
    if made := [one for one in claims.get("machine", ()) if one.index < 0 and one.role]:
        roles.named.setdefault("machine", made[0])  # for steps that need only people
    if "machine" not in roles.named:
        raise ask_for_machines(table, [*rest, *claims.get("step", ())])
    find_actual_ends(roles, rest)
    _set_aside_planned_dates(roles, rest)
    name_by_header(roles, rest, settled)
    if "job" not in roles.named and "job" not in settled:
        find_job(roles, rest)
    if "machine" not in settled:
        check_machines(roles, rest)
    by_speed = has_speeds and "quantity" in roles.named
    is_timed = by_speed or not roles.named.keys().isdisjoint(TIME_ROLES)
    if "step" not in roles.named and "step" not in settled:
        find_steps_by_cells(roles, rest, is_timed=is_timed)
    if "step" not in roles.named and "step" not in settled:
        check_routes(roles)
    if not is_timed:
        find_time(table, roles, rest, has_speeds=has_speeds)
    read_lot_size(roles, claims.get("quantity", []), options["per_piece"], settled)
    used = {*roles.named.values(), *(one for own in roles.further.values() for one in own)}
    for column in claimed - used:
        rest[column] = kinds[column]
    for role in DURATIONS:
        for column in roles.all_of(role):
            column.unit = column.unit or header_words.unit_of(column.header)
    find_unit_columns(roles, rest, [one for role in DURATIONS for one in roles.all_of(role)])
    roles.unused.update(
        {
            column: Unused.EMPTY if kind == "empty" else Unused.CARRIED
            for column, kind in rest.items()
        }
    )
    roles.check_computed()
    for column in rest if "alternative" in roles.named else ():
        if header_words.is_alternative_time(column.header) and rest[column] != "empty":
            raise InputError(
                f"{table.sheet.label}: {column} holds the times of other machines. Give each "
                "alternative its own row, with the same job and step."
            )
    return roles


def _find_step_by_cells(
    claims: dict[str, list[Column]], kinds: dict[Column, str], roles: Roles
) -> None:
    """Under "Order" or "Pos", small numbers that begin alike for each job are its steps."""
    for column, kind in kinds.items():
        jobs = [one for one in roles.all_of("job") or claims.get("job", []) if one is not column]
        if kind != "numbers" or not jobs or not header_words.may_count_steps(column.header):
            continue
        numbers: dict[Cell, list[float]] = {}
        for job, cell in zip(jobs[0].cells, column.cells, strict=True):
            numbers.setdefault(job, []).append(rough_value(cell))
        firsts = {min(own) for own in numbers.values()}
        counted = all(len(set(own)) == len(own) for own in numbers.values())
        if counted and len(firsts) == 1 and max(firsts) <= 10 and len(numbers) < len(column.cells):
            column.evidence = "its numbers count the steps of each job"
            claims["step"] = [column, *claims.get("step", ())]
            claims["job"] = [one for one in claims.get("job", ()) if one is not column]
            return


def _find_machine_by_cells(
    claims: dict[str, list[Column]], kinds: dict[Column, str], roles: Roles
) -> None:
    """Under "No.", after a column that says "Machine Center"; or else the steps' own names."""
    for before, column in pairwise(kinds):
        types = {role_of(as_text(cell)) for cell in filled_cells(before, 20)}
        typed = kinds[before] == "text" and types == {"machine"}
        if typed and vocabulary.fold(column.header) in ("no", "nr", "number"):
            claims["machine"], column.evidence = [column], f"{before} says so"
    if "machine" not in claims:
        steps = [*roles.all_of("step"), *claims.get("step", ())]
        named = next((one for one in steps if holds_names(one)), None)
        if named is None:
            return
        claims["machine"], named.evidence = [named], "no other column names machines"
        claims["step"] = [one for one in claims.get("step", ()) if one is not named]
        roles.notices.append(f"No column names machines, so each name in {named} is one machine.")


def claims_in(kinds: dict[Column, str]) -> dict[str, list[Column]]:
    """The columns that claim each role and whose cells bear it out, the likeliest first."""
    ranked: dict[str, list[tuple[int, int, Column]]] = {}
    for place, (column, kind) in enumerate(kinds.items()):
        claim = claim_in(column)
        if claim.role in ("", *FACTS) or (kind == "empty" and claim.role != "machine"):
            continue
        if claim.role in CONSTRAINTS:
            if column.role:  # otherwise it cannot be planned
                ranked.setdefault(claim.role, []).append((0, place, column))
            continue
        if claim.role == "progress":
            claim = Claim("status", 2)
        elif claim.role == "done":
            # Dates in every row say when each should be done.
            if not is_ticked(column) and not (kind == "dates" and "" in column.cells):
                continue
            claim = Claim("status", 2)
        elif kind == "dates" or (claim.role in _NUMBERS and kind == "text" and _has_words(column)):
            continue
        # Numbers order the steps, and names do not.
        rank = claim.rank + 4 * (claim.role == "step" and kind == "text" and holds_names(column))
        ranked.setdefault(claim.role, []).append((rank + 9 * (kind == "empty"), place, column))
    return {role: [column for *_, column in sorted(own)] for role, own in ranked.items()}


def _has_words(column: Column) -> bool:
    """Names under "Setup" are no times. "2 weeks" was meant as one, and is refused by name."""
    return holds_names(column) and not any(text[0].isdigit() for text in column.samples)


def _settle(role: str, columns: list[Column], roles: Roles) -> None:
    first, *others = columns
    roles.named[role] = first
    rivals = [one for one in others if claim_in(one) == claim_in(first)]
    if role in _ADD_UP and not (role == "setup" and rivals):
        roles.further[role] = others
    elif role == "machine":
        # A work centre stands in where no machine is assigned yet.
        centres = [one for one in others if header_words.is_centre(one.header)]
        roles.further[role] = [] if header_words.is_centre(first.header) else centres[:1]
    elif role in _ONE_OF and (rival := next((r for r in rivals if r.cells != first.cells), None)):
        if role not in ROLES:
            doubt = f'{first} and {rival} could both be the column "{role}".'
            raise ask(first.sheet.label, doubt, [rival.answer("ignore"), first.answer("ignore")])
        raise rivals_for(role, [first, rival])
    elif (
        role == "job"
        and others
        and header_words.terms_of(others[0].header)[:2] == ("work", "order")
    ):
        # Some systems call a step a work order, under a manufacturing order.
        roles.named.setdefault("step", others[0])


def _set_aside_planned_dates(roles: Roles, kinds: dict[Column, str]) -> None:
    """A "Start" or an "End date" that differs among a job's steps is another system's plan."""
    if "job" not in roles.named:
        return
    for column, kind in list(kinds.items()):
        dated = claim_of(column.header, over_dates=kind == "dates").role in ("due", "release")
        if dated and vocabulary.is_plain_date(column.header):
            pairs = zip(roles.named["job"].cells, column.cells, strict=True)
            jobs = [job for job, cell in set(pairs) if cell != "" and job != ""]
            if len(jobs) > len(set(jobs)):
                roles.unused[column] = Unused.PLANNED
                del kinds[column]


def find_unit_columns(roles: Roles, kinds: dict[Column, str], times: Collection[Column]) -> None:
    """A column of "MIN" and "H" is for the times that its header names, or for those before it."""
    found = [
        column
        for column, kind in kinds.items()
        if kind == "text" and all(vocabulary.unit_in(c) for c in set(filled_cells(column)))
    ]
    for units in found:
        terms = set(header_words.terms_of(units.header))
        own = [
            one
            for one in times
            if terms.intersection(header_words.terms_of(one.header)) - {"time", "zeit"}
        ]
        before = [one for one in times if one.index < units.index]
        if len(found) == 1 and not own:
            own = [one for one in times if not one.unit]
        for column in own or sorted(before, key=lambda one: one.index)[-1:]:
            roles.unit_columns[column] = units
        del kinds[units]
