"""What an instrument's file leaves open of single parts, and dies that it lists twice."""

import re
from collections import Counter

import numpy as np
import polars as pl

from qualcheck.core.arrays import Floats
from qualcheck.core.formatting import count_of, listing
from qualcheck.core.record import OpenPoint
from qualcheck.core.units import PERCENT
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import Query, Statement, quoted
from qualcheck.readers.roles import Role
from qualcheck.readers.values.attributes import labels_of, names_of
from qualcheck.readers.values.row_queries import ask_of_rows
from qualcheck.readers.words import key
from qualcheck.spec.limits import amounts_of

_PLACES = {
    "x": r"(?:die)?x(?:coord\w*|pos|loc|adr)?",
    "y": r"(?:die)?y(?:coord\w*|pos|loc|adr)?",
    "wafer": r"wafer(?:id|no|nr|num|number)?",
}
_TOTAL = re.compile(
    r"(?i)(?:total(?: tested| parts| devices| dies| count)?|tested(?: parts| qty)?)\W+(\d{1,9})\W*"
)
_NOT_ALL_OR_NOT_REAL = re.compile(
    r"(?i)\b(?:pass\w*|good|bin ?1)(?: parts| dies| devices)?[ _-]only\b|\bonly (?:pass\w*|good|bin ?1)\b|"
    r"\b(?:off-?line|simulat\w+|emulat\w+|demo mode)\b(?!\W+(?:mode\W+)?(?:no|off|false|0|disabled)\b)"
)
_YIELD = re.compile(r"(?i)(?:\w+ )?yield\W+(\d{1,3}(?:[.,]\d+)?) ?%")
_SHARE_OF_A_BIN = re.compile(r"(?i)(?:[sh]w?|soft|hard)? ?bin\W*\d.*?\s(\d{1,3}(?:[.,]\d+)?) ?%")
_BIN = r"(?P<kind>(?:[sh]w?|soft\w*|hard\w*)? ?bin)"
_HEADS_BINS = re.compile(rf"(?i){_BIN}\D*\b(?:count|qty|quantity|parts|units)\b\D*")
_COUNT_OF_A_BIN = re.compile(rf"(?i){_BIN}?\W*\d+\b.*?[\s:=](?P<count>\d{{1,9}})(?:$| [\d.,]+ ?%)")
_AT_CLAMP, _FEWEST_DISTINCT = 0.005, 8


def question_tested_parts(table: Table) -> None:
    if table.log is None:
        return
    for doubt in table.log.doubts:
        if doubt.lines is not None:
            ask_of_rows(table, None, np.isin(table.lines, doubt.lines), doubt.message, doubt.mend)
    for row in table.other_rows:
        if total := _TOTAL.fullmatch(text := row.text):
            statement = Statement("devices", (total[1],), table.origin.place(row.line), text)
            table.context.notes.statements += [statement] * (int(total[1]) > len(table))
    _question_logging(table)
    _question_bins(table)
    _question_retested_dies(table)
    if not table.log.holds_series:
        readings = {each: _figures(table, each) for each in table.layout.in_file(Role.READING)}
        for column, figures in readings.items():
            _question_ceiling(table, column, np.abs(figures), table.log.clamps.get(column.index, np.nan))
        _question_loops(table, list(readings.values()))


def _figures(table: Table, column: Column) -> Floats:
    series = table.series(column) if table.is_numeric(column) else table.text(column).str.replace(",", ".")
    return series.cast(pl.Float64, strict=False).to_numpy()


def _question_logging(table: Table) -> None:
    """A tester can log the good parts alone, or make its results up."""
    notes = table.context.notes
    has_flags = any(each.is_flag for each in notes.queries)
    for row in table.other_rows:
        text, at = row.text, table.origin.place(row.line)
        if _NOT_ALL_OR_NOT_REAL.search(text):
            message = f"{quoted(text, 100)} says that the results are not all logged, or not measured."
            notes.leave_open(at, message, "Ask the supplier for a datalog of every part.")
        elif _tells_of_rejects(text) and not has_flags:
            point = OpenPoint(at, f"{quoted(text)} speaks of a failure.", "Ask the supplier for those parts.")
            notes.queries.append(Query(point, failures=1))


