"""Whether a remark, a footnote or a sentence of a report is known to be harmless."""

import re
from collections.abc import Collection

from qualcheck.readers.remarks import UNKNOWN, Admission, Scope, admission_in, in_figures
from qualcheck.readers.report import routine_words as known
from qualcheck.readers.report.condition_tokens import Kind, plain_text, tokens_of
from qualcheck.readers.report.stated_dates import without_dates
from qualcheck.readers.reservations import any_of

Figure = tuple[str, float]

ANOTHER_PART = "another part, by similarity"
_PART = r"(?:[A-Z][A-Z\d]*-?\d[\w-]*|\d+[A-Z]+\d[\w-]*)"
_SIMILARITY = re.compile(
    r"(?i:(?:qual\w* |covered )?(?:\bby (?:\w+ )?similarity|\bqbs\b|\bsimilarity|\b(?:generic|"
    r"family) (?:\w+ )?"
    r"(?:data|results?)|\bdata (?:is |are )?generic|^generic$|\bread[ -]across)"
    rf"(?:\W+(?:to|with|from|of|on|part|device|product|process|package|reference))*)\W*({_PART})?"
)
_RAN_ON = re.compile(
    rf"(?i:\b(?:data|results?|tested|performed|run|vehicle)\b(?:\W+(?:from|on|of|is|was|part|device))*)\W+({_PART})"
)
_STANDARD = re.compile(r"(?i)(?:jesd|aec|mil|iec|iso|iatf|j-std|js-|msl|[abq]\d{3}\b|[a-g]\d\d?$)")
_FAILURES = (
    r"(?:failures?|fails|rejects?|defects?|anomal\w+|abnormalit\w+|delamination|damage|cracks?|issues)"
)
# Phrases that are harmless as a whole, though not word by word.
_HARMLESS = re.compile(
    any_of(
        rf"\b(?:no|zero|0|without(?: any)?) (?:\w+ )?{_FAILURES}(?: or {_FAILURES})?"
        r"(?: (?:were|was|have been))?(?: (?:observed|found|seen|detected|recorded|reported|occurred))?",
        rf"\b{_FAILURES} ?[:=|] ?(?:0|none)\b(?![.,/]\d), \bpass ?/ ?fail\b, \bfailure (?:rates?|criteri\w+)",
        r"\bno real \w+ (?:was|were) tested, \bnot (?:a )?real \w+, \bmade[ -]up\b, \bplan (?:and|"
        r"&) results?",
        r"\b(?:me(?:e?ts?|eting)|pass\w*|per|to|with)(?: \S+){0,5} (?:requirements?|criteria)",
        r"\b(?:rej\w*|fail\w*) ?/ ?(?:ss|sample size|tested), \b(?:early life|early) failure",
        r"\b(?:subjected|according|prior|qualified|tested|conform\w*|compliant|released|"
        r"stressed) to\b(?! be)",
        r"\b(?:listed|shown|tables?|tests|results|summari[sz]ed) (?:above|below)(?! \w), "
        r"\bthe (?:above|below)\b",
        r"\bcarried out, \bnon-? ?consecutive, \brandomly selected, \bdifferent (?=(?:\w+ )?lots)",
        r"\b(?:data )?displayed as: number of lots / total sample size / total failed",
        r"\bbased on the (?:above )?(?:test )?results(?: above)?, \b(?:synthetic|fictional) example",
        r"\bcpk ?[>≥]=? ?[1-9][\d.]*",
        r"\brequirements? (?:(?:is|are|were) )?met\b",
        r"\bsimulation (?=tests), ^(?:none|nil|n/?a|no)\.?$",
        r"\bpage \d+(?: ?(?:of|/) ?\d+)?, \(?\bcont(?:inued|'d|d)?\b\.?\)?",
        r"\b(?:table|section|figure|appendix|group|rev(?:ision)?)\.? (?:\d[\d.]*|[a-z])\b, "
        r"^\d\d?\.(?:\d\d?\.?)* (?=\D)",
        r"\bq\d{3}(?:-\d+)?(?:[ -](?:rev[ .-]*)?[a-j]\d?\b)?, \b\d ?x (?=reflow), \b(?:not|"
        r"only) for (?:re)?sale",
    )
)
_PAIR = re.compile(r"(?<![\w./-])\d+ ?(?:/|of|out of) ?\d+(?![\w/.-]*\w)")
_DEVICES = r"(?:\w+ )?(?:devices?|units?|parts?|samples?|pcs)\b(?! ?(?:per|/|each|from each))"
_OF_RATES = re.compile(r"\b(?:fit|mt[tb]f|activation|confidence|operating (?:temperature )?range|grade)\b")
_AT_ROOM = re.compile(
    r"(?<!after )(?<!post.)(?<!electrical test was )(?<!electrical test )\b(?:stress\w*|run|performed|"
    r"conducted|operat\w+|biased)(?: \w+)? (?:at|in) (?:room|ambient|cold)"
)
_UNDER_WAY = re.compile(r"\b(?:on|in|at) (?:the )?(?:test|stress|process|lab\w*)\W*$|^(?:testing|run)\W*$")
_OF_THE_PRODUCT = re.compile(
    any_of(
        rf"^(?:The |This )?(?:{_PART}|device|product|part) (?:is (?:an?|designed|intended|built|made|"
        r"manufactured|assembled|fabricated|packaged|offered|available)|features|offers|provides|consists)\b",
        r"^(?:Prepared|Reviewed|Approved|Signed|Issued) by\b(?: \S+){0,7}$, ©, \w@\w",
    )
)
# An adjective in a title, as in 'Indicative Results', is no name.
_QUALIFIER = re.compile(r"\w+(?:al|ive|ed|ary|ing|able|ted)")
_VERB = re.compile(r"\b(?:is|are|was|were|has|have)\b")
# A class of ESD stands for a voltage, which may not be that of its row.
NUMBERED_CLASS = re.compile(r"(?i)\bclass\w*\W+[a-z]?\d")
_ONE_LOT = re.compile(r"\b(?:from|of) (?:a|an|the|this) (?:\w+ ){0,2}lot\b")
_NOT_KNOWN = Admission(UNKNOWN, is_of_failure=False)
_SENTENCES = re.compile(r"(?<=[\w)%]{2}[.!?])(?<![Nn]o\.)(?<![Rr]ev\.)(?<!Inc\.)(?<!Ltd\.)\s+(?=[A-Z])")


