"""Steps join and leave the loads of ovens. A load is one node, that of the step which opens it."""

from hbmols.native.journal import note, write
from hbmols.native.state import compiled
from hbmols.problems.shop.general.resources.data import NONE
from hbmols.problems.shop.general.resources.queues.queues import (
    Queues,
    link,
    machine_of,
    make_stale,
    unlink,
)
from hbmols.problems.shop.general.resources.serial import draft as drafts
from hbmols.problems.shop.general.resources.serial.facts import mode_on


@compiled
def room_in(queues: Queues, node: int) -> int:
    """What its load can still take."""
    facts, mate = queues.facts, queues.draft.mate[node]
    room = facts.holds[machine_of(queues, node)] - facts.size[node]
    while mate != node:
        room, mate = room - facts.size[mate], queues.draft.mate[mate]
    return room


@compiled
def suits_load(queues: Queues, step: int, node: int) -> bool:
    """Whether the step could be in the node's load, if there were room."""
    facts, machine = queues.facts, machine_of(queues, node)
    return (
        facts.holds[machine] > 0
        and facts.family[step] == facts.family[node]
        and queues.fixed[step] == queues.fixed[node]
        and mode_on(facts, step, machine) != NONE
    )


@compiled
def join_load(queues: Queues, step: int, node: int) -> None:
    """The step must be alone, and in no queue."""
    links, draft = queues.links, queues.draft
    note(links, draft.mate, step)
    note(links, draft.mate, node)
    drafts.join_ring(draft, step, node)
    write(links, draft.opener, step, node)
    write(links, draft.mode, step, mode_on(queues.facts, step, machine_of(queues, node)))
    make_stale(queues, node)


@compiled
def take_out(queues: Queues, step: int) -> None:
    """Leave the step alone, and in no queue. The rest of its load stays."""
    links, draft = queues.links, queues.draft
    node, heir, slot = draft.opener[step], draft.mate[step], queues.slot[step]
    if node == step:
        unlink(queues, step)
        node = heir
    mate = heir
    while mate != step:
        note(links, draft.mate, mate)
        write(links, draft.opener, mate, node)
        mate = draft.mate[mate]
    note(links, draft.mate, step)
    drafts.leave_ring(draft, step)
    write(links, draft.opener, step, step)
    if node != step:
        if slot != NONE:
            link(queues, node, slot, 1)
        make_stale(queues, node)
