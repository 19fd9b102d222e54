"""Failures that a table admits outside the cells that are judged: in remarks, flags and columns of causes."""

import math
import re
from collections.abc import Sequence

import numpy as np
import polars as pl

from qualcheck.core.arrays import Integers, Mask
from qualcheck.core.formatting import count_of, listing
from qualcheck.readers import words
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.count_columns import RATIO
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import quoted
from qualcheck.readers.remarks import Admission, Scope, admission_in, heads_failures, in_plain_words
from qualcheck.readers.roles import Role
from qualcheck.readers.scrutiny.particulars import Particulars
from qualcheck.readers.values.figures import is_unread
from qualcheck.readers.values.row_queries import ask_of_rows
from qualcheck.readers.values.times import Times
from qualcheck.readers.words import key

SETTLE = "Ask the supplier. A device that failed belongs in the table as failed; only the buyer can waive it."

_MOST_TEXTS = 20_000
VERDICT = re.compile(
    r"result|pass|fail|verdict|judg|\bp ?/? ?f\b|\bok\b|\bng\b|\bbin|flag|spec|limit|判定|ergebnis"
)
# A verdict on something else than the readings is more than a flag.
_INSPECTION = re.compile(
    r"visual|inspect|leak test|(?:fine|gross) leak|herm|seal|function|x.?ray|\bc?sam\b|pull|shear"
)
_HISTORY = re.compile(
    r"mode|mechanism|cause|reason|time|hours|cycles|\bat\b|date|analysis|\bfa\b|exclu|disc|repl|catastr"
)
PASS_FLAG = re.compile(
    r"^(?:is |part |test )?(?:pass(?:ed)?|ok|good|alive|working|functional) ?(?:fg|flag)?\??$"
)
_BIN = re.compile(r"^(?:soft|hard|[sh]w?) ?bin")
FLAG_WORDS = ("f", "fail", "failed", "ng", "nok", "reject", "rejected", "outofspec", "oos", "不合格", "不良")
NOTHING = (
    *words.NO,
    *words.SURVIVED,
    *words.PRESENT,
    "00",
    "0%",
    "none",
    "nil",
    "nofailures",
    "endoftest",
    "eot",
)
_LABELS = re.compile(r"operator|technician|engineer|\b(?:file|path|program|recipe|criteri\w+|limits?|spec)\b")
_REMARKS = re.compile(r"comment|remar[kq]|\bnotes?\b|observa|[ab][en]merkung|kommentar|备注|備考|비고")
_NAMES = re.compile(
    r"\b(?:name|title|description|method|standard|equipment|instrument|station|customer|project)\b"
)
_MOST_QUOTED = 6


def mend_for(admission: Admission) -> str:
    return (
        SETTLE
        if admission.is_of_failure
        else "Ask the supplier. If it has no bearing, the buyer can waive it."
    )


def note_harmless(table: Table, label: str, texts: Sequence[str]) -> None:
    """Prose is judged by its words alone, so the signer gets to read it too."""
    if texts:
        table.notes.fact(
            f"{label}, taken as harmless", listing([quoted(each, 100) for each in texts], _MOST_QUOTED)
        )


def question_cells(
    table: Table,
    column: Column,
    counted: Integers | None,
    among: Mask | None = None,
    times: Times | None = None,
) -> None:
    """`counted` holds the failures that each row of lives counts already. Among measurements it is None."""
    heading = in_plain_words(column.heading)
    is_headed = heads_failures(column.heading) or bool(PASS_FLAG.match(heading) or _BIN.match(heading))
    is_headed = is_headed or (column.role == Role.MODE and bool(table.is_blank(column).any()))
    is_headed = is_headed and column.role not in (Role.STATUS, Role.VALUE)
    coded = table.coded(column) if is_headed else table.worded(column)
    if coded is None or (_LABELS.search(heading) and not is_headed and not VERDICT.match(heading)):
        return
    is_verdict = counted is None and VERDICT.search(heading) and not _INSPECTION.search(heading)
    is_verdict = is_verdict or (counted is None and _names_a_parameter(table, heading))
    particulars = Particulars(table, times)
    flagged, harmless = np.zeros(len(table), bool), list[str]()
    texts = coded.names.to_frame("text").with_row_index().drop_nulls()
    texts = texts if is_headed else texts.filter(pl.col("text").str.contains(r"[^\d\s.,:+-]"))
    for position, (code, text) in enumerate(texts.iter_rows()):
        if position == _MOST_TEXTS and not is_headed:
            break
        admission = _admission(table, column, text, bool(is_headed), is_alone=len(coded.names) == 1)
        is_prose = bool(_REMARKS.search(heading))
        is_remark = is_prose or column.role in (Role.STATUS, Role.VERDICT) or not column.heading
        if admission is None and is_remark and (is_prose or re.search(r"[ (]", text)):
            admission = particulars.of_rows(text, coded.codes == code)
        if admission is None:
            harmless += [text] * (is_remark and (is_prose or " " in text))
            continue
        rows = (coded.codes == code) if among is None else (coded.codes == code) & among
        is_bare = key(text) in (*FLAG_WORDS, *words.YES, *words.NO) or not admission_in(text, Scope.DEVICE)
        if is_verdict and is_bare and not _HISTORY.search(heading):
            flagged |= rows
        else:
            ask(table, column, rows, f"{quoted(text)} under {column}", text, admission, counted)
    _flag(table, column, flagged)
    note_harmless(table, str(column), harmless)