def sentences_of(text: str) -> list[str]:
    return _SENTENCES.split(" ".join(text.split()))


def other_parts_in(text: str) -> list[str]:
    """The parts that were tested in place of the report's own."""
    found = [each[1] or ANOTHER_PART for each in _SIMILARITY.finditer(text)]
    named = [each[1] for each in _RAN_ON.finditer(text) if not _STANDARD.match(each[1])]
    return [*found, *named]


def part_numbers_in(text: str, is_name_of_test: bool) -> list[str]:
    """Codes that are no standard. In a test's name, one with few digits is an abbreviation such as H3TRB."""
    codes = (each for each in re.findall(rf"(?<![\w-]){_PART}", text) if not _STANDARD.match(each))
    return [
        each for each in codes if not is_name_of_test or re.search(r"^(?!T?M\d|[A-C]-?\d|LOT).*\d{3}", each)
    ]


def figures_in(text: str) -> set[Figure]:
    """Each with what it measures or counts, as far as the text says."""
    tokens, found = list(tokens_of(text[:2000])), set()
    for position, token in enumerate(tokens):
        if token.kind is Kind.FIGURE:
            after = " ".join(each.text for each in tokens[position + 1 : position + 4])
            noun = (
                "devices"
                if re.match(_DEVICES, after)
                else "lots"
                if re.match(r"(?:\w+ )?lots?\b", after)
                else ""
            )
            found.add((token.name.replace("percent", "") or noun, abs(token.value)))
    return found


def _plain(text: str) -> str:
    return _HARMLESS.sub(" ", plain_text(in_figures(without_dates(_SIMILARITY.sub(" ", text[:2000])))))


def _words(plain: str) -> list[str]:
    """Without figures and codes. A sign that may be a verdict, such as ? or ✗, is a word."""
    plain = re.sub(r"[^\s|,;()]*\d[^\s|,;()]*", lambda found: _beside_figures(found[0]), plain)
    return re.findall(r"[^\W\d_]+|[^\w\s|,;:.()\[\]/&+*=%°@#'\"“”’©®™✓✔•·-]", plain)


def _beside_figures(code: str) -> str:
    """The words in 500h-only, but not the letters in EX-100A."""
    return " ".join(re.findall(r"(?<![^\W_])[^\W\d_]{4,}(?![^\W_]|-\d)", code))


