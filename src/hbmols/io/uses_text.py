"""Who and what a step uses, as the text of a cell: `Kim (Welding); 0.5 x Machinists; Jig`.

`templates/parts/tables.js` writes the same.
"""

import re
from collections.abc import Iterable

from hbmols.io.front_csv import spell_number

# A need, the worker or tool that meets it, and the amount.
Used = tuple[str, str, float]

_AMOUNT = r"([0-9]+(?:[.,][0-9]+)?(?:e-[0-9]+)?) ?[x×] "
_NAME = r'"(?:[^"]|"")*"|[^;()"]+'
_ENTRY = re.compile(rf"\s*(?:{_AMOUNT})?({_NAME})(?: ?\(({_NAME})\))?\s*(?:;|$)")
_NEEDS_QUOTES = re.compile(r'[;()"]|^[0-9.,e-]+ ?[x×] |^\s|\s$|^$')


def spell_uses(uses: Iterable[Used]) -> str:
    return "; ".join(
        f"{spell_number(amount)} x " * (amount != 1)
        + spell_name(resource)
        + f" ({spell_name(need)})" * (need != resource)
        for need, resource, amount in uses
    )


def spell_name(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if _NEEDS_QUOTES.search(name) else name


def parse_uses(text: str) -> list[Used]:
    """Without a need in brackets, the need is the resource's own name. Other text is one name."""
    uses, at = list[Used](), 0
    while at < len(text.rstrip()):
        if not (entry := _ENTRY.match(text, at)):
            return [*uses, (text[at:].strip(), text[at:].strip(), 1.0)]
        amount, resource, need = entry.groups()
        names = _unquoted(need or resource), _unquoted(resource)
        uses.append((*names, float(amount.replace(",", ".")) if amount else 1.0))
        at = entry.end()
    return uses


def _unquoted(name: str) -> str:
    return name[1:-1].replace('""', '"') if name.startswith('"') else name.strip()
