"""The first solutions of a search: ready-made, or built by greedy insertion."""

from hbmols.native import lanes
from hbmols.native.state import compiled, inlined
from hbmols.problems import kernel as contract
from hbmols.problems.meter import elapsed, spent
from hbmols.search.auto import search_state
from hbmols.search.auto.feasibility import find_feasible
from hbmols.search.auto.search_state import SearchState
from hbmols.search.auto.tuning import PLAN


@inlined
def construct(search: SearchState) -> bool:
    """Returns whether the start is *warm*: the user's solutions cover the ready-made ones."""
    kernel, additions = search.kernel, search.archive.additions
    _try_starts(search)
    warm = search.archive.size > 0 and search.archive.additions == additions
    find_feasible(search, PLAN.feasibility)
    search_state.measure_steps(search, 1.0)
    if warm and kernel.beam.share:
        return True
    share = PLAN.greedy_before_beams if kernel.beam.share else 1.0
    for objective in range(kernel.objectives * kernel.buildable):
        _insert_greedily(search, objective, share * (0.5 + 0.4 * objective / kernel.objectives))
    return warm


@compiled
def _try_starts(search: SearchState) -> None:
    """Evaluate the problem's own starts as they are or, if it has none, a random solution."""
    kernel = search.kernel
    for start in range(max(1, len(kernel.starts))):
        if len(kernel.starts):
            lanes.copy(kernel.starts[start], kernel.current.solution)
        else:
            contract.randomise(kernel)
        contract.evaluate(kernel)
        search_state.offer_current(search)
        if spent(kernel.meter):
            return


@compiled
def _insert_greedily(search: SearchState, objective: int, until: float) -> None:
    """Insert the items one by one, each at its best place so far (Nawaz, Enscore and Ham, 1983).

    This is the construction step of iterated greedy. When the budget runs out at `until`, the
    remaining items keep the order of the start.
    """
    kernel = search.kernel
    current, block, size = kernel.current, kernel.block, len(kernel.current.solution)
    lanes.copy(kernel.starts[objective], current.solution)
    current.focus = objective
    for length in range(2, size + 1):
        if spent(kernel.meter) or elapsed(kernel.meter) > until:
            break
        current.length = length
        lanes.call(kernel.reset, 1, 0, 0)
        search_state.look(kernel, 0, length - 1, 0)
        best, least = -1, current.costs[objective]
        for lane in range(block.size):
            if block.scores[objective, lane] < least:
                best, least = lane, block.scores[objective, lane]
        if best >= 0:
            contract.step_to(kernel, best)
    search_state.leave_focus(search)
