"""Several tables, joined by keys that are found from their values."""

import itertools
import random

import pandas as pd
import pytest

import hbmols
from hbmols import InputError, limits
from tests.io.table.forms import reading_of, said, write
from tests.io.table.shops import routes, rows, time_off

WHEN = {"start": "2027-03-01 00:00", "unit": "minutes"}
STEPS = "Job,Step,Machine,Time / A,10,Press,80 / A,20,Mill,100 / B,10,Mill,40"
ORDERS = "Order,Item,Qty,Due / A,P1,10,100 / B,P2,20,200"
ROUTES = "Item,Seq,Work centre,Cycle time / P1,1,G1,4 / P1,2,G2,5 / P2,1,G2,3"
MACHINES = "Machine,Work centre / Press,G1 / Mill,G1 / Pack,G2"
SHOP = {"A": "Mill 40/Press 40 > Pack 50", "B": "Pack 60"}

CHAINS = {
    "by name": {"o": ORDERS, "r": ROUTES, "m": MACHINES},
    "in German": {
        "o": "Auftrag;Artikel;Menge;Termin / A;P1;10;100 / B;P2;20;200",
        "r": "Artikel;AG;Maschinengruppe;Stückzeit / P1;1;G1;4 / P1;2;G2;5 / P2;1;G2;3",
        "m": "Maschine;Maschinengruppe / Press;G1 / Mill;G1 / Pack;G2",
    },
    "by the numbers of a database": {
        "o": "order,product_id,qty,due / A,2,10,100 / B,1,20,200",
        "products": "id,name,routing_id / 1,Pin,8 / 2,Lid,7",
        "r": "routing_id,seq,work_center_id,unit_time / 7,1,1,4 / 7,2,2,5 / 8,1,2,3",
        "machines": "id,name,work_center_id / 1,Press,1 / 2,Mill,1 / 3,Pack,2",
    },
    "with the times of operations apart": {
        "o": ORDERS,
        "r": "Item,Step,Operation / P1,2,pack / P1,1,cut / P2,1,box",
        "t": "Operation,Machine,min/pc / cut,Press,4 / cut,Mill,4 / pack,Pack,5 / box,Pack,3",
    },
    "with the machines of operations apart": {
        "o": ORDERS,
        "r": "Item,Step,Operation,min/pc / P1,1,cut,4 / P1,2,pack,5 / P2,1,pack,3",
        "e": "Machine,Operation / Press,cut / Mill,cut / Pack,pack",
    },
    "with orders and their lines": {
        "head": "Order,Customer,Due / A,Inn,100 / B,Farm,200",
        "lines": "Order,Item,Qty / A,P1,10 / B,P2,20",
        "r": ROUTES,
        "m": MACHINES,
    },
    "with groups under an unknown header": {
        "o": ORDERS,
        "r": "Item,Seq,Skillset,Cycle time,Status / P1,1,G1,4,ok / P1,2,G2,5,ok / P2,1,G2,3,ok",
        "m": "Machine,Skillset,Status / Press,G1,ok / Mill,G1,ok / Pack,G2,ok",
    },
}


@pytest.mark.parametrize("name", CHAINS)
def test_a_chain_of_keys_in_any_order(name):
    for files in itertools.islice(itertools.permutations(CHAINS[name].items()), 0, None, 5):
        problem = reading_of(**dict(files)).problem()
        assert (routes(problem), problem.to_data()["due"]) == (SHOP, [100, 200])


def test_files_sheets_and_dataframes_give_the_same_shop(tmp_path):
    tables = {name: rows(text.replace(" / ", "\n")) for name, text in CHAINS["by name"].items()}
    frames = [pd.DataFrame(table[1:], columns=table[0]) for table in tables.values()]
    assert routes(hbmols.read(*frames)) == SHOP
    assert routes(hbmols.read(write(tmp_path / "all.xlsx", tables))) == SHOP
    del tables["o"]
    assert routes(hbmols.read(frames[0], write(tmp_path / "rest.xlsx", tables))) == SHOP


