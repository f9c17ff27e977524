"""Scores one vector of neighbours of the current order. A lane is a neighbour.

Every lane moves the same job, the anchor's, to its own target place. Call the order without that
job the *rest*. At step r a lane runs the moved job if r is its target; otherwise job r − 1 of the
rest if the moved job is behind it, and job r if not. A lane that swaps also runs, at the anchor's
step, the job from its target. So a step costs two blends, a maximum and an addition a machine,
and no blend once all the targets are passed. A vector takes O(nm), or O(m) a lane where only the
makespan counts (after Taillard, 1990).

A changeover delays all machines alike. So the steps run on a clock that stops during changeovers,
and their sum so far, the *offset*, is added to a job's end.
"""

from typing import NamedTuple

from hbmols.native import lanes
from hbmols.native.lanes import Lanes
from hbmols.native.state import Array, compiled, inlined
from hbmols.problems.kernel import ALL, Block, Current
from hbmols.problems.shop.flow import layout
from hbmols.problems.shop.flow.layout import (
    Line,
    Measure,
    extend_heads,
    extend_tails,
    fold_late,
    job_at,
)

# Steps go down the machines this many at a time, so that their chains of dependencies overlap.
TILE = 4
# Added to the places in lanes, which are unsigned: a tile can begin before the order does.
_BIAS = TILE


class Window(NamedTuple):
    """The steps in which the lanes differ. Places in lanes carry _BIAS."""

    start: int
    stop: int
    anchor: int
    targets: Lanes
    pivots: Lanes  # past this step, the lane runs job r − 1 of the rest
    swapping: Lanes  # _BIAS + the anchor in lanes that swap, and 0 in the others
    partners: int  # where in `by_place` the targets of the lanes that swap begin
    moved: Array  # the moved job's row


@compiled
def score_vector(line: Line, current: Current, block: Block, lane: int) -> None:
    """Fill the scores of this line's objectives, in one vector of the block from `lane` on."""
    window = _window(line, current, block, lane)
    anchor, width = block.anchor, lanes.width(line.free)
    head = max(window.start, 0)
    extend_heads(line, head, anchor if head > anchor else len(current.solution))
    for machine in range(line.machines):
        lanes.store(line.free, machine * width, lanes.splat(line.free, line.heads[head, machine]))
    offset = _find_offsets(line, current, window) if line.extras else lanes.splat(line.free, 0)

    shortcut = makespan_only(line, current)
    for step in range(window.start, window.stop, TILE):
        _run_tile(line, window, step, True)
    if not shortcut:
        for step in range(window.stop, current.length, TILE):
            _run_tile(line, window, step, False)

    makespan = lanes.load(line.free, (line.machines - 1) * width) + offset
    if shortcut and window.stop < current.length:
        extend_tails(line, current, window.stop, anchor if window.stop <= anchor else -1)
        for machine in range(line.machines):
            path = lanes.load(line.free, machine * width) + line.tails[window.stop, machine]
            makespan = lanes.maximum(makespan, path)
    for index in range(len(line.measures)):
        measure = line.measures[index]
        scores = block.scores[measure.row]
        if measure.fold == layout.MAKESPAN:
            lanes.store(scores, lane, lanes.convert(makespan, scores) + measure.constant)
        elif measure.fold == layout.CHANGEOVER:
            lanes.store(
                scores, lane, lanes.convert(offset, scores) * line.machines + measure.heads[head]
            )
        elif not shortcut:
            folded = lanes.convert(_fold(line, current, window, measure), scores)
            if measure.fold == layout.MAXIMUM:
                lanes.store(scores, lane, lanes.maximum(folded, measure.heads[head]))
            else:
                lanes.store(scores, lane, folded + (measure.heads[head] + measure.constant))


@inlined
def makespan_only(line: Line, current: Current) -> bool:
    """Whether tails can stand in for the steps after the window."""
    for index in range(len(line.measures)):
        measure = line.measures[index]
        wanted = current.focus == ALL or current.focus == measure.row
        if wanted and measure.fold != layout.MAKESPAN:
            return False
    return not line.extras


@inlined
def _window(line: Line, current: Current, block: Block, lane: int) -> Window:
    anchor, split = block.anchor, block.split
    end = min(lane + lanes.width(line.free), block.size)
    start, stop = block.first + lane, block.first + end
    if end > split:
        start = min(anchor, block.first + max(0, lane - split))
        stop = max(anchor + 1, block.first + max(end - split, split if lane < split else 0))
        start -= (start - anchor) % TILE  # the anchor's step opens a tile
    numbers = lanes.numbers(line.free) + lane
    swaps = numbers >= split
    targets = lanes.where(swaps, numbers - split, numbers) + (block.first + _BIAS)
    return Window(
        start,
        stop + (start - stop) % TILE,
        anchor,
        targets,
        lanes.where(swaps, anchor + _BIAS, targets),
        lanes.where(swaps, anchor + _BIAS, lanes.splat(line.free, 0)),
        layout.MARGIN + (block.first + lane - split if end > split else 0),
        line.jobs[current.solution[anchor]],
    )


@inlined
def _pick(
    window: Window, step: int, behind: Array, ahead: Array, column: int, mixed: bool
) -> Lanes:
    """A column of the job that each lane runs, given the rows of jobs r − 1 and r of the rest."""
    value = lanes.splat_pair(behind, column)
    if mixed:
        value = lanes.where(window.pivots < step + _BIAS, value, lanes.splat_pair(ahead, column))
        value = lanes.where(
            window.targets == step + _BIAS, lanes.splat_pair(window.moved, column), value
        )
    return value


