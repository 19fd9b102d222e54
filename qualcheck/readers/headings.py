"""What one heading means: a role, and any unit, read point or temperature that stands with it."""

import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from typing import Literal

from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.units import AMPERE, CELSIUS, CYCLES, HOUR, KELVIN, WATT, Unit, UnitError, parse_unit
from qualcheck.readers import words
from qualcheck.readers.roles import Role
from qualcheck.readers.words import key
from qualcheck.spec.part import Parameter

Kind = Literal["measurements", "lifetimes", "sweeps"]

SWEPT = {
    "current": Parameter.model_construct(unit=AMPERE),
    "optical_power": Parameter.model_construct(unit=WATT),
}
LONGEST_HEADING = 200

_TIME_UNITS = r"hours?|hrs?|h|std|kh|小时|時間|min|days?|d|weeks?|cycles?|cyc"
_READ_POINT = re.compile(
    r"(?<![^\W_])(?:(?:after|at|post)[ _]|t ?=? ?)?"
    rf"(?P<point>\d(?:[\d.,]| (?=\d{{3}}))*[ _]?(?:{_TIME_UNITS})|(?:hours?|cycles?|day|week) \d+"
    r"|(?:(?<=t=)|(?<=t = ))0(?![.,]))(?![^\W_])",
    re.IGNORECASE,
)
_STAGE = re.compile(
    rf"(?<![^\W_])(?P<point>{'|'.join(words.BEFORE + words.AFTER)})"
    r"(?:[ _-]?(?:test|stress|burn[ _-]?in))?(?![^\W_])",
    re.IGNORECASE,
)
_TEMPERATURE = re.compile(
    r"(?:(?<![^\W_])at |(?<![^\s_@(\[,]))(?P<value>[-+]?\d+(?:\.\d+)?) ?(?:°|deg)? ?C(?![^\W_])"
)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


@dataclass(frozen=True)
class Meaning:
    """`name` is that of the parameter or stress, else the heading's key. A lower `rank` is more telling."""

    role: Role
    name: str = ""
    unit: str = ""
    rank: int = 0
    read_point: str = ""
    measured_at: float | None = None
    device: str = ""


def unit_like(text: str, *expected: Unit) -> Unit:
    """The unit written as `text`, in any letter case. What it must measure tells H from h, and F from °F."""
    for spelling in (text, text.lower(), f"°{text}"):
        with suppress(UnitError):
            unit = parse_unit(spelling, any_case=True)
            if any(map(unit.measures_same, expected)):
                return unit
    unit = parse_unit(text, any_case=True)
    if expected:
        raise UnitError(f"'{text}' is {unit.kind}, but {expected[0].kind} is needed here.")
    return unit


def is_unit(text: str, *expected: Unit) -> bool:
    try:
        unit_like(text, *expected)
    except UnitError:
        return False
    return True


def unbracketed(text: str) -> str:
    return found[1].strip() if (found := _BRACKETS.fullmatch(text)) else text


def plain_read_point(text: str) -> str:
    """A read point is never given to three decimals, so '1,000 h' and '1.000 h' are both a thousand."""
    return re.sub(r"^([1-9]\d{0,2})[.,](\d{3})(?![\d.,])", r"\1\2", text).replace(",", ".")


def heading_parts(heading: str) -> tuple[str, str]:
    """'LOP 500 h (mW)' as what is measured, and the read point and temperature at which it was."""
    conditions = [found[0] for each in (_READ_POINT, _STAGE, _TEMPERATURE) if (found := each.search(heading))]
    for each in conditions:
        heading = heading.replace(each, " ", 1)
    return " ".join(_BRACKETS.sub(" ", heading).split()).strip(" _@,-"), " ".join(conditions)


def is_summary(text: str) -> bool:
    return bool(re.fullmatch(f"{words.SUMMARY}|{words.SUMMARY_OR_NAME}", label_of(text)))


def labels_units(text: str) -> bool:
    """Whether a cell in a row of units is blank, or the row's label."""
    return not key(text) or bool(re.fullmatch(words.UNITS_LABEL, label_of(text)))


def label_of(text: str) -> str:
    """A row's label as the summary words are written: 'Std. dev. (mA):' is 'std dev'."""
    text = re.sub(r"(?i)^# ?(?=(?:fail|pass|rej)\w*$)", "number ", text)
    return " ".join(re.sub(r"[(\[].*|[.:_#=*]|-*>+|-+$", " ", text[:LONGEST_HEADING].lower()).split())


def counts_in_ratio(heading: str) -> tuple[Role, Role] | None:
    """What the two numbers under a heading such as 'Rej/SS' count."""
    sides = [
        next(
            (Role(role) for role, pattern in words.RATIO_SIDES.items() if re.search(pattern, key(side))), None
        )
        for side in re.split(r"(?i)/| out of | of (?=tot|test|samp)", re.sub(r"(?i)\bs/s\b", "SS", heading))
    ]
    if len(sides) == 2 and sides[0] and sides[1] and sides[0] != sides[1]:
        return sides[0], sides[1]
    return None


