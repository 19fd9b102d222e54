"""The text of a test's conditions as tokens: figures with their units, labels, and the signs between them."""

import math
import re
import unicodedata
from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from qualcheck.readers.reservations import any_of

ATMOSPHERE_KPA = 101.325
_PSI_KPA = 6.894757


class Kind(StrEnum):
    FIGURE = "figure"
    RATED_TEMPERATURE = "rated_temperature"  # Tjmax
    RATED_VOLTAGE = "rated_voltage"  # Vdd max
    RATED_CURRENT = "rated_current"  # If max
    UNBIASED = "unbiased"
    LABEL = "label"
    CEILING = "ceiling"  # up to
    FLOOR = "floor"  # at least
    ASIDE = "aside"  # dwell
    CODE = "code"  # JESD22-A108
    OR = "or"
    SPAN = "span"  # to
    JOIN = "join"  # a slash
    RELATION = "relation"
    BRACKET = "bracket"
    COMMA = "comma"
    STOP = "stop"
    WORD = "word"


class Token(NamedTuple):
    """`name` is what a figure measures, or the stress of a label. Its `value` is in the usual unit."""

    kind: Kind
    text: str
    name: str = ""
    value: float = 0.0


# What it measures, its spellings, and the factor and the offset to the first of that measure.
_UNITS: list[tuple[str, str, float, float]] = [
    ("other", r"[kmg]?hz|[mk]?w|ev|g|grms|[km]?(?:ohms?|ω)|cph|[pnuµμ]f|[uµμnm]s(?:ec)?|[mc]m|n", 1, 0),
    ("temperature", r"(?:°|deg(?:rees?)?\.?) ?f", 5 / 9, -160 / 9),
    ("temperature", r"(?:°|deg(?:rees?)?\.?) ?(?:c(?:elsius)?)?|[o']?c", 1, 0),
    ("concentration", "ppm", 1, 0),
    ("kelvin", "k", 1, 0),
    ("humidity", r"%? ?(?:r\.? ?h\.?|relative humidity|humidity)(?! ?[=:≥])", 1, 0),
    ("percent", "%", 1, 0),
    ("hours", r"h(?:ou)?rs?\.?|h", 1, 0),
    ("hours", "days?", 24, 0),
    ("hours", "weeks?|wks?", 168, 0),
    ("cycles", r"cycles?|cycs?\.?|cy|cls", 1, 0),
    ("minutes", r"min(?:ute)?s?\.?", 1, 0),
    ("minutes", r"s(?:ec(?:ond)?s?)?", 1 / 60, 0),
    ("pressure", "kpa", 1, 0),
    ("pressure", "mpa", 1000, 0),
    ("pressure", "psia", _PSI_KPA, 0),
    ("pressure", "psig", _PSI_KPA, ATMOSPHERE_KPA),
    ("pressure", "atm", ATMOSPHERE_KPA, 0),
    ("pressure", "bar", 100, 0),
    ("psi", "psi", _PSI_KPA, 0),
    ("voltage", "v(?:dc|olts?)?", 1, 0),
    ("voltage", "kv", 1e3, 0),
    ("voltage", "mv", 1e-3, 0),
    ("current", "a", 1, 0),
    ("current", "ma", 1e-3, 0),
    ("current", "[uµμ]a", 1e-6, 0),
]
_TEMP = r"temp(?:erature)?\.?"
_LABELS = {
    "temperature_swing": rf"(?:δ|delta|d(?=t)) ?_?t_?v?j?|(?:tj |junction )?(?:{_TEMP} )?(?:swing|rise)",
    "junction_temperature": rf"t ?_?\(?(?:v?j|ch|junc\w*)\)?|junction(?: {_TEMP})?",
    "case_temperature": rf"t_?case|t_?c(?= ?[=≥])|case(?: {_TEMP})?",
    "solder_temperature": rf"t_?(?:sp|solder)|t_?s(?= ?[=≥])|solder(?: point)? {_TEMP}|solder point",
    "corner_pin_voltage": r"corner(?: pins?)?",
    "end": r"t_?(?:min|max|low|high|hot|cold)|(?:low|high)(?= ?[=:])|(?:cold|hot|room)(?= ?[=:(]? ?[-+]?\d)",
    "temperature": rf"t ?_?\(?(?:a|amb|stg)\)?|ambient(?: {_TEMP})?|{_TEMP}(?! ?cyc)",
    "humidity": r"r\.?h\.?|(?:relative )?humidity",
    "psig": "psig",
    "psia": "psia",
    "pressure": r"pressure|p(?= ?=)",
    "cycles": r"(?:no\.? of )?cycles(?= ?[=:])",
    "voltage": r"v_?[a-z]{0,3}\d?(?= ?[=:≥>])|v_?(?:dd|cc|ds|gs|r|ce|ge|cb|in)|voltage|bias",
    "current": r"i_?[a-z]{1,2}(?= ?[=:])|current",
    "time": r"t(?= ?=)|time|duration",
    "other": r"(?:ea|f|freq\w*|pd|rl|rg|cpk|duty(?: cycle)?|t_?on|t_?off)(?= ?[=:>])",
}
_VOLTAGE = (
    r"(?:(?:supply|operating|datasheet|specified|reverse|gate|drain|blocking|breakdown|dc|"
    r"working) ){0,3}(?:voltage|bias|supply|power)"
)
_SYMBOL = r"v_?(?:dd[aq]?|cc|dss?|gss?|r|rrm|rwm|drm|ce[os]?|ges?|cbo?|in|br|op)?"
_MOST = r"(?:max(?:imum)?\.?|rated|full)"
_NUMBER = r"(?:[1-9]\d{0,2}(?:,\d{3})+(?![\d.])|[1-9]\d? 000|\d{1,12}(?:[.,]\d{1,2}(?= ?k?v\b)|\.\d{1,6})?)"
_END = r"(?![^\W\d_])"
_FIGURE = (
    r"(?P<sign>(?<![\w%)])-(?: (?=[1-7]\d(?!\d)))?|"
    rf"\+ ?)?(?P<number>{_NUMBER})(?P<thousand> ?k(?= ?(?:h|cy)))?"
    rf"(?:[ -]?(?P<unit>{'|'.join(each[1] for each in _UNITS)}){_END}"
    r"(?P<rate> ?(?:/|per ) ?(?:min\w*|h(?:ou)?r|h|s|sec|cycle|step|side|zone)\b)?)?"
)
_PATTERNS = {
    Kind.FIGURE: _FIGURE,
    Kind.RATED_TEMPERATURE: (
        rf"(?:rated )?t_?v?j[ _,(]{{0,2}}max\)?|(?:{_MOST} ){{1,2}}(?:tj|" rf"junction {_TEMP})"
    ),
    Kind.RATED_VOLTAGE: any_of(
        rf"(?:{_MOST} ){{1,2}}(?:{_VOLTAGE}|b?{_SYMBOL}){_END}(?: ?max\b)?",
        rf"(?:{_SYMBOL}|{_VOLTAGE}) ?[_(=,]? ?(?:max(?:imum)?|rated|rating){_END}\)?\.?",
        r"(?<=% of )operating power",
        r"bv\w{0,3}, v\(br\)\w{0,3}, v(?:dss|gss|rrm|drm|ce[os]|ges|cbo)\b(?! ?=), breakdown voltage, u_?r",
    ),
    Kind.RATED_CURRENT: (
        rf"(?:{_MOST} ){{1,2}}(?:forward |zener )?(?:current|i_?[fz])|" r"i_?[fz] ?[_(=]? ?max\)?"
    ),
    Kind.UNBIASED: (
        r"un-? ?(?:biased|powered)|(?:no|non|without|w/o|zero)[ -]?(?:bias(?:ed)?|power)|"
        r"bias ?[=:] ?no(?:ne)?"
    ),
    Kind.CODE: any_of(
        r"(?:(?:jesd|jedec|js|aec|mil|j-std|iec|eiaj?|jeita|ed|ipc|ansi|esda|iso|gr)[ -]?)+"
        r"(?:std|prf|q)?[ -]?\d[\w.]*(?:-[a-z]{0,2}\d[\w.]*)*",
        r"(?:test )?(?:method|tm|m) ?\d{3,4}(?:\.\d+)?[a-z]?\b",
        r"""(?:method|cond(?:ition|\.)?) ["“']?[a-z]\d?\b["”']?""",
        r"(?:class|grade|level|rev\.?) (?:[a-z]?\d[a-z]?|[ivx]+|[a-z])\b",
    ),
    Kind.ASIDE: any_of(
        r"msl[ -]?\d?a?, reflows?, peak, soak, dwell(?: time)?s?, ramp(?: rate)?, transfer(?: time)?, rate",
        r"(?:rated|rating|specified)(?: \w+)?(?= ?[:=]? ?[-+]?\d), (?:pre|post|electrical\w*)[ -](?:\w+ )?at",
        r"transition, recovery, (?:read(?: ?outs?)?|measured|e-?test) at, each, on ?/ ?off, on, off, "
        r"nom(?:inal)?, typ",
    ),
    Kind.LABEL: "|".join(f"(?P<{name}>{pattern}){_END}" for name, pattern in _LABELS.items()),
    Kind.CEILING: r"up to|max(?:imum)?\.?|<=?|≤",
    Kind.FLOOR: r"at least|min(?:imum)?\.?|>=?|≥",
    Kind.OR: "or",
    Kind.SPAN: r"to|~|\.{2,3}|-+>|[→↔⇔]|-",
    Kind.JOIN: r"/|&|and|\+",
    Kind.RELATION: "[=:@≈]|of|at",
    Kind.BRACKET: r"[()\[\]]",
    Kind.COMMA: ",",
    Kind.STOP: "[;.|]",
    Kind.WORD: r"[^\W\d_][^\W_]*(?:-[a-z]?\d{3}\w*)?|\S",
}
# A token that ends in a letter ends with its word.
_SCANNER = [(kind, re.compile(rf"(?:{each})(?:(?<![^\W\d_])|{_END})")) for kind, each in _PATTERNS.items()]
_TOLERANCE = (
    r"\(?(?:(?:±|\+/?-) ?(?:(?:10|\d)(?:\.\d)?(?!\d)|\d\d(?= ?h))|\+ ?1?\d ?(?:°c)? ?/ ?- ?1?\d(?!\d)|"
    r"- ?1?\d ?(?:°c)? ?/ ?\+ ?1?\d(?!\d))"
)
_FACTOR = r"(?<![\w./,])(?P<factor>\d{1,3}(?:\.\d+)?(?= ?%)|[01]?\.\d+)(?P<percent> ?%)?"
_LEVEL = r"(?<![\d.,])(?P<level>\d{1,6}(?:\.\d+)?) ?(?P<unit>k?v|m?a)(?![^\W\dx])"


