"""From a draft of the serial builder to queues, and back."""

from hbmols.native import lanes
from hbmols.native.state import compiled
from hbmols.problems.shop.general.resources.data import NONE
from hbmols.problems.shop.general.resources.plans import BEHIND
from hbmols.problems.shop.general.resources.queues import queues as queueing
from hbmols.problems.shop.general.resources.queues import timing
from hbmols.problems.shop.general.resources.queues.queues import GAP, Queues
from hbmols.problems.shop.general.resources.serial import draft as drafts
from hbmols.problems.shop.general.resources.serial.draft import Draft
from hbmols.problems.shop.general.resources.serial.lists import Lister, sort_wishes


@compiled
def read(queues: Queues, lister: Lister, plan: Draft) -> bool:
    """Queue the steps of a timed draft by their starts. Returns whether their routes allow that."""
    facts, draft = queues.facts, queues.draft
    lanes.copy(plan.genes, draft.genes)
    lanes.copy(plan.order, draft.wish)
    lanes.copy(plan.start, lister.key)
    for machine in range(queues.machines):
        queues.opens[machine] = 0
    for step in range(facts.steps):
        draft.mate[step], machine = step, queueing.machine_of(queues, step)
        is_fixed = facts.rank[step] < facts.steps or facts.rank[plan.opener[step]] < facts.steps
        queues.fixed[step] = plan.start[step] if is_fixed else NONE
        if facts.firm[step] and machine != facts.no_machine:
            queues.opens[machine] = max(queues.opens[machine], plan.end[step])
    for step in range(facts.steps):
        if draft.opener[step] != step:
            drafts.join_ring(draft, step, draft.opener[step])
    _line_up(queues, lister)
    for step in range(facts.steps):
        if draft.opener[step] == step and not keeps_routes(queues, step):
            return False
    return True


@compiled
def keeps_routes(queues: Queues, node: int) -> bool:
    """Whether the node comes after all that its steps await, and before all that await them."""
    facts, opener, step = queues.facts, queues.draft.opener, node
    while True:
        for link in range(facts.awaited.first[step], facts.awaited.first[step + 1]):
            if queues.slot[opener[facts.awaited.items[link]]] >= queues.slot[node]:
                return False
        for link in range(facts.followers.first[step], facts.followers.first[step + 1]):
            if queues.slot[opener[facts.followers.items[link]]] <= queues.slot[node]:
                return False
        step = queues.draft.mate[step]
        if step == node:
            return True


@compiled
def sort_by_start(queues: Queues, lister: Lister) -> None:
    """Spread the nodes over the slots by their starts, which makes none of them later."""
    _wish_by_slot(queues, queues.draft)
    lanes.copy(queues.draft.start, lister.key)
    _line_up(queues, lister)


@compiled
def _wish_by_slot(queues: Queues, draft: Draft) -> None:
    place = 0
    for slot in range(len(queues.node_at)):
        node = step = queues.node_at[slot]
        while step != NONE:
            draft.wish[place], place, step = step, place + 1, queues.draft.mate[step]
            step = NONE if step == node else step


@compiled
def _line_up(queues: Queues, lister: Lister) -> None:
    """Queue and time the steps by `lister.key`."""
    draft = queues.draft
    sort_wishes(lister, draft)
    queueing.clear(queues)
    queues.nodes = 0
    for place in range(len(draft.wish)):
        if draft.opener[draft.wish[place]] == draft.wish[place]:
            append(queues, draft.wish[place])
    for queue in range(len(queues.hints)):
        seat = closing = queueing.closing_seat(queues, queue)
        for bucket in range(len(queues.hints[queue])):
            after = queues.following[seat]
            while (
                after != closing and queues.slot[queues.owner[after]] >> queues.bucket_bits < bucket
            ):
                seat, after = after, queues.following[after]
            queues.hints[queue, bucket] = seat
    queues.meter.work += 60 * len(draft.wish)


@compiled
def append(queues: Queues, node: int) -> None:
    """Make it the last in all its queues, and time it."""
    queueing.begin(queues)
    queues.nodes += 1
    queueing.link(queues, node, GAP * queues.nodes, 1)
    queues.first_word, queues.last_word = len(queues.pending), -1
    timing.time_node(queues, node)
    timing.drop_marks(queues)
    queues.starts[queues.nodes - 1] = queues.draft.start[node]


@compiled
def write(queues: Queues, draft: Draft) -> None:
    """Give the draft the wishes, modes, loads and crews that lead the builder to this plan."""
    lanes.copy(queues.draft.genes, draft.genes)
    _wish_by_slot(queues, draft)
    draft.backward = False
    for step in range(len(draft.wish)):
        draft.marks[step] = BEHIND
        if queues.fixed[step] != NONE:
            draft.mate[step] = step  # the builder finds the loads of leading steps itself
