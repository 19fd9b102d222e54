"""Instruments write volts and amperes without a prefix, whatever their displays show."""

import re

from qualcheck.core.units import CELSIUS, NUMBER, Unit, parse_unit

_SYMBOLS = ("A", "V", "W", "Ω", "s", "Hz", "F", "H", "J", "m", "A/V", "lm", "cd")
_WORDS = {"amp": "A", "ampere": "A", "volt": "V", "watt": "W", "hertz": "Hz", "farad": "F", "siemens": "A/V"}


def base_unit(like: Unit) -> Unit:
    """The unit without a prefix that measures the same, if there is one. A level in dBm or °C stays so."""
    if like.logarithmic:
        return like
    return next(filter(like.measures_same, (NUMBER, CELSIUS, *map(parse_unit, _SYMBOLS))), like)


def plain_unit(text: str) -> str:
    """A for 'Amp DC' or 'AMPS'."""
    text = re.sub(r"(?i)(?<=\w) ?(?:dc|ac|rms)$", "", " ".join(text.split()))
    return _WORDS.get(text.casefold(), _WORDS.get(text.casefold().removesuffix("s"), text))
