"""A solution as users read and type it: 1-based numbers, jobs' names, or variables' values."""

import re

import numpy as np

from hbmols.errors import InputError
from hbmols.io.integer_rows import joined_labels, joined_numbers
from hbmols.io.text import quoted
from hbmols.problems.base import BaseProblem
from hbmols.problems.flowshop.model import FlowShop
from hbmols.problems.numbers import Integers
from hbmols.problems.spaces import Bounded, Permutation

_THEN = " > "
_QUOTED_NAME = re.compile(r'\s*+"((?:[^"]|"")*+)"\s*+(?:>|\Z)')
_INTEGERS = re.compile(r"(?:[-+]?[0-9]{1,18}+(?:\s++|$))*+")


def spell_orders(problem: BaseProblem, solutions: Integers) -> list[str]:
    """The text of each solution."""
    if names := job_names(problem):
        return joined_labels(solutions, [_spell_name(name) for name in names], _THEN)
    if isinstance(problem.space, Permutation):
        return joined_labels(solutions, [str(k + 1) for k in range(problem.space.size)], " ")
    return joined_numbers(solutions, " ")


def job_names(problem: BaseProblem) -> tuple[str, ...] | None:
    """The names of the jobs, where the problem has any."""
    return problem.jobs if isinstance(problem, FlowShop) else None


def _spell_name(name: str) -> str:
    """In quotes, where the name could be mistaken for two or lose a character."""
    plain = name and name == name.strip() and _THEN not in f" {name} " and name[0] != '"'
    return name if plain else '"' + name.replace('"', '""') + '"'


def _split_names(text: str) -> list[str]:
    if '"' not in text:
        return [name.strip() for name in text.split(_THEN)]
    names, start = [], 0
    while start < len(text):
        if match := _QUOTED_NAME.match(text, start):
            names.append(match[1].replace('""', '"'))
            start = match.end()
        else:
            end = text.find(_THEN, start) % (len(text) + 1)  # the end of the text, if none is left
            names.append(text[start:end].strip())
            start = end + len(_THEN)
    return names


class OrderReader:
    """The inverse of `spell_orders`. It also takes commas, and numbers in place of names."""

    def __init__(self, problem: BaseProblem) -> None:
        self._space = problem.space
        self._names = job_names(problem) or ()
        self._jobs = {name: job for job, name in enumerate(self._names)}

    def read(self, text: str) -> Integers:
        """The 0-based solution, checked."""
        jobs = self._named_jobs(text) if self._names else None
        values = self._numbers(text) if jobs is None else np.array(jobs, np.int64)
        if len(values) != self._space.size:
            raise InputError(
                f"the order has {len(values):,} entries, and the problem needs "
                f"{self._space.size:,}."
            )
        if isinstance(self._space, Bounded):
            outside = (values < self._space.low) | (values > self._space.high)
            if outside.any():
                k = int(np.argmax(outside))
                raise InputError(
                    f"variable {k + 1} is {values[k]}, and must be from "
                    f"{self._space.low[k]} to {self._space.high[k]}."
                )
            return values
        return self._permutation(values - 1 if jobs is None else values)

    def _named_jobs(self, text: str) -> list[int] | None:
        """The jobs by their names, or None where the text gives their numbers."""
        names = _split_names(text)
        if all(name in self._jobs for name in names):
            return [self._jobs[name] for name in names]
        for separator in (">", ",", None):
            typed = [name.strip() for name in text.split(separator)]
            if all(name in self._jobs for name in typed):
                return [self._jobs[name] for name in typed]
            if len(typed) == len(self._names) > len(names):
                names = typed
        # Where the names are numbers too, a number is never taken for a place in the table.
        if not any(name in self._jobs for name in names) and all(map(str.isdecimal, names)):
            return None
        unknown = next(name for name in names if name not in self._jobs)
        raise InputError(f'there is no job {quoted(unknown)}. Put " > " between the jobs\' names.')

    def _numbers(self, text: str) -> Integers:
        spaced = text.replace(",", " ").replace(">", " ").strip(" \t\r\n[]")
        if not _INTEGERS.fullmatch(spaced):
            word = next(word for word in spaced.split() if not _INTEGERS.fullmatch(word))
            raise InputError(f"{quoted(word)} in the order is not a whole number.")
        return np.array(spaced.split(), np.int64)

    def _permutation(self, order: Integers) -> Integers:
        size = self._space.size
        if order.min() < 0 or order.max() >= size:
            wrong = order[(order < 0) | (order >= size)][0] + 1
            raise InputError(f"the order lists {wrong}, and its numbers run from 1 to {size}.")
        counts = np.bincount(order, minlength=size)
        if not counts.all():
            twice, missing = (
                quoted(self._names[k]) if self._names else k + 1
                for k in (int(counts.argmax()), int(counts.argmin()))
            )
            raise InputError(f"the order lists {twice} more than once, and lacks {missing}.")
        return order
