"""Changes a draft's wishes, and makes a list of them."""

import numpy as np

from hbmols.native import lanes
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems.shop.general.resources.plans import BEHIND, WITH_NEXT
from hbmols.problems.shop.general.resources.serial.draft import Draft
from hbmols.problems.shop.general.resources.serial.facts import Facts

_UNSEEN, _OPEN, _LISTED = range(3)


class Lister(State):
    """Scratch."""

    facts: Facts
    state: Array  # [step]
    stack: Array
    key: Array  # [step]: what `sort_wishes` goes by


def new_lister(facts: Facts) -> Lister:
    state, stack = zeros((2, facts.steps), np.int32)
    return Lister(facts=facts, state=state, stack=stack, key=zeros(facts.steps, np.int64))


@compiled
def arrange(lister: Lister, draft: Draft) -> None:
    """List the steps as they are wished, with their mates, after all that any of them awaits."""
    facts, state, place = lister.facts, lister.state, len(lister.facts.leading)
    if facts.one_order:
        _arrange_line(lister, draft)
        return
    for step in range(facts.steps):
        state[step] = _UNSEEN
    for index in range(place):
        draft.order[index], state[facts.leading[index]] = facts.leading[index], _LISTED
    for index in range(facts.steps):
        lister.stack[0], depth = draft.wish[index], 1
        while state[draft.wish[index]] != _LISTED:
            step = lister.stack[depth - 1]
            state[step] = _OPEN
            missing = _missing(lister, draft, step)
            if missing < 0 and draft.mate[step] != step:
                missing = _missing_for_mates(lister, draft, step)
            if missing < 0:
                place, depth = _list_load(lister, draft, step, place), depth - 1
            elif state[missing] == _UNSEEN:
                lister.stack[depth], depth = missing, depth + 1
            else:
                _break_circle(lister, draft, missing, depth)
                lister.stack[0], depth = draft.wish[index], 1


@inlined
def _missing(lister: Lister, draft: Draft, step: int) -> int:
    """A step that this one waits for, and that is not listed; or -1."""
    links = lister.facts.followers if draft.backward else lister.facts.awaited
    for link in range(links.first[step], links.first[step + 1]):
        if lister.state[links.items[link]] != _LISTED:
            return links.items[link]
    return -1


@compiled
def _missing_for_mates(lister: Lister, draft: Draft, step: int) -> int:
    mate, missing = draft.mate[step], -1
    while mate != step and missing < 0:
        missing, mate = _missing(lister, draft, mate), draft.mate[mate]
    return missing


@compiled
def _break_circle(lister: Lister, draft: Draft, step: int, depth: int) -> None:
    """Loads wait for each other, from that step of the stack on. The last of them is given up."""
    last = step
    for index in range(depth):
        one = lister.stack[index]
        lister.state[one] = _UNSEEN
        last = one if draft.mate[one] != one else last
    while draft.mate[last] != last:
        following = draft.mate[last]
        draft.mate[last] = last
        last = following


@inlined
def _list_load(lister: Lister, draft: Draft, step: int, place: int) -> int:
    while lister.state[step] != _LISTED:
        draft.order[place], lister.state[step], place = step, _LISTED, place + 1
        more = lister.state[draft.mate[step]] != _LISTED
        draft.marks[step] = draft.marks[step] & BEHIND | WITH_NEXT * more
        step = draft.mate[step]
    return place


@compiled
def _arrange_line(lister: Lister, draft: Draft) -> None:
    """Job by job as their first steps are wished, and running jobs first."""
    facts, place = lister.facts, 0
    for running in range(1, -1, -1):
        for index in range(facts.steps):
            first = draft.wish[index]
            if first == facts.first_step[facts.job[first]] and facts.firm[first] == running:
                for step in range(first, facts.first_step[facts.job[first] + 1]):
                    draft.order[place], place = step, place + 1


@compiled
def shift(lister: Lister, draft: Draft, origin: int, target: int) -> None:
    """Move a wish. If that is to later, those that wait for its step go along."""
    wish, facts = draft.wish, lister.facts
    step = wish[origin]
    if target <= origin:
        for place in range(origin, target, -1):
            wish[place] = wish[place - 1]
        wish[target] = step
        return
    links = facts.awaited if draft.backward else facts.followers
    for one in range(facts.steps):
        lister.state[one] = 0
    lister.state[step], moved = 1, 0
    for place in range(origin, target + 1):
        one = wish[place]
        if not lister.state[one]:
            wish[place - moved] = one
            continue
        lister.stack[moved], moved, lister.state[draft.mate[one]] = one, moved + 1, 1
        for link in range(links.first[one], links.first[one + 1]):
            lister.state[links.items[link]] = 1
    for index in range(moved):
        wish[target + 1 - moved + index] = lister.stack[index]


@compiled
def shift_job(lister: Lister, draft: Draft, job: int, target: int) -> None:
    """Gather the wishes of a job's steps before the wish at that place, or last."""
    facts, count = lister.facts, 0
    for place in range(facts.steps + 1):
        if place == target:
            for step in range(facts.first_step[job], facts.first_step[job + 1]):
                lister.stack[count], count = step, count + 1
        if place < facts.steps and facts.job[draft.wish[place]] != job:
            lister.stack[count], count = draft.wish[place], count + 1
    lanes.copy(lister.stack, draft.wish)


@compiled
def sort_wishes(lister: Lister, draft: Draft) -> None:
    """By `lister.key`, and otherwise as they are. A merge sort that is quick on a sorted list."""
    wish, spare, key, size, width = draft.wish, lister.stack, lister.key, len(draft.wish), 8
    for place in range(1, size):
        step, at = wish[place], place
        while at & 7 and key[wish[at - 1]] > key[step]:
            wish[at], at = wish[at - 1], at - 1
        wish[at] = step
    while width < size:
        for middle in range(width, size, 2 * width):
            out, right, stop = middle - width, middle, min(size, middle + width)
            while out < middle and key[wish[out]] <= key[wish[middle]]:
                out += 1
            for place in range(out, middle):
                spare[place] = wish[place]
            left = out
            while left < middle:
                if right < stop and key[wish[right]] < key[spare[left]]:
                    wish[out], right = wish[right], right + 1
                else:
                    wish[out], left = spare[left], left + 1
                out += 1
        width *= 2
