"""The kernel contract: all that a search knows of a problem.

A kernel holds a current solution. It can evaluate it, score a block of its neighbours, and step to
one of them. Each thread has its own kernel.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import Rng, below, draw
from hbmols.native.state import Array, Routine, State, aligned, compiled, inlined, zeros
from hbmols.problems import moves
from hbmols.problems.herd import Herd, no_herd
from hbmols.problems.meter import Meter
from hbmols.problems.spaces import Bounded, Space

# The score of a lane that holds no neighbour. It is finite, since 0 × infinity is not 0.
VOID = 1e300
# The value of `Current.focus` when every objective is wanted.
ALL = -1
# The most floats that a vector holds.
PADDING = 8


class Current(State):
    """The solution that the kernel stands on."""

    solution: Array
    costs: Array  # the objectives, then the violation of the constraints
    # The one objective that the search looks at, or ALL. The kernel may leave the others stale.
    focus: int
    # The leading places that count. It is less than the size only while a solution is being built.
    length: int
    # For kernels with constraints: the least violating solution that they have evaluated.
    nearest: Array
    nearest_costs: Array


class Block(State):
    """The neighbours that the last scan scored, a lane each.

    Lane i is the move (kind, anchor, first + i). From `split` on, the lanes are swaps that begin
    again at `first`.
    """

    scores: Array  # [objective or violation, lane]
    size: int  # lanes; those after it are VOID up to a whole vector
    count: int  # lanes that are not VOID
    kind: int
    anchor: int
    first: int
    split: int


class Scan(NamedTuple):
    """One way to fill a block. It takes an anchor, a place of the solution, and a part."""

    parts: int  # blocks an anchor
    complete: bool  # whether all its blocks together hold a neighbourhood, each neighbour once
    share: float  # how much of a random walk it deserves, until the search knows better


class Kernel(State):
    """Scan 0 is the neighbourhood of the paper's algorithms, and its moves are of `basic_move`."""

    current: Current
    block: Block
    meter: Meter
    rng: Rng
    objectives: int
    basic_move: int
    low: Array  # the bounds of the variables; empty for a permutation
    high: Array
    parts: Array  # the fields of each Scan
    complete: Array
    shares: Array
    constrained: bool
    rounding: float  # the relative error that costs can have where they are not whole
    # Whether solutions can be built place by place, with `Current.length` and scans of insertions.
    buildable: bool
    starts: Array  # [start, place]: promising solutions, or orders in which to build them
    quick_alone: Array  # [objective]: whether scans are much quicker with the focus on it
    herd: Herd

    reset: Routine  # (evaluate): the solution was replaced; compute its costs if asked
    scan: Routine  # (scan, anchor, part): fill the block
    moved: Routine  # (kind, a, b): the solution has just made this move


def new_current(space: Space, objectives: int) -> Current:
    return Current(
        solution=aligned(np.arange(space.size), np.int32),
        costs=zeros(objectives + 1),
        focus=ALL,
        length=space.size,
        nearest=zeros(space.size, np.int32),
        nearest_costs=aligned(np.full(objectives + 1, np.inf), np.float64),
    )


def bounds_of(space: Space) -> tuple[Array, Array]:
    low, high = (space.low, space.high) if isinstance(space, Bounded) else ((), ())
    return aligned(low, np.int64), aligned(high, np.int64)


def new_block(objectives: int, size: int) -> Block:
    return Block(scores=zeros((objectives + 1, lanes.padded(size, np.uint16) + 64)))


