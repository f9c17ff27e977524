import subprocess
import sys

import pytest

import hbmols


def test_every_exported_name_is_there():
    for name in set(hbmols.__all__) - {"__version__"}:
        assert getattr(hbmols, name).__name__ == name
    with pytest.raises(AttributeError, match="slove"):
        hbmols.slove  # noqa: B018


def test_help_loads_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-m", "hbmols", "solve", "--help"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "typer" in imports
    assert "numpy" not in imports
