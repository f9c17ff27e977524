"""Most moves change no maximum and no count. They are judged by how near they bring a change."""

from hbmols.native.state import Array, inlined
from hbmols.problems.shop.general.graph.totals import (
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    MAX_WORKLOAD,
)
from hbmols.problems.shop.general.graph.trial import Trial
from hbmols.problems.shop.general.search.annealing.tuning import TUNING
from hbmols.problems.shop.general.search.goal import Goal


@inlined
def guidance(trial: Trial, goal: Goal, peaks: Array) -> float:
    """What to add to the trial's change in cost. `peaks` holds a recent value of each kind."""
    graph, weights = trial.graph, goal.weights
    change, half = 0.0, TUNING.half_late * goal.usual_time
    flat = weights[MAKESPAN] + weights[MAX_TARDINESS] + weights[LATE_JOBS] > 0
    for index in range(trial.retimed_count * flat):
        step = trial.retimed[index, 0]
        if graph.route_after[step] == graph.steps:
            wait, due = graph.wait[step], graph.totals.due[graph.job[step]]
            end, was_end = graph.end[step] + wait, trial.retimed[index, 1] + wait
            late, was_late = max(0, end - due), max(0, was_end - due)
            change += weights[MAKESPAN] * _excess(end, was_end, peaks[MAKESPAN])
            change += weights[MAX_TARDINESS] * _excess(late, was_late, peaks[MAX_TARDINESS])
            change += weights[LATE_JOBS] * (late / (late + half) - was_late / (was_late + half))
    if weights[MAX_WORKLOAD]:
        change += weights[MAX_WORKLOAD] * _overload(trial, peaks[MAX_WORKLOAD])
    return change


@inlined
def _overload(trial: Trial, peak: int) -> int:
    """A trial moves steps between two machines at most."""
    graph, load = trial.graph, trial.graph.totals.load
    source, target = graph.mode_machine[trial.moves[0, 0]], graph.machine[trial.moves[0, 2]]
    was_source, was_target = load[source], load[target]
    for index in range(trial.move_count * (source != target)):
        mode, step = trial.moves[index, 0], trial.moves[index, 2]
        left, came = graph.mode_time[mode], graph.time[step]
        from_source = graph.mode_machine[mode] == source
        was_source += left if from_source else -came
        was_target += -came if from_source else left
    return _excess(load[source], was_source, peak) + _excess(load[target], was_target, peak)


@inlined
def _excess(new: int, old: int, peak: int) -> int:
    """The change in how far a value is from being below the peak."""
    return max(new, peak - 1) - max(old, peak - 1)
