"""The figures of a parts list: 50V, 6V3, 1/10W, 30.6mW, 12 V ±10 %, −55 to 125 °C."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from qualcheck.core.units import FIT, KELVIN, VOLT, WATT, Unit, convert, parse_unit
from qualcheck.readers import words
from qualcheck.readers.headings import unit_like
from qualcheck.readers.parts.headings import RATE_UNITS
from qualcheck.readers.values.decimal_marks import plain_number

_NUMBER = r"[-+]?(?:\d[\d.,]*\d|[.,]?\d)\.?(?:[eE][-+]?\d+)?"
_UNIT = r"(?!to\b)[^\d\s±~(),;.-][^±~(),;]*?"
_ONE = rf"(?P<first>{_NUMBER})(?: ?/ ?(?P<under>\d+))? ?(?P<unit>{_UNIT})?"
_CELL = re.compile(
    rf"(?P<lead>±|<=?|≤|~|≈|max\.? )? ?{_ONE}"
    rf"(?: ?(?:~|\.{{2,3}}|to|-) ?(?P<second>{_NUMBER}) ?(?P<last_unit>{_UNIT})?)?"
    r"(?: ?± ?(?P<tolerance>[\d.,]+) ?%)?(?: \(?(?:max|typ|nom)\.?\)?)?"
)
_KIND = re.compile(r"(?i)(?<=[VA]) ?\(?(dc|ac|rms|pk|peak)\)?$")
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_IN_TEXT = re.compile(
    r"(?<![^\W_])(?<!\d[./,])(1/\d+ ?[Ww]|\d+[Vv]\d|\d+(?:[.,]\d+)? ?(?:[mk]?(?:[Vv](?:DC|AC|dc|ac|pk)?|"
    r"[WwA])|°C))"
    r"(?![^\W_])"
)


class Level(NamedTuple):
    """In `unit`. `is_bare` where neither the cell nor its heading has a unit."""

    low: float
    high: float
    unit: Unit
    is_bare: bool = False
    is_alternating: bool = False


@lru_cache(maxsize=4096)
def is_blank(text: str) -> bool:
    return words.key(text) in ("", "–", "—", "tbd", "tbc", *words.UNREAD)


def read_level(
    text: str, written: str, wanted: Unit | None, mark: str | None, is_span: bool = False
) -> Level:
    """`written` is the unit of the heading, and `mark` the table's decimal mark. Raises ValueError."""
    plain = unicodedata.normalize("NFKC", text[:80].replace("º", "°")).replace("⁄", "/").replace("+/-", "±")
    plain = re.sub(r"^(\d+)V(\d+)$", r"\1.\2V", re.sub("[−–]", "-", " ".join(plain.split())).lstrip("'"))
    # Distributors give a rating in two ways: 0.125W, 1/8W.
    if twice := re.fullmatch(r"(.+W)(?:, | ?\()([^()]+W)\)?", plain):
        return min(read_level(each, written, wanted, mark) for each in twice.groups())
    found = _CELL.fullmatch(plain) if len(text) <= 80 and "@" not in plain else None
    if not found or (found["under"] and (found["second"] or not int(found["under"]))):
        raise ValueError("is not one figure. Write the worst with its unit, such as 50 V.")
    own = [found["unit"] or found["last_unit"] or "", found["last_unit"] or found["unit"] or ""]
    ends = []
    for number, symbol in zip((found["first"], found["second"] or found["first"]), own, strict=True):
        unit = _unit(symbol.strip(), written, wanted)
        wanted = wanted or unit
        value = _number(number, mark) / int(found["under"] or 1)
        ends.append(float(convert(value, unit, wanted, difference=is_span)))
    assert wanted is not None
    if found["under"] and not (
        wanted.measures_same(WATT) and 0 < float(found["first"]) < int(found["under"])
    ):
        raise ValueError("may be two figures. Write the one that holds.")
    room = _number(found["tolerance"], mark) / 100 if found["tolerance"] else 0.0
    ends = [each * factor for each in ends for factor in (1 - room, 1 + room)]
    if found["lead"] in ("<", "<=", "≤") and not wanted.measures_same(KELVIN):
        ends.append(0.0)
    kind = _KIND.search(own[1] or written)
    is_alternating = bool(kind and kind[1].lower() in ("ac", "rms") and wanted.measures_same(VOLT))
    return Level(min(ends), max(ends), wanted, not (own[0] or written), is_alternating)


@lru_cache(maxsize=4096)
def levels_in_text(text: str) -> list[Level]:
    """The voltages, currents, powers and temperatures that a description or a remark names."""
    found = []
    for each in _IN_TEXT.findall(text[:500]):
        try:
            found.append(read_level(each.replace("v", "V").replace("w", "W"), "", None, None))
        except ValueError:
            continue
    return found


def _number(text: str, mark: str | None) -> float:
    if _AMBIGUOUS.fullmatch(text) and not mark and "," in text:
        raise ValueError("may have a decimal comma or a thousands comma. Write the figure without it.")
    own = (mark or ".") if _AMBIGUOUS.fullmatch(text) else "," if text.rfind(",") > text.rfind(".") else "."
    if (value := plain_number(text, own)) is None or abs(value) > 1e30:
        raise ValueError("is no figure. Write one with its unit, such as 50 V.")
    return value


def _unit(own: str, written: str, wanted: Unit | None) -> Unit:
    text = _KIND.sub("", own or written)
    if own in ("m", "k", "u", "µ", "μ") and wanted and written in ("", wanted.symbol):  # as SPICE writes
        text = own + wanted.symbol
    if not text:
        return wanted or parse_unit("1")
    if rate := RATE_UNITS.fullmatch(text):
        return FIT if "9" in (rate["power"], rate["exponent"]) else Unit(text, FIT.dimension, FIT.scale * 1e3)
    try:
        return unit_like("1" * text.startswith("/") + text, *filter(None, [wanted]))
    except ValueError as error:
        raise ValueError(f"has a unit that does not fit. {error}") from None
