"""The tables of people and of tools: which sheets they are, and what their columns hold."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from hbmols import limits
from hbmols.io.table.cells import header_words, machine_words, people_words, vocabulary
from hbmols.io.table.cells.header_words import role_of, terms_of
from hbmols.io.table.cells.quantities import SKIPPED, is_quantity
from hbmols.io.table.cells.sheet import Cell, Column, Sheet, as_text
from hbmols.io.table.cells.vocabulary import fold, key
from hbmols.io.table.columns.layout import columns_of, is_value
from hbmols.io.table.columns.machine_names import MachineNames
from hbmols.io.table.columns.resources import is_note
from hbmols.io.table.columns.roles import filled_cells, kind_of
from hbmols.io.table.columns.shift_columns import shifts_column
from hbmols.io.table.columns.step_layout import TIME_ROLES

FORMS = {
    "people": 'It needs a column "Name", and may have "Count", "Shifts" and "Skills".',
    "tools": 'It needs a column "Tool", and may have "Count".',
}
ROLES_OF = {"people": ("operator", "setter", "skill"), "tools": ("tool",)}
_HEADER_WITHIN, _MOST_TITLES, _MOST_WORDS = 30, 6, 7
_MOST_ROWS = 20 * max(limits.WORKERS, limits.TOOLS)  # a row for each skill, or for each day
_SAMPLE = 5_000


@dataclass
class Staff:
    """The columns of a table of people or of tools."""

    sheet: Sheet
    kind: str  # "people" or "tools"
    name: Column
    alias: Column | None = None  # such as the number beside the name
    count: Column | None = None
    shifts: Column | None = None
    skills: list[Column] = field(default_factory=list)  # whose cells list skills
    marks: dict[Column, str] = field(default_factory=dict)  # each is for the skill that it names
    others: list[Column] = field(default_factory=list)
    ignored: Sequence[Column] = ()  # by the user

    @property
    def names(self) -> MachineNames:
        """All that a step could need of it."""
        names = names_in([self.name, *filter(None, [self.alias]), *self.skills])
        for skill in self.marks.values():
            names.add(skill)
        return names


def names_in(columns: Sequence[Column]) -> MachineNames:
    """The whole cells, and the names that they list."""
    names, splitter = MachineNames(), MachineNames()
    for column in columns:
        for cell in list(dict.fromkeys(column.cells))[:_SAMPLE]:
            for name in () if cell in SKIPPED else (as_text(cell), *splitter.split(cell)):
                names.add(name)
    return names


def share_known(column: Column, names: MachineNames) -> float:
    """Of a column's different cells, those with a name among these."""
    cells = [cell for cell in list(dict.fromkeys(column.cells))[:_SAMPLE] if cell not in SKIPPED]
    return sum(any(map(names.find, names.split(cell))) for cell in cells) / max(1, len(cells))


def staff_kind(sheet: Sheet) -> str | None:
    """ "people" or "tools", where a sheet says so by its first header or by its name."""
    columns = _columns(sheet, sure=False)
    if not columns or _is_of_work(columns):
        return None
    first = next((one for one in columns if not _counts_rows(one)), columns[0])
    role = role_of(first.header)
    if headed := next((kind for kind, own in ROLES_OF.items() if role in own), None):
        return headed
    if any(role_of(term) == "machine" for term in fold(sheet.name).split()):
        return None
    if role == "machine":
        return _kind_by_name(sheet) if "resource" in terms_of(first.header) else None
    has_skills = any(role_of(one.header) == "skill" for one in columns)
    is_bare = people_words.is_name(set(terms_of(first.header)))
    return _kind_by_name(sheet) or ("people" if has_skills and is_bare else None)


def _kind_by_name(sheet: Sheet) -> str | None:
    """In "crew.tools", the last word counts."""
    kinds = (
        people_words.kind_named({term}) for term in reversed(fold(Path(sheet.name).name).split())
    )
    return next(filter(None, kinds), None)


def kind_by_cells(sheet: Sheet, steps: Sequence[Column]) -> str | None:
    """The same for a sheet that lists what the steps' columns need, and not their machines."""
    wanted = {
        kind: needs
        for kind, own in ROLES_OF.items()
        if (needs := [one for one in steps if header_words.claim_in(one).role in own])
    }
    columns = _columns(sheet, sure=True) if wanted else []
    if not columns or _is_of_work(columns) or role_of(columns[0].header) == "machine":
        return None
    machines = [one for one in steps if header_words.claim_in(one).role == "machine"]
    if share_known(columns[0], names_in(machines)) > 0.5:
        return None
    for kind, needs in wanted.items():
        found = find_staff(sheet, kind, needs)
        words = [one for one in needs if not all(map(is_quantity, filled_cells(one, 50)))]
        if found and any(share_known(one, found.names) > 0.5 for one in words):
            return kind
    return None


