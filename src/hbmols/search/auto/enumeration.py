"""Trying every solution, which proves the front exact."""

from hbmols.native import lanes
from hbmols.native.state import compiled
from hbmols.problems import kernel as contract
from hbmols.problems.meter import spent
from hbmols.search.auto import search_state
from hbmols.search.auto.search_state import SearchState


@compiled
def enumerate_all(search: SearchState) -> bool:
    """Evaluate every solution. Returns whether the budget was enough."""
    kernel = search.kernel
    lanes.call(kernel.advance, 1, 0, 0)
    while not spent(kernel.meter):
        contract.evaluate(kernel)
        search_state.offer_current(search)
        if not lanes.call(kernel.advance, 0, 0, 0):
            return True
    return False
