"""A small closed table of units, which tells levels (85 °C, 3 dBm) from differences (40 K, 1 dB)."""

import itertools
import math
import re
import unicodedata
from collections import Counter
from functools import lru_cache
from typing import TypeVar, cast

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.data_classes import dataclass, field, replace
from qualcheck.core.errors import closest
from qualcheck.core.formatting import format_quantity

Dimension = frozenset[tuple[str, float]]
Values = TypeVar("Values", float, Floats)

ZERO_CELSIUS_K = 273.15
HOURS_PER_YEAR = 8760.0


class UnitError(ValueError):
    """Text that is no unit or quantity, or units that do not convert. The message is for the user."""


@dataclass(frozen=True)
class Unit:
    """A level x in this unit is `x * scale + offset` in base units; in dBm, `10 ** (x / 10) * scale`."""

    symbol: str = field(compare=False)
    dimension: Dimension
    scale: float = 1.0
    offset: float = 0.0
    logarithmic: bool = False

    def __str__(self) -> str:
        return self.symbol

    def __mul__(self, other: "Unit") -> "Unit":
        exponents = Counter[str]()
        for base, exponent in (*self.dimension, *other.dimension):
            exponents[base] += exponent  # type: ignore[assignment]
        dimension = frozenset((base, float(power)) for base, power in exponents.items() if power)
        return Unit(f"{self}·{other}", dimension, self.scale * other.scale)

    def __truediv__(self, other: "Unit") -> "Unit":
        return replace(self * other**-1, symbol=f"{self}/{other}")

    def __pow__(self, power: float) -> "Unit":
        dimension = frozenset((base, exponent * power) for base, exponent in self.dimension if power)
        return Unit(f"{self}^{power:g}", dimension, self.scale**power)

    def measures_same(self, other: "Unit") -> bool:
        return self.dimension == other.dimension

    def is_like(self, other: "Unit") -> bool:
        """Whether a figure written in one may stand for one in the other. A bare 85 is not 85 %."""
        return self.measures_same(other) and (self == NUMBER) == (other == NUMBER)

    @property
    def kind(self) -> str:
        """What the unit measures, as it reads in a sentence."""
        return _KINDS.get(self.dimension, f"a quantity in {self}")


def _base(symbol: str, name: str) -> Unit:
    return Unit(symbol, frozenset({(name, 1.0)}))


def _scaled(unit: Unit, symbol: str, factor: float = 1.0) -> Unit:
    return Unit(symbol, unit.dimension, unit.scale * factor)


NUMBER = Unit("", frozenset())
PERCENT = _scaled(NUMBER, "%", 0.01)
DECIBEL = _base("dB", "decibel")
CYCLES = _base("cycles", "cycle")
KELVIN = _base("K", "temperature")
CELSIUS = Unit("°C", KELVIN.dimension, 1.0, ZERO_CELSIUS_K)
AMPERE = _base("A", "current")
VOLT = _base("V", "voltage")
WATT = _scaled(VOLT * AMPERE, "W")
ELECTRONVOLT = _base("eV", "activation energy")
_SECOND = _base("s", "time")
HOUR = _scaled(_SECOND, "h", 3600.0)
YEAR = _scaled(HOUR, "years", HOURS_PER_YEAR)
FIT = _scaled(HOUR**-1, "FIT", 1e-9)
_METRE = _base("m", "length")
_NEWTON = _scaled(WATT * _SECOND / _METRE, "N")
_PASCAL = _scaled(_NEWTON / _METRE**2, "Pa")
_OHM = _scaled(VOLT / AMPERE, "Ω")
_LUMEN = _base("lm", "luminous flux")
_CANDELA = _base("cd", "luminous intensity")

_KINDS = {
    NUMBER.dimension: "a plain number or percentage",
    DECIBEL.dimension: "a ratio in dB",
    CYCLES.dimension: "a number of cycles",
    KELVIN.dimension: "a temperature",
    AMPERE.dimension: "a current",
    VOLT.dimension: "a voltage",
    WATT.dimension: "a power",
    ELECTRONVOLT.dimension: "an activation energy",
    HOUR.dimension: "a time",
    FIT.dimension: "a rate",
    _METRE.dimension: "a length",
    _OHM.dimension: "a resistance",
    _PASCAL.dimension: "a pressure",
}

