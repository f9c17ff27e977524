"""The shell commands of each page run in their order, in this process and on small budgets."""

import importlib
import itertools
import shlex
from pathlib import Path

import pytest

from hbmols.cli.program import run
from hbmols.study.running.worker import attempt
from tests.manual import inputs
from tests.manual.pages import ROOT, blocks, pages_with

# These come after the page's own, and the later of two flags counts.
SHORT_SOLVE = ["--evaluations", "20000", "--seed", "1", "--threads", "1"]
SHORT_PAPER = ["--runs", "1", "--scale", "0.00001"]
LEFT_TO_CI = ("pip", "pytest", ".ci/run")


def commands_of(page):
    for block in blocks(page, "sh"):
        for line in block.replace("\\\n", " ").splitlines():
            for is_joint, words in itertools.groupby(shlex.split(line, comments=True), "&&".__eq__):
                if not is_joint:
                    yield list(itertools.dropwhile(lambda word: "=" in word, words))


def shortened(words):
    if words[0] == "app":  # it would serve until Ctrl-C. tests/app runs it
        return [*words, "--help"]
    if words[0] == "solve":
        return words + SHORT_SOLVE
    if words[:2] == ["study", "paper"]:
        return words + SHORT_PAPER + ["--tables", "9"] * ("--data" in words)
    # The address is an example, and must not be called. tests/study/running has real clusters.
    return words + ["--dry-run"] * ("--scheduler" in words)


def run_hbmols(words):
    if words[0] == "template":
        for name in ("jobs.xlsx", "shop.xlsx"):  # the reader has none yet
            Path(name).unlink(missing_ok=True)
    else:
        inputs.provide(words)
    with pytest.raises(SystemExit) as ending:
        run(shortened(words))
    assert ending.value.code == 0, words
    for flag, value in itertools.pairwise(words):
        if flag in ("--out", "--operations") and "--dry-run" not in shortened(words):
            assert Path(value).exists(), words


def parse_dask(words):
    """Dask takes the flags, and they keep its HTTP port to the machine. Nothing is started."""
    command = importlib.import_module(f"distributed.cli.dask_{words[0]}").main
    options = command.make_context("dask", words[1:]).params
    assert options["dashboard_address"].startswith("127.0.0.1:") and options["host"]


def find_script(words):
    assert words[0] == "-m" or (ROOT / words[0]).is_file()


@pytest.mark.parametrize("page", pages_with("sh"), ids=lambda page: page.name)
def test_the_commands_of_a_page_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(
        "hbmols.cli.study_progress.run_locally", lambda tasks, _: ((t, attempt(t)) for t in tasks)
    )
    checks = {"hbmols": run_hbmols, "dask": parse_dask, "python": find_script}
    commands = list(commands_of(page))
    assert commands
    for program, *words in commands:
        if program not in LEFT_TO_CI:
            assert program in checks, f"{program}: add a way to check its examples"
            checks[program](words)
