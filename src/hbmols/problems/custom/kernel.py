"""The kernel of a user's function: a block is one neighbour, and one call."""

from collections.abc import Callable

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import Rng
from hbmols.native.state import Array, Foreign, Routine, State, aligned, compiled, zeros
from hbmols.problems import kernel as contract
from hbmols.problems import moves
from hbmols.problems.kernel import Block, Current, Kernel
from hbmols.problems.meter import Meter
from hbmols.problems.parts import Parts, new_parts, propose, scans_of
from hbmols.problems.spaces import Space

# Sums in floating point depend on their order. Values this close, relatively, are the same.
_ROUNDING = 1e-13


class Calls(State):
    current: Current
    block: Block
    meter: Meter
    rng: Rng
    parts: Parts
    styles: Array  # [scan]
    candidate: Array  # the solution to evaluate
    costs: Array  # where the function leaves its costs and its violation
    # Each returns 0 when it has filled `costs`. `fast` takes the addresses of the two arrays.
    # Where it fails, `plain` has the last word: it shows the user Python's own exception.
    fast: Routine
    plain: Routine
    compiled: bool
    candidate_address: int
    costs_address: int
    work: int  # of a call


def function_kernel(
    space: Space,
    objectives: int,
    constrained: bool,
    plain: Callable[[Array], Array],
    fast: int | None,
    meter: Meter,
    rng: Rng,
) -> Kernel:
    """A kernel of `plain`, which gives costs and violation, and of its compiled form."""
    candidate, costs = zeros(space.size, np.int32), zeros(objectives + 1)

    def call_plain() -> int:
        try:
            costs[:] = plain(candidate)
        except BaseException as error:  # it cannot pass through compiled code
            meter.fail(error)
            return 1
        return 0

    styles, scans = zip(*scans_of(space.parts()), strict=True)
    current = contract.new_current(space.size, objectives)
    slow = Foreign(call_plain)
    state = Calls(
        current=current,
        block=contract.new_block(objectives, 1),
        meter=meter,
        rng=rng,
        parts=new_parts(space.parts(), current.solution, rng),
        styles=aligned(styles, np.int64),
        candidate=candidate,
        costs=costs,
        fast=slow if fast is None else Foreign(fast),
        plain=slow,
        compiled=fast is not None,
        candidate_address=candidate.ctypes.data,
        costs_address=costs.ctypes.data,
        work=10_000 if fast is None else 50 + 2 * space.size,
    )
    return contract.new_kernel(
        state,
        (reset, scan, moved),
        scans,
        contract.variation_of(space.parts(), current, rng),
        constrained=constrained,
        rounding=_ROUNDING,
    )


@compiled
def reset(calls: Calls, evaluate: int) -> int:
    if evaluate:
        lanes.copy(calls.current.solution, calls.candidate)
        if not _call(calls):
            calls.costs[len(calls.costs) - 1] = np.inf
        lanes.copy(calls.costs, calls.current.costs)
    return 0


@compiled
def moved(calls: Calls) -> int:
    return 0


@compiled
def scan(calls: Calls, which: int, anchor: int, number: int) -> int:
    block = calls.block
    kind, target, exists = propose(calls.parts, calls.styles[which], anchor, number)
    calls.meter.work += 5
    if exists:
        lanes.copy(calls.current.solution, calls.candidate)
        moves.perform(calls.candidate, kind, anchor, target)
        exists = _call(calls)
    contract.open_block(block, kind, anchor, target, int(exists))
    for row in range(len(calls.costs)):
        block.scores[row, 0] = calls.costs[row]
    contract.close_block(block)
    return 0


@compiled
def _call(calls: Calls) -> bool:
    """Evaluate the candidate. Returns whether that worked."""
    current, violation = calls.current, len(calls.costs) - 1
    calls.meter.work += calls.work
    failed = (
        not calls.compiled
        or lanes.call(calls.fast, calls.candidate_address, calls.costs_address, 0) != 0
    )
    if failed and lanes.call(calls.plain, 0, 0, 0):
        return False
    if calls.costs[violation] < current.nearest_costs[violation]:
        lanes.copy(calls.candidate, current.nearest)
        lanes.copy(calls.costs, current.nearest_costs)
    return True