_PREFIXES = {"f": -15, "p": -12, "n": -9, "µ": -6, "m": -3, "c": -2, "h": 2, "k": 3, "M": 6, "G": 9, "T": 12}

# Only the prefixes that parts are measured in: 'MA' and 'MW' are then slips of letter case, not units.
_PREFIXED = [
    (AMPERE, "fpnµmk"),
    (VOLT, "nµmk"),
    (WATT, "pnµmk"),
    (_OHM, "µmkMGT"),
    (_SECOND, "fpnµm"),
    (_METRE, "pnµmck"),
    (_NEWTON, "mk"),
    (_PASCAL, "hkMG"),
    (_LUMEN, "mk"),
    (_CANDELA, "µm"),
    (KELVIN, "m"),
    (ELECTRONVOLT, "m"),
    (_scaled(_SECOND**-1, "Hz"), "kMGT"),
    (_scaled(AMPERE * _SECOND / VOLT, "F"), "fpnµm"),
    (_scaled(_OHM * _SECOND, "H"), "nµm"),
    (_scaled(WATT * _SECOND, "J"), "pnµm"),
    (_scaled(_PASCAL, "bar", 1e5), "m"),
    (_base("rad", "angle"), "µm"),
    (_base("Gy", "dose"), "k"),
]

_PREFIX_WORDS = {"p": "pico", "n": "nano", "µ": "micro", "m": "milli", "k": "kilo", "M": "mega"}
# With a prefix only: a heading such as 'Power meter' or 'Amps' must stay a name.
_UNIT_WORDS = {"A": "amp ampere", "V": "volt", "W": "watt", "Ω": "Ω", "m": "metre meter", "F": "farad"}

# Each unit with its other spellings.
_NAMED: list[tuple[Unit, str]] = [
    (NUMBER, "1 - ratio count counts"),
    (PERCENT, "percent pct %RH RH% %r.h. %rH"),
    (_scaled(NUMBER, "ppm", 1e-6), "ppmv"),
    (DECIBEL, "dBc"),
    (Unit("dBm", WATT.dimension, 1e-3, logarithmic=True), ""),
    (CYCLES, "cycle cyc"),
    (KELVIN, "°K kelvin"),
    (CELSIUS, "degC C oC Celsius degreesC"),
    (Unit("°F", KELVIN.dimension, 5 / 9, ZERO_CELSIUS_K - 32 * 5 / 9), "degF Fahrenheit degreesF"),
    (_SECOND, "sec secs second seconds"),
    (_scaled(_SECOND, "min", 60), "mins minute minutes"),
    (HOUR, "hr hrs hour hours Std"),
    (_scaled(HOUR, "kh", 1e3), "khr khrs kilohours 1000h"),
    (_scaled(HOUR, "days", 24), "d day"),
    (_scaled(HOUR, "weeks", 168), "week wk"),
    (_scaled(YEAR, "months", 1 / 12), "month"),
    (YEAR, "year y yr yrs"),
    (FIT, "FITs"),
    (_scaled(ELECTRONVOLT, "kJ/mol", 1 / 96.48533212), ""),
    (_scaled(ELECTRONVOLT, "kcal/mol", 4.184 / 96.48533212), ""),
    (_scaled(VOLT / _METRE, "MV/cm", 1e8), ""),
    (_scaled(VOLT / _METRE, "MV/m", 1e6), ""),
    (_scaled(AMPERE / _METRE**2, "MA/cm²", 1e10), ""),
    (_scaled(WATT / _METRE**2, "MW/cm²", 1e10), ""),
    (_scaled(_PASCAL, "atm", 101325), ""),
    (_scaled(_PASCAL, "psi", 6894.757293168), ""),
    (_scaled(_METRE**3, "cc", 1e-6), ""),
    (_scaled(_METRE**3, "l", 1e-3), "L"),
    (_scaled(_NEWTON, "gf", 9.80665e-3), ""),
    (_scaled(_NEWTON, "kgf", 9.80665), ""),
    (_scaled(_METRE / _SECOND**2, "g", 9.80665), "gn"),
    (_scaled(_LUMEN / _METRE**2, "lx"), "lux"),
    (_scaled(_CANDELA / _METRE**2, "fL", 3.4262590996), ""),
    (_scaled(_base("rad", "angle"), "°", math.pi / 180), "deg"),
    (_scaled(_base("Gy", "dose"), "krad", 10), ""),
]


