"""Values that no order of a flow shop's jobs can beat."""

import numpy as np

from hbmols.problems.shop import bounds
from hbmols.problems.shop.flow.flow_data import FlowData


def lower_bounds(shop: FlowData, kinds: list[str]) -> dict[str, int]:
    """For each of these objectives, in ticks."""
    (count, machines), times = shop.times.shape, shop.times
    ends = np.maximum(shop.release, 0)[:, np.newaxis] + np.cumsum(times, axis=1)
    heads, tails = ends - times, ends[:, -1:] - ends
    spans = heads.min(axis=0) + times.sum(axis=0) + tails.min(axis=0)
    jobs, entering = np.arange(count), bounds.entering_times(shop.changeovers)
    loads = [
        bounds.Load([None], entering, jobs, jobs, heads[:, one], times[:, one], tails[:, one])
        for one in np.argsort(-spans, kind="stable")[: bounds.MOST_VISITS // count + 1].tolist()
    ]
    relaxed = bounds.Relaxation(shop, ends[:, -1], loads, np.zeros(count, np.int64))
    changing = machines * bounds.least_changeovers(loads[0], shop.family)
    return {kind: changing if kind == "changeover" else relaxed.bound(kind) for kind in kinds}