def _product(found: re.Match[str]) -> str:
    """48 V for '0.8 x 60 V'."""
    level = float(found["level"]) * float(found["factor"]) / (100 if found["percent"] else 1)
    return f"{level:.6f}{found['unit']}"


_SPELLINGS = [
    (r"[‐-―−]", "-"),
    (r"、", ", "),
    (r"(?<![\w°])['`’](?=[-+\d])|(?<==) ?(?:±|\+/?-)", ""),
    (rf"(?<=\d) ?{_TOLERANCE}\)?", ""),
    (rf"(?<=[c%h]) ?{_TOLERANCE} ?(?:°?c\b|%)?\)?", ""),
    (r"(?<![\d.,/])85 ?/ ?85(?![\d.%]| ?(?:%|rh))", "85°c 85%rh"),
    (
        r"(?<![\d/.])([1-4])/([2-5])(?= (?:of |x )?(?:the )?(?:rated|v|ur))",
        lambda found: f"{math.ceil(1e5 * int(found[1]) / int(found[2])) / 1e3}%",
    ),
    (
        r"\b(\d(?:\.\d+)?) ?[x×*] ?(?=rated|max|b?v|u_?r|i_?[fz])",
        lambda found: f"{100 * float(found[1]):g}% ",
    ),
    (r"\b(?:msl ?\d?a?|pc|pre-?con\w*|ir|level \d)\W+(?:\d ?x )?(?=2[1-6]\d ?(?:°|deg|c\b))", "reflow "),
    (r"(?:±|\+/-) ?(?=\d)", ""),
    (
        r" ?\(?\+ ?\d{1,3} ?/ ?- ?\d\d?\)?(?= ?(?:h|cy))|(?<=h|s) ?\(?\+ ?\d{1,3} ?/ ?- ?\d\d?\)?(?![\d°c])",
        "",
    ),
    (rf"{_FACTOR} ?(?:[x×*]|(?<=%) of) ?{_LEVEL}", _product),
    (rf"{_LEVEL} ?[x×*] ?{_FACTOR}(?! ?[\w°])", _product),
    (r"\b\d ?x ?(?=reflow|ir\b)", ""),
    (r"([\d.]+ ?%) duty(?: cycle)?", r"duty=\1"),
    (r"\bor(?=\d)", "or "),
]


