"""Runs a kernel's beam search on one weighted sum after another."""

from hbmols.native import lanes
from hbmols.native.chance import uniform
from hbmols.native.state import compiled, inlined
from hbmols.problems import kernel as contract
from hbmols.problems.meter import elapsed, spent
from hbmols.search.auto import hypervolume_estimate, search_state
from hbmols.search.auto.search_state import SearchState
from hbmols.search.auto.tuning import PLAN
from hbmols.search.directions import aim_at


@compiled
def run_beams(search: SearchState, share: float, mixes: int) -> None:
    """Each objective nearly alone, and then between them, for that share of the budget."""
    kernel, weights = search.kernel, search.kernel.beam.weights
    runs, until = kernel.objectives + mixes * (kernel.objectives - 1), elapsed(kernel.meter) + share
    for run in range(runs):
        if spent(kernel.meter) or elapsed(kernel.meter) >= until:
            return
        # Chance keeps threads from building the same solutions.
        chance = 0.5 + uniform(kernel.rng)
        if run < kernel.objectives:
            aim_at(weights, run, PLAN.beam_floor * chance)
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
    search_state.go_to_best(search, beam.weights)
    beam.until[0] = elapsed(kernel.meter) + share
    for index in range(lanes.call(beam.build, 0, 0, 0)):
        if not spent(kernel.meter):
            lanes.call(beam.fetch, index, 0, 0)
            contract.evaluate(kernel)
            search_state.offer_current(search)
