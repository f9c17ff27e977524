"""An order as people read and type it: numbers from 1, or the jobs' names."""

import re
from collections.abc import Sequence

import numpy as np

from hbmols.errors import InputError, quoted
from hbmols.problems.integer_rows import joined_labels
from hbmols.problems.numbers import Integers

_THEN = " > "
_QUOTED_NAME = re.compile(r'\s*+"((?:[^"]|"")*+)"\s*+(?:>|\Z)')
_INTEGERS = re.compile(r"(?:[-+]?[0-9]{1,18}+(?:\s++|$))*+")


def format_orders(orders: Integers, names: Sequence[str] | None = None) -> list[str]:
    """The text of each order."""
    if names is not None:
        return joined_labels(orders, [_spell_name(name) for name in names], _THEN)
    return joined_labels(orders, [str(k + 1) for k in range(orders.shape[1])], " ")


def parse_order(text: str, size: int, names: Sequence[str] | None = None) -> Integers:
    """The inverse of `format_orders`. It also takes commas, and numbers in place of names."""
    jobs = _named_jobs(text, names) if names else None
    order = parse_integers(text, size) - 1 if jobs is None else np.array(jobs, np.int64)
    _check_length(order, size)
    if order.min() < 0 or order.max() >= size:
        wrong = order[(order < 0) | (order >= size)][0] + 1
        raise InputError(f"the order lists {wrong}, and its numbers run from 1 to {size}.")
    counts = np.bincount(order, minlength=size)
    if not counts.all():
        twice, missing = (
            quoted(names[k]) if names else k + 1
            for k in (int(counts.argmax()), int(counts.argmin()))
        )
        raise InputError(f"the order lists {twice} more than once, and lacks {missing}.")
    return order


def parse_integers(text: str, size: int) -> Integers:
    """That many whole numbers, with spaces or commas between them."""
    spaced = text.replace(",", " ").replace(">", " ").strip(" \t\r\n[]")
    if not _INTEGERS.fullmatch(spaced):
        word = next(word for word in spaced.split() if not _INTEGERS.fullmatch(word))
        raise InputError(f"{quoted(word)} in the order is not a whole number.")
    values = np.array(spaced.split(), np.int64)
    _check_length(values, size)
    return values


def _check_length(values: Integers, size: int) -> None:
    if len(values) != size:
        raise InputError(f"the order has {len(values):,} entries, and the problem needs {size:,}.")


def _named_jobs(text: str, known: Sequence[str]) -> list[int] | None:
    """The jobs by their names, or None where the text gives their numbers."""
    jobs, names = {name: job for job, name in enumerate(known)}, split_names(text)
    if all(name in jobs for name in names):
        return [jobs[name] for name in names]
    for separator in (">", ",", None):
        typed = [name.strip() for name in text.split(separator)]
        if all(name in jobs for name in typed):
            return [jobs[name] for name in typed]
        if len(typed) == len(known) > len(names):
            names = typed
    # Where the names are numbers too, a number is never taken for a place in the table.
    if not any(name in jobs for name in names) and all(map(str.isdecimal, names)):
        return None
    unknown = next(name for name in names if name not in jobs)
    raise InputError(f'there is no job {quoted(unknown)}. Put " > " between the jobs\' names.')


def _spell_name(name: str) -> str:
    """In quotes, where the name could be mistaken for two or lose a character."""
    plain = name and name == name.strip() and _THEN not in f" {name} " and name[0] != '"'
    return name if plain else '"' + name.replace('"', '""') + '"'


def split_names(text: str) -> list[str]:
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
