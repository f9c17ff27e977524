"""Numbers in words."""

import math
from collections.abc import Sequence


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


def some_of(names: Sequence[str], most: int = 5) -> str:
    """The first names, and a count of the others."""
    return ", ".join(names[:most]) + f" and {len(names) - most:,} more" * (len(names) > most)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
