"""Figures that a table holds beside those that are used. They must not tell another story."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np
import polars as pl

from qualcheck.core.arrays import Floats, Integers, Mask
from qualcheck.core.errors import InputError
from qualcheck.core.formatting import in_words
from qualcheck.core.stresses import SUPPLY_TOLERANCE, convert_stress, set_point_tolerance
from qualcheck.core.units import AMPERE, CELSIUS, HOUR, PERCENT, VOLT, Quantity, Unit
from qualcheck.readers.context import Context
from qualcheck.readers.formats.grid import Origin, Row
from qualcheck.readers.headings import is_unit, label_of, unit_like
from qualcheck.readers.layout.columns import HEADING_WITH_UNIT, Column
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import quoted
from qualcheck.readers.remarks import in_plain_words
from qualcheck.readers.roles import Role
from qualcheck.readers.scrutiny.statements import hours_by_label
from qualcheck.readers.values.attributes import controls_of, names_of
from qualcheck.readers.values.figures import read_figures
from qualcheck.readers.values.row_queries import ask_of_rows
from qualcheck.readers.values.times import Times, tolerance
from qualcheck.spec.limits import Amount

ASK = "Ask the supplier to explain it."

# In a table of counts, a small figure under any other heading may count devices.
_COUNTS_NO_DEVICES = re.compile(
    r"#|\b(?:no(?! of)|nr|id|item|row|line|seq\w*|step|lots?|boards?|oven|chamber|rack|slot|socket|position|"
    r"wafers?|week|ww|year|month|quarter|date|code|dc|rev\w*|page|ref\w*|report|table|section|temp\w*|t[ajc]|rh|"
    r"humid\w*|bias|v\w{0,3}|volt\w*|i[fr]|current|duty|acc\w*|ac|c|re|allow\w*|limit|max|min|req\w*|spec|plan|"
    r"ltpd|aql|conf\w*|u?cl|af|fit|mt[tb]f|ea|chi\w*|msl|level|grade|pins|pkg|package|controls?|spares?|group|"
    r"leg|site|fab|hours|hrs|time|cycles|days|duration|drift|change|delta|shift|mean|avg|cpk|method|operator)\b"
)
_IS_ALL = re.compile(r"pass|good|ok\b|stress|tested|complet")
_PROGRESS = re.compile(r"progress|complet|done")
_EQUIPMENT_ID = re.compile(
    r"sock|slot|board|operator|tester|station|run|file|record|test|meas|rack|oven|fixture"
)
_ROOM = re.compile(r"room|lab|ambient|oven|chamber|stress|age?ing")
_OF_THE_STRESS = re.compile(r"age?ing|\b(?:age|str|bi)\b|stress|burn|htol|oven|chamber|during")
_MAY_LOG = re.compile(
    rf"{_OF_THE_STRESS.pattern}|temp|case|board|plate|bias|drive|supply|set|applied|^(?:t\w{{0,3}}|i(?:f|op|ld)?|v\w{{0,2}})\b"
)
_STATISTIC = re.compile(r"mean|average|avg|median|max(?:imum)?|min(?:imum)?|worst.*")
_DRIFT = re.compile(r"δ|∆|delta|drift|change|shift|^d[a-z]{1,3}\b|leak|dark|^i[dr]\b")
_NO_READING = re.compile(r"\b[xy]\b|pos|time|\((?:s|h|min|mm)\)")
_OWN_LIMIT = re.compile(r"(?i)[)\]].*?(max|min|[<>≤≥])[.: =]*(\d+(?:\.\d+)?(?:e[-+]?\d+)?)\W*$")
_FEWEST_FIGURES, _FAR = 8, 3.0
_LOG = re.compile(r"oven|chamber|set ?point|\blog|monitor|driver|supply|bias|stress|age?ing")
_METER = re.compile(r"timer|meter|counter|clock|\b(?:et[mi]|hours|hrs|h|cycles?)\b")
_ENDS_OF_A_RUN = {
    0.0: r"\b(?:in|on|start|begin|load\w*|initial|from)\b",
    math.inf: r"\b(?:out|off|end|stop|finish|unload\w*|final|to)\b",
}
_MOST_OFF_STRESS = 0.05
# A reading's temperature may wander so far, and one above this is the oven's.
_WANDER_K, _WARMEST_BENCH_C = 5.0, 40.0


def _figures(table: Table, column: Column) -> Floats:
    """NaN where a cell is not a plain figure or percentage."""
    texts = table.text(column).str.strip_chars(" %").str.replace(r",(\d{1,2})$", ".$1")
    return texts.cast(pl.Float64, strict=False).to_numpy()


def question_among_counts(table: Table, column: Column, failures: Integers) -> None:
    """'Qty out', 'Yield' or 'Progress' must follow from the devices and the failures."""
    heading, sizes = in_plain_words(column.heading), table.layout.all(Role.AT_RISK)
    is_share = "%" in heading or table.text(column).str.ends_with("%").any()
    figures = _figures(table, column)
    if _PROGRESS.search(heading) and is_share:
        is_odd = figures < 100
    elif sizes and re.search(r"of which|thereof|\bincl|davon", heading) and not _IS_ALL.search(heading):
        is_odd = figures > failures
    elif (
        not sizes
        or _COUNTS_NO_DEVICES.search(heading.replace("to date", ""))
        or re.search(r"[(\[](?!%|pcs|ea)", heading)
    ):
        return
    elif is_share:
        share = 100 * failures / np.maximum(_figures(table, sizes[0]), 1)
        is_odd = (figures > 0) & (np.minimum(np.abs(figures - share), np.abs(100 - figures - share)) > 0.51)
    else:
        size = _figures(table, sizes[0])
        is_numbering = len(figures) > 1 and (np.diff(figures) == 1).all() and figures[0] == 1
        is_odd = (figures > failures) & (figures < size - failures) & (figures % 1 == 0) & (not is_numbering)
    if is_odd.any():
        row = int(is_odd.argmax())
        message = (
            f"{quoted(table.text(column)[row])} under {column} does not follow from the devices, hours "
            "and failures of its row."
        )
        mend = f"{ASK} If it counts failures, write 'columns: {{{column.heading}: failures}}'."
        table.leave_open(row, column, message, ASK if is_share else mend)


def question_log_of_stress(table: Table, column: Column, times: Times | None) -> None:
    """A column in which most rows show a declared stress is its log, whatever its heading. So must all."""
    heading = in_plain_words(column.heading)
    if times and re.match(r"i (?:age|age?ing|stress)\b", heading):  # declared or not
        is_idle = (_figures(table, column) == 0) & (times.values > 0)
        ask_of_rows(table, column, is_idle, f"{column} shows no current.", ASK, is_of_failure=False)
    if not _MAY_LOG.search(heading):
        return
    for name, declared, unit in _logged_stresses(column.heading, table.context):
        figures = _figures(table, column)
        is_stressed = ~np.isnan(figures) & ~controls_of(table.off_the_record())
        is_stressed &= times is None or table.layout.is_wide or times.values > 0
        is_apart, is_low = (is_stressed & each for each in _against_set_point(name, figures, unit, declared))
        if is_low.any() and (2 * is_apart.sum() < is_stressed.sum() or _OF_THE_STRESS.search(heading)):
            message = f"{column} shows less than the {in_words(name)} of {declared} that is credited."
            ask_of_rows(table, column, is_low, message, ASK, is_of_failure=False)


def question_among_readings(table: Table, column: Column, times: Times | None) -> None:
    heading, names = in_plain_words(column.heading), names_of(table)
    _question_own_drift(table, column)
    if names is None or times is None or len(names.names) == len(table):
        return
    parts = HEADING_WITH_UNIT.fullmatch(column.heading)
    unit = (parts and parts[2]) or "-"
    rows = pl.DataFrame({"device": names.codes, "time": times.values})
    if re.search(r"\b(?:id|sn|s/n|serial|barcode|uid)\b", heading) and not _EQUIPMENT_ID.search(heading):
        rows = rows.with_columns(value=table.text(column))
        changes = (
            rows.select(pl.col("value").drop_nulls().n_unique().over("device") > 1).to_series().to_numpy()
        )
        if changes.mean() < 0.5 and rows["value"].n_unique() >= len(names.names):
            message = f"{column} changes during the test, so the device may have been replaced."
            ask_of_rows(table, column, changes, message, ASK)
    elif (is_unit(unit, CELSIUS, AMPERE, VOLT) or "atten" in heading) and not _ROOM.search(heading):
        rows = rows.with_columns(value=_figures(table, column)).drop_nans()
        is_temperature = is_unit(unit, CELSIUS)
        if len(rows) and _is_reset(rows, is_temperature=is_temperature):
            message = f"{column} is not the same at every read point, so the readings may not compare."
            mend = f" If it is their temperature, write 'columns: {{{column.heading}: measured_at}}'."
            table.leave_open(None, column, message, ASK + mend * is_temperature)


def _is_reset(rows: pl.DataFrame, *, is_temperature: bool) -> bool:
    """Whether a condition, which all devices share, differs from one read point to another."""
    value = pl.col("value")
    points = rows.group_by("time").agg(level=value.median(), spread=value.max() - value.min()).sort("time")
    levels = points["level"].to_numpy()
    if is_temperature:
        return bool(
            np.ptp(levels[1:] if levels[-1] > _WARMEST_BENCH_C and len(levels) > 1 else levels) > _WANDER_K
        )
    usual = rows["value"].median()
    is_usual = rows["value"] == usual
    if usual and is_usual.sum() >= 0.75 * len(rows) > _FEWEST_FIGURES:  # set alike for all, but for some
        is_apart = (rows["value"] / usual - 1).abs() > SUPPLY_TOLERANCE
        if (
            is_apart & (rows["time"] > 0) & rows["device"].is_in(rows["device"].filter(is_usual).implode())
        ).any():
            return True
    is_set = rows["device"].n_unique() > 2 and not points["spread"].to_numpy().any()
    return bool(is_set and levels.any() and np.ptp(levels[levels != 0]) > 0.05 * np.abs(levels).max())


def _question_own_drift(table: Table, column: Column) -> None:
    """The supplier's own figure of a drift, such as 'dPf (%)', must not break the limit where ours holds."""
    found = re.fullmatch(
        r"(?i)(?:d|Δ|∆|delta)?[ _]?(.+?)(?:[ _](?:drift|change|shift|delta))?[ _]?[(\[]?%[)\]]?",
        column.heading,
    )
    meaning = found and table.context.vocabulary.meaning(found[1])
    if not meaning or meaning.role != Role.READING:
        return
    figures = _figures(table, column)
    if np.nanmedian(np.append(figures, 0)) > 50:
        return
    for criterion in table.context.rules.criteria.values():
        is_own = criterion.parameter == meaning.name and not (criterion.statistic or criterion.baseline)
        for way, limit in criterion.drifts.items() if is_own else ():
            if isinstance(limit, Amount) and limit.quantity.unit == PERCENT:
                drift = {"increase": figures, "decrease": -figures}.get(way, np.abs(figures))
                message = f"{column} shows a drift past the limit, which the readings do not."
                ask_of_rows(table, column, drift > limit.quantity.value, message, ASK, is_of_failure=False)


