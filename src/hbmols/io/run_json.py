"""The saved run: one JSON file that needs no other. docs/formats.md describes its fields."""

import dataclasses
import json
import math
from typing import Any, cast, get_args

import numpy as np

from hbmols import limits
from hbmols.errors import InputError, located
from hbmols.fields import Fields
from hbmols.io.json_text import parse_json
from hbmols.io.saved_notices import with_file_names
from hbmols.io.text import PathLike, decode, read_bytes
from hbmols.problems.integer_rows import joined_numbers
from hbmols.problems.kinds import problem_data, restore_problem
from hbmols.problems.spaces import Space
from hbmols.run import ALGORITHMS, GIVEN, Progress, Run, Settings, Stop, Tried

FORMAT = 3  # the newest
# All that a reader of format 1 accepts. It skips unknown fields, but takes any other value of these
# for damage, and so a run with such a value says format 2.
_FORMAT_1 = {
    "kind": ("flowshop", "qap", "custom"),
    "space": ("permutation", "binary", "integer", None),
    "stopped": ("time", "evaluations", "callback", "interrupt", "error", "exhausted"),
    "algorithm": ("auto", "hbmols", "ibmols-eps", "ibmols-hyp"),
}
# Likewise, the values that a reader of format 2 does not know.
_NEW_IN_FORMAT_3 = {"stopped": ("bound",), "space": ("real", "shares", "routes", "values")}
# Loading evaluates as many of the points again as this much work allows.
_CHECKED_CELLS = 2**22


def dump_run(run: Run, extra: dict[str, Any] | None = None, with_tried: bool = False) -> bytes:
    """The JSON of a run. `extra` adds fields at the top level, which loading ignores."""
    problem = problem_data(run.problem)
    # A field a line, the short ones first, so that the head of the file can be read by eye.
    fields = {
        "format": _oldest_format(run, problem),
        "version": run.version,
        "seconds": run.seconds,
        "evaluations": run.evaluations,
        "stopped": run.stopped,
        "settings": dataclasses.asdict(run.settings) | {"time": _finite(run.settings.time)},
        "notices": run.notices,
        **(extra or {}),
        "problem": problem,
        "least_violating": run.least_violating,
        "least_violation": _finite(run.least_violation),
        "history": [
            {key: value for key, value in vars(moment).items() if key != "solutions"}
            for moment in run.history
        ],
    }
    if run.tried and with_tried:
        fields["tried"] = _tried_data(run.tried)
    lines = [f"{_json(key)}: {_json(value)}" for key, value in fields.items()]
    solutions = "],\n[".join(_solution_rows(run.solutions))
    whole = run.objectives.dtype.kind in "iu"
    parts = [
        "{\n" + ",\n".join(lines),
        f',\n"front": {{\n"values": "{"integer" if whole else "float"}"',
        f',\n"objectives": {_json(run.objectives)}',
        ',\n"solutions": [\n',
        *(("[", solutions, "]") if len(run) else ()),
        "]}\n}\n",
    ]
    return "".join(parts).encode("ascii")


def _solution_rows(solutions: np.ndarray) -> list[str]:
    if solutions.dtype.kind == "f":
        return [_json(row)[1:-1] for row in solutions]
    return joined_numbers(solutions, ",")


def _oldest_format(run: Run, problem: dict[str, Any]) -> int:
    values = {
        "kind": problem["kind"],
        "space": problem.get("space", {}).get("kind"),
        "stopped": run.stopped,
        "algorithm": run.settings.algorithm,
    }
    parts = [("space", part["kind"]) for part in problem.get("space", {}).get("parts", ())]
    if "resources" in problem or any(
        value in _NEW_IN_FORMAT_3.get(field, ()) for field, value in (*values.items(), *parts)
    ):
        return 3
    return 1 if all(values[field] in known for field, known in _FORMAT_1.items()) else 2


def _finite(value: float | None) -> float | None:
    """JSON has no infinity, so null stands for it."""
    return value if value is not None and math.isfinite(value) else None


def _json(value: Any) -> str:
    return json.dumps(
        value, separators=(",", ":"), allow_nan=False, default=lambda array: array.tolist()
    )


def load_run(path: PathLike) -> Run:
    """The run in a file. Anything that is not a whole, valid run raises InputError."""
    text, _ = decode(read_bytes(path, limits.RUN_BYTES), str(path))
    return parse_run(text, str(path))


