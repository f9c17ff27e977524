"""The objectives of shops: their names, units and plain definitions."""

from collections.abc import Sequence

import numpy as np

from hbmols import limits
from hbmols.errors import InputError, suggest
from hbmols.problems.numbers import Integers
from hbmols.problems.shop.workshop import Workshop

KINDS = (
    "makespan",
    "tardiness",
    "weighted-tardiness",
    "max-tardiness",
    "late-jobs",
    "flowtime",
    "weighted-flowtime",
    "changeover",
    "workload",
    "max-workload",
)
CHANGES = "changes"  # of a general shop, from its plan in force
_NEED_DUE_DATES = ("tardiness", "weighted-tardiness", "max-tardiness", "late-jobs")


def default_kinds(has_due_dates: bool) -> tuple[str, str]:
    return "makespan", "tardiness" if has_due_dates else "flowtime"


def parse_kind(name: str, kinds: Sequence[str], shop: str) -> str:
    """The one of `kinds` that a name spells. `shop` is such as "a flow shop"."""
    kind = name.strip().lower().replace("_", "-").replace(" ", "-")
    if kind not in kinds:
        raise InputError(f'"{name}" is not an objective of {shop}. {suggest(kind, kinds)}')
    return kind


def possible_kinds(shop: Workshop, has_current: bool) -> list[str]:
    """Those of a general shop for which it has the data."""
    lacking = {*_NEED_DUE_DATES * (not shop.has_due_dates)}
    lacking |= {"changeover"} if not shop.has_changeovers else set()
    return [kind for kind in (*KINDS, *[CHANGES] * has_current) if kind not in lacking]


def check_possible(name: str, kind: str, due_dates: bool, changeovers: bool, bound: int) -> None:
    """Refuse an objective whose data the shop lacks, or whose bound in ticks is too large."""
    if kind in _NEED_DUE_DATES and not due_dates:
        raise InputError(f'the objective "{name}" needs due dates, and there are none.')
    if kind == "changeover" and not changeovers:
        raise InputError(f'the objective "{name}" needs changeover times, and there are none.')
    if bound >= limits.VALUE:
        raise InputError(
            f'the objective "{name}" could pass the limit of 2^53, about 9e15. '
            "Use a larger unit of time, or fewer decimals."
        )


def divisor(kind: str, time_scale: int, weight_scale: int) -> int:
    """The ticks in one of the user's units of this objective."""
    if kind in ("late-jobs", CHANGES):
        return 1
    return time_scale * (weight_scale if kind.startswith("weighted") else 1)


def upper_bound(
    kind: str, horizon: int, due: Integers, release: Integers, weight: Integers, machines: int
) -> int:
    """A bound, in ticks, on the objective and on the times that it is computed from."""
    span = horizon - min(0, int(due.min()), int(release.min()))
    if kind.startswith("weighted"):
        return span * max(1, sum(weight.tolist()))
    if kind == "changeover":
        return span * machines
    return span * (len(due) if kind in ("tardiness", "flowtime") else 1)


def of_completions(
    kind: str, completion: Integers, due: Integers, release: Integers, weight: Integers
) -> Integers:
    """An objective that follows from when the jobs end. Jobs are the last axis of the arrays."""
    if kind == "makespan":
        return completion.max(axis=-1)
    terms = np.maximum(completion - due, 0) if kind in _NEED_DUE_DATES else completion - release
    if kind == "max-tardiness":
        return terms.max(axis=-1)
    if kind == "late-jobs":
        return (terms > 0).sum(axis=-1)
    return (terms * weight if kind.startswith("weighted") else terms).sum(axis=-1)
