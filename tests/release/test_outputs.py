import csv
import json
import shutil

import openpyxl
import pytest

import hbmols
from tests.release.samples import RUN_NAMES, RUNS, STUDY

FRONT_COLUMNS = {
    "assignment": "parts,people,order",
    "infeasible": "a,b,order",
    "joined": "tardiness,makespan:2,order",
    "knapsack": "a,b,order",
    "levels": "'=cost,order",
    "tour": "km,toll,order",
    "workshop": "makespan,weighted-tardiness,changeover,order",
}
WORKSHOP = "Time to finish (h),Weighted lateness,Changeover time (h)"
JOINED = "Tardiness in shop 1,Makespan in shop 2"
MACHINES = "M1 start,M1 end,M2 start,M2 end"
HEADINGS = {
    "assignment": {
        "Summary": "Assignment,Why,parts,people",
        "Assignment A": "Facility,Location",
        "Front": "Assignment,Recommended,parts,people,Locations",
    },
    "infeasible": {"Summary": "Objectives", "Least violating": "Index,Value"},
    "joined": {
        "Summary": f"Schedule,Why,{JOINED},Against the order as typed",
        "Schedule A, shop 1": f"Position,Job,Start,Finish,Due,Late by,{MACHINES}",
        "Schedule C, shop 2": f"Position,Job,Start,Finish,Family,Changeover,{MACHINES}",
        "Front": f"Schedule,Recommended,{JOINED},Order",
    },
    "knapsack": {
        "Summary": "Solution,Why,a,b",
        "Solution A": "Index,Value",
        "Front": "Solution,Recommended,a,b,Values",
    },
    "tour": {"Solution B": "Index,Value", "Front": "Solution,Recommended,km,toll,Order"},
    "workshop": {
        "Summary": f"Schedule,Why,{WORKSHOP},Against the order as typed",
        **{
            f"Schedule {letter}": "Position,Job,Start,Finish,Due,Late by (h),Family,"
            "Changeover (h),Release,Weight,Saw start,Saw end,<b> start,<b> end"
            for letter in "ABC"
        },
        "Front": f"Schedule,Recommended,{WORKSHOP},Order",
    },
}
SCORES = "runs,mean,sd,p_value,best,bold"


def in_order(released, found):
    """Whether the released names are all there, in their order, whatever stands between them."""
    rest = iter(found)
    return all(name in rest for name in released.split(","))


def header(path):
    return next(csv.reader(path.read_text("utf-8-sig").splitlines()))


def differences(old, new, place="run"):
    """The places where `new` lacks what `old` holds. Further fields are no difference."""
    if isinstance(old, dict) and isinstance(new, dict) and old.keys() <= new.keys():
        parts = [(old[key], new[key], f"{place}.{key}") for key in old]
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        parts = [(a, b, f"{place}[]") for a, b in zip(old, new, strict=True)]
    else:
        return [] if old == new else [place]
    return [found for part in parts for found in differences(*part)]


@pytest.mark.parametrize("name", RUN_NAMES)
def test_a_released_run_is_saved_again_with_every_field(name, tmp_path):
    hbmols.load(RUNS / f"{name}.json").save(tmp_path / "run.json")
    old, new = (
        json.loads(path.read_bytes()) for path in (RUNS / f"{name}.json", tmp_path / "run.json")
    )
    assert new["format"] >= old.pop("format")
    assert not differences(old, new)


@pytest.mark.parametrize("name", RUN_NAMES)
def test_columns_of_a_front(name, tmp_path):
    hbmols.load(RUNS / f"{name}.json").save(tmp_path / "front.csv")
    assert in_order(FRONT_COLUMNS[name], header(tmp_path / "front.csv"))


@pytest.mark.parametrize("name", HEADINGS)
def test_sheets_and_headings_of_a_workbook(name, tmp_path):
    hbmols.load(RUNS / f"{name}.json").save(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    for sheet, headings in HEADINGS[name].items():
        assert any(in_order(headings, row) for row in book[sheet].values), sheet


def test_columns_of_a_comparison(tmp_path):
    hbmols.compare({"ours": RUNS / "tour.json", "other": [[1, 1]]}).save(tmp_path / "table.csv")
    assert in_order(f"indicator,solver,{SCORES}", header(tmp_path / "table.csv"))


def test_files_and_columns_of_a_released_study(shell, tmp_path):
    shutil.copytree(STUDY, tmp_path, dirs_exist_ok=True)
    out = tmp_path / "out"
    (out / "table.csv").unlink()
    assert shell("study", "s.toml", "--out", "out", "--report-only").returncode == 0
    assert (out / "report.html").is_file() and (out / "table.tex").is_file()
    assert in_order(f"instance,stand_in,algorithm,{SCORES},published", header(out / "table.csv"))
    runs = "instance,algorithm,run,seed,seconds,evaluations,hypervolume_difference,file"
    assert in_order(runs, header(out / "scores.csv"))
