"""Tabu search for the makespan, in shops without calendars and without jobs that follow others.

Steps of a longest path move within their blocks (N7 of Zhang, Li, Guan and Rao, 2007), or to their
best place on another machine (Mastrolilli and Gambardella, 2000). Moves are estimated from heads
and tails (Balas and Vazacopoulos, 1998). Here `Graph.order` is always a topological order.
"""

import numpy as np

from hbmols.native.chance import below, uniform
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems.shop.general.graph import graph as graphs
from hbmols.problems.shop.general.graph import timing
from hbmols.problems.shop.general.graph.graph import Graph, changeover
from hbmols.problems.shop.general.search import goal as goals
from hbmols.problems.shop.general.search.goal import Goal
from hbmols.problems.shop.general.search.makespan.tuning import TUNING
from hbmols.problems.shop.general.shop import Feature

_ARCS = 2**15  # the size of the hash table
_TABU = 1e17  # added to the estimate of a move that is tabu
HANDLES = Feature.CHANGEOVERS | Feature.RUNNING


class Tabu(State):
    goal: Goal
    graph: Graph
    iteration: int
    makespan: int
    least: int  # of this run
    tail: Array  # [node]: from its start to the end of the plan
    path: Array  # a longest path, from its end
    length: int
    # The last iteration in which it is forbidden to put one step before another, or in a mode.
    arcs: Array
    modes: Array
    # The best move so far.
    estimate: float
    mode: int
    before: int
    # Scratch, for mending the order.
    marks: Array
    displaced: Array


def new_tabu(goal: Goal) -> Tabu:
    graph = goal.graph
    return Tabu(
        goal=goal,
        graph=graph,
        tail=zeros(len(graph.end), np.int64),
        path=zeros(graph.steps, np.int32),
        arcs=zeros(_ARCS, np.int64),
        modes=zeros(len(graph.mode_step), np.int64),
        marks=zeros(len(graph.end), np.int64),
        displaced=zeros(graph.steps, np.int32),
    )


@compiled
def tabu_search(tabu: Tabu, best: Array, patience: int, until: float) -> int:
    """Improve the list `best`, until so many iterations bring nothing. Returns its makespan."""
    graph = tabu.graph
    timing.load(graph, best)
    _retime(tabu, 0, graph.steps - 1)
    tabu.iteration += 20 + graph.steps  # past every tenure
    tabu.least, improved = tabu.makespan, tabu.iteration
    while tabu.iteration - improved < patience and not goals.is_over(tabu.goal, until):
        tabu.iteration += 1
        graph.meter.evaluations += 1
        _find_path(tabu)
        _choose_move(tabu)
        if tabu.mode < 0:
            break
        _make_move(tabu)
        if tabu.makespan <= tabu.least:
            if tabu.makespan < tabu.least:
                tabu.least, improved = tabu.makespan, tabu.iteration
            for place in range(graph.steps):
                best[place] = graph.mode[graph.order[place]]
    return tabu.least


@inlined
def _ready(graph: Graph, step: int) -> int:
    return timing.ready_at(graph, step, True)


@inlined
def _rest(tabu: Tabu, step: int) -> int:
    """From the step's end to the end of the plan, along its route."""
    return tabu.graph.wait[step] + tabu.tail[tabu.graph.route_after[step]]


