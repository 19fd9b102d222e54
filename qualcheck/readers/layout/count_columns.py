"""Among lifetimes: which columns count devices, and which hold a flag for each."""

from dataclasses import replace

import polars as pl

from qualcheck.readers import words
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.table import Table


def settle_tallies(table: Table) -> None:
    """'Failed' and 'Survived' hold a flag for each row or a count, as their figures show."""
    layout = table.layout
    if layout.all("device") and not layout.all("status", "count", "at_risk", "survivors"):
        layout.columns = [
            each.meant(replace(each.meaning, role="status", name="failed"))
            if each.role == "failures"
            else each
            for each in layout.columns
        ]
    statuses = [*layout.all("status"), *(each for each, _ in layout.rivals if each.role == "status")]
    flags = {
        column.index: column.meant(
            replace(
                column.meaning, role="failures" if column.meaning.name in words.FAILED_FLAGS else "survivors"
            )
        )
        for column in statuses
        if column.meaning.name in words.FAILED_FLAGS + words.SURVIVED_FLAGS
        and min(column.index, column.meaning.rank) >= 0
        and not distinct_figures(table, column).has_nulls()
    }
    own_codes = table.source.words.failed or table.source.words.survived
    are_counts = layout.all("failures", "survivors", "at_risk") or any(
        (distinct_figures(table, column) > 1).any() for column in flags.values()
    )
    if are_counts and len(flags) == len(statuses) and not own_codes and not layout.all("device"):
        layout.columns = [flags.get(column.index, column) for column in layout.columns]
        layout.rivals = [pair for pair in layout.rivals if pair[0].index not in flags]
    if layout.all("status") and not layout.all("device"):
        for column in layout.all("failures", "survivors", "at_risk"):
            raise table.refuse_heading(
                column,
                f"{column} may say how many devices there are, while {layout.all('status')[0]} is for all. "
                "Under 'columns' in the evidence file, write 'count' or 'ignore' for it.",
            )
    if layout.all("status"):
        for role in ("failures", "survivors", "at_risk"):
            layout.recast(role, "ignore")
    elif layout.all("failures") and not layout.all("at_risk"):
        layout.recast("count", "at_risk")
    elif not layout.all("failures") and (counted := layout.all("survivors", "at_risk")):
        raise table.refuse_heading(
            counted[0],
            f"{counted[0]} counts devices, but no column counts the failures. Name it 'failures' under "
            "'columns' in the evidence file, or write 'given: {failures: 0}' if there were none.",
        )


def distinct_figures(table: Table, column: Column) -> pl.Series:
    return table.coded(column).names.drop_nulls().cast(pl.Float64, strict=False)
