"""The order of a job's steps, where each row names the step that comes next or came before."""

import graphlib
import heapq
import re
from collections.abc import Sequence

from hbmols.io.table.cells.quantities import SKIPPED
from hbmols.io.table.cells.sheet import Column, as_text, listed, quoted
from hbmols.io.table.cells.vocabulary import code
from hbmols.io.table.columns.roles import Roles
from hbmols.io.table.shop.routes import Route


def follow_links(routes: Sequence[Route], roles: Roles) -> None:
    """Sort each route by its links. Branches run one after the other, in their steps' order."""
    columns: dict[str, Column] = {
        role: roles.named[role] for role in ("next-step", "previous-step") if role in roles.named
    }
    branched = []
    for route in routes if columns and "step" in roles.named else ():
        names = list(route.steps)
        before = _links(route, names, columns)
        sorter, order, ready = graphlib.TopologicalSorter(before), [], list[int]()
        try:
            sorter.prepare()
        except graphlib.CycleError as error:
            circle = listed(quoted(names[place]) for place in error.args[1])
            at = route.steps[names[error.args[1][0]]][0]
            cause = f"the steps of {quoted(route.name)} follow each other in a circle: {circle}."
            raise next(iter(columns.values())).error(at, f"{cause} Mend one.") from None
        is_parallel = False
        while sorter.is_active():
            for place in sorter.get_ready():
                heapq.heappush(ready, place)
            is_parallel |= len(ready) > 1
            order.append(heapq.heappop(ready))
            sorter.done(order[-1])
        route.steps = {names[place]: route.steps[names[place]] for place in order}
        branched += [quoted(route.name)] * (is_parallel and any(before.values()))
    if branched:
        roles.notices.append(
            f"By {listed(columns.values())}, some steps of {listed(branched, 6)} could run side by "
            "side. They are planned one after the other."
        )


def _links(route: Route, names: Sequence[str], columns: dict[str, Column]) -> dict[int, set[int]]:
    """For each step, those that come before it. One that the table lacks is done."""
    places = {code(name): place for place, name in enumerate(names)}
    before: dict[int, set[int]] = {place: set() for place in range(len(names))}
    for role, column in columns.items():
        for place, name in enumerate(names):
            cell = column.cells[route.steps[name][0]]
            for part in [] if cell in SKIPPED else re.split(r"\s*[|,;]\s*", as_text(cell)):
                ends = [places.get(code(end)) for end in part.split("..")]  # 20..40 is a range
                known = [end for end in ends if end is not None]
                for other in range(min(known), max(known) + 1) if known else ():
                    first, second = (place, other) if role == "next-step" else (other, place)
                    before[second].add(first)
    return before
