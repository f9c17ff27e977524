import os

import pytest

from hbmols.native import linker


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty cache for this process, which has loaded nothing yet."""
    (tmp_path / "cache").mkdir(0o700)
    (tmp_path / "temporary").mkdir()
    monkeypatch.setenv("HBMOLS_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "temporary"))
    monkeypatch.setattr(linker, "_loaded", {})
    return tmp_path / "cache"


@pytest.fixture
def at_start(tmp_path, monkeypatch):
    """Gives code to every compiler process from now on, to run before all else."""

    def install(code):
        (tmp_path / "site").mkdir()
        guarded = f"import os, sys\nif 'hbmols.native.compiler_process' in sys.orig_argv:\n {code}"
        (tmp_path / "site" / "sitecustomize.py").write_text(guarded)
        monkeypatch.syspath_prepend(tmp_path / "site")
        monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"), prepend=os.pathsep)

    return install