def plain_text(text: str) -> str:
    """In lower case, on one line, and with one spelling for each sign."""
    text = unicodedata.normalize("NFKC", re.sub("[º˚⁰]", "°", text)).replace("∆", "Δ")
    text = " ".join(text.casefold().split())
    for pattern, plain in _SPELLINGS:
        text = re.sub(pattern, plain, text)  # type: ignore[call-overload]
    return text


def tokens_of(text: str) -> Iterator[Token]:
    plain, position = plain_text(text), 0
    while position < len(plain):
        if plain[position] == " ":
            position += 1
            continue
        matches = ((kind, found) for kind, pattern in _SCANNER if (found := pattern.match(plain, position)))
        kind, found = next(matches, (Kind.WORD, None))
        written = found[0] if found else plain[position]
        position += len(written)
        if found and kind is Kind.FIGURE:
            yield _figure(found)
        else:
            yield Token(kind, written, (found.lastgroup or "") if found and kind is Kind.LABEL else "")


def _figure(found: re.Match[str]) -> Token:
    number, unit = found["number"].replace(" ", ""), found["unit"] or ""
    value = float(re.sub(r",(?=\d{3})", "", number).replace(",", ".")) * (1000 if found["thousand"] else 1)
    value *= -1 if "-" in (found["sign"] or "") else 1
    name, _, factor, offset = next((each for each in _UNITS if re.fullmatch(each[1], unit)), ("", "", 1, 0))
    return Token(Kind.FIGURE, found[0], "other" if found["rate"] else name, round(value * factor + offset, 9))


def as_pressure(psi: float, *, is_gauge: bool) -> float:
    """In kPa, absolute."""
    return psi * _PSI_KPA + ATMOSPHERE_KPA * is_gauge
