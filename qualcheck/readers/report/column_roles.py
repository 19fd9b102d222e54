"""What a column of a report holds. A heading is known only if every word of it is."""

import re
from enum import StrEnum
from functools import lru_cache

from qualcheck.core.data_classes import dataclass, replace
from qualcheck.readers.report.condition_tokens import plain_text
from qualcheck.readers.report.result_grammar import Counted, Order
from qualcheck.readers.reservations import any_of


class Holds(StrEnum):
    TEST = "test"
    CONDITIONS = "conditions"
    DURATION = "duration"
    DEVICE_HOURS = "device-hours"
    COUNTS = "counts"
    LOT = "lot"
    PART = "part"
    GROUP = "group"
    START = "start"
    END = "end"
    DATE = "date"
    REMARK = "remark"
    PLAN = "plan"
    PAPERWORK = "paperwork"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Meaning:
    """`label` and `unit` go around a bare figure. `lot` to `is_control` say whose counts the column holds."""

    holds: Holds
    order: Order = ()
    has_brackets: bool = False
    is_total: bool = False
    label: str = ""
    unit: str = ""
    lot: str = ""
    group: str = ""
    read_point: str = ""
    is_control: bool = False

    @property
    def scope(self) -> tuple[str, str, str, bool]:
        return self.lot, self.group, self.read_point, self.is_control


_FILLERS = r"\b(?:of|the|no|nr|number|test|tests|stress|actual|used|applied|performed|per|and|or|s)\b"
_PLAN = re.compile(
    r"\b(?:allow\w*|accept(?:ance|able)?|acc|criteri\w+|requir\w+|req'?d?|plan(?:ned)?|target|proposed|"
    r"expected|goal|limits?|ltpd|max(?:imum)?|min(?:imum)?|specified|permit\w*)\b"
)
_DEVICES = "samples?, units?, devices, parts, pcs, pieces, duts?"
_COUNTED = {
    Counted.EXCLUDED: "discounted, excluded, invalid(?:ated)?, eos",
    Counted.FAILED: "rej(?:ects?|ected)?, fail(?:s|ed|ures?)?, defect(?:s|ives?)?, ng, f",
    Counted.PASSED: "pass(?:ed|es|ing)?, good, surviv(?:ed|ors), accepted, out, ok, p",
    Counted.PER_LOT: "perlot",
    Counted.LOTS: "lots?",
    Counted.TESTED: f"{_DEVICES}, ss, size, tested, stressed, qty, quantity, n, total, in, count",
}
_OF_RESULTS = any_of(
    "results?, data, outcome, status, verdict, judge?ment, conclusion, disposition, electrical, parametric",
    "functional, catastrophic, observed, final, summary, cum(?:ulative)?, qual(?:ification)?, rate",
)
# One of the first words is needed, and the second may stand beside it.
_KNOWN: list[tuple[Holds, str, str]] = [
    (
        Holds.PAPERWORK,
        "interim, equiv(?:alent)?, fits?, mt[tb]f, af, acceleration, activation, cpk",
        r"\S+",
    ),
    (Holds.DEVICE_HOURS, "(?:device|unit|dev|component)[ -]?(?:hours|hrs|h)", "total, k, cumulative"),
    (
        Holds.CONDITIONS,
        "conditions?, cond, parameters, environment, levels?",
        "methods?, duration, reference, standard",
    ),
    (
        Holds.DURATION,
        "durations?, time(?:points?)?, intervals?, read ?(?:points?|outs?), hours, hrs?, h, cycles?, "
        "cyc, days, "
        "length, end ?point",
        "points?, final, completed, elapsed, in, on, at, exposure, k",
    ),
    (Holds.START, "start(?:ed)?, date in, begin", "date"),
    (Holds.END, "end(?:ed)?, date out, finish(?:ed)?, complet(?:ed|ion) date, date completed?", "date"),
    (Holds.DATE, "dates?, period", "start, end, from, to, completed?, completion, finish, run"),
    (Holds.LOT, "lot, batch", "id, code, name, wafer, assembly, assy, fab, qual, production"),
    (
        Holds.PART,
        "part, device, product, vehicle, p n, pn, mpn",
        "qual(?:ification)?, name, type, tested, id",
    ),
    (Holds.GROUP, "packages?, pkg, leg, split", "type, name"),
    (Holds.REMARK, "comments?, remarks?, notes?, observations?, footnotes?", "additional"),
    (
        Holds.TEST,
        r"items?, names?, description, abbr\w*, abv, acronym, type, reliability, qualification, "
        r"symbol, title",
        r"aec, q\d+, environmental",
    ),
    (
        Holds.PAPERWORK,
        r"methods?, ref(?:erences?)?, standards?, std, spec(?:ification)?s?, jedec, jesd\d*, aec, "
        r"mil, clause, "
        "section, group, id, seq(?:uence)?, sub ?group, date code, code, site, fab, lab(?:oratory)?, "
        "location, operator, "
        "engineer, report, doc(?:ument)?, job, equipment, chamber, category, msl, process, technology",
        r"q\d+, assembly, wafer, industry, applicable, by, rev",
    ),
]
_STRESSES = {
    "Ta": r"t ?a(?:mb)?|(?:ambient |oven )?temp(?:erature)?(?: ta| range)?|ambient",
    "Tj": r"t ?j|junction(?: temp(?:erature)?)?(?: tj)?|temp(?:erature)? (?:tj|junction)",
    "Tmin": r"t ?(?:min|low)|(?:min|low) temp(?:erature)?",
    "Tmax": r"t ?(?:max|high)|(?:max|high) temp(?:erature)?",
    "RH": r"rh|(?:relative )?humidity(?: rh)?",
    "bias": r"bias(?: voltage)?|voltage|vdd|vcc",
    "current": "current",
    "pressure": "pressure",
}
_UNIT = re.compile(r"[(\[]?(°[cf]|deg ?[cf]|(?<=\()[cfk]|%(?: ?rh)?|(?<=\()k?v|ma|kpa|psi[ag])[)\]]?$")
_LOT = re.compile(
    r"\b(?:(?:qual|wafer|assembly) )?(?:lot|batch)(?![a-z]) ?(?:no\.?|#|:)? ?(\w*\d[\w.-]*|[a-z])(?![\w/])"
)
_READ_POINT = re.compile(r"@? ?(\d[\d,]* ?k? ?(?:hours|hrs?|h|cycles|cyc|cy))\b|\b(initial|t0|pre-?stress)\b")
_CODE = re.compile(r"\b(?!q\d{3}\b)[a-z]+-?\d[\w-]*")