def question_odd_figures(table: Table, column: Column, is_running: Mask) -> None:
    """Among lives no criterion judges a reading. One far from all the others is no sound device's."""
    heading, figures = in_plain_words(column.heading), np.abs(_figures(table, column))
    known = figures[is_running & ~np.isnan(figures)]
    is_cycled = "on/off" in heading and table.text(column).str.contains(r"\d\D{0,4}/ ?[1-9]").any()
    is_pulsed = (
        re.search(r"\bduty|\b(?:on|uptime|powered|biased)\b.*%", heading)
        and (known < 100).any()
        and known.max() > 1
    )
    if (is_cycled or is_pulsed) and table.context.time_unit == HOUR:
        table.leave_open(None, column, f"By {column}, the stress was on for only part of the time.", ASK)
    is_reading = re.search(r"[(\[%]", heading) or (known % 1).any()
    if len(known) < _FEWEST_FIGURES or not is_reading or _NO_READING.search(heading):
        return
    low, usual, high = np.quantile(known, [0.25, 0.5, 0.75])
    if 0 < usual > 2 * (high - low):
        is_low = (figures < usual - max(usual / _FAR, 10 * (high - low))) & (not _DRIFT.search(heading))
        is_far = is_running & (is_low | (figures > usual * _FAR**2))
        ask_of_rows(table, column, is_far, f"{column} lies far from that of the other survivors.", ASK)


