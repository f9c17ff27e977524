"""Moves a node in time, and with it the steps of its jobs that are then out of order."""

from hbmols.native.chance import Rng, below, uniform
from hbmols.native.state import Array, State, compiled, inlined
from hbmols.problems.shop.general.resources.data import NONE
from hbmols.problems.shop.general.resources.queues import loads
from hbmols.problems.shop.general.resources.queues import queues as queueing
from hbmols.problems.shop.general.resources.queues.choice import QueueChooser, choose
from hbmols.problems.shop.general.resources.queues.lists import keeps_routes
from hbmols.problems.shop.general.resources.queues.queues import MOST_MOVES, Queues
from hbmols.problems.shop.general.resources.serial import task as tasks
from hbmols.problems.shop.general.resources.serial.facts import after_wait
from hbmols.problems.shop.general.resources.serial.task import RUN

_LOADS_TO_TRY = 6


class Shifter(State):
    queues: Queues
    chooser: QueueChooser
    rng: Rng
    choosing: float  # the chance that a step which goes along chooses its mode and crew anew
    leaving: float  # and that it leaves its load, which otherwise goes along whole
    tight: bool  # whether steps also go along where they would make the next one wait
    # The trial's moves, each as a step, about when it is to start, and −1 if that is earlier or 1.
    moves: Array
    count: int
    most: int


@inlined
def begin(shifter: Shifter, most: int) -> None:
    """Start a trial of at most so many moves."""
    queueing.begin(shifter.queues)
    shifter.count, shifter.most, shifter.tight = 0, min(most, MOST_MOVES), False


@compiled
def add_move(shifter: Shifter, step: int, moment: int, turn: int) -> bool:
    """Note that the step has gone to about that moment. Returns whether that is allowed."""
    if shifter.count >= shifter.most:
        return False
    move = shifter.moves[shifter.count]
    move[0], move[1], move[2] = step, moment, turn
    shifter.count += 1
    return True


@compiled
def shift(shifter: Shifter, node: int, slot: int, moment: int, turn: int, anew: bool) -> bool:
    """Move a node, which may be in no queue. If `anew`, it chooses its mode and its crew there."""
    queues = shifter.queues
    if queues.fixed[node] != NONE or not add_move(shifter, node, moment, turn):
        return False
    if queues.slot[node] != NONE:
        queueing.unlink(queues, node)
    if anew:
        choose(shifter.chooser, node, max(0, slot), moment)
    return queueing.link(queues, node, slot, turn)


@compiled
def mend_routes(shifter: Shifter) -> bool:
    """Take along what the moves have passed. Returns whether all is then in order."""
    queues, facts, draft, index = shifter.queues, shifter.queues.facts, shifter.queues.draft, 0
    while index < shifter.count:
        move = shifter.moves[index]
        step, index = move[0], index + 1
        links = facts.awaited if move[2] < 0 else facts.followers
        while True:
            for link in range(links.first[step], links.first[step + 1]):
                if not _take_along(shifter, step, links.items[link], move[1], move[2]):
                    return False
            step = draft.mate[step]
            if step == move[0]:
                break
    for index in range(queues.stale_count):
        if not keeps_routes(queues, draft.opener[queues.stale[index]]):
            return False
    return True


@inlined
def _take_along(shifter: Shifter, step: int, other: int, moment: int, turn: int) -> bool:
    """`other` is the neighbour of the step on its route, on the side to which that has gone."""
    queues, draft = shifter.queues, shifter.queues.draft
    own, node = queues.slot[draft.opener[step]], draft.opener[other]
    in_order = (queues.slot[node] - own) * turn > 0
    if in_order and not shifter.tight:
        return True
    if node == draft.opener[step] or queues.fixed[node] != NONE:
        return in_order
    if turn < 0:
        moment = _latest_start(queues, other, moment)
        slot = min(queueing.slot_at(queues, moment), own - 1)
    else:
        moment = _ready_after(queues, step, other, moment)
        slot = max(queueing.slot_at(queues, moment + 1), own + 1)
    if (slot - queues.slot[node]) * turn <= 0:
        return True
    if shifter.count >= shifter.most:
        return False
    in_oven = queues.facts.holds[queueing.machine_of(queues, other)] > 0
    if in_oven and uniform(shifter.rng) < shifter.leaving:
        return _go_to_load(shifter, other, slot, moment, turn)
    return shift(shifter, node, slot, moment, turn, uniform(shifter.rng) < shifter.choosing)


@inlined
def _latest_start(queues: Queues, step: int, ready: int) -> int:
    facts, task = queues.facts, queues.task
    tasks.take(task, queues.draft, step)
    start = tasks.start_to_pass(task, RUN, ready - facts.wait[step], max(1, task.time)) - 1
    return max(start, facts.release[facts.job[step]])


@inlined
def _ready_after(queues: Queues, step: int, follower: int, start: int) -> int:
    """When the follower can first work, if the step starts then."""
    task = queues.task
    tasks.take(task, queues.draft, step)
    ready = after_wait(queues.facts, step, tasks.end_of(task, RUN, start, task.time))
    tasks.take(task, queues.draft, follower)
    return tasks.end_of(task, RUN, ready, 1) - 1


@compiled
def _go_to_load(shifter: Shifter, step: int, slot: int, moment: int, turn: int) -> bool:
    """To the first of a few from that slot on that has room, or else to one of its own."""
    queues, machine = shifter.queues, queueing.machine_of(shifter.queues, step)
    loads.take_out(queues, step)
    seat = queueing.seat_before(queues, machine, max(0, slot))
    seat = queues.following[seat] if turn > 0 else seat
    for _ in range(below(shifter.rng, _LOADS_TO_TRY)):
        node = queues.owner[seat]
        if node == queues.facts.steps:
            break
        has_room = loads.room_in(queues, node) >= queues.facts.size[step]
        if has_room and loads.suits_load(queues, step, node):
            loads.join_load(queues, step, node)
            return add_move(shifter, step, queues.draft.start[node], turn)
        seat = queues.following[seat] if turn > 0 else queues.previous[seat]
    return shift(shifter, step, slot, moment, turn, False)
