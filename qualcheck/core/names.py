"""When two spellings name the same device, lot or part."""

import re
import unicodedata
from collections.abc import Iterable

import polars as pl

UNNAMED_LOT = "unnamed "  # before the number of a lot that is only counted
_LOT_WORD = r"^(?:wafer ?)?(?:lot|batch|charge)(?: ?(?:no|nr|id|number))?(?:[\W_]+|(?=\d))(?=\w)"


def folded(names: pl.Series) -> pl.Series:
    """Names without what spreadsheets and typists change: case, punctuation, leading zeros, 'S/N'."""
    return (
        names.str.to_lowercase()
        .str.replace(r"^(?:s/?n|#)[\W_]*(\d)", "$1")
        .str.replace(r"^(\d+)\.0$", "$1")
        .str.replace_all(r"0*(\d+)", "$1|")  # the bar keeps 1-11 and 11-1 apart
        .str.replace_all(r"[^\w|]|_", "")
    )


def _pieces(name: str) -> list[str]:
    text = re.sub(_LOT_WORD, "", unicodedata.normalize("NFKC", name).casefold().strip())
    return re.findall(r"\d+|[^\W\d_]+", text.removesuffix(".0")) or [text]


def _keys(name: str) -> tuple[tuple[str, ...], str]:
    """By its pieces, as '2611-4' and '2611/04' agree; and run together, as '2611-04' and '261104' do."""
    pieces = _pieces(name)
    return tuple(piece.lstrip("0") for piece in pieces), "".join(pieces)


def is_same(first: str, second: str) -> bool:
    """Of two lots, or two part numbers."""
    return len(set(first_spellings([first, second]).values())) == 1


def has_same_pieces(first: str, second: str) -> bool:
    """Stricter than `is_same`, for where a match would help: A10-1 is not A101."""
    return _keys(first)[0] == _keys(second)[0]


def is_within(lot: str, whole: str) -> bool:
    """Whether it is that lot, or a part of it such as W2611-A."""
    own, theirs = _keys(lot)[0], _keys(whole)[0]
    return is_same(lot, whole) or own[: len(theirs)] == theirs


def first_spellings(lots: Iterable[str]) -> dict[str, str]:
    """For each spelling of a lot, the first one of the same lot."""
    by_pieces: dict[tuple[str, ...], str] = {}
    by_letters: dict[str, str] = {}
    found = {}
    for lot in lots:
        pieces, letters = _keys(lot)
        like = by_letters.get(letters, lot)
        if len(_pieces(like)) == len(pieces):  # 1-11 is not 11-1
            like = lot
        found[lot] = by_pieces.setdefault(pieces, like)
        by_letters.setdefault(letters, found[lot])
    return found


def in_one_spelling(lots: pl.Series) -> pl.Series:
    spellings = first_spellings(lots.drop_nulls().unique(maintain_order=True))
    return lots if all(each == first for each, first in spellings.items()) else lots.replace(spellings)


def without_lot(names: pl.Series, lots: pl.Series) -> pl.Series:
    """007 for L2401-007, in lot L2401."""
    name, lot = pl.lit(names).str.to_lowercase(), pl.lit(lots).str.to_lowercase().fill_null("")
    rest = name.str.strip_prefix(lot)
    is_prefixed = (rest != name) & rest.str.contains(r"^[-_/ .]+\w")
    return pl.select(
        pl.when(is_prefixed).then(rest.str.strip_chars_start("-_/ .")).otherwise(pl.lit(names))
    ).to_series()


def shapes_of(names: pl.Series) -> pl.Series:
    """How each is built, whatever its numbers."""
    return folded(names).str.replace_all(r"\d+", "9")


def build_of(name: str) -> str:
    """Stricter than a shape: it keeps the letters, the punctuation and the number of digits."""
    return re.sub(r"\d", "9", name)
