"""Whether a piece of prose admits a failure, or casts doubt on a device, a reading, a time or a stress.

What is known to be harmless is struck out first: denials, legends, and terms such as 'failure rate'. Any
word of doubt that is left counts. A remark on one row is about its devices, so it needs fewer words.
"""

import math
import re
import unicodedata
from enum import IntEnum

from qualcheck.core.data_classes import dataclass
from qualcheck.readers.reservations import (
    DEVICES,
    EQUIPMENT,
    STRESS,
    any_of,
    has_reservation,
    is_unusual_sentence,
)


class Scope(IntEnum):
    """What a text stands beside."""

    ELSEWHERE = -2  # a sheet that may be about other things
    FILE = -1  # the remarks of the evidence file
    PAGE = 0
    DEVICE = 1
    GROUP = 2  # a row that counts devices


_LONGEST = 2000
_WORD = any_of(
    r"fail(?:s|ed|ing|ures?)?, dead, died, deaths?, reject(?:s|ed|ions?)?, rej, broke, broken, breakage",
    r"defect(?:s|ives?)?, damaged?, destroyed, burn(?:ed|t)(?![ -]?in), burn[ -]?outs?, blown, blew",
    r"crack(?:s|ed|ing)?, delaminat\w+, eos, co[m]?d, catastrophic, doa, ng, nok, oos, scrap(?:ped)?",
    r"leakers?, malfunction\w*, fault[ys]?, fall[ -]?outs?, drop[ -]?outs?, inoperative, inoperable, lifted",
    r"shorted(?! together), (?:open|short)[ -]?circuit(?:ed|"
    r"s)?, bad, overstress(?:ed)?, melted, corroded, corrosion",
    r"out of (?:spec\w*|limits?|tolerance), non[ -]?conform\w+, (?:thermal )?runaway, ruptured?, fractured?",
    r"\w*ausf[aä]ll\w*, ausgefallen, defekt\w*, kaputt, zerstört, kurzschluss, fehlerhaft, d[ée]faill\w+",
    r"d[ée]fectueu\w+, panne, hors service, fall[oaó]s?, averiad\w+, guast[oi], rechaz\w+, rejet\w*",
)
# Each word of failure is first replaced by this, so that the patterns below stay short.
_FAILED = "failed"
_FAILURE = any_of(
    rf"\b{_FAILED}\b, 故障, 不良, 失效, 不合格, 损坏, 死灯, 烧毁, 开路, 短路, 破損, 不点灯, 断線, 불량, 고장",
    r"отказ",
    r"(?:^|\b(?:went|gone|is|was|were|found|became|reads?|gate|bond|wire|drain|electrical\w*|\w*\d) )"
    r"(?:opens?|shorts?)(?= ?(?:$|at\b|after\b|on\b|[@(,-] ?(?!term|wave|loop)))",
)
_NOT_WORKING = re.compile(
    any_of(
        r"\bno (?:light|output|lasing|emission|response|signal|power|function)\b, \bn\.?i\.?o\b",
        r"\bnon[ -]?(?:functional|lasing|operational), \b(?:went|gone|go|was|is|found) dark\b, \bkein licht",
        r"\b(?:not|n't|stopped|ceased|no longer|unable)(?: to)? (?:work|las[ei]|emit|function|ok\b|pass|"
        r"surviv|light|respond|operat|meet|power up|turn on|start|complete|finish|recover)",
        r"\b(?:exceed(?:s|ed)|outside|beyond|over|above|below) (?:the )?(?!detect|meas|"
        r"noise|resol)(?:\w+ )?(?:spec\w*|limits?)\b",
        r"\br ?= ?[1-9]\d?\b(?![.,]\d| ?(?:k|m|ω|ohm))",
        r"\b(?:could not|couldn't|cannot|can't|unable to)(?: be)? (?:get|measure|read|test|find|reach)",
        r"\ball (?:but|except) \w+, \bspontaneous emission",
        r"\bled[ -]mode\b, \b(?:yield|pass rate|survival(?: rate)?) ?[:=|]? ?\d\d?(?:[.,]\d+)? ?%",
    )
)
_TAKEN_OUT = any_of(
    r"exclu[ds]\w*, discount\w*, omitt\w*, disregard\w*, substitut\w*, replace(?:d|s|ments?), swapped",
    "not (?:counted|included|shown|listed|reported|chargeable|relevant), ausgeschlossen, nicht gewertet",
    "ersetzt, (?:aus)?getauscht, remplac[ée]e?s?, exchanged, invalidated, non[ -]?(?:relevant|chargeable)",
)
_GONE = any_of(
    "removed, withdrawn, pulled, lost, missing, dropped, deleted, discarded, taken (?:out|off), unaccounted",
    "(?:sent|returned|submitted) (?:back )?(?:to|for), set aside, quarantined, retained for (?!\\d)",
)
_WHO = rf"(?:{DEVICES}|outliers?|rows?|data|results?|readings?|values?|lots?|one|two|three|\w*\d)"
_CHANGED = any_of(
    "reduced, lowered, decreased, dropped, fell, turned down, derated, limited, changed, cut, halved, only",
    "instead, drifted, sagged, actual(?:ly)?, ran at, run at, aged at, reduziert",
)
_HOURS = r"\d ?(?:h|hrs?|hours|cycles|cyc|days|weeks)\b"

