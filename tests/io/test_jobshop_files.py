import csv

import pytest

from hbmols import FlowShop, InputError, Job, JobShop, Step, read
from tests.fuzzing import mutations

PAIRS = "2 3\n0 5 1 9 2 2\n2 7 0 1 1 8\n"
RULE = " +++++++++++++++++++++++++++++\n"
HEADER = "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound\n"
TAILLARD = f"{HEADER} 2 3 84 39 17 16\nTimes\n5 9 2\n7 1 8\nMachines\n1 2 3\n3 1 2\n"
LIBRARY = (
    "Contributed by A, B and C,\nwith 2 instances, of which\n1 2 are small.\n\n"
    + "".join(
        f"{RULE}\n instance x{k}\n\n{RULE} A, B and C 2x3 instance (Table 1)\n{text}"
        for k, text in enumerate([PAIRS, "1 2\n0 4 1 6\n"])
    )
    + f"{RULE} EOF\n"
)
ROUTES = [[{"M1": 5}, {"M2": 9}, {"M3": 2}], [{"M3": 7}, {"M1": 1}, {"M2": 8}]]
FLEXIBLE = [[{"M1": 5, "M3": 4}, {"M2": 9}], [{"M3": 7}]]
HYBRID = [[{"M1-1": a}, {"M2-1": b, "M2-2": b}] for a, b in [(5, 9), (7, 1), (3, 4)]]
FILES = {
    "pairs": (PAIRS, ROUTES),
    "from 1": ("2 3\n1 5 2 9 3 2\n3 7 1 1 2 8\n", ROUTES),
    "wrapped": ("2 3\n0 5 1 9\n2 2\n2 7 0 1\n1 8\n", ROUTES),
    "described": (f"Fisher and Thompson 2x3 instance (mt)\n{PAIRS}", ROUTES),
    "library": (LIBRARY, ROUTES),
    "taillard": (TAILLARD, ROUTES),
    "two matrices": ("2 3\n5 9 2\n7 1 8\n1 2 3\n3 1 2\n", ROUTES),
    "closed": ("2 3\n0 5 1 9 0 2 -1 -1\n2 7 -1 -1\n", [[*ROUTES[0][:2], {"M1": 2}], [{"M3": 7}]]),
    "flexible": ("2 3 1.33\n2 2 1 5 3 4 1 2 9\n1 1 3 7\n", FLEXIBLE),
    "flexible from 0": ("2 3\n2 2 0 5 2 4 1 1 9\n1 1 2 7\n", FLEXIBLE),
    "flexible wrapped": ("2 3\n2\n2 1 5 3 4\n1 2 9\n1\n1 3 7\n", FLEXIBLE),
    "hybrid": ("3\n2\n1 2\n5 9\n7 1\n3 4\n", HYBRID),
}


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "in.txt").write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "in.txt"

    return save


def assert_has_routes(problem, routes):
    jobs = [Job(f"J{k}", list(map(Step, route))) for k, route in enumerate(routes, 1)]
    machines = sorted({machine for route in routes for step in route for machine in step})
    assert problem.to_data() == JobShop(jobs, machines=machines).to_data() | {"benchmark": 1}


@pytest.mark.parametrize("layout", FILES)
def test_each_layout_is_read_however_it_was_saved(saved, layout):
    text, routes = FILES[layout]
    for content in (
        text,
        text.replace("\n", "\r").rstrip(),
        ("\n" + text.replace("\n", " \r\n\r\n")).encode("utf-16"),
        "# by A, B\n# and C, D\n" + text.upper(),
    ):
        problem = read(saved(content))
        assert_has_routes(problem, routes)
        assert problem.objectives == ("makespan", "flowtime")


def test_an_instance_is_chosen_by_its_number(saved):
    assert "in.txt#2" in read(saved(LIBRARY)).notices[0]
    assert read(f"{saved(LIBRARY)}#2").to_data() == FlowShop([[4, 6]]).to_data()
    path = saved(TAILLARD.replace("5 9", "6 9") + TAILLARD)
    assert_has_routes(read(f"{path}#2"), ROUTES)
    with pytest.raises(InputError, match=r"no instance #3\. The file holds 2"):
        read(f"{path}#3")


def test_objectives_are_chosen_and_a_second_source_is_refused(saved):
    assert read(saved(PAIRS), objectives="workload").objectives == ("workload",)
    with pytest.raises(InputError, match="must be the only source"):
        read("ta001", saved(PAIRS))


def test_a_flow_shop_that_could_be_a_flexible_shop_says_so(saved):
    path = saved("4 4\n1 1 1 5\n1 1 2 6\n1 1 3 7\n1 1 4 8\n")
    assert isinstance(read(path), FlowShop)
    assert 'layout="flexible"' in read(path).notices[-1]
    assert_has_routes(read(path, layout="flexible"), [[{f"M{k}": k + 4}] for k in (1, 2, 3, 4)])


