import dataclasses

import pytest

import hbmols
from hbmols.io.run_json import dump_run, parse_run
from tests import sample_runs
from tests.problems.custom.helpers import plain

# As the first release wrote them, with {} for the folders.
WITH_A_PATH = [
    '{}jobs.csv is not in UTF-8, and was read as cp1252. If "ä/ö" looks wrong, save it.',
    "Changeovers: {}c.csv, from the row's family to the column's.",
    'Changeovers: {}week 12.xlsx, sheet "Setup".',
    'Not used, since no column holds its families: {}w.xlsx, sheet "Changeovers".',
    'Not used: {}w.xlsx, sheet "Changeovers": found no changeover matrix.',
    "f runs as plain Python, which is slower: Numba says: no f(a/b) (x) ({}f.py, line 6).",
]
WITHOUT = [
    "Changeovers: c.csv, on Saw/Mill, Oven only.",
    'Each of these is a choice of machines: "Saw/Mill".',
    'Not used: w.xlsx, sheet "Shifts": "24/8" cannot be read.',
]


@pytest.mark.parametrize("folders", ["/home/a b/", "../plans/", "C:\\Files (x86)\\Plans\\", ""])
def test_a_loaded_run_names_files_without_their_folders(folders):
    notices = (*(text.format(folders) for text in WITH_A_PATH), *WITHOUT)
    run = parse_run(dump_run(sample_runs.workshop()).decode(), "run.json")
    run.problem.notices = notices
    loaded = parse_run(dump_run(dataclasses.replace(run, notices=notices)).decode(), "run.json")
    expected = (*(text.format("") for text in WITH_A_PATH), *WITHOUT)
    assert loaded.problem.notices == loaded.notices == expected


@pytest.mark.parametrize(
    ("cause", "kept"),
    [
        ("no file '/home/a b/model.bin'", "no file 'model.bin'"),
        ("C:\\Users\\a\\sim.exe gave 1 / 2 at 3 m/s/s", "sim.exe gave 1 / 2 at 3 m/s/s"),
    ],
)
def test_a_failed_call_is_saved_without_folders(cause, kept):
    def function(x):
        if x[0]:
            raise OSError(cause)
        return x.sum(), -x[1]

    problem = hbmols.Problem(plain(function), hbmols.Binary(3), "a,b", on_failure="skip")
    (notice,) = hbmols.solve(problem, evaluations=20, seed=1).notices
    assert notice.endswith(f"OSError: {kept}.")
