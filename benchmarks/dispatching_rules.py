"""A saved run of a general shop against the best dispatching rule, in each objective.

python benchmarks/dispatching_rules.py run.json
"""

import itertools
import sys

import numpy as np
from scoring import print_table

import hbmols
from hbmols.native.chance import Rng
from hbmols.native.linker import link
from hbmols.native.state import Foreign, Routine, compiled
from hbmols.problems.meter import Meter
from hbmols.problems.shop.general.search import dispatching as terms
from hbmols.problems.shop.general.search.dispatching import Dispatcher, dispatch

RULES = {
    "EDD": {terms.DUE: 1},
    "FIFO": {terms.ARRIVAL: 1},
    "SPT": {terms.SHORT: 1},
    "WSPT": {terms.SHORT: 1, terms.WEIGHT: 1},
    "MWKR": {terms.MOST_LEFT: 1},
    "Least changeover": {terms.SETUP: 1},
}
for look_ahead, setup in itertools.product((2, 8, 30), (1, 4, 16)):
    RULES[f"ATCS {look_ahead}, {setup}"] = {
        **{terms.SHORT: 1, terms.WEIGHT: 1, terms.LEAD: 2},
        **{terms.SLACK: 1 / look_ahead, terms.SETUP: setup},
    }


@compiled
def dispatch_once(state: Dispatcher) -> int:
    dispatch(state)
    return 0


def main(path: str) -> None:
    run = hbmols.load(path)
    kernel = run.problem.new_kernel(Meter(pause=Foreign(0)), Rng())
    state, values = kernel.improve.state.dispatcher, []
    link(routine := Routine(dispatch_once, state))
    for rule in RULES.values():
        state.rule[:] = [rule.get(term, 0) for term in range(len(state.rule))]
        routine()
        values.append(run.problem.evaluate(state.goal.graph.mode[state.goal.graph.order]))
    columns = zip(run.problem.objectives, run.objectives.T, np.transpose(values), strict=True)
    print_table(
        ["Objective", "The front's best", "The best rule's", "Rule"],
        (
            [name, f"{ours.min():,}", f"{theirs.min():,}", list(RULES)[theirs.argmin()]]
            for name, ours, theirs in columns
        ),
    )


if __name__ == "__main__":
    # The compiler's process imports a routine by its module's name, which "__main__" is not.
    import dispatching_rules

    dispatching_rules.main(sys.argv[1])
