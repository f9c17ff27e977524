"""The export on a board: its files, the answers about it, and the shop that it is read as."""

import os
import re
from collections.abc import Mapping, Sequence
from typing import Any, cast

import msgspec
from msgspec.structs import replace

from hbmols import limits
from hbmols.errors import InputError, quoted, suggest
from hbmols.io import builtin
from hbmols.io.recipe import Recipe
from hbmols.io.sources import keep_recipe, read_sources
from hbmols.io.table.cells.detect import is_table
from hbmols.io.table.columns.chosen import chosen_columns, with_answer
from hbmols.io.table.options import IN_FORCE, OPTIONS, Form, TableOptions, checked, given_names
from hbmols.io.table.reading import Reading
from hbmols.io.table.template.shop import SHOP_START
from hbmols.io.table.template.workbook import template_bytes
from hbmols.io.text import Upload, input_file, read_bytes
from hbmols.planning.folder import Folder
from hbmols.planning.general import general_shop
from hbmols.planning.state import Data, File

_LONGEST_NAME = 120
_OF_COLUMNS = ("columns", "machines", "sheet")
_TYPES: dict[Form, Any] = {
    Form.SWITCH: bool,
    Form.NAMES: str | list[str],
    Form.REPEATED: list[str] | dict[str, str | list[str] | None],
}