def question_own_limits(table: Table, is_running: Mask) -> None:
    """Among lives no criterion judges a reading, so a survivor must at least meet the limit beside it."""
    read = None
    for column in table.layout.all(Role.UNKNOWN):
        side = re.search(r"\b(?:(min|lsl|lower)|max|usl|upper|limit)\b", in_plain_words(column.heading))
        if own := _OWN_LIMIT.search(column.heading):
            excess = (_figures(table, column) - float(own[2])) * (
                -1 if own[1].lower() in ("min", ">", "≥") else 1
            )
            ask_of_rows(table, column, is_running & (excess > 0), f"{column} is past its own limit.", ASK)
        elif side is None:
            read = column
        elif read and read.heading.partition("(")[2] == column.heading.partition("(")[2] != "":
            excess = (_figures(table, read) - _figures(table, column)) * (-1 if side[1] else 1)
            if (excess > 0).mean() < 0.5:  # else the limit is the other way round
                ask_of_rows(table, read, is_running & (excess > 0), f"{read} is past {column}.", ASK)


def question_timers(table: Table, times: Times | None, is_running: Mask) -> None:
    """An hour meter that is read at the start and at the end."""
    meters = {each: in_plain_words(each.heading) for each in table.layout.all(Role.UNKNOWN)}
    start, end = (
        [
            each
            for each, heading in meters.items()
            if _METER.search(heading) and (hours_by_label(heading) == way or re.search(words, heading))
        ]
        for way, words in _ENDS_OF_A_RUN.items()
    )
    if times and start and end and not table.layout.is_wide:
        is_short = is_running & (
            _figures(table, end[0]) - _figures(table, start[0])
            < times.values - tolerance(times.values, times.unit)
        )
        message = f"Less time lies between {start[0]} and {end[0]} than the device is credited with."
        ask_of_rows(table, end[0], is_short, message, ASK, is_of_failure=False)


