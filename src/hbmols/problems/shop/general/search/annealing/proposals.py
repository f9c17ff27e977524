"""The moves of annealing: a step or a batch to another place, a swap, or two runs exchanged."""

from hbmols.native.chance import Rng, below, uniform
from hbmols.native.state import compiled, inlined
from hbmols.problems.shop.general.graph import graph as graphs
from hbmols.problems.shop.general.graph import timing
from hbmols.problems.shop.general.graph import trial as trials
from hbmols.problems.shop.general.graph.graph import Graph
from hbmols.problems.shop.general.graph.totals import MAKESPAN
from hbmols.problems.shop.general.graph.trial import MOST_MOVES, Trial
from hbmols.problems.shop.general.search.annealing.tuning import TUNING


@inlined
def propose(trial: Trial, step: int, earlier: bool, distance: int, rng: Rng) -> bool:
    """Move the step, about so many places further than the least. Returns whether that worked."""
    graph = trial.graph
    if uniform(rng) < TUNING.swaps:
        other = _along(graph, step, 2 + 3 * distance // 2, earlier)
        return _swap(trial, other, step) if earlier else _swap(trial, step, other)
    mode = _draw_mode(graph, step, rng) if uniform(rng) < TUNING.any_machine else graph.mode[step]
    machine, first, last = graph.mode_machine[mode], step, step
    if graph.changing and uniform(rng) < TUNING.batch:
        first, last = _batch_around(graph, step, below(rng, 3))
    before, after = graph.previous[first], graph.following[last]
    if uniform(rng) < TUNING.far:
        before = graphs.last_ending_by(graph, mode, _far_moment(graph, first, earlier, rng))
        after, distance = graph.following[before], 0
        if mode == graph.mode[step] and _touches(graph, first, last, before, after):
            return False
    elif mode == graph.mode[step]:
        distance += 1
    else:
        start = graph.end[first] - below(rng, graph.time[first] + 1)
        if uniform(rng) < TUNING.when_ready:
            start = timing.ready_at(graph, first, False)
        before = graphs.last_ending_by(graph, mode, start)
        after, distance = graph.following[before], distance // 2
        if first == last and uniform(rng) < TUNING.exchange:
            more = 0
            while uniform(rng) < TUNING.longer_exchange:
                more += 1
            if uniform(rng) < TUNING.far_exchange and after < graph.steps:
                after = _along(graph, after, 1 + 2 * distance, earlier)
            return _exchange(trial, step, after, more)
    joining = graph.changing and uniform(rng) < TUNING.joining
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
    stays = before == graph.previous[first] or before == last
    return not stays and _shift(trial, first, last, before, after)


@compiled
def _along(graph: Graph, step: int, places: int, earlier: bool) -> int:
    """The step so many places from it on its machine, or else the farthest."""
    for _ in range(places):
        beyond = graph.previous[step] if earlier else graph.following[step]
        step = beyond if beyond < graph.steps else step
    return step


@inlined
def _swap(trial: Trial, first: int, second: int) -> bool:
    """Two steps of one machine take each other's places, so those between them hardly move."""
    graph = trial.graph
    if first == second or not trials.can_follow(graph, second, graph.previous[first], first):
        return False
    if not trials.can_follow(graph, first, second, graph.following[second]):
        return False
    trials.swap(trial, first, second)
    return True


@inlined
def _touches(graph: Graph, first: int, last: int, before: int, after: int) -> bool:
    """Whether a place on the run's own machine may lie in it or beside it."""
    not_earlier = after >= graph.steps or graph.end[after] >= graph.end[first]
    return not_earlier and graph.end[before] <= graph.end[last]


@inlined
def _far_moment(graph: Graph, step: int, earlier: bool, rng: Rng) -> int:
    """Between now and the soonest or the latest that the rest of its job allows."""
    end, follower = graph.end[step], graph.route_after[step]
    if earlier:
        farthest = timing.ready_at(graph, step, False)
    elif follower < graph.steps:
        farthest = graph.end[follower] - graph.time[follower] - graph.wait[step] - graph.time[step]
    else:
        farthest = max(end, min(graph.totals.due[graph.job[step]], graph.totals.values[MAKESPAN]))
    return farthest + int((end - farthest) * uniform(rng) * uniform(rng))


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
    for _ in range(TUNING.batch_reach):
        if side != 0 and graph.family[graph.previous[first]] == graph.family[step]:
            first = graph.previous[first]
        if side != 1 and graph.family[graph.following[last]] == graph.family[step]:
            last = graph.following[last]
    return first, last


@compiled
def _shift(trial: Trial, first: int, last: int, before: int, after: int) -> bool:
    """Move a run of steps between two nodes, if each of them can stand there."""
    possible = _fits(trial.graph, first, last, before, after)
    if possible:
        trials.shift(trial, first, last, before)
    return possible


@compiled
def _fits(graph: Graph, step: int, last: int, before: int, after: int) -> bool:
    while step != graph.following[last]:
        if graphs.mode_on(graph, step, graph.machine[before]) < 0:
            return False
        if not trials.can_follow(graph, step, before, after):
            return False
        step = graph.following[step]
    return True


@inlined
def _exchange(trial: Trial, first: int, others_first: int, more: int) -> bool:
    """Two runs on different machines, of about the same time, take each other's places."""
    graph, last, others_last = trial.graph, first, others_first
    if others_first >= graph.steps:
        return False
    for _ in range(min(more, MOST_MOVES - 2)):
        if graph.end[last] < graph.end[others_last]:
            last = graph.following[last]
        else:
            others_last = graph.following[others_last]
        if max(last, others_last) >= graph.steps:
            return False
    before, after = graph.previous[first], graph.following[last]
    others_before, others_after = graph.previous[others_first], graph.following[others_last]
    if not _fits(graph, first, last, others_before, others_after):
        return False
    if not _fits(graph, others_first, others_last, before, after):
        return False
    # A circle through both runs needs a path each way between them.
    there = trials.may_lead(graph, others_after, before) or _may_feed(
        graph, first, last, others_last
    )
    back = trials.may_lead(graph, after, others_before) or _may_feed(
        graph, others_first, others_last, last
    )
    if there and back:
        return False
    trials.exchange(trial, first, last, others_first, others_last)
    return True


@compiled
def _may_feed(graph: Graph, step: int, last: int, other: int) -> bool:
    """Whether a route may lead from the run to the other step."""
    while step != graph.following[last]:
        if trials.may_lead(graph, graph.route_after[step], other):
            return True
        for index in range(graph.first_waiting[step], graph.first_waiting[step + 1]):
            if trials.may_lead(graph, graph.waiting[index], other):
                return True
        step = graph.following[step]
    return False
