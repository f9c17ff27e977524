"""The limits of the package. Input past one is refused before any work is done on it."""

from hbmols.errors import InputError

JOBS = 10_000
MACHINES = 500
FAMILIES = 2_000
# A general shop. Modes are the pairs of a step and one of its machines.
OPERATIONS = 100_000
SHOP_MACHINES = 2_000
MODES = 4_000_000
CHANGEOVERS = 10_000_000  # in all the machines' different tables
CLOSURES = 10_000
CALENDAR_YEARS = 20  # from the plan's start to the end of the last closure
WINDOWS = 2_000_000  # of work up to then, in all the machines' different calendars
# A shop with people and tools. A demand is a need, or each person of a need that can be split.
WORKERS = 1_000  # entries
TOOLS = 1_000
COUNT = 1_000_000  # of one entry, and in one need
DEMANDS = 200  # of a step
DEMANDS_IN_ALL = 1_000_000
LOTS = 1_000  # of a step
LOTS_IN_ALL = 2_000_000
WAIT_DAYS = 1_000  # working days after a step
ATTENDANCE = 10_000_000  # different calendars, times the moments at which any of them changes
FACILITIES = 1_500
VARIABLES = 100_000
PARTS = 10_000  # in a dict of spaces
OBJECTIVES = 16
POPULATION = 1_000
THREADS = 256
# A front is thinned past this many points, or when its solutions hold this many numbers in all.
POINTS = 200_000
SOLUTION_NUMBERS = 20_000_000
REAL_POINTS = 10_000  # where a variable is real
# The solutions and values that a search remembers of a plain function.
MEMO_BYTES = 128 * 2**20
# Of those, the numbers that a result and a checkpoint keep.
TRIED_NUMBERS = 2_000_000

# The search holds objectives as 64-bit floats, which are exact for integers up to here.
VALUE = 2**53
# What a user's function may return, either side of zero.
MAGNITUDE = 1e150
# The bounds of an integer variable, either side of zero.
VARIABLE = 10**9

FILE_BYTES = 256 * 2**20
UNPACKED_BYTES = 256 * 2**20
# A planner's table: the cells and the rows up to a sheet's last cell, and the size of a CSV file.
CELLS = 6_000_000
SHEET_ROWS = 600_000
# With room for the largest shop's alternatives, its finished steps, titles and totals.
FILLED_ROWS = 500_000
FILLED_COLUMNS = MACHINES + 200
TABLE_TEXT_BYTES = 64 * 2**20
NESTING = 32
# A text file of fronts to compare.
FRONT_LINES = 5_000_000
LINE_CHARACTERS = 2_000_000
STUDY_BYTES = 2**20
STUDY_RUNS = 100_000
# A saved run holds the largest problem and the largest front, so it may pass FILE_BYTES.
RUN_BYTES = 512 * 2**20
JSON_VALUES = 64_000_000
JSON_PARTS = 4_000_000  # lists, objects and texts


def check_count(what: str, count: int, limit: int) -> None:
    """Refuse a count of jobs, machines and the like that is below 1 or past its limit."""
    if count < 1:
        raise InputError(f"there are no {what}: at least one is needed.")
    check_most(what, count, limit)


def check_most(what: str, count: int, limit: int) -> None:
    """Refuse a count that is past its limit."""
    if count > limit:
        raise InputError(f"{count:,} {what} are past the limit of {limit:,}.")


def check_changeovers(tables: int, families: int) -> None:
    """Refuse too many changeover times. Machines without any share one more table, of zeros."""
    check_most("changeover times", (tables + 1) * families**2, CHANGEOVERS)


def check_scale(scale: float) -> None:
    """Refuse a share of the paper's time that a study cannot have."""
    if not 1e-9 <= scale <= 1e3:
        raise InputError(
            f"scale is {scale}. It is a share of the paper's time from 1e-9 to 1000, such as 0.002."
        )