def test_each_table_has_its_part_and_each_key_its_evidence():
    tables = reading_of(o=ORDERS, r=ROUTES, m=MACHINES, x="Colour,Litres / red,4").tables
    assert [table.part for table in tables] == ["orders", "routes", "machines", None]
    assert [column.role for column in tables[0].columns] == ["job", "key", "quantity", "due"]
    assert "r.csv" in tables[0].columns[1].evidence


def test_work_centre_1_is_not_machine_1():
    steps = "job,seq,work_center_id,time / A,1,1,4 / A,2,2,5"
    problem = reading_of(s=steps, m="machine_id,work_center_id / 1,1 / 2,1 / 3,2").problem()
    assert routes(problem) == {"A": "1 4/2 4 > 3 5"}


def test_small_numbers_are_no_key_without_their_headers():
    steps = "job_id,machine,time / 1,A,4 / 1,B,5 / 2,B,3"
    problem = reading_of(s=steps, c="customer_id,priority / 1,9 / 2,5")
    assert "c.csv: no column has the jobs" in str(problem.error)


def test_a_key_without_a_match_is_named():
    unknown = reading_of(o=ORDERS + " / C,P9,1,5", r=ROUTES)
    assert 'o.csv, row 4, column "Item": "P9" has no times in r.csv' in str(unknown.error)
    notices = said(reading_of(s=STEPS, j="Job,Due / A,5 / C,7").problem())
    assert 'Not in j.csv: "B"' in notices and 'Only in j.csv, and not planned: "C"' in notices
    assert 'routes of "P2"' in said(reading_of(o="Order,Item,Qty / A,P1,1", r=ROUTES).problem())
    assert 'j.csv, row 3, column "Job"' in str(reading_of(s=STEPS, j="Job,Due / A,5 / A,7").error)


def test_an_order_that_is_done_takes_its_steps_and_needs_no_route():
    orders = "Order,Item,Qty,Status / A,P1,10,closed / B,P2,20,running / C,P9,1,cancelled"
    assert list(routes(reading_of(o=orders, r=ROUTES).problem())) == ["B"]


def test_the_status_of_a_product_ends_no_step():
    products = "Item,Family,Status / P1,red,finished / P2,blue,finished"
    assert list(routes(reading_of(o=ORDERS, r=ROUTES, p=products).problem())) == ["A", "B"]


def test_an_order_of_several_rows_gives_a_job_for_each():
    orders = "Order,Item,Qty / A,P1,1 / A,P2,1 / A,P2,2 / B,P2,1"
    names = ("A / P1", "A / P2 (row 3)", "A / P2 (row 4)", "B")
    assert reading_of(o=orders, r=ROUTES).problem().jobs == names


def test_demand_without_orders_gives_a_job_for_each_row():
    times = "Item,Machine,Time per unit,Cost per unit / P1,M,2,9"
    problem = reading_of(t=times, d="Item,Period,Demand units / P1,1,5 / P1,2,7").problem()
    assert routes(problem) == {"P1 (row 2)": "M 10", "P1 (row 3)": "M 14"}
    assert not reading_of(t=times).questions  # a cost is not offered as the quantity


def test_an_answer_about_products_keeps_their_demand():
    files = {"eligible": "Item,Machine,min/pc / P,X,2 / P,Y,3", "d": "Item,Qty / P,5 / P,7"}
    expected = {"P (row 2)": "X 10/Y 15", "P (row 3)": "X 14/Y 21"}
    assert routes(reading_of(**files).draft) == expected


def test_a_plain_time_of_a_product_is_asked_about():
    files = {"o": ORDERS, "r": ROUTES.replace("Cycle time", "Duration")}
    ((piece, whole),) = (question.choices for question in reading_of(**files).questions)
    assert routes(reading_of(piece.options, **files).problem())["B"] == "G2 60"
    assert routes(reading_of(whole.options, **files).problem())["B"] == "G2 3"


def test_several_lines_stay_several_and_two_tables_of_steps_are_a_question():
    line = "Job,Saw,Drill / A,1,2 / B,3,4"
    assert len(reading_of(a=line, b=line.replace("4", "9")).problem().workshops) == 2
    assert reading_of(a=line, b="Job,Due / B,9 / A,4").problem().objectives[1] == "tardiness"
    assert [one.option for one in reading_of(a=STEPS, b=STEPS).questions] == ["sheet"]


