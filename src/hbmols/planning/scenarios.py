"""What if: copies of the working plan with further edits, each searched by itself."""

from collections.abc import Sequence

from msgspec.structs import replace

from hbmols import limits
from hbmols.errors import InputError
from hbmols.planning import drafts
from hbmols.planning.board import SECONDS, Board, NotFound, check_seconds
from hbmols.planning.edits import Due, Edit, Order, job_named, merged
from hbmols.planning.quotes import promises_of
from hbmols.planning.state import MAIN, Scenario

_MOST_SCENARIOS = 20


def add(board: Board, name: str, edits: Sequence[Edit], seconds: float = SECONDS) -> str:
    """Gives its ref. Without a name, it is called after its last edit."""
    main = board.draft(MAIN)
    draft = drafts.with_edits(board.shops, main, edits)
    records = board.shops.unpinned(draft.situation)
    name = name.strip() or (draft.situation.edits[-1].in_words(records) if edits else "A copy")
    return _begin(board, Scenario(name, draft, main.situation.edits), seconds)


def quote(board: Board, order: Order, seconds: float = SECONDS) -> str:
    """A scenario whose search looks for the order's earliest date: see `quotes.py`."""
    main = board.draft(MAIN)
    draft = drafts.with_edits(board.shops, main, [order])
    promises = board.folder.put_json(promises_of(board.plan(MAIN)))
    name = f"A date for {order.name}"
    return _begin(board, Scenario(name, draft, main.situation.edits, order.name, promises), seconds)


def _begin(board: Board, scenario: Scenario, seconds: float) -> str:
    check_seconds(seconds)
    state = board.state
    limits.check_most("scenarios", len(state.drafts.scenarios) + 1, _MOST_SCENARIOS)
    made = state.scenarios_made + 1
    new = replace(state.drafts, scenarios=state.drafts.scenarios | {f"s{made}": scenario})
    board.act(f"Add {scenario.name}", new, scenarios_made=made)
    board.begin_search(f"s{made}", seconds)
    return f"s{made}"


def remove(board: Board, ref: str) -> None:
    others = dict(board.state.drafts.scenarios)
    action = f"Remove {_scenario(board, ref).name}"
    del others[ref]
    board.act(action, replace(board.state.drafts, scenarios=others))


def adopt(board: Board, ref: str) -> None:
    """It becomes the working plan. What was done to that since the scenario was made stays."""
    scenario, main = _scenario(board, ref), board.draft(MAIN).situation
    draft, own = scenario.draft, scenario.draft.situation
    added = [edit for edit in own.edits if edit not in scenario.inherited]
    kept = [e for e in main.edits if e in own.edits or e not in scenario.inherited]
    situation = replace(main, edits=merged(kept, added))
    if replace(situation, objectives=own.objectives) != own:
        notice = "The working plan had changed since, so the scenario was fitted to it."
        try:
            draft = drafts.carried(board.shops, situation, board.shops.plan(draft), notice)
        except InputError as error:
            raise InputError(f"the scenario no longer fits the working plan: {error}") from None
    if scenario.quoted is not None:
        plan = board.shops.required_plan(draft)
        if job_named(scenario.quoted, plan.shop.records).due is None:
            end = plan.schedule.completion[plan.workshop.jobs.index(scenario.quoted)]
            promise = Due(scenario.quoted, end / plan.workshop.time_scale)
            draft = drafts.with_edits(board.shops, draft, [promise])
        draft = replace(draft, front=None, point=None)
    others = {other: one for other, one in board.state.drafts.scenarios.items() if other != ref}
    board.act(f"Adopt {scenario.name}", replace(board.state.drafts, main=draft, scenarios=others))


def _scenario(board: Board, ref: str) -> Scenario:
    if ref not in board.state.drafts.scenarios:
        raise NotFound("that scenario is not there.")
    return board.state.drafts.scenarios[ref]
