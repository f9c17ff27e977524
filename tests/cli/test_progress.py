import io

import numpy as np
import pytest
from rich.console import Console

from hbmols.cli import progress
from hbmols.io import sources
from hbmols.result import Result
from hbmols.run import Progress
from tests.study.commands import wait_until


class Screen(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def screen(monkeypatch):
    screen = Screen()
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(progress, "err", Console(file=screen, force_interactive=True, width=80))
    return screen


def test_long_reading_and_writing_name_their_file(command, screen, monkeypatch):
    def slow(work, text):
        def once_shown(*arguments, **options):
            wait_until(lambda: text in screen.getvalue())
            return work(*arguments, **options)

        return once_shown

    monkeypatch.setattr(progress, "_SECONDS_UNSHOWN", 0)
    monkeypatch.setattr(sources, "read", slow(sources.read, "Reading ta001, "))
    monkeypatch.setattr(Result, "save", slow(Result.save, "Writing [b]a.json (1 of 2), "))
    assert command("evaluate", "ta001", "--out=[b]a.json", "--out=a.csv").status == 0


def test_the_bar_takes_over_from_the_preparation(screen, monkeypatch):
    monkeypatch.setattr(progress, "_SECONDS_UNSHOWN", 0)
    with progress.progress_bar(sources.read("ta001"), 10, None) as draw:
        wait_until(lambda: "Preparing the search" in screen.getvalue())
        draw(Progress(0.5, 1, 1, np.array([[7, 8]])))
        assert "best makespan 7" in screen.getvalue().rpartition("Preparing")[2]


def test_quick_work_shows_nothing(screen, monkeypatch):
    monkeypatch.setattr(progress, "_SECONDS_UNSHOWN", 1000)
    with progress.activity("Reading"):
        pass
    assert screen.getvalue() == ""
