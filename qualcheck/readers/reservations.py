"""Prose that holds something back about a test, and remarks that are known to be routine.

Bad news has too many wordings to list. It is told by the words that qualify a statement, which are few.
"""

import re


def any_of(*lines: str) -> str:
    """One of these patterns, which are parted by a comma and a space."""
    return f"(?:{'|'.join(each for line in lines for each in line.split(', '))})"


DEVICES = any_of(
    "devices?, units?, parts?, samples?, pcs, pieces?, duts?, lasers?, leds?, modules?, chips?, dies?",
    "specimens?, diodes?, emitters?, channels?, s/?n",
)
EQUIPMENT = any_of(
    "sockets?, cables?, fib(?:re|er)s?, patch ?cords?, probes?, meter, filter, fixture, fan, lamp, fuse",
    "connectors?, adapter, detector, sphere, thermocouple, sensor, labels?, tray, box, printer, logo, report",
    r"rev\w*, template, software, firmware, battery, gasket, spring, pogo pins?",
)
STRESS = r"(?:current|bias|voltage|temp\w*|oven|chamber|humidity|drive|stress|heater|duty(?: cycle)?)"
_TIME = r"(?:hours|hrs|times?|durations?|cycles)"
_TEST = r"(?:test(?:s|ing)?|read ?(?:ings?|outs?|points?)|measurements?|runs?|qual\w*|data|results?|lots?)"
_SUBJECT = rf"\b(?:{DEVICES}|{STRESS}|{_TIME}|{_TEST}|quantit\w+|qty|limits?|products?)\b"

# These need no subject.
_RESERVED = any_of(
    r"preliminary, provisional, vorläufig, ^draft, ^void$, superseded, obsolete, cancell?ed, conditional\w*",
    r"(?<!standard )(?<!std )(?<!max )(?<!mean )deviations?(?! ?[(%]), waive[dr]s?, concession, use as is",
    r"marginal\w*, borderline, root cause, corrective action, containment, investigat\w+, on hold, escapes?",
    r"anomal\w+, abnormal\w*, excursions?, incidents?, re-?qual\w*, (?:second|2nd|third|3rd) attempt",
    r"prototypes?, predecessor, surrogate, by extension, read.across, typical (?:data|values|results)",
    r"(?:engineering|pre-?production|pilot) (?:samples?|lots?|builds?|units?|parts?)",
    r"(?:generic|family) data, \binterim (?:report|results?|data|status)",
    r"report (?:is |was )?withdrawn, (?:screened|sorted|weeded|picked) out, (?:hand|cherry).?picked",
    r"(?:not|never|n't)(?: yet| been| be| fully)* (?:qualified|approved|accepted|released|performed|done|"
    r"tested|read|measured|reached|applied|carried out|recorded|monitored|controlled|met|run|checked|"
    r"verified|maintained|achieved|located|found|received|returned)",
    r"no (?:(?:final|post\S*|electrical|last) )?(?:read ?outs?|readings?|measurements?|data|testing)",
    r"discrepanc\w+, premature\w*, expired, overdue, to be (?:provided|confirmed|supplied|completed), tb[cd]",
    r"(?:most|majority|(?:nearly|almost) all|all others?|the (?:rest|remaining))(?: \w+){0,3} (?:pass|surviv|"
    r"met|ok)\w*, working hours, (?:weekends?|nights?) off, left open, (?:lists?|shows?) (?:the )?passing",
    r"~ (?:attributable|due to|related|caused|other than|apart from|aside from|besides|since|after the "
    r"\w+ change), abgebrochen, unterbrochen, interrompu, interrumpid[oa], interrott[oa], non funzion\w+",
    r"italics?, (?:highlighted|shaded|greyed|grayed)(?! (?:\w+ )?(?:control|ref|input|head))",
    r"only (?:a )?visual\w*, visual\w*(?: \w+)? only, hors tol\w+, ausserhalb",
)
_QUALIFIED = any_of(
    r"still, pending, outstanding, on-?going, in progress, under ?way, unfinished, incomplete, partial\w*",
    r"however, unfortunately, although, despite, instead, rather than, not on, skipped, shortened, curtailed",
    r"(?:lower|less|fewer|shorter|milder|cooler) than (?:\w+ )?(?:spec|requ|plan|stat|nom|targ|list|show)\w*",
    r"actually, in fact, (?:was|were) found (?!to (?:be|meet|comply)|within|ok|good|accept|in spec)\w+",
    r"sister, same sample (?:was|is)",
    r"(?:pulled|stopped|ended|taken|read|removed) (?:out )?early",
    r"half, widened, relaxed, loosened, repeated after, re-?used, similar, (?:are|is) planned, summed",
    r"(?:previous|earlier|older?|other|another|different) (?:\w+ )?(?:die|design|revision|version|"
    r"generation|product|part|package|fab|process|mask)",
    rf"same {DEVICES} (?:as|were|are), includ\w+ (?:the )?(?:controls?|references?|spares?)",
    r"(?:are|is) (?:\w+ )?(?:device|unit).hours",
    r"(?:drifted|degraded|dropped|rose|shifted) (?:by )?\d\d+(?= ?%)",
)
_IN_CHINESE_OR_JAPANESE = "中断|中止|无输出|无光|(?<![无無])[异異]常(?!な)"
_RESERVATION = rf"(?<!\w){_RESERVED}\b|{_IN_CHINESE_OR_JAPANESE}|^(?=.*{_SUBJECT}).*\b{_QUALIFIED}\b"