@compiled
def _retime(tabu: Tabu, first: int, last: int) -> None:
    """The ends from that place of the order on, and the tails up to this one."""
    graph, tail = tabu.graph, tabu.tail
    if graph.changing:
        for place in range(first, graph.steps):
            timing.time_step(graph, graph.order[place], False)
        for place in range(last, -1, -1):
            step = graph.order[place]
            after = graph.following[step]
            onward = tail[after] + changeover(graph, graph.machine[step], step, after)
            tail[step] = max(_rest(tabu, step), onward) + graph.time[step]
    else:
        for place in range(first, graph.steps):
            timing.time_step(graph, graph.order[place], True)
        for place in range(last, -1, -1):
            step = graph.order[place]
            tail[step] = max(_rest(tabu, step), tail[graph.following[step]]) + graph.time[step]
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
        before, ready = graph.previous[step], _ready(graph, step)
        free = graph.end[before] + changeover(graph, graph.machine[step], before, step)
        if free == ready:
            free += below(rng, 2)
        step = before if free > ready else graph.route_before[step]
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
def _arc(first: int, second: int) -> int:
    return first * 4603 + second & _ARCS - 1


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
        if key < tabu.estimate:
            tabu.estimate, tabu.mode, tabu.before = key, mode, before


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
        forbidden |= tabu.arcs[_arc(passed, step)] >= tabu.iteration
        end += changeover(graph, machine, before, passed)
        end = max(end, _ready(graph, passed)) + graph.time[passed]
        longest, before = max(longest, end + _rest(tabu, passed)), passed
        if each or done == places or graph.changing:
            after = graph.following[passed]
            start = max(end + changeover(graph, machine, passed, step), _ready(graph, step))
            rest = max(
                _rest(tabu, step), tabu.tail[after] + changeover(graph, machine, step, after)
            )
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
        forbidden |= tabu.arcs[_arc(step, passed)] >= tabu.iteration
        tail += changeover(graph, machine, passed, after)
        tail = max(tail, _rest(tabu, passed)) + graph.time[passed]
        longest, after = max(longest, tail + _ready(graph, passed)), passed
        if each or done == places or graph.changing:
            before = graph.previous[passed]
            rest = max(tail + changeover(graph, machine, step, passed), _rest(tabu, step))
            free = graph.end[before] + changeover(graph, machine, before, step)
            estimate = max(longest, max(free, _ready(graph, step)) + graph.time[step] + rest)
            _consider(tabu, estimate, 0.0, forbidden, graph.mode[step], before)


@inlined
def _try_machine(tabu: Tabu, mode: int) -> None:
    """The best place lies after all that end before the step is ready, and before all whose tails
    are no longer than its own.
    """
    graph = tabu.graph
    step, machine, time = graph.mode_step[mode], graph.mode_machine[mode], graph.mode_time[mode]
    ready, rest = _ready(graph, step), _rest(tabu, step)
    extra = TUNING.time_penalty * (time - graph.time[step])
    left = graph.end[graph.previous[step]] + tabu.tail[graph.following[step]]
    forbidden = tabu.modes[mode] >= tabu.iteration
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
    graph, step, before = tabu.graph, tabu.graph.mode_step[tabu.mode], tabu.before
    base, rate = TUNING.arc_tenure if tabu.mode == graph.mode[step] else TUNING.mode_tenure
    until = tabu.iteration + int((base + rate * tabu.length) * (1 + uniform(tabu.goal.rng)))
    was_before, was_after = graph.previous[step], graph.following[step]
    if tabu.mode != graph.mode[step]:
        tabu.modes[graph.mode[step]] = until
    elif before < graph.steps and graph.place[before] > graph.place[step]:
        passed = step
        while passed != before:
            passed = graph.following[passed]
            tabu.arcs[_arc(step, passed)] = until
    else:
        passed = was_before
        while passed != before:
            tabu.arcs[_arc(passed, step)] = until
            passed = graph.previous[passed]
    graphs.unlink(graph, step)
    graphs.link(graph, tabu.mode, before)
    after = graph.following[step]
    if before < graph.steps and graph.place[before] > graph.place[step]:
        _mend_order(tabu, step, graph.place[before], 1, graph.route_before, graph.previous)
    elif graph.place[after] < graph.place[step]:
        _mend_order(tabu, step, graph.place[after], -1, graph.route_after, graph.following)
    last = max(graph.place[step], graph.place[was_before] * (was_before < graph.steps))
    _retime(tabu, min(graph.place[step], graph.place[was_after]), last)


@compiled
def _mend_order(tabu: Tabu, step: int, last: int, way: int, route: Array, ring: Array) -> None:
    """Move the step that way past the place `last`, with all that depends on it."""
    graph, marks, count = tabu.graph, tabu.marks, 0
    free = first = graph.place[step]
    for distance in range(abs(last - first) + 1):
        node = graph.order[first + way * distance]
        if not distance or max(marks[route[node]], marks[ring[node]]) == tabu.iteration:
            marks[node], tabu.displaced[count], count = tabu.iteration, node, count + 1
        else:
            graph.order[free], graph.place[node], free = node, free, free + way
    for index in range(count):
        node = tabu.displaced[index]
        graph.order[free], graph.place[node], free = node, free, free + way
    graph.meter.work += 3 * abs(last - first)
