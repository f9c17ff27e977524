"""The example of a wide table."""

_HEADER = ("Job", "Family", "Cut (min)", "Weld (min)", "Coat (min)", "Pack (min)")
_EXTRAS = ("Release (min)", "Due (min)", "Weight", "Notes")
_JOBS = (
    ("Garden gate", "Green", 35, 70, 40, 10, 0, 420, 1, ""),
    ("Stair rail", "Black", 50, 45, 25, 20, 0, 200, 3, "Fitters are booked"),
    ("Bike rack", "Zinc", 20, 55, 60, 15, 0, 330, 1, ""),
    ("Shelf brackets", "Black", 15, 0, 30, 25, 0, 480, 1, "No welding"),
    ("Fire escape", "Zinc", 80, 65, 45, 30, 60, 360, 2, "Steel arrives after an hour"),
    ("Planter", "Green", 25, 20, 55, 10, 0, 180, 1, ""),
    ("Window guard", "Black", 45, 30, 20, 15, 0, 300, 2, ""),
)
CHANGEOVERS = (
    ("From \\ To", "Green", "Black", "Zinc"),
    ("Green", 0, 10, 20),
    ("Black", 25, 0, 20),
    ("Zinc", 5, 5, 0),
)
HELP = (
    ("Then run", "hbmols solve jobs.xlsx --out plan.html"),
    ("Job", "A row for each job. Each name must be different."),
    (
        "Machines",
        "A column for each machine, in the order in which jobs pass them. Rename, add and delete "
        "them freely. Type the time that the job takes there: 90 or 1:30. Empty means no time.",
    ),
    ("Unit", "(min) in a header means minutes. You can also write (s), (h) or (days)."),
    (
        "Due",
        "Optional. When the job should be finished, counted from the start of the plan. Empty "
        "means never late.",
    ),
    ("Release", "Optional. The earliest time at which the job can start."),
    (
        "Calendar dates",
        'Due and Release can be dates, such as 2026-03-02 14:00. Then add --start "2026-03-02 '
        '06:00" to the command. For nights and weekends, add --shifts "Mon-Fri 06:00-22:00".',
    ),
    ("Weight", "Optional. A job of weight 3 counts three times in the weighted objectives."),
    (
        "Family",
        "Optional. The sheet Changeovers has the time to change a machine from one family (the "
        "row) to another (the column). If you have none, delete that sheet and this column.",
    ),
)

SHEETS = {"Jobs": (_HEADER + _EXTRAS, *_JOBS), "Changeovers": CHANGEOVERS}
