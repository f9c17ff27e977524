import io

import pandas as pd
import pytest

from hbmols.errors import InputError
from hbmols.study.planning.from_file import read_study
from tests.fuzzing import mutations
from tests.io.table.forms import KINDS, said
from tests.io.table.shops import changeovers, routes, rows, time_off

STEPS = "Job,Machine,Time,Family\nA,Saw,5,red\nA,Lathe,6,\nB,Lathe,7,blue"
WHEN = {"start": "2027-03-01 00:00", "unit": "minutes"}
MACHINES = "Machine,Count,Shifts\nSaw,1,Mon-Fri 06:00-14:00\nLathe,2,"
CLOSED = "Machine,From,To\n,2027-03-02,2027-03-02\nLathe,2027-03-01 10:00,2027-03-01 12:00"
CHANGES = "Machine,From,To,Time\nLathe,red,blue,3\nLathe,blue,red,4"
MATRIX = [[0, 3], [4, 0]]


@pytest.fixture
def shop(table, tmp_path):
    """The shop of STEPS, with a file for each text that has several lines."""

    def read_with(steps=STEPS, when=WHEN, **options):
        for name, text in options.items():
            if isinstance(text, bytes) or (isinstance(text, str) and "\n" in text):
                options[name] = tmp_path / f"{name}.csv"
                options[name].write_bytes(text if isinstance(text, bytes) else text.encode())
        return table(steps, **when, **options)

    return read_with


def assert_is_the_plant(problem):
    assert routes(problem)["A"] == "Saw 5 > Lathe 1 6/Lathe 2 6"
    assert time_off(problem, "Saw", 60) == [[0, 6], [14, 54]]
    assert time_off(problem, "Lathe 2", 60) == [[10, 12], [24, 48]]
    assert changeovers(problem) == {"Saw": None, "Lathe 1": MATRIX, "Lathe 2": MATRIX}


def test_files_and_dataframes(shop, tmp_path):
    texts = {"resources": MACHINES, "closed": CLOSED, "changeovers": CHANGES}
    problem = shop(**texts)
    assert_is_the_plant(problem)
    assert "closed.csv" in said(problem) and tmp_path.name not in said(problem)
    assert_is_the_plant(shop(**{name: pd.read_csv(io.StringIO(t)) for name, t in texts.items()}))


@pytest.mark.parametrize("kind", KINDS[1:])
def test_sheets_are_found_by_their_content(table, kind):
    texts = (CLOSED, CHANGES, STEPS, MACHINES)
    assert_is_the_plant(table({f"S{n}": rows(t) for n, t in enumerate(texts)}, kind, **WHEN))


def test_counts_and_shifts_on_two_sheets(table):
    shifts = rows("Machine,Shifts\nLathe,Mon 6-14")
    sheets = {"A": shifts, "B": rows("Machine,Count\nLathe,2"), "C": rows(STEPS)}
    assert time_off(table(sheets, "xlsx", **WHEN), "Lathe 2", 24) == [[0, 6], [14, 24]]


@pytest.mark.parametrize(
    ("name", "text"),
    [("Setups", "Family,Setup time\nred,3"), ("Other", "Machine,Hours per day\nSaw,8")],
)
def test_a_sheet_that_would_matter_and_cannot_be_read_is_named(refusal, name, text):
    assert f'sheet "{name}"' in refusal({"Steps": rows(STEPS), name: rows(text)}, "xlsx", **WHEN)


def test_a_study_takes_the_tables(shop, tmp_path):
    shop(resources=MACHINES, closed=CLOSED, changeovers=CHANGES)
    files = "".join(f'{name} = "{name}.csv"\n' for name in ("resources", "closed", "changeovers"))
    when = 'start = 2027-03-01T00:00:00\nunit = "minutes"\nshifts = "24/7"\nper_piece = false'
    (tmp_path / "s.toml").write_text(
        f'time = 1\n[[instances]]\nsources = "jobs.csv"\n{files}{when}'
    )
    assert_is_the_plant(read_study(tmp_path / "s.toml").instances[0].problem)


@pytest.mark.parametrize(
    "text",
    [
        MACHINES,
        "Gruppe;Maschine;Schichten\n;Saw;Mo-Fr 6-14\nLathe;Lathe 1;\nLathe;Lathe 2;",
        "Work center,Machine,Working hours\nSaw,Saw,M-F 6am-2pm\nLathe,Lathe 1,\nLathe,Lathe 2,",
        "Our machines\n\nWork centre,No. of machines,Calendar\nSaw,1,Mon-Fri 6-14\nLathe,2,",
        "Stage,Machines,Shifts\nSaw,1,Mon-Fri 6-14\nLathe,2,",
        "Resource,Capacity,Days,From,To\nSaw,1,Mon-Fri,06:00,14:00\nLathe,2,,,",
        "Machine,Qty,Mon,Tue,Wed,Sat\nSaw,1,6-14,6-14,6-14,off\nLathe,2,,,,",
        "Poste;Nombre;Horaires\nSaw;1;Lun-Ven 6h-10h\nSaw;1;Lun-Ven 10h-14h\nLathe;2;",
        "Machine ID,Machine name,Count,Shifts\n7,Saw,1,Mon-Fri 6-14\n8,Lathe,2,",
        "Group,Machines,Shifts\nSaw,Saw,Mon-Fri 6-14\nLathe,Lathe 1; Lathe 2,",
        "Nombre;Cantidad;Turnos\nSaw;1;L-V 6-14\nLathe;2;",
    ],
)
def test_forms_of_the_resources(shop, text):
    assert_is_the_plant(shop(resources=text, closed=CLOSED, changeovers=CHANGES))


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("Date,Holiday\n2027-03-02,Feast", [24, 48]),
        ("2 March 2027\n2027-03-03", [24, 72]),
        ("Von;Bis;Maschine\n02.03.2027;03.03.2027;alle", [24, 72]),
        ("Date de début;Date de fin\n02/03/2027;\n20/03/2027;21/03/2027", [24, 48]),
        ("From,To\n2027-03-02 00:00,2027-03-03 00:00", [24, 48]),
        ("From,To\n2027-03-02 00:00:00,2027-03-02 00:00:00", [24, 48]),
        ("Resource,Date,Start,End\nSaw,2027-03-01,22:00,02:00", [22, 26]),
        ("Start date,Start time,End date,End time\n2027-03-01,9:00,2027-03-02,9:30", [9, 33.5]),
        ("Where,From,To\nLathe,2027-03-01,\nSaw,2027-03-02,", [24, 48]),
        ("Machine,Start,Duration (h)\nSaw,2027-03-01 08:00,2", [8, 10]),
        ("From,To\n46448.25,46448.4166666667", [30, 34]),
        ("From;To\n46448,25;46448,625", [30, 39]),
        ("From,To\n46448,46449", [24, 72]),
    ],
)
def test_forms_of_the_closures(shop, text, hours):
    assert time_off(shop(closed=text), "Saw", 100) == [hours]


