import pytest

from hbmols.errors import InputError
from tests.io.table.forms import read, write


@pytest.fixture
def table(tmp_path):
    """Read rows, a dict of sheets, text or bytes from a file called jobs."""

    def save_and_read(content, kind="csv", **options):
        path = tmp_path / f"jobs.{kind}"
        if isinstance(content, str | bytes):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        else:
            write(path, content)
        return read(path, **options)

    return save_and_read


@pytest.fixture
def refusal(table):
    """The message with which such a file is refused."""

    def message(content, kind="csv", **options):
        with pytest.raises(InputError) as caught:
            table(content, kind, **options)
        return str(caught.value)

    return message
