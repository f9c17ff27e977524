"""Scores the moves of a *segment* of consecutive jobs, a lane for each place that it can go to.

Call the order without the segment the *rest*. A lane begins with the machines as the rest leaves
them before its place, runs the segment, and then the rest from that place on. The rest is stored
by place, so neighbouring lanes load neighbouring jobs, and no lane needs a blend. Each machine has
its own changeovers. Where only the makespan counts, tails stand in for the jobs after the segment.
"""

import numpy as np

from hbmols.native import lanes
from hbmols.native.lanes import Lanes
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems.kernel import ALL, Block, Current
from hbmols.problems.shop.flow import layout
from hbmols.problems.shop.flow.flow_data import FlowData
from hbmols.problems.shop.flow.layout import Line, Measure, entry, fold_late


class Segments(State):
    line: Line
    released: bool  # whether a job can have to wait for its release
    changeovers: Array  # [from × families + to, table]
    tables: Array  # [machine]
    totals: Array  # [from × families + to]: the changeover on all machines together
    # The rest, by place. Null jobs follow it.
    rest: Array
    length: int
    rows: Array  # [column, place]: those of `Line.jobs`
    setups: Array  # [machine, place]: the changeover before the job there
    heads: Array  # [machine, place]: when it is free, before that changeover
    folded: Array  # [measure, place]: its value over the places before
    tails: Array  # [machine, place]: the time from the job's start there to the end
    heads_to: int
    tails_from: int
    # Scratch, [machine, lane]: the changeovers into the segment and out of it.
    into: Array
    out_of: Array


def new_segments(shop: FlowData, line: Line) -> Segments:
    (jobs, machines), dtype = shop.times.shape, line.free.dtype
    matrices, tables = shop.by_machine or (shop.changeovers[np.newaxis], np.zeros(machines, int))
    pairs = np.pad(matrices, ((0, 0), (0, 1), (0, 1))).reshape(len(matrices), -1).T
    places = lanes.padded(jobs + layout.MARGIN, np.uint16)
    heads = zeros((machines, places), dtype)
    heads[:, 0] = line.heads[0]
    return Segments(
        line=line,
        released=bool((shop.release > 0).any()),
        changeovers=aligned(pairs, dtype),
        tables=aligned(tables, np.int32),
        totals=aligned(pairs @ np.bincount(tables, minlength=len(matrices)), np.int64),
        rest=aligned(np.full(places, jobs), np.int32),
        rows=aligned(np.repeat(line.jobs[jobs, ::2, np.newaxis], places, axis=1), dtype),
        setups=zeros((machines, places), dtype),
        heads=heads,
        folded=zeros((len(line.measures), places), np.int64),
        tails=zeros((machines, places), dtype),
        into=zeros((machines, lanes.width(heads)), dtype),
        out_of=zeros((machines, lanes.width(heads)), dtype),
    )


@compiled
def evaluate(segments: Segments, current: Current) -> int:
    """Fill the current costs. Returns the work."""
    work = _take_rest(segments, current, 0, 0) + _extend_heads(segments, current.length)
    for index in range(len(segments.line.measures)):
        measure = segments.line.measures[index]
        current.costs[measure.row] = segments.folded[index, current.length] + measure.constant
    return work


