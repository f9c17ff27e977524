"""What the tabu searches share: the moves that are forbidden, and a topological `Graph.order`."""

import numpy as np

from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems.shop.general.graph import graph as graphs
from hbmols.problems.shop.general.graph.graph import Graph

_ARCS = 2**15  # the size of the hash table


class Memory(State):
    graph: Graph
    iteration: int
    # The last iteration in which it is forbidden to put one step before another, or in a mode.
    arcs: Array
    modes: Array
    # Scratch, for mending the order.
    marks: Array
    displaced: Array


def new_memory(graph: Graph) -> Memory:
    return Memory(
        graph=graph,
        arcs=zeros(_ARCS, np.int64),
        modes=zeros(len(graph.mode_step), np.int64),
        marks=zeros(len(graph.end), np.int64),
        displaced=zeros(graph.steps, np.int32),
    )


@inlined
def _arc(first: int, second: int) -> int:
    return first * 4603 + second & _ARCS - 1


@inlined
def is_tabu(memory: Memory, first: int, second: int) -> bool:
    """Whether the one step must not come before the other."""
    return memory.arcs[_arc(first, second)] >= memory.iteration


@compiled
def move(memory: Memory, mode: int, before: int, tenure: int) -> tuple[int, int]:
    """Put the mode's step after that node, and forbid the way back.

    Returns the first place of the order whose end may have changed, and the last whose tail may.
    """
    graph, until = memory.graph, memory.iteration + tenure
    step = graph.mode_step[mode]
    was_before, was_after = graph.previous[step], graph.following[step]
    later = before < graph.steps and graph.place[before] > graph.place[step]
    if mode != graph.mode[step]:
        memory.modes[graph.mode[step]] = until
    elif later:
        passed = step
        while passed != before:
            passed = graph.following[passed]
            memory.arcs[_arc(step, passed)] = until
    else:
        passed = was_before
        while passed != before:
            memory.arcs[_arc(passed, step)] = until
            passed = graph.previous[passed]
    graphs.unlink(graph, step)
    graphs.link(graph, mode, before)
    after = graph.following[step]
    if later:
        _mend_order(memory, step, graph.place[before], 1, graph.route_before, graph.previous)
    elif graph.place[after] < graph.place[step]:
        _mend_order(memory, step, graph.place[after], -1, graph.route_after, graph.following)
    last = max(graph.place[step], graph.place[was_before] * (was_before < graph.steps))
    return min(graph.place[step], graph.place[was_after]), last


@compiled
def _mend_order(memory: Memory, step: int, last: int, way: int, route: Array, ring: Array) -> None:
    """Move the step that way past the place `last`, with all that depends on it."""
    graph, marks, count = memory.graph, memory.marks, 0
    firsts = graph.first_awaited if way > 0 else graph.first_waiting
    links = graph.awaited if way > 0 else graph.waiting
    free = first = graph.place[step]
    for distance in range(abs(last - first) + 1):
        node = graph.order[first + way * distance]
        mark = max(marks[route[node]], marks[ring[node]])
        if graph.linked:
            for index in range(firsts[node], firsts[node + 1]):
                mark = max(mark, marks[links[index]])
        if not distance or mark == memory.iteration:
            marks[node], memory.displaced[count], count = memory.iteration, node, count + 1
        else:
            graph.order[free], graph.place[node], free = node, free, free + way
    for index in range(count):
        node = memory.displaced[index]
        graph.order[free], graph.place[node], free = node, free, free + way
    graph.meter.work += 3 * abs(last - first)


@compiled
def write_order(graph: Graph, solution: Array) -> None:
    for place in range(graph.steps):
        solution[place] = graph.mode[graph.order[place]]