@lru_cache(maxsize=4096)
def meaning_of(heading: str) -> Meaning:
    text = plain_text(heading[:200].replace("_", " "))
    text = re.sub(r"\bs[./]s\b\.?", "ss", text.replace("(s)", "s"))
    if stress := _stress(text):
        return stress
    if re.match(r"(?:comment|remark|note)s?\b", text):
        return Meaning(Holds.REMARK)
    if re.search(r"\b(?:me[e]?ts?|found)\b", text) and _PLAN.search(text):
        return Meaning(Holds.REMARK)
    if least := re.fullmatch(r"min(?:imum|\.)? (hours|cycles|duration)", text):
        return meaning_of(least[1])
    if _PLAN.search(text):
        return Meaning(Holds.UNKNOWN if re.search("date|complet|finish", text) else Holds.PLAN)
    words = _words(re.sub(r"\b(?:mil-(?:std|prf)-\d+\w?|jesd ?\d+)\b", "standard", text))
    if re.search(r"interim|equiv", words) and re.search(r"fail|rej|result|status|defect", words):
        return Meaning(Holds.UNKNOWN)
    if not words:
        is_named = re.search(r"test|stress", text) and not re.search(r"#|\bn(?:o|umber)\b", text)
        return Meaning(Holds.TEST if is_named else Holds.PAPERWORK if text else Holds.UNKNOWN)
    if re.fullmatch(r"(?:#|no\.?|number)(?: of)? lots?|lot (?:qty|quantity|count)", text):
        return Meaning(Holds.COUNTS, (Counted.LOTS,))
    if re.fullmatch(
        r"aec[ -]?q\d+ (?:test|stress)|(?:test|stress)(?: name| item)? ?(?:/|&|and) ?conditions?", text
    ):
        return Meaning(Holds.TEST)
    for holds, needed, beside in _KNOWN:
        if re.search(rf"\b{any_of(needed)}\b", words) and re.fullmatch(
            rf"(?:{any_of(needed, beside)}(?: |$))+", words
        ):
            return Meaning(
                holds, unit=_time_unit(words) if holds in (Holds.DURATION, Holds.DEVICE_HOURS) else ""
            )
    return _counts(text) or Meaning(Holds.UNKNOWN)


