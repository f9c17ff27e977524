"""Runs a kernel's own local search on one weighted sum after another."""

from hbmols.native import lanes
from hbmols.native.state import Array, Routine, State, compiled, zeros
from hbmols.problems import kernel as contract
from hbmols.problems.meter import elapsed, spent
from hbmols.search import tree as boxes
from hbmols.search.auto import hypervolume_estimate, search_state
from hbmols.search.auto.search_state import MARGIN, SearchState

_RUNS = 20


class KernelSearch(State):
    search: SearchState
    direction: Array
    # What the kernel calls back. They are held here so that they are linked.
    covered: Routine
    keep: Routine


def new_kernel_search(search: SearchState) -> KernelSearch:
    local = search.kernel.local_search
    return KernelSearch(
        search=search,
        direction=zeros(search.kernel.objectives),
        covered=local.covered.bind(current_is_covered, search),
        keep=local.keep.bind(keep_current, search),
    )


@compiled
def current_is_covered(search: SearchState) -> int:
    return not search_state.is_new(search, search.kernel.current.costs)


@compiled
def keep_current(search: SearchState) -> int:
    search_state.keep(search, search.kernel.current.costs, search.kernel.current.solution)
    return 0


@compiled
def run_kernel_search(state: KernelSearch) -> None:
    """Until the budget is spent, improve the archive's best for a random direction."""
    search = state.search
    kernel, archive, local = search.kernel, search.archive, search.kernel.local_search
    while not spent(kernel.meter):
        search_state.draw_direction(search, state.direction)
        hypervolume_estimate.survey(search.estimate, archive)
        for k in range(kernel.objectives):
            local.weights[k] = state.direction[k] / search.estimate.ranges[k]
        best = boxes.cheapest(archive.tree, local.weights)
        contract.go_to(kernel, archive.solutions[best], archive.costs[best])
        local.until, local.threshold = elapsed(kernel.meter) + 1 / _RUNS, MARGIN
        for k in range(kernel.objectives):
            local.threshold += local.weights[k] * archive.costs[best, k]
        lanes.call(kernel.improve, 0, 0, 0)
