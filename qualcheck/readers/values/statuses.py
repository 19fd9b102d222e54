"""What the words under a status mean: failed, survived, or not known."""

import re

import numpy as np
import polars as pl

from qualcheck.core.arrays import Mask
from qualcheck.core.formatting import listing
from qualcheck.readers import words
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import quoted
from qualcheck.readers.remarks import admission_in
from qualcheck.readers.roles import Role
from qualcheck.readers.values.figures import is_unread
from qualcheck.readers.values.row_queries import ask_of_rows
from qualcheck.readers.words import key

_MEANINGS = {True: "failed", False: "survived", None: "open"}
_MOST_WORDS = 200
_LEGEND = re.compile(r"\b([01]) ?[=:] ?([^\W\d][^\d,;/]*)")


def failed_rows(table: Table, column: Column) -> Mask:
    coded, sense = table.coded(column), _sense_of_names(table, column)
    if None in sense:
        code = sense.index(None)
        is_digit = coded.names[code] in ("0", "1")
        example = "{failed: [1], survived: [0]}" if is_digit else "{failed: [...], survived: [...]}"
        message = (
            "does not show whether the device failed or survived. Write 'failed' or 'survived', or say what "
            f"the codes mean in the evidence file, like 'words: {example}'."
            + " A code for a failure at some earlier time belongs under 'failed_before'."
            * (not is_digit)
        )
        raise table.refuse_cell(coded.first_row(code), column, message)
    table.notes.words |= {name: _MEANINGS[each] for name, each in zip(coded.names, sense, strict=True)}
    for meaning, label in (True, "Failed"), (False, "Survived"):
        if names := [quoted(name) for name, each in zip(coded.names, sense, strict=True) if each is meaning]:
            table.notes.fact(label, listing(names))
    failed = coded.rows_where([each is True for each in sense])
    for other, winner in table.layout.rivals:
        if other.role == Role.STATUS and other.index >= 0 and (winner.meaning.rank >= 0 or winner.index < 0):
            _refuse_other_status(table, other, winner, failed)
    return failed


def _sense_of_names(table: Table, column: Column) -> list[bool | None]:
    names = [name or "" for name in table.coded(column).names]
    senses = _senses(table, column, set(map(key, names)))
    return [senses.get(_code(name), _sense_of_phrase(name)) for name in names]


def _sense_of_phrase(text: str) -> bool | None:
    """'FAIL - EOS' and 'survived 1000 h' go by their first word. What follows it is read as a remark."""
    first = re.match(r"[^\W\d]{2,}(?=\W+\w)", text)
    if first and key(first[0]) in words.FAILED and admission_in(text):
        return True
    return False if first and key(first[0]) in words.SURVIVED else None


def dead_rows(table: Table) -> Mask | None:
    """Among measurements, the rows whose status is a failure. A word that is not known stays open."""
    if (column := table.layout.one(Role.STATUS)) is None:
        return None
    coded, own = table.coded(column), table.source.words
    senses = dict(zip(coded.names, _sense_of_names(table, column), strict=True))
    senses.pop(None, None)
    if senses.get("0", True) is None and senses.get("1", True) is None:
        raise table.refuse_heading(
            column,
            f"0 and 1 under {column} do not show which devices failed. Ask the supplier, and write "
            "'words: {failed: [1], survived: [0]}' or the reverse in the evidence file.",
        )
    # One and the same code in every row tells no device from another.
    is_idle = len(coded.names) == 1
    for code, name in enumerate(coded.names.head(_MOST_WORDS)):
        if name is None or is_unread(name, own):
            continue
        is_harmless = key(name) in (*words.PRESENT, *words.CONTROLS) or (is_idle and name in ("0", "1"))
        table.notes.words[name] = _MEANINGS[False if is_harmless and senses[name] is None else senses[name]]
        if senses[name] is None and not is_harmless and not admission_in(name):
            ask_of_rows(
                table,
                column,
                coded.codes == code,
                f"{quoted(name)} under {column} does not show whether the device still worked.",
                "Ask the supplier, and write it under 'words: {failed: [...]}' or 'words: {survived: [...]}' "
                "in the evidence file.",
            )
    return coded.rows_where([senses.get(name) is True for name in coded.names])


