"""Where the cells of a table of operations speak against a header, or in place of one."""

import re
from collections.abc import Collection, Sequence

from hbmols.errors import ask
from hbmols.io.table.cells import header_words, line_words, machine_words, vocabulary
from hbmols.io.table.cells.machine_words import edge_of
from hbmols.io.table.cells.quantities import BLANKS, rough_value
from hbmols.io.table.cells.sheet import Column, as_text
from hbmols.io.table.columns import content
from hbmols.io.table.columns.roles import Roles, kind_of
from hbmols.io.table.columns.status import Status, read_statuses
from hbmols.messages import Answer

Claims = dict[str, list[Column]]


def weigh_claims(
    claims: Claims, kinds: dict[Column, str], roles: Roles, settled: Collection[str]
) -> None:
    """Put first, among the columns that claim a role, the one that the cells bear out."""
    if "job" not in settled and claims.get("job"):
        _prefer_own_numbers(claims, kinds)
    job = next(iter(roles.all_of("job") or claims.get("job", [])), None)
    if job is None:
        return
    if "machine" not in settled and len(machines := claims.get("machine", [])) > 1:
        # A plant stays the same within a job. A machine may be assigned to only some steps.
        first = machines[0]
        if BLANKS.isdisjoint(first.cells) and not content.changes_within_jobs(job, first):
            machines.sort(key=lambda one: not content.changes_within_jobs(job, one))
            claims["machine"] = machines if machines[0] is first else machines[:1]
    if "step" not in settled and claims.get("step"):
        claims["step"] = _ordering(job, claims["step"])


def _prefer_own_numbers(claims: Claims, kinds: dict[Column, str]) -> None:
    """Two orders for one product are two jobs, also where their column is only called "ID"."""
    product, first = claims["job"][0], next(iter(kinds))
    is_bare = header_words.is_identifier(first.header) and not header_words.subject_terms(
        first.header
    )
    if not (is_bare and header_words.is_item(product) and first.repeats):
        return
    if not content.changes_within_jobs(first, product):
        first.evidence = "each of its names has one product"
        claims["job"].insert(0, first)


def _ordering(job: Column, steps: Sequence[Column]) -> list[Column]:
    """A column that never changes orders nothing."""
    first, *others = steps
    changing = [one for one in others if content.changes_within_jobs(job, one)]
    if not content.changes_within_jobs(job, first):
        is_sequence = header_words.is_sequence(first.header) and job.repeats
        by_number = [one for one in changing if one.repeats]  # not a row's own id
        return changing if is_sequence else by_number or list(steps)
    # In SAP, the sequence 0 is the main route, and any other is a branch or an alternative to it.
    zeros = [at for at, cell in enumerate(first.cells) if rough_value(cell) == 0]
    numbered = [one for one in changing if kind_of(one) == "numbers" and one.repeats]
    is_main = header_words.is_sequence(first.header) and 2 * len(zeros) > len(first.cells)
    if not (
        is_main
        and numbered
        and content.changes_within_jobs(job.take(zeros), numbered[0].take(zeros))
    ):
        return list(steps)
    at = next(at for at, cell in enumerate(first.cells) if rough_value(cell))
    doubt = (
        "this step is beside the main route. If it is an alternative to that, delete the rows of "
        "the sequence that is not used."
    )
    every = first.answer("ignore", f"Plan all steps, in the order of {numbered[0]}")
    raise ask(first.place(at), doubt, [every])


def find_actual_ends(roles: Roles, spare: dict[Column, str]) -> None:
    """An "End" that only rows which are done have is when they ended, and no due date."""
    for column, kind in list(spare.items()) if "status" in roles.named else ():
        if (
            kind == "dates"
            and edge_of(column.header) == "to"
            and not BLANKS.isdisjoint(column.cells)
        ):
            pairs = zip(column.cells, read_statuses(roles.named["status"]), strict=True)
            if all(status is Status.DONE for cell, status in pairs if cell not in BLANKS):
                column.role, column.evidence = "done", "only rows that are done have a date"
                roles.further.setdefault("status", []).append(column)
                del spare[column]


