from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def data():
    """The folder of published instances and known answers, which is not part of the project."""
    if not (SHARED / "data").is_dir():
        pytest.skip("needs the published instances in ../shared/data")
    return SHARED / "data"