def _refuse_other_status(table: Table, other: Column, status: Column, failed: Mask) -> None:
    coded, sense = table.coded(other), _sense_of_names(table, other)
    if other.meaning.name in words.FAILED_FLAGS + words.SURVIVED_FLAGS:
        table.refuse_where(
            coded.rows_where(coded.names.cast(pl.Float64, strict=False) > 1),
            other,
            "shows counts of devices. Write a row for those that failed and one for those that survived, "
            "with the columns status and count.",
        )
    says_failed, says_survived = (coded.rows_where([each is way for each in sense]) for way in (True, False))
    table.refuse_where(
        np.where(failed, says_survived, says_failed),
        other,
        f"and the status under {status} disagree. Ask the supplier which is right, and correct the other.",
    )


def _code(text: str) -> str:
    """As `key`, but -1 is not 1, and 1.0 is."""
    return text.removesuffix(".0") if text[-1:].isdigit() else key(text)


def _senses(table: Table, column: Column, present: set[str]) -> dict[str, bool]:
    """Whether each word means a failure. 0 and 1 have a sense only under a heading such as 'failed'."""
    senses = dict.fromkeys(words.FAILED, True) | dict.fromkeys(words.SURVIVED, False)
    yes = column.meaning.name in words.FAILED_FLAGS
    if yes or column.meaning.name in words.SURVIVED_FLAGS:
        senses |= dict.fromkeys(words.YES, yes) | dict.fromkeys(words.NO, not yes)
    legend = _legend(column, senses)
    if yes and not present & set(words.SURVIVED):  # F may then stand for 'false'
        del senses["f"]
        senses |= {"f": False} if "t" in present else {}
    if re.search(r"\d", column.meaning.unit):
        senses = {word: sense for word, sense in senses.items() if not word[0].isdigit()} | legend
    own = table.source.words
    if table.context.kind == "lifetimes":
        senses |= _censorings(table, present)
    failed = dict.fromkeys(map(_code, (*own.failed, *own.failed_before)), True)
    return senses | failed | {_code(word): False for word in own.survived}


def _censorings(table: Table, present: set[str]) -> dict[str, bool]:
    """Alone, 'left' may say that a device left the test. R's codes 0 to 3 come with both ends of a life."""
    if _is_coded_as_in_r(table, present):
        return {"0": False, "1": True, "2": True, "3": True}
    senses = {word: word in words.FAILED_EARLIER for word in words.CENSORINGS if len(word) > 1}
    if not present & {"right", "rightcensored", "rcensored", "interval", "censored", "exact"}:
        del senses["left"]
    return senses | {"exact": True, "event": True, "uncensored": True}


def _is_coded_as_in_r(table: Table, present: set[str]) -> bool:
    has_ends = any(each.meaning.name == words.END_OF_INTERVAL for each in table.layout.all(Role.TIME))
    return has_ends and "3" in present and present <= {"0", "1", "2", "3"}


def censored_rows(table: Table) -> tuple[Mask, Mask, Mask]:
    """The rows whose status calls them left-censored, interval-censored and right-censored."""
    if (column := table.layout.one(Role.STATUS)) is None:
        return (np.zeros(len(table), bool),) * 3
    coded = table.coded(column)
    codes = [_code(name or "") for name in coded.names]
    left, between, right = ({"2"}, {"3"}, {"0"}) if _is_coded_as_in_r(table, set(codes)) else (set(),) * 3
    return (
        coded.rows_where(
            [
                each in (*left, *words.LEFT_CENSORED, *map(_code, table.source.words.failed_before))
                for each in codes
            ]
        ),
        coded.rows_where([each in (*between, *words.INTERVAL_CENSORED) for each in codes]),
        coded.rows_where([each in (*right, "right", "r", "rightcensored", "rcensored") for each in codes]),
    )


def _legend(column: Column, senses: dict[str, bool]) -> dict[str, bool]:
    """The sense of 0 and 1 by a heading such as 'Status (1 = failed)'. One that is not clear gives none."""
    said = {(code, senses.get(key(word))) for code, word in _LEGEND.findall(column.meaning.unit)}
    ones = {None if sense is None else sense == (code == "1") for code, sense in said}
    return {"1": True in ones, "0": False in ones} if ones in ({True}, {False}) else {}
