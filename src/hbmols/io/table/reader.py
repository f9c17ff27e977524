"""From a planner's table to a flow shop."""

import csv
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from hbmols.io.table.options import TableOptions
from hbmols.problems.flowshop.model import FlowShop


def read_table(
    source: Any, options: TableOptions, objectives: str | Iterable[str] | None = None
) -> FlowShop:
    """The flow shop in a clean CSV file."""
    header, *rows = csv.reader(Path(source).read_text("utf-8-sig").splitlines())
    columns: dict[str, Any] = dict(zip(header, zip(*rows, strict=True), strict=True))
    jobs, family = columns.pop(header[0]), columns.pop("family", None)
    numbers = {name: list(map(float, cells)) for name, cells in columns.items()}
    due, release, weight = (numbers.pop(role, None) for role in ("due", "release", "weight"))
    return FlowShop(
        list(zip(*numbers.values(), strict=True)),
        due,
        release=release,
        weight=weight,
        family=family,
        objectives=objectives,
        jobs=jobs,
        machines=list(numbers),
        unit=options.unit,
        name=Path(source).name,
    )
