import os
import signal
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def pytest_configure():
    # A shell starts a background job with Ctrl-C ignored, and every child would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # Hundreds of child processes import the package, and each would otherwise parse it anew.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    # The workers have a core each, and threads of linear algebra would spin on the other's.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="session")
def data():
    """The folder of published instances and known answers, which is not part of the project."""
    if not (SHARED / "data").is_dir():
        pytest.skip("needs the published instances in ../shared/data")
    return SHARED / "data"


@pytest.fixture
def dask(tmp_path):
    """Starts `dask ...` in a folder of its own, so that it shares no file with the test."""
    (tmp_path / "far").mkdir()
    with ExitStack() as stack:

        def dask(*arguments):
            line = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
            process = stack.enter_context(subprocess.Popen(line, cwd=tmp_path / "far"))
            stack.callback(process.kill)
            return process

        yield dask
