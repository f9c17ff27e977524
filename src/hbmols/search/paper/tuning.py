"""The numbers of the paper's algorithms that `solve` has no argument for."""

from typing import NamedTuple


class Tuning(NamedTuple):
    shake: float = 0.3  # the share of a solution's length that a restart moves at random
    ibea_reference: float = 2.0  # the reference point of `ibmols-hyp`, in scaled units, as in IBEA


TUNING = Tuning()
