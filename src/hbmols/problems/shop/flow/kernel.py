"""The flow shop's kernel: blocks of insertions and swaps of one job."""

from collections.abc import Sequence

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import Rng
from hbmols.native.state import Array, State, compiled, inlined
from hbmols.problems import kernel as contract
from hbmols.problems import moves
from hbmols.problems.kernel import ALL, Block, Current, Kernel
from hbmols.problems.meter import Meter
from hbmols.problems.parts import Scan
from hbmols.problems.shop.flow import layout
from hbmols.problems.shop.flow.beam_search import flow_shop_beam
from hbmols.problems.shop.flow.block_scores import makespan_only, score_vector
from hbmols.problems.shop.flow.flow_data import FlowData
from hbmols.problems.shop.flow.layout import Line
from hbmols.problems.shop.flow.objectives import Objective
from hbmols.problems.shop.flow.replicas import flow_shop_replicas
from hbmols.problems.spaces import Permutation

EVERY_PLACE, LATER_SWAPS, NEAR, WIDE_INSERTIONS, WIDE_SWAPS = range(5)
_SHARES = 0.03, 0, 1, 0.5, 0.5  # of these scans in a walk, until it learns better ones
# The lanes of a block around the anchor. It is the same on every processor, and so are results.
_SPAN = 32


class FlowShopState(State):
    current: Current
    block: Block
    meter: Meter
    rng: Rng
    lines: tuple[Line, ...]


def flow_shop_kernel(
    shops: Sequence[FlowData], objectives: Sequence[Objective], meter: Meter, rng: Rng
) -> Kernel:
    used = sorted({one.shop for one in objectives})
    types = layout.lane_types(shops, objectives)
    extras = any(shops[i].changeovers.any() or (shops[i].release > 0).any() for i in used)
    kinds = [{row: kind for row, (kind, i) in enumerate(objectives) if i == one} for one in used]
    lines = tuple(layout.new_line(shops[i], kinds[k], types, extras) for k, i in enumerate(used))
    space = Permutation(len(shops[0].times))
    state = FlowShopState(
        current=contract.new_current(space.size, len(objectives)),
        block=contract.new_block(len(objectives), space.size),
        meter=meter,
        rng=rng,
        lines=lines,
    )
    scans = [Scan(1, which < NEAR, share) for which, share in enumerate(_SHARES)]
    starts = np.array([_priority_order(shops[index], kind) for kind, index in objectives])
    beam = None
    if len(lines) == 1:
        beam = flow_shop_beam(shops[used[0]], lines[0], state.current, meter)
    kernel = contract.new_kernel(
        state,
        (reset, scan, moved),
        scans,
        contract.variation_of(space.parts(), state.current, rng),
        starts=starts,
        beam=beam,
        replicas=flow_shop_replicas(lines, state.current, meter),
        buildable=True,
    )
    if len(objectives) > 1 and not extras:
        kernel.quick_alone[:] = [one.kind == "makespan" for one in objectives]
    return kernel


def _priority_order(shop: FlowData, kind: str) -> Array:
    """The order in which a greedy construction for this objective should take the jobs."""
    work = shop.times.sum(axis=1)
    if kind == "makespan":
        key = -work  # Nawaz, Enscore and Ham, 1983
    elif kind == "changeover":
        key = shop.family
    elif kind.endswith("flowtime"):
        key = shop.release + work / (np.maximum(shop.weight, 1e-9) if kind != "flowtime" else 1)
    else:
        key = shop.due
    return np.argsort(key, kind="stable")


@compiled
def reset(state: FlowShopState, evaluate: int) -> int:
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
def moved(state: FlowShopState, kind: int, a: int, b: int) -> int:
    for index in range(len(state.lines)):
        line = state.lines[index]
        layout.follow(line, state.current, min(a, b), max(a, b))
        state.meter.work += abs(a - b) * line.machines + 10
    return 0


@compiled
def scan(state: FlowShopState, which: int, anchor: int) -> int:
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
    own = anchor - block.first
    if 0 <= own < block.split:
        contract.void(block, own)
    if 0 <= own < block.size - block.split:
        contract.void(block, block.split + own)
    # Moving a job one place back is the same as moving the job before it forward.
    if which == EVERY_PLACE and own > 0 and current.length == len(current.solution):
        contract.void(block, own - 1)
    contract.close_block(block)
    return 0


@inlined
def _plan(block: Block, which: int, anchor: int, length: int) -> None:
    first, places = 0, length
    if which == LATER_SWAPS:
        first = min(anchor + 2, length)
        places = length - first
    elif which != EVERY_PLACE:
        places = min(_SPAN // 2 if which == NEAR else _SPAN, length)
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
    vectors = (block.size + _SPAN - 1) // _SPAN
    steps = 2 * max(block.split, block.size - block.split) + 6 * vectors
    if not makespan_only(line, current):
        later = vectors * (current.length - block.first) * (vectors + 1)
        steps += later // (2 * vectors + (vectors == 0))
    return steps * (line.machines + 4) // 2 + 60
