"""What a planner does to the data and to a plan."""

from collections.abc import Sequence

from hbmols.errors import InputError
from hbmols.io.table.options import TableOptions
from hbmols.planning import drafts, moves
from hbmols.planning.board import SECONDS, Board
from hbmols.planning.costs import Cost, cost_of
from hbmols.planning.edits import Edit
from hbmols.planning.moments import Moment
from hbmols.planning.state import MAIN, Data, Drafts
from hbmols.problems.base import objective_names
from hbmols.problems.shop.general.model import JobShop
from hbmols.problems.shop.sequences import step_in_words


def set_data(board: Board, data: Data) -> None:
    """Those that a method of `board.exports` gives. The plans stay until they are accepted."""
    board.save(data=data, data_version=board.state.data_version + 1)


def begin_with(board: Board, sources: Sequence[str], objectives: str, table: TableOptions) -> None:
    """Take what a command line names. If no question is open, plan it.

    The same command on the next morning must not set the board back, so like data change nothing.
    """
    before = board.state.data
    data = board.exports.with_paths(before, sources, table)
    if data != before:
        if sources and (error := board.exports.reading(data).error):
            raise error
        set_data(board, data)
        reading = board.exports.reading(data)
        if reading.draft and not reading.questions:
            accept_data(board)
    main, is_new = board.state.drafts.main, data != before
    if objectives and main is None:
        raise InputError("objectives need data that leave no question open. Choose them later.")
    if main and objectives and objective_names(objectives) != main.situation.objectives:
        set_objectives(board, MAIN, objective_names(objectives))
    if main and is_new and board.state.drafts.data_version == board.state.data_version:
        board.begin_search(MAIN, SECONDS)


def accept_data(board: Board, as_planned: bool = False) -> None:
    """Make the working plan from the data, and keep the answers for the next export."""
    state = board.state
    if not state.data.files:
        raise InputError("there are no data yet. Add a file.")
    reading = board.exports.reading(state.data)
    shop = reading.problem()
    assert isinstance(shop, JobShop)
    # What was tried on the example is not for the planner's own shop, nor the other way round.
    earlier = state.drafts.main if state.drafts.is_example == state.data.is_example else None
    main = drafts.with_new_data(board.shops, earlier, shop, as_planned)
    scenarios = state.drafts.scenarios if earlier else {}
    board.exports.keep_recipe(state.data, reading)
    board.act("Take the data", Drafts(main, scenarios, state.data_version, state.data.is_example))


def move(
    board: Board,
    ref: str,
    job: str,
    place: int,
    start: Moment,
    machine: str | None = None,
    *,
    snap: bool = False,
    preview: bool = False,
) -> Cost | None:
    """See `moves.moved`. A preview tells the cost, and keeps nothing."""
    draft, before = board.draft(ref), board.plan(ref)
    step = before.step_number(job, place)
    situation, after = moves.moved(board.shops, draft, step, start, machine, snap)
    if preview:
        return cost_of(before, after)
    action = f"Move {step_in_words(before.workshop, step)}"
    return board.change(ref, action, drafts.drafted(board.shops, situation, after))


def pin(board: Board, ref: str, job: str, place: int, pinned: bool = True) -> Cost | None:
    draft, plan = board.draft(ref), board.plan(ref)
    step = plan.step_number(job, place)
    action = f"{'Pin' if pinned else 'Unpin'} {step_in_words(plan.workshop, step)}"
    return board.change(ref, action, moves.pinned(board.shops, draft, step, pinned))


def edit(board: Board, ref: str, edits: Sequence[Edit]) -> Cost | None:
    if not edits:
        raise InputError("there is nothing to change.")
    draft = drafts.with_edits(board.shops, board.draft(ref), edits)
    action = draft.situation.edits[-1].in_words(board.shops.unpinned(draft.situation))
    return board.change(ref, action, draft)


def take_back(board: Board, ref: str, index: int) -> Cost | None:
    draft = drafts.without_edit(board.shops, board.draft(ref), index)
    return board.change(ref, "Take back an edit", draft)


def set_objectives(board: Board, ref: str, objectives: Sequence[str]) -> Cost | None:
    draft = drafts.with_objectives(board.shops, board.draft(ref), objectives)
    return board.change(ref, "Choose objectives", draft)
