import io

import pandas as pd
import pytest

import hbmols
from hbmols import limits
from hbmols.errors import InputError
from hbmols.io.table.template.workbook import template_bytes
from tests.fuzzing import mutations
from tests.io.table.forms import KINDS, read, said, write
from tests.io.table.shops import routes, rows

STEPS = """Job,Step,Machine,Setup,Qty,Time per piece,Wait,After,Status,Remaining,Due,Customer,Tool
Frame,10,Saw,15,20,2,,,done,,2027-03-04,Mill,
,20,Weld,30,20,6,,,running,45,,,Jig
,30,Paint,,20,1.5,4 h,,,,,,
Cart,10,Bench 1/Bench 2,,20,9,,Frame; Axle,,,2027-03-05,Inn,
Axle,10,Saw,,20,1,,,cancelled,,,,
"""
ROUTES = {"Frame": "*Weld 45 > Paint 30 +240", "Cart": "Bench 1 180/Bench 2 180 after Frame"}
WHEN = {"start": "2027-03-01 06:00", "unit": "minutes"}


@pytest.mark.parametrize("kind", KINDS)
def test_every_role(table, kind):
    problem = table(rows(STEPS), kind, **WHEN)
    shop = problem.workshops[0]
    assert routes(problem) == ROUTES
    assert problem.to_data()["due"] == [90 * 60, 114 * 60]
    assert shop.step_names == ("20", "30", "10")
    assert shop.carried == {
        "Qty": ("20",) * 3,
        "Customer": ("Mill", "Mill", "Inn"),
        "Tool": ("Jig", "", ""),
    }
    assert "done or cancelled: rows 2, 6" in said(problem)
    assert 'no account of "Tool"' in said(problem)


def test_a_dataframe_and_any_order_of_columns():
    frame = pd.read_csv(io.StringIO(STEPS), parse_dates=["Due"])
    for seed in range(8):
        assert routes(read(frame.sample(frac=1, axis=1, random_state=seed), **WHEN)) == ROUTES


