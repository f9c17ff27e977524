"""When a step starts, in compiled code. `general/timetable.py` has the plain rules.

A caller that passes a constant `plain` of True gets code without the tests for calendars,
changeovers and links.
"""

from hbmols.native.state import Array, compiled, inlined
from hbmols.problems.shop.general.graph.calendars import moment_of, worked_by
from hbmols.problems.shop.general.graph.graph import Graph, changeover, clear, link
from hbmols.problems.shop.general.graph.totals import add_up


@inlined
def ready_at(graph: Graph, step: int, plain: bool) -> int:
    ready = graph.end[graph.route_before[step]] + graph.lag[step]
    if not plain and graph.linked:
        for index in range(graph.first_awaited[step], graph.first_awaited[step + 1]):
            ready = max(ready, graph.end[graph.awaited[index]] + graph.wait[graph.awaited[index]])
    return ready


@inlined
def last_awaited(graph: Graph, step: int) -> int:
    """The node that makes the step ready."""
    last = graph.route_before[step]
    if graph.linked:
        ready = ready_at(graph, step, False)
        for index in range(graph.first_awaited[step], graph.first_awaited[step + 1]):
            other = graph.awaited[index]
            last = other if graph.end[other] + graph.wait[other] == ready else last
    return last


@inlined
def end_of(
    graph: Graph,
    machine: int,
    ready: int,
    free: tuple[int, int],
    setup: int,
    time: int,
    plain: bool,
) -> tuple[int, int, int]:
    """When a step ends, by the clock and in working time, and how long it waits for its machine.

    `free` is the end of the one before it. A wait below 0 is the machine's, for the step.
    """
    if plain or not graph.dated:
        end = max(ready, free[0] + setup) + time
        return end, end, free[0] + setup - ready
    hours = graph.hours[machine]
    arrival = worked_by(hours, ready)
    done, queued = max(arrival, free[1] + setup) + time, free[1] + setup - arrival
    if time:
        return moment_of(hours, done), done, queued
    return max(ready, moment_of(hours, free[1] + setup) if setup else free[0]), done, queued


@inlined
def time_step(graph: Graph, step: int, plain: bool) -> int:
    """Time a step from the ends of those before it. Returns how long it waits for its machine."""
    machine, before = graph.machine[step], graph.previous[step]
    setup = 0 if plain else changeover(graph, machine, before, step)
    ready, free = ready_at(graph, step, plain), (graph.end[before], graph.worked[before])
    end, worked, queued = end_of(graph, machine, ready, free, setup, graph.time[step], plain)
    graph.end[step] = end
    if not plain:
        graph.worked[step] = worked
    return queued


@compiled
def append(graph: Graph, mode: int, place: int) -> None:
    """Make the mode's step the last on its machine, and time it."""
    step = graph.mode_step[mode]
    link(graph, mode, graph.previous[graph.steps + graph.mode_machine[mode]])
    graph.order[place], graph.place[step] = step, place
    time_step(graph, step, False)


@compiled
def count_jobs(graph: Graph) -> None:
    """Bring the totals to the ends of the steps."""
    for job in range(graph.jobs):
        last = graph.first_step[job + 1] - 1
        graph.totals.completion[job] = graph.end[last] + graph.wait[last]
    add_up(graph.totals)
    graph.meter.work += 6 * graph.jobs


@compiled
def load(graph: Graph, solution: Array) -> None:
    """Take a list of operations as the plan."""
    clear(graph)
    for place in range(graph.steps):
        append(graph, solution[place], place)
    count_jobs(graph)
    graph.meter.work += 15 * graph.steps
