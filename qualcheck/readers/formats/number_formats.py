"""What a number format, written as Excel writes it, adds to a cell's meaning. Nothing is rounded to it.

A cell that shows 97 % holds 0.97, and one that shows 0.02 mA holds no unit.
"""

import math
import operator
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal

from qualcheck.core.units import NUMBER, UnitError, parse_unit

BUILT_IN = {9: "0%", 10: "0.00%"}  # the others add nothing
_LONGEST_CODE = 1024  # Excel allows 255

_TOKEN = re.compile(r'(?is)"[^"]*"?|\[[^]]*]?|[\\_*].|general|e[-+]0+|(?<=[#?0])/\d+|.')
_FIGURE = re.compile(r"(?i)[0#?@]|general|e[-+]0+|/\d+")
_CONDITION = re.compile(r"\[(<=|>=|<>|[<>=]) *([-+]?[\d.]+(?:[eE][-+]?\d+)?) *]")
_TESTS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_QUALIFIES = re.compile(r"(?i)\b(?:est|extrap|calc|typ|approx|proj|assum|re-?test|fail)")
_MULTIPLES = {1: "(?i)k|t[hs]", 2: "(?i)m", 3: "(?i)[gb]"}  # 12k, 3 Mio and 2 bn, by the count of commas


class Padded(float):
    """A whole number with the leading zeros of a serial number."""

    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(slots=True)
class Worded:
    """A figure with a unit or a bound, which the later stages read as they do any text."""

    before: str
    value: float
    unit: str

    def __str__(self) -> str:
        """With an exponent in place of decimals, so that no decimal mark is in doubt."""
        figure = f"{self.value:.15g}"
        if "." in figure:
            mantissa, _, exponent = figure.partition("e")
            whole, decimals = mantissa.split(".")
            figure = f"{int(whole + decimals)}e{int(exponent or 0) - len(decimals)}"
        return f"{self.before}{figure} {self.unit}".rstrip()

    def as_heading(self) -> str:
        """Never with three decimals, since 1.125 h is taken for a thousand and more."""
        figure = re.sub(r"(\.\d{3})$", r"\g<1>0", f"{Decimal(f'{self.value:.15g}'):f}")
        return f"{self.before}{figure} {self.unit}".rstrip()


Shown = float | str | Worded
Show = Callable[[float], Shown]


@dataclass(frozen=True)
class WordedFormat:
    """One that shows `words`, whether or not they change the figure, and beside text too."""

    show: Show | None
    words: str

    def __call__(self, value: float) -> Shown:
        return self.show(value) if self.show else value


def number_format(code: str) -> Show | None:
    """From a stored number to what is shown. None for a format that only rounds and adorns."""
    show = _shown_by(code)
    words = re.findall(
        r"[A-Za-z]{2,}|[*†]", _literal([each for each in _TOKEN.findall(code) if each[0] in '"\\'])
    )
    return WordedFormat(show, " ".join(dict.fromkeys(words))) if words else show


def _shown_by(code: str) -> Show | None:
    if len(code) > _LONGEST_CODE:
        raise ValueError("A number format is too long.")
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        sections.append([]) if token == ";" else sections[-1].append(token)
    if len(sections) > 1 and "@" in sections[-1]:  # the section for text
        sections.pop()
    usual = [(">=" if len(sections) == 2 else ">", "0"), ("<", "0")]
    choices = []
    for index, tokens in enumerate(sections):
        stated = [found.groups() for found in map(_CONDITION.fullmatch, tokens) if found]
        is_last = index == len(sections) - 1 or index > 1
        sign, limit = stated[0] if stated else ("<=", "inf") if is_last else usual[index]
        choices.append((_TESTS[sign], float(limit), _section(tokens)))

    def show(value: float) -> Shown:
        for test, limit, section in choices:
            if test(value, limit):
                return section(value) if section and math.isfinite(value) else value
        return value

    return show if any(section for *_, section in choices) else None


def _section(tokens: list[str]) -> Show | None:
    places = [index for index, token in enumerate(tokens) if _FIGURE.fullmatch(token)]
    if not places:
        # A word may stand for the number. A dash or nothing only hides it, and bare letters are of a date.
        word = _literal(tokens).strip()
        return (lambda _: word) if any(map(str.isalnum, word)) and not any(map(str.isalpha, tokens)) else None
    end = places[-1] + 1
    while tokens[end : end + 1] in ([","], ["."]):
        end += 1
    figure = tokens[places[0] : end]
    before, after = _literal(tokens[: places[0]]), _literal(tokens[end:])
    commas = sum(map(len, re.findall(r"(?i),+(?=\.|e[-+]|$)", "".join(figure))))
    unit = after.strip().strip("()[] ")
    if commas and re.match(_MULTIPLES.get(commas, "$^"), unit) and (len(unit) == 1 or not _is_unit(unit)):
        commas, unit = 0, ""
    if "%" in before:
        before, unit = before.replace("%", ""), f"%{unit}"
    elif not unit and re.fullmatch(r"\S{2,}\s+", before) and _is_unit(before.strip()):
        before, unit = "", before.strip()
    unit = re.sub(r"(?i)(?<=[AV]) ?(?:dc|ac|rms)$", "", unit)
    unit = unit if _is_unit(unit) or _QUALIFIES.search(unit) else ""
    scale = 100.0 ** tokens.count("%") / 1000.0**commas
    is_negated = before.strip() in ("-", "−")
    if unit or re.search("[<>≤≥]", before):
        words = before.lstrip(" (+-−±")
        return lambda value: Worded(words, scale * (-abs(value) if is_negated else value), unit)
    if scale != 1:
        return lambda value: float(f"{scale * value:.15g}")
    if figure.count("0") > 1 and all(token in "0#- " or token[0] in '"\\' for token in figure):
        return lambda value: _padded(value, before.lstrip(), figure)
    return None


def _literal(tokens: list[str]) -> str:
    """Without colours, conditions and padding. Brackets for a currency, as in [$€-407], may hold a unit."""
    symbols = (re.sub(r"^\[\$([^]-]*).*", r'"\1"', token) for token in tokens)
    shown = (token for token in symbols if token[0] not in "[_*")
    return "".join(token[1:] if token[0] == "\\" else token.strip('"') for token in shown)


def _is_unit(text: str) -> bool:
    """Also what only looks like one, such as 'mA max' or 'µin', which is better refused than dropped."""
    first = re.split(r"(?<=.)[\s/.,(@)]", text)[0]
    for spelling in (text, first, first.lower()):
        with suppress(UnitError):
            if parse_unit(spelling, any_case=True) != NUMBER:
                return True
    return bool(re.search("[%‰µμ°Ω]", text))


def _padded(value: float, before: str, figure: list[str]) -> float:
    if value < 0 or value % 1:
        return value
    digits, text = f"{value:.0f}", ""
    for token in reversed(figure):
        if token in "0#":
            digits, text = digits[:-1], (digits[-1:] or token.strip("#")) + text
        else:
            text = _literal([token]) + text
    padded = Padded(value)
    padded.text = before + digits + text
    return padded