def test_a_step_keeps_its_name_when_earlier_ones_are_done(table):
    problem = table("Job,Machine,Time,Status\nA,Saw,1,done\nA,Mill,2,\nA,Saw,3,")
    assert problem.workshops[0].step_names == ("2", "3")


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("Job,Machine,Qty,Time\nA,Saw,4,5", {}, "Saw 5"),
        ("Job,Machine,Qty,Time\nA,Saw,4,5", {"per_piece": True}, "Saw 20"),
        ("Job,Machine,Qty,Cycle time\nA,Saw,4,5", {"per_piece": False}, "Saw 5"),
        ("Job,Machine,Qty,Time per piece\nA,Saw,3 pcs,0.1", {}, "Saw 0.3"),
        ("Job,Machine,Qty,Unit time,Time\nA,Saw,4,5,20\nA,Oven,4,,60", {}, "Saw 20 > Oven 60"),
        ("Job,Machine,Qty,Base qty,Time\nA,Saw,50,100,8", {}, "Saw 4"),
        ("Job,Step,Machine,Time\nA,1,Saw,5\nA,1,Axe,9\nA,1.5,Mill,0", {}, "Axe 9/Saw 5 > Mill 0"),
        ("Job,Step,Machine,Time\nA,1.10,C,1\nA,1.1,A,1\nA,1.9,B,1", {}, "A 1 > B 1 > C 1"),
        ("Job,Step,Machine,Time,Predecessor\nA,10,Saw,5,\nA,20,Mill,6,10", {}, "Saw 5 > Mill 6"),
        ("Job,Step,Machine,Time,Status\nA,1,Saw,5,done\nA,1,Axe,9,\nA,2,Mill,1,", {}, "Mill 1"),
        ("Job,Step,Machine,Time,Status\nA,1,Saw,5,cancelled\nA,1,Axe,9,", {}, "Axe 9"),
        ("Job,Machine,Time,Status\nA,Saw,5,started\nA,Mill,6,started", {}, "Saw 5 > Mill 6"),
        ("X,Y,Z\nA,Saw,5", {"columns": ["job=X", "machine=Y", "time=Z"]}, "Saw 5"),
        ("Part,Order,Machine,Time\nA,2,Saw,5\nA,1,Mill,6", {}, "Mill 6 > Saw 5"),
        ("Job,Machine,Time\nA,Saw,5\n〃,Ｓａｗ,6", {}, "Saw 5 > Saw 6"),
        ('Job,Machine,Time,Status\nA,X,1,"Cancelled, no stock"\nA,Y,2,Drawing done', {}, "Y 2"),
        ("Job,Operation,Machine,Time\nA,3D print,X,3\nA,2nd coat,Y,4", {}, "X 3 > Y 4"),
        ("Job,Operation,Machine,Time\nA,J1-O10,X,3\nA,J1-O2,Y,4", {}, "Y 4 > X 3"),
        ("Job,Line #,Machine,Time\nA,2,X,3\nA,1,Y,4", {}, "Y 4 > X 3"),
        ("Job,Machine,Time,% complete\nA,X,3,100\nA,Y,4,50%\nA,Z,5,0", {}, "*Y 4 > Z 5"),
        ("Job,Machine,Time,Actual end\nA,X,3,2027-02-27\nA,Y,4,", {}, "Y 4"),
        ("Job,Op,Machine 1,Time 1,Machine 2,Time 2\nA,1,X,5,Y,7\nA,2,Z,3,,", {}, "X 5/Y 7 > Z 3"),
        ("Job,First machine,First time,Second machine,Second time\nA,X,5,Y,6", {}, "X 5 > Y 6"),
        ("Job,Machine,Time,Basis,Qty\nA,X,2,per piece,10\nA,Y,30,per lot,10", {}, "X 20 > Y 30"),
        ("Job,Machine,Time,UoM,Qty\nA,X,2,min/pc,10\nA,Y,1,h,10", {}, "X 20 > Y 60"),
        ('Job,Op,Machine,Time,Pred\nA,1,X,1,\nA,2,Y,2,\nA,3,Z,3,"1,2"', {}, "X 1 > Y 2 > Z 3"),
        ("Job,M1,T1,M2,T2\nA,2,5,1,6", {"columns": "step="}, "2 5 > 1 6"),
        ("Job,M1,T1,M2,T2\nA,2,5,1,6", {}, "2 5 > 1 6"),
    ],
)
def test_steps(table, text, options, expected):
    assert routes(table(text, **options)) == {"A": expected}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Job,Machine,Time\nA,Saw,5\nA,,6", 'row 3, column "Machine": the step has no machine'),
        ("Job,Machine,Time\nA,Saw,5\nA,Mill,", 'row 3, column "Time": the step has no time'),
        ("Job,Machine,Time\nA,Saw,5\nA,#N/A,6", '"#N/A" is no machine'),
        ("Job,Machine,Time\n,Saw,5\nB,Saw,1", 'row 2, column "Job": the job has no name'),
        ("Job,Machine,Time,Due\nA,Saw,5,9\nA,Mill,6,8", 'row 3, column "Due": "A" has "8" here'),
        ("Job,Step,Machine,Time\nA,1,Saw,5\nA,1,Saw,6", 'has this step on "Saw" in row 2 too'),
        ("Job,Step,Machine,Time\nA,1,Saw,5\nA,,Axe,6", 'row 3, column "Step": the step has no n'),
        ("Job,Machine,Time,After\nA,Saw,5,Z", 'column "After": there is no job "Z"'),
        (
            "Job,Machine,Time,After\nA,Saw,5,C\nB,Saw,5,A\nC,Saw,5,B",
            '"A" comes after "C" (row 2), which comes after "B" (row 4), which comes after "A"',
        ),
        ("Job,Machine,Time,Status\nA,Saw,5,running\nB,Saw,5,running", "so is that of row 2"),
        ("Job,Machine,Time,Status\nA,Saw,5,done", "nothing to plan"),
        ("Job,Machine,Min/pc,Demand\nA,Saw,5,9", '--column "quantity=Demand"'),
        ("Job,Machine,Qty,Unit time,Time\nA,Saw,4,5,90", '--column "ignore='),
        ('Job,Machines,Times\nA,"X,Y","5,6"', "a time for each machine"),
        ("Job,Machine,Time\nA,Saw + Crane,5\nA,Saw,3", "two machines at once"),
        ("Job,Machine,Time,Alt machine,Alt time\nA,Saw,5,Axe,7", "alternative its own row"),
        ("Job,Machine,Time,Duration\nA,Saw,4,5", 'could both be the column "time"'),
        ("Job,Machine,Foo,Bar\nA,Saw,4,5\nA,Mill,6,7", '--column "time=Foo"'),
        ("Job,Machine 1,Time 1,Machine 2,Time 2\nA,Saw,4,,5", 'row 2, column "Machine 2"'),
    ],
)
def test_faults(refusal, text, expected):
    assert expected in refusal(text)