def new_kernel(
    state: Any,
    routines: tuple[Callable[..., int], Callable[..., int], Callable[..., int]],
    space: Space,
    scans: Sequence[Scan],
    starts: Array | None = None,
    herd: Herd | None = None,
    **facts: float,
) -> Kernel:
    """A kernel of reset, scan and moved, whose state has current, block, meter, rng."""
    low, high = bounds_of(space)
    parts, complete, shares = zip(*scans, strict=True)
    reset, scan, moved = (Routine(function, state) for function in routines)
    return Kernel(
        current=state.current,
        block=state.block,
        meter=state.meter,
        rng=state.rng,
        objectives=len(state.current.costs) - 1,
        low=low,
        high=high,
        parts=aligned(parts, np.int64),
        complete=aligned(complete, np.int64),
        shares=aligned(shares, np.float64),
        starts=aligned(np.empty((0, space.size)) if starts is None else starts, np.int32),
        quick_alone=zeros(len(state.current.costs) - 1, np.int32),
        herd=no_herd() if herd is None else herd,
        reset=reset,
        scan=scan,
        moved=moved,
        **facts,
    )


@inlined
def open_block(block: Block, kind: int, anchor: int, first: int, size: int) -> None:
    """For kernels: declare a block of one kind of move."""
    block.kind, block.anchor, block.first = kind, anchor, first
    block.size = block.count = block.split = size


@inlined
def void(block: Block, lane: int) -> None:
    """For kernels: take a scored lane out of the block."""
    block.count -= 1
    for row in range(len(block.scores) - 1):
        block.scores[row, lane] = VOID


@inlined
def close_block(block: Block) -> None:
    """For kernels: pad the scores to a whole vector."""
    if block.size % PADDING:
        for row in range(len(block.scores) - 1):
            for lane in range(0, PADDING, lanes.width(block.scores)):
                lanes.store(block.scores[row], block.size + lane, lanes.splat(block.scores, VOID))


@compiled
def evaluate(kernel: Kernel) -> None:
    """Compute the costs of a solution that was written into `current`."""
    kernel.meter.evaluations += 1
    lanes.call(kernel.reset, 1, 0, 0)


@compiled
def go_to(kernel: Kernel, solution: Array, costs: Array) -> None:
    """Stand on a solution whose costs are known. Without a violation among them, it is feasible."""
    lanes.copy(solution, kernel.current.solution)
    kernel.current.costs[kernel.objectives] = 0.0
    lanes.copy(costs, kernel.current.costs)
    lanes.call(kernel.reset, 0, 0, 0)


@inlined
def scan(kernel: Kernel, which: int, anchor: int, part: int) -> None:
    """Fill the block. The search counts the evaluations that it uses."""
    lanes.call(kernel.scan, which, anchor, part)


@inlined
def _move_of(block: Block, lane: int) -> tuple[int, int]:
    if lane < block.split:
        return block.kind, block.first + lane
    return moves.SWAP, block.first + lane - block.split


@inlined
def read_costs(block: Block, lane: int, costs: Array) -> None:
    for row in range(len(costs)):
        costs[row] = block.scores[row, lane]


@compiled
def write_neighbour(kernel: Kernel, lane: int, solution: Array) -> None:
    kind, target = _move_of(kernel.block, lane)
    lanes.copy(kernel.current.solution, solution)
    moves.perform(solution, kind, kernel.block.anchor, target)


@compiled
def step_to(kernel: Kernel, lane: int) -> None:
    """Make a neighbour of the block the current solution."""
    kind, target = _move_of(kernel.block, lane)
    moves.perform(kernel.current.solution, kind, kernel.block.anchor, target)
    read_costs(kernel.block, lane, kernel.current.costs)
    lanes.call(kernel.moved, kind, kernel.block.anchor, target)


@compiled
def shake(kernel: Kernel, count: int) -> None:
    """Make random moves. The solution must be evaluated next."""
    for _ in range(count):
        moves.perform_at_random(
            kernel.current.solution, kernel.basic_move, kernel.low, kernel.high, kernel.rng
        )


@compiled
def randomise(kernel: Kernel) -> None:
    """Take a solution drawn uniformly. It must be evaluated next."""
    solution = kernel.current.solution
    for place in range(len(solution)):
        if len(kernel.low):
            solution[place] = kernel.low[place] + below(
                kernel.rng, kernel.high[place] - kernel.low[place] + 1
            )
        else:
            draw(kernel.rng, solution, place, len(solution))