UNKNOWN = "something that is not known to be harmless"
_ABSENT = "devices that were left out"
_UNLIKE = "a test that did not run as the table shows"
_UNTRUE = "readings that may not be the first or the true ones"
# By what it speaks of and where it counts. No number of failures in a ledger accounts for these.
_DOUBTS = {
    (_ABSENT, Scope.PAGE): any_of(
        rf"\b{_WHO}\b.{{0,40}}\b{_TAKEN_OUT}\b, \b{_TAKEN_OUT}\b(?: \w+){{0,3}}:? #?{_WHO}\b, ^{_TAKEN_OUT}$",
        rf"\b{_FAILED}\b.*\b{_TAKEN_OUT}\b, \b{_TAKEN_OUT}\b.*\b{_FAILED}\b, 除外, 剔除, 更换, 交換",
        r"\bfilter\w*\W.*\b(?:pass\w*|good|ok|bin 1)\b",
        r"\b(?:records|rows)\W+(?P<shown>\d+) of (?!(?P=shown)\b)\d",
        r"struck through, \b(?:8d|rma|mrb|ncr|scar|capa|far?)(?: report| no)?[ #.-]{0,2}\d{2}",
        rf"\b{_WHO}(?: \w+){{0,2}} {_GONE}\b, \b(?:survivors|(?:surviving|good|passing) \w+) only",
        r"\bonly (?:the )?(?:surviv|good|passing|best), \bbest \d+ (?:of|out of)\b",
        rf"\bspares?(?: \w+){{0,2}} (?:fitted|used|installed|loaded|inserted|added|put), \bnew {DEVICES}\b",
        rf"\b(?:fresh|substitute) {DEVICES}\b, \b(?:with|by) (?:another|a different) {DEVICES}\b",
        rf"\boriginal {DEVICES}\b, \b(?:in|took|takes|taken) (?:the )?place of, \bstood in for",
    ),
    (
        _ABSENT,
        Scope.DEVICE,
    ): rf"\b(?:{_TAKEN_OUT}|swap|rma|mrb|ncr|8d|quarantined?|fa|to control)\b",
    (_ABSENT, Scope.GROUP): rf"\b{_GONE}\b",
    (_UNLIKE, Scope.PAGE): any_of(
        r"\b(?:not|never) (?:stressed|aged|biased|powered|connected|in (?:the )?(?:oven|chamber|contact))\b",
        r"\b(?:outage|downtime|power cut|shut ?down|powered (?:down|off)(?! (?:for|during))|by similarity)\b",
        r"\b(?:added|inserted|joined|loaded) (?:at|after) [1-9]",
        r"\b(?:oven|chamber|bias|heater|supply|power|current|driver)(?: \w+)?(?: was|"
        r" were)?(?: switched| turned)? "
        r"(?:off|down|stopped|tripped|cut|loss|lost|disconnected)\b(?! (?:for|during|"
        r"before) (?:\w+ )?(?:meas|read))",
        r"\b(?:stress|age?ing|drive|bias)\b.*\b\d\d? ?% duty, \bduty(?: cycle)?\W+\d\d? ?%",
        r"\d ?(?:h|hrs?|hours?|min\w*) on\W+(?:and )?\d+ ?\w+ off\b",
        r"\b(?:calendar|wall.clock) (?:hours|time)",
        r"\b(?:hours|times?|durations?|cycles)(?: \w+){0,3} (?:equivalent|accelerated|planned|targets?|"
        r"(?:normali[sz]ed|converted|scaled|derated|referred|extrapolated) (?:to|by|with))\b",
        r"\b(?:splits?|sub-?lots?) (?:of|from)\b",
        r"\blots (?:\w+ ){0,3}(?:same|single|one) (?:\w+ )?(?:lot|wafer)",
        r"\b(?:test|stress)(?: was)? (?:interrupted|aborted|paused|suspended|restarted)",
        rf"\b{STRESS}(?: \w+){{0,2}} {_CHANGED}(?: \w+)? [-+]?\d[\d.]* ?(?:°|deg|c\b|m?a\b|v\b|%)",
        rf"{_HOURS}(?: \w+){{0,4}} (?:will|pending|planned|scheduled|outstanding|projected|"
        r"to follow|not yet)\b",
    ),
    (_UNLIKE, Scope.DEVICE): any_of(
        r"\b(?:unbiased|unpowered|no bias|no contact|interrupted|aborted|restarted|"
        r"late start|started late)\b",
        r"\b(?:only|stopped|ongoing|in progress|so far|currently|to date|started|late|"
        rf"off for|out for)\b.*{_HOURS}",
        rf"{_HOURS}.*\b(?:only|so far|to date|late|short|less|ongoing|in progress)\b",
        rf"\b{_CHANGED}(?: \w+)? [-+]?\d[\d.]* ?(?:°|deg|c\b|m?a\b|v\b)",
    ),
    (_UNLIKE, Scope.GROUP): any_of(
        r"\b(?:on-?going|in[ -]progress|running|pending|planned|scheduled|tbd|not yet|"
        r"interim (?:res|rep|data)\w*|expected|due|ecd|eta)\b",
        r"\b(?:incomplete|continuing|under ?way|on test|in test|generic|family data|"
        r"similar\w*|qbs|same units)\b",
    ),
    (_UNTRUE, Scope.PAGE): any_of(
        r"\b(?:values?|readings?|data|results?|read ?(?:points?|outs?))(?: \w+){0,4} "
        r"(?:extrapolat\w+|projected|projection|estimated?|interpolat\w+|"
        r"modell?ed|simulated|assumed|adjusted|smoothed|clipped|overwritten)\b",
        r"\b(?:figures|values|readings)(?: \w+){0,2} from (?:\S+ ){1,3}model\b",
        r"\b(?:copied|carried over) from\b, \bcarried forward, \bre-?(?:baselin|normali[sz]|zero)\w+",
        r"\b(?:values?|readings?) (?:\w+ )?(?:taken|used|kept|repeated) (?:over )?from",
        r"\bnormali[sz]ed (?:to|by) (?:the )?(?:lot|group|mean|average)",
        r"\bbaselines?(?: \w+){0,2} (?:reset|retaken|changed), \bnew baseline, \b(?:dummy|mock) data\b",
        rf"\b{DEVICES} ?#?\d*(?: \w+){{0,2}} re-?(?:tested|measured|worked)\b",
        r"\bpass\w* (?:on|after|at) re-?\w+",
    ),
    (_UNTRUE, Scope.DEVICE): any_of(
        r"\b(?:extrapolated|projected|estimated?|interpolated|predicted|simulated|assumed|copied|carried)\b",
        r"\bre-?(?:test|meas|read|run|work|bond|pair)\w*, \bnachgemessen, \bnachmessung, 复测, 重测, 再測定",
        r"\b(?:first|1st|second|2nd|original|earlier|previous) "
        r"(?:reading|measurement|value|attempt|try|run|insertion|pass)",
        r"\b(?:originally|initially|was) (?:read |measured )?\d",
        r"\b(?:corrected|edited|typed) (?:from|by hand)",
        r"\b(?:current|bias|drive) (?:was )?(?:increased|raised), \btec off, \bneighbou?r, \bre-?align",
        r"\b(?:came|fell|pulled|peel\w+) (?:off|out|loose|apart), \b(?:detached|snapped|loose|bent|"
        r"smoke\w*)\b",
        r"\b(?:compliance|clamp(?:ed)?|over[ -]?range|overflow|overload|saturated|invalid|suspect|ovfl?)\b",
        r"\b(?:intermittent|unstable|flicker\w*|erratic|(?:drops?|cuts?) out|empty|vacant|degraded|dim|leaky|"
        r"kink(?:ed)?)\b",
    ),
}
_QUALIFIER = any_of(
    f"{DEVICES}, of, the, have, has, had, were, was, is, are, been, any, a, one, single, electrical, sudden",
    r"visible, visual, mechanical, physical, parametric, functional, early, random, signs?, evidence, found",
    r"observed, showed, facet, package, \d+",
)
_ANY = any_of(
    rf"{_FAILED}, {_TAKEN_OUT}, opens?, shorts?, anomal\w+, abnormal\w*, removed, withdrawn, lost, outages?",
    r"deviations?, waivers?, concessions?, excursions?, incidents?, escapes?, corrective actions?",
    r"downtime, re-?(?:test|work|measure)\w*, kinks?, flicker\w*, interrupt\w+",
)
_HARMLESS = any_of(
    # Denials: 'no failures or damage', '0/77 failed', 'Rejects: none'. 'No 7 failed' is none.
    r"\b(?:no(?! \d)|not|never|none|zero|nil|without|free of|kein\w*|ohne|aucun\w*|sans|sin) "
    rf"(?:{_QUALIFIER} ){{0,5}}{_ANY}(?:(?: or | nor |/| and |,? ){_ANY})*\b",
    r"(?<![\w./-])(?<!unit )(?<!device )0(?: ?(?:/|of|out of) ?\d+| ?%)? "
    rf"(?:{_QUALIFIER} ){{0,2}}{_ANY}\b",
    rf"\b{_ANY}(?: {_QUALIFIER}| count| qty| total| analysis| report| required| from [a-z ]{{4,24}})*"
    r"\?? ?[:=|]? ?"
    r"(?:0(?![.,]?\d| ?h)|none|no\b(?!\.? ?\d)|nil|n/a|zero|-$|not (?:required|needed|"
    r"necessary|applicable))",
    r"\b(?:failed|kink)[ -]free, \bfailed[ -]?safe",
    "[无無没未]有?(?:故障|不良|失效), (?:故障|不良)なし",
    # Terms of the trade
    rf"\b{_FAILED} (?:criteri\w+|limits?|thresholds?|rates?|definitions?|levels?|times?|data|"
    r"distributions?|modes?|mechanisms?|probability|allowed|permitted|bin|flag|test|protection|current|"
    r"voltage|analysis (?:lab\w*|dep\w+|group|team|engineer))\b",
    rf"\b(?:between|until|at first|allowed|permitted|accept\w*|max\w*)(?: \d+)? {_FAILED}\b",
    rf"\b(?:times?|hours|cycles|life|test\w*|run|stress\w*|up) to(?: \d+)? {_FAILED}\b",
    rf"\b(?:stop|halt|abort|pass|alarm|skip|continue)\w* on(?: \w+)? {_FAILED}\b",
    r"\b(?:pass(?:ed)?|ok|good) ?(?:/|or|-) ?failed\b, \bfailed in time",
    r"\bpass(?:ed|ing)? (?:and|&) failed (?:results|data|tests)\b",
    r"\b(?:removed|pulled|withdrawn|taken out)(?: \w+){0,3} for (?:\w+ )?(?:measur|"
    r"read|test|character)\w*",
    r"\b(?:removed|pulled|withdrawn)(?: \w+){0,3} (?:at|after) (?:the )?(?:end|completion)\b",
    r"\b(?:removed|taken out) from (?:the )?(?:oven|chamber)(?=.*\b(?:each|every|cool|meas|read))",
    r"\baccept\w* (?:on|at|number) \d\W+(?:and )?failed (?:on|at|number) \d\b",
    r"\bacc\w* ?/ ?failed\W+\d ?/ ?\d",
    r"\breturned to (?:the )?(?:oven|chamber|stress|test|stock|customer|stores?)",
    rf"\b{EQUIPMENT}(?: \w+){{0,2}} (?:replace[ds]|swapped|exchanged|excluded)\b",
    rf"\b(?:replace[ds]|swapped|exchanged)(?: \w+)? {EQUIPMENT}(?: \w+)?",
    r"\b(?:controls?|references?)(?: \w+){0,3} (?:excluded|not (?:counted|included|"
    r"stressed|aged|biased))",
    r"\b(?:will|may|to) be (?:(?:\w+ ){1,5}(?:or|and|then) )?(?:failed|discarded|returned)\b.*",
    # Legends: 'F = failed', 'OPEN means no contact'
    rf"(?<![^\s(,])(?:[a-z01*]|failed) ?= ?{_FAILED}\b(?:,? (?:or )?{_FAILED}\b)*",
    rf"\b(?:{_FAILED}|open|short) ?(?:= ?(?![ \d])|means\b).*",
)
# A clause that defines failure: 'A device fails if Ith rises by 10 %', 'Failure: drift > 10 %'.
_DEFINITION = re.compile(
    any_of(
        r"\b(?:if|unless|defined|definition|shall|must|criteri(?:on|a) ?[:=|])",
        r"\b(?:fails|failure|counts as \w+) when\b",
        r"^(?:\w+ )?(?:fail|failure|reject)(?: \w+)? ?[:=|].*(?:[<>≤≥]|\d ?(?:%|db))",
    )
)
_NUMBER_WORDS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_COUNT = any_of(
    rf"(?<![\w./#-])(\d{{1,6}})(?: ?(?:/|of|out of) ?\d+| ?x)? "
    rf"(?:(?:{_QUALIFIER}|more|further|other) ){{0,3}}{_FAILED}",
    rf"{_FAILED}(?: {DEVICES})? ?[:=|] ?(\d{{1,6}})\b(?! ?h)",
)
_SURVIVORS = re.compile(
    rf"\b(\d{{1,6}})(?: ?/ ?| (?:out )?of (?:the )?)(\d{{1,6}}) (?:{DEVICES} )?(?:pass|surviv|"
    r"met\b|good|ok\b|complet|finish)"
)
_HEADING = re.compile(
    rf"\b(?:{_WORD}|fail\w+|excluded|discounted|fa|replaced|opens|shorts|d?ppm)\b|故障|不良|失效"
)
_PAST_LIMIT = re.compile(
    r"\b(?:out of|outside|over|beyond|exceed\w*) ?(?:spec|lim|tol)|[<>] ?(?:spec|lim)|"
    r"(?:delta|drift|shift|change|degrad|δ|∆).*[>≥] ?\d"
)
_HARMLESS_HEADING = re.compile(
    r"criteri|\b(?:limits?|spec|allow\w*|accept\w*|permit\w*|max|threshold|rate|fit|mt[tb]f|definition|"
    r"current|voltage|power|level|probability|predicted|expected|no fail\w*|not failed)\b"
)


