"""The moves of a flow shop with changeovers, in which a *run* of jobs of one family moves whole.

Taking a run apart job by job would add changeovers on the way. The kind of such a move is
`moves.OWN` plus the number of jobs.
"""

from collections.abc import Sequence

from hbmols.native import lanes
from hbmols.native.chance import Rng, below, uniform
from hbmols.native.state import Array, State, compiled, inlined
from hbmols.problems import kernel as contract
from hbmols.problems import moves
from hbmols.problems.kernel import Block, Current
from hbmols.problems.meter import Meter
from hbmols.problems.shop.flow import job_moves, layout, segments
from hbmols.problems.shop.flow.flow_data import FlowData
from hbmols.problems.shop.flow.job_moves import EVERY_PLACE, SPAN, JobMoves
from hbmols.problems.shop.flow.segments import Segments
from hbmols.problems.shop.flow.tuning import SCANS

NEAR_RUNS, FAR_RUNS = range(len(SCANS.jobs), len(SCANS.jobs) + 2)


class RunMoves(State):
    current: Current
    block: Block
    meter: Meter
    rng: Rng
    jobs: JobMoves
    segments: tuple[Segments, ...]  # for each line
    by_machine: bool  # whether the machines' changeovers differ; a job then moves as a segment


def new_run_moves(jobs: JobMoves, shops: Sequence[FlowData]) -> RunMoves:
    return RunMoves(
        current=jobs.current,
        block=jobs.block,
        meter=jobs.meter,
        rng=jobs.rng,
        jobs=jobs,
        segments=tuple(map(segments.new_segments, shops, jobs.lines)),
        by_machine=any(shop.by_machine for shop in shops),
    )


@compiled
def reset_runs(state: RunMoves, evaluate: int) -> int:
    if not state.by_machine:
        return job_moves.reset(state.jobs, evaluate)
    for index in range(len(state.segments) * evaluate):
        state.meter.work += segments.evaluate(state.segments[index], state.current)
    return 0


@compiled
def scan_runs(state: RunMoves, which: int, anchor: int) -> int:
    if which < NEAR_RUNS and not state.by_machine:
        return job_moves.scan(state.jobs, which, anchor)
    current, block = state.current, state.block
    start, stop = _draw_runs(state, anchor) if which >= NEAR_RUNS else (anchor, anchor + 1)
    targets = current.length - (stop - start) + 1
    places = min(targets, SCANS.farthest if which == FAR_RUNS else SPAN)
    places = targets if which == EVERY_PLACE else places
    centre = below(state.rng, targets) if which == FAR_RUNS else start
    first = max(0, min(centre - places // 2, targets - places))
    kind = moves.INSERT if stop - start == 1 else moves.OWN + stop - start
    contract.open_block(block, kind, start, first, places)
    for index in range(len(state.segments)):
        state.meter.work += segments.score(state.segments[index], current, block, stop - start)
    job_moves.close_scan(current, block, which)
    return 0


@compiled
def moved_runs(state: RunMoves, kind: int, a: int, b: int) -> int:
    count = max(1, kind - moves.OWN)
    if kind > moves.OWN:
        _move_run(state.current.solution, state.current.neighbour, count, a, b)
        lanes.copy(state.current.neighbour, state.current.solution)
    if not state.by_machine:
        job_moves.moved(state.jobs, kind, min(a, b), max(a, b) + count - 1)
    return 0


@compiled
def write_run_move(state: RunMoves, kind: int, a: int, b: int) -> int:
    _move_run(state.current.solution, state.current.neighbour, kind - moves.OWN, a, b)
    return 0


ROUTINES = reset_runs, scan_runs, moved_runs


@compiled
def _move_run(order: Array, moved: Array, count: int, start: int, target: int) -> None:
    for place in range(len(order)):
        if target <= place < target + count:
            moved[place] = order[start + place - target]
        else:
            in_rest = place - count * (place > target)
            moved[place] = order[in_rest + count * (in_rest >= start)]


@inlined
def _draw_runs(state: RunMoves, anchor: int) -> tuple[int, int]:
    """The places of the anchor's run or of a part of it, perhaps with the runs that follow."""
    start, stop, length = anchor, anchor + 1, state.current.length
    if uniform(state.rng) > SCANS.cut:
        while start and _continues_run(state, start):
            start -= 1
    whole = uniform(state.rng) > SCANS.cut
    while stop < length:
        inside = whole and _continues_run(state, stop)
        if not inside and stop - start > 1 and uniform(state.rng) > SCANS.longer:
            break
        stop += 1
    return start, stop


@inlined
def _continues_run(state: RunMoves, place: int) -> bool:
    order, same = state.current.solution, True
    for index in range(len(state.segments)):
        line = state.segments[index].line
        family = layout.entry(line, order[place], layout.FAMILY)
        same &= family == layout.entry(line, order[place - 1], layout.FAMILY)
    return same
