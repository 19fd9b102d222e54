"""The dates in a text. One that could be several days is all of them, from the first to the last."""

import calendar
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, timedelta
from typing import NamedTuple

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH, _YEAR, _DAY = rf"({'|'.join(_MONTHS)})[a-z]*\.?", r"((?:19|2\d)\d\d)", r"(\d\d?)(?:st|nd|rd|th)?"
# Each with the orders in which its groups may give the year, the month and the day.
_FORMS = {
    rf"{_YEAR}[-/.](\d\d?)[-/.](\d\d?)(?:[ t]\d\d:\d\d(?::\d\d)?)?": ("ymd",),
    rf"(\d\d?)[-/.](\d\d?)[-/.]{_YEAR}": ("dmy", "mdy"),
    r"(\d\d?)/(\d\d?)/([12]\d)": ("dmy", "mdy"),
    rf"{_DAY}[- ]?{_MONTH}[-, ]*{_YEAR}": ("dmy",),
    rf"{_DAY}-{_MONTH}-(\d\d)": ("dmy",),
    rf"{_MONTH}[- ]{_DAY}[-, ]+{_YEAR}": ("mdy",),
    rf"{_MONTH}[-, ]+{_YEAR}": ("my",),
    rf"{_YEAR}-([01]\d)": ("ym",),
}
_DATE = re.compile(rf"(?i)(?<![\w./])(?<![a-z]-)(?:{'|'.join(_FORMS)})(?![\w/])")


class Days(NamedTuple):
    first: date
    last: date


def without_dates(text: str) -> str:
    return _DATE.sub(" ", text)


def dates_in(text: str) -> Iterator[Days]:
    for written in (each[0].casefold() for each in _DATE.finditer(text)):
        days: list[date] = []
        for form, orders in _FORMS.items():
            for order in orders if (found := re.fullmatch(form, written)) else ():
                with suppress(ValueError):
                    days += _days(dict(zip(order, found.groups() if found else (), strict=True)))
        if days:
            yield Days(min(days), max(days))


def _days(parts: dict[str, str]) -> list[date]:
    year = int(parts["y"]) + 2000 * (len(parts["y"]) == 2)
    month = _MONTHS.index(parts["m"]) + 1 if parts["m"] in _MONTHS else int(parts["m"])
    days = [int(parts["d"])] if "d" in parts else [1, calendar.monthrange(year, month)[1]]
    return [date(year, month, day) for day in days]


def longest_span(dates: Sequence[Days]) -> float:
    """In hours, from the start of the first to the end of the last. One date sets no limit."""
    if len(dates) < 2:
        return float("inf")
    return 24.0 * ((max(each.last for each in dates) - min(each.first for each in dates)).days + 1)


def earliest_end(start: Days, hours: float) -> date:
    return start.first + timedelta(hours=min(hours, 1e6))
