"""A population above the tabu search: a child starts between two parents, and is then improved.

Its size follows from how many searches the budget allows.
"""

import math

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import below, uniform
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems.meter import elapsed
from hbmols.problems.shop.general.graph import timing
from hbmols.problems.shop.general.search import goal as goals
from hbmols.problems.shop.general.search.goal import Goal
from hbmols.problems.shop.general.search.makespan.tabu import Tabu, new_tabu, tabu_search
from hbmols.problems.shop.general.search.makespan.tuning import TUNING


class Memetic(State):
    goal: Goal
    tabu: Tabu
    size: int
    lists: Array  # [member, place]; the child comes after the members
    following: Array  # [member, step]
    makespans: Array
    listed: Array  # scratch: [step]


def new_memetic(goal: Goal) -> Memetic:
    shape = TUNING.most_members + 1, goal.graph.steps
    return Memetic(
        goal=goal,
        tabu=new_tabu(goal),
        lists=zeros(shape, np.int32),
        following=zeros(shape, np.int32),
        makespans=zeros(shape[0], np.int64),
        listed=zeros(shape[1], np.int32),
    )


@compiled
def evolve(state: Memetic, start: Array, until: float) -> None:
    """Lower the makespan from the list `start`, which ends as the best found."""
    goal, graph, began = state.goal, state.goal.graph, elapsed(state.goal.graph.meter)
    state.size = searches = 0
    while not goals.is_over(goal, until):
        child, now = state.lists[state.size], elapsed(graph.meter)
        affordable = searches * (until - began) / (now - began + 1e-12)
        growing = state.size == searches and state.size < min(
            TUNING.most_members, 2 + TUNING.members * math.sqrt(affordable)
        )
        if growing:
            lanes.copy(start, child)
        else:
            _recombine(state, child)
        evaluations = graph.meter.evaluations
        patience = TUNING.patience * graph.steps
        state.makespans[state.size] = tabu_search(state.tabu, child, patience, until)
        timing.load(graph, child)
        goals.weigh(goal)
        goals.offer(goal, True)
        for step in range(graph.steps):
            state.following[state.size, step] = graph.following[step]
        searches += 1
        if growing:
            state.size += 1
        else:
            _replace(state, (until - now) / (until - began))
        if graph.meter.evaluations <= evaluations + 1 and searches > 100:
            break  # no step of the longest path can move
    best = 0
    for member in range(state.size):
        best = member if state.makespans[member] < state.makespans[best] else best
    if state.size:
        lanes.copy(state.lists[best], start)


@inlined
def _recombine(state: Memetic, child: Array) -> None:
    """Take the next unlisted step from either parent. An order that both share is kept."""
    graph, rng, count = state.goal.graph, state.goal.rng, 0
    mother = below(rng, state.size)
    father = (mother + 1 + below(rng, state.size - 1)) % state.size
    for step in range(graph.steps):
        state.listed[step] = graph.running[step]
        if graph.running[step]:
            child[count], count = graph.first_mode[step], count + 1
    at = others_at = 0
    switch = TUNING.switches / graph.steps
    for place in range(count, graph.steps):
        if uniform(rng) < switch:
            mother, father, at, others_at = father, mother, others_at, at
        while state.listed[graph.mode_step[state.lists[mother, at]]]:
            at += 1
        child[place] = state.lists[mother, at]
        state.listed[graph.mode_step[child[place]]] = 1


@inlined
def _replace(state: Memetic, left: float) -> None:
    """The child competes with its nearest member if that is close, and otherwise with the worst.

    What counts as close shrinks with the share of the budget that is left.
    """
    child, steps = state.size, state.goal.graph.steps
    worst = nearest = 0
    least = steps + 1
    for member in range(state.size):
        distance = 0
        for step in range(steps):
            distance += state.following[member, step] != state.following[child, step]
        if distance < least:
            nearest, least = member, distance
        worst = member if state.makespans[member] > state.makespans[worst] else worst
    rival = nearest if least <= TUNING.close * left * steps else worst
    if state.makespans[child] <= state.makespans[rival]:
        lanes.copy(state.lists[child], state.lists[rival])
        lanes.copy(state.following[child], state.following[rival])
        state.makespans[rival] = state.makespans[child]
