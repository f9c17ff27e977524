"""A population above the tabu search: a child starts between two parents, and is then improved.

Its size follows from how many searches the budget allows.
"""

import math

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import below, uniform
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems.meter import elapsed
from hbmols.problems.shop.general.graph import timing
from hbmols.problems.shop.general.graph.graph import Graph, sort_by_end
from hbmols.problems.shop.general.graph.totals import MAKESPAN
from hbmols.problems.shop.general.search import goal as goals
from hbmols.problems.shop.general.search.goal import Goal
from hbmols.problems.shop.general.search.tabu.lateness import (
    LatenessTabu,
    lower_lateness,
    new_lateness_tabu,
)
from hbmols.problems.shop.general.search.tabu.makespan import Tabu, lower_makespan, new_tabu
from hbmols.problems.shop.general.search.tabu.memory import Memory, new_memory, write_order
from hbmols.problems.shop.general.search.tabu.tuning import TUNING
from hbmols.problems.shop.general.shop import Shop


class Memetic(State):
    goal: Goal
    memory: Memory
    for_makespan: Tabu
    for_lateness: LatenessTabu
    size: int
    lists: Array  # [member, place]; the child comes after the members
    following: Array  # [member, step]
    costs: Array
    listed: Array  # scratch: [step]
    group: Array  # [job]: the same for jobs that wait for each other
    drawn: Array  # scratch: [group]


def new_memetic(shop: Shop, goal: Goal, graph: Graph, for_lateness: bool) -> Memetic:
    """`graph` is that of the tabu search. Members are judged on the goal's own."""
    shape, memory = (TUNING.most_members + 1, graph.steps), new_memory(graph)
    return Memetic(
        goal=goal,
        memory=memory,
        for_makespan=new_tabu(goal, memory),
        for_lateness=new_lateness_tabu(goal, memory, for_lateness),
        lists=zeros(shape, np.int32),
        following=zeros(shape, np.int32),
        costs=zeros(shape[0]),
        group=aligned(_linked_groups(shop), np.int32),
        drawn=zeros(graph.jobs, np.int64),
        listed=zeros(shape[1], np.int32),
    )


def _linked_groups(shop: Shop) -> Array:
    if not shop.after:
        return np.arange(len(shop.due))
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = shop.job_of_step[shop.waits_for_jobs.T].astype(np.int32)
    matrix = coo_array((np.ones(links.shape[1]), tuple(links)), (len(shop.due),) * 2)
    return connected_components(matrix, directed=False)[1]


@compiled
def evolve(state: Memetic, start: Array, until: float, makespan: bool) -> None:
    """Lower the makespan, or else the weighted sum. The list `start` ends as the best found."""
    goal, graph, began = state.goal, state.goal.graph, elapsed(state.goal.graph.meter)
    state.size = searches = 0
    members = TUNING.members if makespan else TUNING.lateness_members
    close = TUNING.close if makespan else TUNING.lateness_close
    patience = (TUNING.patience if makespan else TUNING.lateness_patience) * graph.steps
    while not goals.is_over(goal, until):
        child, now = state.lists[state.size], elapsed(graph.meter)
        affordable = searches * (until - began) / (now - began + 1e-12)
        wanted = min(TUNING.most_members, 2 + members * math.sqrt(affordable))
        growing = state.size == searches and state.size < wanted
        if growing:
            lanes.copy(start, child)
            if state.size and not makespan:
                _scatter(state, child)
        else:
            _recombine(state, child, not makespan and uniform(goal.rng) < TUNING.by_job)
        evaluations = graph.meter.evaluations
        state.memory.iteration += 20 + graph.steps  # past every tenure
        if makespan:
            lower_makespan(state.for_makespan, child, patience, until)
        else:
            lower_lateness(state.for_lateness, child, patience, until)
        timing.load(graph, child)
        state.costs[state.size] = goals.weigh(goal)
        goals.offer(goal, True)
        if not makespan:
            sort_by_end(graph, 1)
            write_order(graph, child)
        for step in range(graph.steps):
            state.following[state.size, step] = graph.following[step]
        searches += 1
        if growing:
            state.size += 1
        else:
            _replace(state, close * (until - now) / (until - began))
        if graph.meter.evaluations <= evaluations + 1 and searches > 100:
            break  # no step of the longest path can move
    best = 0
    for member in range(state.size):
        best = member if state.costs[member] < state.costs[best] else best
    if state.size:
        lanes.copy(state.lists[best], start)


@inlined
def _scatter(state: Memetic, child: Array) -> None:
    """Let each job come later by a random time."""
    goal, graph = state.goal, state.goal.graph
    timing.load(graph, child)
    most = int(TUNING.scatter * graph.totals.values[MAKESPAN])
    for job in range(graph.jobs):
        state.drawn[job] = below(goal.rng, most + 1)
    for job in range(graph.jobs):
        delay = state.drawn[state.group[job]]
        for step in range(graph.first_step[job], graph.first_step[job + 1]):
            graph.end[step] = -1 if graph.running[step] else graph.end[step] + delay
    sort_by_end(graph, 1)
    write_order(graph, child)


@inlined
def _recombine(state: Memetic, child: Array, by_job: bool) -> None:
    """Take the next unlisted step from either parent. An order that both share is kept.

    The parent changes a few times in the list, or else each job keeps its places in one of them.
    """
    graph, rng, count = state.goal.graph, state.goal.rng, 0
    mother = below(rng, state.size)
    father = (mother + 1 + below(rng, state.size - 1)) % state.size
    for step in range(graph.steps):
        state.listed[step] = graph.running[step]
        if graph.running[step]:
            child[count], count = graph.first_mode[step], count + 1
    if by_job:
        for job in range(graph.jobs):
            state.drawn[job] = below(rng, 2)
        for entry in range(2 * graph.steps):
            mode = state.lists[father if entry & 1 else mother, entry >> 1]
            step = graph.mode_step[mode]
            if state.drawn[state.group[graph.job[step]]] == entry & 1 and not graph.running[step]:
                child[count], count = mode, count + 1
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
def _replace(state: Memetic, close: float) -> None:
    """The child competes with its nearest member if that is close, and otherwise with the worst.

    Close plans differ in at most that share of the steps.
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
        worst = member if state.costs[member] > state.costs[worst] else worst
    rival = nearest if least <= close * steps else worst
    if state.costs[child] <= state.costs[rival]:
        lanes.copy(state.lists[child], state.lists[rival])
        lanes.copy(state.following[child], state.following[rival])
        state.costs[rival] = state.costs[child]
