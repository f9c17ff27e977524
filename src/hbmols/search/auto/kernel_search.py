"""Runs a kernel's own local search on one weighted sum after another."""

import math

from hbmols.native import lanes
from hbmols.native.state import Array, Routine, State, compiled, inlined, zeros
from hbmols.problems import kernel as contract
from hbmols.problems.local_search import WORK_OF_A_MOVE, work_in_budget
from hbmols.problems.meter import elapsed, spent
from hbmols.search import tree as boxes
from hbmols.search.auto import hypervolume_estimate, search_state
from hbmols.search.auto.pareto_local_search import pareto_local_search
from hbmols.search.auto.search_state import SearchState
from hbmols.search.auto.tuning import KERNEL_RUNS, PLAN
from hbmols.search.directions import aim_at, draw_direction


class KernelSearch(State):
    search: SearchState
    direction: Array
    end: int  # the objective whose end the direction aims at, or −1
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
def run_kernel_search(state: KernelSearch, warm: bool) -> None:
    """Spend the budget on the ends of the front, on directions between them, and on polishing."""
    search, kernel, meter = state.search, state.search.kernel, state.search.kernel.meter
    objectives, kernel.local_search.warm = kernel.objectives, warm
    # Short runs give the front its scale, and the user something to stop at.
    for run in range(2 * objectives):
        _aim(state, run % objectives)
        _improve(state, KERNEL_RUNS.opening / (2 * objectives), -1)
    if objectives == 1:
        _improve(state, 1 - elapsed(meter), -1)
        return
    moves = work_in_budget(meter) / WORK_OF_A_MOVE / len(kernel.basic_scans)
    each = min(KERNEL_RUNS.runs[1], KERNEL_RUNS.runs[0] + math.sqrt(moves) / KERNEL_RUNS.length)
    runs = int(each * (objectives - 1))
    for run in range(runs):
        left = 1 - KERNEL_RUNS.polishing - elapsed(meter)
        share = max(left / (runs - run), KERNEL_RUNS.ends / objectives * (run < objectives))
        _aim(state, run)
        _improve(state, (1 - KERNEL_RUNS.exploring) * share, -1)
        pareto_local_search(search, KERNEL_RUNS.exploring * share)
    for held in range(objectives):
        state.end = held
        aim_at(state.direction, held, KERNEL_RUNS.floor_when_held)
        _improve(state, (1 - elapsed(meter)) / (objectives - held), held)


@inlined
def _aim(state: KernelSearch, run: int) -> None:
    """Each objective nearly alone, and then between them."""
    direction, floor = state.direction, KERNEL_RUNS.floor
    state.end = run if run < len(direction) else -1
    if run < len(direction):
        aim_at(direction, run, floor)
    elif len(direction) == 2:
        share = (0.5 + 0.618034 * (run - 2)) % 1.0  # the golden ratio spreads any number evenly
        direction[0], direction[1] = share + floor, 1 + floor - share
    else:
        draw_direction(state.search.kernel.rng, direction, 1.0, 2 * floor)


@compiled
def _improve(state: KernelSearch, share: float, held: int) -> None:
    """Run it from the archive's best for the direction, or else from the nearest miss."""
    search = state.search
    kernel, archive, local = search.kernel, search.archive, search.kernel.local_search
    if spent(kernel.meter) or share <= 0:
        return
    local.held = held
    if archive.size:
        hypervolume_estimate.survey(search.estimate, archive)
        for k in range(kernel.objectives):
            best = boxes.extent(archive.tree, archive.tree.root, k)[0]
            scale = max(search.estimate.ranges[k], KERNEL_RUNS.least_range * abs(best))
            if k == state.end and best:
                # Other ends can be many times worse in it, and would make it count for little.
                scale = min(
                    scale, max(KERNEL_RUNS.own_range * abs(best), scale / KERNEL_RUNS.sharpest)
                )
            local.weights[k] = state.direction[k] / scale
        search_state.go_to_best(search, local.weights)
    else:
        contract.go_to(kernel, kernel.current.nearest, kernel.current.nearest_costs)
        for k in range(kernel.objectives):
            local.weights[k] = state.direction[k] / (1 + abs(kernel.current.costs[k]))
    local.until, local.threshold = elapsed(kernel.meter) + share, PLAN.margin
    for k in range(kernel.objectives):
        local.threshold += local.weights[k] * kernel.current.costs[k]
    lanes.call(kernel.improve, 0, 0, 0)