@inlined
def _with_partners(line: Line, window: Window, step: int, column: int, value: Lanes) -> Lanes:
    """Puts right the value of the lanes that swap, if this is the anchor's step."""
    partners = lanes.load(line.by_place[column], window.partners)
    return lanes.where(window.swapping == step + _BIAS, partners, value)


@inlined
def _column(line: Line, window: Window, step: int, extra: int, mixed: bool) -> Lanes:
    """One of the columns that follow the times, of the job that each lane runs at the step."""
    column = line.machines + extra
    behind = line.jobs[job_at(line, step - 1, window.anchor)]
    ahead = line.jobs[job_at(line, step, window.anchor)]
    value = _pick(window, step, behind, ahead, column, mixed)
    return _with_partners(line, window, step, column, value) if mixed else value


@inlined
def _run_tile(line: Line, window: Window, step: int, mixed: bool) -> None:
    """Take four steps down all the machines."""
    width, anchor = lanes.width(line.free), window.anchor
    at = (step - window.start) * width
    row0 = line.jobs[job_at(line, step - 1, anchor)]
    row1 = line.jobs[job_at(line, step, anchor)]
    row2 = line.jobs[job_at(line, step + 1, anchor)]
    row3 = line.jobs[job_at(line, step + 2, anchor)]
    row4 = line.jobs[job_at(line, step + 3, anchor)]
    a = b = c = d = lanes.splat(line.free, 0)
    if line.extras:
        a, b = lanes.load(line.ends, at), lanes.load(line.ends, at + width)
        c, d = lanes.load(line.ends, at + 2 * width), lanes.load(line.ends, at + 3 * width)
    for machine in range(line.machines):
        first = _pick(window, step, row0, row1, machine, mixed)
        if mixed:
            first = _with_partners(line, window, step, machine, first)
        a = lanes.maximum(a, lanes.load(line.free, machine * width)) + first
        b = lanes.maximum(b, a) + _pick(window, step + 1, row1, row2, machine, mixed)
        c = lanes.maximum(c, b) + _pick(window, step + 2, row2, row3, machine, mixed)
        d = lanes.maximum(d, c) + _pick(window, step + 3, row3, row4, machine, mixed)
        lanes.store(line.free, machine * width, d)
    if line.extras:
        a, b = a + lanes.load(line.offsets, at), b + lanes.load(line.offsets, at + width)
        c += lanes.load(line.offsets, at + 2 * width)
        d += lanes.load(line.offsets, at + 3 * width)
    lanes.store(line.ends, at, a)
    lanes.store(line.ends, at + width, b)
    lanes.store(line.ends, at + 2 * width, c)
    lanes.store(line.ends, at + 3 * width, d)


@inlined
def _find_offsets(line: Line, current: Current, window: Window) -> Lanes:
    """Fill `offsets`, and put each step's release in `ends`. Returns the last offset."""
    width, anchor = lanes.width(line.free), window.anchor
    family = layout.entry(line, job_at(line, window.start - 1, anchor), layout.FAMILY)
    before, offset = lanes.splat(line.free, family), lanes.splat(line.free, 0)
    for step in range(window.start, max(window.stop, current.length) + TILE):
        if step <= window.stop:
            release = _column(line, window, step, layout.RELEASE, True)
            if line.changes_over:
                families = _column(line, window, step, layout.FAMILY, True)
                offset += layout.changeovers_between(line, before, families)
                before = families
        else:
            job = job_at(line, step - 1, anchor)
            release = lanes.splat_pair(line.jobs[job], line.machines + layout.RELEASE)
            offset += layout.changeover(line, job_at(line, step - 2, anchor), job)
        at = (step - window.start) * width
        lanes.store(line.offsets, at, offset)
        lanes.store(line.ends, at, lanes.maximum(release, offset) - offset)
    return offset


@inlined
def _fold(line: Line, current: Current, window: Window, measure: Measure) -> Lanes:
    """The objective over the steps from the window on. The common folds get their own loops."""
    if measure.fold == layout.SUM:
        return _fold_as(line, current, window, measure.column, layout.SUM)
    if measure.fold == layout.WEIGHTED_SUM:
        return _fold_as(line, current, window, measure.column, layout.WEIGHTED_SUM)
    return _fold_as(line, current, window, measure.column, measure.fold)


@inlined
def _fold_as(line: Line, current: Current, window: Window, column: int, fold: int) -> Lanes:
    total = lanes.convert(lanes.splat(line.free, 0), line.sums)
    for step in range(window.start, window.stop):
        total = _fold_step(line, window, step, column, fold, True, total)
    for step in range(window.stop, current.length):
        total = _fold_step(line, window, step, column, fold, False, total)
    return total


@inlined
def _fold_step(
    line: Line, window: Window, step: int, column: int, fold: int, mixed: bool, total: Lanes
) -> Lanes:
    at = (step - window.start) * lanes.width(line.free)
    due = _column(line, window, step, column, mixed)
    late = lanes.maximum(lanes.load(line.ends, at), due) - due
    return fold_late(
        fold, total, late, _column(line, window, step, layout.WEIGHT, mixed), line.sums
    )
