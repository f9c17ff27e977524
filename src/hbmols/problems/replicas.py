"""An optional part of the kernel contract: many orders at once, a lane each.

All lanes try the same rearrangement of places, so their data moves as whole vectors, and each
lane takes it or leaves it by itself. Unlike in a block, no lane's work is wasted on a neighbour
that another lane's move makes obsolete.
"""

from collections.abc import Callable

import numpy as np

from hbmols.native.state import Array, Foreign, Routine, State, aligned, zeros

# The same on every processor, and so are the results.
LANES = 32
# Places past the end of an order that `sources` has, and that stay where they are.
OVERHANG = 4


class Proposal(State):
    """A rearrangement of the places from `first` to `last`, and its costs in each lane."""

    first: int
    last: int
    sources: Array  # [place]: the place whose item would come there
    scores: Array  # [objective, lane]


class Replicas(State):
    offered: bool  # whether the problem has one; if not, the routines must not be called
    proposal: Proposal
    load: Routine  # (lane): copy the current solution into it
    fetch: Routine  # (lane): write its order, as the proposal rearranges it, over the current one
    # (): fill the scores. It is quickest while `first` does not fall from one call to the next.
    score: Routine
    accept: Routine  # (bits): the lanes that take the proposal


def new_proposal(size: int, objectives: int) -> Proposal:
    sources = aligned(np.arange(size + OVERHANG), np.int32)
    return Proposal(sources=sources, scores=zeros((objectives, LANES)))


def new_replicas(state: State, proposal: Proposal, *functions: Callable[..., int]) -> Replicas:
    """From the routines load, fetch, score and accept."""
    load, fetch, score, accept = (Routine(function, state) for function in functions)
    return Replicas(
        offered=True, proposal=proposal, load=load, fetch=fetch, score=score, accept=accept
    )


def no_replicas() -> Replicas:
    absent = Foreign(0)
    return Replicas(
        proposal=new_proposal(0, 0), load=absent, fetch=absent, score=absent, accept=absent
    )
