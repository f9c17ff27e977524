"""The one list of problems, and a problem's way into a saved run and back."""

from importlib import import_module
from typing import Any

from hbmols.fields import Fields
from hbmols.problems.base import BaseProblem

# The class that restores each kind, as "module:name": a run imports only its own.
KINDS = {
    "flowshop": "hbmols.problems.shop.flow.model:FlowShop",
    "jobshop": "hbmols.problems.shop.general.model:JobShop",
    "qap": "hbmols.problems.qap.model:QAP",
    "custom": "hbmols.problems.custom.outline:Outline",
}


def problem_data(problem: BaseProblem) -> dict[str, Any]:
    """All that a saved run keeps of a problem. Equal problems give equal data."""
    return {
        "kind": problem.kind,
        "name": problem.name,
        "objectives": list(problem.objectives),
        "notices": list(problem.notices),
        **problem.to_data(),
    }


def restore_problem(data: Fields) -> BaseProblem:
    """The inverse of `problem_data`. A user's problem comes back without its function."""
    module, _, name = KINDS[data.text("kind", tuple(KINDS))].partition(":")
    kind: type[BaseProblem] = getattr(import_module(module), name)
    problem = kind.from_data(data, data.texts("objectives"))
    problem.name, problem.notices = data.text("name"), data.texts("notices")
    return problem
