"""A plan as text: "Frame @ Saw > Cart @ Weld 1 @ Kim > Frame @ Oven @ with next".

A job's entries are those that lead the list, and then the others in turn. After the machine
come the workers among whom there is a choice, and then the marks.
"""

import numpy as np

from hbmols.errors import InputError, quoted
from hbmols.problems.numbers import Integers
from hbmols.problems.order_text import format_orders, split_names
from hbmols.problems.shop.general.resources.data import NONE, Crew
from hbmols.problems.shop.general.resources.plans import BEHIND, WITH_NEXT, Listing, Plan
from hbmols.problems.shop.workshop import Workshop

_AT = " @ "
_MARKS = {"behind": BEHIND, "with next": WITH_NEXT}


def format_plan(listing: Listing, workshop: Workshop, row: Integers) -> str:
    shop, resources, plan, entries = listing.shop, listing.resources, listing.plan_of(row), []
    for mode in plan.modes:
        step = shop.modes[mode].step
        pairs = zip(plan.crews[step], resources.demands[step], strict=True)
        words = [
            workshop.jobs[shop.job_of_step[step]],
            *_mode_words(listing, workshop, mode),
            *(resources.names[one] for one, demand in pairs if len(demand.able) > 1),
            *(word for word, mark in _MARKS.items() if plan.marks[step] & mark),
        ]
        entries.append(_AT.join(word.replace("@", "@@") for word in words))
    return format_orders(np.arange(len(entries))[np.newaxis], entries)[0]


def parse_plan(listing: Listing, workshop: Workshop, text: str) -> Plan:
    shop, entries = listing.shop, split_names(text)
    if len(entries) != shop.steps:
        raise InputError(f"it has {len(entries):,} entries, and the shop {shop.steps:,} steps.")
    routes: dict[str, list[int]] = {name: [] for name in workshop.jobs}
    for one in reversed([*listing.leading, *np.flatnonzero(~listing.leads).tolist()]):
        routes[workshop.jobs[shop.job_of_step[one]]].append(one)
    plan = Plan([], [0] * shop.steps, [()] * shop.steps)
    for entry in entries:
        job, *words = (word.replace("@@", "@") for word in entry.split(_AT))
        step = routes[job].pop() if routes.get(job) else None
        found = None if step is None else _parse_step(listing, workshop, step, words)
        if step is None or found is None:
            raise InputError(f"{quoted(entry)} is no way to do the next step of a job.")
        mode, plan.crews[step], plan.marks[step] = found
        plan.modes.append(mode)
    return plan


def _parse_step(
    listing: Listing, workshop: Workshop, step: int, words: list[str]
) -> tuple[int, Crew, int] | None:
    resources, ways = listing.resources, []
    for mode in listing.shop.modes_of(step):
        head = _mode_words(listing, workshop, mode)
        if words[: len(head)] == head:
            rest, crew = iter(words[len(head) :]), []
            for demand in resources.demands[step]:
                name = next(rest, None) if len(demand.able) > 1 else resources.names[demand.able[0]]
                crew.append(next((r for r in demand.able if resources.names[r] == name), NONE))
            marks = {_MARKS.get(word, NONE) for word in rest}
            if NONE not in (*crew, *marks):
                ways.append((mode, tuple(crew), sum(marks)))
    return ways[0] if ways else None


def _mode_words(listing: Listing, workshop: Workshop, mode: int) -> list[str]:
    worker, machine = listing.resources.worker[mode], listing.shop.machine[mode]
    return [workshop.machines[machine], *[listing.resources.names[w] for w in {worker} - {NONE}]]
