"""The scale of the front, and an estimate of the hypervolume that new points add to it.

Rays go out from the reference point in fixed directions. The hypervolume is proportional to the
mean of (how far a ray runs inside the dominated region) to the power of the number of objectives
(Deng and Zhang, 2019). That costs O(rays) a point, for any number of objectives.
"""

import numpy as np

from hbmols.native import lanes
from hbmols.native.state import Array, State, aligned, compiled, zeros
from hbmols.search import tree as boxes
from hbmols.search.archive import Archive

_RAYS = 256
# The typical step of a cost that no move has changed yet.
UNKNOWN = 1e-100


class Estimate(State):
    ranges: Array  # [objective]: of the front, plus a typical move's change
    steps: Array  # [objective or violation]: a typical move's change
    reference: Array
    extents: Array  # [objective]: `ranges` when the reference was set
    slowness: Array  # [objective, ray]: 1 / the ray's direction
    lengths: Array  # [ray]
    reached: Array  # scratch: one vector
    gained: float  # in all, in units of the box between the reference and the best values


def new_estimate(objectives: int) -> Estimate:
    directions = abs(np.random.default_rng(0).standard_normal((objectives, _RAYS))) + 1e-3
    # Rounding hides the last bits, in which NumPy's builds differ.
    slowness = (np.linalg.norm(directions, axis=0) / directions).round(4)
    return Estimate(
        ranges=aligned(np.ones(objectives), np.float64),
        steps=aligned(np.full(objectives + 1, UNKNOWN), np.float64),
        reference=zeros(objectives),
        extents=aligned(np.full(objectives, 1e-100), np.float64),
        slowness=aligned(slowness, np.float64),
        lengths=aligned(np.full(_RAYS, 1e300), np.float64),
        reached=zeros(8),
    )


@compiled
def survey(estimate: Estimate, archive: Archive) -> None:
    """Take the front's ranges, and measure it anew if it has moved far."""
    moved = False
    for k in range(len(estimate.ranges)):
        low, high = boxes.extent(archive.tree, archive.tree.root, k)
        estimate.ranges[k] = max(high - low, 0.0) + estimate.steps[k]
        if estimate.ranges[k] <= UNKNOWN:
            estimate.ranges[k] = 1.0
        moved |= abs(high + estimate.ranges[k] - estimate.reference[k]) > 0.3 * estimate.ranges[k]
        moved |= abs(estimate.ranges[k] - estimate.extents[k]) > 0.3 * estimate.ranges[k]
    if moved and archive.size:
        for k in range(len(estimate.ranges)):
            estimate.extents[k] = estimate.ranges[k]
            high = boxes.extent(archive.tree, archive.tree.root, k)[1]
            estimate.reference[k] = high + estimate.ranges[k]
        for ray in range(len(estimate.lengths)):
            estimate.lengths[ray] = 0.0
        gained = estimate.gained
        for place in range(archive.size):
            record(estimate, archive.costs[archive.members[place]])
        estimate.gained = gained
        archive.meter.work += 25 * len(estimate.ranges) * archive.size


@compiled
def typical_step(estimate: Estimate, weights: Array) -> float:
    """How much a move typically changes the weighted sum."""
    step = 0.0
    for k in range(len(estimate.ranges)):
        step += weights[k] * estimate.steps[k]
    return step if step else 1.0


@compiled
def record(estimate: Estimate, costs: Array) -> None:
    """Count what a point adds to the hypervolume."""
    objectives = len(estimate.ranges)
    for at in range(0, len(estimate.lengths), lanes.width(estimate.lengths)):
        length = lanes.splat(estimate.lengths, 1e6)
        for k in range(objectives):
            room = (estimate.reference[k] - costs[k]) * (0.5 / estimate.extents[k])
            length = lanes.minimum(length, lanes.load(estimate.slowness[k], at) * room)
        longer = lanes.bits(length > lanes.load(estimate.lengths, at))
        if longer:
            lanes.store(estimate.reached, 0, length)
        while longer:
            lane = lanes.lowest_bit(longer)
            longer &= longer - 1
            before = after = 1.0
            for _ in range(objectives):
                before, after = before * estimate.lengths[at + lane], after * estimate.reached[lane]
            estimate.gained += (after - before) / len(estimate.lengths)
            estimate.lengths[at + lane] = estimate.reached[lane]
