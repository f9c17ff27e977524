"""What release 0.1.0 promised. Later versions may add to it, and never take from it."""

import subprocess
import sys

import pytest


@pytest.fixture
def shell(tmp_path):
    """Runs `hbmols` in a process of its own, in an empty folder."""

    def run(*arguments):
        line = [sys.executable, "-m", "hbmols", *map(str, arguments)]
        return subprocess.run(line, cwd=tmp_path, capture_output=True, encoding="utf-8")

    return run
