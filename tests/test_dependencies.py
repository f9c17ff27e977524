"""Installing replaces nothing in a hosted notebook. `.ci/run` tries the lower bounds themselves."""

import subprocess
import sys
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
NOTEBOOK = {
    "llvmlite": "0.44.0",
    "numba": "0.61.2",
    "numpy": "2.1.3",
    "plotly": "5.24.1",
    "rich": "13.9.4",
    "scipy": "1.16.3",
}


def bounds(requirements):
    return {one.name: one.specifier for one in map(Requirement, requirements)}


def test_the_versions_of_a_hosted_notebook_are_accepted():
    accepted = bounds(PROJECT["dependencies"])
    assert [name for name, version in NOTEBOOK.items() if version not in accepted[name]] == []


def test_ci_pins_every_dependency_to_its_lower_bound():
    pins = subprocess.check_output([sys.executable, ROOT / ".ci" / "lowest.py"], text=True)
    wanted = bounds(PROJECT["dependencies"] + PROJECT["optional-dependencies"]["cluster"])
    assert bounds(pins.replace("==", ">=").split()) == wanted