def question_logs(rows: Sequence[Row], origin: Origin, context: Context, *, is_alone: bool) -> None:
    """On a sheet that is not read, and `is_alone` if it holds no readings.

    A ramp at either end, or an opened door, is a small part of any log.
    """
    for position, row in enumerate(rows[:20]):
        for index, heading in enumerate(row.cells):
            plain = f"{in_plain_words(heading)} {origin.sheet}".casefold()
            meaning = context.vocabulary.meaning(heading)
            is_stress = meaning and meaning.role == Role.STRESS and is_alone
            if not (is_stress or _LOG.search(plain)) or re.search(r"room|\blab|dew|meas|cal", plain):
                continue
            for name, declared, unit in _logged_stresses(heading, context):
                cells = pl.Series([each.cell(index) for each in rows[position + 1 :]], dtype=pl.String)
                figures = cells.str.replace(",", ".").cast(pl.Float64, strict=False).drop_nulls().to_numpy()
                _, is_low = _against_set_point(
                    name, figures[1:-1] if len(figures) > 4 else figures, unit, declared
                )
                if len(is_low) and is_low.mean() > _MOST_OFF_STRESS:
                    message = f"{quoted(heading)} is often below the {declared} that is credited."
                    context.notes.leave_open(origin.place(row.line, index), message, ASK)


def _logged_stresses(heading: str, context: Context) -> Iterator[tuple[str, Quantity, Unit]]:
    """The declared stresses that a column may log, going by its unit."""
    parts, plain = HEADING_WITH_UNIT.fullmatch(heading), in_plain_words(heading)
    written = (parts and parts[2]) or "°C" * bool(
        re.search(r"temp|°c|^set ?point$|^t ?(?:c|case|hs|stress|aging)$", plain)
    )
    for name, declared in context.conditions.items() if written else ():
        if is_unit(written, declared.unit) and (name == "humidity") == bool(re.search(r"\brh|humid", plain)):
            yield name, declared, unit_like(written, declared.unit)


def _against_set_point(name: str, figures: Floats, unit: Unit, declared: Quantity) -> tuple[Mask, Mask]:
    """Which figures are well apart from it, and which of those are below it."""
    logged = np.abs(convert_stress(name, figures, unit, declared.unit))
    room = 2 * set_point_tolerance(np.array([declared.value]), declared.unit)
    return np.abs(logged - abs(declared.value)) > room, logged < abs(declared.value) - room


def question_statistics(table: Table, rows: list[Row]) -> None:
    """A mean or a maximum outside the rows above it was taken over devices that are no longer there."""
    labels = {row.line: label_of(next(filter(None, row.cells))) for row in rows if row not in table.titles}
    # Alone, 'Max' and 'Min' may be limits, unless they change from one read point to the next.
    has_company = any(
        re.fullmatch(r"mean|average|avg|median|n|count|st.*|worst.*", each) for each in labels.values()
    )
    for row in (each for each in rows if _STATISTIC.fullmatch(labels.get(each.line, ""))):
        columns = table.layout.all(Role.READING, Role.VALUE)
        varies = len({row.cell(each.index) for each in columns}) > 2 * len(
            {each.meaning.name for each in columns}
        )
        for column in columns if has_company or varies else ():
            with suppress(InputError, ValueError):
                text = row.cell(column.index).replace(",", ".")
                stated, read = float(text), read_figures(table.off_the_record(), column)
                room = 0.5 * 10.0 ** -len(text.partition(".")[2]) + 0.005 * abs(stated)
                known = read.values[~np.isnan(read.values)]
                if read.marks is None and not known.min() - room <= stated <= known.max() + room:
                    message = (
                        f"The {labels[row.line]} of {column} lies outside all its rows, so some "
                        "may be missing."
                    )
                    table.context.notes.leave_open(table.origin.place(row.line, column.index), message, ASK)
                    return