def test_numbers_that_fit_two_general_shops_need_the_layout(saved):
    path = saved("1 3\n1 2 3 1 2 9\n")
    with pytest.raises(InputError, match='layout="jobshop" or layout="flexible"'):
        read(path)
    assert [read(path, layout=layout).space.size for layout in ("jobshop", "flexible")] == [3, 1]


def test_the_layout_admits_what_could_be_damage(saved):
    assert read(saved("2 3\n0 5 1 9 0 2\n2 7\n"), layout="jobshop").space.size == 4
    assert read(saved("2 2\n0 5 1 9\n0 7 1 1\n"), layout="jobshop").space.size == 4
    assert_has_routes(read(saved("3 2\n1 2\n5 9\n7 1\n3 4\n"), layout="hybrid"), HYBRID)
    with pytest.raises(InputError, match='layout="open" is unknown'):
        read(saved(PAIRS), layout="open")
    with pytest.raises(InputError, match="layout= is for a benchmark file"):
        read("ta001", layout="jobshop")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 3\n2 5 1 9 0 2\n2 7 0 1\n", "line 3: this route does not pass .* layout=.jobshop"),
        ("2 3\n2 5 1 9 0 2\n2 7 0 1 1\n", "line 3: .* a number is missing"),
        ("2 3\n2 5 1 9 0 2\n2 7 0 1 5 8\n", "line 3: 5 .* numbered from 0 to 2"),
        ("2 3\n2 5 1 9 0 2\n2 7 0 -1 1 8\n", r"line 3: -1 \(number 4 of the line\) is negative"),
        ("2 3\n2 5 1 9 0 2\n2 7 0 x 1 8\n", 'line 3: "x" is not a number'),
        ("3 3\n2 5 1 9 0 2\n2 7 0 1 1 8\n", "line 3: .* need 18 numbers.* taken for a job shop"),
        (PAIRS + "0 1 1 1 2 1\n", "line 4: .* more than 2 jobs on 3 machines need"),
        (TAILLARD.replace("3 1 2", "3 1 1"), "line 8: a route must pass each machine once"),
        (TAILLARD.replace("7 1 8", "7 1"), "line 6: the times .* end after 5"),
        ("2 3\n1 1 3 7\n2 2 1 5 3 4 1 2\n", "line 3: .* end before this job's 2 steps"),
        ("2 3\n1 1 3 7\n1 2 1 5 3 4 1 2 9\n", "line 3: job 2 ends before its line"),
        ("2 3\n1 1 3 7\n1 0\n", "line 3: 0 .* should be a step's number of machines"),
        ("2 3\n1 1 3 7\n1 2 1 5 1 6\n", "line 3: a step has two times on one machine"),
        ("3 3\n1 1 3 7\n1 1 1 5\n", "ends after 2 of its 3 jobs.* taken for a flexible job shop"),
        ("3\n2\n1 2\n5 9\n7\n3 4\n", "line 5: a line must have 2 numbers"),
        ("3\n2\n1 0\n5 9\n7 1\n3 4\n", "line 3: 0 .* should be a stage's number of machines"),
        ("3\n2\n1 2\n5 9\n7 1\n", "line 5: 3 jobs at 2 stages need 8 numbers"),
        ("10000\n11\n" + "1 " * 11, "past the limit of 100,000 operations"),
        ("2000 60\n" + " 1 ".join(map(str, range(60, -1, -1)))[5:] + " 1\n", "100,000 operations"),
    ],
    ids=lambda value: value[:30],
)
def test_a_fault_is_named_with_its_line(saved, text, message):
    with pytest.raises(InputError, match=rf"in\.txt.*{message}"):
        read(saved(text))


@pytest.mark.parametrize("layout", FILES)
def test_any_damage_gives_a_problem_or_our_error(saved, layout):
    chosen = [None, None, "jobshop", "flexible", "hybrid"]
    for number, content in enumerate(mutations(FILES[layout][0].encode(), 50)):
        try:
            problem = read(saved(content), layout=chosen[number % 5])
        except InputError as error:
            assert "in.txt" in str(error)
        else:
            assert problem.space.size > 0


def test_no_published_shop_is_easier_than_its_record(data):
    with (data / "shops/records.csv").open() as file:
        records = list(csv.reader(file))[1:]
    assert len(records) == 35
    for case, record, _ in records:
        problem = read(data / "shops" / f"{case.replace(':', '/')}.txt", objectives="makespan")
        assert (problem.kind, problem.notices) == ("jobshop", ())
        assert problem.earliest_completions().max() <= int(record)
        assert int(record) <= problem.evaluate(problem.baseline())[0]
