"""The rows of a table that belong to this test, and that the evidence file asks for."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qualcheck.core.arrays import Indices, Mask
from qualcheck.core.errors import closest, refuse, suggest
from qualcheck.core.formatting import count_of, listing
from qualcheck.core.names import is_within
from qualcheck.readers import words
from qualcheck.readers.headings import is_summary
from qualcheck.readers.kinds_of_test import is_alike
from qualcheck.readers.layout.columns import Column, column_named
from qualcheck.readers.layout.rows import refuse_skipped_headings, shown
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import quoted
from qualcheck.readers.roles import Role
from qualcheck.readers.words import key

# By the reason, the lines that are left out although they may be of this test.
Dropped = dict[str, Indices]


def without_skipped_rows(table: Table, dropped: Dropped) -> Table:
    if not table.source.skip_rows:
        return table
    lines = np.asarray(table.lines)
    skipped = np.logical_or.reduce(
        [(lines >= rows.start) & (lines < rows.stop) for rows in table.source.skip_rows]
    )
    refuse_skipped_headings(table, skipped)
    rows = [row for row in table.rows(np.flatnonzero(skipped)) if any(row.cells)]
    for row in rows:
        table.notes.skip(table.origin.place(row.line), f"under skip_rows: {shown(row)}")
    table.other_rows.extend(row for row in rows if is_summary(row.label))
    if rows:
        lines_shown = listing([str(row.line) for row in rows])
        message = f"The evidence leaves out {count_of(len(rows), 'row')} of {table.origin}: {lines_shown}."
        table.context.notes.caution("rows_left_out", message)
        dropped["'skip_rows'"] = np.array([row.line for row in rows])
    return _kept(table, ~skipped)


def selected_rows(table: Table, dropped: Dropped) -> Table:
    headings = table.layout.headings
    for name, wanted in table.source.only.items():
        if not (indices := column_named(name, headings)):
            hint = suggest(name, filter(None, headings))
            message = f"'{table.origin}' has no column {quoted(name)}. {hint}"
            raise refuse(table.context.setting(table.source, "only"), message)
        column = table.layout.columns[indices[0]]
        is_kept = _rows_of(table, column, {text.casefold() for text in wanted}, "under 'only'")
        coded = table.coded(column)
        may_belong = coded.rows_where([_may_belong(each, wanted, table, column) for each in coded.names])
        if table.log and table.log.holds_series and column.meaning.role in (Role.UNKNOWN, Role.STRESS):
            _question_short_sweeps(table, column, is_kept)
        if _picks_a_point(table, column):
            table.assume(f"the specification is taken to mean the point where {column} is {listing(wanted)}.")
        else:
            _drop(table, may_belong & ~is_kept, dropped, "'only'")
        table = _kept(table, is_kept)
    return table


def _question_short_sweeps(table: Table, column: Column, is_kept: Mask) -> None:
    """A sweep that stopped before the chosen point would take its device out of the sample."""
    device = table.layout.one(Role.DEVICE)
    codes = table.coded(device).codes if device else np.zeros(len(table), int)
    for row in np.flatnonzero(~np.isin(codes, codes[is_kept]))[:1].tolist():
        message = f"This sweep lacks the point of {column} that 'only' names."
        table.leave_open(row, column, message, "Ask the supplier why it stopped short.")


def _picks_a_point(table: Table, column: Column) -> bool:
    """A drift or a statistic is of one point of a sweep. The other points are no readings of it."""
    is_swept = bool(
        table.log and table.log.holds_series and column.meaning.role in (Role.UNKNOWN, Role.STRESS)
    )
    is_source = is_swept and re.search(r"\(.?[VA]\)$", column.heading)
    read = {each.meaning.name for each in table.layout.all(Role.READING)}
    criteria = [each for each in table.context.rules.criteria.values() if each.parameter in read or not read]
    return bool(is_source) and not all(each.has_only_levels for each in criteria)


def _may_belong(name: str, wanted: Sequence[str], table: Table, column: Column) -> bool:
    """Rows of another test, another part, or another lot than the one that is judged, hide nothing."""
    lot = table.context.lot
    if column.role == Role.TEST:
        return is_alike(name, [*table.context.test_names, *wanted])
    if column.role == Role.LOT and lot and any(is_within(each, lot) for each in wanted):
        return is_within(name, lot)
    return key(column.heading) not in words.PART_NUMBERS


def _drop(table: Table, rows: Mask, dropped: Dropped, why: str) -> None:
    if rows.any():
        dropped[why] = np.append(dropped.get(why, np.zeros(0, int)), np.asarray(table.lines)[rows])


def _kept(table: Table, rows: Mask) -> Table:
    """The comments on the other rows go with them."""
    gone = set(np.asarray(table.lines)[~rows].tolist()) if table.comments else set()
    return replace(table.kept(rows), comments=[each for each in table.comments if each.line not in gone])


def _rows_of(table: Table, column: Column, wanted: set[str], why: str) -> Mask:
    coded = table.coded(column)
    if coded.names.has_nulls():
        message = f"The cell under {column} is blank, so it is open whether the row counts. Fill it in."
        raise refuse(table.place(int(table.is_blank(column).argmax()), column), message)
    is_kept = [name.casefold() in wanted for name in coded.names]
    for name, kept, count in zip(coded.names, is_kept, np.bincount(coded.codes), strict=True):
        if not kept:
            reason = f"{why}: {count_of(int(count), 'row')} with {quoted(name)} under {column}"
            table.notes.skip(table.origin.place(), reason)
    return coded.rows_where(is_kept)


def rows_of_own_test(table: Table, dropped: Dropped) -> Table:
    context, column = table.context, table.layout.one(Role.TEST)
    if not column or not len(table):
        return table
    if any(column.index in column_named(name, table.layout.headings) for name in table.source.only):
        return table
    owners = {
        key(spelling): (stage, name)
        for stage, name, rules in context.spec.all_tests()
        for spelling in (*rules.aliases, rules.title, name, f"{stage}.{name}")
        if spelling
    }
    coded = table.coded(column)
    names = coded.names.drop_nulls().to_list()
    strangers = [name for name in names if key(name) not in owners]
    is_sole_test = context.document is not None or len(set(owners.values())) == 1
    if len(names) <= 1 and len(strangers) == len(names) and is_sole_test:
        if names:
            table.assume(f"the test {quoted(names[0])} is taken to be '{context.name}'.")
        return table
    tests = [name for _, name, _ in context.spec.all_tests()]
    for name in strangers[:20]:
        if len(strangers) == len(names) or closest(name, tests, cutoff=0.75):
            raise refuse(
                table.place(coded.first_row(coded.names.to_list().index(name)), column),
                f"The specification has no test {quoted(name)}. {suggest(name, tests)} Add the names under "
                "which the table lists a test to its 'aliases' in the specification, or pick its rows with "
                f"'only: {{{column.heading}: ...}}' in an evidence file.",
            )
    if strangers:
        others = listing([quoted(name) for name in strangers])
        message = f"{table.origin} has rows of {others}, which the specification does not have."
        context.notes.caution("unused_evidence", message)
        alike = [name in strangers and is_alike(name, context.test_names) for name in coded.names]
        _drop(table, coded.rows_where(alike), dropped, f"another name under {column}")
    own = {name.casefold() for name in names if owners.get(key(name)) == (context.stage, context.name)}
    return _kept(table, _rows_of(table, column, own, "another test"))
