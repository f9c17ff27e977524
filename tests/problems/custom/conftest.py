import pytest

from hbmols.solving import stages


@pytest.fixture(autouse=True)
def short_opening(monkeypatch):
    """A guided call costs a millisecond. `tests/solving/test_stages.py` has the full opening."""
    short = stages.TUNING._replace(plain_calls=300, compiled_calls=300)
    monkeypatch.setattr(stages, "TUNING", short)
