import os
import signal
import time

import pytest

from hbmols import InputError
from hbmols.planning import actions, scenarios
from hbmols.planning.edits import Closure, Due, Order
from hbmols.planning.plan import Plan
from hbmols.planning.state import MAIN
from tests.planning.boards import finish, rows, small_shop, take


def until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_a_search_shows_plans_as_it_runs_and_its_death_loses_none(board):
    actions.set_data(board, board.exports.example())
    actions.accept_data(board)
    board.search(MAIN, 600)
    revision, search = board.state.revision, board.searches[MAIN]
    until(lambda: board.draft(MAIN).front or not search.is_running)
    assert search.is_running and board.state.revision == revision
    os.kill(search.process_id, signal.SIGTERM)
    search.wait()
    assert search.phase == "failed" and "is kept" in search.error
    front = board.front(board.draft(MAIN).front)
    assert list(board.plan(MAIN).values.values())[:2] == front.values[front.chosen]

    board.search(MAIN, 0.01)
    board.search(MAIN, 600)
    search = board.searches[MAIN]
    until(lambda: search.fronts or not search.is_running)
    with board.at():
        board.choose(MAIN, board.draft(MAIN).front, 0)
        chosen = rows(board)
    until(lambda: search.phase != "starting" and search.seconds > 0.1)
    assert search.is_running
    board.stop(MAIN)
    search.wait()
    assert (search.phase, rows(board)) == ("stopped", chosen)
    front, shop = board.front(board.draft(MAIN).front), board.plan(MAIN).shop
    assert shop.evaluate(front.solutions).tolist() == front.values
    assert front.late_jobs == [Plan.timed(shop, one).late_jobs for one in front.solutions]
    assert front.picks[front.chosen]


def test_an_edit_ends_the_search_of_its_plan(board):
    take(board, small_shop()).search(MAIN, 600)
    search = board.searches[MAIN]
    with board.at():
        actions.move(board, MAIN, "A", 0, 200)
    search.wait()
    assert search.has_ended and rows(board)["A", 0] == ("Saw", 200, 260)
    with pytest.raises(InputError, match="a day at most"):
        board.search(MAIN, float("nan"))


def test_a_scenario_is_searched_around_the_pins_and_adopted_with_later_edits(board):
    take(board, small_shop())
    actions.move(board, MAIN, "C", 0, 200)
    before = rows(board)
    ref = scenarios.add(board, "", [Closure(0, "2027-03-05", "Weld 2")], 0.1)
    finish(board, ref)
    found = rows(board, ref)
    assert (found["C", 0], found["B", 1][0]) == (("Saw", 200, 230), "Weld 1")
    assert rows(board) == before and board.name(ref).startswith("Weld 2 is out from Mon 1 Mar")
    actions.edit(board, MAIN, [Due("A", None)])
    scenarios.adopt(board, ref)
    assert rows(board) == found and not board.state.drafts.scenarios
    assert len(board.draft(MAIN).situation.edits) == 3


def test_a_quote_keeps_every_promise_and_tells_what_sooner_costs(board):
    take(board, small_shop())
    ref = scenarios.quote(board, Order("Rush", like="C"), 0.2)
    finish(board, ref)
    front = board.front(board.draft(ref).front)
    free, *sooner = front.offers
    # Weld 1 has A and C until 380, and their due dates leave no room for 120 more before them.
    assert (free.completion, free.delays) == (1460, {})
    assert sooner[-1].completion == 150 and all(offer.delays for offer in sooner)
    for offer in sooner:
        board.choose(ref, board.draft(ref).front, offer.point)
        late = zip("ABC", board.plan(ref).schedule.late_by.tolist(), strict=False)
        assert offer.delays == {job: by for job, by in late if by}
    board.choose(ref, board.draft(ref).front, free.point)
    scenarios.adopt(board, ref)
    assert board.plan(MAIN).workshop.due[-1] == 1460
