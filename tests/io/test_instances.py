import numpy as np
import pytest

from hbmols.errors import InputError
from hbmols.io.sources import read
from tests.fuzzing import mutations

TIMES = [[5, 9, 2], [7, 1, 8]]
HEADER = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"
TAILLARD = f"{HEADER} 2 3 1 2 3\nprocessing times :\n5 7\n9 1\n2 8\n"
FLOW_SHOPS = {
    "matrix": "2 3\n5 7\n9 1\n2 8\n",
    "taillard": TAILLARD,
    "pairs": "2 3\n0 5 1 9 2 2\n0 7 1 1 2 8\n",
    "reldue": "2 3\n1 5 2 9 3 2\n1 7 2 1 3 8\nReldue\n-1 20 -1 4\n3 -1 -1 -1\nLB 12\n",
    "liefooghe": "2\n3\n123\n0\n20\n5 9 2\n1\n30\n7 1 8\n",
}
QAPS = {
    "qaplib": "2\n\n0 1\n2 0\n\n0 3\n5 0\n",
    "mqap": "facilities = 2 objectives = 1 seed = 1\n0 3\n5 0\n\n0 1\n2 0\n",
}


@pytest.fixture
def saved(tmp_path):
    def save(content, name="in.txt"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


@pytest.mark.parametrize("layout", FLOW_SHOPS)
def test_each_flow_shop_layout_is_read_however_it_was_saved(saved, layout):
    text = FLOW_SHOPS[layout]
    for content in (
        text,
        text.replace("\n", "\r").rstrip(),
        ("\n" + text.replace("\n", " \r\n\r\n")).encode("utf-16"),
        "# a comment\n" + text.replace(" ", "\t").upper(),
    ):
        assert read(saved(content))._shops[0].times.tolist() == TIMES


def test_reldue_gives_releases_due_dates_and_weights(saved):
    problem = read(saved(FLOW_SHOPS["reldue"]), objectives="makespan,weighted-tardiness")
    assert problem.evaluate([1, 0]).tolist() == [26, 4 * 6]


@pytest.mark.parametrize("layout", QAPS)
def test_each_qap_layout_has_its_flow_and_its_distance(saved, layout):
    problem = read(saved(QAPS[layout]))
    assert problem._distance.tolist() == [[0, 3], [5, 0]]
    assert problem._flows.tolist() == [[[0, 1], [2, 0]]]


def test_an_instance_is_chosen_by_its_number(saved):
    path = saved(TAILLARD + TAILLARD.replace("5 7", "6 7"))
    assert "in.txt#2" in read(path).notices[0]
    assert [read(f"{path}#{k}")._shops[0].times[0, 0] for k in (1, 2)] == [5, 6]
    for number in (0, 3):
        with pytest.raises(InputError, match=f"no instance #{number}. The file holds 2"):
            read(f"{path}#{number}")
    assert read(saved(FLOW_SHOPS["matrix"], "odd#2")).name == "odd#2"


def test_a_square_matrix_says_which_way_it_was_read(saved):
    problem = read(saved("2 2\n1 2\n3 4\n"))
    assert problem._shops[0].times.tolist() == [[1, 3], [2, 4]]
    assert "A row was read as a machine" in problem.notices[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 3\n5 7\n9 x\n2 8\n", 'line 3: "x" is not a number'),
        ("2 3\n5 7\n9 nan\n2 8\n", 'line 3: "nan" is not a number'),
        ("2 3\n5 7\n9 1_0\n2 8\n", 'line 3: "1_0" is not a number'),
        ("2 3\n5 7\n9 -1\n2 8\n", r"line 3: -1 \(number 2 of the line\) is negative"),
        ("2 3\n5 7\n9 1e30\n2 8\n", "line 3: .* past the limit"),
        ("2 3\n5 7\n9 1\n2\n", "line 4: .* need 6 numbers, and they end after 5"),
        ("2 3\n5 7\n9 1\n2 8\n4 4\n", "line 5: .* more than 2 jobs on 3 machines need"),
        ("2 3\n5 7\n9\n1 2 8\n", "line 3: the row of a machine must have 2 times"),
        ("2 3\n5 9 2\n7 1 8\n", "line 2: .* either a row is a job"),
        ("2 3\n0 5 1 9 2 2\n", "line 2: .* need 12 numbers"),
        ("2 3\n0 5 1 9 2 2\n0 7 0 1 2 8\n", "line 3: .* every job passes the machines 0 to 2"),
        ("2\n3\n123\n0\n20\n5 9\n1\n30\n7 1 8\n", "line 8: .* index of the next job"),
        ("1000000000 20\n1 2\n", "line 1: 1,000,000,000 jobs are past the limit"),
        ("1000000000\n1 2\n", "line 1: .* facilities are past the limit"),
        ("facilities: 2 objectives: 99\n", "line 1: 99 objectives are past the limit"),
        ("2\n0 1\n2 0\n0 3\n", "line 4: 2 matrices of size 2 need 8 numbers"),
        ("2\n0 1\n2 0\n0 3\n5 0 6\n", 'line 5: "6" is more than'),
        ("Dear all\n", "line 1: .* no known layout"),
        ('{"format": 1}', "hbmols report"),
    ],
)
def test_a_fault_is_named_with_its_line(saved, text, message):
    with pytest.raises(InputError, match=rf"in\.txt.*{message}"):
        read(saved(text))


