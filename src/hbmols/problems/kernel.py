"""The kernel contract: all that a search knows of a problem.

A kernel holds a current solution. It can evaluate it, score a block of its neighbours, and step to
one of them. Each thread has its own kernel.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import Rng, below
from hbmols.native.state import Array, Foreign, Routine, State, aligned, compiled, inlined, zeros
from hbmols.problems import moves
from hbmols.problems import parts as part_moves
from hbmols.problems.beam import Beam, no_beam
from hbmols.problems.local_search import LocalSearch, new_local_search
from hbmols.problems.meter import Meter
from hbmols.problems.parts import Part, Scan
from hbmols.problems.replicas import Replicas, no_replicas
from hbmols.problems.spaces.part import discrete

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
    neighbour: Array  # scratch
    # The one objective that the search looks at, or ALL. The kernel may leave the others stale.
    focus: int
    # The leading places that count. It is less than the size only while a solution is being built.
    length: int
    # For kernels with constraints: the least violating solution that they have evaluated.
    nearest: Array
    nearest_costs: Array
    impossible: bool  # whether `reset` has ever given an infinite violation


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


class Kernel(State):
    current: Current
    block: Block
    meter: Meter
    rng: Rng
    objectives: int
    solutions: float  # how many `advance` lists; it may be infinite
    neighbours: float  # about how many a solution has
    # The fields of each Scan.
    blocks: Array
    complete: Array
    shares: Array
    anchors: Array  # [scan]: the first, and the one after the last
    # [anchor]: the first scan that takes it. These make the neighbourhood of the paper.
    basic_scans: Array
    constrained: bool
    doubtful: bool  # whether a solution that seems feasible needs `confirm` before it is kept
    rounding: float  # the relative error that costs can have where they are not whole
    # Whether solutions can be built place by place, with `Current.length` and scan 0.
    buildable: bool
    starts: Array  # [start, place]: promising solutions, or orders in which to build them
    quick_alone: Array  # [objective]: whether scans are much quicker with the focus on it
    beam: Beam
    replicas: Replicas
    local_search: LocalSearch

    reset: Routine  # (evaluate): the solution was replaced; compute its costs if asked
    scan: Routine  # (scan, anchor, number): fill the block
    moved: Routine  # (kind, a, b): the solution has made this move, or must make an own one now
    write_neighbour: Routine  # (kind, a, b): put the outcome of an own move in `current.neighbour`
    improve: Routine  # (): its own local search
    confirm: Routine  # (): whether `current.neighbour` is feasible
    # These only change `current.solution`. See `parts`, which has them for every space.
    shake: Routine  # (count)
    randomise: Routine  # ()
    advance: Routine  # (restart)


class Variation(NamedTuple):
    """How solutions are drawn, shaken and listed. See the fields of `Kernel`."""

    shake: Routine
    randomise: Routine
    advance: Routine
    solutions: float
    neighbours: float


def variation_of(parts: Sequence[Part], current: Current, rng: Rng) -> Variation:
    """That of a solution of these parts."""
    state = part_moves.new_parts(parts, current.solution, rng)
    # An order is drawn by shuffling what its stretch holds.
    current.solution[:] = np.concatenate([part.corners()[0] for part in parts])
    return Variation(
        Routine(part_moves.shake, state),
        Routine(part_moves.randomise, state),
        Routine(part_moves.advance, state),
        math.prod(part.count() for part in parts),
        sum(part.neighbours() for part in discrete(parts)),
    )


def new_current(size: int, objectives: int) -> Current:
    return Current(
        solution=aligned(np.arange(size), np.int32),
        costs=zeros(objectives + 1),
        neighbour=zeros(size, np.int32),
        focus=ALL,
        length=size,
        nearest=zeros(size, np.int32),
        nearest_costs=aligned(np.full(objectives + 1, np.inf), np.float64),
    )


def new_block(objectives: int, size: int) -> Block:
    return Block(scores=zeros((objectives + 1, lanes.padded(size, np.uint16) + 64)))


def new_kernel(
    state: Any,
    routines: tuple[Callable[..., int], Callable[..., int], Callable[..., int]],
    scans: Sequence[Scan],
    variation: Variation,
    *,
    starts: Array | None = None,
    beam: Beam | None = None,
    replicas: Replicas | None = None,
    write_neighbour: Routine | None = None,
    improve: tuple[Routine, LocalSearch] | None = None,
    confirm: Routine | None = None,
    **facts: float,
) -> Kernel:
    """A kernel of reset, scan and moved, whose state has current, block, meter and rng."""
    size, objectives = len(state.current.solution), len(state.current.costs) - 1
    blocks, complete, shares, ranges = zip(*scans, strict=True)
    anchors = [(given.start, given.stop) if given else (0, size) for given in ranges]
    basic_scans = zeros(max(stop for _, stop in anchors), np.int32)
    for which, (first, stop) in reversed(list(enumerate(anchors))):
        basic_scans[first:stop] = which
    reset, scan, moved = (Routine(function, state) for function in routines)
    own_search, local_search = improve or (Foreign(0), new_local_search(objectives))
    local_search.offered = improve is not None
    return Kernel(
        current=state.current,
        block=state.block,
        meter=state.meter,
        rng=state.rng,
        objectives=objectives,
        blocks=aligned(blocks, np.int64),
        complete=aligned(complete, np.int64),
        shares=aligned(shares, np.float64),
        anchors=aligned(anchors, np.int64),
        basic_scans=basic_scans,
        starts=aligned(np.empty((0, size)) if starts is None else starts, np.int32),
        quick_alone=zeros(objectives, np.int32),
        beam=beam or no_beam(),
        replicas=replicas or no_replicas(),
        local_search=local_search,
        reset=reset,
        scan=scan,
        moved=moved,
        write_neighbour=write_neighbour or Foreign(0),
        improve=own_search,
        confirm=confirm or Foreign(0),
        **variation._asdict(),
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
def scan(kernel: Kernel, which: int, anchor: int, number: int) -> None:
    """Fill the block. The search counts the evaluations that it uses."""
    lanes.call(kernel.scan, which, anchor, number)


@inlined
def random_anchor(kernel: Kernel, which: int) -> int:
    first = kernel.anchors[which, 0]
    return first + below(kernel.rng, kernel.anchors[which, 1] - first)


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
    if kind >= moves.OWN:
        lanes.call(kernel.write_neighbour, kind, kernel.block.anchor, target)
        lanes.copy(kernel.current.neighbour, solution)
    else:
        lanes.copy(kernel.current.solution, solution)
        moves.perform(solution, kind, kernel.block.anchor, target)


@compiled
def step_to(kernel: Kernel, lane: int) -> None:
    """Make a neighbour of the block the current solution."""
    kind, target = _move_of(kernel.block, lane)
    moves.perform(kernel.current.solution, kind, kernel.block.anchor, target)
    read_costs(kernel.block, lane, kernel.current.costs)
    lanes.call(kernel.moved, kind, kernel.block.anchor, target)


@inlined
def is_confirmed(kernel: Kernel, solution: Array) -> bool:
    """Whether a solution that seems feasible is so."""
    if not kernel.doubtful:
        return True
    lanes.copy(solution, kernel.current.neighbour)
    return lanes.call(kernel.confirm, 0, 0, 0) != 0


@inlined
def shake(kernel: Kernel, count: int) -> None:
    """Make random moves. The solution must be evaluated next."""
    lanes.call(kernel.shake, count, 0, 0)


@inlined
def randomise(kernel: Kernel) -> None:
    """Take a random solution. It must be evaluated next."""
    lanes.call(kernel.randomise, 0, 0, 0)
