"""An optional part of the kernel contract: a beam search that builds whole solutions."""

from hbmols.native.state import Array, Foreign, Routine, State, zeros


class Beam(State):
    """The kernel counts the evaluations of `build`, and heeds the meter."""

    share: float  # of the budget that it is worth; with 0, the routines must not be called
    # What the search sets for a run.
    weights: Array  # [objective]: of the sum to minimise
    until: Array  # one number: the share of the budget at which to be done
    # (): returns how many solutions it built, the best first. The current solution tells it what
    # to expect, and stays as it is.
    build: Routine
    fetch: Routine  # (index): write that solution over the current one


def no_beam() -> Beam:
    return Beam(weights=zeros(0), until=zeros(0), build=Foreign(0), fetch=Foreign(0))
