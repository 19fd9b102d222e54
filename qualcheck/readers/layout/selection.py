"""The rows of a table that belong to this test, and that the evidence file asks for."""

import numpy as np

from qualcheck.errors import closest, refuse, suggest
from qualcheck.formatting import count_of, listing
from qualcheck.readers.layout.columns import Column, column_named
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import quoted
from qualcheck.readers.words import key


def keep_selected_rows(table: Table) -> None:
    columns = [column for column in table.layout.columns if column.index >= 0]
    headings = [column.heading for column in columns]
    for name, wanted in table.source.only.items():
        if not (indices := column_named(name, headings)):
            message = (
                f"'{table.origin}' has no column {quoted(name)}. {suggest(name, filter(None, headings))}"
            )
            raise refuse(table.context.setting(table.source, "only"), message)
        _keep_rows_of(table, columns[indices[0]], {text.casefold() for text in wanted}, "under 'only'")


def _keep_rows_of(table: Table, column: Column, wanted: set[str], why: str) -> None:
    coded = table.coded(column)
    if coded.names.has_nulls():
        row = int(table.is_blank(column).argmax())
        raise refuse(
            table.place(row, column),
            f"The cell under {column} is blank, so it is open whether the row counts. Fill it in.",
        )
    is_kept = [name.casefold() in wanted for name in coded.names]
    for name, kept, count in zip(coded.names, is_kept, np.bincount(coded.codes), strict=True):
        if not kept:
            table.notes.skip(
                table.origin.place(),
                f"{why}: {count_of(int(count), 'row')} with {quoted(name)} under {column}",
            )
    table.keep(coded.rows_where(is_kept))


def keep_own_test(table: Table) -> None:
    context, column = table.context, table.layout.one("test")
    headings = [each.heading for each in table.layout.columns if each.index >= 0]
    if (
        not column
        or not len(table)
        or any(column.index in column_named(name, headings) for name in table.source.only)
    ):
        return
    owners = {
        key(spelling): (stage, name)
        for stage, name, rules in context.spec.all_tests()
        for spelling in (rules.title, name, f"{stage}.{name}")
        if spelling
    }
    coded = table.coded(column)
    names = coded.names.drop_nulls().to_list()
    strangers = [name for name in names if key(name) not in owners]
    is_sole_test = context.document is not None or len(set(owners.values())) == 1
    if len(names) <= 1 and len(strangers) == len(names) and is_sole_test:
        if names:
            table.assume(f"the test {quoted(names[0])} is taken to be '{context.name}'.")
        return
    tests = [name for _, name, _ in context.spec.all_tests()]
    for name in strangers[:20]:
        if len(strangers) == len(names) or closest(name, tests, cutoff=0.75):
            raise refuse(
                table.place(coded.first_row(coded.names.to_list().index(name)), column),
                f"The specification has no test {quoted(name)}. {suggest(name, tests)} In an evidence file, "
                f"pick rows with 'only: {{{column.heading}: ...}}', or read all with 'columns: "
                f"{{{column.heading}: ignore}}'.",
            )
    if strangers:
        message = (
            f"{table.origin} has rows of {listing([quoted(name) for name in strangers])}, which the "
            "specification does not have."
        )
        context.notes.caution("unused_evidence", message)
    own = {name.casefold() for name in names if owners.get(key(name)) == (context.stage, context.name)}
    _keep_rows_of(table, column, own, "another test")
