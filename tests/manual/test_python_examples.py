"""The programs in examples/, the docs and the docstrings run."""

import doctest
import importlib
import runpy

import pytest

from tests.manual.pages import ROOT, blocks, pages_with


@pytest.mark.parametrize("name", ["tour", "knapsack", "from_pymoo"])
def test_an_example_finds_a_front(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = runpy.run_path(str(ROOT / "examples" / f"{name}.py"))["result"]
    assert len(result) > 5
    assert not result.problem.notices


@pytest.mark.parametrize("page", pages_with("python"), ids=lambda page: page.name)
def test_the_code_of_a_page_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in blocks(page, "python"):
        exec(block, names)
    assert "hbmols" in names


@pytest.mark.parametrize(
    "module",
    [
        "solver",
        "optimizer",
        "problems.shop.flow.model",
        "problems.shop.general.model",
        "problems.qap.model",
        "problems.custom.model",
    ],
)
def test_the_example_of_a_docstring_is_right(module):
    failed, attempted = doctest.testmod(importlib.import_module(f"hbmols.{module}"))
    assert attempted
    assert not failed