class _UnknownUnitError(UnitError):
    """The likely unit is looked for only if the message is shown: most such errors are mere trials."""

    def __str__(self) -> str:
        likely = closest(_spelling(self.args[0]), _UNITS, cutoff=0.7)
        hint = f"Did you mean '{likely}'?" if likely else "Write a unit such as mA, mW, V, °C, h or %."
        return f"'{self.args[0]}' is not a known unit. {hint}"


def _spelling(text: str) -> str:
    """One spelling for the look-alikes of µ, Ω, ° and ², without the spaces that carry no meaning."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°")).replace("μ", "µ")
    text = re.sub(r"\s+", " ", re.sub(r"(?i)ohms?", "Ω", text).replace("−", "-")).strip()
    text = re.sub(r"(?i)(°|%|1000|deg\.?|degrees) (?=[a-z])", lambda found: found[1].rstrip("."), text)
    return re.sub(r" ?([/·*^]) ?", r"\1", text)


def _unit_table() -> dict[str, Unit]:
    table = {}
    for unit, prefixes in _PREFIXED:
        table[unit.symbol] = unit
        for prefix in prefixes:
            table[prefix + unit.symbol] = _scaled(unit, prefix + unit.symbol, 10.0 ** _PREFIXES[prefix])
        if "µ" in prefixes:
            table[f"u{unit}"] = table[f"µ{unit}"]
    for (prefix, first), (symbol, words) in itertools.product(_PREFIX_WORDS.items(), _UNIT_WORDS.items()):
        if prefix + symbol in table:
            spelt = (first + word + plural for word in words.split() for plural in ("", "s"))
            table |= dict.fromkeys(spelt, table[prefix + symbol])
    for unit, others in _NAMED:
        table |= dict.fromkeys([_spelling(unit.symbol), *others.split()], unit)
    return table


_UNITS = _unit_table()
_UNITS_IN_ANY_CASE: dict[str, list[Unit]] = {}
for _name, _unit in _UNITS.items():
    _UNITS_IN_ANY_CASE.setdefault(_name.casefold(), []).append(_unit)


def _simple_unit(text: str, any_case: bool) -> Unit | None:
    if text in _UNITS:
        return _UNITS[text]
    # Letter case tells milli from mega, so only whole words are free of it unless the caller allows more.
    if any_case or len(text) > 3 or text.casefold() in ("fit", "hrs", "°c", "°f", "ev", "db", "dbm", "kh"):
        alike = _UNITS_IN_ANY_CASE.get(text.casefold(), [])
        if len(set(alike)) == 1:
            return alike[0]
    return None


def _product(text: str, any_case: bool) -> Unit | None:
    product = NUMBER
    for factor in re.split(r"[·* ]", text.removeprefix("(").removesuffix(")")):
        unit = _simple_unit(factor, any_case)
        if unit is None and (raised := re.fullmatch(r"(\D+?)\^?(-?[1-4])", factor)):
            unit = (base := _simple_unit(raised[1], any_case)) and base ** int(raised[2])
        if unit is None or unit.logarithmic:
            return None
        product *= unit
    return product


@lru_cache(maxsize=1024)
def parse_unit(text: str, *, any_case: bool = False) -> Unit:
    """The unit written as `text`: a known symbol, or products and quotients of them such as µA/mW."""
    if "MOHM" in text:
        raise UnitError(f"'{text[:40]}' may be milliohms or megohms. Write mOhm or MOhm.")
    spelt = _spelling(text)
    if (unit := _simple_unit(spelt, any_case)) is not None:
        return unit
    parts = [_product(part, any_case) for part in spelt.split("/")] if len(spelt) <= 24 else [None]
    if None in parts or spelt.endswith("/"):
        raise _UnknownUnitError(text[:40])
    quotient, *divisors = cast(list[Unit], parts)
    for divisor in divisors:
        quotient /= divisor
    return replace(quotient, symbol=text.strip())


def convert(values: Values, source: Unit, target: Unit, *, difference: bool = False) -> Values:
    """`values` in the target unit. A difference of 1 °C is 1 K; a level of 1 °C is 274.15 K."""
    if not source.measures_same(target):
        given = f"'{source}' is" if source.symbol else "A figure without a unit is"
        raise UnitError(f"{given} {source.kind}, but {target.kind} is needed here.")
    if source == target:
        return values
    if source.logarithmic or target.logarithmic:
        if difference:
            raise UnitError("A difference cannot be converted between dBm and linear power. Write it in dB.")
        with np.errstate(all="ignore"):
            linear = np.power(10.0, values / 10) if source.logarithmic else values
            linear = linear * (source.scale / target.scale)
            return cast(Values, 10 * np.log10(linear) if target.logarithmic else linear)
    if difference or source.offset == target.offset:
        return values * (source.scale / target.scale)
    # Rounded, so that 333.15 K is exactly 60 °C.
    with np.errstate(all="ignore"):
        level = (values * source.scale + source.offset - target.offset) / target.scale
        return cast(Values, np.round(level, 10))


def as_in_decimal(difference: Floats, size: Floats | float) -> Floats:
    """A difference of figures of this size, rounded to their 14th digit: 1550.13 − 1550.12 is 0.01."""
    with np.errstate(all="ignore"):
        steps = 10.0 ** (13 - np.floor(np.log10(size)))
        rounded = np.round(difference * steps) / steps
    return np.where(np.isfinite(rounded), rounded, difference)


@dataclass(frozen=True)
class Quantity:
    """A number with its unit. `text` is the number as it was written, if it was."""

    value: float
    unit: Unit
    text: str = field(default="", compare=False)

    def __str__(self) -> str:
        symbol = self.unit.symbol
        if self.value == 1 and symbol in ("years", "months", "weeks", "days", "cycles"):
            symbol = symbol[:-1]
        return format_quantity(self.value, symbol, digits=12)

    def to(self, unit: Unit, *, difference: bool = False) -> float:
        return float(convert(self.value, self.unit, unit, difference=difference))


_QUANTITY = re.compile(r"([+-]?(?:\d{1,3}(?: \d{3})+|\d+)(?:\.\d*)?|[+-]?\.\d+)([eE][+-]?\d{1,4})? ?(.*)")
_LARGEST_FIGURE = 1e30


def parse_quantity(text: str) -> Quantity:
    """The quantity written as `text`, such as '85 °C', '7e5 h' or a plain number."""
    plain = re.sub(r"\s+", " ", re.sub("[−–]", "-", text)).strip()
    found = _QUANTITY.fullmatch(plain) if len(plain) <= 80 else None
    if found is None:
        hint = "Leave out the ±." if plain.startswith("±") else "Write a number and its unit, such as 10 mA."
        raise UnitError(f"'{text[:80]}' is not a quantity. {hint}")
    if re.match(r",\d", found[3]):
        raise UnitError(
            f"The comma in '{text}' may mark decimals or thousands. Write a decimal point, and no "
            "thousands separator."
        )
    if re.fullmatch(r"[-\d. ]+", found[3]):
        raise UnitError(f"'{text}' is not one number. Write a number and its unit, such as 10 mA.")
    number = found[1].replace(" ", "") + (found[2] or "")
    if (size := abs(float(number))) and not 1 / _LARGEST_FIGURE <= size <= _LARGEST_FIGURE:
        raise UnitError(f"'{text}' is out of range. Write a figure between 1e-30 and 1e30, or 0.")
    return Quantity(float(number), parse_unit(found[3]), number)


def time_unit_of(unit: Unit) -> Unit:
    return CYCLES if unit.measures_same(CYCLES) else HOUR
