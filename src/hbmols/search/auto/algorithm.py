"""The loop of `auto`: what the search does next, from the size of the budget and of the problem."""

import math

from hbmols.native.state import Routine, State, compiled, inlined
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import capacity, elapsed, spent
from hbmols.problems.replicas import LANES
from hbmols.search.archive import Archive
from hbmols.search.auto import iterated_annealing as walking
from hbmols.search.auto import kernel_search, replica_annealing, search_state
from hbmols.search.auto.beam_runs import run_beams
from hbmols.search.auto.construction import construct
from hbmols.search.auto.enumeration import enumerate_all
from hbmols.search.auto.pareto_local_search import pareto_local_search
from hbmols.search.auto.search_state import SearchState
from hbmols.search.auto.tuning import PLAN, REPLICAS

MOST_TO_ENUMERATE = 1e6


class Auto(State):
    search: SearchState
    walks: walking.IteratedAnnealing
    replicas: replica_annealing.ReplicaAnnealer
    own: kernel_search.KernelSearch


def auto_search(kernel: Kernel, archive: Archive) -> Routine:
    search = search_state.new_search_state(kernel, archive)
    state = Auto(
        search=search,
        walks=walking.new_iterated_annealing(search),
        replicas=replica_annealing.new_replica_annealer(search),
        own=kernel_search.new_kernel_search(search),
    )
    return Routine(run_auto, state)


@compiled
def run_auto(auto: Auto) -> int:
    """Search until the budget is spent. Returns 1 if every solution was tried before that."""
    search, kernel, meter = auto.search, auto.search.kernel, auto.search.kernel.meter
    search_state.remember_archive(search)
    if kernel.solutions <= min(MOST_TO_ENUMERATE, meter.quota):
        complete = enumerate_all(search)
        if complete or meter.stopped:
            return int(complete)
    warm = construct(search)
    if kernel.local_search.offered:
        kernel_search.run_kernel_search(auto.own, warm)
    else:
        walking.short_walks(auto.walks)
    if kernel.beam.share:
        _run_narrow_and_wide_beams(auto, warm)
    if not len(kernel.starts):
        walking.hot_walks(auto.walks)
    if kernel.replicas.offered:
        _alternate_replicas_and_walks(auto)
    walking.iterate_annealing(auto.walks, math.inf, 1.0)
    return 0


@inlined
def _run_narrow_and_wide_beams(auto: Auto, warm: bool) -> None:
    """Wide beams take their prices from the archive, so that is improved first."""
    search, kernel, additions = auto.search, auto.search.kernel, auto.search.archive.additions
    if warm:
        walking.iterate_annealing(auto.walks, PLAN.warm_walks, 0.1)
    else:
        run_beams(search, PLAN.narrow_beams * kernel.beam.share, PLAN.beam_mixes[0])
        if search.archive.additions == additions:
            return
        share = PLAN.between_beams * kernel.beam.share
        if kernel.replicas.offered and not spent(kernel.meter):
            replica_annealing.anneal_replicas(auto.replicas, share, share * _passes(kernel))
    run_beams(search, PLAN.wide_beams * kernel.beam.share, PLAN.beam_mixes[1])


@inlined
def _passes(kernel: Kernel) -> float:
    """Those of one replica, if the replicas had all the budget."""
    return capacity(kernel.meter) / kernel.neighbours / LANES


@inlined
def _alternate_replicas_and_walks(auto: Auto) -> None:
    """Rounds of replica annealing, Pareto local search and single walks, if the budget allows."""
    kernel, meter = auto.search.kernel, auto.search.kernel.meter
    passes = _passes(kernel)
    longest, replicated = REPLICAS.for_two if kernel.objectives <= 2 else REPLICAS.for_more
    rounds = int(passes / longest) + 1 if passes > REPLICAS.fewest_passes else 0
    for done in range(rounds):
        if spent(meter):
            break
        began, share = elapsed(meter), (1 - elapsed(meter)) / (rounds - done)
        replica_annealing.anneal_replicas(auto.replicas, replicated * share, passes)
        pareto_local_search(auto.search, 0.2 * (1 - replicated) * share)
        walking.iterate_annealing(auto.walks, began + share, (1 - replicated) * share)
