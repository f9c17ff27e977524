from datetime import timedelta

import pytest

from hbmols.io.plan_file import read_operations
from hbmols.io.uses_text import parse_uses, spell_uses
from tests.problems.shop.general.resources.test_saved import staffed_run
from tests.sample_runs import AWKWARD_NAMES


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_our_list_reads_back_with_its_people_and_tools(tmp_path, name):
    run, path = staffed_run(), tmp_path / name
    (run.save_operations if name == "plan.csv" else run.save)(path, 0)
    rows, schedule, start = read_operations(path, {}), run.schedule(0), run.problem.start
    assert {row[:5] for row in rows} == {
        (job, str(step + 1), machine, *(start + timedelta(minutes=time) for time in times))
        for job, step, machine, *times in schedule.operations
    }
    uses = [(row.job, int(row.step) - 1, *use) for row in rows for use in row.uses]
    assert sorted(uses) == sorted(schedule.uses)


def test_any_names_of_people_come_back():
    names = [*AWKWARD_NAMES, "2 x 4", "Kim (temp)", " Lee", "x", "3", ""]
    uses = [(need, one, amount) for need in names for one in names for amount in (1, 0.5, 1e-5)]
    assert parse_uses(spell_uses(uses)) == uses
    assert spell_uses([("Welding", "Kim", 1), ("Crew", "Crew", 0.5)]) == "Kim (Welding); 0.5 x Crew"


def test_a_planners_own_column_of_tools_does_no_harm(tmp_path):
    (path := tmp_path / "plan.csv").write_text('Job,Machine,Start,Tools\nA,Saw,2 h,"1/2"" bit"\n')
    uses = [('1/2" bit', '1/2" bit', 1)]
    assert read_operations(path, {}, "minutes") == [("A", "", "Saw", 120, 120, uses, 2)]
