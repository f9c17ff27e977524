"""From what users name (built-in instances, files, DataFrames) to one problem."""

import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack, cast

from hbmols import limits
from hbmols.errors import InputError, located, tell
from hbmols.io import builtin, qap_files
from hbmols.io.instances import Instance, read_instance
from hbmols.io.qap_files import QapFile
from hbmols.io.table.cells.detect import is_bare_matrix, is_table
from hbmols.io.table.columns.chosen import with_answer
from hbmols.io.table.options import (
    OPTIONS,
    TableOptions,
    checked,
    given_names,
    spelling_out_options,
)
from hbmols.io.table.reading import Reading
from hbmols.io.text import PathLike, Upload, decode, read_bytes
from hbmols.messages import ending, setting
from hbmols.problems.base import BaseProblem
from hbmols.problems.shop.flow.model import FlowShop
from hbmols.problems.shop.general.model import JobShop

if TYPE_CHECKING:
    from hbmols.io.table.reader import Book

_NUMBERED = re.compile(r"(.+)#([0-9]{1,9})", re.DOTALL)


@spelling_out_options
def read(
    *sources: Any, objectives: str | Iterable[str] | None = None, **options: Unpack[TableOptions]
) -> BaseProblem:
    """The flow shop or QAP in one or more sources.

    Several flow shops share one order, and several QAPLIB files make one multi-objective QAP.
    The arguments after `objectives` are for a planner's table.

    Args:
        sources: Each is a built-in name ("ta051", "50_20_01"), a file, or a pandas DataFrame.
            "FILE#2" is the second instance in a file.
        objectives: Their names. "makespan:2" is the makespan of the second source, and "flow:2"
            the second flow of a QAP.
        {options}

    Example:
        >>> read("ta001", "ta002", objectives="makespan,makespan:2")
        <FlowShop ta001 + ta002: 20 jobs on 5 machines; makespan, makespan:2>
    """
    for name in options:
        if name not in OPTIONS:
            raise TypeError(f"read() got an unexpected keyword argument {name!r}")
    if len(sources) == 1 and isinstance(sources[0], list | tuple):
        sources = tuple(sources[0])
    reading = read_sources(sources, objectives, options)
    problem = reading.problem()
    keep_recipe(options, reading)
    for notice in problem.notices:
        tell(notice)
    return problem


def keep_recipe(options: TableOptions, reading: Reading) -> None:
    """Write the options of a reading that has left nothing open into their recipe, if any."""
    if options.get("recipe") is not None and reading.draft and not reading.questions:
        from hbmols.io.recipe import Recipe

        recipe = Recipe(options["recipe"])
        reading.draft.notices += tuple(recipe.keep(options, reading))


def read_sources(
    sources: Sequence[Any], objectives: str | Iterable[str] | None, options: TableOptions
) -> Reading:
    """What `read` finds, as data. A source can also be bytes, or an `Upload`.

    A question is noted, and the sheets are read again with its first choice, to find the next.
    """
    if isinstance(objectives, Iterable) and not isinstance(objectives, str):
        objectives = list(objectives)
    reading, loaded = Reading(), dict[int, "Book"]()
    while reading.draft is None:
        try:
            options = checked(options)
            reading.draft = _problem(sources, loaded, objectives, options, reading)
        except InputError as error:
            if not error.questions or error.questions[0] in reading.questions:
                reading.error = None if reading.questions else error
                break
            reading.questions += error.questions
            options = with_answer(options, error.questions[0].choices[0].options)
    return reading


def _problem(
    sources: Sequence[Any],
    loaded: dict[int, "Book"],
    objectives: str | Iterable[str] | None,
    options: TableOptions,
    reading: Reading,
) -> BaseProblem:
    """The tables among the sources are `loaded` once, and kept for the next reading."""
    limits.check_count("sources", len(sources), limits.OBJECTIVES)
    # A table's notices depend on the objectives, but with several shops only the join knows them.
    own = objectives if len(sources) == 1 else None
    numbers = range(1, len(sources) + 1) if len(sources) > 1 else [None]
    pairs = enumerate(zip(sources, numbers, strict=True))
    opened = [
        loaded.get(at) or _open(source, number, options, own) for at, (source, number) in pairs
    ]
    if all(isinstance(one, Instance) for one in opened):
        return _join(cast(list[Instance], opened), objectives)
    from hbmols.io.recipe import Recipe
    from hbmols.io.table.findings import Findings  # slow to import, and only tables need these
    from hbmols.io.table.reader import Book, as_shops, read_table

    loaded |= {at: one for at, one in enumerate(opened) if isinstance(one, Book)}
    notices: list[str] = []
    if options["recipe"] is not None:
        sheets = [sheet for book in loaded.values() for sheet in book.sheets]
        options, notices = Recipe(options["recipe"]).applied(options, sheets)
    if len(loaded) == len(opened):
        opened = [*as_shops(list(loaded.values()), options)]
    found, own = Findings(), objectives if len(opened) == 1 else None
    try:
        parts = [
            read_table(one, options, own, found) if isinstance(one, Book) else one for one in opened
        ]
    finally:
        reading.tables, reading.shown = found.tables(), found.shown
    problem = _join(parts, objectives)
    problem.notices += tuple(notices)
    return problem


