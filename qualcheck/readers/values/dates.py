"""Dates and timestamps in place of elapsed time."""

import re

import numpy as np
import polars as pl

from qualcheck.core.arrays import Floats
from qualcheck.core.errors import refuse
from qualcheck.readers.categories import Coded
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import quoted

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_CLOCK = (
    r"(?:[T ,_]+(?P<hour>\d\d?):(?P<minute>[0-5]\d)(?::(?P<second>[0-6]\d(?:[.,]\d+)?))? ?(?P<half>[ap]m)?"
    r" ?(?:z|utc|gmt|(?P<zone>[-+]\d\d):?(?P<zone_minute>\d\d)?)?)?"
)
_DATE = (
    r"(?i)^(?P<first>\d{4}|\d\d?|[a-z]{3,9})(?P<mark>[-./ ]) ?(?P<middle>\d\d?|[a-z]{3,9})"
    r"[-./ ,]+(?P<last>\d{4}|\d\d?)"
    rf"{_CLOCK}$"
)
_TIME_OF_DAY = r"(?i)^(?:[01]?\d|2[0-3]):\d\d(?::[\d.,]+)? ?(?:[ap]m)?$"
_OTHER_SPELLINGS = {
    r"^(\d{4})[年년] ?(\d\d?)[月월] ?(\d\d?)[日일] ?(.+)?$": "$1-$2-$3 $4",
    r"(?i)^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +": "",
    r"^([A-Za-z]{3}) +(\d\d?) ([\d:]{5,8}) (\d{4})$": "$1 $2 $4 $3",  # C's ctime
    r"^(20\d\d)([01]\d)([0-3]\d)[T_ -]?([0-2]\d):?(\d\d):?(\d\d)$": "$1-$2-$3 $4:$5:$6",
    r"^(\d\d)([A-Za-z]{3})(\d{4})(?:[: ]|$)": "$1-$2-$3 ",  # SAS
    r" $": "",
}
_EXCEL_DAYS = (25_000, 80_000)  # 1968 to 2119
_EXCEL_EPOCH = 25_569
_SAME_DAY_H = 24.0


def holds_dates(table: Table, column: Column) -> bool:
    if table.is_numeric(column):
        return False
    return bool(_respelt(table.coded(column).names.drop_nulls().head(1)).str.contains(_DATE).any())


def _respelt(texts: pl.Series) -> pl.Series:
    for written, plain in _OTHER_SPELLINGS.items():
        texts = texts.str.replace(written, plain)
    return texts


def holds_times_of_day(table: Table, column: Column) -> bool:
    if table.is_numeric(column):
        return False
    names = table.coded(column).names.drop_nulls()
    return len(names) > 0 and names.str.contains(_TIME_OF_DAY).all()


def moments(table: Table, column: Column, clock: Column | None = None) -> Floats:
    """Hours since 1970, and NaN for a blank. `clock` holds the time of day."""
    coded = table.coded(column)
    if clock:
        days = coded.texts().str.replace(r"[T ]00:00:00[.0]*$", "")
        coded = Coded.of(days + " " + table.coded(clock).texts().fill_null("0:00"))
    names, parts = _parts(coded.names)
    hours = _hours(parts, _is_day_first(table, column, coded, parts))
    serial = names.cast(pl.Float64, strict=False).to_numpy()
    is_excel_day = (serial > _EXCEL_DAYS[0]) & (serial < _EXCEL_DAYS[1])
    hours = np.where(is_excel_day, (serial - _EXCEL_EPOCH) * 24, hours)
    hours = np.where((serial > 5e8) & (serial < 5e9), serial / 3600, hours)
    unknown = coded.rows_where(pl.Series(np.isnan(hours)) & names.is_not_null())
    table.refuse_where(unknown, column, "is not a date. Write it like 2026-11-30 or 2026-11-30 14:05.")
    return hours[coded.codes]


def _parts(texts: pl.Series) -> tuple[pl.Series, pl.DataFrame]:
    names = _respelt(texts).str.replace(r"^((?:19|20)\d\d)([01]\d)([0-3]\d)$", "$1-$2-$3")
    return names, names.str.extract_groups(_DATE).struct.unnest()


