"""A board's state, with its history and its searches. An action is saved before it is done."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, Self

from msgspec.structs import replace

from hbmols.errors import InputError
from hbmols.io.text import PathLike
from hbmols.planning.costs import Cost, cost_of
from hbmols.planning.data import Exports
from hbmols.planning.folder import Folder
from hbmols.planning.plan import Plan
from hbmols.planning.search import Request, Search
from hbmols.planning.shops import Shops
from hbmols.planning.state import MAIN, Change, Draft, Drafts, Front, Release
from hbmols.problems.kinds import problem_data

SECONDS = 10.0
_MOST_SECONDS = 86_400
_UNDO_STEPS = 50


class Conflict(InputError):
    """The board has changed since the one who asks last saw it."""


class NotFound(InputError):
    """A ref that names no plan."""


class Board:
    """A *ref* names a plan: "main" is the working plan, "s1" a scenario and "r1" a release.

    `state` is replaced whole, so any thread can read it. Actions belong inside `at`.
    """

    def __init__(self, path: PathLike) -> None:
        self.folder = Folder(path)
        try:
            self.state = self.folder.load()
        except InputError:
            self.folder.close()
            raise
        self.exports, self.shops = Exports(self.folder), Shops(self.folder)
        self.searches: dict[str, Search] = {}  # the latest of each plan, until that changes
        self._processes: list[Search] = []  # one that was cancelled may still be compiling
        self._lock = threading.RLock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        with self._lock:
            for search in self._processes:
                search.close()
            self.folder.close()

    @contextmanager
    def at(self, revision: int | None = None) -> Iterator[None]:
        """Act alone, and only if nobody has acted since that revision."""
        with self._lock:
            if revision not in (None, self.state.revision):
                raise Conflict("the board was changed in another tab. Look again, and then repeat.")
            yield

    def draft(self, ref: str) -> Draft:
        if (draft := self.state.drafts.by_ref().get(ref)) is None:
            if self.release(ref):
                raise InputError("a release cannot be changed.")
            raise NotFound("there is no plan yet." if ref == MAIN else "that plan is not there.")
        return draft

    def releases(self) -> dict[str, Release]:
        return {f"r{number}": one for number, one in enumerate(self.state.releases, 1)}

    def release(self, ref: str) -> Release | None:
        return self.releases().get(ref)

    def ref_in_force(self, draft: Draft | None) -> str | None:
        refs = {one.run: ref for ref, one in self.releases().items()}
        return refs.get(draft.situation.in_force or "") if draft else None

    def plan(self, ref: str) -> Plan:
        if release := self.release(ref):
            return self.shops.released(release.run)
        return self.shops.required_plan(self.draft(ref))

    def name(self, ref: str) -> str:
        named = self.release(ref) or self.state.drafts.scenarios.get(ref)
        return named.name if named else "Working plan"

    def front(self, digest: str) -> Front:
        return self.folder.get_json(digest, Front)

    def save(self, **changes: Any) -> None:
        """A new revision with these fields. The search of a draft that it changes ends."""
        before = self.state.drafts.by_ref()
        self._write(revision=self.state.revision + 1, **changes)
        after = self.state.drafts.by_ref()
        for ref in [ref for ref in self.searches if after.get(ref) != before.get(ref)]:
            self.searches.pop(ref).cancel()

    def _write(self, **changes: Any) -> None:
        state = replace(self.state, **changes)
        self.folder.save(state)
        self.state = state

    def act(self, action: str, drafts: Drafts, **changes: Any) -> None:
        """The same, as a step that can be undone."""
        self.save(drafts=drafts, **self._remembering(action), **changes)

    def _remembering(self, action: str) -> dict[str, Any]:
        undo = (*self.state.undo[1 - _UNDO_STEPS :], Change(action, self.state.drafts))
        return {"undo": undo, "redo": ()}

    def change(self, ref: str, action: str, draft: Draft) -> Cost | None:
        """Put a draft in the place of one, and tell what that costs."""
        before, after = self.shops.plan(self.draft(ref)), self.shops.plan(draft)
        cost = cost_of(before, after) if before and after else None
        self.act(action, self.state.drafts.with_draft(ref, draft))
        return cost

    def undo(self) -> None:
        self._turn("undo", "redo")

    def redo(self) -> None:
        self._turn("redo", "undo")

    def _turn(self, source: str, target: str) -> None:
        if not getattr(self.state, source):
            raise InputError(f"there is nothing to {source}.")
        *rest, change = getattr(self.state, source)
        other = (*getattr(self.state, target), Change(change.action, self.state.drafts))
        self.save(drafts=change.drafts, **{source: tuple(rest), target: other})

    def search(self, ref: str, seconds: float = SECONDS) -> None:
        """Search from the plan and its front. One that is running gets this much more time."""
        check_seconds(seconds)
        if not (ref in self.searches and self.searches[ref].extend(seconds)):
            self.draft(ref)
            self.act("Search", self.state.drafts)
            self.begin_search(ref, seconds)

    def begin_search(self, ref: str, seconds: float) -> None:
        """As a part of the latest action."""
        if earlier := self.searches.get(ref):
            earlier.cancel()
        request = partial(self._request, self.state.drafts, ref, seconds)
        self.searches[ref] = search = Search(seconds, request, partial(self._found, ref))
        self._processes = [*(one for one in self._processes if not one.has_ended), search]

    def stop(self, ref: str) -> None:
        if ref in self.searches:
            self.searches[ref].stop()

    def choose(self, ref: str, front: str, point: int) -> None:
        """A point of the plan's front, or of one that its search has just replaced."""
        draft, search = self.draft(ref), self.searches.get(ref)
        if front != draft.front and not (search and front in search.fronts):
            raise Conflict("that plan is of an earlier search. Choose from the front on show.")
        solutions = self.front(front).solutions
        if not 0 <= point < len(solutions):
            raise InputError("the front has no such plan.")
        solution = self.folder.put_json(solutions[point])
        chosen = replace(draft, solution=solution, point=point if front == draft.front else None)
        drafts, revision = self.state.drafts.with_draft(ref, chosen), self.state.revision + 1
        self._write(drafts=drafts, revision=revision, **self._remembering("Choose a plan"))
        if search:
            search.follows = False

    def _request(self, drafts: Drafts, ref: str, seconds: float) -> Request:
        draft, scenario = drafts.by_ref()[ref], drafts.scenarios.get(ref)
        own = [self.folder.get_json(draft.solution, list[int])] if draft.solution else []
        others = self.front(draft.front).solutions if draft.front else []
        initial = own + [one for one in (*others[:1], *others[:0:-1]) if one not in own]
        request = Request(problem_data(self.shops.shop(draft.situation)), initial, seconds)
        if scenario and scenario.quoted is not None and scenario.promises:
            promises = self.folder.get_json(scenario.promises, dict[str, float])
            return replace(request, quoted=scenario.quoted, promises=promises)
        return request

    def _found(self, ref: str, search: Search, front: Front) -> None:
        """No new revision: it takes nothing from what a planner has done."""
        with self._lock:
            if not search.is_running:
                return
            draft = replace(self.draft(ref), front=self.folder.put_json(front), point=None)
            search.fronts.add(draft.front)
            if search.follows:
                solution = self.folder.put_json(front.solutions[front.chosen])
                draft = replace(draft, solution=solution, point=front.chosen)
            elif draft.solution:
                own = self.folder.get_json(draft.solution, list[int])
                point = front.solutions.index(own) if own in front.solutions else None
                draft = replace(draft, point=point)
            self._write(drafts=self.state.drafts.with_draft(ref, draft))


def check_seconds(seconds: float) -> None:
    if not 0 < seconds <= _MOST_SECONDS:
        raise InputError("a search takes more than 0 seconds, and a day at most.")
