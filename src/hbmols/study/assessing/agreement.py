"""How the results of the paper's study here stand to the published ones."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hbmols.study.assessing.findings import HYPERVOLUME, Findings
from hbmols.study.planning.plan import PAPER_ALGORITHMS, Instance
from hbmols.study.planning.published import MEANS


def published_means(instance: Instance) -> dict[str, float]:
    """The paper's mean for each of its algorithms, if the instance is one of its rows."""
    if instance.paper_row is None:
        return {}
    table, row = instance.paper_row
    return dict(zip(PAPER_ALGORITHMS, MEANS[table][row], strict=True))


def lowest(means: Mapping[str, float]) -> set[str]:
    return {name for name, mean in means.items() if mean == min(means.values())}


def verdict(instance: Instance, findings: Findings) -> str:
    """Whether the best of the paper's three algorithms is the same here: yes, tie or no.

    It is a tie where several are best on one side, and the two sides share only some of them.
    """
    scores = findings.scores[HYPERVOLUME]
    here = lowest({name: scores[name].mean for name in PAPER_ALGORITHMS if name in scores})
    there = lowest(published_means(instance))
    return "yes" if here == there else "tie" if here & there else "no"


class Tally(NamedTuple):
    """Counts of rows. A row on which algorithms tie counts for each of them."""

    rows: int
    same_best: int
    tied_best: int
    best_here: dict[str, int]
    bold_here: dict[str, int]
    best_in_paper: dict[str, int]


def tally(rows: Mapping[Instance, Findings], algorithms: Sequence[str]) -> Tally:
    verdicts = [verdict(*row) for row in rows.items()]
    scores = [findings.scores[HYPERVOLUME] for findings in rows.values()]
    published = [lowest(published_means(instance)) for instance in rows]
    return Tally(
        len(rows),
        verdicts.count("yes"),
        verdicts.count("tie"),
        {name: sum(row[name].best for row in scores if name in row) for name in algorithms},
        {name: sum(row[name].bold for row in scores if name in row) for name in algorithms},
        {name: sum(name in best for best in published) for name in PAPER_ALGORITHMS},
    )
