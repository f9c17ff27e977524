"""Benchmark files, told apart by their content."""

import copy
import re
from collections.abc import Iterable, Iterator
from typing import TypeVar

from hbmols.errors import InputError, ask, located, quoted
from hbmols.io import flowshop_files, qap_files
from hbmols.io.jobshop_files import BETWEEN, LAYOUTS, Routes, likely_layout
from hbmols.io.qap_files import QapFile
from hbmols.io.scanner import NUMBER, Scanner
from hbmols.io.table.options import answers
from hbmols.messages import ending
from hbmols.problems.shop.flow.model import FlowShop
from hbmols.problems.shop.general.model import JobShop

Instance = FlowShop | JobShop | QapFile
Found = TypeVar("Found")

_SIZES = re.compile(r"[0-9]++\s++[0-9]++(?:\s++[0-9.,]++){0,4}$")
_INSTANCE = re.compile(r"instance\s+\S+$|nb\.?\s+of\s+jobs", re.IGNORECASE)
_DESCRIPTION_LINES = 20
# Only a file as short as this fits two layouts by chance.
_AMBIGUOUS_CHARACTERS = 2_000


def read_instance(
    text: str,
    label: str,
    name: str,
    number: int | None,
    layout: str | None = None,
    objectives: str | Iterable[str] | None = None,
) -> Instance:
    """The instance of that 1-based number in a file. `label` is the file, `name` the problem.

    `objectives` are for a general shop. Other instances get theirs when they are joined.
    """
    scanner, more = Scanner(text, label), False
    found: Instance | Routes
    if layout is None and flowshop_files.TAILLARD_HEADER.match(scanner.line):
        found = _one_of_several(flowshop_files.read_taillard(scanner, name), label, number)
        more = bool(scanner.line)
    elif starts := _starts_of_instances(scanner):
        found = _general_shop(_one_of_several(iter(starts), label, number), layout, alone=False)
        more = len(starts) > 1
    else:
        found = _only_instance(scanner, name, layout, len(text) < _AMBIGUOUS_CHARACTERS)
        if number not in (None, 1):
            raise InputError(f"{label}: there is no instance #{number}. The file holds only one.")
    if isinstance(found, Routes):
        with located(label):
            is_line = layout is None and found.is_line
            found = found.flow_shop(name) if is_line else found.job_shop(name, objectives)
    if more and number is None:
        found.notices += (
            f"{name} holds several instances, and the first was read. The second is {name}#2.",
        )
    return found


def _one_of_several(instances: Iterator[Found], label: str, number: int | None) -> Found:
    count = 0
    for count, instance in enumerate(instances, 1):
        if count == (1 if number is None else number):
            return instance
    raise InputError(f"{label}: there is no instance #{number}. The file holds {count}.")


def _starts_of_instances(scanner: Scanner) -> list[Scanner]:
    """The sizes under each heading of the OR-Library or of Taillard's job shops."""
    scanner, starts = copy.copy(scanner), []
    if scanner.line[:1].isdigit() or qap_files.MQAP_HEADER.match(scanner.line):
        return []
    while scanner.line:
        heading = _INSTANCE.match(scanner.line)
        scanner.advance()
        if heading and _pass_description(scanner):
            starts.append(copy.copy(scanner))
    return starts


def _pass_description(scanner: Scanner) -> bool:
    """Go on to the first line of numbers. Returns whether that holds sizes."""
    for _ in range(_DESCRIPTION_LINES):
        if _INSTANCE.match(scanner.line) or all(map(NUMBER.fullmatch, scanner.line.split()[:2])):
            break
        scanner.advance()
    return bool(_SIZES.match(scanner.line))


def _only_instance(
    scanner: Scanner, name: str, layout: str | None, short: bool
) -> Instance | Routes:
    if not scanner.line:
        raise InputError(f"{scanner.label}: the file is empty.")
    described = copy.copy(scanner)
    if not _pass_description(described):
        described = scanner
    if layout is not None:
        return _general_shop(described, layout)
    try:
        instance = _flow_shop_or_qap(copy.copy(scanner), name)
    except InputError as error:
        return _general_shop(described, None, otherwise=error)
    for other in _readings(scanner, alone=True)[0] if short else ():
        if other != "jobshop":  # a flow shop in pairs is always a job shop too
            instance.notices += (
                f"{name} was read as a flow shop, and could also be {LAYOUTS[other][0]}. "
                "For that, add " + ending(layout=other),
            )
    return instance


def _general_shop(
    scanner: Scanner, layout: str | None, alone: bool = True, otherwise: InputError | None = None
) -> Routes:
    """The shop in the one layout that fits. `otherwise` is the error if it is like none."""
    if layout is not None:
        return _read_as(layout, scanner, alone, chosen=True)
    readings, errors = _readings(scanner, alone)
    if len(readings) == 1:
        return next(iter(readings.values()))
    if readings:
        kinds = " or ".join(LAYOUTS[layout][0] for layout in readings)
        raise ask(scanner.label, f"the numbers could be {kinds}.", answers("layout", *readings))
    likely = likely_layout(scanner)
    if likely is None and otherwise is not None:
        raise otherwise
    raise errors[likely or "jobshop"]


def _readings(scanner: Scanner, alone: bool) -> tuple[dict[str, Routes], dict[str, InputError]]:
    """The shop in each layout that fits, and the error of each other."""
    readings, errors = {}, {}
    for layout in LAYOUTS:
        try:
            readings[layout] = _read_as(layout, scanner, alone)
        except InputError as error:
            errors[layout] = error
    return readings, errors


def _read_as(layout: str, scanner: Scanner, alone: bool, chosen: bool = False) -> Routes:
    scanner, (kind, reader) = copy.copy(scanner), LAYOUTS[layout]
    try:
        routes = reader(scanner, chosen)
        while alone and BETWEEN.match(scanner.line):
            scanner.advance()
        if alone or not BETWEEN.match(scanner.line):
            scanner.check_ended(f"{len(routes.steps)} jobs")
    except InputError as error:
        raise InputError(error.message + f" The file was taken for {kind}.") from None
    return routes


def _flow_shop_or_qap(scanner: Scanner, name: str) -> FlowShop | QapFile:
    if qap_files.MQAP_HEADER.match(scanner.line):
        return qap_files.read_mqap(scanner, name)
    lines = scanner.ahead(4)
    if scanner.line.startswith("{"):
        raise InputError(
            f"{scanner.label}: this is JSON, not an instance. Show a saved run with "
            "`hbmols report`, or go on from it with " + ending(initial=None)
        )
    if len(lines[0]) > 5 or not all(map(NUMBER.fullmatch, lines[0])):
        raise scanner.error(
            f"{quoted(scanner.line)} starts no known layout. An instance starts with its sizes, "
            'such as "20 5". A table needs a header, and commas, semicolons or tabs between cells.'
        )
    if len(lines[0]) > 1:
        return flowshop_files.read_sized(scanner, name)
    # A QAP can have a number a line too. Its second is then a diagonal entry, which is nearly
    # always 0; otherwise the jobs' indices are wrong and the file is refused.
    if [len(words) for words in lines] == [1, 1, 1, 1] and lines[1] != ["0"]:
        return flowshop_files.read_liefooghe(scanner, name)
    return qap_files.read_qaplib(scanner, name)