@pytest.mark.parametrize(
    "files",
    [
        {
            "m": "Work center,Calendar / Press,Early / Mill,Late",
            "k": "Calendar,Day,From,To / Early,Mon,06:00,14:00 / Late,Mon,14:00,18:00 / "
            "Late,Mon,18:00,22:00",
        },
        {
            "machines": "Machine,Shift model / Press,Early / Mill,Late",
            "shifts": "Name,Hours / Early,Mon-Fri 06:00-14:00 / Late,Mon-Fri 14:00-22:00",
        },
        {
            "m": "Machine,Pattern / Press,1 / Mill,2",
            "k": "Pattern,Working hours / 1,Mon-Fri 06:00-14:00 / 2,Mon-Fri 14:00-22:00",
        },
    ],
)
def test_machines_name_their_calendars(files):
    problem = reading_of(WHEN, s=STEPS, **files).problem()
    assert time_off(problem, "Press", 15)[0] == [0, 6]
    assert time_off(problem, "Mill", 21) == [[0, 14]]


def test_a_calendar_has_its_own_holidays_and_must_exist():
    files = {"s": STEPS, "k": "Calendar,Shifts / a,24/7 / b,24/7"}
    closed = "Calendar,From,To / b,2027-03-01 02:00,2027-03-01 03:00"
    problem = reading_of(WHEN, m="Machine,Calendar / Press,a / Mill,b", h=closed, **files).problem()
    assert (time_off(problem, "Press", 9), time_off(problem, "Mill", 9)) == ([], [[2, 3]])
    lost = reading_of(WHEN, m="Machine,Calendar / Press,a / Mill,c", **files)
    assert 'm.csv, row 3, column "Calendar": "c" is no calendar' in str(lost.error)


def test_dated_working_time_is_no_closure():
    windows = "Machine,Start,End / Press,2027-03-01 06:00,2027-03-01 14:00"
    problem = reading_of(WHEN, s=STEPS, availability=windows).problem()
    assert time_off(problem, "Press", 24) == [] and "availability.csv" in said(problem)


@pytest.mark.parametrize("cells", [("0.5", "1.25"), ("50 %", "125%"), ("50", "125")])
def test_efficiency_divides_the_times(cells):
    machines = "Machine,Efficiency / Press,{} / Mill,{}".format(*cells)
    assert routes(reading_of(s=STEPS, m=machines).problem())["A"] == "Press 160 > Mill 80"
    line = reading_of(s="Job,Press,Mill / A,80,100", m=machines).problem()
    assert line.to_data()["shops"][0]["times"] == [[160, 80]]


def test_the_machines_of_a_group_keep_their_own_pace():
    machines = "Machine,Group,Efficiency / Old,Press,50% / New,Press, / Mill,,100%"
    assert routes(reading_of(s=STEPS, m=machines).problem())["A"] == "New 80/Old 160 > Mill 100"
    assert "row 2" in str(reading_of(s=STEPS, m=machines.replace("50%", "0")).error)


def test_a_step_without_a_time_goes_by_the_speed():
    tasks = "Job,Can run on,Qty,Setup / A,Press|Mill,80,5"
    speeds = "Machine,Units per hour / Press,120 / Mill,{}"
    problem = reading_of({"unit": "minutes"}, t=tasks, m=speeds.format(240)).problem()
    assert routes(problem) == {"A": "Mill 25/Press 45"}
    assert '"Mill" has no "Units per hour"' in str(
        reading_of(WHEN, t=tasks, m=speeds.format("")).error
    )


PARTS = "Item,Op,Work center,Min/pc / L,10,Press,3 / L,20,Mill,2 / R,10,Press,7 / H,10,Pack,4"
ORDER = "Order,Item,Qty,Due / S,H,10,99"