@dataclass(frozen=True)
class Admission:
    """`failures` is how many a ledger must hold to account for it. None do, where some were left out."""

    what: str
    failures: float = math.inf
    is_of_failure: bool = True


def in_plain_words(heading: str) -> str:
    """In lower case, with spaces between its words: 'FailCount_1' is 'fail count 1'."""
    return " ".join(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|[_.]", " ", heading).casefold().split())


def in_figures(text: str) -> str:
    """'Three modules' as '3 modules'."""
    pattern = rf"(?i)\b(?:{'|'.join(_NUMBER_WORDS)})\b"
    return re.sub(pattern, lambda found: str(_NUMBER_WORDS.index(found[0].lower()) + 1), text)


def heads_failures(heading: str) -> bool:
    """Whether an entry under this heading means that a device failed."""
    plain = in_plain_words(heading)
    is_past_limit = _PAST_LIMIT.search(plain) and "criteri" not in plain
    return bool(is_past_limit or (_HEADING.search(plain) and not _HARMLESS_HEADING.search(plain)))


def admission_in(text: str, scope: Scope = Scope.PAGE) -> Admission | None:
    plain = " ".join(unicodedata.normalize("NFKC", text[:_LONGEST]).casefold().replace("_", " ").split())
    if not re.search(r"[^\W\d]", plain):
        return None
    clauses = [
        each.strip(" #*-")
        for each in re.split(r"(?<!\bno)(?<!\b[a-z])[.;!](?:\s|$)|(?<!all )\b(?:but|except)\b", plain)
    ]
    rest = [
        " ".join(
            re.sub(
                _HARMLESS,
                " ~ ",
                re.sub(rf"\b{_WORD}\b", _FAILED, _NOT_WORKING.sub("failed ", each)).replace("  ", " "),
            ).split()
        )
        for each in clauses
        if not _DEFINITION.search(each)
    ]
    doubts = [
        what
        for (what, least), pattern in _DOUBTS.items()
        if max(scope, Scope.PAGE) >= least and any(re.search(pattern, each) for each in rest)
    ]
    doubts += ["a reservation about the test"] * (scope >= Scope.FILE and any(map(has_reservation, rest)))
    doubts += [UNKNOWN] * (scope == Scope.PAGE and any(map(is_unusual_sentence, rest)))
    if _ABSENT in doubts:
        return Admission(_ABSENT)
    if lost := sum(
        int(whole) - int(part) for part, whole in _SURVIVORS.findall(plain) if 0 < int(part) < int(whole)
    ):
        return Admission("a failure", lost)
    if any(re.search(_FAILURE, each) for each in rest):
        total = sum(int(a or b) for each in rest for a, b in re.findall(_COUNT, in_figures(each)))
        return Admission("a failure", max(total, 1))
    return Admission(doubts[0], is_of_failure=False) if doubts else None
