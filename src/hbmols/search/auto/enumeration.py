"""Trying every solution, which proves the front exact."""

from hbmols.native import lanes
from hbmols.native.state import compiled
from hbmols.problems import kernel as contract
from hbmols.problems.meter import spent
from hbmols.problems.parts import FIRST
from hbmols.search.auto import search_state
from hbmols.search.auto.search_state import SearchState
from hbmols.search.auto.tuning import PLAN


@compiled
def enumerate_all(search: SearchState) -> bool:
    """Evaluate every solution, unless that falls behind the clock. Returns whether it ended."""
    kernel, meter = search.kernel, search.kernel.meter
    lanes.call(kernel.advance, FIRST, 0, 0)
    done, began = 0, meter.share
    while not spent(meter):
        gone = meter.share - began
        if gone > PLAN.enumeration_trial and done / kernel.solutions < gone / (1 - began):
            return False
        done += 1
        contract.evaluate(kernel)
        search_state.offer_current(search)
        if not lanes.call(kernel.advance, 0, 0, 0):
            return True
    return False
