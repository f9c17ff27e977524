"""The example of a general shop."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from hbmols.io.table.template.wide import CHANGEOVERS

# What the example needs to be solved.
SHOP_START = "2027-03-01 06:00"
SHOP_OPTIONS = f'--start "{SHOP_START}"'

_STEP_HEADER = (
    *("Job", "Step", "Machine", "Setup (min)", "Qty", "Time per piece (min)", "Wait (min)"),
    *("After", "Status", "Remaining (min)", "Skill", "Tool"),
    *("Family", "Due", "Weight", "Customer"),
)
# A job's name, quantity, family, day and hour due in March 2027, weight and customer. Then its
# steps, each with its machine, setup, time per piece, and what else it has.
_ROUTES: tuple[tuple[tuple[Any, ...], tuple[tuple[Any, ...], ...]], ...] = (
    (
        ("Garden gate", 6, "Green", (2, 10), 1, "Nursery"),
        (
            ("Saw", 15, 12, {"Status": "done"}),
            ("Weld", 30, 45, {"Status": "running", "Remaining (min)": 120}),
            ("Paint", 10, 20, {"Wait (min)": 240}),
            ("Bench", 0, 15),
        ),
    ),
    (
        ("Stair rail", 4, "Black", (2, 10), 3, "Builder"),
        (
            ("Saw", 15, 30),
            ("Bender", 40, 25),
            ("Weld", 30, 70, {"Tool": "Long jig"}),
            ("Paint", 10, 25, {"Wait (min)": 240}),
        ),
    ),
    (
        ("Bike rack", 12, "Zinc", (2, 12), 1, "School"),
        (("Saw", 10, 8), ("Bender", 30, 14), ("Weld", 20, 22), ("Drill", 15, 6), ("Paint", 10, 9)),
    ),
    (
        ("Brackets", 200, "Black", (2, 15), 1, "Stock"),
        (("Laser", 20, 1.2), ("Bender", 25, 0.8), ("Drill", 10, 0.5), ("Paint", 10, 0.6)),
    ),
    (
        ("Fire escape", 1, "Zinc", (3, 20), 2, "Builder"),
        (
            ("Saw", 20, 260),
            ("Drill", 20, 150),
            ("Weld", 45, 620, {"Tool": "Long jig"}),
            ("Drill", 10, 60),
            ("Paint", 10, 180, {"Wait (min)": 480}),
        ),
    ),
    (
        ("Planter", 20, "Green", (3, 18), 1, "Nursery"),
        (
            ("Laser", 20, 7),
            ("Bender", 20, 6),
            ("Weld", 15, 14),
            ("Paint", 10, 7, {"Wait (min)": 240}),
        ),
    ),
    (
        ("Cart frame", 10, "Black", (2, 20), 1, "Depot"),
        (("Saw, Laser", 15, 14), ("Weld", 25, 32), ("Paint", 10, 12, {"Wait (min)": 240})),
    ),
    (
        ("Cart", 10, "Black", (3, 20), 2, "Depot"),
        (("Drill", 15, 9), ("Bench", 10, 28, {"After": "Cart frame"})),
    ),
    (
        ("Window guard", 15, "Green", (2, 15), 2, "School"),
        (("Saw", 10, 9), ("Drill", 15, 7), ("Weld", 20, 18), ("Paint", 10, 8, {"Wait (min)": 240})),
    ),
)
_DAYS, _TWO_SHIFTS = "Mon-Fri 07:00-12:00, 12:30-15:30", "Mon-Fri 06:00-22:00"
_MACHINES = (
    ("Machine", "Count", "Shifts"),
    ("Saw", 1, _DAYS),
    ("Laser", 1, _TWO_SHIFTS),
    ("Bender", 1, _DAYS),
    ("Drill", 1, _TWO_SHIFTS),
    ("Weld", 2, _TWO_SHIFTS),
    ("Paint", 1, f"{_TWO_SHIFTS}; Sat 07:00-12:00"),
    ("Bench", 1, _DAYS),
)
_SKILLS = {"Weld": "Welding", "Paint": "Painting", "Bench": "Fitting"}
_PEOPLE = (
    ("Name", "Count", "Shifts", "Skills"),
    ("Welders", 2, "Mon-Fri 06:00-14:00", "Welding"),
    ("Welders", 1, "Mon-Fri 14:00-22:00", "Welding"),
    ("Painters", 1, _TWO_SHIFTS, "Painting"),
    ("Fitter", 1, _DAYS, "Fitting, Welding"),
)
_TOOLS = (("Tool", "Count"), ("Long jig", 1))
_CLOSED = (
    ("Machine", "From", "To", "Reason"),
    ("Weld 2", datetime(2027, 3, 2, 6), datetime(2027, 3, 2, 10), "Service"),
    ("", "2027-03-04", "2027-03-04", "Holiday"),
)
_PAINT_CHANGES = (
    ("Machine", "From", "To", "Time (min)"),
    *(
        ("Paint", before, after, 3 * int(time))
        for before, *times in CHANGEOVERS[1:]
        for after, time in zip(CHANGEOVERS[0][1:], times, strict=True)
        if time
    ),
)
HELP = (
    ("Then run", f"hbmols solve shop.xlsx {SHOP_OPTIONS} --out plan.html"),
    ("Start", "--start says when the plan begins. Put your own date there."),
    (
        "Operations",
        "A row for each step. Only Job, Machine and a time are needed. Other columns, such as "
        "Customer, appear in the work lists.",
    ),
    (
        "Step",
        "Its number orders a job's steps. Two rows with the same job and step are alternatives, "
        "each with its own machine and time.",
    ),
    ("Machine", "A machine, a group, or several with commas between them. The plan picks one."),
    (
        "Times",
        "A step takes Setup + Qty × Time per piece. For the time of the whole lot, head the "
        'column "Time (min)". You can also write (s), (h) or (days).',
    ),
    ("Wait", "The time that must pass after the step, as for drying. It runs day and night."),
    ("After", "The jobs that must be complete before this step starts."),
    (
        "Status",
        "Steps that are done or cancelled are left out. A running step is first on its machine, "
        "and takes Remaining.",
    ),
    (
        "Due, Weight, Family",
        "These hold for the whole job, and so does Release, its earliest start. Type them in "
        "any of its rows.",
    ),
    (
        "Machines",
        "Weld with a Count of 2 is Weld 1 and Weld 2. A column Group can unite machines with "
        "other names. A machine with no Shifts never stops.",
    ),
    (
        "Skill, Tool",
        "Whom and what the step needs, by the sheets People and Tools. Skill can also name a "
        "person or a crew. A column People can say how many: with 0.5, one tends two machines.",
    ),
    ("People", "A row for each person or crew. Rows of one name add up, as for two shifts."),
    (
        "More columns",
        "Operations can also have Setter, Transfer qty, Fixed start and Size. In Machines, Holds "
        "makes an oven, and a Count of unlimited is for work outside.",
    ),
    (
        "Closed",
        "Holidays, maintenance and absences, of a machine, a person or a tool. An empty machine "
        "means the whole shop. A date alone is that whole day.",
    ),
    (
        "Changeovers",
        "The time to change a machine from one family to another. A pair that is not listed "
        "takes none.",
    ),
    (
        "Optional sheets",
        "Delete Machines, People, Tools, Closed or Changeovers if you do not need them.",
    ),
)


def _operations() -> list[Sequence[Any]]:
    rows: list[Sequence[Any]] = [_STEP_HEADER]
    for (job, quantity, family, due, weight, customer), steps in _ROUTES:
        facts = (family, datetime(2027, 3, *due), weight, customer)
        for place, (machine, setup, time, *more) in enumerate(steps, start=1):
            own = dict(*more) | {"Skill": _SKILLS.get(machine, "")}
            optional = [own.get(heading, "") for heading in _STEP_HEADER[6:12]]
            rows.append((job, 10 * place, machine, setup, quantity, time, *optional, *facts))
    return rows


SHEETS = {
    "Operations": _operations(),
    "Machines": _MACHINES,
    "People": _PEOPLE,
    "Tools": _TOOLS,
    "Closed": _CLOSED,
    "Changeovers": _PAINT_CHANGES,
}
