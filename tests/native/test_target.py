"""Numba's variables mean here what they mean to Numba."""

import pytest
from llvmlite import binding
from numba.core import config

from hbmols.native.target import target

VARIABLES = ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "NUMBA_BOUNDSCHECK")


@pytest.fixture
def read(monkeypatch):
    """Our target and Numba's settings under these variables."""

    def read(variables):
        with monkeypatch.context() as patch:
            for name in VARIABLES:
                patch.delenv(name, raising=False)
            for name, value in variables.items():
                patch.setenv(name, value)
            config.reload_config()
            return target.__wrapped__(), config.CPU_FEATURES, config.BOUNDSCHECK

    yield read
    config.reload_config()


@pytest.mark.filterwarnings("ignore:Environ")
@pytest.mark.parametrize("value", ["0", "1", "2", "00", " 1", "", "false", "true"])
def test_bounds_are_checked_when_numba_would(value, read, caplog):
    ours, _, theirs = read({"NUMBA_BOUNDSCHECK": value})
    assert ours.check_bounds == bool(theirs) == (value in ("1", "2", " 1"))
    assert ("so it is off" in caplog.text) == value.isalpha()


@pytest.mark.parametrize("features", [{}, {"NUMBA_CPU_FEATURES": ""}, {"NUMBA_CPU_FEATURES": "+a"}])
@pytest.mark.parametrize("name", ["generic", "Generic", "nehalem"])
def test_a_processor_has_the_features_that_numba_gives_it(name, features, read):
    ours, theirs, _ = read({"NUMBA_CPU_NAME": name, **features})
    assert ours.cpu == name.lower()
    assert ours.features == (
        binding.get_host_cpu_features().flatten() if theirs is None else theirs
    )
    assert read(ours.variables())[0] == ours


def test_a_processor_that_is_newer_than_llvm_keeps_its_features(read, monkeypatch):
    monkeypatch.setattr(binding, "get_host_cpu_name", lambda: "generic")
    ours, theirs, _ = read({})
    assert theirs is None and ours.features == binding.get_host_cpu_features().flatten()
    assert read(ours.variables())[0] == ours
