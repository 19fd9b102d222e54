"""The marks that lead from a cell to a footnote, and the footnotes that they lead to."""

import re
import unicodedata

from qualcheck.readers.reservations import any_of

_RAISED = "[⁰¹²³⁴-⁹]"
_IN_BRACKETS = r"[1-9]\d?|[a-hA-H]|[efc]\d{1,3}"
_MARK = re.compile(
    any_of(
        r"(?i:\(?(?:see )?(?:foot)?notes? ?#?(\d\d?|[a-h])\b\)?)",
        r"(?<![\d*])(\*+)(?! ?\d{2})\d?, (\*+)(?!\*| ?[\dV])\d?, ([†‡§※]+)\d?, (?<=\d) ?(#)$",
        rf"({_RAISED}+)(?!TRB), \[((?:{_IN_BRACKETS})(?:,\w\w?)*)\], \(([1-9]|[a-g])\)",
    )
)
_LEADING = re.compile(
    any_of(
        r"(?i:notes? ?:? ?#?\(?(\d\d?|[a-h])\b[).:]* ?), (\*+|[†‡§※]+|#)\d?[).:]? ?",
        rf"({_RAISED}+)\)? ?, [(\[]({_IN_BRACKETS})[)\]]:? ?, (\d\d?|[a-h])[).]\s",
    )
)


def _named(found: re.Match[str]) -> str:
    return unicodedata.normalize("NFKC", next(filter(None, found.groups()))).casefold()


def without_marks(text: str) -> tuple[str, list[str]]:
    marks = [mark for found in _MARK.finditer(text) for mark in _named(found).split(",")]
    return _MARK.sub(" ", text).strip(), marks


def notes_in(text: str) -> list[tuple[str, str]]:
    """The mark and the text of each note in a paragraph. What stands before the first has no mark."""
    notes: list[tuple[str, str]] = []
    for line in text.splitlines():
        line = line.strip()
        if found := _LEADING.match(re.sub(r"(?i)^notes?: ?(?=\W)", "", line)):
            notes.append((_named(found), found.string[found.end() :].lstrip("| ")))
        elif notes and not re.match(r"[A-Z][\w ]{1,24}: ", line):
            notes[-1] = (notes[-1][0], f"{notes[-1][1]} {line}")
        else:
            notes.append(("", line))
    return notes
