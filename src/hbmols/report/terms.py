"""Objectives and their values in the user's words and units."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from hbmols.io.schedule_tables import Kind
from hbmols.problems.base import BaseProblem
from hbmols.report.times import Times
from hbmols.report.wording import number


class _Words(NamedTuple):
    technical: str
    plain: str
    best: str
    meaning: str


_SHOP_WORDS = {
    "makespan": _Words(
        "makespan", "time to finish", "Earliest finish", "The time until the last job is done."
    ),
    "tardiness": _Words(
        "tardiness",
        "total lateness",
        "Least lateness",
        "The time by which jobs miss their due dates, added up.",
    ),
    "weighted-tardiness": _Words(
        "weighted tardiness",
        "weighted lateness",
        "Least weighted lateness",
        "The time by which each job misses its due date, times its weight, added up.",
    ),
    "max-tardiness": _Words(
        "maximum tardiness",
        "worst delay",
        "Smallest worst delay",
        "The longest time by which a job misses its due date.",
    ),
    "late-jobs": _Words(
        "late jobs", "late jobs", "Fewest late jobs", "The number of jobs that miss their due date."
    ),
    "flowtime": _Words(
        "flow time",
        "time in the shop",
        "Least time in the shop",
        "The time from each job's release to its finish, added up.",
    ),
    "weighted-flowtime": _Words(
        "weighted flow time",
        "weighted time in the shop",
        "Least weighted time in the shop",
        "The time from each job's release to its finish, times its weight, added up.",
    ),
    "changeover": _Words(
        "changeover time",
        "changeover time",
        "Least changeover time",
        "The time spent on changeovers, on all machines together.",
    ),
    "workload": _Words(
        "workload", "machine time", "Least machine time", "The time that all steps take, added up."
    ),
    "max-workload": _Words(
        "maximum workload",
        "busiest machine's time",
        "Most even load",
        "The time that the steps on the busiest machine take, added up.",
    ),
    "changes": _Words(
        "changes",
        "changes",
        "Fewest changes",
        "The steps of the plan in force that have another machine, or follow another step on it.",
    ),
}
# How to say that a value is better or worse, where "less" and "more" will not do.
_CHANGES = {
    "makespan": ("finishes {amount} sooner", "finishes {amount} later"),
    "max-tardiness": ("worst delay {amount} shorter", "worst delay {amount} longer"),
    "late-jobs": ("{amount} fewer late job{s}", "{amount} more late job{s}"),
    "changes": ("{amount} fewer change{s}", "{amount} more change{s}"),
    "max-workload": (
        "{amount} less on the busiest machine",
        "{amount} more on the busiest machine",
    ),
}
# What an objective's values are, where they are not a time on the clock.
_KINDS: dict[str, Kind] = {
    "makespan": "end",
    "late-jobs": "number",
    "changes": "number",
    "changeover": "work",
    "workload": "work",
    "max-workload": "work",
}


@dataclass(frozen=True)
class Term:
    """How to speak of one objective."""

    name: str  # as in `problem.objectives`
    label: str  # beside a value in words: "Total lateness"
    heading: str  # above plain numbers: "Total lateness (min)"
    best: str  # "Least lateness"
    kind: Kind = "number"
    times: Times = field(default_factory=Times)
    meaning: str = ""
    maximized: bool = False
    # For a lower and a higher value: phrases with the fields {amount} and {s}, a plural ending.
    changes: tuple[str, str] | None = None

    @property
    def is_dated(self) -> bool:
        """Whether its values are spelled as dates, or in days and hours."""
        return self.kind != "number" and self.times.clock is not None

    @property
    def column(self) -> tuple[str, Callable[[float], str]]:
        """For people: the title of a column or an axis, and what spells the values under it."""
        return (self.label, self.value) if self.is_dated else (self.heading, number)

    def value(self, value: float) -> str:
        """Such as "1,250 min"."""
        return self.times.spell(value, self.kind)

    def change(self, value: float, baseline: float) -> str:
        """How a value differs from another, such as "finishes 38 min sooner"."""
        amount, is_higher = abs(value - baseline), bool(value > baseline)
        words = self.times.spell(amount, "elapsed" if self.kind == "end" else self.kind)
        if self.changes is None:
            return f"{self.label} {words} {'higher' if is_higher else 'lower'}"
        return self.changes[is_higher].format(amount=words, s="" if amount == 1 else "s")


def terms_of(problem: BaseProblem) -> tuple[Term, ...]:
    """The words for each objective of a problem."""
    return tuple(term_of(problem, name) for name in problem.objectives)


def values_in_words(terms: Iterable[Term], values: Iterable[float]) -> str:
    """Such as "Finish Fri 12 Mar 14:30 · Total lateness 2 d 5 h"."""
    pairs = zip(terms, values, strict=True)
    return " · ".join(f"{term.label} {term.value(value)}" for term, value in pairs)


def is_for_planner(problem: BaseProblem) -> bool:
    """Whether it is a shop with names for its jobs or a unit of time, and so no benchmark."""
    return any(
        (shop.named and not shop.benchmark) or shop.unit is not None for shop in problem.workshops
    )


def term_of(problem: BaseProblem, name: str) -> Term:
    """For a shop's objective a planner's words, or those of the literature. Else the name."""
    objective, _, shop = name.partition(":")
    if name in problem.maximize:
        return Term(name, name, name, f"Highest {name}", maximized=True)
    if not problem.workshops or objective not in _SHOP_WORDS:
        return Term(name, name, name, f"Lowest {name}")
    words, times, planner = _SHOP_WORDS[objective], Times.of(problem), is_for_planner(problem)
    noun, best = words.plain if planner else words.technical, words.best
    phrases = _CHANGES.get(objective, (f"{{amount}} less {noun}", f"{{amount}} more {noun}"))
    if not planner and objective != "late-jobs":
        best, phrases = f"Lowest {noun}", (f"{noun} {{amount}} lower", f"{noun} {{amount}} higher")
    where = f" in shop {shop or 1}" if len(problem.workshops) > 1 else ""
    kind, label = _KINDS.get(objective, "elapsed"), noun.capitalize() + where
    weighted = objective.startswith("weighted")
    has_unit = times.unit and kind != "number" and not weighted
    return Term(
        name,
        label=f"Finish{where}" if kind == "end" and times.clock else label,
        heading=f"{label} ({times.unit})" if has_unit else label,
        best=best + where,
        kind="number" if weighted and not times.clock else kind,
        times=times,
        meaning=words.meaning,
        changes=(phrases[0] + where, phrases[1] + where),
    )
