"""Brings the fronts of several solvers to the same objectives, in one order, all minimised."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from hbmols.errors import InputError, suggest
from hbmols.io.fronts import Front
from hbmols.study.storing.outcome import Outcome


def common_objectives(fronts: Sequence[Front], wanted: Sequence[str] | None) -> tuple[str, ...]:
    """The objectives' names. Refuses fronts that cannot be of one problem."""
    first = fronts[0]
    count, whose = first.values.shape[1], f"{first.label} has"
    if wanted:
        count, whose = len(wanted), "the objectives named are"
    for front in fronts:
        if front.values.shape[1] != count and not (wanted and front.names):
            raise InputError(
                f"{front.label} has {front.values.shape[1]} objectives, and {whose} {count}. "
                "Fronts must have the same objectives to be compared."
            )
    runs = [(front.label, front.run.problem) for front in fronts if front.run is not None]
    known = {one.fingerprint(): label for label, one in runs if one.self_contained}
    if len(known) > 1:
        labels = " and ".join(list(known.values())[:2])
        raise InputError(f"{labels} are runs of different problems. Compare one problem at a time.")
    named = [problem.objectives for _, problem in runs] + [f.names for f in fronts if f.names]
    return tuple(wanted or next(iter(named), None) or (f"f{k + 1}" for k in range(count)))


def maximised(
    fronts: Sequence[Front], objectives: Sequence[str], given: str | Iterable[str] | bool
) -> tuple[str, ...]:
    """The objectives in which more is better: those given, and those that saved runs say."""
    if isinstance(given, bool):
        given = objectives if given else ()
    words = given.split(",") if isinstance(given, str) else given
    if not isinstance(words, Iterable):
        raise InputError(f"maximize must list names of objectives, and is {given!r}.")
    by_word = {str(number): name for number, name in enumerate(objectives, 1)}
    by_word |= {name.casefold(): name for name in objectives}
    upward = set()
    for word in words:
        # A bare integer could count from 0 or from 1.
        if not isinstance(word, str) or word.strip().casefold() not in by_word:
            raise InputError(f'maximize names "{word}". {suggest(str(word), objectives)}')
        upward.add(by_word[word.strip().casefold()])
    saved = [(front, front.run.problem) for front in fronts if front.run is not None]
    stated = {
        (front.label, name): problem.objectives[column] in problem.maximize
        for front, problem in saved
        for name, column in zip(objectives, _columns(front, objectives), strict=True)
    }
    upward |= {name for (_, name), more_is_better in stated.items() if more_is_better}
    for (label, name), more_is_better in stated.items():
        if name in upward and not more_is_better:
            raise InputError(f'{label} minimises "{name}", so it cannot be maximised here.')
    return tuple(name for name in objectives if name in upward)


def outcome(front: Front, objectives: Sequence[str], maximize: Sequence[str]) -> Outcome:
    """The run with its objectives in the common order, and all minimised."""
    columns = _columns(front, objectives)
    if front.run is None:
        signs = [-1.0 if name in maximize else 1.0 for name in objectives]
        return Outcome(front.values[:, columns] * signs)
    whole = Outcome.of(front.run)
    history = tuple((seconds, points[:, columns]) for seconds, points in whole.history)
    return replace(whole, front=whole.front[:, columns], history=history)


def by_position(front: Front, objectives: Sequence[str]) -> bool:
    """Whether the front has names of its own, which are not those of the objectives."""
    own = {name.casefold() for name in front.names or ()}
    return bool(own) and not own >= {name.casefold() for name in objectives}


def _columns(front: Front, objectives: Sequence[str]) -> list[int]:
    """Where each objective stands in the front: by name if it has them all, else in order."""
    own = [name.casefold() for name in front.names or ()]
    common = [name.casefold() for name in objectives]
    if set(own) >= set(common) and len(set(common)) == len(common):
        return [own.index(name) for name in common]
    misplaced = any(name in common and common.index(name) != at for at, name in enumerate(own))
    if own and (misplaced or len(own) != len(common)):
        raise InputError(
            f"{front.label} has the objectives {', '.join(front.names or ())}, which do not match "
            f"{', '.join(objectives)}. Give them the same names."
        )
    return list(range(len(common)))
