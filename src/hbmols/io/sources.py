"""From what users name (built-in instances, files, DataFrames) to one problem."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Unpack

from hbmols import limits
from hbmols.errors import InputError, located, tell
from hbmols.io import builtin, qap_files
from hbmols.io.instances import Instance, read_instance
from hbmols.io.qap_files import QapFile
from hbmols.io.table.cells.detect import is_bare_matrix, is_table
from hbmols.io.table.options import (
    OPTIONS,
    TableOptions,
    checked,
    flag_of,
    given_names,
    spelling_out_options,
)
from hbmols.io.text import PathLike, decode, read_bytes
from hbmols.problems.base import BaseProblem
from hbmols.problems.shop.flow.model import FlowShop
from hbmols.problems.shop.general.model import JobShop

_NUMBERED = re.compile(r"(.+)#([0-9]{1,9})", re.DOTALL)


@spelling_out_options
def read(
    *sources: Any,
    objectives: str | Iterable[str] | None = None,
    **options: Unpack[TableOptions],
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
    limits.check_count("sources", len(sources), limits.OBJECTIVES)
    if isinstance(objectives, Iterable) and not isinstance(objectives, str):
        objectives = list(objectives)
    # A table's notices depend on the objectives, but with several sources only the join knows them.
    own_objectives = objectives if len(sources) == 1 else None
    problem = _join([_read_one(source, options, own_objectives) for source in sources], objectives)
    for notice in problem.notices:
        tell(notice)
    return problem


def file_of(source: PathLike) -> tuple[Path, int | None]:
    """The file that a source names, and the number after its "#" if it has one."""
    numbered = _NUMBERED.fullmatch(os.fspath(source))
    if numbered and not os.path.lexists(source):
        return Path(numbered[1]), int(numbered[2])
    return Path(source), None


def input_file(name: PathLike) -> Path:
    """The file that is read for FILE, FILE#2 or FILE#SHEET."""
    path, mark, _ = os.fspath(name).rpartition("#")
    return Path(path if mark and path and not os.path.lexists(name) else name)


def _read_one(
    source: Any, options: TableOptions, objectives: str | Iterable[str] | None
) -> Instance:
    if hasattr(source, "columns"):
        return _read_table(source, options, objectives)
    if not isinstance(source, str | os.PathLike):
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
    path, number = file_of(source)
    if not os.path.lexists(path) and path.name == path.stem == source:
        raise InputError(
            f"{source}: there is no such file. Built-in names look like ta051 or 50_20_01."
        )
    data = read_bytes(path)
    layout = checked(options)["layout"]
    if layout is None and is_table(path, data):
        if number is not None:
            raise InputError(f"{source}: a table has no #{number}. Choose a sheet with --sheet.")
        return _read_table(path, options, objectives)
    text, _ = decode(data, str(path))  # only comments could be affected by a wrong code page
    name = path.name if number is None else f"{path.name}#{number}"
    try:
        instance = read_instance(text, str(path), name, number, layout, objectives)
    except InputError as error:
        if layout is not None or not is_bare_matrix(text):
            raise
        raise InputError(
            f"{error} If it is a bare matrix with a row for each job, add a first row of names, "
            'such as "M1, M2, M3", and put commas or tabs between the cells.'
        ) from None
    _refuse_table_options(source, {**options, "layout": None})
    return instance


def _read_table(
    source: Any, options: TableOptions, objectives: str | Iterable[str] | None
) -> FlowShop | JobShop:
    from hbmols.io.table.reader import read_table  # slow to import, and only tables need it

    return read_table(source, options, objectives)


def _refuse_table_options(source: PathLike, options: TableOptions) -> None:
    if names := given_names(options):
        flag = flag_of(names[0])
        meant = "a benchmark file" if names[0] == "layout" else "a planner's table"
        raise InputError(f"{source}: {flag} is for {meant}, and this is none.")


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
