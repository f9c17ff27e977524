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
from hbmols.problems.parts import Parts, changed, new_parts, propose, scans_of
from hbmols.problems.spaces import Space

# Sums in floating point depend on their order. Values this close, relatively, are the same.
ROUNDING = 1e-13
# What a call returns. UNDEFINED: the solution is infeasible, and its objectives raised an error.
WORKED, FAILED, UNDEFINED = range(3)


class Caller(State):
    current: Current
    block: Block
    meter: Meter
    rng: Rng
    parts: Parts
    styles: Array  # [scan]
    candidate: Array  # the solution to evaluate
    outcome: Array  # as `function.py` defines it
    # Each fills `outcome`. `fast` takes the addresses of the two arrays. Where it fails, `plain`
    # has the last word: it shows the user Python's own exception.
    fast: Routine
    plain: Routine
    compiled: bool
    anyway: bool  # whether `fast` is to try the objectives of infeasible solutions
    tolerance: float  # a constraint of `fast` that is this near 0 may be on either side
    candidate_address: int
    outcome_address: int
    work: int  # of a call


def function_kernel(
    space: Space,
    objectives: int,
    width: int,
    plain: Callable[[Array], Array],
    fast: int | None,
    tolerance: float,
    meter: Meter,
    rng: Rng,
) -> Kernel:
    """A kernel of `plain`, which gives outcomes of that width, and of its compiled form."""
    candidate, outcome = zeros(space.size, np.int32), aligned(np.full(width, np.nan), np.float64)

    def call_plain() -> int:
        try:
            outcome[:] = plain(candidate)
        except BaseException as error:  # it cannot pass through compiled code
            meter.fail(error)
            return FAILED
        return WORKED

    styles, scans = zip(*scans_of(space.parts()), strict=True)
    current = contract.new_current(space.size, objectives)
    slow = Foreign(call_plain)
    state = Caller(
        current=current,
        block=contract.new_block(objectives, 1),
        meter=meter,
        rng=rng,
        parts=new_parts(space.parts(), current.solution, rng),
        styles=aligned(styles, np.int64),
        candidate=candidate,
        outcome=outcome,
        fast=slow if fast is None else Foreign(fast),
        plain=slow,
        compiled=fast is not None,
        anyway=True,
        tolerance=tolerance,
        candidate_address=candidate.ctypes.data,
        outcome_address=outcome.ctypes.data,
        work=10_000 if fast is None else 50 + 2 * space.size,
    )
    return contract.new_kernel(
        state,
        (reset, scan, moved),
        scans,
        contract.variation_of(space.parts(), current, rng),
        confirm=Routine(confirm, state),
        doubtful=tolerance > 0,
        constrained=width > objectives + 1,
        rounding=ROUNDING,
    )


@compiled
def reset(caller: Caller, evaluate: int) -> int:
    changed(caller.parts, False)
    if evaluate:
        lanes.copy(caller.current.solution, caller.candidate)
        caller.current.impossible |= not _call(caller)
        for row in range(len(caller.current.costs)):
            caller.current.costs[row] = caller.outcome[row]
    return 0


@compiled
def moved(caller: Caller) -> int:
    changed(caller.parts, True)
    return 0


@compiled
def scan(caller: Caller, which: int, anchor: int, number: int) -> int:
    block = caller.block
    kind, target, exists = propose(caller.parts, caller.styles[which], anchor, number)
    caller.meter.work += 5
    if exists:
        lanes.copy(caller.current.solution, caller.candidate)
        moves.perform(caller.candidate, kind, anchor, target)
        exists = _call(caller)
        caller.meter.evaluations += not exists  # the search counts only what is in the block
    contract.open_block(block, kind, anchor, target, int(exists))
    for row in range(len(block.scores)):
        block.scores[row, 0] = caller.outcome[row]
    contract.close_block(block)
    return 0


@compiled
def confirm(caller: Caller) -> int:
    """Whether `current.neighbour` is feasible. On the very border, the plain function decides."""
    lanes.copy(caller.current.neighbour, caller.candidate)
    violation = len(caller.current.costs) - 1
    border = lanes.call(caller.fast, caller.candidate_address, caller.outcome_address, 0) == FAILED
    for row in range(violation + 1, len(caller.outcome)):
        border |= caller.outcome[row] >= -caller.tolerance
    if border:
        return lanes.call(caller.plain, 0, 0, 0) == WORKED and caller.outcome[violation] == 0
    return 1


@compiled
def _call(caller: Caller) -> bool:
    """Evaluate the candidate. Returns whether it is possible."""
    current, outcome, violation = caller.current, caller.outcome, len(caller.current.costs) - 1
    caller.meter.work += caller.work
    status = FAILED
    if caller.compiled:
        status = lanes.call(
            caller.fast, caller.candidate_address, caller.outcome_address, int(caller.anyway)
        )
        # Numba leaks what a function holds when it raises, so once is enough.
        caller.anyway &= status != UNDEFINED
    if status == FAILED and lanes.call(caller.plain, 0, 0, 0) == FAILED:
        outcome[0], outcome[violation] = np.nan, np.inf
    if outcome[0] != outcome[0]:  # unknown costs count as unchanged
        for row in range(violation):
            outcome[row] = current.costs[row]
    elif outcome[violation] <= caller.tolerance:
        outcome[violation] = 0.0
    if outcome[violation] < current.nearest_costs[violation]:
        lanes.copy(caller.candidate, current.nearest)
        for row in range(violation + 1):
            current.nearest_costs[row] = outcome[row]
    return outcome[violation] < np.inf
