"""Annealing the machines of independent jobs for the makespan, where no sequence matters.

It lowers the total work, and a penalty on each load that would not beat the best makespan.
"""

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import below, exp, log, uniform
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems.meter import elapsed
from hbmols.problems.shop.general.graph.graph import Graph
from hbmols.problems.shop.general.search import goal as goals
from hbmols.problems.shop.general.search.goal import Goal
from hbmols.problems.shop.general.search.one_step.tuning import ASSIGNMENT
from hbmols.problems.shop.general.shop import Feature, Shop

_MOST_CELLS = 4_000_000


class Assigner(State):
    goal: Goal
    graph: Graph
    used: bool
    regret: float
    ranked: Array  # each job's modes, the quickest first
    mode_on: Array  # [job, machine], or −1
    # By job.
    mode: Array
    place: Array  # among its machine's
    # By machine.
    jobs: Array  # [machine, place]
    count: Array
    load: Array
    weight: Array
    target: int


def new_assigner(shop: Shop, goal: Goal, graph: Graph) -> Assigner:
    used = shop.features == Feature.CHOICES and shop.steps == len(shop.due) and not shop.wait.any()
    used &= shop.steps * len(shop.calendars) <= _MOST_CELLS
    jobs, machines = shop.steps * used, len(shop.calendars)
    # Like machines rank differently for each job.
    ranked = np.lexsort(
        ((shop.machine + shop.step_of_mode) % machines, shop.time, shop.step_of_mode)
    )
    times, firsts = shop.time[ranked], shop.first_mode[:-1]
    regret = (times[np.minimum(firsts + 2, shop.first_mode[1:] - 1)] - times[firsts]).mean() / 2
    mode_on = np.full((jobs, machines), -1)
    if used:
        mode_on[shop.step_of_mode, shop.machine] = range(len(ranked))
    return Assigner(
        goal=goal,
        graph=graph,
        used=used,
        regret=max(regret, ASSIGNMENT.least_regret * goal.usual_time),
        ranked=aligned(ranked, np.int32),
        mode_on=aligned(mode_on, np.int32),
        mode=zeros(jobs, np.int32),
        place=zeros(jobs, np.int32),
        jobs=zeros((machines, jobs), np.int32),
        count=zeros(machines, np.int32),
        load=zeros(machines, np.int64),
        weight=zeros(machines),
    )


@compiled
def anneal_assignment(state: Assigner, best: Array, until: float) -> None:
    """Improve the list `best`, in one run after another."""
    goal, graph, meter = state.goal, state.graph, state.graph.meter
    for machine in range(len(state.load)):
        state.count[machine], state.load[machine], state.weight[machine] = 0, 0, 1.0
    for place in range(graph.jobs):
        _put(state, best[place])
    state.target = _makespan(state) - 1
    cooling, moves, began = log(ASSIGNMENT.first_heat / ASSIGNMENT.last_heat), 0, elapsed(meter)
    while not goals.is_over(goal, until):
        done = moves / (ASSIGNMENT.moves * len(state.ranked))
        done = max(done, (elapsed(meter) - began) / (until - began))
        if done >= 1:
            done, moves, began = 0.0, 0, elapsed(meter)
        temperature = ASSIGNMENT.first_heat * exp(-cooling * done) * state.regret
        batch = min(ASSIGNMENT.batch, meter.quota - meter.evaluations)
        for _ in range(batch):
            if _try_move(state, temperature) and _makespan(state) <= state.target:
                state.target = _makespan(state) - 1
                lanes.copy(state.mode, best)
        _weigh_machines(state)
        moves += batch
        meter.evaluations += batch
        meter.work += 20 * batch


@compiled
def _makespan(state: Assigner) -> int:
    most = 0
    for machine in range(len(state.load)):
        most = max(most, state.load[machine])
    return most


@inlined
def _weigh_machines(state: Assigner) -> None:
    total, machines = 0.0, len(state.load)
    for machine in range(machines):
        state.weight[machine] *= 1 + ASSIGNMENT.growth * (state.load[machine] > state.target)
        total += state.weight[machine]
    for machine in range(machines):
        weight = state.weight[machine] * machines / total
        state.weight[machine] = weight + ASSIGNMENT.drift * (1 - weight)


@inlined
def _try_move(state: Assigner, temperature: float) -> bool:
    """Move a job, perhaps in exchange for another. Returns whether an overload may have ended."""
    goal, graph, rng = state.goal, state.graph, state.goal.rng
    job = below(rng, graph.jobs)
    index = graph.first_mode[job] + int(ASSIGNMENT.rank * goals.exponential(goal))
    old, new = state.mode[job], state.ranked[min(index, graph.first_mode[job + 1] - 1)]
    if old == new:
        return False
    source, target, back = graph.mode_machine[old], graph.mode_machine[new], -1
    left, came = -graph.mode_time[old], graph.mode_time[new]
    if state.count[target] and uniform(rng) < ASSIGNMENT.swaps:
        other = state.jobs[target, below(rng, state.count[target])]
        back = state.mode_on[other, source]
        if back < 0:
            return False
        left, came = left + graph.mode_time[back], came - graph.mode_time[state.mode[other]]
    change = _change(state, source, left) + _change(state, target, came)
    if change > temperature * goals.exponential(goal):
        return False
    _reassign(state, new)
    if back >= 0:
        _reassign(state, back)
    return max(state.load[source], state.load[target]) <= state.target


@inlined
def _change(state: Assigner, machine: int, added: int) -> float:
    load = state.load[machine]
    overload = max(state.target, load + added) - max(state.target, load)
    return added + ASSIGNMENT.penalty * state.weight[machine] * overload


@compiled
def _reassign(state: Assigner, mode: int) -> None:
    graph, job = state.graph, state.graph.mode_step[mode]
    machine = graph.mode_machine[state.mode[job]]
    state.count[machine] -= 1
    state.load[machine] -= graph.mode_time[state.mode[job]]
    last = state.jobs[machine, state.count[machine]]
    state.jobs[machine, state.place[job]], state.place[last] = last, state.place[job]
    _put(state, mode)
    graph.meter.work += 30 + len(state.load)


@inlined
def _put(state: Assigner, mode: int) -> None:
    job, machine = state.graph.mode_step[mode], state.graph.mode_machine[mode]
    state.mode[job], state.place[job] = mode, state.count[machine]
    state.jobs[machine, state.count[machine]] = job
    state.count[machine] += 1
    state.load[machine] += state.graph.mode_time[mode]
