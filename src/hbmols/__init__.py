"""The best trade-offs of combinatorial problems with several objectives."""

from hbmols.errors import InputError
from hbmols.io.sources import read
from hbmols.problems.flowshop.model import FlowShop
from hbmols.problems.qap.model import QAP
from hbmols.problems.spaces import Binary, Integer, Permutation
from hbmols.result import Result, load
from hbmols.solver import solve
from hbmols.version import __version__

__all__ = [
    "QAP",
    "Binary",
    "FlowShop",
    "InputError",
    "Integer",
    "Permutation",
    "Result",
    "__version__",
    "load",
    "read",
    "solve",
]
