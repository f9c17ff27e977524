"""A role needs evidence. Where the cells give too little, there is a question."""

import pytest

from hbmols.io.table.columns.chosen import with_answer
from tests.io.table.forms import reading_of, said
from tests.io.table.shops import routes

WHEN = {"start": "2027-03-01 00:00", "unit": "minutes"}
SHOP = {"A": "Press 60 > Mill 100", "B": "Mill 65 > Press 20"}
BODY = " / A,2200,10,Press,60 / A,2200,20,Mill,100 / B,2200,10,Mill,65 / B,2200,20,Press,20"


def shop(text, **options):
    return reading_of(options, a=text).problem()


UNCLEAR = {
    "Zlecenie,Zakład,Operacja,Stanowisko,Czas" + BODY: '"Stanowisko"',
    "Job,Step,Machine,qtime / A,1,X,100 / A,2,Y,20": '"qtime"',
    "Job,Step,Machine,queue_limit_min / A,1,X,100 / A,2,Y,20": '"queue_limit_min"',
    "Job,Bake time,Oven setting / A,80,250 / B,60,230": '"Oven setting"',
    "Run,torque_nm,wear / A,20,30 / B,5,25": '"torque_nm"',
    "Item,holding_cost_per_period / A,0.8 / B,1.2": '"holding_cost_per_period"',
    "name,class,time / A,Lathe,5 / B,Mill,6 / C,Mill,7": '"class"',
    "Job,Machine,Time / A,M1,1 / A,M2,2 / B,M2,3 / B,M3,4 / C,M1,5 / C,M3,6": "rows of one job",
    "Job,Foo / A,1 / B,2": '"Foo"',
    "Job,Alpha,Beta,Gamma / A,1,2,900 / B,3,4,700 / C,2,2,800": '"Gamma"',
    "Job,Alpha,Customer,Beta / A,1,Inn,2 / B,3,Farm,4": '"Alpha"',
    "Job,Duration,Határidő / A,10,50 / B,20,45": '"Határidő"',
    "Week,A,B / 1,300,450 / 2,300,451": '"Week"',
    "ds,Cutting,Packing / 01.03.2027,300,450 / 02.03.2027,300,451": '"ds"',
    "Job,Route / A,Press 80 > Mill 100 / B,Mill 80 > Press 20": '"Route"',
    "Job,Machine,Time,Xyz / A,P,5,2 / A,M,6,1 / B,P,7,1 / B,M,8,2": '"Xyz"',
    "Job,Centre,Gniazdo,Time / A,7,P,5 / A,7,M,6 / B,8,M,7 / B,8,P,8": '"Gniazdo"',
    "Job,Machine,Time,Lot size,Qty / A,P,5,10,200 / B,M,6,10,300": '"Lot size"',
    "Job,Machine,Unit time,Foo,Bar / A,P,5,10,3 / B,M,6,10,4": '"Bar"',
    "Order,Sequence,Oper./Act.,Work Center,Duration / A,0,10,P,2 / A,0,20,M,8 / A,1,20,O,9 / "
    "B,0,10,M,4": 'row 4, column "Sequence"',
}


@pytest.mark.parametrize("text", UNCLEAR)
def test_a_doubt_names_its_column_and_each_choice_settles_it(text):
    reading = reading_of(a=text)
    question = reading.questions[0]
    assert UNCLEAR[text] in question.message and len(reading.questions) <= 3
    for choice in question.choices:
        assert question not in reading_of(with_answer({}, choice.options), a=text).questions
    assert reading.draft is not None


@pytest.mark.parametrize(
    "header", ["Zlecenie,Zakład,Operacja,Stanowisko,Czas", "Заказ,Завод,Операция,Станок,Время"]
)
def test_in_an_unknown_language_the_cells_put_the_right_choice_first(header):
    assert routes(reading_of(a=header + BODY).draft) == SHOP


