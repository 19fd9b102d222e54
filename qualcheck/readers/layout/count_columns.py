"""Among lifetimes: which columns count devices, and which hold a flag for each."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from qualcheck.readers import words
from qualcheck.readers.headings import Meaning, counts_in_ratio, plain_read_point
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.rows import leave_out
from qualcheck.readers.layout.table import Table
from qualcheck.readers.remarks import heads_failures, in_plain_words
from qualcheck.readers.roles import Role

RATIO = r"^(\d{1,12}) ?(?:/|of|out of) ?(\d{1,12})\b ?(?:\*+|\(\d\)|pcs)?$"
SIDE_BY_SIDE = (
    "The read points stand side by side. Head each like '168 h (fail/SS)', or give each a row of its own, "
    "with its time under 'hours'."
)
_TALLIES = (Role.FAILURES, Role.SURVIVORS, Role.AT_RISK)
_NO_COUNT = r"%|ppm|\b(?:time|hours?|hrs?|h|cycles?|date|at|code|mode|bin|id|report|ref|serial|sn|fraction)\b"


def with_counts_settled(table: Table) -> Table:
    """'Failed' and 'Survived' hold a flag for each row or a count, as their figures show."""
    table = _with_flags_or_counts(_with_further_failures(_with_read_points_stacked(table)))
    layout = table.layout
    if layout.all(Role.FAILURES) and layout.all(Role.COUNT, Role.AT_RISK, Role.SURVIVORS):
        # Beside counts, 'Pass' is the supplier's verdict on the whole row.
        verdicts = (each for each in layout.all(Role.STATUS) if _holds_verdicts(table, each))
        table = table.with_columns(each.recast(Role.VERDICT) for each in verdicts)
        layout = table.layout
    if status := layout.one(Role.STATUS):
        if (tallies := layout.all(*_TALLIES)) and not layout.all(Role.DEVICE):
            raise table.refuse_heading(
                tallies[0],
                f"{tallies[0]} may say how many devices there are, while {status} is for all. "
                "Give the table the columns 'status' and 'count', or else 'sample size' and 'failures'.",
            )
        return table.with_columns(each.recast(Role.IGNORE) for each in tallies)
    if layout.all(Role.FAILURES) and not layout.all(Role.AT_RISK):
        table = table.recast(Role.COUNT, Role.AT_RISK)
    elif not layout.all(Role.FAILURES) and (counted := layout.all(Role.SURVIVORS, Role.AT_RISK)):
        raise table.refuse_heading(
            counted[0],
            f"{counted[0]} counts devices, but no column counts the failures. Add one, or name it 'failures' "
            "under 'columns' in the evidence file.",
        )
    return table


def distinct_figures(table: Table, column: Column) -> pl.Series:
    return table.coded(column).names.drop_nulls().cast(pl.Float64, strict=False)


def _holds_verdicts(table: Table, column: Column) -> bool:
    """Unless it tells rows of failures from rows of survivors. A verdict that is not a pass is questioned."""
    names = table.coded(column).names.drop_nulls().head(50)
    is_status = any(re.match(r"(?i)\d|surv|cens|susp|[sc]$", name) for name in names)
    return column.meaning.rank >= 0 and not is_status


def _with_read_points_stacked(table: Table) -> Table:
    """Counts under '168 h' and '500 h' each get a row. A lot ran only to the last that is filled in."""
    wide = [each for each in table.layout.columns if each.meaning.read_point]
    counts = table.layout.all(Role.RATIO, Role.FAILURES)
    is_alike = len({(each.role, counts_in_ratio(each.heading)) for each in wide}) == 1 and wide == counts
    if not is_alike or table.layout.all(Role.DEVICE) or (len(wide) == 1 and table.layout.all(Role.TIME)):
        return _with_ratios_split(_without_read_points(table, wide))
    cells = pl.concat([table.text(each) for each in wide])
    is_read = ~cells.str.to_lowercase().is_in(["-", "–", "—", "n/a"]).fill_null(True).to_numpy()
    is_read = is_read.reshape(len(wide), -1)
    is_read[0] |= ~is_read.any(axis=0)  # a row without counts is refused, not lost
    rows, points = np.nonzero(is_read.T)
    times = pl.Series([plain_read_point(each.meaning.read_point.replace("_", " ")) for each in wide])
    cells, meaning = cells.gather(points * len(table) + rows), replace(wide[0].meaning, read_point="")
    table = table.taken(rows).with_columns(each.ignored() for each in (*wide, *table.layout.all(Role.TIME)))
    table = table.with_new_column("Read point", Meaning(Role.TIME, "label"), times.gather(points))
    table = _with_ratios_split(table.with_new_column(wide[-1].heading, meaning, cells))
    return table.with_columns(each.meant(replace(meaning, role=Role.RATIO)) for each in wide)


def _without_read_points(table: Table, wide: list[Column]) -> Table:
    if wide and not table.layout.all(Role.TIME, Role.DATE, Role.DEVICE_HOURS):
        raise table.refuse_heading(wide[0], SIDE_BY_SIDE)
    is_sole = len(wide) == 1 and wide == table.layout.all(Role.RATIO, Role.FAILURES)
    return table.with_columns(
        each.amended(read_point="") if is_sole else each.meant(Meaning(Role.UNKNOWN)) for each in wide
    )


def _with_ratios_split(table: Table) -> Table:
    for column in table.layout.all(Role.RATIO, Role.STATUS, Role.FAILURES):
        texts = table.text(column)
        if column.role != Role.RATIO and not texts.head(300).str.contains(RATIO).any():
            continue
        is_ratio = texts.str.contains(RATIO).fill_null(False)
        sides = counts_in_ratio(column.meaning.name if column.role == Role.RATIO else column.heading)
        if sides is None:
            message = (
                "holds two counts, and the heading does not give their order. In the evidence file, write "
                f"'columns: {{{column.heading}: failures/tested}}', or 'tested/failures', or 'passed/tested'."
            )
            raise table.refuse_cell(is_ratio.arg_max() or 0, column, message)
        if not is_ratio.all():
            message = "is no pair of counts. Write it like 0/77, as text and not as a date."
            raise table.refuse_cell(is_ratio.arg_min() or 0, column, message)
        counts = {role: texts.str.extract(RATIO, side).cast(pl.Int64) for side, role in enumerate(sides, 1)}
        if Role.FAILURES not in counts:
            counts[Role.FAILURES] = counts[Role.AT_RISK] - counts.pop(Role.SURVIVORS)
        displaced = table.layout.all(Role.COUNT, *(role for role in counts if role != Role.FAILURES))
        table = table.with_columns([column.recast(Role.RATIO), *(each.ignored() for each in displaced)])
        for role, cells in counts.items():
            table = table.with_new_column(column.heading, Meaning(role, role.value), cells.cast(pl.String))
    return table


def counts_failures(heading: str) -> bool:
    return heads_failures(heading) and not re.search(_NO_COUNT, in_plain_words(heading))


def _with_further_failures(table: Table) -> Table:
    """In a table of counts, 'Excluded failures' and 'EOS rejects' count failures too."""
    layout = table.layout
    if layout.all(Role.DEVICE) or not layout.all(Role.COUNT, Role.AT_RISK, Role.SURVIVORS):
        return table
    return table.with_columns(
        column.meant(Meaning(Role.FAILURES, "further"))
        for column in layout.all(Role.UNKNOWN)
        if counts_failures(column.heading)
        if len(figures := distinct_figures(table, column)) and not figures.has_nulls()
        if (figures == figures.floor()).all()
    )


def _with_flags_or_counts(table: Table) -> Table:
    layout = table.layout
    if layout.all(Role.DEVICE) and not layout.all(Role.STATUS, Role.COUNT, Role.AT_RISK, Role.SURVIVORS):
        first = layout.all(Role.FAILURES)[:1]
        return table.with_columns(each.amended(role=Role.STATUS, name="failed") for each in first)
    statuses = [*layout.all(Role.STATUS), *(each for each, _ in layout.rivals if each.role == Role.STATUS)]
    flags = {
        column.index: column.recast(
            Role.FAILURES if column.meaning.name in words.FAILED_FLAGS else Role.SURVIVORS
        )
        for column in statuses
        if column.meaning.name in words.FAILED_FLAGS + words.SURVIVED_FLAGS
        and min(column.index, column.meaning.rank) >= 0
        and not distinct_figures(table, column).has_nulls()
    }
    own_codes = table.source.words.failed or table.source.words.survived
    are_counts = layout.all(*_TALLIES) or any(
        (distinct_figures(table, column) > 1).any() for column in flags.values()
    )
    others = [each for each in statuses if each.index not in flags]
    is_sampled = layout.all(Role.COUNT, Role.AT_RISK) and all(_holds_verdicts(table, each) for each in others)
    if not are_counts or not flags or (others and not is_sampled) or own_codes or layout.all(Role.DEVICE):
        return table
    table = table.with_columns([*flags.values(), *(each.recast(Role.VERDICT) for each in others)])
    return table.with_rivals(pair for pair in layout.rivals if pair[0].role != Role.STATUS)


def without_bare_total(table: Table) -> Table:
    """A last row whose count is the sum of the others', and whose lot is not named as theirs are."""
    layout = table.layout
    worded = (each for each in layout.all(Role.GROUP, Role.UNKNOWN) if table.worded(each))
    lot = layout.one(Role.LOT) or next(worded, None)
    counts = layout.all(Role.AT_RISK, Role.COUNT, Role.SURVIVORS)
    is_by_status = layout.all(Role.STATUS) and not layout.all(Role.FAILURES, Role.LOT)
    if lot is None or not counts or is_by_status or len(table) < 3:
        return table
    sizes = table.text(counts[0]).cast(pl.Float64, strict=False).to_numpy()
    shapes = table.text(lot).str.replace_all(r"\d+", "9").str.replace_all(r"[^\W\d]", "a")
    others = set(shapes[:-1].drop_nulls())
    if sizes[-1] != sizes[:-1].sum() or not others or shapes[-1] in others:
        return table
    leave_out(table, table.rows(np.array([len(table) - 1]))[0], "total")
    return table.kept(np.arange(len(table)) < len(table) - 1)
