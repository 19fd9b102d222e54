"""What a parts list says in words. Whatever may tell of more than its figures show stays open."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from qualcheck.core.errors import Place
from qualcheck.core.record import OpenPoint
from qualcheck.core.references import references_in
from qualcheck.core.units import AMPERE, CELSIUS, KELVIN, VOLT, WATT, convert
from qualcheck.readers.notes import quoted
from qualcheck.readers.parts.cells import Level, levels_in_text
from qualcheck.readers.parts.entries import Entry, Figure
from qualcheck.readers.parts.headings import Role

_OF_A_BREACH = re.compile(
    r"(?i)exceed|over[- ]?(?:stress|volt|load|heat|rat|temp|the|limit)|fail(?!ure rate|[- ]?(?:safe|"
    r"open))|violat|non[- ]?compl|"
    r"not (?:ok|compl)|^(?:ng|nok|over)$|waive|deviat"
)
_RESERVATION = re.compile(
    r"(?i)overshoot|surge|transient|spike|inrush|\btb[cd]\b|assum|placeholder|prelim|substitut|instead|"
    r"not (?:incl|consid|calc|analy|verif|conf|list|shown|yet|updat)|alternat(?:e|ive)|omitted|excluded|"
    r"missing|"
    r"continued|pending|struck through|runs? hot|\bonly\b(?! for ref)|out of date|outdated|superseded|"
    r"\bto be (?:calc|conf|check|meas|verif|updat|add)|\brevers(?:e[- ](?:bias|pol)|ed)|\btwice|doubled?\b|"
    r"\bper (?:channel|phase|port|lane)|\b(?:[2-9]|\d\d) (?:identical )?(?:channels|boards|instances)"
    r"|\brepeated\b|\b\d+ times\b|\b(?:one|single) (?:channel|phase|section)\b"
)
_DENIED = re.compile(
    r"(?i)\b(?:no|not|never|without|incl\w*\.?)\s+(?:\w+\s+)?(?:exceed|over|fail|viol|waiv|dev|surge|trans|"
    r"spike|inrush)\w*|(?:surge|transient)s? (?:incl|protect|suppress)\w*|reverse[- ]pol\w* protect\w*"
)
_OF_ANOTHER_PLACE = re.compile(r"(?i)\d ?V ?(?:to|->|→) ?\d[\d.]* ?V \w*(?:buck|boost|conv|reg|ldo)\w*")
_RATED_IN_ITS_NAME = {"C": (VOLT,), "R": (WATT, VOLT), "L": (AMPERE,), "FB": (AMPERE,), "F": (AMPERE,)}
_RESISTANCE = re.compile(r"(\d+)(?:[.,](\d+))? ?([kKMmR]?)(\d*)(?:$|[\s/_,ΩΩ]|[oO]hm)")
_MEND = "Put the worst figures in the list and remove the text, or waive 'parts.ledger' in the specification."
_CORRECT = "Correct the one or the other."
_SLACK = 1.02


def of_part(name: str, entries: Sequence[Entry]) -> Iterator[tuple[OpenPoint, bool]]:
    """Each point, and whether it only admits a breach, which a failure of the part then accounts for."""
    figures = [figure for each in entries for figure in each.figures]
    for entry in entries:
        for at, text in entry.remarks:
            levels = levels_in_text(_OF_ANOTHER_PLACE.sub("", text))
            is_more = _has(_RESERVATION, text) or any(_is_unlisted(each, figures, text) for each in levels)
            if is_more or _has(_OF_A_BREACH, text):
                yield _telling(at, "remark", text), not is_more
        for column in entry.table.all(Role.DESCRIPTION, Role.PART_NUMBER):
            if _names_lower_rating(name, text := column.cell(entry.row), figures):
                message = f"{quoted(text)} names a lower rating than the list gives."
                yield OpenPoint(entry.table.place(entry.row, column), message, _CORRECT), False
        yield from ((each, False) for each in _against_own_ratio(entry, figures))
        yield from ((each, False) for each in _against_ohms_law(name, entry, figures))


def of_note(
    at: Place, text: str, parts: Mapping[str, Sequence[Entry]], is_beside: bool
) -> Iterator[OpenPoint]:
    """A title or a footnote; or a line of a sheet without a table, if it is not `is_beside` one."""
    named: list[str] = []
    with suppress(ValueError):
        named = [each for each in references_in(re.sub(r"[:().]\B|\(", " ", text)) if each in parts]
    if (is_beside or named) and (_has(_RESERVATION, text) or _has(_OF_A_BREACH, text)):
        yield _telling(at, "note", text)
    last = {level.unit.dimension: level for level in levels_in_text(text)}  # as in 'from 25 V to 6.3 V'
    for name in named:
        figures = [figure for each in parts[name] for figure in each.figures]
        is_left_off = all(each.is_fitted is False for each in parts[name])
        is_changed = any(_is_unlisted(each, figures, text, is_change=True) for each in last.values())
        is_bare_row = (
            not is_beside and not last and re.search(r"(?<!\S)\d+(?:[.,]\d+)?(?: [\d.,]+)+(?!\S)", text)
        )
        if (
            is_changed
            or is_bare_row
            or (is_left_off and re.search(r"(?i)(?<!not )\b(?:fit|populat|add)", text))
        ):
            yield _telling(at, "note", text)


def levels_of_the_board(at: Place, text: str) -> Iterator[tuple[Level, OpenPoint]]:
    """Temperatures and supplies in a note, each with its point if no part is judged at as much."""
    for level in levels_in_text(text):
        is_supply = level.unit.measures_same(VOLT) and re.search(
            r"(?i)input|supply|\bbus|rail|up to|vin", text
        )
        is_ambient = level.unit.measures_same(KELVIN) and not re.search(r"(?i)junction|tj", text)
        if (is_supply or is_ambient) and not re.search(r"(?i)\brat(?:ed|ing)|quoted|limit", text):
            unit = VOLT if is_supply else CELSIUS
            message = f"The note {quoted(text)} names a higher stress than any part is judged at."
            yield (
                level._replace(high=convert(level.high, level.unit, unit), unit=unit),
                OpenPoint(at, message, _MEND),
            )


def _telling(at: Place, what: str, text: str) -> OpenPoint:
    return OpenPoint(at, f"The {what} {quoted(text)} may tell of more than the figures show.", _MEND)


def _has(pattern: re.Pattern[str], text: str) -> bool:
    return bool(pattern.search(_DENIED.sub("", text)))


def _size(level: Level) -> float:
    return max(abs(level.low), abs(level.high))


def _alike(level: Level, figures: list[Figure], *, are_rated: bool) -> list[float]:
    """The part's ratings or stresses of the same kind, in the level's unit."""
    return [
        float(convert(_size(each.level), each.level.unit, level.unit))
        for each in figures
        if each.name.startswith("rated_") == are_rated and each.level.unit.measures_same(level.unit)
    ]


def _is_unlisted(level: Level, figures: list[Figure], text: str, *, is_change: bool = False) -> bool:
    """Whether it is a stress above those listed, or a rating below them."""
    rated, applied = (_alike(level, figures, are_rated=each) for each in (True, False))
    is_same = [abs(level.high - each) <= (_SLACK - 1) * each for each in rated]
    if re.search(r"(?i)\brat(?:ed|ing)|\bpart\b|version|\btype\b|chang|replac", text) and rated:
        return level.high * _SLACK < min(rated) and level.high not in applied
    if any(is_same) and (is_change or " " in text.strip()):
        return False
    return bool(applied or level.unit.measures_same(KELVIN)) and level.high > _SLACK * max(applied, default=0)


def _names_lower_rating(name: str, text: str, figures: list[Figure]) -> bool:
    """'10uF 16V' beside a rating of 50 V. Only of passive parts, since a regulator's 3.3 V is no rating."""
    kinds = _RATED_IN_ITS_NAME.get(re.sub(r"\d.*", "", name), ())
    return any(
        max(_alike(each, figures, are_rated=True), default=0) > _SLACK * each.high
        for each in (levels_in_text(text) if kinds else ())
        if any(map(each.unit.measures_same, kinds))
    )


