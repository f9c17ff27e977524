"""A plan that a search works on, with its times."""

import numpy as np

from hbmols.native import lanes
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems.shop.general.resources.plans import WITH_NEXT
from hbmols.problems.shop.general.resources.serial.facts import Facts


class Draft(State):
    """The arrays after `genes` and after `times` are parts of those, so that a copy is quick."""

    genes: Array
    order: Array  # the steps of the list
    wish: Array  # the steps as they are preferred, from which `arrange` makes the list
    mode: Array  # [step]
    marks: Array
    mate: Array  # the next step of a ring of those that are to share a load
    opener: Array  # the first step of its booking
    crew: Array  # [demand]
    times: Array
    start: Array  # [step]
    end: Array
    arrival: Array  # when each lot but a step's last has ended, or NONE if all go on at the end
    backward: bool  # whether time and routes are reversed
    cost: float


def sizes_of_draft(facts: Facts) -> tuple[int, int]:
    """Those of `genes` and `times`."""
    return 6 * facts.steps + facts.first_demand[-1], 2 * facts.steps + facts.first_lot[-1]


def new_draft(facts: Facts) -> Draft:
    genes, times = sizes_of_draft(facts)
    return draft_in(facts.steps, zeros(genes, np.int32), zeros(times, np.int64))


def draft_in(steps: int, genes: Array, times: Array) -> Draft:
    names = "order", "wish", "mode", "marks", "mate", "opener", "crew", "start", "end", "arrival"
    parts = *np.split(genes, steps * np.arange(1, 7)), *np.split(times, [steps, 2 * steps])
    return Draft(genes=genes, times=times, **dict(zip(names, parts, strict=True)))


@compiled
def copy(source: Draft, target: Draft) -> None:
    lanes.copy(source.genes, target.genes)
    lanes.copy(source.times, target.times)
    target.backward, target.cost = source.backward, source.cost


@compiled
def read(facts: Facts, solution: Array, draft: Draft) -> None:
    steps = facts.steps
    for place in range(steps):
        step = facts.step[solution[place]]
        draft.order[place] = draft.wish[place] = draft.mate[step] = step
        draft.mode[step], draft.marks[step] = solution[place], solution[steps + step]
        before = draft.order[max(0, place - 1)]
        if place and draft.marks[before] & WITH_NEXT and can_share(facts, draft, before, step):
            join_ring(draft, step, before)
    for demand in range(len(draft.crew)):
        draft.crew[demand] = solution[2 * steps + demand]
    draft.backward = False


@compiled
def write(draft: Draft, solution: Array) -> None:
    steps = len(draft.order)
    for place in range(steps):
        solution[place], solution[steps + place] = (
            draft.mode[draft.order[place]],
            draft.marks[place],
        )
    for demand in range(len(draft.crew)):
        solution[2 * steps + demand] = draft.crew[demand]


@compiled
def can_share(facts: Facts, draft: Draft, step: int, other: int) -> bool:
    """Whether the two could be listed as one load, sizes aside."""
    return (
        facts.holds[facts.machine[draft.mode[step]]] > 0
        and facts.holds[facts.machine[draft.mode[other]]] > 0
        and facts.family[step] == facts.family[other]
        and facts.job[step] != facts.job[other]
        and min(facts.rank[step], facts.rank[other]) == facts.steps
        and not facts.one_order
    )


@inlined
def join_ring(draft: Draft, step: int, other: int) -> None:
    """The step must be alone."""
    draft.mate[step], draft.mate[other] = draft.mate[other], step


@compiled
def leave_ring(draft: Draft, step: int) -> None:
    before = step
    while draft.mate[before] != step:
        before = draft.mate[before]
    draft.mate[before] = draft.mate[step]
    draft.mate[step] = step


@compiled
def take_usual_crew(facts: Facts, draft: Draft, step: int) -> None:
    first, usual = facts.first_demand[step], facts.first_usual[draft.mode[step]]
    for demand in range(first, facts.first_demand[step + 1]):
        draft.crew[demand] = facts.usual[usual + demand - first]