@pytest.mark.parametrize(
    "text",
    [
        "Orden,Centro,Operación,Puesto de trabajo,Duración" + BODY,
        "工单编号,工厂,工序号,机台,加工时间" + BODY,
        "Order,Sequence,Oper./Act.,Work Center,Duration" + BODY.replace("2200", "0"),
        "Order,Sequence,Foo,Work Center,Duration" + BODY.replace("2200", "100"),
        "Job,Phases / A,Press[60] -> Mill[100] / B,Mill[65] -> Press[20]",
        'Job,Routing,Total time / A,"Press(60), Mill(100)",160 / B,"Mill (65),Press (20)",85',
        "Job,Przepis / A,Press 1 h → Mill 100 min / B,Mill 65 min → Press 20 min",
        "Job,Operations / A,Press:60; Mill:100 / B,Mill:65; Press:20",
        'Job,Machine sequence,Times / A,"Press,Mill","60,100" / B,"Mill,Press","65,20"',
        "Order,Op,Machine,Time,Material,Qty required / A,1,Press,60,x,1 / A,2,Mill,100,x,1 / "
        "A,2,Mill,100,y,3 / B,1,Mill,65,x,1 / B,2,Press,20,x,1",
        "Order,Machine,Time,Component / A,Press,60,x / A,Press,60,y / A,Mill,100,x / B,Mill,65,x / "
        "B,Press,20,x",
        "ID,Production Item,Operation,Workstation,Time / A,Lid,Cut,Press,60 / A,Lid,Bore,Mill,100"
        " / B,Lid,Cut,Mill,65 / B,Lid,Bore,Press,20",
        "Job,Operation No.,Next Operation No.,Machine,Time / A,10,,Mill,100 / A,20,10,Press,60 / "
        "B,10,20,Mill,65 / B,20,,Press,20",
    ],
)
def test_the_cells_settle_it(text):
    assert routes(shop(text)) == SHOP


def test_a_cell_beside_a_step_lists_its_alternatives():
    text = "Job,Step,Machines / A,1,M1(3);M2(4) / A,2,M2(5)"
    assert routes(shop(text)) == {"A": "M1 3/M2 4 > M2 5"}


def test_a_job_that_is_its_own_step_has_alternatives():
    files = {"o": "Order,Item,Qty / A,P,6", "compatibility": "Item,Machine,Pcs/min / P,X,2 / P,Y,3"}
    assert routes(reading_of({"unit": "minutes"}, **files).draft) == {"A": "X 3/Y 2"}


def test_lists_in_cells_are_not_the_separator():
    text = "Job,Machine,Time,Tags / A,P,5,0|1|2|3|4|5 / B,M,6,0|1|2|3|4|5"
    assert routes(shop(text)) == {"A": "P 5", "B": "M 6"}


def test_the_advice_to_plan_without_unreadable_shifts_works():
    files = {"s": "Job,Machine,Time / A,P,5", "machines": "Machine,Count,Shifts per day / P,2,3"}
    (advice,) = (part for part in reading_of(**files).error.message.parts if isinstance(part, dict))
    assert routes(reading_of(advice, **files).problem()) == {"A": "P 1 5/P 2 5"}


def test_the_edges_of_shifts_are_no_families():
    machines = "Machine,Shift start,Shift end,Days / P,480,1020,5"
    assert "the shifts" in str(reading_of(s="Job,Machine,Time / A,P,5", machines=machines).error)


def test_a_route_with_a_step_that_has_no_time_is_refused():
    text = "Job,Route / A,P[1] > M[2] / B,P[3] > M[4] / C,P[5] > M"
    assert 'row 4, column "Route"' in str(reading_of(a=text).error)


def test_a_plain_block_of_machines_needs_no_known_word():
    machines = shop("Job,Hermle,Trumpf,Anna / A,10,20,30 / B,15,5,25 / C,1,4,9").machines
    assert machines == ("Hermle", "Trumpf", "Anna")


@pytest.mark.parametrize("header", ["p_j,d_j,temp_c,h_j", "p,d,temp,h", "Duration,Due,Celsius,x_y"])
def test_one_machine_needs_no_column(header):
    problem = shop(f"job,{header} / A,80,200,250,16 / B,60,160,230,15")
    assert problem.to_data()["shops"][0]["times"] == [[80], [60]]


@pytest.mark.parametrize(
    "header", ["Planned start,Planned end", "Start,Finish", "Starttermin,Endtermin"]
)
def test_another_systems_plan_is_no_release_unless_the_user_says_so(header):
    text = f"Job,Machine,Time,{header},Due / A,P,5,2027-03-02,2027-03-03,2027-03-04"
    data = shop(text, **WHEN).to_data()
    assert (data["release"], data["due"]) == ([0], [4 * 1440])
    chosen = {"release": header.split(",")[0]}
    assert shop(text, columns=chosen, **WHEN).to_data()["release"] == [1440]


@pytest.mark.parametrize("header", ["Actual end", "Finished at", "End"])
def test_a_step_that_is_done_holds_its_job_back_for_the_rest_of_its_wait(header):
    text = (
        f"Job,Step,Machine,Time,Wait,Status,{header},After / A,1,Z,9,24 h,done,2027-02-28 10:00, / "
        "A,2,P,5,,,, / B,1,Z,9,1 h,done,2027-02-28 10:00, / B,2,P,5,,,, / "
        "C,1,Z,9,15 h,done,2027-02-28 10:00, / D,1,P,5,,,,C"
    )
    assert shop(text, **WHEN).to_data()["release"] == [600, 0, 60]