def _names_a_parameter(table: Table, heading: str) -> bool:
    meanings = map(table.context.vocabulary.meaning, heading.split())
    return any(each and each.role == Role.READING for each in meanings)


def _admission(
    table: Table, column: Column, text: str, is_headed: bool, *, is_alone: bool
) -> Admission | None:
    heading, one = in_plain_words(column.heading), Admission("a failure", 1)
    scope = Particulars(table, None).scope
    # Names of things, such as of a program, are no remarks.
    is_remark = column.role != Role.UNKNOWN or not _NAMES.search(heading)
    said = admission_in(text, scope if is_remark else Scope.PAGE)
    if is_unread(text, table.source.words) and not said:
        return None
    if pair := re.fullmatch(RATIO, text):
        is_uncounted = table.context.kind == "lifetimes" and not table.layout.all(Role.DEVICE)
        is_result = is_headed or (
            is_uncounted and not re.search(r"date|cond|temp|page|read|time|dur", heading)
        )
        fewer, more = sorted(map(int, pair.groups()))
        return Admission("a failure", min(fewer, more - fewer)) if is_result and 0 < fewer < more else None
    if column.role == Role.VERDICT and scope == Scope.GROUP and not re.match(words.CONCLUDED, text):
        return said or Admission("an outcome that is not known")
    if not is_headed:
        # 'Shutter: open' in every row is a setting.
        is_setting = is_alone and key(text) in ("open", "short") and column.role != Role.STATUS
        is_flag = key(text) == "f" and VERDICT.search(heading) and column.role != Role.STATUS
        return None if is_setting else one if is_flag else said
    if PASS_FLAG.match(heading):
        if scope == Scope.GROUP and text.isdigit():
            return None  # a count
        return one if key(text) in (*words.NO, "f") else said
    if _BIN.match(heading):
        return None if text in ("1", "1.0") or is_alone or key(text) in NOTHING else one
    if re.search(r"pass|ok\b", heading):  # 'Pass/Fail' does not say what its codes mean
        return one if key(text) in ("f", "false") else said
    figure = re.fullmatch(r"(\d+(?:[.,]\d+)?) ?%?", text)
    if figure and not float(figure[1].replace(",", ".")):
        return None
    if key(text) in NOTHING or re.match(
        r"(?i)>|no\b(?!\.? ?\d)|not\b|none\b|kein|censor|suspen|surviv", text
    ):
        return said
    is_count = figure and text.isdigit() and not _HISTORY.search(heading)
    return Admission("a failure", int(text)) if is_count else one


def ask(
    table: Table,
    column: Column | None,
    rows: Mask,
    what: str,
    text: str,
    admission: Admission,
    counted: Integers | None,
) -> None:
    """`what` names the text in a message."""
    is_named = bool(table.layout.all(Role.DEVICE))
    if counted is not None:
        needed = 1 if is_named and math.isinf(admission.failures) else admission.failures
        rows = rows & (counted < needed)
    ask_of_rows(
        table,
        column,
        rows,
        f"{what} speaks of {admission.what}.",
        mend_for(admission),
        text=text,
        failures=admission.failures if counted is None or is_named else math.inf,
        is_of_failure=admission.is_of_failure,
    )


def _flag(table: Table, column: Column, rows: Mask) -> None:
    """The supplier's own verdicts go by its own limits. Beside judged readings they decide nothing."""
    if rows.any():
        table.context.notes.caution(
            "marked_as_failed",
            f"{table.origin} marks {count_of(int(rows.sum()), 'row')} as failed under {column}, first "
            f"in row {table.lines[int(rows.argmax())]}. Only the readings are judged.",
        )
        message = f"{column} marks a device as failed, and it has no readings that a criterion judges."
        ask_of_rows(table, column, rows, message, SETTLE, is_flag=True)
