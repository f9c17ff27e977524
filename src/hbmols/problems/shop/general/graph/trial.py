"""Trying moves on a graph: only what a move changes is timed again, and all can be taken back.

The one move puts a step after another node, on any of its machines. The steps whose places changed
are timed first, and then all whose inputs changed, in the order of `Graph.order`. A step that is
out of order is merely timed twice.

Meanwhile the trial keeps an estimate of the change in cost, to give up early. Each step has a
*holder*, which it waits for last. The holders make a forest of longest paths, and a step's *rate*
is what a tick's delay costs along those that pass it. The moves lengthen or shorten these paths.
After that, the estimate only grows, wherever another path becomes the longer one. With true rates
and without calendars it is a lower bound, but for steps that are timed twice.
"""

import numpy as np

from hbmols.native import lanes
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems.shop.general.graph import graph as graphs
from hbmols.problems.shop.general.graph import timing
from hbmols.problems.shop.general.graph.calendars import worked_by
from hbmols.problems.shop.general.graph.graph import Graph
from hbmols.problems.shop.general.graph.totals import complete

MOST_MOVES = 64
# Only so many bits of a word are used, so that no arithmetic on it overflows.
_WORD, _SHIFT = 32, 5


class Trial(State):
    graph: Graph
    number: int  # of this trial
    # The bits of the places to time again, and the words between which they lie.
    pending: Array
    first_word: int
    last_word: int
    # To take it back: moves as (mode, node before, step), and steps as (step, end, worked, holder).
    moves: Array
    move_count: int
    retimed: Array
    retimed_count: int
    retimed_in: Array  # [node]: the number of the last trial that did
    values: Array
    # The stretches of machines to time first, each as its first and its last node.
    stretches: Array
    stretch_count: int
    # By node. The rates may be stale.
    holder: Array  # the one before it on its machine, or no step if it waits for its job
    rate: Array
    shift: Array  # scratch: how much later it ends, in the working time of its old machine


