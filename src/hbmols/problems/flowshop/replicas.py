"""The flow shop's replicas. A cell of the schedule costs a maximum and an addition for all."""

import numpy as np

from hbmols.native import lanes
from hbmols.native.lanes import Lanes
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems.flowshop import line as layout
from hbmols.problems.flowshop.line import Goal, Line
from hbmols.problems.flowshop.sweep import TILE, fold_late
from hbmols.problems.kernel import Current
from hbmols.problems.meter import Meter
from hbmols.problems.replicas import (
    LANES,
    OVERHANG,
    Proposal,
    Replicas,
    new_proposal,
    new_replicas,
    no_replicas,
)

# The columns that follow a job's times. The last is 0 for every job, and so never moves.
_DUE, _WEIGHT, _JOB, _START = range(4)
# Larger shops fall out of the processor's cache, and no budget takes all their lanes far.
_MOST_BYTES = 2**21


class ShopLanes(State):
    """One shop in every lane. A *band* is as many lanes as fill a vector; a row is of vectors."""

    line: Line
    rows: Array  # [band, place, column]; rows past the order's end are null jobs
    heads: Array  # [band, machine]: when it is free for the place `heads_at`
    folded: Array  # [band, goal]: its value over the places before that
    heads_at: int
    tails: Array  # [band, place, machine]: see Line
    tails_from: int
    by_tails: bool  # whether only the makespan counts
    # Scratch: a row, and for each place the last rearrangement that moved it.
    spare: Array
    visited: Array
    visit: int


class FlowShopReplicas(State):
    current: Current
    meter: Meter
    proposal: Proposal
    shops: tuple[ShopLanes, ...]


def flow_shop_replicas(lines: tuple[Line, ...], current: Current, meter: Meter) -> Replicas:
    size, machines, sample = len(current.solution), lines[0].machines, lines[0].free
    if lines[0].extras or size * machines * LANES * sample.itemsize > _MOST_BYTES:
        return no_replicas()
    width = lanes.width(sample)
    bands, places = LANES // width, size + OVERHANG
    shops = tuple(
        ShopLanes(
            line=line,
            rows=zeros((bands, places, (machines + 4) * width), sample.dtype),
            heads=zeros((bands, machines * width), sample.dtype),
            folded=zeros((bands, len(line.goals) * width), line.sums.dtype),
            tails=zeros((bands, places, machines * width), sample.dtype),
            by_tails=all(goal.fold == layout.MAKESPAN for goal in line.goals),
            spare=zeros((machines + 3) * width, sample.dtype),
            visited=zeros(size, np.int64),
        )
        for line in lines
    )
    proposal = new_proposal(size, len(current.costs) - 1)
    state = FlowShopReplicas(current=current, meter=meter, proposal=proposal, shops=shops)
    return new_replicas(state, proposal, load, fetch, score, accept)