class Exports:
    """Each method takes the data as they are, and gives them as they then are."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._last: tuple[object, Reading] | None = None

    def with_files(self, data: Data, uploads: Sequence[Upload], add: bool = False) -> Data:
        """A file takes the place of one with its name, also where an option names that."""
        if not uploads:
            raise InputError("there is no file. Choose at least one.")
        data = data if add else self._for_next_export(data)
        new = {file.name: file for file in map(self._kept, uploads)}
        tables = {option: new.get(file.name, file) for option, file in data.tables.items()}
        files = {file.name: file for file in data.files if add} | new
        sources = [file for file in files.values() if file not in tables.values()]
        limits.check_most("files", len(sources), limits.OBJECTIVES)
        return replace(data, files=tuple(sources or data.files), tables=tables)

    def _for_next_export(self, data: Data) -> Data:
        """Without what was for one day, and what the recipe holds against the new files."""
        if data.is_example:
            return Data()
        recipe = Recipe(self._folder.recipe).options()
        lasting = [
            n for n, one in OPTIONS.items() if one.group != IN_FORCE and n not in _OF_COLUMNS
        ]
        options = {
            n: own for n, own in data.options.items() if n in lasting and recipe.get(n) != own
        }
        return Data(data.files, options, {n: own for n, own in data.tables.items() if n in lasting})

    def without_file(self, data: Data, name: str) -> Data:
        tables = {option: file for option, file in data.tables.items() if file.name != name}
        return replace(data, files=tuple(f for f in data.files if f.name != name), tables=tables)

    def example(self) -> Data:
        """It is read without the recipe, and leaves that alone."""
        file = self._kept(Upload("example.xlsx", template_bytes(general=True)))
        return Data((file,), {"start": SHOP_START}, is_example=True)

    def with_options(self, data: Data, options: Mapping[str, Any]) -> Data:
        """None forgets one. Where an option is for a file, it names one of the data, or a sheet."""
        answer: dict[str, Any] = {}
        tables, files = dict(data.tables), {file.name: file for file in data.files}
        for name, value in options.items():
            if name not in OPTIONS or name == "recipe":
                raise InputError(f"{quoted(name)} is no setting. {suggest(name, OPTIONS)}")
            answer[name] = value = None if value in (None, "") else _typed(name, value)
            if name in tables:
                file = tables.pop(name)
                files[file.name] = file
            if OPTIONS[name].form is Form.FILE and value in files:
                tables[name], answer[name] = files.pop(value), None
        given = checked(with_answer(cast(TableOptions, data.options), answer))
        chosen_columns(given)
        changed = Data(tuple(files.values()), _stated(given), tables, is_example=data.is_example)
        _refuse_paths(changed.options)
        if not data.is_example:
            Recipe(self._folder.recipe).forget(name for name in answer if answer[name] is None)
        return changed

    def with_paths(self, data: Data, sources: Sequence[str], table: TableOptions) -> Data:
        """Copies of what a command line names. Only here is a name a path."""
        recipe = Recipe(table["recipe"]).options() if table.get("recipe") else {}
        options = _stated(with_answer(cast(TableOptions, recipe), _stated(table)))
        options.pop("recipe", None)
        if sources:
            files = [
                File(one, None) if builtin.is_builtin(one) else self._kept(_upload(one))
                for one in sources
            ]
            if tuple(files) != data.files:
                data = replace(self._for_next_export(data), files=tuple(files))
        tables = dict(data.tables)
        for name, value in list(options.items()):
            if OPTIONS[name].form is Form.FILE and os.path.lexists(input_file(value)):
                tables[name] = self._kept(_upload(options.pop(name)))
        options = {k: v if OPTIONS[k].form in _TYPES else str(v) for k, v in options.items()}
        return self.with_options(replace(data, tables=tables), options)

    def options(self, data: Data) -> dict[str, Any]:
        """Those in force."""
        recipe = {} if data.is_example else Recipe(self._folder.recipe).options()
        own = _stated(with_answer(cast(TableOptions, recipe), data.options))
        return own | {option: file.name for option, file in data.tables.items()}

    def reading(self, data: Data) -> Reading:
        """Its draft is a general shop."""
        key = data, self.options(data)
        if self._last is None or self._last[0] != key:
            self._last = key, self._read(data)
        return self._last[1]

    def keep_recipe(self, data: Data, reading: Reading) -> None:
        if self._has_recipe(data):
            options = cast(TableOptions, data.options | {"recipe": self._folder.recipe})
            keep_recipe(options, reading)
            self._last = None

    def _read(self, data: Data) -> Reading:
        if not data.files:
            return Reading()
        stated = self.options(data)
        _refuse_paths(data.options)
        options = data.options | {name: self._source(file) for name, file in data.tables.items()}
        if self._has_recipe(data):
            options["recipe"] = self._folder.recipe
        else:  # what was said of earlier tables is not for a benchmark
            options = options if data.is_example else {"layout": options.get("layout")}
        sources = list(map(self._source, data.files))
        reading = read_sources(sources, None, cast(TableOptions, options))
        try:
            if reading.draft:
                reading.draft = general_shop(reading.draft, stated.get("overtaking") is False)
        except InputError as error:
            reading.draft, reading.error = None, error
        return reading

    def _has_recipe(self, data: Data) -> bool:
        sources = [self._source(file) for file in data.files if not data.is_example]
        return any(isinstance(one, Upload) and is_table(one.name, one.data) for one in sources)

    def _source(self, file: File) -> Upload | str:
        if file.content is None:
            if not builtin.is_builtin(file.name):
                raise InputError(f"{quoted(file.name)} is no built-in instance.")
            return file.name
        return Upload(file.name, self._folder.get(file.content))

    def _kept(self, upload: Upload) -> File:
        name = re.split(r"[/\\]", upload.name)[-1][-_LONGEST_NAME:]
        name = "".join(letter for letter in name if letter.isprintable()).strip() or "file"
        if not upload.data:
            raise InputError(f"{name}: the file is empty.")
        if len(upload.data) > limits.FILE_BYTES:
            raise InputError(f"{name}: it is past the limit of {limits.FILE_BYTES // 2**20} MB.")
        return File(name, self._folder.put(upload.data))


def _upload(path: str) -> Upload:
    if not os.path.lexists(path) and os.path.lexists(input_file(path)):
        raise InputError(f"{path}: a board takes whole files. Name it without the #.")
    return Upload(path, read_bytes(path))


def _stated(options: TableOptions) -> dict[str, Any]:
    return {name: options.get(name) for name in given_names(options)}


def _typed(name: str, value: Any) -> Any:
    form = OPTIONS[name].form
    value = str(value) if form is Form.TEXT and type(value) in (int, float) else value
    try:
        return msgspec.convert(value, _TYPES.get(form, str))
    except msgspec.ValidationError as error:
        raise InputError(f"the setting {name} is not as it must be: {error}.") from None


def _refuse_paths(options: Mapping[str, Any]) -> None:
    """The reader would take such a name for a file of this computer before it tries a sheet."""
    for name, value in options.items():
        if name in OPTIONS and OPTIONS[name].form is Form.FILE:
            text = str(value)
            is_path = re.search(r"[/\\\0#]|\.\w+$", text) or os.path.isfile(text)  # noqa: PTH113
            if is_path:
                raise InputError(f"{name}: {quoted(text)} is none of the files on the board.")
