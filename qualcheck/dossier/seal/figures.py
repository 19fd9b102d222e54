"""Figures and words as they are printed, and whether they say what a stored value says."""

import math
import re
import unicodedata
from collections.abc import Iterator
from typing import Any

from qualcheck.core.formatting import printable

# What would tell a reader that the lot is good.
KIND_WORDS = re.compile(
    r"\bpass(ed|es)?\b|[✓✔]|(?<!enough to show that the )specification is met|requirements are met"
    r"|\b(lot|part)s? (is|are) (accepted|approved|compliant|qualified|released)",
    re.IGNORECASE,
)

_PLAIN = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-", "\u202f")
_FIGURE = re.compile(r"(?P<digits>\d+(?:\u202f\d{3})*(?:\.\d+)?)(?:×10(?P<power>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+))?")
_SPELT_OUT = re.compile(r"\[\s*U\s*\+([0-9A-F\s]{4,7})\]")
# Scripts whose glyphs do not stand for single characters in their order, from Hebrew to those of India.
_SHAPED = re.compile("[\u0590-\u1cff]")
_SAYS_NOTHING = re.compile(r"(?!(?<=\d)[.,]\d)[^\w%<>≤≥+^-]|_")
_LEAST_DIGITS = 2


def figures_in(text: str) -> list[float]:
    """Without their signs, which cannot be told from hyphens."""
    return [_value(found) for found in _FIGURE.finditer(_respelt(text))]


def without_figures(text: str) -> str:
    return _FIGURE.sub("#", text)


def figures_of(part: Any) -> Iterator[float]:
    """Every number in a part of a result, those in its sentences too."""
    if isinstance(part, dict | list):
        for each in part.values() if isinstance(part, dict) else part:
            yield from figures_of(each)
    elif isinstance(part, str):
        yield from figures_in(part)
    elif is_number(part):
        yield abs(part)


def is_number(value: Any) -> bool:
    return type(value) in (int, float)


def quantity(text: str) -> tuple[float, str] | None:
    """The figure that `text` begins with, and what follows it."""
    text = text.strip().removeprefix("+")
    found = _FIGURE.match(text, int(text.startswith(("−", "-"))))
    return (_value(found) * (-1 if found.start() else 1), text[found.end() :].strip()) if found else None


def rounds_to(value: float, printed: float) -> bool:
    roundings = (float(f"{value:.{digits - 1}e}") for digits in range(_LEAST_DIGITS, 14))
    return any(math.isclose(each, printed, rel_tol=1e-12) for each in roundings)


def is_among(printed: float, values: set[float]) -> bool:
    return printed in values or any(
        math.isclose(value, printed, rel_tol=0.06) and rounds_to(value, printed) for value in values
    )


def squeezed(text: str) -> str:
    """`text` without what typesetting may change: case, spaces, accents and punctuation outside figures."""
    text = re.sub("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", printable(_respelt(text))).translate(_PLAIN)
    return _SAYS_NOTHING.sub("", _SHAPED.sub("", unicodedata.normalize("NFKD", text).casefold()))


def reads_as(printed: str, stored: str) -> bool:
    """Whether it is the stored text, or its beginning and an ellipsis."""
    seen, meant = squeezed(printed), squeezed(stored)
    is_cut = printed.rstrip(" .”").endswith("…")
    if _SHAPED.search(stored):  # the words may then run from right to left
        return all(seen.count(each) <= meant.count(each) for each in seen) and (
            is_cut or len(seen) == len(meant)
        )
    return not _SHAPED.search(printed) and (seen == meant or (is_cut and meant.startswith(seen)))


def _value(found: re.Match[str]) -> float:
    return float(f"{found['digits']}e{found['power'] or 0}".translate(_PLAIN))


def _respelt(text: str) -> str:
    """A character that no font had is printed as [U+6FC0]."""
    return _SPELT_OUT.sub(lambda found: chr(min(int("".join(found[1].split()) or "0", 16), 0x10FFFF)), text)
