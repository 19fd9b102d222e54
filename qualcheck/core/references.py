"""Reference designators, as CAD tools and people list them: C1-C4, R1, R2."""

import re

MOST_IN_A_RANGE = 10_000

_THROUGH = re.compile(r"(?i)\s*(?:[-–—~…]|\.{2,3})\s*|\s+(?:to|thru|through|bis)\s+")
_BETWEEN = re.compile(r"(?i)\s+and\s+|[\s,;&/|]+")
_RANGE = re.compile(r"(?P<prefix>.*?\D)(?P<first>\d{1,9})-(?P<again>(?P=prefix))?(?P<last>\d{1,9})")


def references_in(text: str) -> list[str]:
    """Each one in capitals, with ranges written out. J1-1 is a name, since it runs nowhere."""
    found: list[str] = []
    for item in filter(None, _BETWEEN.split(_THROUGH.sub("-", text.strip().upper()))):
        ends = _RANGE.fullmatch(item)
        if ends is None or (int(ends["last"]) <= int(ends["first"]) and not ends["again"]):
            found.append(item)
            continue
        first, last = sorted((int(ends["first"]), int(ends["last"])))
        if last - first >= MOST_IN_A_RANGE:
            raise ValueError(f"The range '{item[:40]}' has more than {MOST_IN_A_RANGE} parts. Correct it.")
        width = len(ends["first"]) * ends["first"].startswith("0")
        found += [f"{ends['prefix']}{number:0{width}}" for number in range(first, last + 1)]
    return found


def in_ranges(references: list[str]) -> list[str]:
    """C1-C4 for C1, C2, C3 and C4, where they follow one another."""
    runs: list[list[str]] = []
    following = ""
    for each in references:
        runs[-1].append(each) if each == following else runs.append([each])
        found = re.fullmatch(r"(.*\D)([1-9]\d*)", each)
        following = f"{found[1]}{int(found[2]) + 1}" if found else ""
    return [name for run in runs for name in (run if len(run) < 3 else [f"{run[0]}-{run[-1]}"])]