_ROUTINE = any_of(
    EQUIPMENT,
    r"slots?, pos\w*, board, rack, oven, chamber, bench, station, tester, site, shift, operator, technician",
    r"calibrat\w*, clean\w*, photo\w*, witness\w*, re-?(?:seat|cleav|connect|plug|label|print|check)\w*",
    r"controls?, ref\w*, golden, ok(?:ay)?, pass\w*, good, fine, within, in spec, normal, nominal, stable",
    r"meets?, conforms?, compliant, satisfactory, acceptable",
    r"unchanged, inspect\w*, visual\w*, cosmetic, checked, verified, reviewed, signed, approved, qualified",
    r"complete\w*, finished, done, ended, end of \w+, eot, surviv\w+, suspen\w+, censor\w+, running, alive",
    r"working, functional, removed, withdrawn, dpa, archiv\w+, retain\w*, stored, as received, first article",
    r"wafer (?:edge|cent\w+|\d+), edge, cent(?:re|er), corner, reel, tube",
    r"(?:fab|line|run|note|page) \w{1,2}",
    r"(?:cu|au|al|ag|gold|copper) wire, packag\w+, assembl\w+, production, qual(?:ification)? lot, date code",
    r"initial, interim read\w*, final, read ?(?:out|point)s?, measured, tested, per \w+, jesd\S*, aec\S*",
    r"n/?a, none, nil, ohne befund, i\.?o, bestanden, 正常, 合格, 良好, ras",
)
_SAMPLE = rf"\b(?:{DEVICES}|{STRESS}|hours|cycles|racks?|lots?|quantit\w+|qty)\b"
_VERB = r"\b(?:is|are|was|were|has|have|had|\w{3,}ed|drawn|taken|ran|shown|kept|held|left|went|came|comes?)\b"
_USUAL_SENTENCE = any_of(
    r"~, pass\w*, me(?:e?t|ets), within, compl\w+, surviv\w+, qualified, good, ok, controls?, references?",
    r"measur\w+, read\w*, characteri\w+, inspect\w+, monitor\w+, record\w+, log\w*, calibrat\w+, clean\w+",
    r"random\w*, consecutive\w*, precon\w+, bake\w*, reflow\w*, burn\w*, screen\w+, solder\w+, mount\w+",
    r"loaded, socket\w*, boards?, fixtures?, packag\w+, shipped, received, retained, archived, returned",
    r"scrapped, label\w+, marked, serial\w*, photo\w+, per, accord\w+, standard, jesd\S*, aec\S*, mil\S*",
    r"calculat\w+, accelerat\w+, fit, mt[tb]f, activation, confidence, report\w*, document\w*, synthetic",
    r"manufactured, assembled, fabricated, built, supplied, provided, each (?:row|column), sorted by, every",
    r"(?:stressed|aged|tested|operated|biased|run|ran|held|driven|set|kept|cycled|subjected)\b.*\b(?:\d\S*|"
    r"continuous\w*|constant|under bias|throughout|together), (?:are|is) (?:given )?in, performed, checked",
)


def has_reservation(clause: str) -> bool:
    """`clause` is in lower case, without its denials of failure."""
    return bool(re.search(_RESERVATION, clause))


def is_routine(remark: str) -> bool:
    """Whether it is about equipment, handling or paperwork, says that all is well, or is only a code."""
    plain = remark.casefold()
    has_words = re.search(r"(?<![\w-])[^\W\d]{2,}(?![\w-]*\d)|\?", plain)
    return not has_words or bool(re.search(rf"\b{_ROUTINE}(?!\w)|^(?:no|keine?|without) ", plain))


def is_unusual_sentence(clause: str) -> bool:
    """One about the sample, its time or its stress that is of no kind that every report has."""
    is_sentence = len(re.findall(r"[a-z]{2,}", clause)) > 4 and "|" not in clause and re.search(_VERB, clause)
    is_usual = re.search(rf"(?<!\w){_USUAL_SENTENCE}(?!\w)", clause)
    return bool(is_sentence and re.search(_SAMPLE, clause) and not is_usual)
