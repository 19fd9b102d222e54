"""The grammar of a result.

    result = group {"," group}
    group  = figure {("/" | "of") figure} | figure "(" figure ")"
    figure = count ["x" count] [noun] | noun ":" count

A noun says what its figure counts. Else the heading gives the order, and without one only a zero can.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from enum import StrEnum
from itertools import permutations
from typing import NamedTuple

from qualcheck.core.data_classes import dataclass
from qualcheck.readers.reservations import any_of


class Counted(StrEnum):
    FAILED = "failed"
    TESTED = "tested"
    PASSED = "passed"
    LOTS = "lots"
    PER_LOT = "per lot"
    EXCLUDED = "excluded"


Order = tuple[Counted, ...]
Counts = dict[Counted, int]

_DEVICES = r"(?:pcs?\.?|pieces?|units?|devices?|parts?|samples?|duts?|ea|ss)"
_NOUNS = {
    Counted.PER_LOT: rf"(?:{_DEVICES} ?)?(?:(?:/ ?|per |(?:from |in )?each )lot|each)",
    Counted.LOTS: "lots?",
    Counted.FAILED: rf"(?:{_DEVICES} )?(?:fail(?:ure)?(?:s|\(s\))?|failed|rej(?:ects?|ected)?|defects?)",
    Counted.PASSED: rf"(?:{_DEVICES} )?(?:pass(?:ed|es)?|good)",
    Counted.TESTED: rf"(?:{_DEVICES} )?(?:tested|total)|{_DEVICES}",
}
_NOUN = f"(?:{'|'.join(_NOUNS.values())})(?![a-z])"
_COUNT = r"(?:[1-9]\d{0,2}(?:,\d{3})+(?!\d)|\d{1,9})"
_TOKEN = re.compile(
    any_of(
        r"(?P<share>\d+(?:\.\d+)? ?%), (?P<lot>\blot ?#?(?:\w*\d[\w-]*|[a-z]) ?[:=])",
        rf"(?P<label>{_NOUN}) ?[:=] ?(?P<labelled>{_COUNT})",
        rf"(?P<count>{_COUNT})(?:(?: ?lots?)? ?[x×*] ?(?P<times>{_COUNT}))?"
        rf"(?: ?(?P<noun>{_NOUN})(?! ?[:=]))?",
        r"(?P<over>/|(?:out )?of\b), (?P<open>\(), (?P<gap>[,;\n)+]), (?P<word>[^\s\d/(),;]+)",
    )
)
_DATE = re.compile(
    r"(?i)(?:19|20)\d\d-\d\d-\d\d.*|\d\d?[./-]\d\d?[./-](?:19|20)\d\d|0?\.\d{4,}|"
    r"(?:\d\d?[ -])?(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?(?:[ -]\d+)?"
)
_NOTHING = re.compile(r"(?i)[-–—_/. ]*|n/?\.?a\.?")
_MOST_LOTS = 20


class AmbiguousError(ValueError):
    """The message follows the text of the cell, and gives the readings."""


class _Figure(NamedTuple):
    number: int
    noun: Counted | None = None
    lots: int = 0  # 3 in '3 x 77'


class _Group(NamedTuple):
    figures: list[_Figure]
    lot: str = ""
    is_bracketed: bool = False


@dataclass(frozen=True)
class Result:
    """`groups` are the results of several lots or read points, each with its lot where that is named.

    `shared` holds for them all. `rest` is the text that is no count, and `is_broken` where it has figures.
    """

    groups: tuple[tuple[str, Counts], ...] = ()
    shared: tuple[tuple[Counted, int], ...] = ()
    rest: str = ""
    is_broken: bool = False


def is_nothing(text: str) -> bool:
    return bool(_NOTHING.fullmatch(text))


def order_shown_by(texts: Sequence[str]) -> Order:
    """The order of a column without one in its heading, as its clean results show it."""
    first, last = (
        any(re.fullmatch(each, text) for text in texts) for each in (r"0 ?/ ?\d\d+", r"\d\d+ ?/ ?0")
    )
    return () if first == last else (Counted.FAILED, Counted.TESTED)[:: 1 if first else -1]


def read_result(text: str, order: Order = (), likely: Order = (), *, has_brackets: bool = False) -> Result:
    """`order` is that of the heading, which `has_brackets` as in 'Sample (rejects)'."""
    if _DATE.fullmatch(text.strip()):
        raise AmbiguousError(
            "is a date or a fraction, which is what a spreadsheet makes of a result such as 1/77. Ask the "
            "supplier for the result, and enter it as text."
        )
    if is_nothing(text):
        return Result()
    plain = re.sub(r"[^\S\n]+", " ", unicodedata.normalize("NFKC", text[:500]).casefold()).replace("⁄", "/")
    plain = re.sub(r"/ ?\((\d+ ?[x×*] ?\d+)\)", r"/\1", plain)
    plain = re.sub(rf"({_COUNT}) ?(?:{_NOUNS[Counted.PER_LOT]}|{_DEVICES}) ?(?=[x×*] ?\d)", r"\1 ", plain)
    plain = re.sub(rf"(\d) (?:out )?of ({_COUNT}) (?:{_DEVICES} )?(failed|passed)\b", r"\1 \3 of \2", plain)
    groups, words = _parse(re.sub(r"(?<![\d,])(0 ?/ ?\d+) (?=pass|ok)", r"\1;", plain))
    found, shared = [], list[tuple[Counted, int]]()
    for group in groups:
        figures = group.figures
        is_part = len(figures) == 1 and bool(figures[0].noun or figures[0].lots)
        if is_part and (len(groups) > 1 or figures[0].noun not in (None, Counted.TESTED) or len(order) != 1):
            shared += _counts(figures, (Counted.TESTED,)).items()
        elif is_part and figures[0].noun:  # '2 pcs' are what the heading counts
            found.append((group.lot, _counts([figures[0]._replace(noun=None)], order)))
        elif plain[0] == "(" or (
            group.is_bracketed and not has_brackets
        ):  # 45(0) is a plan: the sample, and the failures allowed
            return Result(rest=text, is_broken=True)
        elif len(order) == 1 and len(figures) > 2 and not any(each.noun or each.lots for each in figures):
            found += [("", {order[0]: each.number}) for each in figures]
        elif nouns := _nouns(figures, order, likely):
            found.append((group.lot, _counts(figures, nouns)))
        else:
            return Result(rest=text, is_broken=True)
    if (
        len(text) > 500
        or len(dict(shared)) < len(set(shared))
        or any(re.search(r"\d|^[.-]$", w) for w in words)
    ):
        return Result(rest=text, is_broken=True)
    return Result(tuple(found), tuple(shared), " ".join(words))


def _parse(plain: str) -> tuple[list[_Group], list[str]]:
    groups: list[_Group] = []
    words: list[str] = []
    before, lot = "", ""
    for token in _TOKEN.finditer(plain):
        kind = next(name for name, text in token.groupdict().items() if text)
        if kind in ("count", "label"):
            figure = _figure(token)
            is_in_brackets = (
                before == "open" and not (figure.noun or figure.lots) and plain[token.end() :][:1] == ")"
            )
            if groups and before == "over":
                groups[-1].figures.append(figure)
            elif groups and is_in_brackets:
                groups[-1] = _Group([*groups[-1].figures, figure], groups[-1].lot, True)
            else:
                groups.append(_Group([figure], lot))
                lot = ""
        elif kind == "lot":
            lot = re.sub(r"^lot ?#?|[ :=]+$", "", token[0]).upper()
        elif kind == "word" or (kind == "share" and float(token[0].rstrip("% ")) not in (0, 100)):
            words.append(token[0])
        # A result may wrap after its slash.
        before = before if before == "over" and token[0] == "\n" else kind
    return groups, words


def _figure(token: re.Match[str]) -> _Figure:
    written = token["noun"] or token["label"] or ""
    noun = next((name for name, pattern in _NOUNS.items() if re.fullmatch(pattern, written)), None)
    count, times = (
        int(each.replace(",", "")) for each in (token["count"] or token["labelled"], token["times"] or "0")
    )
    if token["times"]:
        return _Figure(
            count * times, None if noun in (Counted.PER_LOT, Counted.LOTS) else noun, min(count, times)
        )
    return _Figure(count, noun)


def _counts(figures: Sequence[_Figure], nouns: Order) -> Counts:
    counts = {}
    for figure, noun in zip(figures, nouns, strict=True):
        counts[figure.noun or noun] = figure.number
        if figure.lots:
            counts |= {Counted.TESTED: figure.number, Counted.LOTS: figure.lots}
            counts[Counted.PER_LOT] = figure.number // figure.lots
    return counts


def _nouns(figures: Sequence[_Figure], order: Order, likely: Order) -> Order:
    """What each figure counts. Nothing, if the group is no result."""
    own, counts = [each.noun for each in figures], [each.number for each in figures]
    if all(own) and len(set(own)) == len(own):
        return tuple(each for each in own if each)
    if len(order) == len(figures) and all(
        each in (None, noun) for each, noun in zip(own, order, strict=True)
    ):
        return order
    if len(figures) == 2 and own[0] in (Counted.FAILED, Counted.PASSED) and own[1] is None:
        return own[0], Counted.TESTED
    if len(figures) == 2 and own == [None, Counted.TESTED] and order in ((), (Counted.FAILED,)):
        own = [None, None]
    if len(figures) == 2 and not any(own) and order == (Counted.FAILED,) and counts[0] < counts[1]:
        return Counted.FAILED, Counted.TESTED
    if len(figures) == 2 and not any(own) and len(order) == 3 and not counts[0]:
        return Counted.FAILED, Counted.TESTED
    if len(figures) == 2 and not any(own) and order == (Counted.PASSED,) and counts[0] <= counts[1]:
        return Counted.PASSED, Counted.TESTED
    return () if order or any(own) else _unheaded(counts, likely)


def _unheaded(counts: Sequence[int], likely: Order) -> Order:
    failed, tested = Counted.FAILED, Counted.TESTED
    if len(counts) == 2 and max(counts):
        by_size = (failed, tested) if counts[0] < counts[1] else (tested, failed)
        if not min(counts) or (by_size == likely and 2 * min(counts) < max(counts)):
            return by_size
        least, most = sorted(counts)
        raise AmbiguousError(f"may be {least} failed of {most}, or {least} passed of {most}.")
    if len(counts) != 3 or not max(counts):
        return ()
    if counts[0] == counts[1] and not counts[2]:
        return tested, Counted.PASSED, failed
    if 0 < counts[0] <= _MOST_LOTS and counts[0] < counts[1] and not counts[2]:
        return Counted.LOTS, tested, failed
    raise AmbiguousError(f"may be {', or '.join(_readings_of_three(counts))}.")


def _readings_of_three(counts: Sequence[int]) -> Iterator[str]:
    few, others, most = sorted(counts)
    for lots, failed in permutations((others, few)):
        if lots:
            yield f"{lots} lots with {failed} failed of {most}"
            if failed:
                yield f"of {most + failed}"
