"""Random neighbours in the paper's neighbourhood, drawn outside the compiled loop."""

from collections.abc import Sequence

import numpy as np

from hbmols.native.chance import Rng
from hbmols.native.state import Array
from hbmols.problems import moves
from hbmols.problems.parts import Part, new_parts, propose, scans_of


def basic_neighbours(
    parts: Sequence[Part], solution: Array, count: int, rng: np.random.Generator
) -> Array:
    """Up to `count` distinct ones, a row each."""
    state = new_parts(parts, solution, Rng(counter=0))
    scans = {scan.anchors: (style, scan.blocks) for style, scan in reversed(scans_of(parts))}
    listed = [
        (style, anchor, blocks)
        for anchors, (style, blocks) in scans.items()
        for anchor in anchors or ()
    ]
    ends = np.cumsum([blocks for _, _, blocks in listed])
    rows = [solution]
    for drawn in rng.choice(ends[-1], min(count, ends[-1]), replace=False).tolist():
        at = int(np.searchsorted(ends, drawn, "right"))
        style, anchor, _ = listed[at]
        kind, target, exists = propose(state, style, anchor, int(ends[at]) - 1 - drawn)
        if exists:
            rows.append(solution.copy())
            moves.perform(rows[-1], kind, anchor, int(target))
    return np.array(rows)[1:]
