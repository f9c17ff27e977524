"""An optional part of a problem: a simpler one that is far quicker to search, and ranks alike."""

from collections.abc import Callable
from typing import NamedTuple

from hbmols.native.chance import Rng
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import Meter
from hbmols.problems.numbers import Integers


class Simpler(NamedTuple):
    new_kernel: Callable[[Meter, Rng], Kernel]
    lift: Callable[[Integers], Integers]  # one of its solutions as one of the true problem
    seconds: float  # about the search after which more gains little
    most: float  # the share of a budget that it may take
    if_warm: bool = False  # whether it also pays where the run has solutions to go on from
