"""Objectives and their values in the user's words and units."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from hbmols.problems.base import BaseProblem
from hbmols.problems.shop.workshop import NEVER, SECONDS_IN, Workshop

UNIT_SYMBOLS = {"seconds": "s", "minutes": "min", "hours": "h", "days": "d"}


class Calendar(NamedTuple):
    """How a flow shop's times become dates."""

    start: datetime  # the wall-clock time of time 0
    unit: int  # in seconds
    whole_minutes: bool  # whether every time of a schedule falls on one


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
}
# How to say that a value is better or worse, where "less" and "more" will not do.
_CHANGES = {
    "makespan": ("finishes {amount} sooner", "finishes {amount} later"),
    "max-tardiness": ("worst delay {amount} shorter", "worst delay {amount} longer"),
    "late-jobs": ("{amount} fewer late job{s}", "{amount} more late job{s}"),
}


@dataclass(frozen=True)
class Term:
    """How to speak of one objective."""

    name: str  # as in `problem.objectives`
    label: str  # "Time to finish"
    best: str  # "Earliest finish"
    unit: str = ""  # "min"
    meaning: str = ""
    maximized: bool = False
    # Phrases with the fields {amount} and {s}, a plural ending. They hold none of the user's text.
    changes: tuple[str, str] = ("{amount} lower", "{amount} higher")

    @property
    def heading(self) -> str:
        """The label with its unit, for an axis or a column."""
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def value(self, value: float) -> str:
        """Such as "1,250 min"."""
        return f"{number(value)} {self.unit}".rstrip()

    def change(self, value: float, baseline: float) -> str:
        """How a value differs from another, such as "finishes 38 min sooner"."""
        amount = abs(value - baseline)
        phrase = self.changes[bool(value > baseline)]
        return phrase.format(amount=self.value(amount), s="" if amount == 1 else "s")


def terms(problem: BaseProblem) -> tuple[Term, ...]:
    """The words for each objective of a problem."""
    return tuple(_term(problem, name) for name in problem.objectives)


def _term(problem: BaseProblem, name: str) -> Term:
    if name in problem.maximize:
        return Term(name, name, f"Highest {name}", maximized=True)
    kind, _, shop = name.partition(":")
    if problem.workshops and kind in _SHOP_WORDS:
        return shop_term(problem, kind, int(shop or 1) - 1)
    return Term(name, name, f"Lowest {name}")


def shop_term(problem: BaseProblem, kind: str, shop: int = 0) -> Term:
    """A planner's words where the jobs have names or a unit, and else those of the literature."""
    words = _SHOP_WORDS[kind]
    first = problem.workshops[0]
    planner = first.named or first.unit is not None
    label = words.plain if planner else words.technical
    best = words.best
    has_unit = kind != "late-jobs" and not kind.startswith("weighted")
    where = f" in shop {shop + 1}" if len(problem.workshops) > 1 else ""
    lower, higher = _CHANGES.get(kind, (f"{{amount}} less {label}", f"{{amount}} more {label}"))
    if not planner and kind != "late-jobs":
        best = f"Lowest {label}"
        lower, higher = f"{label} {{amount}} lower", f"{label} {{amount}} higher"
    return Term(
        name=f"{kind}:{shop + 1}" if shop else kind,
        label=label.capitalize() + where,
        best=best + where,
        unit=unit_symbol(first) if has_unit else "",
        meaning=words.meaning,
        changes=(lower + where, higher + where),
    )


def unit_symbol(shop: Workshop) -> str:
    """Such as "min", or nothing where the user named no unit."""
    return UNIT_SYMBOLS[shop.unit] if shop.unit else ""


def calendar(problem: BaseProblem) -> Calendar | None:
    """The calendar of a flow shop that has a start, unless a time of it could have no date."""
    shop = next(iter(problem.workshops), None)
    if shop is None or shop.start is None or shop.unit is None:
        return None
    start, seconds = shop.start.replace(tzinfo=None), SECONDS_IN[shop.unit]
    # Spreadsheets count days rightly from March 1900, and no calendar here passes the year 9999.
    first, last = (
        (edge - start) / timedelta(seconds=seconds)
        for edge in (datetime(1900, 3, 1), datetime(9999, 12, 31))
    )
    for shop in problem.workshops:
        dates = [0, shop.horizon, *shop.release.tolist(), *shop.due[shop.due != NEVER].tolist()]
        if min(dates) < first * shop.time_scale or max(dates) > last * shop.time_scale:
            return None
    steps = (start.second, *(seconds / shop.time_scale for shop in problem.workshops))
    return Calendar(start, seconds, whole_minutes=all(step % 60 == 0 for step in steps))


def number(value: float) -> str:
    """A number to read: five significant digits, and all before the point and two after it."""
    size = abs(float(value))
    if size == 0:
        return "0"
    if not 1e-4 <= size < 1e16:
        return f"{value:.5g}"
    decimals = max(2, 4 - math.floor(math.log10(size)))
    return f"{value:,.{decimals}f}".rstrip("0").rstrip(".")


def count(amount: int, noun: str) -> str:
    """Such as "1 schedule" or "2,000 schedules"."""
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"
