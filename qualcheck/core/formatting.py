"""Numbers and lists as they stand in a sentence."""

import math
import re
from collections.abc import Sequence
from datetime import timedelta

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MOST_DIGITS = 12
# A limit with more digits than this was worked out, not written.
_MOST_WRITTEN = 7
# Control codes, marks that reorder text, and code points that XML or UTF-8 cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_BREAKS = re.compile("[\t\n\v\f\r\u2028\u2029]+")


def format_number(value: float | None, digits: int = 3) -> str:
    """`value` to that many significant digits: 0.0123, 1830, 104 000, 4.87×10⁶."""
    if value is None or math.isnan(value):
        return "–"
    sign = "−" if value < 0 else ""
    if math.isinf(value):
        return f"{sign}∞"
    if value == 0:
        return "0"
    mantissa, _, power = f"{abs(value):.{digits - 1}e}".partition("e")
    exponent = int(power)
    if not -4 <= exponent < 6:
        return f"{sign}{_trimmed(mantissa)}×10{superscript(exponent)}"
    # A space groups the thousands, since a comma is a decimal mark to many readers.
    grouping = "," if exponent >= 4 else ""
    plain = f"{float(f'{mantissa}e{power}'):{grouping}.{max(digits - 1 - exponent, 0)}f}"
    return sign + _trimmed(plain).replace(",", "\u202f")


def superscript(exponent: int) -> str:
    return str(exponent).translate(_SUPERSCRIPTS)


def _trimmed(number: str) -> str:
    return number.rstrip("0").rstrip(".") if "." in number else number


def format_quantity(value: float | None, unit: str, digits: int = 3) -> str:
    number = format_number(value, digits)
    return f"{number} {unit}" if unit and number != "–" else number


def format_p(p_value: float, digits: int = 2) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {format_number(p_value, digits)}"


def digits_to_tell(value: float | None, limit: float | None, least: int = 3) -> int:
    """The fewest digits that show on which side of its limit a value lies."""
    if value is None or limit is None or not math.isfinite(value) or not math.isfinite(limit):
        return least
    exact = format_number(limit, _MOST_DIGITS)
    if math.isclose(value, limit, rel_tol=0.01):
        least = _written_digits(limit, least)
    for digits in range(least, _MOST_DIGITS):
        shown = format_number(value, digits)
        if shown != format_number(limit, digits) or shown == exact == format_number(value, _MOST_DIGITS):
            return digits
    return least


def format_limit(limit: float, unit: str, beside: float | None, least: int = 3) -> str:
    """A written limit whole, and any other with the digits that tell it from the value beside it."""
    return format_quantity(limit, unit, digits_to_tell(beside, limit, _written_digits(limit, least)))


def _written_digits(limit: float, least: int) -> int:
    exact = format_number(limit, _MOST_DIGITS)
    whole = (digits for digits in range(least, _MOST_WRITTEN + 1) if format_number(limit, digits) == exact)
    return next(whole, least)


def count_of(count: int, noun: str, plural: str | None = None) -> str:
    """'1 device', '3 devices'."""
    return f"{format_number(count, _MOST_DIGITS) if count < 1e6 else count} " + (
        noun if count == 1 else plural or f"{noun}s"
    )


def listing(items: Sequence[str], most: int = 8, conjunction: str = "and") -> str:
    """'A, B and C', cut to `most` items."""
    shown = [*items[:most], f"{len(items) - most} more"] if len(items) > most else list(items)
    if len(shown) < 2:
        return "".join(shown)
    return f"{', '.join(shown[:-1])} {conjunction} {shown[-1]}"


def in_words(name: str) -> str:
    """A key of the specification as it reads in a sentence."""
    return name.replace("_", " ")


def capitalised(text: str) -> str:
    """`text` with a capital first letter, and units and acronyms left as they are."""
    return text[:1].upper() + text[1:]


def printable(text: str) -> str:
    """`text` on one line, with a visible mark in place of anything that would act instead of print."""
    return _UNPRINTABLE.sub("\ufffd", _BREAKS.sub(" ", text))


def percent(share: float, digits: int = 6) -> str:
    return format_quantity(100 * share, "%", digits)


def format_span(least: float, most: float, unit: str, digits: int) -> str:
    """'70 to 100 °C', or one figure where the two read alike."""
    ends = dict.fromkeys([format_number(least, digits), format_number(most, digits)])
    return f"{' to '.join(ends)} {unit}".strip()


def as_written(value: object) -> str:
    """A Python value as it would stand in a file."""
    return f"{value / timedelta(hours=1):.15g} h" if isinstance(value, timedelta) else str(value)
