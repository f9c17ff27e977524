"""The size of the paper's population."""

from hbmols.problems.base import BaseProblem


def paper_population(problem: BaseProblem) -> int:
    """Eqs. 8 and 12 of the paper."""
    cells = problem.paper_cells()
    return 10 if cells < 500 else 20 if cells < 1000 else 30 if cells < 2000 else 40
