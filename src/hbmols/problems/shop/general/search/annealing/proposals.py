"""The random moves of annealing: a step or a batch to a place nearby, or two steps exchanged."""

from hbmols.native.chance import Rng, below, uniform
from hbmols.native.state import compiled, inlined
from hbmols.problems.shop.general.graph import graph as graphs
from hbmols.problems.shop.general.graph import timing
from hbmols.problems.shop.general.graph import trial as trials
from hbmols.problems.shop.general.graph.graph import Graph
from hbmols.problems.shop.general.graph.trial import MOST_MOVES, Trial
from hbmols.problems.shop.general.search.annealing.tuning import TUNING


@inlined
def propose(trial: Trial, step: int, distance: int, rng: Rng) -> bool:
    """Move the step, about so many places further than the least. Returns whether that worked."""
    graph = trial.graph
    mode = _draw_mode(graph, step, rng) if uniform(rng) < TUNING.any_machine else graph.mode[step]
    machine, first, last = graph.mode_machine[mode], step, step
    if graph.changing and uniform(rng) < TUNING.batch:
        first, last = _batch_around(graph, step, below(rng, 3))
    before, after = graph.previous[first], graph.following[last]
    if mode == graph.mode[step]:
        distance += 1
    else:
        start = graph.end[first] - below(rng, graph.time[first] + 1)
        if uniform(rng) < TUNING.when_ready:
            start = timing.ready_at(graph, first, False)
        before = graphs.last_ending_by(graph, mode, start)
        after, distance = graph.following[before], distance // 2
        if first == last and uniform(rng) < TUNING.exchange:
            return _exchange(trial, mode, after)
    earlier, joining = below(rng, 2), graph.changing and uniform(rng) < TUNING.joining
    for passed in range(TUNING.farthest):
        apart = joining and graphs.added_changeover(graph, machine, before, step, after) > 0
        if passed >= distance and not apart:
            break
        if (before if earlier else after) >= graph.steps:
            if distance and not passed:
                return False
            break
        if earlier:
            before, after = graph.previous[before], before
        else:
            before, after = after, graph.following[after]
    return _shift(trial, first, last, before, after)


@inlined
def _draw_mode(graph: Graph, step: int, rng: Rng) -> int:
    """One that is far slower than the present one is seldom taken, so it is seldom drawn."""
    mode = graphs.random_mode(graph, step, rng)
    for _ in range(3):
        if graph.mode_time[mode] > 2 * graph.time[step]:
            mode = graphs.random_mode(graph, step, rng)
    return mode


@inlined
def _batch_around(graph: Graph, step: int, side: int) -> tuple[int, int]:
    """The ends of the step's run of one family: its part before the step, after it, or both."""
    first = last = step
    for _ in range(MOST_MOVES // 2 - 1):
        if side != 0 and graph.family[graph.previous[first]] == graph.family[step]:
            first = graph.previous[first]
        if side != 1 and graph.family[graph.following[last]] == graph.family[step]:
            last = graph.following[last]
    return first, last


@compiled
def _shift(trial: Trial, first: int, last: int, before: int, after: int) -> bool:
    """Move a run of steps between two nodes, if each of them can stand there."""
    graph, step, count = trial.graph, first, 0
    machine = graph.machine[before]
    while step != graph.following[last]:
        if graphs.mode_on(graph, step, machine) < 0:
            return False
        if not trials.can_follow(graph, step, before, after):
            return False
        step, count = graph.following[step], count + 1
    for _ in range(count):
        step, first = first, graph.following[first]
        trials.move(trial, graphs.mode_on(graph, step, machine), before)
        before = step
    return True


@inlined
def _exchange(trial: Trial, mode: int, other: int) -> bool:
    """Two steps on different machines take each other's places."""
    graph = trial.graph
    step = graph.mode_step[mode]
    other_mode = graphs.mode_on(graph, other, graph.machine[step]) if other < graph.steps else -1
    if other_mode < 0 or graph.job[other] == graph.job[step]:
        return False
    before, after = graph.previous[step], graph.following[step]
    others_before, others_after = graph.previous[other], graph.following[other]
    # With neither machine's old arc on a path to the other's, no circle passes both steps.
    if trials.may_lead(graph, after, others_before) or trials.may_lead(graph, others_after, before):
        return False
    if graph.linked and (
        trials.may_lead(graph, step, other) or trials.may_lead(graph, other, step)
    ):
        return False
    if not trials.can_follow(graph, step, others_before, others_after):
        return False
    if not trials.can_follow(graph, other, before, after):
        return False
    trials.move(trial, mode, others_before)
    trials.move(trial, other_mode, before)
    return True
