"""The flow shop's replicas. A cell of the schedule costs a maximum and an addition for all.

That holds with changeovers too, which are an *offset* to the clock, as in `block_scores`.
"""

import numpy as np

from hbmols.native import lanes
from hbmols.native.lanes import Lanes
from hbmols.native.state import Array, State, compiled, inlined, zeros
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
from hbmols.problems.shop.flow import layout
from hbmols.problems.shop.flow.block_scores import TILE
from hbmols.problems.shop.flow.layout import Line, Measure, fold_late

# The columns that follow a job's times. _START is 0 for every job, and a plain shop has no more.
_DUE, _WEIGHT, _JOB, _START, _RELEASE, _FAMILY = range(6)
# Larger shops fall out of the processor's cache, and no budget takes all their lanes far.
_MOST_BYTES = 2**21


class ShopLanes(State):
    """One shop in every lane. A *band* is as many lanes as fill a vector; a row is of vectors."""

    line: Line
    rows: Array  # [band, place, column]; rows past the order's end are null jobs
    # [band, entry]: the changeover before each place, then those that the proposal makes anew.
    setups: Array
    entries: Array  # [place]: which entry holds the changeover there, in the proposal
    heads: Array  # [band, machine]: when it is free for the place `heads_at`; then the offset
    folded: Array  # [band, measure]: its value over the places before that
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
    size = len(current.solution)
    if size * lines[0].machines * LANES * lines[0].free.itemsize > _MOST_BYTES:
        return no_replicas()
    proposal = new_proposal(size, len(current.costs) - 1)
    shops = tuple(_new_lanes(line, size) for line in lines)
    state = FlowShopReplicas(current=current, meter=meter, proposal=proposal, shops=shops)
    return new_replicas(state, proposal, load, fetch, score, accept)


def _new_lanes(line: Line, size: int) -> ShopLanes:
    machines, dtype, width = line.machines, line.free.dtype, lanes.width(line.free)
    bands, places = LANES // width, size + OVERHANG
    columns = machines + (_FAMILY if line.extras else _START) + 1
    rows = zeros((bands, places, columns * width), dtype)
    rows[:, size:, (machines + _FAMILY) * width :] = line.families - 1
    return ShopLanes(
        line=line,
        rows=rows,
        setups=zeros((bands, 2 * places * width * line.extras), dtype),
        entries=zeros(places, np.int32),
        heads=zeros((bands, (machines + 1) * width), dtype),
        folded=zeros((bands, len(line.measures) * width), line.sums.dtype),
        tails=zeros((bands, places, machines * width), dtype),
        by_tails=not line.extras and all(one.fold == layout.MAKESPAN for one in line.measures),
        spare=zeros((columns - (not line.extras)) * width, dtype),
        visited=zeros(size, np.int64),
    )


@compiled
def load(state: FlowShopReplicas, lane: int) -> int:
    solution = state.current.solution
    for index in range(len(state.shops)):
        shop = state.shops[index]
        line, width, before = shop.line, lanes.width(shop.rows), len(solution)
        band, extra = lane // width, line.machines * width + lane % width
        for place in range(len(solution)):
            row, job = shop.rows[band, place], solution[place]
            for machine in range(line.machines):
                row[machine * width + lane % width] = line.jobs[job, 2 * machine]
            row[extra + _DUE * width] = layout.entry(line, job, layout.DUE)
            row[extra + _WEIGHT * width] = layout.entry(line, job, layout.WEIGHT)
            row[extra + _JOB * width] = job
            if line.extras:
                row[extra + _RELEASE * width] = layout.entry(line, job, layout.RELEASE)
                row[extra + _FAMILY * width] = layout.entry(line, job, layout.FAMILY)
                shop.setups[band, place * width + lane % width] = layout.changeover(
                    line, before, job
                )
            before = job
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
        if shop.line.extras:
            _find_setups(shop, proposal)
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
        state.meter.work += steps * (shop.line.machines + 3) * 3 // 4 + 20 + 100 * shop.line.extras
    return 0


@compiled
def accept(state: FlowShopReplicas, taken: int) -> int:
    first, last = state.proposal.first, state.proposal.last
    sources = state.proposal.sources
    for index in range(len(state.shops)):
        shop = state.shops[index]
        width, moved = lanes.width(shop.rows), 0
        for band in range(len(shop.rows)):
            bits = taken >> band * width & (1 << width) - 1
            if bits:
                mask = lanes.mask(shop.rows, bits)
                moved += _rearrange(shop, sources, first, last, shop.rows[band], mask)
                if shop.line.extras:
                    _take_setups(shop.setups[band], shop.entries, first, last, mask)
        shop.tails_from = max(shop.tails_from, last + 1)
        state.meter.work += moved * (shop.line.machines + 3) + 20
    return 0


