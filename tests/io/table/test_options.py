import inspect
import typing

import pytest
import typer

import hbmols
from hbmols.cli.options import with_table_flags
from hbmols.cli.program import run
from hbmols.errors import InputError
from hbmols.io import study_file
from hbmols.io.table.options import OPTIONS, Form, Option, named_files
from hbmols.study.planning.from_file import read_study
from tests.io.table.forms import write

JOBS = [["job", "family", "cut", "paint"], ["a", "red", 1, 2], ["b", "blue", 2, 1]]
SETUP = [["", "red", "blue"], ["red", 0, 5], ["blue", 7, 0]]


def test_read_shows_each_option_with_its_type_and_its_help():
    parameters = inspect.signature(hbmols.read).parameters
    assert list(parameters) == ["sources", "objectives", *OPTIONS]
    assert parameters["unit"].annotation == typing.get_type_hints(hbmols.read)["unit"] == str | None
    assert all(f"\n    {name}: " in hbmols.read.__doc__ for name in parameters)


def test_read_refuses_an_unknown_option():
    with pytest.raises(TypeError, match="unexpected keyword argument 'units'"):
        hbmols.read("ta001", units=None)


@pytest.fixture
def further_options(monkeypatch):
    monkeypatch.setitem(OPTIONS, "price_list", Option("FILE", "Prices.", Form.FILE))
    monkeypatch.setitem(OPTIONS, "rush", Option(None, "Hurry.", Form.SWITCH))
    keys = (*study_file._INSTANCE_KEYS, "price_list", "rush")
    monkeypatch.setattr(study_file, "_INSTANCE_KEYS", keys)


def test_a_declared_option_is_a_flag(further_options):
    app, tables = typer.Typer(), []

    @app.command()
    @with_table_flags
    def command(*, table):
        tables.append({name: value for name, value in table.items() if value is not None})

    app([], standalone_mode=False)
    app(["--rush", "--price-list", "p.csv", "--column", "a=b"], standalone_mode=False)
    assert tables == [{}, {"rush": True, "price_list": "p.csv", "columns": ["a=b"]}]
    assert named_files(tables[1]) == ["p.csv"]


def test_a_declared_option_is_a_key_of_a_study_file(further_options, tmp_path):
    write(tmp_path / "jobs.csv", JOBS)
    (tmp_path / "p.csv").touch()
    text = 'time = 1\n[[instances]]\nsources = "jobs.csv"\nprice_list = "p.csv"\nrush = '
    (tmp_path / "s.toml").write_text(f"{text}true")
    assert tmp_path / "p.csv" in read_study(tmp_path / "s.toml").inputs
    (tmp_path / "s.toml").write_text(f'{text}"yes"')
    with pytest.raises(InputError, match='"rush" must be true or false'):
        read_study(tmp_path / "s.toml")


def test_a_sheet_of_another_workbook_is_an_input_like_any_file(tmp_path, capsys):
    jobs, book = tmp_path / "jobs.csv", tmp_path / "book.xlsx"
    write(jobs, JOBS)
    write(book, {"Setup": SETUP})
    with pytest.raises(SystemExit):
        run(["solve", str(jobs), f"--changeovers={book}#Setup", f"--out={book}"])
    assert "never overwritten" in " ".join(capsys.readouterr().err.split())
    text = 'time = 1\n[[instances]]\nsources = "jobs.csv"\nchangeovers = "book.xlsx#Setup"'
    (tmp_path / "s.toml").write_text(f'{text}\nobjectives = "changeover"')
    study = read_study(tmp_path / "s.toml")
    assert book in study.inputs
    assert study.instances[0].problem.evaluate([1, 0]).tolist() == [2 * 7]  # on both machines
