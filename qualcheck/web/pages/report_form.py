"""The fields on a supplier's report: the test that a row belongs to, and the text that a cell should have."""

from typing import Any

from qualcheck.api import workspace
from qualcheck.api.workspace import ReportLines, Source
from qualcheck.web.forms import Field, Keys, write_back
from qualcheck.web.visits import Visit


def cell_fields(source: Source, report: ReportLines) -> dict[str, Field]:
    keys = Keys(source.settings)
    return {
        cell.name: keys.field(("cells", cell.name), cell.heading or cell.name, shade=cell.text)
        for row in report.rows
        for cell in row.cells
    }


def heading_fields(source: Source, report: ReportLines) -> list[Field]:
    keys = Keys(source.settings)
    roles = {cell.heading: cell.role for row in report.rows for cell in row.cells if cell.heading}
    roles |= {name: "" for name in workspace.mapping(source.settings.get("columns")) if name not in roles}
    return [
        *(keys.field(("columns", name), f"Read '{name}' as", shade=role) for name, role in roles.items()),
        keys.field(("given", "test"), "Test of all rows", hint="Where no column names it"),
    ]


def write_report(visit: Visit, source: Source, settings: dict[str, Any], report: ReportLines) -> None:
    write_back([*cell_fields(source, report).values(), *heading_fields(source, report)], visit, settings)
    for number, row in enumerate(report.rows):
        cell, test = workspace.name_cell(row), visit[f"row:{number}"]
        if cell and f"row:{number}" in visit.fields and test != row.test:
            workspace.put(settings, ("cells", cell.name), test.partition(".")[2] or None)
