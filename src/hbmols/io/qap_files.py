"""QAPLIB and mQAP files, and how several of them make one problem."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from hbmols import limits
from hbmols.errors import InputError, located, quoted, suggest
from hbmols.io.scanner import Scanner
from hbmols.problems.base import objective_names
from hbmols.problems.numbers import Floats
from hbmols.problems.qap.model import QAP

MQAP_HEADER = re.compile(
    r"facilities\s*[:=]\s*(\S+)\s+objectives\s*[:=]\s*(\S+)",
    re.IGNORECASE,
)


@dataclass(eq=False)
class QapFile:
    """The matrices of one file."""

    name: str
    matrices: Floats
    # The matrices that may be the distances, the usual one first. QAPLIB does not say which is.
    distance_places: tuple[int, ...]
    notices: tuple[str, ...] = ()

    def place_of(self, distance: Floats) -> int | None:
        """Which of the matrices these distances are."""
        places = self.distance_places
        return next((k for k in places if np.array_equal(self.matrices[k], distance)), None)


def read_qaplib(scanner: Scanner, name: str) -> QapFile:
    """The size, and two matrices."""
    size = scanner.size(scanner.line, "facilities", limits.FACILITIES)
    scanner.advance()
    return QapFile(name, _matrices(scanner, 2, size), (1, 0))


def read_mqap(scanner: Scanner, name: str) -> QapFile:
    """The layout of Knowles and Corne: a header line, the distances, and then each flow."""
    header = MQAP_HEADER.match(scanner.line)
    assert header is not None
    size = scanner.size(header[1], "facilities", limits.FACILITIES)
    flows = scanner.size(header[2], "objectives", limits.OBJECTIVES)
    scanner.advance()
    return QapFile(name, _matrices(scanner, flows + 1, size), (0,))


def _matrices(scanner: Scanner, count: int, size: int) -> Floats:
    what = f"{count} matrices of size {size}"
    block = scanner.exactly(count * size**2, what)
    scanner.check_ended(what)
    return block.values.reshape(count, size, size)


def join(files: Sequence[QapFile], objectives: str | Iterable[str] | None) -> QAP:
    """One QAP with the distances that the files share, and every other matrix as a flow."""
    first = files[0]
    for other in files[1:]:
        if other.matrices.shape[1] != first.matrices.shape[1]:
            raise InputError(
                f"{other.name} has {other.matrices.shape[1]} facilities, and {first.name} has "
                f"{first.matrices.shape[1]}. Files that make one QAP need the same size."
            )
    notices = [notice for file in files for notice in file.notices]
    candidates = [first.matrices[place] for place in first.distance_places]
    shared = [d for d in candidates if all(file.place_of(d) is not None for file in files)]
    distance = (shared or candidates)[0]
    if not shared:
        which = "second" if first.distance_places[0] else "first"
        notices.append(
            f"The files have no matrix in common, so the distances are the {which} matrix of "
            f"{first.name}, and the other files give only their flows."
        )
    flows = []
    for file in files:
        place = file.place_of(distance) if shared else file.distance_places[0]
        flows += [matrix for k, matrix in enumerate(file.matrices) if k != place]
    name = " + ".join(file.name for file in files)
    with located(name):
        chosen = _choose(flows, objectives)
        problem = QAP(distance, np.array(list(chosen.values())), objectives=list(chosen), name=name)
    problem.notices = (*notices, *problem.notices)
    return problem


def _choose(flows: list[Floats], objectives: str | Iterable[str] | None) -> dict[str, Floats]:
    named = {f"flow:{k + 1}" if k else "flow": flow for k, flow in enumerate(flows)}
    if objectives is None:
        return named
    names = [re.sub(r"\s|:\s*1$", "", name.lower()) for name in objective_names(objectives)]
    for name in names:
        if name not in named:
            raise InputError(
                f"{quoted(name)} is not an objective of this QAP. {suggest(name, named)}"
            )
    return {name: named[name] for name in objective_names(names)}
