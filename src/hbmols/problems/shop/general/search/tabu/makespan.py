"""Tabu search for the makespan.

Steps of a longest path move within their blocks (N7 of Zhang, Li, Guan and Rao, 2007), or to their
best place on another machine (Mastrolilli and Gambardella, 2000). Moves are estimated from heads
and tails (Balas and Vazacopoulos, 1998).
"""

import numpy as np

from hbmols.native.chance import below, uniform
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems.shop.general.graph import graph as graphs
from hbmols.problems.shop.general.graph import timing
from hbmols.problems.shop.general.graph.graph import Graph, changeover
from hbmols.problems.shop.general.search import goal as goals
from hbmols.problems.shop.general.search.goal import Goal
from hbmols.problems.shop.general.search.tabu.memory import Memory, is_tabu, move, write_order
from hbmols.problems.shop.general.search.tabu.tuning import TUNING
from hbmols.problems.shop.general.shop import Feature

_TABU = 1e17  # added to the estimate of a move that is tabu
HANDLES = Feature.CHANGEOVERS | Feature.RUNNING | Feature.LINKS | Feature.RELEASES | Feature.CHOICES


class Tabu(State):
    goal: Goal
    graph: Graph
    memory: Memory
    makespan: int
    least: int  # of this run
    tail: Array  # [node]: from its start to the end of the plan
    # By step: when its job lets it start, and from its end to that of the plan along routes.
    ready: Array
    rest: Array
    path: Array  # a longest path, from its end
    length: int
    # The best move so far.
    estimate: float
    mode: int
    before: int


def new_tabu(goal: Goal, memory: Memory) -> Tabu:
    graph = memory.graph
    return Tabu(
        goal=goal,
        graph=graph,
        memory=memory,
        tail=zeros(len(graph.end), np.int64),
        ready=zeros(graph.steps, np.int64),
        rest=zeros(graph.steps, np.int64),
        path=zeros(graph.steps, np.int32),
    )


@compiled
def lower_makespan(tabu: Tabu, best: Array, patience: int, until: float) -> None:
    """Improve the list `best`, until so many iterations bring nothing."""
    graph, memory = tabu.graph, tabu.memory
    timing.load(graph, best)
    _retime(tabu, 0, graph.steps - 1)
    tabu.least, improved = tabu.makespan, memory.iteration
    while memory.iteration - improved < patience and not goals.is_over(tabu.goal, until):
        memory.iteration += 1
        graph.meter.evaluations += 1
        _find_path(tabu)
        _choose_move(tabu)
        if tabu.mode < 0:
            break
        _make_move(tabu)
        if tabu.makespan <= tabu.least:
            if tabu.makespan < tabu.least:
                tabu.least, improved = tabu.makespan, memory.iteration
            write_order(graph, best)


@compiled
def _retime(tabu: Tabu, first: int, last: int) -> None:
    if tabu.graph.changing or tabu.graph.linked:
        _retime_places(tabu, first, last, False)
    else:
        _retime_places(tabu, first, last, True)


@inlined
def _retime_places(tabu: Tabu, first: int, last: int, plain: bool) -> None:
    """The ends from that place of the order on, and the tails up to this one."""
    graph, tail = tabu.graph, tabu.tail
    for place in range(first, graph.steps):
        step = graph.order[place]
        tabu.ready[step] = timing.ready_at(graph, step, plain)
        timing.time_step(graph, step, plain)
    for place in range(last, -1, -1):
        step = graph.order[place]
        after = graph.following[step]
        rest, onward = tail[graph.route_after[step]], tail[after]
        if not plain:
            onward += changeover(graph, graph.machine[step], step, after)
            for index in range(graph.first_waiting[step], graph.first_waiting[step + 1]):
                rest = max(rest, tail[graph.waiting[index]])
        rest += graph.wait[step]
        tabu.rest[step], tail[step] = rest, max(rest, onward) + graph.time[step]
    makespan = 0
    for job in range(graph.jobs):
        makespan = max(makespan, graph.lag[graph.first_step[job]] + tail[graph.first_step[job]])
    tabu.makespan = makespan
    graph.meter.work += 2 * (graph.steps - first + last + graph.jobs)


@inlined
def _find_path(tabu: Tabu) -> None:
    graph, rng = tabu.graph, tabu.goal.rng
    job = below(rng, graph.jobs)
    step = graph.first_step[job + 1] - 1
    while graph.end[step] + graph.wait[step] < tabu.makespan:
        job = job + 1 if job + 1 < graph.jobs else 0
        step = graph.first_step[job + 1] - 1
    length = 0
    while step < graph.steps:
        tabu.path[length], length = step, length + 1
        before, ready = graph.previous[step], tabu.ready[step]
        free = graph.end[before] + changeover(graph, graph.machine[step], before, step)
        if free == ready:
            free += below(rng, 2)
        step = before if free > ready else timing.last_awaited(graph, step)
    tabu.length = length


@inlined
def _choose_move(tabu: Tabu) -> None:
    graph, path = tabu.graph, tabu.path
    tabu.estimate, tabu.mode, last = np.inf, -1, 0
    while last < tabu.length:
        first = last
        while first + 1 < tabu.length and path[first + 1] == graph.previous[path[first]]:
            first += 1
        for index in range(last, first + 1):
            step = path[index]
            if graph.running[step]:
                continue
            if index > last and (index == first or index - last <= TUNING.reach):
                _try_later(tabu, step, min(TUNING.reach, index - last), index == first)
            if index < first and (index == last or first - index <= TUNING.reach):
                _try_earlier(tabu, step, min(TUNING.reach, first - index), index == last)
            for mode in range(graph.first_mode[step], graph.first_mode[step + 1]):
                if mode != graph.mode[step]:
                    _try_machine(tabu, mode)
        last = first + 1
    graph.meter.work += 40 * tabu.length + 50


