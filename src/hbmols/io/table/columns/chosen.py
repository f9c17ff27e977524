"""The columns that the user names, with `columns` and `machines`."""

from collections.abc import Mapping, Sequence
from typing import Any, cast

from hbmols.errors import InputError, suggest
from hbmols.io.table.options import ROLES, TableOptions
from hbmols.messages import Settings, setting

_OPTION = setting(columns=None)


def chosen_columns(options: TableOptions) -> dict[str, list[str]]:
    """The columns that the user gave each role. An empty list says that no column has it."""
    columns = options.get("columns")
    given = [columns] if isinstance(columns, str) else columns or ()
    pairs: list[tuple[str, Any]] = list(given.items()) if isinstance(given, Mapping) else []
    for entry in () if isinstance(given, Mapping) else given:
        role, equals, name = str(entry).partition("=")
        if not equals:
            raise InputError(_OPTION + f' "{entry}" needs a role and a column: "due=Ship by".')
        pairs.append((role, name))
    chosen: dict[str, list[str]] = {}
    for typed, value in pairs:
        role = str(typed).strip().lower().replace("_", "-").replace(" ", "-")
        role = "job" if role == "name" else role
        if role not in ROLES:
            raise InputError(_OPTION + f': "{typed}" is not a role. {suggest(role, ROLES)}')
        names = value if isinstance(value, list | tuple) else [] if value is None else [value]
        chosen.setdefault(role, []).extend(filter(None, (str(name).strip() for name in names)))
        if role != "ignore" and len(chosen[role]) > 1:
            raise InputError(_OPTION + f': only one column can be "{role}".')
    if chosen.get("weight") and chosen.get("priority"):
        raise InputError(
            _OPTION + ": choose either weight or priority, since both set the weights."
        )
    return chosen


def with_answer(options: TableOptions, answer: Settings) -> TableOptions:
    """The options with those of an answer. Columns to ignore add up."""
    merged = {**options, **answer}
    # A column has one role, so a later answer about it replaces an earlier one.
    new = chosen_columns(cast(TableOptions, answer))
    named = {name for names in new.values() for name in names}
    machines = options.get("machines") or ()
    if "machines" in answer:
        named.update(names_in(answer["machines"] or (), ()))
    elif named.intersection(listed := names_in(machines, list(named))):
        merged["machines"] = [name for name in listed if name not in named] or None
    if new or (named and options.get("columns") and "columns" not in answer):
        old = {
            r: kept
            for r, own in chosen_columns(options).items()
            if (kept := [n for n in own if n not in named]) or not own
        }
        ignored = [*old.get("ignore", ()), *new.get("ignore", ())]
        merged["columns"] = old | new | ({"ignore": ignored} if ignored else {})
    return cast(TableOptions, merged)


def names_in(given: str | Sequence[str], headers: Sequence[str]) -> list[str]:
    """The names in a list, or in text with commas. A header may itself hold a comma."""
    if not isinstance(given, str):
        return [str(name).strip() for name in given]
    known = {header.casefold() for header in headers}
    parts, names = given.split(","), []
    while parts:
        joined = (
            n for n in range(len(parts), 1, -1) if ",".join(parts[:n]).strip().casefold() in known
        )
        count = next(joined, 1)
        names.append(",".join(parts[:count]).strip())
        del parts[:count]
    return list(filter(None, names))
