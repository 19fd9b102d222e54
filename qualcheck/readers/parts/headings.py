"""What the headings of a parts list mean."""

import re
import unicodedata
from collections.abc import Mapping
from enum import StrEnum, auto

from qualcheck.core.data_classes import dataclass
from qualcheck.core.stresses import usual_unit
from qualcheck.core.units import CELSIUS, ELECTRONVOLT, FIT, KELVIN, WATT, Unit
from qualcheck.readers.headings import LONGEST_HEADING, is_unit
from qualcheck.readers.words import key


class Role(StrEnum):
    REFERENCE = auto()
    QUANTITY = auto()
    FAMILY = auto()
    PART_NUMBER = auto()
    FITTED = auto()
    NOT_FITTED = auto()
    DESCRIPTION = auto()

    STRESS = auto()
    RATING = auto()
    MAXIMUM = auto()  # a rating, or the worst stress where another column holds the rating
    PROPERTY = auto()
    PARAMETER = auto()  # names the stress of each row
    UNIT = auto()

    RATIO = auto()  # the author's own stress over rating
    UNKNOWN = auto()
    IGNORE = auto()


@dataclass(frozen=True)
class Meaning:
    """A stress or a rating has no `name` where a column `Parameter` gives it, or nothing does."""

    role: Role
    name: str = ""
    unit: str = ""
    is_of_case: bool = False


FIGURES = (Role.STRESS, Role.RATING, Role.MAXIMUM, Role.PROPERTY)
PROPERTIES = {
    "failure_rate": FIT,
    "total_failure_rate": FIT,
    "quoted_at": CELSIUS,
    "activation_energy": ELECTRONVOLT,
    "thermal_resistance": KELVIN / WATT,
    "thermal_resistance_to_case": KELVIN / WATT,
    "temperature_rise": KELVIN,
}

_RATE = r"(?:failurerate|fit(?:rate|s)?|lambda|λ|ausfallrate)"
_RESISTANCE = r"(?:thermalresistance|r?(?:theta|θ)|rth)"
_ROLES = {
    Role.REFERENCE: r"(?:part|component|circuit|schematic)?"
    r"(?:ref(?:erence)?s?(?:des(?:ignat(?:or|ion)s?)?)?|designators?)|parts|repère|referenz",
    Role.QUANTITY: r"(?:quantity|qty|qnty|quant|count)(?:per(?:pcb|board|unit|assembly))?|menge|anzahl|qté",
    Role.FAMILY: r"(?:part|component|device|derating)?(?:family|type|category|class|group)"
    r"|familie|bauteilart",
    Role.PART_NUMBER: r"(?:manufacturers?|mfr|mfg|internal|our)?(?:part(?:number|num|no|nr)|pn)\d?"
    r"|mpn\d?|ipn|artikelnummer"
    r"|(?:alt(?:ernat(?:e|ive))?|second|2nd|substitute|equivalent|approved)s?(?:source|mpn|pn|part\w*|mfr\w+)?s?\d?",
    Role.FITTED: r"fitted|populated?|mounted|assembled|installed|placed|stuffed|bestückt",
    Role.NOT_FITTED: r"dn[pfi]|donot(?:populate|fit|install|place)|not(?:fitted|populated|mounted)"
    r"|nopop|nofit",
    Role.DESCRIPTION: r"(?:part|component)?(?:values?|description|desc)|comment|footprint|package|libref|wert"
    r"|beschreibung|datasheet|dielectric|manufacturer|tolerance",
    Role.PARAMETER: r"(?:stress|derating|derated)?parameter|stresstype",
    Role.UNIT: r"units?",
    Role.RATIO: r"\w*(?:ratio|utili[sz]ation)%?|\w*(?:stress|load)%|%(?:of)?rat(?:ed|ing)",
    Role.IGNORE: r"ignore",
}
_PROPERTY_NAMES = {
    "failure_rate": rf"(?:base|unit|quoted|part|datasheet|supplier)?{_RATE}(?:each|per(?:part|unit|piece))?",
    "total_failure_rate": rf"(?:total|line|extended){_RATE}|{_RATE}total",
    "quoted_at": rf"quotedat|tref|(?:{_RATE}|quoted|ref(?:erence)?){{1,3}}(?:at)?temp(?:erature)?"
    rf"|{_RATE}(?:quoted)?at",
    "activation_energy": r"activationenergy(?:ea)?|ea",
    "thermal_resistance": rf"{_RESISTANCE}(?:ja|junction(?:to)?ambient)?",
    "thermal_resistance_to_case": rf"{_RESISTANCE}(?:jc|(?:junction)?(?:to)?case)",
    "temperature_rise": r"temp(?:erature)?rise|selfheating|(?:δ|delta)t",
}
_STRESS_NAMES = {
    "voltage": r"(?:dc|supply|working)?(?:v|u|volts?|voltage)(?:dc)?|vcc|vdd|spannung",
    "current": r"(?:forward|dc)?current|i|if(?:av)?|strom",
    "dissipation": r"p|pd|ptot|pdiss|watts|wattage|(?:dissipated)?power(?:diss(?:ipat(?:ion|ed))?)?|leistung",
    "temperature": r"t|ta|tc|tamb|tcase|ambient"
    r"|(?:ambient|case|board|local|part|pcb)?temp(?:eratur|erature)?",
    "junction_temperature": r"tj|junction(?:temp)?",
    "reverse_voltage": r"vr|vrrm",
    "drain_voltage": r"vdss?|drain(?:to)?sourcevoltage",
    "gate_voltage": r"vgss?|gate(?:to)?sourcevoltage",
    "drain_current": r"id",
    "collector_emitter_voltage": r"vceo?",
    "collector_base_voltage": r"vcbo?",
    "emitter_base_voltage": r"vebo?",
    "collector_current": r"ic",
    "base_current": r"ib",
    "output_current": r"io|iout",
}
_RATED = r"rated|(?<!ope)ratings?|abs(?:olute)?\.? ?max(?:imum)?|datasheet|nenn"
_MAXIMUM = r"max(?:imum)?"
_APPLIED = (
    r"applied|actual|operating|op|stress|measured|calculated|worst(?: case)?|wc|nominal|nom|typical|typ|"
    r"peak|pk|"
    r"steady state|in use|used|betriebs"
)
_MARKS = [(Role.RATING, _RATED), (Role.STRESS, _APPLIED), (Role.MAXIMUM, _MAXIMUM)]
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
RATE_UNITS = re.compile(
    r"(?i)(?:f(?:ailures)? ?)?(?:/|per) ?(?:(?:10\^?|1e)(?P<power>[69])|million|M) ?h(?:ou)?r?s?|fpmh|"
    r"(?:10\^?|1?e)[-−](?P<exponent>[69]) ?/ ?hr?"
)
_UNIT_WORDS = {"watts": "W", "volts": "V", "amps": "A"}


