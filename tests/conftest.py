import os
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


def skip_outside_ci(reason):
    """CI has everything that the tests need, so a skip there would hide a fault."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def data():
    """The folder of published instances and known answers, which is not part of the project."""
    if not (SHARED / "data").is_dir():
        skip_outside_ci("needs the published instances in ../shared/data")
    return SHARED / "data"
