"""A recipe: the answers and options with which an export is read, kept for the next one."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any, cast

import tomlkit

from hbmols import limits
from hbmols.errors import InputError, ask, located, suggest
from hbmols.io.atomic import write_atomically
from hbmols.io.table.cells.sheet import Column, Sheet, listed, quoted
from hbmols.io.table.cells.vocabulary import key, split_unit
from hbmols.io.table.columns.chosen import chosen_columns, names_in, with_answer
from hbmols.io.table.columns.layout import table_in
from hbmols.io.table.columns.machine_columns import may_be_machine
from hbmols.io.table.columns.roles import kind_of
from hbmols.io.table.options import (
    IN_FORCE,
    OF_MACHINES,
    OPTIONS,
    Form,
    TableOptions,
    checked,
    given_names,
)
from hbmols.io.table.reading import Reading
from hbmols.io.text import decode, read_bytes
from hbmols.io.toml_text import parse_toml
from hbmols.messages import Answer, ending

FORMAT = 1
# The plan in force is another one each day.
_KEPT = [n for n, one in OPTIONS.items() if n not in ("recipe", "layout") and one.group != IN_FORCE]
_KEYS = ("format", *_KEPT, "headers")
_ROWS_READ = 260  # enough to find the headers
_MOST_CHOICES = 12
_INTRODUCTION = (
    "# How hbmols reads this export. Each key is an option of `hbmols solve`, and can be edited.\n"
    "# `headers` lists the columns last seen, so that a new one is noticed.\n"
)


class Recipe:
    """The file at a path. One that is absent is empty."""

    def __init__(self, path: Any) -> None:
        if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() != ".toml":
            raise InputError(f"{path}: a recipe is a file whose name ends in .toml.")
        self._path, self._text = Path(path), ""
        if os.path.lexists(path) and not (self._path.is_file() and self._path.stat().st_size == 0):
            self._text, _ = decode(read_bytes(path, limits.STUDY_BYTES), str(path))
        with located(path):
            self._data = _checked(parse_toml(self._text))

    def options(self) -> dict[str, Any]:
        """Those that it keeps. A file is found from the recipe's place."""
        own = {name: self._data[name] for name in _KEPT if name in self._data}
        for name in own:
            if OPTIONS[name].form is Form.FILE:
                beside = self._path.parent / own[name]
                own[name] = str(beside) if _file_in(str(beside)) else own[name]
        return own

    def forget(self, names: Iterable[str]) -> None:
        """Take these options out of the file."""
        if kept := [name for name in names if name in self._data]:
            document = tomlkit.parse(self._text)
            for name in kept:
                del document[name]
            write_atomically(self._path, tomlkit.dumps(document).encode(errors="replace"))

    def applied(
        self, given: TableOptions, sheets: Sequence[Sheet]
    ) -> tuple[TableOptions, list[str]]:
        """The recipe's options under the `given` ones, and notices. It asks what has changed."""
        own = self.options()
        if not str(own.get("sheet", 1)).isdecimal() and not any(
            key(sheet.name) == key(own["sheet"]) for sheet in sheets
        ):
            del own["sheet"]  # such as last week's
        stated = {name: given.get(name) for name in given_names(given)}
        tables = (table_in(replace(sheet, rows=sheet.rows[:_ROWS_READ])) for sheet in sheets)
        columns = [column for table in tables if table for column in table.columns]
        if "columns" in own:
            own["columns"] = self._roles_left(chosen_columns(given), columns)
        if "machines" in own and "machines" not in stated:
            self._check_machines(
                own["machines"], with_answer(cast(TableOptions, own), stated), columns
            )
        notices = [f"Read with the recipe {self._path.name}."] * bool(own)
        if "start" in own and "start" not in stated:
            notices[0] += " The start is the one kept there. For another day, add " + ending(
                start=None
            )
        return checked(with_answer(cast(TableOptions, own), stated)), notices

    def _new(self, columns: Sequence[Column]) -> list[Column]:
        seen = set(map(key, self._data.get("headers", ())))
        return [one for one in columns if one.header and key(one.header) not in seen]

    def _roles_left(
        self, stated: dict[str, list[str]], columns: Sequence[Column]
    ) -> dict[str, list[str]]:
        roles = chosen_columns(cast(TableOptions, self._data))
        for role, names in roles.items():
            kept = [name for name in names if _is_among(name, columns)]
            if role in OF_MACHINES:  # that table may be a file of its own
                continue
            if kept != names and role != "ignore" and role not in stated:
                doubt = f'the column {quoted(names[0])} is gone. Which column is "{role}" now?'
                choices = [one.answer(role) for one in self._new(columns)[:_MOST_CHOICES]]
                raise ask(
                    str(self._path), doubt, [*choices, Answer("None", {"columns": {role: None}})]
                )
            roles[role] = kept
        return roles

    def _check_machines(
        self, machines: str | list[str], options: TableOptions, columns: Sequence[Column]
    ) -> None:
        """A list of machines would pass over a new one in silence."""
        names = names_in(machines, [one.header for one in columns])
        kept = [name for name in names if _is_among(name, columns)]
        settled = [name for own in chosen_columns(options).values() for name in own]
        new = [
            one
            for one in self._new(columns)
            if kind_of(one) == "numbers" and may_be_machine(one) and "headers" in self._data
            if not any(_is_among(name, [one]) for name in (*names, *settled))
        ]
        if new or (kept and kept != names):
            every = [c.header for c in columns if c in new or any(_is_among(n, [c]) for n in kept)]
            gone = [quoted(name) for name in names if name not in kept]
            changes = [
                f"{listed(own)} {verb}" for own, verb in ((new, "came"), (gone, "went")) if own
            ]
            doubt = f"of the columns, {' and '.join(changes)}. Which are the machines now?"
            lists = [own for own in ([every] if new else []) + [kept] if own]
            raise ask(
                str(self._path), doubt, (Answer(listed(own), {"machines": own}) for own in lists)
            )

    def keep(self, given: TableOptions, reading: Reading) -> Iterator[str]:
        """Add these options, and leave the user's comments. Gives notices."""
        values: dict[str, Any] = {"format": FORMAT, **reading.shown}
        for name in (name for name in given_names(given) if name in _KEPT):
            if (value := self._storable(name, given.get(name))) is None:
                yield f"The recipe keeps only the names of files, so give {name} again next time."
            else:
                values[name] = value
        values["headers"] = list(
            dict.fromkeys(c.header for t in reading.tables for c in t.columns if c.header)
        )
        stored = {name: self._data[name] for name in ("columns", "machines") if name in self._data}
        stated = {name: given.get(name) for name in ("columns", "machines") if given.get(name)}
        merged = with_answer(cast(TableOptions, stored), stated)
        if "machines" not in stated and merged.get("machines"):
            values["machines"] = merged["machines"]
        if merged.get("columns") is not stored.get("columns"):
            roles = chosen_columns(merged)
            values["columns"] = {
                r: own if r == "ignore" else "".join(own) for r, own in roles.items()
            }
        changed = {name: value for name, value in values.items() if self._data.get(name) != value}
        if not changed:
            return
        document = tomlkit.parse(self._text.replace("\r\n", "\n") or _INTRODUCTION)
        for name, value in sorted(changed.items(), key=lambda pair: pair[0] == "columns"):
            if name == "columns" and isinstance(table := document.get(name), dict):
                for role in table.keys() - value.keys():
                    del table[role]
                table.update({role: own for role, own in value.items() if table.get(role) != own})
            else:
                document[name] = value
        write_atomically(self._path, tomlkit.dumps(document).encode(errors="replace"))
        if changed.keys() - {"headers"}:
            yield f"The options are kept in {self._path.name}."

    def _storable(self, name: str, value: Any) -> Any:
        """A file is kept by its path from the recipe."""
        if OPTIONS[name].form is Form.FILE:
            if not isinstance(value, str | os.PathLike):
                return None
            if not _file_in(text := os.fspath(value)):
                return text
            try:
                return Path(os.path.relpath(text, self._path.parent)).as_posix()
            except ValueError:  # on another drive
                return Path(text).absolute().as_posix()
        if isinstance(value, date):
            return value.isoformat().replace("T", " ")
        return value if isinstance(value, str | int) or name == "columns" else list(map(str, value))


