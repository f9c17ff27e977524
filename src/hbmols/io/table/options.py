"""What the user can say about how a table is to be read.

Each option is one entry of `TableOptions`. The signature and the help of `read`, the flags of the
commands and the keys of a study file are made from it. `--help` imports this, so it stays light.
"""

import inspect
import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from enum import Enum, auto
from typing import Annotated, Any, TypedDict, TypeVar, cast, get_type_hints

from hbmols.errors import InputError, suggest
from hbmols.messages import Answer, Message, setting

ROLES = (
    *("job", "step", "machine", "time", "time-per-piece", "quantity", "setup", "wait", "after"),
    *("status", "remaining", "due", "release", "weight", "priority", "family", "base-quantity"),
    *("operator", "skill", "people", "setter", "tool", "size", "transfer-quantity"),
    *("fixed-start", "locked", "holds", "count", "ignore"),
)
OF_MACHINES = ("holds", "count")  # the roles that are given in the table of machines

# The groups of `--help`.
CALENDAR, MACHINES = "Shifts and dates", "Machines, people and tools"
IN_FORCE, READING = "The plan in force", "If the input is read wrongly"

Function = TypeVar("Function", bound=Callable[..., Any])


class Form(Enum):
    """How a value is typed in a command and in a study file."""

    TEXT = auto()
    DATE = auto()  # text, or a date of TOML
    LENGTH = auto()  # text, or a number of TOML
    NAMES = auto()  # text with commas, or a list of TOML
    REPEATED = auto()  # a flag that is given again, or a list of TOML
    SWITCH = auto()  # a flag without a value, or true or false
    FILE = auto()  # an input, or else a sheet: never overwritten, and relative to a study file


@dataclass(frozen=True)
class Option:
    """How an option is offered."""

    metavar: str | None
    help: str
    form: Form = Form.TEXT
    choices: tuple[str, ...] = ()
    python_help: str | None = None  # where `read` takes more than a command can
    group: str = READING

    @property
    def for_python(self) -> str:
        return self.python_help or self.help + " Or a DataFrame." * (self.form is Form.FILE)


class TableOptions(TypedDict, total=False):
    """The options for a planner's table, as given. None is the same as leaving one out."""

    resources: Annotated[
        Any,
        Option(
            "FILE",
            "The machines with their groups, counts and own shifts: a file, or a sheet.",
            Form.FILE,
            group=MACHINES,
        ),
    ]
    people: Annotated[
        Any,
        Option(
            "FILE",
            "The workers and crews, with Name, Count, Shifts and Skills: a file, or a sheet.",
            Form.FILE,
            group=MACHINES,
        ),
    ]
    tools: Annotated[
        Any,
        Option(
            "FILE", "The tools, with Tool and Count: a file, or a sheet.", Form.FILE, group=MACHINES
        ),
    ]
    shifts: Annotated[
        str | None,
        Option(
            "TEXT",
            'When machines and people without shifts of their own work, such as "Mon-Fri '
            '06:00-22:00; Sat 06:00-14:00". It needs a start and a unit.',
            group=CALENDAR,
        ),
    ]
    closed: Annotated[
        Any,
        Option(
            "FILE",
            "Holidays, maintenance and absences, with From, To and Machine: a file, or a sheet.",
            Form.FILE,
            group=CALENDAR,
        ),
    ]
    changeovers: Annotated[
        Any,
        Option(
            "FILE",
            "The changeover times between families: a file, or a sheet.",
            Form.FILE,
            python_help="The changeover times: a file, a sheet of the same workbook, a DataFrame, "
            "or a dict `{from: {to: time}}`.",
            group=MACHINES,
        ),
    ]
    overtaking: Annotated[
        bool | None,
        Option(
            None,
            "With a column for each machine: let each machine have its own order, and a job pass "
            "by a machine whose cell is empty.",
            Form.SWITCH,
            group=MACHINES,
        ),
    ]
    current: Annotated[
        Any,
        Option(
            "FILE",
            "The plan that the shop works to: its operations (.csv), its workbook, or a saved run "
            "(.json). The search starts from it, and counts the changes.",
            Form.FILE,
            python_help="The plan that the shop works to: a file with its operations or a saved "
            "run, or what `JobShop` takes as `current`.",
            group=IN_FORCE,
        ),
    ]
    freeze: Annotated[
        str | float | timedelta | None,
        Option(
            "TIME",
            "Keep the steps that the plan in force starts within this time, such as 4h.",
            Form.LENGTH,
            group=IN_FORCE,
        ),
    ]
    as_planned: Annotated[
        bool | None,
        Option(
            None,
            "What the plan in force ends before the start is done, and what spans it is running. "
            "A status in the table wins.",
            Form.SWITCH,
            group=IN_FORCE,
        ),
    ]
    per_piece: Annotated[
        bool | None,
        Option(
            None,
            "The times are for one piece: multiply them by the quantity. The opposite is "
            "--no-per-piece.",
            Form.SWITCH,
            python_help="Whether the times are for one piece, and not for the whole quantity.",
        ),
    ]
    start: Annotated[
        str | date | None,
        Option(
            "DATE", 'When the plan begins, such as "2027-03-01 06:00".', Form.DATE, group=CALENDAR
        ),
    ]
    unit: Annotated[
        str | None,
        Option(
            "UNIT", "What the table's times count: seconds, minutes, hours or days.", group=CALENDAR
        ),
    ]
    sheet: Annotated[
        str | int | None,
        Option(
            "NAME",
            "The sheet with the jobs, by name or number.",
            python_help="The sheet that holds the jobs, by name or by number from 1.",
        ),
    ]
    machines: Annotated[
        str | Sequence[str] | None,
        Option("A,B", "The machines' columns, in routing order.", Form.NAMES),
    ]
    columns: Annotated[
        str | Sequence[str] | Mapping[str, str | Sequence[str] | None] | None,
        Option(
            "ROLE=NAME",
            f'Give a column its role, such as "due=Ship by": {", ".join(ROLES[:-1])} or '
            f"{ROLES[-1]}. Repeat it for several.",
            Form.REPEATED,
            python_help='Which column has which role, such as `{"due": "Ship by"}`. The roles are '
            f"{', '.join(ROLES)}.",
        ),
    ]
    dates: Annotated[
        str | None,
        Option(
            "ORDER",
            "day-first or month-first, for dates such as 03/04/2026.",
            choices=("day-first", "month-first"),
        ),
    ]
    priority: Annotated[
        str | None,
        Option(
            "ORDER",
            "1-first or highest-first: which priority is most urgent.",
            choices=("1-first", "highest-first"),
            python_help='"1-first" if priority 1 is the most urgent, "highest-first" if it is the '
            "least.",
        ),
    ]
    decimal: Annotated[
        str | None,
        Option("MARK", "comma or point, for numbers such as 1,250.", choices=("comma", "point")),
    ]
    layout: Annotated[
        str | None,
        Option(
            "NAME",
            "For a benchmark file that could be several things: jobshop, flexible or hybrid.",
            choices=("jobshop", "flexible", "hybrid"),
        ),
    ]
    recipe: Annotated[
        Any,
        Option(
            "FILE.toml",
            "Keep the answers and options for the next export. It is made if absent.",
            Form.FILE,
            python_help="A .toml file that keeps these options. It is made if absent.",
        ),
    ]


