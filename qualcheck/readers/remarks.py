"""Whether a piece of prose admits a failure, or casts doubt on the stress.

What is known to be harmless is struck out first: denials, legends, and terms such as 'failure rate'. Any
word of failure that is left counts.
"""

import math
import re
import unicodedata
from dataclasses import dataclass

_LONGEST = 2000
_DEVICES = (
    r"(?:devices?|units?|parts?|samples?|pcs|pieces?|duts?|lasers?|leds?|modules?|chips?|dies?|specimens?)"
)
_WORD = (
    r"(?:fail(?:s|ed|ing|ures?)?|dead|died|deaths?|reject(?:s|ed|ions?)?|rej|broke|broken|breakage|"
    r"defect(?:s|ives?)?|damaged?|destroyed|burn(?:ed|t)(?![ -]?in)|burn[ -]?outs?|blown|crack(?:s|ed)?|"
    r"delaminat\w+|eos|co[m]?d|catastrophic|doa|ng|nok|oos|scrap(?:ped)?|leakers?|malfunction\w*|fault[ys]?|"
    r"fall[ -]?outs?|inoperative|lifted|shorted|(?:open|short)[ -]?circuit(?:ed|s)?|bad|overstress(?:ed)?|"
    r"out of (?:spec\w*|limits?|tolerance)|non[ -]?conform\w+|"
    r"\w*ausf[aä]ll\w*|ausgefallen|defekt\w*|kaputt|zerstört|d[ée]faill\w+|d[ée]fectueu\w+|panne|"
    r"fall[oaó]s?|averiad\w+|guast[oi])"
)
_FAILURE = re.compile(
    rf"\b{_WORD}\b|故障|不良|失效|不合格|损坏|破損|불량|고장|отказ|"
    r"(?:^|\b(?:went|gone|is|was|were|found|became|reads?|gate|bond|wire|drain|electrical\w*|\w*\d) )"
    r"(?:open|short)(?= ?(?:$|at\b|after\b|on\b|[@(,-] ?(?!term|wave|loop)))"
)
_NOT_WORKING = re.compile(
    r"\bno (?:light|output|lasing|emission|response|signal)\b|\bnon[ -]?functional|\bn\.?i\.?o\b|"
    r"\b(?:not|stopped|no longer) (?:working|lasing|emitting|functional|functioning|ok\b|pass|surviv|lase\b)"
)
_LEFT_OUT = re.compile(
    r"\b(?:exclud|exclusion|discount|omitt|disregard|substitut|ausgeschlossen|"
    r"nicht gewertet|struck through)\w*|除外|剔除|"
    r"\bnot (?:counted|included|shown|listed|reported|chargeable|relevant)\b|\breplace(?:d|s|ments?)\b|"
    rf"\b(?:{_DEVICES}|outliers?|\w*\d)(?: \w+){{0,2}} (?:removed|withdrawn|pulled|"
    r"lost|missing|swapped|dropped)\b|"
    r"\b(?:survivors|(?:surviving|good|passing) \w+) only|\bonly (?:the )?(?:surviv|good|passing)"
)
_UNSTRESSED = re.compile(
    r"\b(?:not|never) (?:stressed|aged|biased|powered|in (?:the )?(?:oven|chamber))\b|"
    r"\b(?:outage|downtime)\b|"
    r"\b(?:oven|chamber|bias|heater|supply|power|current)(?: was)? (?:off|down|stopped|tripped|cut|loss)\b|"
    r"\b(?:test|stress)(?: was)? (?:interrupted|aborted|paused)|\b(?:added|inserted|joined) (?:at|after) \d|"
    r"\b(?:values?|readings?|data|results?)(?: \w+){0,4} (?:extrapolated|projected|estimated|interpolated)\b|"
    r"^(?:extrapolated|projected|estimated|interpolated|predicted)$|\b(?:copied from|by similarity)\b"
)
_QUALIFIER = (
    rf"(?:{_DEVICES}|of|the|have|has|had|were|was|is|are|been|any|a|one|single|electrical|sudden|visible|visual|"
    r"mechanical|physical|parametric|functional|early|random|signs?|evidence|found|observed|showed|\d+)"
)
_ANY = (
    rf"(?:{_WORD}|opens?|shorts?|anomal\w+|excluded|exclusions?|replaced|removed|"
    r"withdrawn|lost|outages?|downtime)"
)
_HARMLESS = re.compile(
    "|".join(
        (
            # Denials: 'no failures or damage', '0/77 failed', 'Rejects: none'. 'No 7 failed' is none.
            rf"\b(?:no(?! \d)|not|never|none|zero|nil|without|free of|kein\w*|ohne|aucun\w*|sans|sin)"
            rf" (?:{_QUALIFIER} ){{0,5}}{_ANY}(?:(?: or | nor |/| and | ){_ANY})*\b",
            r"(?<![\w./-])(?<!unit )(?<!device )0(?: ?(?:/|of|out of) ?\d+|"
            rf" ?%)? (?:{_QUALIFIER} ){{0,2}}{_ANY}\b",
            rf"\b{_ANY}(?: {_QUALIFIER}| count| qty| total)* ?[:=|]? ?(?:0(?![.,]?\d| ?h)|none|"
            r"no\b(?!\.? ?\d)|nil|n/a|zero|-$)",
            r"\b(?:failure|defect|fault|damage)[ -]free|\bfail[ -]?safe|[无無没未]有?(?:故障|不良|失效)|"
            r"(?:故障|不良)なし",
            # Terms of the trade
            rf"\b{_WORD} (?:criteri\w+|limits?|thresholds?|rates?|definitions?|levels?|times?|"
            r"data|distributions?|"
            r"modes?|mechanisms?|probability|allowed|permitted|bin|flag|test|protection|current|voltage)\b",
            rf"\b(?:to|between|until|on|at first|allowed|permitted|accept\w*|max\w*)(?: \d+)? {_WORD}\b",
            r"\b(?:pass(?:ed)?|ok|good) ?(?:/|or|-) ?(?:fail(?:ed)?|ng|nok|bad)\b|\bfailures? in time",
            r"\b(?:removed|pulled|withdrawn)(?: \w+){0,3} for (?:\w+ )?(?:measur|read|test|character)\w*",
            r"\b(?:socket|cable|fib(?:re|er)|patch ?cord|probe|meter|filter|fixture|fan|lamp|"
            r"fuse|report|rev\w*)"
            r"(?: \w+)? replace[ds]\b",
            # Legends: 'F = failed', 'OPEN means no contact'
            rf"(?<![^\s(,])(?:[a-z01*]|ng|red) ?= ?{_WORD}\b|\b(?:{_WORD}|open|"
            r"short) ?(?:= ?(?![ \d])|means\b).*",
        )
    )
)
# A clause that defines failure: 'A device fails if Ith rises by 10 %', 'Failure: drift > 10 %'.
_DEFINITION = re.compile(
    r"\b(?:if|unless|defined|definition|shall|must|criteri(?:on|a) ?[:=|])|\b(?:fails|"
    r"failure|counts as \w+) when\b|"
    r"^(?:\w+ )?(?:fail|failure|reject)(?: \w+)? ?[:=|].*(?:[<>≤≥]|\d ?(?:%|db))"
)
_NUMBER_WORDS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_COUNT = re.compile(
    rf"(?<![\w./#-])(\d{{1,6}}|{'|'.join(_NUMBER_WORDS)})(?: ?(?:/|of|out of) ?\d+|"
    rf" ?x)? (?:(?:{_QUALIFIER}|more|further|other) ){{0,3}}{_WORD}"
    rf"|{_WORD}(?: {_DEVICES})? ?[:=|] ?(\d{{1,6}})\b(?! ?h)"
)
_HEADING = re.compile(rf"\b(?:{_WORD}|fail\w+|excluded|discounted|fa|dropouts?|replaced)\b|故障|不良|失效")
_HARMLESS_HEADING = re.compile(
    r"criteri|\b(?:limits?|spec|allow\w*|accept\w*|permit\w*|max|threshold|rate|fit|mt[tb]f|definition|"
    r"current|voltage|power|level|probability|predicted|expected|no fail\w*|not failed)\b"
)