def new_trial(graph: Graph) -> Trial:
    nodes = len(graph.end)
    return Trial(
        graph=graph,
        pending=zeros(graph.steps // _WORD + 1, np.int64),
        moves=zeros((MOST_MOVES, 3), np.int32),
        retimed=zeros((graph.steps + 1, 4), np.int64),
        retimed_in=zeros(nodes, np.int64),
        values=zeros(len(graph.totals.values), np.int64),
        stretches=zeros((2, 2), np.int32),
        holder=zeros(nodes, np.int32),
        rate=zeros(nodes),
        shift=zeros(nodes, np.int64),
    )


@inlined
def begin(trial: Trial) -> None:
    """Keep the plan as it is now, and start a new trial."""
    trial.number += 1
    trial.move_count = trial.retimed_count = trial.stretch_count = 0
    trial.first_word, trial.last_word = len(trial.pending), -1
    lanes.copy(trial.graph.totals.values, trial.values)


@compiled
def can_follow(graph: Graph, step: int, before: int, after: int) -> bool:
    """Whether the times prove that the step can stand between two nodes and close no circle.

    A path from one step to another makes the second end later by at least its own time.
    """
    if graph.running[step] or graph.running[after]:
        return False
    if may_lead(graph, graph.route_after[step], before):
        return False
    if may_lead(graph, after, graph.route_before[step]):
        return False
    if graph.linked:
        for index in range(graph.first_waiting[step], graph.first_waiting[step + 1]):
            if may_lead(graph, graph.waiting[index], before):
                return False
        for index in range(graph.first_awaited[step], graph.first_awaited[step + 1]):
            if may_lead(graph, after, graph.awaited[index]):
                return False
    return True


@inlined
def may_lead(graph: Graph, first: int, second: int) -> bool:
    if max(first, second) >= graph.steps:
        return False
    return first == second or graph.end[second] - graph.time[second] >= graph.end[first]


@compiled
def shift(trial: Trial, first: int, last: int, before: int) -> None:
    """Put a run of steps after that node. The times are stale until `retime`."""
    graph = trial.graph
    was_after, after = graph.following[last], graph.following[before]
    if graph.machine[before] != graph.machine[first]:
        _add_stretch(trial, first, after)
        _add_stretch(trial, was_after, was_after)
    elif _is_later(graph, before, last):
        _add_stretch(trial, was_after, after)
    else:
        _add_stretch(trial, first, was_after)
    _move_run(trial, first, last, before)


@inlined
def _is_later(graph: Graph, node: int, step: int) -> bool:
    """Of two nodes on one machine, where its own counts as the first."""
    while step < graph.steps and step != node and graph.end[step] == graph.end[node]:
        step = graph.following[step]
    return node < graph.steps and step < graph.steps and graph.end[step] <= graph.end[node]


@compiled
def exchange(trial: Trial, first: int, last: int, others_first: int, others_last: int) -> None:
    """Let two runs of steps on different machines take each other's places."""
    graph = trial.graph
    before, others_before = graph.previous[first], graph.previous[others_first]
    _add_stretch(trial, first, graph.following[others_last])
    _add_stretch(trial, others_first, graph.following[last])
    _move_run(trial, first, last, others_before)
    _move_run(trial, others_first, others_last, before)


@inlined
def swap(trial: Trial, first: int, second: int) -> None:
    """Let a step and a later one of its machine take each other's places."""
    graph = trial.graph
    before = graph.previous[second]
    _add_stretch(trial, second, graph.following[second])
    _move_run(trial, second, second, graph.previous[first])
    if before != first:
        _move_run(trial, first, first, before)


@inlined
def _add_stretch(trial: Trial, first: int, last: int) -> None:
    trial.stretches[trial.stretch_count, 0], trial.stretches[trial.stretch_count, 1] = first, last
    trial.stretch_count += 1


@compiled
def _move_run(trial: Trial, step: int, last: int, before: int) -> None:
    graph = trial.graph
    while before != last:
        entry, after = trial.moves[trial.move_count], graph.following[step]
        entry[0], entry[1], entry[2] = graph.mode[step], graph.previous[step], step
        trial.move_count += 1
        graphs.unlink(graph, step)
        graphs.link(graph, graphs.mode_on(graph, step, graph.machine[before]), before)
        before, step = step, after


@inlined
def _mark(trial: Trial, node: int) -> None:
    if node < trial.graph.steps:
        place = trial.graph.place[node]
        word = place >> _SHIFT
        trial.pending[word] |= 1 << (place & _WORD - 1)
        trial.first_word, trial.last_word = min(trial.first_word, word), max(trial.last_word, word)


@compiled
def retime(trial: Trial, allowance: float) -> bool:
    """Bring times and totals up to date, or give up once the estimate passes the allowance."""
    graph = trial.graph
    _retime_stretches(trial)
    estimate, timed = _estimate_moves(trial), trial.retimed_count
    while trial.first_word <= trial.last_word:
        bits = trial.pending[trial.first_word]
        if not bits:
            trial.first_word += 1
            continue
        if estimate > allowance:
            graph.meter.work += 20 * timed
            return False
        step = graph.order[trial.first_word * _WORD + lanes.lowest_bit(bits)]
        estimate += trial.rate[step] * _retime_step(trial, step)
        timed += 1
    for index in range(trial.retimed_count):
        step = trial.retimed[index, 0]
        if graph.route_after[step] == graph.steps:
            complete(graph.totals, graph.job[step], graph.end[step] + graph.wait[step])
    graph.meter.work += 20 * timed
    return True


@inlined
def _retime_stretches(trial: Trial) -> None:
    graph = trial.graph
    for index in range(trial.stretch_count):
        step, last = trial.stretches[index, 0], trial.stretches[index, 1]
        while step < graph.steps:
            _retime_step(trial, step)
            step = graph.steps if step == last else graph.following[step]


@inlined
def _estimate_moves(trial: Trial) -> float:
    """By how much the longest paths have changed their costs, when only the stretches are timed."""
    graph, estimate = trial.graph, 0.0
    for index in range(trial.retimed_count):
        step = trial.retimed[index, 0]
        trial.shift[step] = graph.worked[step] - trial.retimed[index, 2]
    for index in range(trial.move_count * graph.dated * (trial.stretch_count - 1)):
        step, hours = trial.moves[index, 2], graph.hours[graph.mode_machine[trial.moves[index, 0]]]
        trial.shift[step] += worked_by(hours, graph.end[step]) - graph.worked[step]
    for index in range(trial.retimed_count):
        step, holder = trial.retimed[index, 0], trial.retimed[index, 3]
        passed_on = trial.shift[holder] * (trial.retimed_in[holder] == trial.number)
        estimate += trial.rate[step] * (trial.shift[step] - passed_on)
    return estimate


@inlined
def _retime_step(trial: Trial, step: int) -> int:
    """Returns how much later it starts than its holder would have it."""
    graph, place = trial.graph, trial.graph.place[step]
    end, worked, holder = graph.end[step], graph.worked[step], trial.holder[step]
    trial.pending[place >> _SHIFT] &= ~(1 << (place & _WORD - 1))
    entry = trial.retimed[trial.retimed_count]
    entry[0], entry[1], entry[2], entry[3] = step, end, worked, holder
    trial.retimed_count += trial.retimed_in[step] != trial.number
    trial.retimed_in[step] = trial.number
    queued = timing.time_step(graph, step, False)
    trial.holder[step] = graph.previous[step] if queued >= 0 else graph.steps
    if graph.end[step] != end or graph.worked[step] != worked:
        _mark(trial, graph.route_after[step])
        _mark(trial, graph.following[step])
        if graph.linked:
            for index in range(graph.first_waiting[step], graph.first_waiting[step + 1]):
                _mark(trial, graph.waiting[index])
    return max(0, -queued if holder < graph.steps else queued)


@compiled
def undo(trial: Trial) -> None:
    """Go back to the plan at `begin`."""
    graph = trial.graph
    for word in range(trial.first_word, trial.last_word + 1):
        trial.pending[word] = 0
    for index in range(trial.move_count - 1, -1, -1):
        graphs.unlink(graph, trial.moves[index, 2])
        graphs.link(graph, trial.moves[index, 0], trial.moves[index, 1])
    for index in range(trial.retimed_count):
        entry = trial.retimed[index]
        step = entry[0]
        graph.end[step], graph.worked[step], trial.holder[step] = entry[1], entry[2], entry[3]
        if graph.route_after[step] == graph.steps:
            graph.totals.completion[graph.job[step]] = entry[1] + graph.wait[step]
    lanes.copy(trial.values, graph.totals.values)
    graph.totals.peak_fell = False
