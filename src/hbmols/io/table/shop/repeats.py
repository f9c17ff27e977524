"""Rows that repeat a step, once for each of its components."""

from collections.abc import Hashable

from hbmols.io.table.cells import header_words, material_words
from hbmols.io.table.cells.sheet import Column, listed, rows_in_words
from hbmols.io.table.columns.links import row_keys
from hbmols.io.table.columns.roles import Roles
from hbmols.io.table.columns.step_layout import TIME_ROLES


def without_repeats(roles: Roles) -> Roles:
    """Each step once, where rows agree in job, step, machine and time, and differ elsewhere."""
    components = [one for one in roles.spare if material_words.side_of(one.header) == "part"]
    if "job" not in roles.named or not ("step" in roles.named or components):
        return roles
    jobs = row_keys([roles.named["job"]])
    work = [c for role in ("step", "machine", "setup", *TIME_ROLES) for c in roles.all_of(role)]
    steps = list(zip(jobs, *(column.cells for column in work), strict=True))
    if len(set(steps)) == len(steps):
        return roles
    parts = [one for one in roles.spare if header_words.is_part_of_order(one.header)]
    lots = [one for one in parts if one not in components and _begins_anew(one, jobs, roles)]
    lots = [] if roles.named["job"].is_chosen else lots
    first: dict[Hashable, int] = {}
    kept, dropped, differing = [], [], set()
    for at, step in enumerate(steps):
        earlier = first.setdefault((step, *(one.cells[at] for one in lots)), at)
        if "step" not in roles.named and at and steps[at - 1] != step:
            earlier = first[(step, *(one.cells[at] for one in lots))] = at  # another visit
        others = (
            [one for one in roles.spare if one.cells[at] != one.cells[earlier]]
            if earlier != at
            else []
        )
        if not others:
            kept.append(at)
            continue
        dropped.append(at)
        differing.update(others)
    if not dropped or _names_are_steps(roles, differing):
        return roles
    for column in differing:
        column.role = ""  # it splits no order into jobs
    names = listed(sorted(differing, key=lambda one: one.index), 3)
    rows = rows_in_words(work[0].rows[at] for at in dropped)
    roles.notices.append(f"A step that is repeated with another {names} counts once ({rows}).")
    return roles.take(kept)


def _names_are_steps(roles: Roles, differing: set[Column]) -> bool:
    """Rows that differ in their own number or name, and in no component, may be two steps."""
    if any(material_words.side_of(one.header) == "part" for one in differing):
        return False
    return any(header_words.role_of(one.header) == "step" for one in differing)


def _begins_anew(part: Column, jobs: list[Hashable], roles: Roles) -> bool:
    """Whether each of an order's parts or lots has the order's first step."""
    if "step" not in roles.named:
        return True
    first_of_job: dict[Hashable, object] = {}
    steps: dict[Hashable, set[object]] = {}
    for job, own, step in zip(jobs, part.cells, roles.named["step"].cells, strict=True):
        first_of_job.setdefault(job, step)
        steps.setdefault((job, own), set()).add(step)
    return all(
        first_of_job[job] in steps[job, own] for job, own in zip(jobs, part.cells, strict=True)
    )
