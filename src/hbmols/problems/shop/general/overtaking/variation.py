"""Drawing, shaking and enumerating the lists of operations."""

import math

import numpy as np

from hbmols.native.chance import Rng, below
from hbmols.native.state import Array, Routine, State, aligned, compiled, inlined, zeros
from hbmols.problems.kernel import Variation
from hbmols.problems.meter import spent
from hbmols.problems.shop.general.graph import graph as graphs
from hbmols.problems.shop.general.graph import timing
from hbmols.problems.shop.general.graph import trial as trials
from hbmols.problems.shop.general.graph.graph import Graph
from hbmols.problems.shop.general.graph.trial import Trial
from hbmols.problems.shop.general.shop import Shop

# On each of its machines, a step's neighbours have it at one of so many places near its own time.
PLACES = 6
NOWHERE = -1


class Lists(State):
    solution: Array
    rng: Rng
    trial: Trial
    running: Array  # their modes, with which every list here begins
    next_step: Array  # scratch: [job]
    open_jobs: Array  # scratch


def list_variation(shop: Shop, trial: Trial, solution: Array, rng: Rng) -> Variation:
    state = Lists(
        solution=solution,
        rng=rng,
        trial=trial,
        running=aligned(shop.first_mode[:-1][shop.running > 0], np.int32),
        next_step=zeros(len(shop.due), np.int32),
        open_jobs=zeros(len(shop.due), np.int32),
    )
    # The ways to interleave the routes, times the choices of machines: at most so many.
    lengths = (np.diff(shop.first_step) - shop.running[shop.first_step[:-1]]).tolist()
    digits = math.lgamma(sum(lengths) + 1) - sum(math.lgamma(length + 1) for length in lengths)
    digits += np.log(np.diff(shop.first_mode)).sum()
    shake, draw, advance = (Routine(one, state) for one in (shake_list, draw_list, advance_list))
    solutions = round(math.exp(digits)) if digits < 30 else math.inf
    return Variation(shake, draw, advance, solutions, PLACES * len(shop.time))


@compiled
def neighbour_place(graph: Graph, mode: int, number: int) -> int:
    """The node after which neighbour `number` has the step in that mode, or NOWHERE."""
    step, offset = graph.mode_step[mode], number - PLACES // 2
    before, after = graph.previous[step], graph.following[step]
    if mode == graph.mode[step]:
        offset += offset >= 0
    else:
        before = graphs.last_ending_by(graph, mode, graph.end[step] - graph.time[step] // 2)
        after = graph.following[before]
    for _ in range(abs(offset)):
        if (before if offset < 0 else after) >= graph.steps:
            return NOWHERE
        if offset < 0:
            before, after = graph.previous[before], before
        else:
            before, after = after, graph.following[after]
    return before if trials.can_follow(graph, step, before, after) else NOWHERE


@compiled
def shake_list(lists: Lists, count: int) -> int:
    trial, graph = lists.trial, lists.trial.graph
    timing.load(graph, lists.solution)
    for _ in range(8 * count):  # many draws are of no neighbour
        mode = graphs.random_mode(graph, below(lists.rng, graph.steps), lists.rng)
        before = neighbour_place(graph, mode, below(lists.rng, PLACES))
        if before != NOWHERE:
            trials.begin(trial)
            trials.shift(trial, graph.mode_step[mode], graph.mode_step[mode], before)
            trials.retime(trial, np.inf)
            count -= 1
        if not count or spent(graph.meter):
            break
    graphs.write_list(graph, lists.solution)
    return 0


@compiled
def draw_list(lists: Lists) -> int:
    """Again and again, the next step of a random job, on a random machine."""
    graph, place, count = lists.trial.graph, _begin(lists), 0
    for job in range(graph.jobs):
        lists.open_jobs[count] = job
        count += lists.next_step[job] < graph.first_step[job + 1]
    while count:
        index = below(lists.rng, count)
        while not _is_next(lists, lists.next_step[lists.open_jobs[index]]):
            index = index + 1 if index + 1 < count else 0
        job = lists.open_jobs[index]
        lists.solution[place] = graphs.random_mode(graph, lists.next_step[job], lists.rng)
        lists.next_step[job] += 1
        place += 1
        if lists.next_step[job] == graph.first_step[job + 1]:
            count -= 1
            lists.open_jobs[index] = lists.open_jobs[count]
    graph.meter.work += 20 * graph.steps
    return 0


@compiled
def advance_list(lists: Lists, restart: int) -> int:
    """Go to the first list, or to the next in lexicographic order. Returns 0 after the last."""
    graph, solution = lists.trial.graph, lists.solution
    place, mode = _begin(lists) if restart else graph.steps, 0
    backwards = not restart
    while backwards or place < graph.steps:
        if backwards:
            place -= 1
            if place < len(lists.running):
                return 0
            lists.next_step[graph.job[graph.mode_step[solution[place]]]] -= 1
            mode = solution[place] + 1
        while mode < len(graph.mode_step) and not _is_next(lists, graph.mode_step[mode]):
            mode += 1
        backwards = mode == len(graph.mode_step)
        if not backwards:
            lists.next_step[graph.job[graph.mode_step[mode]]] += 1
            solution[place], place, mode = mode, place + 1, 0
    return 1


@inlined
def _begin(lists: Lists) -> int:
    graph = lists.trial.graph
    for job in range(graph.jobs):
        lists.next_step[job] = graph.first_step[job] + graph.running[graph.first_step[job]]
    for place in range(len(lists.running)):
        lists.solution[place] = lists.running[place]
    return len(lists.running)


@compiled
def _is_next(lists: Lists, step: int) -> bool:
    """Whether all that the step waits for is listed, and it is not."""
    graph = lists.trial.graph
    for index in range(graph.first_awaited[step], graph.first_awaited[step + 1]):
        if lists.next_step[graph.job[graph.awaited[index]]] <= graph.awaited[index]:
            return False
    return lists.next_step[graph.job[step]] == step