def _against_own_ratio(entry: Entry, figures: list[Figure]) -> Iterator[OpenPoint]:
    for column in entry.table.all(Role.RATIO):
        found = re.fullmatch(r"(\d+(?:[.,]\d+)?) ?(%?)", text := column.cell(entry.row))
        if not found or re.search("(?i)limit|allow|max|derat", column.heading):
            continue
        stated = float(found[1].replace(",", "."))
        stated /= 100 if found[2] or stated > 2 else 1
        ratios = [
            _size(stress.level) / _size(rating.level)
            for stress in figures
            for rating in figures
            if rating.name == f"rated_{stress.name}" and _size(rating.level)
        ]
        if ratios and max(ratios) + 0.051 < stated:  # it may be rounded to tenths
            message = f"The ratio {quoted(text)} is higher than the part's stresses and ratings give."
            yield OpenPoint(entry.table.place(entry.row, column), message, _CORRECT)


def _against_ohms_law(name: str, entry: Entry, figures: list[Figure]) -> Iterator[OpenPoint]:
    """A low resistance may be listed with the voltage of its rail, so there only its current counts."""
    value = entry.texts(Role.DESCRIPTION).get("value", "") if re.match(r"R\d", name) else ""
    if not (found := _RESISTANCE.match(value)):
        return
    ohms = float(f"{found[1]}.{found[2] or found[4] or 0}") * {"k": 1e3, "K": 1e3, "M": 1e6, "m": 1e-3}.get(
        found[3], 1
    )
    volts, amperes, watts, rated = (
        max((_size(each.level) for each in figures if each.name == own), default=0.0)
        for own in ("voltage", "current", "dissipation", "rated_dissipation")
    )
    follows = max(amperes**2 * ohms, volts**2 / ohms if ohms >= 100 else 0)
    if watts and follows > max(1.5 * watts, rated / 2):
        message = f"The dissipation of {name} is far less than its resistance and its other stresses give."
        yield OpenPoint(entry.place, message, "Correct it, or waive 'parts.ledger' if the load is pulsed.")
