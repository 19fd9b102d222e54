"""Whether the bias that a row describes is of the kind that its test needs."""

import re

from qualcheck.readers.notes import quoted
from qualcheck.readers.report.condition_grammar import Conditions
from qualcheck.readers.report.row_names import BIASED_KINDS
from qualcheck.spec.rules import TestRules

_WAYS = {
    "gate": r"\bv_?g[se]?|\bgate",
    "reverse": r"\b(?:b?v_?(?:ds|ce|cb|r(?!a))|i_?r\b(?= ?=)|drain|reverse)",
    "forward": r"\b(?:[vi]_?f(?:max)?\b(?! [a-z]{2})|forward)",
}
_AT_ZERO = r"\b[vi]\w+ ?= ?0(?![.\d])"
_WITH_BIAS = r"\b(?:biased|powered|bias|dynamic)\b"
_MAY_BE_NONE = r"\b(?:shorted|grounded|tied|gnd)\b"


def doubt_on_bias(text: str, found: Conditions, rules: TestRules, kind: str | None, *, is_blank: bool) -> str:
    """`is_blank` where the table has a column for the bias, and the row no entry in it."""
    text = re.sub(_AT_ZERO, " ", text.casefold())
    ruled = {name: rule for part in rules.conditions.parts.values() for name, rule in part.stresses.items()}
    levels = [
        found.stresses[each]
        for each in ("bias", "load", "voltage", "current", "current_share")
        if each in found.stresses
    ]
    needs_none = (
        set(ruled["bias"].levels) == {"max"} if "bias" in ruled else kind in ("storage", "unbiased humidity")
    )
    if needs_none:
        is_biased = any(levels) if levels else re.search(_WITH_BIAS, text)
        return "It was run with a bias." * bool(is_biased and kind != "storage")
    if kind in BIASED_KINDS and not levels and (is_blank or re.search(_MAY_BE_NONE, text)):
        return "It may have been run without bias."
    ways = {way: each[0] for way, pattern in _WAYS.items() if (each := re.search(pattern, text))}
    own = _way_of(kind, set(ruled), " ".join((rules.title, *rules.aliases)).casefold())
    if own and ways and (own not in ways or {own, *ways} >= {"forward", "reverse"}):
        other = next(word for way, word in ways.items() if way != own)
        return f"Its bias is given as {quoted(other)}, and the test needs a {own} bias."
    return ""


def _way_of(kind: str | None, ruled: set[str], names: str) -> str:
    if kind == "gate bias":
        return "gate"
    if "forward" in names or ("current" in ruled and kind in BIASED_KINDS):
        return "forward"
    return "reverse" if kind == "reverse bias" or (kind == "humidity" and "voltage" in ruled) else ""
