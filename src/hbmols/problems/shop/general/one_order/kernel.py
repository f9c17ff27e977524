"""The kernel of a line that keeps one order, with calendars or changeovers by machine.

A block is one neighbour. It is timed from the first place that it changes.
"""

from collections.abc import Sequence

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import Rng
from hbmols.native.state import Array, State, aligned, compiled, zeros
from hbmols.problems import kernel as contract
from hbmols.problems import moves, parts
from hbmols.problems.kernel import Block, Current, Kernel
from hbmols.problems.meter import Meter
from hbmols.problems.shop.general.graph import graph as graphs
from hbmols.problems.shop.general.graph import totals as sums
from hbmols.problems.shop.general.graph.graph import Graph
from hbmols.problems.shop.general.graph.timing import end_of
from hbmols.problems.shop.general.shop import Shop


class Line(State):
    current: Current
    block: Block
    meter: Meter
    rng: Rng
    graph: Graph  # only its data and its totals
    parts: parts.Parts
    styles: Array  # [scan]
    # The order that was timed last, with running jobs first, and what stood before each place.
    timed: Array
    timed_places: int
    free: Array  # [place, machine]
    worked: Array  # the same in working time
    changeovers: Array  # [place]: in all
    order: Array  # scratch
    costs: Array  # scratch


def line_kernel(shop: Shop, objectives: Sequence[str], meter: Meter, rng: Rng) -> Kernel:
    jobs, machines = len(shop.due), len(shop.calendars)
    part, graph = parts.order_part(jobs), graphs.new_graph(shop, objectives, meter)
    styles, scans = zip(*parts.scans_of([part]), strict=True)
    current, times = contract.new_current(jobs, len(objectives)), shop.time.reshape(jobs, machines)
    graph.totals.load[:], graph.totals.values[sums.WORKLOAD] = times.sum(axis=0), times.sum()
    line = Line(
        current=current,
        block=contract.new_block(len(objectives), 1),
        meter=meter,
        rng=rng,
        graph=graph,
        parts=parts.new_parts([part], current.solution, rng),
        styles=aligned(styles, np.int64),
        timed=zeros(jobs, np.int32),
        free=zeros((jobs + 1, machines), np.int64),
        worked=zeros((jobs + 1, machines), np.int64),
        changeovers=zeros(jobs + 1, np.int64),
        order=zeros(jobs, np.int32),
        costs=zeros(len(objectives) + 1),
    )
    # Earliest due date, shortest weighted work, Palmer's slope, and family after family.
    slope = times @ (machines - 1 - 2 * np.arange(machines))
    keys = shop.due, shop.release + times.sum(axis=1) / np.maximum(shop.weight, 1e-9), slope
    starts = [np.argsort(key, kind="stable") for key in keys]
    starts.append(np.lexsort((shop.due, shop.family)))
    variation = contract.variation_of([part], current, rng)
    routines = reset_line, scan_line, moved_line
    return contract.new_kernel(line, routines, scans, variation, starts=np.array(starts))


@compiled
def reset_line(line: Line, evaluate: int) -> int:
    if evaluate:
        _time(line, line.current.solution, line.current.costs)
    return 0


@compiled
def moved_line(line: Line) -> int:
    return 0


@compiled
def scan_line(line: Line, which: int, anchor: int, number: int) -> int:
    current, block = line.current, line.block
    kind, target, exists = parts.propose(line.parts, line.styles[which], anchor, number)
    contract.open_block(block, kind, anchor, target, int(exists))
    line.meter.work += 10
    if exists:
        lanes.copy(current.solution, current.neighbour)
        moves.perform(current.neighbour, kind, anchor, target)
        _time(line, current.neighbour, line.costs)
        for k in range(len(line.costs)):
            block.scores[k, 0] = line.costs[k]
    contract.close_block(block)
    return 0


@compiled
def _time(line: Line, solution: Array, costs: Array) -> None:
    graph, machines, listed = line.graph, len(line.graph.hours), 0
    for running in range(1, -1, -1):
        for place in range(len(solution)):
            if graph.running[solution[place] * machines] == running:
                line.order[listed], listed = solution[place], listed + 1
    same = 0
    while same < line.timed_places and line.timed[same] == line.order[same]:
        same += 1
    for place in range(same, len(solution)):
        job = line.timed[place] = line.order[place]
        before = line.order[place - 1] * machines if place else graph.steps
        free, worked, changeovers = line.free[place], line.worked[place], line.changeovers[place]
        ready = graph.lag[job * machines]
        for machine in range(machines):
            step = job * machines + machine
            setup, time = graphs.changeover(graph, machine, before, step), graph.mode_time[step]
            end, done, _ = end_of(
                graph, machine, ready, (free[machine], worked[machine]), setup, time, False
            )
            line.free[place + 1, machine], line.worked[place + 1, machine] = end, done
            ready, changeovers = end + graph.wait[step], changeovers + setup
        graph.totals.completion[job], line.changeovers[place + 1] = ready, changeovers
    line.timed_places = len(solution)
    sums.add_up(graph.totals)
    graph.totals.values[sums.CHANGEOVER] = line.changeovers[len(solution)]
    line.meter.work += sums.write_costs(graph.totals, costs) + 6 * len(solution)
    line.meter.work += 8 * machines * (len(solution) - same)