def parse_run(text: str, label: str) -> Run:
    """The run in the text of the file called `label`."""
    with located(label):
        document = parse_json(text) if text.lstrip().startswith(("{", "[")) else None
        if not isinstance(document, dict) or "format" not in document:
            raise InputError("this is not a saved run. `hbmols solve --out run.json` writes one.")
        data = Fields(document)
        if data.count("format") > FORMAT:
            raise InputError(
                f"the run is saved in format {data.count('format')}, which is newer than this "
                f"version of hbmols reads (format {FORMAT}). Upgrade hbmols to open it."
            )
        if data.count("format") < 1:
            raise data.error("format", f"must be from 1 to {FORMAT}")
        run = _restore(data)
        _check_objectives(run)
    return run


def _restore(data: Fields) -> Run:
    problem, front = restore_problem(data.child("problem")), data.child("front")
    problem.notices = with_file_names(problem.notices)
    space, columns = problem.space, len(problem.objectives)
    whole = front.text("values", ("integer", "float")) == "integer"
    objectives = front.array("objectives", None, columns, whole=whole)
    solutions = space.checked(
        front.array("solutions", len(objectives), space.size, whole=not space.is_real)
    )
    least_violating = least_violation = None
    if data.has("least_violating"):
        if len(objectives):
            raise data.error("least_violating", "must be null where there is a front")
        least_violating = space.checked(
            data.array("least_violating", space.size, whole=not space.is_real)
        )[0]
        known = data.has("least_violation")
        least_violation = data.amount("least_violation") if known else math.inf
    return Run(
        problem=problem,
        settings=_restore_settings(data.child("settings")),
        objectives=objectives,
        solutions=solutions,
        seconds=data.amount("seconds"),
        evaluations=_tally(data, "evaluations"),
        stopped=cast(Stop, data.text("stopped", get_args(Stop))),
        history=tuple(_restore_moment(item, columns, whole) for item in data.children("history")),
        notices=with_file_names(data.texts("notices")),
        least_violating=least_violating,
        least_violation=least_violation,
        version=data.text("version"),
        tried=_restore_tried(data.child("tried"), space, columns) if data.has("tried") else None,
    )


def _tried_data(tried: Tried) -> dict[str, Any]:
    """The field "tried". Null stands for a value that is not known, or an infinite violation."""
    outcomes = np.where(np.isfinite(tried.outcomes), tried.outcomes, None)  # type: ignore[call-overload]
    return {"width": outcomes.shape[1], "outcomes": outcomes, "solutions": tried.solutions}


def _restore_tried(data: Fields, space: Space, objectives: int) -> Tried:
    if not objectives < data.count("width") <= objectives + limits.OBJECTIVES:
        raise data.error("width", "does not fit the objectives")
    outcomes = data.array("outcomes", None, data.count("width"), gaps=True)
    solutions = space.checked(
        data.array("solutions", len(outcomes), space.size, whole=not space.is_real)
    )
    violations = outcomes[:, objectives]
    violations[np.isnan(violations)] = np.inf
    unknown = np.isnan(outcomes[:, :objectives]).any(axis=1)
    if (violations < 0).any() or (unknown & (violations == 0)).any():
        raise data.error("outcomes", "must give a violation, and every cost where that is 0")
    outcomes[unknown, :objectives] = np.nan
    return Tried(outcomes, solutions)


def _tally(data: Fields, key: str) -> int:
    if data.count(key) >= 2**63:
        raise data.error(key, "is too large")
    return data.count(key)


def _restore_settings(data: Fields) -> Settings:
    return Settings(
        algorithm=data.text("algorithm", (*ALGORITHMS, GIVEN)),
        time=data.amount("time") if data.has("time") else None,
        evaluations=data.count("evaluations") if data.has("evaluations") else None,
        seed=data.count("seed"),
        threads=data.count("threads"),
        population=data.count("population") if data.has("population") else None,
        margin=data.amount("margin") if data.has("margin") else None,
    )


def _restore_moment(data: Fields, columns: int, whole: bool) -> Progress:
    objectives = data.array("objectives", None, columns)
    # A user's function can give whole numbers at the end of a run, and others before.
    if whole and (objectives == np.rint(objectives).clip(-limits.VALUE, limits.VALUE)).all():
        objectives = objectives.astype(np.int64)
    counts = _tally(data, "evaluations"), _tally(data, "points")
    return Progress(data.amount("seconds"), *counts, objectives)


def _check_objectives(run: Run) -> None:
    """Refuse a front that is not of its problem, as after an edit of the file."""
    if not run.problem.self_contained or not len(run):
        return
    count = min(len(run), 2 + _CHECKED_CELLS // run.problem.paper_cells())
    points = np.linspace(0, len(run) - 1, count).astype(np.int64)
    actual = run.problem.evaluate(run.solutions[points])
    wrong = ~np.isclose(run.objectives[points], actual, rtol=1e-12, atol=0).all(axis=1)
    if wrong.any():
        raise InputError(
            f"the objectives of point {points[np.argmax(wrong)] + 1} are not those of its "
            "solution. The file was changed after it was saved."
        )
