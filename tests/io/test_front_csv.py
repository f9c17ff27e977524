import csv
import io

import numpy as np
import pytest

from hbmols.errors import InputError
from hbmols.io.front_csv import dump_front
from hbmols.io.run_json import dump_run
from hbmols.problems.integer_rows import joined_numbers
from hbmols.problems.shop.flow.model import FlowShop
from hbmols.solving.start import checked_initial
from tests import fuzzing, sample_runs


def named(jobs):
    return FlowShop(np.ones((len(jobs), 1)), jobs=jobs)


def awkward():
    problem = named(sample_runs.AWKWARD_NAMES)
    size = problem.space.size
    orders = np.array([np.roll(np.arange(size), shift) for shift in range(size)])
    return sample_runs.result_with(problem, problem.evaluate(orders), orders)


def cells_of(content, separator=","):
    text = io.StringIO(content.decode("utf-8-sig"), newline="")
    return list(csv.reader(text, delimiter=separator))


def as_csv(rows, separator):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


@pytest.fixture
def reread(tmp_path):
    def save_and_read(content, problem):
        (tmp_path / "front").write_bytes(content)
        return checked_initial(problem, tmp_path / "front").solutions

    return save_and_read


@pytest.mark.parametrize(
    ("make", "text"),
    [
        (sample_runs.tour, "km,toll,order\n0.30000000000000004,2,3 1 2\n1e+300,-1e-300,1 2 3\n"),
        (sample_runs.knapsack, "a,b,order\n9007199254740991,5,1 0 1\n3,-4,0 0 1\n"),
        (sample_runs.levels, "'=cost,order\n4,-1000000000 77\n"),
        (sample_runs.infeasible, "a,b,order\n"),
    ],
)
def test_the_csv_has_exact_values_and_last_the_order(make, text):
    assert dump_front(make()).decode() == text


def test_names_are_listed_and_start_no_formula():
    content = dump_front(awkward())
    orders = [row[-1] for row in cells_of(content)[1:]]
    assert content.startswith(b"\xef\xbb\xbf")
    assert orders[0].startswith('\'=B2 > "a > b" > a > b > 0012 > ')
    assert not any(order.startswith(tuple("=+-@")) for order in orders)


@pytest.mark.parametrize("make", [awkward, *sample_runs.ALL[:-1]])
def test_a_front_goes_back_in_also_after_a_spreadsheet_saved_it(reread, make):
    run = make()
    ours = dump_front(run)
    rows = cells_of(ours)
    for content in (
        ours,
        dump_run(run),
        as_csv(rows, ";").encode("cp1252"),
        as_csv([["My front"], [], *([*row, "note"] for row in rows), ["", ""]], "\t").encode(
            "utf-16"
        ),
        as_csv([[as_csv([row], ",").rstrip()] for row in rows], ";").encode(),
    ):
        assert np.array_equal(reread(content, run.problem), run.solutions)


def test_any_names_come_back():
    rng = np.random.default_rng(0)
    pieces = ["a", "1", " ", ">", " > ", '"', ",", "\n"]
    for _ in range(1000):
        names = list(dict.fromkeys("".join(rng.choice(pieces, rng.integers(4))) for _ in range(4)))
        problem, order = named(names), rng.permutation(len(names))
        (text,) = problem.format_solutions(order[np.newaxis])
        assert problem.parse_solution(text).tolist() == order.tolist(), names


@pytest.mark.parametrize("text", ["c > a > b", "c>a>b", "c, a, b", "c a b", "3 1 2", "3,1,2"])
def test_an_order_can_be_typed_in_several_ways(text):
    assert named("abc").parse_solution(text).tolist() == [2, 0, 1]


def test_numbers_that_are_names_are_never_places():
    shop = named(["3", "1", "7"])
    assert shop.parse_solution("1 3 7").tolist() == [1, 0, 2]
    with pytest.raises(InputError, match='no job "2"'):
        shop.parse_solution("1 2 3")


def test_a_saved_run_is_matched_by_the_jobs_names(reread):
    run = sample_runs.workshop()
    turned = named(run.problem.jobs[::-1])
    assert np.array_equal(reread(dump_run(run), turned), 3 - run.solutions)
    with pytest.raises(InputError, match='has the job "Größe 4"'):
        reread(dump_run(run), named("abcd"))
    with pytest.raises(InputError, match=r"front: the run is of another problem \(3 jobs"):
        reread(dump_run(sample_runs.joined()), named("abcd"))


def test_a_run_without_a_front_goes_on_from_the_least_violating(reread):
    run = sample_runs.infeasible()
    assert reread(dump_run(run), run.problem).tolist() == [[0, 1, 0]]


@pytest.mark.parametrize(
    ("make", "text", "message"),
    [
        (sample_runs.tour, "x,order\n1,1 2\n", "row 2: the order has 2 entries"),
        (sample_runs.tour, "x,order\n\n1,0 1 2\n", "row 3: .* lists 0, .* from 1 to 3"),
        (sample_runs.tour, "x,order\n1,1 2 2\n", "lists 2 more than once, and lacks 3"),
        (sample_runs.tour, "x,order\n1,1 2 3.5\n", '"3.5" in the order'),
        (sample_runs.tour, "x,order\n1\n", "row 2: the order is missing"),
        (sample_runs.tour, "x,order\n", "no solution"),
        (sample_runs.tour, "x,y\n1,2\n", 'no column "order"'),
        (sample_runs.knapsack, "order\n1 2 0\n", "variable 2 is 2, and must be from 0 to 1"),
        (sample_runs.workshop, "order\n0012 > Desk\n", 'no job "Desk"'),
    ],
)
def test_a_solution_that_does_not_fit_is_named(reread, make, text, message):
    with pytest.raises(InputError, match=message):
        reread(text.encode(), make().problem)


@pytest.mark.parametrize("make", [sample_runs.workshop, sample_runs.tour, sample_runs.knapsack])
def test_any_damage_gives_solutions_or_our_error(reread, make):
    run = make()
    for content in fuzzing.mutations(dump_front(run), 200):
        try:
            solutions = reread(content, run.problem)
        except InputError as error:
            assert "front" in str(error)
        else:
            assert len(run.problem.space.checked(solutions))


@pytest.mark.parametrize("high", [1, 50, 10**9])
def test_rows_are_spelled_as_str_spells_them(high):
    rows = np.random.default_rng(0).integers(-high, high, (300, 1000))
    assert joined_numbers(rows, " ") == [" ".join(map(str, row)) for row in rows.tolist()]