@inlined
def _rearrange(
    shop: ShopLanes, sources: Array, first: int, last: int, rows: Array, mask: Lanes
) -> int:
    """Follow each cycle of the proposal, so that a row is written once. Returns how many were."""
    width, spare, moved = lanes.width(rows), shop.spare, 0
    shop.visit += 1
    for start in range(first, last + 1):
        if sources[start] == start or shop.visited[start] == shop.visit:
            continue
        for at in range(0, len(spare), width):
            lanes.store(spare, at, lanes.load(rows[start], at))
        place = start
        while shop.visited[place] != shop.visit:
            shop.visited[place] = shop.visit
            row, place, moved = rows[place], sources[place], moved + 1
            coming = spare if place == start else rows[place]
            for at in range(0, len(spare), width):
                lanes.store(row, at, lanes.where(mask, lanes.load(coming, at), lanes.load(row, at)))
    return moved


@inlined
def _find_setups(shop: ShopLanes, proposal: Proposal) -> None:
    """Look up the changeovers only at *junctions*, where a job gets a new predecessor."""
    line, width, places = shop.line, lanes.width(shop.rows), len(shop.entries)
    sources, entries = proposal.sources, shop.entries
    lanes.copy(sources, entries)
    before, column = proposal.first - 1, (line.machines + _FAMILY) * width
    for place in range(proposal.first, proposal.last + 2):
        if sources[place] != before + 1 and line.changes_over:
            entries[place] = entry = places + place
            for band in range(len(shop.rows)):
                rows = shop.rows[band]
                earlier = lanes.load(rows[before if before >= 0 else places - 1], column)
                later = lanes.load(rows[sources[place]], column)
                setups = layout.changeovers_between(line, earlier, later)
                lanes.store(shop.setups[band], entry * width, setups)
        before = sources[place]


@inlined
def _take_setups(setups: Array, entries: Array, first: int, last: int, mask: Lanes) -> None:
    """All go by way of the later entries, since those that only move would overwrite each other."""
    width, places = lanes.width(setups), len(entries)
    for place in range(first, last + 2):
        lanes.store(setups, (places + place) * width, lanes.load(setups, entries[place] * width))
    for place in range(first, last + 2):
        new, old = lanes.load(setups, (places + place) * width), lanes.load(setups, place * width)
        lanes.store(setups, place * width, lanes.where(mask, new, old))


@inlined
def _arrival(shop: ShopLanes, row: Array, offset: Lanes) -> Lanes:
    """A job's release, on the clock that stops during changeovers."""
    if not shop.line.extras:
        return lanes.splat(row, 0)
    release = lanes.load(row, (shop.line.machines + _RELEASE) * lanes.width(row))
    return lanes.maximum(release, offset) - offset


@inlined
def _setup(shop: ShopLanes, band: int, entry: int) -> Lanes:
    if not shop.line.extras:
        return lanes.splat(shop.rows, 0)
    return lanes.load(shop.setups[band], entry * lanes.width(shop.rows))


@inlined
def _advance_heads(shop: ShopLanes, band: int, upto: int) -> None:
    line, width, heads = shop.line, lanes.width(shop.rows), shop.heads[band]
    start, span = shop.heads_at, line.machines * width
    if upto < start:
        start = 0
        for at in range(len(heads)):
            heads[at] = line.heads[0, 0] * (at < span)
        for at in range(len(shop.folded[band])):
            shop.folded[band, at] = 0
    offset = lanes.load(heads, span)
    for place in range(start, upto):
        offset += _setup(shop, band, place)
        row = shop.rows[band, place]
        end = _arrival(shop, row, offset)
        for at in range(0, span, width):
            end = lanes.maximum(end, lanes.load(heads, at)) + lanes.load(row, at)
            lanes.store(heads, at, end)
        for index in range(len(line.measures)):
            measure = line.measures[index]
            if measure.fold != layout.MAKESPAN and measure.fold != layout.CHANGEOVER:
                total = lanes.load_like(shop.folded[band], index * width, end)
                total = _fold(line, measure, measure.fold, row, end + offset, total)
                lanes.store(shop.folded[band], index * width, total)
    lanes.store(heads, span, offset)


