"""The keys of two tables: columns whose values occur in each other."""

import re
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

from hbmols.io.table.cells import header_words, vocabulary
from hbmols.io.table.cells.header_words import claim_in
from hbmols.io.table.cells.people_words import NAMED_NEEDS
from hbmols.io.table.cells.quantities import BLANKS
from hbmols.io.table.cells.sheet import Column, listed, quoted
from hbmols.io.table.cells.vocabulary import code
from hbmols.io.table.columns.layout import Table
from hbmols.io.table.columns.roles import kind_of

_KEY_ROLES = ("", "job", "step", "machine", "family", *NAMED_NEEDS)
_LONG_NUMBER = 5  # digits, with which two columns no longer agree by chance
_values: WeakKeyDictionary[Column, frozenset[str]] = WeakKeyDictionary()


class Link(NamedTuple):
    """The columns of a key in each of two tables. Most keys have one."""

    own: tuple[Column, ...]
    other: tuple[Column, ...]

    @property
    def is_unique(self) -> bool:
        """Whether the other table has each key once."""
        keys = [key for key in row_keys(self.other) if key]
        return len(set(keys)) == len(keys)


def values_of(column: Column) -> frozenset[str]:
    if column not in _values:
        _values[column] = frozenset(map(code, set(column.cells) - BLANKS))
    return _values[column]


def row_keys(columns: Sequence[Column]) -> list[Hashable]:
    """Each row's key, or "". An empty name of a job repeats the one above."""
    parts = []
    for column in columns:
        codes = {cell: "" if cell in BLANKS else code(cell) for cell in set(column.cells)}
        own = [codes[cell] for cell in column.cells]
        if claim_in(column).role == "job" and column.index >= 0 and _heads_its_rows(column):
            for at in range(1, len(own)):
                own[at] = own[at] or own[at - 1]
        parts.append(own)
    return list(parts[0]) if len(parts) == 1 else [all(k) and k for k in zip(*parts, strict=True)]


def _heads_its_rows(column: Column) -> bool:
    """A routing's number that is empty beside a bought part repeats nothing."""
    return claim_in(column).rank < header_words.ROUTING and column.cells[0] != ""


def rows_by_key(columns: Sequence[Column]) -> dict[Hashable, list[int]]:
    rows: dict[Hashable, list[int]] = {}
    for at, key in enumerate(row_keys(columns)):
        if key:
            rows.setdefault(key, []).append(at)
    return rows


def key_in_words(columns: Sequence[Column], at: int) -> str:
    return listed(quoted(column.cells[at]) for column in columns)


def check_no_slip(column: Column, lonely: Iterable[Hashable], known: Iterable[Hashable]) -> None:
    """Refuse a key without a match that differs from a known one only in its signs."""
    alone = [name for name in lonely if isinstance(name, str)]
    alike = {_letters(name): name for name in known if isinstance(name, str)} if alone else {}
    for name in alone:
        if (meant := alike.get(_letters(name), name)) != name:
            cell = next(cell for cell in column.cells if code(cell) == name)
            cause = f"has no match, and is nearly {quoted(meant)}. Spell them alike, or more apart."
            raise column.error_at(cell, cause)


def _letters(name: str) -> str:
    """1.11 and 11.1 stay apart."""
    plain = name if name.isascii() else "".join(map(vocabulary.narrow, name))
    return re.sub(r"(?<!\d)[ ._-]+|[ ._-]+(?!\d)", "", plain)


def may_be_key(column: Column) -> bool:
    header = column.header
    if claim_in(column).role not in _KEY_ROLES or kind_of(column) in ("dates", "empty"):
        return False
    return not (vocabulary.is_measure(header) or header_words.unit_of(header))


def find_link(own: Sequence[Column], other: Table) -> Link | None:
    """The pair with the best evidence, and further pairs where it alone tells no row."""
    theirs = list(filter(may_be_key, other.columns))
    pairs = [
        (evidence, one, key)
        for one in filter(may_be_key, own)
        for key in theirs
        if (evidence := _evidence(one, key, other))
    ]
    if not pairs:
        return None
    pairs.sort(key=lambda pair: pair[0], reverse=True)
    link = Link((pairs[0][1],), (pairs[0][2],))
    for _, one, key in pairs[1:]:
        if one not in link.own and key not in link.other and _is_alike(one, key):
            longer = Link((*link.own, one), (*link.other, key))
            if len(set(row_keys(longer.other))) > len(set(row_keys(link.other))):
                link = longer
    return link


def _evidence(own: Column, key: Column, other: Table) -> tuple[float, ...] | None:
    """What ranks a pair as a key. Small numbers occur everywhere, and need their headers too."""
    ours, theirs = values_of(own), values_of(key)
    shared = ours & theirs
    if not shared:
        return None
    kin = 2 * (_is_alike(own, key) or _names_table(own, key)) or _leads_jobs(own, key, other)
    share = len(shared) / min(len(ours), len(theirs))
    telling = any(not value.replace(".", "").isdecimal() for value in shared)
    telling |= min(map(len, shared)) >= _LONG_NUMBER
    named = bool(claim_in(own).role or claim_in(key).role)
    if not (kin or telling) or not (named or len(shared) > 1 or len(theirs) == len(key.cells)):
        return None
    if share < 0.5 and not (kin == 2 and named):
        return None
    return share >= 0.5, bool(kin) and named, len(shared), kin, -own.index, -key.index


def _is_alike(own: Column, key: Column) -> bool:
    """Whether two headers name the same thing. "Id" and "Name" are each table's own."""
    terms = header_words.subject_terms(own.header)
    if terms and terms == header_words.subject_terms(key.header):
        return True
    ours, theirs = claim_in(own), claim_in(key)
    same_kind = header_words.is_item(own) == header_words.is_item(key)
    return bool(ours.role) and ours.role == theirs.role and same_kind


def _names_table(own: Column, key: Column) -> bool:
    """Such as "JobId" and the "Id" of the sheet "Jobs", either way round."""
    return any(
        not header_words.subject_terms(bare.header)
        and any(
            word.startswith(term) and len(term) > 2
            for word in header_words.terms_of(bare.sheet.name)
            for term in header_words.subject_terms(named.header)
        )
        for named, bare in ((own, key), (key, own))
    )


def _leads_jobs(own: Column, key: Column, other: Table) -> bool:
    """Whether a first column with a bare header stands before facts of jobs."""
    bare = key is other.columns[0] and not header_words.subject_terms(key.header)
    of_jobs = claim_in(own).role == "job" or (own.index == 0 and kind_of(own) != "numbers")
    facts = {claim_in(one).role for one in other.columns} & {"due", "release", "quantity"}
    return bare and of_jobs and bool(facts)
