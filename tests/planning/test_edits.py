import numpy as np
import pytest

from hbmols import InputError, Job, Step, Worker
from hbmols.planning import actions
from hbmols.planning.edits import Closure, Due, ExtraShift, Hours, Order, OrderStep, Person, Weight
from hbmols.planning.state import MAIN
from hbmols.problems.shop.calendar import Calendar
from hbmols.problems.shop.shifts import WEEK, parse_shifts, shifts_in_words
from tests.planning.boards import rows, small_shop, take


def test_a_due_date_changes_the_lateness_and_no_step(board):
    before = rows(take(board, small_shop()))
    cost = actions.edit(board, MAIN, [Due("A", "2027-03-01T10:00")])
    assert cost.sentence == "20 min more total lateness, 1 more late job. No step changed."
    actions.edit(board, MAIN, [Weight("A", 3)])
    assert board.plan(MAIN).values == {"makespan": 380, "weighted-tardiness": 60, "late-jobs": 1}
    actions.edit(board, MAIN, [Due("A", "2027-03-01")])
    assert board.plan(MAIN).workshop.due[0] == 18 * 60
    assert (rows(board), len(board.draft(MAIN).situation.edits)) == (before, 2)


@pytest.mark.parametrize(
    ("edits", "step", "placed"),
    [
        ([Closure(100, "2027-03-01T08:00", "Weld 1")], ("A", 1), ("Weld 1", 60, 280)),
        ([Closure("2027-03-01", "2027-03-01")], ("A", 0), ("Saw", 1440, 1500)),
        ([Hours("Tue 07:00-12:00", ("Saw",))], ("A", 0), ("Saw", 1500, 1560)),
        ([Hours("Tue 7-12"), ExtraShift("Mon 10:00-11:00")], ("A", 0), ("Saw", 240, 300)),
        ([Order("D", like="C", factor=2)], ("D", 0), ("Saw", 180, 240)),
        ([Order("D", steps=(OrderStep(("Saw",), 5),), release=400)], ("D", 0), ("Saw", 400, 405)),
    ],
)
def test_the_plan_follows_an_edit_and_its_removal(board, edits, step, placed):
    before = rows(take(board, small_shop()))
    actions.edit(board, MAIN, edits)
    assert rows(board)[step] == placed
    for _ in edits:
        actions.take_back(board, MAIN, 0)
    assert rows(board) == before


def test_one_more_person_lets_two_steps_run_at_once(board):
    jobs = [Job(name, [Step({name: 60}, needs={"Kim": 1})], due=9) for name in "AB"]
    take(board, small_shop().replace(jobs=jobs, people=[Worker("Kim", shifts="Mon 07:00-12:00")]))
    assert board.plan(MAIN).values["makespan"] == 180
    actions.edit(board, MAIN, [Person("Kim")])
    assert board.plan(MAIN).values["makespan"] == 120
    actions.edit(board, MAIN, [Person("Kim", shifts="Mon 08:00-12:00", replace=True)])
    assert board.plan(MAIN).values["makespan"] == 240


def test_only_the_pins_that_an_edit_breaks_go_with_a_notice(board):
    take(board, small_shop())
    for job in "ABC":
        actions.pin(board, MAIN, job, 0)
    actions.pin(board, MAIN, "B", 1)
    actions.edit(board, MAIN, [Closure(0, 400, "Weld 2")])
    assert board.plan(MAIN).workshop.resources.pinned == [0, 2, 4]
    assert "B, step 2 is pinned to Mon 1 Mar 08:30 on Weld 2" in board.draft(MAIN).notices[0]


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (Due("Z", 5), 'no open job "Z"'),
        (Due("A", "soon"), '"soon" is no date'),
        (Due("A", 1e14), "past every date"),
        (Weight("A", -1), "the weight"),
        (Closure(9, 5), "must end after"),
        (Closure(5, 9, "Wald 1"), 'no machine, person or tool "Wald 1"'),
        (ExtraShift("Caturday"), "cannot be read"),
        (Order("A", like="B"), 'a job "A" already'),
        (Order("D"), "either steps or a job"),
        (Person("Kim", -1), "the count"),
    ],
)
def test_a_bad_edit_is_refused_with_its_cause(board, edit, cause):
    state = take(board, small_shop()).state
    with pytest.raises(InputError, match=cause):
        actions.edit(board, MAIN, [edit])
    assert board.state is state


def test_shifts_in_words_are_read_as_the_same_times():
    assert shifts_in_words(parse_shifts("weekdays 22-06")) == "Mon-Fri 22:00-06:00"
    rng = np.random.default_rng(1)
    for _ in range(200):
        begins = rng.integers(-200, 400, rng.integers(1, 6))
        spans = [(1800 * int(a), 1800 * int(a + rng.integers(1, 70))) for a in begins]
        both = (Calendar(own, (), WEEK) for own in (spans, parse_shifts(shifts_in_words(spans))))
        assert np.array_equal(*(calendar.time_off(2 * WEEK) for calendar in both))
