"""Whether each row of a table of lives is a failure."""

import re

import numpy as np
import polars as pl

from qualcheck.arrays import Mask
from qualcheck.errors import refuse
from qualcheck.formatting import listing
from qualcheck.readers import words
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import quoted
from qualcheck.readers.values.figures import refuse_where
from qualcheck.readers.words import key

_LEGEND = re.compile(r"\b([01]) ?[=:] ?([^\W\d][^\d,;/]*)")


def failed_rows(table: Table, column: Column) -> Mask:
    coded, sense = table.coded(column), _sense_of_names(table, column)
    if None in sense:
        code = sense.index(None)
        name = coded.names[code]
        example = "{failed: [1], survived: [0]}" if name in ("0", "1") else "{failed: [...], survived: [...]}"
        cell = quoted(name) if name else "The blank"
        raise refuse(
            table.place(coded.first_row(code), column),
            f"{cell} under {column} does not show whether the device failed or survived. Write 'failed' or "
            f"'survived', or say what the codes mean in the evidence file, like 'words: {example}'.",
        )
    for meaning, label in (True, "Failed"), (False, "Survived"):
        if names := [quoted(name) for name, each in zip(coded.names, sense, strict=True) if each is meaning]:
            table.notes.fact(label, listing(names))
    failed = coded.rows_where([each is True for each in sense])
    for other, winner in table.layout.rivals:
        if other.role == "status" and other.index >= 0 and (winner.meaning.rank >= 0 or winner.index < 0):
            _refuse_other_status(table, other, winner, failed)
    return failed


def _sense_of_names(table: Table, column: Column) -> list[bool | None]:
    names = [name or "" for name in table.coded(column).names]
    senses = _senses(table, column, set(map(key, names)))
    return [senses.get(_code(name)) for name in names]


def _refuse_other_status(table: Table, other: Column, status: Column, failed: Mask) -> None:
    coded, sense = table.coded(other), _sense_of_names(table, other)
    if other.meaning.name in words.FAILED_FLAGS + words.SURVIVED_FLAGS:
        refuse_where(
            coded.rows_where(coded.names.cast(pl.Float64, strict=False) > 1),
            table,
            other,
            "shows counts of devices. Write a row for those that failed and one for those that survived, "
            "with the columns status and count.",
        )
    says_failed, says_survived = (coded.rows_where([each is way for each in sense]) for way in (True, False))
    refuse_where(
        np.where(failed, says_survived, says_failed),
        table,
        other,
        f"and the status under {status} disagree. Correct one, or write 'ignore' for one under 'columns' "
        "in the evidence file.",
    )


def _code(text: str) -> str:
    """As `key`, but -1 is not 1, and 1.0 is."""
    return text.removesuffix(".0") if text[-1:].isdigit() else key(text)


def _senses(table: Table, column: Column, present: set[str]) -> dict[str, bool]:
    """Whether each word means a failure. 0 and 1 have a sense only under a heading such as 'failed'."""
    senses = dict.fromkeys(words.FAILED, True) | dict.fromkeys(words.SURVIVED, False)
    heading = column.meaning.name
    if heading in words.FAILED_FLAGS + words.SURVIVED_FLAGS:
        yes = heading in words.FAILED_FLAGS
        senses |= dict.fromkeys(words.YES, yes) | dict.fromkeys(words.NO, not yes)
        if yes and not present & set(words.SURVIVED):  # F may then stand for 'false'
            del senses["f"]
            senses |= {"f": False} if "t" in present else {}
    if re.search(r"\d", column.meaning.unit):
        senses = {word: sense for word, sense in senses.items() if not word[0].isdigit()} | _legend(column)
    own = table.source.words
    return senses | {_code(word): True for word in own.failed} | {_code(word): False for word in own.survived}


def _legend(column: Column) -> dict[str, bool]:
    """The sense of 0 and 1 by a heading such as 'Status (1 = failed)'. One that is not clear gives none."""
    senses = dict.fromkeys(words.FAILED, True) | dict.fromkeys(words.SURVIVED, False)
    if column.meaning.name in words.FAILED_FLAGS + words.SURVIVED_FLAGS:
        yes = column.meaning.name in words.FAILED_FLAGS
        senses |= dict.fromkeys(words.YES, yes) | dict.fromkeys(words.NO, not yes)
    said = {(code, senses.get(key(word))) for code, word in _LEGEND.findall(column.meaning.unit)}
    ones = {None if sense is None else sense == (code == "1") for code, sense in said}
    return {"1": True in ones, "0": False in ones} if ones in ({True}, {False}) else {}