def test_limits(refusal, monkeypatch):
    monkeypatch.setattr(limits, "OPERATIONS", 2)
    assert "3 operations are past the limit" in refusal("Job,Machine,Time" + "\nA,Saw,1" * 3)


def test_a_general_shop_is_the_only_source(tmp_path):
    path = write(tmp_path / "steps.csv", rows("Job,Machine,Time\nA,Saw,1"))
    with pytest.raises(InputError, match="must be the only source"):
        hbmols.read(path, "ta001")


def test_orders_on_another_sheet(table):
    steps = rows("Order,Step,Machine,Time per piece\nA,1,Saw,2\nA,2,Mill,3\nB,1,Mill,4")
    orders = rows("Order,Customer,Qty,Due\nB,Inn,5,70\nA,Mill,10,90")
    problem = table({"Orders": orders, "Steps": steps}, "xlsx")
    assert routes(problem) == {"A": "Saw 20 > Mill 30", "B": "Mill 20"}
    assert problem.to_data()["due"] == [90, 70]
    assert problem.workshops[0].carried["Customer"] == ("Mill", "Mill", "Inn")


def test_orders_for_products_with_routes(table, refusal):
    steps = rows("Product,Step,Machine,Time per piece\nLid,1,Saw,2\nLid,2,Mill,3\nPin,1,Mill,4")
    orders = rows("Order,Product,Qty,Due\nA,Lid,10,90\nB,Lid,1,70")
    problem = table({"Orders": orders, "Routings": steps}, "xlsx")
    assert routes(problem) == {"A": "Saw 20 > Mill 30", "B": "Saw 2 > Mill 3"}
    orders.append(["C", "Cog", 1, 1])
    assert 'row 4, column "Product": "Cog"' in refusal({"O": orders, "R": steps}, "xlsx")


def test_the_template_reads_back_as_it_is(table):
    problem = table(template_bytes(general=True), "xlsx", start=WHEN["start"])
    assert routes(problem)["Garden gate"] == "*Weld 1 120 > Paint 130 +240 > Bench 90"
    assert problem.workshops[0].has_changeovers
    assert "Closures: 2" in said(problem)
    assert "Help" not in said(problem)


def test_any_text_gives_a_shop_or_our_error(table):
    cards = "Job,Machine 1,Time 1,Machine 2,Time 2,Qty\nA,Saw,4,Mill,5,2\nB,Mill,1,,,3\n"
    routed = "Job,Route,Saw,Saw setup,Mill,Status,After\nA,Mill > Saw,4,1,5,,\nB,Saw,1,1,,wip,A\n"
    choices = "Job,Step,M1,M2,Unit\nA,1,5,6,min\nA,2,,7,h\nB,1,3,,min\n"
    read_well = 0
    for text in (STEPS, cards, routed, choices):
        for data in mutations(text.encode(), 100):
            try:
                problem = table(data, **WHEN)
            except InputError:
                continue
            assert problem.evaluate(problem.baseline())[0] >= 0
            read_well += 1
    assert read_well
