"""From an export to a release, and on to the next day."""

import pytest

from hbmols import InputError
from hbmols.io.text import Upload
from hbmols.planning import actions, releases
from hbmols.planning.downloads import download
from hbmols.planning.edits import Closure, Due, Order
from hbmols.planning.state import MAIN
from tests.planning.boards import CALENDAR, ORDERS, drop, rows

TUESDAY = "2027-03-02T06:00"


@pytest.fixture
def released(board):
    """Weld has Gate until Tuesday 09:00, Rail until 14:00, and Rack on Wednesday."""
    drop(board, ORDERS, **CALENDAR)
    actions.accept_data(board)
    releases.release(board, freeze_hours=4)
    return board


def test_the_next_day_starts_from_the_plan_in_force(released):
    assert released.plan(MAIN).shop.objectives == ("makespan", "tardiness", "changes")
    releases.next_day(released, TUESDAY)
    tuesday = {
        ("Gate", 0): ("Weld", 0, 180),
        ("Rail", 0): ("Weld", 180, 480),
        ("Rack", 0): ("Weld", 1440, 1560),
    }
    assert (rows(released), released.plan(MAIN).workshop.resources.frozen) == (tuesday, [1])
    releases.release(released)
    assert rows(released) == rows(released, "r2") == tuesday
    releases.next_day(released, "2027-03-03T07:00")
    assert rows(released) == {("Rack", 0): ("Weld", 0, 60)}
    assert len(rows(released, "r1")) == 6
    assert download(released, "r2", "csv").name == "operations-2027-03-02-release-2.csv"


def test_marks_win_over_the_plan(released):
    releases.next_day(released, TUESDAY)
    releases.mark(released, "Gate", 0, "running", remaining=20)
    assert rows(released)["Gate", 0] == ("Weld", 0, 20)
    releases.mark(released, "Gate", 0, "done")
    releases.mark(released, "Rack", 0, "waiting", of="r1")
    assert rows(released).keys() == {("Rail", 0), ("Rack", 0), ("Rack", 1)}
    releases.unmark(released, 0)
    assert rows(released)["Gate", 0] == ("Weld", 0, 180)


def test_a_mark_alone_takes_nothing_else_for_done(released):
    releases.mark(released, "Rail", 0, "done")
    assert len(rows(released)) == 5
    releases.next_day(released, TUESDAY, as_planned=False)
    assert len(rows(released)) == 5
    with pytest.raises(InputError, match="before the plan's own"):
        releases.next_day(released, "2027-03-01T06:00")


def test_edits_and_the_plan_in_force_outlast_a_new_export(released):
    edits = [Due("Rail", "2027-03-05"), Due("Gate", None), Order("Rush", like="Rack")]
    actions.edit(released, MAIN, [*edits, Closure("2027-03-03", "2027-03-03")])
    lines = [line for line in ORDERS.splitlines() if not line.startswith(("Gate", "Rail,10"))]
    drop(released, "\n".join(lines), "tuesday.csv", start="2027-03-02 06:00")
    actions.accept_data(released)
    plan = released.plan(MAIN)
    assert plan.shop.jobs == ("Rail", "Rack", "Rush")
    assert plan.workshop.due[0] == 4 * 1440 - 360
    assert rows(released)["Rail", 0] == ("Weld", 180, 480)  # frozen
    assert rows(released)["Rack", 1] == ("Weld", 2880, 3000)
    assert released.draft(MAIN).notices == ("These edits no longer apply: Gate has no due date.",)


def test_an_export_without_statuses_can_be_taken_as_planned(released):
    drop(released, ORDERS, start="2027-03-02 06:00")
    actions.accept_data(released, as_planned=True)
    assert rows(released)["Gate", 0] == ("Weld", 0, 180)
    releases.release(released)
    assert len(rows(released)) == 3


def test_the_recipe_answers_for_the_next_export_and_asks_about_a_lost_column(board):
    odd = ORDERS.replace("Due", "Zieltag X")
    drop(board, odd, columns={"due": "Zieltag X"}, **CALENDAR)
    actions.accept_data(board)
    reading = drop(board, odd, "tuesday.csv")
    assert not reading.questions and reading.draft.workshops[0].has_due_dates
    assert '"Zieltag X" is gone' in drop(board, odd.replace("Zieltag X", "Y")).questions[0].text
    assert not drop(board, odd, shifts=None).draft.workshops[0].calendars[0]


def test_nothing_of_the_example_reaches_the_planners_own_data(board):
    actions.set_data(board, board.exports.example())
    actions.accept_data(board)
    actions.edit(board, MAIN, [Closure("2027-03-01", "2027-03-02")])
    assert "start" in {question.option for question in drop(board, ORDERS).questions}
    drop(board, ORDERS, **CALENDAR)
    actions.accept_data(board)
    assert rows(board)["Gate", 0] == ("Saw", 0, 60)


def test_the_same_command_again_does_not_set_the_board_back(board, tmp_path):
    (tmp_path / "orders.csv").write_text(ORDERS)
    command = [str(tmp_path / "orders.csv")], "", CALENDAR
    actions.begin_with(board, *command)
    with board.at():
        releases.release(board)
        releases.next_day(board, TUESDAY)
    state = board.state
    actions.begin_with(board, *command)
    assert board.state is state


def test_a_plan_in_force_from_a_file_holds_for_that_export_alone(released, tmp_path):
    (tmp_path / "monday.csv").write_bytes(download(released, "r1", "csv").content)
    (tmp_path / "orders 2.csv").write_text(ORDERS)
    table = {"current": str(tmp_path / "monday.csv"), "as_planned": True, "start": TUESDAY}
    data = released.exports.with_paths(released.state.data, [str(tmp_path / "orders 2.csv")], table)
    actions.set_data(released, data)
    assert released.exports.reading(data).problem().size_in_words().startswith("3 jobs (3 op")
    assert drop(released, ORDERS).problem().size_in_words().startswith("3 jobs (6 op")


def test_a_wide_table_becomes_a_general_shop_unless_it_is_to_stay_a_line(board):
    wide = "Job,Saw,Weld,Due,Customer\nA,3,2,5,Ann\nB,0,4,9,Bob\n"
    shop = drop(board, wide).draft
    assert [len(job.steps) for job in shop.records.jobs] == [2, 1]
    assert shop.workshops[0].carried == {"Customer": ("Ann", "Ann", "Bob")}
    assert drop(board, wide, overtaking=False).draft.workshops[0].one_order


def test_no_name_becomes_a_path(board, tmp_path):
    (tmp_path / "closed.csv").write_text("From,To\n2027-03-01,2027-03-01\n")
    drop(board, ORDERS, "../../outside.csv", **CALENDAR)
    assert board.state.data.files[0].name == "outside.csv"
    assert not list(tmp_path.parent.rglob("outside.csv"))
    for options in {"closed": str(tmp_path / "closed.csv")}, {"recipe": str(tmp_path / "a.toml")}:
        with pytest.raises(InputError, match=r"none of the files|no setting"):
            board.exports.with_options(board.state.data, options)
    own = Upload("closed.csv", (tmp_path / "closed.csv").read_bytes())
    data = board.exports.with_files(board.state.data, [own], add=True)
    actions.set_data(board, board.exports.with_options(data, {"closed": "closed.csv"}))
    actions.accept_data(board)
    assert rows(board)["Gate", 0] == ("Saw", 1440, 1500)