@inlined
def _consider(
    tabu: Tabu, estimate: int, extra: float, forbidden: bool, mode: int, before: int
) -> None:
    """Ties fall at random. A move that is tabu must beat the best, unless no other is left."""
    key = estimate + extra
    if forbidden and estimate >= tabu.least:
        if tabu.estimate < _TABU:
            return
        key = _TABU * (1 + uniform(tabu.goal.rng))
    if key <= tabu.estimate:
        key += 0.5 * uniform(tabu.goal.rng)
        if key < tabu.estimate and not (tabu.graph.linked and _breaks_link(tabu, mode, before)):
            tabu.estimate, tabu.mode, tabu.before = key, mode, before


@compiled
def _breaks_link(tabu: Tabu, mode: int, before: int) -> bool:
    """Whether the move may close a circle through another job."""
    graph, step = tabu.graph, tabu.graph.mode_step[mode]
    for index in range(graph.first_waiting[step], graph.first_waiting[step + 1]):
        if _may_lead(tabu, graph.waiting[index], before):
            return True
    for index in range(graph.first_awaited[step], graph.first_awaited[step + 1]):
        if _may_lead(tabu, graph.following[before], graph.awaited[index]):
            return True
    return False


@inlined
def _may_lead(tabu: Tabu, first: int, second: int) -> bool:
    """False proves that there is no path from one node to the other, which is a step."""
    graph = tabu.graph
    if max(first, second) >= graph.steps:
        return False
    return first == second or (
        (graph.end[second] - graph.time[second] >= graph.end[first])
        & (tabu.tail[first] - graph.time[first] >= tabu.tail[second])
        & (graph.place[first] < graph.place[second])
    )


@inlined
def _try_later(tabu: Tabu, step: int, places: int, each: bool) -> None:
    """The step so many places later or, if `each`, at each place up to there."""
    graph, machine = tabu.graph, tabu.graph.machine[step]
    before, passed = graph.previous[step], step
    end, longest, forbidden = graph.end[before], 0, False
    for done in range(1, places + 1):
        passed = graph.following[passed]
        if _may_lead(tabu, graph.route_after[step], passed):
            return
        forbidden |= is_tabu(tabu.memory, passed, step)
        end += changeover(graph, machine, before, passed)
        end = max(end, tabu.ready[passed]) + graph.time[passed]
        longest, before = max(longest, end + tabu.rest[passed]), passed
        if each or done == places or graph.changing:
            after = graph.following[passed]
            start = max(end + changeover(graph, machine, passed, step), tabu.ready[step])
            rest = max(tabu.rest[step], tabu.tail[after] + changeover(graph, machine, step, after))
            estimate = max(longest, start + graph.time[step] + rest)
            _consider(tabu, estimate, 0.0, forbidden, graph.mode[step], passed)


@inlined
def _try_earlier(tabu: Tabu, step: int, places: int, each: bool) -> None:
    """The mirror image of `_try_later`."""
    graph, machine = tabu.graph, tabu.graph.machine[step]
    after, passed = graph.following[step], step
    tail, longest, forbidden = tabu.tail[after], 0, False
    for done in range(1, places + 1):
        passed = graph.previous[passed]
        if graph.running[passed] or _may_lead(tabu, passed, graph.route_before[step]):
            return
        forbidden |= is_tabu(tabu.memory, step, passed)
        tail += changeover(graph, machine, passed, after)
        tail = max(tail, tabu.rest[passed]) + graph.time[passed]
        longest, after = max(longest, tail + tabu.ready[passed]), passed
        if each or done == places or graph.changing:
            before = graph.previous[passed]
            rest = max(tail + changeover(graph, machine, step, passed), tabu.rest[step])
            free = graph.end[before] + changeover(graph, machine, before, step)
            estimate = max(longest, max(free, tabu.ready[step]) + graph.time[step] + rest)
            _consider(tabu, estimate, 0.0, forbidden, graph.mode[step], before)


@inlined
def _try_machine(tabu: Tabu, mode: int) -> None:
    """The best place lies after all that end before the step is ready, and before all whose tails
    are no longer than its own.
    """
    graph = tabu.graph
    step, machine, time = graph.mode_step[mode], graph.mode_machine[mode], graph.mode_time[mode]
    ready, rest = tabu.ready[step], tabu.rest[step]
    extra = TUNING.time_penalty * (time - graph.time[step])
    left = graph.end[graph.previous[step]] + tabu.tail[graph.following[step]]
    forbidden = tabu.memory.modes[mode] >= tabu.memory.iteration
    if max(left, ready + time + rest) + extra > tabu.estimate:
        return
    before = graphs.last_ending_by(graph, mode, ready)
    graph.meter.work += 25
    while not _may_lead(tabu, graph.route_after[step], before):
        after = graph.following[before]
        if not graph.running[after]:
            start = max(ready, graph.end[before] + changeover(graph, machine, before, step))
            onward = max(rest, tabu.tail[after] + changeover(graph, machine, step, after))
            _consider(tabu, max(left, start + time + onward), extra, forbidden, mode, before)
        if tabu.tail[after] <= rest:
            return
        before = after


@inlined
def _make_move(tabu: Tabu) -> None:
    stays = tabu.mode == tabu.graph.mode[tabu.graph.mode_step[tabu.mode]]
    base, rate = TUNING.arc_tenure if stays else TUNING.mode_tenure
    tenure = int((base + rate * tabu.length) * (1 + uniform(tabu.goal.rng)))
    first, last = move(tabu.memory, tabu.mode, tabu.before, tenure)
    _retime(tabu, first, last)
