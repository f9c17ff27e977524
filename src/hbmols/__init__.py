"""The best trade-offs of combinatorial problems with several objectives."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hbmols.errors import InputError
from hbmols.version import __version__

if TYPE_CHECKING:
    from hbmols.io.sources import read
    from hbmols.optimizer import Optimizer
    from hbmols.problems.custom.model import Problem
    from hbmols.problems.custom.pymoo import from_pymoo
    from hbmols.problems.qap.model import QAP
    from hbmols.problems.shop.flow.model import FlowShop
    from hbmols.problems.shop.general.model import JobShop
    from hbmols.problems.shop.general.records import Job, Step, Worker
    from hbmols.problems.spaces import (
        Binary,
        Choice,
        Integer,
        Permutation,
        Real,
        Routes,
        Shares,
        Subset,
        Values,
    )
    from hbmols.report.picks import Pick
    from hbmols.result import Result, load
    from hbmols.solver import solve
    from hbmols.study.compare import compare

__all__ = [
    "QAP",
    "Binary",
    "Choice",
    "FlowShop",
    "InputError",
    "Integer",
    "Job",
    "JobShop",
    "Optimizer",
    "Permutation",
    "Pick",
    "Problem",
    "Real",
    "Result",
    "Routes",
    "Shares",
    "Step",
    "Subset",
    "Values",
    "Worker",
    "__version__",
    "compare",
    "from_pymoo",
    "load",
    "read",
    "solve",
]

# Names are imported on first use, so that a command loads only what it needs.
_HOMES = {
    "QAP": "problems.qap.model",
    "Binary": "problems.spaces",
    "Choice": "problems.spaces",
    "FlowShop": "problems.shop.flow.model",
    "Integer": "problems.spaces",
    "Job": "problems.shop.general.records",
    "JobShop": "problems.shop.general.model",
    "Optimizer": "optimizer",
    "Permutation": "problems.spaces",
    "Pick": "report.picks",
    "Problem": "problems.custom.model",
    "Real": "problems.spaces",
    "Result": "result",
    "Routes": "problems.spaces",
    "Shares": "problems.spaces",
    "Step": "problems.shop.general.records",
    "Subset": "problems.spaces",
    "Values": "problems.spaces",
    "Worker": "problems.shop.general.records",
    "compare": "study.compare",
    "from_pymoo": "problems.custom.pymoo",
    "load": "result",
    "read": "io.sources",
    "solve": "solver",
}

if not TYPE_CHECKING:  # or checkers would accept any misspelt name

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'hbmols' has no attribute {name!r}", name=name)
        globals()[name] = getattr(import_module(f"hbmols.{_HOMES[name]}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return __all__
