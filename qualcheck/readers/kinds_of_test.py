"""Kinds of test, by the names that reports give them. They only tell that two names cannot be one test."""

import re
from collections.abc import Iterable

from qualcheck.readers.remarks import in_plain_words
from qualcheck.readers.words import key

# The first that fits a name is its kind: 'high temperature storage life' is no life test.
_KINDS = {
    "storage": r"htsl?|hts[lt]?\d?|hstl|ltsl?|storage|bake|dret|shelf",
    "unbiased humidity": r"u ?hast|uhst|unbiased|autoclave|pct|pressure (?:pot|cooker)",
    "humidity": r"thb|b?hast|h[3³]trb|hthhb|whtol|humid\w*|damp|moisture|85 ?/ ?85",
    "cycling": r"t ?/?c\d?|tct|tmcl|te?mp\w* cycl\w*|thermal (?:cycl\w*|shock)|^cycling",
    "power cycling": r"iol|ptc|power cycl\w*|intermittent",
    "reverse bias": r"htrb|reverse bias",
    "gate bias": r"htgb|htgs|gate (?:bias|stress)",
    "cold operation": r"ltol|low temp\w* op\w*",
    "early life": r"elfr|early (?:life|failure)|burn ?in",
    "mechanical": r"vibration|mechanical|drop|fib(?:re|er) pull|shear|solderability",
    "electrostatic": r"esd|hbm|cdm|latch ?up",
    "operating life": r"htol\d?|rtol|htssl|op\w* life|life ?(?:test)?|endurance|age?ing",
}
# A life test may be run in any of these ways, so its name rules none of them out.
_WAYS_OF_AGEING = {"reverse bias", "gate bias", "early life", "operating life"}
# With these words, a text names a test that came before this one or after it, or only its equipment.
BESIDE_THE_TEST = re.compile(
    r"\b(?:pre|post|after|before|prior|previous|next|follow|then|from|see|precon|screen|oven|chamber|rack|board|"
    r"station|equipment|sensor|location|stor(?:ed|age (?:cond|loc))|mode|cause|lab)"
)


def kind_of(name: str) -> str | None:
    plain = in_plain_words(name).replace("-", " ")
    return next((kind for kind, pattern in _KINDS.items() if re.search(rf"\b(?:{pattern})\b", plain)), None)


def is_alike(name: str, own: Iterable[str]) -> bool:
    """Whether it holds one of a test's own names, or is of the same kind."""
    kind, words = kind_of(name), f" {in_plain_words(name).replace('-', ' ')} "
    return any(
        key(each) == key(name) or (kind_of(each) == kind if kind else f" {in_plain_words(each)} " in words)
        for each in own
    )


def is_another(name: str, own: list[str]) -> bool:
    """Whether it is known to be another test than the one with these names."""
    kind, kinds = kind_of(name), set(filter(None, map(kind_of, own)))
    if kind is None or not kinds or is_alike(name, own):
        return False
    is_any_life_test = kinds == {"operating life"} and not any("htol" in key(each) for each in own)
    is_burn_in = kinds == {"early life"}
    return not ((is_any_life_test or is_burn_in) and kind in _WAYS_OF_AGEING)


def mentions(text: str, own: Iterable[str]) -> bool:
    """Whether a title names this kind of test anywhere, beside whatever others."""
    plain = in_plain_words(text).replace("-", " ")
    kinds = set(filter(None, map(kind_of, own))) - {"operating life"}
    patterns = [_KINDS[kind] for kind in kinds] + [r"htol|op\w* life|endurance|age?ing"] * (not kinds)
    return any(re.search(rf"\b(?:{each})\b", plain) for each in patterns)
