"""Child processes find a Python, and what their parent imports."""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import hbmols
from hbmols.interpreter import find_python
from tests.io.table.forms import write

ROWS = [["Job", "Cut", "Paint"], ["A", 1, 2], ["B", 3, 4]]
posix_only = pytest.mark.skipif(os.name != "posix", reason="uses shell scripts")


def program(path):
    """A program that succeeds whatever it is asked, and leaves a trace."""
    path.write_text(f"#!/bin/sh\n: > '{path}.ran'\n")
    path.chmod(0o755)
    return str(path)


@posix_only
@pytest.mark.parametrize("name", ["host", "python", "", None])
def test_a_workbook_is_read_where_sys_executable_is_not_python(name, tmp_path, monkeypatch):
    write(tmp_path / "jobs.xlsx", ROWS)
    monkeypatch.setattr(sys, "executable", name and program(tmp_path / name))
    assert list(hbmols.read(tmp_path / "jobs.xlsx").jobs) == ["A", "B"]
    assert not (tmp_path / "host.ran").exists()


@posix_only
def test_without_any_python_the_refusal_has_a_cure(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "executable", program(tmp_path / "python3"))
    monkeypatch.setattr(sys, "exec_prefix", str(tmp_path))
    monkeypatch.setattr(sys, "base_exec_prefix", str(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(hbmols.InputError, match=r"finds none.*Set sys\.executable to the path"):
        find_python()


def test_a_workbook_is_read_with_packages_that_were_added_at_run_time(tmp_path):
    write(tmp_path / "jobs.xlsx", ROWS)
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "bare"], check=True)
    scripts = sysconfig.get_path("scripts", "venv", {"base": str(tmp_path / "bare")})
    added = [str(Path(hbmols.__file__).parents[1]), *sys.path]
    code = f"import sys; sys.path += {added}; import hbmols; print(*hbmols.read('jobs.xlsx').jobs)"
    line = [Path(scripts, "python"), "-c", code]
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    assert subprocess.check_output(line, cwd=tmp_path, env=environment, text=True) == "A B\n"


def test_a_broken_reader_of_workbooks_gets_a_cure(tmp_path, monkeypatch):
    write(tmp_path / "jobs.xlsx", ROWS)
    (tmp_path / "python_calamine.py").write_text("raise ImportError")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(hbmols.InputError, match=r"needs python-calamine.*pip install"):
        hbmols.read(tmp_path / "jobs.xlsx")
