"""Blocks of insertions and swaps of one job."""

from hbmols.native import lanes
from hbmols.native.chance import Rng
from hbmols.native.state import State, compiled, inlined
from hbmols.problems import kernel as contract
from hbmols.problems import moves
from hbmols.problems.kernel import ALL, Block, Current
from hbmols.problems.meter import Meter
from hbmols.problems.shop.flow import layout
from hbmols.problems.shop.flow.block_scores import makespan_only, score_vector
from hbmols.problems.shop.flow.layout import Line

EVERY_PLACE, LATER_SWAPS, NEAR, WIDE_INSERTIONS, WIDE_SWAPS = range(5)
# The lanes of a block around the anchor. It is the same on every processor, and so are results.
SPAN = 32


class JobMoves(State):
    current: Current
    block: Block
    meter: Meter
    rng: Rng
    lines: tuple[Line, ...]


@compiled
def reset(state: JobMoves, evaluate: int) -> int:
    current = state.current
    size = len(current.solution)
    for index in range(len(state.lines)):
        line = state.lines[index]
        layout.follow(line, current, 0, size - 1)
        line.heads_to = 0
        state.meter.work += size * line.machines // 2 + 20
        if evaluate:
            layout.extend_heads(line, current.length, size)
            for number in range(len(line.measures)):
                measure = line.measures[number]
                current.costs[measure.row] = measure.heads[current.length] + measure.constant
    return 0


@compiled
def moved(state: JobMoves, kind: int, a: int, b: int) -> int:
    for index in range(len(state.lines)):
        line = state.lines[index]
        layout.follow(line, state.current, min(a, b), max(a, b))
        state.meter.work += abs(a - b) * line.machines + 10
    return 0


@compiled
def scan(state: JobMoves, which: int, anchor: int) -> int:
    current, block = state.current, state.block
    _plan(block, which, anchor, current.length)
    for index in range(len(state.lines)):
        line = state.lines[index]
        if _is_wanted(line, current.focus):
            if block.split < block.size:
                layout.refresh_places(line, block.first, block.first + block.size - block.split)
            for lane in range(0, block.size, lanes.width(line.free)):
                score_vector(line, current, block, lane)
            state.meter.work += _work(line, current, block)
    close_scan(current, block, which)
    return 0


@inlined
def close_scan(current: Current, block: Block, which: int) -> None:
    """Take out the lanes that hold no move, or one that another block has."""
    own = block.anchor - block.first
    if 0 <= own < block.split:
        contract.void(block, own)
    if 0 <= own < block.size - block.split:
        contract.void(block, block.split + own)
    # Moving a job one place back is the same as moving the job before it forward.
    if which == EVERY_PLACE and own > 0 and current.length == len(current.solution):
        contract.void(block, own - 1)
    contract.close_block(block)


@inlined
def _plan(block: Block, which: int, anchor: int, length: int) -> None:
    first, places = 0, length
    if which == LATER_SWAPS:
        first = min(anchor + 2, length)
        places = length - first
    elif which != EVERY_PLACE:
        places = min(SPAN // 2 if which == NEAR else SPAN, length)
        first = max(0, min(anchor - places // 2, length - places))
    contract.open_block(block, moves.INSERT, anchor, first, 2 * places if which == NEAR else places)
    block.split = 0 if which == LATER_SWAPS or which == WIDE_SWAPS else places


@inlined
def _is_wanted(line: Line, focus: int) -> bool:
    wanted = focus == ALL
    for index in range(len(line.measures)):
        wanted |= line.measures[index].row == focus
    return wanted


@inlined
def _work(line: Line, current: Current, block: Block) -> int:
    """A step in the window costs twice what a step after it does."""
    vectors = (block.size + SPAN - 1) // SPAN
    steps = 2 * max(block.split, block.size - block.split) + 6 * vectors
    if not makespan_only(line, current):
        later = vectors * (current.length - block.first) * (vectors + 1)
        steps += later // (2 * vectors + (vectors == 0))
    return steps * (line.machines + 4) // 2 + 60