def _is_of_work(columns: Sequence[Column]) -> bool:
    """Whether the rows are jobs, steps or days, as in a log or a list of absences."""
    roles = {role_of(one.header) for one in columns if not _is_title(one)}
    edges = {machine_words.edge_of(one.header) for one in columns if kind_of(one) == "dates"}
    is_dated = bool(edges) and "skill" not in roles and (columns[0].repeats or "to" in edges)
    is_timed = any(role_of(c.header) in TIME_ROLES and kind_of(c) == "numbers" for c in columns)
    return (
        is_dated
        or bool(roles & {"job", "step"})
        or (is_timed and bool(roles & {"machine", "after"}))
    )


def _is_title(column: Column) -> bool:
    """A skill can be called "Operation" or "Processing", and has marks."""
    return all(fold(as_text(c)) in vocabulary.YES | vocabulary.NO for c in filled_cells(column))


def _counts_rows(column: Column) -> bool:
    return not header_words.subject_terms(column.header) and kind_of(column) == "numbers"


def _is_label(text: str) -> bool:
    terms = set(terms_of(text))
    named = people_words.is_name(terms) or people_words.is_count(terms)
    return named or role_of(text) in people_words.NAMED_NEEDS


def _columns(sheet: Sheet, *, sure: bool) -> list[Column]:
    """Under the first row with a header of such a table. If it is `sure` to be one, any will do."""
    rows = sheet.rows[:_HEADER_WITHIN]
    if sheet.refusal or len(sheet.rows) > _MOST_ROWS:
        return []
    filled = [len(row.cells) - row.cells.count("") for row in rows]
    # A title is a lone cell above wider rows, or above a gap and another header.
    tops = [
        at
        for at, row in enumerate(rows)
        if (filled[at] > 1 or max(filled[at:]) == 1) and not any(map(is_value, row.cells))
    ]
    tops = [at for at in tops[:_MOST_TITLES] if not any(map(_is_sentence, rows[at].cells))]
    labelled = [at for at in tops if any(_is_label(as_text(c)) for c in rows[at].cells)]
    titles = [
        a for a in labelled[:1] if a + 1 in labelled and rows[a + 1].number > rows[a].number + 1
    ]
    found = [at for at in labelled if at not in titles] or (
        tops if sure or _kind_by_name(sheet) else []
    )
    if not found:
        return []
    top = sheet.rows[found[0]]
    body = [row for row in sheet.rows[found[0] + 1 :] if row.cells != top.cells]
    body = [row for row in body if not is_note(row.cells)]
    body = [row for row in body if len(row.cells) > 1 or not _is_sentence(row.cells[0])]
    header = [" ".join(as_text(cell).split()) for cell in top.cells]
    return columns_of(sheet, header, body) if body else []


def _is_sentence(cell: Cell) -> bool:
    """As in a footnote, or in a glossary that explains the word "Skill"."""
    return len(as_text(cell).split()) > _MOST_WORDS


def find_staff(
    sheet: Sheet, kind: str, steps: Sequence[Column], ignored: Collection[str] = ()
) -> Staff | None:
    """The columns of a sheet that is known to be of this kind. `steps` may name skills."""
    every = _columns(sheet, sure=True)
    columns = [one for one in every if key(one.header) not in ignored and filled_cells(one, 1)]
    if not columns:
        return None
    columns = _with_whole_names(_turned(columns)) if kind == "people" else columns
    name, alias = _name_and_alias(columns, kind)
    if people_words.is_count(set(terms_of(name.header))):
        return None
    rest = [one for one in columns if one not in (name, alias)]
    found = Staff(sheet, kind, name, alias, ignored=[c for c in every if key(c.header) in ignored])
    found.count = min(filter(_is_count, rest), key=_doubt_as_count, default=None)
    rest = [one for one in rest if one is not found.count]
    if kind == "people":
        rest = _take_skills(found, rest, names_in([c for c in steps if kind_of(c) != "numbers"]))
        headed = [one for one in rest if machine_words.resource_role(one.header) == "shifts"]
        found.shifts, parts = shifts_column(headed, rest) if rest else (None, [])
        rest = [one for one in rest if one not in parts]
    found.others = rest
    return found


