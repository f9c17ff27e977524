"""One walk of simulated annealing after another, each on its own weighted sum."""

import math

import numpy as np

from hbmols.native.chance import exp, log, uniform
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems.meter import capacity, elapsed, spent
from hbmols.search.auto import search_state
from hbmols.search.auto.annealing import Annealer, anneal, new_annealer
from hbmols.search.auto.feasibility import find_feasible
from hbmols.search.auto.pareto_local_search import pareto_local_search
from hbmols.search.auto.search_state import SearchState
from hbmols.search.auto.tuning import PLAN, WALKS
from hbmols.search.directions import aim_at


class IteratedAnnealing(State):
    search: SearchState
    annealer: Annealer
    listed: float  # about how many neighbours Pareto local search lists, in passes
    direction: Array  # scratch
    count: int  # of the walks so far
    barren: int  # how many of the last walks in a row gained nothing
    level: float  # the logarithm of the learned factor on the temperature
    usual_credit: float
    rough_ends: bool  # whether the ends of the front are still to be polished


def new_iterated_annealing(search: SearchState) -> IteratedAnnealing:
    kernel = search.kernel
    blocks = (np.diff(kernel.anchors)[:, 0] * kernel.blocks) @ kernel.complete
    return IteratedAnnealing(
        search=search,
        annealer=new_annealer(search),
        listed=max(1, blocks / 2 / kernel.neighbours),
        direction=zeros(kernel.objectives),
        rough_ends=kernel.objectives > 1 and len(kernel.starts) > 0,
    )


@inlined
def short_walks(walks: IteratedAnnealing) -> None:
    """Give the front its scale, and the user something to stop at."""
    count = 4 * walks.search.kernel.objectives
    for _ in range(count):
        _walk(walks, WALKS.opening / count, False)


@inlined
def hot_walks(walks: IteratedAnnealing) -> None:
    """Give a random start some chances at a better basin: later walks are too cold to leave."""
    kernel, (count, most, passes) = walks.search.kernel, WALKS.hot
    ample = most * capacity(kernel.meter) > kernel.neighbours
    if ample and search_state.has_start(walks.search):
        for k in range(len(walks.direction)):
            walks.direction[k] = 1 / len(walks.direction)
        share = min(most, passes * kernel.neighbours / capacity(kernel.meter))
        for _ in range(count):
            anneal(walks.annealer, walks.direction, share, *WALKS.hot_schedule)


@compiled
def iterate_annealing(walks: IteratedAnnealing, until: float, span: float) -> None:
    """Make walks of the length that suits a budget of `span`."""
    kernel, meter = walks.search.kernel, walks.search.kernel.meter
    others = max(1, kernel.objectives - 1)
    while elapsed(meter) < until and not spent(meter):
        if walks.rough_ends and elapsed(meter) > WALKS.polish_from:
            _polish_ends(walks)
        passes = span * capacity(meter) / kernel.neighbours
        share = span / (min(WALKS.most, 5 * math.sqrt(passes) + 2) * others * math.sqrt(others))
        # The last walks are shorter, so that they cool in time.
        left = min(until, 1.0) - elapsed(meter)
        _walk(walks, min(share, max(0.2 * share, 0.7 * left)), passes > 5 * walks.listed)


@inlined
def _polish_ends(walks: IteratedAnnealing) -> None:
    """Many orders share the least makespan, and a walk at its temperature ignores the rest."""
    walks.rough_ends, walks.annealer.polishing = False, True
    for k in range(len(walks.direction)):
        aim_at(walks.direction, k, WALKS.polish_floor)
        share = WALKS.polish / len(walks.direction)
        anneal(walks.annealer, walks.direction, share, WALKS.polish_heat, WALKS.cooling)
    walks.annealer.polishing = False


@compiled
def _walk(walks: IteratedAnnealing, share: float, exploring: bool) -> None:
    """A walk in a random direction, then Pareto local search if `exploring`."""
    search, direction = walks.search, walks.direction
    kernel, gained = search.kernel, search.estimate.gained
    find_feasible(search, share)
    if not search_state.has_start(search):
        return
    search_state.draw_direction(search, direction)
    if walks.count < len(direction):
        aim_at(direction, walks.count, PLAN.floor)
    walks.count += 1
    passes = share * capacity(kernel.meter) / kernel.neighbours
    trial = log(WALKS.spread) * (2 * uniform(kernel.rng) - 1)
    calm = math.sqrt(math.sqrt(min(1.0, passes / WALKS.ample_passes)))
    heat = WALKS.heat * exp(walks.level + trial) * calm
    strayed = anneal(walks.annealer, direction, share, heat + 1e-6, WALKS.cooling)

    # Move towards the temperatures that gain hypervolume, and up if the walk came back.
    credit = math.sqrt((search.estimate.gained - gained) / share)
    walks.usual_credit += 0.15 * (credit - walks.usual_credit)
    walks.level += WALKS.learning * trial * min(3.0, credit / (walks.usual_credit + 1e-30))
    returned = passes > 0.5 and strayed < 0.05
    walks.level += WALKS.reheating * returned - WALKS.forgetting * walks.level
    walks.level = max(-4.0, min(3.0, walks.level))
    walks.barren = 0 if credit else walks.barren + 1
    if exploring:
        # Early points are soon dominated, so their neighbours are worth less. Once walks find
        # nothing, what the front still lacks lies between their optima.
        ratio = WALKS.exploring[0] if walks.barren < WALKS.patience else WALKS.exploring[1]
        pareto_local_search(search, ratio * elapsed(kernel.meter) * share)
