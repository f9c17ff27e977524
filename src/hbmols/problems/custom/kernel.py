"""The kernel of a user's function: a block is one neighbour, and one call."""

from collections.abc import Callable

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import Rng, below, uniform
from hbmols.native.state import Array, Foreign, Routine, State, aligned, compiled, inlined, zeros
from hbmols.problems import kernel as contract
from hbmols.problems import moves
from hbmols.problems.kernel import Block, Current, Kernel, Scan
from hbmols.problems.meter import Meter
from hbmols.problems.spaces import Binary, Bounded, Space

# What a scan does. For a permutation, NEAR is added to draw a place close to the anchor.
INSERTION, SWAP, REVERSAL, STEP, TRANSFER, RESET = range(6)
NEAR = 8
# Sums in floating point depend on their order. Values this close, relatively, are the same.
_ROUNDING = 1e-13


class Calls(State):
    current: Current
    block: Block
    meter: Meter
    rng: Rng
    low: Array
    high: Array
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
    """A kernel of `plain`, which maps a solution to its costs and violation, and its C twin."""
    candidate, costs = zeros(space.size, np.int32), zeros(objectives + 1)

    def call_plain() -> int:
        try:
            costs[:] = plain(candidate)
        except BaseException as error:  # it cannot pass through compiled code
            meter.fail(error)
            return 1
        return 0

    scans, low, high = _scans(space), *contract.bounds_of(space)
    slow = Foreign(call_plain)
    state = Calls(
        current=contract.new_current(space, objectives),
        block=contract.new_block(objectives, 1),
        meter=meter,
        rng=rng,
        low=low,
        high=high,
        styles=aligned(list(scans), np.int64),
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
        space,
        list(scans.values()),
        basic_move=moves.ASSIGN if isinstance(space, Bounded) else moves.INSERT,
        constrained=constrained,
        rounding=_ROUNDING,
    )


def _scans(space: Space) -> dict[int, Scan]:
    pairs = Scan(space.size, True, 1)
    if isinstance(space, Binary):
        return {STEP: Scan(1, True, 1), TRANSFER: pairs}
    if isinstance(space, Bounded):
        steps = 2 * max(1, int((space.high - space.low).max()).bit_length())
        return {STEP: Scan(steps, True, 2), RESET: Scan(1, False, 1), TRANSFER: pairs}
    styles = (INSERTION, SWAP, REVERSAL)
    return dict.fromkeys(styles, pairs) | {NEAR + style: Scan(1, False, 0.5) for style in styles}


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
def scan(calls: Calls, which: int, anchor: int, part: int) -> int:
    block = calls.block
    kind, target, exists = _move(calls, calls.styles[which], anchor, part)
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


@inlined
def _move(calls: Calls, style: int, a: int, part: int) -> tuple[int, int, bool]:
    """The kind and the target of a move, and whether it leads to a neighbour of its own."""
    solution = calls.current.solution
    if style >= NEAR:
        distance = 1 + int(min(12, len(solution)) * uniform(calls.rng) ** 2)
        b = a + distance if below(calls.rng, 2) else a - distance
        return _permuting(style - NEAR), b, 0 <= b < len(solution)
    if style == INSERTION:
        return moves.INSERT, part, part != a and part != a - 1
    if style <= REVERSAL:
        return (
            _permuting(style),
            part,
            part > a + style,
        )  # a shorter one is a move of the kind before
    if style == TRANSFER:
        return (
            moves.TRANSFER,
            part,
            part != a and solution[a] > calls.low[a] and solution[part] < calls.high[part],
        )
    low, high = calls.low[a], calls.high[a]
    if style == RESET:
        value = low + below(calls.rng, high - low + 1)
    elif high - low == 1:
        value = solution[a] if part else low + high - solution[a]
    else:
        value = solution[a] + (1 << (part >> 1)) * (1 - 2 * (part & 1))
    return moves.ASSIGN, value, low <= value <= high and value != solution[a]


@inlined
def _permuting(style: int) -> int:
    return moves.INSERT if style == INSERTION else moves.SWAP if style == SWAP else moves.REVERSE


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
