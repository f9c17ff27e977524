"""What speaks against a column of a wide table as a machine, and the questions about it."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from hbmols.errors import ask
from hbmols.io.table.cells import header_words, line_words, vocabulary
from hbmols.io.table.cells.header_words import role_of
from hbmols.io.table.cells.quantities import rough_value
from hbmols.io.table.cells.sheet import Column, as_text, listed
from hbmols.io.table.columns.roles import Roles, Unused, filled_cells
from hbmols.messages import Answer

_SAMPLE = 200
_NUMBERED = re.compile(r"(?:M|MC|WC)[ _-]?\d+", re.I)
_MOST_CHOICES = 6
_UNLIKE = 12  # times as large or small as the usual time on every other machine
_LIKE_DUE = "Its numbers pass the sum of each job's times, as due dates do."


def keep_the_one_time(roles: Roles) -> None:
    """Beside "Duration" or "p_j", numbers that nothing explains are no further machines."""
    whole = [one for one in roles.machines if _is_the_time(one)]
    others = [one for one in roles.machines if one not in whole]
    if len(whole) != 1 or not all(_is_unmarked(one, whole) for one in others):
        return
    times = first_numbers(whole[0])
    late = [one for one in others if np.mean(first_numbers(one) >= times) >= 0.9 and len(times) > 1]
    if late and "due" not in roles.named:
        none = Answer("None", {"columns": {"ignore": [one.handle for one in late]}})
        doubt = f"no header explains {listed(late)}. Which column holds the due dates, if any does?"
        raise ask(whole[0].sheet.label, doubt, [none, *(one.answer("due") for one in late)])
    roles.machines = whole
    roles.unused.update(dict.fromkeys(others, Unused.NO_TIME))


def ask_if_cells_name_machines(roles: Roles) -> None:
    """Beside the one time of each job, a column of "Lathe" and "Mill" says where it is spent."""
    for column in (one for one, reason in roles.unused.items() if reason is Unused.TEXT):
        names = set(map(as_text, filled_cells(column, _SAMPLE)))
        worked = sum(
            line_words.names_a_craft(name) or bool(_NUMBERED.fullmatch(name)) for name in names
        )
        if column.header and column.repeats and len(names) > 1 and 2 * worked > len(names):
            choices = [column.answer("machine", "Yes"), column.answer("ignore", "No, there is one")]
            raise ask(column.sheet.label, f"does {column} name each job's machine?", choices)


def _is_the_time(column: Column) -> bool:
    return column.role == "time" or header_words.is_the_time(column.header)


def _is_unmarked(column: Column, machines: Sequence[Column]) -> bool:
    """Whether other headers say that they are times, and this one is no plain word for work."""
    if line_words.is_timed(column.header) or _is_the_time(column):
        return False
    terms = [term for term in header_words.terms_of(column.header) if not term.isdigit()]
    is_plain = line_words.is_code(column.header) or (
        len(terms) == 1 and line_words.names_a_craft(column.header)
    )
    return not is_plain and any(line_words.is_timed(c.header) or _is_the_time(c) for c in machines)


def _is_doubtful(column: Column, machines: Sequence[Column]) -> bool:
    """A word for work weighs little beside one such as "cost", alone or in a database's header."""
    is_bare = len(machines) == 1 or "_" in column.header
    timed = line_words.is_timed(column.header)
    return is_bare and not timed and vocabulary.is_doubtful_machine(column.header)


def first_numbers(column: Column) -> np.ndarray:
    return np.array([rough_value(cell) for cell in column.cells[:_SAMPLE]])


def ask_where_in_doubt(roles: Roles, kinds: dict[Column, str]) -> None:
    """Refuse a column whose header names no work, and whose numbers or place are no machine's."""
    patterns = Counter(line_words.pattern_of(column.header) for column in roles.machines)
    values = {column: first_numbers(column) for column in roles.machines}
    has_the_time = any(_is_the_time(one) for one in roles.machines)
    unknown = [
        column
        for column in roles.machines
        if (
            not (line_words.names_work(column.header) or _is_the_time(column))
            or _is_unmarked(column, roles.machines)
            or _is_doubtful(column, roles.machines)
            or role_of(column.header) == "machine"
            or line_words.names_a_wait(column.header)
            or (has_the_time and not _is_work(column))
        )
        and patterns[line_words.pattern_of(column.header)] == 1
    ]
    like_due = [column for column in unknown if _is_like_due(column, values, roles)]
    doubts = dict.fromkeys(like_due, _LIKE_DUE)
    for column in (one for one in unknown if one not in like_due):
        if doubt := _doubt(column, values, unknown, roles) or _unlike(column, values, kinds):
            doubts[column] = doubt
    if doubts and len(unknown) == len(values):  # then the rest have nothing to speak for them
        doubts |= {one: "" for one in unknown if one not in doubts and not like_due}
    if not doubts:
        return
    every = Answer("Yes", {"machines": [one.handle for one in roles.machines]})
    none = {"ignore": [one.handle for one in doubts if one not in like_due]}
    columns = ({"due": like_due[0].handle} if like_due else {}) | (none if none["ignore"] else {})
    choices = [Answer("No", {"columns": columns}, next(iter(doubts)).samples), every]
    if len(doubts) > 1:
        sure = [one for one in roles.machines if one not in doubts]
        for one in list(doubts)[:_MOST_CHOICES]:
            own = [c.handle for c in roles.machines if c in sure or c is one]
            choices.append(Answer(f"Only {one}", {"machines": own}, one.samples))
    first, reason = next(iter(doubts.items()))
    doubt = f"is {first} a machine? {reason}"
    if len(doubts) > 1:
        doubt = f"do {listed(doubts)} hold times on machines? Take {first}. {reason}"
    raise ask(first.sheet.label, doubt, choices[len(doubts) == len(values) :])