OPTIONS: dict[str, Option] = {
    name: hint.__metadata__[0]
    for name, hint in get_type_hints(TableOptions, include_extras=True).items()
}


def answers(option: str, *values: str) -> list[Answer]:
    """An option's values as the choices of a question. Without `values`, all that it takes."""
    return [Answer(value, {option: value}) for value in values or OPTIONS[option].choices]


def given_names(options: TableOptions) -> list[str]:
    """The options that say something, in the order of their declaration."""
    return [name for name in OPTIONS if options.get(name) is not None]


def named_files(options: TableOptions) -> list[str]:
    """What the options name as inputs. Some of these may be sheets, and no files."""
    values = (options.get(name) for name, option in OPTIONS.items() if option.form is Form.FILE)
    return [value for value in values if isinstance(value, str) and value]


def checked(options: TableOptions) -> TableOptions:
    """Every option, with None for those left out. Refuses a value that is none of the choices."""
    for name in given_names(options):
        value, choices = options.get(name), OPTIONS[name].choices
        if choices and value not in choices:
            raise InputError(
                setting(**{name: value}) + f" is unknown. {suggest(str(value), choices)}"
            )
    return cast(TableOptions, {name: options.get(name) for name in OPTIONS})


def options_on_current(options: TableOptions) -> list[Message]:
    """Those that are given, and work on the plan in force."""
    named = {"freeze": None, "as_planned": True}
    return [setting(**{name: shown}) for name, shown in named.items() if options.get(name)]


def spelling_out_options(function: Function) -> Function:
    """Show a function's `**options` one by one, in its signature and at `{options}` in its help."""
    signature, hints = inspect.signature(function), get_type_hints(TableOptions)
    *own, _ = signature.parameters.values()
    keywords = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=hint)
        for name, hint in hints.items()
    ]
    function.__signature__ = signature.replace(parameters=own + keywords)  # type: ignore[attr-defined]
    del function.__annotations__["options"]
    function.__annotations__.update(hints)
    entries = (
        textwrap.fill(f"{name}: {option.for_python}", 92, subsequent_indent=" " * 4)
        for name, option in OPTIONS.items()
    )
    text = textwrap.indent("\n".join(entries), " " * 4).lstrip()
    function.__doc__ = (inspect.getdoc(function) or "").replace("{options}", text)
    return function