@compiled
def score(segments: Segments, current: Current, block: Block, count: int) -> int:
    """Fill the block, for the segment of so many jobs from its anchor on. Returns the work."""
    line, last = segments.line, block.first + block.size - 1
    by_tails, folding = not segments.released, False
    for index in range(len(line.measures)):
        measure = line.measures[index]
        if current.focus == ALL or current.focus == measure.row:
            folding |= measure.fold != layout.MAKESPAN and measure.fold != layout.CHANGEOVER
    by_tails &= not folding
    work = _take_rest(segments, current, block.anchor, count) + _extend_heads(segments, last)
    if by_tails:
        work += _extend_tails(segments, block.first)
    for lane in range(0, block.size, lanes.width(line.free)):
        place = block.first + lane
        _find_junctions(segments, current, block, count, lane)
        _run_segment(segments, current, block.anchor, count, place)
        makespan = _join_tails(segments, place) if by_tails else _run_rest(segments, count, place)
        for index in range(len(line.measures)):
            measure = line.measures[index]
            scores = block.scores[measure.row]
            if measure.fold == layout.MAKESPAN:
                lanes.store(scores, lane, lanes.convert(makespan, scores) + measure.constant)
            elif measure.fold != layout.CHANGEOVER and folding:
                total = _fold(segments, current, measure, block.anchor, count, place)
                value = lanes.convert(total, scores)
                before = lanes.load_like(segments.folded[index], place, total)
                before = lanes.convert(before, scores)
                if measure.fold == layout.MAXIMUM:
                    lanes.store(scores, lane, lanes.maximum(value, before))
                else:
                    lanes.store(scores, lane, value + before + measure.constant)
    steps = count + (0 if by_tails else segments.length - block.first - block.size // 2)
    return work + block.size * (line.machines + 4) * (steps + 16) // 16 + 60


@inlined
def _pair(line: Line, before: int, job: int) -> int:
    return entry(line, before, layout.FAMILY) * line.families + entry(line, job, layout.FAMILY)


@inlined
def _job_before(segments: Segments, place: int) -> int:
    return segments.rest[place - 1 if place else len(segments.rest) - 1]


@compiled
def _take_rest(segments: Segments, current: Current, anchor: int, count: int) -> int:
    """Only the places that differ from the last rest are written."""
    line, length, null = segments.line, current.length - count, len(current.solution)
    work, follows_change = length, False
    for place in range(max(length, segments.length) + 1):
        job = current.solution[place + count * (place >= anchor)] if place < length else null
        changed = job != segments.rest[place]
        if changed:
            segments.rest[place] = job
            for column in range(len(segments.rows)):
                segments.rows[column, place] = line.jobs[job, 2 * column]
        if changed or follows_change:
            setups = segments.changeovers[_pair(line, _job_before(segments, place), job)]
            for machine in range(line.machines):
                segments.setups[machine, place] = setups[segments.tables[machine]]
            segments.heads_to = min(segments.heads_to, place)
            segments.tails_from = max(segments.tails_from, place + 1)
            work += line.machines + 4
        follows_change = changed
    segments.length = length
    return work


@compiled
def _extend_heads(segments: Segments, upto: int) -> int:
    line, first = segments.line, segments.heads_to
    for place in range(first, upto):
        job = segments.rest[place]
        end, times = entry(line, job, layout.RELEASE), line.jobs[job]
        for machine in range(line.machines):
            free = segments.heads[machine, place] + segments.setups[machine, place]
            end = segments.heads[machine, place + 1] = max(end, free) + times[2 * machine]
        setup = segments.totals[_pair(line, _job_before(segments, place), job)]
        for index in range(len(line.measures)):
            row, measure = segments.folded[index], line.measures[index]
            row[place + 1] = layout.fold_job(line, measure, row[place], job, end, setup)
    segments.heads_to = max(first, upto)
    return max(0, upto - first) * (line.machines + 4)


@compiled
def _extend_tails(segments: Segments, downto: int) -> int:
    line, first = segments.line, segments.tails_from
    for place in range(first - 1, downto - 1, -1):
        left, times = 0, line.jobs[segments.rest[place]]
        for machine in range(line.machines - 1, -1, -1):
            after = segments.tails[machine, place + 1] + segments.setups[machine, place + 1]
            left = segments.tails[machine, place] = max(left, after) + times[2 * machine]
    segments.tails_from = min(first, downto)
    return max(0, first - downto) * line.machines


@inlined
def _find_junctions(
    segments: Segments, current: Current, block: Block, count: int, first_lane: int
) -> None:
    """Fill `into` and `out_of` for one vector, and score its changeovers."""
    line, order = segments.line, current.solution
    head, tail, row, others = order[block.anchor], order[block.anchor + count - 1], -1, 0
    for index in range(len(line.measures)):
        if line.measures[index].fold == layout.CHANGEOVER:
            row = line.measures[index].row
            others = int(current.costs[row]) - _detour(segments, head, tail, block.anchor)
    for lane in range(min(lanes.width(line.free), block.size - first_lane)):
        place = block.first + first_lane + lane
        into = segments.changeovers[_pair(line, _job_before(segments, place), head)]
        out_of = segments.changeovers[_pair(line, tail, segments.rest[place])]
        for machine in range(line.machines):
            segments.into[machine, lane] = into[segments.tables[machine]]
            segments.out_of[machine, lane] = out_of[segments.tables[machine]]
        if row >= 0:
            block.scores[row, first_lane + lane] = others + _detour(segments, head, tail, place)


@inlined
def _detour(segments: Segments, head: int, tail: int, place: int) -> int:
    """The changeovers that a segment with these ends adds to the rest, at that place."""
    line, before, after = segments.line, _job_before(segments, place), segments.rest[place]
    added = segments.totals[_pair(line, before, head)] + segments.totals[_pair(line, tail, after)]
    return added - segments.totals[_pair(line, before, after)]


@inlined
def _run_segment(segments: Segments, current: Current, anchor: int, count: int, place: int) -> None:
    """Put the jobs' ends and the machines' in the line's scratch."""
    line, width = segments.line, lanes.width(segments.heads)
    for step in range(count):
        job = current.solution[anchor + step]
        times = line.jobs[job]
        end = lanes.splat_pair(times, line.machines + layout.RELEASE)
        setups = segments.changeovers[_pair(line, current.solution[anchor + max(0, step - 1)], job)]
        for machine in range(line.machines):
            if step:
                free = lanes.load(line.free, machine * width) + setups[segments.tables[machine]]
            else:
                free = lanes.load(segments.heads[machine], place)
                free += lanes.load(segments.into[machine], 0)
            end = lanes.maximum(end, free) + lanes.splat_pair(times, machine)
            lanes.store(line.free, machine * width, end)
        lanes.store(line.ends, step * width, end)


@inlined
def _join_tails(segments: Segments, place: int) -> Lanes:
    free, width = segments.line.free, lanes.width(segments.heads)
    makespan = lanes.splat(free, 0)
    for machine in range(segments.line.machines):
        ready = lanes.load(free, machine * width) + lanes.load(segments.out_of[machine], 0)
        makespan = lanes.maximum(makespan, ready + lanes.load(segments.tails[machine], place))
    return makespan


@inlined
def _run_rest(segments: Segments, count: int, place: int) -> Lanes:
    """Goes on from `_run_segment`. Returns the makespan."""
    line, width = segments.line, lanes.width(segments.heads)
    for at in range(place, segments.length):
        end = lanes.load(segments.rows[line.machines + layout.RELEASE], at)
        setups, column = (segments.setups, at) if at > place else (segments.out_of, 0)
        for machine in range(line.machines):
            free = lanes.load(line.free, machine * width) + lanes.load(setups[machine], column)
            end = lanes.maximum(end, free) + lanes.load(segments.rows[machine], at)
            lanes.store(line.free, machine * width, end)
        lanes.store(line.ends, (count + at - place) * width, end)
    return lanes.load(line.free, (line.machines - 1) * width)


@inlined
def _fold(
    segments: Segments, current: Current, measure: Measure, anchor: int, count: int, place: int
) -> Lanes:
    """The objective over the segment and the jobs after it."""
    line, width = segments.line, lanes.width(segments.heads)
    dues, weights = line.machines + measure.column, line.machines + layout.WEIGHT
    total = lanes.convert(lanes.splat(line.free, 0), line.sums)
    for step in range(count + segments.length - place):
        if step < count:
            row = line.jobs[current.solution[anchor + step]]
            due, weight = lanes.splat_pair(row, dues), lanes.splat_pair(row, weights)
        else:
            due = lanes.load(segments.rows[dues], place + step - count)
            weight = lanes.load(segments.rows[weights], place + step - count)
        late = lanes.maximum(lanes.load(line.ends, step * width), due) - due
        total = fold_late(measure.fold, total, late, weight, line.sums)
    return total
