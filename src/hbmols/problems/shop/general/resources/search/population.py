"""A genetic algorithm for the makespan, in which each child is built backwards and forwards."""

import math

import numpy as np

from hbmols.native.chance import below, draw, uniform
from hbmols.native.state import State, compiled, inlined
from hbmols.problems.meter import elapsed
from hbmols.problems.shop.general.resources.search import goal as goals
from hbmols.problems.shop.general.resources.search.goal import Goal, tuned
from hbmols.problems.shop.general.resources.serial import draft as drafts
from hbmols.problems.shop.general.resources.serial import lists
from hbmols.problems.shop.general.resources.serial.builder import MODE_AND_CREW, NOTHING
from hbmols.problems.shop.general.resources.serial.draft import Draft

_MEMBERS, _STEPS_IN_ALL, _FEWEST = 300, 2**18, 4


class Population(State):
    goal: Goal
    members: tuple[Draft, ...]  # each built forwards, and wished in the order of its starts
    count: int


def new_population(goal: Goal) -> Population:
    facts = goal.builder.facts
    count = max(_FEWEST, min(_MEMBERS, _STEPS_IN_ALL // facts.steps) * goal.reversible)
    return Population(goal=goal, members=tuple(drafts.new_draft(facts) for _ in range(count)))


@compiled
def evolve(population: Population, until: float) -> None:
    """The present plan is the first member."""
    goal, meter, members = population.goal, population.goal.builder.meter, population.members
    began, evaluations, size = elapsed(meter), meter.evaluations, len(members)
    population.count = 0
    while not goals.is_over(goal, until):
        progress = (elapsed(meter) - began) / (until - began)
        if population.count >= size:
            _cross(population, _tournament(population), _tournament(population))
        elif population.count:
            _draw(goal)
        goals.reverse(goal, NOTHING)
        goals.reverse(goal, MODE_AND_CREW)
        if goal.builder.present.backward:
            continue
        goals.wish_by_start(goal)
        if population.count >= size:
            _compete(population, tuned(goal).close * goal.usual_time * (1 - progress))
            continue
        drafts.copy(goal.builder.draft, members[population.count])
        population.count += 1
        if population.count >= _FEWEST:
            schedules = (meter.evaluations - evaluations) / max(progress, 1e-9)
            size = min(len(members), int(tuned(goal).members * math.sqrt(schedules)))


@compiled
def _draw(goal: Goal) -> None:
    """Those steps first that have the longest way to go, give or take."""
    draft, longest = goal.builder.draft, 1
    for step in range(len(draft.wish)):
        draw(goal.rng, draft.wish, step, len(draft.wish))
        longest = max(longest, goal.tails[0, step])
    for step in range(len(draft.wish)):
        goal.lister.key[step] = int(uniform(goal.rng) * longest * 0.7) - goal.tails[0, step]
    lists.sort_wishes(goal.lister, draft)
    goals.build_anew(goal, MODE_AND_CREW)


@inlined
def _tournament(population: Population) -> Draft:
    first = population.members[below(population.goal.rng, population.count)]
    second = population.members[below(population.goal.rng, population.count)]
    return first if first.cost <= second.cost else second


@compiled
def _cross(population: Population, mother: Draft, father: Draft) -> None:
    """A stretch of the mother's list stays whole. The other steps go before or after it, in the
    father's order (after Valls, Ballestín and Quintanilla, 2008).
    """
    goal, draft, key = population.goal, population.goal.builder.draft, population.goal.lister.key
    steps = len(draft.wish)
    length = steps // 4 + below(goal.rng, steps // 2 + 1)
    first = max(0, min(steps - length, below(goal.rng, steps + 1) - length // 2))
    drafts.copy(father, draft)
    for place in range(steps):
        key[father.wish[place]] = place + 2 * steps * (2 * place >= 2 * first + length)
    for place in range(first, first + length):
        key[mother.wish[place]] = steps + place
        draft.mode[mother.wish[place]] = mother.mode[mother.wish[place]]
    lists.sort_wishes(goal.lister, draft)
    for _ in range(int(2 * tuned(goal).mutations * uniform(goal.rng))):
        place = below(goal.rng, steps)
        target = place + int((uniform(goal.rng) - 0.5) * 2 * tuned(goal).reach * steps)
        lists.shift(goal.lister, draft, place, max(0, min(steps - 1, target)))
    goals.build_anew(goal, MODE_AND_CREW)


@compiled
def _compete(population: Population, close: float) -> None:
    """The draft competes with the nearest member if that is close, and else with the worst."""
    child, members = population.goal.builder.draft, population.members
    worst, nearest, least = 0, 0, np.inf
    for index in range(population.count):
        if members[index].cost > members[worst].cost:
            worst = index
    if child.cost > members[worst].cost:
        return
    for index in range(population.count):
        distance = 0
        for step in range(len(child.start)):
            distance += abs(child.start[step] - members[index].start[step])
        if distance < least:
            nearest, least = index, distance
    population.goal.builder.meter.work += population.count * len(child.start) // 2
    rival = members[nearest if least <= close * len(child.start) else worst]
    if child.cost <= rival.cost:
        drafts.copy(child, rival)
