"""Exact exclusive hypervolume contributions, for any number of objectives.

The objective space is tiled by boxes that no member dominates (free), and boxes that exactly one
does (its own). A newcomer's contribution is its share of the free boxes, and each member loses
what the newcomer covers of its own. So one tiling serves all the neighbours that a visit tries,
at O(boxes) each, in vectors. Boxes reach to infinity, so the reference point can move.
"""

import numpy as np

from hbmols.native import lanes
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems.kernel import PADDING, VOID
from hbmols.problems.meter import Meter, spent

FREE = -1
_BOXES = 8192


class Tiling(State):
    meter: Meter
    low: Array  # [objective, box]
    high: Array
    owner: Array  # [box]: a member, or FREE
    count: int
    # Whether the boxes are the whole tiling. One that does not fit is measured as it is made.
    whole: bool
    reference: Array
    totals: Array  # [1 + owner]: the volumes that `_measure` has added up
    volumes: Array  # scratch: one vector

    # The regions that are still to be cut, each with the members that reach into it.
    region_low: Array  # [region, objective]
    region_high: Array
    region_owner: Array
    region_depth: Array
    reaching: Array  # [depth, index]
    reaching_count: Array  # [depth]
    corner: Array  # scratch: a point


def new_tiling(meter: Meter, objectives: int, points: int, boxes: int = _BOXES) -> Tiling:
    regions = (points + 1) * (objectives + 1)
    return Tiling(
        meter=meter,
        low=zeros((objectives, boxes + PADDING)),
        high=zeros((objectives, boxes + PADDING)),
        owner=zeros(boxes, np.int32),
        reference=zeros(objectives),
        totals=zeros(points + 1),
        volumes=zeros(PADDING),
        region_low=zeros((regions, objectives)),
        region_high=zeros((regions, objectives)),
        region_owner=zeros(regions, np.int32),
        region_depth=zeros(regions, np.int32),
        reaching=zeros((points + 2, points), np.int32),
        reaching_count=zeros(points + 2, np.int32),
        corner=zeros(objectives),
    )


@compiled
def tile(tiling: Tiling, points: Array, count: int) -> None:
    """Tile the space for the first `count` rows of `points`, of which none dominates another.

    Afterwards `totals[1 + i]` is the contribution of point i, up to `reference`.
    """
    objectives = len(tiling.reference)
    tiling.count, tiling.whole = 0, True
    _clear_totals(tiling)
    for k in range(objectives):
        tiling.region_low[0, k], tiling.region_high[0, k] = -VOID, VOID
    for point in range(count):
        tiling.reaching[0, point] = point
    tiling.reaching_count[0], tiling.region_owner[0], tiling.region_depth[0] = count, FREE, 0
    top = 1
    while top:
        top = _cut(tiling, points, top - 1)
        if tiling.count == len(tiling.owner):
            _measure(tiling, tiling.corner, False)
            tiling.count, tiling.whole = 0, False
            if spent(tiling.meter):
                return
    _measure(tiling, tiling.corner, False)


@compiled
def measure(tiling: Tiling, corner: Array, clipped: bool) -> None:
    """Set `totals` to the volume of each owner's boxes: all of it, or what `corner` dominates."""
    _clear_totals(tiling)
    _measure(tiling, corner, clipped)


@inlined
def _clear_totals(tiling: Tiling) -> None:
    for owner in range(len(tiling.totals)):
        tiling.totals[owner] = 0.0


@compiled
def _measure(tiling: Tiling, corner: Array, clipped: bool) -> None:
    width = lanes.width(tiling.low)
    for first in range(0, tiling.count, width):
        volume = lanes.splat(tiling.low, 1.0)
        for k in range(len(tiling.reference)):
            low = lanes.maximum(lanes.load(tiling.low[k], first), corner[k] if clipped else -VOID)
            high = lanes.minimum(lanes.load(tiling.high[k], first), tiling.reference[k])
            volume *= lanes.maximum(high - low, 0.0)
        # Few boxes are hit. Adding them one by one keeps the sums the same at every width.
        hit = lanes.bits(volume > 0.0) & ((1 << min(width, tiling.count - first)) - 1)
        lanes.store(tiling.volumes, 0, volume)
        while hit:
            lane = lanes.lowest_bit(hit)
            hit &= hit - 1
            tiling.totals[1 + tiling.owner[first + lane]] += tiling.volumes[lane]
    tiling.meter.work += tiling.count * len(tiling.reference) // 8 + 20


@inlined
def _cut(tiling: Tiling, points: Array, region: int) -> int:
    """Turn the top region into a box, or into smaller regions. Returns how many regions remain."""
    objectives, depth = len(tiling.reference), tiling.region_depth[region]
    low, high = tiling.region_low[region], tiling.region_high[region]
    owner, pivot, largest, left = tiling.region_owner[region], FREE, -1.0, 0
    tiling.meter.work += (tiling.reaching_count[depth] + 3) * objectives
    for index in range(tiling.reaching_count[depth]):
        point = tiling.reaching[depth, index]
        reaches, covers, overlap = True, True, 1.0
        for k in range(objectives):
            reaches &= points[point, k] < high[k]
            covers &= points[point, k] <= low[k]
            overlap *= min(high[k], tiling.reference[k]) - max(points[point, k], low[k])
        if covers:
            if owner != FREE:
                return region
            owner = point
        elif reaches:
            tiling.reaching[depth + 1, left] = point
            left += 1
            if pivot == FREE or overlap > largest:
                pivot, largest = point, overlap
    if not left:
        for k in range(objectives):
            tiling.low[k, tiling.count], tiling.high[k, tiling.count] = low[k], high[k]
        tiling.owner[tiling.count] = owner
        tiling.count += 1
        return region

    # Peel off a slab for each objective in which the pivot is inside. What is left, it covers.
    tiling.reaching_count[depth + 1] = left
    tiling.region_owner[region], tiling.region_depth[region] = owner, depth + 1
    for k in range(objectives):
        if points[pivot, k] > tiling.region_low[region, k]:
            for axis in range(objectives):
                tiling.region_low[region + 1, axis] = tiling.region_low[region, axis]
                tiling.region_high[region + 1, axis] = tiling.region_high[region, axis]
            tiling.region_high[region, k] = tiling.region_low[region + 1, k] = points[pivot, k]
            region += 1
            tiling.region_owner[region], tiling.region_depth[region] = owner, depth + 1
    return region + (owner == FREE)