def doubt_in_remark(
    text: str, figures: Collection[Figure] = (), names: Collection[str] = ()
) -> Admission | None:
    """A remark is harmless if each word is routine or among `names`, and each figure among `figures`."""
    plain = _plain(text)
    if len(_words(plain)) < 6 and re.search(
        r"\b(?:requirements?|criteria|accept on)\b|^\W*(?:limits?|spec\w*)\W*$", plain
    ):
        return Admission("a plan", is_of_failure=False)
    allowed = known.OF_REMARKS.union(names, known.OF_RATES if _OF_RATES.search(plain) else ())
    is_routine = allowed.issuperset(_words(plain)) and not any(
        each.search(plain) for each in (_AT_ROOM, _ONE_LOT, NUMBERED_CLASS)
    )
    stated = figures_in(re.sub(r"\b(?:[a-z]+-?\d[\w-]*|msl ?\d|260 ?°?c)", " ", plain))
    agrees = stated <= {*figures, *(("", value) for _, value in figures)} or _OF_RATES.search(plain)
    if (
        is_routine
        and agrees
        and len(text) <= 2000
        and not any(_is_unclean(each) for each in _PAIR.findall(plain))
    ):
        return _NOT_KNOWN if _UNDER_WAY.search(plain) else admission_in(plain, Scope.FILE)
    return admission_in(_SIMILARITY.sub(" ", text), Scope.GROUP) or _NOT_KNOWN


def _is_unclean(pair: str) -> bool:
    return all(map(int, re.findall(r"\d+", pair)))


def is_warning(text: str) -> bool:
    plain = _plain(text)
    has_failures = any(map(_is_unclean, _PAIR.findall(plain)))
    return bool(has_failures or known.RESERVED.intersection(_words(plain)) or admission_in(plain, Scope.FILE))


def is_label(text: str) -> bool:
    """Whether it names a particular of the part or the paperwork, such as 'Wafer fab'."""
    words = set(re.findall(r"[^\W\d_]+", text.casefold()))
    is_counted = re.search(r"(?i)\b(?:number|no\.?) of|\blots\b", text)
    return bool(words & known.LABELS) and words <= known.LABELS | known.BESIDE_LABELS and not is_counted


def doubt_in_prose(
    text: str, figures: Collection[Figure], names: Collection[str], *, is_labelled: bool = False
) -> Admission | None:
    """As a remark. But labelled values, names and text on other topics may have any word that is no warning.

    `names` are the words of the tests that it names. It `is_labelled` by the headings above it.
    """
    plain = _plain(text)
    words = _words(plain)
    if (doubt := doubt_in_remark(text, figures, names)) is None:
        return None
    if is_warning(text):
        return doubt
    pieces = [each.strip() for each in re.split(r":(?: \|)?(?= )|\|", text) if each.strip()]
    labels = [each for each in pieces if is_label(each)]
    if is_labelled or (len(pieces) > 1 and is_label(pieces[0]) and 2 * len(labels) + 1 >= len(pieces)):
        values = _words(_plain(" ".join(each for each in pieces if each not in labels)))
        if names or _VERB.search(plain):
            return doubt
        measures = {"hours", "cycles", *["temperature"] * ("lot" in words)}
        has_level = any(measure in measures for measure, _ in figures_in(plain))
        return (
            doubt if has_level or (known.SUBJECTS - {"lot", "voltage", "temperature"}) & set(values) else None
        )
    if names or _PAIR.search(plain):
        return doubt
    unknown = [word for word in words if word not in known.OF_REMARKS]
    has_figures = bool(figures_in(re.sub(r"\b[a-z]+-?\d[\w-]*", " ", plain)))
    # In a title, the capitalised words that are not known name a firm or a product.
    is_named = all(
        word.isascii() and not re.search(rf"(?<!\w){re.escape(word)}(?!\w)", text) for word in unknown
    )
    is_title = is_named and known.OF_TITLES & set(words) and len(unknown) <= 6 and not _VERB.search(plain)
    is_qualified = unknown and ("results" in words or any(map(_QUALIFIER.fullmatch, unknown)))
    is_title = is_title and (not is_qualified or known.OF_FIRMS & set(words))
    if is_title and not has_figures and not (known.SUBJECTS - known.OF_TITLES) & set(words):
        return None
    if known.SUBJECTS & set(words) - {"voltage", "temperature"}:
        return doubt
    is_other_topic = known.OTHER_TOPICS & set(words) or _OF_THE_PRODUCT.search(text)
    is_numbered = not unknown and (not has_figures or re.fullmatch(r"\W*\d+\W*\D*", plain))
    is_of_product = is_named and re.match(_PART, text) and not _VERB.search(plain)
    return (
        None
        if is_other_topic or is_of_product or (is_numbered and not known.SUBJECTS & set(words))
        else doubt
    )