def check_machines(roles: Roles, spare: dict[Column, str]) -> None:
    """Ask where the machine is the same for all of a job's steps, and another column is not."""
    job, machine = roles.named.get("job"), roles.named["machine"]
    if job is None or not job.repeats or machine.role or content.changes_within_jobs(job, machine):
        return
    likely = [
        one
        for one in content.like_machines(spare)
        if one.repeats and kind_of(one) != "numbers" and content.changes_within_jobs(job, one)
        if _is_unexplained(one)
    ]
    if likely:
        doubt = f"{machine} never changes within a job. Which column names each step's machine?"
        raise ask(machine.sheet.label, doubt, (one.answer("machine") for one in (*likely, machine)))


def _is_unexplained(column: Column) -> bool:
    header = column.header
    known = vocabulary.is_no_machine(header) or line_words.names_a_fact(header)
    return not (known or header_words.is_unplanned(header) or header_words.role_of(header))


def find_steps_by_cells(roles: Roles, spare: dict[Column, str], *, is_timed: bool) -> None:
    """Numbers such as 10, 20, 30 in each job are its steps, under whatever header."""
    numbers = [one for one, kind in spare.items() if kind == "numbers" and _is_unexplained(one)]
    if "job" not in roles.named or len(numbers) + is_timed < 2:
        return
    job = roles.named["job"]
    if column := next((one for one in numbers if content.counts_steps(job, one)), None):
        if not content.rises_within_jobs(job, column):
            doubt = f"{column} seems to number each job's steps, in another order than the rows."
            by_rows = Answer("The rows are in order", {"columns": {"step": None}})
            raise ask(column.sheet.label, doubt, [column.answer("step", "It does"), by_rows])
        if not is_timed:  # otherwise the rows' order does the same, and steps keep their names
            roles.named["step"], column.evidence = column, "its numbers rise within each job"
            del spare[column]


def check_routes(roles: Roles) -> None:
    """With no column of steps, M1, M3 and M4 may be a route, or the machines to choose from."""
    job, machine = roles.named.get("job"), roles.named["machine"]
    if job is None or not job.repeats:
        return
    lists = [list(map(as_text, cells)) for cells in content.by_job(job, machine)]
    stems = {re.sub(r"\d+", "#", name) for own in lists for name in own}
    in_order = all(own == sorted(set(own), key=lambda name: (len(name), name)) for own in lists)
    differing = len({tuple(own) for own in lists if len(own) > 1}) > 2
    named = machine_words.is_named_for("choices", vocabulary.fold(machine.sheet.name))
    if named or (len(stems) == 1 and in_order and differing):
        doubt = "no column numbers the steps. What are the rows of one job?"
        route = Answer("Its steps, one after the other", {"columns": {"step": None}})
        one_step = {"columns": {"job": job.handle, "step": job.handle}}
        raise ask(
            machine.sheet.label, doubt, [Answer("The machines that can do it", one_step), route]
        )


def read_lot_size(
    roles: Roles, quantities: Sequence[Column], per_piece: bool | None, settled: Collection[str]
) -> None:
    """Business Central's "Run Time" is for one piece, or for "Lot Size" pieces."""
    time, quantity = roles.named.get("time"), roles.named.get("quantity")
    if time is None or quantity is None or per_piece is False:
        return
    lots = [c for c in quantities if c is not quantity and header_words.is_lot_size(c.header)]
    lots = [] if "base-quantity" in {*settled, *roles.named} else lots
    is_run = header_words.terms_of(time.header) == ("run", "time") and "time" not in settled
    if is_run and (lots or header_words.terms_of(quantity.header) == ("input", "quantity")):
        roles.named.setdefault("time-per-piece", roles.named.pop("time"))
        for lot in lots[:1]:
            roles.named["base-quantity"], lot.evidence = lot, f"it stands beside {time}"
    elif lots and lots[0].cells != quantity.cells and per_piece is None and "time" not in settled:
        doubt = f"the table has both {quantity} and {lots[0]}. What is a time in {time} for?"
        choices = [
            lots[0].answer("base-quantity", f"{lots[0]} pieces"),
            Answer("One piece", {"per_piece": True}),
            Answer("The whole job", {"per_piece": False}),
        ]
        raise ask(time.sheet.label, doubt, choices)
