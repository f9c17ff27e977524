"""The kernel of a shop with resources. A block is one neighbour."""

from collections.abc import Sequence

from hbmols.native.chance import Rng
from hbmols.native.state import Array, Routine, State, compiled, zeros
from hbmols.problems import kernel as contract
from hbmols.problems import moves
from hbmols.problems.kernel import Block, Current, Kernel
from hbmols.problems.meter import Meter
from hbmols.problems.parts import Scan
from hbmols.problems.shop.general.resources import variation
from hbmols.problems.shop.general.resources.plans import Listing
from hbmols.problems.shop.general.resources.search.local_search import improve_plan, new_search
from hbmols.problems.shop.general.resources.search.rules import first_solutions
from hbmols.problems.shop.general.resources.serial import builder as building
from hbmols.problems.shop.general.resources.serial import draft as drafts
from hbmols.problems.shop.general.resources.serial.builder import NOTHING, Builder
from hbmols.problems.shop.general.resources.variation import NEIGHBOURS, Varier


class SerialKernel(State):
    """A move's anchor is a place of the list, and its target the number of a neighbour."""

    current: Current
    block: Block
    meter: Meter
    rng: Rng
    builder: Builder
    varier: Varier
    costs: Array  # scratch


def serial_kernel(listing: Listing, objectives: Sequence[str], meter: Meter, rng: Rng) -> Kernel:
    builder = building.new_builder(listing, objectives, meter, rng)
    current = contract.new_current(listing.size, len(objectives))
    varier = variation.new_varier(listing, builder, current.solution, rng)
    state = SerialKernel(
        current=current,
        block=contract.new_block(len(objectives), 1),
        meter=meter,
        rng=rng,
        builder=builder,
        varier=varier,
        costs=zeros(len(objectives) + 1),
    )
    search = new_search(listing, varier, current)
    return contract.new_kernel(
        state,
        (reset_plan, scan_plan, moved_plan),
        [Scan(NEIGHBOURS, True, 1, range(listing.shop.steps))],
        variation.plan_variation(listing, varier),
        starts=first_solutions(listing),
        write_neighbour=Routine(write_plan, state),
        improve=(Routine(improve_plan, search), search.goal.local),
        constrained=len(builder.facts.pinned) > 0,
    )


@compiled
def reset_plan(state: SerialKernel) -> int:
    builder = state.builder
    drafts.read(builder.facts, state.current.solution, builder.draft)
    building.build(builder, 0, NOTHING, state.current.costs)
    building.note_if_nearest(builder, state.current.costs, state.current)
    building.accept(builder)
    return 0


@compiled
def scan_plan(state: SerialKernel, which: int, anchor: int, number: int) -> int:
    builder, block = state.builder, state.block
    place = _make(state, anchor, number)
    contract.open_block(block, moves.OWN, anchor, number, int(place < builder.facts.steps))
    if block.size:
        building.build(builder, place, NOTHING, state.costs)
        building.note_if_nearest(builder, state.costs, state.current)
        for row in range(len(state.costs)):
            block.scores[row, 0] = state.costs[row]
    contract.close_block(block)
    return 0


@compiled
def moved_plan(state: SerialKernel, kind: int, anchor: int, number: int) -> int:
    builder = state.builder
    building.build(builder, _make(state, anchor, number), NOTHING, state.costs)
    drafts.write(builder.draft, state.current.solution)
    building.accept(builder)
    drafts.read(builder.facts, state.current.solution, builder.present)
    return 0


@compiled
def write_plan(state: SerialKernel, kind: int, anchor: int, number: int) -> int:
    _make(state, anchor, number)
    drafts.write(state.builder.draft, state.current.neighbour)
    return 0


@compiled
def _make(state: SerialKernel, anchor: int, number: int) -> int:
    """Make the draft that neighbour. Returns its first change, or the number of steps."""
    builder = state.builder
    drafts.copy(builder.present, builder.draft)
    state.meter.work += 50 + 6 * builder.facts.steps
    if not variation.make_neighbour(state.varier, anchor, number):
        return builder.facts.steps
    return building.first_change(builder)
