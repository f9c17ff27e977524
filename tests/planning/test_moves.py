from dataclasses import replace

import numpy as np
import pytest

from hbmols import FlowShop, InputError
from hbmols.planning import actions, moves, releases
from hbmols.planning.general import general_shop
from hbmols.planning.shops import Shops
from hbmols.planning.state import MAIN
from tests.planning.boards import rows, small_shop, take
from tests.problems.shop.general.resources.reference import Rules, random_shop


def test_the_steps_after_a_moved_one_follow_and_the_cost_is_told(board):
    take(board, small_shop())
    cost = actions.move(board, MAIN, "A", 0, 200)
    assert rows(board) == {
        ("B", 0): ("Saw", 0, 90),
        ("C", 0): ("Saw", 90, 120),
        ("A", 0): ("Saw", 200, 260),
        ("B", 1): ("Weld 2", 90, 190),
        ("A", 1): ("Weld 1", 260, 460),
        ("C", 1): ("Weld 1", 460, 1540),
    }
    assert cost.sentence.startswith("Finishes 19 h 20 min later, 21 h 40 min more total lateness")
    assert [job.job for job in cost.changes.became_late] == ["C", "A"]


def test_a_step_goes_to_another_machine_and_back_at_a_working_moment(board):
    take(board, small_shop())
    actions.move(board, MAIN, "B", 1, "2027-03-01T20:00", "Weld 1")
    assert rows(board)["B", 1] == ("Weld 1", 1440, 1540)
    actions.move(board, MAIN, "B", 1, 0, "Weld 2", snap=True)
    assert rows(board)["B", 1] == ("Weld 2", 150, 250)
    assert len(board.draft(MAIN).situation.edits) == 1


def test_an_unpinned_step_starts_as_early_as_it_can_and_leaves_no_edit(board):
    before = rows(take(board, small_shop()))
    actions.move(board, MAIN, "C", 1, 300)
    actions.pin(board, MAIN, "C", 1, pinned=False)
    assert (rows(board), board.draft(MAIN).situation.edits) == (before, ())


def test_an_impossible_move_says_why_and_changes_nothing(board):
    take(board, small_shop())
    actions.pin(board, MAIN, "C", 1)
    state = board.state
    with pytest.raises(moves.TooEarly, match="not ready for it before Mon 1 Mar 08:30") as early:
        actions.move(board, MAIN, "B", 1, 100)
    assert early.value.earliest == 150
    for move, cause in [
        (("A", 1, 100, "Weld 2"), '"Weld 2", which cannot do it. It runs on Weld 1'),
        (("C", 0, 300), r'job "C", step 2 is pinned to .* cannot be ready'),
        (("A", 1, 200), r'"Weld 1"'),
        (("A", 1, 1e12), "so far past"),
        (("D", 0, 0), 'no open job "D"'),
    ]:
        with pytest.raises(InputError, match=cause):
            actions.move(board, MAIN, *move)
    assert actions.move(board, MAIN, "B", 1, 200, preview=True).moved == 1
    assert board.state is state


def test_steps_give_way_to_those_that_a_pinned_one_waits_for(board):
    take(board, small_shop())
    actions.pin(board, MAIN, "B", 1)
    actions.move(board, MAIN, "C", 0, 0)
    on_saw = {job: placed[1] for (job, step), placed in rows(board).items() if not step}
    assert (on_saw, rows(board)["B", 1]) == ({"C": 0, "B": 30, "A": 120}, ("Weld 2", 150, 250))


def test_frozen_steps_neither_move_nor_give_way(board):
    releases.release(take(board, small_shop()), freeze_hours=2)
    with pytest.raises(InputError, match="frozen window"):
        actions.move(board, MAIN, "B", 0, 300)
    with pytest.raises(InputError, match='delay job "B", step 1, which is frozen'):
        actions.move(board, MAIN, "C", 0, 70)
    releases.set_freeze(board, MAIN, 0)
    actions.move(board, MAIN, "C", 0, 60)
    assert rows(board)["B", 0] == ("Saw", 90, 180)


def test_in_a_line_the_job_moves_on_all_machines(board):
    line = FlowShop([[3, 2], [1, 4], [2, 2]], jobs=list("ABC"))
    take(board, general_shop(line, as_line=True))
    for job, start, order in ("C", 0, [2, 0, 1]), ("C", 99, [0, 1, 2]), ("A", 9, [1, 0, 2]):
        actions.move(board, MAIN, job, 1, start)
        assert board.plan(MAIN).schedule.order.tolist() == order
        assert [*board.plan(MAIN).values.values()] == line.evaluate(order).tolist()


def test_any_move_keeps_all_rules_and_is_what_the_folder_holds(board):
    rng, made = np.random.default_rng(3), 0
    for number in range(10):
        shop, stated = random_shop(rng, pins=False)
        take(board, shop)
        if number % 2:
            releases.release(board, freeze_hours=0.5)
        for _ in range(4):
            before = board.plan(MAIN)
            step = int(rng.integers(len(before.rows)))
            job, place, _, start, _ = before.schedule.operations[int(before.rows[step])]
            able = moves.eligible_machines(board.shops, board.draft(MAIN).situation, before, step)
            machine, start = rng.choice(able or [None]), start + int(rng.integers(-30, 90))
            try:
                actions.move(board, MAIN, job, place, start, machine and str(machine), snap=True)
            except InputError:
                continue
            made, after, placed = made + 1, board.plan(MAIN), rows(board)
            assert placed[job, place][0] == machine and placed[job, place][1] >= start
            jobs = [
                replace(
                    a, steps=[replace(s, pin=t.pin) for s, t in zip(a.steps, b.steps, strict=True)]
                )
                for a, b in zip(stated["jobs"], after.shop.records.jobs, strict=True)
            ]
            values = Rules(stated | {"jobs": jobs}).check(after.schedule, idle_before=31)
            assert all(values.get(name, value) == value for name, value in after.values.items())
            others = [one for one in before.schedule.operations if one.job != job]
            assert all(placed[one[:2]][0] == one.machine for one in others)
            # The shop of the quick way is the one that is built from nothing.
            anew = Shops(board.folder).plan(board.draft(MAIN))
            assert anew.shop.fingerprint() == after.shop.fingerprint()
            assert anew.shop.records == after.shop.records
            assert anew.schedule.operations == after.schedule.operations
    assert made > 18


def test_pinning_and_releasing_keep_every_machine_and_nearly_always_every_time(board):
    """A step can slip into a gap before a pinned one, and steps of no time can change loads."""
    rng, same = np.random.default_rng(4), 0
    for _ in range(15):
        before = rows(take(board, random_shop(rng, pins=False)[0]))
        actions.pin(board, MAIN, *max(before, key=lambda row: (row[1], before[row][1])))
        releases.release(board)
        assert all(placed[0] == before[row][0] for row, placed in rows(board).items())
        same += rows(board) == before
    assert same >= 14