def _file_in(name: str) -> bool:
    """Whether a name is FILE or FILE#SHEET, and not that of a sheet alone."""
    return any(map(os.path.isfile, (name, name.rpartition("#")[0])))


def _is_among(name: str, columns: Sequence[Column]) -> bool:
    """By its header, with its unit or without, or by its letter, or with its table's name."""
    return any(
        key(name)
        in (key(c.header), key(split_unit(c.header)[0]), key(f"{c.header} ({c.sheet.name})"))
        or (not c.header and name == c.handle)
        for c in columns
    ) or (name.isalpha() and name.isupper() and len(name) == 1)


def _checked(data: dict[str, Any]) -> dict[str, Any]:
    if data.get("format", FORMAT) != FORMAT:
        raise InputError(f"its format is {data['format']!r}, and not {FORMAT}. Upgrade hbmols.")
    for name, value in data.items():
        if name not in _KEYS:
            raise InputError(f"{quoted(name)} is no key of a recipe. {suggest(name, _KEYS)}")
        if name != "format" and (wanted := _wanted(name, value)):
            raise InputError(f'"{name}" must be {wanted}.')
    chosen_columns(checked(cast(TableOptions, data)))
    return data


def _wanted(name: str, value: Any) -> str | None:
    """What a value should be, if it is not."""

    def is_texts(one: Any) -> bool:
        return isinstance(one, list) and all(isinstance(text, str) for text in one)

    form = OPTIONS[name].form if name in OPTIONS else Form.NAMES
    if form is Form.SWITCH:
        return None if isinstance(value, bool) else "true or false"
    if form is Form.REPEATED:
        fits = isinstance(value, dict) and all(
            isinstance(v, str) or is_texts(v) for v in value.values()
        )
        return None if fits else 'a line [columns], and then lines such as due = "Ship by"'
    if form is Form.NAMES:
        return None if is_texts(value) or isinstance(value, str) else 'a list, such as ["A", "B"]'
    is_other = (form is Form.DATE and isinstance(value, date)) or (
        name == "sheet" and type(value) is int
    )
    return None if is_other or isinstance(value, str) else "text in quotes"