def test_a_wait_with_no_end_is_named():
    text = "Job,Step,Machine,Time,Wait,Status / A,1,Z,9,60,done / A,2,P,5,,"
    assert "taken as over (row 2)" in said(shop(text))


def test_sap_codes_end_an_order_whatever_stands_beside_them():
    codes = ["FREI TRÜC", "TABG TRÜC", "FREI LÖVM", "REL LKD", "TECO PCNF PRT", "CNF NMAT"]
    rows = (f"J{n},M{n},5,{status}" for n, status in enumerate(codes))
    problem = shop(" / ".join(["Order,Work center,Time,System status", *rows]))
    assert routes(problem) == {"J0": "*M0 5", "J3": "M3 5"} and '"REL LKD"' in said(problem)


def test_business_central_divides_by_lot_size_and_concurrent_capacities():
    problem = shop(
        "Prod. Order No.,Operation No.,Next Operation No.,Type,No.,Setup Time,Run Time,Lot Size,"
        "Concurrent Capacities,Send-Ahead Quantity,Input Quantity / "
        "A,10,20|30,Machine Center,100,10,2,100,2,5,500 / A,20,,Machine Center,101,10,2,0,1,0,500"
        " / A,30,,Machine Center,102,0,2,100,1,0,500"
    )
    assert routes(problem) == {"A": "100 15 > 101 1010 > 102 10"}
    assert "side by side" in said(problem) and "hands its work on in lots" in said(problem)


def test_erpnext_has_the_parents_status_on_its_first_row():
    text = (
        "ID,Status,Operation (Operations),Workstation (Operations),Time (Operations) / "
        "W1,Completed,Cut,Saw,10 / ,,Drill,Mill,20 / W2,Not Started,Cut,Saw,11 / ,,Drill,Mill,21"
    )
    assert routes(shop(text)) == {"W2": "Saw 11 > Mill 21"}


def test_erpnext_logs_the_time_that_was_spent():
    text = "Work Order,Operation,Workstation,Total Time in Mins{} / W,Cut,Saw,3{}"
    assert "no header names each step's time" in str(reading_of(a=text.format("", "")).error)
    assert routes(shop(text.format(",Expected Time Required (In Mins)", ",10"))) == {"W": "Saw 10"}


@pytest.mark.parametrize("header", ["setup_min_per_batch", "batch_setup_min", "Changeover minutes"])
def test_a_setup_is_never_offered_as_the_quantity(header):
    assert routes(shop(f"Part,Station,min per unit,{header} / A,P,105,15")) == {"A": "P 120"}


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Wait", "2 working days"), ("Wait (working days)", "2"), ("Liegezeit", "2 Arbeitstage")],
)
def test_a_wait_in_working_days_passes_the_weekend(header, cell):
    text = f"Job,Machine,Time (h),{header} / A,P,1,{cell} / A,M,2,"
    problem = shop(text, start="2027-03-05 06:00", shifts="Mon-Fri 06:00-22:00")  # a Friday
    assert (problem.unit, problem.evaluate(problem.baseline())[0]) == ("hours", 4 * 24 + 3)
    assert [one.option for one in reading_of(a=text).questions] == ["start"]


@pytest.mark.parametrize(
    "rows",
    [
        "A,P,1,1.5 working days,,",
        "A,P,2 working days,,,",
    ],
)
def test_other_working_days_are_not_taken_for_days(rows):
    error = reading_of(WHEN, a=f"Job,Machine,Time,Wait,Status,Actual end / {rows}").error
    assert "row 2" in str(error) and "working days" in str(error)


def test_a_raised_digit_makes_another_machine():
    assert shop("Job,Machine,Time / A,M²,1 / B,M2,1 / C,Ｍ２,1").machines == ("M²", "M2")


@pytest.mark.parametrize(
    "times", ["From,To,Time / red,blue,n/a / blue,red,2", ",red,blue / red,n/a,x / blue,2,-"]
)
def test_a_changeover_that_is_no_number_is_no_zero(times):
    jobs = "Job,Family,Saw,Drill / A,red,1,2 / B,blue,3,4"
    error = str(reading_of(a=jobs, changeovers=times).error)
    assert "changeovers.csv, row 2" in error and "not allowed" in error


def test_a_plan_past_the_year_9999_has_a_notice():
    assert "year 9999" in said(shop("Job,Saw (days) / A,4000000", start="2027-03-01"))
