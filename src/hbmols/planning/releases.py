"""The plan in force: releasing one, what has been done of it, and the next day."""

from datetime import datetime

from msgspec.structs import replace

from hbmols.errors import InputError
from hbmols.planning import drafts
from hbmols.planning.board import Board
from hbmols.planning.costs import Cost, cost_of
from hbmols.planning.moments import Moment, clock_of, lasting, time_of
from hbmols.planning.state import MAIN, Mark, Release, Situation, Status
from hbmols.problems.numbers import checked_number
from hbmols.problems.shop.sequences import step_in_words
from hbmols.report import wording

FREEZE_HOURS = 8.0


def release(board: Board, name: str = "", freeze_hours: float = FREEZE_HOURS) -> None:
    """Put the working plan in force. An undo leaves it among the releases."""
    plan, state = board.plan(MAIN), board.state
    checked_number("the frozen window", freeze_hours)
    made = Release(
        name=name.strip() or f"Release {len(state.releases) + 1}",
        made=datetime.now().isoformat(timespec="seconds"),
        start=plan.shop.start.isoformat() if plan.shop.start else None,
        run=board.shops.keep_release(plan),
    )
    before = board.draft(MAIN).situation
    situation = drafts.in_force(board.shops.settled(before), made.run, freeze_hours)
    if before.in_force:
        situation = replace(situation, objectives=before.objectives)
    main = drafts.carried(board.shops, situation, plan)
    if moved := cost_of(plan, board.shops.plan(main) or plan).moved:
        steps = wording.count(moved, "step")
        notice = f"Around the frozen window, the working plan differs from the release in {steps}."
        main = replace(main, notices=(*main.notices, notice))
    new = state.drafts.with_draft(MAIN, main)
    board.act(f"Release as {made.name}", new, releases=(*state.releases, made))


def set_freeze(board: Board, ref: str, freeze_hours: float) -> Cost | None:
    hours = checked_number("the frozen window", freeze_hours)
    situation = replace(_released(board, ref), freeze_hours=hours)
    return _go_on(board, ref, "Change the frozen window", situation)


def next_day(board: Board, start: Moment, as_planned: bool = True) -> Cost | None:
    """Let the working plan start later. As planned, what the plan in force has by then is done."""
    situation = _released(board, MAIN)
    records = board.shops.unpinned(situation)
    clock_of(records)
    if time_of(start, records) < 0:
        raise InputError("the new start lies before the plan's own.")
    situation = replace(situation, start=str(lasting(start, records)), as_planned=as_planned)
    return _go_on(board, MAIN, "Go on to a later start", situation)


def mark(
    board: Board,
    job: str,
    place: int,
    status: Status,
    remaining: float | None = None,
    of: str = MAIN,
) -> Cost | None:
    """The steps before one that has begun are done. `place` counts in the plan `of`."""
    situation, plan = _released(board, MAIN), board.plan(of)
    step = plan.step_number(job, place)
    if remaining is not None:
        checked_number("the remaining time", remaining)
    new = Mark(*plan.job_and_later_steps(step), status, remaining)

    def agrees(old: Mark) -> bool:
        if old.job != job:
            return True
        if old.later_steps > new.later_steps:
            return status == "waiting" or old.status == "done"
        return old.later_steps < new.later_steps and (status == "done" or old.status == "waiting")

    situation = replace(situation, marks=(*filter(agrees, situation.marks), new))
    return _go_on(board, MAIN, f"Mark {step_in_words(plan.workshop, step)} as {status}", situation)


def unmark(board: Board, index: int) -> Cost | None:
    situation = _released(board, MAIN)
    if not 0 <= index < len(situation.marks):
        raise InputError("there is no such mark.")
    marks = situation.marks[:index] + situation.marks[index + 1 :]
    return _go_on(board, MAIN, "Take back a mark", replace(situation, marks=marks))


def _released(board: Board, ref: str) -> Situation:
    if (situation := board.draft(ref).situation).in_force is None:
        raise InputError("no plan is in force yet. Release one first.")
    return situation


def _go_on(board: Board, ref: str, action: str, situation: Situation) -> Cost | None:
    earlier = board.shops.plan(board.draft(ref))
    return board.change(ref, action, drafts.carried(board.shops, situation, earlier))
