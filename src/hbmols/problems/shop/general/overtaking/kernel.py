"""The kernel of a general shop. A block is one neighbour: a step at another place."""

from collections.abc import Sequence

import numpy as np

from hbmols.native.chance import Rng
from hbmols.native.state import Array, Routine, State, compiled, zeros
from hbmols.problems import kernel as contract
from hbmols.problems import moves
from hbmols.problems.kernel import Block, Current, Kernel
from hbmols.problems.meter import Meter
from hbmols.problems.parts import Scan
from hbmols.problems.shop.general.graph import graph as graphs
from hbmols.problems.shop.general.graph import timing
from hbmols.problems.shop.general.graph import trial as trials
from hbmols.problems.shop.general.graph.totals import write_costs
from hbmols.problems.shop.general.graph.trial import Trial
from hbmols.problems.shop.general.overtaking.variation import (
    NOWHERE,
    PLACES,
    list_variation,
    neighbour_place,
)
from hbmols.problems.shop.general.search.local_search import improve_plan, new_shop_search
from hbmols.problems.shop.general.shop import Shop


class Plans(State):
    """A move's target is the node that the step then follows."""

    current: Current
    block: Block
    meter: Meter
    rng: Rng
    trial: Trial
    costs: Array  # scratch


def job_shop_kernel(shop: Shop, objectives: Sequence[str], meter: Meter, rng: Rng) -> Kernel:
    trial = trials.new_trial(graphs.new_graph(shop, objectives, meter))
    current = contract.new_current(shop.steps, len(objectives))
    plans = Plans(
        current=current,
        block=contract.new_block(len(objectives), 1),
        meter=meter,
        rng=rng,
        trial=trial,
        costs=zeros(len(objectives) + 1),
    )
    search = new_shop_search(shop, trial, current, rng)
    return contract.new_kernel(
        plans,
        (reset_plan, scan_plan, moved_plan),
        [Scan(PLACES * int(np.diff(shop.first_mode).max()), True, 1)],
        list_variation(shop, trial, current.solution, rng),
        write_neighbour=Routine(write_plan, plans),
        improve=(Routine(improve_plan, search), search.goal.local),
    )


@compiled
def reset_plan(plans: Plans) -> int:
    timing.load(plans.trial.graph, plans.current.solution)
    write_costs(plans.trial.graph.totals, plans.current.costs)
    return 0


@compiled
def scan_plan(plans: Plans, which: int, anchor: int, number: int) -> int:
    graph, block = plans.trial.graph, plans.block
    mode, before = graph.first_mode[anchor] + number // PLACES, NOWHERE
    if mode < graph.first_mode[anchor + 1]:
        before = neighbour_place(graph, mode, number % PLACES)
    contract.open_block(block, moves.OWN, anchor, before, int(before != NOWHERE))
    plans.meter.work += 20
    if before != NOWHERE:
        _make(plans, anchor, before)
        for k in range(len(plans.costs)):
            block.scores[k, 0] = plans.costs[k]
        trials.undo(plans.trial)
    contract.close_block(block)
    return 0


@compiled
def moved_plan(plans: Plans, kind: int, step: int, before: int) -> int:
    _make(plans, step, before)
    graphs.write_list(plans.trial.graph, plans.current.solution)
    return 0


@compiled
def write_plan(plans: Plans, kind: int, step: int, before: int) -> int:
    trials.begin(plans.trial)
    trials.shift(plans.trial, step, step, before)
    graphs.write_list(plans.trial.graph, plans.current.neighbour)
    trials.undo(plans.trial)
    return 0


@compiled
def _make(plans: Plans, step: int, before: int) -> None:
    trials.begin(plans.trial)
    trials.shift(plans.trial, step, step, before)
    trials.retime(plans.trial, np.inf)
    plans.meter.work += write_costs(plans.trial.graph.totals, plans.costs) + 60