def possible_moments(texts: pl.Series, order: str | None) -> Floats:
    """Per text, hours since 1970 if the day comes first and if the month does; NaN where it cannot."""
    parts = _parts(texts)[1]
    is_dotted = parts["mark"].drop_nulls().eq(".").all()
    firsts = [order != "month_first"] * 2 if order or is_dotted else [True, False]
    return np.column_stack([_hours(parts, day_first) for day_first in firsts])


def _is_day_first(table: Table, column: Column, coded: Coded, parts: pl.DataFrame) -> bool:
    first, middle = (parts[name].cast(pl.Int32, strict=False) for name in ("first", "middle"))
    in_doubt = ((parts["first"].str.len_chars() <= 2) & middle.is_not_null()).fill_null(False)
    if table.source.dates or not in_doubt.any():
        return table.source.dates != "month_first"
    day_first, month_first = (in_doubt & (first > 12)).any(), (in_doubt & (middle > 12)).any()
    is_open = in_doubt & (first != middle)
    if day_first or month_first or parts["mark"].filter(in_doubt).eq(".").all() or not is_open.any():
        table.notes.fact("Dates", "month first" if month_first and not day_first else "day first")
        return day_first or not month_first
    code = is_open.arg_max() or 0
    raise refuse(
        table.place(coded.first_row(code), column),
        f"{quoted(coded.names[code])} may have the day or the month first, and no other date shows which. "
        "Write 'dates: day_first' or 'dates: month_first' beside the file's name in the evidence file.",
    )


def _hours(parts: pl.DataFrame, day_first: bool) -> Floats:
    def number(name: str) -> pl.Expr:
        word = pl.col(name).str.to_lowercase().str.head(3)
        named = word.replace_strict(_MONTHS, range(1, 13), default=None)
        return pl.col(name).cast(pl.Int64, strict=False).fill_null(named)

    def is_word(name: str) -> pl.Expr:
        return pl.col(name).str.contains(r"^\D")

    year_first = pl.col("first").str.contains(r"^\d{4}$")
    month_first = ~year_first & (is_word("first") | (~is_word("middle") & (not day_first)))
    first, middle, last = map(number, ("first", "middle", "last"))
    year = pl.when(year_first).then(first).otherwise(last)
    year = pl.when(year < 100).then(year + 2000).otherwise(year)
    month = pl.when(month_first).then(first).otherwise(middle)
    day = pl.when(year_first).then(last).when(month_first).then(middle).otherwise(first)
    date = pl.format("{}-{}-{}", year, month, day).str.to_date("%Y-%m-%d", strict=False)

    def figure(name: str) -> pl.Expr:
        return pl.col(name).str.replace(",", ".").cast(pl.Float64).fill_null(0)

    half = pl.col("half").str.to_lowercase()
    hour = pl.when(half.is_null()).then(figure("hour")).otherwise(figure("hour") % 12 + 12 * (half == "pm"))
    sign = pl.when(pl.col("zone").str.starts_with("-")).then(-1).otherwise(1)
    zone = figure("zone") + figure("zone_minute") / 60 * sign
    total = date.cast(pl.Int64) * 24 + hour + figure("minute") / 60 + figure("second") / 3600 - zone
    return parts.select(pl.when(figure("hour") <= 24).then(total)).to_series().to_numpy()


def since_first_reading(moment: Floats, device: Coded) -> Floats:
    """Hours from each device's first reading. One that ends with the earliest devices began with them."""
    first, last = np.full(len(device.names), np.inf), np.full(len(device.names), -np.inf)
    np.fmin.at(first, device.codes, moment)
    np.fmax.at(last, device.codes, moment)
    is_late = first > first.min() + _SAME_DAY_H
    missed_its_first = is_late & (last <= last[~is_late].max() + _SAME_DAY_H)
    return np.round(moment - np.where(missed_its_first, first.min(), first)[device.codes], 4)


def hours_of_clock(text: str) -> float | None:
    """168:30:00 is 168.5 h."""
    found = re.fullmatch(r"([0-9]{1,7}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?", text)
    return int(found[1]) + int(found[2]) / 60 + float(found[3] or 0) / 3600 if found else None
