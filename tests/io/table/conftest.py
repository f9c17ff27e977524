import pytest

from hbmols.cli.flags import as_flags
from hbmols.errors import InputError
from hbmols.messages import worded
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
    """The message with which such a file is refused, as a terminal shows it."""

    def message(content, kind="csv", **options):
        with pytest.raises(InputError) as caught:
            table(content, kind, **options)
        return worded(caught.value.message, as_flags)

    return message
