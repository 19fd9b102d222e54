"""The levels of stress that a piece of free text states, however it is written."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress

from qualcheck.core.stresses import TEMPERATURES, is_difference
from qualcheck.core.units import CELSIUS, HOUR, KELVIN, PERCENT, Quantity, Unit, UnitError
from qualcheck.readers.headings import unit_like

ROOM_CELSIUS = (18.0, 30.0)

_QUANTITY = re.compile(
    r"(?<![\w.,])([-+−]?\d{1,3}(?:[ ,.]\d{3})+(?!\d)|[-+−]?\d{1,9}(?:[.,]\d+)?) ?([^\s\d,;/|()]*)"
)
_TOLERANCE = r"(?:±|\+ ?/ ?-) ?[\d.]+|\+\d ?/ ?-\d\b"
_FIGURE = r"[-+]?\d{1,3}(?:[.,]\d)?"
_DEGREES = r"(?: ?(?:[°º˚] ?[CF]|℃|[dD]eg\w*\.? ?[CF]|C)(?![^\W_]))"
_TEMPERATURE = re.compile(rf"(?<![\w.-])({_FIGURE})({_DEGREES})(?!-| ?/ ?(?:min|s|h|W))")
_SPAN = re.compile(
    rf"(?<![\w.])({_FIGURE}){_DEGREES}? ?(?:/|~|to|bis|\.{{2,3}}|…|<?-+>|↔| - ) ?({_FIGURE})(?![\d%])"
)
_OVEN_RANGE = re.compile(rf"({_FIGURE}) ?(?:to|~|-|\.{{2,3}}|…) ?\+?(\d{{3}}){_DEGREES}")
_HUMIDITY = re.compile(r"(?i)(?<![\w.])(\d\d) ?% ?r\.?[hf]|\b(?:r\.?h\.?|humidity)\W{0,3}(\d\d)\b")
# '85/85' and '130C/85%'
_DAMP_HEAT = re.compile(rf"(?<![\w./])(\d{{2,3}}){_DEGREES}? ?/ ?(\d\d)(?![\d/.]| ?[hV°C])")
_NOT_THE_STRESS = re.compile(
    r"(?i)meas|read|room|\btj\b|junction|\b(?:use|service|field|max|min|rated|rating|limit|storage|solder)|"
    r"reflow|precon|bake|burn\w*.?in|before|prior|\bfit\b|mt[tb]f|\baf\b|accel|\bref|normal|equiv|chuck|"
    r"\b(?:ith|vf|if)\b.*(?:at|@)|grade|operating (?:temp\w* )?range|capab|accura|uniform|toler|resol|\blab|"
    r"(?:oven|chamber) range|criteri|[<>≤≥]"
)
# In 'Ta = 105 °C, Vcc max' only the supply is at its limit.
_SUPPLY = r"(?:v\w{0,3}|i[fr]|bias|supply|voltage|current|power)"
_RATED_SUPPLY = re.compile(
    rf"(?i)\b(?:{_SUPPLY}\W{{1,3}}(?:max|min|rated)\w*|(?:max|min|rated)\w*\W+{_SUPPLY})\b"
)
_OF_THE_STRESS = re.compile(r"(?i)age?ing|stress|\bacc\b|htol|htrb|life|endurance|set ?point|\d ?°?C\b")
_UNBIASED = re.compile(
    r"(?i)^(?:\w+ )?(?:bias|drive|current|voltage)\W+(?:off|none|no)\b(?! (?:for|during))|storage only|"
    r"^(?!.*(?:control|ref|meas|read)).*\b(?:unbiased|unpowered|(?:no|without) bias)"
)


def quantities_in(text: str, usual_unit: str, *expected: Unit) -> list[Quantity]:
    found = []
    for figure, unit in _QUANTITY.findall(re.sub(_TOLERANCE, "", text[:200])):
        number = re.sub(r"(?<=\d)[ ,.](?=\d{3}(?!\d))", "", figure) if HOUR in expected else figure
        with suppress(UnitError, ValueError):
            found.append(Quantity(_number(number), unit_like(unit.rstrip(".") or usual_unit, *expected)))
    return found


def is_room(level: Quantity) -> bool:
    return ROOM_CELSIUS[0] <= level.to(CELSIUS) <= ROOM_CELSIUS[1]


def levels_in(
    text: str, declared: Mapping[str, Quantity], *, has_readings: bool
) -> Iterator[tuple[str, list[Quantity]]]:
    """Each stress with levels of which one must be credited. Beside readings, a current may be theirs."""
    text = re.sub(_TOLERANCE, "", _RATED_SUPPLY.sub("", text[:500])).replace("−", "-").replace("–", "-")
    text = re.sub(  # 'Oven (°C): 85', but not 'Case [Ts]: 85 °C'
        r"[(\[]([^()\[\]\d]{1,6})[)\]][ :=]*([-+]?\d[\d.]*)( ?[°º℃]| ?deg| ?C\b)?",
        lambda found: found[2] + (found[3] or f" {found[1]}"),
        text,
    )
    clauses = [each for each in re.split(r"[;(]|, ", text) if not _NOT_THE_STRESS.search(each)]
    found = {
        "temperature": [level for each in clauses for level in _temperatures(each)],
        "humidity": [
            Quantity(float(a or b), PERCENT) for each in clauses for a, b in _HUMIDITY.findall(each)
        ],
    }
    if (own := declared.get("temperature")) and (span := _OVEN_RANGE.search(text)):  # what an oven can do
        found["temperature"] += [own] * (_number(span[1]) <= own.to(CELSIUS) <= _number(span[2]))
    for name, level in declared.items():
        if name not in found and level.unit != PERCENT and level.unit.symbol:
            found[name] = _others(text, clauses, name, level, has_readings=has_readings)
    yield from ((name, levels) for name, levels in found.items() if levels)
    for clause in clauses:
        yield from _pairs_of_levels(clause, declared)


def _number(figure: str) -> float:
    return float(figure.replace(",", ".").replace("−", "-"))


def _temperatures(clause: str) -> list[Quantity]:
    levels = [
        Quantity(_number(figure), unit_like("°F") if "F" in unit else CELSIUS)
        for figure, unit in _TEMPERATURE.findall(clause)
    ]
    return [
        each
        for each in levels
        if not is_room(each)
        or re.search(r"(?i)oven|chamber|(?:age?ing|aged|stress(?:ed)?) (?:at|temp)", clause)
    ]


def _others(
    text: str, clauses: list[str], name: str, level: Quantity, *, has_readings: bool
) -> list[Quantity]:
    if level.unit.measures_same(KELVIN):
        return []
    if name in ("current", "voltage") and level.value and _UNBIASED.search(text):
        return [Quantity(0, level.unit)]
    is_read = has_readings or re.search(r"(?i)meas|read|criteri|limit", text)
    of_stress = (each for each in clauses if _OF_THE_STRESS.search(each) or not is_read)
    return [found for each in of_stress for found in quantities_in(each.replace("=", " "), "", level.unit)]


def _pairs_of_levels(clause: str, declared: Mapping[str, Quantity]) -> Iterator[tuple[str, list[Quantity]]]:
    """Both ends of a cycle, or both halves of '85/85', must be credited."""
    thermal = [name for name, each in declared.items() if each.unit.measures_same(KELVIN)]
    swings = list(filter(is_difference, thermal))
    levels = (name for name in thermal if name not in swings and name not in TEMPERATURES)
    ends = sorted(levels, key=lambda name: declared[name].to(KELVIN))
    if "humidity" in declared and (found := _DAMP_HEAT.search(clause)):
        heat, damp = float(found[1]), float(found[2])
        if heat >= 40 and damp >= 40 and not re.search(r"(?i)pass|fail|rej|\bok\b|good|page|lot", clause):
            yield from (("temperature", [Quantity(heat, CELSIUS)]), ("humidity", [Quantity(damp, PERCENT)]))
    elif found := _SPAN.search(clause):
        low, high = sorted(map(_number, found.groups()))
        if high >= 40 and (low < 0 or _TEMPERATURE.search(clause)):
            yield from ((name, [Quantity(high - low, KELVIN)]) for name in swings)
            for name, level in zip(ends, (low, high), strict=True) if len(ends) == 2 else ():
                yield name, [Quantity(level, CELSIUS)]
