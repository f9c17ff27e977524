"""Boards to test on."""

from datetime import datetime

from hbmols import Job, JobShop, Step
from hbmols.io.text import Upload
from hbmols.planning import actions, drafts
from hbmols.planning.state import MAIN, Drafts

ORDERS = (
    "Job,Step,Machine,Time (min),Due\n"
    "Gate,10,Saw,60,2027-03-01 12:00\nGate,20,Weld,600,2027-03-01 12:00\n"
    "Rail,10,Saw,90,2027-03-02 12:00\nRail,20,Weld,300,2027-03-02 12:00\n"
    "Rack,10,Saw,30,2027-03-03 12:00\nRack,20,Weld,120,2027-03-03 12:00\n"
)
CALENDAR = {"start": "2027-03-01 06:00", "shifts": "Mon-Fri 06:00-14:00"}


def small_shop(**more):
    """By due date: Saw has A 0-60, B 60-150, C 150-180; Weld 1 has A 60-260 and C 260-380."""
    weld = "Weld 1", "Weld 2"
    routes = {"A": (60, 200, weld[:1]), "B": (90, 100, weld[::-1]), "C": (30, 120, weld[:1])}
    jobs = [
        Job(name, [Step({"Saw": saw}), Step(dict.fromkeys(on, time))], due=300 + 50 * number)
        for number, (name, (saw, time, on)) in enumerate(routes.items())
    ]
    calendar = {"shifts": "Mon-Fri 06:00-14:00", "start": datetime(2027, 3, 1, 6)}
    return JobShop(jobs, **{"unit": "minutes", **calendar, **more})


def take(board, shop):
    board.act("Begin", Drafts(drafts.with_new_data(board.shops, None, shop, False)))
    return board


def drop(board, text, name="orders.csv", **options):
    data = board.exports.with_files(board.state.data, [Upload(name, text.encode())])
    actions.set_data(board, board.exports.with_options(data, options))
    return board.exports.reading(board.state.data)


def rows(board, ref=MAIN):
    return {row[:2]: row[2:] for row in board.plan(ref).schedule.operations}


def finish(board, ref=MAIN):
    search = board.searches[ref]
    search.wait(300)
    assert search.phase == "done", search.error
