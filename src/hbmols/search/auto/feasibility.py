"""The way to a first feasible solution: iterated descent on the violation alone."""

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import below, pick
from hbmols.native.state import compiled, inlined
from hbmols.problems import kernel as contract
from hbmols.problems.kernel import VOID
from hbmols.problems.meter import elapsed, spent
from hbmols.problems.parts import FIRST, HIGHEST
from hbmols.search.auto import search_state
from hbmols.search.auto.search_state import SearchState
from hbmols.search.auto.tuning import PLAN


@compiled
def find_feasible(search: SearchState, share: float) -> None:
    """Until the archive has a point, for that share of the budget at most."""
    kernel, current = search.kernel, search.kernel.current
    until = elapsed(kernel.meter) + share
    while not search.archive.size and not spent(kernel.meter):
        search.descents += 1
        if not search_state.has_start(search):
            # With nothing to steer by, all or nothing is the likeliest to be possible.
            search.blind_starts += 1
            if search.blind_starts <= HIGHEST:
                lanes.call(kernel.advance, FIRST if search.blind_starts == 1 else HIGHEST, 0, 0)
            else:
                contract.randomise(kernel)
        elif search.descents % PLAN.restart:
            lanes.copy(current.nearest, current.solution)
            contract.shake(kernel, below(kernel.rng, 4))
        else:
            contract.randomise(kernel)
        contract.evaluate(kernel)
        search_state.offer_current(search)
        if current.costs[kernel.objectives] < np.inf:
            _descend(search)
        if elapsed(kernel.meter) > until:
            return


@inlined
def _descend(search: SearchState) -> None:
    """Take the first neighbour that is no worse, so that a plateau is crossed."""
    kernel, block, violation = search.kernel, search.kernel.block, search.kernel.objectives
    idle = 0
    while idle < PLAN.patience * kernel.neighbours and not search.archive.size:
        if spent(kernel.meter):
            return
        which = pick(kernel.rng, kernel.shares)
        anchor = contract.random_anchor(kernel, which)
        search_state.look(kernel, which, anchor, below(kernel.rng, kernel.blocks[which]))
        idle += max(1, block.count)
        for lane in range(block.size):
            change = block.scores[violation, lane] - kernel.current.costs[violation]
            if block.scores[0, lane] != VOID and change <= 0:
                idle *= change == 0
                contract.step_to(kernel, lane)
                search_state.offer_current(search)
                break