def _words(text: str) -> str:
    return " ".join(re.sub(_FILLERS, " ", re.sub(r"[\W_]+", " ", text)).split())


def _stress(text: str) -> Meaning | None:
    unit = _UNIT.search(text)
    words = _words(text[: unit.start()] if unit else text)
    label = next((name for name, pattern in _STRESSES.items() if re.fullmatch(pattern, words)), None)
    return (
        Meaning(Holds.CONDITIONS, label=label, unit=re.sub("^f$", "°f", unit[1]) if unit else "")
        if label
        else None
    )


def _time_unit(words: str) -> str:
    """None, where the heading allows both."""
    units = {"h": r"h(?:ou)?rs?\b|\bh\b", "cycles": "cyc", "days": "days"}
    named = [unit for unit, pattern in units.items() if re.search(pattern, words)]
    return "k" * bool(re.search(r"\bk\b", words)) + named[0] if len(named) == 1 else ""


def _counts(text: str) -> Meaning | None:
    lot, point = _LOT.search(text), _READ_POINT.search(text)
    rest = _READ_POINT.sub(" ", _LOT.sub(" ", text))
    control, group = re.search(r"\b(?:controls?|ctrl)(?: lot| group)?\b", rest), " ".join(_CODE.findall(rest))
    rest = _CODE.sub(" ", rest.replace(control[0], " ") if control else rest)
    rest = (
        re.sub(r"\b(?:qbs|process|package|product|reference|device|part|vehicle)\b", " ", rest)
        if group
        else rest
    )
    rest = re.sub(r"\b(?:per|each) lot\b|(?<!fail)(?<!rej)(?<!pass) ?/ ?lot\b(?! ?/)", " perlot", rest)
    has_brackets = "/" not in rest and bool(re.search(r"\w ?\([^()]+\) ?$", rest))
    pieces = re.split("[()]" if has_brackets else "/|out of", rest)
    if len(pieces) > 1 and (order := re.search(r"\(([^()]*/[^()]*)\)", rest)):  # 'Rejects (Rej/SS)'
        pieces = order[1].split("/") if _counted(rest.replace(order[0], " ")) is not None else ["?!"]
    found = [_counted(piece) for piece in pieces]
    if None in found or "?!" in pieces:
        return None
    nouns = tuple(noun for each in found for noun in each or ())
    if len(set(nouns)) < len(nouns):  # 'Sample size (units)'
        nouns = nouns[:1] if len(set(nouns)) == 1 and has_brackets else ()
    meaning = Meaning(Holds.COUNTS, nouns, has_brackets and len(nouns) > 1, is_total="total" in rest)
    return replace(
        meaning,
        order=() if "rate" in rest else nouns,
        lot=lot[1].upper() if lot else "",
        group=group.upper(),
        read_point=(point[1] or "0 h") if point else "",
        is_control=bool(control),
    )


def _counted(piece: str) -> Order | None:
    """What one piece of a heading counts, if anything. None if it has a word that is not known."""
    words = _words(piece).split()
    known = any_of(_OF_RESULTS, *_COUNTED.values())
    if not all(re.fullmatch(known, word) for word in words):
        return None
    named = [noun for noun, own in _COUNTED.items() if any(re.fullmatch(any_of(own), word) for word in words)]
    if len(set(named) & {Counted.FAILED, Counted.PASSED, Counted.PER_LOT}) > 1:
        return None
    return tuple(named[:1])