@compiled
def load(state: FlowShopReplicas, lane: int) -> int:
    solution = state.current.solution
    for index in range(len(state.shops)):
        shop = state.shops[index]
        line, width = shop.line, lanes.width(shop.rows)
        extra = line.machines * width + lane % width
        for place in range(len(solution)):
            row, job = shop.rows[lane // width, place], solution[place]
            for machine in range(line.machines):
                row[machine * width + lane % width] = line.jobs[job, 2 * machine]
            row[extra + _DUE * width] = layout.entry(line, job, layout.DUE)
            row[extra + _WEIGHT * width] = layout.entry(line, job, layout.WEIGHT)
            row[extra + _JOB * width] = job
        shop.heads_at = shop.tails_from = len(solution)
        state.meter.work += len(solution) * line.machines * 2
    return 0


@compiled
def fetch(state: FlowShopReplicas, lane: int) -> int:
    shop, solution = state.shops[0], state.current.solution
    width = lanes.width(shop.rows)
    rows, column = shop.rows[lane // width], (shop.line.machines + _JOB) * width + lane % width
    for place in range(len(solution)):
        solution[place] = rows[state.proposal.sources[place], column]
    state.meter.work += 2 * len(solution)
    return 0


@compiled
def score(state: FlowShopReplicas) -> int:
    proposal, size = state.proposal, len(state.current.solution)
    first = proposal.first
    for index in range(len(state.shops)):
        shop = state.shops[index]
        stop = proposal.last + 1 if shop.by_tails else size
        stop = min(stop + (first - stop) % TILE, size)
        for band in range(len(shop.rows)):
            _advance_heads(shop, band, first)
            if stop < size:
                _extend_tails(shop, band, stop)
            _score_band(shop, proposal, band, stop)
        steps = stop - first + (first - shop.heads_at if first >= shop.heads_at else first)
        if stop < size:
            steps += max(0, shop.tails_from - stop) + 1
            shop.tails_from = min(shop.tails_from, stop)
        shop.heads_at = first
        state.meter.work += steps * (shop.line.machines + 3) * 3 // 4 + 20
    return 0


@compiled
def accept(state: FlowShopReplicas, taken: int) -> int:
    proposal = state.proposal
    for index in range(len(state.shops)):
        shop = state.shops[index]
        width, moved = lanes.width(shop.rows), 0
        for band in range(len(shop.rows)):
            bits = taken >> band * width & (1 << width) - 1
            if bits:
                _rearrange(shop, proposal, shop.rows[band], lanes.mask(shop.rows, bits))
        for place in range(proposal.first, proposal.last + 1):
            moved += proposal.sources[place] != place
        shop.tails_from = max(shop.tails_from, proposal.last + 1)
        state.meter.work += moved * (shop.line.machines + 3) * 3 // 2 + 20
    return 0


@inlined
def _rearrange(shop: ShopLanes, proposal: Proposal, rows: Array, mask: Lanes) -> None:
    """Follow each cycle of the proposal, so that a row is written once."""
    width, spare = lanes.width(rows), shop.spare
    shop.visit += 1
    for start in range(proposal.first, proposal.last + 1):
        if proposal.sources[start] == start or shop.visited[start] == shop.visit:
            continue
        for at in range(0, len(spare), width):
            lanes.store(spare, at, lanes.load(rows[start], at))
        place = start
        while shop.visited[place] != shop.visit:
            shop.visited[place] = shop.visit
            row, place = rows[place], proposal.sources[place]
            coming = spare if place == start else rows[place]
            for at in range(0, len(spare), width):
                lanes.store(row, at, lanes.where(mask, lanes.load(coming, at), lanes.load(row, at)))


@inlined
def _advance_heads(shop: ShopLanes, band: int, upto: int) -> None:
    line, width, heads = shop.line, lanes.width(shop.rows), shop.heads[band]
    start = shop.heads_at
    if upto < start:
        start = 0
        for at in range(len(heads)):
            heads[at] = line.heads[0, 0]
        for at in range(len(shop.folded[band])):
            shop.folded[band, at] = 0
    for place in range(start, upto):
        row, end = shop.rows[band, place], lanes.splat(heads, 0)
        for at in range(0, len(heads), width):
            end = lanes.maximum(end, lanes.load(heads, at)) + lanes.load(row, at)
            lanes.store(heads, at, end)
        for index in range(len(line.goals)):
            goal = line.goals[index]
            if goal.fold != layout.MAKESPAN:
                total = lanes.load_like(shop.folded[band], index * width, end)
                total = _fold(line, goal, goal.fold, row, end, total)
                lanes.store(shop.folded[band], index * width, total)


@inlined
def _extend_tails(shop: ShopLanes, band: int, downto: int) -> None:
    width = lanes.width(shop.rows)
    for place in range(shop.tails_from - 1, downto - 1, -1):
        row, here, after = (
            shop.rows[band, place],
            shop.tails[band, place],
            shop.tails[band, place + 1],
        )
        left = lanes.splat(row, 0)
        for at in range(len(here) - width, -1, -width):
            left = lanes.maximum(left, lanes.load(after, at)) + lanes.load(row, at)
            lanes.store(here, at, left)


@inlined
def _score_band(shop: ShopLanes, proposal: Proposal, band: int, stop: int) -> None:
    line, width, rows, sources = (
        shop.line,
        lanes.width(shop.rows),
        shop.rows[band],
        proposal.sources,
    )
    free, d = shop.heads[band], lanes.splat(rows, 0)
    for place in range(proposal.first, stop, TILE):
        row0, row1 = rows[sources[place]], rows[sources[place + 1]]
        row2, row3 = rows[sources[place + 2]], rows[sources[place + 3]]
        a = b = c = d = lanes.splat(rows, 0)
        for at in range(0, line.machines * width, width):
            a = lanes.maximum(a, lanes.load(free, at)) + lanes.load(row0, at)
            b = lanes.maximum(b, a) + lanes.load(row1, at)
            c = lanes.maximum(c, b) + lanes.load(row2, at)
            d = lanes.maximum(d, c) + lanes.load(row3, at)
            lanes.store(line.free, at, d)
        free = line.free
        lanes.store(line.ends, place * width, a)
        lanes.store(line.ends, (place + 1) * width, b)
        lanes.store(line.ends, (place + 2) * width, c)
        lanes.store(line.ends, (place + 3) * width, d)
    for at in range(0, line.machines * width * shop.by_tails, width):
        d = lanes.maximum(d, lanes.load(free, at) + lanes.load(shop.tails[band, stop], at))

    for index in range(len(line.goals)):
        goal = line.goals[index]
        scores = proposal.scores[goal.row]
        if goal.fold == layout.MAKESPAN:
            lanes.store(scores, band * width, lanes.convert(d, scores) + goal.constant)
            continue
        total = lanes.load_like(shop.folded[band], index * width, d)
        if goal.fold == layout.SUM:  # the common fold gets its own loop
            total = _fold_ends(line, goal, layout.SUM, rows, proposal, total)
        else:
            total = _fold_ends(line, goal, goal.fold, rows, proposal, total)
        lanes.store(scores, band * width, lanes.convert(total, scores) + goal.constant)


@inlined
def _fold_ends(
    line: Line, goal: Goal, fold: int, rows: Array, proposal: Proposal, total: Lanes
) -> Lanes:
    for place in range(proposal.first, len(rows) - OVERHANG):
        end = lanes.load(line.ends, place * lanes.width(rows))
        total = _fold(line, goal, fold, rows[proposal.sources[place]], end, total)
    return total


@inlined
def _fold(line: Line, goal: Goal, fold: int, row: Array, end: Lanes, total: Lanes) -> Lanes:
    width = lanes.width(row)
    due = lanes.load(row, (line.machines + (_DUE if goal.column == layout.DUE else _START)) * width)
    weight = lanes.load(row, (line.machines + _WEIGHT) * width)
    return fold_late(fold, total, lanes.maximum(end, due) - due, weight, line.sums)
