"""What a board's folder holds. docs/formats.md describes it, and later versions must read it.

Large things are files of their own, which never change and are named by a `Digest`.
"""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

import msgspec
from msgspec.structs import replace

from hbmols.planning.edits import Edit

FORMAT = 1
MAIN = "main"

Digest = Annotated[str, msgspec.Meta(pattern=r"\A[0-9a-f]{32}\Z")]
Status = Literal["done", "running", "waiting"]


class _Record(msgspec.Struct, frozen=True, omit_defaults=True):
    pass


class File(_Record, frozen=True):
    name: str
    content: Digest | None  # None for a built-in instance


class Data(_Record, frozen=True):
    """The export, and the answers about it."""

    files: tuple[File, ...] = ()
    options: dict[str, Any] = {}  # they count before the recipe's
    tables: dict[str, File] = {}  # options that are files
    is_example: bool = False


class Mark(_Record, frozen=True):
    job: str
    later_steps: int
    status: Status
    remaining: float | None = None


class Situation(_Record, frozen=True):
    """All that a shop is made from."""

    shop: Digest  # as it was read
    objectives: tuple[str, ...]
    edits: tuple[Edit, ...] = ()
    in_force: Digest | None = None  # a release
    freeze_hours: float = 0
    start: str | None = None  # if it is later than the shop's
    as_planned: bool = False
    marks: tuple[Mark, ...] = ()


class Draft(_Record, frozen=True):
    """A plan that can still be changed."""

    situation: Situation
    solution: Digest | None = None
    front: Digest | None = None
    point: int | None = None
    notices: tuple[str, ...] = ()


class Scenario(_Record, frozen=True):
    name: str
    draft: Draft
    inherited: tuple[Edit, ...] = ()  # the edits of the working plan, when this was made
    quoted: str | None = None  # the new order whose date is asked for
    promises: Digest | None = None  # for a quote: by when each other job must be complete


class Drafts(_Record, frozen=True):
    """What undo brings back."""

    main: Draft | None = None
    scenarios: dict[str, Scenario] = {}
    data_version: int = 0  # of the data that `main` was made from
    is_example: bool = False

    def by_ref(self) -> dict[str, Draft]:
        others = {ref: scenario.draft for ref, scenario in self.scenarios.items()}
        return {MAIN: self.main, **others} if self.main else others

    def with_draft(self, ref: str, draft: Draft) -> "Drafts":
        if ref == MAIN:
            return replace(self, main=draft)
        scenario = replace(self.scenarios[ref], draft=draft)
        return replace(self, scenarios=self.scenarios | {ref: scenario})

    def digests(self) -> Iterator[str | None]:
        yield from (scenario.promises for scenario in self.scenarios.values())
        for draft in self.by_ref().values():
            yield from (draft.situation.shop, draft.solution, draft.front)


class Change(_Record, frozen=True):
    """The other side of an action."""

    action: str
    drafts: Drafts


class Release(_Record, frozen=True):
    name: str
    made: str
    start: str | None
    run: Digest  # a saved run with this one plan


class State(_Record, frozen=True):
    """The file board.json."""

    format: int
    revision: int = 0
    data: Data = Data()
    data_version: int = 0
    drafts: Drafts = Drafts()
    undo: tuple[Change, ...] = ()
    redo: tuple[Change, ...] = ()
    releases: tuple[Release, ...] = ()
    scenarios_made: int = 0

    def digests(self) -> Iterator[str | None]:
        """The files that it needs."""
        yield from (file.content for file in (*self.data.files, *self.data.tables.values()))
        yield from (release.run for release in self.releases)
        for drafts in (self.drafts, *(change.drafts for change in (*self.undo, *self.redo))):
            yield from drafts.digests()


class Offer(_Record, frozen=True):
    """A date for a new order. Times are in the shop's unit."""

    point: int
    completion: float
    delays: dict[str, float]  # past their promises, of the jobs that have one


class Front(_Record, frozen=True):
    """The plans of a search."""

    values: list[list[float]]
    solutions: list[list[int]]
    chosen: int
    # These come when the search has ended.
    late_jobs: list[int] | None = None
    picks: dict[int, str] = {}  # titles, by point
    baselines: list[dict[str, Any]] = []
    offers: list[Offer] | None = None  # the latest first
