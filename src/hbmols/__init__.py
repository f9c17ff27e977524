"""The best trade-offs of combinatorial problems with several objectives."""

from hbmols.errors import InputError
from hbmols.io.sources import read
from hbmols.problems.custom.model import Problem
from hbmols.problems.custom.pymoo import from_pymoo
from hbmols.problems.flowshop.model import FlowShop
from hbmols.problems.qap.model import QAP
from hbmols.problems.spaces import Binary, Integer, Permutation
from hbmols.report.picks import Pick
from hbmols.result import Result, load
from hbmols.solver import solve
from hbmols.study.compare import compare
from hbmols.version import __version__

__all__ = [
    "QAP",
    "Binary",
    "FlowShop",
    "InputError",
    "Integer",
    "Permutation",
    "Pick",
    "Problem",
    "Result",
    "__version__",
    "compare",
    "from_pymoo",
    "load",
    "read",
    "solve",
]
