"""The paper's own study."""

from collections.abc import Sequence
from pathlib import Path

from hbmols.errors import InputError, tell
from hbmols.io.builtin import generate, is_stand_in
from hbmols.io.sources import read
from hbmols.problems.base import BaseProblem
from hbmols.problems.shop.flow.model import FlowShop
from hbmols.study.planning.plan import PAPER_ALGORITHMS, Instance, Study, paper_seconds
from hbmols.study.planning.published import MEANS

TITLES = {
    3: "flow shop, two objectives",
    4: "flow shop, three objectives",
    5: "flow shop, four objectives",
    7: "QAP, two objectives",
    8: "QAP, three objectives",
    9: "QAP, four objectives",
}
_FLOW_SHOP_OBJECTIVES = {
    3: "makespan,tardiness",
    4: "makespan,tardiness,makespan:2",
    5: "makespan,tardiness,makespan:2,tardiness:2",
}


def paper_study(
    tables: Sequence[int], data: Path | None, scale: float, runs: int, with_auto: bool
) -> Study:
    """The study of some of the tables. Those of the QAP need `data`, a folder of QAPLIB files."""
    skipped = [table for table in tables if table not in _FLOW_SHOP_OBJECTIVES and data is None]
    if skipped:
        needs = (
            f"Table{'s' * (len(skipped) > 1)} {', '.join(map(str, skipped))}: "
            "--data must name a folder of QAPLIB files, such as chr12a.dat."
        )
        if len(skipped) == len(tables):
            raise InputError(needs)
        tell(f"Skipping {needs}")
    instances = tuple(
        _instance(table, row, data, scale)
        for table in tables
        if table not in skipped
        for row in MEANS[table]
    )
    algorithms = (*PAPER_ALGORITHMS, "auto") if with_auto else PAPER_ALGORITHMS
    return Study("The paper's experiments", instances, algorithms, runs, scale=scale)


def _instance(table: int, row: str, data: Path | None, scale: float) -> Instance:
    names = row.split()
    problem: BaseProblem
    if table in _FLOW_SHOP_OBJECTIVES:
        # Not through `read`, which would give a notice for each stand-in. The tables mark them.
        problem = FlowShop.join(list(map(generate, names)), _FLOW_SHOP_OBJECTIVES[table])
    else:
        assert data is not None
        problem = read(*(data / f"{name}.dat" for name in names))
    return Instance(
        f"Table {table}: {' + '.join(names)}",
        problem,
        paper_seconds(problem, scale),
        None,
        any(map(is_stand_in, names)),
        (table, row),
    )
