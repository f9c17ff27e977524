"""Runs a kernel's beam search on one weighted sum after another."""

from hbmols.native import lanes
from hbmols.native.chance import uniform
from hbmols.native.state import compiled, inlined
from hbmols.problems import kernel as contract
from hbmols.problems.meter import elapsed, spent
from hbmols.search import tree as boxes
from hbmols.search.auto import hypervolume_estimate, search_state
from hbmols.search.auto.search_state import SearchState

# Narrow beams come first, with this part of the share. They give the wide ones their references.
_NARROW = 0.1
# Directions between the objectives, for each objective but one.
_NARROW_MIXES, _WIDE_MIXES = 1, 3
_LEAST_WEIGHT = 0.02


@compiled
def run_beams(search: SearchState, warm: bool) -> None:
    """Wide beams run after narrow ones that found something new, or from a warm start."""
    share, additions = search.kernel.beam.share, search.archive.additions
    if not warm:
        _sweep_directions(search, _NARROW * share, _NARROW_MIXES)
    if warm or search.archive.additions > additions:
        _sweep_directions(search, (1 - _NARROW) * share, _WIDE_MIXES)


@compiled
def _sweep_directions(search: SearchState, share: float, mixes: int) -> None:
    """Each objective nearly alone, and then between them."""
    kernel, weights = search.kernel, search.kernel.beam.weights
    runs, until = kernel.objectives + mixes * (kernel.objectives - 1), elapsed(kernel.meter) + share
    for run in range(runs):
        if spent(kernel.meter) or elapsed(kernel.meter) >= until:
            return
        # Chance keeps threads from building the same solutions.
        chance = 0.5 + uniform(kernel.rng)
        if run < kernel.objectives:
            for k in range(kernel.objectives):
                weights[k] = 1.0 if k == run else _LEAST_WEIGHT * chance
        elif kernel.objectives == 2:
            weights[0] = (run - 1.5 + 0.5 * chance) / (mixes + 1)
            weights[1] = 1 - weights[0]
        else:
            search_state.draw_direction(search, weights)
        _build(search, (until - elapsed(kernel.meter)) / (runs - run))


@inlined
def _build(search: SearchState, share: float) -> None:
    kernel, archive, beam = search.kernel, search.archive, search.kernel.beam
    hypervolume_estimate.survey(search.estimate, archive)
    for k in range(kernel.objectives):
        beam.weights[k] /= search.estimate.ranges[k]
    best = boxes.cheapest(archive.tree, beam.weights)
    contract.go_to(kernel, archive.solutions[best], archive.costs[best])
    beam.until[0] = elapsed(kernel.meter) + share
    for index in range(lanes.call(beam.build, 0, 0, 0)):
        if not spent(kernel.meter):
            lanes.call(beam.fetch, index, 0, 0)
            contract.evaluate(kernel)
            search_state.offer_current(search)
