"""The files that release 0.1.0 wrote. They are never written again."""

from pathlib import Path

RUNS = Path(__file__).parents[1] / "io" / "format1"
STUDY = Path(__file__).parents[1] / "study" / "format-1"
RUN_NAMES = ("assignment", "infeasible", "joined", "knapsack", "levels", "tour", "workshop")
