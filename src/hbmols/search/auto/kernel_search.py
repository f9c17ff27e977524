"""Runs a kernel's own local search on one weighted sum after another."""

import math

from hbmols.native import lanes
from hbmols.native.chance import log, uniform
from hbmols.native.state import Array, Routine, State, compiled, inlined, zeros
from hbmols.problems import kernel as contract
from hbmols.problems.local_search import WORK_OF_A_MOVE, work_in_budget
from hbmols.problems.meter import elapsed, spent
from hbmols.search import tree as boxes
from hbmols.search.auto import hypervolume_estimate, search_state
from hbmols.search.auto.pareto_local_search import pareto_local_search
from hbmols.search.auto.search_state import MARGIN, SearchState

_OPENING_SHARE, _PARETO_SHARE = 0.04, 0.05
# For each objective but one: the fewest and the most runs, and by what the root of the moves that
# the budget has for each anchor is divided, to give how many more than the fewest.
_FEWEST_RUNS, _MOST_RUNS, _RUN_LENGTH = 3, 40.0, 40
# An objective's scale is the front's range, but at least this share of its best value.
_LEAST_RANGE = 0.15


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
    """Spend the budget on directions all over the front, each followed by Pareto local search."""
    search, kernel, meter = state.search, state.search.kernel, state.search.kernel.meter
    sweeps = work_in_budget(meter) / WORK_OF_A_MOVE / len(kernel.basic_scans)
    each = min(_MOST_RUNS, _FEWEST_RUNS + math.sqrt(sweeps) / _RUN_LENGTH)
    runs = max(1, int(each * (kernel.objectives - 1)))
    exploring = _PARETO_SHARE * (kernel.objectives > 1)
    for run in range(runs):
        if spent(meter):
            return
        _aim(state, run)
        share = (1 - elapsed(meter)) / (runs - run)
        _improve(state, (1 - exploring) * share)
        pareto_local_search(search, exploring * share)


@compiled
def open_kernel_search(state: KernelSearch) -> None:
    """Short runs give the front its scale, and the user something to stop at."""
    objectives = state.search.kernel.objectives
    for run in range(2 * objectives):
        if not spent(state.search.kernel.meter):
            _aim(state, run % objectives)
            _improve(state, _OPENING_SHARE / (2 * objectives))


@inlined
def _aim(state: KernelSearch, run: int) -> None:
    """Each objective nearly alone, and then between them."""
    direction = state.direction
    if run < len(direction):
        for k in range(len(direction)):
            direction[k] = 1.0 if k == run else 0.05
    elif len(direction) == 2:
        share = (0.5 + 0.618034 * (run - 2)) % 1.0  # the golden ratio spreads any number evenly
        direction[0], direction[1] = share + 0.05, 1.05 - share
    else:
        total = 0.0
        for k in range(len(direction)):
            direction[k] = 0.1 - log(uniform(state.search.kernel.rng))
            total += direction[k]
        for k in range(len(direction)):
            direction[k] /= total


@compiled
def _improve(state: KernelSearch, share: float) -> None:
    """Run it from the archive's best for the direction."""
    search = state.search
    kernel, archive, local = search.kernel, search.archive, search.kernel.local_search
    hypervolume_estimate.survey(search.estimate, archive)
    for k in range(kernel.objectives):
        least = boxes.extent(archive.tree, archive.tree.root, k)[0]
        local.weights[k] = state.direction[k] / max(
            search.estimate.ranges[k], _LEAST_RANGE * abs(least)
        )
    best = boxes.cheapest(archive.tree, local.weights)
    contract.go_to(kernel, archive.solutions[best], archive.costs[best])
    local.until, local.threshold = elapsed(kernel.meter) + share, MARGIN
    for k in range(kernel.objectives):
        local.threshold += local.weights[k] * archive.costs[best, k]
    lanes.call(kernel.improve, 0, 0, 0)
