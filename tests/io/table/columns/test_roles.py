import pytest

from tests.io.table.forms import (
    JOBS,
    ROWS,
    assert_is_the_shop,
    said,
    values,
    with_cell,
    with_column,
)

SPELLINGS = {
    "due": "DUE|Due Date|due_date|DueDate|deadline|Ship by|Liefertermin|Fällig am|Échéance|"
    "Date de livraison|Fecha de entrega|Fecha límite|Due (from start)",
    "release": "Release date|Earliest start|Ready at|Not before|Freigabe|Frühester Start|"
    "Date de disponibilité|Disponible|Start date",
    "weight": "Weight|priority|Prio|Importance|Gewichtung|Priorität|Poids|Priorité|Peso|Prioridad",
}


@pytest.mark.parametrize(
    ("role", "header"), [(role, one) for role, text in SPELLINGS.items() for one in text.split("|")]
)
def test_usual_spellings(table, role, header):
    problem = table(with_cell(0, 4, header))
    assert values(problem, role) == [240, 360, 460, 400]
    assert problem.machines == ("Saw", "Drill", "Paint")


@pytest.mark.parametrize("header", ["Order", "Part no.", "Auftrag", "N° OF", "Werkstück", ""])
def test_the_first_text_column_names_the_jobs(table, header):
    assert_is_the_shop(table(with_cell(0, 0, header)))


@pytest.mark.parametrize("at", [0, 1, 5])
@pytest.mark.parametrize(
    "header",
    [
        "Unit price",
        "Order no",
        "Order",
        "#",
        "ID",
        "Weight (kg)",
        "Value €",
        "Total",
        "Total time (min)",
        "Kundennummer",
        "Prix",
        "Week",
        "Length",
        "Customer",
    ],
)
def test_numbers_that_are_no_times_are_left_out_and_named(table, header, at):
    problem = table(with_column(header, [5, 12, 3, 40], at))
    assert_is_the_shop(problem)
    assert f'"{header}" (not a time on a machine)' in said(problem)


@pytest.mark.parametrize(
    "header",
    [
        "Finish",
        "Machine no. 2",
        "Part wash",
        "Cut to length",
        "Order picking",
        "Oven D",
        "Press (S)",
        "Shipping",
        "M1",
        "Batch oven",
        "Fräsen",
        "Perçage",
        "Quality check",
        "Size press",
    ],
)
def test_machines_with_misleading_names_stay(table, header):
    assert_is_the_shop(table(with_cell(0, 2, header)), ("Saw", header, "Paint"))


@pytest.mark.parametrize("at", [0, 1, 5])
@pytest.mark.parametrize(
    "header", ["Quantity", "Qty.", "Menge", "Stückzahl", "Quantité", "Cantidad", "Batch size"]
)
def test_a_quantity_is_no_machine_and_multiplies_nothing_unasked(table, header, at):
    problem = table(with_column(header, [5, 12, 3, 40], at))
    assert_is_the_shop(problem)
    assert f'is not multiplied by "{header}"' in said(problem)


def test_numbers_are_judged_by_their_values_too(table):
    codes = table(with_column("Beleg", [450012, 450013, 450020, 450031], 1))
    assert_is_the_shop(codes)
    assert "look like codes" in said(codes)
    assert_is_the_shop(table(with_column("Work", [142.5, 121, 134, 100], 4)))
    assert_is_the_shop(table(with_column("", [0, 1, 2, 3], 0)))


def test_cells_can_belie_their_header(table):
    assert_is_the_shop(table(with_column("Weight", ["12 kg", "5 kg", "", "7,5 kg"])))
    assert_is_the_shop(table(with_column("Ready", ["yes", "no", "yes", ""])))
    assert_is_the_shop(table(with_column("Extra", ["2 coats", "", "", ""], 4)))


def test_numbers_can_name_the_jobs(table):
    rows = [["Order", "Saw", "Drill", "Notes"], [1001, 4, 5, "rush"], [1002, 6, 7, "call"]]
    assert table(rows, "xlsx").jobs == ("1001", "1002")
    assert table([row[1:3] for row in rows]).jobs is None


def test_a_customer_column_does_not_take_the_names(table):
    rows = with_column("Customer", ["Mill", "Mill", "Inn", "Farm"], 0, with_cell(0, 0, "Piece"))
    assert table(rows).jobs == JOBS


def test_the_user_overrules(table):
    rows = with_column("Cut, rough", [1, 2, 3, 5], 1, with_column("Call", [9, 8, 7, 6]))
    problem = table(rows, machines="paint,Cut, rough,C", columns=["due=call"])
    assert problem.machines == ("Paint", "Cut, rough", "Saw")
    assert values(problem, "due") == [9, 8, 7, 6]
    assert_is_the_shop(table(rows, columns={"ignore": ["Call", "Cut, rough"]}))
    assert table(ROWS, columns="due=").objectives == ("makespan", "flowtime")


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"machines": "Saw,Mill"}, 'no column "Mill". Its columns are "job", "Saw"'),
        ({"machines": "Saw,Saw"}, "two uses"),
        ({"columns": ["dew=Saw"]}, 'Did you mean "due"?'),
        ({"columns": ["Saw"]}, "needs a role and a column"),
        ({"unit": "minuts"}, 'Did you mean "minutes"?'),
        ({"dates": "dmy"}, "day-first, month-first"),
        ({"sheet": "Jobs"}, "has no sheets"),
    ],
)
def test_mistaken_options(refusal, options, expected):
    assert expected in refusal(ROWS, **options)


def test_rival_columns_get_a_message(refusal):
    assert '--column "due=due"' in refusal(with_column("Deadline", [1, 2, 3, 4]))
    assert 'B and C are both headed "Saw"' in refusal(with_cell(0, 2, "Saw"))


def test_a_machine_that_is_mostly_words_is_not_dropped(refusal):
    assert 'column "Sand": "yes"' in refusal(with_column("Sand", [5, "yes", "no", "yes"], 2))


@pytest.mark.parametrize(
    ("cells", "direction", "weights", "notice"),
    [
        ([1, 3, 2, ""], None, [1, 3, 2, 1], "a higher number is more important"),
        ([1, 3, 2, 3], "1-first", [3, 1, 2, 1], "1 = 3, 2 = 2, 3 = 1"),
        (["P1", "P2", "P2", "P1"], None, [2, 1, 1, 2], "lowest number is the most urgent"),
        (["High", "low", "Mittel", "urgent"], None, [3, 1, 2, 4], "urgent = 4, High = 3"),
    ],
)
def test_priorities(table, cells, direction, weights, notice):
    problem = table(with_column("Priority", cells), priority=direction)
    assert values(problem, "weight") == weights
    assert notice in said(problem)