def file_of(source: PathLike) -> tuple[Path, int | None]:
    """The file that a source names, and the number after its "#" if it has one."""
    numbered = _NUMBERED.fullmatch(os.fspath(source))
    if numbered and not os.path.lexists(source):
        return Path(numbered[1]), int(numbered[2])
    return Path(source), None


def _open(
    source: Any, place: int | None, options: TableOptions, objectives: str | Iterable[str] | None
) -> "Instance | Book":
    """A benchmark's instance, or a table's sheets. `place` is that among several sources."""

    def table(content: Any, label: str, name: str) -> "Book":
        from hbmols.io.table.cells.load import load_sheets
        from hbmols.io.table.reader import Book

        return Book(load_sheets(content, label), label, name)

    if hasattr(source, "columns"):
        return table(source, f"DataFrame {place}" if place else "the DataFrame", "table")
    source = (
        Upload(f"file {place}" if place else "the file", source)
        if isinstance(source, bytes)
        else source
    )
    if not isinstance(source, str | os.PathLike | Upload):
        raise InputError(
            f"a source is a built-in name, a path or a DataFrame, not {type(source).__name__}. "
            "For arrays, use FlowShop or QAP."
        )
    if isinstance(source, str) and builtin.is_builtin(source):
        _refuse_table_options(source, options)
        shop = builtin.generate(source)
        if Path(source).is_file():
            shop.notices += (f"{source} is the built-in instance. For the file, type ./{source}.",)
        return shop
    path, number = (Path(source.name), None) if isinstance(source, Upload) else file_of(source)
    if path.name == path.stem == source and not os.path.lexists(path):
        raise InputError(
            f"{source}: there is no such file. Built-in names look like ta051 or 50_20_01."
        )
    data = source.data if isinstance(source, Upload) else read_bytes(path)
    layout = options["layout"]
    if layout is None and is_table(path, data):
        if number is not None:
            cure = "Choose a sheet with " + ending(sheet=None)
            raise InputError(f"{source}: a table has no #{number}. " + cure)
        return table(Upload(str(path), data), str(path), path.name)
    text, _ = decode(data, str(path))  # only comments could be affected by a wrong code page
    name = path.name if number is None else f"{path.name}#{number}"
    try:
        instance = read_instance(text, str(path), name, number, layout, objectives)
    except InputError as error:
        if layout is not None or error.questions or not is_bare_matrix(text):
            raise
        raise InputError(
            error.message
            + " If it is a bare matrix with a row for each job, add a first row of names, "
            'such as "M1, M2, M3", and put commas or tabs between the cells.'
        ) from None
    _refuse_table_options(path, {**options, "layout": None})
    return instance


def _refuse_table_options(source: PathLike, options: TableOptions) -> None:
    if names := given_names(options):
        flag = setting(**{names[0]: None})
        meant = "a benchmark file" if names[0] == "layout" else "a planner's table"
        raise InputError(f"{source}: " + flag + f" is for {meant}, and this is none.")


def _join(parts: list[Instance], objectives: str | Iterable[str] | None) -> BaseProblem:
    for part in parts:
        if isinstance(part, JobShop):
            if len(parts) > 1:
                raise InputError(f"{part.name} is a general shop, and must be the only source.")
            return part
    shops = [part for part in parts if isinstance(part, FlowShop)]
    files = [part for part in parts if isinstance(part, QapFile)]
    if shops and files:
        raise InputError(
            f"{shops[0].name} is a flow shop and {files[0].name} is a QAP. "
            "The sources of one problem must be of one kind."
        )
    if files:
        return qap_files.join(files, objectives)
    if len(shops) == 1 and objectives is None:
        return shops[0]
    with located(" + ".join(shop.name for shop in shops)):
        return FlowShop.join(shops, objectives)
