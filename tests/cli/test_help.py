import re
from pathlib import Path

import pytest

from hbmols.problems.shop.objectives import KINDS

DOCS = Path(__file__).parents[2] / "docs"
COMMANDS = ["solve", "evaluate", "report", "template", "study", "compare"]


def flags_in(text):
    return re.findall(r"^  (--[\w-]+)", text, re.MULTILINE)


@pytest.mark.parametrize("name", COMMANDS)
def test_help_shows_no_python_and_only_flags_that_the_manual_names(command, name):
    status, out, _ = command(name, "--help")
    assert status == 0
    assert not re.search(r"<\w+|[{}]|\bNone\b|\x08", out)
    manual = "".join((DOCS / page).read_text("utf-8") for page in ("commands.md", "studies.md"))
    assert flags_in(out)
    assert set(flags_in(out)) <= set(re.findall(r"--[\w-]+", manual))


def test_shifts_come_first_and_each_objective_is_named_whole(command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    out = command("solve", "--help").out
    assert flags_in(out)[0] == "--shifts"
    assert set(KINDS) <= set(re.findall(r"[\w-]+", out))
    assert max(map(len, out.splitlines())) <= 80