def _turned(columns: list[Column]) -> list[Column]:
    """A matrix with a row for each skill and a column for each person, the other way round."""
    skills, *people = columns
    is_matrix = len(people) > 1 and all(_is_title(one) and not _is_count(one) for one in people)
    if role_of(skills.header) != "skill" or not is_matrix:
        return columns
    top = [skills.rows[0] - 1] * len(people)
    turned = [replace(skills, header="Name", cells=[one.header for one in people], rows=top)]
    for at, (skill, row) in enumerate(zip(skills.cells, skills.rows, strict=True)):
        marks = [one.cells[at] for one in people]
        turned.append(Column(skills.sheet, at + 1, as_text(skill), marks, [row] * len(people)))
    return turned


def _with_whole_names(columns: list[Column]) -> list[Column]:
    """The first name and the last make one, and either can stand for it if nobody shares it."""
    parts = {people_words.name_part(set(terms_of(one.header))): one for one in columns}
    first, last = parts.get("first"), parts.get("last")
    if first is None or last is None:
        return columns
    pairs = zip(first.cells, last.cells, strict=True)
    cells: list[Cell] = [f"{as_text(a)} {as_text(b)}".strip() for a, b in pairs]
    whole = replace(first, header="Name", cells=cells, headers=[first.header] * len(cells))
    return [whole, *columns]


def _name_and_alias(columns: Sequence[Column], kind: str) -> tuple[Column, Column | None]:
    """Beside "Name", a column such as "Team" is what several people share."""

    def is_naming(column: Column) -> bool:
        terms = set(terms_of(column.header))
        is_own = role_of(column.header) in ROLES_OF[kind][:2]
        is_number = kind_of(column) == "numbers" and not header_words.is_identifier(column.header)
        is_later = column is not columns[0]
        is_count = is_later and (is_number or _is_count(column))
        return (is_own or people_words.is_name(terms)) and not is_count

    def doubt(column: Column) -> tuple[bool, bool, int]:
        is_shared = people_words.is_grouping(set(terms_of(column.header)))
        return (
            is_shared,
            header_words.is_identifier(column.header) and _is_code(column),
            column.index,
        )

    name, *others = sorted(filter(is_naming, columns), key=doubt) or columns[:1]
    others.sort(key=lambda one: not _is_code(one))
    for other in others:
        pairs = set(zip(name.cells, other.cells, strict=True))
        if len(pairs) == len(set(other.cells)) and not doubt(other)[0]:
            # Two people of one name are told apart by their numbers.
            return (name, other) if len(pairs) == len(set(name.cells)) else (other, None)
    return name, None


def _is_code(column: Column) -> bool:
    return {"name", "nom", "nombre"}.isdisjoint(terms_of(column.header))


def _is_count(column: Column) -> bool:
    """A later "Operators", "Number" or "Nombre" counts, if its numbers are small."""
    terms = set(terms_of(column.header))
    if people_words.is_count(terms):
        return not _is_title(column) or kind_of(column) == "numbers"
    if not column.index or kind_of(column) != "numbers":
        return False
    is_plain = role_of(column.header) == "operator" and not header_words.is_identifier(
        column.header
    )
    is_small = all(len(as_text(cell)) < 3 for cell in column.cells)
    return is_small and (is_plain or terms in ({"number"}, {"nombre"}, {"numero"}))


def _doubt_as_count(column: Column) -> bool:
    return "capacity" in terms_of(column.header) or kind_of(column) != "numbers"


def _take_skills(found: Staff, columns: Sequence[Column], wanted: MachineNames) -> list[Column]:
    """Gives the columns that are left."""
    for column in columns:
        terms, role = terms_of(column.header), role_of(column.header)
        spellings = (column.header, people_words.without_skill_words(terms))
        skill = next(filter(None, map(wanted.find, filter(None, spellings))), None)
        is_words = kind_of(column) != "numbers" and not _is_title(column)
        if skill and not (is_words and role == "skill"):
            found.marks[column], column.evidence = skill, "the steps name its header"
        elif role == "skill" or (
            is_words and (role == "machine" or people_words.is_grouping(set(terms)))
        ):
            found.skills.append(column)
        elif is_words and share_known(column, wanted) > 0.5 and not _is_remark(column):
            found.skills.append(column)
            column.evidence = "the steps name its cells"
    return [one for one in columns if one not in found.marks and one not in found.skills]


def _is_remark(column: Column) -> bool:
    return vocabulary.is_notes(column.header) or role_of(column.header) == "status"


def left_aside(found: Staff) -> Iterator[Column]:
    """The columns that could matter to a plan, and are not used."""
    for column in found.others:
        is_of_plans = role_of(column.header) in ("status", "machine") or _is_title(column)
        is_named = machine_words.resource_role(column.header) == "shifts"
        if is_of_plans or is_named or kind_of(column) in ("numbers", "dates"):
            yield column
