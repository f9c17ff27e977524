"""Which column of the steps names machines or groups, by what the table of machines holds."""

from collections.abc import Sequence

from hbmols.io.table.cells import header_words
from hbmols.io.table.cells.people_words import NAMED_NEEDS
from hbmols.io.table.cells.quantities import BLANKS, is_quantity
from hbmols.io.table.cells.sheet import Column, as_text
from hbmols.io.table.columns.layout import Table
from hbmols.io.table.columns.links import values_of
from hbmols.io.table.columns.machine_columns import may_be_machine
from hbmols.io.table.columns.machine_names import MachineNames
from hbmols.io.table.columns.resources import Resources
from hbmols.io.table.columns.roles import kind_of
from hbmols.io.table.joins.lookups import role_in

_SAMPLE = 5_000


def match_machines(table: Table, tables: Sequence[Resources]) -> None:
    """Give a column of the steps the role of machines, or one of the machines that of groups."""
    headed = [one for one in table.columns if role_in(one) == "machine"]
    timed = sum(kind_of(one) == "numbers" and may_be_machine(one) for one in table.columns)
    if not tables or (not table.of_steps and (timed > 1 or _has_a_column_for(table, tables))):
        return
    spare = [
        one
        for one in table.columns
        if role_in(one) in ("", "step", *NAMED_NEEDS) and one.role not in NAMED_NEEDS
        if kind_of(one) in ("text", "mixed")
        if one.role != "" and (len(one.samples) > 1 or len(one.cells) == 1)  # not a unit or a plant
    ]
    known = [c for own in tables for c in (own.machine, own.alias, own.group) if c]
    for resources in tables:
        _tell_groups_apart(headed, resources)
    if any(_share(one, known) > 0.5 for one in headed):
        return
    matches = [
        (share, one, resources, key)
        for one in headed or spare
        for resources in tables
        for key in (resources.machine, resources.alias, resources.group, *resources.others)
        if key and _may_name_machines(key) and (share := _share(one, [key])) > 0.5
    ]
    if not matches:
        return
    _, column, resources, key = max(matches, key=lambda match: match[0])
    if key in resources.others:
        resources.others.remove(key)
        lists = any(len(MachineNames().split(cell)) != 1 for cell in key.cells)
        if key.repeats or lists or resources.alias:
            resources.group = key
        else:
            resources.alias = key
    if not headed:
        column.role, column.rank = "machine", -1
        column.evidence = f"its cells are in {key} of {resources.sheet.title}"
        table.of_steps = True


def _tell_groups_apart(headed: Sequence[Column], resources: Resources) -> None:
    """Work centre 1 is not machine 1, where both are numbers of a database."""
    group = resources.group
    machines = [one for one in (resources.machine, resources.alias) if one]
    if not group or all(values_of(group).isdisjoint(values_of(one)) for one in machines):
        return
    subject = header_words.subject_terms(group.header)
    own = [one for one in headed if header_words.subject_terms(one.header) == subject]
    if own and all(map(is_quantity, set(group.cells) - BLANKS)):
        for column in (group, *own):
            column.cells = [c if c in BLANKS else f"Group {as_text(c)}" for c in column.cells]


def _has_a_column_for(table: Table, tables: Sequence[Resources]) -> bool:
    names = _names([column for own in tables for column in (own.machine, own.group) if column])
    return any(names.find(header_words.without_unit(one.header)) for one in table.columns)


def _may_name_machines(key: Column) -> bool:
    named = kind_of(key) in ("text", "mixed") or header_words.is_identifier(key.header)
    return named and role_in(key) != "status"


def _names(columns: Sequence[Column]) -> MachineNames:
    names, splitter = MachineNames(), MachineNames()
    for column in columns:
        for cell in dict.fromkeys(column.cells[:_SAMPLE]):
            for name in () if cell in BLANKS else (as_text(cell), *splitter.split(cell)):
                names.add(name)
    return names


def _share(column: Column, keys: Sequence[Column]) -> float:
    """Of the names in a column, those that the keys hold. Only a machine column may be numbers."""
    names = _names(keys)
    own = {name for cell in set(column.cells[:_SAMPLE]) - BLANKS for name in names.split(cell)}
    if role_in(column) != "machine":
        own = {name for name in own if not is_quantity(name)}
    return sum(bool(names.find(name)) for name in own) / max(1, len(own))
