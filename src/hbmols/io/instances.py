"""Benchmark files, told apart by their content."""

from hbmols.errors import InputError, quoted
from hbmols.io import flowshop_files, qap_files
from hbmols.io.qap_files import QapFile
from hbmols.io.scanner import NUMBER, Scanner
from hbmols.problems.flowshop.model import FlowShop


def read_instance(text: str, label: str, name: str, number: int | None) -> FlowShop | QapFile:
    """The instance of that 1-based number in a file. `label` is the file, `name` the problem."""
    scanner = Scanner(text, label)
    if flowshop_files.TAILLARD_HEADER.match(scanner.line):
        return _one_of_several(scanner, name, number)
    instance = _only_instance(scanner, name)
    if number not in (None, 1):
        raise InputError(f"{label}: there is no instance #{number}. The file holds only one.")
    return instance


def _one_of_several(scanner: Scanner, name: str, number: int | None) -> FlowShop:
    count = 0
    for count, shop in enumerate(flowshop_files.read_taillard(scanner, name), 1):
        if count == (1 if number is None else number):
            if number is None and scanner.line:
                shop.notices += (
                    f"{name} holds several instances, and the first was read. "
                    f"The second is {name}#2.",
                )
            return shop
    raise InputError(f"{scanner.label}: there is no instance #{number}. The file holds {count}.")


def _only_instance(scanner: Scanner, name: str) -> FlowShop | QapFile:
    if qap_files.MQAP_HEADER.match(scanner.line):
        return qap_files.read_mqap(scanner, name)
    lines = scanner.ahead(4)
    if not lines:
        raise InputError(f"{scanner.label}: the file is empty.")
    if scanner.line.startswith("{"):
        raise InputError(
            f"{scanner.label}: this is JSON, not an instance. Show a saved run with "
            "`hbmols report`, or go on from it with --initial."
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
