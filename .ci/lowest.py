"""Prints each dependency, and each of the cluster extra, pinned to its lower bound."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
for requirement in (*project["dependencies"], *project["optional-dependencies"]["cluster"]):
    bound = re.fullmatch(r"([\w-]+)(?:\[\w+\])?>=([\d.]+)", requirement)
    if not bound:
        raise SystemExit(f"pyproject.toml: write {requirement} as NAME>=VERSION.")
    print(f"{bound[1]}=={bound[2]}")