@pytest.mark.parametrize(
    "bill",
    [
        "Assembly,Part,Quantity / H,L,2 / L,R,3 / L,screw,4",
        "child_item,parent_item,qty_per / L,H,2 / R,L,3 / screw,L,4",
        "Product,Material,Usage / H,L,2 / L,R,3 / ,screw,4",
        "Parent,Component,Qty,Base quantity / H,kit,1,1 / kit,L,20,10 / L,R,3,1 / L,screw,4,1",
    ],
)
def test_parts_come_first_with_their_quantities_multiplied(bill):
    problem = reading_of(o=ORDER, r=PARTS, b=bill).problem()
    assert routes(problem) == {
        "S / R": "Press 420",
        "S / L": "Press 60 after S / R > Mill 40",
        "S": "Pack 40 after S / L",
    }
    assert problem.to_data()["due"] == [None, None, 99]
    assert 'taken as bought: "screw"' in said(problem)


@pytest.mark.parametrize(
    ("files", "place"),
    [
        ({"o": ORDERS, "r": ROUTES.replace("P1,2", "P-1,2")}, "r.csv, row 3"),
        ({"s": STEPS, "j": "Job,Due / A.,5 / B,6"}, "s.csv, row 2"),
        ({"o": ORDER, "r": PARTS, "b": "Parent,Component,Qty / H,L.,2 / H,R,1"}, "b.csv, row 2"),
        ({"o": ORDER, "r": PARTS, "b": "Parent,Component,Qty / H,L,2 / L.,R,1"}, "b.csv, row 3"),
    ],
)
def test_a_slip_in_a_key_loses_no_row(files, place):
    error = str(reading_of(**files).error)
    assert place in error and "nearly" in error


def test_orders_as_people_save_them():
    orders = 'Order,Item,Qty / ,,pcs / "S\n1",H,1'
    problem = reading_of(o=orders, r=PARTS, b="Parent,Component,Qty / H,R,1").problem()
    assert routes(problem) == {"S 1 / R": "Press 7", "S 1": "Pack 4 after S 1 / R"}
    assert "o.csv: there is no row" in str(reading_of(o="Order,Item,Qty", r=PARTS).error)


def test_a_circle_of_parts_is_refused():
    error = reading_of(o=ORDER, r=PARTS, b="Parent,Component,Qty / H,L,2 / L,R,1 / R,H,1").error
    assert "b.csv, row" in str(error) and "circle" in str(error)


@pytest.mark.parametrize("seed", range(10))
def test_any_bill_gives_what_a_walk_along_every_path_does(seed):
    rng = random.Random(seed)
    bill = {
        (a, b): rng.randint(1, 3) for a in range(6) for b in range(a + 1, 7) if rng.random() < 0.5
    }
    bill[0, 1] = 2
    routed = [0, 1, *(item for item in range(2, 7) if rng.random() < 0.7)]

    def walk(item, pieces):
        yield item, pieces
        for (parent, part), amount in bill.items():
            yield from walk(part, pieces * amount) if parent == item else ()

    expected = {}
    for item, pieces in walk(0, 5):
        if item in routed:
            name = f"S / P{item}" if item else "S"
            expected[name] = expected.get(name, 0) + pieces
    problem = reading_of(
        o="Order,Item,Qty / S,P0,5",
        r=" / ".join(["Item,Machine,Time per piece", *(f"P{item},M,1" for item in routed)]),
        b=" / ".join(["Parent,Component,Qty", *(f"P{a},P{b},{n}" for (a, b), n in bill.items())]),
    ).problem()
    assert dict(zip(problem.jobs, problem.to_data()["time"], strict=True)) == expected


@pytest.mark.parametrize("bill", [{}, {"b": "Parent,Component,Qty / H,L,1"}])
def test_a_join_past_the_limit_is_refused_before_it_is_built(bill, monkeypatch):
    monkeypatch.setattr(limits, "OPERATIONS", 50)
    monkeypatch.setattr("hbmols.io.table.joins.orders.widened", None)
    orders = " / ".join(["Order,Item,Qty", *(f"S{n},H,1" for n in range(20 if bill else 51))])
    with pytest.raises(InputError, match=r"o\.csv.*operations are past the limit of 50"):
        reading_of(o=orders, r=PARTS, **bill).problem()
