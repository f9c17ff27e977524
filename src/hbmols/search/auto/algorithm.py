"""The loop of `auto`: what the search does next, from the size of the budget and of the problem."""

import math

from hbmols.native.state import Routine, State, compiled, inlined
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import capacity, elapsed, spent
from hbmols.problems.replicas import LANES
from hbmols.search.archive import Archive
from hbmols.search.auto import search_state
from hbmols.search.auto.beam_runs import run_beams
from hbmols.search.auto.construction import construct
from hbmols.search.auto.enumeration import enumerate_all
from hbmols.search.auto.iterated_annealing import (
    IteratedAnnealing,
    hot_walks,
    iterate_annealing,
    new_iterated_annealing,
    short_walks,
)
from hbmols.search.auto.kernel_search import (
    KernelSearch,
    new_kernel_search,
    open_kernel_search,
    run_kernel_search,
)
from hbmols.search.auto.pareto_local_search import pareto_local_search
from hbmols.search.auto.replica_annealing import (
    ReplicaAnnealer,
    anneal_replicas,
    new_replica_annealer,
)
from hbmols.search.auto.search_state import SearchState

# Shares are of the budget. A *sweep* is as many evaluations as a solution has neighbours.
MOST_TO_ENUMERATE = 1e6
# Walks mend the solutions of a warm start, before the beams take them as references.
_WARM_WALKS_SHARE = 0.15
# Replicas need this many sweeps each to beat a single walk.
_FEWEST_REPLICA_SWEEPS = 12.0
# The most sweeps of a run of replicas, and its share against walks. From three objectives on, 32
# directions are too few for the front, so new ones are drawn sooner.
_REPLICAS_FOR_TWO, _REPLICAS_FOR_MORE = (5000.0, 0.8), (400.0, 0.65)


class Auto(State):
    search: SearchState
    walks: IteratedAnnealing
    replicas: ReplicaAnnealer
    kernel_search: KernelSearch


def auto_search(kernel: Kernel, archive: Archive) -> Routine:
    search = search_state.new_search_state(kernel, archive)
    state = Auto(
        search=search,
        walks=new_iterated_annealing(search),
        replicas=new_replica_annealer(search),
        kernel_search=new_kernel_search(search),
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
        open_kernel_search(auto.kernel_search)
        run_kernel_search(auto.kernel_search)
    else:
        short_walks(auto.walks)
    if kernel.beam.share:
        if warm:
            iterate_annealing(auto.walks, _WARM_WALKS_SHARE, 0.1)
        run_beams(search, warm)
    if not len(kernel.starts):
        hot_walks(auto.walks)
    if kernel.replicas.offered:
        _alternate_replicas_and_walks(auto)
    iterate_annealing(auto.walks, math.inf, 1.0)
    return 0


@inlined
def _alternate_replicas_and_walks(auto: Auto) -> None:
    """Rounds of replica annealing, Pareto local search and single walks, if the budget allows."""
    kernel, meter = auto.search.kernel, auto.search.kernel.meter
    sweeps = capacity(meter) / kernel.neighbours / LANES
    longest, replicated = _REPLICAS_FOR_TWO if kernel.objectives <= 2 else _REPLICAS_FOR_MORE
    rounds = int(sweeps / longest) + 1 if sweeps > _FEWEST_REPLICA_SWEEPS else 0
    for done in range(rounds):
        if spent(meter):
            break
        began, share = elapsed(meter), (1 - elapsed(meter)) / (rounds - done)
        anneal_replicas(auto.replicas, replicated * share, sweeps)
        pareto_local_search(auto.search, 0.2 * (1 - replicated) * share)
        iterate_annealing(auto.walks, began + share, (1 - replicated) * share)
