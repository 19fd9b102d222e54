"""The characters of a PDF page as phrases, and phrases that no rules enclose as rows of cells."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from qualcheck.core.data_classes import dataclass, replace
from qualcheck.readers.formats.lines import raised

Char = Mapping[str, Any]

# The font Symbol keeps these in the private use area.
_SYMBOLS = str.maketrans("\uf0b0\uf044\uf0b3\uf0a3\uf0b1\uf02d\uf0b4\uf0b7\uf020\xa0", "°Δ≥≤±-×•  ")
# Distances, in font sizes.
_KERNING, _WIDEST_SPACE, _LEADING = 0.17, 0.75, 1.62


@dataclass(frozen=True)
class Phrase:
    """Words that stand together, in one line or several. Points count from the top left of the page."""

    text: str
    left: float
    right: float
    top: float
    bottom: float
    size: float
    font: str

    def joined(self, other: "Phrase", between: str) -> "Phrase":
        return replace(
            self,
            text=self.text + between + other.text,
            left=min(self.left, other.left),
            right=max(self.right, other.right),
            bottom=max(self.bottom, other.bottom),
        )

    def is_beside(self, other: "Phrase") -> bool:
        return min(self.bottom, other.bottom) - max(self.top, other.top) > 0.25 * min(self.size, other.size)


def phrases_of(chars: Sequence[Char], walls: Iterable[Char] = ()) -> Iterator[Phrase]:
    """In the order in which they are drawn. `walls` are upright rules, at which a phrase ends."""
    # Bold type is sometimes the same character drawn twice.
    once = {(each["text"], round(each["x0"] / 1.2), round(each["top"] / 1.2)): each for each in chars}
    has_spaces = any(each["text"].isspace() for each in chars)
    uprights = [(each["x0"], each["top"], each["bottom"]) for each in walls]
    run: list[Char] = []
    is_spaced = False
    for char in once.values():
        if not char["text"].translate(_SYMBOLS).strip():
            is_spaced = True
            continue
        if run:
            last, size = run[-1], max(run[-1]["size"], char["size"])
            gap = char["x0"] - last["x1"]
            is_level = min(last["bottom"], char["bottom"]) - max(last["top"], char["top"]) > 0.2 * size
            widest = _WIDEST_SPACE if is_spaced or not has_spaces else _KERNING * 1.4
            is_walled = gap > _KERNING * size and any(
                last["x1"] <= x <= char["x0"] and top < char["top"] + 2 < bottom
                for x, top, bottom in uprights
            )
            if not is_level or is_walled or not -0.3 * size < gap < widest * size:
                yield _phrase(run)
                run = []
            elif is_spaced or gap > _KERNING * size:
                run.append({**last, "text": " "})
        run.append(char)
        is_spaced = False
    if run:
        yield _phrase(run)


def _phrase(run: Sequence[Char]) -> Phrase:
    body = max(run, key=lambda each: (round(each["size"]), each["bottom"]))

    def is_raised(char: Char) -> bool:
        return bool(char["bottom"] < body["bottom"] - 0.22 * body["size"] and char["top"] < body["top"] + 1)

    pieces = ((is_up, "".join(each["text"] for each in chars)) for is_up, chars in groupby(run, is_raised))
    text = "".join(raised(piece) + " " * piece.endswith(" ") if up else piece for up, piece in pieces)
    left, right = run[0]["x0"], run[-1]["x1"]
    return Phrase(
        text.translate(_SYMBOLS), left, right, body["top"], body["bottom"], body["size"], body["fontname"]
    )


def as_one(phrases: Sequence[Phrase]) -> str:
    """The text of a ruled cell."""
    ordered = sorted(phrases, key=lambda each: each.top)
    lines: list[list[Phrase]] = []
    for phrase in ordered:
        if lines and phrase.is_beside(lines[-1][0]):
            lines[-1].append(phrase)
        else:
            lines.append([phrase])
    return "\n".join(" ".join(each.text for each in sorted(line, key=lambda p: p.left)) for line in lines)


def loose_rows(phrases: Iterable[Phrase]) -> Iterator[list[Phrase]]:
    """Programs draw a table cell by cell: down the lines of one, then right to the next, then a row down."""
    cells: list[list[Phrase]] = []
    for phrase in phrases:
        if cells and _is_next_line(phrase, cells[-1][-1]):
            cells[-1].append(phrase)
        else:
            cells.append([phrase])
    row: list[list[Phrase]] = []
    for lines in cells:
        cell = _stacked(lines)
        if row and cell.left > row[-1][0].left and any(cell.is_beside(_stacked(each)) for each in row):
            if len(row) == 1 and (title := _title_above(row[0], cell)):
                yield [_stacked(row[0][:title])]
                row = [row[0][title:]]
            row.append(lines)
        else:
            yield from [list(map(_stacked, row))] * bool(row)
            row = [lines]
    yield from [list(map(_stacked, row))] * bool(row)


def _is_next_line(phrase: Phrase, last: Phrase) -> bool:
    """Set like the line above it, and flush with it or centred under it."""
    left, right = phrase.left - last.left, phrase.right - last.right
    is_aligned = min(abs(left), abs(right), abs(left + right) / 2) < 0.4 * last.size
    is_alike = abs(phrase.size - last.size) < 0.5 and phrase.font == last.font
    return is_alike and is_aligned and 0.5 * last.size < phrase.top - last.top < _LEADING * last.size


def _title_above(lines: Sequence[Phrase], second: Phrase) -> int:
    """How many of these lines reach over the next cell, and so are no part of the table's first."""
    wide = [n for n, each in enumerate(lines[:-1], 1) if each.right > second.left and each.top < second.top]
    return max(wide, default=0)


def _stacked(lines: Sequence[Phrase]) -> Phrase:
    whole = lines[0]
    for line in lines[1:]:
        whole = whole.joined(line, "\n")
    return whole