def _question_bins(table: Table) -> None:
    """Each part is in one hard bin and one soft bin, so neither kind can hold more than the file does."""
    totals, kind = Counter[str](), ""
    for row in sorted(table.other_rows):
        cells = list(filter(None, row.cells))
        if heads := _HEADS_BINS.fullmatch(" ".join(cells)):
            kind = heads["kind"].casefold()
        elif found := _COUNT_OF_A_BIN.match(" ".join(cells)):
            own = (found["kind"] or kind).casefold()
            totals[own] += int(found["count"]) * bool(own)
            if totals[own] > len(table):
                message = "The counts of the bins add up to more parts than the file holds."
                mend = "Ask the supplier for a datalog of every part."
                table.context.notes.leave_open(table.origin.place(row.line), message, mend)
                return


def _tells_of_rejects(text: str) -> bool:
    """A yield, or one bin's share of the parts, that is neither all nor none."""
    found = _YIELD.fullmatch(text) or _SHARE_OF_A_BIN.fullmatch(text)
    share = float(found[1].replace(",", ".")) if found else 100.0
    return share < 100 and (share > 0 or "yield" in text.casefold())


def _question_ceiling(table: Table, column: Column, sizes: Floats, clamp: float) -> None:
    """Parts that share one figure far above all the others stand at the end of the tester's range."""
    is_held = sizes >= (1 - _AT_CLAMP) * clamp if clamp else np.zeros(len(sizes), bool)
    is_top = sizes == np.fmax.reduce(sizes, initial=0)
    if is_top.sum() > 1 and len(np.unique(others := sizes[~is_top & ~np.isnan(sizes)])) >= _FEWEST_DISTINCT:
        is_held |= is_top & (sizes - others.max() > 3 * np.ptp(others))
    message = f"{column} stands at the most that the tester can show, so its true value may be higher."
    ask_of_rows(table, column, is_held, message, "Ask the supplier to measure it again.")


def _question_loops(table: Table, readings: list[Floats]) -> None:
    """Readings fine enough to tell parts apart do not all repeat by chance."""
    if not readings or (names := names_of(table)) is None:
        return
    readings = readings if readings[1:] else [*readings, np.roll(readings[0], 1)]  # a lone one, in its order
    rows = pl.DataFrame({str(at): each for at, each in enumerate(readings)} | {"name": names.codes})
    rows = rows.drop_nans().unique().drop("name")
    distinct = rows.n_unique()
    is_fine = sum(each.n_unique() >= 0.9 * distinct for each in rows) >= 2 and distinct >= _FEWEST_DISTINCT
    if is_fine and len(rows) - distinct >= max(2, len(rows) / 20):
        message = (
            f"{count_of(len(rows) - distinct, 'part')} repeat all the readings of others to the last digit."
        )
        table.leave_open(0, None, message, "Ask the supplier whether parts were logged more than once.")


def _question_retested_dies(table: Table) -> None:
    """A die that is tested again under a new name counts as two devices."""
    columns = {
        name: table.text(column)
        for name, pattern in _PLACES.items()
        for column in table.layout.columns
        if column.index >= 0 and re.fullmatch(pattern, key(column.heading))
    }
    columns |= labels_of(table, Role.LOT)
    if not {"x", "y"} <= columns.keys() or (names := names_of(table)) is None:
        return
    rows = pl.DataFrame(columns | {"name": names.texts()}).with_row_index().drop_nulls(["x", "y"])
    dies = rows.group_by(list(columns), maintain_order=True).agg(
        pl.col("name").unique(maintain_order=True), row=pl.col("index").last()
    )
    again = dies.filter(pl.col("name").list.len() > 1)
    repeats = int((again["name"].list.len() - 1).sum())
    # Packaged parts share the few places of a handler.
    if not repeats or 3 * len(dies) < repeats:
        return
    examples = listing([" and ".join(each[:3]) for each in again["name"].head(3).to_list()], conjunction="or")
    message = (
        f"{count_of(len(again), 'die')} tested again under a new name, such as {examples}. "
        "Each name counts as a device."
    )
    table.context.notes.caution("retest", f"{table.origin} lists {message}")
    if _rests_on_number(table, len(names.names) - repeats):
        mend = "Name the devices by their place, like 'device: [Wafer, X, Y]', with 'retest: last'."
        table.leave_open(again["row"][0], None, f"The sample holds {message}", mend)


def _rests_on_number(table: Table, devices: int) -> bool:
    if (sample := table.context.rules.sample) is None:
        return False
    amounts = () if sample.accept is None or isinstance(sample.accept, str) else amounts_of(sample.accept)
    is_share = any(each.quantity.unit == PERCENT for each in amounts)
    return is_share or sample.ltpd is not None or devices < (sample.min or 0)
