import re

import pytest

from tests.release.samples import RUNS

TABLE = "changeovers start unit sheet machines column dates priority decimal"
FLAGS = {
    "": "version",
    "solve": "objectives out time evaluations algorithm seed threads initial population margin "
    + TABLE,
    "evaluate": f"order objectives {TABLE}",
    "report": "out point",
    "template": "out",
    "study": "out dry-run report-only workers scheduler scale tables data runs auto",
    "compare": "out objectives maximize",
}


@pytest.mark.parametrize("command", FLAGS)
def test_released_flags_are_offered(shell, command):
    ended = shell(*command.split(), "--help")
    plain = re.sub(r"\x1b\[[\d;]*m", "", ended.stdout)
    # Only at the start of a row: one flag's help may name another.
    offered = re.findall(r"^\W{1,5}--([\w-]+)", plain, re.MULTILINE)
    assert ended.returncode == 0
    assert {*FLAGS[command].split(), "help"} <= set(offered)


# Stopping a command (130) and failed runs of a study (1) are in tests/cli.
@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["--version"], 0),
        (["report", RUNS / "infeasible.json"], 0),
        (["report", "missing.json"], 2),
        (["solve", "ta001", "--no-such-flag"], 2),
    ],
)
def test_exit_status_and_stream(shell, arguments, status):
    ended = shell(*arguments)
    assert ended.returncode == status
    assert bool(ended.stdout) == (status == 0)
    assert ended.stderr or status == 0
