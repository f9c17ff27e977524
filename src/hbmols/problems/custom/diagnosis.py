"""Says why a function does not compile: the line, and the smallest change that would let it."""

import linecache
import numbers
import re
import sysconfig
from collections.abc import Mapping
from pathlib import Path, PurePath
from typing import Any

_NOT_THE_USERS = (str(Path(__file__).parents[2]), sysconfig.get_path("stdlib"), "<string>")
_LOOP = "Write that step as a loop over NumPy arrays."
# A pattern in Numba's message or in the line of code, and its cure. The first that fits is given.
_CURES = (
    ("returns a dict", "Return a tuple in the order of the objectives."),
    ("yield in a closure|generator", "Put the generator in square brackets, as in sum([...])."),
    ("returns None|(?i:optional)", "Return NaN for each objective in place of None."),
    (
        "Can't unify return type",
        "Let every return give the same types, such as (float(a), float(b)).",
    ),
    ("Cannot unify", "Give that variable one type throughout, such as 0.0 in place of 0."),
    (
        "readonly array|Cannot resolve setattr|STORE_GLOBAL|STORE_DEREF",
        "Change nothing outside the function: work on a copy, and drop counters and logs.",
    ),
    (
        "more than one non-scalar|Multi-dimensional indices",
        "Index with one array at a time, or loop over the places: total += table[a[i], b[i]].",
    ),
    (
        r"\.(?:min|max|mean|std|var|prod|cumsum|any|all)\((?:[^()]*axis|-?\d)",
        "Numba takes an axis only in sum, argmin and argmax. Loop over that axis.",
    ),
    (
        r"\bsleep\(|\bsubprocess\b|\bopen\(|\brequests\.",
        "A function that waits cannot compile; pass executor= to run several calls at once.",
    ),
    (
        r"(?:def|lambda) [^:\n]*[(, ]\*\*[A-Za-z]|CALL_FUNCTION_EX|DICT_MERGE",
        "Give each parameter its own name, without **.",
    ),
    ("IMPORT_NAME", "Move the import out of the function."),
    ("Exception matching|exception object", "Catch with a bare `except Exception:`."),
    (r"\b(?:Series|DataFrame)\(", "Work on NumPy arrays, and return a tuple."),
)


class NotCompiled(Exception):
    """Says why."""


def refuse_outside_value(name: str, value: Any, file: str, line: int) -> None:
    """Raise NotCompiled for data that Numba cannot read from outside a function."""
    if hasattr(value, "iloc") and not isinstance(value, type):
        column = '["column"]' if value.ndim == 2 else ""
        cure = f"Take its numbers out before the function, with {name}{column}.to_numpy()."
    elif isinstance(value, list | set | range | Mapping):
        items = value.values() if isinstance(value, Mapping) else value
        first = next(iter(items), None)
        if isinstance(value, range):
            cure = "Write the range inside the function."
        elif first is None or re.search(
            rf"{name}\.(append|add)\(|{name}\[.*\] *\+?= ", linecache.getline(file, line)
        ):
            cure = "If it is a log or a cache, leave it out."
        elif isinstance(first, Mapping) or not (
            isinstance(first, numbers.Number) or hasattr(first, "__len__")
        ):
            cure = "Make a NumPy array of each of its fields before the function."
        elif isinstance(value, list):
            cure = f"Make it an array before the function: {name} = np.array({name})."
        else:
            cure = "Put its numbers in a NumPy array before the function, and index by number."
    elif hasattr(value, "predict") and not isinstance(value, type):
        cure = (
            "A trained model cannot compile; pass batch=True, so that it scores many rows a call."
        )
    else:
        return
    raise NotCompiled(
        f"{_place(file, line)} reads '{name}', a {type(value).__name__}, from outside. {cure}"
    )


def reason(error: Exception, file: str, line: int) -> str:
    """From Numba's long message. The file and the line serve where it names none."""
    if isinstance(error, NotCompiled):
        return str(error)
    text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    places = re.findall(r'File "([^"]+)", line (\d+)|(?:Raised from|at) (\S+) \((\d+)\)', text)
    for found in places:
        path, number = filter(None, found)
        library = "site-packages" in path and PurePath(path).parent != PurePath(file).parent
        if (
            not library
            and not str(Path(path).resolve()).startswith(_NOT_THE_USERS)
            and path != "<string>"
        ):
            file, line = path, int(number)
            break
    lines = [
        part.strip() for part in text.splitlines() if part.strip() and "Failed in " not in part
    ]
    gist = " ".join(lines[:2] if lines and lines[0].endswith(":") else lines[:1])
    gist = re.sub(r" (?:from|at) (?:'[^']*'|0x\w+)|\. Raised from.*", "", gist)
    evidence = f"{text}\n{linecache.getline(file, line)}"
    for pattern, cure in _CURES:
        if re.search(pattern, evidence):
            return f"Numba cannot compile {_place(file, line)}. {cure}"
    return (
        f"Numba cannot compile {_place(file, line)}: "
        f"{gist[:200].rstrip('.') or type(error).__name__}. {_LOOP}"
    )


def _place(file: str, line: int) -> str:
    """Without the folders, since a notice is saved with the run."""
    code = linecache.getline(file, line).strip()
    shown = f" (`{code:.80}{'...' * (len(code) > 80)}`)" if code else ""
    return f"line {line} of {PurePath(file).name}{shown}"
