"""Trying moves on a graph: only what a move changes is timed again, and all can be taken back.

The one move puts a step after another node, on any of its machines. The moved steps are timed
first, and then all whose inputs changed, in the order of `Graph.order`. A step that is out of
order is merely timed twice.
"""

import numpy as np

from hbmols.native import lanes
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems.shop.general.graph import graph as graphs
from hbmols.problems.shop.general.graph import timing
from hbmols.problems.shop.general.graph.graph import Graph
from hbmols.problems.shop.general.graph.totals import complete

MOST_MOVES = 16
# Only so many bits of a word are used, so that no arithmetic on it overflows.
_WORD, _SHIFT = 32, 5


class Trial(State):
    graph: Graph
    number: int  # of this trial
    # The bits of the places to time again, and the words between which they lie.
    pending: Array
    first_word: int
    last_word: int
    # To take it back: moves as (mode, node before, step), and steps as (step, end, worked).
    moves: Array
    move_count: int
    overtaking: int  # the first step that the last move let pass, or −1
    retimed: Array
    retimed_count: int
    retimed_in: Array  # [step]: the number of the last trial that did
    values: Array
    # By step, for giving up early: what a tick costs past the latest harmless end, and what a
    # tick saves. They are estimates, and may be stale.
    latest: Array
    delay_cost: Array
    saving: Array
    # The most that one step of this trial saves, and costs.
    gain: float
    loss: float


def new_trial(graph: Graph) -> Trial:
    nodes = len(graph.end)
    return Trial(
        graph=graph,
        pending=zeros(graph.steps // _WORD + 1, np.int64),
        moves=zeros((MOST_MOVES, 3), np.int32),
        retimed=zeros((graph.steps, 3), np.int64),
        retimed_in=zeros(graph.steps, np.int64),
        values=zeros(len(graph.totals.values), np.int64),
        latest=zeros(nodes, np.int64),
        delay_cost=zeros(nodes),
        saving=zeros(nodes),
    )


@compiled
def begin(trial: Trial) -> None:
    """Keep the plan as it is now, and start a new trial."""
    trial.number += 1
    trial.move_count = trial.retimed_count = 0
    trial.first_word, trial.last_word = len(trial.pending), -1
    trial.gain = trial.loss = 0.0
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
def move(trial: Trial, mode: int, before: int) -> None:
    """Put the mode's step after that node. The times are stale until `retime`.

    One trial may move a run of neighbours to one place, in their order, or exchange two steps of
    different machines.
    """
    graph = trial.graph
    step = graph.mode_step[mode]
    trial.moves[trial.move_count, 0] = graph.mode[step]
    trial.moves[trial.move_count, 1] = graph.previous[step]
    trial.moves[trial.move_count, 2] = step
    trial.move_count += 1
    later = graph.machine[before] == graph.machine[step] and graph.end[before] > graph.end[step]
    trial.overtaking = graph.following[step] if later else -1
    if not later:
        _mark(trial, graph.following[step])
    graphs.unlink(graph, step)
    graphs.link(graph, mode, before)
    _mark(trial, graph.following[step])


@inlined
def _mark(trial: Trial, node: int) -> None:
    if node < trial.graph.steps:
        place = trial.graph.place[node]
        word = place >> _SHIFT
        trial.pending[word] |= 1 << (place & _WORD - 1)
        trial.first_word, trial.last_word = min(trial.first_word, word), max(trial.last_word, word)


@compiled
def retime(trial: Trial, allowance: float) -> bool:
    """Bring times and totals up to date, or give up once the delays seem to cost more than that."""
    graph, timed, step = trial.graph, 0, trial.overtaking
    while step >= 0:
        _retime_step(trial, step)
        timed += 1
        step = -1 if step == trial.moves[trial.move_count - 1, 2] else graph.following[step]
    for index in range(trial.move_count * (trial.overtaking < 0)):
        _retime_step(trial, trial.moves[index, 2])
    while trial.first_word <= trial.last_word:
        bits = trial.pending[trial.first_word]
        if not bits:
            trial.first_word += 1
            continue
        _retime_step(trial, graph.order[trial.first_word * _WORD + lanes.lowest_bit(bits)])
        timed += 1
        if trial.loss - trial.gain > allowance and timed > trial.move_count:
            graph.meter.work += 20 * timed
            return False
    for index in range(trial.retimed_count):
        step = trial.retimed[index, 0]
        if graph.route_after[step] == graph.steps:
            complete(graph.totals, graph.job[step], graph.end[step] + graph.wait[step])
    graph.meter.work += 20 * timed
    return True


@inlined
def _retime_step(trial: Trial, step: int) -> None:
    graph, place = trial.graph, trial.graph.place[step]
    end, worked = graph.end[step], graph.worked[step]
    trial.pending[place >> _SHIFT] &= ~(1 << (place & _WORD - 1))
    if trial.retimed_in[step] != trial.number:
        trial.retimed_in[step] = trial.number
        entry = trial.retimed[trial.retimed_count]
        entry[0], entry[1], entry[2] = step, end, worked
        trial.retimed_count += 1
    timing.time_step(graph, step, False)
    if graph.end[step] == end and graph.worked[step] == worked:
        return
    trial.gain = max(trial.gain, trial.saving[step] * (end - graph.end[step]))
    delay = graph.end[step] - max(end, trial.latest[step])
    trial.loss = max(trial.loss, trial.delay_cost[step] * delay)
    _mark(trial, graph.route_after[step])
    _mark(trial, graph.following[step])
    if graph.linked:
        for index in range(graph.first_waiting[step], graph.first_waiting[step + 1]):
            _mark(trial, graph.waiting[index])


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
        graph.end[step], graph.worked[step] = entry[1], entry[2]
        if graph.route_after[step] == graph.steps:
            graph.totals.completion[graph.job[step]] = entry[1] + graph.wait[step]
    lanes.copy(trial.values, graph.totals.values)
    graph.totals.peak_fell = False
