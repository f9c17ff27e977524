"""A recipe keeps the answers for the next export."""

import shutil
import tomllib
from pathlib import Path

import pytest

import hbmols
from hbmols.io.sources import read_sources
from tests.io.table.shops import routes

EXPORT = "Zlecenie,Stanowisko,Czas,Kiedy\nA,Saw,5,03/04/2027\nA,Mill,6,\nB,Mill,7,05/04/2027\n"
ANSWERS = {
    "columns": {"machine": "Stanowisko", "time": "Czas", "due": "Kiedy"},
    "dates": "day-first",
    "start": "2027-04-01 06:00",
    "unit": "hours",
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("today.csv").write_text(EXPORT)
    return tmp_path


def questions(text):
    return read_sources([text.encode()], None, {"recipe": "erp.toml"}).questions


def test_tomorrows_export_needs_no_answer(folder):
    first = hbmols.read("today.csv", recipe="erp.toml", **ANSWERS)
    written = Path("erp.toml").read_bytes()
    again = hbmols.read(EXPORT.replace("7,", "9,").encode(), recipe="erp.toml")
    assert routes(again) == {"A": "Saw 5 > Mill 6", "B": "Mill 9"}
    assert again.to_data()["due"] == first.to_data()["due"]
    assert any("start is the one kept" in notice for notice in again.notices)
    assert Path("erp.toml").read_bytes() == written


def test_an_option_wins_and_is_kept_beside_the_users_comments(folder):
    hbmols.read("today.csv", recipe="erp.toml", **ANSWERS)
    text = Path("erp.toml").read_text().replace('"Czas"\n', '"Czas"  # not the setup\n')
    Path("erp.toml").write_text(text)
    problem = hbmols.read("today.csv", recipe="erp.toml", columns={"due": None}, decimal="comma")
    assert problem.objectives == ("makespan", "flowtime")
    text = Path("erp.toml").read_text()
    assert "# not the setup" in text
    assert (tomllib.loads(text)["columns"]["due"], tomllib.loads(text)["decimal"]) == ("", "comma")


def test_what_todays_cells_show_is_kept_too(folder):
    hbmols.read(
        EXPORT.replace("05/", "25/").encode(), recipe="erp.toml", **ANSWERS | {"dates": None}
    )
    assert not questions(EXPORT)


def test_only_what_changed_is_asked(folder):
    hbmols.read("today.csv", recipe="erp.toml", **ANSWERS)
    (question,) = questions(EXPORT.replace("Kiedy", "Data"))
    assert [choice.options["columns"]["due"] for choice in question.choices] == ["Data", None]


def test_a_new_column_is_not_lost_behind_a_list_of_machines(folder):
    hbmols.read(b"Job,Saw,Foo\nA,1,2\n", recipe="erp.toml", machines="Saw")
    assert not questions("Job,Saw,Foo\nA,5,6\n")
    (question,) = questions("Job,Saw,Drill,Foo\nA,5,6,7\n")
    assert [one.options["machines"] for one in question.choices] == [["Saw", "Drill"], ["Saw"]]


def test_nothing_is_kept_of_a_reading_that_fails(folder):
    with pytest.raises(hbmols.InputError):
        hbmols.read("today.csv", recipe="erp.toml", unit="hours")
    assert not Path("erp.toml").exists()


def test_a_file_is_kept_by_its_path_from_the_recipe(folder, monkeypatch):
    Path("kept").mkdir()
    Path("machines.csv").write_text("Machine,Count\nMill,2\nSaw,1\n")
    hbmols.read("today.csv", recipe="kept/erp.toml", resources="machines.csv", **ANSWERS)
    monkeypatch.chdir("kept")
    assert "Mill 2" in hbmols.read("../today.csv", recipe="erp.toml").machines


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("units = 'hours'", 'Did you mean "unit"'),
        ("unit = 5", '"unit" must be text'),
        ("per_piece = 'yes'", "true or false"),
        ("columns = 3", r"\[columns\]"),
        ("[columns]\ndew = 'x'", "is not a role"),
        ("dates = 'any'", "is unknown"),
        ("format = 2", "Upgrade"),
        ("unit = ", "not valid TOML"),
    ],
)
def test_a_fault_in_a_recipe_is_named(folder, text, cause):
    Path("erp.toml").write_text(text)
    with pytest.raises(hbmols.InputError, match=rf"erp\.toml: .*{cause}"):
        hbmols.read("today.csv", recipe="erp.toml")


def test_a_recipe_of_format_1_is_read(folder):
    """The sample is never written again."""
    shutil.copytree(Path(__file__).parent / "recipe-format-1", "sample")
    problem = hbmols.read("sample/export.csv", recipe="sample/erp.toml")
    assert routes(problem) == {"A": "Saw 10 > Mill 1 12/Mill 2 12", "B": "Mill 1 21/Mill 2 21"}
    assert problem.to_data()["due"] == [66, 114]


def test_a_later_answer_takes_a_column_into_the_machines_or_out_of_them(tmp_path):
    export, recipe = b"Job,Saw,Crates,Paint\nDesk,30,3,15\nStool,10,1,22\n", tmp_path / "erp.toml"
    ignored, counted = {"columns": {"ignore": "Crates"}}, {"machines": ["Saw", "Crates", "Paint"]}
    for answer, count in (ignored, 2), (counted, 3), (ignored, 2):
        for options in answer, {}:  # and then by the recipe alone
            shop = hbmols.read(export, recipe=recipe, **options)
            assert len(shop.workshops[0].machines) == count
