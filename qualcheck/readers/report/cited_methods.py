"""The numbers of test methods, by kind of test. They only tell that a row may be of another test."""

import re
from collections.abc import Sequence

from qualcheck.readers.kinds_of_test import kind_of

# Of JESD22, JS, the AEC attachments, and MIL-STD-202, -750 and -883.
_UNDER_BIAS = "a108 108 1005 1006 1015 1016 1026 1027 1038 1039 1040 1042 1048 q100-005 q100-008"
_BY_KIND = {
    **dict.fromkeys(
        ("operating life", "early life", "cold operation", "reverse bias", "gate bias"), _UNDER_BIAS
    ),
    "humidity": "a100 a101 a110 103 106 1004 1021",
    "unbiased humidity": "a101 a102 a118 103",
    "cycling": "a104 1010 1051",
    "power cycling": "a105 a122 1036 1037 1042",
    "storage": "a103 a117 a119 108 1008 1031 1032",
}
_BY_NAME = {
    "hbm": "a114 js-001 q100-002 q101-001 q200-002 1020 3015",
    "cdm": "c101 js-002 q100-011 q101-005",
    "latch": "jesd78 q100-004",
}
_PRECONDITIONING = "a113"
_METHOD = re.compile(
    r"(?<![a-z\d])j?([abc]) ?-?(1\d\d)(?!\d)|(js|q\d{3})[ -]?(0\d\d)|(jesd) ?(78)|"
    r"(?:\bmethods?|\btm|\bm|(?<=\d)m|(?:883|750|202)[a-z]?(?:-\d\b)?[-/, ]+)\W{0,2}(\d{3,4})(?!\d|"
    r" ?(?:h|cy|°|c\b))"
)


def other_methods(texts: Sequence[str], names: Sequence[str]) -> list[str]:
    """Those that the texts cite, and that are not known to be of the test with these names."""
    by_name = (own for word, own in _BY_NAME.items() if word in " ".join(names).casefold())
    known = next(by_name, None) or _BY_KIND.get(next(filter(None, map(kind_of, names)), ""))
    cited = (
        f"{each[3]}-{each[4]}" if each[3] else "".join(filter(None, each.groups()))
        for text in texts
        for each in _METHOD.finditer(re.sub("[‐-―−]", "-", text.casefold()))
    )
    others = [each.upper() for each in cited if known and each not in (*known.split(), _PRECONDITIONING)]
    networks = re.findall(r"(?i)(?<![\d.])(?!1[05]0 ?pf)\d+ ?pf|(?<![\d.,])0 ?(?:ω|ohm)", " ".join(texts))
    return others + networks * (known == _BY_NAME["hbm"])  # such as that of the machine model