class Headings:
    """`units` holds all that a list may give: the properties, the usual stresses and the specified."""

    def __init__(self, specified: Mapping[str, Unit | None]) -> None:
        stresses = {name: usual_unit(name) or specified.get(name) for name in (*_STRESS_NAMES, *specified)}
        self.units: dict[str, Unit | None] = PROPERTIES | stresses
        self._stresses = {key(name): name for name in stresses}
        self._seen: dict[str, Meaning] = {}

    def meaning(self, heading: str) -> Meaning:
        if heading not in self._seen:
            text = " ".join(unicodedata.normalize("NFKC", heading.replace("º", "°")).split())
            is_short = len(text) <= LONGEST_HEADING
            self._seen[heading] = (is_short and self._with_unit(text)) or Meaning(Role.UNKNOWN)
        return self._seen[heading]

    def _with_unit(self, text: str) -> Meaning | None:
        for found in reversed(list(_BRACKETED.finditer(text))):
            unit = _UNIT_WORDS.get(found[1].casefold(), found[1].strip().removeprefix("in "))
            if _may_be_unit(unit):
                return self._named(text[: found.start()] + " " + text[found.end() :], unit)
        if meaning := self._named(text, ""):
            return meaning
        for gap in re.finditer(r" in |[ _/,]+|(?=°)", text):
            if _may_be_unit(unit := text[gap.end() :]) and (
                meaning := self._named(text[: gap.start()], unit)
            ):
                return meaning if meaning.role in FIGURES else None
        return None

    def _named(self, text: str, unit: str) -> Meaning | None:
        plain = key(re.sub(r"(?i)(?<=part) ?#", "no", text)).replace(",", "")
        if plain in self._stresses:
            return Meaning(Role.STRESS, self._stresses[plain], unit)
        for role, pattern in _ROLES.items():
            if re.fullmatch(pattern, plain + "%" * (unit == "%")) or re.fullmatch(pattern, plain):
                return Meaning(role, plain)
        for name, pattern in _PROPERTY_NAMES.items():
            if re.fullmatch(pattern, plain):
                return Meaning(
                    Role.PROPERTY, name, unit or "FIT" * (name.endswith("rate") and "fit" in plain)
                )
        return self._marked_stress(text, unit)

    def _marked_stress(self, text: str, unit: str) -> Meaning | None:
        """The name of a stress, with words that say whether it is rated or applied."""
        role, rest = None, re.sub(r"[_,()\[\]-]+", " ", text).casefold()
        for marked, pattern in _MARKS:
            rest, marks = re.subn(
                pattern if marked != Role.STRESS else rf"(?<!\w)(?:{pattern})(?!\w)|op\b", " ", rest
            )
            role = role or (marked if marks else None)
        name = self._stress(key(rest))
        # A bare ID or IC names a row or a part.
        if name is None or (not role and not unit and (not name or key(rest) in ("id", "ic", "io"))):
            return None
        return Meaning(role or Role.STRESS, name, unit, key(rest) == "tc" or "case" in key(rest))

    def _stress(self, plain: str) -> str | None:
        if plain in ("", "value"):
            return ""
        usual = (name for name, pattern in _STRESS_NAMES.items() if re.fullmatch(pattern, plain))
        return self._stresses.get(plain) or next(usual, None)


def _may_be_unit(text: str) -> bool:
    bare = re.sub(r"(?i)(?<=[VA]) ?(?:dc|ac|rms|pk|peak)$", "", text)
    return text not in ("", "s", "1", "-") and bool(is_unit(bare) or RATE_UNITS.fullmatch(text))
