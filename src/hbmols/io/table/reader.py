"""The one way in for a planner's table: cells, then columns with roles, then a shop."""

from collections.abc import Iterable, Sequence

from hbmols.io.garbage import collector_paused
from hbmols.io.table.cells.sheet import Sheet
from hbmols.io.table.columns.layout import Table, find_table
from hbmols.io.table.columns.line_roles import assign_roles
from hbmols.io.table.columns.other_sheets import join_sheets
from hbmols.io.table.columns.roles import Roles
from hbmols.io.table.columns.routed import by_route_column, routes_on_a_sheet, with_routes
from hbmols.io.table.columns.selection import jobs_sheet
from hbmols.io.table.columns.side_tables import find_side_tables, side_kind
from hbmols.io.table.columns.step_layout import find_operations
from hbmols.io.table.columns.step_roles import assign_step_roles
from hbmols.io.table.options import TableOptions
from hbmols.io.table.reading import ColumnReading, TableReading
from hbmols.io.table.shop.job_shop import build_job_shop
from hbmols.io.table.shop.machine_park import MachinePark
from hbmols.io.table.shop.wide_shop import build_wide_shop
from hbmols.problems.shop.flow.model import FlowShop
from hbmols.problems.shop.general.model import JobShop


@collector_paused()
def read_table(
    sheets: Sequence[Sheet],
    label: str,
    name: str,
    options: TableOptions,
    objectives: str | Iterable[str] | None,
    found: list[TableReading],
) -> FlowShop | JobShop:
    """The shop in the sheets of a source. How each table is read goes to `found`."""
    routed = routes_on_a_sheet(sheets)
    if routed and (
        options["sheet"] is None or jobs_sheet(sheets, label, options) is routed[0].sheet
    ):
        table = with_routes(*routed)
        sheets = [sheet for sheet in sheets if sheet is not routed[1].sheet]
    else:
        sheet = jobs_sheet(sheets, label, options)
        table = find_operations(sheet, options) or find_table(sheet)
    others = [sheet for sheet in sheets if sheet is not table.sheet]
    park = MachinePark(find_side_tables(others, options), options)
    table, options = join_sheets(table, [one for one in others if not side_kind(one)], options)

    found += [TableReading(s.label, kind, []) for s in others if (kind := side_kind(s))]

    if not table.of_steps:
        roles = assign_roles(table, options)
        steps = by_route_column(table, roles)
        if steps is None:
            found.append(_described(table, roles))
            return build_wide_shop(table, roles, park, options, objectives, name)
        table, options = steps, {**options, "machines": None}
    roles = assign_step_roles(table, options)
    found.append(_described(table, roles))
    return build_job_shop(table, roles, park, options, objectives, name)


def _described(table: Table, roles: Roles) -> TableReading:
    uses = {one: role for role in roles.named for one in roles.all_of(role)}
    uses |= dict.fromkeys(roles.machines, "time") | dict.fromkeys(roles.setups.values(), "setup")
    columns = [
        ColumnReading(c.handle, uses.get(c), roles.unused.get(c, c.evidence), c.samples)
        for c in table.columns
    ]
    return TableReading(table.sheet.label, "operations" if table.of_steps else "jobs", columns)
