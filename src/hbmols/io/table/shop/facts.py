"""What holds for a whole job: its dates, its weight, its family, and the jobs it comes after."""

import graphlib
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hbmols.errors import InputError
from hbmols.io.table.cells.quantities import SKIPPED, decimal_mark
from hbmols.io.table.cells.sheet import Cell, Column, as_text, quoted
from hbmols.io.table.cells.vocabulary import code, fold, key
from hbmols.io.table.columns.chosen import chosen_columns
from hbmols.io.table.columns.roles import Roles
from hbmols.io.table.columns.timeline import Timeline
from hbmols.io.table.columns.weights import read_weights
from hbmols.io.table.options import TableOptions
from hbmols.io.table.shop.changeover_times import Times, family_names
from hbmols.io.table.shop.machine_park import MachinePark
from hbmols.messages import ending
from hbmols.problems.numbers import Floats
from hbmols.problems.shop.general.records import Job, Step

_NOTHING = ("none", "no", "keine", "keiner", "aucun", "aucune", "ninguno", "ninguna", "0")
_BETWEEN = re.compile(r"\s*(?:[,;|\r\n]|\s(?:and|und|et|y|&|\+)\s)\s*")


@dataclass
class Facts:
    """Each has a value for every job, or is None."""

    due: Floats | None
    release: Floats | None
    weight: Floats | None
    family: list[str] | None
    changeovers: dict[str | None, Times]
    notices: list[str]

    def job(self, at: int, name: str, steps: Sequence[Step]) -> Job:
        return Job(
            name,
            steps,
            release=0 if self.release is None else float(self.release[at]),
            due=None if self.due is None else float(self.due[at]),
            weight=1 if self.weight is None else float(self.weight[at]),
            family=self.family[at] if self.family else None,
        )


def read_facts(
    named: dict[str, Column], park: MachinePark, timeline: Timeline, options: TableOptions
) -> Facts:
    """The facts in columns that have one cell for each job."""
    facts = Facts(None, None, None, None, {}, [])
    if "due" in named:
        facts.due = timeline.moments(named["due"], due=True)
    if "release" in named:
        facts.release = np.nan_to_num(timeline.moments(named["release"], due=False))
    for role in named.keys() & {"weight", "priority"}:
        mark = decimal_mark([named[role]], options["decimal"]) or timeline.mark
        facts.weight, facts.notices = read_weights(named[role], role, options["priority"], mark)
    if "family" in named:
        facts.family = family_names(named["family"])
        if park.tables.changeovers:
            facts.changeovers = park.changeovers(named["family"], timeline)
        elif options["changeovers"] is None:
            cure = "To set that, add " + ending(changeovers=None)
            facts.notices.append("The families take no time to change. " + cure)
    else:
        labels = (table.sheet.short_label for table in park.tables.changeovers)
        facts.notices += [f"Not used, since no column holds its families: {one}." for one in labels]
    return facts


def find_family_column(roles: Roles, park: MachinePark, options: TableOptions, label: str) -> None:
    """Under another header, the column of families is known by the families in it."""
    if not park.tables.changeovers or "family" in roles.named:
        return
    if "family" not in chosen_columns(options):
        known = {family for table in park.tables.changeovers for family in table.families}
        spare = [*roles.spare, *roles.all_of("job")]
        shares = {column: _share_in(known, column.cells[:2_000]) for column in spare}
        best = max(shares, key=shares.__getitem__, default=None)
        if best and shares[best] > 0.5:
            roles.named["family"], best.evidence = best, "its cells are in the changeovers"
            roles.unused.pop(best, None)
    if "family" not in roles.named and options["changeovers"] is not None:
        raise InputError(
            f"{label}: changeovers go by family, and no column holds the "
            'families. Add a column "family", or name one with '
            + ending(columns={"family": "HEADER"})
        )


def _share_in(known: Collection[str], cells: Sequence[Cell]) -> float:
    filled = [cell for cell in cells if cell != ""]
    return sum(key(cell) in known for cell in filled) / max(1, len(filled))


def read_after(
    column: Column, jobs: Collection[str], done: Collection[str]
) -> list[tuple[str, ...]]:
    """The jobs that each row waits for. One that is `done` holds nothing up."""
    known = {code(name): name for name in (*done, *jobs)}
    exact = {*done, *jobs}
    found: dict[Cell, tuple[str, ...]] = {}
    for cell in dict.fromkeys(column.cells):
        if code(cell) in known:
            parts = [as_text(cell)]
        elif all(code(line) in known for line in as_text(cell).split("\n")):
            parts = as_text(cell).split("\n")
        elif cell in SKIPPED or fold(as_text(cell)) in _NOTHING:
            parts = []
        else:
            parts = list(filter(None, _BETWEEN.split(as_text(cell))))
            parts = [
                p
                for one in parts
                for p in ([one] if code(one) in known else re.split(r"\s*[/+]\s*", one))
            ]
        for part in parts:
            if code(part) not in known:
                raise column.error(
                    column.cells.index(cell),
                    f"there is no job {quoted(part)} to come after. Mend the name, or empty the "
                    "cell if that job is finished.",
                )
        names = (part if part in exact else known[code(part)] for part in parts)
        found[cell] = tuple(name for name in names if name in jobs)
    return [found[cell] for cell in column.cells]


def check_no_circle(column: Column, jobs: Sequence[str], after: Sequence[Sequence[str]]) -> None:
    """Refuse jobs that wait for each other, and walk round the circle with its rows."""
    waits: dict[str, dict[str, int]] = {}
    for at, (job, earlier) in enumerate(zip(jobs, after, strict=True)):
        if earlier:
            waits.setdefault(job, {}).update(dict.fromkeys(earlier, at))
    try:
        graphlib.TopologicalSorter(waits).prepare()
    except graphlib.CycleError as error:
        circle = error.args[1][::-1]
        links = [(b, waits[a][b]) for a, b in pairwise(circle)]
        walk = ", which comes after ".join(
            f"{quoted(b)} (row {column.rows[at]})" for b, at in links[:20]
        )
        raise column.error(
            links[0][1],
            f"jobs wait for each other in a circle: {quoted(circle[0])} comes after {walk}"
            f"{', and so on' * (len(links) > 20)}. Remove one of these.",
        ) from None