def _is_work(column: Column) -> bool:
    return line_words.names_a_craft(column.header) or _is_the_time(column)


def _unlike(column: Column, values: dict[Column, np.ndarray], kinds: dict[Column, str]) -> str:
    """What tells a column from a plain block of machines, whose names may be any."""
    own, others = values[column], [one for one in values if one is not column]
    if not others:
        is_named = line_words.is_code(column.header)
        return "" if is_named else "Neither its header nor another column says so."
    if any(_is_the_time(one) for one in others):
        return "Another column seems to hold each job's whole time."
    if _is_doubtful(column, list(values)):
        return "Its header names something else than a time."
    if _is_unmarked(column, others):
        return "Other headers say that they are times, and its own does not."
    if own.min() < 0 or (
        len(own) > 3 and set(own) <= {0, 1} and max(map(max, values.values())) > 1
    ):
        return "Its numbers are not like times."
    sizes = [np.median(n[n > 0]) for one in others if (n := values[one]).max() > 0]
    if own.max() > 0 and sizes and len(own) > 2:
        usual = np.median(own[own > 0])
        if usual > _UNLIKE * max(sizes) or _UNLIKE * usual < min(sizes):
            return "Its numbers are of another size than those beside it."
    words = header_words.terms_of(header_words.without_unit(column.header))
    is_phrase = len(words) > 2 - ("_" in column.header)
    if is_phrase and not any(word.isdigit() or len(word) == 1 for word in words[1:]):
        return "Its header reads like a measure, and names no work."
    left, right = sorted(
        (column.index, min((c.index for c in others), key=lambda at: abs(at - column.index)))
    )
    if any(left < one.index < right and kind != "empty" for one, kind in kinds.items()):
        return "It stands apart from the other columns of times."
    return ""


def _is_like_due(column: Column, values: dict[Column, np.ndarray], roles: Roles) -> bool:
    own, work = values[column], np.sum([*values.values()], axis=0) - values[column]
    if column is not roles.machines[-1] or "due" in roles.named or len(values) < 3 or min(work) < 0:
        return False
    past = len(own) > 1 and np.mean(own >= work) >= 0.75
    return bool(past and 1.5 * work.sum() < own.sum() < 2 * len(own) * work.sum())


def _doubt(
    column: Column, values: dict[Column, np.ndarray], unknown: list[Column], roles: Roles
) -> str:
    if line_words.names_a_wait(column.header):
        return 'Its header names a wait, which needs a row for each step and a column "Wait".'
    if len(values) < 2:
        return ""
    own = values[column]
    others = np.array([numbers for other, numbers in values.items() if other is not column])
    sure = [other for other in values if other not in unknown]
    usual, whole = np.median(others.max(axis=1)), not (own % 1).any()
    at_an_end = column in (roles.machines[0], roles.machines[-1]) or not sure
    outside = bool(sure) and not sure[0].index < column.index < sure[-1].index
    if (
        (not (at_an_end or outside) and own.min() < 10 * usual)
        or len(own) < 2
        or usual <= 0
        or others.min() < 0
    ):
        return ""
    repeats = len(set(own)) < len(own)
    if whole and own.min() >= max(100, (5 if repeats else 10) * usual):
        return "Its numbers are far above the times, as codes are."
    numbered = whole and repeats and own.min() <= 1 and own.max() <= min(len(own), usual / 3)
    if numbered and role_of(column.header) == "machine":
        return "Its numbers are as small as those of machines."
    if not outside:
        return ""
    if whole and len(own) > 3 and own.max() <= min(4, usual / 8) and repeats:
        return "Its numbers are few and small, as those of a class or a machine are."
    left, right = sorted(
        (column.index, min((c.index for c in sure), key=lambda at: abs(at - column.index)))
    )
    facts = [
        one for role, one in roles.named.items() if role in ("due", "release", "weight", "priority")
    ]
    if len(sure) > 1 and any(left < one.index < right for one in facts):
        return "It stands apart from the machines."
    return ""