@dataclass(frozen=True)
class Admission:
    """`failures` is how many a ledger must hold to account for it. None do, where some were left out."""

    what: str
    failures: float
    is_of_failure: bool = True


def in_plain_words(heading: str) -> str:
    """In lower case, with spaces between its words: 'FailCount_1' is 'fail count 1'."""
    return " ".join(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|[_.]", " ", heading).casefold().split())


def heads_failures(heading: str) -> bool:
    """Whether an entry under this heading means that a device failed."""
    plain = in_plain_words(heading)
    return bool(_HEADING.search(plain)) and not _HARMLESS_HEADING.search(plain)


def admission_in(text: str) -> Admission | None:
    plain = " ".join(unicodedata.normalize("NFKC", text[:_LONGEST]).casefold().replace("_", " ").split())
    clauses = [each.strip(" #*-") for each in re.split(r"(?<!\bno)[.;!](?:\s|$)|\bbut\b|\bexcept\b", plain)]
    rest = [
        " ".join(_HARMLESS.sub(" ~ ", _NOT_WORKING.sub("failed", each)).split())
        for each in clauses
        if not _DEFINITION.search(each)
    ]
    if any(map(_LEFT_OUT.search, rest)):
        return Admission("devices that were left out", math.inf)
    if any(map(_FAILURE.search, rest)):
        counts = [found[1] or found[2] for each in rest for found in _COUNT.finditer(each)]
        total = sum(int(each) if each.isdigit() else _NUMBER_WORDS.index(each) + 1 for each in counts)
        return Admission("a failure", max(total, 1))
    if any(map(_UNSTRESSED.search, rest)):
        return Admission("a test that did not run as the table shows", math.inf, is_of_failure=False)
    return None
