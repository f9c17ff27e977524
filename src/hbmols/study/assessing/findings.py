"""All that a report says about one instance, without the fronts that it came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hbmols.study.assessing import curves
from hbmols.study.assessing.indicators import Assessment, Scores
from hbmols.study.storing.outcome import Outcome

HYPERVOLUME = "hypervolume_difference"
INDICATORS = {
    HYPERVOLUME: ("Hypervolume difference", Assessment.hypervolume_differences),
    "igd_plus": ("IGD+", Assessment.igd_plus),
    "epsilon": ("Additive ε", Assessment.epsilon),
}


@dataclass(frozen=True, eq=False)
class Findings:
    name: str
    scores: dict[str, dict[str, Scores]]  # [indicator][algorithm]
    charts: dict[str, Any]  # for the page's script
    exact: bool  # whether the hypervolumes are
    versions: frozenset[str]
    processors: frozenset[str]


def examine(
    name: str,
    objectives: Sequence[str],
    maximize: Sequence[str],
    outcomes: Mapping[str, Sequence[Outcome]],
    indicators: Sequence[str] = (HYPERVOLUME,),
    detail: str = "",
) -> Findings:
    """Assess the runs of each algorithm on one instance."""
    assessment = Assessment({key: [run.front for run in own] for key, own in outcomes.items()})
    scores = {indicator: INDICATORS[indicator][1](assessment) for indicator in indicators}
    signs = np.array([-1.0 if objective in maximize else 1.0 for objective in objectives])
    labels = [f"{word} (maximised)" if word in maximize else word for word in objectives]
    points = len(assessment.best_front)
    summary = f"Objectives: {', '.join(labels)}. PO* has {points:,} point{'s' * (points != 1)}."
    charts = {
        "name": name,
        "detail": f"{detail} {summary}".strip(),
        "objectives": labels,
        "scores": [
            {
                "title": INDICATORS[indicator][0],
                "values": [[key, own.values.round(8).tolist()] for key, own in table.items()],
            }
            for indicator, table in scores.items()
        ],
        "attainment": curves.attainment(assessment, signs) if len(signs) == 2 else None,
        "progress": curves.progress(assessment, outcomes),
    }
    runs = [run for own in outcomes.values() for run in own]
    return Findings(
        name,
        scores,
        charts,
        assessment.exact,
        frozenset(run.version for run in runs if run.version),
        frozenset(run.processor for run in runs if run.processor),
    )