@inlined
def _extend_tails(shop: ShopLanes, band: int, downto: int) -> None:
    width = lanes.width(shop.rows)
    for place in range(shop.tails_from - 1, downto - 1, -1):
        row, here = shop.rows[band, place], shop.tails[band, place]
        after = shop.tails[band, place + 1]
        left = lanes.splat(row, 0)
        for at in range(len(here) - width, -1, -width):
            left = lanes.maximum(left, lanes.load(after, at)) + lanes.load(row, at)
            lanes.store(here, at, left)


@inlined
def _time_band(shop: ShopLanes, proposal: Proposal, band: int, stop: int) -> Lanes:
    """Put the jobs' ends and the machines' in the line's scratch. Returns the last offset."""
    line, width, rows = shop.line, lanes.width(shop.rows), shop.rows[band]
    sources, entries, span = proposal.sources, shop.entries, line.machines * width
    free = shop.heads[band]
    offset3 = lanes.load(free, span) if line.extras else lanes.splat(rows, 0)
    for place in range(proposal.first, stop, TILE):
        row0, row1 = rows[sources[place]], rows[sources[place + 1]]
        row2, row3 = rows[sources[place + 2]], rows[sources[place + 3]]
        offset0 = offset3 + _setup(shop, band, entries[place])
        offset1 = offset0 + _setup(shop, band, entries[place + 1])
        offset2 = offset1 + _setup(shop, band, entries[place + 2])
        offset3 = offset2 + _setup(shop, band, entries[place + 3])
        a, b = _arrival(shop, row0, offset0), _arrival(shop, row1, offset1)
        c, d = _arrival(shop, row2, offset2), _arrival(shop, row3, offset3)
        for at in range(0, span, width):
            a = lanes.maximum(a, lanes.load(free, at)) + lanes.load(row0, at)
            b = lanes.maximum(b, a) + lanes.load(row1, at)
            c = lanes.maximum(c, b) + lanes.load(row2, at)
            d = lanes.maximum(d, c) + lanes.load(row3, at)
            lanes.store(line.free, at, d)
        free = line.free
        lanes.store(line.ends, place * width, a + offset0)
        lanes.store(line.ends, (place + 1) * width, b + offset1)
        lanes.store(line.ends, (place + 2) * width, c + offset2)
        lanes.store(line.ends, (place + 3) * width, d + offset3)
    return offset3


@inlined
def _score_band(shop: ShopLanes, proposal: Proposal, band: int, stop: int) -> None:
    line, width = shop.line, lanes.width(shop.rows)
    offset, span = _time_band(shop, proposal, band, stop), line.machines * width
    makespan = lanes.load(line.free, span - width) + offset
    for at in range(0, span * shop.by_tails, width):
        tail = lanes.load(shop.tails[band, stop], at)
        makespan = lanes.maximum(makespan, lanes.load(line.free, at) + tail)
    for index in range(len(line.measures)):
        measure = line.measures[index]
        scores = proposal.scores[measure.row]
        if measure.fold == layout.MAKESPAN:
            value = lanes.convert(makespan, scores)
        elif measure.fold == layout.CHANGEOVER:
            value = lanes.convert(offset, scores) * line.machines
        else:
            total = lanes.load_like(shop.folded[band], index * width, offset)
            if measure.fold == layout.SUM:  # the common fold gets its own loop
                total = _fold_ends(line, measure, layout.SUM, shop.rows[band], proposal, total)
            else:
                total = _fold_ends(line, measure, measure.fold, shop.rows[band], proposal, total)
            value = lanes.convert(total, scores)
        lanes.store(scores, band * width, value + measure.constant)


@inlined
def _fold_ends(
    line: Line, measure: Measure, fold: int, rows: Array, proposal: Proposal, total: Lanes
) -> Lanes:
    for place in range(proposal.first, len(rows) - OVERHANG):
        end = lanes.load(line.ends, place * lanes.width(rows))
        total = _fold(line, measure, fold, rows[proposal.sources[place]], end, total)
    return total


@inlined
def _fold(line: Line, measure: Measure, fold: int, row: Array, end: Lanes, total: Lanes) -> Lanes:
    width, column = lanes.width(row), _DUE if measure.column == layout.DUE else _START
    due = lanes.load(row, (line.machines + column) * width)
    weight = lanes.load(row, (line.machines + _WEIGHT) * width)
    return fold_late(fold, total, lanes.maximum(end, due) - due, weight, line.sums)