@pytest.mark.parametrize(
    ("text", "saw"),
    [
        ("From,To,Cost,Time\nred,blue,90,3\nblue,red,80,4", MATRIX),
        ("Minutes,Next family,Previous family\n3,blue,red\n4,red,blue", MATRIX),
        ("Von;Nach;Rüstzeit;Maschine\nred;blue;3;Lathe\nblue;red;4;Lathe", None),
        ("From,To,Saw (min),Lathe (min)\nred,blue,9,3\nblue,red,,4", [[0, 9], [0, 0]]),
        ("Machine,From,To,Time\n,*,*,4\nLathe,red,blue,3", [[0, 4], [4, 0]]),
        (
            "Machine,From,red,blue\nLathe,red,0,3\n,blue,4,0\nSaw,red,0,1\n,blue,2,0",
            [[0, 1], [2, 0]],
        ),
        ("Where,From,To,Time,Unit\nLathe,red,blue,0.05,h\nLathe,blue,red,4,min", None),
        ("To \\ From,red,blue\nred,0,4\nblue,3,0", MATRIX),
        ("Lathe,red,blue\nred,0,3\nblue,4,0", None),
        ({"Lathe": {"red": {"blue": 3}, "blue": {"red": 4}}}, None),
    ],
)
def test_forms_of_the_changeovers(shop, text, saw):
    assert changeovers(shop(changeovers=text)) == {"Saw": saw, "Lathe": MATRIX}


def test_a_listed_name_is_not_taken_apart(shop):
    problem = shop("Job,Machine,Time\nA,Wash/Dry,5", resources="Machine,Count\nWash/Dry,1")
    assert problem.machines == ("Wash/Dry",)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"resources": "Machine,Count\nSaw,0"}, 'row 2, column "Count": with a count of 0'),
        ({"resources": "Machine,Count\nSaw,1.5"}, "is no count of machines"),
        (
            {"resources": "Machine,Count\nSaw,1\nLathes,2"},
            'row 3, column "Machine": "Lathe" is not',
        ),
        ({"resources": "Machine,Count\nOven,2"}, "names none of the jobs' machines"),
        ({"resources": "Machine,Shifts\nSaw,early"}, 'row 2, column "Shifts": the shifts "early"'),
        ({"resources": "Machine,Shifts\nSaw,closed"}, "never works"),
        ({"resources": "Machine,Mon,Tue,Wed\nSaw,off,off,off"}, "never works"),
        ({"resources": "a,b\n1,2"}, "found no table of machines"),
        ({"shifts": "6-14"}, "shifts=: the shifts"),
        ({"shifts": "24/5", "when": {}}, "shifts: a calendar needs the plan's start"),
        ({"shifts": "24/5", "when": {"start": WHEN["start"]}}, 'unit="minutes"'),
        ({"closed": CLOSED, "when": {}}, "closed.csv: a calendar needs the plan's start"),
        ({"closed": "From,To\n2027-03-05,2027-03-02"}, 'row 2, column "To": the closure does not'),
        ({"closed": "From,To\n2027-03-05,soon"}, '"soon" is not a date'),
        ({"closed": "From,To\n2027-03-05,9999-12-31"}, "past the limit of 20 years"),
        ({"closed": "From,To,Machine\n2027-03-05,,Lath"}, 'Did you mean "Lathe"?'),
        ({"changeovers": "From,To,Foo,Bar\nred,blue,1,2"}, "which column holds the changeover"),
        ({"changeovers": "From,To,Time\nred,bluee,1"}, '"blue" is missing from the changeovers'),
        ({"changeovers": "Machine,From,To,Time\nLath,red,blue,1"}, 'Did you mean "Lathe"?'),
    ],
)
def test_faults(shop, options, expected):
    with pytest.raises(InputError) as caught:
        shop(**options)
    assert expected in str(caught.value)


def test_a_slip_in_one_row_of_the_changeovers_is_named(shop):
    told = said(shop(changeovers="From,To,Time\nred,blue,3\nbluee,red,4\ngreen,red,5"))
    assert 'their changeovers are not used: "bluee". ' in told


def test_any_text_gives_a_shop_or_our_error(shop):
    texts = {"resources": MACHINES, "closed": CLOSED, "changeovers": CHANGES}
    read_well = 0
    for name, text in texts.items():
        for data in mutations(text.encode(), 100):
            try:
                problem = shop(**{name: data})
            except InputError:
                continue
            assert problem.evaluate(problem.baseline())[0] >= 11
            read_well += 1
    assert read_well