@cache
def _usual_headings(of_lives: bool) -> Mapping[str, Meaning]:
    roles = words.HEADINGS | (words.LIFETIME_HEADINGS if of_lives else words.READING_HEADINGS)
    return {
        each: Meaning(Role(role), each, rank=rank)
        for role, keys in roles.items()
        for rank, each in enumerate(keys)
    }


class Vocabulary:
    """The headings that one kind of table may have, under one specification."""

    def __init__(
        self, kind: Kind, parameters: Mapping[str, Parameter], stresses: Mapping[str, Unit | None]
    ) -> None:
        self.kind = kind
        self.parameters = {"measurements": parameters, "sweeps": SWEPT, "lifetimes": {}}[kind]
        self.stresses = stresses
        self._exact: dict[str, Meaning] = {}
        self._by_key = dict(_usual_headings(kind == "lifetimes"))
        self._seen: dict[str, Meaning | None] = {}
        for name in stresses:
            if kind != "sweeps" or name not in ("voltage", "dissipation", *SWEPT):
                keys = (key(name), *words.STRESS_HEADINGS.get(name, ()))
                self._by_key |= {
                    each: Meaning(Role.STRESS, name, rank=rank) for rank, each in enumerate(keys)
                }
        self._add_parameters()
        self._by_key |= {role.value: Meaning(role, role.value) for role in (Role.DEVICE, Role.TIME)}

    @property
    def spellings(self) -> list[str]:
        """The names and aliases of the parameters."""
        return [each for name, parameter in self.parameters.items() for each in (name, *parameter.aliases)]

    def _add_parameters(self) -> None:
        owners: dict[str, set[str]] = {}
        for name, parameter in self.parameters.items():
            usual = words.SWEEP_HEADINGS[name] if self.kind == "sweeps" else ()
            for spelling in filter(None, (name, *parameter.aliases, *usual)):
                self._exact[spelling] = Meaning(Role.READING, name)
                owners.setdefault(key(spelling), set()).add(name)
        for name, parameter in self.parameters.items():
            owners.setdefault(key(parameter.title), {name})
        # Where only letter case tells two parameters apart, it must be exact.
        self._by_key |= {
            each: Meaning(Role.READING, min(names))
            for each, names in owners.items()
            if each and len(names) == 1
        }

    def is_observed(self, meaning: Meaning) -> bool:
        """Whether it is a parameter whose readings are words."""
        return meaning.role == Role.READING and self.parameters[meaning.name].type != "number"

    def units_of(self, meaning: Meaning) -> tuple[Unit, ...]:
        """What the column's unit must measure; nothing where that is open."""
        if meaning.role == Role.READING:
            return (self.parameters[meaning.name].unit,)
        if meaning.role == Role.STRESS:
            return (unit,) if (unit := self.stresses[meaning.name]) else ()
        if meaning.role in (Role.TIME, Role.AFTER, Role.ENTRY, Role.DEVICE_HOURS):
            return HOUR, CYCLES
        return (CELSIUS,) if meaning.role == Role.MEASURED_AT else ()

    def meaning(self, heading: str) -> Meaning | None:
        if heading not in self._seen:
            text = " ".join(
                unicodedata.normalize("NFC", heading).replace("−", "-").replace("℃", "°C").split()
            )
            text = re.sub(r"[（{<【]([^<>{}]*)[）}>】]", r"(\1)", text).lstrip("# ")
            text = re.sub(r"(?i)^% (?!fail|rej|defect|pass|good|surviv)", "", text)  # MATLAB's comment mark
            text = re.sub(r"Â(?=[µ°])", "", text)  # UTF-8 that was once opened as Windows-1252
            is_short = 0 < len(text) <= LONGEST_HEADING
            self._seen[heading] = (self._with_unit(text) or self._with_conditions(text)) if is_short else None
        return self._seen[heading]

    def role(self, cell: str) -> Role | None:
        return meaning.role if cell and (meaning := self.meaning(cell)) else None

    def _named(self, text: str) -> Meaning | None:
        if text.upper() == "P/F" and text not in self._exact:  # and not the power Pf
            return Meaning(Role.STATUS if self.kind == "lifetimes" else Role.VERDICT, "passfail")
        meaning = self._exact.get(text) or self._by_key.get(key(text)) or self._in_more_words(text)
        if meaning is None and self.kind == "lifetimes" and counts_in_ratio(text):
            point = _READ_POINT.search(text)
            return Meaning(Role.RATIO, text, read_point=point["point"] if point else "")
        if meaning and meaning.role == Role.STRESS and key(text) in ("celsius", "degreesc", "degc"):
            return replace(meaning, unit="°C")
        if meaning and meaning.role in (Role.TIME, Role.DEVICE_HOURS):
            unit = next((unit for word, unit in words.UNIT_WORDS.items() if word in meaning.name), "")
            return replace(meaning, unit="h" if meaning.name == "h" else unit)
        return meaning

    def _in_more_words(self, text: str) -> Meaning | None:
        """'Measured Ith', 'Threshold current, Ith', and 'S/N \\ Hours' in the corner of a table."""
        for gap in re.finditer(r"[ ,\\]+", text):
            before, after = key(text[: gap.start()]), key(text[gap.end() :])
            first, second = self._by_key.get(before), self._by_key.get(after)
            if second and second.role == Role.READING and (first == second or before in ("measured", "meas")):
                return second
            if first and second and "\\" in gap[0] and (first.role, second.role) == (Role.DEVICE, Role.TIME):
                return first
        return None

    def _with_unit(self, text: str) -> Meaning | None:
        if meaning := self._exact.get(text):
            return meaning
        brackets = _BRACKETS.findall(text)
        if brackets and (symbol := self._exact.get(brackets[0].strip())) and not is_unit(brackets[0]):
            meaning = self._with_unit(_BRACKETS.sub("", text, count=1).strip())
            if meaning and meaning.name == symbol.name:  # Threshold current (Ith) [mA]
                return meaning
        if len(brackets) == 1 and (meaning := self._named(_BRACKETS.sub("", text).strip())):
            unit = brackets[0].strip().removeprefix("in ")
            is_condition = _READ_POINT.search(unit) or _STAGE.search(unit) or _TEMPERATURE.search(unit)
            if is_condition and not (meaning.role == Role.TIME and is_unit(unit, HOUR)):
                return None
            if meaning.name == "t" and is_unit(unit, KELVIN):
                meaning = Meaning(
                    Role.STRESS, "temperature", rank=len(words.STRESS_HEADINGS["temperature"]) + 1
                )
            return replace(meaning, unit=unit or meaning.unit)
        if meaning := self._named(text):
            return meaning
        for gap in re.finditer(r" in |[ _/,.]+|-(?=\D\D)|(?=[%°])|(?<=[a-z])(?=[CFK]$)", text):
            meaning, unit = self._named(text[: gap.start()]), text[gap.end() :].replace("_per_", "/")
            has_unit = meaning and meaning.role in (
                Role.READING,
                Role.STRESS,
                Role.TIME,
                Role.AFTER,
                Role.ENTRY,
                Role.MEASURED_AT,
                Role.VALUE,
            )
            if (
                meaning
                and has_unit
                and not re.fullmatch(r"[\d-]*|[A-Z]\d", unit)
                and is_unit(unit, *self.units_of(meaning))
            ):
                return replace(meaning, unit=unit)
        return None

    def _with_conditions(self, text: str) -> Meaning | None:
        """Headings such as '168 h', 'Ith pre (mA)' and 'Ith (mA) at 25 °C'."""
        point = _READ_POINT.search(text) or _STAGE.search(text)
        rest = text.replace(point[0], " ", 1) if point else text
        temperature = _TEMPERATURE.search(rest)
        rest = rest.replace(temperature[0], " ", 1) if temperature else rest
        if not (point or temperature):
            return None
        rest = re.sub(r"[(\[][\s,@]*[)\]]|@", " ", rest)
        rest = " ".join(re.sub(r"[\s,]+(?=[)\]])|(?<=[(\[])[\s,]+", "", rest).split()).strip(" _-,:")
        if self.kind == "lifetimes":
            return self._failures_at(unbracketed(rest), point["point"]) if point and not temperature else None
        meaning = self._with_unit(rest) if rest else Meaning(Role.VALUE)
        if meaning is None and _BRACKETS.fullmatch(rest) and is_unit(unbracketed(rest)):
            meaning = Meaning(Role.VALUE, unit=unbracketed(rest))
        elif meaning is None and rest != "%" and is_unit(rest):
            meaning = Meaning(Role.VALUE, unit=rest)
        if meaning is None or meaning.role not in (Role.READING, Role.VALUE):
            return None
        read_point = re.sub(r"^(\D+) (\d+)$", r"\2 \1", point["point"].replace("_", " ")) if point else ""
        read_point = re.sub("小时|時間", "h", read_point)
        return replace(
            meaning, read_point=read_point, measured_at=float(temperature["value"]) if temperature else None
        )

    def _failures_at(self, text: str, read_point: str) -> Meaning | None:
        """'Rejects' at a read point such as '168 h'."""
        meaning = self._named(text)
        is_count = meaning and (meaning.role == Role.FAILURES or meaning.name in words.FAILED_FLAGS)
        is_timed = is_count and re.search(r"\d", read_point)
        return Meaning(Role.FAILURES, "failures", read_point=read_point) if is_timed else None