@pytest.mark.parametrize("text", [*FLOW_SHOPS.values(), *QAPS.values()], ids=[*FLOW_SHOPS, *QAPS])
def test_any_damage_gives_a_problem_or_our_error(saved, text):
    for content in mutations(text.encode(), 150):
        try:
            problem = read(saved(content))
        except InputError as error:
            assert "in.txt" in str(error)
        else:
            assert np.isfinite(problem.evaluate(np.arange(problem.space.size))).all()


@pytest.mark.parametrize(
    ("file", "name"),
    [
        ("other/tai20_5_0.txt", "ta001"),
        ("other/tai500_20_0.txt", "ta111"),
        ("other/tai20_5_two.txt#1", "ta001"),
        ("other/tai20_5_two.txt#2", "ta002"),
        ("minella/DD_Ta051.txt", "ta051"),
        ("minella/DD_Ta052.txt", "ta052"),
        ("minella/DD_Ta081.txt", "ta081"),
    ],
)
def test_published_flow_shops_have_taillards_times(data, file, name):
    times = read(data / "flowshop" / file)._shops[0].times
    assert np.array_equal(times, read(name)._shops[0].times)


def test_the_other_published_flow_shops(data):
    (course,) = read(data / "flowshop/other/50_20_01")._shops
    assert course.times.shape == (50, 20)
    assert (course.times[0, 1], course.due[-1], course.weight[-1]) == (13, 1562, 9)
    times = read(data / "flowshop/other/VFR10_5_1_Gap.txt")._shops[0].times
    assert times[0].tolist() == [45, 31, 54, 54, 64]


def test_qaplib_solutions_have_their_published_costs(data):
    files = sorted((data / "qaplib").glob("*.sln"))
    assert len(files) == 32
    for file in files:
        _, cost, *places = map(int, file.read_text().replace(",", " ").split())
        solution = np.array(places) - 1
        if file.stem in ("kra30a", "ste36c", "tho30"):  # these list the inverse
            solution = np.argsort(solution)
        expected = 88700 if file.stem == "kra32" else cost  # its stated cost is wrong
        assert read(file.with_suffix(".dat")).evaluate(solution).tolist() == [expected], file


def test_exact_mqap_fronts_have_their_published_costs(data):
    files = sorted((data / "mqap").glob("*.PO"))
    assert len(files) == 8
    for file in files:
        rows = np.loadtxt(file, np.int64, ndmin=2)
        assert np.array_equal(
            read(file.with_suffix(".dat")).evaluate(rows[:, :10] - 1), rows[:, 10:]
        )


def test_every_mqap_file_has_the_size_in_its_name(data):
    for file in (data / "mqap").glob("*.dat"):
        problem = read(file)
        assert file.name.startswith(f"KC{problem.space.size}-{len(problem.objectives)}fl")
